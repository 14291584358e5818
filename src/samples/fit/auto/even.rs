//! On an even grid, local errors are made to cancel as the trapezoid's do.
//!
//! By Euler and Maclaurin, each mean exceeds the trapezoid's by F(end) - F(start), for a *flux* F
//! that central differences estimate. Where the curve is flat, F is known well, and so is the area
//! between two such places, however coarse the peak between them (Trefethen and Weideman, *The
//! exponentially convergent trapezoidal rule*, 2014). Pieces of changing degree lose that. So the
//! errors of the fluxes and of the means are weighed against each other by the smoother of Rauch,
//! Tung and Striebel (1965), and each mean takes its share of the misfit.

use super::columns::*;
use crate::lanes::{Column, Lanes, Pack, Ratio, Sheet, Which, stage};
use crate::samples::piece::block::{MEAN, RANK, TRUNCATION, VALUE_UNIT};

/// Steps that agree to this are even: rounded times are, and jittered ones are not.
pub(super) const EVENNESS: Ratio = Ratio(1, 1000);
const LEAST_INTERVALS: usize = 4;

/// The flux is Σ c μδ²ᵏ⁺¹y, for these c. The last only measures the error of the others.
const FLUX_TERMS: [Ratio; 5] = [
    Ratio(-1, 12),
    Ratio(11, 720),
    Ratio(-191, 60_480),
    Ratio(2497, 3_628_800),
    Ratio(-14_797, 95_800_320),
];
/// No term is trusted to cut the flux's error by more than this. Set by the class `peaks`.
const FASTEST_FALL: Ratio = Ratio(1, 8);
/// A mean moves by at most so many remainders, which keeps what is exact. Set by `partial`.
const FURTHEST: i32 = 16;
/// What it moves beyond so many is added to its error: the fluxes may be the ones at fault.
const EXPECTED_SHIFT: i32 = 2;
/// A mean at its bound may still move by this share of its rise.
const LEAST_ROOM: Ratio = Ratio(1, 8);

/// It keeps the errors of whole-numbered samples off the powers of two to which they are rounded down.
const OFF_ROUND: Ratio = Ratio(1009, 1000);

// The series are done with, so their columns are free.
const FLUX: Column = ROUGHNESS;
const FLUX_ERROR: Column = ROUGHNESS + 1;
const LAST_ERROR: Column = ROUGHNESS + 2;
const ODD_DIFFERENCE: [Column; 2] = [ROUGHNESS + 3, ROUGHNESS + 4];
/// The mean's excess over the trapezoid, less what the fluxes explain, and the variance of the mean.
const MISFIT: Column = SCRATCH;
const VARIANCE: Column = SCRATCH + 1;
/// How far the mean may move down and up, and how far it does.
const ROOM: [Column; 2] = [SCRATCH + 2, SCRATCH + 3];
const SHIFT: Column = SCRATCH + 4;
/// The shift of a mean that has run out of room.
const FIXED: Column = FALL;
/// The filter's estimate of the error in the flux, and its variance.
const STATE: [Column; 2] = [SCRATCH + 5, SCRATCH + 6];

#[inline(always)]
pub(super) fn reconcile<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let n = task.intervals;
    if n < LEAST_INTERVALS || !stage!(mark_movable(sheet, n)) {
        return;
    }
    stage!(fluxes(sheet, n));
    stage!(misfits(sheet, n));
    stage!(smooth(sheet, n));
    stage!(shift(sheet, n));
}

