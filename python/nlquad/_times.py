"""Dates and durations, from NumPy, pandas or the standard library."""

from __future__ import annotations

import datetime as dt
import re
from typing import Any, Literal, NamedTuple

import numpy as np

from ._arrays import PLAIN, Array
from ._errors import Error

# The nanoseconds in each, by the name that the libraries of units know it by.
NANOSECONDS = {
    "nanosecond": 1.0,
    "microsecond": 1e3,
    "millisecond": 1e6,
    "second": 1e9,
    "minute": 60e9,
    "hour": 3600e9,
    "day": 86400e9,
    "week": 604800e9,
}
_SYMBOLS = dict(zip(["ns", "us", "ms", "s", "min", "h", "d", "W"], NANOSECONDS, strict=True))
_ISO_DATE = re.compile(r"\s*\d{4}-\d\d-\d\d")

Kind = Literal["dates without a zone", "dates with a zone", "durations"]


class Times(NamedTuple):
    """In two parts, since nanoseconds alone overflow after 292 years. NaT has NaN in the second."""

    seconds: Array
    nanoseconds: Array
    kind: Kind

    def since(self, origin: Times | None, unit: str) -> Array:
        seconds, nanoseconds = (0, 0) if origin is None else origin[:2]
        elapsed = (self.seconds - seconds) * 1e9 + (self.nanoseconds - nanoseconds)
        return elapsed / NANOSECONDS[unit]

    def earliest(self, axis: int) -> Times:
        """Of each curve, with the axis kept."""
        is_known = ~np.isnan(self.nanoseconds)
        latest = self.seconds.max(initial=0)
        seconds = self.seconds.min(axis, keepdims=True, where=is_known, initial=latest)
        is_early = is_known & (self.seconds == seconds)
        nanoseconds = self.nanoseconds.min(axis, keepdims=True, where=is_early, initial=1e9)
        return Times(seconds, nanoseconds, self.kind)


def unit_named(word: str) -> str | None:
    """The full name of a unit of time."""
    name = _SYMBOLS.get({"D": "d"}.get(word, word), word.removesuffix("s"))
    return name if name in NANOSECONDS else None


def from_text(name: str, value: Any) -> Any:
    """An ISO date as a `datetime`, and anything else as it is."""
    if not (isinstance(value, str) and _ISO_DATE.match(value)):
        return value
    try:
        return dt.datetime.fromisoformat(value.strip().replace("Z", "+00:00"))
    except ValueError:
        raise Error(f"{name}: {value!r} is no date; write it as 2025-01-31T14:30:00") from None


def as_times(name: str, values: Any) -> Times | None:
    """None unless the values are times. Masked ones are NaT."""
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "O") not in "MmO" or (dtype is None and _starts_plain(values)):
        return None
    if getattr(dtype, "tz", None) is not None:
        return _split(name, np.asarray(values, f"M8[{values.dtype.unit}]"), is_zoned=True)
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind != "O":
        values = values.filled(values.dtype.type("NaT"))
    try:
        array = np.asarray(values)
    except ValueError:
        return None
    if array.dtype.kind in "Mm":
        return _split(name, array, is_zoned=False)
    items = [_from_object(item) for item in array.flat] if array.dtype.kind == "O" else []
    kinds = {(type(time), is_zoned) for time, is_zoned in items if time is not None}
    if not any(issubclass(kind, (np.datetime64, np.timedelta64)) for kind, _ in kinds):
        return None
    if len(kinds) > 1:
        raise Error(
            f"{name} mixes dates with and without a zone, durations or numbers; give one kind"
        )
    ((kind, is_zoned),) = kinds
    times = np.array([kind("NaT") if time is None else time for time, _ in items])
    return _split(name, times.reshape(array.shape), is_zoned=is_zoned)


def _starts_plain(values: Any) -> bool:
    while isinstance(values, (list, tuple)) and values:
        values = values[0]
    return values is not None and type(values) in PLAIN


def _from_object(item: Any) -> tuple[Any, bool]:
    """NumPy's form of a time, in UTC if it has a zone; None for a missing one."""
    if item is None or type(item).__name__ in ("NaTType", "NAType"):
        return None, False
    is_zoned = isinstance(item, dt.datetime) and item.utcoffset() is not None
    if isinstance(item, (dt.date, dt.timedelta)) and hasattr(item, "to_numpy"):
        return item.to_numpy(), is_zoned
    if is_zoned:
        item = item.astimezone(dt.timezone.utc).replace(tzinfo=None)
    if isinstance(item, dt.date):
        return np.datetime64(item), is_zoned
    return (np.timedelta64(item) if isinstance(item, dt.timedelta) else item), False


def _split(name: str, array: Array, *, is_zoned: bool) -> Times:
    is_duration = array.dtype.kind == "m"
    if is_duration and np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        raise Error(f"{name} holds {array.dtype}, which has no fixed length; give days or less")
    whole = array.astype(f"{array.dtype.kind}8[s]")
    nanoseconds = np.asarray((array - whole) / np.timedelta64(1, "ns"))
    seconds = np.where(np.isnat(array), 0, whole.astype(np.int64))
    dates: Kind = "dates with a zone" if is_zoned else "dates without a zone"
    return Times(seconds, nanoseconds, "durations" if is_duration else dates)
