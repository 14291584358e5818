//! What comes of an integration.

use std::fmt;

use super::Rule;
use crate::Error;

/// The integral of a function.
///
/// ```
/// let area = nlquad::function::integrate(f64::sqrt, 0.0, 9.0)?;
/// assert!((area.value - 18.0).abs() <= area.error && area.error < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral<T> {
    /// The integral.
    pub value: T,
    /// A bound on the absolute error or an estimate of it, rounding included; infinite where there is none. Each
    /// derivative of a dual number holds the error of that derivative.
    pub error: T,
    /// The count of points at which the integrand was evaluated.
    pub evaluations: usize,
    /// The rule that gave the value.
    pub rule: Rule,
    /// The intervals of a composite rule that the family could not pass through, and that took the
    /// linear family.
    pub linear_intervals: usize,
    /// Whether `error` is a proved bound, which it can be only for a [`Formula`](super::Formula).
    pub rigorous: bool,
}

impl<T> Integral<T> {
    #[inline]
    pub(super) fn unless(self, reason: Option<Reason>) -> Result<Self, Failure<T>> {
        match reason {
            None => Ok(self),
            Some(reason) => Err(Failure { best: Self { rigorous: false, ..self }, reason }),
        }
    }
}

/// An integration that fell short, with the best value that it had reached.
///
/// ```
/// use nlquad::function::{Reason, integrate};
///
/// let failure = integrate(|x: f64| 1.0 / x, 0.0, 1.0).unwrap_err();
/// assert!(matches!(failure.reason, Reason::Divergent { x: 0.0, .. }));
/// assert_eq!(failure.best.error, f64::INFINITY);
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure<T> {
    /// The value so far and its error, which is infinite if the value says nothing.
    pub best: Integral<T>,
    /// Why the work ended.
    pub reason: Reason,
}

/// Why an integration fell short. Each `x` is the nearest f64 to the place.
///
/// ```
/// use nlquad::function::{Reason, integrate};
///
/// let failure = integrate(f64::sqrt, -1.0, 1.0).unwrap_err();
/// assert!(matches!(failure.reason, Reason::NotFinite { x, .. } if x < 0.0));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Reason {
    /// A limit or an option has no meaning.
    Argument(Box<Error>),
    /// The integrand is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// Where.
        x: f64,
    },
    /// The integral diverges at a limit, or converges too slowly there.
    #[non_exhaustive]
    Divergent {
        /// The limit.
        x: f64,
    },
    /// There is a pole, or another strong singularity, inside the range.
    #[non_exhaustive]
    Singular {
        /// Where.
        x: f64,
    },
    /// A kink, a jump or noise keeps the error from falling.
    #[non_exhaustive]
    Stalled {
        /// Where.
        x: f64,
    },
    /// Rounding errors exceed the tolerance.
    Rounding,
    /// The integrand was zero at every point, and may not be between them.
    Vanishes,
    /// The integral is beyond the range of the number type.
    Overflow,
    /// The evaluations ran out.
    Budget,
    /// The progress callback stopped the work.
    Stopped,
    /// The integrand returned this error.
    Integrand(Box<dyn std::error::Error + Send + Sync>),
    /// A formula has more kinks, jumps, poles or narrow peaks than are followed.
    Crowded,
}

impl From<Error> for Reason {
    fn from(error: Error) -> Self {
        Self::Argument(Box::new(error))
    }
}

/// A place as a message shows it.
fn place(x: f64) -> String {
    crate::scalar::readable(format!("{x:e}"), false)
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(error) => error.fmt(f),
            Self::NotFinite { x } => Error::NotFinite { name: "integrand", x: place(*x) }.fmt(f),
            Self::Divergent { x } => write!(
                f,
                "the integral diverges at x = {}, or converges too slowly there; move that \
                 limit, or change the variable",
                place(*x)
            ),
            Self::Singular { x } => write!(
                f,
                "the integrand has a pole or another singularity near x = {}; if it is \
                 integrable, split the range there",
                place(*x)
            ),
            Self::Stalled { x } => write!(
                f,
                "convergence stalls near x = {}, at a kink, a jump or noise; split the range \
                 there, or ask for less accuracy",
                place(*x)
            ),
            Self::Rounding => f.write_str(
                "rounding errors exceed the tolerance; ask for less accuracy, use more precision, \
                 or shift x so that a singular end is at 0",
            ),
            Self::Vanishes => f.write_str(
                "the integrand is 0, or underflows, at every point tried; narrow the range to \
                 where it is not, or rescale it",
            ),
            Self::Overflow => {
                f.write_str("the integral overflows the number type; rescale the integrand")
            }
            Self::Budget => f.write_str(
                "the evaluations ran out before convergence; raise their limit, or change the \
                 variable if the integrand oscillates without end",
            ),
            Self::Crowded => f.write_str(
                "the integrand has over 20000 kinks, jumps, poles or narrow peaks; integrate a part \
                 of the range at a time, or if they have no end, see whether it converges",
            ),
            Self::Stopped => f.write_str("the work was stopped"),
            Self::Integrand(error) => write!(f, "the integrand failed: {error}"),
        }
    }
}

impl<T: fmt::Display> fmt::Display for Failure<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reason.fmt(f)?;
        let Integral { value, error, evaluations, .. } = &self.best;
        match self.reason {
            Reason::Argument(_) => Ok(()),
            _ => write!(f, "\nbest value so far: {value} ± {error} ({evaluations} evaluations)"),
        }
    }
}

impl<T: fmt::Display + fmt::Debug> std::error::Error for Failure<T> {}

/// So that `?` works where the error is the crate's own.
///
/// ```
/// fn area() -> nlquad::Result<f64> {
///     Ok(nlquad::function::integrate(f64::recip, 0.0, 1.0)?.value)
/// }
/// assert!(area().unwrap_err().to_string().starts_with("the integral diverges at x = 0"));
/// ```
impl<T: fmt::Display> From<Failure<T>> for Error {
    fn from(failure: Failure<T>) -> Self {
        match failure.reason {
            Reason::Argument(error) => *error,
            Reason::NotFinite { x } => Self::NotFinite { name: "integrand", x: place(x) },
            Reason::Overflow => Self::Overflow,
            _ => Self::NoConvergence { reason: failure.to_string() },
        }
    }
}

/// How far an integration has come.
///
/// ```
/// use std::ops::ControlFlow::{Break, Continue};
///
/// use nlquad::function::{Integrator, Reason};
///
/// let failure = Integrator::new()
///     .progress(|now| if now.evaluations < 500 { Continue(()) } else { Break(()) })
///     .integrate(|x: f64| (1e4 * x).sin(), 0.0, 1.0)
///     .unwrap_err();
/// assert!(matches!(failure.reason, Reason::Stopped));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The evaluations so far.
    pub evaluations: usize,
    /// A guess at the evaluations in all, which changes as the work goes on.
    pub expected: usize,
}