/// Clears the remainders of curves on uneven grids. Returns whether any is left.
#[inline(always)]
fn mark_movable<L: Lanes>(sheet: &mut Sheet<L>, n: usize) -> bool {
    let (lanes, first) = (sheet.lanes, sheet.entry(PLAIN_GRID + STEP, 0));
    let slack = &first * EVENNESS;
    if !(sheet.entry(PLAIN_GRID + STEP, 1) - &first).abs().le(&slack).any() {
        return false;
    }
    let mut worst = Pack::new(lanes, 0);
    for at in sheet.rows(0..n) {
        let deviation = (sheet.get(PLAIN_GRID + STEP, at) - &first).abs();
        worst = sheet.lanes_before(at, n).pick(deviation, 0).max(worst);
    }
    let (is_even, mut any) = (sheet.highest(worst).le(slack), Which::everywhere(lanes, false));
    for at in sheet.rows(0..n) {
        let remainder = (is_even & sheet.lanes_before(at, n)).pick(sheet.get(REMAINDER, at), 0);
        any = any | remainder.gt(0);
        sheet.set(REMAINDER, at, remainder);
    }
    any.any()
}

/// At each sample, the partial sum with the least error.
#[inline(always)]
fn fluxes<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let (nan, partial_sum) = (Pack::nan(sheet.lanes), SHIFT);
    let mut odd = LINEAR + RISE;
    sheet.surround(odd, n, &nan);
    for (k, coefficient) in FLUX_TERMS.into_iter().enumerate() {
        if k > 0 {
            let next = ODD_DIFFERENCE[k % 2];
            for at in sheet.rows(0..n) {
                let sides = sheet.get(odd, at.before(1)) + sheet.get(odd, at.after(1));
                sheet.set(next, at, sides - sheet.get(odd, at) * 2);
            }
            sheet.surround(next, n, &nan);
            odd = next;
        }
        for at in sheet.rows(0..n + 1) {
            let (before, after) = (sheet.get(odd, at.before(1)), sheet.get(odd, at));
            let size = before.is_number().pick(after.abs().max(before.abs()), after.abs());
            let mut error = (size * coefficient).abs();
            let mut sum = (before + after) * Ratio(1, 2) * coefficient;
            if k == 0 {
                sheet.set(FLUX, at, 0);
                sheet.set(FLUX_ERROR, at, &error);
            } else {
                error = (sheet.get(LAST_ERROR, at) * FASTEST_FALL).max(error);
                let (so_far, least) = (sheet.get(partial_sum, at), sheet.get(FLUX_ERROR, at));
                let is_better = error.lt(&least) & so_far.is_number();
                sheet.set(FLUX, at, is_better.pick(&so_far, sheet.get(FLUX, at)));
                sheet.set(FLUX_ERROR, at, is_better.pick(&error, least));
                sum = sum + so_far;
            }
            sheet.set(partial_sum, at, sum);
            sheet.set(LAST_ERROR, at, error);
        }
    }
    // An end has one rise to go by, and little faith in it.
    for (sample, own, next) in [(0, 0, 1), (n, n - 1, n - 2)] {
        let (own, next) = (sheet.entry(LINEAR + RISE, own), sheet.entry(LINEAR + RISE, next));
        let error = (own.abs().max(next.abs()) * FLUX_TERMS[0]).abs();
        sheet.set_entry(FLUX, sample, own * FLUX_TERMS[0]);
        sheet.set_entry(FLUX_ERROR, sample, error);
    }
}

/// In units of the largest sample's rounding. The weights are powers of two, and so have no
/// derivatives: the result is that of a fixed linear filter.
#[inline(always)]
fn misfits<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let (unit, scale) = (sheet.entry(VALUE_UNIT, 0), scale(sheet));
    for at in sheet.rows(0..n + 1) {
        let error = (sheet.get(FLUX_ERROR, at) * &scale).max(1).binade();
        sheet.set(FLUX_ERROR, at, error.square());
        let (mean, rise) = (sheet.get(MEAN, at), sheet.get(LINEAR + RISE, at));
        let excess = &mean * &unit - sheet.get(Y, at) * &unit - &rise * Ratio(1, 2);
        let explained = sheet.get(FLUX, at.after(1)) - sheet.get(FLUX, at);
        sheet.set(MISFIT, at, (excess - explained) * &scale);

        let remainder = sheet.get(REMAINDER, at) * &unit * &scale;
        let down = ((&mean - sheet.get(LOWEST, at)) * &unit * &scale).max(0);
        let up = ((sheet.get(HIGHEST, at) - mean) * &unit * &scale).max(0);
        let room = down.min(&up).max(rise.abs() * LEAST_ROOM * &scale);
        sheet.set(VARIANCE, at, remainder.min(room).binade().square());
        let furthest = remainder.binade() * FURTHEST;
        sheet.set(ROOM[0], at, -down.min(&furthest));
        sheet.set(ROOM[1], at, up.min(furthest));
        sheet.set(FIXED, at, 0);
    }
}

