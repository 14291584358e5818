"""Errors and warnings."""

from __future__ import annotations

import functools
import math
import sys
import warnings

from ._native import Fault


class Error(ValueError):
    """Bad input. The message names the place and the remedy.

    Attributes:
        curve: The index of the curve in y without its axis, if y holds several curves.
        index: The index of the sample along the axis, if one sample is at fault.

    >>> try:
    ...     nlquad.integrate([[8, 4, 2], [9, 3, np.inf]])
    ... except nlquad.Error as error:
    ...     print(error.curve, error.index, error)
    (1,) 2 curve y[1, :], sample at index 2: y is infinite; correct or remove the sample
    """

    curve: tuple[int, ...] | None = None
    index: int | None = None


class AccuracyWarning(UserWarning):
    """A reason to doubt a result.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", nlquad.AccuracyWarning)
    ...     nlquad.integrate([8, 4], rule="three-point")
    Traceback (most recent call last):
    nlquad.AccuracyWarning: too few samples for this rule; a lower order was used
    """


def warn(message: str) -> None:
    """Warns the first caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def located(
    reason: str, index: int | None, curve: tuple[int, ...] | None = None, title: str = ""
) -> Error:
    """An error whose message starts with the curve's title and the sample's index."""
    sample = "" if index is None else f"sample at index {index}"
    place = ", ".join(part for part in (title, sample) if part)
    error = Error(f"{place}: {reason}" if place else reason)
    error.curve, error.index = curve, index
    return error


def from_fault(fault: Fault) -> Error:
    """The public form of a fault that concerns no curve of several."""
    reason, _, index = fault.args
    return located(reason, index)


def is_domain_error(error: ValueError) -> bool:
    """Whether it is how `math` reports NaN. The extension module calls this."""
    return str(error).partition(", got")[0] in _domain_messages()


@functools.cache
def _domain_messages() -> set[str]:
    """Each version of Python has its own, so they are asked for."""
    messages = {"math domain error"}
    for name in ("log", "sqrt", "log1p", "acos", "acosh", "atanh", "gamma", "lgamma", "sin"):
        try:
            getattr(math, name)(math.inf if name == "sin" else -2.0)
        except ValueError as error:
            messages.add(str(error).partition(", got")[0])
    return messages
