//! What the residuals of a fit say about it.

use simba::scalar::RealField;

use super::least_squares::Fit;
use super::model::{compare, dot, products, square};
use super::noise::least_variance;
use super::record::{Points, Record};
use crate::scalar::{Sum, count, int, ratio};

/// However smooth the residuals are, they count as so many independent ones.
const FEWEST_INDEPENDENT: usize = 6;

/// A tone that hides from one of these lags shows at the other.
const LAGS: [usize; 2] = [1, 2];

pub(super) struct Statistics<T> {
    /// The variance of a weighted residual: about 1 for error bars that fit, and otherwise estimated.
    pub variance: T,
    /// Whether the caller's error bars account for the residuals.
    pub bars_hold: bool,
    /// Whether the residuals are no more than the rounding of the arithmetic.
    pub is_exact: bool,
    /// Whether neighbouring residuals are clearly related.
    pub is_systematic: bool,
    /// The size of the systematic part of the residuals, relative to the samples.
    pub misfit: T,
    /// The share of Σ y² that is left in the residuals; with a background, y is less its mean.
    pub unexplained: T,
    /// A point that outweighs all the others together.
    pub outlier: Option<usize>,
    /// The weighted sum of squares for each degree of freedom, at least what rounding leaves.
    mean_square: T,
    freedom: T,
    /// How many neighbours count as one independent residual.
    run: T,
}

impl<T: RealField> Statistics<T> {
    pub fn new(record: &Record<T>, points: &Points<T>, fit: &Fit<T>) -> Self {
        let plain = fit.model.residuals(points);
        let weighted = points.weighted(&plain);
        let freedom = count::<T>(fit.freedom);
        let observed = fit.squares.clone() / freedom.clone();
        let least = least_variance(record, points, fit);
        let is_exact = fit.squares <= fit.rounding;
        let is_rounding = is_exact || observed < least.clone() * int(2);
        let mean_square = observed.clone().max(least);
        let allowance = points.correlation.as_ref().and_then(|own| own.allowance(fit.freedom));
        let [expected, behind, widening] =
            allowance.unwrap_or_else(|| [T::one(), crate::scalar::infinity(), T::one()]);
        let excess = observed.clone() / expected.clone();
        let bars_hold = record.has_sigma
            && excess
                <= chi_squared_limit(&(freedom.clone() / (T::one() + freedom.clone() / behind)));

        let neighbours = Neighbours::new(&weighted, 1);
        let run = match !is_exact && neighbours.score() > int(2) {
            // For an autoregression, the variance of a mean is (1 + ρ)/(1 - ρ) times as large.
            true => {
                (fit.squares.clone() + neighbours.sum.clone())
                    / (fit.squares.clone() - neighbours.sum.clone()).abs()
            }
            false => T::one(),
        };
        let is_systematic = !is_rounding && has_pattern(record, &weighted, fit);
        let level = match record.has_background {
            true => Sum::of(points.y.iter().cloned()) / count(points.len()),
            false => T::zero(),
        };
        let signal: Vec<T> = points.y.iter().map(|y| y.clone() - level.clone()).collect();
        let signal = dot(&signal, &signal);
        let related = LAGS.map(|lag| Neighbours::new(&plain, lag));
        let related = related.into_iter().filter(|related| {
            is_systematic
                || (!is_rounding
                    && points.correlation.is_none()
                    && related.score().abs() > ratio(7, 2))
        });
        let misfit = related.fold(T::zero(), |most, related| most.max(related.sum.abs()));

        let size = |&k: &usize| square(weighted[k].clone());
        let stands_out = |k: &usize| {
            let rest = fit.squares.clone() - size(k);
            !is_rounding
                && fit.freedom > 8
                && size(k) > rest.clone().max(rest * int(36) / freedom.clone())
        };
        Self {
            variance: if bars_hold { widening } else { mean_square.clone() / expected * widening },
            is_systematic,
            unexplained: dot(&plain, &plain) / signal.clone(),
            misfit: (misfit / signal).sqrt(),
            outlier: (0..points.len())
                .max_by(|a, b| compare(&size(a), &size(b)))
                .filter(stands_out),
            run: run.min(freedom.clone() / count(FEWEST_INDEPENDENT)).max(T::one()),
            bars_hold,
            is_exact,
            mean_square,
            freedom,
        }
    }

    /// -2 ln of the chance that one more term lowers the sum of squares by `fall` through noise
    /// alone. With two more parameters, both the χ² test and the F test have this closed form.
    pub fn evidence(&self, fall: T) -> T {
        let fall = fall.max(T::zero());
        if self.bars_hold {
            return fall / (self.mean_square.clone() * self.run.clone()).max(self.variance.clone());
        }
        let relative = fall / (self.mean_square.clone() * self.freedom.clone());
        relative.ln_1p() * self.freedom.clone() / self.run.clone()
    }

    /// Whether the fit may still lack something, though one more term did not help.
    pub fn is_rough(&self) -> bool {
        self.run > T::one()
    }
}

/// Whether residuals that should be independent and of one size are not. Such noise passes for a
/// pattern about once in a thousand records.
fn has_pattern<T: RealField>(record: &Record<T>, weighted: &[T], fit: &Fit<T>) -> bool {
    let len = count::<T>(weighted.len());
    let is_related = |lag| {
        // Each parameter of a fit lowers the correlation by about 1/len.
        let excess = Neighbours::new(weighted, lag).sum / fit.squares.clone() * len.clone()
            + count(fit.model.parameters());
        square(excess) > len.clone() * int(12)
    };
    // Signs show a misfit that a few large residuals would mask, unless rounding sets them.
    let signs: Vec<T> = weighted.iter().map(|residual| residual.clone().signum()).collect();
    LAGS.into_iter().any(is_related)
        || (record.resolution.is_zero() && Neighbours::new(&signs, 1).score() > int(4))
}

/// The χ² for each degree of freedom that is exceeded once in a thousand, by Wilson and Hilferty.
fn chi_squared_limit<T: RealField>(freedom: &T) -> T {
    let variance = ratio::<T>(2, 9) / freedom.clone();
    (T::one() - variance.clone() + variance.sqrt() * ratio(31, 10)).powi(3)
}

/// The sum of the products of residuals some way apart.
struct Neighbours<T> {
    sum: T,
    /// Its variance for independent residuals, which need not be of one size.
    variance: T,
}

impl<T: RealField> Neighbours<T> {
    fn new(residuals: &[T], lag: usize) -> Self {
        let products = products(residuals, &residuals[lag..]);
        let variance = dot(&products, &products);
        Self { sum: products.into_iter().fold(T::zero(), |sum, term| sum + term), variance }
    }

    /// The sum in standard deviations.
    fn score(&self) -> T {
        self.sum.clone() / self.variance.clone().sqrt()
    }
}
