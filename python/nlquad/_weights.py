"""Newton-Cotes rules, and the rule on any nodes."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, Literal, TypeVar, overload

import numpy as np

from . import _native
from ._arrays import Array
from ._errors import AccuracyWarning, Error, from_fault

Weights = TypeVar("Weights")
Nodes = Iterable[Fraction | Decimal | float | str]


@dataclass(frozen=True)
class NewtonCotes(Generic[Weights]):
    """A rule on [0, 1].

    Attributes:
        weights: The weight of each point. They sum to 1.
        alphas: For each point but the last, the share of the trapezoid rule that is split there.
            None for an open rule, and for nodes of your own.
        degree: The highest degree of polynomial on which the rule is exact.
        error_constant: The C in integral - rule = C h**(degree + 2) f^(degree + 1), for a range of
            width h. It is always a fraction, since that of a long rule is too small for a float.
            None on uneven nodes, where the error need not have that form.
        amplification: The most by which the rule can magnify errors in the samples.
        nodes: Those of an open rule, or your own; else None.

    >>> simpson = nlquad.newton_cotes(3)
    >>> simpson.degree, simpson.error_constant
    (3, Fraction(-1, 2880))
    """

    weights: Weights
    alphas: Weights | Any
    degree: int
    error_constant: Fraction | Any
    amplification: float
    nodes: Weights | None = None


@overload
def newton_cotes(
    points: int | None = ...,
    *,
    exact: Literal[False] = ...,
    open: bool = ...,
    nodes: Nodes | None = ...,
) -> NewtonCotes[Array]: ...
@overload
def newton_cotes(
    points: int | None = ..., *, exact: Literal[True], open: bool = ..., nodes: Nodes | None = ...
) -> NewtonCotes[tuple[Fraction, ...]]: ...
@overload
def newton_cotes(
    points: int | None = ..., *, exact: bool, open: bool = ..., nodes: Nodes | None = ...
) -> NewtonCotes[Any]: ...
def newton_cotes(
    points: int | None = None,
    *,
    exact: bool = False,
    open: bool = False,
    nodes: Nodes | None = None,
) -> NewtonCotes[Any]:
    """The rule of so many evenly spaced points on [0, 1], from 2 to 1001.

    With `open` they are k/(points + 1), and one is enough. In their place, `nodes` are any distinct
    numbers from 0 to 1, where a float stands for the decimal that it prints as.

    Its weights are an array of the nearest floats, or with `exact` a tuple of fractions. A rule
    with negative weights gives an `AccuracyWarning`.

    >>> nlquad.newton_cotes(4).weights
    array([0.125, 0.375, 0.375, 0.125])
    >>> print(*nlquad.newton_cotes(5, exact=True).weights)
    7/90 16/45 2/15 16/45 7/90
    >>> print(*nlquad.newton_cotes(nodes=["1/3", 1], exact=True).weights)
    3/4 1/4
    """
    if isinstance(nodes, str):
        nodes = nodes.split(",")
    if nodes is not None and (points is not None or open):
        raise Error("nodes: they take the place of points and open; give one or the other")
    try:
        rule = _native.newton_cotes(points, open, None if nodes is None else list(map(str, nodes)))
    except _native.Fault as fault:
        raise from_fault(fault) from None
    if rule["warning"]:
        warnings.warn(rule["warning"], AccuracyWarning, stacklevel=2)

    def numbers(name: str) -> tuple[Fraction, ...] | Array | None:
        if rule[name] is None:
            return None
        fractions = tuple(map(_fraction, rule[name]))
        return fractions if exact else np.array(fractions, float)

    return NewtonCotes(
        weights=numbers("weights"),
        alphas=numbers("alphas"),
        degree=rule["degree"],
        error_constant=rule["error_constant"] and _fraction(rule["error_constant"]),
        amplification=float(_fraction(rule["amplification"])),
        nodes=numbers("nodes"),
    )


def _fraction(text: str) -> Fraction:
    # int() refuses text of more than 4,300 digits, and Decimal does not.
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))
