//! The logarithmic mean of positive values of any ratio, within `Element::SAFE_RANGE`.
//!
//! Scale the lower by 2ᵏ to within a factor of 0.79 to 1.79 of the higher. Then ln(high/low) is
//! k ln 2 + z (2 + 2z²/3 + ...), with z = (high - scaled)/(high + scaled), whose difference is exact.
//! The range is lopsided so that a negative z cancels little of k ln 2.
//!
//! The work is one long chain with two divisions, so it is cut into stages that overlap: across a few
//! vectors, or for a list as one pass each.

use fearless_simd::prelude::*;

use super::element::Element;
use super::vector::{Vector, each, polynomial};
use crate::scalar::{ln_ratio, log_mean, nan};

/// The vectors that `stream` takes through a pass: enough to hide the length of its chain.
const PASS: usize = 12;

/// The means of N pairs of vectors, a stage at a time.
#[inline(always)]
pub(super) fn means<E: Element, S: Simd, const N: usize>(
    a: [Vector<E, S>; N],
    b: [Vector<E, S>; N],
) -> [Vector<E, S>; N] {
    let scaled = each!(i < N => Scaled::<E, S>::new(a[i], b[i]));
    let reduced = each!(i < N => scaled[i].reduce());
    let series = each!(i < N => reduced[i].series());
    let quotients = each!(i < N => reduced[i].quotient(series[i]));
    each!(i < N => quotients[i][0] / quotients[i][1])
}

/// ln(b/a), and the mean, for any values: NaN unless the two are nonzero and of one sign.
#[inline(always)]
pub(crate) fn exponential<E: Element, S: Simd>(
    a: Vector<E, S>,
    b: Vector<E, S>,
) -> [Vector<E, S>; 2] {
    let (simd, (least, most)) = (a.token(), E::SAFE_RANGE);
    if (a.simd_ge(least) & b.simd_ge(least) & a.max(b).simd_le(most)).all_true() {
        let reduced = Scaled::<E, S>::new(a, b).reduce();
        return reduced.growth_and_mean(reduced.series(), b - a);
    }
    let (two, nan) = (Vector::<E, S>::splat(simd, E::TWO), Vector::<E, S>::splat(simd, nan()));
    let is_negative = a.simd_lt(E::ZERO);
    let (start, end) = (a.abs(), is_negative.select(-b, b));
    let is_defined = start.simd_gt(E::ZERO) & end.simd_gt(E::ZERO);
    let is_safe = start.min(end).simd_ge(least) & start.max(end).simd_le(most);
    let reduced =
        Scaled::<E, S>::new(is_safe.select(start, two), is_safe.select(end, two)).reduce();
    let [growth, mean] = reduced.growth_and_mean(reduced.series(), end - start);
    let mut growth = is_defined.select(growth, nan);
    let mut mean = is_defined.select(is_negative.select(-mean, mean), nan);
    let extreme = (is_defined & !is_safe).to_bitmask();
    if extreme != 0 {
        for lane in (0..Vector::<E, S>::LEN).filter(|lane| extreme >> lane & 1 == 1) {
            (growth[lane], mean[lane]) = (ln_ratio(b[lane], a[lane]), log_mean(a[lane], b[lane]));
        }
    }
    [growth, mean]
}

