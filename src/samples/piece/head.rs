//! The curve between a lower limit and the first sample.

use simba::scalar::RealField;

use super::area::single;
use super::interval::{Form, Piece};
use super::weight::Weight;
use crate::family::{Exp, Family, Kind};
use crate::samples::data::{Head, Scope, Switch, Transform};
use crate::scalar::{count, epsilon, int, ln_ratio, log_mean, midpoint, ratio, shown};
use crate::{Error, Result};

/// The error of a head over the first term that it leaves out, which the samples show only roughly.
const MARGIN: i64 = 3;
/// No estimate of a head's error is more than e to this power times the head.
const WILDEST: i64 = 3;

/// A made-up sample at the limit, which the two-point rule joins to the first real one.
pub(crate) struct HeadCurve<T> {
    x: T,
    y: T,
    /// The derivatives of `y` by the first samples.
    pub sensitivities: [Option<T>; 2],
}

impl<T: RealField> HeadCurve<T> {
    pub fn new(scope: &Scope<'_, T>, limit: &T) -> Result<Self> {
        let (record, transform) = (&scope.record, scope.switch.transform);
        let first = record.y(0);
        let mut x = limit.clone();
        // Whatever the family, it is the exponential that is extended.
        let extends = || {
            let mut exp =
                Switch::new(Transform::new(&Exp, transform.log_x), scope.options.linear_when);
            exp.find_peak(record);
            record.len() > 1 && !record.is_jump(0) && exp.keeps(record, 0)
        };
        let reaches_zero =
            || limit.is_zero() && transform.kind == Kind::Exp && scope.options.weight.is_none();
        let (y, sensitivities) = match scope.options.head {
            None => {
                let reason = format!(
                    "the range starts at {}, before the first sample at {}; set `head` to `zero` or \
                     `extend`, or raise the limit",
                    shown(limit),
                    shown(&record.x(0))
                );
                return Err(Error::Extrapolation { reason });
            }
            Some(Head::Zero) => (T::zero(), [None, None]),
            Some(Head::Extend) if transform.log_x && *limit <= T::zero() && !reaches_zero() => {
                let reason = "under `log-x` the head is a power law, which goes no further than x = 0, and \
                              that only in the family exp and without a weight; give a positive limit, \
                              or set `head` to `zero`";
                return Err(Error::Extrapolation { reason: reason.into() });
            }
            Some(Head::Extend) if extends() => {
                let (second, width) = (record.y(1), record.distance(0, 1, transform.log_x));
                let growth = ln_ratio(first.clone(), second.clone());
                let at = |reach: &T| first.clone() * (growth.clone() * reach.clone()).exp();
                let is_held = |y: T| y.recip().is_finite();
                if transform.log_x && limit.is_zero() {
                    x = start_of_power_law(scope, -growth.clone() / width.clone())?;
                }
                let mut reach = transform.distance(&x, &record.x(0)) / width.clone();
                // No exponential passes through the 0 of an underflow. The head starts after that.
                let may_move =
                    transform.kind == Kind::Exp && reach.is_finite() && is_held(first.clone());
                while may_move && !is_held(at(&reach)) {
                    reach *= ratio(15, 16);
                    x = transform.advance(&record.x(0), -reach.clone() * width.clone());
                }
                let y = at(&reach);
                let by_first = y.clone() / first * (T::one() + reach.clone());
                (y.clone(), [by_first, -y / second * reach].map(Some))
            }
            Some(Head::Extend) => (first, [Some(T::one()), None]),
        };
        if y.is_finite() { Ok(Self { x, y, sensitivities }) } else { Err(Error::Overflow) }
    }

