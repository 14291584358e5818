use fastrand::Rng;
use nlquad::{Integral, Quadrature, Result, Rule, Samples};

pub const EPS: f64 = f64::EPSILON;
pub const RULES: [Rule; 4] = [Rule::TwoPoint, Rule::ThreePoint, Rule::Spline, Rule::Auto];

pub type Q<'a> = Quadrature<'a, f64>;

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    let error = (found - expected).abs();
    assert!(
        error <= relative * expected.abs(),
        "{found} is not {expected}: off by {:.1e} of it",
        error / expected.abs()
    );
}

pub fn on(rule: &Q<'_>, x: &[f64], y: &[f64]) -> Result<Integral<f64>> {
    rule.integrate(&Samples::new(x, y)?)
}

/// At x = 0, 1, 2, ...
pub fn even(rule: &Q<'_>, y: &[f64]) -> Result<Integral<f64>> {
    rule.integrate(&Samples::uniform(1.0, y)?)
}

#[track_caller]
pub fn area(rule: &Q<'_>, x: &[f64], y: &[f64]) -> f64 {
    on(rule, x, y).unwrap().value
}

pub fn sample(x: &[f64], f: impl Fn(f64) -> f64) -> Vec<f64> {
    x.iter().map(|&x| f(x)).collect()
}

pub fn grid(from: f64, to: f64, points: usize) -> Vec<f64> {
    (0..points).map(|i| from + (to - from) * (i as f64 / (points - 1) as f64)).collect()
}

/// Each inner point moved by up to 0.3 of a step.
pub fn jittered(random: &mut Rng, from: f64, to: f64, points: usize) -> Vec<f64> {
    let mut x = grid(from, to, points);
    let step = x[1] - x[0];
    x[1..points - 1].iter_mut().for_each(|x| *x += 0.6 * step * (random.f64() - 0.5));
    x
}

/// The paper's first integrand.
pub fn two_decays(x: f64) -> f64 {
    (-x).exp() + 0.5 * (-2.0 * x).exp()
}

/// The three-point Gauss rule on 2048 panels, added pairwise.
pub fn gauss(f: &dyn Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    fn halve(f: &dyn Fn(f64) -> f64, from: f64, to: f64, depth: u32) -> f64 {
        let (middle, half) = (f64::midpoint(from, to), (to - from) / 2.0);
        if depth > 0 {
            return halve(f, from, middle, depth - 1) + halve(f, middle, to, depth - 1);
        }
        let offset = half * 0.6_f64.sqrt();
        half * (8.0 * f(middle) + 5.0 * (f(middle - offset) + f(middle + offset))) / 9.0
    }
    halve(f, from, to, 11)
}

/// So many trials, times `NLQUAD_TRIALS` for a longer search.
pub fn trials(usual: usize) -> usize {
    usual * std::env::var("NLQUAD_TRIALS").map_or(1, |factor| factor.parse().unwrap())
}
