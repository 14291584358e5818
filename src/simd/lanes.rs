//! Moving samples into and out of lanes, and adding up over them.

use fearless_simd::prelude::*;

use super::block::Tally;
use super::element::Element;
use super::mean::Ends;
use super::vector::{Mask, Vector, each};

/// What a kernel gathers in each lane.
#[derive(Clone, Copy)]
pub(super) struct Totals<E: Element, S: Simd> {
    sum: Vector<E, S>,
    lost: Vector<E, S>,
    small: Vector<E, S>,
    least_width: Vector<E, S>,
    linear_intervals: usize,
}

impl<E: Element, S: Simd> Totals<E, S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = Vector::<E, S>::splat(simd, E::ZERO);
        Self {
            sum: zero,
            lost: zero,
            small: zero,
            least_width: zero + E::HALF,
            linear_intervals: 0,
        }
    }

    // The fast two-sum is exact where the sum outweighs the term, and elsewhere errs by no more
    // than the term's own rounding.
    #[inline(always)]
    pub fn add(&mut self, term: Vector<E, S>) {
        let sum = self.sum + term;
        self.lost += term - (sum - self.sum);
        self.sum = sum;
    }

    /// A small part needs no compensation, so the rest need not wait for it.
    #[inline(always)]
    pub fn add_parts(&mut self, [large, small]: [Vector<E, S>; 2]) {
        self.add(large);
        self.small += small;
    }

    #[inline(always)]
    pub fn width<const FULL: bool>(
        &mut self,
        left: Vector<E, S>,
        right: Vector<E, S>,
        is_live: Mask<E, S>,
    ) -> Vector<E, S> {
        let width = right - left;
        let least = self.least_width.min(width);
        self.least_width = if FULL { least } else { is_live.select(least, self.least_width) };
        width
    }

    #[inline(always)]
    pub fn count_linear(&mut self, linear: Mask<E, S>, intervals_in_a_lane: usize) {
        self.linear_intervals += linear.to_bitmask().count_ones() as usize * intervals_in_a_lane;
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    pub fn is_finite(&self) -> bool {
        (self.sum * E::ZERO).simd_eq(E::ZERO).all_true()
    }

    /// In place of `add` and `finish`, for a single vector of terms.
    #[inline(always)]
    pub fn of_one(self, terms: Vector<E, S>) -> Tally<E> {
        let ascends = self.least_width.simd_gt(E::ZERO).all_true();
        Tally {
            sum: terms.reduce_sum(),
            lost: E::ZERO,
            linear_intervals: self.linear_intervals,
            ascends,
        }
    }

    // Neighbouring lanes are added pairwise, again and again, by Knuth's two-sum.
    #[inline(always)]
    pub fn finish(self) -> Tally<E> {
        let Self { mut sum, mut lost, small, least_width, linear_intervals } = self;
        lost += small;
        for _ in 0..Vector::<E, S>::LEN.ilog2() {
            let ((even, odd), (even_lost, odd_lost)) =
                (sum.deinterleave(sum), lost.deinterleave(lost));
            sum = even + odd;
            let taken = sum - even;
            lost = (even_lost + odd_lost) + ((even - (sum - taken)) + (odd - taken));
        }
        let ascends = least_width.simd_gt(E::ZERO).all_true();
        Tally { sum: sum[0], lost: lost[0], linear_intervals, ascends }
    }
}

#[inline(always)]
pub(super) fn live<E: Element, S: Simd, const FULL: bool>(
    vector: Vector<E, S>,
    is_live: Mask<E, S>,
) -> Vector<E, S> {
    if FULL {
        vector
    } else {
        is_live.select(vector, Vector::<E, S>::splat(vector.token(), E::ZERO))
    }
}

#[inline(always)]
pub(super) fn load_whole<E: Element, S: Simd>(simd: S, values: &[E], start: usize) -> Vector<E, S> {
    Vector::<E, S>::from_slice(simd, &values[start..][..Vector::<E, S>::LEN])
}

