"""From whatever the user has to arrays of floats, with nothing lost on the way."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._errors import Error

Array = np.ndarray[Any, np.dtype[Any]]

FLOAT32 = np.dtype(np.float32)
FLOAT64 = np.dtype(np.float64)
# The types that carry no unit and no label.
PLAIN = frozenset({np.ndarray, np.float64, float, int, str, type(None)})

_COMPLEX = "is complex; take its real and imaginary parts one at a time"
_TIME = "holds dates or times; choose a unit, as in (t - t[0]) / np.timedelta64(1, 's')"
_REFUSALS = {"c": _COMPLEX, "M": _TIME, "m": _TIME}
# Every integer up to this is a float64.
_LARGEST_EXACT = 2**53


def library_of(value: Any, *libraries: str) -> str | None:
    """Which of these packages the type of a value, or one of its bases, comes from."""
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((package for package in packages if package in libraries), None)


def as_real(name: str, values: Any, *, exact: bool = False) -> tuple[Array, Array | None]:
    """`values` in float32 or float64, and their mask if they have one. Masked values are NaN.

    Floats are not copied. With `exact`, an integer that would be rounded is refused.
    """
    if type(values) is np.ndarray and (values.dtype is FLOAT64 or values.dtype is FLOAT32):
        return values, None
    if not _holds_mask(values):
        return _to_float(name, _as_array(name, values), exact), None
    if hasattr(type(values), "unmasked"):
        values = np.ma.array(np.asarray(values.unmasked), mask=values.mask)
    if isinstance(values, np.ma.MaskedArray):
        mask = np.ma.getmaskarray(values)
        array = _to_float(name, np.asarray(values.filled(0)), exact)
        return (np.where(mask, array.dtype.type(np.nan), array) if mask.any() else array), mask
    parts = [as_real(name, part, exact=exact) for part in values]
    masks = [np.zeros(part.shape, bool) if own is None else own for part, own in parts]
    return _as_array(name, [part for part, _ in parts]), np.array(masks)


def as_number(name: str, value: Any) -> float:
    """One real number. The extension module calls this for all but floats and ints."""
    array, _ = as_real(name, value)
    if array.ndim or value is None:
        raise Error(f"{name} must be one real number, not {type(value).__name__}")
    return float(array)


def common_type(first: Array, second: Array | None) -> np.dtype[Any]:
    """float32 if both are, and otherwise float64, as NumPy promotes them."""
    return first.dtype if second is None or second.dtype == first.dtype else FLOAT64


def flat(array: Array, dtype: np.dtype[Any]) -> Array:
    """The values in row-major order, as Rust can borrow them; a view where possible."""
    array = (array if array.dtype is dtype else np.ascontiguousarray(array, dtype)).ravel()
    return array if array.flags.aligned else array.copy()


def narrowed(name: str, array: Array, dtype: np.dtype[Any]) -> Array:
    """The array in `dtype`, unless that would turn a value into 0 or infinity."""
    try:
        with np.errstate(over="raise", under="ignore"):
            narrow = array.astype(dtype, copy=False)
        if narrow is array or np.count_nonzero(narrow) == np.count_nonzero(array):
            return narrow
    except FloatingPointError:
        pass
    raise Error(f"{name} is beyond the range of float32; convert the other arrays to float64")


def _holds_mask(values: Any) -> bool:
    # np.asarray drops masks, even from the rows of a list.
    if not isinstance(values, (list, tuple)):
        # astropy has masks of its own.
        return isinstance(values, np.ma.MaskedArray) or hasattr(type(values), "unmasked")
    return not {float, int}.issuperset(map(type, values)) and any(map(_holds_mask, values))


def _as_array(name: str, values: Any) -> Array:
    try:
        return np.asarray(values)
    except ValueError as error:
        raise Error(f"{name} is no rectangular array; give rows of one length") from error


def _to_float(name: str, array: Array, exact: bool) -> Array:
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "f" and size <= FLOAT64.itemsize:
        return array.astype(FLOAT32 if size == FLOAT32.itemsize else FLOAT64, copy=False)
    if kind == "f":
        raise Error(f"{name} has more digits than float64; round it with astype(float)")
    if kind == "O":
        items = [_from_object(name, item) for item in array.flat]
        floats = np.array(items, FLOAT64).reshape(array.shape)
    elif kind in "biu":
        floats = array.astype(FLOAT64)
    else:
        raise Error(f"{name} {_REFUSALS.get(kind, f'holds {array.dtype}; give real numbers')}")
    if exact and size >= FLOAT64.itemsize:
        large = np.abs(floats) >= _LARGEST_EXACT
        # Python compares an int with a float exactly, and NumPy does not.
        if array[large].tolist() != floats[large].tolist():
            raise Error(
                f"{name} holds integers that float64 would round; subtract the first of them, "
                "or round them with astype(float)"
            )
    return floats


def _from_object(name: str, item: Any) -> float:
    if item is None or type(item).__name__ == "NAType":
        return math.nan
    if isinstance(item, (complex, np.complexfloating)):
        raise Error(f"{name} {_COMPLEX}")
    if isinstance(item, (np.datetime64, np.timedelta64)) or any(
        hasattr(item, method) for method in ("isoformat", "total_seconds")
    ):
        raise Error(f"{name} {_TIME}")
    if isinstance(item, (str, bytes, np.ndarray)) or not hasattr(item, "__float__"):
        raise Error(f"{name} holds {type(item).__name__}; give real numbers")
    try:
        return float(item)
    except OverflowError:
        raise Error(f"{name} holds a number beyond the range of float64; rescale it") from None
