//! Integrating a closure, with options.

use std::fmt;
use std::ops::ControlFlow;

use simba::scalar::RealField;

use super::closure::Closure;
use super::engine::{self, Anchor, Goal, Observer, Outcome, Source, Work};
use super::method::Method;
use super::part::Part;
use super::size::Size;
use super::{Failure, Integral, Progress, Reason, Rule};
use crate::family::{Exp, Family};
use crate::scalar::{Gauss, approximate, epsilon};
use crate::{Error, Result};

/// Integrates closures over any `RealField`.
///
/// ```
/// use nlquad::Power;
/// use nlquad::function::{Integrator, Rule};
///
/// // One step is exact on a member of the family.
/// let mut rule = Integrator::new().family(Power::new(-2.0)?).rule(Rule::TwoPoint);
/// let area = rule.integrate(|x: f64| x.powi(-2), 1.0, 4.0)?;
/// assert!((area.value - 0.75).abs() < 1e-15);
/// assert_eq!(area.evaluations, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Integrator<'a, T> {
    rule: Rule,
    steps: Option<usize>,
    family: Box<dyn Family<T> + 'a>,
    tolerance: Option<T>,
    absolute_tolerance: Option<T>,
    max_evaluations: Option<usize>,
    observer: Option<Observer<'a>>,
}

impl<T: RealField> Default for Integrator<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: RealField> fmt::Debug for Integrator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Integrator")
            .field("rule", &self.rule)
            .field("family", &self.family.name())
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}

