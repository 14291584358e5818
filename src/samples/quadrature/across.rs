//! Short curves of a batch, one in each lane. The range is resolved once, for all of them. A curve
//! that is not clean, or whose result is not ordinary, is left to be taken alone.

use std::ops::Range;
use std::sync::Mutex;

use simba::scalar::RealField;

use super::engine::accepts;
use super::tiles::{Tally, Tiler};
use crate::Result;
use crate::samples::data::{Batch, BatchGrid, Head, Quadrature, Rule, Samples, Scope};
use crate::samples::fit::ChordGang;
use crate::samples::fit::auto::AutoGang;
use crate::samples::piece::{Gang, Means, Plan, TailGang, Weight, single};
use crate::samples::reduce::{
    BatchIntegral, Extrapolation, Outline, Totals, Warning, add_piece, add_up, read_totals,
    warnings,
};
use crate::scalar::{epsilon, int, is_primitive, is_tiny, nan};
use crate::simd::{CACHE_LINE, prefetch};

/// A curve of ones on the first curve's grid, with the options less the tail.
pub(super) struct Pattern<'a, T: RealField> {
    options: Quadrature<'a, T>,
    /// The yardstick of a named rule, where its error is asked for.
    reference: Option<Quadrature<'a, T>>,
    x: Vec<T>,
    step: Option<T>,
    ones: Vec<T>,
    /// The upper limit, where it lies beyond the samples.
    tail_end: Option<T>,
}

impl<'a, T: RealField> Pattern<'a, T> {
    pub fn new(options: &Quadrature<'a, T>, batch: &Batch<'_, T>) -> Option<Self> {
        let is_served = (is_primitive::<T>() && batch.curves() > 1 && batch.samples > 1)
            && (options.noise.is_none()
                && options.weight.is_none()
                && !options.tries_models_on(batch.samples))
            && ((options.is_plain() || !options.cumulative) && options.period.is_none())
            && (!matches!(batch.grid, BatchGrid::Own(_))
                || (options.from.is_none() && options.to.is_none()))
            && (options.from.is_none() || options.to.is_none() || options.from < options.to);
        is_served.then_some(())?;
        let (x, step): (Vec<T>, _) = match &batch.grid {
            BatchGrid::Step(step) => (Vec::new(), Some(step.clone())),
            BatchGrid::Shared(x) => (x.to_vec(), None),
            BatchGrid::Own(x) => (batch.part(0, x).into_owned(), None),
        };
        let (options, ones) = (options.clone(), vec![T::one(); batch.samples]);
        let mut pattern = Self { options, reference: None, x, step, ones, tail_end: None };
        let last = pattern.samples()?.x(batch.samples - 1);
        let is_beyond = |to: &mut T| *to > last.clone() + last.clone().abs() * epsilon() * int(4);
        pattern.tail_end = pattern.options.to.take_if(is_beyond);
        let options = &pattern.options;
        let is_inside = options.to.as_ref().is_none_or(|to| *to <= last);
        let has_reference = options.error && options.rule != Rule::Auto && batch.samples > 2;
        pattern.reference = has_reference.then(|| options.reference());
        is_inside.then_some(pattern)
    }

    pub fn samples(&self) -> Option<Samples<'_, T>> {
        match &self.step {
            Some(step) => Samples::uniform(step.clone(), &self.ones).ok(),
            None => Samples::new(&self.x, &self.ones).ok(),
        }
    }
}

pub(super) struct Across<'a, T: RealField> {
    batch: &'a Batch<'a, T>,
    scope: Scope<'a, T>,
    reference: Option<Scope<'a, T>>,
    tiler: Option<Tiler<'a, T>>,
    /// The totals of a head that rises from 0, over the first sample.
    head: Option<Totals<T>>,
    tail_end: Option<T>,
    has_errors: bool,
}

