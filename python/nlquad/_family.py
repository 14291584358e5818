"""A family by its name, or by a formula for its shape."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from ._errors import Error


class Shape(TypedDict, total=False):
    """Keywords that make a family, wherever `family` is taken.

    Attributes:
        shape: A monotonic expression in u, such as "1/(1+exp(-u))". It is enough by itself.
        domain: The two ends of the range of u on which it is monotonic: numbers or constants.
        inverse: Its inverse, in y, for speed. It is checked against the shape.
        antiderivative: Likewise an antiderivative, in u.

    >>> sine: nlquad.Shape = {"shape": "sin(u)", "domain": (0, "pi/2")}
    >>> round(nlquad.integrate([0, 1], dx=np.pi / 2, **sine), 12)
    1.0
    """

    shape: str | None
    domain: Sequence[float | str] | str | None
    inverse: str | None
    antiderivative: str | None


KEYS = ("shape", "domain", "inverse", "antiderivative")


def family_name(family: str | None, keywords: Mapping[str, Any]) -> str | None:
    """As the library reads it."""
    if not keywords:
        return family
    for key in keywords:
        if key not in KEYS:
            raise TypeError(f"got an unexpected keyword argument '{key}'")
    given = {key: keywords[key] for key in KEYS if keywords.get(key) is not None}
    if not given:
        return family
    if "shape" not in given:
        raise Error(f"{next(iter(given))}: it belongs to a shape; give `shape` too")
    if family is not None:
        raise Error("shape: it takes the place of family; give one or the other")
    domain = given.get("domain", "")
    if not isinstance(domain, str):
        if not hasattr(domain, "__len__") or len(domain) != 2:
            raise Error("domain: give its two ends, such as (0, np.inf)")
        given["domain"] = ",".join(map(str, domain))
    for key, text in given.items():
        expression(key, text)
    return ";".join(f"{key}={text}" for key, text in given.items())


def family_or_exp(family: str | None, keywords: Mapping[str, Any]) -> str:
    name = family_name(family, keywords)
    return "exp" if name is None else name


def expression(name: str, text: object) -> None:
    """A formula is differentiated and worked out in other number types, which a callable is not."""
    if not (text is None or isinstance(text, str)):
        raise TypeError(f"{name} must be an expression as a string, not {type(text).__name__}")
