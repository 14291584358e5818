"""Arrays of any shape as the library's batch of curves, and results in the user's shape."""

from __future__ import annotations

import math
import operator
from typing import Any

import numpy as np

from ._arrays import FLOAT64, Array, as_real, common_type, flat, narrowed
from ._errors import Error, located, warn
from ._native import Fault


class Curves:
    """The curves of y along an axis.

    The library reads a row-major array of the shape [outer, samples, inner]. With its axes in the
    order of their strides, any transposition of a contiguous array is one already. Curves that
    are masked throughout are left out, and come back masked.
    """

    def __init__(self, y: Any, x: Any, dx: Any, axis: int, *, widen: bool = False) -> None:
        y, y_mask = as_real("y", y)
        x, x_mask = (None, None) if x is None else as_real("x", x, exact=True)
        if y.ndim == 0:
            raise Error("y is a single number; give an array of samples")
        if not -y.ndim <= operator.index(axis) < y.ndim:
            raise Error(f"axis: y has the shape {y.shape}; give {-y.ndim} to {y.ndim - 1}")
        self.shape: tuple[int, ...] = y.shape
        self.axis = int(axis) % y.ndim
        self.dtype = FLOAT64 if widen else common_type(y, x)
        self.is_masked = y_mask is not None or x_mask is not None
        self._order = list(range(y.ndim))
        self._live: Array | None = None
        self._masks = {"y": (y, y_mask), "x": (x, x_mask)}

        if self.is_masked and y.ndim > 1:
            masks = {"y": y_mask, "x": x_mask}
            hidden = [self._spread(name, own) for name, own in masks.items() if own is not None]
            live = ~(hidden[0] | hidden[-1]).all(self.axis)
            self._live = None if live.all() else live
        samples = self.shape[self.axis]
        self._is_row_major = y.flags.c_contiguous and not self.is_masked
        if self._is_row_major:
            batch = [math.prod(y.shape[: self.axis]), samples, math.prod(y.shape[self.axis + 1 :])]
        elif self._live is not None:
            batch = [int(self._live.sum()), samples, 1]
        else:
            if not y.flags.c_contiguous:
                self._order.sort(key=lambda k: -abs(y.strides[k]))
            lengths = [self.shape[k] for k in self._order]
            place = self._order.index(self.axis)
            batch = [math.prod(lengths[:place]), samples, math.prod(lengths[place + 1 :])]
        self._count = batch[0] * batch[2]
        self.data: Any = (self._lay_out(y), None if x is None else self.beside("x", x), dx, batch)

    def beside(self, name: str, array: Array) -> Array:
        """An array with a value for each sample: one row for all curves, or laid out like y."""
        samples = self.shape[self.axis]
        if array.shape != (samples,):
            spread = array if array.shape == self.shape else self._spread(name, array)
            if array.size != samples:
                return self._lay_out(spread)
        return flat(array, self.dtype)

    def sigma(self, sigma: Any) -> Array | None:
        """Error bars, of which one number may stand for all."""
        if sigma is None:
            return None
        bars = narrowed("sigma", as_real("sigma", sigma)[0], self.dtype)
        return self.beside("sigma", bars if bars.ndim else np.full(self.shape[self.axis], bars))

    def covariance(self, covariance: Any) -> Array | None:
        if covariance is None:
            return None
        matrix, _ = as_real("covariance", covariance)
        square = (self.shape[self.axis],) * 2
        if matrix.shape != square:
            raise Error(f"covariance: it has the shape {matrix.shape}; give {square}")
        return flat(narrowed("covariance", matrix, self.dtype), self.dtype)

    def split_options(
        self, options: dict[str, Any]
    ) -> tuple[dict[str, Any], tuple[Any, Any, bool]]:
        """The options of all curves; then the limits of each, and whether one may fail."""
        if not options:
            return self.with_mask(options), (None, None, False)
        options, limits = dict(options), dict[str, Array]()
        on_error = options.pop("on_error", "raise")
        if on_error not in ("raise", "nan"):
            raise Error(f"on_error: {on_error!r} is none of raise and nan")
        for name in ("from_", "to"):
            if not isinstance(options.get(name), (float, int, str, type(None))):
                values, _ = as_real(name, options.pop(name))
                if values.ndim:
                    limits[name] = self._beside_curves(name, values)
                else:
                    options[name] = float(values)
        if on_error == "nan" and self.is_masked and "missing" not in options:
            self._spoil_unmasked()
        return self.with_mask(options), (limits.get("from_"), limits.get("to"), on_error == "nan")

    def _beside_curves(self, name: str, values: Array) -> Array:
        shape = self.shape[: self.axis] + self.shape[self.axis + 1 :]
        try:
            spread = np.broadcast_to(narrowed(name, values, self.dtype), shape)
        except ValueError as error:
            if isinstance(error, Error):
                raise
            remedy = (
                "give a limit for each curve"
                if shape
                else "give one real number, or use `bins` or `fit`"
            )
            raise Error(
                f"{name} has the shape {values.shape}, and the curves {shape}; {remedy}"
            ) from None
        if self._live is not None:
            return flat(spread[self._live], self.dtype)
        return flat(
            spread.transpose([k - (k > self.axis) for k in self._order if k != self.axis]),
            self.dtype,
        )

    def _spoil_unmasked(self) -> None:
        """A NaN that is not masked becomes infinite, so that its curve fails and is not skipped."""
        arrays = list(self.data)
        for k, (name, (array, mask)) in enumerate(self._masks.items()):
            if array is not None:
                spoilt = np.where(
                    np.isnan(array) & (True if mask is None else ~mask), np.inf, array
                )
                arrays[k], self._masks[name] = self.beside(name, spoilt), (spoilt, mask)
        self.data = tuple(arrays)

    def with_mask(self, options: Any) -> Any:
        """The options, such that masked samples are skipped unless `missing` says otherwise."""
        if not self.is_masked or "missing" in options:
            return options
        for name, (array, mask) in self._masks.items():
            if array is None:
                continue
            stray = np.isnan(array) if mask is None else np.isnan(array) & ~mask
            if stray.any():
                place = [int(k) for k in np.argwhere(self._spread(name, stray))[0]]
                index = place.pop(self.axis)
                reason = f"{name} is NaN and not masked; mask it, or set `missing`"
                raise located(reason, index, tuple(place) or None, self._title(tuple(place)))
        return {**options, "missing": "skip"}

    def per_curve(self, values: Array) -> Any:
        """A value for each curve, in the shape of y without the axis; for one curve, a scalar."""
        if len(self.shape) == 1:
            return values.item()
        if self._is_row_major:
            return values.reshape(self.shape[: self.axis] + self.shape[self.axis + 1 :])
        return self._restore(values, [k for k in self._order if k != self.axis])

    def per_sample(self, values: Array, length: int | None = None) -> Array:
        """A value for each sample, in the shape of y; or another count of them along the axis."""
        if len(self.shape) == 1:
            return values
        length = self.shape[self.axis] if length is None else length
        if self._live is None:
            return self._restore(values, self._order, length)
        others = [k for k in self._order if k != self.axis]
        return self._restore(values.reshape(-1, length), [*others, self.axis], length)

    def error(self, fault: Fault) -> Error:
        """The public form of a fault, with the index of its curve in y."""
        reason, number, index = fault.args
        curve = () if number is None else self._index(number)
        return located(reason, index, curve or None, self._title(curve))

    def warn(
        self, kinds: list[tuple[str, int, int]], failures: tuple[Fault, int] | None = None
    ) -> tuple[str, ...]:
        """Warns once for each kind, and once of the curves that failed. Returns the messages."""
        messages = []
        if failures is not None:
            first, count = failures
            curves = f"{count} of {self._count} curves failed, and gave NaN"
            messages.append(f"{curves}; the first: {self.error(first)}")
        for text, number, count in kinds:
            title = self._title(self._index(number))
            others = f" and {count - 1} more" if count > 1 else ""
            messages.append(f"{title}{others}: {text}" if title else text)
        for message in messages:
            warn(message)
        return tuple(messages)

    def _spread(self, name: str, array: Array) -> Array:
        """A view of the array in the shape of y. It is never stretched along the axis."""
        samples, ndim = self.shape[self.axis], len(self.shape)
        if array.ndim == 1:
            if len(array) != samples:
                raise Error(
                    f"{name} has {len(array)} entries and y has {samples} along axis {self.axis}; "
                    "give one for each y"
                )
            shape = tuple(samples if k == self.axis else 1 for k in range(ndim))
        else:
            shape = (1,) * (ndim - array.ndim) + array.shape
        fits = all(own in (1, length) for own, length in zip(shape, self.shape, strict=False))
        if not (fits and array.ndim and len(shape) == ndim and shape[self.axis] == samples):
            raise Error(
                f"{name} has the shape {array.shape} and y {self.shape}; "
                "give it one dimension, or the shape of y"
            )
        return np.broadcast_to(array.reshape(shape), self.shape)

    def _lay_out(self, array: Array) -> Array:
        if self._live is not None:
            return flat(np.moveaxis(array, self.axis, -1)[self._live], self.dtype)
        return flat(array if self._is_row_major else array.transpose(self._order), self.dtype)

    def _restore(self, values: Array, axes: list[int], length: int = 0) -> Array:
        """From values that are laid out along these axes of y, in this order."""
        shape = [length if k == self.axis else self.shape[k] for k in axes]
        if self._live is not None:
            blank = np.nan if values.dtype.kind == "f" else values.dtype.type()
            array = np.ma.array(np.full(shape, blank, values.dtype), mask=True)
            array[self._live] = values
            values = array
        elif self.is_masked:
            values = np.ma.array(values)
        return values.reshape(shape).transpose([axes.index(k) for k in sorted(axes)])

    def _index(self, number: int) -> tuple[int, ...]:
        """From the library's number of a curve."""
        if self._live is not None:
            return tuple(int(k) for k in np.argwhere(self._live)[number])
        index = {}
        for k in reversed(self._order):
            if k != self.axis:
                number, index[k] = divmod(number, self.shape[k])
        return tuple(index[k] for k in sorted(index))

    def _title(self, curve: tuple[int, ...]) -> str:
        subscripts = [*curve[: self.axis], ":", *curve[self.axis :]]
        return f"curve y[{', '.join(map(str, subscripts))}]" if curve else ""
