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

pub(crate) use across::AutoGang;
pub(crate) use adjoint::Adjoint;

use std::ops::Range;

use simba::scalar::RealField;

use self::columns::Task;
use self::load::Source;
use crate::family::Kind;
use crate::lanes::{Page, Single};
use crate::samples::data::Scope;
use crate::samples::piece::{Fit, Means, Visit, Weight};
use crate::{Error, Result};

/// Fits one curve.
pub(crate) struct Fitter<'a, T: RealField> {
    source: Source<'a, T>,
    page: Page<T>,
    task: Task,
    /// The interval in row 0.
    start: usize,
}

impl<'a, T: RealField> Fitter<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        let source = Source::new(scope);
        let (task, rows) = (source.task(), load::rows(scope.longest_run));
        let mut page = Page::along(task.columns(), rows);
        load::number_rows(&mut page, rows);
        Self { source, page, task, start: 0 }
    }
}

impl<T: RealField> Fit<T> for Fitter<'_, T> {
    fn enter(&mut self, run: &Range<usize>, block: usize) -> Result<()> {
        self.start = self.source.load(&mut self.page, &mut self.task, run, block);
        stages::fit(&mut self.page, &mut self.task);
        let is_faulty = self.task.alike.is_none() && self.task.is_faulty;
        if self.source.record.is_presumed && is_faulty { Err(Error::Overflow) } else { Ok(()) }
    }

    fn pieces(&mut self, mut intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        let sheet = self.page.sheet(Single::new());
        intervals.try_for_each(|interval| {
            let rows = [interval, interval - self.start];
            curve::with_piece(&self.source, (&sheet, &self.task), rows, |piece, _| visit(piece))
        })
    }

    // For a family with no closed form, only the pieces are final.
    fn means(&mut self, intervals: Range<usize>, weight: &Weight<'_, T>) -> Option<Means<'_, T>> {
        let rows = intervals.start - self.start..intervals.end - self.start;
        let means = Means { page: &mut self.page, rows, alike: self.task.alike };
        (weight.is_one() && self.task.family != Some(Kind::Other)).then_some(means)
    }
}
