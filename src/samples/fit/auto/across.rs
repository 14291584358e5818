//! `auto` on short curves, one in each lane.

use simba::scalar::RealField;

use super::columns::{Task, X, Y};
use super::{load, stages};
use crate::family::Kind;
use crate::lanes::Page;
use crate::samples::piece::block::WIDTH;

pub(crate) struct Gang<T: RealField> {
    /// It holds the columns of `piece::block`.
    pub page: Page<T>,
    task: Task,
}

impl<T: RealField> Gang<T> {
    /// `None` if `T` has no vectors, or the curves are too long, or the family has no closed form.
    pub fn new(samples: usize, kind: Kind, log_x: bool, chooses: bool) -> Option<Self> {
        let intervals = samples - 1;
        let task = Task { intervals, own: 0..intervals, ..Task::new::<T>(kind, log_x, chooses) };
        let mut page = Page::across(samples).filter(|_| task.family != Some(Kind::Other))?;
        load::number_rows(&mut page, samples);
        Some(Self { page, task })
    }

    pub fn lanes(&self) -> usize {
        self.page.layout.stride
    }

    pub fn set_step(&mut self, step: T) {
        let cells = (self.task.intervals + 1) * self.lanes();
        self.page.column_mut(WIDTH)[..cells].fill(step);
        self.task.has_step = true;
        self.task.forget_grids();
    }

    /// The cells for x, a row of lanes for each sample. They serve until they are asked for again.
    pub fn x(&mut self) -> &mut [T] {
        self.task.forget_grids();
        self.page.column_mut(X)
    }

    pub fn y(&mut self) -> &mut [T] {
        self.page.column_mut(Y)
    }

    pub fn fit(&mut self) {
        stages::fit(&mut self.page, &mut self.task);
    }
}
