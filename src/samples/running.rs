//! The running integral at every sample that has an x.

use std::any::Any;
use std::ops::Range;

use simba::scalar::RealField;

use super::fast::same;
use super::piece::{Cuts, Piece, Weight, single};
use super::plan::Plan;
use super::reduce::Totals;
use crate::Result;
use crate::scalar::{Sum, is_nan, nan};
use crate::simd::{Element, accumulate};

pub(super) struct Running<'a, T: RealField> {
    plan: &'a Plan<'a, T>,
    /// Entry j is the area between the stations j - 1 and j; the last is what lies beyond them.
    steps: Vec<T>,
    next: usize,
}

impl<'a, T: RealField> Running<'a, T> {
    pub fn new(plan: &'a Plan<'a, T>) -> Self {
        Self { plan, steps: vec![T::zero(); plan.record.stations().len() + 1], next: 0 }
    }

    fn next_station(&self) -> Option<T> {
        let (record, stations) = (&self.plan.record, self.plan.record.stations());
        (self.next < stations.len()).then(|| record.samples.x(stations.index(self.next)))
    }

    /// Adds the area `whole` over `range`, split by `area` at any missing samples inside it.
    pub fn add(
        &mut self,
        [start, end]: [&T; 2],
        whole: T,
        area: impl Fn(Cuts<T>) -> Result<T>,
    ) -> Result<()> {
        while self.next_station().is_some_and(|x| x <= *start) {
            self.next += 1;
        }
        let mut from = None;
        while let Some(x) = self.next_station().filter(|x| x < end) {
            self.steps[self.next] += area([from.replace(x.clone()), Some(x)])?;
            self.next += 1;
        }
        self.steps[self.next] += if from.is_some() { area([from, None])? } else { whole };
        Ok(())
    }

    /// Adds whole intervals of a record that [is complete](super::data::Record::is_complete).
    pub fn add_whole(&mut self, intervals: Range<usize>, means: &[T], widths: &[T]) {
        let steps = self.steps[intervals.start + 1..=intervals.end].iter_mut();
        for (step, (mean, width)) in steps.zip(means.iter().zip(widths)) {
            *step = mean.clone() * width.clone();
        }
        self.next = intervals.end;
    }

    /// The total, and the running integral in the order of the samples.
    pub fn finish(mut self) -> (T, Vec<T>) {
        let (plan, stations) = (self.plan, self.plan.record.stations());
        let initial = plan.options.initial.clone().unwrap_or_else(T::zero);
        if plan.record.is_as_given() && !plan.is_negated {
            let total = accumulate_in_place(&mut self.steps, initial);
            self.steps.pop();
            return (total, self.steps);
        }
        let mut running = vec![initial.clone(); plan.record.samples.y.len()];
        if plan.is_negated {
            self.steps.reverse();
        }
        let mut sum = Sum::new();
        for (j, step) in self.steps.into_iter().enumerate() {
            sum.add(step);
            if j < stations.len() {
                let station = if plan.is_negated { stations.len() - 1 - j } else { j };
                running[stations.index(station)] = initial.clone() + plan.directed(sum.value());
            }
        }
        // A sample without an x adds nothing to the one before it.
        for index in (1..running.len()).filter(|&index| is_nan(&plan.record.samples.x(index))) {
            running[index] = running[index - 1].clone();
        }
        (plan.directed(sum.value()), running)
    }
}

/// Integrates a piece into the totals, and into the running integral if there is one.
#[inline(always)]
pub(super) fn add_piece<T: RealField>(
    piece: &Piece<'_, T>,
    (cuts, weight): (&Cuts<T>, &Weight<'_, T>),
    totals: &mut Totals<T>,
    running: Option<&mut Running<'_, T>>,
) -> Result<()> {
    let area = single(|area| piece.integrate(cuts, weight, area))?;
    if let Some(running) = running {
        let range = [0, 1].map(|end| cuts[end].as_ref().unwrap_or(&piece.x[end]));
        running.add(range, area.clone(), |[from, to]| {
            let cuts = [from.or_else(|| cuts[0].clone()), to.or_else(|| cuts[1].clone())];
            single(|area| piece.integrate(&cuts, weight, area))
        })?;
    }
    totals.add(piece, (cuts, weight), area)
}

/// Replaces each term by `start` plus the sum up to it, and returns the sum of all.
fn accumulate_in_place<T: RealField>(terms: &mut Vec<T>, start: T) -> T {
    fn on_vectors<E: Element, T: RealField>(terms: &mut Vec<T>, start: &T) -> Option<T> {
        let terms = (terms as &mut dyn Any).downcast_mut::<Vec<E>>()?;
        same(accumulate(terms, same(start.clone())?, E::one()).unwrap_or_else(nan))
    }
    on_vectors::<f64, T>(terms, &start)
        .or_else(|| on_vectors::<f32, T>(terms, &start))
        .unwrap_or_else(|| {
            let mut sum = Sum::new();
            for term in terms {
                sum.add(term.clone());
                *term = start.clone() + sum.value();
            }
            sum.value()
        })
}
