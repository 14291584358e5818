"""Sums of exponentials."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _native
from ._arrays import Array
from ._errors import Error, located
from ._family import Shape, family_name
from ._labels import UNIT_STEP
from ._measured import measure
from ._problem import Problem

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._options import Limit, Missing, Rule, Step, TimeUnit


@dataclass(frozen=True)
class Term:
    """One exponential, amplitude * exp(-rate * (x - origin)).

    The standard errors are to first order, and None in an unrefined result.

    >>> (term,) = nlquad.decompose([16.1, 7.9, 4.1, 1.9, 1.0, 0.6]).terms
    >>> abs(term.rate - 0.693) < term.rate_error
    True
    """

    rate: float
    amplitude: float
    rate_error: float | None
    amplitude_error: float | None


@dataclass(frozen=True)
class Decomposition:
    """The exponentials in a decay, and how well their sum fits.

    Attributes:
        terms: The exponentials, slowest first.
        background: The constant, if it was asked for.
        background_error: Its standard error.
        origin: The x to which the amplitudes refer.
        residual: The residual standard deviation, without weights.
        chi_squared: The sum of the squares of residuals / sigma, if there are error bars.
        samples: The count of samples used.
        degrees_of_freedom: That, less the count of parameters.
        noise: The law that weighted the fit; None if error bars did.
        p0: Where the Laplace transform was expanded, if the result is unrefined.
        residuals: y, averaged and folded if it was, less the fit;
            NaN at the samples that were left out.
        warnings: The messages of the warnings that were issued.
        period: That of the terms, if they are periodic.
        padding: How many zeros at the end were left out as an instrument's padding.

    >>> found = nlquad.decompose([35, 19, 11, 7, 5, 4, 3.5], background=True)
    >>> round(found.background, 9), found.samples, found.degrees_of_freedom
    (3.0, 7, 4)
    """

    terms: tuple[Term, ...]
    background: float | None
    background_error: float | None
    origin: float
    residual: float
    chi_squared: float | None
    samples: int
    degrees_of_freedom: int
    noise: str | None
    p0: float | None
    residuals: Array
    warnings: tuple[str, ...]
    period: float | None = None
    padding: int = 0


def decompose(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: Step = UNIT_STEP,
    dim: Hashable | None = None,
    time_unit: TimeUnit | None = None,
    terms: int | None = None,
    background: bool = False,
    refine: bool = True,
    sigma: ArrayLike | None = None,
    noise: Literal["auto", "constant", "counts", "proportional"] = "auto",
    from_: Limit | None = None,
    to: Limit | None = None,
    origin: Limit | None = None,
    missing: Missing | None = None,
    sort: bool = False,
    p0: float | None = None,
    rule: Rule | None = None,
    family: str | None = None,
    axis: int = -1,
    covariance: ArrayLike | None = None,
    average: bool = False,
    bin_size: int | None = None,
    period: Limit | None = None,
    **shape: Unpack[Shape],
) -> Decomposition:
    """The rates and amplitudes of the exponentials in one curve, with no starting guess.

    Args:
        y: The samples, one-dimensional. Masked ones are left out.
        x: Where they are.
        dx: The step, if there is no x.
        dim: In place of x, the dimension of a DataArray, or "index" for a Series.
        time_unit: The unit of an x that holds times.
        terms: How many exponentials; by default, as many as the samples support.
        background: Adds a constant.
        refine: With False, gives the bare Padé-Laplace result, without least squares.
        sigma: The standard deviation of each y, or of all.
        noise: How the scatter depends on y, in place of sigma.
        from_: Leaves out the samples below this x. With "peak", those of a rise, and an
            instrument's padding of zeros.
        to: Leaves out the samples above this x.
        origin: The x to which the amplitudes refer; by default, 0, or the peak.
        missing: "skip" leaves out NaN, which by default is an error.
        sort: Accepts x in any order.
        p0: Where an unrefined result expands the transform; by default, chosen from the samples.
        rule: The rule for the moments of an unrefined result; by default, "auto".
        family: The family of that rule. In its place, give `shape`; see `Shape`.
        axis: That of x, where y holds replicates.
        covariance: In place of sigma, the covariance matrix of y.
        average: Fits the mean of replicates, with their errors: the curves of a two-dimensional
            y, or else the samples that have the same x.
        bin_size: First averages so many neighbouring replicates.
        period: Folds x with period - x, and gives each term its image.

    Raises:
        Error: With the reason, if the samples are no sum of decaying exponentials.

    >>> x = np.linspace(0, 8, 30)
    >>> found = nlquad.decompose(np.exp(-x / 2) + 3 * np.exp(-2 * x), x)
    >>> [(round(term.rate, 9), round(term.amplitude, 9)) for term in found.terms]
    [(0.5, 1.0), (2.0, 3.0)]
    """
    is_from_peak = isinstance(from_, str) and from_ == "peak"
    options = {
        "from_": None if is_from_peak else from_,
        "to": to,
        "time_unit": time_unit,
        "period": period,
    }
    options |= {"average": average, "bin_size": bin_size} | (
        {} if missing is None else {"missing": missing}
    )
    problem = Problem(y, x, dx, axis, dim, options)
    sigma, covariance, replicates = measure(problem, sigma, covariance)
    curve = problem.curves(widen=True)
    if len(curve.shape) > 1:
        raise Error(f"y has the shape {curve.shape}; decompose one curve at a time")
    keywords = {
        "terms": terms,
        "background": background,
        "refine": refine,
        "noise": noise,
        **curve.with_mask(problem.options),
        **({"from_": "peak"} if is_from_peak else {}),
        "origin": None if origin is None else problem.scale.position("origin", origin),
        "sort": sort,
        "p0": p0,
        "rule": rule,
        "family": family_name(family, shape),
    }
    try:
        fields = _native.decompose(
            curve.data, (curve.sigma(sigma), curve.covariance(covariance), replicates), keywords
        )
    except _native.Fault as fault:
        raise curve.error(fault) from None
    fields["terms"] = tuple(Term(*term) for term in fields["terms"])
    warning_kinds = [(str(located(text, index)), 0, 1) for text, index in fields["warnings"]]
    fields["warnings"] = curve.warn(warning_kinds)
    return Decomposition(**fields)
