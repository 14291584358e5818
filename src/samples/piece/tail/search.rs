//! The last points of one curve, a block at a time from its end.

use std::ops::Range;

use simba::scalar::RealField;

use super::line::Line;
use super::points::{ALLOWANCE, Choice, Points, Step, X, Y};
use crate::samples::data::{Grid, Record, Scope};
use crate::samples::piece::block::BLOCK;
use crate::scalar::{binade, count, epsilon, infinity, int, ratio};

/// x, but on an even grid less the last x, so that the rounding of x = i dx reaches no distance.
pub(super) fn site<T: RealField>(record: &Record<'_, T>, position: usize, log_x: bool) -> T {
    match record.samples.grid {
        Grid::Step(_) if !log_x => -record.distance(position, record.last(), false),
        _ => record.x(position),
    }
}

/// The unit of x.
pub(super) fn unit<T: RealField>(record: &Record<'_, T>, log_x: bool) -> T {
    let last = record.last();
    let width = if record.after_last_jump() < last {
        record.distance(last - 1, last, log_x)
    } else {
        T::one()
    };
    Some(binade(&width)).filter(|unit| !unit.is_zero()).unwrap_or(width)
}

pub(super) struct Search<'a, T: RealField> {
    record: &'a Record<'a, T>,
    log_x: bool,
    points: Points<T>,
    start: usize,
}

impl<'a, T: RealField> Search<'a, T> {
    /// Among the positions from `start` on, for the `wanted` count of points or as many as there are;
    /// without one, for the best.
    pub fn find(
        scope: &'a Scope<'a, T>,
        start: usize,
        wanted: Option<usize>,
    ) -> Option<(Self, Choice<T>)> {
        let (record, log_x, last) = (&scope.record, scope.options.log_x, scope.record.last());
        let mut points = Points::along(record.len().checked_sub(start).filter(|&len| len > 0)?);
        points.set_origin(0, [site(record, last, log_x), record.y(last), unit(record, log_x)]);
        points.aim(0, 0, wanted);
        points.clear();
        let mut search = Self { record, log_x, points, start };
        let choice = match wanted {
            _ if search.blocks() == 1 => search.take(0, Step::Choose),
            Some(wanted) => search.counted(wanted),
            None => search.best(),
        }?;
        Some((search, choice))
    }

    fn blocks(&self) -> usize {
        (self.record.len() - self.start).div_ceil(BLOCK)
    }

    fn positions(&self, block: usize) -> Range<usize> {
        let end = self.record.len() - block * BLOCK;
        end.saturating_sub(BLOCK).max(self.start)..end
    }

    fn take(&mut self, block: usize, step: Step) -> Option<Choice<T>> {
        let (positions, page) = (self.positions(block), &mut self.points.page);
        let x = &mut page.column_mut(X)[..positions.len()];
        match self.record.samples.grid {
            Grid::Points(_) => self.record.copy_x(positions.start, x, true),
            Grid::Step(_) => x
                .iter_mut()
                .zip(positions.clone())
                .for_each(|(x, k)| *x = site(self.record, k, self.log_x)),
        }
        self.record.copy_y(positions.start, &mut page.column_mut(Y)[..positions.len()]);
        self.points.rows = positions.len();
        self.points.run(Step::Convert(self.log_x));
        self.points.run(step);
        self.points
            .choice(0)
            .map(|choice| Choice { first: positions.start + choice.first, ..choice })
    }

    fn choose(&mut self, block: usize, before: &Line<T>, best: &T) -> Option<Choice<T>> {
        self.points.resume(before, best);
        self.take(block, Step::Choose)
    }

    fn counted(&mut self, wanted: usize) -> Option<Choice<T>> {
        let (mut before, mut latest) = (Line::from_parts(std::array::from_fn(|_| T::zero())), None);
        for block in 0..self.blocks() {
            let after = self.take(block, Step::Extend)?.line;
            if after.count > before.count {
                latest = Some((block, std::mem::replace(&mut before, after)));
            }
            if before.count >= count(wanted) {
                break;
            }
        }
        latest.and_then(|(block, before)| self.choose(block, &before, &-infinity::<T>()))
    }

    /// Both the residuals and the spread of ln y only grow with more points. That bounds the scores
    /// within a block by the lines at its ends, so that few blocks need a closer look.
    fn best(&mut self) -> Option<Choice<T>> {
        let mut lines = vec![Line::from_parts(std::array::from_fn(|_| T::zero()))];
        let mut best = -infinity::<T>();
        for block in 0..self.blocks() {
            let Choice { line, merit: [_, score], .. } = self.take(block, Step::Extend)?;
            best = if score > best { score } else { best };
            lines.push(line);
        }
        let is_below = |block: usize, score: T| {
            let (before, after) = (&lines[block], &lines[block + 1]);
            let explained = before.xy.clone() / before.xx.clone() * before.xy.clone();
            let least = (before.yy.clone() - explained) / after.yy.clone();
            T::one() - least < score || after.count == before.count
        };
        let rounding = epsilon::<T>() * int(64);
        for (block, before) in lines[..self.blocks()].iter().enumerate() {
            if !is_below(block, best.clone() + rounding.clone()) {
                self.choose(block, before, &best);
                best = self.points.best();
            }
        }
        let enough = best.clone() - ratio(ALLOWANCE.0, ALLOWANCE.1) - rounding;
        let mut hopeful =
            (0..self.blocks()).rev().filter(|&block| !is_below(block, enough.clone()));
        hopeful.find_map(|block| self.choose(block, &lines[block], &best))
    }

    /// The sums of `Step::Measure` over the points of the choice that was found.
    pub fn measure(mut self, choice: &Choice<T>) -> [T; 4] {
        self.start = choice.first;
        self.points.resume(&choice.line, &T::zero());
        (0..self.blocks()).for_each(|block| _ = self.take(block, Step::Measure));
        self.points.sums(0)
    }
}
