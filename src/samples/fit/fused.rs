//! The area over whole intervals by the kernels of `simd`, which fit and add in one pass over the
//! caller's memory. They take clean samples only, and decline the others.

use std::ops::Range;

use simba::scalar::RealField;

use crate::family::Kind;
use crate::samples::data::{Grid, LinearWhen, Quadrature, Rule, Samples};
use crate::samples::piece::BLOCK;
use crate::scalar::{is_primitive, is_tiny, same};
use crate::simd::{Block, Exponential, Kernels, Method, slice_of, slice_of_mut};

/// The kernel for these options, if there is one.
#[inline]
pub(crate) fn method<T: RealField>(options: &Quadrature<'_, T>) -> Option<Method> {
    let three_point = match options.rule {
        Rule::TwoPoint => false,
        Rule::ThreePoint => true,
        Rule::Auto | Rule::Best | Rule::Spline => return None,
    };
    let exponential = match (options.base_family().kind(), options.linear_when) {
        (Kind::Linear, _) => Exponential::Nowhere,
        (Kind::Exp, LinearWhen::Undefined | LinearWhen::Never) => Exponential::WhereDefined,
        (Kind::Exp, LinearWhen::Rising) => Exponential::WhereFalling,
        _ => return None,
    };
    let is_plain = options.moment == 0 && options.weight.is_none() && !options.log_x;
    (is_plain && is_primitive::<T>()).then_some(Method { three_point, exponential })
}

/// The area and the count of linear intervals, if the call asks for no more than the two-point rule on
/// a few samples that are clean and ascend. For those, resolving the range would take most of the time.
#[inline(always)]
pub(crate) fn bare<T: RealField>(
    options: &Quadrature<'_, T>,
    samples: &Samples<'_, T>,
) -> Option<(T, usize)> {
    let is_bare = (options.rule == Rule::TwoPoint && options.linear_when != LinearWhen::Never)
        && (options.is_plain() && !options.cumulative && !options.error)
        && (2..BLOCK).contains(&samples.y.len());
    let (method, last) = (is_bare.then(|| method(options))??, samples.y.len() - 1);
    (samples.x(0) < samples.x(last) && samples.x(last).is_finite()).then_some(())?;
    sum(samples, method, (0..last + 1, false), None)
}

/// Those of a run's `intervals` that a kernel can take: whole panels, and the one left over at its end.
#[inline]
pub(crate) fn served(method: Method, run: &Range<usize>, intervals: Range<usize>) -> Range<usize> {
    if !method.three_point {
        return intervals;
    }
    let start = intervals.start + (intervals.start - run.start) % 2;
    let end =
        intervals.end - if intervals.end < run.end { (intervals.end - run.start) % 2 } else { 0 };
    if start + 2 <= end { start..end } else { start..start }
}

/// The area over some `Record::indices`, and the count of linear intervals. The area of each interval
/// goes to `areas`.
#[inline(always)]
pub(crate) fn sum<T: RealField>(
    samples: &Samples<'_, T>,
    method: Method,
    indices: (Range<usize>, bool),
    mut areas: Option<&mut [T]>,
) -> Option<(T, usize)> {
    sum_as::<f64, T>(samples, method, indices.clone(), areas.as_deref_mut())
        .or_else(|| sum_as::<f32, T>(samples, method, indices, areas))
}

#[inline(always)]
fn sum_as<E: Kernels, T: RealField>(
    samples: &Samples<'_, T>,
    method: Method,
    (indices, descends): (Range<usize>, bool),
    areas: Option<&mut [T]>,
) -> Option<(T, usize)> {
    let all = slice_of::<E, T>(samples.y)?;
    let (y, mut areas) = (&all[indices.clone()], areas.and_then(slice_of_mut));
    let (x, step) = match &samples.grid {
        Grid::Step(step) => (None, same::<T, E>(step.clone().abs())?),
        Grid::Points(x) => (Some(&slice_of::<E, T>(x)?[indices]), E::one()),
    };
    let (sum, linear_intervals) = area(Block { x, y, method }, descends, areas.as_deref_mut())?;
    if let Some(areas) = areas.as_deref_mut().filter(|_| x.is_none()) {
        areas.iter_mut().for_each(|area| *area *= step);
    }
    areas.filter(|_| descends).into_iter().for_each(<[E]>::reverse);
    // Only the pieces can tell an underflow from areas that cancel.
    let sum = sum * step;
    let is_clear = sum.is_finite() && (!is_tiny(&sum) || y.iter().all(E::is_zero));
    Some((same(sum)?, linear_intervals)).filter(|_| is_clear)
}

/// The area in ascending order of x, and the count of linear intervals.
#[inline(always)]
fn area<E: Kernels>(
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
