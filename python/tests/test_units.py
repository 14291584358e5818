"""Units and masks, from the libraries themselves."""

import pickle

import astropy.units as u
import numpy as np
import pint
import pytest
import unyt
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked

import nlquad

PINT = pint.get_application_registry()
QUANTITIES = {"astropy": u.Quantity, "pint": PINT.Quantity, "unyt": unyt.unyt_array}
TRAPEZOID = {"rule": "two-point", "family": "linear"}


@pytest.fixture(params=QUANTITIES)
def q(request):
    return lambda values, unit: QUANTITIES[request.param](np.array(values, float), unit)


def near(expected):
    return pytest.approx(expected, rel=1e-15)


def test_a_limit_in_another_unit(q):
    x, y = q([0, 60, 120], "min"), [2.0, 2.0, 2.0]
    area = nlquad.integrate(y, x, to=q(0.5, "hour"))
    assert type(area) is float
    assert area == near(60)
    assert nlquad.integrate(y, x, from_=q(60, "s"), to=30) == near(58)
    assert nlquad.integrate(y, dx=q(60, "min"), to=q(0.5, "hour")) == near(60)
    assert nlquad.integrate(y, x, to=np.timedelta64(1, "h")) == near(120)
    assert nlquad.integrate(y, x, time_unit="h") == near(4)
    assert nlquad.integrate([y, y], x, to=q([1, 2], "hour")) == near([120, 240])
    assert nlquad.integrate([y, y], x, to=[q(1, "hour"), q(30, "min")]) == near([120, 60])
    assert nlquad.integrate(y, x, bins=q([0, 0.5, 2], "hour")) == near([60, 180])
    with pytest.raises(nlquad.Error, match=r"to: 'm(eter)?' cannot be converted to 'min"):
        nlquad.integrate(y, x, to=q(1, "m"))
    with pytest.raises(nlquad.Error, match="pure number"):
        nlquad.integrate(np.array(y), np.array([0.0, 60, 120]), to=q(0.5, "hour"))


def test_sigma_initial_and_the_unit_of_the_result(q):
    x, y = q([0, 2], "s"), q([8, 4], "m")
    found = nlquad.integrate_full(y, x, sigma=q([300, 400], "cm"), **TRAPEZOID)
    assert (found.value, found.sigma) == near((12, 5))
    assert found.unit == split(x[1] * y[1])
    matrix = q([[9e4, 0], [0, 16e4]], "cm**2")
    assert nlquad.integrate_full(y, x, covariance=matrix, **TRAPEZOID).sigma == near(5)
    assert nlquad.integrate_full(y, x, moment=1).unit == split(x[1] ** 2 * y[1])
    assert nlquad.integrate_full(y).unit == split(y)
    assert nlquad.integrate_full([8, 4]).unit is None
    assert nlquad.cumulative(y, x, initial=q(1, "km*s"), **TRAPEZOID) == near([1000, 1012])
    for name, call in [("sigma", nlquad.integrate_full), ("initial", nlquad.cumulative)]:
        with pytest.raises(nlquad.Error, match=f"{name}: .* cannot be converted"):
            call(y, x, **{name: q(1, "kg")})


def split(quantity):
    return getattr(quantity, "unit", None) or quantity.units


def test_a_limit_is_a_temperature_and_sigma_a_difference(q):
    celsius = "deg_C" if isinstance(q(0, "K"), u.Quantity) else "degC"
    kelvin = q([273.15, 373.15], "K")
    assert nlquad.integrate([1, 1], kelvin, to=q(25, celsius)) == pytest.approx(25, rel=1e-14)
    for y, sigma in [(q([0, 1], celsius), q([3, 4], "K")), (kelvin, q([3, 4], celsius))]:
        assert nlquad.integrate_full(y, dx=2, sigma=sigma, **TRAPEZOID).sigma == near(5)


def test_times_give_a_unit_too(q):
    days = np.array(["2024-03-01", "2024-03-02"], "M8[D]")
    found = nlquad.integrate_full(q([2, 2], "kW"), days, time_unit="h", to=q(30, "min"))
    assert found.value == near(1)
    assert found.unit == split(q(1, "kW") * q(1, "hour"))


def test_a_curve_keeps_its_units(q):
    curve = nlquad.fit(q([2, 2], "m"), q([0, 120], "min"))
    for own in (curve, pickle.loads(pickle.dumps(curve))):
        assert own.integral(0, q(1, "hour")) == near(120)
        assert own.reach(q(1, "m*hour")) == near(30)
    window = nlquad.fit(q([1, 1], "kg"), q([0.5, 1], "hour"))
    found = nlquad.integrate_full([2, 2], q([0, 120], "min"), weight=window)
    assert (found.value, found.unit) == (near(60), split(q(1, "kg") * q(1, "min")))


def test_decompose_converts_its_limits(q):
    x = np.arange(13.0) * 10
    found = nlquad.decompose(np.exp(-x / 60), q(x, "min"), to=q(1, "hour"), origin=q(1, "hour"))
    assert (found.samples, found.terms[0].amplitude) == (7, pytest.approx(np.exp(-1), rel=1e-13))


def test_libraries_may_be_mixed():
    assert nlquad.integrate([2, 2], [0, 120] * u.min, to=PINT.Quantity(1, "hour")) == near(120)


def test_a_unit_with_no_product_is_none():
    found = nlquad.integrate_full([20, 20] * u.ABmag, [0, 1] * u.s, sigma=0.1 * u.mag)
    assert (found.value, found.unit) == (20, None)


def test_masks_of_astropy():
    y, mask = np.array([2, 2, 1000, 4, 4.0]), [False, False, True, False, False]
    column = MaskedColumn(y, mask=mask, unit="Jy")
    for masked in (
        Masked(y, mask),
        Masked(y * u.Jy, mask),
        column,
        PINT.Quantity(column.data, "m"),
    ):
        assert nlquad.integrate(masked) == 6
    assert nlquad.integrate([Masked(y, mask), Masked(y, True)]).tolist() == [6, None]
    assert nlquad.integrate(np.ones(5), Masked(np.arange(5.0) * u.s, mask)) == 2
    assert nlquad.integrate([2, 2], Column([0, 2], unit="h"), to=60 * u.min) == near(2)


def test_no_library_is_imported(run_script):
    code = """
import sys, nlquad
nlquad.integrate_full([[4, 2, 1]], to=[1]), nlquad.fit([2, 1])
print({"astropy", "pint", "unyt", "pandas", "xarray", "dask", "scipy"} & set(sys.modules))
"""
    assert run_script(code) == "set()\n"
