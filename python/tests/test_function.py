"""Integrals of callables and expressions."""

import math
import os
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import nlquad


@pytest.mark.parametrize(
    ("f", "a", "b", "exact"),
    [
        ("x*ln(1+x)", 0, 1, 1 / 4),
        ("exp(x)*cos(x)", 0, "pi/2", (math.exp(math.pi / 2) - 1) / 2),
        ("exp(-x^2)", "-inf", "inf", math.sqrt(math.pi)),
        ("exp(-x) + exp(-(x-1000)^2)", 0, np.inf, 1 + math.sqrt(math.pi)),
        ("(1-cos(x))/x^2", 0, 1, 0.486385376235322732),
        ("1/sqrt(1-x^2)", -1, 1, math.pi),
        (np.sin, math.pi, 0, -2),
        (math.log, 0, 1, -1),
        (lambda x: math.sqrt(x) * math.log(x), 0, 1, -4 / 9),
        (lambda x: math.log(1 - x), 0, 1, -1),
        (lambda x: 1 / math.sqrt(x), 0, 4, 4),
        (lambda x: math.sin(x) / x, 0, 1, 0.946083070367183015),
        (lambda x: 1 / (1 + x**2), 0, np.inf, math.pi / 2),
        (lambda x: x**3 / math.expm1(x), 0, np.inf, math.pi**4 / 15),
        (lambda x: 1 / math.cosh(x), -np.inf, np.inf, math.pi),
        (lambda x: math.log(x * x), 0, 1, -2),
        (lambda x: 3, 0, 2, 6),
    ],
)
def test_closed_forms(f, a, b, exact):
    area = nlquad.integrate_function(f, a, b)
    assert abs(area.value - exact) <= area.error < 1e-11 * abs(exact)


def test_rules_and_steps():
    points = []

    def square(x):
        points.append(x)
        return x * x

    area = nlquad.integrate_function(square, 0, 3, rule="two-point", family="linear", steps=3)
    assert (area.value, area.evaluations, sorted(points)) == (9.5, 4, [0, 1, 2, 3])
    assert nlquad.integrate_function(square, 1, 2, steps=2).rule == "three-point"
    for rule in ["ladder", "gauss-legendre", "double-exponential"]:
        area = nlquad.integrate_function(square, 1, 2, rule=rule)
        assert (area.rule, area.value) == (rule, pytest.approx(7 / 3, rel=2e-12))


@pytest.mark.parametrize("name", ["tolerance", "absolute_tolerance"])
def test_a_loose_tolerance_saves_work(name):
    tight = nlquad.integrate_function(lambda x: abs(x - 0.3), 0, 1)
    loose = nlquad.integrate_function(lambda x: abs(x - 0.3), 0, 1, **{name: 1e-2})
    assert loose.evaluations < tight.evaluations


@pytest.mark.parametrize(
    "kind",
    [KeyError, ValueError, ZeroDivisionError, OverflowError, KeyboardInterrupt, nlquad.Error],
)
@pytest.mark.parametrize("beyond", [-1, 0.5, 0.99])
def test_an_exception_comes_through_unchanged(kind, beyond):
    exception = kind("mine")

    def failing(x):
        if x > beyond:
            raise exception
        return 1 + x

    with pytest.raises(kind) as caught:
        nlquad.integrate_function(failing, 0, 1)
    assert caught.value is exception
    assert caught.traceback[-1].name == "failing"


def test_a_domain_error_that_matters_comes_through():
    with pytest.raises(ValueError, match=r"domain|expected") as caught:
        nlquad.integrate_function(math.sqrt, -1, 1)
    assert type(caught.value) is ValueError


def test_a_callable_may_be_singular_at_an_end_other_than_zero():
    area = nlquad.integrate_function(lambda x: 1 / math.sqrt(1 - x * x), -1, 1, tolerance=1e-10)
    assert abs(area.value - math.pi) <= area.error <= 1e-10 * math.pi


def test_a_callable_may_cancel_near_an_end():
    area = nlquad.integrate_function(lambda x: (1 - math.cos(x)) / x**2, 0, 1)
    assert abs(area.value - 0.4863853762353227) <= area.error <= 1e-12


