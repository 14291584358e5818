use fastrand::Rng;
use nlquad::{Custom, Exp, Family, Linear, Power, Sinh, family_named, log_mean};
use num_dual::{Dual3_64, DualNum, HyperHyperDual64};

use crate::support::*;

const EXPONENTS: [f64; 9] = [-3.0, -1.0 - 1e-9, -1.0, -0.5, 0.25, 0.5, 1.0, 2.0, 7.5];

#[test]
fn log_mean_at_the_edges_of_its_domain() {
    assert_eq!([log_mean(0.0, 3.0), log_mean(-3.0, 0.0), log_mean(0.0, 0.0)], [0.0; 3]);
    assert_eq!(log_mean(1.0, f64::INFINITY), f64::INFINITY);
    for (a, b) in [(-1.0, 1.0), (f64::NAN, 1.0), (1.0, f64::NAN), (0.0, f64::NAN), (f64::NAN, -1.0)]
    {
        assert!(log_mean(a, b).is_nan());
    }
    assert_close(log_mean(1e-200, 1e200), 1.085_736_204_758_129_6e197, 2.0 * EPS);
    assert_eq!(log_mean(-2.0, -8.0), -log_mean(8.0, 2.0));
}

/// L(a, b) is the integral of a^(1-t) b^t over [0, 1], so its partials are integrals too.
fn log_mean_partial(a: f64, b: f64, by_a: i32, by_b: i32) -> f64 {
    let falling =
        |power: f64, order: i32| (0..order).map(|k| power - f64::from(k)).product::<f64>();
    let integrand = |t: f64| falling(1.0 - t, by_a) * falling(t, by_b) * (b / a).powf(t);
    gauss(&integrand, 0.0, 1.0) * a.powi(1 - by_a) / b.powi(by_b)
}

#[test]
fn log_mean_has_three_right_derivatives_at_and_near_a_tie() {
    let tie = log_mean(Dual3_64::from(7.0), Dual3_64::from(7.0).derivative());
    assert_eq!((tie.re, tie.v1), (7.0, 0.5));
    assert_close(tie.v2, -1.0 / 42.0, 2.0 * EPS);
    let gaps =
        (0..=60).map(|k| 2_f64.powf(-0.9 * f64::from(k)) * 3.0).chain([0.0, 0.96, 0.999, 1.001]);
    for (a, gap) in gaps.flat_map(|gap| [(2.0, gap), (-3e5, gap), (1e-7, gap)]) {
        for (a, b) in [(a, a * (1.0 + gap)), (a * (1.0 + gap), a)] {
            // Three directions, of which the first `by_a` move a and the others b.
            for by_a in 0..=3 {
                let mut ends = [HyperHyperDual64::from(a), HyperHyperDual64::from(b)];
                ends[usize::from(by_a < 1)].eps1 = 1.0;
                ends[usize::from(by_a < 2)].eps2 = 1.0;
                ends[usize::from(by_a < 3)].eps3 = 1.0;
                let mean = log_mean(ends[0], ends[1]);
                for (order, found) in [(1, mean.eps1), (2, mean.eps1eps2), (3, mean.eps1eps2eps3)] {
                    assert_close(
                        found,
                        log_mean_partial(a, b, by_a.min(order), order - by_a.min(order)),
                        1e-12,
                    );
                }
            }
        }
    }
}

#[test]
fn each_mean_is_the_mean_of_the_member() {
    let mut random = Rng::with_seed(1);
    let mut families: Vec<Box<dyn Family<f64>>> =
        vec![Box::new(Exp), Box::new(Linear), Box::new(Sinh)];
    families.extend(EXPONENTS.map(|p| Box::new(Power::new(p).unwrap()) as Box<dyn Family<f64>>));
    for family in families {
        for gap in [0.0, 1e-15, 1e-9, 1e-4, 0.1, 0.7, 4.0] {
            let u = 0.5 + 2.0 * random.f64();
            let (a, b) = (family.shape(u), family.shape(u + gap));
            let member = |t: f64| family.shape(u + gap * t);
            assert_close(family.mean(a, b), gauss(&member, 0.0, 1.0), 12.0 * EPS);
            assert_close(family.mean(-b, -a), -family.mean(a, b), 2.0 * EPS);
            assert_close(family.between(a, b, 0.3), member(0.3), 16.0 * EPS);
            assert_close(family.between(-b, -a, 0.1), -member(0.9), 16.0 * EPS);
            assert_close(family.inverse(a), u, 8.0 * EPS);
            let rise = family.antiderivative(u + 1.0) - family.antiderivative(u);
            assert_close(rise, gauss(&|u| family.shape(u), u, u + 1.0), 1e-6);
            assert_close(
                gauss(&|u| family.slope(u), u, u + 1.0),
                family.shape(u + 1.0) - a,
                32.0 * EPS,
            );
        }
    }
}

