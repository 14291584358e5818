//! What the models share: the samples free of units, the means of a model, and how two models differ.

use std::sync::Arc;

use simba::scalar::RealField;

use crate::linear::norm;
use crate::samples::data::Scope;
use crate::samples::piece::{Global, Model};
use crate::scalar::{
    Gauss, Sum, count, epsilon, exprel, int, is_tiny, may_have_derivatives, ratio,
};

/// The error of a model over its distance from the one before it.
const MARGIN: i64 = 8;
/// Where the residuals fall by more than the first factor from one model to the next, the error is
/// taken to fall with them. Beyond the second, the model is the curve itself, and it falls twice as fast.
const FAST_FALL: i64 = 500;
const EXACT_FALL: i64 = 100_000;

pub(super) struct Points<T> {
    /// From 0 to 1.
    pub t: Vec<T>,
    /// At most 1 in size.
    pub y: Vec<T>,
    /// In x, over their sum.
    pub widths: Vec<T>,
    /// dx/dt grows as e to this times t: 0, except under `log_x`.
    pub lift: T,
    /// How far rounding has moved t from an even grid, if no more than that has.
    pub jitter: Option<T>,
    /// Whether the samples may move one by one, as dual numbers.
    pub may_move: bool,
    pub rule: Arc<Gauss<T>>,
    scale: T,
    length: T,
}

/// The errors of a model's means, and of its mean over all the intervals.
pub(super) struct Errors<T> {
    pub each: Vec<T>,
    pub overall: T,
}

impl<T: RealField> Points<T> {
    pub fn new(scope: &Scope<'_, T>) -> Option<Self> {
        let (record, log_x, last) = (&scope.record, scope.options.log_x, scope.record.last());
        let scale = (0..=last).fold(T::zero(), |most, k| most.max(record.y(k).abs()));
        let [length, span] = [log_x, false].map(|log_x| record.distance(0, last, log_x));
        let is_in_range = |size: &T| size.is_finite() && !is_tiny(&(size.clone() * epsilon()));
        (is_in_range(&scale) && is_in_range(&span)).then_some(())?;
        let t: Vec<T> = (0..=last).map(|k| record.distance(0, k, log_x) / length.clone()).collect();
        t.is_sorted_by(|a, b| a < b).then_some(())?;

        let off_grid = |(k, t): (usize, &T)| (t.clone() - count::<T>(k) / count(last)).abs();
        let jitter = t.iter().enumerate().map(off_grid).fold(T::zero(), T::max);
        let farthest = if log_x { T::one() } else { record.x(0).abs().max(record.x(last).abs()) };
        let rounding = (T::one() + farthest / length.clone()) * epsilon() * int(4);
        Some(Self {
            y: (0..=last).map(|k| record.y(k) / scale.clone()).collect(),
            widths: (0..last).map(|k| record.distance(k, k + 1, false) / span.clone()).collect(),
            lift: if log_x { length.clone() } else { T::zero() },
            jitter: (jitter <= rounding).then_some(jitter),
            may_move: may_have_derivatives::<T>() && record.step().is_none(),
            rule: Gauss::for_precision(),
            t,
            scale,
            length,
        })
    }

    pub fn len(&self) -> usize {
        self.t.len()
    }

    pub fn step(&self, interval: usize) -> T {
        self.t[interval + 1].clone() - self.t[interval].clone()
    }

    /// The points and the weights of a mean over x on an interval, which is cut into `parts`.
    pub fn nodes(
        &self,
        rule: &Gauss<T>,
        interval: usize,
        parts: usize,
    ) -> impl Iterator<Item = (T, T)> {
        let (step, start) = (self.step(interval), self.t[interval].clone());
        let growth = self.lift.clone() * step.clone();
        let parts = parts + crate::scalar::approximate(&growth) as usize / 2;
        let total = exprel(growth.clone()) * count(parts);
        let all = (0..parts).flat_map(|part| rule.nodes.iter().map(move |node| (part, node)));
        all.map(move |(part, (node, weight))| {
            let share = (count::<T>(part) + node.clone()) / count(parts);
            let density =
                if growth.is_zero() { T::one() } else { (growth.clone() * share.clone()).exp() };
            (start.clone() + step.clone() * share, weight.clone() * density / total.clone())
        })
    }

    pub fn means(&self, model: &Model<T>, parts: &[usize]) -> Vec<T> {
        let mean = |(k, &parts)| {
            Sum::of(self.nodes(&self.rule, k, parts).map(|(t, weight)| model.at(&t) * weight))
        };
        parts.iter().enumerate().map(mean).collect()
    }

    /// Those that follow from the means of the model before, whose residuals were 1/`fall` times as large.
    pub fn errors(&self, [own, before]: [&[T]; 2], fall: &T) -> Errors<T> {
        let factor = credit(fall) * int(MARGIN);
        let change = |k: usize| (own[k].clone() - before[k].clone()) * factor.clone();
        let shares = || (0..own.len()).map(|k| change(k) * self.widths[k].clone());
        // The change may pass through 0 inside an interval.
        let around = |k: usize| {
            let beside = [k.saturating_sub(1), (k + 1).min(own.len() - 1)];
            beside
                .into_iter()
                .fold(change(k).abs(), |most, k| most.max(change(k).abs() * ratio(1, 4)))
        };
        Errors {
            each: (0..own.len()).map(around).collect(),
            overall: Sum::of(shares()).abs().max(norm(shares())),
        }
    }

    pub fn global(&self, model: Model<T>, means: Vec<T>, errors: Errors<T>) -> Global<T> {
        let (sites, scale, length) = (self.t.clone(), self.scale.clone(), self.length.clone());
        let error = errors.overall + epsilon::<T>() * int(2);
        Global { model, means, errors: errors.each, error, tail_error: None, sites, scale, length }
    }
}

/// The share of the change from the model before that is still taken for an error.
pub(super) fn credit<T: RealField>(fall: &T) -> T {
    [FAST_FALL, EXACT_FALL]
        .into_iter()
        .fold(T::one(), |all, own| all * (fall.clone() * int(own)).min(T::one()))
}
