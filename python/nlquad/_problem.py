"""What the caller holds, as bare numbers on one scale."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from typing import Any

from ._arrays import Array, as_real
from ._curves import Curves
from ._errors import Error
from ._family import KEYS, family_name
from ._labels import labels_of
from ._scale import Scale
from ._units import converted, product, split_unit


class SampledWeight(ABC):
    """What a problem needs of a `Curve`, which is itself fitted to one."""

    _y_unit: Any

    @abstractmethod
    def _on(self, scale: Scale) -> SampledWeight:
        """The same curve on another scale of x."""


class Problem:
    """Attributes:
    y, x, dx, axis, options: The arguments, without labels, units and times.
    """

    def __init__(
        self, y: Any, x: Any, dx: Any, axis: int, dim: Hashable | None, options: Mapping[str, Any]
    ) -> None:
        self.labels = labels = labels_of(y, x, dx, axis, dim)
        self.y, self.y_unit = split_unit("y", labels.y)
        self.axis, self.options = labels.axis, dict(options)
        self._shape = options and {key: self.options.pop(key) for key in KEYS if key in options}
        self.scale = scale = Scale(self.options.pop("time_unit", None))
        if labels.x is None:
            self.x, self.dx = None, scale.take("dx", dx, self.y, self.axis)
        else:
            self.x, self.dx = scale.take("x", labels.x, self.y, self.axis), 1.0
        self._weight: Any = None
        if options:
            self._take_options(options)

    def _take_options(self, options: Mapping[str, Any]) -> None:
        labels, scale = self.labels, self.scale
        for name in ("from_", "to"):
            if name in options:
                self.options[name] = scale.position(name, labels.beside_curves(name, options[name]))
        if options.get("period") is not None:
            self.options["period"] = scale.position("period", options["period"])
        self._weight = options.get("weight")
        if self._weight is not None and isinstance(self._weight, SampledWeight):
            self.options["weight"] = self._weight._on(scale)

    def family(self, given: str | None) -> str | None:
        return family_name(given, self._shape)

    def curves(self, *, widen: bool = False) -> Curves:
        return curves_of(self.y, self.x, self.dx, self.axis, self.options, widen=widen)

    def unit(self) -> Any:
        """That of the integral. A typed or callable weight is a pure number."""
        if self.y_unit is self.scale.unit is self._weight is None:
            return None
        weight = self._weight._y_unit if isinstance(self._weight, SampledWeight) else None
        x = (self.scale.unit, self.options.get("moment", 0))
        return product([(self.y_unit, 1), (weight, 1), x], self.scale.unit)

    def area(self, name: str, value: Any) -> Any:
        """In the unit of the integral."""
        bare, unit = split_unit(name, value)
        return bare if unit is None else converted(name, bare, unit, self.unit(), power=1)

    def deviation(self, name: str, value: Any, power: int = 1) -> Any:
        """In that power of the unit of y."""
        if power == 1:
            value = self.labels.beside_samples(name, value)
        return converted(name, *split_unit(name, value), self.y_unit, power=power)

    def edges(self, bins: Any) -> Array:
        if any(self.options.get(name) is not None for name in ("from_", "to")):
            raise Error("bins: its edges take the place of from_ and to; give one or the other")
        if self.scale.origin is not None and self.scale.origin.seconds.ndim:
            raise Error("bins: each curve starts at a date of its own; give x as durations")
        edges, _ = as_real("bins", self.scale.position("bins", bins))
        if edges.ndim != 1 or len(edges) < 2:
            raise Error("bins: give two edges or more in a row, such as np.linspace(a, b, n + 1)")
        return edges


def is_widened(options: Mapping[str, Any]) -> bool:
    """A `Curve` is in float64."""
    return "weight" in options and isinstance(options["weight"], SampledWeight)


def curves_of(
    y: Any, x: Any, dx: Any, axis: int, options: Mapping[str, Any], *, widen: bool
) -> Curves:
    return Curves(y, x, dx, axis, widen=widen or is_widened(options))
