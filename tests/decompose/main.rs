//! Sums of exponentials from samples.

#[cfg(feature = "cli")]
mod command;
mod correlated;
mod exact;
mod noisy;
mod reference;
mod refusals;

use nlquad::Samples;
use nlquad::pade_laplace::{Decomposition, PadeLaplace};

/// Amplitudes and rates.
type Terms<'a> = &'a [(f64, f64)];

const TWO_TERMS: Terms = &[(1.0, 0.5), (2.0, 2.0)];

fn grid(samples: u32, end: f64) -> Vec<f64> {
    (0..samples).map(|k| end * f64::from(k) / f64::from(samples - 1)).collect()
}

fn sum(terms: Terms, x: &[f64]) -> Vec<f64> {
    x.iter().map(|x| terms.iter().map(|(size, rate)| size * (-rate * x).exp()).sum()).collect()
}

/// A standard normal deviate, by Box and Muller.
fn normal(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
}

fn with_noise(y: &[f64], seed: u64, sigma: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    y.iter().map(|&y| y + sigma(y) * normal(&mut random)).collect()
}

fn auto() -> PadeLaplace<'static, f64> {
    PadeLaplace::new()
}

fn fit(method: PadeLaplace<f64>, x: &[f64], y: &[f64]) -> nlquad::Result<Decomposition<f64>> {
    method.decompose(&Samples::new(x, y)?)
}

#[track_caller]
fn assert_close(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance * expected.abs(), "{value} is not {expected}");
}

#[track_caller]
fn assert_terms(found: &Decomposition<f64>, expected: Terms, tolerance: f64) {
    assert_eq!(found.terms.len(), expected.len(), "{:?}", found.terms);
    for (term, &(amplitude, rate)) in found.terms.iter().zip(expected) {
        assert_close(term.rate, rate, tolerance);
        assert_close(term.amplitude, amplitude, tolerance);
    }
}
