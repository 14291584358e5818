"""`average` and `period`: from what was measured to the one curve that is worked on."""

from __future__ import annotations

from typing import Any, NamedTuple

from . import _native
from ._errors import Error, warn
from ._labels import Labels
from ._problem import Problem


class Errors(NamedTuple):
    """Those of y, as bare numbers, and how many replicates the covariance came from."""

    sigma: Any = None
    covariance: Any = None
    replicates: int | None = None


NO_ERRORS = Errors()


def measure(problem: Problem, sigma: Any = None, covariance: Any = None) -> Errors:
    """Puts the averaged and folded curve in the place of the problem's samples."""
    if sigma is covariance is None and not problem.options:
        return NO_ERRORS
    if sigma is not None and covariance is not None:
        raise Error("covariance: it takes the place of sigma; give one or the other")
    errors = Errors(
        None if sigma is None else problem.deviation("sigma", sigma),
        None if covariance is None else problem.deviation("covariance", covariance, 2),
    )
    options = problem.options
    average, bin_size = options.pop("average", False), options.pop("bin_size", None)
    if bin_size is not None and not average:
        raise Error("bin_size: it bins replicates; set `average` too")
    if not average and options.get("period") is None:
        return errors
    if average and (sigma is not None or covariance is not None):
        raise Error("average: the replicates give the errors; leave out sigma and covariance")
    curves = problem.curves(widen=True)
    if len(curves.shape) > (2 if average else 1):
        raise Error(
            f"y has the shape {curves.shape}; give one curve, or with `average` its replicates"
        )
    problem.options = options = curves.with_mask(options)
    noise = (curves.sigma(errors.sigma), curves.covariance(errors.covariance))
    steps = ((1 if bin_size is None else bin_size) if average else None, options.get("period"))
    try:
        found = _native.measure(curves.data, noise, steps, options.get("missing", "error"))
    except _native.Fault as fault:
        raise curves.error(fault) from None
    if found["left_over"]:
        warn(f"replicates left over by bins of {bin_size}, and left out: {found['left_over']}")
    for message in found["warnings"]:
        warn(message)
    problem.y, problem.x, problem.dx, problem.axis = found["y"], found["x"], 1.0, -1
    problem.labels = Labels(problem.y, problem.x, -1)
    if found["covariance"] is None:
        return Errors(found["sigma"])
    return Errors(None, found["covariance"].reshape(len(problem.y), -1), found["replicates"])
