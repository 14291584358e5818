"""Integrals of samples."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._areas import areas, of_array
from ._errors import Error
from ._labels import UNIT_STEP
from ._measured import measure
from ._native import cumulative_short, integrate_short
from ._problem import Problem
from ._scale import is_bare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._options import Options, Rule, Step


def integrate(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: Step = UNIT_STEP,
    axis: int = -1,
    dim: Hashable | None = None,
    rule: Rule = "auto",
    family: str | None = None,
    bins: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Any:
    """The area under the samples y, along an axis.

    Args:
        y: Real numbers of any shape. Masked samples are skipped.
        x: Where the samples are: one-dimensional, or shaped like y. It may ascend or descend,
            have a unit, or hold times.
        dx: The step, if there is no x.
        axis: The axis of y along which the curves run.
        dim: In place of axis and x, a dimension of a DataArray, or "index" for pandas. The result
            keeps the other labels, and is lazy for a DataArray on Dask.
        rule: "auto" chooses the family and the order from the samples. The others are
            "two-point", "three-point" and "spline".
        family: The curves on which the rule is exact: "exp", "linear", "sinh" or "power=P".
            For any other, give `shape`, with domain, inverse and antiderivative; see `Shape`.
            A named rule takes "exp" by default. With "linear", "two-point" is the trapezoid
            and "three-point" is Simpson's rule.
        bins: Ascending edges. The result has the area in each bin along the axis.
        **options: linear_when, log_x, from_, to, head, tail, moment, weight, missing, sort,
            time_unit and on_error. `Options` describes them.

    Returns:
        A float for one curve, and otherwise an array in the shape of y without the axis.

    Raises:
        Error: A `ValueError` for bad input, which names the curve and the sample.

    >>> round(nlquad.integrate([8, 4, 2]), 12)  # 6 / ln 2
    8.656170245334
    >>> nlquad.integrate([[8, 4, 2], [9, 3, 1]], dx=2, rule="two-point", family="linear")
    array([18., 16.])
    """
    if type(axis) is int and -1 <= axis <= 0 and dim is bins is None:
        value = integrate_short(y, x, dx, (rule, family, options))
        if value is not None:
            return value
    if (
        dim is bins is None
        and not options
        and type(y) is np.ndarray
        and is_bare(dx if x is None else x)
    ):
        return of_array(y, x, (dx, axis, rule, family, "area", None, False))
    problem = Problem(y, x, dx, axis, dim, options)
    if bins is None:
        return areas(problem, rule, family, "area")
    return areas(problem, rule, family, "bins", problem.edges(bins))


def cumulative(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: Step = UNIT_STEP,
    axis: int = -1,
    dim: Hashable | None = None,
    initial: ArrayLike | None = 0.0,
    rule: Rule = "auto",
    family: str | None = None,
    **options: Unpack[Options],
) -> Any:
    """The running integral at every sample, in the shape of y.

    Entry i is `initial` plus the area from the lower limit to x[i], clamped to the range. The
    other arguments are those of `integrate`.

    >>> nlquad.cumulative([8, 4, 2], rule="two-point", family="linear")
    array([0., 6., 9.])
    >>> nlquad.cumulative([8, 4, 2], initial=10).round(3)
    array([10.   , 15.771, 18.656])
    """
    if type(axis) is int and -1 <= axis <= 0 and dim is None:
        values = cumulative_short(y, x, dx, (rule, family, options), initial)
        if values is not None:
            return values
    problem = Problem(y, x, dx, axis, dim, options)
    start = 0 if initial is None else problem.area("initial", initial)
    return areas(problem, rule, family, "running", start)


def log_integrate(
    ln_y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: Step = UNIT_STEP,
    axis: int = -1,
    dim: Hashable | None = None,
    rule: Rule = "auto",
    family: str | None = None,
    **options: Unpack[Options],
) -> Any:
    """The logarithm of the integral of exp(ln_y), even where no float could hold those values.

    -inf is a sample of 0, and a negative area is an error. It works in float64. The other
    arguments are those of `integrate`.

    >>> round(nlquad.log_integrate([-1000, -1001, -1002]), 10)
    -1000.1454134579
    """
    return areas(Problem(ln_y, x, dx, axis, dim, options), rule, family, "log")


@dataclass(frozen=True)
class Extrapolation:
    """The part of an integral that lies beyond the last sample.

    Attributes:
        rate: y falls as exp(-rate * x), or under `log_x` as x**-rate.
        samples: How many samples the rate came from; 0 if it was given.
        share: The tail's share of the integral.
        adjusted_r_squared: Of the line through ln y, if that came from three samples or more.
        first_x: The least x among the samples that the rate came from, unless it was given.

    >>> tail = nlquad.integrate_full([16, 8, 4, 2], to=np.inf).tail
    >>> round(tail.rate, 6), tail.samples, round(tail.share, 6), tail.first_x
    (0.693147, 3, 0.125, 1.0)
    """

    rate: Any
    samples: Any
    share: Any
    adjusted_r_squared: Any = None
    first_x: Any = None


@dataclass(frozen=True)
class Integral:
    """The integral of samples, and how it was found.

    For several curves each field is an array, with NaN where a single curve would have None.

    Attributes:
        value: The integral.
        error: An estimate of the error, the head's and the tail's included; no bound. It needs
            three samples, and leaves out `sigma`.
        sigma: The standard deviation that follows from the error bars of y, to first order.
        rule: The rule that was used, which is never "auto".
        degree: The highest degree of the polynomials that were used.
        family: The name of the family.
        linear_intervals: How many intervals took the linear family in place of `family`.
        tail: The tail, if any curve needed one.
        cumulative: The running integral, if it was asked for.
        warnings: The messages of the warnings that were issued.
        method: What was done: the name of a named rule. For "auto" it is the boldest of
            "two-point", "shape-preserving" and "local-polynomial" that any interval took.
        unit: That of `value`, `error` and `sigma`, in the library of the input; None without one.

    >>> area = nlquad.integrate_full([16, 8, 4, 2])
    >>> area.method, area.family, area.linear_intervals, area.tail
    ('two-point', 'exp', 0, None)
    """

    value: Any
    error: Any
    sigma: Any
    rule: Any
    degree: Any
    family: Any
    linear_intervals: Any
    tail: Extrapolation | None
    cumulative: Any
    warnings: tuple[str, ...]
    method: Any = None
    unit: Any = None


def integrate_full(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: Step = UNIT_STEP,
    axis: int = -1,
    dim: Hashable | None = None,
    rule: Rule = "auto",
    family: str | None = None,
    sigma: ArrayLike | None = None,
    covariance: ArrayLike | None = None,
    error: bool = True,
    cumulative: bool = False,
    initial: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Integral:
    """As `integrate`, with the error, the error bar, the rule that was used and the tail.

    Under `dim` each field has labels, and an array on Dask is computed at once.

    Args:
        sigma: Independent error bars of y: one number, one-dimensional, or shaped like y.
        covariance: In place of sigma, the covariance matrix of the samples, for all curves.
        error: With False, a named rule saves the time of estimating its error.
        cumulative: Also gives the running integral.
        initial: Where the running integral starts; by default, 0.

    >>> x = np.linspace(0, np.pi, 11)
    >>> area = nlquad.integrate_full(np.sin(x), x)
    >>> abs(area.value - 2) < area.error < 1e-4
    True
    >>> nlquad.integrate_full([8, 4], dx=2, sigma=[3, 4], rule="two-point", family="linear").sigma
    5.0
    """
    if initial is not None and not cumulative:
        raise Error("initial: it starts the running integral; set `cumulative` too")
    problem = Problem(y, x, dx, axis, dim, options)
    sigma, covariance, _ = measure(problem, sigma, covariance)
    curves, labels = problem.curves(), problem.labels
    own, each = curves.split_options(problem.options)
    extras = (
        curves.sigma(sigma),
        curves.covariance(covariance),
        error,
        (0 if cumulative else None) if initial is None else problem.area("initial", initial),
    )
    try:
        fields, report = _native.integrate_full(
            curves.data, (rule, problem.family(family), own), (*each, False), extras
        )
    except _native.Fault as fault:
        raise curves.error(fault) from None

    codes, is_single = fields["codes"], len(curves.shape) == 1

    def field(name: str) -> Any:
        if is_single:
            value = fields[name].item() if name in fields else math.nan
            return None if math.isnan(value) and name != "value" else labels.on_curves(value)
        column = fields[name] if name in fields else np.full(len(codes), np.nan, curves.dtype)
        return labels.on_curves(curves.per_curve(column))

    def word(place: int) -> Any:
        if is_single:
            return labels.on_curves(fields["words"][0][place])
        words = np.array([own[place] for own in fields["words"]], str)
        # As rows of code points, they are copied many times faster.
        rows = words.view(np.uint32).reshape(len(words), words.itemsize // 4)
        return labels.on_curves(
            curves.per_curve(rows.take(codes, axis=0).view(words.dtype).ravel())
        )

    of_tail = "rate", "samples", "share", "adjusted_r_squared", "first_x"
    return Integral(
        value=field("value"),
        error=field("error"),
        sigma=None if sigma is None and covariance is None else field("sigma"),
        rule=word(0),
        degree=field("degree"),
        family=word(2),
        linear_intervals=field("linear_intervals"),
        tail=Extrapolation(*map(field, of_tail)) if "rate" in fields else None,
        cumulative=labels.on_samples(curves.per_sample(fields["cumulative"]))
        if cumulative
        else None,
        warnings=curves.warn(*report),
        method=word(1),
        unit=problem.unit(),
    )
