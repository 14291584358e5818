use nlquad::theory::{Dual, Dual4, DualNum, Step};
use nlquad::{Custom, Error, Exp, Linear, Power, Sinh, family_named};

use crate::assert_close;

/// Each family with the p and q of an operator that annihilates its shape.
type Operator = (&'static str, fn(Dual) -> Dual, fn(Dual) -> Dual);
const OPERATORS: [Operator; 4] = [
    ("exp", |_| 1.0.into(), |_| 1.0.into()),
    ("sinh", |_| 1.0.into(), |_| 1.0.into()),
    ("linear", |_| 1.0.into(), |_| 0.0.into()),
    ("power=2", |u| u * u, |_| 6.0.into()),
];

/// The sum of c e^(rx) over the pairs (c, r).
struct Exponentials(Vec<(f64, f64)>);

impl Exponentials {
    fn f1() -> Self {
        Self(vec![(1.0, -1.0), (0.5, -2.0)])
    }

    fn at<D: DualNum<Primitive = f64>>(&self, x: D) -> D {
        self.0.iter().map(|&(c, r)| (x.clone() * r).exp() * c).sum()
    }

    fn step(&self, family: &str, a: f64, h: f64) -> Step<'_> {
        Step::new(family_named(family).unwrap(), |x| self.at(x), a, h).unwrap()
    }

    /// The two-point and the three-point rule, each less the integral.
    fn errors(&self, family: &str, a: f64, h: f64) -> [f64; 2] {
        let family = family_named::<f64>(family).unwrap();
        let q = |s: f64, t: f64| family.mean(self.at(a + s * h), self.at(a + t * h));
        let integral: f64 =
            self.0.iter().map(|(c, r)| c * (r * a).exp() * (r * h).exp_m1() / r).sum();
        let means = [q(0.0, 1.0), (2.0 * (q(0.0, 0.5) + q(0.5, 1.0)) - q(0.0, 1.0)) / 3.0];
        means.map(|mean| h * mean - integral)
    }
}

#[test]
fn bounds_over_true_errors_on_f1_are_those_of_mpmath() {
    let f = Exponentials::f1();
    let (step, [two, three]) = (f.step("exp", 0.0, 0.5), f.errors("exp", 0.0, 0.5));
    for (bound, error, ratio) in [
        (step.remainder_bound(), two, 1.504),
        (step.curvature_bound(), two, 2.427),
        (step.exp_green_bound(), two, 2.332),
        (step.green_bound(OPERATORS[0].1, OPERATORS[0].2), two, 2.332),
        (step.three_point_bound(), three, 5.606),
    ] {
        assert_close(bound.unwrap() / error.abs(), ratio, 5e-4 / ratio);
    }
}

#[test]
fn every_bound_is_at_least_the_true_error() {
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..80 {
        let (family, p, q) = OPERATORS[round % 4];
        let sign = if rng.bool() { 1.0 } else { -1.0 };
        let term = |_| (sign * (0.1 + 3.0 * rng.f64()), 6.0 * rng.f64() - 3.0);
        let f = Exponentials((0..3).map(term).collect());
        let (a, h) = (2.0 * rng.f64() - 1.0, 0.05 + 1.5 * rng.f64());
        let (step, [two, three]) = (f.step(family, a, h), f.errors(family, a, h));
        for bound in [step.remainder_bound(), step.curvature_bound(), step.green_bound(p, q)] {
            assert!(bound.unwrap() >= two.abs(), "{family} {:?} {step:?}", f.0);
        }
        assert!(step.three_point_bound().unwrap() >= three.abs(), "{family} {:?} {step:?}", f.0);
    }
}

#[test]
fn theorem_1_vanishes_on_members_and_theorem_2_does_not() {
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..40 {
        let (family, p, q) = OPERATORS[round % 4];
        let member @ [slope, start, sign] =
            [2.0 * rng.f64() - 1.0, 1.5 + rng.f64(), if rng.bool() { 1.0 } else { -1.0 }];
        let shape = [|u: Dual4| u.exp(), |u: Dual4| u.sinh(), |u| u, |u| u * u][round % 4];
        let f = |x| shape(x * slope + start) * sign;
        let step = Step::new(family_named(family).unwrap(), f, 0.0, 1.0).unwrap();
        for bound in [step.curvature_bound(), step.green_bound(p, q), step.leading_error()] {
            assert!(bound.unwrap().abs() < 2e-14, "{family} {member:?}");
        }
        assert!(step.remainder_bound().unwrap() < 1e-12, "{family} {member:?}");
    }
    // On eˣ the rule is exact, so Ω is 2880 times the error of Simpson's rule.
    let step = Step::new(Exp, |x: Dual4| x.exp(), 0.0, 1.0).unwrap();
    let e = 1_f64.exp();
    let simpson = (1.0 + 4.0 * e.sqrt() + e) / 6.0 - (e - 1.0);
    assert_close(step.three_point_bound().unwrap(), e / 2880.0 - simpson, 1e-11);
    assert!(step.exp_green_bound().unwrap() < 1e-16);
}

