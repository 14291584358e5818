//! The composite rules and the ladder.

use std::f64::consts::{E, PI};

use nlquad::function::{Integral, Integrator, Rule};
use nlquad::{Custom, Linear, Power, Sinh};

fn composite(rule: Rule, steps: usize, f: impl FnMut(f64) -> f64, a: f64, b: f64) -> Integral<f64> {
    Integrator::new().rule(rule).steps(steps).integrate(f, a, b).unwrap()
}

#[test]
fn one_step_is_the_papers_formula() {
    let q1 = |a: f64, b: f64| (b - a) / (b / a).ln();
    let y = [1.0, 1.5, 2.0].map(f64::cosh);
    let q2 = (q1(y[0], y[1]) + q1(y[1], y[2])) * 2.0 / 3.0 - q1(y[0], y[2]) / 3.0;
    assert!(
        (composite(Rule::TwoPoint, 1, f64::cosh, 1.0, 2.0).value - q1(y[0], y[2])).abs() < 1e-15
    );
    assert!((composite(Rule::ThreePoint, 1, f64::cosh, 1.0, 2.0).value - q2).abs() < 1e-15);
}

#[test]
fn the_linear_family_gives_the_trapezoid_and_simpson() {
    let area = |rule, steps| {
        let mut linear = Integrator::new().family(Linear).rule(rule).steps(steps);
        linear.integrate(|x: f64| x.powi(4), 0.0, 3.0).unwrap().value
    };
    assert_eq!(area(Rule::TwoPoint, 3), 1.0 + 16.0 + 81.0 / 2.0);
    assert!((area(Rule::ThreePoint, 1) - (4.0 * 5.0625 + 81.0) / 2.0).abs() < 1e-13);
}

#[test]
fn each_point_is_evaluated_once() {
    for (rule, count) in [(Rule::TwoPoint, 8), (Rule::ThreePoint, 15)] {
        let mut points = Vec::new();
        let noted = |x: f64| {
            points.push(x);
            x.cosh()
        };
        let evaluations = composite(rule, 7, noted, 0.0, 0.25).evaluations;
        assert_eq!((points.len(), evaluations), (evaluations, count));
        points.sort_by(f64::total_cmp);
        points.dedup();
        assert_eq!(points.len(), evaluations, "{rule}");
    }
}

#[test]
fn errors_fall_with_the_order_and_stay_within_the_estimate() {
    for (rule, order) in [(Rule::TwoPoint, 2), (Rule::ThreePoint, 4)] {
        let [coarse, fine] = [15, 30].map(|steps| {
            let found = composite(rule, steps, f64::cosh, 0.0, 2.0);
            let miss = (found.value - 2_f64.sinh()).abs();
            assert!(miss <= found.error, "{found:?}");
            miss
        });
        assert!(((coarse / fine).log2() - f64::from(order)).abs() < 0.02);
    }
    assert_eq!(composite(Rule::TwoPoint, 1, f64::cosh, 0.0, 2.0).error, f64::INFINITY);
}

#[test]
fn intervals_that_the_family_cannot_take_are_linear_and_counted() {
    let found = composite(Rule::TwoPoint, 1, |x| 7.0 - 4.0 * x, 1.0, 2.0);
    assert_eq!((found.value, found.linear_intervals), (1.0, 1));
    assert_eq!(composite(Rule::TwoPoint, 4, |x| x, 0.0, 1.0).linear_intervals, 1);
    assert_eq!(composite(Rule::ThreePoint, 2, |x| x, 0.0, 1.0).linear_intervals, 2);
}

#[test]
fn a_member_of_any_family_takes_nine_evaluations() {
    let check = |mut integrator: Integrator<f64>, f: fn(f64) -> f64, exact: f64| {
        let found = integrator.integrate(f, 1.0, 2.0).unwrap();
        assert!((found.value - exact).abs() <= found.error && found.error < 1e-12, "{found:?}");
        assert_eq!((found.evaluations, found.rule), (9, Rule::Ladder));
    };
    check(Integrator::new(), |x| -x.exp(), E - E * E);
    check(Integrator::new().family(Sinh), f64::sinh, 2_f64.cosh() - 1_f64.cosh());
    check(
        Integrator::new().family(Power::new(-0.5).unwrap()),
        |x| x.powf(-0.5),
        8_f64.sqrt() - 2.0,
    );
    let tanh = Custom::new(f64::tanh, f64::atanh, |u: f64| u.cosh().ln());
    check(Integrator::new().family(tanh), f64::tanh, (2_f64.cosh() / 1_f64.cosh()).ln());
}

#[test]
fn the_ladder_splits_long_ranges_and_survives_zeros_and_aliasing() {
    let check = |f: fn(f64) -> f64, a, b, exact: f64| {
        let found = Integrator::new().rule(Rule::Ladder).integrate(f, a, b).unwrap();
        let miss = (found.value - exact).abs();
        assert!(miss <= found.error && found.error < 2e-12 * exact, "{found:?} for {exact}");
    };
    check(|x| (-x).exp() + 0.5 * (-2.0 * x).exp(), 0.0, 80.0, 1.25);
    check(|x| (-x).exp(), 1.0, 1e9, 1.0 / E);
    check(f64::sin, 0.0, 5.0, 1.0 - 5_f64.cos());
    check(|x| x * x, -1.0, 2.0, 3.0);
    check(|x| x.cosh() + (120.0 * PI * x).sin().powi(2), 0.0, 1.0, 1_f64.sinh() + 0.5);
}
