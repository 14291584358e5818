"""The paper's experiments: a family's rules beside the trapezoid and Simpson's rule."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from ._errors import from_fault
from ._family import Shape, expression, family_or_exp

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Trial:
    """Both rules on the same steps. Errors and bounds are relative to the integral of |f|, and
    None where they are zero, too small to measure, or not defined.

    Attributes:
        steps: Their count.
        h: Their width.
        value: That of the family's rule.
        error: The size of its error.
        bound: For one step, the second bound of Theorem 1, or that of Theorem 2.
        linear_value: That of the trapezoid, or of Simpson's rule.
        linear_error: The size of its error.
        linear_bound: Its classical bound.
        ratio: The first error over the second. Below 1, the family wins.
        remainder_bound: For one step of the two-point rule, the first bound of Theorem 1.
        curvature_bound: The second.
        green_bound: The third.
        linear_intervals: How many intervals took the linear family.

    >>> step = nlquad.compare("cosh(x)", 1, 2).two_point.one_step[0]
    >>> step.error < min(step.remainder_bound, step.curvature_bound, step.green_bound)
    True
    """

    steps: int
    h: float
    value: float
    error: float | None
    bound: float | None
    linear_value: float
    linear_error: float | None
    linear_bound: float | None
    ratio: float | None
    remainder_bound: float | None
    curvature_bound: float | None
    green_bound: float | None
    linear_intervals: int


@dataclass(frozen=True)
class Experiment:
    """The trials of one rule.

    Attributes:
        one_step: Single steps from the lower limit: the whole range, then ever narrower ones.
        convergence: The whole range in 1 to 64 steps.
        hidden_from: The width at which `one_step` stops, if rounding hides the errors from there.

    >>> nlquad.compare("cosh(x)", 1, 2).three_point.convergence[-1].steps
    64
    """

    one_step: tuple[Trial, ...]
    convergence: tuple[Trial, ...]
    hidden_from: float | None


@dataclass(frozen=True)
class Comparison:
    """What `compare` measured.

    Attributes:
        integral: That over the whole range.
        two_point: The two-point rule against the trapezoid.
        three_point: The three-point rule against Simpson's.

    >>> round(nlquad.compare("1/x", 1, "e").integral, 12)
    1.0
    """

    integral: float
    two_point: Experiment
    three_point: Experiment


def compare(
    f: str,
    a: float | str,
    b: float | str,
    *,
    family: str | None = None,
    q: str | None = None,
    **shape: Unpack[Shape],
) -> Comparison:
    """Measures a family's rules and the linear rules on an integrand, in float64.

    Args:
        f: An expression in x.
        a: The lower limit: a number, or a constant as text.
        b: The upper limit.
        family: By default, "exp". In its place, give `shape`; see `Shape`.
        q: A mean of a and b, whose rules take the place of the family's.

    >>> round(nlquad.compare("exp(-x) + exp(-2*x)/2", 0, 0.5).two_point.one_step[0].ratio, 6)
    0.109294
    """
    expression("f", f)
    expression("q", q)
    try:
        integral, *rules = _native.compare(f, a, b, family_or_exp(family, shape), q)
    except _native.Fault as fault:
        raise from_fault(fault) from None
    experiments = (
        Experiment(tuple(Trial(**t) for t in one), tuple(Trial(**t) for t in many), hidden)
        for one, many, hidden in rules
    )
    return Comparison(integral, *experiments)