impl<'a, T: RealField> Across<'a, T> {
    pub fn new(
        pattern: &'a Pattern<'a, T>,
        samples: &'a Samples<'a, T>,
        batch: &'a Batch<'a, T>,
    ) -> Option<Self> {
        let (options, plan) = (&pattern.options, Plan::new(&pattern.options, samples).ok()?);
        let (weight, mut head) = (Weight::new(options, 0).ok()?, None);
        plan.visit_head(|piece, cuts| {
            add_piece(piece, (cuts, &weight), head.insert(Totals::new()), None)
        })
        .ok()?;
        let (scope, last) = (plan.scope, batch.samples - 1);
        let has_errors = (options.rule == Rule::Auto || options.error) && last > 1;
        let is_served = (scope.record.is_as_given(false) && scope.longest_run == last)
            && (scope.rule == options.rule && !scope.touched().is_empty())
            && (head.is_none() || (options.head == Some(Head::Zero) && !has_errors));
        let reference = pattern.reference.as_ref().map(|options| Scope::new(options, samples));
        let across = Self {
            batch,
            tiler: Tiler::new(&scope, batch),
            scope,
            reference: reference.transpose().ok()?,
            head,
            tail_end: pattern.tail_end.clone(),
            has_errors,
        };
        let has_loops = (across.is_fused()
            || (!options.cumulative && gang(&across.scope).is_some()))
            && across.reference.as_ref().is_none_or(|scope| gang(scope).is_some())
            && (across.tail_end.is_none() || TailGang::new(&across.scope).is_some());
        (is_served && has_loops).then_some(across)
    }

    pub fn is_fused(&self) -> bool {
        self.tiler.is_some()
    }

    pub fn add(
        &self,
        curves: Range<usize>,
        running: Option<&Mutex<Vec<T>>>,
        share: &mut BatchIntegral<T>,
        alone: impl Fn(&mut BatchIntegral<T>, usize) -> Result<()>,
    ) -> Result<()> {
        let (scope, batch) = (&self.scope, self.batch);
        let mut tallies = match &self.tiler {
            Some(tiler) => tiler.tallies(&curves, running),
            None => self.by_gangs(scope, &curves),
        };
        let intervals = scope.touched().len() + usize::from(self.head.is_some());
        self.screen(&curves, &mut tallies);
        let mut opposed = Vec::new();
        if scope.rule == Rule::ThreePoint {
            let opposes = |(curve, tally): &(usize, &Tally<T>)| {
                // Nearly every curve's middle sample settles it.
                let middle = &batch.y[batch.start(*curve) + batch.samples / 2 * batch.inner];
                let agrees = (tally.area > T::zero() && *middle > T::zero())
                    || (tally.area < T::zero() && *middle < T::zero());
                !agrees && warnings::opposes(&tally.area, batch.values(*curve, batch.y).cloned())
            };
            opposed.extend(curves.clone().zip(&tallies).filter(opposes).map(|(curve, _)| curve));
        }
        if let Some(reference) = &self.reference {
            for (tally, other) in tallies.iter_mut().zip(self.by_gangs(reference, &curves)) {
                (tally.error, tally.size) =
                    (other.error + (tally.area.clone() - other.area).abs(), other.size);
            }
        }
        if let Some(head) = &self.head {
            for (curve, tally) in curves.clone().zip(&mut tallies) {
                tally.area += head.area.value() * batch.y[batch.start(curve)].clone();
                tally.fallbacks += head.fallbacks as u32;
            }
        }
        let tails = self.add_tails(&curves, &mut tallies);

        share.tails.reserve(tails.len());
        for (lane, (curve, tally)) in curves.zip(&tallies).enumerate() {
            if !(tally.area.is_finite() && tally.error.is_finite()) {
                alone(share, curve)?;
                continue;
            }
            let outline =
                Outline::new(scope, tally.rank as usize, [intervals, tally.fallbacks as usize]);
            share.push_value(tally.area.clone(), outline);
            let tail = tails.get(lane).and_then(Option::as_ref);
            if opposed.contains(&curve) {
                share.warnings.push((curve, Warning::OppositeSign));
            }
            let estimate = self.has_errors.then_some((&tally.error, &tally.size));
            warnings::of_whole(tail, estimate, |warning| share.warnings.push((curve, warning)));
            if self.has_errors {
                share.errors.push((curve, tally.error.clone()));
            }
            if let Some(tail) = tail {
                share.tails.push((curve, tail.clone()));
            }
        }
        Ok(())
    }

    fn by_gangs(&self, scope: &Scope<'_, T>, curves: &Range<usize>) -> Vec<Tally<T>> {
        let mut tallies = Vec::with_capacity(curves.len());
        let Some(mut gang) = gang(scope) else { return tallies };
        let (batch, (lanes, samples)) = (self.batch, gang.layout());
        for first in curves.clone().step_by(lanes) {
            let own = first..curves.end.min(first + lanes);
            if let BatchGrid::Own(x) = batch.grid {
                batch.transpose(x, (&own, &samples), (gang.x(), lanes, lanes));
            }
            batch.transpose(batch.y, (&own, &samples), (gang.y(), lanes, lanes));
            let next = batch.y.as_ptr().wrapping_add(batch.start(own.end)).addr();
            let bytes = if batch.inner == 1 { lanes * batch.samples * size_of::<T>() } else { 0 };
            (next..next + bytes).step_by(CACHE_LINE).for_each(prefetch);
            let Means { page, rows, alike } = gang.means();
            add_up(page, (rows.clone(), alike));
            tallies.extend((0..own.len()).map(|lane| {
                let totals = read_totals(page, lane, rows.len(), scope.switch.transform);
                let (area, error) = (totals.area.value(), totals.error());
                Tally {
                    area,
                    error,
                    size: totals.size,
                    rank: totals.rank as u32,
                    fallbacks: totals.fallbacks as u32,
                }
            }));
        }
        tallies
    }

