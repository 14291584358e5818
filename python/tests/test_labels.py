"""`dim`, for xarray and pandas."""

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import nlquad

TIME = [0, 15, 30]
LEVELS = xr.DataArray(
    [[2.0, 1], [2, 1], [2, 1]],
    coords={
        "time": TIME,
        "site": ["a", "b"],
        "height": ("site", [5, 7]),
        "hours": ("time", [0, 1, 2]),
    },
    dims=["time", "site"],
    name="level",
    attrs={"units": "m"},
)
FRAME = LEVELS.to_pandas()


def test_an_index_that_is_ignored_gets_a_warning():
    dated = pd.Series([2, 2, 2], pd.date_range("2024", periods=3))
    for y, dim in [(FRAME.a, "index"), (LEVELS[:, 0], "time"), (dated, "index' and time_unit")]:
        with pytest.warns(nlquad.AccuracyWarning, match=f"pass dim='{dim}") as caught:
            assert nlquad.integrate(y) == 4
        assert caught[0].filename == __file__
        assert nlquad.integrate(y, dx=1.0) == nlquad.integrate(y, [0, 1, 2]) == 4
    for axis in (0, -1):
        with pytest.warns(nlquad.AccuracyWarning, match="dim='index'"):
            nlquad.cumulative(FRAME, axis=axis)
    for y in (pd.Series([2, 2, 2]), pd.Series([2, 2, 2], list("abc")), xr.DataArray([2, 2, 2])):
        assert nlquad.integrate(y) == 4


def test_a_data_array_keeps_its_other_coordinates():
    area = nlquad.integrate(LEVELS, dim="time")
    expected = LEVELS.integrate("time").drop_attrs()
    xr.testing.assert_identical(area, expected)
    assert area.values.tolist() == [60, 30]
    assert nlquad.integrate(LEVELS[:, 0], dim="time").item() == 60
    assert nlquad.integrate(LEVELS.T, dim="hours").values.tolist() == [4, 2]
    assert nlquad.integrate(LEVELS, dim="time", dx=2).values.tolist() == [8, 4]
    running = nlquad.cumulative(LEVELS, dim="time")
    xr.testing.assert_equal(running, LEVELS.cumulative_integrate("time"))
    bins = nlquad.integrate(LEVELS, dim="time", bins=[0, 10, 30])
    assert (bins.dims, bins.values.tolist()) == (("time_bins", "site"), [[20, 10], [40, 20]])
    logarithm = nlquad.log_integrate(np.log(LEVELS), dim="time")
    xr.testing.assert_allclose(logarithm, np.log(expected), rtol=1e-15)


def test_companions_are_matched_by_name():
    cube = LEVELS.expand_dims(run=3, axis=2)
    assert (nlquad.integrate(cube, dim="time", to=LEVELS.height).T == [10, 7]).all()
    x = (LEVELS.time * LEVELS.height).T
    assert (nlquad.integrate(cube, x, dim="time").T == [300, 210]).all()
    trapezoid = {"rule": "two-point", "family": "linear", "cumulative": True}
    found = nlquad.integrate_full(LEVELS[:2], dim="time", sigma=LEVELS[:2].T, **trapezoid)
    assert found.sigma.sel(site="b").item() == pytest.approx(7.5 * np.sqrt(2), rel=1e-15)
    assert found.cumulative.sel(site="a", time=15) == 30
    for limit in (LEVELS.height[::-1], LEVELS.hours):
        with pytest.raises(nlquad.Error, match="to: it does not align"):
            nlquad.integrate(LEVELS, dim="time", to=limit)


def test_units_in_a_data_array():
    registry = pint.get_application_registry()
    y = LEVELS.copy(data=registry.Quantity(LEVELS.values, "kW"))
    y = y.assign_coords(time=("time", TIME, {"units": "min"}))
    found = nlquad.integrate_full(y, dim="time", to=0.25 * u.hour)
    assert (found.value.values.tolist(), found.unit) == ([30, 15], registry.kW * registry.min)


def test_pandas():
    assert nlquad.integrate(FRAME.a, dim="index") == 60
    assert nlquad.fit(FRAME.a, dim="index").range == (0, 30)
    for frame, dim in [(FRAME, "index"), (FRAME, "time"), (FRAME.T, "columns")]:
        assert nlquad.integrate(frame, dim=dim).to_dict() == {"a": 60, "b": 30}
    limits = pd.Series({"b": 10, "a": 20})
    assert nlquad.integrate(FRAME, dim="index", to=limits).to_dict() == {"a": 40, "b": 10}
    pd.testing.assert_frame_equal(nlquad.cumulative(FRAME, dim="index"), FRAME.mul(TIME, axis=0))
    assert nlquad.integrate(FRAME.b, dim="index", bins=[0, 10, 30]).loc[15] == 20
    zoned = pd.Series([1, 1], pd.date_range("2025-03-30", periods=2, tz="Europe/Berlin"))
    assert nlquad.integrate(zoned, dim="index", time_unit="h") == 23
    assert nlquad.integrate(zoned.to_xarray(), dim="index", time_unit="h") == 23


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        ([1, 2], {"dim": "time"}, "y is a list"),
        (LEVELS, {"dim": "depth"}, "one of 'time', 'site'"),
        (LEVELS, {"dim": "time", "axis": 0}, "one or the other"),
        (LEVELS.to_dataset(), {"dim": "time"}, "give a DataArray"),
        (FRAME, {"dim": "depth"}, "give 'index'"),
        (FRAME, {"dim": "index", "to": pd.Series({"a": 1})}, "its index"),
    ],
)
def test_refusals(y, options, words):
    with pytest.raises(nlquad.Error, match=words):
        nlquad.integrate(y, **options)
