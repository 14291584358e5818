//! Formulae that oscillate toward infinity.

use nlquad::Expression;
use nlquad::function::Formula;

#[test]
fn those_that_converge_are_found() {
    let cases = [
        ("sin(x)^2/x^2", "0", "inf", "pi/2"),
        ("sin(x)^2/x^1.5", "0", "inf", "sqrt(pi)"),
        ("sin(x)/sqrt(x)", "0", "inf", "sqrt(pi/2)"),
        ("sin(x)/x", "0", "-inf", "-pi/2"),
        ("sin(1000*x)/x", "0", "inf", "pi/2"),
        ("sin(x)*ln(x)/x", "0", "inf", "-0.57721566490153286*pi/2"),
        ("besselj(3,2*x)", "0", "inf", "0.5"),
        ("besselj(1,x)^2/x", "0", "inf", "0.5"),
        ("sin(x)*sin(sqrt(2)*x)/x^2", "0", "inf", "pi/2"),
        ("cos(20*x)/(1+x^2)", "0", "inf", "pi/2*exp(-20)"),
        ("(cos(x)-cos(2*x))/x", "0", "inf", "ln(2)"),
        ("sin(sqrt(x))/x", "0", "inf", "pi"),
        ("exp(-x/1000)*sin(x)", "0", "inf", "1/(1+1e-6)"),
        ("exp(cos(x))*sin(sin(x))/x", "0", "inf", "pi/2*(e-1)"),
        ("sin(x)/x+exp(-(x-1000)^2)", "0", "inf", "pi/2+sqrt(pi)"),
        ("abs(sin(x))*exp(-x)", "0", "inf", "coth(pi/2)/2"),
        ("(x-floor(x))/x^2", "1", "inf", "1-0.57721566490153286"),
    ];
    for (integrand, a, b, exact) in cases {
        let found = Formula::parse(integrand, a, b).unwrap().digits(12).integrate();
        let found = found.unwrap_or_else(|failure| panic!("{integrand}: {failure}"));
        let exact = Expression::parse(exact, &[]).unwrap().function::<f64>()(&[]);
        assert_eq!(
            (found.value.to_string(), found.rigorous),
            (format!("{exact:.11e}"), false),
            "{integrand}"
        );
    }
}

/// Averaging or extrapolation would give each of these a value.
#[test]
fn those_that_diverge_are_refused() {
    let cases = [
        "sin(x)",
        "x*sin(x^2)",
        "sin(x)*(1e-9+1/x)",
        "sqrt(x)*besselj(0,x)",
        "(1-cos(x))/x",
        "sin(x)/x+1e-30/x",
        "sin(x)^2/sqrt(x)",
        "sin(x)^2/x^0.99",
        "sin(x)^2/x",
        "sin(x)/(sqrt(x)+sin(x))",
        "tan(x)/x^2",
    ];
    for integrand in cases {
        let outcome =
            Formula::parse(integrand, "2", "inf").unwrap().max_evaluations(60_000).integrate();
        assert_eq!(outcome.expect_err(integrand).best.error.to_f64(), f64::INFINITY, "{integrand}");
    }
}

#[cfg(feature = "mpfr")]
#[test]
fn they_reach_sixty_digits() {
    let half_pi = format!("{:.60e}", <nlquad::Mp<300> as nlquad::RealField>::frac_pi_2());
    for integrand in ["sin(x)/x", "(1-cos(x))/x^2"] {
        let found = Formula::parse(integrand, "0", "inf").unwrap().digits(60).integrate().unwrap();
        assert_eq!(found.value.to_string(), half_pi);
    }
}

#[test]
fn an_odd_one_is_zero_if_it_converges() {
    let whole_line = |integrand| Formula::parse(integrand, "-inf", "inf").unwrap().integrate();
    let found = whole_line("sin(x)/(1+x^2)").unwrap();
    assert!(found.value.to_string() == "0" && found.evaluations < 10_000, "{found:?}");
    assert!(whole_line("sin(x)").is_err());
}
