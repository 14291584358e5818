"""Dates and durations as x and as limits. Where y is 1, an area is a length of time."""

import datetime as dt
import zoneinfo

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import nlquad

DAYS = np.array(["2024-02-28", "2024-03-01"], "M8[D]")


def test_nanoseconds():
    x = np.array(["2024-01-01", "2024-01-02"], "M8[ns]")
    assert nlquad.integrate([1e6, 1e6], x, time_unit="s") == 8.64e10
    assert nlquad.integrate([1, 1], x[0] + np.array([0, 3], "m8[ns]"), time_unit="ns") == 3
    assert nlquad.integrate([1, 1], np.array(["1700", "2200"], "M8[ns]"), time_unit="d") == 182621


@pytest.mark.parametrize(
    "x",
    [
        DAYS,
        list(DAYS),
        DAYS.tolist(),
        DAYS.astype("M8[s]").tolist(),
        pd.DatetimeIndex(DAYS),
        pd.Series(DAYS),
        list(pd.DatetimeIndex(DAYS)),
        xr.DataArray(DAYS.astype("M8[ns]")),
    ],
)
def test_each_kind_of_date(x):
    assert nlquad.integrate([1, 1], x, time_unit="h") == 48
    for limit in (np.datetime64("2024-02-29"), dt.date(2024, 2, 29), "2024-02-29", 24):
        assert nlquad.integrate([1, 1], x, time_unit="h", from_=limit, to=dt.timedelta(1.5)) == 12
    with pytest.raises(nlquad.Error, match="time_unit"):
        nlquad.integrate([1, 1], x)


def test_a_change_of_clock():
    x = pd.DatetimeIndex(["2025-03-30 01:30", "2025-03-30 03:30"], tz="Europe/Berlin")
    berlin = zoneinfo.ZoneInfo("Europe/Berlin")
    plain = [dt.datetime(2025, 3, 30, hour, 30, tzinfo=berlin) for hour in (1, 3)]
    for own in (x, pd.Series(x), list(x), plain, xr.DataArray(x)):
        assert nlquad.integrate([1, 1], own, time_unit="h") == 1
        for limit in (pd.Timestamp("2025-03-30 01:00", tz="UTC"), "2025-03-30T03:00+02:00"):
            assert nlquad.integrate([1, 1], own, time_unit="h", to=limit) == 0.5
    with pytest.raises(nlquad.Error, match="to holds dates without a zone, and x dates with"):
        nlquad.integrate([1, 1], x, time_unit="h", to=pd.Timestamp("2025-03-30 01:45"))


def test_durations_are_x_itself():
    for x in (np.array([1, 3], "m8[h]"), pd.to_timedelta([1, 3], unit="h")):
        assert nlquad.integrate([1, 1], x, time_unit="min", from_=90) == 90
    assert nlquad.integrate([1, 1], dx=dt.timedelta(hours=2), time_unit="min") == 120
    assert nlquad.integrate([1, 1], [0, 120], time_unit="min", to=np.timedelta64(1, "h")) == 60


def test_each_curve_starts_at_its_earliest_date():
    x = np.array([["2024-01-01", "2024-01-05"], ["2024-01-02", "2024-01-05"]], "M8[D]")
    y, limit = np.ones((2, 2)), np.datetime64("2024-01-04")
    assert nlquad.integrate(y, x, time_unit="d", to=1).tolist() == [1, 1]
    assert nlquad.integrate(y, x, time_unit="d", to=limit).tolist() == [3, 2]
    assert nlquad.integrate(y, x.T, axis=0, time_unit="d", to=limit).tolist() == [3, 2]


def test_missing_times():
    x = np.array(["NaT", "2024-01-01", "2024-01-03"], "M8[D]")
    with pytest.raises(nlquad.Error, match="index 0: x is missing"):
        nlquad.integrate([1, 1, 1], x, time_unit="d")
    for own in (x, x.tolist()):
        assert nlquad.integrate([1, 1, 1], own, time_unit="d", missing="skip") == 2
    assert nlquad.integrate([1, 1, 1], np.ma.array(x, mask=[1, 0, 0]), time_unit="d") == 2


def test_a_weight_over_dates():
    window = nlquad.fit(
        [1, 1], np.array(["2024-02-29T00", "2024-02-29T06"], "M8[h]"), time_unit="s"
    )
    area = nlquad.integrate([1, 1], DAYS, time_unit="h", weight=window, moment=1)
    assert area == pytest.approx((30**2 - 24**2) / 2, rel=1e-15)


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        ([0, 1], {"to": np.datetime64("2024")}, "x no dates"),
        ([0, 1], {"to": dt.timedelta(1)}, "time_unit"),
        (DAYS, {"time_unit": "m"}, "none of"),
        (DAYS, {"time_unit": "s", "to": "2024-02-30"}, "no date"),
        (np.array([1, 2], "m8[M]"), {"time_unit": "d"}, "no fixed length"),
        ([dt.date(2024, 1, 1), 5], {"time_unit": "d"}, "mixes"),
    ],
)
def test_refusals(x, options, words):
    with pytest.raises(nlquad.Error, match=words):
        nlquad.integrate([1, 1], x, **options)
