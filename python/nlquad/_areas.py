"""The calls that give an array: areas, running areas, areas in bins, and logarithms."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _native
from ._arrays import FLOAT32, FLOAT64, flat, narrowed
from ._chunks import is_lazy, map_curves
from ._errors import Error
from ._measured import measure
from ._problem import Problem, curves_of, is_widened


def areas(problem: Problem, rule: str, family: str | None, goal: str, detail: Any = None) -> Any:
    """`goal` is "area", "log", "running" from the value `detail`, or "bins" with those edges."""
    if problem.options:
        if goal == "log" and (problem.options.get("average") or problem.options.get("period")):
            raise Error("average and period act on y, and not on its logarithm; leave them out")
        measure(problem)
    y, x, labels = problem.y, problem.x, problem.labels
    # These rules round by the layout of a batch, which chunks would change.
    is_apart = labels.is_named and rule in ("two-point", "three-point")
    call = (problem.dx, problem.axis, rule, problem.family(family), goal, detail, is_apart)
    if labels.is_named and is_lazy(y):
        length = y.shape[problem.axis] if goal == "running" else None
        length = len(detail) - 1 if goal == "bins" else length
        is_single = all(getattr(a, "dtype", None) == FLOAT32 for a in (y, y if x is None else x))
        is_single = is_single and goal != "log" and not is_widened(problem.options)
        result = (length, FLOAT32 if is_single else FLOAT64)
        values = map_curves(
            of_array, y, problem.axis, {**problem.options, "x": x, "call": call}, result
        )
    else:
        values = of_array(y, x, call, **problem.options)
    if goal == "bins":
        return labels.on_bins(values, detail)
    return labels.on_samples(values) if goal == "running" else labels.on_curves(values)


def of_array(y: Any, x: Any, call: tuple[Any, ...], **options: Any) -> Any:
    dx, axis, rule, family, goal, detail, is_apart = call
    curves = curves_of(y, x, dx, axis, options, widen=goal == "log")
    options, each = curves.split_options(options)
    if goal == "bins":
        detail = flat(narrowed("bins", np.asarray(detail), curves.dtype), curves.dtype)
    try:
        values, report = _native.integrate(
            curves.data, (rule, family, options), (*each, is_apart), goal, detail
        )
    except _native.Fault as fault:
        raise curves.error(fault) from None
    curves.warn(*report)
    if goal == "bins":
        return curves.per_sample(values, len(detail) - 1)
    return curves.per_sample(values) if goal == "running" else curves.per_curve(values)
