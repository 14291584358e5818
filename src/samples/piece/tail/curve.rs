//! The tail, and its integral under a weight.

use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use super::drift::{self, Drift};
use super::fit::{self, Regression};
use super::sum::SumTail;
use crate::family::Exp;
use crate::rule::{BreakPoints, ExpArc, Means, adaptive_means, tail_moments};
use crate::samples::data::{Cuts, Scope, Tail, Transform};
use crate::samples::piece::area::single;
use crate::samples::piece::global::Global;
use crate::samples::piece::weight::{Weight, power, times_power};
use crate::scalar::{
    Sum, count, epsilon, exprel, int, is_primitive, may_have_derivatives, precision, ratio,
};
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct TailCurve<T: RealField> {
    /// The last sample.
    pub x: T,
    pub y: T,
    pub rate: T,
    /// Unless the rate was given.
    pub regression: Option<Regression<T>>,
    pub transform: Transform<'static, T>,
    /// The width of the last interval, on whose scale a weight is likely to change.
    spacing: Option<T>,
    /// With this, `y` and `rate` are those of an envelope.
    sum: Option<Arc<SumTail<T>>>,
}

impl<T: RealField> TailCurve<T> {
    /// A curve that ends at 0 has no tail.
    pub fn new(scope: &Scope<'_, T>) -> Result<Option<Self>> {
        let last = scope.record.last();
        let (x, y) = (scope.record.x(last), scope.record.y(last));
        if y.is_zero() && !matches!(scope.options.tail, Tail::Rate(_)) {
            return Ok(None);
        }
        let tail = Self::through([x, y], fit::rate(scope)?, scope.options.log_x);
        let last_run = scope.options.weight.as_ref().and_then(|_| scope.record.runs().last());
        let width =
            |run: Range<usize>| scope.record.distance(run.end - 1, run.end, scope.options.log_x);
        Ok(Some(Self { spacing: last_run.map(width), ..tail }))
    }

    /// If the model is a sum of exponentials that may be the tail.
    pub fn of_model(scope: &Scope<'_, T>, global: &Global<T>) -> Option<Self> {
        let (last, log_x) = (scope.record.last(), scope.options.log_x);
        let (sum, [y, rate]) = SumTail::new(global, log_x)?;
        let spacing = Some(scope.record.distance(last - 1, last, log_x));
        Some(Self {
            spacing,
            sum: Some(sum),
            ..Self::through([scope.record.x(last), y], (rate, None), log_x)
        })
    }

    #[inline]
    pub(super) fn through(
        [x, y]: [T; 2],
        (rate, regression): (T, Option<Regression<T>>),
        log_x: bool,
    ) -> Self {
        let transform = Transform::new(&Exp, log_x);
        Self { x, y, rate, regression, transform, spacing: None, sum: None }
    }

    /// How many samples the rate came from.
    #[inline]
    pub fn samples(&self) -> usize {
        let of_sum = self.sum.as_ref().map_or(0, |sum| sum.samples);
        self.regression.as_ref().map_or(of_sum, |regression| regression.samples)
    }

    /// The position of the first of them.
    #[inline]
    pub fn first(&self) -> Option<usize> {
        self.regression.as_ref().map(|line| line.first).or(self.sum.as_ref().map(|_| 0))
    }

    /// The part of the range that the tail covers.
    pub fn range(&self, [lower, upper]: &Cuts<T>) -> [T; 2] {
        let start =
            lower.clone().filter(|lower| *lower >= self.x).unwrap_or_else(|| self.x.clone());
        [start, upper.clone().unwrap_or_else(|| self.x.clone())]
    }

    pub fn at(&self, x: &T) -> T {
        self.y.clone() * self.decay(x) * self.factor(self.transform.distance(&self.x, x))
    }

    fn factor(&self, distance: T) -> T {
        self.sum.as_ref().map_or_else(T::one, |sum| sum.factor(distance))
    }

    fn decay(&self, x: &T) -> T {
        (-self.rate.clone() * self.transform.distance(&self.x, x)).exp()
    }

