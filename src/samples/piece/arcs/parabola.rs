//! On dense samples a smooth weight is a parabola over three intervals, to rounding. Then one of its
//! values for each interval is enough.

use super::columns::*;
use crate::lanes::{Pack, Ratio, Sheet};
use crate::samples::piece::block::WIDTH;
use crate::scalar::approximate;

/// Where in an interval that value is taken. At a simple fraction, a weight could be in step with it.
const INNER: f64 = 0.471_404_520_791_031_7;
/// The most that a cubic term may add within the interval, in roundings of the weight. It adds about
/// a twentieth of that to the mean.
const CUBIC: i32 = 8;

/// Fills `PARABOLA`, where the points of both neighbours and of one more interval confirm it.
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
    // At the edges, the block's own ends and an earlier point stand in for the neighbours.
    let ends = [sheet.entry(X, 0), sheet.entry(X, n)];
    let weights = [0, n].map(|row| weight(approximate(&sheet.items(X, sheet.row(row))[0])));
    sheet.pad(SCRATCH, n, [&ends[0], &ends[1]]);
    sheet.pad(
        INNER_WEIGHT,
        n,
        [&number(sheet.lanes, weights[0]), &number(sheet.lanes, weights[1])],
    );
    for column in [SCRATCH, INNER_WEIGHT] {
        sheet.set_entry(column, n + 1, sheet.entry(column, n - 3));
    }
    for at in sheet.rows(0..n) {
        // Newton's differences in t, at the points where their rounding has put them.
        let (start, over_width) = (sheet.get(X, at), sheet.get(WIDTH, at).recip());
        let places = [at.before(1), at, at.after(1), at.after(2)];
        let mut t = [nan.clone(), nan.clone(), nan.clone(), nan.clone()];
        let mut w = t.clone();
        for (k, place) in places.into_iter().enumerate() {
            (t[k], w[k]) = (
                (sheet.get(SCRATCH, place) - &start) * &over_width,
                sheet.get(INNER_WEIGHT, place),
            );
        }
        let (value, allowed) = (w[1].clone(), w[1].abs() * Pack::epsilon(sheet.lanes) * CUBIC);
        for order in 1..3 {
            for k in (order..4).rev() {
                w[k] = (&w[k] - &w[k - 1]) / (&t[k] - &t[k - order]);
            }
        }
        // Within the interval, |(t - t₀)(t - t₁)(t - t₂)| is below about this.
        let reach = (-t[0].clone() + 1) * &t[2] * Ratio(1, 4);
        let holds = ((&w[3] - &w[2]).abs() * reach).le(allowed * (&t[3] - &t[0]).abs());
        let first = (&w[2] * &t[0] - &w[1]).mul_add(&t[1], &value);
        let last = w[2].mul_add(-t[0].clone() + 1, &w[1]).mul_add(-t[1].clone() + 1, value);
        for (column, part) in PARABOLA.into_iter().zip([first, last, -w[2].clone()]) {
            sheet.set(column, at, holds.pick(part, &nan));
        }
    }
}
