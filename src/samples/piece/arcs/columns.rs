//! The sheet that holds a block of arcs.

use std::sync::Arc;

use crate::lanes::{Column, Lanes, Pack, Place, Sheet};
use crate::samples::piece::block::{MOST_TERMS, TERM};
use crate::scalar::{Gauss, approximate};

pub(super) const X: Column = TERM + MOST_TERMS;
pub(super) const Y: Column = X + 1;
/// The rises of ln y and of ln x.
pub(super) const GROWTH: Column = X + 2;
pub(super) const LOG_WIDTH: Column = X + 3;
/// The swell of a `Form`, and 6 times its bulge.
pub(crate) const SWELL: Column = X + 4;
pub(crate) const BULGE: Column = X + 5;
/// A weight that is a parabola: its values at the ends, and what it has of t (1 - t) beside its chord.
/// For any other, NaN.
pub(super) const PARABOLA: [Column; 3] = [X + 6, X + 7, X + 8];
pub(super) const SCRATCH: Column = X + 9;
pub(super) const SWING: [Column; 2] = [X + 10, X + 11];
pub(super) const INNER_WEIGHT: Column = X + 12;
/// The derivatives of each area by the two ends, the swell, the bulge and the terms.
pub(crate) const BY_END: [Column; 2] = [X + 13, X + 14];
pub(crate) const BY_SWELL: Column = X + 15;
pub(crate) const BY_BULGE: Column = X + 16;
pub(crate) const BY_TERM: Column = X + 17;
pub(super) const COLUMNS: usize = BY_TERM + MOST_TERMS;

/// The counts of points in the rules that are tried in turn. They share the ends and the middle.
pub(super) const POINTS: [usize; 5] = [3, 5, 7, 11, 17];

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub intervals: usize,
    pub is_exp: bool,
    pub log_x: bool,
    /// Whether linear pieces are of `Form::Products`.
    pub has_products: bool,
    /// Which columns are filled.
    pub terms: usize,
    pub has_widths: bool,
    pub has_factors: bool,
    pub has_errors: bool,
}

/// Arcs are of f64 or f32, so f64 carries their numbers whole.
pub(super) struct Task<'a> {
    pub shape: Shape,
    pub moment: usize,
    pub weight: Option<&'a dyn Fn(f64) -> f64>,
    pub may_interpolate: bool,
    pub rules: &'a [Arc<Gauss<f64>>; POINTS.len()],
}

/// Lanes whose cells are plain numbers.
pub(super) trait Plain: Lanes<Item = <Self as Lanes>::Real> {}
impl<L: Lanes<Item = <L as Lanes>::Real>> Plain for L {}

#[inline(always)]
pub(super) fn number<L: Lanes>(lanes: L, value: f64) -> Pack<L> {
    Pack::real(lanes, simba::scalar::SupersetOf::from_subset(&value))
}

/// Replaces each x in a pack by the weight there, in the lanes before the row `end`.
#[inline(always)]
pub(super) fn weigh<L: Plain>(
    sheet: &mut Sheet<L>,
    (column, at, end): (Column, Place, usize),
    weight: &dyn Fn(f64) -> f64,
) {
    let live = sheet.cells_before(at, end);
    for item in sheet.items(column, at).iter_mut().take(live) {
        *item = simba::scalar::SupersetOf::from_subset(&weight(approximate(item)));
    }
}
