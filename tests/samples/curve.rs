//! The fitted curve.

use fastrand::Rng;
use nlquad::{Exp, Head, Linear, Missing, Quadrature, Samples};
use num_dual::Dual2_64;

use crate::support::*;

#[test]
fn its_value_and_its_quantile() {
    let curve = Q::two_point(Exp).fit(&Samples::uniform(1.0, &[8.0, 4.0, 2.0]).unwrap()).unwrap();
    assert_close(curve.value(1.5).unwrap(), 2.828_427_124_746_19, 2.0 * EPS);
    assert_close(curve.reach(4.0).unwrap().unwrap(), 0.613_903_329_119_449_7, 4.0 * EPS);
    assert_close(curve.reach(8e-200).unwrap().unwrap(), 1e-200, 4.0 * EPS);
    assert_eq!([9.0, -1.0, 0.0].map(|area| curve.reach(area).unwrap()), [None, None, Some(0.0)]);
    assert!(
        [-0.1, 2.1, f64::NAN]
            .iter()
            .all(|&x| curve.value(x).is_err() && curve.integral(1.0, x).is_err())
    );
    assert!(curve.reach(f64::NAN).is_err());
    let ramp = Q::two_point(Linear).fit(&Samples::uniform(1.0, &[0.0, 2.0]).unwrap()).unwrap();
    assert_close(ramp.reach(1e-200).unwrap().unwrap(), 1e-100, 4.0 * EPS);
}

#[test]
fn a_small_part_of_a_large_area() {
    let y = sample(&grid(0.0, 50.0, 51), |x| (-x.round()).exp());
    for rule in RULES {
        let curve = Q::new(rule).fit(&Samples::uniform(1.0, &y).unwrap()).unwrap();
        assert_close(curve.integral(40.0, 41.0).unwrap(), 2.685_472_065_956_6e-18, 1e-13);
        assert_close(
            curve.integral(30.5, 47.5).unwrap(),
            (-30.5_f64).exp() - (-47.5_f64).exp(),
            1e-13,
        );
    }
}

#[test]
fn its_integrals_are_the_rules_and_its_quantiles_undo_them() {
    let mut random = Rng::with_seed(1);
    for trial in 0..48 {
        let len = random.usize(8..40);
        let x = jittered(&mut random, 1.0, 6.0, len);
        let y = sample(&x, |x| two_decays(x) * x.powi(trial as i32 % 3));
        let samples = Samples::new(&x, &y).unwrap();
        let rule =
            Q::new(RULES[trial % 4]).head(Head::Zero).moment(trial / 4 % 2).log_x(trial % 5 == 0);
        let rule = if trial % 7 == 0 { rule.weight(|x| 1.0 / (1.0 + x)) } else { rule }.from(0.5);
        let curve = rule.clone().to(12.0).fit(&samples).unwrap();
        for _ in 0..6 {
            let [a, b] = [(); 2].map(|()| 1.0 + 8.0 * random.f64());
            let expected = area(&rule.clone().from(a).to(b), &x, &y);
            assert_close(curve.integral(a, b).unwrap(), expected, 32.0 * EPS);
            let up_to = curve.integral(0.5, a - 0.4).unwrap();
            assert_close(up_to, area(&rule.clone().to(a - 0.4), &x, &y), 32.0 * EPS);
            assert_close(curve.reach(up_to).unwrap().unwrap(), a - 0.4, 1e-11);
        }
        assert!(x.iter().zip(&y).all(|(x, y)| curve.value(*x).unwrap() == *y));
    }
}

#[test]
fn the_first_of_several_crossings_is_found() {
    // The area rises to 1/2 inside the first interval, falls to -5/2, and ends at 2.
    let y = [2.0, -2.0, -2.0, 2.0, 2.0, 2.0];
    let curve = Q::two_point(Linear).fit(&Samples::uniform(1.0, &y).unwrap()).unwrap();
    for (area, x) in [(0.375, 0.25), (1.0, 4.5), (-1.0, 1.5), (-2.375, 2.25), (2.0, 5.0)] {
        assert_close(curve.reach(area).unwrap().unwrap(), x, 4.0 * EPS);
    }
    assert_eq!(curve.reach(-2.6).unwrap(), None);
}

#[test]
fn gaps_jumps_and_endless_tails() {
    let (x, y) = ([0.0, 1.0, 1.0, 2.0, 3.0, 4.0, 5.0], [1.0, 1.0, 3.0, 3.0, f64::NAN, 2.0, 1.0]);
    let rule =
        Q::two_point(Exp).missing(Missing::Skip).to(f64::INFINITY).tail(nlquad::Tail::Rate(1.0));
    let curve = rule.fit(&Samples::new(&x, &y).unwrap()).unwrap();
    assert_eq!((curve.value(1.0).unwrap(), curve.integral(0.5, 3.5).unwrap()), (3.0, 3.5));
    assert!(curve.value(3.0).is_err());
    assert_eq!(curve.reach(4.0).unwrap(), Some(2.0));
    let before_tail = 4.0 + 1.0 / 2_f64.ln();
    assert_close(curve.reach(before_tail + 0.5).unwrap().unwrap(), 5.0 + 2_f64.ln(), 4.0 * EPS);
    assert_eq!(curve.reach(before_tail + 1.001).unwrap(), None);
}

/// For y = 8·2⁻ˣ, dx/dA is 1/y, and the next derivative is ln 2/y².
#[test]
fn a_quantile_has_its_derivatives() {
    let y = [8.0, 4.0, 2.0].map(Dual2_64::from);
    let curve = Quadrature::two_point(Exp).fit(&Samples::uniform(1.0.into(), &y).unwrap()).unwrap();
    let x = curve.reach(Dual2_64::from(4.0).derivative()).unwrap().unwrap();
    let height = 8.0 - 4.0 * 2_f64.ln();
    assert_close(x.v1, 1.0 / height, 16.0 * EPS);
    assert_close(x.v2, 2_f64.ln() / height.powi(2), 64.0 * EPS);
}
