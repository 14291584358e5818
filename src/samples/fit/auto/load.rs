//! Cutting a run into blocks, and putting a block's samples on a page.

use std::ops::Range;

use simba::scalar::RealField;

use super::columns::*;
use super::even::EVENNESS;
use super::rises::ROUNDING_UNITS;
use super::roughness::REACH;
use crate::family::Kind;
use crate::lanes::Page;
use crate::samples::data::{Record, Scope, Switch};
use crate::samples::piece::block::WIDTH;
use crate::samples::piece::{BLOCK, intervals_of};
use crate::scalar::{count, epsilon, int, may_have_derivatives, nan, ratio};

/// The intervals on either side that the selection looks at.
const MARGIN: usize = LEVELS + REACH + 1;
/// On an even grid, the intervals within which the smoother forgets a block's edge.
const EVEN_MARGIN: usize = 32;

/// A record, and the choices that `auto` has on it.
pub(super) struct Source<'a, T> {
    pub record: &'a Record<'a, T>,
    pub switch: &'a Switch<'a, T>,
    /// Whether y itself may win where the family passes through the samples.
    pub chooses: bool,
}

/// The most rows that a block of such a run needs.
pub(super) fn rows(longest_run: usize) -> usize {
    longest_run.min(BLOCK + 2 * EVEN_MARGIN) + 1
}

impl Task {
    pub fn new<T: RealField>(kind: Kind, log_x: bool, chooses: bool) -> Self {
        Self {
            intervals: 0,
            own: 0..0,
            is_inside: false,
            has_step: false,
            family: match kind {
                Kind::Linear => log_x.then_some(Kind::Other),
                kind => Some(kind),
            },
            log_x,
            chooses,
            is_restricted: false,
            has_derivatives: may_have_derivatives::<T>(),
            prepared: [0; 2],
            measured: [0; 2],
            has_likeness: false,
            alike: None,
            is_faulty: false,
        }
    }

    pub fn columns(&self) -> usize {
        if self.log_x { END } else { LOG_GRID }
    }

    pub fn forget_grids(&mut self) {
        (self.prepared, self.measured, self.has_likeness) = ([0; 2], [0; 2], false);
    }
}

pub(super) fn number_rows<T: RealField>(page: &mut Page<T>, rows: usize) {
    let stride = page.layout.stride;
    for row in 0..rows {
        let cells = row * stride..(row + 1) * stride;
        page.column_mut(ROW)[cells.clone()].fill(count(row));
        page.column_mut(PARITY)[cells].fill(int(1 - 2 * (row % 2) as i64));
    }
}

impl<'a, T: RealField> Source<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        Self {
            record: &scope.record,
            switch: &scope.switch,
            chooses: scope.options.chooses_family(),
        }
    }

    pub(super) fn task(&self) -> Task {
        let transform = self.switch.transform;
        Task {
            has_step: self.record.step().is_some(),
            is_restricted: self.switch.is_restricted(),
            ..Task::new::<T>(transform.kind, transform.log_x, self.chooses)
        }
    }

    /// Returns the position in row 0.
    pub(super) fn load(
        &self,
        page: &mut Page<T>,
        task: &mut Task,
        run: &Range<usize>,
        block: usize,
    ) -> usize {
        let record = self.record;
        let own @ Range { start: first, .. } = intervals_of(run, block);
        let width = |k: usize| record.distance(k, k + 1, false);
        let may_be_even = own.len() < 2
            || (width(first + 1) - width(first)).abs()
                <= width(first) * ratio(2 * EVENNESS.0, EVENNESS.1);
        let margin = if may_be_even { EVEN_MARGIN } else { MARGIN };
        let end = run.end.min(own.end + margin);
        let start = own
            .start
            .saturating_sub(margin)
            .min(end.saturating_sub(2 * EVEN_MARGIN))
            .max(run.start);
        let n = end - start;

        match record.step() {
            Some(_) if task.intervals == n => {}
            Some(step) => {
                page.column_mut(WIDTH)[..=n].fill(step);
                task.forget_grids();
            }
            None => {
                record.copy_x(start, &mut page.column_mut(X)[..=n], task.log_x);
                task.forget_grids();
            }
        }
        record.copy_y(start, &mut page.column_mut(Y)[..=n]);
        (task.intervals, task.own) = (n, own.start - start..own.end - start);
        task.is_inside = run.start < start && end < run.end;
        if task.is_restricted {
            for (cell, interval) in page.column_mut(ALLOWED).iter_mut().zip(start..end) {
                *cell = count(self.switch.keeps(record, interval).into());
            }
        }
        if task.family == Some(Kind::Other) {
            for (row, interval) in (start..end).enumerate() {
                for (column, value) in [RISE, GAIN, ROUNDING].into_iter().zip(self.rise(interval)) {
                    page.column_mut(FAMILY + column)[row] = value;
                }
            }
        }
        start
    }

    /// For a family that lanes do not know: the `RISE`, `GAIN` and `ROUNDING` of an interval.
    fn rise(&self, interval: usize) -> [T; 3] {
        let (transform, [a, b]) =
            (self.switch.transform, [0, 1].map(|k| self.record.y(interval + k)));
        if !transform.passes_through(&a, &b) {
            return [nan(), nan(), nan()];
        }
        let (rise, sign) = (transform.rise(&a, &b), transform.sign(&a, &b));
        let size = transform.family.inverse(a.clone() * sign.clone()).abs() + rise.clone().abs();
        let is_level = rise.clone().abs() <= size.clone() * epsilon::<T>().sqrt();
        let gain = if is_level {
            transform.gain(a.clone(), &sign)
        } else {
            (b - a.clone()) / rise.clone()
        };
        let of_y = Some((a / gain.clone()).abs()).filter(T::is_finite).unwrap_or_else(T::zero);
        let gain = Some(gain.abs()).filter(T::is_finite).unwrap_or_else(T::zero);
        [rise, gain, (size + of_y) * epsilon() * int(ROUNDING_UNITS.into())]
    }
}
