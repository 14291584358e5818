//! Columns of numbers, with a row for each sample or interval.
//!
//! Along one curve, a pack holds neighbouring rows. Across curves, a row is a whole pack. The same
//! loop serves both, since a neighbour is always `stride` cells away.

use std::ops::Range;

use super::back_end::Lanes;
use super::pack::{Operand, Pack, Which};
use crate::simd::prefetch;

pub(crate) type Column = usize;

/// The rows that a loop may read beyond either end of the samples.
pub(crate) const PADDING: usize = 6;

/// So few rows of one curve are added in order, as they are in a batch, which gives the same bits.
pub(crate) const IN_ORDER: usize = 160;

/// The most lanes in a vector.
pub(crate) const WIDEST: usize = 16;
/// The shape of every sheet of vectors. As constants, they leave no bound to check in a loop.
pub(crate) const COLUMNS: usize = 256;
pub(super) const PITCH: usize = 720;
const CELL_BITS: usize = PITCH.next_power_of_two() - 1;
pub(super) const CELLS: usize = COLUMNS * PITCH + 2 * CELL_BITS + PADDING * WIDEST;

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The cells from one column to the next, from one row to the next, and before row 0.
    pub pitch: usize,
    pub stride: usize,
    pub origin: usize,
}

pub(crate) struct Sheet<'a, L: Lanes> {
    pub lanes: L,
    cells: &'a mut [L::Item],
    layout: Layout,
}

/// Where a pack lies in any column.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    cell: usize,
    /// What is added to `cell`. It stays the same through a loop.
    shift: usize,
    stride: usize,
}

impl Place {
    #[inline(always)]
    pub fn after(self, rows: usize) -> Self {
        Self { shift: self.shift + rows * self.stride, ..self }
    }

    #[inline(always)]
    pub fn clamp(self, first: Self, last: Self) -> Self {
        Self { cell: self.cell.max(first.cell).min(last.cell), ..self }
    }

    #[inline(always)]
    pub fn before(self, rows: usize) -> Self {
        Self { shift: self.shift - rows * self.stride, ..self }
    }
}

/// The packs that cover some rows. The last may reach beyond them.
pub(crate) struct Places {
    next: Place,
    end: usize,
    step: usize,
}

impl Iterator for Places {
    type Item = Place;

    #[inline(always)]
    fn next(&mut self) -> Option<Place> {
        let place = self.next;
        self.next.cell += self.step;
        if place.cell < self.end { Some(place) } else { None }
    }
}

impl<'a, L: Lanes> Sheet<'a, L> {
    #[inline(always)]
    pub fn new(lanes: L, cells: &'a mut [L::Item], layout: Layout) -> Self {
        Self { lanes, cells: if L::LEN > 1 { &mut cells[..CELLS] } else { cells }, layout }
    }

