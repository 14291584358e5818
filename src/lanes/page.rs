//! The memory of a sheet.

use std::any::Any;
use std::cell::RefCell;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use simba::scalar::RealField;

use super::back_end::Lanes;
use super::sheet::{CELLS, COLUMNS, Column, Layout, PADDING, PITCH, Sheet, WIDEST};
use crate::scalar::is_primitive;
use crate::simd::CACHE_LINE;

pub(crate) struct Page<I: Any> {
    cells: Vec<I>,
    /// The first cell in use, which starts a cache line.
    start: usize,
    pub layout: Layout,
    /// For vectors: the box that the cells came in, and go back in.
    #[expect(clippy::box_collection, reason = "`Any` needs the box")]
    home: Option<Box<Vec<I>>>,
}

thread_local! {
    /// Pages for vectors are large beside a short curve, so each thread keeps those it has used.
    static SPARE: RefCell<Vec<Box<dyn Any>>> = RefCell::default();
}

impl<I: Any + Clone> Page<I> {
    /// For one lane.
    pub fn filled(item: I, columns: usize, rows: usize) -> Self {
        let layout = Layout { pitch: rows + 2 * PADDING + 1, stride: 1, origin: PADDING };
        Self { cells: vec![item; columns * layout.pitch], start: 0, layout, home: None }
    }

    /// Its cells hold whatever they held before, or else `item`.
    pub fn for_vectors(item: I, stride: usize) -> Self {
        let spare = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            let found = spare.iter().position(|cells| cells.is::<Vec<I>>())?;
            spare.swap_remove(found).downcast::<Vec<I>>().ok()
        });
        let mut home = spare.ok().flatten().unwrap_or_else(|| Box::new(vec![item; CELLS + WIDEST]));
        let cells = std::mem::take(&mut *home);
        let start = cells.as_ptr().align_offset(CACHE_LINE).min(WIDEST);
        let layout = Layout { pitch: PITCH, stride, origin: PADDING * WIDEST };
        Self { cells, start, layout, home: Some(home) }
    }

    pub fn cells(&mut self) -> &mut [I] {
        &mut self.cells[self.start..]
    }

    #[inline(always)]
    pub fn sheet<L: Lanes<Item = I>>(&mut self, lanes: L) -> Sheet<'_, L> {
        let layout = self.layout;
        Sheet::new(lanes, self.cells(), layout)
    }

    /// From row 0 on, `stride` cells to a row.
    pub fn column(&self, column: Column) -> &[I] {
        let start = self.start + column * self.layout.pitch;
        &self.cells[start + self.layout.origin..start + self.layout.pitch]
    }

    /// The cell of one curve in one row.
    #[inline]
    pub fn cell(&mut self, column: Column, row: usize, lane: usize) -> &mut I {
        let Layout { pitch, stride, origin } = self.layout;
        &mut self.cells[self.start + column * pitch + origin + row * stride + lane]
    }

    /// Sets a row, for every curve.
    pub fn fill_row(&mut self, column: Column, row: usize, item: I) {
        let stride = self.layout.stride;
        self.column_mut(column)[row * stride..][..stride].fill(item);
    }

    pub fn column_mut(&mut self, column: Column) -> &mut [I] {
        let Layout { pitch, origin, .. } = self.layout;
        &mut self.cells()[column * pitch..][origin..pitch]
    }
}

impl<T: RealField> Page<T> {
    /// For one curve. Its cells hold whatever they held before.
    pub fn along(columns: usize, rows: usize) -> Self {
        if is_primitive::<T>() {
            debug_assert!(columns <= COLUMNS && rows + (PADDING + 2) * WIDEST <= PITCH);
            Self::for_vectors(T::zero(), 1)
        } else {
            Self::filled(T::zero(), columns, rows)
        }
    }

    /// For a curve in each lane, if `T` has vectors and so many rows fit.
    pub fn across(rows: usize) -> Option<Self> {
        fn bytes<S: Simd>(_: S) -> usize {
            S::u8s::LEN
        }
        let lanes = is_primitive::<T>()
            .then(|| dispatch!(Level::new(), simd => bytes(simd)) / size_of::<T>())?;
        (PADDING * WIDEST + (rows + PADDING + 1) * lanes <= PITCH)
            .then(|| Self::for_vectors(T::zero(), lanes))
    }
}

impl<I: Any> Drop for Page<I> {
    fn drop(&mut self) {
        if let Some(mut home) = self.home.take() {
            *home = std::mem::take(&mut self.cells);
            _ = SPARE.try_with(|spare| spare.borrow_mut().push(home));
        }
    }
}

/// Defines a function that runs a loop on a page: on vectors for f64 and f32, and else on one lane.
/// The vector code is not generic, so it is compiled here once, and not in each crate that calls it.
macro_rules! vectorised {
    ($(#[$doc:meta])* $visibility:vis fn $name:ident($argument:ty) = $loops:ident) => {
        $(#[$doc])*
        $visibility fn $name<T: simba::scalar::RealField>(
            page: &mut $crate::lanes::Page<T>,
            argument: $argument,
        ) {
            $crate::lanes::vectorised!(@on f64, page, argument: $argument, $loops);
            $crate::lanes::vectorised!(@on f32, page, argument: $argument, $loops);
            $loops(&mut page.sheet($crate::lanes::Single::new()), argument);
        }
    };
    (@on $element:ty, $page:ident, $given:ident: $argument:ty, $loops:ident) => {{
        #[inline(never)]
        fn on_vectors(page: &mut $crate::lanes::Page<$element>, argument: $argument) {
            fearless_simd::dispatch!(fearless_simd::Level::new(), simd => {
                $loops(&mut page.sheet($crate::lanes::Vectors::<$element, _>::new(simd)), argument)
            })
        }
        if let Some(page) = ($page as &mut dyn std::any::Any).downcast_mut() {
            return on_vectors(page, $given);
        }
    }};
}
pub(crate) use vectorised;
