//! Choosing the precision: passes over the range, each finer than the last, until the digits are certain.

use std::f64::consts::LOG2_10;

use super::decimal::{Decimal, certain_digits, is_certain};
use super::form::is_odd;
use super::number::Number;
use super::options::{DEFAULT_DIGITS, Formula};
use super::solver::Solver;
use super::source::{Evaluator, Range};
use super::tails;
use crate::function::engine::{self, Goal, Outcome, Source, Total, Work};
use crate::function::method::Method;
use crate::function::part::Part;
use crate::function::size::Size;
use crate::function::{Failure, Integral, Reason, Rule};

/// The bits beyond the last digit. With fewer, a second pass would often be needed to round it.
const ROUNDING_BITS: f64 = 12.0;
/// A cheap first pass finds divergence and cancellation, where more bits than this are wanted.
const PILOT_ABOVE: f64 = 700.0;
/// An integral counts as 0 if it cancels by so many bits beyond the digits that are wanted.
const ZERO_BITS: f64 = 1100.0;
/// The digits that do in place of the default, where a type of fixed precision gives no more.
const FEWEST_DIGITS: u32 = 10;

pub(super) fn integrate<T: Number>(
    formula: &mut Formula,
) -> Result<Integral<Decimal>, Failure<Decimal>> {
    let typed = formula.limits.iter().chain(&formula.points).cloned().collect();
    let mut evaluator = Evaluator::<T>::new(&formula.integrand, typed);
    let digits = formula.digits.unwrap_or(DEFAULT_DIGITS);
    let (outcome, bits) = T::with_bits(64, || passes(formula, &mut evaluator, digits))
        .unwrap_or_else(|error| (Outcome::failed(formula.method().rule, error), 64));

    let Outcome { total, mut reason, rule, linear_intervals, rigorous } = outcome;
    // The digits of a composite rule are those of its own sum.
    let error_estimate = if formula.method().steps.is_some() && reason.is_none() {
        total.noise
    } else {
        total.error()
    };
    let is_zero = Size::of(&total.value) <= error_estimate && error_estimate < Size::INFINITE;
    let value = T::with_bits(bits, || {
        let certain = certain_digits(&total.value, error_estimate, digits);
        if reason.is_none() && !is_zero && certain < formula.digits.unwrap_or(FEWEST_DIGITS) {
            reason = Some(Reason::Rounding);
        }
        if is_zero {
            Decimal::new(&T::zero(), 1)
        } else {
            Decimal::new(&total.value, if certain > 0 { certain } else { 2 })
        }
    });
    let cut = if is_zero { Size::of(&total.value) } else { value.rounding() };
    let error = Decimal::error(total.error() + cut);
    let evaluations = evaluator.evaluations();
    Integral { value, error, evaluations, rule, linear_intervals, rigorous }.unless(reason)
}

