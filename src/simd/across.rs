//! The composite rules on many curves at once, one in each lane.

use fearless_simd::prelude::*;

use super::block::{Exponential, Method};
use super::element::{Element, is_avx512};
use super::lanes::{apart, load, load_whole};
use super::mean::{Ends, Form};
use super::panel::{GANG, kept, panel_areas, three_point_areas, two_point_means};
use super::vector::{Mask, Vector, each};
use super::wide_ratio;

/// Curves in a tile: a multiple of every gang's length, and few enough to stay in the first cache.
pub(crate) const TILE: usize = 384;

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
    tally: &mut TileTally<E>,
    mut running: Option<&mut [E]>,
) {
    let (intervals, span) = (tile.samples - 1, 1 + usize::from(tile.method.three_point));
    let mut work = Work::<E, S> {
        simd,
        tile,
        tally,
        lost: [E::ZERO; TILE],
        parts: [[E::ZERO; TILE]; 3],
        widths: [[E::ZERO; TILE]; 2],
    };
    for next in (0..intervals).step_by(span) {
        // An interval left over takes its half of a panel that overlaps the one before.
        let first = Ord::min(next, intervals - span);
        for side in 0..span {
            work.find_widths(first + side, side);
        }
        let counted = [E::one(), E::TWO][first + span - next - 1];
        apart(
            simd,
            #[inline(always)]
            || match span {
                1 => work.find_means(first),
                _ => work.find_areas(first, counted),
            },
        );
        for side in next - first..span {
            work.add(side, span == 1);
            if let Some(running) = &mut running {
                let row = &mut running[(first + side) * tile.curves.next_multiple_of(GANG_LANES)..];
                row[..tile.curves].copy_from_slice(&work.tally.areas[..tile.curves]);
            }
        }
    }
}

/// One interval or one panel of every curve at a time. Lanes past the last curve repeat it.
struct Work<'a, E: Element, S: Simd> {
    simd: S,
    tile: &'a Tile<'a, E>,
    tally: &'a mut TileTally<E>,
    lost: [E; TILE],
    /// Means, and for panels then areas.
    parts: [[E; TILE]; 3],
    /// Of the first curve, unless each has its own grid.
    widths: [[E; TILE]; 2],
}

impl<'a, E: Element, S: Simd> Work<'a, E, S> {
    const LANES: usize = Vector::<E, S>::LEN;

