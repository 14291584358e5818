//! What generic code can do with the derivatives of a dual number, which `RealField` hides.

use std::fmt::{self, Write};

use simba::scalar::RealField;

use super::{approximate, may_have_derivatives};

/// The real part. Its type is f32 or f64, so nothing is lost.
pub(crate) fn without_derivatives<T: RealField>(x: T) -> T {
    let real = may_have_derivatives::<T>().then(|| T::from_subset(&approximate(&x)));
    real.filter(|real| *real == x).unwrap_or(x)
}

/// As a message shows it: without the derivatives.
pub(crate) fn shown<T: RealField>(x: &T) -> String {
    if may_have_derivatives::<T>() { approximate(x).to_string() } else { x.to_string() }
}

/// Whether all derivatives of these finite numbers are finite. Only their text shows that for every dual type.
#[inline]
pub(crate) fn has_derivatives<'a, T: RealField>(numbers: impl IntoIterator<Item = &'a T>) -> bool {
    struct Watch;
    impl Write for Watch {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if text.contains("NaN") { Err(fmt::Error) } else { Ok(()) }
        }
    }
    !may_have_derivatives::<T>() || {
        let zero = numbers.into_iter().fold(T::zero(), |zero, x| zero + x.clone() * T::zero());
        write!(Watch, "{zero:?}").is_ok()
    }
}

/// Whether all derivatives of a finite number are 0: any other overflows when it is magnified enough.
pub(crate) fn is_constant<T: RealField>(x: &T) -> bool {
    !may_have_derivatives::<T>() || {
        let (mut rest, factor) =
            (x.clone() - without_derivatives(x.clone()), T::from_subset(&f64::from(f32::MAX)));
        (0..17).for_each(|_| rest *= factor.clone());
        has_derivatives([&rest])
    }
}

/// A result whose value and derivatives are finite.
#[inline]
pub(crate) fn differentiable<T: RealField>(result: T) -> crate::Result<T> {
    match result.is_finite() {
        false => Err(crate::Error::Overflow),
        true if has_derivatives([&result]) => Ok(result),
        true => Err(crate::Error::NoDerivative),
    }
}

/// For a dual number far from 1: its binary exponent. The chain rule forms powers of a divisor, and of the
/// argument of a logarithm, which overflow long before the derivatives do.
#[inline]
pub(crate) fn far_exponent<T: RealField>(x: &T) -> Option<i32> {
    let size = may_have_derivatives::<T>().then(|| approximate(x).abs().log2())?;
    // A type with more range than f64 has no such trouble, and would only lose digits.
    let overflows = || !T::from_subset(&f64::from(f32::MAX)).powi(16).is_finite();
    (size.is_finite() && size.abs() > 16.0 && overflows()).then_some(size as i32)
}

/// x/2ⁿ, by two factors, of which one could overflow.
pub(crate) fn lowered<T: RealField>(x: T, n: i32) -> T {
    [n / 2, n - n / 2].into_iter().fold(x, |x, n| x * T::from_subset(&2_f64.powi(-n)))
}

/// a/b, with derivatives wherever those are in range.
#[inline]
pub(crate) fn quotient<T: RealField>(a: T, b: T) -> T {
    match far_exponent(&b) {
        Some(n) => lowered(a, n) / lowered(b, n),
        None => a / b,
    }
}
