//! Between samples of one sign, a polynomial piece keeps that sign.

use simba::scalar::RealField;

use super::newton::TERMS;
use crate::lanes::{OneLane, Pack, Ratio};
use crate::scalar::{count, epsilon, int, midpoint, precision};

/// A piece from a ≥ 0 to b ≥ 0 that dips below 0 is blended with a (1 - t)¹¹ + b t¹¹ + c t (1 - t),
/// which has the same ends and mean, in the least share among 1, 1/4, 1/16, ... that lifts it.
pub(super) fn lift<L: OneLane>(
    [a, b]: [&Pack<L>; 2],
    mean: &Pack<L>,
    correction: Vec<Pack<L>>,
) -> Vec<Pack<L>> {
    let lanes = a.lanes;
    let real = |pack: &Pack<L>| lanes.real(&pack.raw);
    let holds = |correction: &[Pack<L>]| {
        stays_positive([real(a), real(b)], &correction.iter().map(real).collect::<Vec<_>>())
    };
    if holds(&correction) {
        return correction;
    }
    // Over t (1 - t), the two powers fall short of the chord by a Σ (1 - t)ᵏ and b Σ tᵏ.
    let mut binomial = -1;
    let mut safe: Vec<_> = (1..=TERMS as i32)
        .map(|k| {
            binomial = -binomial * (TERMS as i32 + 1 - k) / k;
            a * -binomial - b
        })
        .collect();
    safe[0] = &safe[0] + (mean - (a + b) * Ratio(1, TERMS as i64 + 2)) * 6;
    let mut lifted = safe.clone();
    for _ in 0..precision::<L::Real>() / 2 {
        let closer = lifted.iter().enumerate().map(|(k, term)| {
            let own = correction.get(k).cloned().unwrap_or_else(|| Pack::new(lanes, 0));
            (term - &own).mul_add(Ratio(1, 4), own)
        });
        let closer: Vec<_> = closer.collect();
        if !holds(&closer) {
            break;
        }
        lifted = closer;
    }
    lifted
}

/// Whether the chord from a ≥ 0 to b ≥ 0, plus t (1 - t) Σ correction[k] tᵏ, is nowhere below rounding.
pub(super) fn stays_positive<T: RealField>([a, b]: [T; 2], correction: &[T]) -> bool {
    // The chord is at least (a + b) t (1 - t), and by Abel's lemma the sum is at least its least partial sum.
    let mut partial = a.clone() + b.clone();
    let is_plain = correction.iter().all(|term| {
        partial += term.clone();
        partial >= T::zero()
    });
    if is_plain {
        return true;
    }
    let slack = midpoint(a.clone(), b.clone()) * epsilon() * int(16);
    let mut powers = vec![a.clone(), b - a];
    for term in correction {
        let last = powers.len() - 1;
        powers[last] += term.clone();
        powers.push(-term.clone());
    }
    let degree = powers.len() - 1;
    let mut binomial = T::one();
    for (k, power) in powers.iter_mut().enumerate().skip(1) {
        binomial = binomial * count(degree + 1 - k) / count(k);
        *power /= binomial.clone();
    }
    for start in 1..=degree {
        for k in (start..=degree).rev() {
            powers[k] = powers[k].clone() + powers[k - 1].clone();
        }
    }
    is_above(powers, &-slack, precision::<T>() / 2)
}

/// A polynomial lies above its least Bernstein coefficient. De Casteljau's halving sharpens that.
fn is_above<T: RealField>(mut right: Vec<T>, floor: &T, depth: u32) -> bool {
    let is_clear = |coefficient: &T| coefficient >= floor;
    if !(is_clear(&right[0]) && is_clear(&right[right.len() - 1])) {
        return false;
    }
    if depth == 0 || right.iter().all(is_clear) {
        return true;
    }
    let mut left = vec![right[0].clone()];
    for end in (1..right.len()).rev() {
        for k in 0..end {
            right[k] = midpoint(right[k].clone(), right[k + 1].clone());
        }
        left.push(right[0].clone());
    }
    is_above(left, floor, depth - 1) && is_above(right, floor, depth - 1)
}
