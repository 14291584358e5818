//! The composite rules on many curves at once, one in each lane.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{apart, load};
use super::mean::{Ends, Form, Mask, Vector, each, is_avx512};
use super::panel::{GANG, three_point_areas, two_point_means};
use super::{Element, Exponential, Method, far};

/// Curves in a tile: a multiple of every gang's length, and few enough to stay in the first cache.
pub(crate) const TILE: usize = 512;

/// The most lanes in a gang. A row of running areas is a multiple of this long.
pub(crate) const GANG_LANES: usize = GANG * 16;

/// Sample k of curve c is at `values[k * stride + c]`.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, E> {
    pub values: &'a [E],
    pub stride: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum TileGrid<'a, E> {
    Step(E),
    Shared(&'a [E]),
    Own(Rows<'a, E>),
}

/// Up to `TILE` curves, each long enough for the rule.
pub(crate) struct Tile<'a, E> {
    pub x: TileGrid<'a, E>,
    pub y: Rows<'a, E>,
    pub curves: usize,
    pub samples: usize,
    pub method: Method,
}

pub(crate) struct TileTally<E> {
    /// NaN or infinite where a sample is.
    pub areas: [E; TILE],
    pub linear_intervals: [E; TILE],
    pub ascends: bool,
}

/// If there is `running`, its row k gets the area up to sample k + 1.
#[inline(always)]
pub(super) fn integrate<E: Element, S: Simd>(
    simd: S,
    tile: &Tile<'_, E>,
    running: Option<&mut [E]>,
) -> TileTally<E> {
    let (lanes, intervals) = (Vector::<E, S>::LEN, tile.samples - 1);
    let least_width = Vector::<E, S>::splat(simd, E::HALF);
    let mut totals = Totals::<E, S> {
        simd,
        tile,
        sums: [E::ZERO; TILE],
        lost: [E::ZERO; TILE],
        linear_intervals: [E::ZERO; TILE],
        least_width,
        running,
    };
    let exponential = tile.method.exponential;
    if tile.method.three_point {
        for next in (0..intervals).step_by(2) {
            // An interval left over takes its half of a panel that overlaps the one before.
            let (first, mut form) = (Ord::min(next, intervals - 2), Form::Dense);
            for curve in (0..tile.curves).step_by(lanes) {
                let y = each!(k < 3 => totals.load(tile.y, first + k, curve));
                let widths = each!(k < 2 => totals.width(first + k, curve));
                let is_even = matches!(tile.x, TileGrid::Step(_));
                let (areas, linear) = three_point_areas::<E, S>(
                    exponential,
                    &mut form,
                    y,
                    if is_even { None } else { Some(widths) },
                );
                for (side, area) in areas.into_iter().enumerate().skip(next - first) {
                    totals.add(first + side, curve, if is_even { area * widths[0] } else { area });
                    if let Some([linear]) = linear {
                        totals.count(curve, linear);
                    }
                }
            }
        }
    } else {
        let (span, mut room) = (GANG * lanes, [E::ZERO; TILE + GANG_LANES]);
        for interval in 0..intervals {
            let (mut form, mut curve) = (if is_avx512(simd) { Form::Dense } else { Form::Near }, 0);
            while curve < tile.curves {
                let rest = (tile.curves - curve) / span * span;
                if form == Form::Far && exponential == Exponential::WhereDefined && rest >= 2 * span
                {
                    if apart(
                        simd,
                        #[inline(always)]
                        || totals.stream(interval, curve..curve + rest, &mut room),
                    )
                    .is_some()
                    {
                        curve += rest;
                        continue;
                    }
                    form = Form::Mixed;
                }
                let a = each!(i < GANG => totals.load(tile.y, interval, curve + i * lanes));
                let b = each!(i < GANG => totals.load(tile.y, interval + 1, curve + i * lanes));
                let (means, linear) =
                    two_point_means::<E, S, GANG>(exponential, &mut form, Ends { a, b });
                for i in 0..GANG {
                    if let Some(linear) = linear {
                        totals.count(curve + i * lanes, linear[i]);
                    }
                    let area = means[i] * totals.width(interval, curve + i * lanes);
                    totals.add(interval, curve + i * lanes, area);
                }
                curve += span;
            }
        }
    }
    TileTally {
        areas: totals.sums,
        linear_intervals: totals.linear_intervals,
        ascends: totals.least_width.simd_gt(E::ZERO).all_true(),
    }
}

