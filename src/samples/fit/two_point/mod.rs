//! The rule `two-point`: the family's member through the ends of each interval.

mod across;
mod columns;
mod means;
mod members;
mod moments;
mod slopes;

pub(crate) use across::ChordGang;

use std::ops::Range;

use simba::scalar::RealField;

use self::columns::{COLUMNS, KEEPS, Task, X, Y};
use crate::Result;
use crate::lanes::Page;
use crate::samples::data::{Grid, LinearWhen, Noise, Scope};
use crate::samples::piece::block::WIDTH;
use crate::samples::piece::{Arcs, BLOCK, Fit, Form, Means, Piece, Visit, Weight};
use crate::scalar::count;

#[inline(always)]
pub(super) fn chord<'a, T: RealField>(scope: &Scope<'a, T>, interval: usize) -> Piece<'a, T> {
    let fallback = (!scope.switch.keeps(&scope.record, interval)).then_some(interval + 1);
    let piece = Piece::member(&scope.record, scope.switch.transform, interval, fallback);
    Piece { form: Form::joining(scope, &piece.transform), ..piece }
}

pub(crate) struct Chords<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    page: Option<Page<T>>,
}

impl<'a, T: RealField> Chords<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        Self { scope, page: None }
    }

    fn load(
        &mut self,
        intervals: &Range<usize>,
        weight: &Weight<'_, T>,
    ) -> Option<(&mut Page<T>, Task)> {
        let (record, switch, n) = (&self.scope.record, &self.scope.switch, intervals.len());
        let mut task = Task { intervals: n, ..Task::new(self.scope, weight)? };
        let page = self.page.get_or_insert_with(|| Page::along(COLUMNS, BLOCK + 1));
        // The rounding of x = i dx must not reach the widths.
        task.has_widths = matches!(record.samples.grid, Grid::Step(_)) && !task.log_x;
        if task.has_widths {
            record.copy_widths(intervals.start, &mut page.column_mut(WIDTH)[..n]);
        }
        if !task.has_widths || task.moment > 0 {
            record.copy_x(intervals.start, &mut page.column_mut(X)[..=n], true);
        }
        record.copy_y(intervals.start, &mut page.column_mut(Y)[..=n]);
        let address =
            |values: &[T], position| values.as_ptr().wrapping_add(record.index(position)).addr();
        let y = record.samples.y;
        let x = if let Grid::Points(x) = record.samples.grid { x } else { y };
        let bars = if let Some(Noise::Sigma(bars)) = self.scope.options.noise { bars } else { y };
        task.ahead =
            [address(x, intervals.end), address(y, intervals.end), address(bars, intervals.start)];
        task.has_keeps = matches!(task.when, LinearWhen::BeforePeak | LinearWhen::NotConvex);
        if task.has_keeps {
            for (cell, interval) in page.column_mut(KEEPS).iter_mut().zip(intervals.clone()) {
                *cell = count(switch.keeps(record, interval).into());
            }
        }
        Some((page, task))
    }

    /// The derivatives by each `y` of Σ factor × mean, over the intervals between them. Each interval
    /// comes with its factor, and with whether it keeps the family.
    pub(super) fn slopes_of_means(
        &mut self,
        y: impl Iterator<Item = T>,
        terms: impl ExactSizeIterator<Item = (T, bool)>,
    ) -> &[T] {
        let (intervals, task) = (terms.len(), Task::plain(self.scope));
        let mut task = Task { intervals, has_widths: true, has_keeps: true, ..task };
        let page = self.page.get_or_insert_with(|| Page::along(COLUMNS, BLOCK + 1));
        page.column_mut(Y).iter_mut().zip(y).for_each(|(cell, y)| *cell = y);
        for (row, (factor, keeps)) in terms.enumerate() {
            *page.cell(WIDTH, row, 0) = factor;
            *page.cell(KEEPS, row, 0) = count(keeps.into());
        }
        slopes::fill(page, &mut task);
        &page.column(slopes::BY_SAMPLE)[..=intervals]
    }
}

impl<T: RealField> Fit<T> for Chords<'_, T> {
    fn enter(&mut self, _: &Range<usize>, _: usize) -> Result<()> {
        Ok(())
    }

    fn pieces(&mut self, mut intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        intervals.try_for_each(|interval| visit(&chord(self.scope, interval)))
    }

    fn means(&mut self, intervals: Range<usize>, weight: &Weight<'_, T>) -> Option<Means<'_, T>> {
        let (page, mut task) = self.load(&intervals, weight)?;
        means::fill(page, &mut task);
        Some(Means { page, rows: 0..intervals.len(), alike: Some(means::EXACT) })
    }

    fn slopes(&mut self, intervals: Range<usize>, weight: &Weight<'_, T>) -> Option<&[T]> {
        let (page, mut task) = weight.is_one().then(|| self.load(&intervals, weight))??;
        slopes::fill(page, &mut task);
        Some(&page.column(slopes::BY_SAMPLE)[..=intervals.len()])
    }

    fn arcs(&mut self, intervals: Range<usize>, arcs: &mut Arcs<T>) -> Result<()> {
        arcs.mark_fallbacks(self.scope, intervals);
        Ok(())
    }
}
