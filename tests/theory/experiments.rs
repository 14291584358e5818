use std::f64::consts::FRAC_PI_2;

use nlquad::Expression;
use nlquad::theory::{Comparison, Experiment, compare};
use nlquad::{Error, RealField};

use crate::{assert_close, in_x};

const PAPER_INTEGRANDS: [[&str; 3]; 4] = [
    ["exp(-x) + exp(-2*x)/2", "0", "1/2"],
    ["1/(exp(x) - 1)", "3/2", "2"],
    ["cosh(x)", "0", "1/2"],
    ["sin(x)", "pi/6", "pi/3"],
];

fn paper<T: RealField>() -> [Comparison; 4] {
    let limit = |text| Expression::parse(text, &[]).unwrap().function::<T>()(&[]);
    PAPER_INTEGRANDS.map(|[f, a, b]| compare("exp", &in_x(f), limit(a), limit(b)).unwrap())
}

/// `expected` is from mpmath, to six digits. Without `h` the step is the whole range.
fn assert_ratios(experiments: [&Experiment; 4], h: Option<f64>, expected: [f64; 4]) {
    for (experiment, expected) in experiments.into_iter().zip(expected) {
        let mut trials = experiment.one_step.iter();
        let trial =
            trials.find(|trial| h.is_none_or(|h| (trial.h / h - 1.0).abs() < 1e-9)).unwrap();
        assert_eq!(format!("{:.5e}", trial.ratio.unwrap()), format!("{expected:.5e}"));
    }
}

/// Checks the ratios that f64 can resolve, the orders, and that each bound holds.
fn assert_common(all: &[Comparison; 4]) {
    let (two, three) =
        (all.each_ref().map(|c| &c.two_point), all.each_ref().map(|c| &c.three_point));
    assert_ratios(two, None, [0.109294, 0.149766, 0.940933, 2.03908]);
    assert_ratios(three, None, [0.126201, 0.379639, 3.67250, 10.4844]);
    assert_ratios(two, Some(0.001), [0.111111, 0.182351, 1.00000, 3.99308]);
    assert_close(all[2].integral, 0.5_f64.sinh(), 4e-16);
    assert_close(all[3].integral, (3_f64.sqrt() - 1.0) / 2.0, 6e-16);
    for (experiments, order) in [(two, 2.0), (three, 4.0)] {
        for experiment in experiments {
            let error = |n| experiment.convergence.iter().find(|t| t.steps == n)?.nonlinear.error;
            assert_close((error(16).unwrap() / error(32).unwrap()).log2(), order, 1e-3);
            for trial in &experiment.one_step {
                for outcome in [&trial.nonlinear, &trial.linear] {
                    let is_bounded =
                        |error| error <= outcome.bound.unwrap() * (1.0 + 1e-9) + trial.noise;
                    assert!(outcome.error.is_none_or(is_bounded), "{trial:?}");
                }
            }
        }
    }
}

#[test]
fn f64_meets_the_ratios_and_stops_where_rounding_would_hide_the_slope() {
    let all = paper::<f64>();
    assert_common(&all);
    for comparison in all {
        assert_eq!(comparison.two_point.hidden_from, None);
        let Experiment { one_step, hidden_from, .. } = comparison.three_point;
        assert!((0.001..=0.01).contains(&hidden_from.unwrap()));
        let known: Vec<_> =
            one_step.iter().filter_map(|t| Some((t.h, t.nonlinear.error?))).collect();
        let [.., (h0, e0), (h1, e1)] = known[..] else { panic!() };
        assert_close((e0 / e1).ln() / (h0 / h1).ln(), 4.0, 0.02);
    }
}

#[cfg(feature = "mpfr")]
#[test]
fn high_precision_meets_every_ratio_and_f64_reports_no_error_beyond_its_noise() {
    let all = paper::<nlquad::Mp<256>>();
    assert_common(&all);
    let three = all.each_ref().map(|c| &c.three_point);
    assert_ratios(three, Some(0.001), [0.102930, 0.410736, 4.00000, 27.9240]);
    for (fine, coarse) in three.into_iter().zip(paper::<f64>()) {
        assert_eq!((fine.hidden_from, fine.one_step.len()), (None, 13));
        for (fine, coarse) in fine.one_step.iter().zip(&coarse.three_point.one_step) {
            let is_near =
                |error: f64| (error - fine.nonlinear.error.unwrap()).abs() <= coarse.noise;
            assert!(coarse.nonlinear.error.is_none_or(is_near), "{fine:?} {coarse:?}");
        }
    }
}

#[test]
fn a_member_has_no_error_to_show_and_the_reference_copes_with_a_singular_end() {
    let member = compare("power=-2", &in_x("1/x^2"), 1.0, 30.0).unwrap();
    assert_close(member.integral, 29.0 / 30.0, 4e-16);
    for trial in member.two_point.one_step.iter().chain(&member.three_point.convergence) {
        assert!(trial.nonlinear.error.is_none() && trial.linear.error.is_some(), "{trial:?}");
    }
    let root = compare("linear", &in_x("sqrt(x)"), 0.0, 1.0).unwrap();
    assert_close(root.integral, 2.0 / 3.0, 1e-15);
    assert_eq!(root.two_point.one_step[0].linear.bound, None);
}