#[test]
fn closed_forms_hold_at_extreme_values() {
    assert_close(Sinh.mean(1e-300, 3e-300), 2e-300, 2.0 * EPS);
    assert_close(Sinh.mean(1e200, f64::MAX), log_mean(1e200, f64::MAX), 4.0 * EPS);
    assert_eq!(Sinh.mean(-1e10, 1e10), 0.0);
    // Close to cancelling: (cosh v - cosh u)/(v - u) is tanh u times the gap, over 2u.
    assert_close(Sinh.mean(-0.75, 0.75 + EPS), 0.6 * EPS / (2.0 * 2_f64.ln()), 4.0 * EPS);
    let power = |p: f64, a: f64, b: f64| Power::new(p).unwrap().mean(a, b);
    assert_close(power(0.001, 1e-100, 1e100), 1e100 / 1.001, 2.0 * EPS);
    assert_close(power(-1.0, 1e-200, 1e200), 1e-200 * 400.0 * 10_f64.ln(), 4.0 * EPS);
    assert_close(power(-2.0, 1e-200, 1e200), 1.0, 500.0 * EPS);
    assert_close(power(1e15, 2.0, 8.0), log_mean(2.0, 8.0), 4.0 * EPS);
    assert_eq!(
        [[0.0, 9.0], [9.0, 0.0], [-9.0, 0.0], [0.0, -9.0], [0.0; 2]].map(|[a, b]| power(2.0, a, b)),
        [3.0, 3.0, -3.0, -3.0, 0.0]
    );
    assert!(power(2.0, -1.0, 4.0).is_nan());
    assert_eq!(family_named::<f64>("power=1/2").unwrap().mean(0.0, 3.0), 2.0);
}

#[test]
fn domains() {
    let passes = |name: &str, a: f64, b: f64| family_named(name).unwrap().passes_through(&a, &b);
    assert!(passes("exp", -1.0, -2.0) && !passes("exp", 0.0, 1.0) && !passes("exp", -1.0, 1.0));
    assert!(!passes("exp", -1.0, 0.0) && !passes("exp", 0.0, -1.0) && !passes("exp", 1.0, 0.0));
    assert!(passes("sinh", -1.0, 1.0) && passes("linear", -1.0, 1.0));
    assert!(
        passes("power=1/2", 0.0, -1.0)
            && !passes("power=-1", 0.0, 1.0)
            && !passes("power=2", -1.0, 1.0)
    );
    for name in ["power=0", "power=nan", "power=1/0", "power", "cosh"] {
        assert!(family_named::<f64>(name).is_err(), "{name}");
    }
}

#[test]
fn the_domain_of_a_users_family_does_not_depend_on_the_unit() {
    let reciprocal = Custom::new(f64::recip, f64::recip, f64::ln);
    let plain = Custom::new(f64::exp, f64::ln, f64::exp);
    for unit in (-200..=200).step_by(10).map(|k| 10_f64.powi(k)) {
        let passes = |a: f64, b: f64| reciprocal.passes_through(&(a * unit), &(b * unit));
        assert!(passes(1.0, 2.0) && !passes(-1.0, 2.0) && !passes(-2.0, 1.0), "{unit}");
        // e^(ln y) is y only to rounding.
        assert!(plain.passes_through(&unit, &unit), "{unit}");
    }
    // The curve nears 1, and never gets there.
    let tanh = Custom::new(f64::tanh, f64::atanh, |u: f64| u.cosh().ln());
    assert!(!tanh.passes_through(&0.5, &1.0) && !tanh.passes_through(&-1.0, &0.5));
    assert_eq!(tanh.name(), "custom");
}

#[test]
fn an_antiderivative_that_loses_digits_is_used_only_where_it_does_better() {
    // A Gauss rule converges slowly near the branch point. Adding 1e7 leaves an error of 2e-9.
    for unit in [1e-20, 1.0, 1e20] {
        for taken_back in [0.0, 1e7] {
            let integral = |u: f64| (u * u.sqrt() / 1.5 + 1e7 - taken_back) * unit;
            let root = Custom::new(|u: f64| u.sqrt() * unit, |y: f64| (y / unit).powi(2), integral);
            for (b, tolerance) in [(2.0, 4.0 * EPS), (2.5, 5e-14), (100.0, 1e-13), (1e4, 4.0 * EPS)]
            {
                let exact = (1.0 + b + b * b) / (1.5 * (1.0 + b));
                assert_close(root.mean(unit, b * unit) / unit, exact, tolerance);
            }
        }
    }
}

#[test]
fn a_slope_by_differences_has_its_digits_at_any_size() {
    for unit in [1e-30, 1.0, 1e30] {
        let shape = |u: f64| u.sqrt() * unit;
        let root = Custom::new(shape, |y: f64| (y / unit).powi(2), |u| u * shape(u) / 1.5);
        for u in [1e-3, 0.4, 30.0, 1e6, 1e18] {
            assert_close(root.slope(u), unit * 0.5 / u.sqrt(), 1e-11);
        }
    }
}

