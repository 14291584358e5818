//! Checking the samples: that they are finite, and in order.

use std::cmp::Ordering;
use std::ops::Range;

use simba::scalar::RealField;

use super::input::{Grid, Samples};
use super::options::Missing;
use crate::scalar::is_nan;
use crate::simd::widest;
use crate::{Error, Result};

/// The samples that a loop without branches looks at, before any is looked at on its own.
pub(super) const CHUNK: usize = 256;
/// Fewer are not worth vectors.
const FEW: usize = 8;

/// Whether these samples are finite and strictly in order, which is the usual case. With `has_gaps`
/// a y may be NaN.
pub(super) fn is_clean<T: RealField>(
    samples: &Samples<'_, T>,
    indices: Range<usize>,
    [descends, has_gaps]: [bool; 2],
) -> bool {
    let (first, last, y) = (indices.start, indices.end - 1, &samples.y[indices]);
    let [low, high] = match &samples.grid {
        Grid::Step(step) if step.is_zero() || (*step < T::zero()) != descends => return false,
        Grid::Step(_) => [&[][..]; 2],
        Grid::Points(x) if descends => [&x[first + 1..=last], &x[first..last]],
        Grid::Points(x) => [&x[first..last], &x[first + 1..=last]],
    };
    let is_fit = |y: &T| y.is_finite() | (has_gaps & is_nan(y));
    if !(samples.x(first).is_finite() && samples.x(last).is_finite()) {
        return false;
    } else if y.len() < FEW {
        return low.iter().zip(high).all(|(a, b)| a < b) && y.iter().all(is_fit);
    }
    widest(
        #[inline(always)]
        || {
            low.iter().zip(high).fold(true, |rises, (a, b)| rises & (a < b))
                & y.iter().fold(true, |all, y| all & is_fit(y))
        },
    )
}

/// The indices of the values that are NaN.
pub(super) fn missing_values<T: RealField>(values: &[T]) -> Vec<usize> {
    let mut indices = Vec::new();
    for (chunk, start) in values.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
        // A NaN reaches a sum.
        let (groups, rest) = chunk.as_chunks::<16>();
        let may_have_any = !rest.is_empty()
            || widest(
                #[inline(always)]
                || {
                    let mut sums: [T; 16] = std::array::from_fn(|_| T::zero());
                    for group in groups {
                        sums.iter_mut().zip(group).for_each(|(sum, y)| *sum += y.clone());
                    }
                    sums.iter().fold(false, |any, sum| any | is_nan(sum))
                },
            );
        if may_have_any {
            indices.extend((start..).zip(chunk).filter(|(_, y)| is_nan(*y)).map(|(k, _)| k));
        }
    }
    indices
}

/// What one pass over the samples finds.
pub(super) struct Survey {
    /// How the first two distinct values of x compare.
    pub direction: Ordering,
    pub is_unsorted: bool,
    /// The indices at which x or y is NaN, and those at which x repeats.
    pub missing: Vec<usize>,
    pub ties: Vec<usize>,
}

impl Survey {
    /// A y that is not finite is no fault if it `may_be_unused`.
    pub fn of<T: RealField>(
        samples: &Samples<'_, T>,
        missing: Missing,
        sort: bool,
        may_be_unused: bool,
    ) -> Result<Self> {
        let (direction, len) = (Ordering::Equal, samples.y.len());
        let mut survey =
            Self { direction, is_unsorted: false, missing: Vec::new(), ties: Vec::new() };
        let mut previous: Option<T> = None;
        for start in (0..len).step_by(CHUNK) {
            let (end, descends) = (len.min(start + CHUNK), survey.direction == Ordering::Greater);
            if is_clean(samples, start.saturating_sub(1)..end, [descends, false]) {
                survey.direction = survey.direction.then(Ordering::Less);
                previous = Some(samples.x(end - 1));
                continue;
            }
            for index in start..end {
                let (x, y) = (samples.x(index), &samples.y[index]);
                for (name, value) in [("x", &x), ("y", y)] {
                    if value.is_finite() || (may_be_unused && name == "y") {
                    } else if !is_nan(value) {
                        return Err(Error::Infinite { name, index });
                    } else if missing == Missing::Error {
                        return Err(Error::Missing { name, index });
                    }
                }
                survey.missing.extend((is_nan(&x) || is_nan(y)).then_some(index));
                match previous.as_ref().and_then(|previous| previous.partial_cmp(&x)) {
                    None => {}
                    Some(Ordering::Equal) => survey.ties.push(index),
                    Some(step) if survey.direction == Ordering::Equal => survey.direction = step,
                    Some(step) if step == survey.direction => {}
                    Some(_) if sort => survey.is_unsorted = true,
                    Some(_) => return Err(Error::Unsorted { index }),
                }
                if x.is_finite() {
                    previous = Some(x);
                }
            }
        }
        Ok(survey)
    }
}