/// Its methods take one vector of curves from `curve` on. Lanes past the last curve repeat it.
struct Totals<'a, E: Element, S: Simd> {
    simd: S,
    tile: &'a Tile<'a, E>,
    sums: [E; TILE],
    lost: [E; TILE],
    linear_intervals: [E; TILE],
    least_width: Vector<E, S>,
    running: Option<&'a mut [E]>,
}

impl<E: Element, S: Simd> Totals<'_, E, S> {
    #[inline(always)]
    fn load(&self, rows: Rows<'_, E>, sample: usize, curve: usize) -> Vector<E, S> {
        let row = &rows.values[sample * rows.stride..][..self.tile.curves];
        match row.get(curve..curve + Vector::<E, S>::LEN) {
            Some(lanes) => Vector::<E, S>::from_slice(self.simd, lanes),
            None => load_last::<E, S>(self.simd, row, curve),
        }
    }

    #[inline(always)]
    fn width(&mut self, interval: usize, curve: usize) -> Vector<E, S> {
        let width = match self.tile.x {
            TileGrid::Step(step) => Vector::<E, S>::splat(self.simd, step),
            TileGrid::Shared(x) => Vector::<E, S>::splat(self.simd, x[interval + 1] - x[interval]),
            TileGrid::Own(x) => self.load(x, interval + 1, curve) - self.load(x, interval, curve),
        };
        self.least_width = self.least_width.min(width);
        width
    }

    /// Adds an interval of these curves by way of the pipeline, unless that declines.
    #[inline(always)]
    fn stream(&mut self, interval: usize, curves: Range<usize>, room: &mut [E]) -> Option<()> {
        let (Rows { values, stride }, lanes) = (self.tile.y, Vector::<E, S>::LEN);
        let ends = each!(k < 2 => &values[(interval + k) * stride..][curves.clone()]);
        let means = far::stream_into::<E, S, false>(self.simd, ends, room)?;
        for (step, means) in means.chunks_exact(lanes).enumerate() {
            let curve = curves.start + step * lanes;
            let area = Vector::<E, S>::from_slice(self.simd, means) * self.width(interval, curve);
            self.add(interval, curve, area);
        }
        Some(())
    }

    #[inline(always)]
    fn count(&mut self, curve: usize, linear: Mask<E, S>) {
        let counts = &mut self.linear_intervals[curve..curve + Vector::<E, S>::LEN];
        let before = Vector::<E, S>::from_slice(self.simd, counts);
        linear.select(before + E::one(), before).store_slice(counts);
    }

    /// Kahan's sum.
    #[inline(always)]
    fn add(&mut self, interval: usize, curve: usize, area: Vector<E, S>) {
        let lanes = curve..curve + Vector::<E, S>::LEN;
        let (sums, lost) = (&mut self.sums[lanes.clone()], &mut self.lost[lanes.clone()]);
        let before = Vector::<E, S>::from_slice(self.simd, sums);
        let term = area + Vector::<E, S>::from_slice(self.simd, lost);
        let sum = before + term;
        (term - (sum - before)).store_slice(lost);
        sum.store_slice(sums);
        if let Some(running) = &mut self.running {
            sum.store_slice(
                &mut running[interval * self.tile.curves.next_multiple_of(GANG_LANES)..][lanes],
            );
        }
    }
}

#[cold]
#[inline(never)]
fn load_last<E: Element, S: Simd>(simd: S, row: &[E], curve: usize) -> Vector<E, S> {
    load::<E, S>(simd, row, curve)
}
