//! The curve between a lower limit and the first sample.

use simba::scalar::RealField;

use super::Head;
use super::piece::Piece;
use super::plan::Plan;
use super::space::Space;
use super::switching::Switch;
use crate::family::{Exp, Kind};
use crate::scalar::{ln_ratio, ratio};
use crate::{Error, Result};

/// A made-up sample at the limit, which the two-point rule joins to the first real one.
pub(super) struct HeadCurve<T> {
    x: T,
    y: T,
    /// The derivatives of `y` by the first samples.
    pub sensitivities: Vec<T>,
}

impl<T: RealField> HeadCurve<T> {
    pub fn new(plan: &Plan<'_, T>, limit: &T) -> Result<Self> {
        let (record, space) = (&plan.record, plan.switch.space);
        let first = record.y(0);
        let mut x = limit.clone();
        // Whatever the family, it is the exponential that is extended.
        let extends = || {
            let exp = Switch::new(record, Space::new(&Exp, space.log_x), plan.options.linear_when);
            record.len() > 1 && !record.is_jump(0) && exp.keeps(record, 0)
        };
        let (y, sensitivities) = match plan.options.head {
            None => {
                let reason = format!(
                    "the range starts at {limit}, before the first sample at {}; set `head` to `zero` or \
                     `extend`, or raise the limit",
                    record.x(0)
                );
                return Err(Error::Extrapolation { reason });
            }
            Some(Head::Zero) => (T::zero(), Vec::new()),
            Some(Head::Extend) if space.log_x && *limit <= T::zero() => {
                let reason = "under `log-x` the head is a power law, which cannot be extended to x ≤ 0; \
                              give a positive limit, or set `head` to `zero`";
                return Err(Error::Extrapolation { reason: reason.into() });
            }
            Some(Head::Extend) if extends() => {
                let (second, width) = (record.y(1), record.distance(0, 1, space.log_x));
                let growth = ln_ratio(first.clone(), second.clone());
                let at = |reach: &T| first.clone() * (growth.clone() * reach.clone()).exp();
                let is_held = |y: T| y.recip().is_finite();
                let mut reach = space.distance(limit, &record.x(0)) / width.clone();
                // No exponential passes through the 0 of an underflow. The head starts after that.
                let may_move =
                    space.kind == Kind::Exp && reach.is_finite() && is_held(first.clone());
                while may_move && !is_held(at(&reach)) {
                    reach *= ratio(15, 16);
                    x = space.advance(&record.x(0), -reach.clone() * width.clone());
                }
                let y = at(&reach);
                let by_first = y.clone() / first * (T::one() + reach.clone());
                (y.clone(), vec![by_first, -y / second * reach])
            }
            Some(Head::Extend) => (first, vec![T::one()]),
        };
        if y.is_finite() { Ok(Self { x, y, sensitivities }) } else { Err(Error::Overflow) }
    }

    pub fn piece<'a>(&self, plan: &'a Plan<'_, T>) -> Piece<'a, T> {
        let (x, y) = ([self.x.clone(), plan.record.x(0)], [self.y.clone(), plan.record.y(0)]);
        let keeps =
            plan.switch.keeps_head(&y[0], &y[1]) && (!plan.options.log_x || x[0] > T::zero());
        let fallback = (!keeps).then_some(0);
        let space = plan.space(fallback);
        let width = space.distance(&x[0], &x[1]);
        Piece {
            interval: None,
            x,
            y,
            width,
            space,
            fallback,
            form: plan.two_point_form(&space),
            member_mean: None,
            doubt: None,
        }
    }
}
