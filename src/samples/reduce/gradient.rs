//! The derivative of the integral by each sample.
//!
//! Each piece says how its area depends on its ends and on its bulge or correction. That is then passed
//! back to the samples from which the rule made those.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use crate::family::Kind;
use crate::rule::{BreakPoints, ExpArc, Texture, ThreePoint, adaptive_means};
use crate::samples::data::{Cuts, Rule, Transform};
use crate::samples::piece::{
    Form, Origin, Piece, Plan, SPLINE_DEGREE, Source, Spline, TailCurve, Weight, arch, single,
};
use crate::scalar::{epsilon, int, ratio};
use crate::simd::widest;
use crate::{Error, Result};

pub(crate) struct Gradient<'a, T: RealField> {
    plan: &'a Plan<'a, T>,
    /// From the sample `settled` on, and as far as any term has come.
    by_index: Vec<T>,
    settled: usize,
    /// By a spline's first interval, and whether it is the fallback.
    splines: BTreeMap<(usize, bool), Pending<T>>,
    /// Those of a model.
    by_parameters: Vec<T>,
}

/// Derivatives by the coefficients of a spline, which one solve passes back at the end.
struct Pending<T> {
    spline: Arc<Spline<T>>,
    sign: T,
    by_coefficient: Vec<T>,
}

#[inline]
fn add_to<T: RealField>(sums: &mut [T], terms: &[T]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term.clone());
}

impl<'a, T: RealField> Gradient<'a, T> {
    pub fn new(plan: &'a Plan<'a, T>) -> Self {
        let (by_index, splines, by_parameters) = Default::default();
        Self { plan, by_index, settled: 0, splines, by_parameters }
    }

    /// Adds the tail, once the pieces are in.
    pub fn finish(mut self, weight: &Weight<'_, T>) -> Result<Vec<T>> {
        let plan = self.plan;
        for ((_, fallback), pending) in std::mem::take(&mut self.splines) {
            let Pending { spline, sign, mut by_coefficient } = pending;
            spline.solve_transposed(&mut by_coefficient);
            for (position, by_u) in (spline.intervals.start..).zip(by_coefficient) {
                self.add_by_u(plan.transform(fallback.then_some(0)), &sign, position, by_u);
            }
        }
        if let Some(tail) = &plan.tail {
            self.add_tail(tail, weight)?;
        }
        if let Some(global) = plan.global.as_ref().filter(|_| !self.by_parameters.is_empty()) {
            let by_samples = global.pull_back(&self.by_parameters).ok_or(Error::Overflow)?;
            by_samples
                .into_iter()
                .enumerate()
                .for_each(|(position, term)| self.add(position, term));
        }
        self.entries(self.settled..plan.record.samples.y.len());
        if plan.is_negated {
            self.by_index.iter_mut().for_each(|entry| *entry = plan.directed(entry.clone()));
        }
        Ok(self.by_index)
    }

    fn add_tail(&mut self, tail: &TailCurve<T>, weight: &Weight<'_, T>) -> Result<()> {
        let (plan, range) = (self.plan, tail.range(&self.plan.limits));
        if let Some(partials) = tail.model_partials(&range, weight) {
            return partials.map(|partials| self.add_by_parameters(&partials));
        }
        let [by_last, by_rate] = tail.partials(&range, weight)?;
        self.add(plan.record.last(), by_last);
        for (position, sensitivity) in
            tail.regression.iter().flat_map(|line| line.sensitivities(plan))
        {
            self.add(position, by_rate.clone() * sensitivity);
        }
        Ok(())
    }

    fn add_by_parameters(&mut self, terms: &[T]) {
        self.by_parameters.resize(terms.len(), T::zero());
        add_to(&mut self.by_parameters, terms);
    }

    pub fn add(&mut self, position: usize, term: T) {
        let index = self.plan.record.index(position);
        self.entries(index..index + 1)[0] += term;
    }

    #[inline]
    fn entries(&mut self, indices: Range<usize>) -> &mut [T] {
        let own = indices.start - self.settled..indices.end - self.settled;
        if self.by_index.len() < own.end {
            self.by_index.resize(own.end, T::zero());
        }
        &mut self.by_index[own]
    }

    /// For samples in ascending order: hands over, with the index of the first and up to a sign, those
    /// entries before `end` that neither a spline nor the tail will change. `finish` leaves them out.
    pub fn settle(&mut self, end: usize, take: impl FnOnce(usize, &[T])) {
        let fitted = self.plan.tail.as_ref().and_then(|tail| tail.regression.as_ref());
        let (start, end) = (self.settled, fitted.map_or(end, |line| end.min(line.first)));
        if start < end && self.plan.rule != Rule::Spline {
            take(start, self.entries(start..end));
            self.by_index.drain(..end - start);
            self.settled = end;
        }
    }

