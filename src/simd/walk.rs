//! One step of a composite rule along a curve, for any values.

use std::ops::Range;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::block::{Block, Tally};
use super::element::Element;
use super::lanes::{Totals, live, load_ends, load_panels, store};
use super::mean::{Ends, Form};
use super::panel::{three_point_areas, two_point_means};
use super::vector::{Mask, Vector, each, pairwise_sum};

/// Intervals in a stretch. Its first step finds the form of the mean that the rest is likely to need.
pub(super) const STRETCH: usize = 2048;

/// Its steps start at the interval `start`. Unless a step is `FULL`, some lanes lie past the end.
pub(super) struct Walk<'a, E: Element, S: Simd> {
    pub simd: S,
    pub block: Block<'a, E>,
    areas: Option<&'a mut [E]>,
    pub totals: Totals<E, S>,
    /// What `go_by_table` has integrated.
    tabled: Option<Tally<E>>,
}

impl<'a, E: Element, S: Simd> Walk<'a, E, S> {
    #[inline(always)]
    pub fn new(simd: S, block: &Block<'a, E>, areas: Option<&'a mut [E]>) -> Self {
        Self { simd, block: *block, areas, totals: Totals::new(simd), tabled: None }
    }

    /// A walk of a loop's own, whose totals can stay in registers until they are handed back.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Walk<'_, E, S> {
        Walk {
            simd: self.simd,
            block: self.block,
            areas: self.areas.as_deref_mut(),
            totals: self.totals,
            tabled: None,
        }
    }

    #[inline(always)]
    pub fn needs_only_the_sum(&self) -> bool {
        self.areas.is_none()
    }

    /// Whether the samples from `start` on begin too far apart for the near form.
    #[inline(always)]
    pub fn is_rough(&self, start: usize) -> bool {
        load_ends::<E, S, 2, true>(self.simd, self.block.y, start).near_means().is_none()
    }

    /// Whether a `table` of logarithms serves here. It takes what it can of `intervals`, up to `reached`.
    #[inline(always)]
    pub fn go_by_table(
        &mut self,
        table: impl FnOnce(Level, &Block<'_, E>, Option<&mut [E]>) -> Option<(usize, Tally<E>)>,
        Range { start, end }: Range<usize>,
        reached: &mut usize,
    ) -> bool {
        let areas = self.areas.as_deref_mut().map(|areas| &mut areas[start..end]);
        let Some((count, tally)) = table(self.simd.level(), &self.block.part(start, end), areas)
        else {
            return false;
        };
        self.tabled = Some(self.tabled.map_or(tally, |earlier| earlier.join(tally)));
        *reached = start + count;
        true
    }

    #[inline(always)]
    pub fn finish(self) -> Tally<E> {
        let tally = self.totals.finish();
        self.tabled.map_or(tally, |tabled| tabled.join(tally))
    }

    /// The lanes that hold an interval, or with a `span` of 2 a panel.
    #[inline(always)]
    fn live_lanes<const FULL: bool>(&self, start: usize, span: usize) -> Mask<E, S> {
        if FULL {
            return Mask::<E, S>::splat(self.simd, true);
        }
        let live =
            Ord::min((self.block.y.len() - 1).saturating_sub(start) / span, Vector::<E, S>::LEN);
        Mask::<E, S>::from_bitmask(self.simd, (1 << live) - 1)
    }

    #[inline(always)]
    pub fn two_point_step<const N: usize, const FULL: bool>(
        &mut self,
        start: usize,
        form: &mut Form,
    ) {
        let ends = load_ends::<E, S, N, FULL>(self.simd, self.block.y, start);
        let (means, linear) = two_point_means(self.block.method.exponential, form, ends);
        if let Some(linear) = linear {
            for (i, linear) in linear.into_iter().enumerate() {
                self.totals.count_linear(
                    linear & self.live_lanes::<FULL>(start + i * Vector::<E, S>::LEN, 1),
                    1,
                );
            }
        }
        self.add_intervals::<N, FULL>(start, means);
    }

    #[inline(always)]
    pub fn add_intervals<const N: usize, const FULL: bool>(
        &mut self,
        start: usize,
        mut parts: [Vector<E, S>; N],
    ) {
        let lanes = Vector::<E, S>::LEN;
        let is_live = each!(i < N => self.live_lanes::<FULL>(start + i * lanes, 1));
        if let Some(x) = self.block.x {
            let Ends { a, b } = load_ends::<E, S, N, FULL>(self.simd, x, start);
            parts = each!(i < N => parts[i] * self.totals.width::<FULL>(a[i], b[i], is_live[i]));
        }
        if let Some(areas) = &mut self.areas {
            for (i, part) in parts.into_iter().enumerate() {
                store::<E, S, FULL>(part, areas, start + i * lanes);
            }
        }
        let parts = each!(i < N => live::<E, S, FULL>(parts[i], is_live[i]));
        self.totals.add(pairwise_sum::<E, S, N>(parts));
    }

    #[inline(always)]
    pub fn three_point_step<const FULL: bool>(&mut self, start: usize, form: &mut Form) {
        let (y, widths) = (
            load_panels::<E, S, FULL>(self.simd, self.block.y, start),
            self.panel_widths::<FULL>(start),
        );
        let (areas, linear) =
            three_point_areas::<E, S>(self.block.method.exponential, form, y, widths);
        if let Some([linear]) = linear {
            self.totals.count_linear(linear & self.live_lanes::<FULL>(start, 2), 2);
        }
        self.add_panels::<FULL>(start, areas);
    }

    #[inline(always)]
    pub fn panel_widths<const FULL: bool>(&mut self, start: usize) -> Option<[Vector<E, S>; 2]> {
        let (x, is_live) = (
            load_panels::<E, S, FULL>(self.simd, self.block.x?, start),
            self.live_lanes::<FULL>(start, 2),
        );
        Some(each!(k < 2 => self.totals.width::<FULL>(x[k], x[k + 1], is_live)))
    }

    #[inline(always)]
    pub fn add_panels<const FULL: bool>(&mut self, start: usize, [left, right]: [Vector<E, S>; 2]) {
        if let Some(areas) = &mut self.areas {
            let (first, second) = left.interleave(right);
            store::<E, S, FULL>(first, areas, start);
            store::<E, S, FULL>(second, areas, start + Vector::<E, S>::LEN);
        }
        self.totals.add(live::<E, S, FULL>(left + right, self.live_lanes::<FULL>(start, 2)));
    }
}