    /// Spoils the area of each curve that may underflow, that `linear_when` refuses, or that is not clean
    /// where no loop has looked.
    fn screen(&self, curves: &Range<usize>, tallies: &mut [Tally<T>]) {
        let (batch, scope) = (self.batch, &self.scope);
        let needed = scope.uncut().start..scope.uncut().end + 1;
        let own_x = match batch.grid {
            BatchGrid::Own(x) if !self.is_fused() || self.has_errors => Some(x),
            _ => None,
        };
        let is_ordinary = |all, tally: &Tally<T>| all & !is_tiny(&tally.size);
        let is_checked = needed.len() == batch.samples && own_x.is_none() && accepts(scope, 1);
        if is_checked && tallies.iter().fold(true, is_ordinary) {
            return;
        }
        for (curve, tally) in curves.clone().zip(tallies) {
            let ascends = |x| {
                let x = batch.values(curve, x);
                x.clone().all(|x| x.is_finite() && (!scope.options.log_x || *x > T::zero()))
                    && x.is_sorted_by(|a, b| a < b)
            };
            let is_finite = |k: usize| batch.y[batch.start(curve) + k * batch.inner].is_finite();
            let holds = (!is_tiny(&tally.size) || batch.values(curve, batch.y).all(T::is_zero))
                && accepts(scope, tally.fallbacks as usize)
                && ((0..needed.start).all(is_finite) && (needed.end..batch.samples).all(is_finite))
                && own_x.is_none_or(ascends);
            if !holds {
                tally.area = nan();
            }
        }
    }

    /// Adds to each tally its tail, if the range has one, or else spoils its area.
    fn add_tails(
        &self,
        curves: &Range<usize>,
        tallies: &mut [Tally<T>],
    ) -> Vec<Option<Extrapolation<T>>> {
        let (scope, batch, mut extrapolations) = (&self.scope, self.batch, Vec::new());
        let (Some(end), Ok(weight)) = (&self.tail_end, Weight::new(scope.options, 0)) else {
            return extrapolations;
        };
        let Some(mut gang) = TailGang::new(scope) else { return extrapolations };
        let (lanes, mut tails, mut drifts) = (gang.lanes(), Vec::new(), Vec::new());
        extrapolations.reserve(curves.len());
        for (first, tallies) in curves.clone().step_by(lanes).zip(tallies.chunks_mut(lanes)) {
            let own = first..first + tallies.len();
            batch.transpose(batch.y, (&own, &(0..batch.samples)), (gang.y(), lanes, lanes));
            tails.clear();
            gang.fit(&mut tails, self.has_errors.then_some(&mut drifts));
            let mut drifts = drifts.drain(..);
            for (tally, tail) in tallies.iter_mut().zip(&tails) {
                let (drift, rest) =
                    (drifts.next().flatten(), std::mem::replace(&mut tally.area, nan()));
                extrapolations.push(tail.as_ref().and_then(|tail| {
                    let range = [tail.x.clone(), end.clone()];
                    let beyond = single(|area| tail.integrate(&range, &weight, area)).ok()?;
                    if self.has_errors {
                        tally.error += beyond.clone().abs()
                            * tail.relative_error(Some(drift?), &range, weight.lowest);
                        tally.size += beyond.clone().abs();
                    }
                    tally.area = rest.clone() + beyond.clone();
                    Some(Extrapolation::new(tail, scope, [&beyond, &rest]))
                }));
            }
        }
        extrapolations
    }
}

fn gang<T: RealField>(scope: &Scope<'_, T>) -> Option<Box<dyn Gang<T>>> {
    match scope.rule {
        Rule::Auto | Rule::Best => Some(Box::new(AutoGang::new(scope)?)),
        Rule::TwoPoint => Some(Box::new(ChordGang::new(scope)?)),
        Rule::ThreePoint | Rule::Spline => None,
    }
}