    /// Adds a term at each position from `start` on, if all are finite. Returns whether they are.
    pub fn add_all(&mut self, start: usize, terms: &[T]) -> bool {
        let is_finite = widest(
            #[inline(always)]
            || terms.iter().fold(true, |all, term| all & term.is_finite()),
        );
        match self.plan.record.indices(&(start..start + terms.len() - 1)) {
            _ if !is_finite => {}
            Some((indices, false)) => {
                let known = (self.settled + self.by_index.len()).clamp(indices.start, indices.end);
                let (early, late) = terms.split_at(known - indices.start);
                add_to(self.entries(indices.start..known), early);
                self.by_index.extend_from_slice(late);
            }
            _ => (start..).zip(terms).for_each(|(position, term)| self.add(position, term.clone())),
        }
        is_finite
    }

    /// Takes what a rule passes back from a block of arcs.
    pub fn pull(&mut self, source: Source<'_, T>, start: usize, terms: &[T]) -> bool {
        let Source::Coefficients { spline, is_fallback } = source else {
            return self.add_all(start, terms);
        };
        // The families of arcs have no mirror image.
        add_to(&mut self.pending(spline, is_fallback, T::one())[start..], terms);
        true
    }

    fn pending(&mut self, spline: &Arc<Spline<T>>, is_fallback: bool, sign: T) -> &mut [T] {
        let pending =
            self.splines.entry((spline.intervals.start, is_fallback)).or_insert_with(|| {
                let by_coefficient = vec![T::zero(); spline.intervals.len() + 1];
                Pending { spline: Arc::clone(spline), sign, by_coefficient }
            });
        &mut pending.by_coefficient
    }

    fn add_by_u(&mut self, transform: Transform<'_, T>, sign: &T, position: usize, by_u: T) {
        self.add(position, by_u / transform.gain(self.plan.record.y(position), sign));
    }

    pub fn add_piece(&mut self, piece: &Piece<'_, T>, partials: Vec<T>) -> Result<()> {
        if let Form::Global(..) = piece.form {
            self.add_by_parameters(&partials);
            return Ok(());
        }
        let (record, transform) = (&self.plan.record, piece.transform);
        let (by_start, by_end, by_form) =
            (partials[0].clone(), partials[1].clone(), &partials[2..]);
        let Some(interval) = piece.interval else {
            for (position, sensitivity) in
                self.plan.head.iter().flat_map(|head| &head.sensitivities).flatten().enumerate()
            {
                self.add(position, by_start.clone() * sensitivity.clone());
            }
            self.add(0, by_end);
            return Ok(());
        };
        self.add(interval, by_start);
        self.add(interval + 1, by_end);
        match &piece.form {
            Form::Member
            | Form::Products
            | Form::Global(..)
            | Form::Corrected { origin: Origin::Local { .. }, .. } => {}
            Form::Bulged { panel, .. } => {
                let widths =
                    [*panel, panel + 1].map(|k| record.distance(k, k + 1, transform.log_x));
                let mut by_bulges = [T::zero(), T::zero()];
                by_bulges[interval - panel] = by_form[0].clone() * int(6);
                let factors = ThreePoint::through_bulges(&widths, by_bulges);
                for (ends, factor) in [[0, 1], [1, 2], [0, 2]].into_iter().zip(factors) {
                    let positions = ends.map(|k| panel + k);
                    let partials = piece.line(positions.map(|k| record.y(k))).mean_partials()?;
                    for (position, partial) in positions.into_iter().zip(partials) {
                        self.add(position, factor.clone() * partial);
                    }
                }
            }
            Form::Corrected { origin: Origin::Spline(spline), .. } => {
                let by_terms: [_; SPLINE_DEGREE - 1] =
                    from_fn(|k| [by_form.get(k).cloned().unwrap_or_else(T::zero)]);
                let (column, terms) =
                    spline.pull_back(interval..interval + 1, by_terms.each_ref().map(|by| &by[..]));
                let pending = self.pending(spline, piece.fallback.is_some(), piece.sign());
                add_to(&mut pending[column..], &terms);
            }
        }
        Ok(())
    }
}