#[inline(always)]
fn smooth<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    if sheet.is_along() {
        rounds(&mut sheet.single(), n);
    } else {
        rounds(sheet, n);
    }
}

#[inline(always)]
fn shift<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let (unit, scale) = (sheet.entry(VALUE_UNIT, 0), scale(sheet).recip());
    let gain = unit.recip();
    for at in sheet.rows(0..n) {
        let (mean, shift) = (sheet.get(MEAN, at), sheet.get(SHIFT, at) * &scale * &gain);
        let remainder = sheet.get(REMAINDER, at);
        let moves = remainder.gt(0) & shift.is_finite();
        let surprise = moves.pick(shift.abs() - remainder * EXPECTED_SHIFT, 0).max(0);
        sheet.set(TRUNCATION, at, sheet.get(TRUNCATION, at) + surprise);
        let rank = sheet.get(RANK, at);
        sheet.set(RANK, at, (moves & shift.abs().gt(0)).pick(rank.max(2), rank));
        sheet.set(MEAN, at, moves.pick(&mean + shift, mean));
    }
}

#[inline(always)]
fn scale<L: Lanes>(sheet: &Sheet<L>) -> Pack<L> {
    let largest = sheet.entry(LARGEST, 0) * sheet.entry(VALUE_UNIT, 0);
    (largest * Pack::epsilon(sheet.lanes) * OFF_ROUND).recip()
}

/// A mean that runs out of room leaves its share to the others, in a second round.
#[inline(always)]
fn rounds<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    if recurrences(sheet, n) {
        recurrences(sheet, n);
    }
}

/// Returns whether any mean ran out of room, and fixes those where they are. Nothing here is fused, so
/// that one lane and many give the same bits.
#[inline(always)]
fn recurrences<L: Lanes>(sheet: &mut Sheet<L>, n: usize) -> bool {
    let (mut state, mut variance) = (Pack::new(sheet.lanes, 0), sheet.entry(FLUX_ERROR, 0));
    for at in sheet.rows(0..n) {
        let (forecast, spread) = (
            state + (sheet.get(MISFIT, at) + sheet.get(FIXED, at)),
            variance + sheet.get(VARIANCE, at),
        );
        let observed = sheet.get(FLUX_ERROR, at.after(1));
        let kept = &observed / (&spread + &observed);
        sheet.set(STATE[0], at, &forecast);
        sheet.set(STATE[1], at, &spread);
        (state, variance) = (forecast * &kept, spread * kept);
    }
    let mut any = Which::everywhere(sheet.lanes, false);
    for row in (0..n).rev() {
        let at = sheet.row(row);
        let (variance, fixed) = (sheet.get(VARIANCE, at), sheet.get(FIXED, at));
        let wanted =
            (&state - sheet.get(STATE[0], at)) * (&variance / sheet.get(STATE[1], at)) + &fixed;
        let shift = wanted.clamp(&sheet.get(ROOM[0], at), &sheet.get(ROOM[1], at));
        let is_held = (wanted - &shift).abs().gt(0);
        sheet.set(VARIANCE, at, is_held.pick(0, variance));
        sheet.set(FIXED, at, is_held.pick(&shift, fixed));
        (state, any) = (state - sheet.get(MISFIT, at) - &shift, any | is_held);
        sheet.set(SHIFT, at, shift);
    }
    any.any()
}
