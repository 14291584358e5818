//! An expression, its limits and its options: what the caller asks for.

use std::fmt;
use std::ops::ControlFlow;

use simba::scalar::RealField;

use crate::Result;
use crate::expression::Expression;
use crate::family::{Family, TypedMean, family_named};
use crate::function::engine::Observer;
use crate::function::method::Method;
use crate::function::{Progress, Rule};

pub(super) const DEFAULT_DIGITS: u32 = f64::DIGITS;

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
    pub(super) integrand: Expression,
    pub(super) limits: [Expression; 2],
    pub(super) points: Vec<Expression>,
    pub(super) digits: Option<u32>,
    pub(super) rule: Rule,
    pub(super) steps: Option<usize>,
    family: String,
    pub(super) q: Option<Expression>,
    pub(super) max_evaluations: Option<usize>,
    pub(super) observer: Option<Observer<'a>>,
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
            points: Vec::new(),
            digits: None,
            rule: Rule::Auto,
            steps: None,
            family: "exp".into(),
            q: None,
            max_evaluations: None,
            observer: None,
        })
    }

    /// Break points between the limits, as expressions. The integrand is searched for its own, so few
    /// need any.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// let area = Formula::parse("abs(cos(x))", "0", "pi")?.points(&["pi/2"])?.integrate()?;
    /// assert_eq!(area.value.to_f64(), 2.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn points(self, points: &[impl AsRef<str>]) -> Result<Self> {
        let points = points
            .iter()
            .map(|point| Expression::parse(point.as_ref(), &[]))
            .collect::<Result<_>>()?;
        Ok(Self { points, ..self })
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
    /// [`Integral::error`](crate::function::Integral::error) estimates how far that is from the integral.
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

    /// As [`Integrator::steps`](crate::function::Integrator::steps).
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

    /// As [`Integrator::q`](crate::function::Integrator::q).
    ///
    /// ```
    /// # use nlquad::{Expression, function::{Formula, Rule}};
    /// let geometric = Expression::parse("sqrt(a*b)", &["a", "b"])?;
    /// let mut one_step = Formula::parse("1/x^2", "1", "2")?.rule(Rule::TwoPoint).q(&geometric);
    /// assert_eq!(one_step.integrate()?.value.to_f64(), 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn q(self, mean: &Expression) -> Self {
        Self { q: Some(mean.clone()), ..self }
    }

    /// As [`Integrator::max_evaluations`](crate::function::Integrator::max_evaluations).
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert!(Formula::parse("sin(x)", "0", "99")?.max_evaluations(20).integrate().is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn max_evaluations(self, count: usize) -> Self {
        Self { max_evaluations: Some(count), ..self }
    }

    /// As [`Integrator::progress`](crate::function::Integrator::progress).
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

    /// At the present precision of `T`.
    pub(super) fn means<T: RealField>(&self) -> Result<Box<dyn Family<T>>> {
        let family = family_named(&self.family)?;
        Ok(self.q.as_ref().map_or(family, |q| Box::new(TypedMean::new(q))))
    }

    pub(super) fn method(&self) -> Method {
        Method::new(self.rule, self.steps)
    }
}