    /// Runs a loop that is compiled on its own.
    #[inline(always)]
    pub fn stage<R>(&mut self, work: impl FnOnce(&mut Sheet<'_, L>) -> R) -> R {
        let (lanes, cells, layout) = (self.lanes, &mut *self.cells, self.layout);
        lanes.apart(
            #[inline(always)]
            move || work(&mut Sheet::new(lanes, cells, layout)),
        )
    }

    /// Whether the lanes of a pack are rows of one curve.
    #[inline(always)]
    pub fn is_along(&self) -> bool {
        self.layout.stride < L::LEN
    }

    /// The same cells, a row at a time. For a sheet that [`is_along`](Self::is_along).
    #[inline(always)]
    pub fn single(&mut self) -> Sheet<'_, L::Single> {
        Sheet::new(self.lanes.single(), self.cells, self.layout)
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> Place {
        let Layout { stride, origin, .. } = self.layout;
        Place { cell: row * stride, shift: origin, stride }
    }

    #[inline(always)]
    pub fn rows(&self, rows: Range<usize>) -> Places {
        // A bound that the compiler can see spares it the mask in `cells`.
        let end = self.row(rows.end).cell & if L::LEN > 1 { CELL_BITS } else { usize::MAX };
        Places { next: self.row(rows.start), end, step: L::LEN }
    }

    /// The lanes at `place` that lie before the row `end`.
    #[inline(always)]
    pub fn lanes_before(&self, place: Place, end: usize) -> Which<L> {
        Which { lanes: self.lanes, mask: self.lanes.first(self.cells_before(place, end)) }
    }

    #[inline(always)]
    pub fn cells_before(&self, place: Place, end: usize) -> usize {
        self.row(end).cell.saturating_sub(place.cell)
    }

    #[inline(always)]
    fn cells(&self, column: Column, place: Place) -> Range<usize> {
        let start = if L::LEN > 1 {
            debug_assert!(column < COLUMNS && place.cell + place.shift + L::LEN <= PITCH);
            column % COLUMNS * PITCH + (place.shift & CELL_BITS) + (place.cell & CELL_BITS)
        } else {
            column * self.layout.pitch + place.shift + place.cell
        };
        start..start + L::LEN
    }

    #[inline(always)]
    pub fn get(&self, column: Column, place: Place) -> Pack<L> {
        Pack { lanes: self.lanes, raw: self.lanes.load(&self.cells[self.cells(column, place)]) }
    }

    #[inline(always)]
    pub fn set(&mut self, column: Column, place: Place, value: impl Operand<L>) {
        let cells = self.cells(column, place);
        self.lanes.store(value.raw(self.lanes), &mut self.cells[cells]);
    }

    /// Asks for what will fill this place in the next block, from arrays that start at these addresses.
    #[inline(always)]
    pub fn prefetch<const N: usize>(&self, addresses: [usize; N], place: Place) {
        for address in addresses {
            prefetch(address + place.cell * size_of::<L::Item>());
        }
    }

    /// The entries at either end of an interval.
    #[inline(always)]
    pub fn ends(&self, column: Column, place: Place) -> [Pack<L>; 2] {
        [self.get(column, place), self.get(column, place.after(1))]
    }

    /// The cells of a pack, for work that has no vector form.
    #[inline(always)]
    pub fn items(&mut self, column: Column, place: Place) -> &mut [L::Item] {
        let cells = self.cells(column, place);
        &mut self.cells[cells]
    }

    /// Writes [`Pack::exponential_to`] from each of the first `rows` of a column to the next row. The
    /// column must be padded.
    #[inline(always)]
    pub fn exponentials(
        &mut self,
        column: Column,
        rows: usize,
        growth: Option<Column>,
        mean: Column,
    ) {
        if L::LEN > 1 && rows > 0 {
            let (first, len) = (self.row(0), self.row(rows).cell.next_multiple_of(L::LEN));
            let own = |column, len| {
                self.cells(column, first).start..self.cells(column, first).start + len
            };
            let ranges = [
                own(column, len + first.stride),
                growth.map_or(0..0, |growth| own(growth, len)),
                own(mean, len),
            ];
            if let Ok([given, growths, means]) = self.cells.get_disjoint_mut(ranges)
                && self.lanes.stream(
                    [&given[..len], &given[first.stride..]],
                    growth.and(Some(growths)),
                    means,
                )
            {
                return;
            }
        }
        for at in self.rows(0..rows) {
            let [rise, member] =
                self.get(column, at).exponential_to(&self.get(column, at.after(1)));
            self.set(mean, at, member);
            if let Some(growth) = growth {
                self.set(growth, at, rise);
            }
        }
    }

    /// Each curve's entry in one row, in all of that curve's lanes.
    #[inline(always)]
    pub fn entry(&self, column: Column, row: usize) -> Pack<L> {
        if !self.is_along() {
            return self.get(column, self.row(row));
        }
        let item = &self.cells[self.cells(column, self.row(row)).start];
        Pack { lanes: self.lanes, raw: self.lanes.repeat(item) }
    }

    /// Writes a value that `entry` gave, and leaves the other rows.
    #[inline(always)]
    pub fn set_entry(&mut self, column: Column, row: usize, value: Pack<L>) {
        let at = self.row(row);
        self.set(column, at, self.lanes_before(at, row + 1).pick(value, self.get(column, at)));
    }

    /// The greatest of each curve's lanes, in all of them.
    #[inline(always)]
    pub fn highest(&self, values: Pack<L>) -> Pack<L> {
        if self.is_along() { values.highest() } else { values }
    }

    /// The sum of each curve's lanes, in all of them.
    #[inline(always)]
    pub fn total(&self, values: Pack<L>) -> Pack<L> {
        if self.is_along() { values.total() } else { values }
    }

    /// Repeats the first and the last of the `inner` rows over the rest of the `outer`, and perhaps more.
    #[inline(always)]
    pub fn spread(&mut self, column: Column, inner: &Range<usize>, outer: &Range<usize>) {
        let (first, last) = (self.entry(column, inner.start), self.entry(column, inner.end - 1));
        let Place { cell, shift, stride } = self.row(inner.start);
        let (end, count) = (cell + shift, (inner.start - outer.start) * stride);
        let next = Place { cell: end - count.next_multiple_of(L::LEN), shift: 0, stride };
        for at in (Places { next, end, step: L::LEN }) {
            self.set(column, at, &first);
        }
        self.fill(column, inner.end..outer.end, &last);
    }

    /// Sets those rows, and perhaps some after them.
    #[inline(always)]
    pub fn fill(&mut self, column: Column, rows: Range<usize>, value: &Pack<L>) {
        for at in self.rows(rows) {
            self.set(column, at, value);
        }
    }

    /// Repeats the first and the last of the `rows` from row 0 on, for `PADDING` rows beyond them.
    #[inline(always)]
    pub fn extend(&mut self, column: Column, rows: usize) {
        self.pad(column, rows, [&self.entry(column, 0), &self.entry(column, rows - 1)]);
    }

    /// Sets `PADDING` rows on either side of those rows.
    #[inline(always)]
    pub fn surround(&mut self, column: Column, rows: usize, value: &Pack<L>) {
        self.pad(column, rows, [value, value]);
    }

    /// The same, with a value for each side.
    #[inline(always)]
    pub fn pad(&mut self, column: Column, rows: usize, [before, after]: [&Pack<L>; 2]) {
        // With a constant count in each branch, the loop is unrolled.
        if self.is_along() {
            self.pad_with(column, rows, [before, after], PADDING.div_ceil(L::LEN));
        } else {
            self.pad_with(column, rows, [before, after], PADDING);
        }
    }

    #[inline(always)]
    fn pad_with(
        &mut self,
        column: Column,
        rows: usize,
        [before, after]: [&Pack<L>; 2],
        packs: usize,
    ) {
        let first = Place { shift: self.layout.origin - packs * L::LEN, ..self.row(0) };
        for (place, value) in [(first, before), (self.row(rows), after)] {
            let start = self.cells(column, place).start;
            for cells in self.cells[start..][..packs * L::LEN].chunks_exact_mut(L::LEN) {
                self.lanes.store(value.raw.clone(), cells);
            }
        }
    }
}

/// Calls a loop over a sheet, and has it compiled on its own for the sheet's lanes.
macro_rules! stage {
    ($($name:ident)::+($sheet:ident $(, $argument:expr)* $(,)?)) => {
        $sheet.stage(
            #[inline(always)]
            |$sheet| $($name)::+($sheet $(, $argument)*),
        )
    };
}
pub(crate) use stage;
