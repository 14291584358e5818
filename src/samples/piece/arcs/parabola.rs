//! On dense samples a smooth weight is a parabola over each interval, to rounding. Then two of its
//! values for each interval are enough.

use super::columns::*;
use crate::lanes::{Pack, Sheet};
use crate::samples::piece::block::WIDTH;

/// Where the inner point lies. At a simple fraction, a weight could be in step with it.
const INNER: f64 = 0.471_404_520_791_031_7;
/// The most that a weight may have of t (t - `INNER`)(t - 1), in units of its rounding. That adds
/// 1/200 as much to a mean, and at most 1/30.
const CUBIC: i32 = 128;

/// Fills `WEIGHT_ARCH`, where the inner point of a neighbouring interval confirms the parabola.
#[inline(always)]
pub(super) fn confirm<L: Plain>(sheet: &mut Sheet<L>, n: usize, weight: &dyn Fn(f64) -> f64) {
    let (inner, nan) = (number(sheet.lanes, INNER), Pack::nan(sheet.lanes));
    for at in sheet.rows(0..n) {
        sheet.set(SCRATCH, at, sheet.get(WIDTH, at).mul_add(&inner, sheet.get(X, at)));
        sheet.set(INNER_WEIGHT, at, sheet.get(SCRATCH, at));
    }
    for at in sheet.rows(0..n) {
        weigh(sheet, (INNER_WEIGHT, at, n), weight);
    }
    for at in sheet.rows(0..n) {
        let ([first, last], start) = (sheet.ends(WEIGHT, at), sheet.get(X, at));
        let (rise, over_width) = (&last - &first, sheet.get(WIDTH, at).recip());
        let has_next = sheet.lanes_before(at, n - 1);
        let x = has_next.pick(sheet.get(SCRATCH, at.after(1)), sheet.get(SCRATCH, at.before(1)));
        let found = has_next
            .pick(sheet.get(INNER_WEIGHT, at.after(1)), sheet.get(INNER_WEIGHT, at.before(1)));
        // The points are where their rounding has put them.
        let t = (sheet.get(SCRATCH, at) - &start) * &over_width;
        let other = (x - start) * over_width;
        let arch = (sheet.get(INNER_WEIGHT, at) - &first - &rise * &t) / (&t - t.square());
        let height = &other - other.square();
        let residual = found - &first - rise.mul_add(&other, &arch * &height);
        let allowed = first.abs().max(last.abs()) * Pack::epsilon(sheet.lanes) * CUBIC;
        let holds = residual.abs().le((height * (other - t)).abs().min(1) * allowed);
        sheet.set(WEIGHT_ARCH, at, holds.pick(arch, &nan));
    }
}
