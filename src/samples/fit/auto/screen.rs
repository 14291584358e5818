//! Two kinds of block inside a long curve need no selection: dense ones, and pure noise.

use std::ops::Range;

use super::columns::*;
use super::grid::prepare;
use super::rises::ROUNDING_UNITS;
use crate::lanes::{Lanes, Pack, Ratio, Sheet, Which, stage};
use crate::samples::piece::block::{IS_FALLBACK, MEAN, NOISE, RANK, TRUNCATION, VALUE_UNIT};

/// Second differences over first ones, in total size. White noise has √3, and a wave has less than
/// this once it has more than four samples to a period.
const NOISE_RATIO: Ratio = Ratio(7, 5);
/// A rise of more than so many mean ones is a feature. Gaussian noise has one in 1,000 blocks.
const LARGEST_RISE: i32 = 6;
/// 1/√6: the standard deviation of a sample over that of a second difference.
const DEVIATION: Ratio = Ratio(49, 120);
/// The intervals on which the cubic is tried first, so that a block fails quickly.
const TRIAL: usize = 16;

/// Fills the block if it is of either kind.
#[inline(always)]
pub(super) fn settles<L: Lanes>(sheet: &mut Sheet<L>, task: &mut Task) -> bool {
    let own = task.own.clone();
    if stage!(is_noise(sheet, own.clone())) {
        stage!(trapezoids(sheet, own));
        return true;
    }
    // The cubic ties with higher degrees in value alone.
    if task.has_derivatives {
        return false;
    }
    prepare(sheet, task, PLAIN_GRID, 3);
    stage!(cubics(sheet, own.start..own.end.min(own.start + TRIAL))) && stage!(cubics(sheet, own))
}

#[inline(always)]
fn is_noise<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>) -> bool {
    let zero = Pack::new(sheet.lanes, 0);
    let (mut first, mut second, mut largest) = (zero.clone(), zero.clone(), zero);
    for at in sheet.rows(rows.clone()) {
        let is_live = sheet.lanes_before(at, rows.end);
        let rise = is_live.pick(sheet.get(LINEAR + RISE, at), 0);
        second = second + (is_live.pick(sheet.get(LINEAR + RISE, at.after(1)), 0) - &rise).abs();
        (first, largest) = (first + rise.abs(), rise.abs().max(largest));
    }
    let (first, count) = (sheet.total(first), Pack::count(sheet.lanes, rows.len()));
    let is_steady = (sheet.highest(largest) * count).le(&first * LARGEST_RISE);
    (is_steady & sheet.total(second).gt(first * NOISE_RATIO)).any()
}

#[inline(always)]
fn trapezoids<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>) {
    let deviation = sheet.entry(VALUE_UNIT, 0).recip() * DEVIATION;
    for at in sheet.rows(rows) {
        let change = sheet.get(LINEAR + RISE, at.after(1)) - sheet.get(LINEAR + RISE, at);
        sheet.set(NOISE, at, change.abs() * &deviation);
        sheet.set(MEAN, at, sheet.get(Y, at).midpoint(&sheet.get(Y, at.after(1))));
        for (column, value) in
            [(TRUNCATION, 0), (RANK, 1), (IS_FALLBACK, 1), (LINEAR + USED, CHORD)]
        {
            sheet.set(column, at, value);
        }
    }
}

/// Fills in the cubics. Returns whether all are right to rounding, and well inside their bounds.
#[inline(always)]
fn cubics<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>) -> bool {
    let (lanes, grid, series) = (sheet.lanes, PLAIN_GRID, Series::LINEAR);
    let ([even, odd], offsets) = (series.differences(1), series.offsets(1));
    for (column, order) in [(even, 2), (odd, 3)] {
        for at in sheet.rows(rows.start - 2..rows.end + 4 - order) {
            let change = sheet.get(column - 1, at.after(1)) - sheet.get(column - 1, at);
            sheet.set(column, at, change * sheet.get(grid + OVER_SPAN + order - 1, at));
        }
    }
    let unit = sheet.entry(VALUE_UNIT, 0);
    let (gain, epsilon) = (unit.recip(), Pack::epsilon(lanes));
    let mut fails = Which::everywhere(lanes, false);
    for at in sheet.rows(rows.clone()) {
        let (step, before) = (sheet.get(grid + STEP, at), sheet.get(grid + STEP, at.before(1)));
        let (square, third) = (step.square(), sheet.get(odd, at.before(1)));
        let middle = step.mul_add(Ratio(1, 2), &before);
        let correction =
            third.mul_add(&middle, sheet.get(even, at.before(1))) * &square * Ratio(-1, 6);
        let change =
            (sheet.get(odd, at) - &third).abs().max((sheet.get(odd, at.before(2)) - third).abs());
        let after = sheet.get(grid + STEP, at.after(1));
        let span = &step + before + &after;
        let remainder = change * span * square * Ratio(1, 24);

        let (start, rise) = (sheet.get(Y, at), sheet.get(LINEAR + RISE, at));
        let rounding = start.abs() * &unit * &epsilon;
        let holds = remainder.le(&rounding * ROUNDING_UNITS)
            & correction.abs().le(rise.abs().mul_add(Ratio(1, 4), &rounding))
            & (rounding.gt(0) | (start.abs() + sheet.get(Y, at.after(1)).abs()).le(0));
        fails = fails | (!holds & sheet.lanes_before(at, rows.end));
        sheet.set(MEAN, at, rise.mul_add(Ratio(1, 2), correction).mul_add(&gain, start));
        sheet.set(offsets[0], at, middle);
        sheet.set(offsets[1], at, -step.mul_add(Ratio(1, 2), after));
        for (column, value) in
            [(TRUNCATION, 0), (NOISE, 0), (RANK, 3), (IS_FALLBACK, 1), (LINEAR + USED, 1)]
        {
            sheet.set(column, at, value);
        }
    }
    !fails.any()
}
