//! The derivatives of `auto`'s curve by the samples: the same stages, on a tape.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;

use simba::scalar::RealField;

use super::columns::*;
use super::curve::with_piece;
use super::load::{self, Source};
use super::{stages, terms};
use crate::Result;
use crate::family::Kind;
use crate::lanes::{Column, OneLane, Page, Slot, Tape, Taped, WIDEST};
use crate::samples::data::Scope;
use crate::samples::piece::block::{IS_FALLBACK, MEAN, TERM, WIDTH};
use crate::samples::piece::{Arcs, BY_END, BY_SWELL, BY_TERM, Piece, SWELL, Weight};
use crate::scalar::is_primitive;

pub(crate) struct Adjoint<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    source: Source<'a, T>,
    samples: Page<T>,
    traced: Traced<T>,
}

struct Traced<T> {
    page: Page<Slot>,
    tape: RefCell<Tape<T>>,
    task: Task,
}

impl<T: RealField> Traced<T> {
    /// Runs the stages, and for these rows `terms`.
    fn run<const N: usize>(&mut self, rows: Range<usize>) {
        let mut sheet = self.page.sheet(Taped::<T, N>(&self.tape));
        stages::run(&mut sheet, &mut self.task);
        if N > 1 {
            terms::run(&mut sheet, (&self.task, rows));
        }
    }

    fn value(&self, column: Column, row: usize) -> T {
        Taped(&self.tape).real(&self.page.column(column)[row])
    }
}

/// As in `vectorised!`, the wide code is compiled here once.
#[inline(never)]
fn run_wide(traced: &mut dyn Any, rows: Range<usize>) {
    if let Some(traced) = traced.downcast_mut::<Traced<f64>>() {
        traced.run::<WIDEST>(rows);
    } else if let Some(traced) = traced.downcast_mut::<Traced<f32>>() {
        traced.run::<WIDEST>(rows);
    }
}

impl<'a, T: RealField> Adjoint<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        let source = Source::new(scope);
        let (task, rows) =
            (Task { has_derivatives: true, ..source.task() }, load::rows(scope.longest_run));
        let mut samples = Page::along(task.columns(), rows);
        load::number_rows(&mut samples, rows);
        let page = match is_primitive::<T>() {
            true => Page::for_vectors(Slot::default(), 1),
            false => Page::filled(Slot::default(), task.columns(), rows),
        };
        Self { scope, source, samples, traced: Traced { page, tape: Tape::new().into(), task } }
    }

    /// The derivatives of a block's area by the samples from some position on. The `whole` intervals count
    /// with their means, or under a weight as arcs. For the others, `partials` gives those by the ends and
    /// by the form, or none.
    pub fn pull_back(
        &mut self,
        (run, block): (&Range<usize>, usize),
        (whole, weight): (&Range<usize>, &Weight<'_, T>),
        mut partials: impl FnMut(&Piece<'_, T>) -> Result<Vec<T>>,
    ) -> Result<(usize, &[T])> {
        let start = self.source.load(&mut self.samples, &mut self.traced.task, run, block);
        self.trace_samples();
        let Task { own, family, .. } = &self.traced.task;
        let (own, has_means) = (own.clone(), *family != Some(Kind::Other));
        let row_of = |interval: usize| interval.saturating_sub(start).clamp(own.start, own.end);
        let mut served = row_of(whole.start)..row_of(if has_means { whole.end } else { 0 });
        let needs_arcs = !weight.is_one() && Arcs::serve(self.scope, weight) && !served.is_empty();
        match is_primitive::<T>() {
            true => run_wide(&mut self.traced, if needs_arcs { served.clone() } else { 0..0 }),
            false => self.traced.run::<1>(0..0),
        }

        let arcs = needs_arcs.then(|| self.arcs(start, &served, weight)).flatten();
        if arcs.is_none() && !weight.is_one() {
            served = 0..0;
        }
        let (traced, mut results) = (&mut self.traced, Vec::with_capacity(own.len()));
        for row in own {
            let slot = |column, row: usize| traced.page.column(column)[row];
            match &arcs {
                _ if !served.contains(&row) => {}
                None => {
                    results.push((slot(MEAN, row), traced.value(WIDTH, row)));
                    continue;
                }
                Some(arcs) if traced.value(terms::MAY_DIP, row).is_zero() => {
                    let by = |column| arcs.page.column(column)[row - served.start].clone();
                    results.extend([0, 1].map(|end| (slot(Y, row + end), by(BY_END[end]))));
                    let form = (0..traced.task.terms()).map(|k| (terms::ARC_TERM + k, BY_TERM + k));
                    let form = form.chain([(terms::ARC_SWELL, BY_SWELL)]);
                    results.extend(form.map(|(column, partial)| (slot(column, row), by(partial))));
                    continue;
                }
                Some(_) => {}
            }
            let sheet = traced.page.sheet(Taped::<T, 1>(&traced.tape));
            with_piece(&self.source, (&sheet, &traced.task), [start + row, row], |piece, form| {
                let form = form.into_iter().flat_map(|c| c.terms.into_iter().chain(c.swell));
                let slots =
                    sheet.ends(Y, sheet.row(row)).into_iter().chain(form).map(|pack| pack.raw);
                partials(piece).map(|partials| results.extend(slots.zip(partials)))
            })?;
        }
        Ok((start, &traced.tape.get_mut().pull_back(results)[..=traced.task.intervals]))
    }

    /// The pieces in these rows with their derivatives, if all have them.
    fn arcs(&self, start: usize, rows: &Range<usize>, weight: &Weight<'_, T>) -> Option<Arcs<T>> {
        let (traced, mut arcs) = (&self.traced, Arcs::new());
        arcs.load(self.scope, &(start + rows.start..start + rows.end));
        let form = (0..traced.task.terms()).map(|k| (TERM + k, terms::ARC_TERM + k));
        let choice = traced.task.alike.is_none().then_some((IS_FALLBACK, IS_FALLBACK));
        arcs.column(IS_FALLBACK).fill(T::one());
        for (to, from) in form.chain([(SWELL, terms::ARC_SWELL)]).chain(choice) {
            let cells = arcs.column(to).iter_mut().zip(rows.clone());
            cells.for_each(|(cell, row)| *cell = traced.value(from, row));
        }
        arcs.differentiate(self.scope, weight).then_some(arcs)
    }

    /// Starts the tape with what `load` wrote: first each y, as a variable.
    fn trace_samples(&mut self) {
        let Traced { page, tape, task } = &mut self.traced;
        let (tape, n) = (tape.get_mut(), task.intervals);
        tape.clear();
        task.forget_grids();
        for column in [Y, X, WIDTH, ALLOWED, ROW, PARITY, FAMILY + GAIN, FAMILY + ROUNDING] {
            let first = tape.extend(self.samples.column(column)[..=n].iter().cloned(), column == Y);
            page.column_mut(column)[..=n]
                .iter_mut()
                .zip(0..)
                .for_each(|(cell, k)| *cell = first.after(k));
        }
        let (transform, y) = (self.source.switch.transform, self.samples.column(Y));
        for row in 0..if task.family == Some(Kind::Other) { n } else { 0 } {
            let sign = transform.sign(&y[row], &y[row + 1]);
            let [a, b] = [row, row + 1].map(|k| transform.gain(y[k].clone(), &sign));
            let (rise, ends) = (self.samples.column(FAMILY + RISE), [row, row + 1]);
            page.column_mut(FAMILY + RISE)[row] =
                tape.derived(rise[row].clone(), ends.map(|k| page.column(Y)[k]), [-a, b]);
        }
    }
}
