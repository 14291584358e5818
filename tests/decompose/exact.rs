//! Samples without noise.

use nlquad::pade_laplace::{Warning, decompose};
use nlquad::{Linear, Missing, Rule, Samples};
use num_dual::Dual64;

use crate::{TWO_TERMS, assert_close, assert_terms, auto, fit, grid, sum};

#[test]
fn random_sums_of_either_sign_on_uneven_grids() {
    let mut random = fastrand::Rng::with_seed(7);
    for trial in 0..12 {
        let mut rate = 0.1 + 0.2 * random.f64();
        let term = |_| {
            rate *= 2.0 + random.f64();
            ((0.5 + random.f64()) * if random.bool() { 1.0 } else { -1.0 }, rate)
        };
        let terms: Vec<_> = (0..=trial % 4).map(term).collect();
        let x: Vec<f64> = grid(40, 3.0).iter().map(|u| (u + 0.05 * random.f64()).powi(2)).collect();
        let found = fit(auto(), &x, &sum(&terms, &x)).unwrap();
        assert_terms(&found, &terms, 1e-10);
        assert_eq!(found.warnings, []);
    }
}

#[test]
fn the_unrefined_rates_follow_the_rule_of_the_moments() {
    let x = grid(81, 20.0);
    let y = sum(TWO_TERMS, &x);
    let bare = || auto().refine(false);
    let chosen = fit(bare(), &x, &y).unwrap();
    assert_terms(&chosen, TWO_TERMS, 3e-6);
    assert!(chosen.p0.is_some() && chosen.terms[0].rate_error.is_none());

    // From the same moments in mpmath.
    let rates = |method: nlquad::pade_laplace::PadeLaplace<f64>| {
        let found = fit(method.p0(1.0), &x, &y).unwrap();
        ([found.terms[0].rate, found.terms[1].rate], found.warnings)
    };
    let ([slow, fast], _) = rates(bare().rule(Rule::TwoPoint));
    assert!((slow - 0.49977).abs() < 5e-6 && (fast - 1.9943).abs() < 5e-5);
    let ([slow, fast], _) = rates(bare().rule(Rule::Spline));
    assert!((slow - 0.500003).abs() < 5e-7 && (fast - 2.00003).abs() < 5e-6);
    assert_eq!(rates(bare().rule(Rule::ThreePoint).family(Linear)).1, [Warning::Unrefined]);
}

#[test]
fn a_background_refined_and_not() {
    let x = grid(81, 20.0);
    let y: Vec<f64> = sum(TWO_TERMS, &x).iter().map(|y| y + 0.25).collect();
    for (refine, tolerance) in [(true, 1e-13), (false, 1e-3)] {
        let found = fit(auto().background(true).refine(refine), &x, &y).unwrap();
        assert_terms(&found, TWO_TERMS, tolerance);
        assert_close(found.background.unwrap(), 0.25, tolerance);
    }
}

#[test]
fn units_do_not_matter() {
    let x = grid(30, 8.0);
    let y = sum(TWO_TERMS, &x);
    for (by_x, by_y) in [(1e-12, 1e200), (1e150, -1e-250)] {
        let scaled = |values: &[f64], by: f64| values.iter().map(|v| v * by).collect::<Vec<_>>();
        let terms = [(by_y, 0.5 / by_x), (2.0 * by_y, 2.0 / by_x)];
        for (refine, tolerance) in [(true, 1e-13), (false, 1e-3)] {
            let found = fit(auto().refine(refine), &scaled(&x, by_x), &scaled(&y, by_y)).unwrap();
            assert_terms(&found, &terms, tolerance);
        }
    }
}

#[test]
fn amplitudes_refer_to_the_origin() {
    let shifted = |by: f64| grid(33, 8.0).iter().map(|x| x + by).collect::<Vec<_>>();
    for x in [shifted(1.5), shifted(-3.0)] {
        assert_terms(&fit(auto(), &x, &sum(TWO_TERMS, &x)).unwrap(), TWO_TERMS, 1e-12);
    }
    let y = sum(TWO_TERMS, &shifted(0.0));
    for start in [1.7e9, -1.7e9] {
        assert!(fit(auto(), &shifted(start), &y).unwrap_err().to_string().contains("`origin`"));
        assert_terms(&fit(auto().origin(start), &shifted(start), &y).unwrap(), TWO_TERMS, 1e-12);
    }
}

