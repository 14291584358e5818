"""Limits for each curve, bins, and curves that fail."""

import itertools

import numpy as np
import pytest

import nlquad


def test_limits_for_each_curve():
    y = np.array([[2.0, 2, 2], [1, 1, 1]])
    assert nlquad.integrate(y, to=[1, 2]).tolist() == [2, 2]
    assert nlquad.cumulative(y, from_=[1, 0]).tolist() == [[0, 0, 2], [0, 1, 2]]
    assert nlquad.integrate_full(y, from_=[1, 0.5], to=1.5).value.tolist() == [1, 1]
    assert nlquad.integrate(np.ma.array(y, mask=[[1] * 3, [0] * 3]), to=[1, 2]).tolist() == [
        None,
        2,
    ]
    for limits, words in [([1, 2, 3], r"shape \(3,\)"), ([1, np.nan], r"curve y\[1, :\]: to")]:
        with pytest.raises(nlquad.Error, match=words):
            nlquad.integrate(y, to=limits)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("axis", range(3))
def test_any_layout(order, axis, rng):
    y = np.ones((3, 4, 5)).transpose(order)
    others = y.shape[:axis] + y.shape[axis + 1 :]
    start, end = rng.random(others[1]), 1 + rng.random(others)
    np.testing.assert_allclose(
        nlquad.integrate(y, axis=axis, from_=start, to=end), end - start, 1e-14
    )
    heights = np.expand_dims(end, axis)
    widths = np.moveaxis(np.reshape([0.5, 1.5], (2, 1, 1)), 0, axis)
    y *= heights
    np.testing.assert_allclose(
        nlquad.integrate(y, axis=axis, bins=[0, 0.5, 2]), heights * widths, 1e-15
    )


def test_bins():
    bins = nlquad.integrate([8, 4, 2, 1], rule="two-point", bins=[0, 1, 2, 3])
    np.testing.assert_allclose(bins * np.log(2), [4, 2, 1], rtol=1e-15)
    assert nlquad.integrate(np.ones(3, np.float32), bins=[0, 2]).dtype == np.float32
    for options in ({"bins": 3}, {"bins": [1]}, {"bins": [1, 0]}, {"bins": [0, 1], "to": 1}):
        with pytest.raises(nlquad.Error, match="bins"):
            nlquad.integrate([8, 4, 2], **options)


def test_bad_curves_give_nan_and_one_warning():
    y = np.ones((1000, 3))
    y[7, 1], y[900, 2] = np.nan, np.inf
    calls = [nlquad.integrate, nlquad.cumulative, nlquad.log_integrate]
    calls.append(lambda y, **options: nlquad.integrate_full(y, **options).value)
    calls.append(lambda y, **options: nlquad.integrate(y, bins=[0, 1, 2], **options))
    for call in calls:
        with pytest.warns(nlquad.AccuracyWarning, match=r"2 of 1000 .* y\[7, :\]") as caught:
            found = call(y, on_error="nan")
        is_bad = np.isnan(found).reshape(1000, -1).all(axis=1)
        assert (len(caught), np.flatnonzero(is_bad).tolist()) == (1, [7, 900])
        np.testing.assert_array_equal(found[~is_bad], call(y[~is_bad]))
    with pytest.warns(nlquad.AccuracyWarning, match="1 of 1"):
        assert np.isnan(nlquad.integrate(y[7], on_error="nan"))
    with pytest.warns(nlquad.AccuracyWarning, match="1 of 2"):
        masked = nlquad.integrate(np.ma.array(y[6:8], mask=[[1, 0, 0], [0, 0, 0]]), on_error="nan")
    np.testing.assert_array_equal(masked, [1, np.nan])


def test_bad_options_are_still_errors():
    for options in ({"to": np.nan, "on_error": "nan"}, {"on_error": "ignore"}):
        with pytest.raises(nlquad.Error):
            nlquad.integrate(np.ones((2, 3)), **options)
