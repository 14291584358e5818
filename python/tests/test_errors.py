"""Bad input, and warnings."""

import datetime
import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import nlquad

Y = [8.0, 4.0, 2.0]
DAYS = pd.date_range("2020-01-01", periods=3)
NANOSECONDS = [1_700_000_000_000_000_000 + k for k in range(3)]


@pytest.mark.parametrize("call", [nlquad.integrate, nlquad.cumulative, nlquad.integrate_full])
@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        ([], {}, "no samples"),
        (np.ones((3, 0)), {}, "no samples"),
        (np.ma.masked_all(3), {}, "no samples"),
        (3.0, {}, "single number"),
        ([[1, 2], [3]], {}, "rectangular"),
        (["1", "2"], {}, "give real numbers"),
        (pd.Series(["1", "2"]), {}, "holds str"),
        ([1, 10**400], {}, "beyond the range"),
        ([1, 2j], {}, "y is complex"),
        (np.array([1, np.complex64(1)], object), {}, "y is complex"),
        ([1, np.nan], {}, "^sample at index 1: y is missing"),
        ([3, -1], {"linear_when": "never"}, "set `linear_when`"),
        (Y, {"x": [0, 2, 1]}, "^sample at index 2: x is out of order"),
        (Y, {"x": [0, 1]}, "x has 2 entries and y has 3"),
        (Y, {"x": 0.5}, r"x has the shape \(\)"),
        ([Y, Y], {"x": np.arange(6)}, "x has 6 entries and y has 3"),
        ([Y, Y], {"x": np.ones((3, 2))}, r"x has the shape \(3, 2\)"),
        ([Y, Y], {"x": np.ones((2, 1))}, r"x has the shape \(2, 1\)"),
        (Y, {"x": DAYS}, "choose a unit"),
        (Y, {"x": DAYS - DAYS[0]}, "choose a unit"),
        (Y, {"x": DAYS.tz_localize("UTC")}, "choose a unit"),
        (Y, {"x": NANOSECONDS}, "would round"),
        (Y, {"x": np.array(NANOSECONDS, object)}, "would round"),
        (Y, {"dx": np.timedelta64(1, "ns")}, "choose a unit"),
        (Y, {"dx": datetime.timedelta(1)}, "choose a unit"),
        (Y, {"dx": np.complex128(1)}, "dx is complex"),
        (Y, {"dx": [1, 2]}, "one real number"),
        (Y, {"dx": np.nan}, "^dx: "),
        (np.float32(Y), {"dx": 1e-50}, "range of float32"),
        (np.float32(Y), {"to": 1e50}, "range of float32"),
        (Y, {"axis": 1}, "^axis: "),
        (Y, {"rule": "simpson"}, "choose from auto, two-point"),
        (Y, {"family": "cosh"}, "^family: "),
        (Y, {"linear_when": "up"}, "^linear_when: "),
        (Y, {"from_": np.nan}, "^from_: "),
        (Y, {"from_": 9}, "`from_` is 9"),
        (Y, {"log_x": True}, "`log_x` needs"),
        (Y, {"moment": -1}, "^moment: "),
        (Y, {"weight": "2x"}, r"(?s)^weight: .*\n  2x\n   \^"),
        (Y, {"weight": lambda x: None}, "value of weight"),
        (Y, {"weight": lambda x: np.nan}, "weight is not finite"),
        (Y, {"to": np.inf}, "last"),
    ],
)
def test_bad_input(call, y, arguments, message):
    with pytest.raises(ValueError, match=message) as caught:
        call(y, **arguments)
    assert type(caught.value) is nlquad.Error


@pytest.mark.skipif(np.longdouble().itemsize == 8, reason="long double is float64 here")
def test_long_double_is_not_rounded():
    with pytest.raises(nlquad.Error, match="more digits"):
        nlquad.integrate(np.longdouble(Y))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"initial": 1}, "set `cumulative`"),
        ({"sigma": [1, 1]}, "sigma has 2 entries"),
        ({"sigma": [1, -1, 1]}, "index 1: its error bar"),
        ({"covariance": np.ones(9)}, r"give \(3, 3\)"),
        ({"sigma": 1, "covariance": np.eye(3)}, "one or the other"),
    ],
)
def test_bad_arguments_of_the_full_result(arguments, message):
    with pytest.raises(nlquad.Error, match=message):
        nlquad.integrate_full(Y, **arguments)


@pytest.mark.parametrize(
    "arguments", [{"sigma": 1}, {"rule": 2}, {"sort": "no"}, {"moment": 1.5}, {"weight": Y}]
)
def test_wrong_keywords_are_named(arguments):
    with pytest.raises(TypeError, match=next(iter(arguments))):
        nlquad.integrate(Y, **arguments)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("options", [{}, {"rule": "two-point"}, {"weight": abs}])
def test_the_curve_is_named_in_the_shape_of_y(order, options):
    y = np.ones((4, 5, 6)).transpose(order).copy().transpose(np.argsort(order))
    y[3, 1, 2] = np.nan
    with pytest.raises(nlquad.Error, match=r"^curve y\[3, :, 2\], sample at index 1: ") as caught:
        nlquad.integrate(y, axis=1, **options)
    assert (caught.value.curve, caught.value.index) == ((3, 2), 1)


@pytest.mark.parametrize("call", [nlquad.integrate, nlquad.cumulative, nlquad.integrate_full])
def test_one_warning_for_each_kind_points_at_the_caller(call):
    y = np.ones((3, 40))
    y[1, [7, 20, 30]] = 0.01
    with pytest.warns(nlquad.AccuracyWarning, match=r"^curve y\[:, 7\] and 2 more: ") as seen:
        call(y, axis=0, rule="three-point")
    # Only the full result has an error, which is large.
    kinds = 2 if call is nlquad.integrate_full else 1
    assert [warning.filename for warning in seen] == [__file__] * kinds


def test_a_large_error_is_a_warning():
    with pytest.warns(nlquad.AccuracyWarning, match="over a tenth of the integral"):
        area = nlquad.integrate_full([1, 1, 50, 1, 1])
    assert area.error > area.value / 10


def test_an_exception_in_a_weight_comes_through_unchanged():
    exception, calls = KeyError("mine"), []

    def weight(x):
        calls.append(x)
        raise exception

    with pytest.raises(KeyError) as caught:
        nlquad.integrate([Y, Y], weight=weight)
    assert caught.value is exception
    assert len(calls) == 1


def test_everything_pickles():
    def copy(thing):
        return pickle.loads(pickle.dumps(thing))

    for name in nlquad.__all__:
        assert copy(getattr(nlquad, name)) is getattr(nlquad, name)
    for result in [nlquad.integrate_full([16, *Y], to=np.inf), nlquad.verify()]:
        assert copy(result) == result
    for call in [
        lambda: nlquad.integrate([Y, [1, np.nan, 1]]),
        lambda: nlquad.integrate_function("1/x", 0, 1),
    ]:
        with pytest.raises(nlquad.Error) as caught:
            call()
        error, twin = caught.value, copy(caught.value)
        assert (type(twin), twin.args, repr(vars(twin))) == (
            type(error),
            error.args,
            repr(vars(error)),
        )


def test_a_domain_error_in_a_weight_is_raised_only_where_it_matters():
    area = nlquad.integrate([1, 1], [1, 2], weight=lambda x: math.log(x - 1))
    assert area == pytest.approx(-1, rel=1e-12)
    with pytest.raises(ValueError, match=r"domain|expected") as caught:
        nlquad.integrate([1, 1], [0, 2], weight=lambda x: math.log(x - 1))
    assert type(caught.value) is ValueError
