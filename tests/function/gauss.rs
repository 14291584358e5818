//! Gauss-Legendre, break points, and what is proved.

use std::f64::consts::{FRAC_PI_2, PI};

use nlquad::function::{Formula, Integrator, Reason, Rule, integrate};

#[test]
fn auto_takes_it_on_a_smooth_closure() {
    let found = integrate(|x: f64| 4.0 / (1.0 + x * x), 0.0, 1.0).unwrap();
    assert!((found.value - PI).abs() <= found.error.min(6.0 * f64::EPSILON), "{found:?}");
    assert_eq!((found.rule, found.evaluations, found.rigorous), (Rule::GaussLegendre, 37, false));
    assert_eq!(integrate(f64::sqrt, 0.0, 1.0).unwrap().rule, Rule::DoubleExponential);
}

#[test]
fn when_forced_it_halves_its_way_to_a_kink_and_refuses_a_pole() {
    let mut forced = Integrator::new().rule(Rule::GaussLegendre);
    let found = forced.integrate(|x: f64| (x - 0.3).abs(), 0.0, 1.0).unwrap();
    assert!((found.value - 0.29).abs() <= found.error && found.error < 1e-12, "{found:?}");
    assert!(forced.integrate(f64::recip, -1.0, 2.0).is_err());
    assert!(matches!(
        forced.integrate(f64::exp, f64::NEG_INFINITY, 0.0).unwrap_err().reason,
        Reason::Argument(_)
    ));
    let singular = Formula::parse("ln(x)", "0", "1").unwrap().rule(Rule::GaussLegendre).integrate();
    assert!(singular.unwrap_err().to_string().contains("use auto"));
}

#[test]
fn a_step_between_an_end_and_its_node_is_seen() {
    for place in [1e-5, 0.5 + 1e-5, 1.0 - 1e-5] {
        let found =
            integrate(|x: f64| 1.0 / (1.0 + 100.0 * x * x) + f64::from(x < place), 0.0, 1.0)
                .unwrap();
        assert!(
            (found.value - 10_f64.atan() / 10.0 - place).abs() <= found.error,
            "{place}: {found:?}"
        );
    }
}

#[test]
fn a_closure_may_cancel_toward_an_end() {
    // By their series.
    let found = integrate(|x: f64| (1.0 - x.cos()) / (x * x), 0.0, 1.0).unwrap();
    assert!((found.value - 0.486_385_376_235_322_7).abs() <= found.error, "{found:?}");
    let found = integrate(|x: f64| x / (x.exp() - 1.0), 1.0, 0.0).unwrap();
    assert!((found.value + 0.777_504_634_112_248_3).abs() <= found.error, "{found:?}");
}

#[test]
fn a_closure_may_follow_a_singular_power_at_any_end() {
    let mut random = fastrand::Rng::with_seed(3);
    let found = Integrator::new()
        .tolerance(1e-10)
        .integrate(|x: f64| 1.0 / (1.0 - x * x).sqrt(), -1.0, 1.0)
        .unwrap();
    assert!((found.value - PI).abs() <= found.error, "{found:?}");
    for _ in 0..100 {
        let (end, power, level) =
            (1.0 + 9.0 * random.f64(), 0.2 + 0.7 * random.f64(), random.f64().powi(8));
        let outcome = Integrator::new().tolerance(1e-10).integrate(
            |x: f64| (end - x).powf(power - 1.0) + level,
            0.0,
            end,
        );
        assert!(outcome.is_ok() || power < 0.45, "{end} {power} {level}");
        let found = outcome.unwrap_or_else(|failure| failure.best);
        assert!(
            (found.value - end.powf(power) / power - level * end).abs() <= found.error,
            "{end} {power} {level}"
        );
    }
    // The pole of this one lies beyond the rounded limit, so it follows no power there.
    assert!(integrate(|x: f64| x.cos().sqrt().recip(), 0.0, FRAC_PI_2).is_err());
}

#[test]
fn break_points_show_a_closure_where_to_look() {
    let mut split = Integrator::new().points([0.75, 0.25, 0.25, 1.0]);
    let found = split
        .integrate(|x: f64| (x - 0.25).abs() + (x - 0.75).abs().sqrt().recip(), 1.0, 0.0)
        .unwrap();
    assert!((found.value + 0.3125 + 1.0 + 3_f64.sqrt()).abs() <= found.error, "{found:?}");
    for mut bad in [
        Integrator::new().points([2.0]),
        Integrator::new().points([0.5, f64::NAN]),
        Integrator::new().points([0.5]).steps(2),
    ] {
        assert!(bad.integrate(f64::cos, 0.0, 1.0).unwrap_err().to_string().starts_with("points: "));
    }
}

#[test]
fn only_a_finite_range_of_analytic_pieces_is_proved() {
    let is_proved =
        |integrand, b| Formula::parse(integrand, "0", b).unwrap().integrate().unwrap().rigorous;
    for integrand in
        ["exp(x)", "2^-x/3", "sqrt(1+x^4)", "floor(9*x)*cos(x)", "gamma(1+x)", "abs(x-1/3)"]
    {
        assert!(is_proved(integrand, "1"), "{integrand}");
    }
    assert!(
        !is_proved("sqrt(x)", "1")
            && !is_proved("sin(x)/x", "1")
            && !is_proved("exp(-x)*cos(x)", "inf")
    );
    assert!(!Formula::parse("cos(x)", "0", "1").unwrap().steps(4).integrate().unwrap().rigorous);
}

#[cfg(feature = "mpfr")]
#[test]
fn a_wide_closure_takes_it_too() {
    use nlquad::{ComplexField, Mp, RealField};
    let found = integrate(|x: Mp<400>| Mp::from(4) / (x.powi(2) + Mp::from(1)), 0.into(), 1.into())
        .unwrap();
    assert!((found.value - Mp::pi()).abs() <= found.error && found.rule == Rule::GaussLegendre);
}
