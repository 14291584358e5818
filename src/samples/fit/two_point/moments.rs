//! The mean of xⁿ times an exponential, lane by lane. `ExpArc::moments` has the mathematics: it is
//! Σ C(n, k) xⁿ⁻ᵏ hᵏ mₖ, where mₖ is the mean of tᵏ y.

use crate::lanes::{Lanes, Pack, Ratio, Which};

/// So many terms of the series reach the rounding of f64: on dense samples, and for a growth up to 1.
const TERMS: [i64; 2] = [5, 18];

/// From the start and the width of an interval, its last y, and its member's growth and mean. It is
/// NaN where the recurrence of the mₖ would have to go both ways.
#[inline(always)]
pub(super) fn of_member<L: Lanes, const DENSE: bool>(
    moment: usize,
    [start, width, last]: [&Pack<L>; 3],
    [growth, mean]: [Pack<L>; 2],
    is_wanted: Which<L>,
) -> Pack<L> {
    if moment == 0 {
        return mean;
    }
    let (lanes, n) = (mean.lanes, moment as i64);
    let (is_gentle, mut sum) = (growth.abs().lt(1), mean.clone());
    if !DENSE && (is_wanted & !is_gentle).any() {
        let (mut local, mut factor) = (mean, Pack::new(lanes, 1));
        for k in 1..n + 1 {
            local = local.mul_add(-k as i32, last) / &growth;
            factor = factor * width * Ratio(n + 1 - k, k);
            sum = sum.mul_add(start, &local * &factor);
        }
        sum = growth.abs().lt(n as i32 - 1).pick(Pack::nan(lanes), sum);
    }
    if !(DENSE || (is_wanted & is_gentle).any()) {
        return sum;
    }
    let (mut local, mut factor) = (series::<L, DENSE>(n, &growth) * last, Pack::new(lanes, 1));
    let (mut downward, fall) = (local.clone(), -growth);
    for k in (1..n + 1).rev() {
        local = local.mul_add(&fall, last) * Ratio(1, k);
        factor = factor * start * Ratio(k, n + 1 - k);
        downward = downward.mul_add(width, &local * &factor);
    }
    if DENSE { downward } else { is_gentle.pick(downward, sum) }
}

/// mₙ over the last y, for a growth below 1: Σ (-growth)ʲ/((n + 1)...(n + 1 + j)).
#[inline(always)]
pub(super) fn series<L: Lanes, const DENSE: bool>(n: i64, growth: &Pack<L>) -> Pack<L> {
    // Two terms a step halve the chain.
    let (mut sum, square) = (Pack::new(growth.lanes, 0), growth.square());
    for j in (0..(TERMS[usize::from(!DENSE)] + 1) / 2).rev() {
        let (first, second) = (n + 1 + 2 * j, n + 2 + 2 * j);
        let pair = growth.mul_add(Ratio(-1, first * second), Ratio(1, first));
        sum = (&square * Ratio(1, first * second)).mul_add(sum, pair);
    }
    sum
}
