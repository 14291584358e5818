//! The composite rules along one curve, written once for every vector width.
//!
//! No kernel checks for NaN or infinity: either one reaches the sum, and the caller looks there.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::block::{Block, Exponential, Tally};
use super::element::{Element, is_avx512};
use super::lanes::{
    CACHE_LINE, Totals, apart, live, load, load_ends, load_panels, load_whole, opaque, prefetch,
};
use super::mean::{Ends, Form};
use super::panel::{GANG, panel_areas, two_point_means};
use super::vector::{Mask, Vector, each, pairwise_sum};
use super::walk::{STRETCH, Walk};
use super::wide_ratio;

/// The intervals whose means are streamed at a time.
const ROOM: usize = 768;
/// The bytes by which a prefetch runs ahead. Set by the speed on arrays that are not in the cache.
const AHEAD: usize = 2048;

/// Under the three-point rule, the block must hold an even count of intervals.
#[inline(always)]
pub(super) fn integrate<E: Element, S: Simd, const THREE: bool>(
    simd: S,
    block: &Block<'_, E>,
    areas: Option<&mut [E]>,
) -> Tally<E> {
    let (lanes, intervals) = (Vector::<E, S>::LEN, block.y.len() - 1);
    let span = if THREE { 2 * lanes } else { GANG * lanes };
    let (whole_steps, may_hurry) =
        (intervals / span * span, block.method.exponential == Exponential::WhereDefined);
    let (mut walk, mut start) = (Walk::<E, S>::new(simd, block, areas), 0);
    while start < whole_steps {
        let (end, mut form) = (Ord::min(start + STRETCH, whole_steps), Form::Dense);
        while start < end {
            if THREE {
                walk.three_point_step::<true>(start, &mut form);
            } else {
                walk.two_point_step::<GANG, true>(start, &mut form);
            }
            start += span;
            if may_hurry && form != Form::Mixed && end >= start + STRETCH / 8 {
                start = match form {
                    Form::Dense if walk.needs_only_the_sum() && !(THREE && block.x.is_some()) => {
                        apart(
                            simd,
                            #[inline(always)]
                            || dense_sum::<E, S, THREE>(&mut walk, start, whole_steps),
                        )
                    }
                    Form::Dense => apart(
                        simd,
                        #[inline(always)]
                        || close::<E, S, THREE, true>(&mut walk, start, whole_steps),
                    ),
                    Form::Near => apart(
                        simd,
                        #[inline(always)]
                        || close::<E, S, THREE, false>(&mut walk, start, end),
                    ),
                    _ if walk.go_by_table(by_table, start..whole_steps, &mut start) => start,
                    _ if THREE => apart(
                        simd,
                        #[inline(always)]
                        || stream_panels(&mut walk, start, whole_steps),
                    ),
                    _ => apart(
                        simd,
                        #[inline(always)]
                        || stream_intervals(&mut walk, start, whole_steps),
                    ),
                };
                // A stream that stopped short met a value that it cannot take.
                if form == Form::Wide && start < end {
                    form = Form::Mixed;
                }
            }
        }
    }
    let mut form = Form::Near;
    for start in (whole_steps..intervals).step_by(2 * lanes) {
        if THREE {
            walk.three_point_step::<false>(start, &mut form);
        } else {
            walk.two_point_step::<2, false>(start, &mut form);
        }
    }
    walk.finish()
}

/// See `table::integrate`. Only f64 on x86 has a table.
#[inline(always)]
pub(super) fn by_table<E: Element>(
    _level: Level,
    _block: &Block<'_, E>,
    _areas: Option<&mut [E]>,
) -> Option<(usize, Tally<E>)> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        use super::element::{slice_of, slice_of_mut};
        let (x, y) = (_block.x.and_then(slice_of), slice_of::<f64, E>(_block.y)?);
        let block = Block { x, y, method: _block.method };
        crate::scalar::same(super::table::integrate(_level, &block, _areas.and_then(slice_of_mut))?)
    }
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    None
}

/// The two-point rule on a curve that fills one vector and no more than a gang, if this is one. The last
/// vector overlaps the one before.
#[inline(always)]
pub(super) fn integrate_short<E: Element, S: Simd>(
    simd: S,
    block: &Block<'_, E>,
) -> Option<Tally<E>> {
    let (lanes, intervals) = (Vector::<E, S>::LEN, block.y.len() - 1);
    match intervals.div_ceil(lanes) {
        _ if intervals < lanes => None,
        ..=2 => Some(short::<E, S, 2>(simd, block)),
        3 => Some(short::<E, S, 3>(simd, block)),
        GANG => Some(short::<E, S, GANG>(simd, block)),
        _ => None,
    }
}