    #[inline(always)]
    fn row(&self, rows: Rows<'a, E>, sample: usize) -> &'a [E] {
        &rows.values[sample * rows.stride..][..self.tile.curves]
    }

    #[inline(always)]
    fn load(&self, row: &[E], curve: usize) -> Vector<E, S> {
        match row.get(curve..curve + Self::LANES) {
            Some(lanes) => Vector::<E, S>::from_slice(self.simd, lanes),
            None => load_last::<E, S>(self.simd, row, curve),
        }
    }

    #[inline(always)]
    fn find_widths(&mut self, interval: usize, side: usize) {
        let width = match self.tile.x {
            TileGrid::Step(step) => step,
            TileGrid::Shared(x) => x[interval + 1] - x[interval],
            TileGrid::Own(x) => {
                let ends = self.row(x, interval).iter().zip(self.row(x, interval + 1));
                for (width, (start, end)) in self.widths[side].iter_mut().zip(ends) {
                    *width = *end - *start;
                    self.tally.ascends &= *width > E::ZERO;
                }
                return;
            }
        };
        self.widths[side][0] = width;
        self.tally.ascends &= width > E::ZERO;
    }

    #[inline(always)]
    fn width(&self, side: usize, curve: usize) -> Vector<E, S> {
        match self.tile.x {
            TileGrid::Own(_) => self.load(&self.widths[side], curve),
            _ => Vector::<E, S>::splat(self.simd, self.widths[side][0]),
        }
    }

    /// Streams the means between these rows into `parts`, where the samples are rough and ordinary.
    /// Returns for how many curves.
    #[inline(always)]
    fn stream<const N: usize>(&mut self, pairs: [[&[E]; 2]; N]) -> usize {
        let ([a, b], exponential) = (pairs[N - 1], self.tile.method.exponential);
        let whole = a.len() / (GANG * Self::LANES) * (GANG * Self::LANES);
        if whole == 0
            || exponential == Exponential::Nowhere
            || Ends::<E, S, 2>::load(self.simd, a, b).near_means().is_some()
        {
            return 0;
        }
        let [a, b] = pairs[0];
        if exponential == Exponential::WhereFalling
            && !a.iter().zip(b).fold(false, |any, (a, b)| any | (b < a))
        {
            return whole;
        }
        for ([a, b], means) in pairs.into_iter().zip(&mut self.parts) {
            if !wide_ratio::stream::<E, S, false>(self.simd, [a, &b[..whole]], means, None) {
                return 0;
            }
        }
        whole
    }

    #[inline(always)]
    fn find_means(&mut self, interval: usize) {
        let [a, b] = each!(k < 2 => self.row(self.tile.y, interval + k));
        let (exponential, streamed) = (self.tile.method.exponential, self.stream([[a, b]]));
        let restricted = if exponential == Exponential::WhereFalling { streamed } else { 0 };
        let pairs = a[..restricted].chunks_exact(Self::LANES).zip(b.chunks_exact(Self::LANES));
        let cells = self.parts[0].chunks_exact_mut(Self::LANES);
        for ((a, b), (means, counts)) in
            pairs.zip(cells.zip(self.tally.linear_intervals.chunks_exact_mut(Self::LANES)))
        {
            let ends = Ends::<E, S, 1>::load(self.simd, a, b);
            let [is_kept] = kept(exponential, ends);
            is_kept.select(load::<E, S>(self.simd, means, 0), ends.middles()[0]).store_slice(means);
            count::<E, S>(self.simd, counts, !is_kept, E::one());
        }
        let mut form = if is_avx512(self.simd) { Form::Dense } else { Form::Near };
        for curve in (streamed..a.len()).step_by(GANG * Self::LANES) {
            let ends = Ends::<E, S, GANG> {
                a: each!(i < GANG => self.load(a, curve + i * Self::LANES)),
                b: each!(i < GANG => self.load(b, curve + i * Self::LANES)),
            };
            let (means, linear) = two_point_means(exponential, &mut form, ends);
            for (i, means) in means.into_iter().enumerate() {
                let lanes = curve + i * Self::LANES..curve + (i + 1) * Self::LANES;
                means.store_slice(&mut self.parts[0][lanes.clone()]);
                if let Some(linear) = linear {
                    count::<E, S>(
                        self.simd,
                        &mut self.tally.linear_intervals[lanes],
                        linear[i],
                        E::one(),
                    );
                }
            }
        }
    }

    /// A linear panel is `counted` as so many intervals.
    #[inline(always)]
    fn find_areas(&mut self, first: usize, counted: E) {
        let (y, exponential) =
            (each!(k < 3 => self.row(self.tile.y, first + k)), self.tile.method.exponential);
        let pairs = [[y[0], y[1]], [y[1], y[2]], [y[0], y[2]]];
        let streamed =
            if exponential == Exponential::WhereDefined { self.stream(pairs) } else { 0 };
        // Outside the loop, a shared grid has its ratios found once.
        let (shared, has_own) =
            (each!(side < 2 => self.width(side, 0)), matches!(self.tile.x, TileGrid::Own(_)));
        for curve in (0..if has_own { 0 } else { streamed }).step_by(Self::LANES) {
            let means = each!(k < 3 => load_whole::<E, S>(self.simd, &self.parts[k], curve));
            self.store(curve, panel_areas::<E, S>(means, Some(shared)));
        }
        for curve in (0..if has_own { streamed } else { 0 }).step_by(Self::LANES) {
            let means = each!(k < 3 => load_whole::<E, S>(self.simd, &self.parts[k], curve));
            self.store(
                curve,
                panel_areas::<E, S>(means, Some(each!(side < 2 => self.width(side, curve)))),
            );
        }
        let mut form = Form::Dense;
        for curve in (streamed..self.tile.curves).step_by(Self::LANES) {
            let (y, widths) = (
                each!(k < 3 => self.load(y[k], curve)),
                each!(side < 2 => self.width(side, curve)),
            );
            let is_even = matches!(self.tile.x, TileGrid::Step(_));
            let (areas, linear) = three_point_areas::<E, S>(
                exponential,
                &mut form,
                y,
                if is_even { None } else { Some(widths) },
            );
            self.store(
                curve,
                if is_even { each!(side < 2 => areas[side] * widths[0]) } else { areas },
            );
            if let Some([linear]) = linear {
                count::<E, S>(
                    self.simd,
                    &mut self.tally.linear_intervals[curve..][..Self::LANES],
                    linear,
                    counted,
                );
            }
        }
    }

    #[inline(always)]
    fn store(&mut self, curve: usize, areas: [Vector<E, S>; 2]) {
        for (part, area) in self.parts.iter_mut().zip(areas) {
            area.store_slice(&mut part[curve..][..Self::LANES]);
        }
    }

    /// Kahan's sum.
    #[inline(always)]
    fn add(&mut self, side: usize, is_mean: bool) {
        for curve in (0..Ord::min(self.tile.curves, TILE)).step_by(Self::LANES) {
            let (part, lanes) = (self.load(&self.parts[side], curve), curve..curve + Self::LANES);
            let area = if is_mean { part * self.width(side, curve) } else { part };
            let before = self.load(&self.tally.areas, curve);
            let term = area + self.load(&self.lost, curve);
            let sum = before + term;
            (term - (sum - before)).store_slice(&mut self.lost[lanes.clone()]);
            sum.store_slice(&mut self.tally.areas[lanes]);
        }
    }
}

#[inline(always)]
fn count<E: Element, S: Simd>(simd: S, counts: &mut [E], linear: Mask<E, S>, each: E) {
    let before = Vector::<E, S>::from_slice(simd, counts);
    linear.select(before + each, before).store_slice(counts);
}

#[cold]
#[inline(never)]
fn load_last<E: Element, S: Simd>(simd: S, row: &[E], curve: usize) -> Vector<E, S> {
    load::<E, S>(simd, row, curve)
}
