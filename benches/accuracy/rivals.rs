//! What a user could have done instead.

use nalgebra::DMatrix;
use nlquad::{Exp, Linear, LinearWhen, Quadrature, Samples};

use crate::draws::{Draw, gauss};

/// The areas by the trapezoid, the logarithmic mean, linear up and log down, Simpson's rule and PCHIP.
/// To infinity, each of them with a tail through the last 2, 3 and 4 samples.
pub fn areas(draw: &Draw) -> Vec<f64> {
    let len = draw.x.partition_point(|&x| draw.to.is_none_or(|to| x <= to));
    let (x, y) = (&draw.x[..len], &draw.y[..len]);
    let rules = [
        Quadrature::two_point(Linear),
        Quadrature::two_point(Exp),
        Quadrature::two_point(Exp).linear_when(LinearWhen::Rising),
        Quadrature::three_point(Linear),
    ];
    let named = rules.map(|rule| rule.integrate(&Samples::new(x, y).unwrap()).unwrap().value);
    let tails = match draw.to {
        Some(f64::INFINITY) => (2..=4).map(|n| tail(&x[len - n..], &y[len - n..])).collect(),
        _ => vec![0.0],
    };
    let bodies = named.into_iter().chain([pchip(x, y)]);
    bodies.flat_map(|body| tails.iter().map(move |tail| body + tail)).collect()
}

/// The last sample, over the rate of a straight line through ln y.
fn tail(x: &[f64], y: &[f64]) -> f64 {
    let middle = x.iter().sum::<f64>() / x.len() as f64;
    let spread: f64 = x.iter().map(|x| (x - middle).powi(2)).sum();
    y[y.len() - 1] * spread / x.iter().zip(y).map(|(x, y)| (middle - x) * y.ln()).sum::<f64>()
}

/// The cubic of Fritsch and Butland, with Moler's slopes at the ends.
fn pchip(x: &[f64], y: &[f64]) -> f64 {
    let (n, width) = (x.len() - 1, |k: usize| x[k + 1] - x[k]);
    let chord = |k: usize| (y[k + 1] - y[k]) / width(k);
    let at_end = |own: usize, next: usize| {
        let share = width(own) / (width(own) + width(next));
        let (slope, steepest) = (chord(own) + share * (chord(own) - chord(next)), 3.0 * chord(own));
        slope.clamp(steepest.min(0.0), steepest.max(0.0))
    };
    let slope = |k: usize| match k {
        0 => at_end(0, 1),
        _ if k == n => at_end(n - 1, n - 2),
        _ if chord(k - 1) * chord(k) <= 0.0 => 0.0,
        _ => {
            let (before, after) = (2.0 * width(k) + width(k - 1), width(k) + 2.0 * width(k - 1));
            (before + after) / (before / chord(k - 1) + after / chord(k))
        }
    };
    let mean = |k: usize| y[k].midpoint(y[k + 1]) + width(k) * (slope(k) - slope(k + 1)) / 12.0;
    (0..n).map(|k| width(k) * mean(k)).sum()
}

/// The rational fit of the AAA algorithm, as SciPy makes it, up to the last sample; or Simpson's rule
/// where that has a pole in the range.
pub fn aaa(Draw { x, y, .. }: &Draw) -> f64 {
    let (mut free, mut taken): (Vec<usize>, Vec<usize>) = ((0..x.len()).collect(), Vec::new());
    let mut weights = Vec::new();
    let sums = |at: f64, taken: &[usize], weights: &[f64]| {
        let terms = taken.iter().zip(weights).map(|(&k, weight)| (weight / (at - x[k]), y[k]));
        terms.fold([0.0; 2], |[above, below], (term, y)| [above + term * y, below + term])
    };
    let mean = y.iter().sum::<f64>() / y.len() as f64;
    let tolerance = 1e-14 * y.iter().fold(0.0, |most, y| y.abs().max(most));
    while taken.len() < x.len().div_ceil(2) {
        let miss = |k: usize| match sums(x[k], &taken, &weights) {
            _ if taken.is_empty() => (y[k] - mean).abs(),
            [above, below] => (y[k] - above / below).abs(),
        };
        let worst =
            (0..free.len()).max_by(|&a, &b| miss(free[a]).total_cmp(&miss(free[b]))).unwrap();
        if miss(free[worst]) <= tolerance && !taken.is_empty() {
            break;
        }
        taken.push(free.remove(worst));
        let loewner = DMatrix::from_fn(free.len().max(taken.len()), taken.len(), |row, column| {
            free.get(row).map_or(0.0, |&k| (y[k] - y[taken[column]]) / (x[k] - x[taken[column]]))
        });
        weights =
            loewner.svd(false, true).v_t.unwrap().row(taken.len() - 1).iter().copied().collect();
    }

    let parts = |ends: &[f64]| {
        let (start, width) = (ends[0], ends[1] - ends[0]);
        (0..64).map(move |k| start + width * f64::from(k) / 64.0)
    };
    let edges: Vec<f64> = x.windows(2).flat_map(parts).chain([x[x.len() - 1]]).collect();
    // The denominator times the product of its own poles changes sign at one of the fit.
    let is_positive = |ends: &[f64]| {
        let at = ends[0].midpoint(ends[1]);
        (sums(at, &taken, &weights)[1] > 0.0)
            == (taken.iter().filter(|&&k| x[k] > at).count() % 2 == 0)
    };
    if edges.windows(2).any(|ends| is_positive(ends) != is_positive(&edges)) {
        return Quadrature::three_point(Linear).area(&Samples::new(x, y).unwrap()).unwrap();
    }
    gauss(
        |at| sums(at, &taken, &weights).into_iter().reduce(|above, below| above / below).unwrap(),
        &edges,
    )[0]
}
