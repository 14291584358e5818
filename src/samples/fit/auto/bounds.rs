//! The two guarantees: bounds on each mean from the six samples around it, and the means held to them.

use super::columns::*;
use super::mean::{Exponent, Rules, STEEP_SPREAD, of_correction, size};
use super::newton::correction;
use super::rises::ROUNDING_UNITS;
use crate::family::Kind;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::piece::block::{IS_FALLBACK, MEAN, RANK, TRUNCATION};

/// Between samples a and b of one sign, the mean is at least (a + b) over this, and so above that
/// of the curve in `positive`. A double zero at the middle has (a + b)/6.
const LEAST_SHARE: Ratio = Ratio(1, 11);
/// The share of its estimated error that a mean may lose to the quick Gauss rule.
const QUICK_SHARE: Ratio = Ratio(1, 100);

#[inline(always)]
pub(super) fn find<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let lanes = sheet.lanes;
    let (mut rises, mut falls) = (Pack::new(lanes, 0), Pack::new(lanes, 0));
    for at in sheet.rows(0..n) {
        let (a, b) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
        let is_live = sheet.lanes_before(at, n);
        rises = (is_live & a.lt(&b)).pick(1, rises);
        falls = (is_live & a.gt(&b)).pick(1, falls);
    }
    let turns_anywhere = sheet.highest(rises).gt(0) & sheet.highest(falls).gt(0);
    let last = Pack::count(lanes, n - 1);
    for at in sheet.rows(0..n) {
        let mut y = sheet.get(Y, at.before(2));
        let (mut low, mut high) = (y.clone(), y.clone());
        let (mut rises, mut falls) =
            (Which::everywhere(lanes, false), Which::everywhere(lanes, false));
        for k in 0..5 {
            let next = sheet.get(Y, at.before(1).after(k));
            (rises, falls) = (rises | y.lt(&next), falls | y.gt(&next));
            (low, high, y) = (next.min(low), next.max(high), next);
        }
        // A peak may lie in an end interval, with no sample beyond it to show the turn.
        let row = sheet.get(ROW, at);
        let may_turn = (rises & falls) | ((row.le(0) | row.ge(&last)) & turns_anywhere);
        let (a, b, range) = (sheet.get(Y, at), sheet.get(Y, at.after(1)), &high - &low);
        let lowest = may_turn.pick(&low - &range, a.min(&b));
        let highest = may_turn.pick(&high + range, a.max(&b));
        let least = a.mul_add(LEAST_SHARE, b * LEAST_SHARE);
        sheet.set(LOWEST, at, low.ge(0).pick(lowest.max(&least), lowest));
        sheet.set(HIGHEST, at, high.le(0).pick(highest.min(least), highest));
    }
}

#[inline(always)]
pub(super) fn linear_means<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    for at in sheet.rows(0..task.intervals) {
        let is_own = sheet.get(IS_FALLBACK, at).gt(0);
        if is_own.any() {
            let q = correction(sheet, Series::LINEAR, at);
            let chord = sheet.get(Y, at).midpoint(&sheet.get(Y, at.after(1)));
            let mean = of_correction(&q).mul_add(sheet.get(LINEAR + GAIN, at), &chord);
            let is_corrected = (q[0].abs() + q[1].abs()).gt(0);
            hold(sheet, LINEAR, at, [is_own, is_corrected], [mean, chord]);
        }
    }
}

/// For a family that is `Other`, the mean is left to the piece.
#[inline(always)]
pub(super) fn family_means<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let (lanes, rules) = (sheet.lanes, Rules::new());
    for at in sheet.rows(0..task.intervals) {
        let is_own = sheet.get(IS_FALLBACK, at).le(0) & sheet.lanes_before(at, task.intervals);
        if !is_own.any() {
            continue;
        }
        let q = correction(sheet, task.family_series(), at);
        let size = size(&q);
        let is_corrected = !size.le(0);
        if task.family != Some(Kind::Exp) {
            let middle = sheet.get(Y, at).midpoint(&sheet.get(Y, at.after(1)));
            hold(sheet, FAMILY, at, [is_own, is_corrected], [middle.clone(), middle]);
            continue;
        }
        let exponent = Exponent::new(sheet, task, at, q);
        let (chord, is_steep) = (exponent.chord.clone(), exponent.spread().gt(STEEP_SPREAD));
        let is_wanted = (is_corrected | Which::everywhere(lanes, task.has_derivatives)) & !is_steep;
        let tolerance = (sheet.get(TRUNCATION, at) * QUICK_SHARE / chord.abs())
            .max(Pack::epsilon(lanes) * Ratio(1, 4));
        let mean = is_wanted.pick(exponent.mean(&rules, is_own & is_wanted, tolerance), &chord);

        // The piece reaches another mean by a factor 1 + κ t (1 - t), which must stay positive.
        let least = &mean - &mean * 3 / (size.mul_add(4, exponent.growth.abs()) + 6);
        let (lowest, highest) = (sheet.get(LOWEST, at), sheet.get(HIGHEST, at));
        sheet.set(LOWEST, at, (is_own & mean.gt(0)).pick(least.max(&lowest), lowest));
        sheet.set(HIGHEST, at, (is_own & mean.lt(0)).pick(least.min(&highest), highest));
        hold(sheet, FAMILY, at, [is_own, is_corrected], [mean, chord.clone()]);
        if (is_own & is_steep).any() {
            let error = (size * chord.abs()).min(sheet.get(CAP, at)) + sheet.get(TRUNCATION, at);
            take_chord(sheet, FAMILY, at, is_own & is_steep, [chord, error]);
        }
    }
}

/// Moves the mean inside its bounds. One that is far outside them is no better than the chord.
#[inline(always)]
fn hold<L: Lanes>(
    sheet: &mut Sheet<L>,
    own: usize,
    at: Place,
    [is_own, is_corrected]: [Which<L>; 2],
    [mean, chord]: [Pack<L>; 2],
) {
    let (lowest, highest) = (sheet.get(LOWEST, at), sheet.get(HIGHEST, at));
    let held = mean.clamp(&lowest, &highest);
    let excess = (&mean - &held).abs();
    let is_inside = excess.le(chord.abs() * Pack::epsilon(sheet.lanes) * ROUNDING_UNITS);
    sheet.set(MEAN, at, is_own.pick(is_inside.pick(mean, held), sheet.get(MEAN, at)));
    let rank = sheet.get(RANK, at);
    sheet.set(RANK, at, (is_own & is_corrected).pick(rank.max(2), rank));
    let is_outside = is_own & !is_inside;
    if is_outside.any() {
        let error = sheet.get(TRUNCATION, at);
        sheet.set(TRUNCATION, at, is_outside.pick(&error + &excess, error));
        let is_near = excess.le(highest * Ratio(1, 2) - lowest * Ratio(1, 2)) & excess.is_finite();
        take_chord(sheet, own, at, is_outside & !is_near, [chord, sheet.get(CAP, at)]);
    }
}

/// With no remainder, it is final.
#[inline(always)]
fn take_chord<L: Lanes>(
    sheet: &mut Sheet<L>,
    own: usize,
    at: Place,
    which: Which<L>,
    [chord, error]: [Pack<L>; 2],
) {
    sheet.set(MEAN, at, which.pick(chord, sheet.get(MEAN, at)));
    sheet.set(TRUNCATION, at, which.pick(error, sheet.get(TRUNCATION, at)));
    for (column, value) in [(own + USED, CHORD), (RANK, 1), (REMAINDER, 0)] {
        sheet.set(column, at, which.pick(value, sheet.get(column, at)));
    }
}
