//! The band-limited curve, where the spectrum of even samples dies away. Its area errs by what lies at
//! the rate of sampling, and by the kink where the last sample meets the first.

use simba::scalar::RealField;

use super::points::{Errors, Points};
use crate::linear::norm;
use crate::samples::piece::{BandLimited, Global, Model};
use crate::scalar::{count, epsilon, int, ratio};

const LEAST_INTERVALS: usize = 12;
/// The margins on the two errors.
const ALIAS_MARGIN: i64 = 4;
const SEAM_MARGIN: i64 = 3;

pub(super) fn confirmed<T: RealField>(points: &Points<T>) -> Option<Global<T>> {
    let intervals = points.len() - 1;
    let is_served = intervals >= LEAST_INTERVALS && points.lift.is_zero() && !points.may_move;
    let jitter = points.jitter.clone().filter(|_| is_served)?;
    let curve = BandLimited::through(&points.y);
    let (sizes, half) = (curve.waves.iter().cloned().map(norm).collect::<Vec<T>>(), intervals / 2);
    let largest = |sizes: &[T]| sizes.iter().cloned().fold(epsilon::<T>().powi(2), T::max);
    let [low, middle, high, top] =
        [1..=half, half / 2 - 1..=half / 2 + 1, half - 2..=half, half - 1..=half]
            .map(|waves| largest(&sizes[waves]));
    // How far the spectrum falls over the first and the second half of the band.
    let (early, late) = (middle.clone() / low.clone(), (high / middle).min(T::one()));
    let is_steep = late <= ratio::<T>(7, 20).min(early.clone() * int(2));
    (is_steep || top.clone() * int(1_000_000) < low).then_some(())?;

    let steepening = (late.clone() / early).min(T::one());
    let alias = top.clone() * late.powi(2) * steepening.clone() * steepening.sqrt();
    let seam = seam(&points.y).min(top.clone() / int(3));
    let overall = alias * int(ALIAS_MARGIN) + seam * int(SEAM_MARGIN) + jitter;
    let each = vec![top * int(ALIAS_MARGIN) + overall.clone() + epsilon::<T>() * int(4); intervals];
    let means = curve.means();
    Some(points.global(Model::BandLimited(curve), means, Errors { each, overall }))
}

/// The trapezoid's error from a jump in the slope, by the central differences of orders 2 to 8 across it.
fn seam<T: RealField>(y: &[T]) -> T {
    let (n, mut sizes) = (y.len() - 1, Vec::new());
    let rise = (y[n].clone() - y[0].clone()) / count(n);
    let mut rest: Vec<T> = (0..n).map(|k| y[k].clone() - rise.clone() * count(k)).collect();
    // What each order makes of a kink.
    for gain in [1, 2, 6, 20] {
        let second = |k: usize| {
            rest[(k + n - 1) % n].clone() + rest[(k + 1) % n].clone() - rest[k].clone() * int(2)
        };
        rest = (0..n).map(second).collect();
        let beside = rest[1].clone().abs().max(rest[n - 1].clone().abs()) / int(2);
        sizes.push(rest[0].clone().abs().max(beside) / count(12 * n * gain));
    }
    sizes.windows(2).fold(T::one(), |least, pair| least.min(pair[0].clone().max(pair[1].clone())))
}
