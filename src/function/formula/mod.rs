//! Integrating an expression to a count of digits.

mod ball;
mod ball_functions;
mod decimal;
mod digits;
mod double;
mod field;
mod landmarks;
mod number;
mod signs;
mod source;
#[cfg(all(test, feature = "mpfr"))]
mod tests;

use std::fmt;
use std::ops::ControlFlow;

pub use decimal::Decimal;

use super::engine::Observer;
use super::method::Method;
use super::size::Size;
use super::{Failure, Integral, Progress, Rule};
use crate::expression::Expression;
use crate::{Error, Result};

const DEFAULT_DIGITS: u32 = f64::DIGITS;
const MAX_DIGITS: u32 = if cfg!(feature = "mpfr") { 100_000 } else { DEFAULT_DIGITS };

#[cfg(feature = "mpfr")]
type Widest = crate::MpDyn;
#[cfg(not(feature = "mpfr"))]
type Widest = double::Double;

/// The integral of an expression in x, between two limits that are expressions too.
///
/// Each value of the integrand carries a bound on its rounding error, and is worked out with as
/// many bits as it needs. So the digits are right also where the expression cancels or is singular
/// at an end, and a limit such as `pi/2` or `0.1` means just that.
///
/// ```
/// use nlquad::function::Formula;
///
/// let area = Formula::parse("ln(cos(x))", "0", "pi/2")?.integrate()?; // -π ln(2)/2
/// assert_eq!(area.value.to_string(), "-1.08879304515180e0");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Formula<'a> {
    integrand: Expression,
    limits: [Expression; 2],
    digits: Option<u32>,
    rule: Rule,
    steps: Option<usize>,
    family: String,
    max_evaluations: Option<usize>,
    observer: Option<Observer<'a>>,
}

impl fmt::Debug for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("integrand", &self.integrand)
            .field("limits", &self.limits)
            .field("digits", &self.digits)
            .finish_non_exhaustive()
    }
}

impl<'a> Formula<'a> {
    /// Reads an integrand in `x` and its limits, which may be `inf` or `-inf`.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert!(Formula::parse("exp(-x^2)", "-inf", "pi/2").is_ok());
    /// assert!(Formula::parse("exp(-t^2)", "-inf", "pi/2").is_err());
    /// ```
    pub fn parse(integrand: &str, a: &str, b: &str) -> Result<Self> {
        Ok(Self {
            integrand: Expression::parse(integrand, &["x"])?,
            limits: [Expression::parse(a, &[])?, Expression::parse(b, &[])?],
            digits: None,
            rule: Rule::Auto,
            steps: None,
            family: "exp".into(),
            max_evaluations: None,
            observer: None,
        })
    }

    /// The significant digits of the result: up to 100,000 with the feature `mpfr`, and 15 without.
    /// The default is 15; without `mpfr` it falls as far as 10 where cancellation leaves no more.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// let area = Formula::parse("4/(1+x^2)", "0", "1")?.digits(5).integrate()?;
    /// assert_eq!(area.value.to_string(), "3.1416e0");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn digits(self, digits: u32) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Forces a rule. The digits of a composite rule are those of its own sum, and
    /// [`Integral::error`] estimates how far that is from the integral.
    ///
    /// ```
    /// # use nlquad::function::{Formula, Rule};
    /// let area = Formula::parse("cosh(x)", "0", "1")?.rule(Rule::ThreePoint).integrate()?;
    /// assert!((area.value.to_f64() - 1_f64.sinh()).abs() <= area.error.to_f64());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// As [`Integrator::steps`](super::Integrator::steps).
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert_eq!(Formula::parse("cosh(x)", "0", "1")?.steps(8).integrate()?.evaluations, 17);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The family, by a name that [`family_named`](crate::family_named) knows. The default is `exp`.
    ///
    /// ```
    /// # use nlquad::function::{Formula, Rule};
    /// let mut trapezoid = Formula::parse("x^2", "0", "2")?.family("linear").rule(Rule::TwoPoint);
    /// assert_eq!(trapezoid.integrate()?.value.to_f64(), 4.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn family(self, name: &str) -> Self {
        Self { family: name.into(), ..self }
    }

    /// As [`Integrator::max_evaluations`](super::Integrator::max_evaluations).
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert!(Formula::parse("sin(x)", "0", "99")?.max_evaluations(20).integrate().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn max_evaluations(self, count: usize) -> Self {
        Self { max_evaluations: Some(count), ..self }
    }

    /// As [`Integrator::progress`](super::Integrator::progress).
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use nlquad::function::{Formula, Reason};
    /// let mut stopped = Formula::parse("sin(x)", "0", "99")?.progress(|_| ControlFlow::Break(()));
    /// assert!(matches!(stopped.integrate().unwrap_err().reason, Reason::Stopped));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn progress(self, observer: impl FnMut(Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { observer: Some(Box::new(observer)), ..self }
    }

    /// The integral, rounded to nearest. Its error includes that rounding.
    ///
    /// An integral that cannot be told from 0 is `0`, and its error says how closely.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert_eq!(Formula::parse("x^3", "-1", "1")?.integrate()?.value.to_string(), "0");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn integrate(&mut self) -> Result<Integral<Decimal>, Failure<Decimal>> {
        let Some(digits) = self.digits.filter(|digits| !(1..=MAX_DIGITS).contains(digits)) else {
            return digits::integrate::<Widest>(self);
        };
        let remedy = if cfg!(feature = "mpfr") { "" } else { ", or build with the feature `mpfr`" };
        let reason = format!("{digits} is out of range; give 1 to {MAX_DIGITS}{remedy}");
        let [value, error] = [Size::ZERO, Size::INFINITE].map(Decimal::error);
        let best = Integral { value, error, evaluations: 0, rule: self.rule, linear_intervals: 0 };
        Err(Failure { best, reason: Error::argument("digits", reason).into() })
    }

    fn method(&self) -> Method {
        Method::new(self.rule, self.steps)
    }
}