/// The last pass, and its precision.
fn passes<T: Number>(
    formula: &mut Formula,
    evaluator: &mut Evaluator<T>,
    digits: u32,
) -> crate::Result<(Outcome<T>, u32)> {
    let method @ Method { rule, steps } = formula.method();
    formula.means::<T>()?;
    let typed = evaluator.typed()?;
    let limits = [&typed[0], &typed[1]];
    method.check(limits, &typed[2..], formula.q.is_some())?;
    let (is_reversed, error_estimate) = match evaluator.orient(limits) {
        Range::Empty => return Ok((Outcome { rigorous: true, ..Outcome::zero(rule) }, 64)),
        Range::Unresolved => return Ok((Outcome::failed(rule, Reason::Rounding), 64)),
        Range::Proper { is_reversed, error_estimate } => (is_reversed, error_estimate),
    };

    // If this converges it is 0, and more bits would only show that again.
    let cancels = !(limits[0].is_finite() || limits[1].is_finite()) && is_odd(&evaluator.program);
    let wanted = f64::from(digits.max(DEFAULT_DIGITS)) * LOG2_10 + ROUNDING_BITS;
    let most = (wanted + 2.0 * ZERO_BITS).min(f64::from(T::MAX_BITS) - 16.0);
    let mut bits = if wanted > PILOT_ABOVE && steps.is_none() { 64.0 } else { wanted };
    let mut earlier = None;
    loop {
        let (mut outcome, precision) = pass(formula, evaluator, bits)?;
        let total = &mut outcome.total;
        if T::MIN_BITS == T::MAX_BITS {
            total.noise += total.mass * error_estimate;
        }
        if is_reversed {
            total.value = T::with_bits(precision, || -total.value.clone());
        }
        let error = if steps.is_some() { total.noise } else { total.error() };
        let size = Size::of(&total.value);
        let is_certain = error == Size::ZERO
            || T::with_bits(precision, || is_certain(&total.value, error, digits));
        let next = match outcome.reason.take_if(|reason| matches!(reason, Reason::Rounding)) {
            _ if outcome.reason.is_some() => {
                // The pass before may have come further than this one had.
                let is_closer = |(earlier, _): &(Outcome<T>, u32)| {
                    earlier.total.error() < outcome.total.error()
                };
                let is_cut_short = matches!(
                    outcome.reason,
                    Some(Reason::Budget | Reason::Stopped | Reason::Stalled { .. })
                );
                return Ok(match earlier.filter(|earlier| is_cut_short && is_closer(earlier)) {
                    Some((earlier, precision)) => {
                        (Outcome { reason: outcome.reason, ..earlier }, precision)
                    }
                    None => (outcome, precision),
                });
            }
            None if cancels => {
                return Ok((Outcome { total: Total::zero(), ..outcome }, precision));
            }
            _ if is_certain => None,
            _ if size > error.shifted(2.0) => {
                let cancelled = (total.mass / size).0.max(0.0);
                let missing = wanted - (size / error).0;
                Some(if bits < wanted {
                    wanted + (cancelled - 4.0).max(0.0)
                } else {
                    bits + missing.max(0.0) + 40.0
                })
            }
            // It may be 0. Noise alone has already been pressed as far as it goes.
            _ if total.mass <= total.noise || bits >= wanted + ZERO_BITS => None,
            _ if bits < wanted + 128.0 && wanted < PILOT_ABOVE => Some(wanted + 128.0),
            _ => Some(wanted + ZERO_BITS),
        };
        match next {
            Some(next) if bits < most => bits = next.min(most),
            _ => {
                // A 0 must be one to the digits that are wanted, against the integral of |f|.
                let is_vague = size <= error
                    && total.mass > total.noise
                    && error > total.mass.shifted(ROUNDING_BITS - wanted);
                let is_all_noise = total.mass <= total.noise && error > Size(-wanted);
                outcome.reason = (is_vague || is_all_noise).then_some(Reason::Rounding);
                return Ok((outcome, precision));
            }
        }
        earlier = Some((outcome, precision));
    }
}

/// One pass with a tolerance of so many bits, and the precision that it took.
fn pass<T: Number>(
    formula: &mut Formula,
    evaluator: &mut Evaluator<T>,
    bits: f64,
) -> crate::Result<(Outcome<T>, u32)> {
    // The ladder's steps 1, 2, 3, ... magnify rounding errors by about a third of the bits.
    let spare = if formula.rule == Rule::Ladder { bits / 4.0 } else { 0.0 };
    let precision =
        ((bits + Goal::GUARD_BITS + 12.0 + spare) as u32).next_multiple_of(64).min(T::MAX_BITS);
    T::with_bits(precision, || {
        let family = formula.means::<T>()?;
        let anchors = evaluator.prepare(Size(-bits - Goal::GUARD_BITS - spare));
        let method = formula.method();
        let usual =
            method.steps.is_none().then(|| evaluator.evaluations() + Goal::usual_budget(precision));
        let max_evaluations = formula.max_evaluations.or(usual);
        let goal = Goal {
            part: Part::VALUE,
            relative: Size(-bits),
            absolute: Size::ZERO,
            max_evaluations,
        };
        let observer = formula.observer.as_mut();
        let outcome = match method.steps {
            Some(_) => engine::integrate(
                method,
                &*family,
                &anchors,
                &mut Work::new(evaluator, goal, observer),
            ),
            None => tails::integrate(
                &mut Solver::new(evaluator, observer, goal, (method.rule, &*family)),
                &anchors,
            ),
        };
        Ok((outcome, precision))
    })
}
