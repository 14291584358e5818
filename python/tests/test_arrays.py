"""Shapes, strides and types, against NumPy and SciPy."""

import itertools
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import cumulative_trapezoid, simpson, trapezoid

import nlquad

TRAPEZOID = {"rule": "two-point", "family": "linear"}
SIMPSON = {"rule": "three-point", "family": "linear"}


def scrambled(array, rng):
    """The same values in another order of memory, at times with gaps or backward."""
    order = rng.permutation(array.ndim)
    steps = rng.choice([1, 2, -1] if rng.random() < 0.4 else [1], array.ndim)
    room = np.zeros(np.array(array.shape)[order] * abs(steps), array.dtype)
    view = room[tuple(slice(None, None, step) for step in steps)].transpose(np.argsort(order))
    view[...] = array
    return view


# Random samples are rough enough for Simpson's rule to be doubted.
@pytest.mark.filterwarnings("ignore::nlquad.AccuracyWarning")
@pytest.mark.parametrize("seed", range(150))
def test_linear_family_equals_numpy_and_scipy(seed):
    rng = np.random.default_rng(seed)
    shape = rng.choice([1, 2, 3, 5, 17], rng.integers(1, 5))
    axis = int(rng.integers(-len(shape), len(shape)))
    shape[axis] = rng.integers(3, 70)
    y = scrambled(rng.normal(size=shape), rng)
    grid = [
        {"dx": rng.uniform(0.1, 2)},
        {"x": scrambled(rng.uniform(0.5, 1.5, shape[axis]).cumsum(), rng)},
        {"x": scrambled(rng.uniform(0.5, 1.5, shape).cumsum(axis), rng)},
    ][seed % 3]
    running = cumulative_trapezoid(y, axis=axis, initial=0, **grid)
    full = nlquad.integrate_full(y, axis=axis, cumulative=True, error=False, **grid, **TRAPEZOID)
    for ours, theirs in [
        (nlquad.integrate(y, axis=axis, **grid, **TRAPEZOID), np.trapezoid(y, axis=axis, **grid)),
        (nlquad.integrate(y, axis=axis, **grid, **SIMPSON), simpson(y, axis=axis, **grid)),
        (nlquad.cumulative(y, axis=axis, **grid, **TRAPEZOID), running),
        (full.cumulative, running),
        (full.value, running.take(-1, axis)),
    ]:
        assert np.shape(ours) == np.shape(theirs)
        assert_allclose(ours, theirs, rtol=0, atol=1e-13)


@pytest.mark.parametrize("rule", ["auto", "two-point", "three-point", "spline"])
def test_many_curves_equal_each_alone(rule, rng):
    x = np.linspace(0, 2, 9)
    y = np.exp(-rng.uniform(1, 2, (3, 1, 20)) * x[:, None] ** 2)
    alone = np.apply_along_axis(nlquad.cumulative, 1, y, x, rule=rule)
    assert_allclose(nlquad.cumulative(y, x, axis=1, rule=rule), alone, rtol=4e-15)
    assert_allclose(nlquad.integrate(y, x, axis=1, rule=rule), alone[:, -1], rtol=4e-15)


def test_long_slow_work_goes_curve_by_curve():
    x = np.linspace(0, 1, 1100)
    heights = np.arange(4000.0)
    options = {"axis": 0, "from_": 0.5, **TRAPEZOID}
    running = nlquad.cumulative(np.outer(2 * x, heights), x, **options)
    assert_allclose(running, np.outer(np.maximum(x**2 - 0.25, 0), heights), rtol=1e-12)


@pytest.mark.parametrize("shape", [(1, 5), (4, 1, 5), (1, 3, 5), (3, 5)])
def test_x_broadcasts_across_curves(shape, rng):
    y, x = rng.random((4, 3, 5)), rng.random(shape).cumsum(-1)
    expected = trapezoid(y, np.broadcast_to(x, y.shape))
    assert_allclose(nlquad.integrate(y, x, **TRAPEZOID), expected, rtol=1e-15)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_transposed_arrays_are_not_copied(order, dtype):
    y = np.ones((80, 90, 100), dtype).transpose(order)
    x = np.arange(y.size, dtype=dtype).reshape(80, 90, 100).transpose(order)
    y.flags.writeable = False
    tracemalloc.start()
    areas = [nlquad.integrate(y, x, axis=axis, rule="two-point") for axis in range(3)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < y.nbytes / 10
    for axis, area in enumerate(areas):
        assert area.dtype == dtype
        assert_array_equal(area, np.ptp(x, axis))


def unaligned(values):
    array = np.zeros(8 * len(values) + 1, np.uint8)[1:].view(float)
    array[:] = values
    return array


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        unaligned,
        pd.Series,
        pd.Index,
        lambda values: pd.Series(values, index=[7, 3, 5], dtype="Int64"),
        lambda values: [Decimal(values[0]), Fraction(values[1]), np.int8(values[2])],
        lambda values: memoryview(bytes(values)),
        *(
            lambda values, dtype=dtype: np.array(values, dtype)
            for dtype in ["i1", "u1", "i8", "u8", "f2", "f4", ">f4", ">f8", ">i4", "O"]
        ),
    ],
)
def test_kinds_of_input(make):
    area = nlquad.integrate(make([100, 120, 50]), make([4, 2, 1]), **TRAPEZOID)
    assert type(area) is float
    assert area == -305


