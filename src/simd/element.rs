//! The two number types that have vector kernels, and their constants.

use std::any::TypeId;

use fearless_simd::SimdFloatElement;
use fearless_simd::prelude::*;
use simba::scalar::RealField;

use super::coefficients::{NEAR_F32, NEAR_F64, WIDE_F32, WIDE_F64};

pub(crate) trait Element: SimdFloatElement + RealField + Copy {
    /// Intervals in a block: enough to hide the cost of starting one, and so few that the rounding
    /// of a lane's correction stays negligible. It is even, so that no panel straddles two blocks.
    const BLOCK: usize;
    const ZERO: Self;
    const HALF: Self;
    const THIRD: Self;
    const TWO: Self;
    /// Where ((b - a)/(a + b))² is below this, one term of the series is enough: about √ε/4.
    const DENSE_BAND: Self;
    /// Values closer than this, relative to their midpoint, need no logarithm.
    const NEAR_BAND: Self;
    const NEAR: &[Self];
    const WIDE: &[Self];
    /// The Taylor coefficients of eˣ that count for |x| ≤ ln 2/2, highest first.
    const EXP: &[Self];
    /// Within this, eˣ is a normal number.
    const EXP_RANGE: Self;
    /// Added to a small number, this rounds it, and leaves it in the low bits with the exponent's bias.
    const BIASED_ROUNDER: Self;
    /// ln 2 = high + low, with a high part so short that its product with an exponent is exact.
    const LN_2: (Self, Self);
    /// Between these, no step of the vector logarithm overflows or underflows.
    const SAFE_RANGE: (Self, Self);
    const FRACTION_BITS: u32;
    /// A quarter of a step of the exponent field.
    const QUARTER_OCTAVE: Self::Bits;
    /// This minus the bits of x is the bits of 0.83/x, to 6%. 0.83 k stands in for ln(b/a).
    const RECIPROCAL: Self::Bits;

    fn from_small_integers<S: Simd>(
        integers: <Self::Native<S> as SimdFloat<S>>::Bits,
    ) -> Self::Native<S>;
}

macro_rules! element {
    ($float:ty, $block:literal, $near:ident, $far:ident, $ln_2:expr) => {
        impl Element for $float {
            const BLOCK: usize = $block;
            const ZERO: Self = 0.0;
            const HALF: Self = 0.5;
            const THIRD: Self = 1.0 / 3.0;
            const TWO: Self = 2.0;
            const DENSE_BAND: Self = 1.0 / (4 << (Self::MANTISSA_DIGITS / 2)) as Self;
            const NEAR_BAND: Self = 1.0 / 16.0;
            const NEAR: &[Self] = &$near;
            const WIDE: &[Self] = &$far;
            const EXP: &[Self] = &{
                const TERMS: usize = <$float>::MANTISSA_DIGITS as usize / 5 + 4;
                let (mut terms, mut k) = ([1.0; TERMS], 1);
                while k < TERMS {
                    terms[TERMS - 1 - k] = terms[TERMS - k] / k as $float;
                    k += 1;
                }
                terms
            };
            const EXP_RANGE: Self = 0.69 * (Self::MAX_EXP - 3) as Self;
            const BIASED_ROUNDER: Self = 1.5 / Self::EPSILON + (Self::MAX_EXP - 1) as Self;
            const LN_2: (Self, Self) = $ln_2;
            const SAFE_RANGE: (Self, Self) = (Self::MIN_POSITIVE * 16.0, Self::MAX / 16.0);
            const FRACTION_BITS: u32 = Self::MANTISSA_DIGITS - 1;
            const QUARTER_OCTAVE: Self::Bits = 1 << (Self::FRACTION_BITS - 2);
            const RECIPROCAL: Self::Bits = Self::to_bits(1.0) + Self::to_bits(0.79);

            #[inline(always)]
            fn from_small_integers<S: Simd>(
                integers: <Self::Native<S> as SimdFloat<S>>::Bits,
            ) -> Self::Native<S> {
                if is_avx512(integers.token()) {
                    return integers.to_float();
                }
                // Others cannot convert 64 bits at once. The fraction field of 1/ε counts in ones.
                let unit = Self::Native::<S>::splat(integers.token(), 1.0 / Self::EPSILON);
                Self::Native::<S>::from_bits(integers | unit.to_bits()) - unit
            }
        }
    };
}
element!(
    f64,
    65_536,
    NEAR_F64,
    WIDE_F64,
    (2_977_044_471.0 / 4_294_967_296.0, 1.908_214_929_270_587_7e-10)
);
element!(f32, 16_384, NEAR_F32, WIDE_F32, (22_713.0 / 32_768.0, 1.428_606_8e-6));

#[inline(always)]
pub(super) fn is_avx512<S: Simd>(_simd: S) -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return _simd.level().as_avx512().is_some();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    false
}

/// `values` as a slice of `E`, if that is what `T` is.
#[expect(unsafe_code, reason = "`Any` cannot downcast a borrowed slice")]
pub(crate) fn slice_of<E: Element, T: RealField>(values: &[T]) -> Option<&[E]> {
    // SAFETY: T and E are the same type.
    (TypeId::of::<T>() == TypeId::of::<E>())
        .then(|| unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) })
}

#[expect(unsafe_code, reason = "`Any` cannot downcast a borrowed slice")]
pub(crate) fn slice_of_mut<E: Element, T: RealField>(values: &mut [T]) -> Option<&mut [E]> {
    // SAFETY: T and E are the same type.
    (TypeId::of::<T>() == TypeId::of::<E>()).then(|| unsafe {
        std::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len())
    })
}
