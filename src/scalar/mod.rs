//! Constants, sums and special functions over any `RealField`.

mod decimal;
mod derivatives;
mod digits;
mod gauss;
#[cfg(feature = "mpfr")]
mod mp;
mod special;
mod sum;

pub(crate) use decimal::parse_decimal;
pub(crate) use derivatives::{
    differentiable, far_exponent, has_derivatives, is_constant, lowered, quotient, shown,
    without_derivatives,
};
pub(crate) use digits::{Digits, readable};
pub(crate) use gauss::Gauss;
#[cfg(feature = "mpfr")]
pub use mp::{Mp, MpDyn, with_precision};
pub use special::log_mean;
pub(crate) use special::{exponential_at, exprel, ln_ratio, series};
pub(crate) use sum::Sum;

use std::any::{Any, TypeId};

use simba::scalar::RealField;

/// An integer at the type's precision.
#[inline]
pub(crate) fn int<T: RealField>(n: i64) -> T {
    T::from_i64(n).unwrap_or_else(nan)
}

/// A count at the type's precision.
#[inline]
pub(crate) fn count<T: RealField>(n: usize) -> T {
    T::from_usize(n).unwrap_or_else(nan)
}

/// A fraction at the type's precision.
#[inline]
pub(crate) fn ratio<T: RealField>(numerator: i64, denominator: i64) -> T {
    int::<T>(numerator) / int(denominator)
}

#[inline]
pub(crate) fn nan<T: RealField>() -> T {
    T::from_subset(&f64::NAN)
}

#[inline]
pub(crate) fn infinity<T: RealField>() -> T {
    T::from_subset(&f64::INFINITY)
}

#[inline]
pub(crate) fn is_nan<T: RealField>(x: &T) -> bool {
    x.partial_cmp(x).is_none()
}

/// The distance from 1 to the next number.
#[inline]
pub(crate) fn epsilon<T: RealField>() -> T {
    T::default_epsilon()
}

/// Whether a number is 0 or subnormal.
#[inline]
pub(crate) fn is_tiny<T: RealField>(value: &T) -> bool {
    (value.clone() * epsilon()).is_zero()
}

/// The bits of the significand: 53 for f64.
pub(crate) fn precision<T: RealField>() -> u32 {
    (1.0 - approximate(&epsilon::<T>().log2())).round() as u32
}

/// Whether `T` is f64 or f32, which carry no derivatives and no precision of a thread's own.
#[inline]
pub(crate) fn is_primitive<T: RealField>() -> bool {
    [TypeId::of::<f64>(), TypeId::of::<f32>()].contains(&TypeId::of::<T>())
}

/// The nearest f64 to the real part: for counts and messages, never for results.
#[inline]
pub(crate) fn approximate<T: RealField>(x: &T) -> f64 {
    x.to_subset_unchecked()
}

/// The greatest power of two in x ≥ 0: a constant, with no derivatives.
#[inline]
pub(crate) fn binade<T: RealField>(x: &T) -> T {
    let rough = approximate(x);
    if rough.is_normal() || is_primitive::<T>() {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        return T::from_subset(&f64::from_bits(rough.to_bits() >> FRACTION_BITS << FRACTION_BITS));
    }
    let exponent = approximate(&x.clone().log2());
    if exponent.is_finite() { int::<T>(2).powi(exponent.floor() as i32) } else { T::zero() }
}

/// Whether `T` may be a dual number. num-dual wraps only f32 and f64.
pub(crate) fn may_have_derivatives<T: RealField>() -> bool {
    !is_primitive::<T>() && precision::<T>() <= f64::MANTISSA_DIGITS
}

/// (a + b)/2, without overflow.
#[inline]
pub(crate) fn midpoint<T: RealField>(a: T, b: T) -> T {
    let half = ratio::<T>(1, 2);
    let sum = a.clone() + b.clone();
    if sum.is_finite() { sum * half } else { a * half.clone() + b * half }
}

/// The lesser and the greater. Unlike `min` and `max`, at a tie it keeps both dual numbers.
#[inline]
pub(crate) fn ordered<T: RealField>(a: T, b: T) -> (T, T) {
    if a <= b { (a, b) } else { (b, a) }
}

/// √(a² + b²) for a, b ≥ 0. On dual numbers `hypot` squares its arguments, and has no derivative at 0.
pub(crate) fn in_quadrature<T: RealField>(a: T, b: T) -> T {
    let (less, more) = ordered(a, b);
    if less.is_zero() { more } else { (T::one() + (less / more.clone()).powi(2)).sqrt() * more }
}

/// `value` as a `B`, if that is what `A` is.
#[inline]
pub(crate) fn same<A: Any, B: Any>(value: A) -> Option<B> {
    (&mut Some(value) as &mut dyn Any).downcast_mut::<Option<B>>()?.take()
}
