"""The scale of x: its unit and, for dates, its origin. Limits are brought onto it."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._errors import Error
from ._times import NANOSECONDS, Times, as_times, from_text, unit_named
from ._units import converted, split_unit


def is_bare(x: Any) -> bool:
    """Floats, which have no unit and are no times."""
    return type(x) is float or (type(x) is np.ndarray and x.dtype.kind == "f")


class Scale:
    """Attributes:
    unit: A library's unit, the name of one, or None.
    origin: For dates, the earliest of each curve.
    """

    def __init__(self, time_unit: str | None = None) -> None:
        self.unit: Any = None
        self.origin: Times | None = None
        if time_unit is not None:
            if not isinstance(time_unit, str):
                raise TypeError(f"time_unit must be a string, not {type(time_unit).__name__}")
            self.unit = unit_named(time_unit)
            if self.unit is None:
                raise Error(f"time_unit: {time_unit!r} is none of ns, us, ms, s, min, h, d and W")

    def take(self, name: str, x: Any, y: Any, axis: int) -> Any:
        """x or dx as bare numbers. It sets the scale."""
        if self.unit is None and is_bare(x):
            return x
        bare, unit = split_unit(name, x)
        times = as_times(name, bare) if unit is None or isinstance(unit, str) else None
        if times is None and self.unit is None:
            self.unit = unit
            return bare
        if times is None:
            return self._from_unit(name, bare, unit)
        if self.unit is None:
            raise Error(f"{name} holds dates or times; choose a unit, as in time_unit='s'")
        if times.kind == "durations":
            elapsed = times.since(None, self.unit)
        elif times.seconds.ndim == 0:
            raise Error(f"{name} is one date; give x a date for each sample, or dx a duration")
        else:
            own = axis if axis < 0 else axis - np.ndim(y)
            own = own if -times.seconds.ndim <= own < 0 else -1
            seconds, nanoseconds, kind = earliest = times.earliest(own)
            parts = [a.squeeze(own if a.size > 1 else None) for a in (seconds, nanoseconds)]
            self.origin, elapsed = Times(parts[0], parts[1], kind), times.since(earliest, self.unit)
        return np.ma.array(elapsed, mask=bare.mask) if np.ma.isMaskedArray(bare) else elapsed

    def position(self, name: str, value: Any) -> Any:
        """A limit, or an array of them, as bare numbers. Those are taken to be on the scale."""
        if self.origin is not None:
            value = from_text(name, value)
        bare, unit = split_unit(name, value)
        times = as_times(name, bare)
        if times is None:
            return self._from_unit(name, bare, unit)
        if times.kind == "durations":
            return self._from_duration(name, times)
        if self.origin is None or self.origin.kind != times.kind:
            held = "no dates" if self.origin is None else self.origin.kind
            raise Error(f"{name} holds {times.kind}, and x {held}; give both alike")
        try:
            return times.since(self.origin, self.unit)
        except ValueError:
            raise Error(
                f"{name} has the shape {times.seconds.shape}; give one for each curve"
            ) from None

    def adopt(self, name: str, values: Any, other: Scale) -> Any:
        """Numbers on another scale."""
        values = self._from_unit(name, values, other.unit)
        if other.origin is None:
            return values
        if self.origin is None or self.origin.kind != other.origin.kind or self.origin[0].ndim:
            raise Error(f"{name} runs over {other.origin.kind}; give one such x for all curves")
        return values + other.origin.since(self.origin, self.unit)

    def _from_unit(self, name: str, values: Any, unit: Any) -> Any:
        if not (isinstance(unit, str) and isinstance(self.unit, str) and unit != self.unit):
            return converted(name, values, unit, self.unit)
        own, goal = unit_named(unit), unit_named(self.unit)
        if own is None or goal is None:
            raise Error(f"{name} is in {unit!r}, and x in {self.unit!r}; give both in one unit")
        return np.multiply(values, NANOSECONDS[own]) / NANOSECONDS[goal]

    def _from_duration(self, name: str, times: Times) -> Any:
        if self.unit is None:
            raise Error(f"{name} holds durations; say the unit of x, as in time_unit='s'")
        unit = (unit_named(self.unit) if isinstance(self.unit, str) else None) or "second"
        return self._from_unit(name, times.since(None, unit), unit)
