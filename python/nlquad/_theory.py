"""The logarithmic mean, the partials of a mean, and its checks."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arrays import as_real, common_type, flat, narrowed
from ._errors import AccuracyWarning, Error, from_fault
from ._family import Shape, expression, family_or_exp

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


def log_mean(a: ArrayLike, b: ArrayLike) -> Any:
    """The logarithmic mean, (b - a) / ln(b / a), with all its digits at and near a tie.

    The arguments broadcast. The mean is 0 if either is 0, and negative if both are. For opposite
    signs it is NaN, with an `AccuracyWarning`.

    >>> nlquad.log_mean(7, 7)
    7.0
    >>> nlquad.log_mean([0, 1, 2], 2).round(4)
    array([0.    , 1.4427, 2.    ])
    """
    (first, first_mask), (second, second_mask) = as_real("a", a), as_real("b", b)
    # As in NumPy, a Python number does not widen an array of float32.
    if type(a) in (int, float):
        dtype = second.dtype
    else:
        dtype = common_type(first, None if type(b) in (int, float) else second)
    first, second = narrowed("a", first, dtype), narrowed("b", second, dtype)
    try:
        first, second = np.broadcast_arrays(first, second)
    except ValueError:
        shapes = f"{first.shape} and {second.shape}"
        raise Error(f"a and b have the shapes {shapes}; give shapes that broadcast") from None
    means = _native.log_mean(flat(first, dtype), flat(second, dtype)).reshape(first.shape)
    undefined = np.isnan(means)
    if undefined.any() and (undefined & ~np.isnan(first) & ~np.isnan(second)).any():
        message = "the logarithmic mean is NaN for opposite signs, and for 0 and infinity"
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    masks = [mask for mask in (first_mask, second_mask) if mask is not None]
    if masks:
        return np.ma.array(means, mask=np.zeros(means.shape, bool) | masks[0] | masks[-1])[()]
    return means if means.ndim else means.item()


@dataclass(frozen=True)
class Check:
    """An identity or a property of a mean, at the place where it held worst.

    Attributes:
        name: Such as "symmetric". qij is q differentiated i times by a and j times by b.
        residual: The gap between the two sides; NaN if q is not finite there.
        tolerance: The gap that rounding could explain.
        passed: Whether the residual is within the tolerance.
        required: Whether a rule must pass. The others are only reported.

    >>> [check.name for check in nlquad.verify("sinh").checks if check.name.startswith("sym")]
    ['symmetric']
    """

    name: str
    residual: float
    tolerance: float
    passed: bool
    required: bool


@dataclass(frozen=True)
class Report:
    """What `verify` found. It is true if it passed.

    Attributes:
        passed: Whether every required check passed.
        checks: The identities, the properties, and the checks of the three-point rule.
        q2_weights: The weights of the whole panel and of its halves in the three-point rule.
        is_limit: Whether partials were taken as limits, since q is 0/0 at a = b.
        order: For q3, which has no `q2_weights`: the power of h in its error over one step.
        leading_error: The factor of that power in rule - integral: a coefficient for each product
            of derivatives at the middle of the step.
        f: The value of f at which those hold.

    >>> [round(3 * weight, 9) for weight in nlquad.verify().q2_weights]
    [-1.0, 2.0]
    """

    passed: bool
    checks: tuple[Check, ...]
    q2_weights: tuple[float, float] | Any
    is_limit: bool
    order: int | None = None
    leading_error: dict[str, float] | None = field(default=None, hash=False)
    f: float | None = None

    def __bool__(self) -> bool:
        return self.passed

    @property
    def failures(self) -> tuple[Check, ...]:
        """The required checks that failed."""
        return tuple(check for check in self.checks if check.required and not check.passed)


def verify(
    family: str | None = None,
    q: str | None = None,
    *,
    q3: str | None = None,
    **shape: Unpack[Shape],
) -> Report:
    """Checks whether a mean is a symmetric two-point rule that is exact on the family.

    Args:
        family: "exp" (the default), "linear", "sinh" or "power=P". In its place, give `shape`.
        q: The mean, as an expression in a and b; by default, the family's own. It is
            differentiated three times with dual numbers, so it cannot be a callable.
        q3: In its place, a three-point mean of the ends a and b and the middle m. It must be
            consistent, symmetric, exact on the family, and of order 5.

    >>> nlquad.verify("power=-2", q="sqrt(a*b)").passed
    True
    >>> nlquad.verify("exp", q="sqrt(a*b)").failures[-1].name
    'affinely exact'
    >>> nlquad.verify("linear", q3="(a + 2*m + b)/4").order
    3
    """
    expression("q", q)
    expression("q3", q3)
    if q is not None and q3 is not None:
        raise Error("q3: it takes the place of q; give one or the other")
    try:
        report = _native.verify(family_or_exp(family, shape), q, q3)
    except _native.Fault as fault:
        raise from_fault(fault) from None
    report["checks"] = tuple(Check(*check) for check in report["checks"])
    report["leading_error"] = report["leading_error"] and dict(report["leading_error"])
    return Report(**report)


class Partials(dict[tuple[int, int], float]):
    """Entry [i, j] is q differentiated i times by a and j times by b, for i + j up to 3.

    Attributes:
        is_limit: Whether they are limits, since q is 0/0 at a = b. Third derivatives then keep
            about 9 digits.

    >>> nlquad.partials("(a - b)/ln(a/b)", 2).is_limit
    True
    """

    is_limit: bool


def partials(q: str, f: float) -> Partials:
    """The partial derivatives of an expression in a and b at a = b = f, by dual numbers.

    >>> round(nlquad.partials("sqrt(a*b)", 2)[0, 2], 12)
    -0.125
    """
    expression("q", q)
    try:
        entries, is_limit = _native.partials(q, f)
    except _native.Fault as fault:
        raise from_fault(fault) from None
    found = Partials(entries)
    found.is_limit = is_limit
    return found