def test_break_points():
    def pulse(x):
        return 1.0 + (0.5 <= x < 0.5 + 2**-20)

    for points in [[0.5, 0.5 + 2**-20], np.array([0.5 + 2**-20, 0.5]), ("1/2", "1/2+2^-20", 1)]:
        area = nlquad.integrate_function(pulse, 1, 0, points=points)
        assert abs(area.value + 1 + 2**-20) <= area.error < 1e-13
    assert nlquad.integrate_function("abs(cos(x))", 0, "pi", points=["pi/2"]).value == 2
    with pytest.raises(TypeError, match="list"):
        nlquad.integrate_function("x", 0, 1, points=0.5)


def test_only_an_expression_can_be_rigorous():
    assert nlquad.integrate_function("cos(x)", 0, 1).rigorous
    assert not nlquad.integrate_function("ln(x)", 0, 1).rigorous
    assert not nlquad.integrate_function(math.cos, 0, 1).rigorous


def test_digits_give_decimals():
    area = nlquad.integrate_function("1", Fraction(1, 3), Decimal("0.5"), digits=12)
    assert (area.value, area.error) == (Decimal("0.166666666667"), Decimal("5.1e-13"))
    assert nlquad.integrate_function("1", 10**20, 10**20 + 3, digits=2).value == 3


def test_many_digits_need_the_other_build():
    def pi():
        return nlquad.integrate_function("4/(1+x^2)", 0, 1, digits=40).value

    if os.environ.get("NLQUAD_HAS_MPFR"):
        assert pi() == Decimal("3.141592653589793238462643383279502884197")
    else:
        with pytest.raises(nlquad.Error, match="--features mpfr"):
            pi()


def test_a_typed_weight_keeps_a_narrow_peak():
    area = nlquad.integrate([1, 1], [0, 100], weight="exp(-((x-37)/0.01)^2)")
    assert area == pytest.approx(0.017724538509055160, rel=1e-12, abs=0)


def test_an_expression_takes_the_tolerances_too():
    area = nlquad.integrate_function("4/(1+x^2)", 0, 1, tolerance=1e-4)
    assert abs(area.value - math.pi) <= area.error <= 1e-4 * math.pi
    short = {"f": "4/(1+x^2)", "a": 0, "b": 1, "rule": "double-exponential"}
    short["max_evaluations"] = 100
    with pytest.raises(nlquad.ConvergenceError, match="ran out"):
        nlquad.integrate_function(**short)
    area = nlquad.integrate_function(**short, absolute_tolerance=0.1)
    assert abs(area.value - math.pi) <= area.error <= 0.1


def test_a_shortfall_carries_the_best_value():
    with pytest.raises(nlquad.ConvergenceError, match="ran out") as caught:
        nlquad.integrate_function("sin(1000*x)", 0, 1, max_evaluations=50)
    assert 0 < caught.value.best.evaluations < 200
    with pytest.raises(nlquad.ConvergenceError, match="diverges at x = 0"):
        nlquad.integrate_function(lambda x: 1 / x, 0, 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"f": "y"}, "^f: "),
        ({"f": lambda x: 1j}, "value of f is complex"),
        ({"f": lambda x: [x, x]}, "one real number"),
        ({"f": "sqrt(x-2)"}, "not finite at x"),
        ({"a": np.nan}, "NaN|number"),
        ({"rule": "gauss"}, "choose from"),
        ({"rule": "ladder", "steps": 2}, "^steps: "),
        ({"family": "cosh"}, "^family: "),
        ({"points": [2]}, "^points: 2.0 is outside"),
        ({"f": math.sin, "digits": 9}, "^digits: a callable"),
        ({"digits": 9, "tolerance": 0.1}, "^digits: "),
        ({"digits": 0}, "^digits: "),
        ({"tolerance": -1}, "^tolerance: "),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(nlquad.Error, match=message):
        nlquad.integrate_function(**{"f": "x", "a": 0, "b": 1, **arguments})
