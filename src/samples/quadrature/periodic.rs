//! Folded samples, as an ordinary problem: up to the middle of the period, or without the image.

use simba::scalar::RealField;

use super::choice::{Purpose, plan};
use super::gradient::gradient;
use crate::samples::data::{Quadrature, Record, Samples, Scope, Tail};
use crate::samples::piece::{Image, Weight};
use crate::samples::reduce::{self, Finding};
use crate::scalar::{epsilon, int, ratio, shown};
use crate::{Error, Result};

/// The most samples that `Tail::Fit` tries, since each count takes a fit of its own.
const MOST_FITTED: usize = 200;
/// The samples that are mirrored about the middle. One alone would look like a plateau.
const MIRRORED: usize = 3;

pub(super) struct Unfolded<'a, T> {
    /// Without the period and the error bars.
    pub options: Quadrature<'a, T>,
    x: Vec<T>,
    y: Vec<T>,
    /// The index of the last sample.
    last: usize,
    /// The indices of the samples whose mirror images follow them.
    mirrored: Vec<usize>,
    image: Option<Image<T>>,
}

fn refusal(reason: String) -> Error {
    Error::Extrapolation { reason }
}

impl<'a, T: RealField> Unfolded<'a, T> {
    /// `None` without a period.
    #[inline(always)]
    pub fn of(options: &Quadrature<'a, T>, samples: &Samples<'_, T>) -> Result<Option<Self>> {
        options.period.clone().map(|period| Self::new(options, samples, period)).transpose()
    }

    #[inline(never)]
    fn new(given: &Quadrature<'a, T>, samples: &Samples<'_, T>, period: T) -> Result<Self> {
        if !(period.is_finite() && period > T::zero()) || given.log_x {
            return Err(Error::argument(
                "period",
                "give a finite number above 0, and leave out `log-x`",
            ));
        }
        let (scope, half) = (Scope::new(given, samples)?, period.clone() / int(2));
        let (record, mut options) = (&scope.record, given.clone());
        (options.period, options.noise) = (None, None);
        let (last, end) = (record.last(), record.x(record.last()));
        let middle = half.clone() * (T::one() + epsilon::<T>() * int(4));
        if end > middle || record.descends {
            let reason = "x must ascend to at most half the period; fold the samples first";
            return Err(Error::Sample { index: record.index(last), reason: reason.into() });
        }
        let x = (0..samples.y.len()).map(|index| samples.x(index)).collect();
        let mut own = Self {
            options,
            x,
            y: samples.y.into(),
            last: record.index(last),
            mirrored: Vec::new(),
            image: None,
        };
        // With an odd count of steps, the middle lies between the last sample and its mirror image.
        let gap = period.clone() - end.clone() * int(2);
        let straddles = last > 0
            && gap > T::zero()
            && gap <= record.distance(last - 1, last, false) * ratio(1001, 1000);
        match &scope.limits[1] {
            Some(to) if *to > middle => {
                let image = image(record, half, &given.tail)?;
                own.y.iter_mut().zip(&own.x).for_each(|(y, x)| *y -= image.at(x));
                (own.options, own.image) =
                    (own.options.tail(Tail::Rate(image.rate.clone())), Some(image));
            }
            Some(to) if *to <= end => {}
            _ if straddles => {
                for position in (record.after_last_jump()..=last).rev().take(MIRRORED) {
                    own.x.push(period.clone() - record.x(position));
                    own.y.push(record.y(position));
                    own.mirrored.push(record.index(position));
                }
                own.options.to.get_or_insert(half);
            }
            Some(to) if to.clone() - end.clone() > middle - half => {
                let end = shown(&end);
                return Err(refusal(format!(
                    "the samples end at {end}, short of half the period; set `to` to at most that, or to inf"
                )));
            }
            _ => {}
        }
        Ok(own)
    }

