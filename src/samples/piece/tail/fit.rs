//! The rate of a tail, from the last samples.

use simba::scalar::RealField;

use super::points::Choice;
use super::search::{Search, unit};
use crate::samples::data::{Head, Quadrature, Record, Scope, Tail};
use crate::scalar::{approximate, count, is_nan};
use crate::{Error, Result};

/// The line that a rate came from.
#[derive(Clone)]
pub(crate) struct Regression<T> {
    pub samples: usize,
    /// The position of the first of them.
    pub first: usize,
    /// From three samples up.
    pub adjusted_r_squared: Option<T>,
    /// The unit of x, and in it the mean of x and the sum of the squares about that.
    unit: T,
    mean_x: T,
    xx: T,
}

impl<T: RealField> Regression<T> {
    /// With its rate, if the line falls and has the `wanted` count of points.
    #[inline]
    pub(super) fn of(choice: Choice<T>, unit: T, wanted: Option<usize>) -> Option<(T, Self)> {
        let Choice { line, first, merit: [explained, adjusted] } = choice;
        let is_whole = wanted.is_none_or(|wanted| line.count == count(wanted));
        let rate = -line.xy / line.xx.clone() / unit.clone();
        let regression = Self {
            samples: approximate(&line.count) as usize,
            first,
            adjusted_r_squared: (!is_nan(&adjusted)).then(|| adjusted.min(T::one())),
            unit,
            mean_x: line.mean_x,
            xx: line.xx,
        };
        (is_whole && !is_nan(&explained)).then_some((rate, regression))
    }

    /// The positions that the rate came from, each with its derivative by the y there.
    pub fn sensitivities(&self, scope: &Scope<'_, T>) -> impl Iterator<Item = (usize, T)> {
        let (record, log_x) = (&scope.record, scope.options.log_x);
        usable(record, self.first).map(move |k| {
            let x = -record.distance(k, record.last(), log_x) / self.unit.clone();
            (k, (self.mean_x.clone() - x) / self.xx.clone() / self.unit.clone() / record.y(k))
        })
    }
}

/// The positions from `start` on that have the sign of the last sample.
fn usable<T: RealField>(record: &Record<'_, T>, start: usize) -> impl Iterator<Item = usize> {
    let sign = record.y(record.last()).signum();
    (start..record.len()).filter(move |&k| record.y(k) * sign.clone() > T::zero())
}

/// The first position that a fit may take, and the count that it must; `None` for a rate that is given.
#[inline]
pub(super) fn window<T: RealField>(
    options: &Quadrature<'_, T>,
    [after_jump, last]: [usize; 2],
    peak: impl FnOnce() -> usize,
) -> Option<(usize, Option<usize>)> {
    match options.tail {
        Tail::Rate(_) => None,
        Tail::Last => Some((after_jump.max(last.saturating_sub(1)), Some(2))),
        Tail::FitLast(wanted) => Some((after_jump, Some(wanted))),
        // After a bolus, which `extend` stands for, the peak is already on the way down.
        Tail::Fit => Some((peak() + usize::from(options.head != Some(Head::Extend)), None)),
    }
}

/// The last sample must not be 0. Negative samples are read as their mirror image.
pub(super) fn rate<T: RealField>(scope: &Scope<'_, T>) -> Result<(T, Option<Regression<T>>)> {
    let (record, options) = (&scope.record, scope.options);
    let (after_jump, last) = (record.after_last_jump(), record.last());
    let sign = record.y(last).signum();
    let (start, wanted) = match (
        &options.tail,
        window(options, [after_jump, last], || record.peak(after_jump, &sign)),
    ) {
        (Tail::Rate(rate), _) if rate.is_finite() && *rate > T::zero() => {
            return Ok((rate.clone(), None));
        }
        (Tail::Rate(rate), _) => {
            let reason = format!(
                "a tail of rate {} does not fall; give a positive rate",
                crate::scalar::shown(&rate.clone())
            );
            return Err(Error::argument("tail", reason));
        }
        (Tail::FitLast(0 | 1), _) | (_, None) => {
            return Err(Error::argument("tail", "a fit needs at least 2 samples; give more"));
        }
        (_, Some(window)) => window,
    };
    let unit = unit(record, options.log_x);
    let fitted = Search::find(scope, start, wanted)
        .and_then(|(_, choice)| Regression::of(choice, unit, wanted));
    if let Some((rate, regression)) = fitted {
        return Ok((rate, Some(regression)));
    }

    let found = usable(record, start).count();
    let falls = last > after_jump && record.y(last - 1) * sign.clone() > record.y(last) * sign;
    let reason = match options.tail {
        Tail::Last if found < 2 => "the tail `last` needs the last two samples to have one sign and to lie apart; \
                                    set `tail` to `fit` or `rate=R`".into(),
        Tail::FitLast(wanted) if found < wanted => {
            format!("the tail `fit={wanted}` has only {found} samples to fit; ask for fewer")
        }
        Tail::Fit if found < 3 && (falls || last == after_jump) => format!(
            "too few samples after the peak to fit a tail: {found} of 3; set `tail` to `last` or `rate=R`"
        ),
        _ => "the tail does not fall, so it cannot be extrapolated; end the range at the last sample, or \
              set `tail` to `fit=N` or `rate=R`".into(),
    };
    Err(Error::Extrapolation { reason })
}
