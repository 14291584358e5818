"""`fit`, a curve as a weight, and `log_integrate`."""

import math
import pickle

import numpy as np
import pytest
from scipy import special

import nlquad

RULES = ["auto", "two-point", "three-point", "spline"]
TRAPEZOID = {"rule": "two-point", "family": "linear"}


@pytest.mark.parametrize("rule", RULES)
def test_a_curve_takes_arrays_and_pickles(rule):
    x = np.arange(8.0)
    y = np.exp(-x)
    curve = nlquad.fit(y, x, rule=rule, to=np.inf)
    y[:] = 0
    at = np.array([[0.5, 3], [7.5, 20]])
    for own in (curve, pickle.loads(pickle.dumps(curve))):
        np.testing.assert_allclose(own(at), np.exp(-at), rtol=1e-14)
        np.testing.assert_allclose(own.integral(at), np.exp(-at), rtol=1e-14)
        np.testing.assert_allclose(own.reach([0.5, 2]), [math.log(2), np.nan], rtol=1e-15)
        assert own.reach(2) is None
        assert type(own.value(1)) is float


def test_a_curve_refuses_what_it_does_not_hold():
    with pytest.raises(nlquad.Error, match="3 lies outside"):
        nlquad.fit([8, 4, 2]).value([1, 3])
    with pytest.raises(nlquad.Error, match="one curve at a time"):
        nlquad.fit(np.ones((2, 3)))
    with pytest.raises(nlquad.Error, match="index 1: y is missing"):
        nlquad.fit([8, np.nan, 2])
    with pytest.warns(nlquad.AccuracyWarning, match="too few"):
        nlquad.fit([8, 4], rule="spline")


def test_a_curve_under_a_python_weight():
    curve = nlquad.fit([1, 1], [0, 2], weight=math.cos)
    assert curve.integral(0, 1) == pytest.approx(math.sin(1), rel=1e-15)


def test_a_sampled_weight():
    tent = nlquad.fit([0, 1, 0], [0.25, 0.5, 0.75], **TRAPEZOID)
    for y in ([8, 4, 2], np.array([[8, 4, 2]] * 2, np.float32)):
        area = nlquad.integrate(y, rule="two-point", weight=tent)
        np.testing.assert_allclose(area, 1.4177559771522867, rtol=4e-16)
    assert nlquad.integrate([8, 4, 2], weight=tent, **TRAPEZOID) == pytest.approx(1.5, rel=4e-16)


@pytest.mark.parametrize("rule", RULES)
def test_logarithms(rule, rng):
    x = np.sort(rng.random(9))
    ln_y = np.stack([-x, -5000 * x])
    expected = [math.log(math.exp(-x[0]) - math.exp(-x[-1])), -5000 * x[0] - math.log(5000)]
    found = nlquad.log_integrate(ln_y.T, x, axis=0, rule=rule)
    np.testing.assert_allclose(found, expected, rtol=1e-14)


def test_the_known_logarithms():
    for ln_y, expected in [
        ([-1000, -1001, -1002], -1000.1454134578689),
        ([0, -2000], -7.6009024595420824),
    ]:
        assert nlquad.log_integrate(ln_y, rule="two-point") == pytest.approx(expected, rel=3e-16)
    assert nlquad.log_integrate([-np.inf, -900, -np.inf], **TRAPEZOID) == -900
    assert nlquad.log_integrate([-np.inf, -np.inf]) == -np.inf
    with pytest.raises(nlquad.Error, match="negative"):
        nlquad.log_integrate([0, 0], [1, 0])


def test_a_far_part_of_a_likelihood():
    x = np.linspace(0, 100, 201)
    found = nlquad.log_integrate(-(x**2) / 2, x, from_=60.3, rule="spline")
    assert found == pytest.approx(special.log_ndtr(-60.3) + math.log(2 * math.pi) / 2, rel=1e-14)
