//! The logarithmic mean, lane by lane. `docs/accuracy.md` has its error and its worst inputs.
//!
//! Each function works on N vectors at once, a step at a time: one vector's chain of steps is too
//! long for the processor to overlap with the next.

use fearless_simd::SimdFloatElement;
use fearless_simd::prelude::*;

use super::{Element, far};
use crate::scalar::{count, log_mean};

pub(crate) type Vector<E, S> = <E as SimdFloatElement>::Native<S>;
pub(crate) type Mask<E, S> = <Vector<E, S> as SimdBase<S>>::Mask;

/// `array::from_fn` without a closure, which might be compiled apart from the instruction set.
macro_rules! each {
    ($i:ident < $len:expr => $value:expr) => {{
        let mut values = [{
            let $i = 0;
            $value
        }; $len];
        #[allow(clippy::needless_range_loop, reason = "the index is the caller's too")]
        for $i in 1..$len {
            values[$i] = $value;
        }
        values
    }};
}
pub(super) use each;

/// Whether a mask is true in every lane of every vector.
macro_rules! everywhere {
    ($i:ident < $len:expr => $mask:expr) => {{
        let masks = each!($i < $len => $mask);
        let mut all = masks[0];
        for &mask in &masks[1..] {
            all &= mask;
        }
        all.all_true()
    }};
}
pub(super) use everywhere;

/// Which form of the mean to try first. Neighbouring intervals mostly need the same one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Without AVX-512, only for vectors that share samples: along a curve, or in one panel.
    Dense,
    Near,
    Far,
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
            *form = Form::Far;
        }
        if everywhere!(i < N => is_safe::<E, S>(self.a[i]) & is_safe::<E, S>(self.b[i])) {
            return Some(far::means::<E, S, N>(self.a, self.b));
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
            far::means::<E, S, N>(a, b)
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

    /// The weighted sum of the dense means, in fewer steps; NaN where a sum overflows. `None` is 1.
    #[inline(always)]
    pub fn dense_total(self, weights: [Option<Vector<E, S>>; N]) -> Option<Vector<E, S>> {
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
        Some(correction.mul_add(E::THIRD, pairwise_sum::<E, S, N>(sums)) * E::HALF)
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
pub(super) fn pairwise_sum<E: Element, S: Simd, const N: usize>(
    terms: [Vector<E, S>; N],
) -> Vector<E, S> {
    const { assert!(2 <= N && N <= 4) };
    let pair = terms[0] + terms[1];
    match N {
        2 => pair,
        3 => pair + terms[N - 1],
        _ => pair + (terms[N - 2] + terms[N - 1]),
    }
}

#[inline(always)]
fn is_safe<E: Element, S: Simd>(values: Vector<E, S>) -> Mask<E, S> {
    values.simd_ge(E::SAFE_RANGE.0) & values.simd_le(E::SAFE_RANGE.1)
}

#[inline(always)]
pub(super) fn is_avx512<S: Simd>(_simd: S) -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return _simd.level().as_avx512().is_some();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    false
}

#[inline(always)]
pub(super) fn polynomial<E: Element, S: Simd, const N: usize>(
    coefficients: &[E],
    x: [Vector<E, S>; N],
) -> [Vector<E, S>; N] {
    let mut values = [Vector::<E, S>::splat(x[0].token(), coefficients[0]); N];
    for &coefficient in &coefficients[1..] {
        values = each!(i < N => values[i].mul_add(x[i], coefficient));
    }
    values
}

#[cold]
#[inline(never)]
fn scalar_means<E: Element, S: Simd>(mut a: Vector<E, S>, b: Vector<E, S>) -> Vector<E, S> {
    for (a, b) in a.as_mut_slice().iter_mut().zip(b.as_slice()) {
        *a = log_mean(*a, *b);
    }
    a
}
