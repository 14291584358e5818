//! Weights that an adaptive rule could miss.

use fastrand::Rng;
use nlquad::{Exp, Samples, Tail};

use crate::support::*;

#[test]
fn hard_weights() {
    let x = grid(0.0, 3.0, 4);
    let y = sample(&x, |x| (-x).exp());
    let under =
        |weight: fn(f64) -> f64| area(&Q::two_point(Exp).to(f64::INFINITY).weight(weight), &x, &y);
    assert_close(under(|x| x.sqrt().recip()), std::f64::consts::PI.sqrt(), 1e-14);
    assert_close(under(|x| (40.0 * x).sin()), 40.0 / 1601.0, 1e-12);
    assert_close(under(|x| (0.9 * x).exp()), 10.0, 1e-13);
    assert_close(under(|x| if x > 100.0 { 1.0 } else { 0.0 }), (-100_f64).exp(), 1e-12);
    assert_close(under(|x| (x - 1.3).abs()), 0.3 + 2.0 * (-1.3_f64).exp(), 1e-14);
}

#[test]
fn a_weight_that_never_settles_is_refused() {
    let ripple = Q::two_point(Exp).weight(|x| (1e9 * x).sin());
    assert!(matches!(even(&ripple, &[1.0, 2.0]), Err(nlquad::Error::NoConvergence { .. })));
}

#[test]
fn a_step_or_a_kink_is_found_wherever_it_lies() {
    let mut random = Rng::with_seed(6);
    let beside_nodes = [1e-9, 0.004, 0.48, 0.497, 0.5, 0.505, 0.995, 1.0 - 1e-9];
    for edge in beside_nodes.into_iter().chain((0..100).map(|_| random.f64())) {
        let under = |weight: &(dyn Fn(f64) -> f64 + Sync)| {
            even(&Q::two_point(Exp).weight(weight), &[1.0, 1.0]).unwrap().value
        };
        let step = under(&|x| f64::from(x > edge));
        assert!((step - (1.0 - edge)).abs() < 1e-13, "{edge}: {step}");
        let kink = (edge * edge + (1.0 - edge) * (1.0 - edge)) / 2.0;
        assert_close(under(&|x| (x - edge).abs()), kink, 1e-12);
    }
}

#[test]
fn a_step_at_a_sample_belongs_to_neither_side() {
    for start in [0.0, 1000.0] {
        let x = [start, start + 1.0, start + 2.0];
        for is_open in [false, true] {
            let gate = |at: f64| f64::from(if is_open { at > x[1] } else { at >= x[1] });
            assert_close(
                area(&Q::two_point(Exp).weight(gate), &x, &[1.0; 3]),
                1.0,
                EPS * (4.0 + start),
            );
        }
    }
}

#[test]
fn a_pole_is_refused_and_an_integrable_end_is_not() {
    let under = |weight: fn(f64) -> f64| even(&Q::two_point(Exp).weight(weight), &[1.0, 1.0]);
    for (start, place) in [0.0, 1.0, 10.0, 100.0, 1e6]
        .into_iter()
        .flat_map(|start| [0.0, 0.3, 0.5, 1.0].map(|t| (start, start + t)))
    {
        let pole = Q::two_point(Exp).weight(|x| 1.0 / (x - place));
        assert!(on(&pole, &[start, start + 1.0], &[1.0, 1.0]).is_err(), "{place}");
    }
    assert_close(under(f64::ln).unwrap().value, -1.0, 1e-14);
    assert_close(under(|x| (1.0 - x).ln()).unwrap().value, -1.0, 1e-12);
    assert_close(under(|x| x.powf(-0.9)).unwrap().value, 10.0, 1e-13);
}

#[test]
fn the_gradient_sees_a_step_too() {
    let gate = Q::two_point(Exp).weight(|x| f64::from(x > 0.995));
    let gradient = gate.gradient(&Samples::uniform(1.0, &[1.0, 1.0]).unwrap()).unwrap();
    assert_close(gradient[1], (1.0 - 0.995 * 0.995) / 2.0, 1e-12);
}

#[test]
fn a_weight_that_falls_long_before_the_tail_does_is_not_stepped_over() {
    for rate in [1e-3, 1e-6, 1e-15] {
        let slow = Q::two_point(Exp).to(f64::INFINITY).tail(Tail::Rate(rate));
        let found = even(&slow.clone().weight(|x| x * x * (-x).exp()), &[1.0, 1.0]).unwrap().value;
        let (e, sum) = (1_f64.exp(), 1.0 + rate);
        let tail = (1.0 / sum + 2.0 / sum.powi(2) + 2.0 / sum.powi(3)) / e;
        assert_close(found, 2.0 - 5.0 / e + tail, 1e-14);
        // A single sample gives no scale.
        let alone = even(&slow.weight(|x| (-x).exp()), &[1.0]).unwrap().value;
        assert_close(alone, 1.0 / sum, 1e-13);
    }
}

#[test]
fn a_weight_is_asked_only_inside_the_range() {
    let inside = |x: f64| {
        assert!(0.0 < x && x < 1.0, "{x}");
        x
    };
    assert_close(
        even(&Q::two_point(Exp).weight(inside), &[1.0, 1.0]).unwrap().value,
        0.5,
        2.0 * EPS,
    );
}
