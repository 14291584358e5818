//! The derivative of the integral by each sample, and the error bar that follows from it.
//!
//! Each piece says how its area depends on its ends and on its bulge or correction. That is then passed
//! back to the samples from which the rule made those.

use std::collections::BTreeMap;
use std::rc::Rc;

use simba::scalar::RealField;

use super::Rule;
use super::data::Transform;
use super::fit::auto::Adjoint;
use super::piece::{Cuts, Form, Origin, Piece, Spline, Weight, arch, single};
use super::plan::Plan;
use super::quadrature::Noise;
use crate::family::Kind;
use crate::rule::{ExpArc, Texture, ThreePoint, adaptive_means};
use crate::scalar::{Sum, count, epsilon, int, ratio};
use crate::{Error, Result};

pub(super) fn finite_gradient<T: RealField>(plan: &Plan<'_, T>) -> Result<Vec<T>> {
    let gradient = gradient(plan)?;
    gradient
        .iter()
        .position(|entry| !entry.is_finite())
        .map_or(Ok(gradient), |index| Err(no_derivative(index)))
}

fn no_derivative(index: usize) -> Error {
    let reason = "the integral has no finite derivative by this sample, as happens to a power at 0; \
                  choose another family, or give the sample a sigma of 0";
    Error::Sample { index, reason: reason.into() }
}

fn no_covariance() -> Error {
    Error::argument(
        "covariance",
        "it is no covariance matrix; give a finite, positive semi-definite one",
    )
}

/// √(gᵀ C g) for the gradient g and the covariance C.
pub(super) fn sigma<T: RealField>(plan: &Plan<'_, T>, noise: &Noise<'_, T>) -> Result<T> {
    let len = plan.record.samples.y.len();
    let bar = |index: usize| match noise {
        Noise::Sigma(sigma) => sigma[index].clone(),
        Noise::Covariance(matrix) => matrix[index * len + index].clone().sqrt(),
    };
    match noise {
        Noise::Sigma(sigma) if sigma.len() != len => {
            return Err(Error::Length { name: "sigma", found: sigma.len(), expected: len });
        }
        Noise::Covariance(matrix) if Some(matrix.len()) != len.checked_mul(len) => {
            let reason = format!(
                "it has {} entries; give {len} rows of {len}, one for each y",
                matrix.len()
            );
            return Err(Error::argument("covariance", reason));
        }
        _ => {}
    }
    if let Noise::Covariance(matrix) = noise {
        let present = || (0..plan.record.len()).map(|position| plan.record.index(position));
        let slack = T::one() + epsilon::<T>().sqrt();
        let is_bounded = |(i, j): (usize, usize)| {
            matrix[i * len + j].clone().abs() <= bar(i) * bar(j) * slack.clone()
        };
        if !present().flat_map(|i| present().map(move |j| (i, j))).all(is_bounded) {
            return Err(no_covariance());
        }
    }
    let gradient = gradient(plan)?;
    // Each sample's own effect, g σ. Dividing by the largest keeps their squares in range.
    let mut effects = Vec::new();
    for index in (0..plan.record.len()).map(|position| plan.record.index(position)) {
        let bar = bar(index);
        if !(bar.is_finite() && bar >= T::zero()) {
            let reason =
                "its error bar is missing, negative or infinite; give a finite one of at least 0";
            return Err(Error::Sample { index, reason: reason.into() });
        } else if !bar.is_zero() {
            let effect = Some(gradient[index].clone() * bar).filter(T::is_finite);
            effects.push((index, effect.ok_or_else(|| no_derivative(index))?));
        }
    }
    let largest =
        effects.iter().fold(T::zero(), |most, (_, effect)| most.max(effect.clone().abs()));
    if largest.is_zero() {
        return Ok(largest);
    }
    let own = Sum::of(effects.iter().map(|(_, effect)| (effect.clone() / largest.clone()).powi(2)));
    let Noise::Covariance(matrix) = noise else { return Ok(own.sqrt() * largest) };
    let scaled = |index: usize| gradient[index].clone() / largest.clone();
    let row = |i: usize| {
        effects.iter().map(move |&(j, _)| scaled(i) * matrix[i * len + j].clone() * scaled(j))
    };
    let variance = Sum::of(effects.iter().flat_map(|&(i, _)| row(i)));
    if !variance.is_finite() || variance < -own * epsilon() * count(4 * len) {
        return Err(no_covariance());
    }
    Ok(variance.max(T::zero()).sqrt() * largest)
}

fn gradient<T: RealField>(plan: &Plan<'_, T>) -> Result<Vec<T>> {
    let weight = plan.options.factor(0)?;
    let mut gradient = Gradient {
        plan,
        by_index: vec![T::zero(); plan.record.samples.y.len()],
        splines: BTreeMap::new(),
    };
    plan.visit_head(|piece, cuts| gradient.add_piece(piece, piece.partials(cuts, &weight)?))?;
    if plan.rule == Rule::Auto {
        gradient.add_auto(&weight)?;
    } else {
        plan.walk_range(|piece, cuts| gradient.add_piece(piece, piece.partials(cuts, &weight)?))?;
    }
    for ((_, fallback), pending) in std::mem::take(&mut gradient.splines) {
        let Pending { spline, sign, mut by_coefficient } = pending;
        spline.solve_transposed(&mut by_coefficient);
        for (position, by_u) in (spline.intervals.start..).zip(by_coefficient) {
            gradient.add_by_u(plan.transform(fallback.then_some(0)), &sign, position, by_u);
        }
    }
    if let Some(tail) = &plan.tail {
        let [by_last, by_rate] = tail.partials(&tail.range(&plan.limits), &weight)?;
        gradient.add(plan.record.last(), by_last);
        for (position, sensitivity) in &tail.sensitivities {
            gradient.add(*position, by_rate.clone() * sensitivity.clone());
        }
    }
    Ok(gradient.by_index.into_iter().map(|entry| plan.directed(entry)).collect())
}

