import numpy as np
import pytest

import nlquad

T = np.array([0.0, 1, 2, 4])
ANIMALS = np.array([[0.0, 10, 3, 1], [0, 6, 5, 3]])
TRAPEZOID = {"rule": "two-point", "family": "linear"}


@pytest.mark.filterwarnings("ignore:the estimated error")
def test_points_and_curves():
    y, x = ANIMALS.T.ravel(), T.repeat(2)
    with pytest.warns(nlquad.AccuracyWarning, match="average"):
        assert nlquad.integrate(y, x, **TRAPEZOID) == 15.5
    points = nlquad.integrate_full(y, x, average=True, **TRAPEZOID)
    assert (points.value, points.sigma) == pytest.approx((16, 2.692582403567252), rel=1e-15)
    for y, axis in [(ANIMALS, -1), (ANIMALS.T, 0)]:
        curves = nlquad.integrate_full(y, T, axis=axis, average=True, **TRAPEZOID)
        assert (curves.value, curves.sigma) == pytest.approx((16, 0.5), rel=1e-15)
    assert nlquad.cumulative(ANIMALS, T, average=True, **TRAPEZOID).tolist() == [0, 4, 10, 16]
    assert nlquad.fit(ANIMALS, T, average=True).value(1) == 8


def test_bins_and_bad_input():
    with pytest.warns(nlquad.AccuracyWarning, match="left out: 1"):
        found = nlquad.integrate_full(
            [[1, 1], [3, 3], [5, 5], [7, 7], [99, 99]], average=True, bin_size=2
        )
    assert (found.value, found.sigma) == pytest.approx((4, 2), rel=1e-15)
    for keywords, words in [
        ({"average": True, "sigma": 1}, "leave out sigma"),
        ({"bin_size": 2}, "average"),
        ({"average": True, "bin_size": 3}, "bin_size"),
        ({"period": 8}, "one curve"),
    ]:
        with pytest.raises(nlquad.Error, match=words):
            nlquad.integrate_full(ANIMALS, T, **keywords)
    with pytest.raises(nlquad.Error, match="missing") as error:
        nlquad.integrate([[1, 2, 3], [1, 2, np.nan]], average=True)
    assert (error.value.curve, error.value.index) == ((1,), 2)


def test_a_periodic_correlator():
    t, rng = np.arange(24), np.random.default_rng(1)
    exact = np.exp(-0.3 * t) + np.exp(-0.3 * (24 - t))
    assert nlquad.integrate(exact, period=24, to=np.inf) == pytest.approx(1 / 0.3, rel=1e-13)
    rows = exact * (
        1 + 0.03 * rng.standard_normal((300, 1)) + 0.01 * rng.standard_normal((300, 24))
    )
    found = nlquad.decompose(rows, average=True, period=24)
    (term,) = found.terms
    assert abs(term.rate - 0.3) < 3 * term.rate_error < 1e-3
    given = nlquad.decompose(rows.mean(0), covariance=np.cov(rows.T) / 300, period=24)
    assert given.terms[0].rate == pytest.approx(term.rate, rel=1e-10)
    assert given.chi_squared == pytest.approx(found.chi_squared, rel=1e-9)


def test_from_the_peak():
    counts = [1, 9, 3200, 1600, 800, 400, 200, 0, 0]
    found = nlquad.decompose(counts, from_="peak")
    assert (found.origin, found.padding) == (2, 2)
    assert found.terms[0].rate == pytest.approx(np.log(2), rel=1e-14)
    with pytest.raises(nlquad.Error, match='from_="peak"'):
        nlquad.decompose([0, 0, 0, 1, 9, *(3200 * 0.7 ** np.arange(20))])