impl<'a, T: RealField> Integrator<'a, T> {
    /// [`Rule::Auto`] and the exponential family.
    ///
    /// ```
    /// # use nlquad::function::{Integrator, Rule};
    /// assert_eq!(Integrator::new().integrate(f64::exp, 0.0, 1.0)?.rule, Rule::Ladder);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new() -> Self {
        Self {
            rule: Rule::Auto,
            steps: None,
            family: Box::new(Exp),
            tolerance: None,
            absolute_tolerance: None,
            max_evaluations: None,
            observer: None,
        }
    }

    /// Forces a rule.
    ///
    /// ```
    /// # use nlquad::function::{Integrator, Rule};
    /// let mut forced = Integrator::new().rule(Rule::DoubleExponential);
    /// assert_eq!(forced.integrate(f64::exp, 0.0, 1.0)?.rule, Rule::DoubleExponential);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// The equal steps of the two-point or three-point rule, up to 100,000,000; by default, 1.
    ///
    /// ```
    /// # use nlquad::{Linear, function::{Integrator, Rule}};
    /// let mut trapezoid = Integrator::new().family(Linear).rule(Rule::TwoPoint).steps(2);
    /// assert_eq!(trapezoid.integrate(|x: f64| x * x, 0.0, 2.0)?.value, 3.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The family on which the composite rules and the ladder are exact.
    ///
    /// ```
    /// # use nlquad::{Sinh, function::Integrator};
    /// assert_eq!(Integrator::new().family(Sinh).integrate(f64::sinh, 1.0, 2.0)?.evaluations, 9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn family(self, family: impl Family<T> + 'a) -> Self {
        Self { family: Box::new(family), ..self }
    }

    /// The error allowed, relative to the integral.
    ///
    /// The default is the type's epsilon to the power 3/4 (2e-12 for f64), or 2³² times epsilon if
    /// that is less. Where the integral cancels so far that rounding errors would exceed the
    /// tolerance, it holds against the integral of |f|, and [`Integral::error`] says what was reached.
    ///
    /// ```
    /// # use nlquad::function::Integrator;
    /// let area = Integrator::new().tolerance(1e-4).integrate(f64::sqrt, 0.0, 9.0)?;
    /// assert!((area.value - 18.0).abs() < 18e-4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tolerance(self, tolerance: T) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// An error that is small enough whatever the integral's size. The default is 0.
    ///
    /// ```
    /// # use nlquad::function::Integrator;
    /// let area = Integrator::new().absolute_tolerance(1e-3).integrate(f64::sqrt, 0.0, 9.0)?;
    /// assert!((area.value - 18.0).abs() < 1e-3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn absolute_tolerance(self, tolerance: T) -> Self {
        Self { absolute_tolerance: Some(tolerance), ..self }
    }

    /// The evaluations after which the work fails. The default is 400,000 and 500 more for each
    /// bit of precision; for the composite rules there is none.
    ///
    /// ```
    /// # use nlquad::function::{Integrator, Reason};
    /// let failure = Integrator::new().max_evaluations(20).integrate(f64::sin, 0.0, 99.0).unwrap_err();
    /// assert!(matches!(failure.reason, Reason::Budget));
    /// ```
    pub fn max_evaluations(self, count: usize) -> Self {
        Self { max_evaluations: Some(count), ..self }
    }

    /// Calls `observer` at least once in 64 evaluations. `Break` stops the work.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use nlquad::function::{Integrator, Reason};
    /// let mut stopped = Integrator::new().progress(|_| ControlFlow::Break(()));
    /// assert!(matches!(stopped.integrate(f64::sin, 0.0, 99.0).unwrap_err().reason, Reason::Stopped));
    /// ```
    pub fn progress(self, observer: impl FnMut(Progress) -> ControlFlow<()> + 'a) -> Self {
        Self { observer: Some(Box::new(observer)), ..self }
    }

    /// The integral of `f` from `a` to `b`. Either may be infinite, and `a` may be the greater.
    ///
    /// ```
    /// # use nlquad::function::Integrator;
    /// let area = Integrator::new().integrate(f64::exp, 0.0, f64::NEG_INFINITY)?;
    /// assert!((area.value + 1.0).abs() <= area.error);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn integrate(
        &mut self,
        mut f: impl FnMut(T) -> T,
        a: T,
        b: T,
    ) -> Result<Integral<T>, Failure<T>> {
        self.run(&mut |x| Ok(f(x)), a, b)
    }

    /// As [`integrate`](Self::integrate), for an integrand that may fail. Its first error ends the
    /// work, and comes back in [`Reason::Integrand`].
    ///
    /// `f` is also called extremely near the ends and extremely far out. Return NaN, not an error,
    /// for an overflow or a division by zero: that is forgiven where it cannot matter.
    ///
    /// ```
    /// use nlquad::function::{Integrator, Reason};
    ///
    /// let lookup = |x: f64| if x < 0.9 { Ok(x) } else { Err("off the table") };
    /// let failure = Integrator::new().try_integrate(lookup, 0.0, 1.0).unwrap_err();
    /// assert!(matches!(failure.reason, Reason::Integrand(e) if e.to_string() == "off the table"));
    /// ```
    pub fn try_integrate<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        &mut self,
        mut f: impl FnMut(T) -> Result<T, E>,
        a: T,
        b: T,
    ) -> Result<Integral<T>, Failure<T>> {
        self.run(&mut |x| f(x).map_err(|error| Reason::Integrand(error.into())), a, b)
    }

    fn goal(&self) -> Result<Goal> {
        let size = |name, tolerance: &Option<T>| match tolerance {
            Some(value) if value.is_finite() && *value >= T::zero() => Ok(Some(Size::of(value))),
            Some(value) => Err(Error::argument(name, format!("it is {value}; give 0 or more"))),
            None => Ok(None),
        };
        let epsilon = Size::of(&epsilon::<T>());
        // Derivatives that cannot be judged converge a little after the value, so overshoot.
        let power = if Part::are_hidden::<T>() { 0.85 } else { 0.75 };
        let usual = epsilon.powf(power).min(epsilon.shifted(32.0));
        Ok(Goal {
            part: Part::VALUE,
            relative: size("tolerance", &self.tolerance)?.unwrap_or(usual).min(Size(-4.0)),
            absolute: size("absolute_tolerance", &self.absolute_tolerance)?.unwrap_or(Size::ZERO),
            max_evaluations: self.max_evaluations,
        })
    }

    fn run(
        &mut self,
        f: &mut dyn FnMut(T) -> Result<T, Reason>,
        a: T,
        b: T,
    ) -> Result<Integral<T>, Failure<T>> {
        let method = Method::new(self.rule, self.steps);
        let goal = match method.check([&a, &b]).and_then(|()| self.goal()) {
            Ok(goal) => goal,
            Err(error) => return finish(Outcome::failed(method.rule, error), None, 0),
        };
        if a == b {
            return Self::at_one_point(method.rule, f, a, b);
        }
        let is_reversed = a > b;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        let anchors = limits.clone().map(|x| Anchor { x, mark: None, is_limit: true });
        let mut source = Closure::new(f, limits);
        let mut pass = |part| {
            source.part = part;
            let mut work = Work::new(&mut source, Goal { part, ..goal }, self.observer.as_mut());
            engine::integrate(method, &*self.family, &anchors, &mut work)
        };

        // Each derivative has its own scale and its own rough places, so it gets a pass of its own.
        let mut outcome = pass(Part::VALUE);
        let mut error: T = outcome.total.error().to_number();
        for part in Part::derivatives::<T>() {
            let mut size = f64::INFINITY;
            if outcome.reason.is_none() {
                let Outcome { total, reason, .. } = pass(part);
                part.update(&mut outcome.total.value, |slot| *slot = part.get(&total.value));
                size = total.error().to_number();
                // A derivative that cancels inside the integrand has only the value's scale.
                let is_small = total.error() <= goal.relative * outcome.total.mass;
                outcome.reason =
                    reason.filter(|reason| !(is_small && matches!(reason, Reason::Rounding)));
            }
            part.update(&mut error, |slot| *slot = size);
        }
        if is_reversed {
            outcome.total.value = -outcome.total.value;
        }
        finish(outcome, Some(error), source.evaluations())
    }

    /// Equal limits give 0, but dual ones may still move apart. Their difference is nilpotent, so
    /// a two-point Gauss rule is exact to the fourth derivative.
    fn at_one_point(
        rule: Rule,
        f: &mut dyn FnMut(T) -> Result<T, Reason>,
        a: T,
        b: T,
    ) -> Result<Integral<T>, Failure<T>> {
        let (mut outcome, mut evaluations) = (Outcome::zero(rule), 0);
        let width = b.clone() - a.clone();
        let moves = Part::derivatives::<T>().any(|part| part.get(&width) != 0.0);
        if a.is_finite() && (moves || Part::are_hidden::<T>()) {
            let mean = Gauss::new(2).mean(&a, &b, |x| {
                evaluations += usize::from(outcome.reason.is_none());
                let y = if outcome.reason.is_none() { f(x) } else { Ok(T::zero()) };
                y.unwrap_or_else(|reason| {
                    outcome.reason = Some(reason);
                    T::zero()
                })
            });
            if mean.is_finite() {
                outcome.total.value = width * mean;
            } else if moves {
                outcome.reason = Some(Reason::NotFinite { x: approximate(&a) });
            }
        }
        finish(outcome, None, evaluations)
    }
}

fn finish<T: RealField>(
    outcome: Outcome<T>,
    error: Option<T>,
    evaluations: usize,
) -> Result<Integral<T>, Failure<T>> {
    let Outcome { total, reason, rule, linear_intervals } = outcome;
    let error = error.unwrap_or_else(|| total.error().to_number());
    let best = Integral { value: total.value, error, evaluations, rule, linear_intervals };
    match reason {
        None => Ok(best),
        Some(reason) => Err(Failure { best, reason }),
    }
}