#[test]
fn order_repeats_gaps_and_ranges() {
    let check = |method, x: &[f64], y: &[f64], used: usize| {
        let found = fit(method, x, y).unwrap();
        assert_terms(&found, TWO_TERMS, 1e-12);
        assert_eq!(found.residuals.len(), used);
    };
    let mut x: Vec<f64> = grid(17, 8.0).into_iter().rev().flat_map(|x| [x, x]).collect();
    check(auto(), &x, &sum(TWO_TERMS, &x), 34);
    assert_terms(&fit(auto().refine(false), &x, &sum(TWO_TERMS, &x)).unwrap(), TWO_TERMS, 1e-2);

    fastrand::Rng::with_seed(1).shuffle(&mut x);
    let mut y = sum(TWO_TERMS, &x);
    assert!(matches!(fit(auto(), &x, &y), Err(nlquad::Error::Unsorted { .. })));
    check(auto().sort(true), &x, &y, 34);

    y[5] = f64::NAN;
    assert_eq!(fit(auto().sort(true), &x, &y).unwrap_err().index(), Some(5));
    check(auto().sort(true).missing(Missing::Skip), &x, &y, 33);

    let x: Vec<f64> = (0..40).map(|k| f64::from(k) * 0.1).collect();
    let mut y = sum(TWO_TERMS, &x);
    (y[2], y[24]) = (0.0, 9.0);
    assert!(x[23] > 2.3);
    check(auto().from(0.3).to(2.3), &x, &y, 21);
}

#[test]
fn rounded_samples_give_no_false_terms() {
    let x = grid(200, 40.0);
    let rounded = |text: fn(f64) -> String| -> Vec<f64> {
        sum(TWO_TERMS, &x).into_iter().map(|y| text(y).parse().unwrap()).collect()
    };
    // Most of the first are 0.000.
    for y in [rounded(|y| format!("{y:.3}")), rounded(|y| format!("{y:.3e}"))] {
        let found = fit(auto(), &x, &y).unwrap();
        assert_terms(&found, TWO_TERMS, 3e-3);
        assert_eq!(found.warnings, []);
    }
}

#[test]
fn a_decay_through_the_whole_range_of_the_type() {
    let (x, terms) = (grid(300, 1000.0), [(1.0, 0.8), (1.0, 1.0)]);
    assert_terms(&fit(auto(), &x, &sum(&terms, &x)).unwrap(), &terms, 1e-12);
}

#[test]
fn single_precision_down_to_underflow() {
    let y: Vec<f32> = sum(TWO_TERMS, &grid(1001, 250.0)).iter().map(|&y| y as f32).collect();
    let terms = decompose(&Samples::uniform(0.25, &y).unwrap()).unwrap().terms;
    assert_eq!(terms.len(), 2);
    assert_close(terms[1].rate.into(), 2.0, 2e-5);
}

#[test]
fn dual_numbers_carry_derivatives_through() {
    // The derivative is by the second rate.
    let at = |x: &f64| {
        let fast = 2.0 * (-2.0 * x).exp();
        Dual64::new((-0.5 * x).exp() + fast, -x * fast)
    };
    let y: Vec<Dual64> = grid(17, 4.0).iter().map(at).collect();
    let terms = decompose(&Samples::uniform(Dual64::from(0.25), &y).unwrap()).unwrap().terms;
    assert_close(terms[1].rate.eps, 1.0, 1e-11);
    assert!(terms[0].rate.eps.abs() < 1e-11 && terms[1].amplitude.eps.abs() < 1e-11);
}

#[cfg(feature = "mpfr")]
#[test]
fn more_digits_part_rates_that_f64_cannot() {
    use nlquad::{ComplexField, Mp};

    let rates = ["1", "1.00001", "1.00002"].map(|rate| rate.parse::<Mp<256>>().unwrap());
    let term = |rate: &Mp<256>, k: i32| (-rate.clone() * Mp::from(k) / Mp::from(4)).exp();
    let y: Vec<_> =
        (0..16).map(|k| term(&rates[0], k) + term(&rates[1], k) + term(&rates[2], k)).collect();
    let terms = decompose(&Samples::uniform(Mp::from(0.25), &y).unwrap()).unwrap().terms;
    assert_eq!(terms.len(), 3);
    for (term, rate) in terms.into_iter().zip(rates) {
        assert!((term.rate - rate).abs() < Mp::from(1e-45));
    }
}

#[test]
fn repeated_rows_are_not_taken_for_coarse_rounding() {
    let (x, terms) =
        ([0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0], &[(3.0, 0.1), (2.0, 0.3)]);
    assert_terms(&fit(auto(), &x, &sum(terms, &x)).unwrap(), terms, 1e-12);
}
