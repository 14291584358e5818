//! Rough f64 samples under AVX-512, whose registers can hold a table of logarithms. Each sample's
//! logarithm serves all the intervals that end there, and a mean takes one division.

mod constants;
mod logarithm;

use std::f64::consts::LOG2_E;

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, Level};

use super::block::{Block, Tally};
use super::lanes::{apart, load_ends, load_panels};
use super::mean::Ends;
use super::panel::panel_areas;
use super::vector::each;
use super::walk::{STRETCH, Walk};
use logarithm::{Divider, Lanes, Logarithm};

/// Intervals in a step: two vectors of them, or one of panels.
const STEP: usize = 16;

/// Intervals by which the logarithms run ahead of the means. Loads shift them by a lane for free,
/// once the stores are that old.
const CHUNK: usize = 4 * STEP;

/// Integrates from the start of the block while its samples stay rough, positive and finite.
/// Returns how many intervals that was, and their tally; `None` without AVX-512.
pub(super) fn integrate(
    level: Level,
    block: &Block<'_, f64>,
    areas: Option<&mut [f64]>,
) -> Option<(usize, Tally<f64>)> {
    let simd = level.as_avx512().filter(|_| block.y.len() > CHUNK)?;
    Some(if block.method.three_point {
        apart(
            simd,
            #[inline(always)]
            || walk::<true, false>(simd, block, areas),
        )
    } else if block.x.is_some() || areas.is_some() {
        apart(
            simd,
            #[inline(always)]
            || walk::<false, false>(simd, block, areas),
        )
    } else {
        // The sum alone can be scaled from binary logarithms once, at the end.
        let (intervals, tally) = apart(
            simd,
            #[inline(always)]
            || walk::<false, true>(simd, block, None),
        );
        let sum = tally.sum * LOG2_E;
        let lost = tally.sum.mul_add(LOG2_E, -sum) + tally.lost * LOG2_E;
        (intervals, Tally { sum, lost, ..tally })
    })
}

#[inline(always)]
fn walk<const THREE: bool, const BINARY: bool>(
    simd: Avx512,
    block: &Block<'_, f64>,
    areas: Option<&mut [f64]>,
) -> (usize, Tally<f64>) {
    let (mut walk, mut divider) = (Walk::new(simd, block, areas), Divider::<BINARY>::new(simd));
    let end = (block.y.len() - 1) / CHUNK * CHUNK;
    let chunk = |start: usize| &block.y[start..][..=CHUNK];
    let [ready, ahead] = &mut [Logarithms::<THREE>::EMPTY; 2];
    let (mut ready, mut ahead) = (ready, ahead);
    let mut latest = Logarithm::of([Lanes::splat(simd, block.y[0])])[0];
    for step in 0..CHUNK / STEP {
        ready.fill(chunk(0), step, &mut latest);
    }

    // A value that has no logarithm makes the sum NaN. The walk then ends where it last looked.
    let mut settled = (0, walk.totals);
    for start in (0..end).step_by(CHUNK) {
        let stop = start + CHUNK;
        let (y, next) = (chunk(start), chunk(Ord::min(stop, end - CHUNK)));
        let mut sums = [Lanes::splat(simd, 0.0); CHUNK / STEP];
        // Written out, the steps have constant places, and their sums stay in registers.
        macro_rules! steps {
            ($($step:literal)*) => {$(
                let at = start + $step * STEP;
                if THREE {
                    let means = ready.panel_means(simd, y, $step, &mut divider);
                    let areas = panel_areas::<f64, Avx512>(means, walk.panel_widths::<true>(at));
                    walk.add_panels::<true>(at, areas);
                } else {
                    let means = ready.means(simd, y, $step, &mut divider);
                    if BINARY {
                        sums[$step] = means[0] + means[1];
                    } else {
                        walk.add_intervals::<2, true>(at, means);
                    }
                }
                ahead.fill(next, $step, &mut latest);
            )*};
        }
        steps!(0 1 2 3);
        if BINARY {
            walk.totals.add((sums[0] + sums[1]) + (sums[2] + sums[3]));
        }
        (ready, ahead) = (ahead, ready);

        if stop.is_multiple_of(STRETCH) || stop == end {
            if !walk.totals.is_finite() {
                break;
            }
            settled = (stop, walk.totals);
            if stop == end || !walk.is_rough(stop) {
                break;
            }
            divider.review(stop / STEP);
        }
    }
    (settled.0, settled.1.finish())
}

/// The logarithms of a chunk. That of its first sample ends the first vector, and the others follow
/// in order. For `THREE`, the ends of the panels follow, and then their middles.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Logarithms<const THREE: bool> {
    high: [f64; 8 + CHUNK],
    low: [f64; 8 + CHUNK],
}

impl<const THREE: bool> Logarithms<THREE> {
    const EMPTY: Self = Self { high: [0.0; 8 + CHUNK], low: [0.0; 8 + CHUNK] };

    /// Where the two vectors of a step lie. The second ends with the step's last sample.
    #[inline(always)]
    fn places(step: usize) -> [usize; 2] {
        if THREE {
            [8 + CHUNK / 2 + 8 * step, 8 + 8 * step]
        } else {
            [8 + 16 * step, 16 + 16 * step]
        }
    }

    #[inline(always)]
    fn get(&self, simd: Avx512, place: usize) -> Logarithm {
        Logarithm {
            high: Lanes::from_slice(simd, &self.high[place..][..8]),
            low: Lanes::from_slice(simd, &self.low[place..][..8]),
        }
    }

    #[inline(always)]
    fn set(&mut self, place: usize, logarithm: Logarithm) {
        logarithm.high.store_slice(&mut self.high[place..][..8]);
        logarithm.low.store_slice(&mut self.low[place..][..8]);
    }

    /// `latest` ends with the logarithm of the step's first sample, and then of its last.
    #[inline(always)]
    fn fill(&mut self, y: &[f64], step: usize, latest: &mut Logarithm) {
        if step == 0 {
            self.set(0, *latest);
        }
        let b = load_ends::<f64, Avx512, 2, true>(latest.low.token(), y, step * STEP).b;
        let logarithms = Logarithm::of(if THREE { b[0].deinterleave(b[1]).into() } else { b });
        let places = Self::places(step);
        self.set(places[0], logarithms[0]);
        self.set(places[1], logarithms[1]);
        *latest = logarithms[1];
    }

    #[inline(always)]
    fn means<const BINARY: bool>(
        &self,
        simd: Avx512,
        y: &[f64],
        step: usize,
        divider: &mut Divider<BINARY>,
    ) -> [Lanes; 2] {
        let places = Self::places(step);
        let logarithms = each!(end < 2 => each!(i < 2 => self.get(simd, places[i] - 1 + end)));
        divider.means(load_ends::<f64, Avx512, 2, true>(simd, y, step * STEP), logarithms)
    }

    /// The means over the left interval of each panel, the right one and both.
    #[inline(always)]
    fn panel_means<const BINARY: bool>(
        &self,
        simd: Avx512,
        y: &[f64],
        step: usize,
        divider: &mut Divider<BINARY>,
    ) -> [Lanes; 3] {
        let [middle, last] = Self::places(step);
        let [l0, l1, l2] = each!(k < 3 => self.get(simd, [last - 1, middle, last][k]));
        let [y0, y1, y2] = load_panels::<f64, Avx512, true>(simd, y, step * STEP);
        divider.means(Ends { a: [y0, y1, y0], b: [y1, y2, y2] }, [[l0, l1, l0], [l1, l2, l2]])
    }
}
