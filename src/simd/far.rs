//! The logarithmic mean of positive values of any ratio, within `Element::SAFE_RANGE`.
//!
//! Scale the lower by 2ᵏ to within a factor of 0.79 to 1.79 of the higher. Then ln(high/low) is
//! k ln 2 + z (2 + 2z²/3 + ...), with z = (high - scaled)/(high + scaled), whose difference is exact.
//! The range is lopsided so that a negative z cancels little of k ln 2.
//!
//! The work is one long chain with two divisions, so it is cut into stages that callers overlap.

use fearless_simd::prelude::*;

use super::Element;
use super::mean::{Vector, each, everywhere, polynomial};
use crate::scalar::{ln_ratio, log_mean, nan};

/// Vectors by which the results of `stream` lag.
pub(super) const LAG: usize = 4;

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

/// ln(b/a), and the mean.
#[inline(always)]
fn growths_and_means<E: Element, S: Simd, const N: usize>(
    a: [Vector<E, S>; N],
    b: [Vector<E, S>; N],
) -> [[Vector<E, S>; 2]; N] {
    let scaled = each!(i < N => Scaled::<E, S>::new(a[i], b[i]));
    let reduced = each!(i < N => scaled[i].reduce());
    let series = each!(i < N => reduced[i].series());
    each!(i < N => {
        let ([numerator, denominator], Reduced { k, z, .. }) =
            (reduced[i].quotient(series[i]), reduced[i]);
        let size = k.simd_eq(E::ZERO).select(denominator * z, denominator);
        [size.copysign(b[i] - a[i]), numerator / denominator]
    })
}

/// The same for any values: NaN unless the two are nonzero and of one sign.
#[inline(always)]
pub(crate) fn exponentials<E: Element, S: Simd, const N: usize>(
    a: [Vector<E, S>; N],
    b: [Vector<E, S>; N],
) -> [[Vector<E, S>; 2]; N] {
    let (simd, (least, most)) = (a[0].token(), E::SAFE_RANGE);
    if everywhere!(i < N => a[i].simd_ge(least) & b[i].simd_ge(least) & a[i].max(b[i]).simd_le(most))
    {
        return growths_and_means::<E, S, N>(a, b);
    }
    let (two, nan) = (Vector::<E, S>::splat(simd, E::TWO), Vector::<E, S>::splat(simd, nan()));
    let mut results = [[nan; 2]; N];
    for (result, (a, b)) in results.iter_mut().zip(a.into_iter().zip(b)) {
        let is_negative = a.simd_lt(E::ZERO);
        let (start, end) = (a.abs(), is_negative.select(-b, b));
        let is_defined = start.simd_gt(E::ZERO) & end.simd_gt(E::ZERO);
        let is_safe = start.min(end).simd_ge(least) & start.max(end).simd_le(most);
        let [[growth, mean]] =
            growths_and_means::<E, S, 1>([is_safe.select(start, two)], [is_safe.select(end, two)]);
        let mut growth = is_defined.select(growth, nan);
        let mut mean = is_defined.select(is_negative.select(-mean, mean), nan);
        let extreme = (is_defined & !is_safe).to_bitmask();
        if extreme != 0 {
            for lane in (0..Vector::<E, S>::LEN).filter(|lane| extreme >> lane & 1 == 1) {
                (growth[lane], mean[lane]) =
                    (ln_ratio(b[lane], a[lane]), log_mean(a[lane], b[lane]));
            }
        }
        *result = [growth, mean];
    }
    results
}

/// As `stream`, but writes the means after `LAG` vectors of `room`, and returns them.
#[inline(always)]
pub(super) fn stream_into<'r, E: Element, S: Simd, const CHAINED: bool>(
    simd: S,
    ends: [&[E]; 2],
    room: &'r mut [E],
) -> Option<&'r [E]> {
    let (lanes, lag) = (Vector::<E, S>::LEN, LAG * Vector::<E, S>::LEN);
    let mut slots = room.chunks_exact_mut(lanes);
    let is_safe = stream::<E, S, CHAINED>(
        simd,
        ends,
        #[inline(always)]
        |means| {
            if let Some(slot) = slots.next() {
                means.store_slice(slot)
            }
        },
    );
    is_safe.then_some(&room[lag..lag + ends[1].len()])
}

/// Gives `take` `LAG` vectors of zeros, and then the means of `a` and `b`, of which `b` fills whole
/// vectors. They are `CHAINED` if `b` is `a` from its second value on. Returns whether every value
/// was in the safe range.
#[inline(always)]
pub(super) fn stream<E: Element, S: Simd, const CHAINED: bool>(
    simd: S,
    [a, b]: [&[E]; 2],
    mut take: impl FnMut(Vector<E, S>),
) -> bool {
    let (lanes, (least, most)) = (Vector::<E, S>::LEN, E::SAFE_RANGE);
    let first = Vector::<E, S>::splat(simd, a[0]);
    // The total stands in for the highest value, and unlike `max` it keeps a NaN.
    let (mut lowest, mut total) = (first, first);
    let mut pipeline = Pipeline::<E, S>::new(simd);
    for (a, b) in a.chunks_exact(lanes).zip(b.chunks_exact(lanes)) {
        let (a, b) = (Vector::<E, S>::from_slice(simd, a), Vector::<E, S>::from_slice(simd, b));
        (lowest, total) = (lowest.min(a.min(b)), total + if CHAINED { b } else { a + b });
        take(pipeline.push(a, b));
    }
    for _ in 0..LAG {
        take(pipeline.push(first, first));
    }
    (lowest.simd_ge(least) & total.simd_le(most)).all_true()
}

/// Five vectors in flight, each at its own stage, so that no step waits for the one before it.
struct Pipeline<E: Element, S: Simd> {
    scaled: Scaled<E, S>,
    reduced: Reduced<E, S>,
    summed: (Reduced<E, S>, Vector<E, S>),
    quotient: [Vector<E, S>; 2],
}

impl<E: Element, S: Simd> Pipeline<E, S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        // At every stage, a quotient whose numerator will be 0.
        let [zero, two] = each!(i < 2 => Vector::<E, S>::splat(simd, [E::ZERO, E::TWO][i]));
        let scaled = Scaled {
            low: two,
            high: two,
            sum: two,
            gap: zero,
            k: two.to_bits() >> E::FRACTION_BITS,
        };
        let reduced = Reduced { z: zero, k: two, small: zero, numerator: zero };
        Self { scaled, reduced, summed: (reduced, zero), quotient: [zero, two] }
    }

    #[inline(always)]
    fn push(&mut self, a: Vector<E, S>, b: Vector<E, S>) -> Vector<E, S> {
        let mean = self.quotient[0] / self.quotient[1];
        self.quotient = self.summed.0.quotient(self.summed.1);
        self.summed = (self.reduced, self.reduced.series());
        self.reduced = self.scaled.reduce();
        self.scaled = Scaled::new(a, b);
        mean
    }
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
        polynomial::<E, S, 1>(E::FAR, [square])[0] * square
    }

    #[inline(always)]
    fn quotient(self, series: Vector<E, S>) -> [Vector<E, S>; 2] {
        let Self { z, k, small, numerator } = self;
        let logarithm = k.mul_add(E::LN_2.0, z.mul_add(E::TWO, z.mul_add(series, small)));
        [numerator, k.simd_eq(E::ZERO).select(series + E::TWO, logarithm)]
    }
}
