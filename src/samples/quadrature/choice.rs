//! What `best` takes: the model with the least error for what is asked, if that clearly beats `auto`.

use std::sync::Arc;

use simba::scalar::RealField;

use super::{engine, gradient};
use crate::Result;
use crate::samples::data::{Quadrature, Samples, Scope};
use crate::samples::fit::best;
use crate::samples::piece::{Global, Plan, Species, TailCurve, Weight, single};
use crate::scalar::{epsilon, has_derivatives, int};

/// A model's error is this many times smaller than `auto`'s, or else smaller than their distance and at most
/// `LOSS` times `auto`'s, which that distance has shown to be too small.
const GAIN: i64 = 10;
const LOSS: i64 = 4;
/// The samples show least of what a band-limited curve leaves out, so it must gain more.
const BAND_LIMITED_GAIN: i64 = 50;
/// A model that is so many of `auto`'s errors from it is wrong, unless its own is smaller by the second factor.
const REFUTED: [i64; 2] = [30, 10_000];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The one area that the options ask for.
    Area,
    /// Any part of it, so that no interval may be worse than `auto`'s.
    Parts,
}

#[inline(always)]
pub(super) fn plan<'a, T: RealField>(
    options: &'a Quadrature<'a, T>,
    samples: &'a Samples<'a, T>,
    purpose: Purpose,
) -> Result<Plan<'a, T>> {
    if !options.tries_models_on(samples.y.len()) {
        return Plan::new(options, samples);
    }
    let mut plan = Plan::between_samples(Scope::new(options, samples)?);
    plan.add_head()?;
    let has_tail = plan.add_tail();
    if plan.longest_run == plan.record.last() && options.tries_models_on(plan.record.len()) {
        let models = best::models(&plan, plan.tail_end().is_some() && !options.is_tail_given);
        // Where the choice fails, `auto` stays, and says why if it fails too.
        let choice =
            (!models.is_empty()).then(|| choose(&mut plan, models, purpose, has_tail.is_ok()));
        let Choice { global, error, tail } = choice.and_then(Result::ok).unwrap_or(Choice::AUTO);
        (plan.global, plan.error) = (global, error.filter(|_| purpose == Purpose::Area));
        if tail.is_some() {
            plan.tail = tail;
            return Ok(plan);
        }
    }
    has_tail.map(|()| plan)
}

struct Choice<T: RealField> {
    global: Option<Arc<Global<T>>>,
    error: Option<T>,
    /// The model's own.
    tail: Option<TailCurve<T>>,
}

impl<T: RealField> Choice<T> {
    const AUTO: Self = Self { global: None, error: None, tail: None };
}

#[derive(Clone)]
struct Estimate<T> {
    value: T,
    error: T,
    size: T,
}

impl<T: RealField> Estimate<T> {
    fn distance(&self, other: &Self) -> T {
        (self.value.clone() - other.value.clone()).abs()
    }

    fn with_tail(self, plan: &Plan<'_, T>, tail: Option<&TailCurve<T>>) -> Result<Self> {
        let Some(tail) = tail else { return Ok(self) };
        let weight = Weight::new(plan.options, 0)?;
        let area = single(|area| tail.integrate(&tail.range(&plan.limits), &weight, area))?;
        let [error, size] = tail.error(plan, &weight, &area)?;
        Ok(Self { value: self.value + area, error: self.error + error, size: self.size + size })
    }
}

/// Between the samples, by a model or else by `auto`.
fn estimate<T: RealField>(
    plan: &mut Plan<'_, T>,
    global: Option<&Arc<Global<T>>>,
    weight: &Weight<'_, T>,
) -> Result<Estimate<T>> {
    plan.global = global.cloned();
    let (totals, last) = (engine::totals(plan, weight, None)?, plan.record.last());
    let [lower, upper] = &plan.limits;
    let is_whole = weight.is_one()
        && lower.as_ref().is_none_or(|x| *x <= plan.record.x(0))
        && upper.as_ref().is_none_or(|x| *x >= plan.record.x(last));
    let error = global.filter(|_| is_whole).map_or_else(
        || totals.error(),
        |own| own.error.clone() * own.scale.clone() * plan.record.distance(0, last, false),
    );
    Ok(Estimate { value: totals.area.value(), error, size: totals.size })
}

/// Drops the models that `auto`'s area over all the samples speaks against.
fn drop_refuted<T: RealField>(plan: &mut Plan<'_, T>, models: &mut Vec<Arc<Global<T>>>) {
    let limits = plan.limits.clone();
    plan.scope.set_limits([None, None]);
    let auto = estimate(plan, None, &Weight::one());
    models.retain(|global| {
        let (Ok(auto), Ok(own)) = (&auto, estimate(plan, Some(global), &Weight::one())) else {
            return false;
        };
        let is_far = own.distance(auto) > auto.error.clone() * int(REFUTED[0]);
        let is_weak = global.model.species() == Species::BandLimited
            && own.error
                > auto.error.clone() / int(BAND_LIMITED_GAIN) + own.size * epsilon() * int(2048);
        !(is_weak || (is_far && own.error * int(REFUTED[1]) > auto.error))
    });
    plan.scope.set_limits(limits);
}