/// Past the end of `values`, the last one repeats.
#[inline(always)]
pub(super) fn load<E: Element, S: Simd>(simd: S, values: &[E], start: usize) -> Vector<E, S> {
    if let Some(lanes) = values.get(start..start + Vector::<E, S>::LEN) {
        return Vector::<E, S>::from_slice(simd, lanes);
    }
    let last = values.len() - 1;
    Vector::<E, S>::from_fn(
        simd,
        #[inline(always)]
        |lane| values[Ord::min(start + lane, last)],
    )
}

#[inline(always)]
pub(super) fn load_ends<E: Element, S: Simd, const N: usize, const FULL: bool>(
    simd: S,
    values: &[E],
    start: usize,
) -> Ends<E, S, N> {
    let lanes = Vector::<E, S>::LEN;
    // With its length known, no load has a bound left to check.
    let (values, start) =
        if FULL { (&values[start..][..N * lanes + 1], 0) } else { (values, start) };
    Ends {
        a: each!(i < N => load::<E, S>(simd, values, start + i * lanes)),
        b: each!(i < N => load::<E, S>(simd, values, start + i * lanes + 1)),
    }
}

impl<E: Element, S: Simd, const N: usize> Ends<E, S, N> {
    #[inline(always)]
    pub fn load(simd: S, starts: &[E], ends: &[E]) -> Self {
        Self {
            a: each!(i < N => load::<E, S>(simd, starts, i * Vector::<E, S>::LEN)),
            b: each!(i < N => load::<E, S>(simd, ends, i * Vector::<E, S>::LEN)),
        }
    }

    /// From the first value on, but the last vector from `last`.
    #[inline(always)]
    pub fn overlapping(simd: S, values: &[E], last: usize) -> Self {
        let lanes = Vector::<E, S>::LEN;
        let own = each!(i < N => &values[if i + 1 < N { i * lanes } else { last }..][..=lanes]);
        Self {
            a: each!(i < N => load::<E, S>(simd, own[i], 0)),
            b: each!(i < N => load::<E, S>(simd, own[i], 1)),
        }
    }
}

/// Hides that a slice overlaps another. Shuffling its vectors out of those is slower than loading them.
#[inline(always)]
pub(super) fn opaque<E>(values: &[E]) -> &[E] {
    &std::hint::black_box(values)[..values.len()]
}

/// The first, middle and last value of a panel in each lane.
#[inline(always)]
pub(super) fn load_panels<E: Element, S: Simd, const FULL: bool>(
    simd: S,
    values: &[E],
    start: usize,
) -> [Vector<E, S>; 3] {
    let Ends { a, b } = load_ends::<E, S, 2, FULL>(simd, values, start);
    let (middle, last) = b[0].deinterleave(b[1]);
    [a[0].unzip_low(a[1]), middle, last]
}

#[inline(always)]
pub(super) fn store<E: Element, S: Simd, const FULL: bool>(
    vector: Vector<E, S>,
    values: &mut [E],
    start: usize,
) {
    if FULL {
        vector.store_slice(&mut values[start..start + Vector::<E, S>::LEN]);
    } else {
        values.iter_mut().skip(start).zip(vector.as_slice()).for_each(|(slot, lane)| *slot = *lane);
    }
}

/// Compiles a hot loop on its own, where it has the registers and the stack frame to itself.
#[inline(never)]
pub(crate) fn apart<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

pub(crate) const CACHE_LINE: usize = 64;

/// Asks for the memory at an address to be brought near. Any address will do.
#[inline(always)]
pub(crate) fn prefetch(_address: usize) {
    #[cfg(target_arch = "x86_64")]
    #[expect(unsafe_code, reason = "the intrinsic is marked for SSE, which every x86-64 has")]
    // SAFETY: it is a hint, which reads nothing and cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(_address));
    }
}
