//! The two-point and three-point rules on equal steps.

use simba::scalar::RealField;

use super::grid::{Grid, mean};
use super::work::{Sample, Span, Work};
use super::{Outcome, Total};
use crate::family::{Family, Linear};
use crate::function::size::Size;
use crate::function::{Reason, Rule};
use crate::scalar::{Sum, count, int};

/// Both rules come from one pass over pairs of intervals: with q1 on each interval and on the
/// pair, q2 = q1 + (q1 - q1 of the pair)/3. That correction is the two-point rule's leading error.
pub fn integrate<T: RealField>(
    rule: Rule,
    steps: usize,
    span: Span<T>,
    family: &dyn Family<T>,
    work: &mut Work<T>,
) -> Outcome<T> {
    let is_three_point = rule == Rule::ThreePoint;
    let intervals = if is_three_point { 2 * steps } else { steps };
    work.expected = work.source.evaluations() + intervals + 1;
    work.budget = work.goal.max_evaluations.unwrap_or(usize::MAX);
    let grid = Grid::new(span, work);
    let mut sums = Sums {
        family,
        is_three_point,
        means: Sum::new(),
        mass: Size::ZERO,
        noise: Size::ZERO,
        variation: Size::ZERO,
        corrections: Size::ZERO,
        linear_intervals: 0,
    };
    let reason = sums.fill(&grid, intervals, work).err();

    let step = grid.width.clone() / count(intervals);
    let unit = work.goal.part.scale(&step);
    let is_estimated = reason.is_none() && intervals > 1;
    let total = Total {
        value: sums.means.value() * step,
        mass: sums.mass * unit,
        noise: sums.noise * unit + sums.variation * grid.grain,
        truncation: if is_estimated { sums.corrections * unit } else { Size::INFINITE },
    };
    let reason = reason.or((!total.value.is_finite()).then_some(Reason::Overflow));
    Outcome { total, reason, rule, linear_intervals: sums.linear_intervals, rigorous: false }
}

struct Sums<'a, T> {
    family: &'a dyn Family<T>,
    is_three_point: bool,
    means: Sum<T>,
    mass: Size,
    noise: Size,
    variation: Size,
    corrections: Size,
    linear_intervals: usize,
}

impl<'a, T: RealField> Sums<'a, T> {
    fn fill(&mut self, grid: &Grid<T>, intervals: usize, work: &mut Work<T>) -> Result<(), Reason> {
        let mut start = grid.at(0, intervals, work)?;
        let mut before = None;
        for index in (1..intervals).step_by(2) {
            let middle = grid.at(index, intervals, work)?;
            let end = grid.at(index + 1, intervals, work)?;
            self.panel([&start, &middle, &end], 0, work);
            (start, before) = (end, Some(middle));
        }
        if intervals % 2 == 1 {
            let end = grid.at(intervals, intervals, work)?;
            match before {
                Some(before) => self.panel([&before, &start, &end], 1, work),
                None => {
                    let family = self.family_for(&[&start, &end]);
                    let only = mean(family.unwrap_or(&Linear), [&start, &end], work);
                    self.add(only, [&start, &end], family.is_none(), work);
                }
            }
        }
        Ok(())
    }

    fn family_for(&self, samples: &[&Sample<T>]) -> Option<&'a dyn Family<T>> {
        let joins = |a: &Sample<T>, b: &Sample<T>| self.family.passes_through(&a.y, &b.y);
        let is_joined = samples.windows(2).all(|pair| joins(pair[0], pair[1]))
            && joins(samples[0], samples[samples.len() - 1]);
        is_joined.then_some(self.family)
    }

    /// Adds a pair of intervals, but for the first `done` of them.
    fn panel(&mut self, samples: [&Sample<T>; 3], done: usize, work: &Work<T>) {
        let shared = self.family_for(&samples);
        let halves = [0, 1].map(|k| {
            let ends = [samples[k], samples[k + 1]];
            // A three-point panel falls back as a whole.
            let family = if self.is_three_point { shared } else { self.family_for(&ends) };
            (mean(family.unwrap_or(&Linear), ends, work), ends, family.is_none())
        });
        let whole = mean(shared.unwrap_or(&Linear), [samples[0], samples[2]], work);
        let gain = halves[0].0.y.clone() + halves[1].0.y.clone() - whole.y * int(2);
        // Three times the correction leaves room for the terms after it.
        self.corrections += work.goal.part.size(&gain);
        if self.is_three_point {
            self.means.add(gain / int(3));
            self.noise += whole.noise;
        }
        for (half, ends, is_linear) in halves.into_iter().skip(done) {
            self.add(half, ends, is_linear, work);
        }
    }

    fn add(&mut self, mean: Sample<T>, [a, b]: [&Sample<T>; 2], is_linear: bool, work: &Work<T>) {
        let part = work.goal.part;
        self.mass += part.size(&mean.y);
        self.noise += mean.noise.shifted(1.0);
        self.variation += part.read(&a.y).distance(part.read(&b.y));
        self.linear_intervals += usize::from(is_linear);
        self.means.add(mean.y);
    }
}