/// Writes the means of `a` and `b`, which fills whole vectors, and if asked the growths. Returns whether
/// every value was in the safe range. They are `CHAINED` if `b` is `a` from its second value on.
#[inline(always)]
pub(crate) fn stream<E: Element, S: Simd, const CHAINED: bool>(
    simd: S,
    [a, b]: [&[E]; 2],
    means: &mut [E],
    mut growths: Option<&mut [E]>,
) -> bool {
    let (lanes, (least, most)) = (Vector::<E, S>::LEN, E::SAFE_RANGE);
    let first = Vector::<E, S>::splat(simd, a[0]);
    // The total stands in for the highest value, and unlike `max` it keeps a NaN.
    let (mut lowest, mut total) = (first, first);
    let mut reduced =
        [Reduced::<E, S> { z: first, k: first, small: first, numerator: first }; PASS];
    for start in (0..b.len()).step_by(PASS * lanes) {
        let own = start..Ord::min(start + PASS * lanes, b.len());
        let pairs = a[own.clone()].chunks_exact(lanes).zip(b[own.clone()].chunks_exact(lanes));
        for (reduced, (a, b)) in reduced.iter_mut().zip(pairs.clone()) {
            let (a, b) = (Vector::<E, S>::from_slice(simd, a), Vector::<E, S>::from_slice(simd, b));
            let scaled = Scaled::<E, S>::new(a, b);
            (lowest, total) = (lowest.min(scaled.low), total + if CHAINED { b } else { a + b });
            *reduced = scaled.reduce();
        }
        for (reduced, slot) in reduced.iter().zip(means[own.clone()].chunks_exact_mut(lanes)) {
            reduced.series().store_slice(slot);
        }
        let slots = reduced.iter().zip(means[own.clone()].chunks_exact_mut(lanes));
        let Some(growths) = growths.as_deref_mut() else {
            for (reduced, slot) in slots {
                let [numerator, denominator] =
                    reduced.quotient(Vector::<E, S>::from_slice(simd, slot));
                (numerator / denominator).store_slice(slot);
            }
            continue;
        };
        for (((reduced, slot), (a, b)), rise) in
            slots.zip(pairs).zip(growths[own].chunks_exact_mut(lanes))
        {
            let step = Vector::<E, S>::from_slice(simd, b) - Vector::<E, S>::from_slice(simd, a);
            let [growth, mean] =
                reduced.growth_and_mean(Vector::<E, S>::from_slice(simd, slot), step);
            growth.store_slice(rise);
            mean.store_slice(slot);
        }
    }
    (lowest.simd_ge(least) & total.simd_le(most)).all_true()
}

type Bits<E, S> = <Vector<E, S> as SimdFloat<S>>::Bits;

#[derive(Clone, Copy)]
struct Scaled<E: Element, S: Simd> {
    low: Vector<E, S>,
    high: Vector<E, S>,
    /// high + scaled, and high - scaled.
    sum: Vector<E, S>,
    gap: Vector<E, S>,
    k: Bits<E, S>,
}

#[derive(Clone, Copy)]
struct Reduced<E: Element, S: Simd> {
    z: Vector<E, S>,
    k: Vector<E, S>,
    /// The part of the logarithm that is below rounding in the rest of it.
    small: Vector<E, S>,
    numerator: Vector<E, S>,
}

impl<E: Element, S: Simd> Scaled<E, S> {
    #[inline(always)]
    fn new(a: Vector<E, S>, b: Vector<E, S>) -> Self {
        let (low, high) = (a.min(b), a.max(b));
        let k = (high.to_bits() - low.to_bits() + E::QUARTER_OCTAVE) >> E::FRACTION_BITS;
        let scaled = Vector::<E, S>::from_bits(low.to_bits() + (k << E::FRACTION_BITS));
        Self { low, high, sum: high + scaled, gap: high - scaled, k }
    }

    #[inline(always)]
    fn reduce(self) -> Reduced<E, S> {
        let Self { low, high, sum, gap, k } = self;
        let (simd, z, k) = (low.token(), gap / sum, E::from_small_integers::<S>(k));
        // The rounding of high - low would cost one more ULP. It is moved into the logarithm, where
        // a rough estimate of the logarithm over the difference is enough.
        let difference = high - low;
        let excess = low - (high - difference);
        let rough = Vector::<E, S>::from_bits(
            Bits::<E, S>::splat(simd, E::RECIPROCAL) - difference.to_bits(),
        );
        let small = k * excess.mul_add(rough, E::LN_2.1);
        // Where k = 0, z cancels from the quotient, and with it the 0/0 of a tie.
        Reduced { z, k, small, numerator: k.simd_eq(E::ZERO).select(sum, difference) }
    }
}

impl<E: Element, S: Simd> Reduced<E, S> {
    /// 2z²/3 + 2z⁴/5 + ...
    #[inline(always)]
    fn series(self) -> Vector<E, S> {
        let square = self.z * self.z;
        polynomial::<E, S, 1>(E::WIDE, [square])[0] * square
    }

    /// The growth takes the sign of `step`.
    #[inline(always)]
    fn growth_and_mean(self, series: Vector<E, S>, step: Vector<E, S>) -> [Vector<E, S>; 2] {
        let [numerator, denominator] = self.quotient(series);
        let size = self.k.simd_eq(E::ZERO).select(denominator * self.z, denominator);
        [size.copysign(step), numerator / denominator]
    }

    #[inline(always)]
    fn quotient(self, series: Vector<E, S>) -> [Vector<E, S>; 2] {
        let Self { z, k, small, numerator } = self;
        let logarithm = k.mul_add(E::LN_2.0, z.mul_add(E::TWO, z.mul_add(series, small)));
        [numerator, k.simd_eq(E::ZERO).select(series + E::TWO, logarithm)]
    }
}
