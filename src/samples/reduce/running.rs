//! The running integral at every sample that has an x.

use std::ops::Range;

use simba::scalar::RealField;

use super::totals::Totals;
use crate::Result;
use crate::samples::data::{Cuts, Scope};
use crate::samples::piece::{Piece, Weight, single};
use crate::scalar::{Sum, is_nan, nan, same};
use crate::simd::{Kernels, accumulate, slice_of_mut};

pub(crate) struct Running<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    /// Entry j is the area between the stations j - 1 and j; the last is what lies beyond them.
    steps: Vec<T>,
    next: usize,
}

impl<'a, T: RealField> Running<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        Self { scope, steps: vec![T::zero(); scope.record.stations().len() + 1], next: 0 }
    }

    fn next_station(&self) -> Option<T> {
        let (record, stations) = (&self.scope.record, self.scope.record.stations());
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

    /// The cells for the areas of whole intervals, unless a missing sample splits one. They must be 0
    /// again if those are to be added after all.
    pub fn whole(&mut self, intervals: &Range<usize>) -> Option<&mut [T]> {
        self.next = self.scope.record.station(intervals)?;
        Some(&mut self.steps[self.next + 1..][..intervals.len()])
    }

    /// The total, and the running integral in the order of the samples.
    pub fn finish(mut self) -> (T, Vec<T>) {
        let (scope, stations) = (self.scope, self.scope.record.stations());
        let initial = scope.options.initial.clone().unwrap_or_else(T::zero);
        if scope.is_negated {
            self.steps.reverse();
        }
        if scope.record.is_as_given(scope.is_negated) {
            let total = accumulate_in_place(&mut self.steps, initial, scope.directed(T::one()));
            self.steps.pop();
            return (total, self.steps);
        }
        let (mut running, mut sum) =
            (vec![initial.clone(); scope.record.samples.y.len()], Sum::new());
        for (j, step) in self.steps.into_iter().enumerate() {
            sum.add(step);
            if j < stations.len() {
                let station = if scope.is_negated { stations.len() - 1 - j } else { j };
                running[stations.index(station)] = initial.clone() + scope.directed(sum.value());
            }
        }
        // A sample without an x adds nothing to the one before it.
        for index in (1..running.len()).filter(|&index| is_nan(&scope.record.samples.x(index))) {
            running[index] = running[index - 1].clone();
        }
        (scope.directed(sum.value()), running)
    }
}

/// Integrates a piece into the totals, and into the running integral if there is one.
#[inline(always)]
pub(crate) fn add_piece<T: RealField>(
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

/// Replaces each term by `start` plus `sign` times the sum up to it, and returns that of all.
fn accumulate_in_place<T: RealField>(terms: &mut [T], start: T, sign: T) -> T {
    fn on_vectors<E: Kernels, T: RealField>(terms: &mut [T], [start, sign]: [&T; 2]) -> Option<T> {
        let (terms, start) = (slice_of_mut::<E, T>(terms)?, same(start.clone())?);
        same(accumulate(terms, start, same(sign.clone())?).unwrap_or_else(nan))
    }
    on_vectors::<f64, T>(terms, [&start, &sign])
        .or_else(|| on_vectors::<f32, T>(terms, [&start, &sign]))
        .unwrap_or_else(|| {
            let mut sum = Sum::new();
            for term in terms {
                sum.add(term.clone() * sign.clone());
                *term = start.clone() + sum.value();
            }
            sum.value()
        })
}
