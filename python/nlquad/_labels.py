"""The labels of pandas and xarray: taken off the input, and put back on the result."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from typing import Any

import numpy as np

from ._arrays import PLAIN, library_of
from ._errors import Error, warn

# The default of dx, which is told from a 1.0 of the caller's by its identity.
UNIT_STEP = float("1")


class Labels:
    """None at all."""

    is_named = False

    def __init__(self, y: Any, x: Any, axis: int) -> None:
        self.y, self.x, self.axis = y, x, axis

    def beside_curves(self, name: str, value: Any) -> Any:
        """Something for each curve, with its axes in the order of y's."""
        return value

    def beside_samples(self, name: str, value: Any) -> Any:
        return value

    def on_curves(self, values: Any) -> Any:
        return values

    def on_samples(self, values: Any) -> Any:
        return values

    def on_bins(self, values: Any, edges: Any) -> Any:
        return values


def labels_of(y: Any, x: Any, dx: Any, axis: int, dim: Hashable | None) -> Labels:
    library = None if type(y) in PLAIN else library_of(y, "pandas", "xarray")
    kind = _Pandas if library == "pandas" else _Xarray
    has_labels = library is not None and hasattr(
        type(y), "axes" if kind is _Pandas else "get_axis_num"
    )
    if dim is None:
        if has_labels and x is None and dx is UNIT_STEP:
            kind.warn_if_ignored(y, axis)
        return Labels(y, x, axis)
    if not has_labels:
        raise Error(f"dim: y is a {type(y).__name__}; give a DataArray, a Series or a DataFrame")
    if axis != -1:
        raise Error("dim: it takes the place of axis; give one or the other")
    return kind(y, x, dim, takes_x=x is None and dx is UNIT_STEP)


def _warn_of(index: Any, dim: Hashable) -> bool:
    kind = index.dtype.kind
    is_count = kind in "iuf" and np.array_equal(index, np.arange(len(index)))
    is_ignored = kind in "iufMm" and not is_count
    if is_ignored:
        unit = " and time_unit" if kind in "Mm" else ""
        warn(
            f"the labels along {dim!r} are ignored, and x is 0, 1, 2, ...; pass dim={dim!r}{unit} "
            "to integrate over them, or dx=1 to confirm the step"
        )
    return is_ignored


class _Pandas(Labels):
    def __init__(self, y: Any, x: Any, dim: Hashable, *, takes_x: bool) -> None:
        names = [*["index", "columns"][: y.ndim], *(index.name for index in y.axes)]
        if dim not in names:
            raise Error(f"dim: y has no {dim!r}; give 'index'{' or columns' * (y.ndim - 1)}")
        axis = names.index(dim) % y.ndim
        super().__init__(y, y.axes[axis] if takes_x else x, axis)
        self._pandas = sys.modules["pandas"]
        self._others = y.axes[1 - axis] if y.ndim > 1 else None

    @staticmethod
    def warn_if_ignored(y: Any, axis: int) -> None:
        if axis not in range(-y.ndim, y.ndim):
            return
        has_warned = _warn_of(y.axes[axis], ["index", "columns"][axis % y.ndim])
        # By default a frame is summed across its columns, which is seldom meant if those are names.
        if not has_warned and axis == -1 and y.ndim > 1 and y.columns.dtype.kind not in "iufMm":
            _warn_of(y.index, "index")

    def beside_curves(self, name: str, value: Any) -> Any:
        if self._others is None or not isinstance(value, self._pandas.Series):
            return value
        if value.index.equals(self._others):
            return value
        if not (value.index.is_unique and self._others.isin(value.index).all()):
            raise Error(f"{name}: its index is not that of the curves; give one value for each")
        return value.loc[self._others]

    def beside_samples(self, name: str, value: Any) -> Any:
        if isinstance(value, (self._pandas.Series, self._pandas.DataFrame)):
            wanted = self.y.axes if value.ndim > 1 else [self.y.axes[self.axis]]
            if not all(a.equals(b) for a, b in zip(value.axes, wanted, strict=False)):
                raise Error(f"{name}: its labels are not those of y; align them, or give an array")
        return value

    def on_curves(self, values: Any) -> Any:
        return values if self._others is None else self._pandas.Series(values, self._others)

    def on_samples(self, values: Any) -> Any:
        return self._along(values, self.y.axes[self.axis])

    def on_bins(self, values: Any, edges: Any) -> Any:
        name = self.y.axes[self.axis].name
        return self._along(values, self._pandas.IntervalIndex.from_breaks(edges, name=name))

    def _along(self, values: Any, index: Any) -> Any:
        if self._others is None:
            return self._pandas.Series(values, index, name=self.y.name)
        return self._pandas.DataFrame(values, *[index, self._others][:: 1 - 2 * self.axis])


class _Xarray(Labels):
    is_named = True

    def __init__(self, y: Any, x: Any, dim: Hashable, *, takes_x: bool) -> None:
        # Asked by name, xarray makes up a coordinate for a dimension that has none.
        coordinate = dict(y.coords).get(dim)
        if dim not in y.dims and (coordinate is None or coordinate.ndim != 1):
            raise Error(f"dim: y has no {dim!r}; give one of {', '.join(map(repr, y.dims))}")
        self._dim = dim if coordinate is None or dim in y.dims else coordinate.dims[0]
        self._others = [own for own in y.dims if own != self._dim]
        self._coords = {key: own for key, own in y.coords.items() if self._dim not in own.dims}
        super().__init__(y, None, y.get_axis_num(self._dim))
        self.x = coordinate if takes_x else self.beside_samples("x", x)

    @staticmethod
    def warn_if_ignored(y: Any, axis: int) -> None:
        if axis in range(-y.ndim, y.ndim) and y.dims[axis] in getattr(y, "coords", ()):
            _warn_of(y[y.dims[axis]].variable, y.dims[axis])

    def beside_curves(self, name: str, value: Any) -> Any:
        return self._ordered(name, value, self._others)

    def beside_samples(self, name: str, value: Any) -> Any:
        is_shared = getattr(value, "dims", None) == (self._dim,)
        return self._ordered(name, value, [self._dim] if is_shared else self.y.dims)

    def _ordered(self, name: str, value: Any, dims: Any) -> Any:
        if not isinstance(value, type(self.y)):
            return value
        try:
            sys.modules["xarray"].align(self.y, value, join="exact", copy=False)
            missing = [own for own in dims if own not in value.dims]
            return value.expand_dims(missing).transpose(*dims) if value.ndim else value
        except ValueError as error:
            remedy = (
                f"give it the coordinates of y, and no dimension but {', '.join(map(repr, dims))}"
            )
            raise Error(f"{name}: it does not align with y; {remedy}") from error

    def on_curves(self, values: Any) -> Any:
        return self._array(values, self._coords, self._others)

    def on_samples(self, values: Any) -> Any:
        return self._array(values, self.y.coords, self.y.dims)

    def on_bins(self, values: Any, edges: Any) -> Any:
        name = f"{self._dim}_bins"
        dims = [name if own == self._dim else own for own in self.y.dims]
        bins = sys.modules["pandas"].IntervalIndex.from_breaks(edges)
        return self._array(values, {**self._coords, name: np.asarray(bins)}, dims)

    def _array(self, values: Any, coords: Any, dims: Any) -> Any:
        """It has none of y's attributes, which may give a unit."""
        array = type(self.y)(values, coords, dims)
        array.name = self.y.name
        return array
