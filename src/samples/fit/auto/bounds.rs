//! The two guarantees: bounds on each mean from the six samples around it, and the means held to them.

use super::columns::*;
use super::exponent::Exponent;
use super::model::either;
use super::rises::ROUNDING_UNITS;
use crate::family::Kind;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which};
use crate::samples::piece::block::{IS_FALLBACK, MEAN, NOISE, RANK, TRUNCATION};

/// Between samples a and b of one sign, the mean of a piece in y is at least (a + b) times this, and so
/// above that of the curve in `positive`. A double zero at the middle has (a + b)/6.
const LEAST_SHARE: Ratio = Ratio(1, 11);

/// Fills the block's columns from the series that each interval takes, with its mean inside its bounds.
#[inline(always)]
pub(super) fn hold<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let lanes = sheet.lanes;
    let (may_turn, highest_degree) =
        (turns_anywhere(sheet, task), Pack::count(lanes, task.intervals.max(3)));
    let (last, rounding) =
        (Pack::count(lanes, task.intervals - 1), Pack::epsilon(lanes) * ROUNDING_UNITS);
    let is_monotonic = !task.is_inside && !may_turn.any();
    for at in sheet.rows(0..task.intervals) {
        let (row, is_linear) = (sheet.get(ROW, at), sheet.get(IS_FALLBACK, at).gt(0));
        let [mut lowest, mut highest] = if is_monotonic && !is_linear.any() {
            let (a, b) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
            [a.min(&b), a.max(b)]
        } else {
            bounds(sheet, at, [row.le(0) & may_turn, row.ge(&last) & may_turn], is_linear)
        };
        let least = sheet.get(LEAST_MEAN, at);
        lowest = (!is_linear & least.gt(0)).pick(least.max(&lowest), lowest);
        highest = (!is_linear & least.lt(0)).pick(least.min(&highest), highest);

        let mut mean = either(sheet, OWN_MEAN, at, is_linear);
        let mut truncation = either(sheet, OWN_TRUNCATION, at, is_linear);
        let mut remainder = either(sheet, OWN_REMAINDER, at, is_linear);
        let degree = either(sheet, CONFIRMED, at, is_linear).mul_add(2, 1).min(&highest_degree);
        let mut rank = either(sheet, SIZE, at, is_linear).le(0).pick(1, 2).max(degree);
        let held = mean.clamp(&lowest, &highest);
        let excess = (&mean - &held).abs();
        let is_outside = !(excess.le(mean.abs() * &rounding) & mean.is_finite());
        if is_outside.any() {
            // A mean that is far outside its bounds is no better than the chord.
            let is_near =
                excess.le(&highest * Ratio(1, 2) - &lowest * Ratio(1, 2)) & excess.is_finite();
            let is_lost = is_outside & !is_near;
            let mut chord = sheet.get(Y, at).midpoint(&sheet.get(Y, at.after(1)));
            if task.family == Some(Kind::Exp) && (is_lost & !is_linear).any() {
                chord = is_linear.pick(chord, Exponent::chord(sheet, task, at));
            }
            mean = is_lost.pick(chord, is_outside.pick(held, mean));
            truncation = is_lost.pick(sheet.get(CAP, at), truncation + is_outside.pick(excess, 0));
            (remainder, rank) = (is_lost.pick(0, remainder), is_lost.pick(1, rank));
            for used in [LINEAR + USED, FAMILY + USED] {
                sheet.set(used, at, is_lost.pick(CHORD, sheet.get(used, at)));
            }
        }
        sheet.set(NOISE, at, either(sheet, OWN_NOISE, at, is_linear));
        sheet.set(MEAN, at, mean);
        sheet.set(TRUNCATION, at, truncation);
        sheet.set(RANK, at, rank);
        sheet.set(REMAINDER, at, remainder);
        sheet.set(LOWEST, at, lowest);
        sheet.set(HIGHEST, at, highest);
    }
}

#[inline(always)]
fn turns_anywhere<L: Lanes>(sheet: &Sheet<L>, task: &Task) -> Which<L> {
    let (mut rises, mut falls) =
        (Which::everywhere(sheet.lanes, false), Which::everywhere(sheet.lanes, false));
    for at in sheet.rows(0..if task.is_inside { 0 } else { task.intervals }) {
        let (a, b) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
        let is_live = sheet.lanes_before(at, task.intervals);
        (rises, falls) = (rises | (is_live & a.lt(&b)), falls | (is_live & a.gt(&b)));
    }
    sheet.highest(rises.pick(1, 0)).gt(0) & sheet.highest(falls.pick(1, 0)).gt(0)
}

/// An interval that `opens` or `closes` a curve may hold one turn, with no sample beyond to show it.
#[inline(always)]
pub(super) fn bounds<L: Lanes>(
    sheet: &Sheet<L>,
    at: Place,
    [opens, closes]: [Which<L>; 2],
    is_linear: Which<L>,
) -> [Pack<L>; 2] {
    let mut y = sheet.get(Y, at.before(2));
    let (mut low, mut high) = (y.clone(), y.clone());
    let (mut rises, mut falls) =
        (Which::everywhere(sheet.lanes, false), Which::everywhere(sheet.lanes, false));
    for k in 0..5 {
        let next = sheet.get(Y, at.before(1).after(k));
        (rises, falls) = (rises | y.lt(&next), falls | y.gt(&next));
        (low, high, y) = (next.min(low), next.max(high), next);
    }
    let (a, b, range) = (sheet.get(Y, at), sheet.get(Y, at.after(1)), &high - &low);
    let (turns, may_dip, may_peak) =
        (rises & falls, (opens & rises) | (closes & falls), (opens & falls) | (closes & rises));
    let lowest = (turns | may_dip).pick(&low - &range, a.min(&b));
    let highest = (turns | may_peak).pick(&high + range, a.max(&b));
    let least = is_linear.pick(a.mul_add(LEAST_SHARE, b * LEAST_SHARE), 0);
    [low.ge(0).pick(lowest.max(&least), lowest), high.le(0).pick(highest.min(least), highest)]
}
