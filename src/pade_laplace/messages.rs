//! The warnings and the refusals of a decomposition.

use std::fmt;

use crate::Error;

/// A reason to doubt a decomposition. `Display` explains it.
///
/// ```
/// use nlquad::Samples;
/// use nlquad::pade_laplace::{Warning, PadeLaplace};
///
/// let y: Vec<f64> = (0..20).map(|k| 0.8_f64.powi(k) + 0.5_f64.powi(k)).collect();
/// let found = PadeLaplace::new().terms(1).decompose(&Samples::uniform(1.0, &y)?)?;
/// assert_eq!(found.warnings, [Warning::TooFewTerms]);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The samples support more terms than were asked for.
    TooFewTerms,
    /// The samples support fewer terms than were asked for.
    TooManyTerms,
    /// No further term could be tested, for want of samples or beyond the limit on terms.
    AtLimit,
    /// The samples at the least x were left out: they hold a term that is gone by the next x.
    FirstLeftOut,
    /// A constant would improve the fit.
    Offset,
    /// Something that is no decaying exponential would improve the fit.
    Remainder,
    /// Neighbouring residuals are related.
    Systematic,
    /// The residuals are large, and too few to tell noise from a pattern.
    Scattered,
    /// χ² is too large for the error bars, so the standard errors were scaled up to match.
    BarsTooSmall,
    /// One sample contributes most of the sum of squares.
    #[non_exhaustive]
    Outlier {
        /// The sample, counted as given, from 0.
        index: usize,
    },
    /// A standard error is more than half of its value.
    Imprecise,
    /// An unrefined rate lies more than 1% from the refined one.
    Unrefined,
    /// The covariance is singular, or comes from no more than twice as many replicates as there are samples in
    /// the range. The small eigenvalues of the correlation matrix were raised to the least that was kept.
    #[non_exhaustive]
    FewReplicates {
        /// How many were kept: one for every three replicates.
        kept: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FewReplicates { kept } => {
                return write!(
                    f,
                    "there are too few replicates for the covariance matrix, so all but the {kept} largest eigenvalues of \
                     the correlations are raised to the least of those, which widens the errors and lowers chi-squared; \
                     narrow the range, or give more replicates"
                );
            }
            Self::TooFewTerms => {
                "the samples support more terms, so these are biased; raise `terms`, or leave it out"
            }
            Self::TooManyTerms => {
                "fewer terms fit as well, so some of these may be noise; lower `terms`, or leave it out"
            }
            Self::AtLimit => {
                "no further term could be tested, so there may be more, or a continuum of rates"
            }
            Self::FirstLeftOut => {
                "the first sample was left out: it is an outlier, or holds a term too fast to measure"
            }
            Self::Offset => "the samples seem to level off at a constant; try `background`",
            Self::Remainder => {
                "the samples also hold something small that is no decaying exponential, so the \
                 errors may be too small; look at the residuals, and narrow the range"
            }
            Self::Systematic => {
                "neighbouring residuals are related, so the errors are too small: the noise is \
                 correlated, or the samples are not quite a sum of exponentials"
            }
            Self::Scattered => {
                "the residuals exceed 20% of the samples, and are too few to tell noise from an \
                 oscillation or another shape; look at them"
            }
            Self::BarsTooSmall => {
                "chi-squared is too large for the error bars; the standard errors are scaled up to match"
            }
            Self::Outlier { .. } => "one sample lies far from the fit and may bias it; check that sample",
            Self::Imprecise => {
                "a standard error is more than half of its value, so that term is barely determined"
            }
            Self::Unrefined => "an unrefined rate lies more than 1% from that of least squares",
        })
    }
}

pub(super) fn refusal(reason: impl Into<String>) -> Error {
    Error::Decomposition { reason: reason.into() }
}

/// "1 term", "2 terms".
pub(super) fn counted(terms: usize) -> String {
    format!("{terms} term{}", if terms == 1 { "" } else { "s" })
}
