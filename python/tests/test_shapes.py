import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate

import nlquad

LOGISTIC = "1/(1+exp(-u))"


def test_a_shape_serves_wherever_a_family_does():
    x = np.array([-1.0, 0.5, 2])
    y, area = 1 / (1 + np.exp(-x)), 1.8136663235247497
    aids = {"inverse": "ln(y/(1-y))", "antiderivative": "log1p(exp(u))", "domain": (-np.inf, 9)}
    for keywords in [{"shape": LOGISTIC}, {"shape": LOGISTIC, **aids}]:
        curve = pickle.loads(pickle.dumps(nlquad.fit(y, x, **keywords)))
        values = [
            nlquad.integrate(y, x, **keywords),
            nlquad.integrate([y, y], x, rule="three-point", **keywords)[1],
            nlquad.cumulative(y, x, rule="two-point", **keywords)[-1],
            np.exp(nlquad.log_integrate(np.log(y), x, **keywords)),
            curve.integral(),
            nlquad.integrate_function("1/(1+exp(-x))", -1, 2, steps=1, **keywords).value,
        ]
        assert values == pytest.approx([area] * 6, rel=1e-14)
        assert nlquad.verify(**keywords)
    assert nlquad.integrate_full(y, x, shape=LOGISTIC).family == f"shape={LOGISTIC}"


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"shape": "sin(u)"}, "domain"),
        ({"shape": "u", "family": "exp"}, "one or the other"),
        ({"inverse": "y"}, "shape"),
        ({"shape": "u", "domain": [1]}, "two ends"),
        ({"shape": "exp(u)", "inverse": "y"}, "inverse: the shape is"),
    ],
)
def test_what_is_no_shape(keywords, words):
    with pytest.raises(nlquad.Error, match=words):
        nlquad.integrate([0.2, 0.4], **keywords)


def test_typed_means():
    for f in ["1/x^2", lambda x: x**-2]:
        assert nlquad.integrate_function(f, 1, 2, rule="two-point", q="sqrt(a*b)").value == 0.5
    assert nlquad.compare("1/x^2", 1, 2, q="sqrt(a*b)").two_point.convergence[0].value == 0.5
    simpson = nlquad.verify("linear", q3="(a+4*m+b)/6")
    assert (simpson.passed, simpson.order, simpson.q2_weights) == (True, 5, None)
    assert simpson.leading_error == pytest.approx({"f''''": 1 / 2880}, rel=1e-14)
    assert nlquad.partials("(a-b)/(ln(a)-ln(b))", 7)[2, 0] == pytest.approx(-1 / 42, rel=1e-9)


@pytest.mark.filterwarnings("ignore::nlquad.AccuracyWarning")
def test_weights_on_other_nodes():
    assert nlquad.newton_cotes(3, open=True, exact=True).weights == tuple(
        Fraction(k, 3) for k in (2, -1, 2)
    )
    nodes = np.array([0, 0.1, 0.35, 0.8, 1])
    rule = nlquad.newton_cotes(nodes=nodes)
    assert rule.weights == pytest.approx(integrate.newton_cotes(4 * nodes)[0] / 4, rel=1e-12)
    assert (rule.degree, rule.alphas, rule.error_constant) == (4, None, None)


def test_best_is_a_rule():
    x = np.linspace(0, 4, 9)
    found = nlquad.integrate_full(np.exp(-x) + np.exp(-3 * x), x, rule="best", to=np.inf)
    assert (found.value, found.method) == (pytest.approx(4 / 3, rel=1e-13), "exponentials")