#[inline(always)]
fn short<E: Element, S: Simd, const N: usize>(simd: S, block: &Block<'_, E>) -> Tally<E> {
    let (lanes, mut totals) = (Vector::<E, S>::LEN, Totals::<E, S>::new(simd));
    let last = block.y.len() - 1 - lanes;
    let is_new = !Mask::<E, S>::from_bitmask(simd, (1 << ((N - 1) * lanes - last)) - 1);
    let ends = Ends::<E, S, N>::overlapping(simd, block.y, last);
    let (mut parts, linear) = two_point_means(block.method.exponential, &mut Form::Wide, ends);
    if let Some(x) = block.x {
        let Ends { a, b } = Ends::<E, S, N>::overlapping(simd, x, last);
        parts = each!(i < N => parts[i] * totals.width::<true>(a[i], b[i], is_new));
    }
    parts[N - 1] = live::<E, S, false>(parts[N - 1], is_new);
    if let Some(mut linear) = linear {
        linear[N - 1] &= is_new;
        for linear in linear {
            totals.count_linear(linear, 1);
        }
    }
    totals.of_one(pairwise_sum::<E, S, N>(parts))
}

/// As `close`, for the dense form, where no single area is wanted. Panels must be even.
#[inline(always)]
fn dense_sum<E: Element, S: Simd, const THREE: bool>(
    walk: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let (simd, y, mut totals) = (walk.simd, &walk.block.y[start..=end], walk.totals);
    let span = if THREE { 2 } else { GANG } * Vector::<E, S>::LEN;
    let mut steps = steps(y, span);
    if THREE {
        let weights = [None, None, Some(Vector::<E, S>::splat(simd, -E::HALF))];
        let (lanes, is_even) = (Vector::<E, S>::LEN, Mask::<E, S>::from_bitmask(simd, 0x5555));
        // Each load has a view of its own.
        let views = each!(k < 6 => opaque(&y[Ord::min(k % 3 + k / 3 * (lanes - 1), y.len())..]));
        for at in (0..y.len() - 1).step_by(span) {
            // The order of the panels does not matter, so blends can stand in for slow shuffles.
            let [y0, y1, y2] = if is_avx512(simd) {
                load_panels::<E, S, true>(simd, y, at)
            } else {
                each!(k < 3 => is_even.select(load_whole::<E, S>(simd, views[k], at), load_whole::<E, S>(simd, views[3 + k], at)))
            };
            let ends = Ends::<E, S, 3> { a: [y0, y1, y0], b: [y1, y2, y2] };
            let Some([large, small]) = ends.dense_total(weights) else { break };
            totals.add_parts([large.mul_add(E::THIRD, large), small * (E::one() + E::THIRD)]);
            start += span;
        }
    } else if let Some(x) = walk.block.x {
        let all = Mask::<E, S>::splat(simd, true);
        for (y, x) in steps.zip(self::steps(&x[start..=end], span)) {
            // Without AVX-512 a step is so long that the processor sees too few loads ahead.
            for line in (0..if is_avx512(simd) { 0 } else { size_of_val(x.0) }).step_by(CACHE_LINE)
            {
                prefetch(x.0.as_ptr().addr() + AHEAD + line);
                prefetch(y.0.as_ptr().addr() + AHEAD + line);
            }
            let Ends { a, b } = Ends::<E, S, GANG>::load(simd, x.0, x.1);
            let widths = each!(i < GANG => Some(totals.width::<true>(a[i], b[i], all)));
            let Some(total) = Ends::<E, S, GANG>::load(simd, y.0, y.1).dense_total(widths) else {
                break;
            };
            totals.add_parts(total);
            start += span;
        }
    } else {
        // In the lightest loop, two gangs share the cost of compensation.
        while let (Some(first), Some(second)) = (steps.next(), steps.next()) {
            let [Some(first), Some(second)] = each!(k < 2 => {
                let (early, late) = [first, second][k];
                Ends::<E, S, GANG>::load(simd, early, late).dense_total([None; GANG])
            }) else {
                break;
            };
            totals.add_parts(each!(k < 2 => first[k] + second[k]));
            start += 2 * span;
        }
    }
    walk.totals = totals;
    start
}

