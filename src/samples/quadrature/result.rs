//! The head, the interior and the tail, joined into a result.

use std::cmp::Ordering;

use simba::scalar::RealField;

use super::choice::{Purpose, plan};
use super::engine::{self, each_piece_in_range};
use super::gradient::sigma;
use super::periodic::Unfolded;
use crate::family::Kind;
use crate::samples::data::{Cuts, Quadrature, Record, Rule, Samples, Scope};
use crate::samples::fit::fused;
use crate::samples::piece::{Arcs, BLOCK, Piece, Plan, Weight, single};
use crate::samples::reduce::{
    Extrapolation, Finding, Integral, Outline, Running, Totals, add_piece, exposure, warnings,
};
use crate::scalar::{Sum, differentiable, has_derivatives, is_primitive, without_derivatives};
use crate::{Error, Result};

#[inline(always)]
pub(super) fn find<T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
) -> Result<Finding<T>> {
    match fused::bare(options, samples)
        .filter(|_| !warnings::may_repeat(samples.y.len(), |k| samples.x(k)))
    {
        Some((value, fallbacks)) => Ok(Finding::of_chords(value, fallbacks)),
        None => by_plan(options, samples),
    }
}

fn by_plan<T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
) -> Result<Finding<T>> {
    if let Some(own) = Unfolded::of(options, samples)? {
        let mut found = by_plan(&own.options, &own.samples()?)?;
        return own.restore((options, samples), &own.options, &mut found).map(|()| found);
    }
    let has_loops = options.base_family().kind() != Kind::Other;
    let checks_samples = match options.rule {
        Rule::Auto => has_loops && options.is_plain() && !options.tries_models_on(samples.y.len()),
        _ if options.head.is_some() => false,
        Rule::TwoPoint => has_loops && is_primitive::<T>() && options.weight.is_none(),
        _ => fused::method(options).is_some(),
    };
    if checks_samples && let Some(record) = Record::presumed(samples, options.sort) {
        let mut plan = Plan::between_samples(Scope::unresolved(options, record));
        if plan.scope.presume() && plan.extrapolate().is_ok() {
            let finding = of_plan(&plan);
            if finding.is_ok() {
                return finding;
            }
        }
    }
    of_plan(&plan(options, samples, Purpose::Area)?)
}

pub(super) fn bins<T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
    edges: &[T],
) -> Result<Vec<Integral<T>>> {
    let [first, .., last] = edges else {
        return Err(Error::argument("bins", "a bin needs two edges; give more"));
    };
    if let Some([a, b]) =
        edges.windows(2).find(|ends| ends[0].partial_cmp(&ends[1]) != Some(Ordering::Less))
    {
        let [a, b] = [a, b].map(crate::scalar::shown);
        let reason = format!("the edge {b} follows {a}; give the edges in ascending order");
        return Err(Error::argument("bins", reason));
    }
    let options = options.clone().from(first.clone()).to(last.clone());
    let unfolded = Unfolded::of(&options, samples)?;
    let (inner, own) = match &unfolded {
        Some(own) => (&own.options, own.samples()?),
        None => (&options, samples.clone()),
    };
    let mut plan = plan(inner, &own, Purpose::Parts)?;
    let tail = plan.tail.take();
    let bin = |ends: &[T]| {
        plan.scope.set_limits([0, 1].map(|end| Some(ends[end].clone())));
        plan.tail = tail.as_ref().filter(|tail| ends[1] > tail.x).cloned();
        let mut found = of_plan(&plan)?;
        if let Some(own) = &unfolded {
            own.restore(
                (&options, samples),
                &inner.clone().from(ends[0].clone()).to(ends[1].clone()),
                &mut found,
            )?;
        }
        Ok(found.named(|| options.base_family().name()))
    };
    edges.windows(2).map(bin).collect()
}

/// The error between the samples, with the integral of |y| there. A named rule is as far off as it is
/// from `auto`, plus what `auto` may be off.
#[inline(always)]
fn interior_error<T: RealField>(
    plan: &Plan<'_, T>,
    weight: &Weight<'_, T>,
    own: &Totals<T>,
) -> Result<Option<(T, T)>> {
    if plan.longest_run < 2 || !(plan.rule == Rule::Auto || plan.options.error) {
        return Ok(None);
    }
    if plan.rule == Rule::Auto {
        return Ok(Some((plan.error.clone().unwrap_or_else(|| own.error()), own.size.clone())));
    }
    let options = plan.options.reference();
    let plan = Plan::between_samples(plan.scope.under(&options)?);
    let reference = engine::totals(&plan, weight, None)?;
    let error = reference.error() + (own.area.value() - reference.area.value()).abs();
    Ok(Some((error, reference.size)))
}

