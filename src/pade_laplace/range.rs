//! Which samples take part.

use simba::scalar::RealField;

use super::model::compare;
use super::options::PadeLaplace;
use crate::scalar::{Sum, count, epsilon, int, is_nan};
use crate::{Error, Linear, Missing, Quadrature, Result, Samples};

/// A run of zeros is padding if so many counts were to be expected in it: a chance of 1 in 20,000.
const IMPROBABLE: i64 = 10;

/// The indices of the samples that take part, in ascending order of x.
pub(super) fn select<T: RealField>(
    options: &PadeLaplace<'_, T>,
    samples: &Samples<'_, T>,
) -> Result<Vec<usize>> {
    // What is fit to be integrated is fit to be decomposed, however large its area.
    let check = Quadrature::two_point(Linear).missing(options.missing).sort(options.sort);
    if let Some(fault) = check.integrate(samples).err().filter(|fault| *fault != Error::Overflow) {
        return Err(fault);
    }
    let len = samples.y.len();
    if let Some(sigma) = options.sigma.filter(|sigma| sigma.len() != len) {
        return Err(Error::Length { name: "sigma", found: sigma.len(), expected: len });
    }
    if let Some((matrix, _)) =
        options.covariance.filter(|(matrix, _)| Some(matrix.len()) != len.checked_mul(len))
    {
        let reason =
            format!("it has {} entries; give {len} rows of {len}, one for each y", matrix.len());
        return Err(Error::argument("covariance", reason));
    }
    let mut indices = Vec::new();
    for index in 0..len {
        let x = samples.x(index);
        // 3 × 0.1 is above 0.3, and yet a limit of 0.3 means to include it.
        let slack = epsilon::<T>() * int(2) * x.clone().abs();
        let is_outside =
            options.from.as_ref().is_some_and(|from| x.clone() + slack.clone() < *from)
                || options.to.as_ref().is_some_and(|to| x.clone() - slack.clone() > *to);
        if is_outside || is_nan(&x) || is_nan(&samples.y[index]) {
            continue;
        } else if options
            .period
            .as_ref()
            .is_some_and(|period| (x.clone() - slack.clone() * int(2)) * int(2) > *period)
        {
            let reason = "x lies beyond half the period; fold the samples first";
            return Err(Error::Sample { index, reason: reason.into() });
        }
        match options.bar(index, len).as_ref() {
            Some(bar) if is_nan(bar) && options.missing != Missing::Error => {}
            Some(bar) if is_nan(bar) => return Err(Error::Missing { name: "sigma", index }),
            Some(bar) if !bar.is_finite() => return Err(Error::Infinite { name: "sigma", index }),
            Some(bar) if *bar <= T::zero() => {
                let reason = "sigma must be above 0, since the sample's weight is 1/sigma; correct it, \
                              leave the sample out by `from` or `to`, or for counts leave sigma out and set \
                              `noise` to `counts`";
                return Err(Error::Sample { index, reason: reason.into() });
            }
            _ => indices.push(index),
        }
    }
    indices.sort_by(|&a, &b| compare(&samples.x(a), &samples.x(b)));
    Ok(indices)
}

/// The place among the `indices` of the first sample that is largest in size.
pub(super) fn peak<T: RealField>(y: &[T], indices: &[usize]) -> usize {
    let size = |place: usize| y[indices[place]].clone().abs();
    (1..indices.len()).fold(0, |best, place| if size(place) > size(best) { place } else { best })
}

/// How many of the last samples are zeros that the fall of those before does not lead to.
pub(super) fn padding<T: RealField>(y: &[T], indices: &[usize]) -> usize {
    let zeros = indices.iter().rev().take_while(|&&index| y[index].is_zero()).count();
    let before: Vec<T> =
        indices[..indices.len() - zeros].iter().map(|&index| y[index].clone()).collect();
    let width = (before.len() / 8).clamp(1, 64);
    let Some(near) = before.len().checked_sub(2 * width).map(|start| &before[start..]) else {
        return 0;
    };
    // One count: 1, or for counts that were scaled the least step between them.
    let steps = near
        .windows(2)
        .map(|pair| (pair[1].clone() - pair[0].clone()).abs())
        .filter(|step| !step.is_zero());
    let is_whole = near.iter().all(|y| y.clone().floor() == *y);
    let unit =
        if is_whole { T::one() } else { steps.fold(near[2 * width - 1].clone().abs(), T::min) };
    let [early, late] = [&near[..width], &near[width..]]
        .map(|part| Sum::of(part.iter().cloned()).abs() / count(width));
    let fall = (late.clone() / early).min(T::one()).powf(count::<T>(width).recip());
    let expected =
        (1..=zeros).map(|k| late.clone() * fall.clone().powi((k + width / 2).min(1 << 30) as i32));
    if Sum::of(expected) > unit * int(IMPROBABLE) { zeros } else { 0 }
}
