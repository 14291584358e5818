//! The rate of a tail, from the last samples.

use simba::scalar::RealField;

use super::line::Line;
use crate::samples::data::{Head, Scope, Tail};
use crate::scalar::{ln_ratio, ratio};
use crate::{Error, Result};

pub(super) struct Rate<T> {
    pub value: T,
    /// The positions that it came from, each with the derivative of the rate by its y.
    pub sensitivities: Vec<(usize, T)>,
    /// From three samples up.
    pub adjusted_r_squared: Option<T>,
}

/// The last sample must not be 0. Negative samples are read as their mirror image.
pub(super) fn rate<T: RealField>(scope: &Scope<'_, T>) -> Result<Rate<T>> {
    let record = &scope.record;
    let last = record.last();
    let sign = record.y(last).signum();
    let after_jump = record.after_last_jump();
    let usable =
        |from: usize| (from..=last).rev().filter(|&k| record.y(k) * sign.clone() > T::zero());
    // In the last interval's width as the unit, the squares of x stay in range.
    let distance = |k| record.distance(k, last, scope.options.log_x);
    let unit = if after_jump < last { distance(last - 1) } else { T::one() };
    let point = |k| (-distance(k) / unit.clone(), ln_ratio(record.y(k), record.y(last)));
    let refuse = |reason: String| Err(Error::Extrapolation { reason });

    let positions: Vec<usize> = match &scope.options.tail {
        Tail::Rate(rate) if rate.is_finite() && *rate > T::zero() => {
            return Ok(Rate {
                value: rate.clone(),
                sensitivities: Vec::new(),
                adjusted_r_squared: None,
            });
        }
        Tail::Rate(rate) => {
            return Err(Error::argument(
                "tail",
                format!("a tail of rate {rate} does not fall; give a positive rate"),
            ));
        }
        Tail::FitLast(0 | 1) => {
            return Err(Error::argument("tail", "a fit needs at least 2 samples; give more"));
        }
        Tail::Last => {
            let positions: Vec<_> = usable(after_jump.max(last.saturating_sub(1))).collect();
            if positions.len() < 2 {
                return refuse("the tail `last` needs the last two samples to have one sign and to lie apart; \
                               set `tail` to `fit` or `rate=R`".into());
            }
            positions
        }
        Tail::FitLast(wanted) => {
            let positions: Vec<_> = usable(after_jump).take(*wanted).collect();
            if positions.len() < *wanted {
                let found = positions.len();
                return refuse(format!(
                    "the tail `fit={wanted}` has only {found} samples to fit; ask for fewer"
                ));
            }
            positions
        }
        Tail::Fit => {
            // After a bolus, which `extend` stands for, the peak is already on the way down.
            let start = record.peak(after_jump, &sign)
                + usize::from(scope.options.head != Some(Head::Extend));
            let found = usable(start).count();
            if found < 3 {
                let falls = last > after_jump
                    && record.y(last - 1) * sign.clone() > record.y(last) * sign.clone();
                return refuse(if falls || last == after_jump {
                    format!(
                        "too few samples after the peak to fit a tail: {found} of 3; set `tail` to `last` or `rate=R`"
                    )
                } else {
                    DOES_NOT_FALL.into()
                });
            }
            usable(start).take(best_count(|| usable(start).map(point))).collect()
        }
    };

    let mut line = Line::new();
    positions.iter().for_each(|&k| line.add(point(k)));
    if !line.falls() {
        return refuse(DOES_NOT_FALL.into());
    }
    let by_y =
        |k| (k, (line.mean_x.clone() - point(k).0) / line.xx.clone() / unit.clone() / record.y(k));
    Ok(Rate {
        value: -line.xy.clone() / line.xx.clone() / unit.clone(),
        adjusted_r_squared: (line.count > 2).then(|| line.adjusted_r_squared().min(T::one())),
        sensitivities: positions.into_iter().map(by_y).collect(),
    })
}

const DOES_NOT_FALL: &str = "the tail does not fall, so it cannot be extrapolated; end the range at the \
                             last sample, or set `tail` to `fit=N` or `rate=R`";

/// How many of the points to fit, by WinNonlin's rule; 0 if no count gives a falling line.
fn best_count<T: RealField, I: Iterator<Item = (T, T)>>(points: impl Fn() -> I) -> usize {
    let fits = || {
        let mut line = Line::new();
        points().filter_map(move |point| {
            line.add(point);
            (line.count >= 3 && line.falls()).then(|| (line.count, line.adjusted_r_squared()))
        })
    };
    let Some(best) = fits().map(|(_, fit)| fit).reduce(T::max) else { return 0 };
    let good_enough = best - ratio(1, 10_000);
    fits().filter(|(_, fit)| *fit >= good_enough).last().map_or(0, |(count, _)| count)
}
