//! The derivatives of `auto`'s curve by the samples: the same stages, on a tape.

use std::ops::Range;

use simba::scalar::RealField;

use super::columns::*;
use super::curve::with_piece;
use super::load::{self, Source};
use super::stages;
use crate::Result;
use crate::family::Kind;
use crate::lanes::{Lanes, OneLane, Page, Tape, Traced};
use crate::samples::data::Scope;
use crate::samples::piece::Piece;
use crate::samples::piece::block::{MEAN, WIDTH};

pub(crate) struct Adjoint<'a, T: RealField> {
    source: Source<'a, T>,
    samples: Page<T>,
    page: Page<Traced<T>>,
    tape: Tape<T>,
    task: Task,
}

impl<'a, T: RealField> Adjoint<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        let (source, longest_run) = (Source::new(scope), scope.longest_run);
        let (task, rows) =
            (Task { has_derivatives: true, ..source.task() }, load::rows(longest_run));
        let (mut samples, tape) = (Page::filled(T::zero(), task.columns(), rows), Tape::new());
        load::number_rows(&mut samples, rows);
        let page = Page::filled(tape.constant(T::zero()), task.columns(), rows);
        Self { source, samples, page, tape, task }
    }

    /// The derivatives of a block's area by the sample at each position. The `whole` intervals count
    /// with their means. For the others, `partials` gives those by the ends and by the form, or none.
    pub fn pull_back(
        &mut self,
        (run, block): (&Range<usize>, usize),
        whole: &Range<usize>,
        mut partials: impl FnMut(&Piece<'_, T>) -> Result<Vec<T>>,
    ) -> Result<impl Iterator<Item = (usize, T)>> {
        let start = self.source.load(&mut self.samples, &mut self.task, run, block);
        self.trace_samples();
        let (tape, task) = (&self.tape, &mut self.task);
        let mut sheet = self.page.sheet(tape);
        // The tape is emptied after each block, but a grid holds only constants.
        stages::run(&mut sheet, task);

        let mut results = Vec::new();
        for row in task.own.clone() {
            let (interval, at) = (start + row, sheet.row(row));
            if whole.contains(&interval) && task.family != Some(Kind::Other) {
                results.push((sheet.get(MEAN, at).raw, tape.real(&sheet.get(WIDTH, at).raw)));
                continue;
            }
            with_piece(&self.source, (&sheet, task), [interval, row], |piece, correction| {
                let ends = [sheet.get(Y, at), sheet.get(Y, at.after(1))];
                let form = correction.into_iter().flat_map(|c| c.terms.into_iter().chain(c.swell));
                let numbers = ends.into_iter().chain(form).map(|pack| pack.raw);
                partials(piece).map(|partials| results.extend(numbers.zip(partials)))
            })?;
        }
        let by_sample = tape.pull_back(results, task.intervals + 1);
        Ok((start..).zip(by_sample).filter_map(|(position, partial)| Some((position, partial?))))
    }

    /// Copies what `load` wrote, with each y as a variable.
    fn trace_samples(&mut self) {
        let (tape, n) = (&self.tape, self.task.intervals);
        for column in [X, WIDTH, ALLOWED, ROW, PARITY, FAMILY + GAIN, FAMILY + ROUNDING] {
            let cells = self.page.column_mut(column).iter_mut().zip(self.samples.column(column));
            cells.take(n + 1).for_each(|(cell, value)| *cell = tape.constant(value.clone()));
        }
        let y = &self.samples.column(Y)[..=n];
        let variables: Vec<_> = y.iter().map(|y| tape.variable(y.clone())).collect();
        self.page.column_mut(Y)[..=n].clone_from_slice(&variables);
        if self.task.family != Some(Kind::Other) {
            return;
        }
        let (transform, rises) = (self.source.switch.transform, self.samples.column(FAMILY + RISE));
        for (row, cell) in self.page.column_mut(FAMILY + RISE)[..n].iter_mut().enumerate() {
            let sign = transform.sign(&y[row], &y[row + 1]);
            let [a, b] = [row, row + 1].map(|k| transform.gain(y[k].clone(), &sign));
            *cell =
                tape.derived(rises[row].clone(), [&variables[row], &variables[row + 1]], [-a, b]);
        }
    }
}
