//! The totals of the rows of a block.

use std::ops::Range;

use simba::scalar::RealField;

use super::totals::Totals;
use crate::lanes::{Lanes, Pack, Page, Sheet, vectorised};
use crate::samples::piece::block::*;
use crate::scalar::{Sum, approximate};

/// So few rows are added in order, as they are in a batch, which gives the same bits.
const IN_ORDER: usize = 128;

vectorised! {
    /// Leaves the totals on the page, for [`read_totals`].
    pub(crate) fn add_up((Range<usize>, Option<Alike>)) = run
}

/// Those of the curve in a lane; of the only one, for lane 0.
#[inline]
pub(crate) fn read_totals<T: RealField>(
    page: &Page<T>,
    lane: usize,
    intervals: usize,
) -> Totals<T> {
    let (cells, stride) = (page.column(RESULT), page.layout.stride);
    let [area, size, truncation, noise, fallbacks, rank] =
        std::array::from_fn(|row| cells[row * stride + lane].clone());
    Totals {
        area: Sum::from(area),
        size,
        truncation,
        noise,
        rank: approximate(&rank) as usize,
        intervals,
        fallbacks: approximate(&fallbacks) as usize,
        ..Totals::new()
    }
}

#[inline(always)]
fn run<L: Lanes>(sheet: &mut Sheet<L>, (rows, alike): (Range<usize>, Option<Alike>)) {
    // Each call has its own loop, without the columns that it does not need.
    match alike {
        Some(Alike { rank, flaw: Flaw::Rounding }) => {
            totals(sheet, rows, Some(Alike { rank, flaw: Flaw::Rounding }))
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
        if alike.is_none() {
            fallbacks = fallbacks + is_live.pick(sheet.get(IS_FALLBACK, at), 0);
            rank = is_live.pick(sheet.get(RANK, at), 0).max(rank);
        }
    }
    (fallbacks, rank) = match alike {
        Some(alike) => (Pack::count(sheet.lanes, rows.len()), Pack::count(sheet.lanes, alike.rank)),
        None => (sheet.total(fallbacks), sheet.highest(rank)),
    };
    let variance = sheet.total(variance);
    let results = [
        sheet.total(area) + sheet.total(lost),
        sheet.total(size),
        sheet.total(truncation),
        variance.gt(0).pick(variance.sqrt() / &units[0] / &units[1], 0),
        fallbacks,
        rank,
    ];
    for (row, result) in results.into_iter().enumerate() {
        sheet.set(RESULT, sheet.row(row), result);
    }
}
