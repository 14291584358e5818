//! `auto`: on each interval, a local polynomial in the family's u or in y itself, of the degree that
//! the samples around it confirm; and where they confirm none, a curve that keeps their shape.
//!
//! `stages` has the steps in order. A tuned constant names the class of `benches/accuracy` that set it.
//! Thresholds are a little off round, so that no count lands on one, where rounding would decide.

mod across;
mod adjoint;
mod bounds;
mod columns;
mod curve;
mod even;
mod exponent;
mod grid;
mod load;
mod mean;
mod model;
mod newton;
mod order;
mod positive;
mod quick;
mod rises;
mod roughness;
mod screen;
mod shape;
mod stages;
mod uniform;

pub(crate) use across::Gang;
pub(crate) use adjoint::Adjoint;
pub(crate) use load::{Source, blocks};

use std::ops::Range;

use simba::scalar::RealField;

use self::columns::Task;
use crate::lanes::{Page, Single};
use crate::samples::piece::Piece;
use crate::samples::piece::block::Alike;

/// Fits one curve, a block at a time.
pub(crate) struct Fitter<'a, T: RealField> {
    source: Source<'a, T>,
    /// It holds the columns of `piece::block`.
    pub page: Page<T>,
    task: Task,
    /// The interval in row 0.
    pub start: usize,
}

impl<'a, T: RealField> Fitter<'a, T> {
    pub fn new(source: Source<'a, T>, longest_run: usize) -> Self {
        let (task, rows) = (source.task(), load::rows(longest_run));
        let mut page = Page::along(task.columns(), rows);
        load::number_rows(&mut page, rows);
        Self { source, page, task, start: 0 }
    }

    /// Returns the block's intervals.
    pub fn fit(&mut self, run: &Range<usize>, block: usize) -> Range<usize> {
        self.start = self.source.load(&mut self.page, &mut self.task, run, block);
        stages::fit(&mut self.page, &mut self.task);
        self.start + self.task.own.start..self.start + self.task.own.end
    }

    pub fn alike(&self) -> Option<Alike> {
        self.task.alike
    }

    /// Whether a sample of the last block was not finite, or not in order.
    pub fn is_faulty(&self) -> bool {
        self.task.alike.is_none() && self.task.is_faulty
    }

    /// Whether a linear piece stands in for another family's.
    pub fn has_family(&self) -> bool {
        self.task.family.is_some()
    }

    /// Whether the columns are final. For a family with no closed form, only the pieces are.
    pub fn has_means(&self) -> bool {
        self.task.family != Some(crate::family::Kind::Other)
    }

    pub fn with_piece<R>(&mut self, interval: usize, visit: impl FnOnce(&Piece<'_, T>) -> R) -> R {
        let (sheet, rows) = (self.page.sheet(Single::new()), [interval, interval - self.start]);
        curve::with_piece(&self.source, (&sheet, &self.task), rows, |piece, _| visit(piece))
    }
}
