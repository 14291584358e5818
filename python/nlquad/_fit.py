"""The curve through one row of samples."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._arrays import FLOAT64, as_real, flat
from ._errors import Error, from_fault, warn
from ._labels import UNIT_STEP
from ._measured import measure
from ._problem import Problem, SampledWeight
from ._scale import Scale
from ._units import converted, split_unit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._options import Limit, Options, Rule, Step


class Curve(SampledWeight):
    """The curve that a rule lays through samples, from `fit`.

    It spans the limits that it was fitted with. Its methods take arrays, and values with units or
    times where the samples had those. As a `weight` it is 0 outside its range. It pickles.

    >>> curve = nlquad.fit([8, 4, 2, 1], to=np.inf)
    >>> curve.value([0.5, 4]).round(6), curve.range
    (array([5.656854, 0.5     ]), (0.0, inf))
    >>> round(curve.reach(curve.integral() / 2), 12)  # the half-life
    1.0
    """

    def __init__(
        self,
        samples: tuple[Any, ...],
        keywords: tuple[Any, ...],
        scale: Scale,
        units: tuple[Any, Any],
    ) -> None:
        self._samples, self._keywords, self._scale = samples, keywords, scale
        self._y_unit, self._area_unit = units
        self._kept: _native.Fitted | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_kept": None}

    def __repr__(self) -> str:
        return f"<nlquad.Curve over {list(self.range)}, by the rule {self._keywords[0]!r}>"

    def __call__(self, x: Limit) -> Any:
        return self.value(x)

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest x."""
        return self._fitted().range()

    def value(self, x: Limit) -> Any:
        """y at x, without the moment or the weight. At a jump it is the later value."""
        return self._each("value", x=self._scale.position("x", x))

    def integral(self, from_: Limit | None = None, to: Limit | None = None) -> Any:
        """Between limits that broadcast together; by default, the ends of the range."""
        start, end = self.range
        return self._each(
            "integral",
            from_=start if from_ is None else self._scale.position("from_", from_),
            to=end if to is None else self._scale.position("to", to),
        )

    def reach(self, area: ArrayLike) -> Any:
        """The first x at which the integral reaches `area`; if none, None, or NaN in an array."""
        area = converted("area", *split_unit("area", area), self._area_unit, power=1)
        x = self._each("reach", area=area)
        return None if isinstance(x, float) and math.isnan(x) else x

    def _each(self, method: str, **arguments: Any) -> Any:
        arrays = [as_real(name, values)[0] for name, values in arguments.items()]
        try:
            shaped = np.broadcast_arrays(*arrays)
        except ValueError:
            raise Error("from_ and to do not broadcast together; give them one shape") from None
        try:
            values = getattr(self._fitted(), method)(*(flat(array, FLOAT64) for array in shaped))
        except _native.Fault as fault:
            raise from_fault(fault) from None
        return values.reshape(shaped[0].shape) if shaped[0].ndim else values.item()

    def _fitted(self) -> _native.Fitted:
        """A Python weight belongs to the thread and the call that it was given to."""
        if self._kept is not None:
            return self._kept
        # A pickle may have left the arrays unaligned.
        y, x, dx = self._samples
        data = (flat(y, FLOAT64), None if x is None else flat(x, FLOAT64), dx, [1, len(y), 1])
        try:
            fitted = _native.Fitted(data, self._keywords)
        except _native.Fault as fault:
            raise from_fault(fault) from None
        self._kept = None if fitted.calls_python() else fitted
        return fitted

    def _on(self, scale: Scale) -> Curve:
        (y, x, dx), (rule, family, options) = self._samples, self._keywords
        x = dx * np.arange(len(y), dtype=float) if x is None else x
        moved = scale.adopt("weight", x, self._scale)
        if np.array_equal(moved, x, equal_nan=True) and self._kept is not None:
            return self
        if options.get("tail", "").startswith("rate=") and not np.array_equal(
            moved, x, equal_nan=True
        ):
            raise Error("weight: the rate of its tail is in another unit; fit it in the unit of x")
        limits = {name: options[name] for name in ("from_", "to") if options.get(name) is not None}
        for name, limit in limits.items():
            limits[name] = float(scale.adopt("weight", _native.constant(name, limit), self._scale))
        options = {**options, **limits, "moment": 0, "weight": None}
        return Curve((y, flat(moved, FLOAT64), 1.0), (rule, family, options), Scale(), (None, None))


def fit(
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    dx: Step = UNIT_STEP,
    dim: Hashable | None = None,
    rule: Rule = "auto",
    family: str | None = None,
    **options: Unpack[Options],
) -> Curve:
    """The curve through one row of samples, for its values, its integrals and their inverse.

    The arguments are those of `integrate`. The curve keeps a copy of the samples, in float64.

    >>> curve = nlquad.fit([0, 2, 0], rule="two-point", family="linear")
    >>> curve.integral(0, [0.5, 1, 2])
    array([0.25, 1.  , 2.  ])
    """
    problem = Problem(y, x, dx, -1, dim, options)
    measure(problem)
    curves = problem.curves(widen=True)
    if len(curves.shape) > 1:
        raise Error(f"y has the shape {curves.shape}; fit one curve at a time")
    own, (_, _, forgives) = curves.split_options(problem.options)
    if forgives:
        raise Error("on_error: a curve that fails has no fit; leave it out")
    samples = [None if array is None else array.copy() for array in curves.data[:2]]
    step = _native.constant("dx", problem.dx)
    keywords = (rule, problem.family(family), own)
    curve = Curve((*samples, step), keywords, problem.scale, (problem.y_unit, problem.unit()))
    for message in curve._fitted().warnings():
        warn(message)
    return curve
