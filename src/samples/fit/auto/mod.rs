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
mod terms;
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
use crate::samples::piece::block::{Flaw, IS_FALLBACK, NOISE, RANK, TERM, TRUNCATION, has};
use crate::samples::piece::{Arcs, Fit, Means, SWELL, Visit, Weight};
use crate::scalar::count;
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

    fn arcs(&mut self, intervals: Range<usize>, arcs: &mut Arcs<T>) -> Result<()> {
        if self.task.family == Some(Kind::Other) {
            return arcs.gather(|visit| self.pieces(intervals, visit));
        }
        let (rows, alike) =
            (intervals.start - self.start..intervals.end - self.start, self.task.alike);
        terms::fill(&mut self.page, (&self.task, rows.clone()));
        let mut copy =
            |to, from| arcs.column(to).clone_from_slice(&self.page.column(from)[rows.clone()]);
        (0..self.task.terms()).for_each(|k| copy(TERM + k, terms::ARC_TERM + k));
        for (flaw, column) in [(Flaw::Truncation, TRUNCATION), (Flaw::Noise, NOISE)] {
            if has(alike, flaw) {
                copy(column, column);
            }
        }
        if let Some(alike) = alike {
            arcs.column(RANK).fill(count(alike.rank));
            arcs.column(IS_FALLBACK).fill(T::one());
        } else {
            [(RANK, RANK), (IS_FALLBACK, IS_FALLBACK), (SWELL, terms::ARC_SWELL)]
                .into_iter()
                .for_each(|(to, from)| copy(to, from));
        }
        for (interval, row) in intervals.zip(rows) {
            if self.page.cell(terms::MAY_DIP, row, 0).is_one() {
                arcs.gather(|visit| self.pieces(interval..interval + 1, visit))?;
            }
        }
        Ok(())
    }

    // For a family with no closed form, only the pieces are final.
    fn means(&mut self, intervals: Range<usize>, weight: &Weight<'_, T>) -> Option<Means<'_, T>> {
        let rows = intervals.start - self.start..intervals.end - self.start;
        let means = Means { page: &mut self.page, rows, alike: self.task.alike };
        (weight.is_one() && self.task.family != Some(Kind::Other)).then_some(means)
    }
}
