//! `log_integrate`.

use fastrand::Rng;
use nlquad::{Custom, Error, Exp, Head, Linear, Missing, Power, Quadrature, Samples, Sinh};
use num_dual::Dual64;

use crate::support::*;

fn log_area(rule: &Q<'_>, x: &[f64], ln_y: &[f64]) -> f64 {
    rule.log_integrate(&Samples::new(x, ln_y).unwrap()).unwrap().value
}

#[test]
fn known_values() {
    for rule in RULES.map(Q::new) {
        let x = [0.0, 1.0, 2.0];
        assert_close(log_area(&rule, &x, &[-1000.0, -1001.0, -1002.0]), -1000.1454134578689, EPS);
        assert_close(log_area(&rule, &x[..2], &[0.0, -2000.0]), -7.600902459542082, 2.0 * EPS);
        assert_close(log_area(&rule, &x[..2], &[0.0, -1e30]), -30.0 * 10_f64.ln(), 2.0 * EPS);
        assert_eq!(log_area(&rule, &x, &[f64::NEG_INFINITY; 3]), f64::NEG_INFINITY);
    }
}

#[test]
fn every_rule_is_exact_on_a_steep_exponential_under_every_option() {
    let x = jittered(&mut Rng::with_seed(1), 1.0, 3.0, 9);
    let (rate, infinity) = (4000_f64, f64::INFINITY);
    let (ln_y, from) = (sample(&x, |x| 5000.0 - rate * x), |x: f64| 5000.0 - rate * x - rate.ln());
    for rule in RULES.map(Q::new) {
        for (rule, expected) in [
            (rule.clone(), from(1.0)),
            (rule.clone().from(2.3).to(2.9), from(2.3)),
            (rule.clone().from(7.0).to(infinity), from(7.0)),
            (rule.clone().from(0.0).head(Head::Extend), from(0.0)),
            (rule.clone().moment(1), from(1.0) + rate.recip().ln_1p()),
            (rule.clone().weight(|x| (-x).exp()), from(1.0) - 1.0 - rate.recip().ln_1p()),
        ] {
            // The samples are rounded, and a limit beyond them has leverage.
            assert_close(log_area(&rule, &x, &ln_y), expected, 64.0 * EPS);
        }
    }
}

#[test]
fn a_gaussian_on_a_coarse_grid_and_on_a_fine_one() {
    let expected = -1e5 + std::f64::consts::TAU.ln() / 2.0;
    for points in [12, 2000] {
        let x = grid(-100.0, 100.0, points);
        let found = log_area(&Q::spline(Exp), &x, &sample(&x, |x| -1e5 - x * x / 2.0));
        assert_close(found, expected, 2.0 * EPS);
    }
}

#[test]
fn other_families() {
    let x = [0.0, 2.0];
    assert_close(log_area(&Q::two_point(Linear), &x, &[-900.0, -5000.0]), -900.0, EPS);
    let squares = Q::two_point(Power::new(2.0).unwrap());
    assert_close(
        log_area(&squares, &x, &[-900.0, f64::NEG_INFINITY]),
        -900.0 + (2.0_f64 / 3.0).ln(),
        EPS,
    );
    // So high up, sinh is exp.
    assert_close(
        log_area(&Q::two_point(Sinh), &x, &[3000.0, 1000.0]),
        3000.0 - 1000_f64.ln(),
        2.0 * EPS,
    );
    let own = Q::two_point(Custom::new(|u: f64| u, |y| y, |u| u * u / 2.0));
    assert_close(log_area(&own, &x, &[1.0, 1.0]), 1.0 + 2_f64.ln(), 2.0 * EPS);
    let beyond = own.log_integrate(&Samples::new(&x, &[1000.0, 1.0]).unwrap());
    assert!(matches!(beyond, Err(Error::Argument { name: "family", .. })));
}

#[test]
fn bad_input() {
    let find =
        |rule: Q<'_>, ln_y: &[f64]| rule.log_integrate(&Samples::uniform(1.0, ln_y).unwrap());
    for far in [-1.0, -9000.0] {
        assert_eq!(find(Q::auto(), &[0.0, far, f64::NAN]).unwrap_err().index(), Some(2));
        assert_eq!(find(Q::auto(), &[0.0, far, f64::INFINITY]).unwrap_err().index(), Some(2));
        assert!(find(Q::auto().missing(Missing::Skip), &[0.0, far, f64::NAN]).is_ok());
        let negative = find(Q::auto().from(1.0).to(0.0), &[0.0, far]).unwrap_err();
        assert!(negative.to_string().contains("negative"));
    }
    assert!(find(Q::auto().cumulative(true), &[0.0, 1.0]).is_err());
}

#[test]
fn derivatives_and_single_precision() {
    // ln((1 - e^-k)/k) has the derivative -1/k for large k.
    let ln_y = [Dual64::from(0.0), -Dual64::from(2000.0).derivative()];
    let found = Quadrature::auto().log_integrate(&Samples::uniform(1.0.into(), &ln_y).unwrap());
    assert_close(found.unwrap().value.eps, -1.0 / 2000.0, 4.0 * EPS);
    let found = Quadrature::auto().log_integrate(&Samples::uniform(1.0, &[0.0, -200_f32]).unwrap());
    assert_close(found.unwrap().value.into(), -200_f64.ln(), 2e-7);
}

#[cfg(feature = "mpfr")]
#[test]
fn rough_samples_give_what_mpfr_gives() {
    use nlquad::{ComplexField, Mp};
    let mut random = Rng::with_seed(2);
    for trial in 0..trials(24) {
        let (x, rule) = (jittered(&mut random, 0.0, 1.0, 8), RULES[trial % 3]);
        let ln_y = sample(&x, |x| -3000.0 * (x - 0.4).powi(2) - 2000.0 * x.powi(5));
        let [wide_x, y] =
            [&x, &ln_y].map(|all| all.iter().map(|&own| Mp::<100>::from(own)).collect::<Vec<_>>());
        let y: Vec<_> = y.into_iter().map(ComplexField::exp).collect();
        let exact = Quadrature::new(rule).area(&Samples::new(&wide_x, &y).unwrap()).unwrap();
        let (exact, found) = (
            exact.ln().as_ref().to_f64(),
            Q::new(rule).log_integrate(&Samples::new(&x, &ln_y).unwrap()),
        );
        match found {
            Ok(found) => assert!(
                (found.value - exact).abs() < 3000.0 * 8.0 * EPS,
                "{rule}: {found:?}, {exact}"
            ),
            Err(_) => assert!(exact.is_nan()),
        }
    }
}
