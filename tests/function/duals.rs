//! Derivatives of integrals.

use std::f64::consts::PI;

use nalgebra::SVector;
use nlquad::function::{Integrator, Rule, integrate};
use nlquad::{ComplexField, RealField};
use num_dual::{Derivative, Dual3_64, Dual64, DualSVec64};

fn constant(x: f64) -> Dual64 {
    Dual64::from_re(x)
}

fn variable(x: f64) -> Dual64 {
    Dual64::new(x, 1.0)
}

#[track_caller]
fn check_slope(f: impl FnMut(Dual64) -> Dual64, a: Dual64, b: Dual64, exact: f64) {
    let found = integrate(f, a, b).unwrap();
    let miss = (found.value.eps - exact).abs();
    assert!(miss <= found.error.eps && found.error.eps < 1e-11, "{found:?} for {exact}");
}

#[test]
fn by_a_parameter() {
    let (p, zero) = (variable(2.0), constant(0.0));
    check_slope(|x| (-p * x * x).exp(), zero, constant(f64::INFINITY), -(PI / 8.0).sqrt() / 4.0);
    check_slope(|x| (x.ln() * (p - 2.5)).exp(), zero, constant(1.0), -4.0);
}

#[test]
fn by_a_limit() {
    check_slope(|x| x.cos(), constant(0.0), variable(1.0), 1_f64.cos());
    check_slope(|x| x.cos(), variable(2.0), constant(0.0), -2_f64.cos());
    check_slope(|x| (-x).exp(), constant(0.0), variable(1.0), (-1_f64).exp());
    check_slope(|x| (-x * x).exp(), variable(1.0), constant(f64::INFINITY), -(-1_f64).exp());
    assert_eq!(integrate(|x: Dual64| x * x, constant(3.0), variable(3.0)).unwrap().value.eps, 9.0);
}

#[test]
fn a_derivative_that_is_harder_than_the_value_still_converges() {
    let (p, zero, one) = (variable(0.0), constant(0.0), constant(1.0));
    // The values are a member of the family, a constant, and zero.
    let wave = |x: Dual64| p * (x * 200.0).cos();
    check_slope(|x| x.exp() + wave(x), zero, one, 200_f64.sin() / 200.0);
    check_slope(|x| wave(x) + 1.0, zero, one, 200_f64.sin() / 200.0);
    check_slope(wave, zero, one, 200_f64.sin() / 200.0);
    // The derivative alone diverges.
    assert!(integrate(|x| p / x + 1.0, zero, one).is_err());
}

#[test]
fn a_derivative_that_cancels_inside_the_integrand_converges() {
    let p = variable(3.0);
    check_slope(|x| (x / p).cos() / p, constant(0.0), p, 0.0);
}

#[test]
fn third_derivatives_by_every_rule() {
    let p = Dual3_64::from_re(1.0).derivative();
    // The integral of 1/(p + x) from 0 to 1 is ln(1 + 1/p).
    let rules = [Rule::Auto, Rule::Ladder, Rule::DoubleExponential];
    let integrators = rules.map(|rule| Integrator::new().rule(rule));
    for mut integrator in integrators.into_iter().chain([Integrator::new().steps(1000)]) {
        let [a, b] = [0.0, 1.0].map(Dual3_64::from_re);
        let found = integrator.integrate(|x| (p + x).recip(), a, b).unwrap();
        let (value, error) = (found.value, found.error);
        for (found, error, exact) in
            [(value.v1, error.v1, -0.5), (value.v2, error.v2, 0.75), (value.v3, error.v3, -1.75)]
        {
            assert!((found - exact).abs() <= error.min(1e-11), "{integrator:?}: {found} ± {error}");
        }
    }
}

#[test]
fn gradients_of_any_length() {
    fn gradient<const N: usize>() -> [f64; 2]
    where
        DualSVec64<N>: RealField,
    {
        let seeded = |x, k| {
            let unit = SVector::<f64, N>::from_fn(|row, _| f64::from(row == k));
            DualSVec64::<N>::new(x, Derivative::some(unit))
        };
        let (rate, bend) = (seeded(1.0, 0), seeded(0.0, 1));
        let [a, b] = [0.0, 1.0].map(DualSVec64::<N>::from_re);
        let found = integrate(|x: DualSVec64<N>| (-(rate + bend * x) * x).exp(), a, b).unwrap();
        let parts = found.value.eps.unwrap_generic(nalgebra::Const::<N>, nalgebra::U1);
        [parts[0], parts[1]]
    }
    let exact = [2.0 * (-1_f64).exp() - 1.0, 5.0 * (-1_f64).exp() - 2.0];
    // The second length is one whose derivatives cannot be read, and so are not judged.
    for found in [gradient::<2>(), gradient::<9>()] {
        assert!((found[0] - exact[0]).abs().max((found[1] - exact[1]).abs()) < 1e-15, "{found:?}");
    }
}

#[test]
fn a_vector_of_any_length_has_its_derivatives_or_an_error() {
    use nlquad::ComplexField;
    use num_dual::{Derivative, DualDVec64};
    let p = DualDVec64::new(2.0, Derivative::some(nalgebra::DVector::from_vec(vec![1.0, 3.0])));
    let by_p = |f: &dyn Fn(DualDVec64) -> DualDVec64, end: f64| {
        let area = Integrator::new().integrate(f, 0.0.into(), end.into()).ok()?;
        Some(area.value.eps.0?[1] / 3.0)
    };
    let (p, exp) = (|| p.clone(), ComplexField::exp);
    type Integrand<'a> = &'a dyn Fn(DualDVec64) -> DualDVec64;
    let cases: [(Integrand<'_>, f64, f64); 6] = [
        (&|x| exp(-p() * x.clone() * x), f64::INFINITY, -(std::f64::consts::PI / 128.0).sqrt()),
        (&|x| exp(-p() * x), f64::INFINITY, -0.25),
        (&|x| ComplexField::powf(x, p() - 2.5), 1.0, -4.0),
        (&|x| p() * ComplexField::ln(x), 1.0, -1.0),
        (&|x| ComplexField::sqrt(p() * x), 1.0, 1.0 / 18_f64.sqrt()),
        (
            &|x| ComplexField::recip(p() + x.clone() * x),
            f64::INFINITY,
            -std::f64::consts::PI / 128_f64.sqrt(),
        ),
    ];
    for (k, (f, end, expected)) in cases.into_iter().enumerate() {
        let found = by_p(f, end);
        assert!(
            found.is_some_and(|found| (found / expected - 1.0).abs() < 1e-11),
            "{k}: {found:?} is not {expected}"
        );
    }
    assert_eq!(by_p(&|x| x + ComplexField::sqrt(p() - 2.0), 1.0), None);
}
