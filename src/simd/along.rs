//! The composite rules along one curve, written once for every vector width.
//!
//! No kernel checks for NaN or infinity: either one reaches the sum, and the caller looks there.

use fearless_simd::prelude::*;

use super::lanes::{apart, load, load_ends, load_panels};
use super::mean::{Ends, Form, Mask, Vector, each};
use super::panel::{GANG, panel_areas};
use super::walk::{STRETCH, Walk};
use super::{Block, Element, Exponential, Tally, far};

/// Room for the means of a stretch, with vectors of up to 16 lanes.
const ROOM: usize = STRETCH + far::LAG * 16;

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
                    _ if walk.go_by_table(start..whole_steps, &mut start) => start,
                    _ if THREE => apart(
                        simd,
                        #[inline(always)]
                        || stream_panels(&mut walk, start, whole_steps),
                    ),
                    _ if walk.needs_only_the_sum() && block.x.is_none() => apart(
                        simd,
                        #[inline(always)]
                        || stream_sum(&mut walk, start, whole_steps),
                    ),
                    _ => apart(
                        simd,
                        #[inline(always)]
                        || stream_intervals(&mut walk, start, whole_steps),
                    ),
                };
                // A pipeline that stopped short met a value that it cannot take.
                if form == Form::Far && start < end {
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

/// As `close`, for the dense form, where no single area is wanted. Panels must be even.
#[inline(always)]
fn dense_sum<E: Element, S: Simd, const THREE: bool>(
    walk: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let (simd, y, mut totals) = (walk.simd, walk.block.y, walk.totals);
    // In the lightest loop, two gangs share the cost of compensation.
    let gang = GANG * Vector::<E, S>::LEN;
    while !THREE && walk.block.x.is_none() && start + 2 * gang <= end {
        let y = &y[start..][..=2 * gang];
        let [Some(first), Some(second)] = each!(k < 2 => {
            load_ends::<E, S, GANG, true>(simd, y, k * gang).dense_total([None; GANG])
        }) else {
            break;
        };
        totals.add(first + second);
        start += 2 * gang;
    }
    while start < end {
        let total = if THREE {
            let [y0, y1, y2] = load_panels::<E, S, true>(simd, y, start);
            let weights = [None, None, Some(Vector::<E, S>::splat(simd, -E::HALF))];
            Ends::<E, S, 3> { a: [y0, y1, y0], b: [y1, y2, y2] }.dense_total(weights)
        } else if let Some(x) = walk.block.x {
            let (Ends { a, b }, all) =
                (load_ends::<E, S, GANG, true>(simd, x, start), Mask::<E, S>::splat(simd, true));
            let widths = each!(i < GANG => Some(totals.width::<true>(a[i], b[i], all)));
            load_ends::<E, S, GANG, true>(simd, y, start).dense_total(widths)
        } else {
            load_ends::<E, S, GANG, true>(simd, y, start).dense_total([None; GANG])
        };
        let Some(total) = total else { break };
        totals.add(if THREE { total.mul_add(E::THIRD, total) } else { total });
        start += if THREE { 2 } else { GANG } * Vector::<E, S>::LEN;
    }
    walk.totals = totals;
    start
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

/// Goes on by way of the pipeline, a stretch at a time, while the samples stay rough and ordinary.
#[inline(always)]
fn stream_intervals<E: Element, S: Simd>(
    outer: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let (mut walk, mut room, lanes) = (outer.reborrow(), [E::ZERO; ROOM], Vector::<E, S>::LEN);
    let first = start;
    while start < end && (start == first || walk.is_rough(start)) {
        let y = &walk.block.y[start..=Ord::min(start + STRETCH, end)];
        let Some(means) = far::stream_into::<E, S, true>(walk.simd, [y, &y[1..]], &mut room) else {
            break;
        };
        for means in means.chunks_exact(GANG * lanes) {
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

/// Likewise, on an even grid where no single area is wanted.
#[inline(always)]
fn stream_sum<E: Element, S: Simd>(
    walk: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let first = start;
    while start < end && (start == first || walk.is_rough(start)) {
        let (stop, mut totals) = (Ord::min(start + 2 * STRETCH, end), walk.totals);
        if !far::stream::<E, S, true>(
            walk.simd,
            [&walk.block.y[start..], &walk.block.y[start + 1..=stop]],
            #[inline(always)]
            |means| totals.add(means),
        ) {
            break;
        }
        (walk.totals, start) = (totals, stop);
    }
    start
}

/// Likewise, with one pipeline for the intervals and one for the ends of the panels.
#[inline(always)]
fn stream_panels<E: Element, S: Simd>(
    outer: &mut Walk<'_, E, S>,
    mut start: usize,
    end: usize,
) -> usize {
    let (simd, mut walk, lanes) = (outer.simd, outer.reborrow(), Vector::<E, S>::LEN);
    let (mut room, mut panel_room) = ([E::ZERO; ROOM], [E::ZERO; ROOM - STRETCH / 2]);
    let first = start;
    while start < end && (start == first || walk.is_rough(start)) {
        let y = &walk.block.y[start..=Ord::min(start + STRETCH, end)];
        let panel_ends = &mut room[..=y.len() / 2];
        for (y, ends) in y.chunks_exact(2 * lanes).zip(panel_ends.chunks_exact_mut(lanes)) {
            load::<E, S>(simd, y, 0).unzip_low(load::<E, S>(simd, y, lanes)).store_slice(ends);
        }
        panel_ends[y.len() / 2] = y[y.len() - 1];
        let Some(wholes) =
            far::stream_into::<E, S, true>(simd, [panel_ends, &panel_ends[1..]], &mut panel_room)
        else {
            break;
        };
        let Some(halves) = far::stream_into::<E, S, true>(simd, [y, &y[1..]], &mut room) else {
            break;
        };
        for (halves, whole) in halves.chunks_exact(2 * lanes).zip(wholes.chunks_exact(lanes)) {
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