    /// Writes the integral over `range` for each component of the weight.
    pub fn integrate(&self, range: &[T; 2], weight: &Weight<'_, T>, areas: &mut [T]) -> Result<()> {
        let [start, end] = range;
        let is_endless = weight.is_one() && !end.is_finite() && !self.transform.log_x;
        let first =
            if *start == self.x && is_primitive::<T>() { self.y.clone() } else { self.at(start) };
        if is_endless && self.sum.is_none() {
            areas[0] = first / self.rate.clone();
        } else if let Some(sum) = self
            .sum
            .as_ref()
            .filter(|_| is_endless && *start == self.x && !may_have_derivatives::<T>())
        {
            areas[0] = self.y.clone() * sum.whole();
        } else if weight.function.is_some() || self.sum.is_some() {
            let found = self.integrate_numerically(range, weight, &|d| self.factor(d))?.signed;
            areas.iter_mut().zip(found).for_each(|(area, found)| *area = found * self.y.clone());
        } else if self.transform.log_x {
            for (area, n) in areas.iter_mut().zip(weight.lowest..) {
                let excess = self.rate.clone() - count(n + 1);
                let edge = times_power(first.clone(), start, n + 1);
                *area = if end.is_finite() {
                    let width = self.transform.distance(start, end);
                    edge * exprel(-excess * width.clone()) * width
                } else if excess > epsilon::<T>() * int(16) * self.rate.clone() {
                    edge / excess
                } else {
                    return Err(self.divergence(n));
                };
            }
        } else {
            let width = end.clone() - start.clone();
            let growth = -self.rate.clone() * width.clone();
            // So far out, what is left is below rounding, and the powers of the width might overflow.
            let moments = if !end.is_finite()
                || growth < -count::<T>(2 * precision::<T>() as usize + 8 * weight.highest)
            {
                tail_moments(start.clone(), first, self.rate.clone(), weight.highest)
            } else {
                ExpArc { start: start.clone(), width, y: [first, self.at(end)], growth }
                    .moments(weight.highest)
            };
            areas.clone_from_slice(&moments[weight.lowest..]);
        }
        Ok(())
    }

    /// An estimate of the error in its `area`, and the integral of |weight × tail|.
    pub fn error(&self, scope: &Scope<'_, T>, weight: &Weight<'_, T>, area: &T) -> Result<[T; 2]> {
        let (range, moment) = (self.range(&scope.limits), scope.options.moment);
        let size = if weight.function.is_some() {
            self.integrate_numerically(&range, weight, &|_| T::one())?.absolute.swap_remove(0)
                * self.y.clone()
        } else if self.sum.is_some() {
            single(|size| Self { sum: None, ..self.clone() }.integrate(&range, weight, size))?
        } else {
            area.clone()
        };
        let relative = match &self.sum {
            None => self.relative_error(Drift::of(scope, self.samples()), &range, moment),
            // The error of a rate grows with the distance at which the area lies.
            Some(sum) => {
                let reach = self.rate.clone() * self.transform.distance(&self.x, &range[0]);
                sum.relative_error.clone() * (reach + count(moment + 1))
            }
        };
        Ok([
            size.clone().abs() * relative,
            if self.sum.is_some() { area.clone() } else { size }.abs(),
        ])
    }

    /// An estimate of the error in the tail, over its size.
    pub fn relative_error(
        &self,
        drift: Option<Drift<T>>,
        [start, end]: &[T; 2],
        moment: usize,
    ) -> T {
        let natural = if self.transform.log_x {
            (self.rate.clone() - count(moment + 1)).max(T::zero()).recip()
        } else {
            // A moment pushes the area outward, by less the further out the tail starts.
            let length = self.rate.clone().recip();
            let push = length.clone() / (length.clone() + start.clone().abs());
            length * (T::one() + push * count(moment))
        };
        let within = if end.is_finite() {
            natural.min(self.transform.distance(start, end) / int(2))
        } else {
            natural
        };
        let reach = self.transform.distance(&self.x, start) + within;
        drift::relative_error(drift, &self.rate, self.regression.is_some(), reach)
    }

    fn divergence(&self, moment: usize) -> Error {
        let reason = format!(
            "the integral of the tail diverges: y falls as x^-{}, and must fall faster than x^-{}; give a \
             finite limit",
            crate::scalar::approximate(&self.rate),
            moment + 1
        );
        Error::Extrapolation { reason }
    }

    /// The derivatives of the integral by the last y, at a fixed rate, and by the rate.
    pub fn partials(&self, range: &[T; 2], weight: &Weight<'_, T>) -> Result<[T; 2]> {
        let by_y = self.integrate_numerically(range, weight, &|_| T::one())?.signed.swap_remove(0);
        let mean_distance =
            self.integrate_numerically(range, weight, &|d| d)?.signed.swap_remove(0);
        Ok([by_y, -mean_distance * self.y.clone()])
    }