#[test]
fn a_family_from_three_functions_is_stable_at_ties() {
    let plain = Custom::new(f64::exp, f64::ln, f64::exp);
    // One antiderivative cancels inside itself, and one carries a large constant.
    let cancelling = Custom::new(f64::sinh, f64::asinh, |u: f64| u.cosh() - 1.0);
    let offset = Custom::new(f64::exp, f64::ln, |u: f64| u.exp() + 1e6);
    let root = Custom::new(f64::sqrt, |y: f64| y * y, |u: f64| u * u.sqrt() / 1.5);
    for gap in (0..60).map(|k| 2_f64.powi(2 - k)).chain([0.0]) {
        for a in [1e-9, 0.3, 1.0, 40.0] {
            let b = a * (1.0 + gap);
            // The rounding of u is magnified by |u| in e^u.
            let tolerance = (4.0 + a.ln().abs()) * EPS;
            assert_close(plain.mean(a, b), log_mean(a, b), tolerance);
            assert_close(offset.mean(a, b), log_mean(a, b), tolerance);
            assert_close(cancelling.mean(b, a), Sinh.mean(a, b), 8.0 * EPS);
            assert_close(root.mean(a, b), (a * a + a * b + b * b) / (1.5 * (a + b)), 8.0 * EPS);
        }
    }
    assert_close(plain.mean(1e-200, 1e200), log_mean(1e-200, 1e200), 500.0 * EPS);
    assert_close(root.mean(0.0, 3.0), 2.0, 2.0 * EPS);
    for u in [1e-3, 0.4, 30.0] {
        assert_close(plain.slope(u), u.exp(), 1e-12);
    }
}

#[test]
fn every_family_keeps_derivatives_at_a_tie() {
    type D = Dual3_64;
    let custom = Custom::new(|u: D| u.exp(), |y: D| y.ln(), |u: D| u.exp());
    let (a, b) = (D::from(2.0), D::from(2.0).derivative());
    // The second partial is -f*''/(6 f*'^2).
    let mut cases = vec![(custom.mean(a, b), -1.0 / 12.0), (Sinh.mean(a, b), -2.0 / 30.0)];
    cases.extend(EXPONENTS.map(|p| (Power::new(p).unwrap().mean(a, b), (1.0 - p) / (12.0 * p))));
    for (mean, second) in cases {
        assert_close(mean.v1, 0.5, 8.0 * EPS);
        assert!((mean.v2 - second).abs() < 16.0 * EPS, "{mean} {second}");
    }
    assert_close(custom.mean(a, b).v3, 1.0 / 16.0, 1e-14);
    let from_zero = Power::new(1.0).unwrap().mean(D::from(0.0).derivative(), D::from(3.0));
    assert_eq!((from_zero.re, from_zero.v1), (1.5, 0.5));
}

#[test]
fn a_users_family_may_be_mirrored() {
    struct Mirrored;
    impl Family<f64> for Mirrored {
        fn shape(&self, u: f64) -> f64 {
            u.exp()
        }
        fn inverse(&self, y: f64) -> f64 {
            y.ln()
        }
        fn antiderivative(&self, u: f64) -> f64 {
            u.exp()
        }
        fn is_mirrored(&self) -> bool {
            true
        }
    }
    assert!(Mirrored.passes_through(&-8.0, &-2.0));
    assert!(!Mirrored.passes_through(&-8.0, &2.0) && !Mirrored.passes_through(&8.0, &-2.0));
    assert_close(Mirrored.mean(-8.0, -2.0), -6.0 / 4_f64.ln(), 4.0 * EPS);
    assert_close(Mirrored.between(-8.0, -2.0, 0.5), -4.0, 4.0 * EPS);
}

#[test]
fn built_in_families_say_what_they_are() {
    for (name, is_mirrored) in
        [("exp", true), ("linear", false), ("sinh", false), ("power=2.5", true)]
    {
        let family = family_named::<f64>(name).unwrap();
        assert_eq!((&*family.name(), family.is_mirrored()), (name, is_mirrored));
        assert!(family.passes_through(&-1.0, &-2.0) && family.passes_through(&2.0, &1.0));
    }
}

#[test]
fn members_keep_their_digits_between_extreme_ends() {
    // cosh u is |y| to rounding, and u is ±ln 2|y|.
    assert_close(Sinh.mean(-1e10, 3e10), 2e10 / (2e10_f64.ln() + 6e10_f64.ln()), 4.0 * EPS);
    // u runs from 1 to 2e-30, or to 2e30.
    let square = Power::new(2.0).unwrap();
    assert_close(square.between(1.0, 4e-60, 1.0), 4e-60, 200.0 * EPS);
    assert_close(square.between(1.0, 4e60, 1e-30), 9.0, 200.0 * EPS);
    // A high power is an exponential, though u moves only in its last digits.
    assert_close(Power::new(1e15).unwrap().between(2.0, 8.0, 0.5), 4.0, 4.0 * EPS);
}
