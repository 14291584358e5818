//! The totals of the rows of a block.

use std::ops::Range;

use simba::scalar::RealField;

use super::totals::Totals;
use crate::family::Kind;
use crate::lanes::{IN_ORDER, Lanes, Pack, Page, Sheet, vectorised};
use crate::samples::data::Transform;
use crate::samples::piece::block::*;
use crate::scalar::{Sum, approximate};

vectorised! {
    /// Leaves the totals on the page, for [`read_totals`].
    pub(crate) fn add_up((Range<usize>, Option<Alike>)) = run
}

/// Those of the curve in a lane; of the only one, for lane 0.
#[inline(always)]
pub(crate) fn read_totals<T: RealField>(
    page: &Page<T>,
    lane: usize,
    intervals: usize,
    transform: Transform<'_, T>,
) -> Totals<T> {
    let (cells, stride) = (page.column(RESULT), page.layout.stride);
    let cell = |row: usize| cells[row * stride + lane].clone();
    let [area, size, truncation, noise, fallbacks, rank] =
        [cell(0), cell(1), cell(2), cell(3), cell(4), cell(5)];
    // Straight lines in x stand in for nothing.
    let is_family = transform.kind == Kind::Linear && !transform.log_x;
    Totals {
        area: Sum::from(area),
        size,
        truncation,
        noise,
        rank: approximate(&rank) as u32 as usize,
        intervals,
        fallbacks: if is_family { 0 } else { approximate(&fallbacks) as u32 as usize },
        ..Totals::new()
    }
}

#[inline(always)]
fn run<L: Lanes>(sheet: &mut Sheet<L>, (rows, alike): (Range<usize>, Option<Alike>)) {
    // Each call has its own loop, without the columns that it does not need.
    match alike {
        Some(alike @ Alike { flaw: Flaw::Rounding, .. }) => {
            totals(sheet, rows, Some(Alike { flaw: Flaw::Rounding, ..alike }))
        }
        Some(_) => totals(sheet, rows, alike),
        None if sheet.is_along() && rows.len() <= IN_ORDER => {
            totals(&mut sheet.single(), rows, None)
        }
        None => totals(sheet, rows, None),
    }
}

#[inline(always)]
fn totals<L: Lanes>(sheet: &mut Sheet<L>, rows: Range<usize>, alike: Option<Alike>) {
    let zero = Pack::new(sheet.lanes, 0);
    let (mut area, mut lost, mut size) = (zero.clone(), zero.clone(), zero.clone());
    let (mut truncation, mut variance) = (zero.clone(), zero.clone());
    let (mut fallbacks, mut rank) = (zero.clone(), zero);
    let is_linear = alike.is_some_and(|alike| alike.is_linear);
    // In these units, the squares stay in range.
    let units = [sheet.entry(WIDTH_UNIT, 0), sheet.entry(VALUE_UNIT, 0)];
    for at in sheet.rows(rows.clone()) {
        let (is_live, width) = (sheet.lanes_before(at, rows.end), sheet.get(WIDTH, at));
        let term = is_live.pick(sheet.get(MEAN, at) * &width, 0);
        // Knuth's two-sum.
        let sum = &area + &term;
        let taken = &sum - &area;
        lost = lost + ((area - (&sum - &taken)) + (&term - taken));
        (area, size) = (sum, size + term.abs());
        if has(alike, Flaw::Noise) {
            let noise = (sheet.get(NOISE, at) * &units[1]) * (&width * &units[0]);
            variance = variance + is_live.pick(noise.square(), 0);
        }
        if has(alike, Flaw::Truncation) {
            truncation = truncation + is_live.pick(sheet.get(TRUNCATION, at) * width, 0);
        }
        if !is_linear {
            fallbacks = fallbacks + is_live.pick(sheet.get(IS_FALLBACK, at), 0);
        }
        if alike.is_none() {
            rank = is_live.pick(sheet.get(RANK, at), 0).max(rank);
        }
    }
    fallbacks =
        if is_linear { Pack::count(sheet.lanes, rows.len()) } else { sheet.total(fallbacks) };
    rank = match alike {
        Some(alike) => Pack::count(sheet.lanes, alike.rank),
        None => sheet.highest(rank),
    };
    let mut noise = sheet.total(variance);
    if has(alike, Flaw::Noise) {
        noise = noise.gt(0).pick(noise.sqrt() / &units[0] / &units[1], 0);
    }
    let results = [
        sheet.total(area) + sheet.total(lost),
        sheet.total(size),
        sheet.total(truncation),
        noise,
        fallbacks,
        rank,
    ];
    for (row, result) in results.into_iter().enumerate() {
        sheet.set(RESULT, sheet.row(row), result);
    }
}
