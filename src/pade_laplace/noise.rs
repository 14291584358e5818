//! How the scatter depends on y, where there are no error bars.
//!
//! An unweighted fit takes the scatter of the largest samples for signal. So each law is judged by
//! its restricted likelihood, which allows for the freedom that the fit has used up.

use simba::scalar::RealField;

use super::least_squares::Fit;
use super::model::{Model, compare, dot, geometric, largest, square};
use super::options::Noise;
use super::record::{Points, Record};
use crate::scalar::{count, epsilon, int, ratio};

/// By how much -2 ln(likelihood) must fall before a fit is weighted. Constant noise does that in
/// a few records of a thousand. A short record cannot show as much, and needs less.
fn evidence_for_weights<T: RealField>(freedom: usize) -> T {
    count((2 + freedom / 3).min(9))
}

/// A law, and the |f| below which the scatter stops falling.
#[derive(Clone)]
pub(super) struct Scatter<T> {
    pub law: Noise,
    floor: T,
}

impl<T: RealField> Scatter<T> {
    /// It leaves the weights as they are: all equal, or from the caller's error bars.
    pub fn constant() -> Self {
        Self { law: Noise::Constant, floor: T::one() }
    }

    /// The likeliest scatter about `model` among those that `allowed` names.
    pub fn estimate(
        record: &Record<T>,
        thinned: &Points<T>,
        model: &Model<T>,
        allowed: Noise,
    ) -> Self {
        if record.has_sigma || allowed == Noise::Constant {
            return Self::constant();
        }
        let scored = |scatter: Self| (scatter.deviance(record, thinned, model), scatter);
        let least = |a: (T, Self), b: (T, Self)| if compare(&b.0, &a.0).is_lt() { b } else { a };
        let levels: Vec<T> = thinned.t.iter().map(|t| model.at(t).abs()).collect();
        let lowest = levels.iter().cloned().fold(T::one(), T::min);
        // Weights that differ so little gain next to nothing, so the fit stays the ordinary one.
        if allowed == Noise::Auto && largest(&levels) < lowest.clone() * int(3) {
            return Self::constant();
        }
        let lowest = (lowest / int(8)).max(least_floor());
        let floors = geometric(T::one(), lowest.clone(), 4);

        let freedom = thinned.len().saturating_sub(model.parameters());
        let (deviance, constant) = scored(Self::constant());
        let mut best = match allowed {
            Noise::Auto => (deviance - evidence_for_weights(freedom), constant),
            _ => (crate::scalar::infinity(), constant),
        };
        for law in [Noise::Counts, Noise::Proportional] {
            if allowed != Noise::Auto && allowed != law {
                continue;
            }
            let with_floor = |floor: T| scored(Self { law, floor });
            let mut found =
                floors[1..].iter().cloned().map(with_floor).fold(with_floor(T::one()), least);
            let mut step = floors[0].clone() / floors[1].clone();
            while step > int(3) {
                step = step.sqrt();
                let floor = found.1.floor.clone();
                let beside =
                    [floor.clone() * step.clone(), (floor / step.clone()).max(lowest.clone())];
                found = beside.into_iter().map(with_floor).fold(found, least);
            }
            best = least(best, found);
        }
        best.1
    }

    /// -2 ln of the restricted likelihood, with the fit linearised about `model`.
    fn deviance(&self, record: &Record<T>, points: &Points<T>, model: &Model<T>) -> T {
        let points = self.weigh(points, model);
        let Some(fit) = Fit::new(record, &points, model.rates.clone()) else {
            return crate::scalar::infinity();
        };
        let squares = fit.squares.clone() - fit.gain.clone();
        let freedom = count::<T>(fit.freedom);
        let variance =
            (squares.clone() / freedom.clone()).max(least_variance(record, &points, &fit));
        let deviance = freedom * variance.clone().ln() + squares / variance + fit.log_determinant()
            - log_weights(&points);
        if deviance.is_finite() { deviance } else { crate::scalar::infinity() }
    }

    /// -2 ln of the plain likelihood, by which models of one size may be compared.
    pub fn surprise(&self, points: &Points<T>, model: &Model<T>) -> T {
        let points = self.weigh(points, model);
        let misses = points.weighted(&model.residuals(&points));
        dot(&misses, &misses).ln() * count(points.len()) - log_weights(&points)
    }

    /// The points, weighted for this scatter about `model`.
    pub fn weigh(&self, points: &Points<T>, model: &Model<T>) -> Points<T> {
        let deviation = |t: &T| match self.law {
            Noise::Counts => (model.at(t).abs() + self.floor.clone()).sqrt(),
            _ => model.at(t).hypot(self.floor.clone()),
        };
        let weights = match self.law {
            Noise::Constant => points.weights.clone(),
            _ => points.t.iter().map(|t| deviation(t).recip()).collect(),
        };
        Points {
            t: points.t.clone(),
            y: points.y.clone(),
            weights,
            correlation: points.correlation.clone(),
        }
    }

    pub fn resembles(&self, other: &Self) -> bool {
        self.law == other.law && (self.floor.clone() / other.floor.clone()).ln().abs() < int(2)
    }
}

/// A power of epsilon under which sums of squared weights are still far from overflow.
fn least_floor<T: RealField>() -> T {
    let is_safe = |power: &i32| epsilon::<T>().powi(-2 * power - 1).is_finite();
    epsilon::<T>().powi((1..=8).rfind(is_safe).unwrap_or(1))
}

fn log_weights<T: RealField>(points: &Points<T>) -> T {
    points.weights.iter().fold(T::zero(), |sum, weight| sum + weight.clone().ln()) * int(2)
}

/// The least variance of a weighted residual that can be believed. Where samples have been rounded
/// to one value they agree with any fit, and would make the noise seem less than it is.
pub(super) fn least_variance<T: RealField>(
    record: &Record<T>,
    points: &Points<T>,
    fit: &Fit<T>,
) -> T {
    let of_steps = square(record.resolution.clone() * largest(&points.weights)) * ratio(1, 12);
    of_steps.max(fit.rounding.clone() / count(fit.freedom))
}