impl<T: RealField> Piece<'_, T> {
    /// The derivatives of the area by the two ends, by each term t (1 - t) tᵏ of the form, and by its swell;
    /// or by the parameters of a model.
    pub fn partials(&self, cuts: &Cuts<T>, weight: &Weight<'_, T>) -> Result<Vec<T>> {
        let is_plain = weight.is_one() && !self.transform.log_x && matches!(cuts, [None, None]);
        match &self.form {
            Form::Member | Form::Products | Form::Bulged { .. } if is_plain => {
                let means = self.mean_partials()?.into_iter().chain([ratio(1, 6)]);
                Ok(means.map(|mean| mean * self.width.clone()).collect())
            }
            Form::Products => (0..2)
                .map(|end| {
                    let mut y = [T::zero(), T::zero()];
                    y[end] = weight.at(&self.x[end], false)?;
                    single(|area| self.line(y).integrate(cuts, &Weight::one(), area))
                })
                .collect(),
            Form::Global(global, interval) => {
                let (span, tangent) =
                    (self.span(cuts), |t: &T| global.model.tangent(&global.site(*interval, t)));
                let mut break_points = self.break_points(&span, weight)?;
                break_points.grain = break_points.grain.max(epsilon::<T>().sqrt().sqrt());
                let known = (weight.texture(), break_points);
                let means =
                    adaptive_means(tangent(&T::zero()).len(), known, &mut |part, values| {
                        let (t, x) = span.locate(&self.transform, part);
                        let weight = weight.at(&x, self.transform.log_x)?;
                        values
                            .iter_mut()
                            .zip(tangent(&t))
                            .for_each(|(value, slope)| *value = slope * weight.clone());
                        Ok(())
                    })?;
                Ok(means.signed.into_iter().map(|mean| mean * span.width.clone()).collect())
            }
            _ => {
                let span = self.span(cuts);
                let break_points = self.break_points(&span, weight)?;
                let means =
                    self.mean_partials_under((weight.texture(), break_points), &|part| {
                        let (t, x) = span.locate(&self.transform, part);
                        Ok((t, weight.at(&x, self.transform.log_x)?))
                    })?;
                Ok(means.into_iter().map(|mean| mean * span.width.clone()).collect())
            }
        }
    }

    /// The derivatives of the member's mean by its two ends.
    fn mean_partials(&self) -> Result<[T; 2]> {
        Ok(match self.transform.kind {
            Kind::Linear => [ratio(1, 2), ratio(1, 2)],
            Kind::Exp => ExpArc::mean_partials(&self.y),
            Kind::Other => {
                let means = self
                    .line(self.y.clone())
                    .mean_partials_under((Texture::Smooth, BreakPoints::none()), &|t| {
                        Ok((t.clone(), T::one()))
                    })?;
                [means[0].clone(), means[1].clone()]
            }
        })
    }

    /// As `partials`, by quadrature: `locate` gives t and the weight at each fraction of the span.
    fn mean_partials_under(
        &self,
        (texture, break_points): (Texture, BreakPoints<T>),
        locate: &dyn Fn(&T) -> Result<(T, T)>,
    ) -> Result<Vec<T>> {
        let sign = self.sign();
        let terms = match &self.form {
            Form::Member | Form::Products | Form::Global(..) => 0,
            Form::Bulged { .. } => 1,
            Form::Corrected { correction, .. } => correction.len(),
        };
        let swells = usize::from(matches!(self.form, Form::Corrected { swell: Some(_), .. }));
        let gains = self.y.clone().map(|y| self.transform.gain(y, &sign));
        // Along a power that is 0 throughout, the gain may be infinite; so is then no derivative.
        if gains.iter().all(|gain| !gain.is_finite()) {
            return Ok(vec![crate::scalar::nan(); 2 + terms + swells]);
        }
        let is_grainy = self.transform.kind == Kind::Exp && self.is_subnormal();
        let texture = if is_grainy { Texture::Settled } else { texture };
        let mut means =
            adaptive_means(2 + terms + swells, (texture, break_points), &mut |part, values| {
                let (t, weight) = locate(part)?;
                let shaped = self.shaped_at(&t);
                values[2 + terms..].fill(weight.clone() * shaped.clone() * arch(&t));
                let by_u = weight.clone() * self.transform.gain(shaped, &sign) * self.swell_at(&t);
                // An end whose gain is infinite, as that of a root at 0, does not move u.
                for (end, share) in [T::one() - t.clone(), t.clone()].into_iter().enumerate() {
                    values[end] =
                        if gains[end].is_finite() { by_u.clone() * share } else { T::zero() };
                }
                let mut term =
                    arch(&t) * if matches!(self.form, Form::Bulged { .. }) { weight } else { by_u };
                for value in &mut values[2..2 + terms] {
                    *value = term.clone();
                    term *= t.clone();
                }
                Ok(())
            })?
            .signed;
        means.iter_mut().zip(gains).for_each(|(mean, gain)| *mean /= gain);
        Ok(means)
    }
}
