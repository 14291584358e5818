"""The keywords that the integrals of samples share."""

import datetime as dt
from collections.abc import Callable
from typing import Literal

from numpy.typing import ArrayLike

from ._family import Shape

Limit = ArrayLike | dt.date | dt.timedelta
Step = float | dt.timedelta | ArrayLike
TimeUnit = Literal["ns", "us", "ms", "s", "min", "h", "d", "D", "W"]
Rule = Literal["auto", "two-point", "three-point", "spline", "best"]
Missing = Literal["error", "skip", "bridge"]


class Options(Shape, total=False):
    """Keywords of `integrate` and its kin, most of them named as the command's flags.

    They include those of `Shape`: shape, domain, inverse and antiderivative.

    Attributes:
        linear_when: Which intervals take the linear family. The default, "undefined", is those
            that the family cannot pass through; "rising" is "linear up, log down".
        log_x: Puts the family on ln x, so that exp is exact on power laws.
        from_: The lower limit; by default, the least x. It may have a unit or be a time, and an
            array gives one for each curve.
        to: The upper limit, which may be infinite; by default, the greatest x.
        head: Before the first sample, start from "zero" or "extend" the first exponential.
        tail: The rate beyond the last sample: "fit" (the default), "fit=N", "last" or "rate=R".
            Under "best", a sum of exponentials is its own tail unless this is given.
        moment: Integrates x**moment * y.
        weight: Integrates weight(x) * y, for a callable of one float, an expression in x, or a
            `Curve`, which is 0 outside its range.
        missing: For NaN, an "error", "skip" the intervals beside it, or "bridge" its neighbours.
        sort: Reads the samples in ascending order of x, whatever order they are in.
        average: Works on the mean of replicates, whose standard errors give `sigma`. They are the
            curves of a two-dimensional y, or else the samples that have the same x.
        bin_size: First averages so many neighbouring replicates, against autocorrelation.
        period: Folds x with period - x. To infinity, the image of the tail is left out.
        time_unit: The unit of an x that holds times. Dates count from each curve's earliest.
        on_error: With "nan", a curve that fails gives NaN, and one warning has their count.

    >>> aumc: nlquad.Options = {"linear_when": "rising", "moment": 1, "to": 5}
    >>> round(nlquad.integrate([16, 8, 4, 2], [0, 2, 4, 6], rule="two-point", **aumc), 9)
    68.854034991
    """

    linear_when: Literal["undefined", "rising", "before-peak", "not-convex", "never"]
    log_x: bool
    from_: Limit | None
    to: Limit | None
    head: Literal["zero", "extend"] | None
    tail: str
    moment: int
    weight: Callable[[float], float] | str | None
    missing: Missing
    sort: bool
    average: bool
    bin_size: int | None
    period: Limit | None
    time_unit: TimeUnit | None
    on_error: Literal["raise", "nan"]
