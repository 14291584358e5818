//! The mean of a corrected chord: in closed form for y, and by a Gauss rule for ln y.

use super::columns::*;
use super::exponent::{Exponent, Extent, STEEP_SPREAD};
use super::newton::{TERMS, correction};
use super::quick;
use crate::family::Kind;
use crate::lanes::{Lanes, Pack, Ratio, Sheet, Which, stage};
use crate::samples::piece::block::IS_FALLBACK;

/// The share of its estimated error that a mean may lose to the quick Gauss rule.
const QUICK_SHARE: Ratio = Ratio(1, 100);

/// What the correction adds to the mean of u.
#[inline(always)]
pub(super) fn of_correction<L: Lanes>(q: &[Pack<L>; TERMS]) -> Pack<L> {
    let mut sum = &q[8] * Ratio(2, 99);
    for (k, divisor) in [(6, 63), (4, 35), (2, 15), (0, 3)] {
        sum = q[k].mul_add(Ratio(2, divisor), sum);
    }
    sum
}

/// Fills `OWN_MEAN` and `SIZE`, on the rows that take y itself.
#[inline(always)]
pub(super) fn of_linear<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    for at in sheet.rows(0..task.intervals) {
        if sheet.get(IS_FALLBACK, at).gt(0).any() {
            let q = correction(sheet, Series::LINEAR, at);
            let chord = sheet.get(Y, at).midpoint(&sheet.get(Y, at.after(1)));
            sheet.set(
                LINEAR + OWN_MEAN,
                at,
                of_correction(&q).mul_add(sheet.get(LINEAR + GAIN, at), chord),
            );
            sheet.set(LINEAR + SIZE, at, q[0].abs() + q[1].abs());
        }
    }
}

/// The same on the other rows, and `LEAST_MEAN`. For a family that is `Other`, the mean is left to the piece.
#[inline(always)]
pub(super) fn of_family<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    stage!(quick::exponents(sheet, task));
    if task.family == Some(Kind::Exp) {
        stage!(quick::means(sheet, task));
        return stage!(of_exponentials(sheet, task));
    }
    for at in sheet.rows(0..task.intervals) {
        sheet.set(FAMILY + OWN_MEAN, at, sheet.get(Y, at).midpoint(&sheet.get(Y, at.after(1))));
        sheet.set(LEAST_MEAN, at, Pack::nan(sheet.lanes));
    }
}

/// Keeps the quick rule's mean where it is good enough, and replaces it elsewhere.
#[inline(always)]
fn of_exponentials<L: Lanes>(sheet: &mut Sheet<L>, task: &Task) {
    let lanes = sheet.lanes;
    for at in sheet.rows(0..task.intervals) {
        let is_own = sheet.get(IS_FALLBACK, at).le(0) & sheet.lanes_before(at, task.intervals);
        if !is_own.any() {
            continue;
        }
        let (extent, gain) = (Extent::new(sheet, task, at), sheet.get(FAMILY + GAIN, at));
        let may_move =
            sheet.get(FAMILY + USED, at).ge(0) & Which::everywhere(lanes, task.has_derivatives);
        let is_wanted = is_own & (!extent.size.le(0) | may_move);
        let error = sheet.get(FAMILY + OWN_TRUNCATION, at) + sheet.get(FAMILY + OWN_NOISE, at);
        let tolerance = (error * QUICK_SHARE).max(Pack::epsilon(lanes) * &gain);
        let is_quick = is_wanted & (quick::error(&extent) * &gain).lt(tolerance);
        let slope = extent.size.mul_add(4, extent.growth.abs());

        let mut mean = sheet.get(FAMILY + OWN_MEAN, at);
        if (is_own & !is_quick).any() {
            let is_steep = is_own & extent.spread.gt(STEEP_SPREAD);
            let lost = (&extent.size * gain).min(sheet.get(CAP, at));
            let (is_slow, mut other) =
                (is_wanted & !is_quick & !is_steep, Exponent::chord(sheet, task, at));
            if is_slow.any() {
                let exponent = Exponent { q: correction(sheet, task.family_series(), at), extent };
                other = is_slow.pick(&exponent.moments(sheet, task, at, is_slow)[0], other);
            }
            mean = is_quick.pick(mean, other);
            if is_steep.any() {
                let error = sheet.get(FAMILY + OWN_TRUNCATION, at) + is_steep.pick(lost, 0);
                sheet.set(FAMILY + OWN_TRUNCATION, at, error);
                for (column, value) in
                    [(USED, CHORD), (CONFIRMED, -1), (SIZE, 0), (OWN_REMAINDER, 0)]
                {
                    sheet.set(
                        FAMILY + column,
                        at,
                        is_steep.pick(value, sheet.get(FAMILY + column, at)),
                    );
                }
            }
        }
        // The piece reaches another mean by a factor 1 + κ t (1 - t), which must stay positive.
        sheet.set(LEAST_MEAN, at, &mean * ((&slope + 3) / (slope + 6)));
        sheet.set(FAMILY + OWN_MEAN, at, mean);
    }
}
