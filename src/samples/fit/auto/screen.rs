//! Two kinds of block inside a long curve take one pass or few: dense ones, and pure noise.
//!
//! Both fail on samples that are not finite or not in order. Such a block fills whole packs.

use std::ops::Range;

use super::columns::*;
use super::rises::ROUNDING_UNITS;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which, stage};
use crate::samples::piece::block::{Alike, Flaw, MEAN, NOISE, VALUE_UNIT, WIDTH, WIDTH_UNIT};

/// Second differences over first ones, in total size. White noise has √3, and a wave has less than
/// this once it has more than four samples to a period.
const NOISE_RATIO: Ratio = Ratio(7, 5);
/// A rise of more than so many mean ones is a feature. Gaussian noise has one in 1,000 blocks.
const LARGEST_RISE: i32 = 6;
/// 1/√6: the standard deviation of a sample over that of a second difference.
const DEVIATION: Ratio = Ratio(49, 120);
/// The intervals on which the cubic is tried first, so that a block fails quickly.
const TRIAL: usize = 16;

/// The cubic's divided differences, apart from those of the series, which have other units.
const DIFFERENCES: [usize; 3] = [SCRATCH, SCRATCH + 1, SCRATCH + 2];

/// Fills the means if the block is of either kind.
#[inline(always)]
pub(super) fn settle<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> Option<Alike> {
    let own = task.own.clone();
    let trial = own.start..own.end.min(own.start + TRIAL);
    // The cubic ties with higher degrees in value alone.
    let is_dense = !task.has_derivatives
        && if task.has_step {
            stage!(even_cubics(sheet, trial.clone())) && stage!(even_cubics(sheet, own.clone()))
        } else {
            stage!(cubics(sheet, trial.clone())) && stage!(cubics(sheet, own.clone()))
        };
    if is_dense {
        return Some(Alike { rank: 3, flaw: Flaw::Rounding, is_linear: true });
    }
    let is_noise = stage!(is_jagged(sheet, trial)) && stage!(trapezoids(sheet, task.has_step, own));
    is_noise.then_some(Alike { rank: 1, flaw: Flaw::Noise, is_linear: true })
}

/// Whether the samples turn more than twice: noise turns at two in three.
#[inline(always)]
fn is_jagged<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>) -> bool {
    let mut turns = Pack::new(sheet.lanes, 0);
    for at in sheet.rows(rows) {
        let (before, y, after) =
            (sheet.get(Y, at.before(1)), sheet.get(Y, at), sheet.get(Y, at.after(1)));
        turns = turns + (&y - before).has_sign_of(&(after - y)).pick(0, 1);
    }
    sheet.total(turns).gt(2).any()
}

/// Returns whether the samples are noise.
#[inline(always)]
fn trapezoids<L: Lanes>(sheet: &mut Sheet<L>, has_step: bool, rows: Range<usize>) -> bool {
    let zero = Pack::new(sheet.lanes, 0);
    let (mut first, mut second, mut largest) = (zero.clone(), zero.clone(), zero);
    let mut holds = Which::everywhere(sheet.lanes, true);
    for at in sheet.rows(rows.clone()) {
        let (start, end) = (sheet.get(Y, at), sheet.get(Y, at.after(1)));
        let rise = &end - &start;
        let (change, size) = ((sheet.get(Y, at.after(2)) - end - &rise).abs(), rise.abs());
        sheet.set(MEAN, at, rise.mul_add(Ratio(1, 2), start));
        sheet.set(NOISE, at, &change * DEVIATION);
        (first, second, largest) = (first + &size, second + change, size.max(largest));
        if !has_step {
            let width = sheet.get(X, at.after(1)) - sheet.get(X, at);
            holds = holds & width.gt(0);
            sheet.set(WIDTH, at, width);
        }
    }
    let (first, largest) = (sheet.total(first), sheet.highest(largest));
    sheet.set(VALUE_UNIT, sheet.row(0), largest.unit());
    sheet.set(WIDTH_UNIT, sheet.row(0), sheet.entry(WIDTH, rows.start).unit());
    let (second, count) = (sheet.total(second), Pack::count(sheet.lanes, rows.len()));
    let is_steady = (largest * count).le(&first * LARGEST_RISE) & second.is_finite();
    !(!(holds & is_steady & second.gt(first * NOISE_RATIO))).any()
}

