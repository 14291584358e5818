//! The bare call, on samples that no polynomial suits.

use nlquad::{Exp, Linear, Samples, Warning, integrate};
use num_dual::Dual64;

use crate::support::*;

#[test]
fn a_logger_that_writes_on_change() {
    let x = [0.0, 3000.0, 3001.0, 3301.0, 3302.0, 5102.0, 5103.0, 5403.0, 5404.0, 6004.0];
    let y = [2.0, 2.0, 1000.0, 1000.0, 2.0, 2.0, 2000.0, 2000.0, 2.0, 2.0];
    assert_close(area(&Q::auto(), &x, &y), 913_804.0, 0.005);
    let x = [0.0, 3600.0, 3601.0, 3900.0, 3901.0, 7200.0];
    assert_close(area(&Q::auto(), &x, &[0.0, 0.0, 1000.0, 1000.0, 0.0, 0.0]), 300_000.0, 0.005);
}

#[test]
fn a_curve_that_saturates() {
    let found = area(&Q::auto(), &[0.0, 0.01, 0.02, 0.2, 1.0], &[0.0, 0.5, 0.95, 1.0, 1.0]);
    assert!((0.976..=0.9945).contains(&found), "{found}");
}

#[test]
fn a_tail_that_fades_into_subnormals() {
    let x = grid(0.0, 30.0, 121);
    let y = sample(&x, |x| (-x * x).exp());
    for rule in [Q::auto(), Q::spline(Exp)] {
        assert_close(area(&rule, &x, &y), 0.886_226_925_452_758, 1e-12);
        // Γ(11/2)/2
        assert_close(area(&rule.clone().moment(10), &x, &y), 26.171_388_892_276_76, 1e-12);
        assert!(on(&rule.sigma(&[1e-3; 121]), &x, &y).unwrap().sigma.unwrap() > 0.0);
    }
}

#[test]
fn a_derivative_where_the_value_is_exact() {
    let x: Vec<_> = grid(0.0, 4.0, 17).into_iter().map(Dual64::from).collect();
    let y = x.iter().map(|x| Dual64::new((-x.re).exp(), (-3.0 * x.re).exp()));
    let found = integrate(&x, &y.collect::<Vec<_>>()).unwrap().value;
    assert_close(found.re, 1.0 - (-4_f64).exp(), 4.0 * EPS);
    assert_close(found.eps, 0.333_331_285_262_548_9, 1e-5);
}

#[test]
fn an_area_below_the_range_of_the_type() {
    for rule in [Q::auto(), Q::two_point(Exp), Q::two_point(Linear)] {
        let found = on(&rule, &[0.0, 1e-200], &[1e-200; 2]).unwrap();
        assert_eq!((found.value, found.warnings), (0.0, vec![Warning::Underflow]));
        assert_eq!(on(&rule, &[0.0, 1e-200], &[0.0; 2]).unwrap().warnings, []);
    }
}

#[test]
fn a_peak_on_an_even_grid_loses_nothing_to_the_trapezoid() {
    let y = sample(&grid(-10.0, 10.0, 41), |x| 0.05 + (-x * x).exp());
    let found = Q::auto().integrate(&Samples::uniform(0.5, &y).unwrap()).unwrap();
    assert_close(found.value, 1.0 + std::f64::consts::PI.sqrt(), 1e-6);
}

#[test]
fn it_names_its_method() {
    let method = |rule: Q<'_>, y: &[f64]| even(&rule, y).unwrap().method;
    assert_eq!(method(Q::auto(), &[8.0, 4.0, 2.0, 1.0]), "two-point");
    assert_eq!(method(Q::auto(), &[0.0, 0.8, 1.0, 1.0]), "shape-preserving");
    assert_eq!(method(Q::auto(), &sample(&grid(0.0, 4.0, 17), two_decays)), "local-polynomial");
    for rule in &RULES[..3] {
        assert_eq!(method(Q::new(*rule), &[9.0, 4.0, 2.0, 1.5, 1.0, 0.7]), rule.to_string());
    }
}