    pub fn samples(&self) -> Result<Samples<'_, T>> {
        Samples::new(&self.x, &self.y)
    }

    /// By the folded samples of the `record`, for the `options` of this problem or others with narrower limits.
    pub fn gradient(&self, options: &Quadrature<'_, T>, record: &Record<'_, T>) -> Result<Vec<T>> {
        let samples = self.samples()?;
        let plan = plan(options, &samples, Purpose::Area)?;
        let mut slopes = gradient(&plan)?;
        for (of_mirror, &index) in
            slopes.split_off(record.samples.y.len()).into_iter().zip(&self.mirrored)
        {
            slopes[index] += of_mirror;
        }
        let Some(image) = &self.image else { return Ok(slopes) };
        let (mut by_last, mut by_rate) = (T::zero(), T::zero());
        if let Some(tail) = &plan.tail {
            let [_, own] = tail.partials(&tail.range(&plan.limits), &Weight::new(options, 0)?)?;
            by_rate = plan.directed(own);
        }
        for index in (0..record.len()).map(|position| record.index(position)) {
            let [share, growth] = image.share_at(&self.x[index]);
            by_last -= slopes[index].clone() * share;
            by_rate -= slopes[index].clone() * image.at(&self.x[index]) * growth;
        }
        slopes[self.last] += by_last;
        for (position, sensitivity) in &image.sensitivities {
            slopes[record.index(*position)] += by_rate.clone() * sensitivity.clone();
        }
        Ok(slopes)
    }

    /// Turns what was found under those `options` into the result for the `given` ones.
    pub fn restore(
        &self,
        (given, samples): (&Quadrature<'_, T>, &Samples<'_, T>),
        options: &Quadrature<'_, T>,
        found: &mut Finding<T>,
    ) -> Result<()> {
        let record = Scope::new(given, samples)?.record;
        found.cumulative.iter_mut().for_each(|running| running.truncate(samples.y.len()));
        if let Some((tail, image)) = found.tail.as_mut().zip(self.image.as_ref()) {
            tail.samples = image.sensitivities.len();
            tail.adjusted_r_squared.clone_from(&image.adjusted_r_squared);
            tail.first_x = image.sensitivities.last().map(|(position, _)| record.x(*position));
        }
        let sigma = |noise| reduce::sigma(&record, noise, || self.gradient(options, &record));
        found.sigma = given.noise.as_ref().map(sigma).transpose()?;
        Ok(())
    }
}

/// It takes the samples that the same `tail` would for a plain exponential.
fn image<T: RealField>(record: &Record<'_, T>, half: T, tail: &Tail<T>) -> Result<Image<T>> {
    let (sign, start) = (record.y(record.last()).signum(), record.after_last_jump());
    let from_last = |start: usize| {
        (start..record.len()).rev().filter(|&k| record.y(k) * sign.clone() > T::zero())
    };
    let fitted = |start, count: usize| {
        let positions: Vec<_> = from_last(start).take(count).collect();
        (positions.len() == count && positions.first() == Some(&record.last()))
            .then(|| Image::fitted(record, half.clone(), &positions))?
    };
    let found = match tail {
        Tail::Rate(rate) => Some(Image::of_rate(record, half.clone(), rate.clone())),
        Tail::Last => fitted(start, 2),
        Tail::FitLast(count) => fitted(start, *count).filter(|_| *count > 1),
        Tail::Fit => {
            let after_peak = record.peak(start, &sign) + 1;
            let all: Vec<_> = (3..=record.len().min(MOST_FITTED))
                .filter_map(|count| fitted(after_peak, count))
                .collect();
            let best = all.iter().filter_map(|own| own.adjusted_r_squared.clone()).reduce(T::max);
            let least = best.map(|best| best - ratio(1, 10_000));
            all.into_iter().rfind(|own| own.adjusted_r_squared >= least)
        }
    };
    found.ok_or_else(|| {
        refusal("the last samples do not fall toward half the period, so no tail fits them; set `tail` to fit=N or rate=R, or leave out `to`".into())
    })
}
