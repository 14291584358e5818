//! The two-point rule on short curves, one in each lane.

use simba::scalar::RealField;

use super::columns::*;
use super::means::{self, EXACT};
use crate::lanes::Page;
use crate::samples::data::{LinearWhen, Scope};
use crate::samples::piece::block::WIDTH;
use crate::samples::piece::{Gang, Means, Weight};

pub(crate) struct ChordGang<T: RealField> {
    page: Page<T>,
    task: Task,
    /// The first sample that the range needs.
    first: usize,
}

impl<T: RealField> ChordGang<T> {
    /// For curves with the grid and the limits of the `scope`.
    pub fn new(scope: &Scope<'_, T>) -> Option<Self> {
        let (record, touched, uncut) = (&scope.record, scope.touched(), scope.uncut());
        let mut task = Task::new(scope, &Weight::new(scope.options, 0).ok()?)?;
        let (n, cuts) = (touched.len(), [uncut.start > touched.start, uncut.end < touched.end]);
        let is_local = !matches!(task.when, LinearWhen::BeforePeak | LinearWhen::NotConvex);
        let mut page = Page::across(n + 1).filter(|_| is_local && (n > 1 || cuts == [false; 2]))?;
        (task.intervals, task.cuts, task.has_widths) = (n, cuts, true);
        for (row, k) in (0..=n).zip(touched.start..) {
            page.fill_row(X, row, record.x(k));
            page.fill_row(WIDTH, row, record.distance(k, touched.end.min(k + 1), false));
        }
        for side in (0..2).filter(|&side| cuts[side]) {
            let (limit, row) = (scope.limits[side].clone()?, side * (n - 1));
            let ends = [0, 1].map(|end| record.x(touched.start + row + end));
            page.fill_row(WIDTH, row, (ends[1 - side].clone() - limit.clone()).abs());
            page.fill_row(X, side * n, limit);
            (0..2).zip(ends).for_each(|(end, x)| page.fill_row(UNCUT_X[side], end, x));
        }
        Some(Self { page, task, first: touched.start })
    }
}

impl<T: RealField> Gang<T> for ChordGang<T> {
    fn layout(&self) -> (usize, std::ops::Range<usize>) {
        (self.page.layout.stride, self.first..self.first + self.task.intervals + 1)
    }

    fn x(&mut self) -> &mut [T] {
        (self.task.has_widths, self.task.has_logarithms) = (false, false);
        self.page.column_mut(X)
    }

    fn y(&mut self) -> &mut [T] {
        self.page.column_mut(Y)
    }

    fn means(&mut self) -> Means<'_, T> {
        means::fill(&mut self.page, &mut self.task);
        Means { page: &mut self.page, rows: 0..self.task.intervals, alike: Some(EXACT) }
    }
}
