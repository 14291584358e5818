//! From the samples to their rises in each transform.

use super::columns::*;
use crate::lanes::{Lanes, PADDING, Pack, Ratio, Sheet};
use crate::samples::piece::block::{VALUE_UNIT, WIDTH};

/// A term below what so many ε in each sample could cause is taken for 0.
pub(super) const ROUNDING_UNITS: i32 = 4;

/// The share of each neighbour's rise in the cap on a chord's error: a peak may hide between two
/// equal samples. Set by the cover of the classes `peaks` and `edges`.
const NEIGHBOUR_SHARE: Ratio = Ratio(1, 4);

/// In the unit of the largest sample, no difference overflows.
#[inline(always)]
pub(super) fn of_values<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    sheet.extend(Y, 0..n + 1, PADDING);
    let mut largest = Pack::new(sheet.lanes, 0);
    for at in sheet.rows(0..n + 1) {
        largest = sheet.lanes_before(at, n + 1).pick(sheet.get(Y, at).abs(), 0).max(largest);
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
}

/// The rest of the series in y itself, and the cap.
#[inline(always)]
pub(super) fn scales<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let unit = sheet.entry(VALUE_UNIT, 0);
    let (gain, epsilon) = (unit.recip(), Pack::epsilon(sheet.lanes) * ROUNDING_UNITS);
    for at in sheet.rows(0..n) {
        let mut largest = sheet.get(Y, at.before(2)).abs();
        for k in 0..5 {
            largest = sheet.get(Y, at.before(1).after(k)).abs().max(largest);
        }
        let rounding = &largest * &unit * &epsilon;
        // Samples far below the largest have lost their digits to the unit.
        let is_lost = largest.gt(0) & rounding.le(0);
        sheet.set(LINEAR + ROUNDING, at, is_lost.pick(Pack::nan(sheet.lanes), rounding));
        sheet.set(LINEAR + GAIN, at, &gain);

        let half = sheet.get(Y, at) * Ratio(1, 2);
        let next = sheet.get(Y, at.after(1)) * Ratio(1, 2);
        let (width, mut cap) = (sheet.get(WIDTH, at), (&next - &half).abs());
        let sides = [(half, at.before(1), at.before(1)), (next, at.after(2), at.after(1))];
        for (near, far, neighbour) in sides {
            let other = sheet.get(WIDTH, neighbour);
            let likeness = width.min(&other) / width.max(other);
            let half_rise = (sheet.get(Y, far) * Ratio(1, 2) - near).abs();
            cap = half_rise.mul_add(likeness * NEIGHBOUR_SHARE * 2, cap);
        }
        sheet.set(CAP, at, cap);
    }
}

#[inline(always)]
pub(super) fn of_logarithms<L: Lanes>(sheet: &mut Sheet<L>, n: usize) {
    let epsilon = Pack::epsilon(sheet.lanes) * ROUNDING_UNITS;
    for at in sheet.rows(0..n) {
        let [growth, mean] = sheet.get(Y, at).exponential_to(&sheet.get(Y, at.after(1)));
        sheet.set(FAMILY + ROUNDING, at, growth.abs().mul_add(&epsilon, &epsilon));
        sheet.set(FAMILY + RISE, at, growth);
        sheet.set(FAMILY + GAIN, at, mean.abs());
        sheet.set(MEMBER_MEAN, at, mean);
    }
}

#[inline(always)]
pub(super) fn slopes<L: Lanes>(sheet: &mut Sheet<L>, series: Series, n: usize) {
    for at in sheet.rows(0..n) {
        let slope = sheet.get(series.own + RISE, at) * sheet.get(series.grid + OVER_SPAN, at);
        sheet.set(series.own + DIFFERENCE, at, slope);
    }
}
