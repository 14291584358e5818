//! From the samples to their rises in each transform.

use super::columns::*;
use crate::lanes::{Lanes, Pack, Place, Ratio, Sheet};
use crate::samples::piece::block::{VALUE_UNIT, WIDTH};

/// A term below what so many ε in each sample could cause is taken for 0.
pub(super) const ROUNDING_UNITS: i32 = 4;

/// The cap on a chord's error is half its rise, and this share of that for each neighbour of its own
/// width: a peak may hide between two equal samples. Set by the cover of the classes `peaks` and `edges`.
const NEIGHBOUR_SHARE: Ratio = Ratio(1, 2);

/// In the unit of the largest sample, no difference overflows. Returns whether the samples are
/// finite and in order.
#[inline(always)]
pub(super) fn of_values<L: Lanes>(sheet: &mut Sheet<L>, n: usize) -> bool {
    let (mut largest, mut is_faulty) = (sheet.entry(Y, n).abs(), !sheet.entry(Y, n).is_finite());
    // The last sample and the last width repeat, as far as any pack reaches.
    for at in sheet.rows(0..n) {
        let (size, width) = (sheet.get(Y, at).abs(), sheet.get(WIDTH, at));
        is_faulty = is_faulty | !(size.is_finite() & width.gt(0) & width.is_finite());
        largest = size.max(largest);
    }
    let largest = sheet.highest(largest);
    let unit = largest.unit();
    sheet.set(LARGEST, sheet.row(0), largest);
    sheet.set(VALUE_UNIT, sheet.row(0), &unit);
    for at in sheet.rows(0..n) {
        let rise = sheet.get(Y, at.after(1)) * &unit - sheet.get(Y, at) * &unit;
        sheet.set(LINEAR + DIFFERENCE, at, &rise * sheet.get(PLAIN_GRID + OVER_SPAN, at));
        sheet.set(LINEAR + RISE, at, rise);
    }
    !is_faulty.any()
}

/// The rest of the series in y itself.
#[inline(always)]
pub(super) fn scales<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let unit = sheet.entry(VALUE_UNIT, 0);
    let (gain, epsilon) = (unit.recip(), Pack::epsilon(sheet.lanes) * ROUNDING_UNITS);
    for at in sheet.rows(0..n) {
        let mut largest = sheet.get(Y, at.before(2)).abs();
        for k in 0..5 {
            largest = sheet.get(Y, at.before(1).after(k)).abs().max(largest);
        }
        let moved = shifted(sheet, at, &sheet.get(LINEAR + RISE, at));
        let rounding = largest.mul_add(&unit, moved) * &epsilon;
        // Samples far below the largest have lost their digits to the unit.
        let is_lost = largest.gt(0) & rounding.le(0);
        sheet.set(LINEAR + ROUNDING, at, is_lost.pick(Pack::nan(sheet.lanes), rounding));
        sheet.set(LINEAR + GAIN, at, &gain);
    }
}

#[inline(always)]
pub(super) fn cap<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let half_rises = SCRATCH;
    for at in sheet.rows(0..n) {
        let half = sheet.get(Y, at) * Ratio(1, 2);
        sheet.set(half_rises, at, (sheet.get(Y, at.after(1)) * Ratio(1, 2) - half).abs());
    }
    sheet.surround(half_rises, n, &Pack::new(sheet.lanes, 0));
    for at in sheet.rows(0..n) {
        let before = sheet.get(half_rises, at.before(1)) * sheet.get(LIKENESS, at);
        let sides =
            sheet.get(half_rises, at.after(1)).mul_add(sheet.get(LIKENESS, at.after(1)), before);
        sheet.set(CAP, at, sides.mul_add(NEIGHBOUR_SHARE, sheet.get(half_rises, at)));
    }
}

#[inline(always)]
pub(super) fn of_logarithms<L: Lanes>(sheet: &mut Sheet<L>, series: Series, n: usize) {
    let epsilon = Pack::epsilon(sheet.lanes) * ROUNDING_UNITS;
    sheet.exponentials(Y, n, Some(FAMILY + RISE), MEMBER_MEAN);
    for at in sheet.rows(0..n) {
        let (growth, mean) = (sheet.get(FAMILY + RISE, at), sheet.get(MEMBER_MEAN, at));
        sheet.set(FAMILY + ROUNDING, at, shifted(sheet, at, &growth).mul_add(&epsilon, &epsilon));
        sheet.set(FAMILY + DIFFERENCE, at, &growth * sheet.get(series.grid + OVER_SPAN, at));
        sheet.set(FAMILY + GAIN, at, mean.abs());
    }
}

#[inline(always)]
pub(super) fn slopes<L: Lanes>(sheet: &mut Sheet<L>, series: Series, n: usize) {
    for at in sheet.rows(0..n) {
        let slope = sheet.get(series.own + RISE, at) * sheet.get(series.grid + OVER_SPAN, at);
        sheet.set(series.own + DIFFERENCE, at, slope);
    }
}

/// What the rounding of a rise, and of an x that is counted from the first row, does to u; in rounding units.
#[inline(always)]
fn shifted<L: Lanes>(sheet: &Sheet<L>, at: Place, rise: &Pack<L>) -> Pack<L> {
    rise.abs() * sheet.get(ROW, at).mul_add(Ratio(1, ROUNDING_UNITS as i64), 1)
}
