"""Integrals of functions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from . import _native
from ._errors import Error, from_fault


@dataclass(frozen=True)
class FunctionIntegral:
    """The integral of a function. `float` gives its value.

    Attributes:
        value: The integral.
        error: An estimate of the absolute error, rounding included; infinite if there is none.
        evaluations: At how many points the function was evaluated.
        rule: The rule that gave the value.
        linear_intervals: How many intervals of a composite rule took the linear family.

    >>> area = nlquad.integrate_function("2^x", 0, 1, rule="two-point")
    >>> round(float(area), 12), area.evaluations
    (1.442695040889, 2)
    """

    value: float
    error: float
    evaluations: int
    rule: str
    linear_intervals: int

    def __float__(self) -> float:
        return self.value


class ConvergenceError(Error):
    """An integral that diverges, or that could not be found to its tolerance.

    Attributes:
        best: The value so far. Its error is infinite if it says nothing.

    >>> try:
    ...     nlquad.integrate_function("1/x", 0, 1)
    ... except nlquad.ConvergenceError as error:
    ...     print(str(error).split(",")[0], error.best.error)
    the integral diverges at x = 0 inf
    """

    best: FunctionIntegral


def integrate_function(
    f: Callable[[float], float] | str,
    a: float | str,
    b: float | str,
    *,
    rule: Literal["auto", "two-point", "three-point", "ladder", "double-exponential"] = "auto",
    family: str = "exp",
    steps: int | None = None,
    tolerance: float | None = None,
    absolute_tolerance: float | None = None,
    max_evaluations: int | None = None,
) -> FunctionIntegral:
    """The integral of f from a to b, in float64. The ends may be singular or infinite.

    Args:
        f: A callable of one float, or an expression in x. An expression is searched for kinks and
            peaks, and worked out with bits to spare. An exception from a callable comes through
            unchanged. Only an overflow, a division by zero or a domain error of `math` is passed
            over, at a point that cannot matter: next to a singular end, or very far out.
        a: The lower limit: a number, or a constant as text, such as "pi/2".
        b: The upper limit.
        rule: "auto" takes the ladder on a member of the family, and "double-exponential"
            elsewhere; with `steps`, "three-point".
        family: The curves on which the composite rules and the ladder are exact.
        steps: How many equal steps "two-point" or "three-point" takes; by default, 1.
        tolerance: The error allowed, relative to the integral; by default, 2e-12 for a callable
            and 15 digits for an expression.
        absolute_tolerance: An error that is small enough whatever the integral; by default, 0.
        max_evaluations: When to give up.

    Raises:
        ConvergenceError: With the reason, and the best value so far.

    >>> import math
    >>> round(nlquad.integrate_function(lambda x: math.exp(-x * x), -np.inf, np.inf).value ** 2, 9)
    3.141592654
    >>> round(nlquad.integrate_function("sqrt(x)*ln(x)", 0, 1).value * 9, 9)
    -4.0
    """
    keywords = {
        "rule": rule,
        "family": family,
        "steps": steps,
        "tolerance": tolerance,
        "absolute_tolerance": absolute_tolerance,
        "max_evaluations": max_evaluations,
    }
    try:
        fields, shortfall = _native.integrate_function(f, a, b, keywords)
    except _native.Fault as fault:
        raise from_fault(fault) from None
    if shortfall is None:
        return FunctionIntegral(**fields)
    error = ConvergenceError(shortfall)
    error.best = FunctionIntegral(**fields)
    raise error