/// Drops those that have fewer digits on some interval than `auto`, and under half of all.
fn drop_uneven<T: RealField>(
    plan: &mut Plan<'_, T>,
    models: &mut Vec<Arc<Global<T>>>,
) -> Result<()> {
    plan.global = None;
    engine::each_piece_in_range(plan, |piece, _| {
        let (Some(k), Some(auto)) = (piece.interval, piece.error.clone()) else { return Ok(()) };
        let height = piece.y[0].clone().abs().max(piece.y[1].clone().abs());
        let allowed = (auto.truncation + auto.noise) * int(GAIN) + height * epsilon::<T>().sqrt();
        models.retain(|own| own.errors[k].clone() * own.scale.clone() <= allowed);
        Ok(())
    })
}

/// What the error bars of y add to the error.
fn sigma<T: RealField>(plan: &mut Plan<'_, T>, choice: &Choice<T>) -> Result<T> {
    let Some(noise) = &plan.options.noise else { return Ok(T::zero()) };
    let tail = choice.tail.clone().or_else(|| plan.tail.clone());
    let fitted = std::mem::replace(&mut plan.tail, tail);
    plan.global.clone_from(&choice.global);
    let sigma = gradient::sigma(plan, noise);
    plan.tail = fitted;
    sigma
}

fn choose<T: RealField>(
    plan: &mut Plan<'_, T>,
    models: Vec<Global<T>>,
    purpose: Purpose,
    auto_has_tail: bool,
) -> Result<Choice<T>> {
    let (options, mut models) = (plan.options, models.into_iter().map(Arc::new).collect());
    drop_refuted(plan, &mut models);
    if purpose == Purpose::Parts {
        drop_uneven(plan, &mut models)?;
    }
    let weight = Weight::new(options, 0)?;
    let auto = estimate(plan, None, &weight)?;
    let measure =
        |global: Arc<Global<T>>| Some((estimate(plan, Some(&global), &weight).ok()?, global));
    let mut measured: Vec<_> = models.into_iter().filter_map(measure).collect();
    measured.retain(|(own, _)| {
        own.value.is_finite() && own.error.is_finite() && has_derivatives([&own.value])
    });
    measured.sort_by(|(a, _), (b, _)| {
        a.error.partial_cmp(&b.error).unwrap_or(std::cmp::Ordering::Equal)
    });

    // A model that follows every digit may follow the error bars too far.
    let auto_sigma = sigma(plan, &Choice::AUTO)?;
    let is_steady = |plan: &mut Plan<'_, T>, choice: &Choice<T>, auto: &Estimate<T>| {
        sigma(plan, choice)
            .is_ok_and(|own| own <= (auto_sigma.clone() + auto.error.clone()) * int(2))
    };
    if plan.tail_end().is_some() && !options.is_tail_given {
        let whole = auto.clone().with_tail(plan, plan.tail.as_ref()).ok().filter(|_| auto_has_tail);
        for (within, global) in &measured {
            let Some(tail) = TailCurve::of_model(plan, global) else { continue };
            let Ok(own) = within.clone().with_tail(plan, Some(&tail)) else { continue };
            let choice = Choice {
                global: Some(global.clone()),
                error: Some(within.error.clone()),
                tail: Some(tail),
            };
            let wins = |auto: Estimate<T>| {
                own.error < own.distance(&auto).max(auto.error.clone())
                    && is_steady(plan, &choice, &auto)
            };
            if own.error.clone() * int(GAIN) < own.size && whole.clone().is_none_or(wins) {
                return Ok(choice);
            }
        }
    }
    for (own, global) in measured {
        let (distance, rounding) = (own.distance(&auto), own.size.clone() * epsilon() * int(32));
        let most =
            distance.clone().clamp(auto.error.clone() / int(GAIN), auto.error.clone() * int(LOSS));
        if own.error > most {
            // It is no better, but may show that `auto` is worse than it says.
            return Ok(Choice {
                error: (distance > auto.error).then(|| distance * int(2)),
                ..Choice::AUTO
            });
        } else if purpose == Purpose::Area
            && rounding < distance
            && distance.clone() * int(2) < own.error
        {
            // They agree so well that either may be the closer.
            return Ok(Choice { error: Some(own.error + distance), ..Choice::AUTO });
        }
        let choice = Choice { global: Some(global), error: Some(own.error), tail: None };
        if is_steady(plan, &choice, &auto) {
            return Ok(choice);
        }
    }
    Ok(Choice::AUTO)
}