fn of_plan<T: RealField>(plan: &Plan<'_, T>) -> Result<Finding<T>> {
    let options = plan.options;
    let weight = Weight::new(options, 0)?;
    let mut running = options.cumulative.then(|| Running::new(plan));
    let mut head = None;
    plan.visit_head(|piece, cuts| {
        add_piece(piece, (cuts, &weight), head.insert(Totals::new()), running.as_mut())
    })?;
    let mut totals = engine::totals(plan, &weight, running.as_mut())?;
    let mut warnings = warnings::of_interior(&totals, plan, &weight);
    let (mut error, size) = interior_error(plan, &weight, &totals)?.unzip();
    let mut size = size.unwrap_or_else(T::zero);
    if let Some(head) = head {
        size += head.size.clone();
        totals.join(head);
    }
    let mut total = totals.area.value();

    if let Some((head, error)) = plan.head.as_ref().zip(error.as_mut()) {
        plan.visit_head(|piece, cuts| {
            *error += head.error(plan)? * exposure(piece, cuts, &weight)?;
            Ok(())
        })?;
    }
    let mut extrapolation = None;
    if let Some(tail) = &plan.tail {
        let [start, end] = tail.range(&plan.limits);
        let area = |[from, to]: Cuts<T>| {
            let range = [from.unwrap_or_else(|| start.clone()), to.unwrap_or_else(|| end.clone())];
            single(|area| tail.integrate(&range, &weight, area))
        };
        let beyond = area([None, None])?;
        if let Some(running) = &mut running {
            running.add([&start, &end], beyond.clone(), area)?;
        }
        if let Some(error) = &mut error {
            let [own, own_size] = tail.error(plan, &weight, &beyond)?;
            *error += own;
            size += own_size;
        }
        extrapolation = Some(Extrapolation::new(tail, plan, [&beyond, &total]));
        total += beyond;
    }

    let (value, cumulative) = match running.map(Running::finish) {
        Some((value, running)) => (value, Some(running)),
        None => (plan.directed(total), None),
    };
    let estimate = error.as_ref().map(|error| (error, &size));
    warnings::of_whole(extrapolation.as_ref(), estimate, |warning| warnings.push(warning));
    let sigma = options.noise.as_ref().map(|noise| sigma(plan, noise)).transpose()?;
    let is_finite = |number: &Option<T>| number.as_ref().is_none_or(T::is_finite);
    let is_running_finite =
        cumulative.as_ref().is_none_or(|running| running.iter().all(T::is_finite));
    if !(value.is_finite() && is_finite(&error) && is_finite(&sigma) && is_running_finite) {
        return Err(Error::Overflow);
    } else if !has_derivatives(cumulative.iter().flatten().chain([&value])) {
        return Err(Error::NoDerivative);
    }
    // These take roots and sizes, which have no derivative at 0.
    let [error, sigma] = [error, sigma].map(|own| {
        own.map(|own| if has_derivatives([&own]) { own } else { without_derivatives(own) })
    });
    let outline = match &plan.global {
        Some(global) => Outline::of_model(global.model.species(), global.model.degree()),
        None => Outline::new(plan, totals.rank, [totals.intervals, totals.fallbacks]),
    };
    Ok(Finding { value, error, sigma, outline, cumulative, tail: extrapolation, warnings })
}

pub(super) fn moments<T: RealField>(plan: &Plan<'_, T>, highest: usize) -> Result<Vec<T>> {
    let weight = Weight::new(plan.options, highest)?;
    let mut sums = vec![Sum::new(); weight.len()];
    let mut areas = vec![T::zero(); weight.len()];
    let mut add =
        |areas: &[T]| sums.iter_mut().zip(areas).for_each(|(sum, area)| sum.add(area.clone()));
    let mut visit = |piece: &Piece<'_, T>, cuts: &Cuts<T>| {
        piece.integrate(cuts, &weight, &mut areas).map(|()| add(&areas))
    };
    plan.visit_head(&mut visit)?;
    // On vectors, a pass for each moment costs less than one through the pieces.
    if Arcs::serve(plan, &weight) && plan.longest_run >= BLOCK {
        for (area, n) in areas.iter_mut().zip(weight.lowest..) {
            let options = plan.options.clone().moment(n);
            let plan = Plan::between_samples(plan.scope.under(&options)?);
            *area = engine::totals(&plan, &Weight::new(&options, 0)?, None)?.area.value();
        }
        add(&areas);
    } else {
        each_piece_in_range(plan, visit)?;
    }
    if let Some(tail) = &plan.tail {
        tail.integrate(&tail.range(&plan.limits), &weight, &mut areas)?;
        add(&areas);
    }
    sums.iter().map(|sum| differentiable(plan.directed(sum.value()))).collect()
}
