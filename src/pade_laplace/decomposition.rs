//! What decomposing samples returns.

use simba::scalar::RealField;

use super::messages::{Warning, refusal};
use super::model::{Model, dot};
use super::model_selection::Selection;
use super::options::Noise;
use super::record::Record;
use crate::scalar::{approximate, count};
use crate::{Error, Result};

/// y = Σ amplitude e^(-rate (x - origin)) + background, and how well that fits.
///
/// ```
/// use nlquad::{Samples, pade_laplace::decompose};
///
/// let found = decompose(&Samples::uniform(1.0, &[16.1_f64, 7.9, 4.1, 1.9, 1.0, 0.6])?)?;
/// assert_eq!((found.terms.len(), found.degrees_of_freedom), (1, 4));
/// assert!((found.at(2.0) - 4.0).abs() < found.residual);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decomposition<T> {
    /// The exponentials, slowest first.
    pub terms: Vec<Term<T>>,
    /// The constant, if it was asked for.
    pub background: Option<T>,
    /// Its standard error, if it was refined.
    pub background_error: Option<T>,
    /// The x to which the amplitudes refer.
    pub origin: T,
    /// The residual standard deviation, √(Σ (y - fit)²/degrees of freedom), without weights.
    pub residual: T,
    /// Σ ((y - fit)/sigma)² if there are error bars, or its form with a covariance.
    pub chi_squared: Option<T>,
    /// The count of samples used, less that of parameters.
    pub degrees_of_freedom: usize,
    /// The law that weighted the fit, which is never `Auto`; `None` if error bars did.
    pub noise: Option<Noise>,
    /// Where the transform was expanded, if the result is unrefined.
    pub p0: Option<T>,
    /// One for each sample used, in ascending order of x.
    pub residuals: Vec<Residual<T>>,
    /// If the terms are periodic: each then has the image amplitude e^(-rate (period - x - origin)).
    pub period: Option<T>,
    /// How many zeros at the end were left out as an instrument's padding.
    pub padding: usize,
    /// Reasons to doubt the terms.
    pub warnings: Vec<Warning>,
}

/// One exponential. The standard errors are to first order, and absent from an unrefined result.
///
/// ```
/// use nlquad::{Samples, pade_laplace::decompose};
///
/// let found = decompose(&Samples::uniform(1.0, &[16.1, 7.9, 4.1, 1.9, 1.0, 0.6])?)?;
/// let term = &found.terms[0];
/// assert!((term.rate - 2_f64.ln()).abs() < term.rate_error.unwrap());
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term<T> {
    /// The reciprocal of the lifetime; above 0.
    pub rate: T,
    /// The value at the origin, of either sign.
    pub amplitude: T,
    /// The standard error of the rate.
    pub rate_error: Option<T>,
    /// The standard error of the amplitude.
    pub amplitude_error: Option<T>,
}

/// How far one sample lies from the fit.
///
/// ```
/// use nlquad::{Samples, pade_laplace::decompose};
///
/// let found = decompose(&Samples::new(&[3.0, 2.0, 1.0, 0.0], &[1.0, 2.1, 4.0, 8.0])?)?;
/// let third = &found.residuals[2];
/// assert_eq!(third.index, 1);
/// assert!(f64::abs(found.at(2.0) + third.value - 2.1) < 1e-14);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residual<T> {
    /// The sample, counted as given, from 0.
    pub index: usize,
    /// y less the fit.
    pub value: T,
    /// The standard deviation of y that the standard errors rest on.
    pub sigma: T,
}

impl<T: RealField> Decomposition<T> {
    /// The fitted sum at `x`.
    ///
    /// ```
    /// # use nlquad::{Samples, pade_laplace::decompose};
    /// let found = decompose(&Samples::uniform(1.0, &[16.0_f64, 8.0, 4.0, 2.0])?)?;
    /// assert!((found.at(5.0) - 0.5).abs() < 1e-14);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn at(&self, x: T) -> T {
        let level = self.background.clone().unwrap_or_else(T::zero);
        let places = [Some(x.clone()), self.period.clone().map(|period| period - x)];
        let terms =
            places.iter().flatten().flat_map(|x| self.terms.iter().map(move |term| (x, term)));
        terms.fold(level, |sum, (x, term)| {
            sum + term.amplitude.clone()
                * (term.rate.clone() * (self.origin.clone() - x.clone())).exp()
        })
    }

    /// Restores the units. A `bare` model, with its p₀, takes the place of the refined one.
    pub(super) fn new(
        record: &Record<T>,
        Selection { candidate, points, warnings }: Selection<T>,
        bare: Option<(Model<T>, T)>,
        origin: T,
    ) -> Result<Self> {
        let (span, height) = (&record.span, &record.height);
        let variance = candidate.statistics.variance;
        let errors = bare.is_none().then(|| candidate.fit.errors(variance.clone()));
        let (model, p0) = bare.map_or((candidate.fit.model, None), |(model, p0)| (model, Some(p0)));
        let t = (origin.clone() - record.start.clone()) / span.clone();
        let term = |j: usize| {
            let scale = height.clone() * (-model.rates[j].clone() * t.clone()).exp();
            let term = Term {
                rate: model.rates[j].clone() / span.clone(),
                amplitude: model.amplitudes[j].clone() * scale.clone(),
                rate_error: errors.as_ref().map(|errors| errors.rate(j) / span.clone()),
                amplitude_error: errors.as_ref().map(|errors| errors.amplitude(j, &t) * scale),
            };
            if !term.rate.is_finite() {
                return Err(Error::Overflow);
            }
            // A subnormal amplitude, which has lost digits, has no finite reciprocal.
            let extremes = [term.amplitude.clone(), term.amplitude.clone().recip()];
            if extremes.iter().chain(&term.amplitude_error).all(T::is_finite) {
                return Ok(term);
            }
            Err(refusal(format!(
                "an amplitude at x = {} is beyond the range of the number type; set `origin` to {}, \
                 where the samples start",
                approximate(&origin),
                approximate(&record.start)
            )))
        };

        let plain = model.residuals(&points);
        let weighted = points.weighted(&plain);
        let deviation = variance.sqrt() * height.clone();
        let residual = |k: usize| Residual {
            index: record.indices[k],
            value: plain[k].clone() * height.clone(),
            sigma: deviation.clone() / points.weights[k].clone(),
        };
        Ok(Self {
            terms: (0..model.terms()).map(term).collect::<Result<_>>()?,
            background: model.background.clone().map(|level| level * height.clone()),
            background_error: errors
                .filter(|_| record.has_background)
                .map(|errors| errors.background() * height.clone()),
            residual: (dot(&plain, &plain) / count(candidate.fit.freedom)).sqrt() * height.clone(),
            chi_squared: record.has_sigma.then(|| dot(&weighted, &weighted)),
            degrees_of_freedom: candidate.fit.freedom,
            noise: (!record.has_sigma).then_some(candidate.scatter.law),
            p0: p0.map(|p0| p0 / span.clone()),
            residuals: (0..points.len()).map(residual).collect(),
            period: None,
            padding: 0,
            warnings,
            origin,
        })
    }
}