def test_result_types():
    y = np.ones((2, 3), np.float32)
    assert nlquad.cumulative(y, dx=0.1).dtype == np.float32
    assert nlquad.integrate(y.astype(bool)).tolist() == [2, 2]
    # float32 could not tell these x apart.
    assert nlquad.integrate(y, 1e9 + np.arange(3.0)).tolist() == [2, 2]
    assert nlquad.integrate(y[0], [1e9, 1e9 + 1, 1e9 + 2]) == 2


def test_no_curves():
    assert nlquad.integrate(np.ones((0, 5))).shape == (0,)
    assert nlquad.cumulative(np.ones((2, 5, 0)), axis=1).shape == (2, 5, 0)
    assert nlquad.integrate_full(np.ones((5, 0)), axis=0, sigma=1).rule.shape == (0,)


@pytest.mark.parametrize(
    "y",
    [
        np.ma.array([2, 2, 99, 4, 4], mask=[0, 0, 1, 0, 0]),
        np.ma.masked_invalid([2, 2, np.inf, 4, 4]),
        [2, 2, np.ma.masked, 4, 4],
    ],
)
def test_masked_samples_are_missing(y):
    assert nlquad.integrate(y, **TRAPEZOID) == 6
    assert nlquad.integrate(y, missing="bridge", **TRAPEZOID) == 12
    assert nlquad.integrate([[y, [1] * 5]], **TRAPEZOID).tolist() == [[6, 4]]
    with pytest.raises(nlquad.Error, match="index 2: y is missing"):
        nlquad.integrate(y, missing="error")


def test_masked_x():
    x = np.ma.array([0, 1, 99, 3, 4], mask=[0, 0, 1, 0, 0])
    assert nlquad.integrate([[2, 2, 7, 4, 4]], x, **TRAPEZOID).tolist() == [6]


def test_a_mask_does_not_excuse_nan():
    y = np.ma.array([[1, 2, 3], [1, np.nan, 3]], mask=[[1, 0, 0], [0, 0, 0]])
    with pytest.raises(nlquad.Error, match=r"y\[1, :\], sample at index 1: y is NaN and not"):
        nlquad.integrate(y)
    assert nlquad.integrate(y, missing="bridge", **TRAPEZOID).tolist() == [2.5, 4]


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.usefixtures("rough")
def test_curves_masked_throughout_come_back_masked(axis, rng):
    y = np.ma.array(rng.random((4, 5, 6)), mask=False)
    np.moveaxis(y, axis, -1)[1, 2] = np.ma.masked
    hidden = y.mask.all(axis)
    x = rng.random(y.shape).cumsum(axis)
    areas = nlquad.integrate(y, x, axis=axis, **TRAPEZOID)
    assert_array_equal(areas.mask, hidden)
    assert_allclose(areas.compressed(), trapezoid(y.data, x, axis=axis)[~hidden], rtol=1e-15)
    running = nlquad.cumulative(y, x, axis=axis, **TRAPEZOID)
    expected = cumulative_trapezoid(y.data, x, axis=axis, initial=0)
    assert_array_equal(running.mask, y.mask)
    assert_allclose(running.compressed(), expected[~y.mask], rtol=1e-15)
    assert_array_equal(nlquad.integrate_full(y, axis=axis, sigma=x).rule.mask, hidden)
    assert nlquad.integrate(np.ma.masked_all(y.shape), axis=axis).mask.all()

    np.moveaxis(y, axis, -1)[2, 3, 1] = np.inf
    with pytest.raises(nlquad.Error) as caught:
        nlquad.integrate(y, axis=axis)
    assert (caught.value.curve, caught.value.index) == ((2, 3), 1)


@pytest.mark.parametrize("y", [pd.Series([2, 2, None, 4, 4], dtype="Int64"), [2, 2, pd.NA, 4, 4]])
def test_pandas_missing_values_are_nan(y):
    assert nlquad.integrate(y, missing="skip", **TRAPEZOID) == 6
    with pytest.raises(nlquad.Error, match="index 2: y is missing"):
        nlquad.integrate(y)
