"""The units of astropy, pint and unyt. Whoever holds one has imported its library."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ._arrays import PLAIN, as_real, library_of
from ._errors import Error

# So far from 0 that the offset between two scales of temperature is below rounding.
_FAR = 2.0**80


def split_unit(name: str, values: Any) -> tuple[Any, Any]:
    """The bare numbers, with any mask, and their unit or None. xarray may give it as text."""
    if type(values) in PLAIN:
        return values, None
    if isinstance(values, (list, tuple)):
        return _split_items(name, values)
    library = library_of(values, "astropy", "pint", "unyt", "xarray")
    if library == "xarray":
        bare, unit = split_unit(name, getattr(values, "data", values))
        text = values.attrs.get("units")
        return bare, text if unit is None and isinstance(text, str) else unit
    if library == "pint" and hasattr(values, "magnitude"):
        return values.magnitude, values.units
    if library == "unyt" and isinstance(values, np.ndarray):
        return values.view(np.ndarray), values.units  # type: ignore[attr-defined]
    if library == "astropy" and getattr(values, "unit", None) is not None:
        return values.value, values.unit
    return values, None


def converted(name: str, values: Any, unit: Any, target: Any, *, power: int | None = None) -> Any:
    """Values of one unit in another, where None is that of pure numbers.

    With a `power`, they are that power of differences, on which an offset has no bearing.
    """
    if unit is None or (isinstance(unit, str) and (target is None or unit == target)):
        return values
    numbers = as_real(name, values)[0].astype(float)
    try:
        model = target if isinstance(unit, str) else unit
        source, goal = _unit_like(model, unit), _unit_like(model, target)
        if power is None:
            return _convert(numbers, source, goal)
        return numbers * _factor(source ** (1 / power) if power > 1 else source, goal) ** power
    # Each library has exceptions of its own.
    except Exception as error:
        wanted = "a pure number" if target is None else f"'{target}'" + "²" * (power == 2)
        remedy = (
            "give the samples their units too" if target is None else "give a unit of that kind"
        )
        raise Error(f"{name}: '{unit}' cannot be converted to {wanted}; {remedy}") from error


def product(factors: list[tuple[Any, int]], width: Any) -> Any:
    """Of powers of units, and the unit of a difference in `width`. None if it has no meaning."""
    model = next((u for u, _ in factors if not (u is None or isinstance(u, str))), None)
    if model is None:
        return None
    try:
        unit = _unit_like(model, None) if width is None else _difference(_unit_like(model, width))
        for factor, power in factors:
            if factor is not None and power:
                unit = _unit_like(model, factor) ** power * unit
    # As that of magnitudes and seconds.
    except Exception:
        return None
    return unit


def _split_items(name: str, items: list[Any] | tuple[Any, ...]) -> tuple[Any, Any]:
    if PLAIN.issuperset(map(type, items)):
        return items, None
    parts = [split_unit(name, item) for item in items]
    first = next((unit for _, unit in parts if unit is not None), None)
    if first is None:
        return items, None
    return [bare if u == first else converted(name, bare, u, first) for bare, u in parts], first


def _library(unit: Any) -> str | None:
    return library_of(unit, "astropy", "pint", "unyt")


def _unit_like(model: Any, unit: Any) -> Any:
    """A unit, its name or None, in the library of `model`."""
    library = _library(model)
    if _library(unit) == library:
        return unit
    text = "" if unit is None else str(unit)
    if library == "astropy":
        return sys.modules["astropy.units"].Unit(text)
    return type(model)(text or "dimensionless")


def _quantity(numbers: Any, unit: Any) -> Any:
    # pint and unyt multiply no number by a unit that has an offset.
    if _library(unit) == "pint":
        return type(1 * (unit / unit))(numbers, unit)
    return sys.modules["unyt"].unyt_array(numbers, unit)


def _convert(numbers: Any, unit: Any, target: Any) -> Any:
    if _library(unit) == "astropy":
        return unit.to(target, numbers, sys.modules["astropy.units"].temperature())
    return split_unit("", _quantity(numbers, unit).to(target))[0]


def _difference(unit: Any) -> Any:
    """Kelvin, or its like, for degrees Celsius; mag for AB magnitudes."""
    if _library(unit) == "astropy":
        return getattr(unit, "function_unit", unit)
    return (_quantity(0.0, unit) - _quantity(0.0, unit)).units


def _factor(unit: Any, target: Any) -> float:
    return float(_convert(_FAR, _difference(unit), _difference(target))) / _FAR
