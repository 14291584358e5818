"""Work on a Dask array, a chunk of whole curves at a time."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import library_of
from ._errors import Error


def is_lazy(values: Any) -> bool:
    return library_of(values, "dask") is not None


def map_curves(
    work: Callable[..., Any],
    y: Any,
    axis: int,
    arguments: dict[str, Any],
    result: tuple[int | None, np.dtype[Any]],
) -> Any:
    """`work(y, **arguments)`, where x has a value for each sample and a limit one for each curve.

    `result` is the length that the axis has afterwards, if it stays, and the type.
    """
    dask, y, (length, dtype) = sys.modules["dask.array"], y.rechunk({axis: -1}), result

    def with_length(length: int) -> tuple[Any, ...]:
        return (*y.chunks[:axis], (length,), *y.chunks[axis + 1 :])

    spread = {}
    for name, least in [("x", 2), ("from_", 1), ("to", 1)]:
        if np.ndim(arguments.get(name, 0)) >= least or is_lazy(arguments.get(name)):
            values = dask.asarray(arguments.pop(name))
            chunks = with_length(y.shape[axis] if name == "x" else 1)
            try:
                if name != "x":
                    values = dask.broadcast_to(values, y.shape[:axis] + y.shape[axis + 1 :])
                if values.ndim < y.ndim:
                    others = [k for k in range(y.ndim) if k != axis]
                    values = dask.expand_dims(values, others if name == "x" else axis)
                spread[name] = dask.broadcast_to(values, tuple(map(sum, chunks))).rechunk(chunks)
            except ValueError as error:
                raise Error(f"{name} does not broadcast to y; give it fitting axes") from error
    task = functools.partial(_on_chunk, work, arguments, list(spread), axis, length is None)
    meta = np.empty((0,) * y.ndim, dtype)
    values = dask.map_blocks(task, y, *spread.values(), chunks=with_length(length or 1), meta=meta)
    return values.squeeze(axis) if length is None else values


def _on_chunk(
    work: Callable[..., Any],
    arguments: dict[str, Any],
    names: list[str],
    axis: int,
    loses_axis: bool,
    y: Any,
    *spread: Any,
) -> Any:
    own = {n: a if n == "x" else a.squeeze(axis) for n, a in zip(names, spread, strict=True)}
    values = work(y, **arguments, **own)
    return np.expand_dims(values, axis) if loses_axis else values