/// Fills in the mean of a cubic. Returns whether it is right to rounding, and well inside its bounds.
#[inline(always)]
fn set_cubic<L: Lanes>(
    sheet: &mut Sheet<L>,
    at: Place,
    [correction, remainder]: [Pack<L>; 2],
) -> Which<L> {
    let start = sheet.get(Y, at);
    let (half_rise, rounding) = (
        (sheet.get(Y, at.after(1)) - &start) * Ratio(1, 2),
        start.abs() * Pack::epsilon(sheet.lanes),
    );
    sheet.set(MEAN, at, start + (&half_rise + &correction));
    remainder.le(&rounding * ROUNDING_UNITS)
        & correction.abs().le(half_rise.abs().mul_add(Ratio(1, 2), rounding))
}

#[inline(always)]
fn even_cubics<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>) -> bool {
    let second = DIFFERENCES[1];
    for at in sheet.rows(rows.start - 2..rows.end + 1) {
        let middle = sheet.get(Y, at.after(1));
        sheet.set(second, at, (sheet.get(Y, at.after(2)) - &middle) - (middle - sheet.get(Y, at)));
    }
    let mut holds = Which::everywhere(sheet.lanes, true);
    for at in sheet.rows(rows.clone()) {
        let (left, right) = (sheet.get(second, at.before(1)), sheet.get(second, at));
        let fourth = (sheet.get(second, at.before(2)) - &left) + (&right - &left);
        holds = holds
            & set_cubic(sheet, at, [(left + right) * Ratio(-1, 24), fourth.abs() * Ratio(1, 48)]);
    }
    !(!holds).any()
}

#[inline(always)]
fn cubics<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>) -> bool {
    let (lanes, [first, second, third]) = (sheet.lanes, DIFFERENCES);
    let unit = cubic_unit(sheet, rows.start);
    for at in sheet.rows(rows.start - 2..rows.end + 1) {
        let width = sheet.get(X, at.after(1)) - sheet.get(X, at);
        sheet.set(first, at, (sheet.get(Y, at.after(1)) - sheet.get(Y, at)) / (&width * &unit));
        sheet.set(WIDTH, at, width);
    }
    for (from, to, order) in [(first, second, 2), (second, third, 3)] {
        for at in sheet.rows(rows.start - 2..rows.end + 2 - order) {
            let span = (sheet.get(X, at.after(order)) - sheet.get(X, at)) * &unit;
            sheet.set(to, at, (sheet.get(from, at.after(1)) - sheet.get(from, at)) / span);
        }
    }
    let mut holds = Which::everywhere(lanes, true);
    for at in sheet.rows(rows.clone()) {
        let (step, before) = (sheet.get(WIDTH, at) * &unit, sheet.get(WIDTH, at.before(1)) * &unit);
        let (middle, factor) = (step.mul_add(Ratio(1, 2), before), step.square() * Ratio(-1, 6));
        let own = sheet.get(third, at.before(1));
        let correction = own.mul_add(&middle, sheet.get(second, at.before(1))) * &factor;
        let remainder =
            ((sheet.get(third, at.before(2)) - own) * middle * factor).abs() * Ratio(1, 2);
        holds = holds & step.gt(0) & set_cubic(sheet, at, [correction, remainder]);
    }
    !(!holds).any()
}

/// The c in the cubic's term c t (1 - t) (2t - 1), which adds nothing to its mean.
pub(super) fn odd_term<L: Lanes>(sheet: &Sheet<L>, task: &Task, at: Place) -> Pack<L> {
    let [_, second, third] = DIFFERENCES;
    if task.has_step {
        return (sheet.get(second, at.before(1)) - sheet.get(second, at)) * Ratio(1, 12);
    }
    let step = sheet.get(WIDTH, at) * cubic_unit(sheet, task.own.start);
    sheet.get(third, at.before(1)) * step.square() * step * Ratio(-1, 2)
}

/// Widths near 1 leave the differences in the range of y.
#[inline(always)]
fn cubic_unit<L: Lanes>(sheet: &Sheet<L>, row: usize) -> Pack<L> {
    (sheet.entry(X, row + 1) - sheet.entry(X, row)).unit()
}