/// The values at the starts and at the ends of `span` intervals at a time.
#[inline(always)]
fn steps<E>(values: &[E], span: usize) -> impl Iterator<Item = (&[E], &[E])> {
    values.chunks_exact(span).zip(opaque(&values[1..]).chunks_exact(span))
}

/// Goes on toward `end` while the dense form serves, or the near one. Returns how far it came.
#[inline(always)]
fn close<E: Element, S: Simd, const THREE: bool, const DENSE: bool>(
    outer: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let mut walk = outer.reborrow();
    while start < end {
        if THREE {
            let [y0, y1, y2] = load_panels::<E, S, true>(walk.simd, walk.block.y, start);
            let ends = Ends::<E, S, 3> { a: [y0, y1, y0], b: [y1, y2, y2] };
            let Some(means) = (if DENSE { ends.dense_means() } else { ends.near_means() }) else {
                break;
            };
            let areas = panel_areas::<E, S>(means, walk.panel_widths::<true>(start));
            walk.add_panels::<true>(start, areas);
            start += 2 * Vector::<E, S>::LEN;
        } else {
            let ends = load_ends::<E, S, GANG, true>(walk.simd, walk.block.y, start);
            let Some(means) = (if DENSE { ends.dense_means() } else { ends.near_means() }) else {
                break;
            };
            walk.add_intervals::<GANG, true>(start, means);
            start += GANG * Vector::<E, S>::LEN;
        }
    }
    outer.totals = walk.totals;
    start
}

/// Goes on by way of `wide_ratio::stream`, while the samples stay rough and ordinary.
#[inline(always)]
fn stream_intervals<E: Element, S: Simd>(
    outer: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let (mut walk, mut room, lanes) = (outer.reborrow(), [E::ZERO; ROOM], Vector::<E, S>::LEN);
    let first = start;
    while start < end && (start == first || walk.is_rough(start)) {
        let y = &walk.block.y[start..=Ord::min(start + ROOM, end)];
        if !wide_ratio::stream::<E, S, true>(walk.simd, [y, opaque(&y[1..])], &mut room, None) {
            break;
        }
        for means in room[..y.len() - 1].chunks_exact(GANG * lanes) {
            walk.add_intervals::<GANG, true>(
                start,
                each!(i < GANG => load::<E, S>(walk.simd, means, i * lanes)),
            );
            start += GANG * lanes;
        }
    }
    outer.totals = walk.totals;
    start
}

/// Likewise, with one stream for the intervals and one for the ends of the panels.
#[inline(always)]
fn stream_panels<E: Element, S: Simd>(
    outer: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let (simd, mut walk, lanes) = (outer.simd, outer.reborrow(), Vector::<E, S>::LEN);
    let (mut room, mut wholes, first) = ([E::ZERO; ROOM], [E::ZERO; ROOM / 2], start);
    while start < end && (start == first || walk.is_rough(start)) {
        let y = &walk.block.y[start..=Ord::min(start + ROOM, end)];
        let ends = &mut room[..=y.len() / 2];
        for (y, ends) in y.chunks_exact(2 * lanes).zip(ends.chunks_exact_mut(lanes)) {
            load::<E, S>(simd, y, 0).unzip_low(load::<E, S>(simd, y, lanes)).store_slice(ends);
        }
        ends[y.len() / 2] = y[y.len() - 1];
        if !(wide_ratio::stream::<E, S, true>(simd, [ends, opaque(&ends[1..])], &mut wholes, None)
            && wide_ratio::stream::<E, S, true>(simd, [y, opaque(&y[1..])], &mut room, None))
        {
            break;
        }
        for (halves, whole) in
            room[..y.len() - 1].chunks_exact(2 * lanes).zip(wholes.chunks_exact(lanes))
        {
            let (left, right) =
                load::<E, S>(simd, halves, 0).deinterleave(load::<E, S>(simd, halves, lanes));
            let areas = panel_areas::<E, S>(
                [left, right, load::<E, S>(simd, whole, 0)],
                walk.panel_widths::<true>(start),
            );
            walk.add_panels::<true>(start, areas);
            start += 2 * lanes;
        }
    }
    outer.totals = walk.totals;
    start
}
