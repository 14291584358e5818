"""Each keyword reaches the library. The expected values are closed forms, or from mpmath."""

import math

import numpy as np
import pytest
from pytest import approx

import nlquad

HALVING = ([16, 8, 4, 2], [0, 2, 4, 6])
GAP = ([2, 2, np.nan, 4, 4], None)
PEAKS = ([0, 6, 2, 4, 1], None)
CASES = [
    (HALVING, {"from_": 3, "to": 5}, 8.1611155727743159),
    (HALVING, {"from_": "6/2", "to": np.float32(5), "family": "linear"}, 8.5),
    (HALVING, {"to": 5, "moment": 1}, 68.854034990560925),
    (HALVING, {"to": 5, "weight": "x"}, 68.854034990560925),
    (HALVING, {"to": 5, "weight": lambda x: x}, 68.854034990560925),
    (HALVING, {"to": 10, "tail": "last", "family": "linear"}, 46.32808512266689),
    (HALVING, {"to": np.inf}, 46.166241308446829),
    (HALVING, {"to": "inf", "tail": "rate=0.5", "family": "linear"}, 46),
    (HALVING, {"from_": None, "to": None, "head": None, "weight": None}, 28 / math.log(2)),
    (([6, 3], [1, 2]), {"from_": 0, "head": "zero"}, 7.3280851226668902),
    (([6, 3], [1, 2]), {"from_": 0, "head": "extend"}, 12.984255368000671),
    (([6, 1.5], [1, 4]), {"log_x": True}, 8.3177661667193437),
    (([0, 9], [0, 3]), {"family": "power=2"}, 9),
    (([0, math.sinh(1)], None), {"family": "sinh"}, math.cosh(1) - 1),
    (([8, 2, 4], [0, 2, 1]), {"sort": True}, 8.6561702453337804),
    (([2, 4, 8], [2, 1, 0]), {}, -8.6561702453337804),
    (([3], None), {}, 0),
    (PEAKS, {"linear_when": "rising"}, 11.804999467840795),
    (PEAKS, {"linear_when": "before-peak"}, 11.690389549618722),
    (PEAKS, {"rule": "three-point"}, 14.43744683022252),
    (GAP, {"missing": "skip"}, 6),
    (GAP, {"missing": "bridge"}, 11.770780163555854),
    ((np.array([200, 100], np.uint8), None), {}, 144.26950408889634),
    ((np.array([200, 100], np.uint8), None), {"family": "linear"}, 150),
]


@pytest.mark.parametrize(("samples", "options", "area"), CASES)
@pytest.mark.usefixtures("rough")
def test_known_answers_by_every_way_in(samples, options, area):
    (y, x), options = samples, {"rule": "two-point", **options}
    expected = approx(area, rel=2e-15, abs=0)
    assert nlquad.integrate(y, x, **options) == expected
    assert nlquad.integrate(tuple(y), x, **options) == expected
    assert nlquad.integrate_full(y, x, **options).value == expected
    assert list(nlquad.integrate(np.transpose([y] * 20), x, axis=0, **options)) == [expected] * 20


def test_x_shaped_like_y():
    areas = nlquad.integrate([[8, 4, 2], [9, 3, 1]], [[0, 1, 2], [0, 2, 4]], rule="two-point")
    assert areas == approx([8.6561702453337804, 14.563827626029398], rel=1e-15)


def test_cumulative_starts_from_initial():
    running = nlquad.cumulative([8, 4, 2], rule="two-point", initial=10)
    assert running == approx([10, 15.770780163555854, 18.65617024533378], rel=1e-15)
    full = nlquad.integrate_full([8, 4, 2], rule="two-point", cumulative=True, initial=10)
    assert full.cumulative == approx(running, rel=1e-15)
    assert nlquad.cumulative([5.0]).tolist() == [0]


@pytest.mark.parametrize(
    "bars", [{"sigma": 0.1}, {"sigma": [0.1] * 3}, {"covariance": 0.01 * np.eye(3)}]
)
def test_error_bars(bars):
    area = nlquad.integrate_full([8, 4, 2], rule="two-point", **bars)
    assert area.sigma == approx(0.12855119965130557, rel=1e-15)


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.usefixtures("rough")
def test_each_curve_has_its_own_error_bars(axis, rng):
    y, sigma = rng.uniform(1, 2, (2, 4, 5, 6))
    areas = nlquad.integrate_full(
        np.asfortranarray(y), axis=axis, sigma=sigma, rule="two-point", family="linear"
    )
    effects = np.moveaxis(sigma, axis, -1).copy()
    effects[..., [0, -1]] /= 2
    assert areas.sigma == approx(np.linalg.norm(effects, axis=-1), rel=1e-14)


def test_full_result_of_many_curves():
    y = np.array([[16, 8, 4, 2], [6, 4, 2, 0]]).T
    areas = nlquad.integrate_full(y, axis=0, to=np.inf, cumulative=True)
    assert areas.value == approx([16 / math.log(2), 9], rel=1e-15)
    assert areas.family.tolist() == ["exp", "linear"]
    assert areas.cumulative[:, 1] == approx([0, 5, 8, 9], rel=1e-15)
    assert areas.tail.rate == approx([math.log(2), np.nan], rel=1e-15, nan_ok=True)
    assert areas.tail.samples.tolist() == [3, 0]
    assert areas.sigma is None


def test_a_named_rule_estimates_its_error_unless_told_not_to():
    x = np.linspace(0, np.pi, 21)
    area = nlquad.integrate_full(np.sin(x), x, rule="two-point", family="linear")
    assert abs(area.value - 2) <= area.error <= 3 * abs(area.value - 2)
    assert nlquad.integrate_full(np.sin(x), x, rule="two-point", error=False).error is None


def test_auto_beats_simpson():
    from scipy.integrate import simpson

    x = np.linspace(0, 6, 13)
    y, area = np.exp(-x) + np.exp(-3 * x), 4 / 3 - math.exp(-6) - math.exp(-18) / 3
    assert abs(nlquad.integrate(y, x) - area) < abs(simpson(y, x=x) - area) / 10


def test_method_says_what_auto_did():
    x = np.linspace(0, 4, 17)
    areas = nlquad.integrate_full([np.exp(-x), np.exp(-x) + np.exp(-2 * x)], x)
    assert areas.method.tolist() == ["two-point", "local-polynomial"]
    assert areas.rule.tolist() == ["two-point", "spline"]
