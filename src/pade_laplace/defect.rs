//! The ways in which a fit may fail to be a sum of decaying exponentials.

use simba::scalar::RealField;

use super::least_squares::Fit;
use super::model::Model;
use super::record::Record;
use super::residuals::Statistics;
use crate::scalar::{count, int, precision, ratio};

/// Why a fit is no sum of decaying exponentials.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Defect {
    /// Two rates run together, and their amplitudes cancel.
    Merged,
    Growing,
    /// The slowest rate cannot be told from 0.
    Level,
    /// The fastest term is gone by the second sample.
    Spike,
}

impl Defect {
    pub fn find<T: RealField>(
        record: &Record<T>,
        fit: &Fit<T>,
        statistics: &Statistics<T>,
    ) -> Option<Self> {
        let Model { rates, amplitudes, .. } = &fit.model;
        let last = rates.len().checked_sub(1)?;
        let errors = fit.errors(statistics.variance.clone());
        // The amplitudes go as 1/gap, so this asks whether gap² is within 3 standard errors of 0.
        let is_loose = |j: usize| {
            let size = amplitudes[j].clone().abs();
            size > int(10_000) || size < errors.amplitude(j, &T::zero()) * int(6)
        };
        let is_merged = |j: usize| {
            let gap = rates[j + 1].clone() - rates[j].clone();
            amplitudes[j].clone() * amplitudes[j + 1].clone() < T::zero()
                && gap * int(2) < rates[j].clone().hypot(T::one())
                && is_loose(j)
                && is_loose(j + 1)
        };
        let margin = errors.rate(0) * int(3);
        // The fastest term falls by e^-fall to the second sample, where its relative error is `error_estimate`.
        let fall = rates[last].clone() * record.first_step.clone();
        let error_estimate = errors.rate(last) * record.first_step.clone();
        let is_spike = fall > count(precision::<T>() as usize - 1)
            || (fall > int(2) && error_estimate > ratio(1, 3))
            || (fall > T::one() && fall < error_estimate * int(2));
        if (0..last).any(is_merged) {
            Some(Self::Merged)
        } else if rates[0] < -margin.clone() || rates[0] < int(-2) {
            Some(Self::Growing)
        } else if rates[0] <= margin.min(T::one()) {
            Some(Self::Level)
        } else {
            is_spike.then_some(Self::Spike)
        }
    }

    pub fn reason(self, terms: usize, has_background: bool) -> &'static str {
        match self {
            Self::Merged => {
                "two rates merge while their amplitudes cancel, as for an oscillation, a rounded \
                 peak or x e^(-x); if part of the record decays, choose it with `from` and `to`"
            }
            Self::Growing => {
                "a term grows with x; if that is only at the end of the record, leave it out with `to`"
            }
            Self::Level if has_background => {
                "the slowest term cannot be told from a straight drift; sample for longer, or leave \
                 out `background`"
            }
            Self::Level if terms == 1 => {
                "the samples do not measurably decay: they are noise or an oscillation about a \
                 constant, or the record is too short"
            }
            Self::Level => "the slowest term cannot be told from a constant; set `background`",
            Self::Spike => {
                "the fastest term is gone by the second sample, so it has no measurable rate; \
                 start later with `from`, or sample more finely"
            }
        }
    }
}