#[test]
fn the_linear_family_gives_the_classical_bounds() {
    // The peak of the sine lies between the points of the search's grid.
    let step = Step::new(Linear, |x: Dual4| x.sin(), 1.0, 2.0).unwrap();
    assert_close(step.curvature_bound().unwrap(), 8.0 / 12.0, 4e-16);
    assert_close(step.green_bound(OPERATORS[2].1, OPERATORS[2].2).unwrap(), 8.0 / 12.0, 2e-15);
    assert_close(step.three_point_bound().unwrap(), 32.0 / 2880.0, 4e-16);
}

#[test]
fn the_green_bound_is_the_error_itself_where_the_operator_maps_f_to_a_constant() {
    // -(x² f')' + 6 f is 6 for f = 1 + A x² + B/x³. This one meets the member x² at 1 and 2.
    let f = |x: Dual4| (x * x - x.powi(-3)) * (24.0 / 31.0) + 1.0;
    let step = Step::new(Power::new(2.0).unwrap(), f, 1.0, 1.0).unwrap();
    let error = 1.0 + 24.0 / 31.0 * (7.0 / 3.0 - 3.0 / 8.0) - 7.0 / 3.0;
    assert_close(step.green_bound(OPERATORS[3].1, OPERATORS[3].2).unwrap(), error, 1e-13);
}

#[test]
fn the_leading_term_meets_the_true_error_as_the_step_shrinks() {
    let f = Exponentials::f1();
    for (family, ..) in OPERATORS {
        let excess =
            |h| f.errors(family, 0.2, h)[0] / f.step(family, 0.2, h).leading_error().unwrap() - 1.0;
        for h in [0.02, 0.005, 0.00125] {
            assert!(excess(h).abs() < 2.0 * h, "{family} {h}");
            assert_close(excess(h) / excess(h / 2.0), 2.0, h);
        }
    }
    // (f f'' - f'²)/(12 f) at 0.
    assert_close(f.step("exp", 0.0, 1.0).leading_error().unwrap(), 1.0 / 36.0, 2e-15);
}

#[test]
fn a_bound_whose_conditions_fail_is_an_error() {
    let step = |f: fn(Dual4) -> Dual4, a, h| Step::new(Exp, f, a, h);
    for (a, h) in [(1.0, 0.0), (1.0, -1.0), (f64::NAN, 1.0), (1.0, f64::INFINITY), (-1.0, 2.0)] {
        assert!(matches!(step(|x| x, a, h), Err(Error::Argument { .. })), "{a} {h}");
    }
    assert!(matches!(step(|x| x.recip(), 0.0, 1.0), Err(Error::NotFinite { .. })));
    let dip = step(|x| x * x - 0.5, -1.0, 2.0).unwrap();
    assert!(dip.remainder_bound().is_err() && dip.three_point_bound().is_err());
    let cusp = step(|x| x.sqrt() + 1.0, 0.0, 1.0).unwrap();
    assert!(matches!(cusp.curvature_bound(), Err(Error::NotFinite { .. })));
    let smooth = step(|x| x.cosh(), 0.0, 1.0).unwrap();
    assert!(smooth.green_bound(|_| 1.0.into(), |_| 2.0.into()).is_err());
    assert!(smooth.green_bound(|_| (-1.0).into(), |_| (-1.0).into()).is_err());
    assert!(smooth.green_bound(|_| 1.0.into(), |_| 1.000001.into()).is_err());
    // These annihilate their shapes, but with a p or a q of the wrong sign.
    let line = Step::new(Linear, |x| x * x, 0.0, 1.0).unwrap();
    let sine = Custom::new(|u: Dual| u.sin(), |y: Dual| y.asin(), |u: Dual| -u.cos());
    let arch = Step::new(sine, |x| x * x, 0.1, 0.5).unwrap();
    for (step, p, q) in [(line, -1.0, 0.0), (arch, 1.0, -1.0)] {
        let error = step.green_bound(|_| p.into(), |_| q.into()).unwrap_err();
        assert!(error.to_string().contains("p > 0 and q >= 0"), "{error}");
    }
    let unjoined = step(|x| x - 4.0, 3.0, 2.0).unwrap_err().to_string();
    assert!(unjoined.contains("f(3.0) = -1.000e0 to f(5.0) = 1.000e0"), "{unjoined}");
    assert!(Step::new(Sinh, |x| x, 0.0, 1.0).unwrap().exp_green_bound().is_err());
}

#[test]
fn the_operator_may_have_any_scale() {
    let step = Step::new(Exp, |x| x.cosh(), 1.0, 1.0).unwrap();
    for scale in [1e-30, 1e30] {
        let bound = |excess: f64| step.green_bound(|_| scale.into(), |_| (scale * excess).into());
        assert_close(bound(1.0).unwrap(), step.exp_green_bound().unwrap(), 1e-13);
        assert!(bound(1.000001).is_err());
    }
}
