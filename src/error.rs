//! The one error type.

use std::fmt;

/// A result whose error is an [`Error`].
///
/// ```
/// let area: nlquad::Result<_> = nlquad::integrate::<f64>(&[], &[]);
/// assert_eq!(area, Err(nlquad::Error::NoSamples));
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What was wrong, where, and what to do about it.
///
/// An `index` counts the samples as they were given, from 0.
///
/// ```
/// use nlquad::{Error, Exp, Quadrature, Samples};
///
/// let samples = Samples::uniform(1.0, &[8.0, f64::INFINITY, 2.0])?;
/// let error = Quadrature::two_point(Exp).integrate(&samples).unwrap_err();
/// assert_eq!(error.index(), Some(1));
/// assert!(matches!(error, Error::Infinite { .. }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There are no samples, or all of them are missing.
    NoSamples,
    /// An array does not have one entry for each y.
    #[non_exhaustive]
    Length {
        /// The array: `"x"`, `"sigma"` or `"covariance"`.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length of y.
        expected: usize,
    },
    /// A sample is NaN.
    #[non_exhaustive]
    Missing {
        /// The array: `"x"`, `"y"` or `"sigma"`.
        name: &'static str,
        /// The sample.
        index: usize,
    },
    /// A sample is infinite.
    #[non_exhaustive]
    Infinite {
        /// The array: `"x"`, `"y"` or `"sigma"`.
        name: &'static str,
        /// The sample.
        index: usize,
    },
    /// x neither ascends nor descends.
    #[non_exhaustive]
    Unsorted {
        /// The first sample that is out of order.
        index: usize,
    },
    /// No member of the family joins two samples, and the linear family was ruled out.
    #[non_exhaustive]
    Undefined {
        /// The name of the family.
        family: String,
        /// The sample at which the interval ends.
        index: usize,
    },
    /// A sample has a value that the options rule out.
    #[non_exhaustive]
    Sample {
        /// The sample.
        index: usize,
        /// What is wrong with it, and the remedy.
        reason: String,
    },
    /// An argument or an option has no meaning, alone or together with another.
    #[non_exhaustive]
    Argument {
        /// The argument.
        name: &'static str,
        /// What is wrong with it, and the remedy.
        reason: String,
    },
    /// The samples cannot be continued as far as a limit.
    #[non_exhaustive]
    Extrapolation {
        /// Why not, and the remedy.
        reason: String,
    },
    /// A result is beyond the range of the number type.
    Overflow,
    /// The number type has too few bits for a right answer.
    #[non_exhaustive]
    Precision {
        /// The bits that would do.
        needed: u32,
        /// The bits of the type.
        available: u32,
    },
    /// An expression cannot be read.
    #[non_exhaustive]
    Expression {
        /// The expression, or the part of it around the mistake.
        text: String,
        /// Where the mistake is in `text`, in characters from 0.
        position: usize,
        /// What is wrong, and the remedy.
        reason: String,
    },
    /// A function that the caller gave is NaN or infinite where it is needed.
    #[non_exhaustive]
    NotFinite {
        /// The function, such as `"integrand"` or `"weight"`.
        name: &'static str,
        /// The argument at which it failed, as decimal text.
        x: String,
    },
    /// An iteration stopped short of its tolerance.
    #[non_exhaustive]
    NoConvergence {
        /// Why, and the remedy.
        reason: String,
    },
    /// One curve of a batch failed.
    #[non_exhaustive]
    Curve {
        /// The number of the curve.
        curve: usize,
        /// What was wrong with it.
        cause: Box<Error>,
    },
    /// On dual numbers: the result has a value, and no finite derivative.
    NoDerivative,
    /// The samples are no sum of decaying exponentials.
    #[non_exhaustive]
    Decomposition {
        /// Why not, and the remedy.
        reason: String,
    },
}

impl Error {
    /// The sample at fault, if one is.
    ///
    /// ```
    /// let error = nlquad::integrate(&[0.0, 2.0, 1.0, 3.0], &[8.0, 4.0, 2.0, 1.0]).unwrap_err();
    /// assert_eq!(error.index(), Some(2));
    /// ```
    pub fn index(&self) -> Option<usize> {
        match self {
            Self::Missing { index, .. }
            | Self::Infinite { index, .. }
            | Self::Unsorted { index }
            | Self::Undefined { index, .. }
            | Self::Sample { index, .. } => Some(*index),
            Self::Curve { cause, .. } => cause.index(),
            _ => None,
        }
    }

    pub(crate) fn argument(name: &'static str, reason: impl Into<String>) -> Self {
        Self::Argument { name, reason: reason.into() }
    }
}

/// The message starts with the sample's index, if it has one. The alternate form, `{:#}`,
/// leaves that out, for callers who name the place in their own terms.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Curve { curve, .. } = self {
            write!(f, "curve {curve}: ")?;
        } else if let Some(index) = self.index().filter(|_| !f.alternate()) {
            write!(f, "sample at index {index}: ")?;
        }
        match self {
            Self::NoSamples => f.write_str("there are no samples; give at least one value of y"),
            Self::Length { name, found, expected } => write!(
                f,
                "{name} has {found} entries and y has {expected}, so the sample at index {} is \
                 incomplete; give one for each y",
                found.min(expected)
            ),
            Self::Missing { name, .. } => write!(
                f,
                "{name} is missing (NaN); supply it, or set `missing` to `skip` or `bridge`"
            ),
            Self::Infinite { name, .. } => {
                write!(f, "{name} is infinite; correct or remove the sample")
            }
            Self::Unsorted { .. } => f.write_str(
                "x is out of order; it must ascend or descend throughout, or else set `sort`",
            ),
            Self::Undefined { family, .. } => write!(
                f,
                "no member of the {family} family joins this sample to its neighbour; choose \
                 another family, or set `linear-when` to `undefined`"
            ),
            Self::Argument { name, reason } => write!(f, "{name}: {reason}"),
            Self::Overflow => f.write_str(
                "the result overflows the number type; rescale x or y, or use a wider type",
            ),
            Self::NoDerivative => f.write_str(
                "the result has no finite derivative, as happens to a power at 0, or where an input has \
                 none; choose another family, or hold that input constant",
            ),
            Self::Precision { needed, available } => write!(
                f,
                "a right answer needs {needed} bits of precision and the number type has \
                 {available}; use `Mp<{needed}>` or wider"
            ),
            Self::Expression { text, position, reason } => {
                write!(f, "{reason}\n  {text}\n  {}^", " ".repeat(*position))
            }
            Self::NotFinite { name, x } => write!(
                f,
                "the {name} is not finite at x = {x}; correct it, or keep that x out of the range"
            ),
            Self::Curve { cause, .. } => cause.fmt(f),
            Self::Sample { reason, .. }
            | Self::Extrapolation { reason }
            | Self::NoConvergence { reason }
            | Self::Decomposition { reason } => f.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}
