//! Each way to fall short has its reason, and keeps the best value.

use std::f64::consts::FRAC_PI_2;
use std::ops::ControlFlow;

use nlquad::function::{Failure, Integrator, Reason, Rule, integrate};

const INF: f64 = f64::INFINITY;

fn failure(f: fn(f64) -> f64, a: f64, b: f64) -> Failure<f64> {
    integrate(f, a, b).unwrap_err()
}

#[test]
fn divergence_names_its_end() {
    let check = |f, a, b, end: f64| {
        let Failure { reason, best, .. } = failure(f, a, b);
        assert!(matches!(reason, Reason::Divergent { x, .. } if x == end), "{reason}");
        assert_eq!(best.error, INF);
    };
    check(|x| 1.0 / x, 0.0, 1.0, 0.0);
    check(|x| 1.0 / (x * x), 0.0, 1.0, 0.0);
    check(|x| 1.0 / (1.0 - x), 0.0, 1.0, 1.0);
    check(|x| 1.0 + 1e-30 / x, 0.0, 1.0, 0.0);
    check(|x| 1.0 / x, -INF, -1.0, -INF);
    check(f64::exp, 0.0, INF, INF);
    check(f64::sin, 0.0, INF, INF);
    // Here x² overflows far out, so that the integrand seems to end.
    check(|x| 1.0 / (1.0 + x * x).sqrt(), 0.0, INF, INF);
    assert!(integrate(f64::tan, 0.0, FRAC_PI_2).is_err());
    assert!(integrate(|x: f64| x / (1.0 + x * x), -INF, INF).is_err());
}

#[test]
fn a_pole_inside_has_no_principal_value() {
    let check = |f: fn(f64) -> f64, pole: f64| {
        for (rule, tolerance) in [(Rule::Auto, 1e-12), (Rule::Auto, 0.05), (Rule::Ladder, 1e-6)] {
            let mut integrator = Integrator::new().rule(rule).tolerance(tolerance);
            let Failure { reason, best, .. } = integrator.integrate(f, -1.0, 1.0).unwrap_err();
            let (Reason::Singular { x, .. } | Reason::NotFinite { x, .. }) = reason else {
                panic!("{rule} {pole}: {reason}");
            };
            assert!((x.abs() - pole).abs() < 1e-9 && best.error == INF, "{x} for {pole}");
        }
    };
    check(|x| 1.0 / x, 0.0);
    check(|x| 1.0 / (x - 0.3).abs(), 0.3);
    check(|x| x / (x * x - 0.49), 0.7);
}

#[test]
fn nan_is_named_with_its_place() {
    let Failure { reason, .. } = failure(|x| (0.9 - x).sqrt(), 0.0, 1.0);
    assert!(matches!(reason, Reason::NotFinite { x, .. } if x > 0.9), "{reason}");
    let Failure { reason, .. } = failure(|x| (30.0 - x).sqrt() / (1.0 + x * x), 0.0, INF);
    assert!(matches!(reason, Reason::NotFinite { x, .. } if x > 30.0), "{reason}");
    let mut composite = Integrator::new().rule(Rule::TwoPoint).steps(4);
    let message = composite.integrate(|x: f64| 1.0 / (x - 0.75), 0.0, 1.0).unwrap_err().to_string();
    assert!(message.contains("not finite at x = 0.75"), "{message}");
}

#[test]
fn digits_that_x_cannot_hold_are_not_claimed() {
    let Failure { best, .. } = failure(|x| -(1.0 - x).ln() / (1.0 - x).sqrt(), 0.0, 1.0);
    assert!((best.value - 4.0).abs() <= best.error && best.error < 1e-4, "{best:?}");
    let Failure { best, reason, .. } = failure(f64::sin, 1e9, 1e9 + 1.0);
    assert!(matches!(reason, Reason::Rounding), "{reason}");
    assert!((best.value - (1e9_f64.cos() - (1e9_f64 + 1.0).cos())).abs() <= best.error);
}

#[test]
fn a_peak_that_was_missed_is_no_confident_zero() {
    let Failure { best, reason, .. } = failure(|x| (-(x - 3e8).powi(2)).exp(), 0.0, 1e9);
    assert!(matches!(reason, Reason::Vanishes) && best.error == INF, "{reason}");
}

#[test]
fn an_overflow_is_no_result() {
    assert!(matches!(failure(|_| 1e308, 0.0, 100.0).reason, Reason::Overflow));
    assert!(matches!(failure(|x| 1e307 * (x / 100.0).exp(), 0.0, 100.0).reason, Reason::Overflow));
}

#[test]
fn the_budget_keeps_the_best_value() {
    let mut limited = Integrator::new().max_evaluations(2500);
    let failure = limited.integrate(|x: f64| (x - 0.3).abs(), 0.0, 1.0).unwrap_err();
    let best = &failure.best;
    assert!(matches!(failure.reason, Reason::Budget) && best.evaluations <= 2501);
    assert!((best.value - 0.29).abs() <= best.error && best.error < 1e-3, "{best:?}");
    assert!(failure.to_string().contains("best value so far: 0.2"), "{failure}");
}

#[test]
fn an_error_from_the_integrand_stops_the_work_at_once() {
    let mut calls = 0;
    let fails_later = |x: f64| {
        calls += 1;
        if calls < 500 { Ok((x - 0.3).abs()) } else { Err(std::fmt::Error) }
    };
    let Failure { best, reason, .. } =
        Integrator::new().try_integrate(fails_later, 0.0, 1.0).unwrap_err();
    assert!(matches!(reason, Reason::Integrand(error) if error.is::<std::fmt::Error>()));
    assert!(calls == 500 && (best.value - 0.29).abs() < 0.01, "{best:?}");
}

#[test]
fn progress_is_reported_and_can_stop_the_work() {
    let mut composite = Integrator::new().rule(Rule::TwoPoint).steps(1000).progress(|now| {
        assert_eq!(now.expected, 1001);
        if now.evaluations < 500 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let Failure { best, reason, .. } = composite.integrate(f64::cosh, 0.0, 1.0).unwrap_err();
    assert!(matches!(reason, Reason::Stopped) && (500..=564).contains(&best.evaluations));
}

#[test]
fn bad_arguments_are_refused_before_any_evaluation() {
    let new = Integrator::<f64>::new;
    let cases = [
        (new(), f64::NAN),
        (new().tolerance(-1.0), 1.0),
        (new().absolute_tolerance(f64::NAN), 1.0),
        (new().rule(Rule::Ladder), INF),
        (new().rule(Rule::TwoPoint).steps(0), 1.0),
        (new().rule(Rule::ThreePoint).steps(100_000_001), 1.0),
        (new().rule(Rule::DoubleExponential).steps(2), 1.0),
    ];
    for (mut integrator, b) in cases {
        let failure = integrator.integrate(|_| unreachable!(), 0.0, b).unwrap_err();
        assert!(matches!(failure.reason, Reason::Argument(_)), "{integrator:?}");
    }
}
