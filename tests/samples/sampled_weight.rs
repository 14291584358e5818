//! A curve as the weight.

use fastrand::Rng;
use nlquad::{Curve, Exp, Linear, Missing, Quadrature, Samples};
use num_dual::Dual64;

use crate::support::*;

fn straight(x: &[f64], y: &[f64]) -> Curve<'static, f64> {
    Q::two_point(Linear).missing(Missing::Skip).fit(&Samples::new(x, y).unwrap()).unwrap()
}

#[test]
fn a_tent_between_two_samples() {
    let (x, y, tent) =
        ([0.0, 1.0, 2.0], [8.0, 4.0, 2.0], straight(&[0.25, 0.5, 0.75], &[0.0, 1.0, 0.0]));
    for rule in RULES {
        let found = area(&Q::new(rule).sampled_weight(tent.clone()), &x, &y);
        assert_close(found, 1.4177559771522867, 2.0 * EPS);
    }
    let trapezoid = Q::two_point(Linear).sampled_weight(tent);
    assert_close(area(&trapezoid, &x, &y), 1.5, 2.0 * EPS);
    let slopes = trapezoid.gradient(&Samples::new(&x, &y).unwrap()).unwrap();
    assert_close(slopes[0], 0.125, 4.0 * EPS);
    assert_eq!(slopes[2], 0.0);
}

#[test]
fn it_is_zero_outside_its_range_and_in_its_gaps() {
    let gates =
        straight(&[-1.0, 0.3, 0.5, 0.7, 4.0, 4.0, 5.0], &[1.0, 1.0, f64::NAN, 1.0, 1.0, 2.0, 2.0]);
    let (x, at) = (grid(0.0, 2.0, 5), |x: f64| (-x).exp());
    let expected = 1.0 - at(0.3) + at(0.7) + at(4.0) - 2.0 * at(5.0);
    let rule = Q::two_point(Exp).sampled_weight(gates).to(f64::INFINITY);
    assert_close(area(&rule, &x, &sample(&x, at)), expected, 4.0 * EPS);
}

#[test]
fn the_product_of_two_grids_of_any_density() {
    let mut random = Rng::with_seed(3);
    for (samples, knots) in [(2, 3000), (9, 40), (300, 7), (6000, 25)] {
        let (x, own) =
            (jittered(&mut random, 0.0, 4.0, samples), jittered(&mut random, 1.0, 3.0, knots));
        let heights: Vec<_> = own.iter().map(|_| random.f64()).collect();
        let part = |k: usize| {
            let slope = (heights[k + 1] - heights[k]) / (own[k + 1] - own[k]);
            gauss(&|u| (heights[k] + slope * u) * (-u - own[k]).exp(), 0.0, own[k + 1] - own[k])
        };
        let expected: f64 = (0..knots - 1).map(part).sum();
        for rule in RULES {
            let rule = Q::new(rule).sampled_weight(straight(&own, &heights));
            assert_close(area(&rule, &x, &sample(&x, |x| (-x).exp())), expected, 64.0 * EPS);
        }
    }
}

#[test]
fn a_narrow_band_has_the_error_of_its_range() {
    let x = grid(0.0, 4.0, 9);
    let error = |rule: Q<'_>| on(&rule, &x, &sample(&x, two_decays)).unwrap().error.unwrap();
    let band = Q::auto().sampled_weight(straight(&[1.2, 1.201], &[1.0, 1.0]));
    assert_close(error(band), error(Q::auto().from(1.2).to(1.201)), 1e-12);
}

#[test]
fn an_edge_that_moves_has_its_derivative() {
    let (edges, ones) = ([0.25.into(), Dual64::from(0.5).derivative()], [Dual64::from(1.0); 2]);
    let rule = Quadrature::two_point(Linear);
    let gate = rule.fit(&Samples::new(&edges, &ones).unwrap()).unwrap();
    let y = [8.0, 4.0].map(Dual64::from);
    let found = rule.sampled_weight(gate).area(&Samples::uniform(1.0.into(), &y).unwrap());
    assert_close(found.unwrap().eps, 6.0, 8.0 * EPS);
}
