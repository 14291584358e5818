//! Checking the samples: that they are finite, and in order.

use std::cmp::Ordering;
use std::ops::Range;

use simba::scalar::RealField;

use super::input::{Grid, Samples};
use super::options::Missing;
use crate::scalar::is_nan;
use crate::{Error, Result};

/// Whether these samples are finite and strictly in order: the usual case, in loops without branches.
#[inline]
pub(super) fn is_clean<T: RealField>(
    samples: &Samples<'_, T>,
    indices: Range<usize>,
    descends: bool,
) -> bool {
    let is_ordered = match &samples.grid {
        Grid::Step(step) => !step.is_zero() && (*step < T::zero()) == descends,
        Grid::Points(x) => {
            let (early, late) =
                (&x[indices.start..indices.end - 1], &x[indices.start + 1..indices.end]);
            let (low, high) = if descends { (late, early) } else { (early, late) };
            low.iter().zip(high).fold(true, |rises, (a, b)| rises & (a < b))
        }
    };
    (is_ordered && samples.x(indices.start).is_finite() && samples.x(indices.end - 1).is_finite())
        && samples.y[indices].iter().fold(true, |finite, y| finite & y.is_finite())
}

/// What one pass over the samples finds.
pub(super) struct Survey {
    /// How the first two distinct values of x compare.
    pub direction: Ordering,
    pub is_unsorted: bool,
    pub has_missing: bool,
    pub has_ties: bool,
}

impl Survey {
    /// A y that is not finite counts as missing if it `may_be_unused`.
    pub fn of<T: RealField>(
        samples: &Samples<'_, T>,
        missing: Missing,
        sort: bool,
        may_be_unused: bool,
    ) -> Result<Self> {
        let mut survey = Self {
            direction: Ordering::Equal,
            is_unsorted: false,
            has_missing: false,
            has_ties: false,
        };
        if is_clean(samples, 0..samples.y.len(), false) {
            return Ok(survey);
        }
        let mut previous: Option<T> = None;
        for (index, y) in samples.y.iter().enumerate() {
            let x = samples.x(index);
            for (name, value) in [("x", &x), ("y", y)] {
                if value.is_finite() {
                    continue;
                } else if may_be_unused && name == "y" {
                } else if !is_nan(value) {
                    return Err(Error::Infinite { name, index });
                } else if missing == Missing::Error {
                    return Err(Error::Missing { name, index });
                }
                survey.has_missing = true;
            }
            match previous.as_ref().and_then(|previous| previous.partial_cmp(&x)) {
                None => {}
                Some(Ordering::Equal) => survey.has_ties = true,
                Some(step) if survey.direction == Ordering::Equal => survey.direction = step,
                Some(step) if step == survey.direction => {}
                Some(_) if sort => survey.is_unsorted = true,
                Some(_) => return Err(Error::Unsorted { index }),
            }
            if x.is_finite() {
                previous = Some(x);
            }
        }
        Ok(survey)
    }
}