#[test]
fn what_cannot_be_compared_is_an_error() {
    let error = |f, a, b| compare("exp", &in_x(f), a, b).unwrap_err();
    for (a, b) in [(2.0, 1.0), (1.0, 1.0), (1.0, f64::INFINITY), (f64::NAN, 1.0)] {
        assert!(matches!(error("x", a, b), Error::Argument { name: "limits", .. }));
    }
    assert!(matches!(error("1/x", 0.0, 1.0), Error::NotFinite { .. }));
    assert!(matches!(error("2 + sin(1/x)", 1e-6, 1.0), Error::NoConvergence { .. }));
}

#[test]
fn intervals_that_no_member_joins_are_linear_and_counted() {
    for (f, b) in [("x*exp(-x)", 5.0), ("cos(x)", FRAC_PI_2), ("cos(x)^2", FRAC_PI_2)] {
        let found = compare("exp", &in_x(f), 0.0, b).unwrap();
        assert!(found.two_point.convergence.iter().all(|trial| trial.linear_intervals == 1), "{f}");
        assert!(
            found.three_point.convergence.iter().all(|trial| trial.linear_intervals == 2),
            "{f}"
        );
        let whole = &found.two_point.one_step[0];
        assert_eq!(whole.nonlinear, whole.linear);
    }
}

#[test]
fn all_three_bounds_hold_for_every_kind_of_family() {
    let f = in_x("exp(-x)/2 + exp(-2*x)/3");
    for family in ["exp", "linear", "sinh", "power=-2", "power=0.5", "shape=1/(1+exp(-u))"] {
        for trial in &compare(family, &f, 0.0, 0.5).unwrap().two_point.one_step[..4] {
            let error = trial.nonlinear.error.unwrap();
            assert!(
                trial.bounds.iter().all(|bound| (error..8.0 * error).contains(&bound.unwrap())),
                "{family}: {trial:?}"
            );
            assert_eq!(trial.bounds[1], trial.nonlinear.bound);
        }
    }
}

#[test]
fn a_typed_mean_takes_its_ties_as_limits() {
    // Two steps about the minimum tie, and narrow ones nearly do.
    let (f, typed) =
        (in_x("cosh(x)"), |text| nlquad::Expression::parse(text, &["a", "b"]).unwrap());
    let own = compare("exp", &f, -1.0, 1.0).unwrap();
    for q in ["(a-b)/(ln(a)-ln(b))", "(a-b)/ln(a/b)"] {
        let found = nlquad::theory::compare_mean("exp", &typed(q), &f, -1.0, 1.0).unwrap();
        for (found, own) in found.three_point.convergence.iter().zip(&own.three_point.convergence) {
            assert_close(found.nonlinear.value, own.nonlinear.value, 1e-14);
        }
        for (found, own) in
            found.two_point.one_step.iter().zip(&own.two_point.one_step).skip(1).take(8)
        {
            (0..3)
                .for_each(|k| assert_close(found.bounds[k].unwrap(), own.bounds[k].unwrap(), 1e-5));
        }
    }
    let geometric = nlquad::theory::compare_mean("exp", &typed("sqrt(a*b)"), &f, 1.0, 2.0).unwrap();
    assert!(matches!(geometric.two_point.one_step[0].bounds, [Some(_), None, None]));
}

#[test]
fn one_step_carries_the_bounds_of_the_theorems_and_many_steps_carry_none() {
    let found = compare("exp", &in_x(PAPER_INTEGRANDS[0][0]), 0.0, 0.5).unwrap();
    for (experiment, ratio) in [(found.two_point, 2.427), (found.three_point, 5.606)] {
        let outcome = &experiment.one_step[0].nonlinear;
        assert_close(outcome.bound.unwrap() / outcome.error.unwrap(), ratio, 5e-4 / ratio);
        assert!(experiment.convergence.iter().all(|trial| trial.nonlinear.bound.is_none()));
    }
}

#[test]
fn widths_are_round_and_clearly_below_the_range() {
    for (a, b, second) in [(3.0, 3.5, 0.2), (-0.3, 0.3, 0.2), (-4.0, -3.25, 0.5)] {
        let trials = compare("exp", &in_x("cosh(x)"), a, b).unwrap().two_point.one_step;
        assert_close(trials[0].h, b - a, 1e-15);
        assert_close(trials[1].h, second, 1e-14);
        assert_close(trials[4].h, second / 10.0, 1e-13);
    }
}

#[cfg(feature = "mpfr")]
#[test]
fn a_bound_that_f64_cannot_resolve_is_left_out() {
    let [a, b] = [0, 1].map(nlquad::Mp::<256>::from);
    let found = compare("exp", &in_x("exp(x) + 1e-30*x^2"), a, b).unwrap();
    let mut outcomes = found.two_point.one_step.iter().map(|trial| &trial.nonlinear);
    assert!(outcomes.all(|outcome| outcome.error.is_some() && outcome.bound.is_none()));
}
