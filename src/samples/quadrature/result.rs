//! The head, the interior and the tail, joined into a result.

use std::cmp::Ordering;

use simba::scalar::RealField;

use super::engine::{self, each_piece_in_range};
use super::gradient::gradient;
use crate::family::{Family, Kind, Linear};
use crate::samples::data::{Cuts, Quadrature, Rule, Samples, Scope};
use crate::samples::fit::fused;
use crate::samples::piece::{Piece, Plan, Weight, single};
use crate::samples::reduce::{
    Extrapolation, Integral, Running, Totals, Warning, add_piece, exposure, sigma, warnings,
};
use crate::scalar::{Sum, ratio};
use crate::{Error, Result};

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
) -> Result<Integral<T>> {
    let checks_samples = match options.rule {
        Rule::Auto => options.is_plain() && options.base_family().kind() != Kind::Other,
        _ => options.head.is_none() && fused::method(options).is_some(),
    };
    if checks_samples
        && let Some(scope) = Scope::presumed(options, samples)
        && let Ok(integral) = Plan::on(scope).and_then(|plan| of_plan(&plan))
    {
        return Ok(integral);
    }
    of_plan(&Plan::new(options, samples)?)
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
        let reason = format!("the edge {b} follows {a}; give the edges in ascending order");
        return Err(Error::argument("bins", reason));
    }
    let options = options.clone().from(first.clone()).to(last.clone());
    let mut plan = Plan::new(&options, samples)?;
    let tail = plan.tail.take();
    let bin = |ends: &[T]| {
        plan.scope.set_limits([0, 1].map(|end| Some(ends[end].clone())));
        plan.tail = tail.as_ref().filter(|tail| ends[1] > tail.x).cloned();
        of_plan(&plan)
    };
    edges.windows(2).map(bin).collect()
}

/// The error between the samples, with the integral of |y| there. A named rule is as far off as it is
/// from `auto`, plus what `auto` may be off.
fn interior_error<T: RealField>(
    plan: &Plan<'_, T>,
    weight: &Weight<'_, T>,
    own: &Totals<T>,
) -> Result<Option<(T, T)>> {
    if plan.longest_run < 2 || !(plan.rule == Rule::Auto || plan.options.error) {
        return Ok(None);
    }
    if plan.rule == Rule::Auto {
        return Ok(Some((own.error(), own.size.clone())));
    }
    let options = plan.options.reference();
    let plan = Plan::between_samples(plan.scope.under(&options)?);
    let reference = engine::totals(&plan, weight, None)?;
    let error = reference.error() + (own.area.value() - reference.area.value()).abs();
    Ok(Some((error, reference.size)))
}

fn of_plan<T: RealField>(plan: &Plan<'_, T>) -> Result<Integral<T>> {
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
            let range = [start.clone(), end.clone()];
            let own_size = tail.size(&range, &weight, &beyond)?;
            *error += own_size.clone() * tail.relative_error(plan, &range, options.moment);
            size += own_size;
        }
        let part = beyond.clone().abs();
        let share = if part.is_zero() { part } else { part.clone() / (part + total.clone().abs()) };
        warnings.extend((share > ratio(1, 5)).then_some(Warning::LargeTail));
        extrapolation = Some(Extrapolation {
            rate: tail.rate.clone(),
            samples: tail.sensitivities.len(),
            share,
            adjusted_r_squared: tail.adjusted_r_squared.clone(),
            first_x: tail.sensitivities.last().map(|(position, _)| plan.record.x(*position)),
        });
        total += beyond;
    }

    let (value, cumulative) = match running.map(Running::finish) {
        Some((value, running)) => (value, Some(running)),
        None => (plan.directed(total), None),
    };
    let is_doubtful = error.as_ref().is_some_and(|error| warnings::is_large(error, &size));
    if is_doubtful {
        warnings.push(Warning::LargeError);
    }
    let sigma = options
        .noise
        .as_ref()
        .map(|noise| sigma(&plan.record, noise, || gradient(plan)))
        .transpose()?;
    let is_finite = |number: &Option<T>| number.as_ref().is_none_or(T::is_finite);
    let is_running_finite =
        cumulative.as_ref().is_none_or(|running| running.iter().all(T::is_finite));
    if !(value.is_finite() && is_finite(&error) && is_finite(&sigma) && is_running_finite) {
        return Err(Error::Overflow);
    }
    let is_all_linear = options.chooses_family()
        && !options.log_x
        && totals.fallbacks == totals.intervals
        && totals.intervals > 0;
    Ok(Integral {
        value,
        error,
        sigma,
        rule: match plan.rule {
            Rule::Auto if totals.rank > 1 => Rule::Spline,
            Rule::Auto => Rule::TwoPoint,
            rule => rule,
        },
        method: match (plan.rule, totals.rank) {
            (Rule::Auto, 1) => Rule::TwoPoint.word(),
            (Rule::Auto, 2) => "shape-preserving",
            (Rule::Auto, _) => "local-polynomial",
            (rule, _) => rule.word(),
        },
        // The shape-preserving curve is a cubic.
        degree: if (plan.rule, totals.rank) == (Rule::Auto, 2) { 3 } else { totals.rank },
        family: if is_all_linear {
            Family::<T>::name(&Linear)
        } else {
            options.base_family().name()
        },
        linear_intervals: if is_all_linear { 0 } else { totals.fallbacks },
        cumulative,
        tail: extrapolation,
        warnings,
    })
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
    each_piece_in_range(plan, visit)?;
    if let Some(tail) = &plan.tail {
        tail.integrate(&tail.range(&plan.limits), &weight, &mut areas)?;
        add(&areas);
    }
    let finite =
        |sum: &Sum<T>| Some(plan.directed(sum.value())).filter(T::is_finite).ok_or(Error::Overflow);
    sums.iter().map(finite).collect()
}
