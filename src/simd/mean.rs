//! The logarithmic mean, lane by lane. `docs/accuracy.md` has its error and its worst inputs.
//!
//! Each function works on N vectors at once, a step at a time: one vector's chain of steps is too
//! long for the processor to overlap with the next.

use fearless_simd::prelude::*;

use super::element::{Element, is_avx512};
use super::vector::{Mask, Vector, each, everywhere, pairwise_sum, polynomial};
use super::wide_ratio;
use crate::scalar::{count, log_mean};

/// Which form of the mean to try first. Neighbouring intervals mostly need the same one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Without AVX-512, only for vectors that share samples: along a curve, or in one panel.
    Dense,
    Near,
    Wide,
    /// Some values were not positive, or extreme.
    Mixed,
}

/// The values at the two ends of an interval, in each lane of N vectors.
#[derive(Clone, Copy)]
pub(super) struct Ends<E: Element, S: Simd, const N: usize> {
    pub a: [Vector<E, S>; N],
    pub b: [Vector<E, S>; N],
}

impl<E: Element, S: Simd, const N: usize> Ends<E, S, N> {
    /// The linear family's mean.
    #[inline(always)]
    pub fn middles(self) -> [Vector<E, S>; N] {
        each!(i < N => self.a[i].mul_add(E::HALF, self.b[i] * E::HALF))
    }

    /// The means, if every lane has one and is of an ordinary size. `form` becomes the one that served.
    #[inline(always)]
    pub fn ordinary_means(self, form: &mut Form) -> Option<[Vector<E, S>; N]> {
        if *form == Form::Dense {
            if let Some(means) = self.dense_means() {
                return Some(means);
            }
            *form = Form::Near;
        }
        if *form == Form::Near {
            if let Some(means) = self.near_means() {
                return Some(means);
            }
            *form = Form::Wide;
        }
        if everywhere!(i < N => is_safe::<E, S>(self.a[i]) & is_safe::<E, S>(self.b[i])) {
            return Some(wide_ratio::means::<E, S, N>(self.a, self.b));
        }
        *form = Form::Mixed;
        None
    }

    /// The logarithmic mean in the lanes of `exponential`, and the midpoint in the others.
    #[inline(always)]
    pub fn means_where(self, exponential: [Mask<E, S>; N]) -> [Vector<E, S>; N] {
        let (a, b) = (each!(i < N => self.a[i].abs()), each!(i < N => self.b[i].abs()));
        let means = if everywhere!(i < N => !exponential[i] | (is_safe::<E, S>(a[i]) & is_safe::<E, S>(b[i])))
        {
            wide_ratio::means::<E, S, N>(a, b)
        } else {
            each!(i < N => scalar_means::<E, S>(a[i], b[i]))
        };
        let middles = self.middles();
        each!(i < N => exponential[i].select(means[i].copysign(self.a[i]), middles[i]))
    }

    /// With s = a + b, d = b - a and z = d/s, the mean is (s - z d/3 - ...)/2. Where z⁴ is below
    /// rounding, that is all of it, and z needs half its digits: one Newton step from a rough 1/s.
    /// Gives s, the rough z, and the factor that makes -z d of it.
    #[inline(always)]
    fn dense_parts(self) -> Option<[[Vector<E, S>; N]; 3]> {
        let (sums, steps) =
            (each!(i < N => self.a[i] + self.b[i]), each!(i < N => self.b[i] - self.a[i]));
        // AVX-512 gives 14 bits of 1/s at a fraction of the cost of dividing. Elsewhere one division
        // serves all the vectors, and a narrower band keeps their sums close enough for that.
        let simd = sums[0].token();
        let (z, band) = if is_avx512(simd) {
            (each!(i < N => steps[i] * sums[i].approximate_recip()), E::DENSE_BAND)
        } else {
            let reciprocal = Vector::<E, S>::splat(simd, E::one()) / sums[1];
            (each!(i < N => steps[i] * reciprocal), E::DENSE_BAND / count::<E>(Vector::<E, S>::LEN))
        };
        // Zeros, NaN and infinity make this NaN.
        let mut squares = z[0] * z[0];
        for &z in &z[1..] {
            squares = z.mul_add(z, squares);
        }
        let factors = each!(i < N => z[i].mul_sub(sums[i], steps[i]) - steps[i]);
        squares.simd_lt(band).all_true().then_some([sums, z, factors])
    }

    #[inline(always)]
    pub fn dense_means(self) -> Option<[Vector<E, S>; N]> {
        let [sums, z, factors] = self.dense_parts()?;
        let means = each!(i < N => (z[i] * factors[i]).mul_add(E::THIRD, sums[i]) * E::HALF);
        // A sum that overflowed has ended in NaN.
        let total = pairwise_sum::<E, S, N>(means);
        total.simd_eq(total).all_true().then_some(means)
    }

    /// The weighted sum of the dense means, in fewer steps: that of the midpoints, and the small rest,
    /// which is NaN where a sum overflows. `None` is 1.
    #[inline(always)]
    pub fn dense_total(self, weights: [Option<Vector<E, S>>; N]) -> Option<[Vector<E, S>; 2]> {
        let [mut sums, mut z, factors] = self.dense_parts()?;
        for i in 0..N {
            if let Some(weight) = weights[i] {
                (sums[i], z[i]) = (sums[i] * weight, z[i] * weight);
            }
        }
        let mut correction = z[0] * factors[0];
        for i in 1..N {
            correction = z[i].mul_add(factors[i], correction);
        }
        Some([pairwise_sum::<E, S, N>(sums) * E::HALF, correction * (E::THIRD * E::HALF)])
    }

    /// With m = (a + b)/2 and w = (b - a)/m, the mean is m (1 - w²/12 - w⁴/180 - ...). For
    /// |w| < 1/16 that takes one division, and no logarithm.
    #[inline(always)]
    pub fn near_means(self) -> Option<[Vector<E, S>; N]> {
        let (middles, steps) = (self.middles(), each!(i < N => self.b[i] - self.a[i]));
        // Zeros, changes of sign, NaN and infinity are not near.
        if !everywhere!(i < N => steps[i].abs().simd_lt(middles[i].abs() * E::NEAR_BAND)) {
            return None;
        }
        let w = each!(i < N => steps[i] / middles[i]);
        let squares = each!(i < N => w[i] * w[i]);
        let series = polynomial::<E, S, N>(E::NEAR, squares);
        Some(each!(i < N => (middles[i] * squares[i]).mul_add(series[i], middles[i])))
    }
}

#[inline(always)]
fn is_safe<E: Element, S: Simd>(values: Vector<E, S>) -> Mask<E, S> {
    values.simd_ge(E::SAFE_RANGE.0) & values.simd_le(E::SAFE_RANGE.1)
}

#[cold]
#[inline(never)]
fn scalar_means<E: Element, S: Simd>(mut a: Vector<E, S>, b: Vector<E, S>) -> Vector<E, S> {
    for (a, b) in a.as_mut_slice().iter_mut().zip(b.as_slice()) {
        *a = log_mean(*a, *b);
    }
    a
}
