//! `error` covers the whole range that was asked for, under every rule.

use fastrand::Rng;
use nlquad::{Head, Tail, Warning};

use crate::support::*;

/// The model of NIST's `Lanczos1`, on its grid.
#[test]
fn it_covers_a_tail_that_hides_a_slower_decay() {
    let x = grid(0.0, 1.15, 24);
    let y =
        sample(&x, |x| 0.0951 * (-x).exp() + 0.8607 * (-3.0 * x).exp() + 1.5576 * (-5.0 * x).exp());
    for (rule, tail) in RULES.into_iter().flat_map(|rule| [(rule, Tail::Fit), (rule, Tail::Last)]) {
        let found = on(&Q::new(rule).to(f64::INFINITY).tail(tail).error(true), &x, &y).unwrap();
        let overestimate = found.error.unwrap() / (found.value - 0.69352).abs();
        assert!((1.0..10.0).contains(&overestimate), "{found:?}");
    }
}

#[test]
fn it_covers_a_head() {
    let x = grid(0.5, 6.0, 45);
    let absorbed = |x: f64| (-0.2 * x).exp() - (-1.5 * x).exp();
    for (f, head) in [(two_decays as fn(f64) -> f64, Head::Extend), (absorbed, Head::Zero)] {
        for rule in RULES {
            let found = on(&Q::new(rule).from(0.0).head(head).error(true), &x, &sample(&x, f));
            let found = found.unwrap();
            let overestimate = found.error.unwrap() / (found.value - gauss(&f, 0.0, 6.0)).abs();
            assert!((1.0..10.0).contains(&overestimate), "{head:?} {found:?}");
        }
    }
}

#[test]
fn an_exact_head_and_tail_add_only_rounding() {
    let x = grid(1.0, 5.0, 9);
    let whole = Q::auto().from(0.0).head(Head::Extend).to(f64::INFINITY);
    assert!(on(&whole, &x, &sample(&x, |x| (-x).exp())).unwrap().error.unwrap() < 50.0 * EPS);
}

#[test]
fn a_warning_comes_at_a_tenth_of_the_integral_of_the_size() {
    let mut counts = [0, 0];
    for height in 1..40 {
        let found = even(&Q::auto(), &[9.0, 9.0, 9.0 + f64::from(height), 9.0, 9.0, 9.0]).unwrap();
        let is_large = found.error.unwrap() > found.value / 10.0;
        assert_eq!(found.warnings.contains(&Warning::LargeError), is_large, "{found:?}");
        counts[usize::from(is_large)] += 1;
    }
    assert!(counts[0] > 0 && counts[1] > 0, "{counts:?}");
    // An area that cancels is no cause for one.
    let x = grid(0.0, std::f64::consts::TAU, 20);
    assert_eq!(on(&Q::auto(), &x, &sample(&x, f64::sin)).unwrap().warnings, []);
}

#[test]
fn it_covers_the_curvature_that_noisy_near_repeats_hide() {
    let (mut random, mut misses) = (Rng::with_seed(2), 0);
    for _ in 0..100 {
        let apart = 10_f64.powf(-3.0 - 4.0 * random.f64());
        let x: Vec<_> = grid(0.0, 8.0, 12).into_iter().flat_map(|x| [x, x + apart]).collect();
        let y: Vec<_> = x.iter().map(|&x| two_decays(x) * (1.0 + 1e-3 * random.f64())).collect();
        let found = on(&Q::auto(), &x, &y).unwrap();
        let exact = 1.25 - (-8_f64).exp() - 0.25 * (-16_f64).exp();
        misses += usize::from((found.value - exact).abs() > found.error.unwrap());
    }
    assert!(misses <= 5, "{misses}");
}

/// Clusters of near repeats magnify rounding until it hides whole terms of a series.
#[test]
fn it_covers_a_smooth_curve_on_steps_of_any_size() {
    let (mut random, mut misses) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let mut x = vec![0.0];
        (1..14).for_each(|k| x.push(x[k - 1] + 10_f64.powf(-9.0 * random.f64())));
        let phase = 6.0 * random.f64();
        let found = on(&Q::auto(), &x, &sample(&x, |x| 2.0 + (x + phase).sin())).unwrap();
        let exact = 2.0 * x[13] + 2.0 * (x[13] / 2.0 + phase).sin() * (x[13] / 2.0).sin();
        misses += usize::from((found.value - exact).abs() > 10.0 * found.error.unwrap());
    }
    assert!(misses <= 3, "{misses}");
}
