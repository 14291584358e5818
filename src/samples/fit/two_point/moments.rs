//! The mean of xⁿ times an exponential, lane by lane. `ExpArc::moments` has the mathematics: it is
//! Σ C(n, k) xⁿ⁻ᵏ hᵏ mₖ, where mₖ is the mean of tᵏ y.

use crate::lanes::{Lanes, Pack, Ratio, Which};

/// So many terms of the series reach the rounding of f64: on dense samples, and for a growth up to 1.
const TERMS: [i64; 2] = [6, 18];
/// B₂ₖ/(2k)!, likewise. The last is rounded.
const BERNOULLI: [Ratio; 10] = [
    Ratio(1, 12),
    Ratio(-1, 720),
    Ratio(1, 30_240),
    Ratio(-1, 1_209_600),
    Ratio(1, 47_900_160),
    Ratio(-691, 1_307_674_368_000),
    Ratio(1, 74_724_249_600),
    Ratio(-3617, 10_670_622_842_880_000),
    Ratio(43_867, 5_109_094_217_170_944_000),
    Ratio(-1, 4_597_978_722_407_473),
];

/// From the start and the width of an interval, its ends, and its member's growth and mean. It is
/// NaN where the recurrence of the mₖ would have to go both ways.
#[inline(always)]
pub(super) fn of_member<L: Lanes, const DENSE: bool>(
    moment: usize,
    [start, width, first, last]: [&Pack<L>; 4],
    [growth, mean]: [Pack<L>; 2],
    is_wanted: Which<L>,
) -> Pack<L> {
    if moment == 0 {
        return mean;
    }
    let (lanes, n) = (mean.lanes, moment as i64);
    let (is_gentle, mut sum) = (growth.abs().lt(1), mean.clone());
    if !DENSE && (is_wanted & !is_gentle).any() {
        let (mut local, mut factor) = (mean.clone(), Pack::new(lanes, 1));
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
    if moment == 1 {
        // About the middle, the mean of t y is (y₁ - y₀) Σ B₂ₖ growth²ᵏ⁻²/(2k)!.
        let (terms, square) =
            (&BERNOULLI[..if DENSE { 2 } else { BERNOULLI.len() }], growth.square());
        let mut tilt = Pack::new(lanes, terms[terms.len() - 1]);
        for term in terms.iter().rev().skip(1) {
            tilt = tilt.mul_add(&square, *term);
        }
        let gentle = tilt.mul_add((last - first) * width, mean * width.mul_add(Ratio(1, 2), start));
        return if DENSE { gentle } else { is_gentle.pick(gentle, sum) };
    }
    let [even, odd] = series::<L, DENSE>(n, &growth);
    let (mut local, mut factor) = ((even - odd) * last, Pack::new(lanes, 1));
    let (mut downward, fall) = (local.clone(), -growth);
    for k in (1..n + 1).rev() {
        local = local.mul_add(&fall, last) * Ratio(1, k);
        factor = factor * start * Ratio(k, n + 1 - k);
        downward = downward.mul_add(width, &local * &factor);
    }
    if DENSE { downward } else { is_gentle.pick(downward, sum) }
}

/// For a growth below 1, mₙ over the last y is Σ (-growth)ʲ/((n + 1)...(n + 1 + j)). These are its even
/// terms, and minus its odd ones.
#[inline(always)]
pub(super) fn series<L: Lanes, const DENSE: bool>(n: i64, growth: &Pack<L>) -> [Pack<L>; 2] {
    let (one, square) = (Pack::new(growth.lanes, 1), growth.square());
    let (mut even, mut odd) = (one.clone(), one);
    for j in (1..TERMS[usize::from(!DENSE)] / 2).rev() {
        let k = n + 2 * j;
        even = (&square * Ratio(1, k * (k + 1))).mul_add(even, 1);
        odd = (&square * Ratio(1, (k + 1) * (k + 2))).mul_add(odd, 1);
    }
    [even * Ratio(1, n + 1), odd * (growth * Ratio(1, (n + 1) * (n + 2)))]
}