    pub fn piece<'a>(&self, scope: &'a Scope<'_, T>) -> Piece<'a, T> {
        let (x, y) = ([self.x.clone(), scope.record.x(0)], [self.y.clone(), scope.record.y(0)]);
        let keeps =
            scope.switch.keeps_head(&y[0], &y[1]) && (!scope.options.log_x || x[0] > T::zero());
        let fallback = (!keeps).then_some(0);
        let transform = scope.transform(fallback);
        let width = transform.distance(&x[0], &x[1]);
        Piece {
            fallback,
            form: Form::joining(scope, &transform),
            ..Piece::through(transform, [x, y], width)
        }
    }

    /// An estimate of the error in the head's mean: how far the piece is from the plainest guess,
    /// and how far the curvature of the first samples would take the curve from that.
    pub fn error(&self, scope: &Scope<'_, T>) -> Result<T> {
        let (record, piece) = (&scope.record, self.piece(scope));
        let [start, first] = piece.y.clone();
        let length = record.x(0) - self.x.clone();
        let own =
            single(|area| piece.integrate(&[None, None], &Weight::one(), area))? / length.clone();
        let known = 1 + (0..2).take_while(|&k| record.is_joined(k)).count();
        let highest = (0..known).fold(T::zero(), |most, k| most.max(record.y(k).abs()));

        let is_positive = (1..known).all(|k| Exp.passes_through(&first, &record.y(k)));
        if start != first && Exp.passes_through(&start, &first) && known > 2 && is_positive {
            let log_x = scope.options.log_x;
            let widths = [0, 1].map(|k| record.distance(k, k + 1, log_x));
            let [near, far] =
                [0, 1].map(|k| ln_ratio(record.y(k + 1), record.y(k)) / widths[k].clone());
            let curvature = ((far - near.clone()) / record.distance(0, 2, log_x)).abs();
            let mut reach = scope.switch.transform.distance(&self.x, &record.x(0));
            if log_x && near.clone() > -T::one() {
                // The area of a power law lies within a few of its e-folds.
                reach = reach.min(int::<T>(3) / (near.clone() + T::one()));
            }
            let lever = reach.clone() * (reach / int(3) + widths[0].clone() / int(2));
            let drift = (curvature * lever * int(MARGIN)).min(int(WILDEST));
            let guess = if log_x { own.clone() } else { log_mean(start, first) };
            return Ok((own - guess.clone()).abs() + guess.abs() * drift.exp_m1());
        }

        let guess = midpoint(start.clone(), first.clone());
        let slope = |k: usize| (record.y(k + 1) - record.y(k)) / record.distance(k, k + 1, false);
        let drift = match known {
            1 => highest,
            _ if scope.options.head == Some(Head::Extend) => {
                (slope(0).abs() * length).min(highest * int::<T>(WILDEST).exp())
            }
            _ => {
                // The parabola through the made-up sample and two real ones, and the next one along.
                let span = length.clone() + record.distance(0, 1, false);
                let near = ((slope(0) - (first - start) / length.clone()) / span).abs();
                let far = (known > 2)
                    .then(|| ((slope(1) - slope(0)) / record.distance(0, 2, false)).abs());
                let curvature = near.max(far.unwrap_or_else(T::zero));
                (curvature * length.clone() * length * ratio(MARGIN, 6)).min(highest * ratio(1, 2))
            }
        };
        Ok((own - guess).abs() + drift)
    }
}

/// The x below which the area under y = x^`index`, from 0, is rounding.
fn start_of_power_law<T: RealField>(scope: &Scope<'_, T>, index: T) -> Result<T> {
    let least = -count::<T>(scope.options.moment + 1);
    let start = scope.record.x(0) * epsilon::<T>().powf((index.clone() - least.clone()).recip());
    if index > least && start.clone().recip().is_finite() {
        return Ok(start);
    }
    let reason = format!(
        "the integral of the head diverges at 0, or converges too slowly for the number type: y goes as \
         x^{}, and the power must be clearly above {}; give a positive limit",
        crate::scalar::approximate(&index),
        crate::scalar::approximate(&least)
    );
    Err(Error::Extrapolation { reason })
}
