"""Integrals of functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Generic, Literal, TypeVar, overload

from . import _native
from ._errors import Error, from_fault
from ._family import Shape, family_or_exp

if TYPE_CHECKING:
    import typing_extensions
    from typing_extensions import Unpack

    # With the default, a bare `FunctionIntegral` holds floats.
    Number = typing_extensions.TypeVar("Number", float, Decimal, default=float)
else:
    Number = TypeVar("Number", float, Decimal)

Place = float | str | Decimal | Fraction
Rule = Literal["auto", "two-point", "three-point", "ladder", "gauss-legendre", "double-exponential"]


@dataclass(frozen=True)
class FunctionIntegral(Generic[Number]):
    """The integral of a function. `float` gives its value.

    Attributes:
        value: The integral; under `digits`, a Decimal, as is the error.
        error: The absolute error, rounding included; infinite if it is not known.
        evaluations: At how many points the function was evaluated.
        rule: The rule that gave the value.
        linear_intervals: How many intervals of a composite rule took the linear family.
        rigorous: Whether `error` is a proved bound, and not an estimate.

    >>> area = nlquad.integrate_function("2^x", 0, 1, rule="two-point")
    >>> round(float(area), 12), area.evaluations
    (1.442695040889, 2)
    """

    value: Number
    error: Number
    evaluations: int
    rule: str
    linear_intervals: int
    rigorous: bool = False

    def __float__(self) -> float:
        return float(self.value)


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


@overload
def integrate_function(
    f: Callable[[float], float] | str,
    a: Place,
    b: Place,
    *,
    rule: Rule = ...,
    family: str | None = ...,
    q: str | None = ...,
    steps: int | None = ...,
    tolerance: float | None = ...,
    absolute_tolerance: float | None = ...,
    max_evaluations: int | None = ...,
    points: Iterable[Place] | None = ...,
    digits: None = ...,
    **shape: Unpack[Shape],
) -> FunctionIntegral[float]: ...
@overload
def integrate_function(
    f: str,
    a: Place,
    b: Place,
    *,
    rule: Rule = ...,
    family: str | None = ...,
    q: str | None = ...,
    steps: int | None = ...,
    tolerance: None = ...,
    absolute_tolerance: float | None = ...,
    max_evaluations: int | None = ...,
    points: Iterable[Place] | None = ...,
    digits: int,
    **shape: Unpack[Shape],
) -> FunctionIntegral[Decimal]: ...
def integrate_function(
    f: Callable[[float], float] | str,
    a: Place,
    b: Place,
    *,
    rule: Rule = "auto",
    family: str | None = None,
    q: str | None = None,
    steps: int | None = None,
    tolerance: float | None = None,
    absolute_tolerance: float | None = None,
    max_evaluations: int | None = None,
    points: Iterable[Place] | None = None,
    digits: int | None = None,
    **shape: Unpack[Shape],
) -> FunctionIntegral[float] | FunctionIntegral[Decimal]:
    """The integral of f from a to b. The ends may be singular or infinite.

    Args:
        f: A callable of one float, or an expression in x. An expression is searched for kinks and
            peaks, and worked out with bits to spare. An exception from a callable comes through
            unchanged. Only an overflow, a division by zero or a domain error of `math` is passed
            over, at a point that cannot matter: next to a singular end, or very far out.
        a: The lower limit: a number, or a constant as text, such as "pi/2". For an expression,
            a float stands for the decimal that it prints as.
        b: The upper limit.
        rule: "auto" takes the ladder on a member of the family, "gauss-legendre" where f is smooth,
            and "double-exponential" elsewhere; with `steps`, "three-point".
        family: The curves on which the composite rules and the ladder are exact; by default,
            "exp". In its place, give `shape`; see `Shape`.
        q: A mean of a and b for the composite rules, in place of the family's.
        steps: How many equal steps "two-point" or "three-point" takes; by default, 1.
        tolerance: The error allowed, relative to the integral; by default, 2e-12 for a callable
            and 15 digits for an expression.
        absolute_tolerance: An error that is small enough whatever the integral; by default, 0.
        max_evaluations: When to give up.
        points: Break points between the limits: kinks, jumps, singularities or narrow peaks.
        digits: For an expression, the significant digits of a Decimal result. More than 15 need a
            build with the feature `mpfr`.

    Raises:
        ConvergenceError: With the reason, and the best value so far.

    >>> import math
    >>> round(nlquad.integrate_function(lambda x: math.exp(-x * x), -np.inf, np.inf).value ** 2, 9)
    3.141592654
    >>> round(nlquad.integrate_function("sqrt(x)*ln(x)", 0, 1).value * 9, 9)
    -4.0
    >>> nlquad.integrate_function("4/(1+x^2)", 0, 1, digits=10).value
    Decimal('3.141592654')
    """
    if isinstance(points, str) or not (points is None or isinstance(points, Iterable)):
        raise TypeError(f"points must be a list of numbers, not {type(points).__name__}")
    places = [a, b, *(() if points is None else points)]
    if isinstance(f, str):
        places = [_exactly(place) for place in places]
    keywords = {
        "rule": rule,
        "family": family_or_exp(family, shape),
        "q": q,
        "steps": steps,
        "tolerance": tolerance,
        "absolute_tolerance": absolute_tolerance,
        "max_evaluations": max_evaluations,
        "points": places[2:],
        "digits": digits,
    }
    try:
        fields, shortfall = _native.integrate_function(f, places[0], places[1], keywords)
    except _native.Fault as fault:
        raise from_fault(fault) from None
    texts = fields.pop("digits")
    if digits is not None:
        fields["value"], fields["error"] = map(Decimal, texts)
    if shortfall is None:
        return FunctionIntegral(**fields)
    error = ConvergenceError(shortfall)
    error.best = FunctionIntegral(**fields)
    raise error


def _exactly(place: Place) -> Place:
    """As text, if float64 would lose some of its digits."""
    is_exact = isinstance(place, Decimal | Fraction) or type(place) is int
    is_finite = not isinstance(place, Decimal) or place.is_finite()
    return str(place) if is_exact and is_finite else place
