//! Integrating a closure, with options.

use std::fmt;
use std::ops::ControlFlow;

use simba::scalar::RealField;

use super::closure::{Closure, Start};
use super::engine::{self, Anchor, Goal, Observer, Outcome, Source, WIDE, Work, member};
use super::gauss_legendre::Bisection;
use super::method::Method;
use super::part::Part;
use super::size::Size;
use super::{Failure, Integral, Progress, Reason, Rule};
use crate::family::{Exp, Family, TypedMean};
use crate::scalar::{
    Gauss, approximate, epsilon, has_derivatives, infinity, int, is_nan, precision,
    without_derivatives,
};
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
    /// Whether that is only a mean.
    has_q: bool,
    tolerance: Option<T>,
    absolute_tolerance: Option<T>,
    max_evaluations: Option<usize>,
    observer: Option<Observer<'a>>,
    points: Vec<T>,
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
    #[inline]
    pub fn new() -> Self {
        Self {
            rule: Rule::Auto,
            steps: None,
            family: Box::new(Exp),
            has_q: false,
            tolerance: None,
            absolute_tolerance: None,
            max_evaluations: None,
            observer: None,
            points: Vec::new(),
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
        Self { family: Box::new(family), has_q: false, ..self }
    }

    /// A mean of two variables, in the place of the family's, for the composite rules alone. Where it is 0/0
    /// at a tie, its limit is taken. An interval on which it has no value takes the linear family.
    ///
    /// ```
    /// # use nlquad::{Expression, function::{Integrator, Rule}};
    /// let geometric = Expression::parse("sqrt(a*b)", &["a", "b"])?;
    /// let mut one_step = Integrator::new().rule(Rule::TwoPoint).q(&geometric);
    /// assert_eq!(one_step.integrate(|x: f64| x.powi(-2), 1.0, 2.0)?.value, 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn q(self, mean: &crate::Expression) -> Self {
        Self { has_q: true, ..self.family(TypedMean::new(mean)) }
    }

    /// Break points between the limits, in any order: where the integrand has a kink, a jump, a
    /// singularity or a narrow peak.
    ///
    /// ```
    /// # use nlquad::function::Integrator;
    /// let peak = |x: f64| 1.0 + 1e6 * (-1e12 * (x - 0.3).powi(2)).exp();
    /// let area = Integrator::new().points([0.3]).tolerance(1e-8).integrate(peak, 0.0, 1.0)?;
    /// assert!((area.value - 1.0 - std::f64::consts::PI.sqrt()).abs() < 1e-8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn points(self, points: impl IntoIterator<Item = T>) -> Self {
        let mut points: Vec<T> = points.into_iter().collect();
        points.sort_by(|a, b| a.partial_cmp(b).unwrap_or_else(|| is_nan(a).cmp(&is_nan(b))));
        points.dedup();
        Self { points, ..self }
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
        self.run(|x| Ok(f(x)), a, b)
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
        self.run(|x| f(x).map_err(|error| Reason::Integrand(error.into())), a, b)
    }

    #[inline]
    fn check_tolerances(&self) -> Result<()> {
        let check = |name, tolerance: &Option<T>| match tolerance {
            Some(value) if !(value.is_finite() && *value >= T::zero()) => Err(Error::argument(
                name,
                format!("it is {}; give 0 or more", crate::scalar::shown(value)),
            )),
            _ => Ok(()),
        };
        check("tolerance", &self.tolerance)
            .and_then(|()| check("absolute_tolerance", &self.absolute_tolerance))
    }

    #[inline]
    fn run(
        &mut self,
        mut f: impl FnMut(T) -> Result<T, Reason>,
        a: T,
        b: T,
    ) -> Result<Integral<T>, Failure<T>> {
        let method = Method::new(self.rule, self.steps);
        if let Err(error) =
            method.check([&a, &b], &self.points, self.has_q).and_then(|()| self.check_tolerances())
        {
            return finish(Outcome::failed(method.rule, error), None, 0);
        } else if a == b {
            return Self::at_one_point(method.rule, &mut f, a, b);
        }
        let is_reversed = a > b;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        let is_narrow =
            limits[1].clone() - limits[0].clone() <= int(WIDE) && !Part::are_hidden::<T>();
        let mut start = Start::default();
        let mut outcome = (method.rule == Rule::GaussLegendre
            || (method.rule == Rule::Auto && is_narrow))
            .then(|| self.by_gauss(&mut f, &limits, &mut start))
            .flatten()
            .filter(|found| {
                method.rule != Rule::Auto
                    || found.as_ref().map_or(true, |own| has_derivatives([&own.value]))
            })
            .unwrap_or_else(|| self.by_engine(method, &mut f, limits, start));
        let (Ok(Integral { value, .. }) | Err(Failure { best: Integral { value, .. }, .. })) =
            &mut outcome;
        if is_reversed {
            *value = -value.clone();
        }
        outcome.and_then(|own| {
            let is_lost = !has_derivatives([&own.value]);
            let error = if has_derivatives([&own.error]) {
                own.error
            } else {
                without_derivatives(own.error)
            };
            Integral { error, ..own }.unless(is_lost.then(|| Error::NoDerivative.into()))
        })
    }

    /// The limits, and the break points between them.
    #[inline]
    fn stops<'s>(
        points: &'s [T],
        [lower, upper]: &'s [T; 2],
    ) -> impl Iterator<Item = &'s T> + Clone {
        [lower]
            .into_iter()
            .chain(points.iter().filter(move |&x| lower < x && x < upper))
            .chain([upper])
    }

    /// `None` if `auto` should go on to the other rules.
    #[inline]
    fn by_gauss(
        &mut self,
        f: &mut impl FnMut(T) -> Result<T, Reason>,
        limits: &[T; 2],
        start: &mut Start<T>,
    ) -> Option<Result<Integral<T>, Failure<T>>> {
        let is_trial = self.rule == Rule::Auto;
        let relative = self.tolerance.clone().unwrap_or_else(usual_tolerance);
        let mut sum = Bisection::new(
            relative,
            self.absolute_tolerance.clone().unwrap_or_else(T::zero),
            is_trial,
        );
        let budget = self.max_evaluations.unwrap_or_else(|| Goal::usual_budget(precision::<T>()));
        let (mut evaluations, mut pause, observer) = (0, 0, &mut self.observer);
        let mut counted = |x: T| {
            if evaluations == pause {
                pause = next_pause(evaluations, budget, observer.as_mut())?;
            }
            evaluations += 1;
            f(x)
        };
        let mut attempt = || {
            if is_trial && self.points.is_empty() {
                let x = [0, 1, 2].map(|k| member::probe(limits, k));
                let y = [counted(x[0].clone())?, counted(x[1].clone())?, counted(x[2].clone())?];
                let is_candidate = member::is_candidate(&*self.family, &y, &sum.relative);
                start.known = Some([x, y]);
                if is_candidate {
                    return Ok(Err(f64::NAN));
                }
            }
            let stops = Self::stops(&self.points, limits);
            for (lower, upper) in stops.clone().zip(stops.skip(1)) {
                if let failure @ Err(_) = sum.add([lower.clone(), upper.clone()], &mut counted)? {
                    return Ok(failure);
                }
            }
            Ok(Ok(()))
        };
        let reason = match attempt() {
            Ok(Ok(())) if sum.has_converged() => None,
            Ok(Ok(())) if sum.is_noisy => Some(Reason::Rounding),
            Ok(_) if is_trial => {
                start.evaluations = evaluations;
                return None;
            }
            Ok(Ok(())) if sum.error.is_zero() => None,
            Ok(Ok(())) => Some(Reason::Rounding),
            Ok(Err(x)) => Some(Reason::Stalled { x }),
            Err(reason) => Some(reason),
        };
        let error =
            if matches!(reason, None | Some(Reason::Rounding)) { sum.error } else { infinity() };
        let rule = Rule::GaussLegendre;
        let best = Integral {
            value: sum.value,
            error,
            evaluations,
            rule,
            linear_intervals: 0,
            rigorous: false,
        };
        Some(best.unless(reason))
    }

    #[inline(never)]
    fn by_engine(
        &mut self,
        method: Method,
        f: &mut dyn FnMut(T) -> Result<T, Reason>,
        limits: [T; 2],
        start: Start<T>,
    ) -> Result<Integral<T>, Failure<T>> {
        let goal = Goal {
            part: Part::VALUE,
            relative: Size::of(&self.tolerance.clone().unwrap_or_else(usual_tolerance))
                .min(Size(-4.0)),
            absolute: self.absolute_tolerance.as_ref().map_or(Size::ZERO, Size::of),
            max_evaluations: self.max_evaluations,
        };
        let anchor = |x: &T| Anchor { x: x.clone(), mark: None, is_limit: limits.contains(x) };
        let anchors: Vec<_> = Self::stops(&self.points, &limits).map(anchor).collect();
        let mut source = Closure::new(f, limits, start);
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
    let Outcome { total, reason, rule, linear_intervals, rigorous } = outcome;
    let error = error.unwrap_or_else(|| total.error().to_number());
    Integral { value: total.value, error, evaluations, rule, linear_intervals, rigorous }
        .unless(reason)
}

/// ε^(3/4), or 2³² ε if that is less.
#[inline]
fn usual_tolerance<T: RealField>() -> T {
    // Derivatives that cannot be judged converge a little after the value, so overshoot.
    let roots = if Part::are_hidden::<T>() { 3 } else { 2 };
    epsilon::<T>() * (0..roots).fold(epsilon::<T>().recip(), |x, _| x.sqrt()).min(int(1 << 32))
}

/// Asks the budget and the observer, and returns the count at which to ask again.
#[inline]
fn next_pause(
    evaluations: usize,
    budget: usize,
    observer: Option<&mut Observer<'_>>,
) -> Result<usize, Reason> {
    match observer {
        _ if evaluations >= budget => Err(Reason::Budget),
        None => Ok(budget),
        Some(observer) => match observer(Progress { evaluations, expected: evaluations + 64 }) {
            ControlFlow::Break(()) => Err(Reason::Stopped),
            ControlFlow::Continue(()) => Ok(budget.min(evaluations + 64)),
        },
    }
}
