//! The error bar that follows from the gradient.

use simba::scalar::RealField;

use crate::samples::data::{Noise, Record};
use crate::samples::piece::BLOCK;
use crate::scalar::{Sum, count, epsilon, is_tiny};
use crate::simd::widest;
use crate::{Error, Result};

pub(crate) fn finite<T: RealField>(gradient: Vec<T>) -> Result<Vec<T>> {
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
    if let Noise::Sigma(sigma) = noise
        && let Some(sigma) = independent(record, &gradient, sigma)
    {
        return Ok(sigma);
    }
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

/// The same for ordinary error bars: valid ones, whose effects have squares that are well in range.
fn independent<T: RealField>(record: &Record<'_, T>, gradient: &[T], sigma: &[T]) -> Option<T> {
    const LANES: usize = 16;
    let mut variance = Sum::new();
    for stretch in record.stretches(&(0..record.last())) {
        let (indices, _) = record.indices(&stretch)?;
        for (gradient, sigma) in
            gradient[indices.clone()].chunks(BLOCK).zip(sigma[indices].chunks(BLOCK))
        {
            let ((whole, rest), (bars, last_bars)) =
                (gradient.as_chunks::<LANES>(), sigma.as_chunks::<LANES>());
            let square = |(slope, bar): (&T, &T)| (slope.clone() * bar.clone()).powi(2);
            let sums = widest(
                #[inline(always)]
                || {
                    let mut sums: [T; LANES] = std::array::from_fn(|_| T::zero());
                    for (slopes, bars) in whole.iter().zip(bars) {
                        (0..LANES).for_each(|k| sums[k] += square((&slopes[k], &bars[k])));
                    }
                    sigma.iter().fold(true, |all, bar| all & (*bar >= T::zero())).then_some(sums)
                },
            )?;
            let terms = sums.into_iter().chain(rest.iter().zip(last_bars).map(square));
            variance.add(terms.fold(T::zero(), |sum, term| sum + term));
        }
    }
    let variance = variance.value();
    (variance.is_finite() && !is_tiny(&(variance.clone() * epsilon()))).then(|| variance.sqrt())
}
