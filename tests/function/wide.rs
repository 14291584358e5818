//! A hundred and a thousand digits.

use nlquad::function::{Formula, Integrator, Reason, Rule, integrate};
use nlquad::{ComplexField, Mp, MpDyn, RealField, with_precision};

use crate::formulae::{references, rounded};

fn check([integrand, a, b, exact]: [&str; 4], digits: u32, rule: Rule) {
    let outcome = Formula::parse(integrand, a, b).unwrap().digits(digits).rule(rule).integrate();
    let found = outcome.unwrap_or_else(|failure| panic!("{integrand}: {failure}"));
    assert_eq!(found.value.to_string(), rounded(exact, digits), "{integrand}");
    let [value, error, exact] = [&*found.value.to_string(), &found.error.to_string(), exact]
        .map(|text| text.parse::<Mp<4000>>().unwrap());
    assert!((value - exact).abs() <= error, "{integrand}");
}

#[test]
fn a_hundred_digits() {
    references().for_each(|case| check(case, 100, Rule::Auto));
}

#[test]
fn a_thousand_digits() {
    references().take(14).for_each(|case| check(case, 1000, Rule::Auto));
}

#[test]
fn the_ladder_reaches_a_hundred_digits() {
    let smooth = ["1/(exp(x)-1)", "exp(x)*cos(x)", "x*exp(x)"];
    references()
        .filter(|case| smooth.contains(&case[0]))
        .for_each(|case| check(case, 100, Rule::Ladder));
}

#[test]
fn an_exponential_takes_a_handful_of_evaluations_at_ten_thousand_digits() {
    let found = Formula::parse("exp(x)", "0", "ln(3)").unwrap().digits(10_000).integrate().unwrap();
    assert_eq!((found.value.to_string(), found.evaluations), (rounded("2e0", 10_000), 18));
}

#[test]
fn cancellation_of_hundreds_of_digits_is_seen_through() {
    check(["(1+1e-300*x)-1", "0", "1", "5e-301"], 20, Rule::Auto);
    check(["sin(x)+1e-200", "-1", "1", "2e-200"], 20, Rule::Auto);
    check(["x", "1", "1+1e-200", "1e-200"], 20, Rule::Auto);
}

#[test]
fn a_closure_runs_at_a_fixed_precision() {
    type Wide = Mp<400>;
    let found = integrate(|x: Wide| x.clone().sqrt() * x.ln(), 0.into(), 1.into()).unwrap();
    let miss = (found.value + Wide::from(4) / Wide::from(9)).abs();
    assert!(miss <= found.error && found.error < Wide::from(10).powi(-105), "{:.3}", found.error);
}

#[test]
fn a_closure_may_be_singular_away_from_zero() {
    with_precision(700, || {
        let arcsine = |x: MpDyn| (MpDyn::from(1) - x.powi(2)).sqrt().recip();
        let mut integrator = Integrator::new().tolerance(MpDyn::from(10).powi(-150));
        let found = integrator.integrate(arcsine, 0.into(), 1.into()).unwrap();
        assert!((found.value - MpDyn::frac_pi_2()).abs() <= found.error);
    });
}

#[test]
fn a_jump_stalls_a_closure_and_is_located() {
    let step = |x: Mp<256>| Mp::from(u32::from(x * Mp::from(3) > Mp::from(1)));
    let failure = integrate(step, 0.into(), 1.into()).unwrap_err();
    assert!(matches!(failure.reason, Reason::Stalled { x, .. } if x == 1.0 / 3.0), "{failure}");
    let miss = (failure.best.value - Mp::from(2) / Mp::from(3)).abs();
    assert!(miss <= failure.best.error && failure.best.error < Mp::from(1e-50));
}
