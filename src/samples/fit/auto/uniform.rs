//! A block inside a long, smooth curve takes one degree in y throughout.
//!
//! That is tried where it leaves the selection nothing to gain: the series must give half the digits,
//! on samples that either change sign or are of one size. The first intervals set the degree.

use std::ops::Range;

use super::bounds::bounds;
use super::columns::*;
use super::mean::of_correction;
use super::newton::{centred_offsets, uniform_correction};
use super::order::MARGIN;
use super::rises::ROUNDING_UNITS;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet, Which, stage};
use crate::samples::piece::block::{Alike, Flaw, MEAN, NOISE, TRUNCATION, VALUE_UNIT};

/// The intervals that set the degree.
const TRIAL: usize = 32;
/// Samples within this factor are of one size: an error that is small beside one is so beside all.
const RANGE: i32 = 16;
/// The series has reached the noise once its remainders keep more than this share of their total.
const STALL: Ratio = Ratio(1, 4);
/// The standard deviation of white noise is 6 to 15 times its remainder, by the level.
const DEVIATION: i32 = 10;
/// The block's mean remainder may be so many times the trial's, unless both are rounding.
const DRIFT: i32 = 8;

/// Fills the means, if one degree serves.
#[inline(always)]
pub(super) fn settle<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> Option<Alike> {
    let (own, epsilon) = (task.own.clone(), Pack::epsilon(sheet.lanes));
    let unit = sheet.entry(VALUE_UNIT, 0);
    let rounding = stage!(least_size(sheet, task))? * &unit * &epsilon * ROUNDING_UNITS;
    let tolerance = sheet.entry(LARGEST, 0) * unit * epsilon.sqrt();

    let (mut levels, mut last) = (0, Pack::infinity(sheet.lanes));
    let (flaw, typical) = loop {
        levels += 1;
        let typical = stage!(try_level(sheet, own.start..own.start + TRIAL, levels));
        if !typical.le(last * STALL).any() {
            break (Flaw::Noise, typical);
        }
        if levels == LEVELS || (typical.le(&rounding * STALL).any() && !task.has_derivatives) {
            break (Flaw::Truncation, typical);
        }
        last = typical.clone();
    };
    let most = (&typical * DRIFT).max(rounding);
    let serves =
        typical.le(&tolerance).any() && stage!(fill(sheet, own, levels, flaw, [&most, &tolerance]));
    serves.then_some(Alike { rank: 2 * levels + 1, flaw, is_linear: true })
}

/// The size against which rounding is judged, if the samples change sign or are of one size.
#[inline(always)]
fn least_size<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) -> Option<Pack<L>> {
    let first = sheet.entry(Y, task.own.start);
    let (mut highest, mut lowest) = (first.clone(), first);
    for at in sheet.rows(task.own.clone()) {
        let y = sheet.get(Y, at);
        (highest, lowest) = (y.max(highest), y.min(lowest));
    }
    let (highest, lowest) = (sheet.highest(highest), -sheet.highest(-lowest));
    let (largest, least) = (highest.abs().max(lowest.abs()), highest.abs().min(lowest.abs()));
    if (largest.le(&least * RANGE) | (lowest.lt(0) & highest.gt(0))).any() {
        Some(least)
    } else {
        None
    }
}

/// Those of one order, as far as any level needs them for these rows.
#[inline(always)]
fn differences<L: Lanes>(sheet: &mut Sheet<L>, rows: &Range<usize>, order: usize) {
    let (site, to) = (PLAIN_GRID + SITE, LINEAR + DIFFERENCE + order - 1);
    for at in sheet.rows(rows.start - LEVELS - 1..rows.end + LEVELS + 2 - order) {
        let change = sheet.get(to - 1, at.after(1)) - sheet.get(to - 1, at);
        sheet.set(to, at, change / (sheet.get(site, at.after(order)) - sheet.get(site, at)));
    }
}

/// About the next even term, from the change in the last odd difference.
#[inline(always)]
fn remainder<L: Lanes>(sheet: &Sheet<L>, at: Place, levels: usize) -> Pack<L> {
    let [a, b] = centred_offsets(sheet, at, levels);
    let mut product = sheet.get(PLAIN_GRID + STEP, at).square() * (a - b) * Ratio(1, 24);
    for level in 1..levels {
        let [a, b] = centred_offsets(sheet, at, level);
        product = product * (a * b);
    }
    let ([_, odd], start) = (Series::LINEAR.differences(levels), at.before(levels));
    let own = sheet.get(odd, start);
    let (before, after) =
        (sheet.get(odd, start.before(1)) - &own, sheet.get(odd, start.after(1)) - own);
    before.abs().max(after.abs()) * product.abs()
}

/// Returns the mean remainder.
#[inline(always)]
fn try_level<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>, level: usize) -> Pack<L> {
    differences(sheet, &rows, 2 * level);
    differences(sheet, &rows, 2 * level + 1);
    let mut total = Pack::new(sheet.lanes, 0);
    for at in sheet.rows(rows.clone()) {
        total = total + remainder(sheet, at, level);
    }
    sheet.total(total) / Pack::count(sheet.lanes, rows.len())
}

/// Returns whether the means keep their bounds, and the remainders theirs: on the whole, and each.
#[inline(always)]
fn fill<L: Lanes>(
    sheet: &mut Sheet<L>,
    rows: Range<usize>,
    levels: usize,
    flaw: Flaw,
    [most, tolerance]: [&Pack<L>; 2],
) -> bool {
    for order in 2..2 * levels + 2 {
        differences(sheet, &rows, order);
    }
    let (lanes, gain) = (sheet.lanes, sheet.entry(VALUE_UNIT, 0).recip());
    let (column, factor) =
        if flaw == Flaw::Noise { (NOISE, &gain * DEVIATION) } else { (TRUNCATION, &gain * MARGIN) };
    for at in sheet.rows(rows.clone()) {
        let added = of_correction(&uniform_correction(sheet, at, levels));
        let rise = sheet.get(LINEAR + RISE, at).mul_add(Ratio(1, 2), added);
        sheet.set(MEAN, at, rise.mul_add(&gain, sheet.get(Y, at)));
    }
    let nowhere = Which::everywhere(lanes, false);
    let (mut holds, mut total) = (!nowhere, Pack::new(lanes, 0));
    for at in sheet.rows(rows.clone()) {
        let (remainder, mean) = (remainder(sheet, at, levels), sheet.get(MEAN, at));
        let [lowest, highest] = bounds(sheet, at, [nowhere; 2], !nowhere);
        holds = holds & mean.ge(lowest) & mean.le(highest) & remainder.le(tolerance);
        sheet.set(column, at, &remainder * &factor);
        total = total + remainder;
    }
    !(!(holds & sheet.total(total).le(most * Pack::count(lanes, rows.len())))).any()
}
