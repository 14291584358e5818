//! Short curves of a batch, one in each lane. The range is resolved once, for all of them. A curve
//! that is not clean, or whose result is not ordinary, is left to be taken alone.

use std::ops::Range;
use std::sync::Mutex;

use simba::scalar::RealField;

use super::engine::accepts;
use super::tiles::Tiler;
use crate::Result;
use crate::samples::data::{Batch, BatchGrid, Head, Quadrature, Rule, Samples, Scope};
use crate::samples::fit::ChordGang;
use crate::samples::fit::auto::AutoGang;
use crate::samples::piece::{Drift, Gang, Means, Plan, TailCurve, TailGang, Weight, single};
use crate::samples::reduce::{
    BatchIntegral, Extrapolation, Finding, Outline, Totals, Warning, add_piece, add_up,
    read_totals, warnings,
};
use crate::scalar::{epsilon, int, is_primitive, is_tiny};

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
            && (options.noise.is_none() && options.weight.is_none())
            && (options.is_plain() || !options.cumulative)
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
        let mut references = Vec::new();
        if let Some(scope) = &self.reference {
            self.by_gangs(scope, &curves, |_, totals| Ok(references.push(totals)))?;
        }
        let (tails, drifts) = self.tails(&curves);
        let mut drifts = drifts.into_iter();
        let add = |curve: usize, totals: Totals<T>| {
            let lane = curve - curves.start;
            let (tail, drift) = (tails.get(lane), drifts.next().flatten());
            match self.finish(curve, (totals, references.get(lane)), (tail, drift)) {
                Some(finding) => Ok(_ = share.push(curve, finding)),
                None => alone(share, curve),
            }
        };
        match &self.tiler {
            Some(tiler) => tiler.each(&curves, running, add),
            None => self.by_gangs(&self.scope, &curves, add),
        }
    }

    #[inline(always)]
    fn by_gangs(
        &self,
        scope: &Scope<'_, T>,
        curves: &Range<usize>,
        mut visit: impl FnMut(usize, Totals<T>) -> Result<()>,
    ) -> Result<()> {
        let Some(mut gang) = gang(scope) else { return Ok(()) };
        let (batch, (lanes, samples)) = (self.batch, gang.layout());
        for first in curves.clone().step_by(lanes) {
            let own = first..curves.end.min(first + lanes);
            if let BatchGrid::Own(x) = batch.grid {
                batch.transpose(x, (&own, &samples), (gang.x(), lanes, lanes));
            }
            batch.transpose(batch.y, (&own, &samples), (gang.y(), lanes, lanes));
            let Means { page, rows, alike } = gang.means();
            add_up(page, (rows.clone(), alike));
            for (lane, curve) in own.enumerate() {
                visit(curve, read_totals(page, lane, rows.len(), scope.switch.transform))?;
            }
        }
        Ok(())
    }

    /// The tails and their drifts, as far as those are asked for.
    fn tails(&self, curves: &Range<usize>) -> (Vec<Option<TailCurve<T>>>, Vec<Option<Drift<T>>>) {
        let (mut tails, mut drifts, batch) = (Vec::new(), Vec::new(), self.batch);
        if let Some(mut gang) = self.tail_end.as_ref().and_then(|_| TailGang::new(&self.scope)) {
            let lanes = gang.lanes();
            tails.reserve(curves.len() + lanes);
            for first in curves.clone().step_by(lanes) {
                let own = first..curves.end.min(first + lanes);
                batch.transpose(batch.y, (&own, &(0..batch.samples)), (gang.y(), lanes, lanes));
                gang.fit(&mut tails, self.has_errors.then_some(&mut drifts));
            }
        }
        (tails, drifts)
    }

    /// Whether the samples that no loop has checked are clean.
    #[inline(always)]
    fn is_clean(&self, curve: usize) -> bool {
        let (batch, log_x) = (self.batch, self.scope.options.log_x);
        let is_whole = self.scope.uncut().len() + 1 == batch.samples;
        let ascends = |x| {
            let x = batch.values(curve, x);
            x.clone().all(|x| x.is_finite() && (!log_x || *x > T::zero()))
                && x.is_sorted_by(|a, b| a < b)
        };
        let is_finite = || batch.values(curve, batch.y).fold(true, |all, y| all & y.is_finite());
        (is_whole || is_finite())
            && !matches!(batch.grid, BatchGrid::Own(x) if (!self.is_fused() || self.has_errors) && !ascends(x))
    }

    #[inline(always)]
    fn finish(
        &self,
        curve: usize,
        (mut totals, reference): (Totals<T>, Option<&Totals<T>>),
        (tail, drift): (Option<&Option<TailCurve<T>>>, Option<Drift<T>>),
    ) -> Option<Finding<T>> {
        let (scope, y) = (&self.scope, || self.batch.values(curve, self.batch.y));
        let may_underflow = is_tiny(&totals.size) && !y().all(T::is_zero);
        if may_underflow || !accepts(scope, totals.fallbacks) || !self.is_clean(curve) {
            return None;
        }
        let mut warnings = Vec::new();
        if scope.rule == Rule::ThreePoint && warnings::opposes(&totals.area.value(), y().cloned()) {
            warnings.push(Warning::OppositeSign);
        }
        let mut estimate =
            self.has_errors.then(|| totals.error_beside(reference.unwrap_or(&totals)));
        if let Some(head) = &self.head {
            totals.add_whole(head.area.value() * y().next()?.clone(), 1, [1, head.fallbacks]);
        }
        let (mut value, mut extrapolation) = (totals.area.value(), None);
        if let Some(tail) = tail {
            let (tail, weight) = (tail.as_ref()?, Weight::new(scope.options, 0).ok()?);
            let range = [tail.x.clone(), self.tail_end.clone()?];
            let beyond = single(|area| tail.integrate(&range, &weight, area)).ok()?;
            if let Some((error, size)) = &mut estimate {
                *error +=
                    beyond.clone().abs() * tail.relative_error(Some(drift?), &range, weight.lowest);
                *size += beyond.clone().abs();
            }
            extrapolation = Some(Extrapolation::new(tail, scope, [&beyond, &value]));
            value += beyond;
        }
        let pair = estimate.as_ref().map(|(error, size)| (error, size));
        warnings::of_whole(extrapolation.as_ref(), pair, |warning| warnings.push(warning));
        let (error, outline) = (estimate.map(|(error, _)| error), Outline::new(scope, &totals));
        (value.is_finite() && error.as_ref().is_none_or(T::is_finite)).then_some(Finding {
            value,
            error,
            sigma: None,
            outline,
            cumulative: None,
            tail: extrapolation,
            warnings,
        })
    }
}

fn gang<T: RealField>(scope: &Scope<'_, T>) -> Option<Box<dyn Gang<T>>> {
    match scope.rule {
        Rule::Auto => Some(Box::new(AutoGang::new(scope)?)),
        Rule::TwoPoint => Some(Box::new(ChordGang::new(scope)?)),
        Rule::ThreePoint | Rule::Spline => None,
    }
}
