"""`dim` on two worker processes."""

import os

import dask.array
import numpy as np
import pytest
import xarray as xr
from dask.distributed import Client

import nlquad

TIME = np.array([0, 0.5, 1, 2, 4, 8])
RATES = np.linspace(0.5, 2, 120).reshape(10, 12)


@pytest.fixture(scope="module")
def client():
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        yield client


def signal(values, chunks=None):
    data = values if chunks is None else dask.array.from_array(values, chunks=chunks)
    return xr.DataArray(data, dims=["time", "row", "column"], coords={"time": TIME}, name="signal")


def test_closed_forms_on_two_processes(client):
    assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
    decays = np.exp(-TIME[:, None, None] * RATES)
    areas = nlquad.integrate(signal(decays, (2, 5, 4)), dim="time", to=np.inf)
    assert areas.chunks == ((5, 5), (4, 4, 4))
    np.testing.assert_allclose(areas, 1 / RATES, rtol=1e-14)
    running = nlquad.cumulative(signal(decays, (-1, 5, 4)), dim="time")
    np.testing.assert_allclose(running, (1 - decays) / RATES, rtol=1e-14)


@pytest.mark.filterwarnings("ignore::nlquad.AccuracyWarning")
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("rule", ["auto", "two-point", "three-point", "spline"])
def test_the_same_bits_as_on_one_array(client, rule, dtype, rng):
    values = np.exp(-TIME[:, None, None] * RATES) + 0.3 * np.exp(-TIME / 5)[:, None, None]
    values = (values * (1 + 0.01 * rng.random(values.shape))).astype(dtype)
    whole, x = signal(values), xr.DataArray(TIME.astype(dtype), dims="time")
    ends = xr.DataArray(np.linspace(1, 7, 12), dims="column")
    for call, options in [
        (nlquad.integrate, {}),
        (nlquad.integrate, {"x": x}),
        (nlquad.integrate, {"x": x * ends}),
        (nlquad.integrate, {"to": np.inf}),
        (nlquad.integrate, {"moment": 1}),
        (nlquad.integrate, {"from_": 0.3, "to": 5}),
        (nlquad.integrate, {"to": ends}),
        (nlquad.integrate, {"bins": [0, 3, 8]}),
        (nlquad.integrate, {"weight": nlquad.fit([1, 2], [1.5, 3])}),
        (nlquad.cumulative, {}),
        (nlquad.log_integrate, {}),
    ]:
        expected = call(whole, dim="time", rule=rule, **options)
        # The last chunk holds one curve.
        found = call(signal(values, (4, 9, 11)), dim="time", rule=rule, **options)
        assert isinstance(found.data, dask.array.Array)
        assert found.dtype == expected.dtype
        xr.testing.assert_identical(found.compute(), expected)


def test_an_error_comes_back_from_a_worker(client):
    values = np.ones((len(TIME), *RATES.shape))
    values[3, 6, 10] = np.nan
    areas = nlquad.integrate(signal(values, (-1, 5, 4)), dim="time")
    with pytest.raises(nlquad.Error, match="y is missing") as caught:
        areas.compute()
    assert (caught.value.curve, caught.value.index) == ((6 % 5, 10 % 4), 3)