struct Gradient<'a, T: RealField> {
    plan: &'a Plan<'a, T>,
    by_index: Vec<T>,
    /// By a spline's first interval, and whether it is the fallback.
    splines: BTreeMap<(usize, bool), Pending<T>>,
}

/// Derivatives by the coefficients of a spline, which one solve passes back at the end.
struct Pending<T> {
    spline: Rc<Spline<T>>,
    sign: T,
    by_coefficient: Vec<T>,
}

impl<T: RealField> Gradient<'_, T> {
    fn add(&mut self, position: usize, term: T) {
        self.by_index[self.plan.record.index(position)] += term;
    }

    fn add_by_u(&mut self, transform: Transform<'_, T>, sign: &T, position: usize, by_u: T) {
        self.add(position, by_u / transform.gain(self.plan.record.y(position), sign));
    }

    fn add_auto(&mut self, weight: &Weight<'_, T>) -> Result<()> {
        let plan = self.plan;
        let is_plain = weight.is_one() && plan.options.linear_when != super::LinearWhen::Never;
        let whole = if is_plain { plan.uncut() } else { 0..0 };
        let mut adjoint = Adjoint::new(plan.source(), plan.longest_run);
        for (run, block) in plan.blocks(plan.touched()) {
            let partials = adjoint.pull_back((&run, block), &whole, |piece| {
                plan.cuts(piece)?.map_or(Ok(Vec::new()), |cuts| piece.partials(&cuts, weight))
            })?;
            partials.for_each(|(position, partial)| self.add(position, partial));
        }
        Ok(())
    }

    fn add_piece(&mut self, piece: &Piece<'_, T>, partials: Vec<T>) -> Result<()> {
        let (record, transform) = (&self.plan.record, piece.transform);
        let (by_start, by_end, by_form) =
            (partials[0].clone(), partials[1].clone(), &partials[2..]);
        let Some(interval) = piece.interval else {
            for (position, sensitivity) in
                self.plan.head.iter().flat_map(|head| &head.sensitivities).enumerate()
            {
                self.add(position, by_start.clone() * sensitivity.clone());
            }
            self.add(0, by_end);
            return Ok(());
        };
        self.add(interval, by_start);
        self.add(interval + 1, by_end);
        let through = |correction: &[T]| {
            by_form
                .iter()
                .zip(correction)
                .fold(T::zero(), |sum, (a, b)| sum + a.clone() * b.clone())
        };
        match &piece.form {
            Form::Member
            | Form::Products
            | Form::Corrected { origin: Origin::Local { .. }, .. } => {}
            Form::Bulged { panel, .. } => {
                let widths =
                    [*panel, panel + 1].map(|k| record.distance(k, k + 1, transform.log_x));
                let by_gain = by_form[0].clone()
                    * int(6)
                    * ThreePoint::leverages(&widths)[interval - panel].clone();
                let [left, right] = ThreePoint::shares(&widths);
                for (ends, share) in [([0, 1], left), ([1, 2], right), ([0, 2], -T::one())] {
                    let positions = ends.map(|k| panel + k);
                    let partials = piece.line(positions.map(|k| record.y(k))).mean_partials()?;
                    for (position, partial) in positions.into_iter().zip(partials) {
                        self.add(position, by_gain.clone() * share.clone() * partial);
                    }
                }
            }
            Form::Corrected { origin: Origin::Spline(spline), .. } => {
                let pending = self
                    .splines
                    .entry((spline.intervals.start, piece.fallback.is_some()))
                    .or_insert_with(|| {
                        let by_coefficient = vec![T::zero(); spline.intervals.len() + 1];
                        Pending { spline: Rc::clone(spline), sign: piece.sign(), by_coefficient }
                    });
                for (column, correction) in spline.basis_corrections(interval) {
                    pending.by_coefficient[column] += through(&correction);
                }
            }
        }
        Ok(())
    }
}

impl<T: RealField> Piece<'_, T> {
    /// The derivatives of the area by the two ends, by each term t (1 - t) tᵏ of the form, and by its swell.
    fn partials(&self, cuts: &Cuts<T>, weight: &Weight<'_, T>) -> Result<Vec<T>> {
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
            _ => {
                let span = self.span(cuts);
                let means = self.mean_partials_under(weight.texture(), &|part| {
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
                    .mean_partials_under(Texture::Smooth, &|t| Ok((t.clone(), T::one())))?;
                [means[0].clone(), means[1].clone()]
            }
        })
    }

    /// As `partials`, by quadrature: `locate` gives t and the weight at each fraction of the span.
    fn mean_partials_under(
        &self,
        texture: Texture,
        locate: &dyn Fn(&T) -> Result<(T, T)>,
    ) -> Result<Vec<T>> {
        let sign = self.sign();
        let terms = match &self.form {
            Form::Member | Form::Products => 0,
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
        let mut means = adaptive_means(2 + terms + swells, texture, &mut |part, values| {
            let (t, weight) = locate(part)?;
            let shaped = self.shaped_at(&t);
            values[2 + terms..].fill(weight.clone() * shaped.clone() * arch(&t));
            let by_u = weight.clone() * self.transform.gain(shaped, &sign) * self.swell_at(&t);
            // An end whose gain is infinite, as that of a root at 0, does not move u.
            for (end, share) in [T::one() - t.clone(), t.clone()].into_iter().enumerate() {
                values[end] = if gains[end].is_finite() { by_u.clone() * share } else { T::zero() };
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
