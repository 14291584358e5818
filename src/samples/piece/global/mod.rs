//! One formula through all the samples, in t from 0 at the first to 1 at the last.

mod band_limited;
mod exponentials;
mod rational;

pub(crate) use band_limited::BandLimited;
pub(crate) use exponentials::{Exponentials, Mode};
pub(crate) use rational::Rational;

use simba::scalar::RealField;

use crate::linear::Tall;
use crate::scalar::int;

#[derive(Clone)]
pub(crate) enum Model<T> {
    Rational(Rational<T>),
    /// The exponential of one, times a sign.
    LogRational(Rational<T>, T),
    Exponentials(Exponentials<T>),
    BandLimited(BandLimited<T>),
}

/// Which of the models one is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Species {
    Rational,
    LogRational,
    Exponentials,
    BandLimited,
}

/// A model with its means over x and their errors.
pub(crate) struct Global<T> {
    pub model: Model<T>,
    /// For each interval.
    pub means: Vec<T>,
    pub errors: Vec<T>,
    /// That of the mean over all the intervals, in which theirs partly cancel.
    pub error: T,
    /// That of `Exponentials::beyond`, if the model may be the tail.
    pub tail_error: Option<T>,
    /// The t of each sample.
    pub sites: Vec<T>,
    /// The unit of all these values of y, and the x or ln x in a unit of t.
    pub scale: T,
    pub length: T,
}

impl Species {
    /// The method and the family that results report.
    pub fn words(self) -> [&'static str; 2] {
        match self {
            Self::Rational => ["rational", "linear"],
            Self::LogRational => ["log-rational", "exp"],
            Self::Exponentials => ["exponentials", "exp"],
            Self::BandLimited => ["band-limited", "linear"],
        }
    }
}

impl<T: RealField> Model<T> {
    pub fn at(&self, t: &T) -> T {
        match self {
            Self::Rational(own) => own.at(t),
            Self::LogRational(own, factor) => own.at(t).exp() * factor.clone(),
            Self::Exponentials(own) => own.at(t, &T::zero()),
            Self::BandLimited(own) => own.at(t),
        }
    }

    /// The derivatives of the value by the parameters.
    pub fn tangent(&self, t: &T) -> Vec<T> {
        match self {
            Self::Rational(own) => own.tangent(t),
            Self::LogRational(own, _) => {
                let value = self.at(t);
                own.tangent(t).into_iter().map(|slope| slope * value.clone()).collect()
            }
            Self::Exponentials(own) => own.tangent(t, &T::zero()),
            Self::BandLimited(own) => own.tangent(t),
        }
    }

    pub fn species(&self) -> Species {
        match self {
            Self::Rational(_) => Species::Rational,
            Self::LogRational(..) => Species::LogRational,
            Self::Exponentials(_) => Species::Exponentials,
            Self::BandLimited(_) => Species::BandLimited,
        }
    }

    /// That of the fraction; or the count of exponentials, or of waves.
    pub fn degree(&self) -> usize {
        match self {
            Self::Rational(own) | Self::LogRational(own, _) => own.nodes.len() - 1,
            Self::Exponentials(own) => own.amplitudes.len(),
            Self::BandLimited(own) => own.waves.len() - 1,
        }
    }
}

impl<T: RealField> Global<T> {
    /// The t at a fraction of an interval.
    pub fn site(&self, interval: usize, part: &T) -> T {
        let (start, end) = (self.sites[interval].clone(), self.sites[interval + 1].clone());
        start.clone() + (end - start) * part.clone()
    }

    pub fn at(&self, interval: usize, part: &T) -> T {
        self.model.at(&self.site(interval, part)) * self.scale.clone()
    }

    /// The share of its values on an interval that may be rounding.
    pub fn grain(&self, interval: usize) -> T {
        self.errors[interval].clone() * int(16)
            / self.means[interval].clone().abs().max(self.errors[interval].clone())
    }

    /// From the derivatives of an area by the parameters, in the unit of y, to those by the samples: as
    /// for least squares in y, or in ln y.
    pub fn pull_back(&self, by_parameters: &[T]) -> Option<Vec<T>> {
        let is_relative = self.model.species() == Species::LogRational;
        let unit = |t: &T| if is_relative { self.model.at(t) } else { T::one() };
        let row = |t: &T| {
            let unit = unit(t);
            self.model.tangent(t).into_iter().map(|slope| slope / unit.clone()).collect()
        };
        let by_residuals = Tall::new(self.sites.iter().map(row)).pull_back(by_parameters)?;
        Some(by_residuals.into_iter().zip(&self.sites).map(|(slope, t)| slope / unit(t)).collect())
    }
}