    /// If it is a model's own: those by its parameters.
    pub fn model_partials(&self, range: &[T; 2], weight: &Weight<'_, T>) -> Option<Result<Vec<T>>> {
        let sum = self.sum.as_ref()?;
        let by = |k| {
            Ok(self
                .integrate_numerically(range, weight, &|d| sum.slope(d, k))?
                .signed
                .swap_remove(0))
        };
        Some((0..sum.parameters()).map(by).collect())
    }

    /// The integrals of the weight times e^(-rate d) times `factor(d)`, for the distance d from the last
    /// sample. It goes out in ever wider steps, until they add nothing.
    fn integrate_numerically(
        &self,
        [start, end]: &[T; 2],
        weight: &Weight<'_, T>,
        factor: &dyn Fn(T) -> T,
    ) -> Result<Means<T>> {
        let log_x = self.transform.log_x;
        let offset = self.transform.distance(&self.x, start);
        let length = end.is_finite().then(|| self.transform.distance(start, end));
        // Under `log_x` the powers of x join the exponent, so that a slow tail cannot overflow them.
        let joined = if log_x { weight.lowest + 1 } else { 0 };
        let rate = self.rate.clone() - count(joined);
        let scale = self.decay(start) * power(start, joined);
        let rest = Weight { lowest: weight.lowest + usize::from(log_x) - joined, ..*weight };

        let mut sums = vec![Sum::new(); weight.len()];
        let mut sizes = vec![T::zero(); weight.len()];
        let mut done = T::zero();
        let mut step =
            if log_x { self.rate.clone().max(T::one()).recip() } else { self.rate.clone().recip() };
        if let Some(spacing) =
            self.spacing.clone().filter(|_| weight.function.is_some() || self.sum.is_some())
        {
            step = spacing.clamp(step.clone() * epsilon(), step);
        }
        for _ in 0..MOST_STEPS + 7 * precision::<T>() {
            let remaining =
                length.clone().map(|length| length - done.clone()).filter(|left| *left <= step);
            let width = remaining.clone().unwrap_or_else(|| step.clone());
            let ends = [done.clone(), done.clone() + width.clone()]
                .map(|distance| self.transform.advance(start, distance));
            let break_points = if ends[1].is_finite() {
                weight.break_points(ends.each_ref(), log_x)?
            } else {
                BreakPoints::none()
            };
            let means = adaptive_means(
                weight.len(),
                (weight.texture(), break_points),
                &mut |part: &T, values| {
                    let distance = done.clone() + width.clone() * part.clone();
                    let factor = (-rate.clone() * distance.clone()).exp()
                        * factor(offset.clone() + distance.clone());
                    rest.fill(&self.transform.advance(start, distance), false, factor, values)
                },
            )
            .map_err(|cause| if length.is_none() { unbounded(Some(cause)) } else { cause })?;
            let mut adds_nothing = true;
            for (n, (mean, size)) in means.signed.into_iter().zip(means.absolute).enumerate() {
                sums[n].add(mean * width.clone());
                sizes[n] += size.clone() * width.clone();
                adds_nothing &= size * width.clone() <= sizes[n].clone() * epsilon();
            }
            done += width;
            // A weight may set in late, so look on until the tail itself is below rounding, and
            // much further if nothing has turned up.
            let reach = if sizes[0].is_zero() { 16 } else { 1 } * precision::<T>() as usize;
            if remaining.is_some()
                || (adds_nothing && self.rate.clone() * done.clone() > count(reach))
            {
                let signed = sums.iter().map(|sum| sum.value() * scale.clone()).collect();
                let absolute = sizes.into_iter().map(|size| size * scale.clone()).collect();
                return Ok(Means { signed, absolute });
            }
            step = step.max(done.clone() * ratio(1, 3));
        }
        Err(unbounded(None))
    }
}

const MOST_STEPS: u32 = 200;

fn unbounded(cause: Option<Error>) -> Error {
    let cause = match cause {
        Some(Error::NotFinite { x, .. }) => format!(" (the weight is not finite at x = {x})"),
        _ => String::new(),
    };
    let reason = format!(
        "the integral of the weight times the tail diverges, or converges too slowly{cause}; give a finite limit"
    );
    Error::Extrapolation { reason }
}
