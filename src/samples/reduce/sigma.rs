//! The error bar that follows from the gradient.

use simba::scalar::RealField;

use crate::samples::data::{Noise, Record};
use crate::samples::piece::BLOCK;
use crate::scalar::{Sum, count, epsilon, is_tiny, nan};
use crate::simd::widest;
use crate::{Error, Result};

pub(crate) fn finite<T: RealField>(gradient: Vec<T>) -> Result<Vec<T>> {
    gradient
        .iter()
        .position(|entry| !(entry.is_finite() && crate::scalar::has_derivatives([entry])))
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
pub(crate) fn sigma<T: RealField>(
    record: &Record<'_, T>,
    noise: &Noise<'_, T>,
    gradient: impl FnOnce() -> Result<Vec<T>>,
) -> Result<T> {
    let len = record.samples.y.len();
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
        let present = || (0..record.len()).map(|position| record.index(position));
        let slack = T::one() + epsilon::<T>().sqrt();
        let is_bounded = |(i, j): (usize, usize)| {
            matrix[i * len + j].clone().abs() <= bar(i) * bar(j) * slack.clone()
        };
        if !present().flat_map(|i| present().map(move |j| (i, j))).all(is_bounded) {
            return Err(no_covariance());
        }
    }
    let gradient = gradient()?;
    // Each sample's own effect, g σ. Dividing by the largest keeps their squares in range.
    let mut effects = Vec::new();
    for index in (0..record.len()).map(|position| record.index(position)) {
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

/// The same, a stretch of the gradient at a time, for ordinary error bars: independent and valid ones,
/// whose effects have squares that are well in range.
pub(crate) struct Variance<'a, T> {
    bars: &'a [T],
    sum: Sum<T>,
}

impl<'a, T: RealField> Variance<'a, T> {
    pub fn new(bars: &'a [T]) -> Self {
        Self { bars, sum: Sum::new() }
    }

    pub fn add(&mut self, start: usize, gradient: &[T]) {
        const LANES: usize = 16;
        let square = |(slope, bar): (&T, &T)| {
            let effect = slope.clone() * bar.clone();
            if *bar >= T::zero() { effect.clone() * effect } else { nan() }
        };
        for (slopes, bars) in gradient.chunks(BLOCK).zip(self.bars[start..].chunks(BLOCK)) {
            let ((slopes, last_slopes), (bars, last_bars)) =
                (slopes.as_chunks::<LANES>(), bars[..slopes.len()].as_chunks::<LANES>());
            let sums = widest(
                #[inline(always)]
                || {
                    let mut sums: [T; LANES] = std::array::from_fn(|_| T::zero());
                    for (slopes, bars) in slopes.iter().zip(bars) {
                        (0..LANES).for_each(|k| sums[k] += square((&slopes[k], &bars[k])));
                    }
                    sums
                },
            );
            let terms = sums.into_iter().chain(last_slopes.iter().zip(last_bars).map(square));
            self.sum.add(terms.fold(T::zero(), |sum, term| sum + term));
        }
    }

    /// `None` if the error bars were not ordinary.
    pub fn sigma(self) -> Option<T> {
        let variance = self.sum.value();
        (variance.is_finite() && !is_tiny(&(variance.clone() * epsilon()))).then(|| variance.sqrt())
    }
}
