//! `auto` on short curves, one in each lane.

use std::ops::Range;

use simba::scalar::RealField;

use super::columns::{Task, X, Y};
use super::load::{Source, number_rows};
use super::stages;
use crate::family::Kind;
use crate::lanes::Page;
use crate::samples::data::Scope;
use crate::samples::piece::block::WIDTH;
use crate::samples::piece::{Gang, Means, Weight};

pub(crate) struct AutoGang<T: RealField> {
    page: Page<T>,
    task: Task,
    /// The intervals between the limits.
    rows: Range<usize>,
}

impl<T: RealField> AutoGang<T> {
    /// For curves with the grid and the limits of the `scope`, if those limits cut no interval.
    pub fn new(scope: &Scope<'_, T>) -> Option<Self> {
        let (record, intervals) = (&scope.record, scope.record.last());
        let task = Task { intervals, own: 0..intervals, ..Source::new(scope).task() };
        let is_served = (task.family != Some(Kind::Other) && !task.is_restricted)
            && (scope.touched() == scope.uncut() && Weight::new(scope.options, 0).ok()?.is_one());
        let mut page = is_served.then(|| Page::across(intervals + 1))??;
        number_rows(&mut page, intervals + 1);
        for row in 0..=intervals {
            match record.step() {
                Some(step) => page.fill_row(WIDTH, row, step),
                None => page.fill_row(X, row, record.x(row)),
            }
        }
        Some(Self { page, task, rows: scope.uncut() })
    }
}

impl<T: RealField> Gang<T> for AutoGang<T> {
    fn layout(&self) -> (usize, Range<usize>) {
        (self.page.layout.stride, 0..self.task.intervals + 1)
    }

    fn x(&mut self) -> &mut [T] {
        self.task.forget_grids();
        self.page.column_mut(X)
    }

    fn y(&mut self) -> &mut [T] {
        self.page.column_mut(Y)
    }

    fn means(&mut self) -> Means<'_, T> {
        stages::fit(&mut self.page, &mut self.task);
        Means { page: &mut self.page, rows: self.rows.clone(), alike: None }
    }
}
