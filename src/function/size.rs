//! Magnitudes for error bookkeeping.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul};

use simba::scalar::RealField;

use crate::enclosure::Wide;
use crate::scalar::{approximate, infinity, int};

/// A magnitude, held as its binary logarithm: it has the range of any number type, and the cost of
/// an f64. Sizes steer the work and make up error estimates; none enters a value.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Size(pub f64);

impl Size {
    pub const ZERO: Self = Self(f64::NEG_INFINITY);
    pub const ONE: Self = Self(0.0);
    pub const INFINITE: Self = Self(f64::INFINITY);

    /// |x|, with NaN taken as infinite.
    #[inline]
    pub fn new(x: f64) -> Self {
        if x.is_nan() { Self::INFINITE } else { Self(x.abs().log2()) }
    }

    #[inline]
    pub fn of_bound(x: Wide) -> Self {
        Self(x.log2())
    }

    /// The size of the real part.
    #[inline]
    pub fn of<T: RealField>(x: &T) -> Self {
        #[cfg(feature = "mpfr")]
        if let Some(log2) =
            (x as &dyn std::any::Any).downcast_ref().and_then(crate::MpDyn::rough_log2)
        {
            return Self(log2);
        }
        let near = approximate(x);
        if near.is_normal() || x.is_zero() || !x.is_finite() {
            return Self::new(near);
        }
        Self::beyond_f64(x.clone().abs(), near.is_infinite())
    }

    /// A few multiplications by a power of two cost far less than one logarithm.
    fn beyond_f64<T: RealField>(mut x: T, is_large: bool) -> Self {
        let stride = if is_large { -1000 } else { 1000 };
        let factor = int::<T>(2).powi(stride);
        for strides in 1..=48 {
            x *= factor.clone();
            if approximate(&x).is_normal() {
                return Self::new(approximate(&x)).shifted(f64::from(-strides * stride));
            }
        }
        Self(approximate(&x.log2())).shifted(f64::from(-48 * stride))
    }

    /// The size below which `T` underflows.
    pub fn tiny<T: RealField>() -> Self {
        let largest = T::max_value().map_or(Self(1024.0), |largest| Self::of(&largest));
        // The hardware's types have subnormal numbers, and MPFR's do not.
        (Self::ONE / largest).shifted(if largest.0 <= 1024.0 { -20.0 } else { 4.0 })
    }

    /// A number of this size, or a little more.
    pub fn to_number<T: RealField>(self) -> T {
        if self == Self::ZERO {
            return T::zero();
        }
        if self.0 >= f64::from(i32::MAX) {
            return infinity();
        }
        let size = self.max(Self::tiny::<T>()).0;
        let (exponent, two) = (size.floor() as i32, int::<T>(2));
        let fraction = T::from_subset(&((size - size.floor()).exp2() * 1.001));
        fraction * two.clone().powi(exponent / 2) * two.powi(exponent - exponent / 2)
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        self.0.exp2()
    }

    /// The size times 2^`bits`.
    #[inline]
    pub fn shifted(self, bits: f64) -> Self {
        Self(self.0 + bits)
    }

    pub fn powf(self, exponent: f64) -> Self {
        if exponent == 0.0 { Self::ONE } else { Self(self.0 * exponent) }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The size less `other`, or zero.
    #[inline]
    pub fn minus(self, other: Self) -> Self {
        if other >= self { Self::ZERO } else { self * Self::new(1.0 - (other / self).to_f64()) }
    }
}

impl Add for Size {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (larger, gap) = (self.max(other), (self.0 - other.0).abs());
        if gap < 24.0 { larger * Self::new(1.0 + (-gap).exp2()) } else { larger }
    }
}

impl AddAssign for Size {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Zero times anything is zero.
impl Mul for Size {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        self.shifted(other.0).max(Self::ZERO)
    }
}

/// Zero over anything is zero.
impl Div for Size {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        self.shifted(-other.0).max(Self::ZERO)
    }
}

impl Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        // A total in units of the largest so far needs no logarithm until the end.
        let (mut unit, mut total) = (Self::ZERO, 0.0);
        for size in sizes {
            if size > unit {
                total = total * (unit / size).to_f64() + 1.0;
                unit = size;
            } else if size.0 - unit.0 > -40.0 {
                total += (size / unit).to_f64();
            }
        }
        unit * Self::new(total)
    }
}

/// A size with a sign.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signed {
    pub size: Size,
    pub is_negative: bool,
}

impl Signed {
    pub const ZERO: Self = Self { size: Size::ZERO, is_negative: false };

    #[inline]
    pub fn of<T: RealField>(x: &T) -> Self {
        Self { size: Size::of(x), is_negative: x.is_sign_negative() }
    }

    #[inline]
    pub fn distance(self, other: Self) -> Size {
        if self.is_negative != other.is_negative {
            return self.size + other.size;
        }
        self.size.max(other.size).minus(self.size.min(other.size))
    }

    pub fn in_units_of(self, unit: Size) -> f64 {
        (self.size / unit).to_f64() * if self.is_negative { -1.0 } else { 1.0 }
    }
}
