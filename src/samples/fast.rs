//! The way into the vector kernels.
//!
//! They take clean samples only. Whatever they decline goes to `result`, which either names the
//! fault or integrates it the general way.

use std::any::Any;

use simba::scalar::RealField;

use super::data::Grid;
use super::warnings::opposes;
use super::{Integral, LinearWhen, Quadrature, Rule, Samples, Warning};
use crate::family::Kind;
use crate::scalar::is_tiny;
use crate::simd::{Block, Element, Exponential, Method, accumulate, slice_of};

pub(super) fn integrate<T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
) -> Option<Integral<T>> {
    let method = method(options)?;
    integrate_as::<f64, T>(options, samples, method)
        .or_else(|| integrate_as::<f32, T>(options, samples, method))
}

/// The kernel for these options, if there is one.
pub(super) fn method<T: RealField>(options: &Quadrature<'_, T>) -> Option<Method> {
    let is_plain = options.is_plain() && !options.log_x && !options.error;
    let three_point = match options.rule {
        Rule::TwoPoint => false,
        Rule::ThreePoint => true,
        Rule::Auto | Rule::Spline => return None,
    };
    let exponential = match (options.base_family().kind(), options.linear_when) {
        (Kind::Linear, _) => Exponential::Nowhere,
        (Kind::Exp, LinearWhen::Undefined | LinearWhen::Never) => Exponential::WhereDefined,
        (Kind::Exp, LinearWhen::Rising) => Exponential::WhereFalling,
        _ => return None,
    };
    is_plain.then_some(Method { three_point, exponential })
}

fn integrate_as<E: Element, T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
    method: Method,
) -> Option<Integral<T>> {
    let y =
        slice_of::<E, T>(samples.y).filter(|y| y.len() > 1 + usize::from(method.three_point))?;
    let (x, step) = match &samples.grid {
        Grid::Step(step) => (None, same::<T, E>(step.clone())?),
        Grid::Points(x) => {
            let x = slice_of::<E, T>(x)?;
            (Some(x), if x[0] < x[1] { E::one() } else { -E::one() })
        }
    };
    let descends = step < E::ZERO;
    let scale = if options.sort && descends { -step } else { step };
    let initial = options.initial.clone().map_or(Some(E::ZERO), same)?;
    if step == E::ZERO || (options.sort && descends && options.cumulative) {
        return None;
    }

    let mut running = options.cumulative.then(|| vec![E::ZERO; y.len()]);
    let areas = running.as_mut().map(|running| &mut running[1..]);
    let (area, linear_intervals) = area(Block { x, y, method }, descends, areas)?;
    let value = match &mut running {
        Some(running) => accumulate(running, initial, scale)?,
        None => area * scale + E::ZERO,
    };
    if !value.is_finite() || (linear_intervals > 0 && options.linear_when == LinearWhen::Never) {
        return None;
    }
    if is_tiny(&value) && y.iter().any(|y| !y.is_zero()) {
        return None;
    }
    let is_opposed = method.three_point && opposes(&area, y.iter().copied());
    same(Integral {
        value,
        error: None,
        sigma: None,
        rule: options.rule,
        method: options.rule.word(),
        degree: 1 + usize::from(method.three_point),
        family: options.base_family().name(),
        linear_intervals,
        cumulative: running,
        tail: None,
        warnings: is_opposed.then_some(Warning::OppositeSign).into_iter().collect(),
    })
}

/// The area in ascending order of x, and the count of linear intervals.
#[inline]
fn area<E: Element>(
    block: Block<'_, E>,
    descends: bool,
    mut areas: Option<&mut [E]>,
) -> Option<(E, usize)> {
    let intervals = block.y.len() - 1;
    if !block.method.three_point || intervals.is_multiple_of(2) {
        let tally = block.integrate(descends, areas);
        return tally.ascends.then_some((tally.sum + tally.lost, tally.linear_intervals));
    }
    // The interval at the greatest x is left over, and takes its half of one more panel.
    let (paired, spare, panel) =
        if descends { (1, 0, 0) } else { (0, intervals - 1, intervals - 2) };
    let tally = (block.part(paired, paired + intervals - 1)).integrate(
        descends,
        areas.as_deref_mut().map(|areas| &mut areas[paired..paired + intervals - 1]),
    );
    let mut halves = [E::ZERO; 2];
    let last = block.part(panel, panel + 2).integrate(descends, Some(&mut halves));
    let extra = halves[spare - panel];
    if let Some(areas) = areas {
        areas[spare] = extra;
    }
    let linear_intervals = tally.linear_intervals + last.linear_intervals / 2;
    (tally.ascends && last.ascends).then_some((tally.sum + (tally.lost + extra), linear_intervals))
}

/// `value` as a `B`, if that is what `A` is.
pub(super) fn same<A: Any, B: Any>(value: A) -> Option<B> {
    (&mut Some(value) as &mut dyn Any).downcast_mut::<Option<B>>()?.take()
}
