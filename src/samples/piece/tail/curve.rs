//! The tail, and its integral under a weight.

use std::ops::Range;

use simba::scalar::RealField;

use super::drift::{self, Drift};
use super::fit::{self, Regression};
use crate::family::Exp;
use crate::rule::{BreakPoints, ExpArc, Means, adaptive_means, tail_moments};
use crate::samples::data::{Cuts, Scope, Tail, Transform};
use crate::samples::piece::weight::{Weight, power, times_power};
use crate::scalar::{Sum, count, epsilon, exprel, int, is_primitive, precision, ratio};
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

    #[inline]
    pub(super) fn through(
        [x, y]: [T; 2],
        (rate, regression): (T, Option<Regression<T>>),
        log_x: bool,
    ) -> Self {
        Self { x, y, rate, regression, transform: Transform::new(&Exp, log_x), spacing: None }
    }

    /// How many samples the rate came from.
    #[inline]
    pub fn samples(&self) -> usize {
        self.regression.as_ref().map_or(0, |regression| regression.samples)
    }

    /// The part of the range that the tail covers.
    pub fn range(&self, [lower, upper]: &Cuts<T>) -> [T; 2] {
        let start =
            lower.clone().filter(|lower| *lower >= self.x).unwrap_or_else(|| self.x.clone());
        [start, upper.clone().unwrap_or_else(|| self.x.clone())]
    }

    pub fn at(&self, x: &T) -> T {
        self.y.clone() * self.decay(x)
    }

    fn decay(&self, x: &T) -> T {
        (-self.rate.clone() * self.transform.distance(&self.x, x)).exp()
    }

    /// Writes the integral over `range` for each component of the weight.
    pub fn integrate(&self, range: &[T; 2], weight: &Weight<'_, T>, areas: &mut [T]) -> Result<()> {
        let [start, end] = range;
        let first =
            if *start == self.x && is_primitive::<T>() { self.y.clone() } else { self.at(start) };
        if weight.is_one() && !end.is_finite() && !self.transform.log_x {
            areas[0] = first / self.rate.clone();
        } else if weight.function.is_some() {
            let found = self.integrate_numerically(range, weight, false)?.signed;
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

    /// The integral of |weight × tail|, given the `area` under that product.
    pub fn size(&self, range: &[T; 2], weight: &Weight<'_, T>, area: &T) -> Result<T> {
        if weight.function.is_none() {
            return Ok(area.clone().abs());
        }
        Ok((self.integrate_numerically(range, weight, false)?.absolute.swap_remove(0)
            * self.y.clone())
        .abs())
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
        let by_y = self.integrate_numerically(range, weight, false)?.signed.swap_remove(0);
        let mean_distance = self.integrate_numerically(range, weight, true)?.signed.swap_remove(0);
        Ok([by_y, -mean_distance * self.y.clone()])
    }

    /// The integrals of the weight times tail/y, and if asked times the distance from the last
    /// sample too. It goes out in ever wider steps, until they add nothing.
    fn integrate_numerically(
        &self,
        [start, end]: &[T; 2],
        weight: &Weight<'_, T>,
        times_distance: bool,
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
        if let Some(spacing) = self.spacing.clone().filter(|_| weight.function.is_some()) {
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
                    let mut factor = (-rate.clone() * distance.clone()).exp();
                    if times_distance {
                        factor *= offset.clone() + distance.clone();
                    }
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
