//! An f64 with an exponent of its own, so that a bound neither overflows nor underflows.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg};

/// `digits` × `UNIT`^`units`, with |digits| from 1/`EDGE` to below `EDGE`; or 0 or infinite, with no units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    digits: f64,
    units: i64,
}

const UNIT_BITS: i64 = 512;
const EDGE: f64 = f64::from_bits((1023 + 256) << 52);
const UNIT: f64 = EDGE * EDGE;
/// Beyond so many units a bound gives way to infinity, or to 0.
const MOST_UNITS: i64 = 1 << 52;

impl Wide {
    pub const ZERO: Self = Self { digits: 0.0, units: 0 };
    pub const ONE: Self = Self { digits: 1.0, units: 0 };
    pub const INFINITY: Self = Self { digits: f64::INFINITY, units: 0 };

    #[inline]
    pub fn new(x: f64) -> Self {
        Self::scaled(x, 0)
    }

    #[inline]
    fn scaled(digits: f64, units: i64) -> Self {
        if (1.0 / EDGE..EDGE).contains(&digits.abs()) {
            Self { digits, units }
        } else {
            Self::rescaled(digits, units)
        }
    }

    fn rescaled(digits: f64, units: i64) -> Self {
        match digits.abs() {
            size if size == 0.0 || !size.is_finite() => Self { digits, units: 0 },
            EDGE.. => Self::scaled(digits / UNIT, units + 1),
            _ => Self::scaled(digits * UNIT, units - 1),
        }
    }

    /// 2 to a power of at most 2⁶⁰ in size.
    pub fn exp2(power: f64) -> Self {
        let units = (power / UNIT_BITS as f64).round();
        Self::scaled((power - units * UNIT_BITS as f64).exp2(), units as i64)
    }

    /// Of the absolute value.
    pub fn log2(self) -> f64 {
        self.digits.abs().log2() + (self.units * UNIT_BITS) as f64
    }

    pub fn to_f64(self) -> f64 {
        let factor = if self.units < 0 { 1.0 / UNIT } else { UNIT };
        (0..self.units.abs().min(3)).fold(self.digits, |x, _| x * factor)
    }

    /// f64 below and above it, far from underflow and overflow unless they are infinite.
    pub fn between(self) -> [f64; 2] {
        match (self.units, self.digits < 0.0) {
            (0, _) => [self.digits; 2],
            (..0, true) => [-1.0 / EDGE, 0.0],
            (..0, false) => [0.0, 1.0 / EDGE],
            (_, true) => [f64::NEG_INFINITY, -EDGE],
            (_, false) => [EDGE, f64::INFINITY],
        }
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.digits.is_finite()
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.digits > 0.0
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.digits < 0.0
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self { digits: self.digits.abs(), ..self }
    }

    pub fn sqrt(self) -> Self {
        Self::scaled(
            self.digits.sqrt() * if self.units & 1 == 1 { EDGE } else { 1.0 },
            self.units >> 1,
        )
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// A bound from above on a number that it stands for within so many roundings. NaN may be anything.
    #[inline]
    pub fn raised(self, roundings: f64) -> Self {
        let digits = self.digits + self.digits.abs() * (roundings * f64::EPSILON);
        if (1.0 / EDGE..EDGE).contains(&digits.abs()) && self.units.abs() <= MOST_UNITS {
            return Self { digits, ..self };
        }
        match self.units {
            _ if self.digits == f64::NEG_INFINITY => Self { digits: -1.0, units: MOST_UNITS },
            _ if digits.is_nan() => Self::INFINITY,
            units if units.abs() <= MOST_UNITS => Self::scaled(digits, units),
            0.. if digits > 0.0 => Self::INFINITY,
            ..0 if digits < 0.0 => Self::ZERO,
            units => Self { digits: digits.signum(), units: units.signum() * MOST_UNITS },
        }
    }

    #[inline]
    pub fn lowered(self, roundings: f64) -> Self {
        -(-self).raised(roundings)
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let product = self.digits * other.digits;
        if self.units == other.units || !(product > 0.0 && product.is_finite()) {
            return self.digits.partial_cmp(&other.digits);
        }
        Some(if self.digits > 0.0 {
            self.units.cmp(&other.units)
        } else {
            other.units.cmp(&self.units)
        })
    }
}

impl Neg for Wide {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { digits: -self.digits, ..self }
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.units == other.units {
            return Self::scaled(self.digits + other.digits, self.units);
        }
        let (small, large) = if self.abs() < other.abs() { (self, other) } else { (other, self) };
        let rest = if small.units + 1 == large.units { small.digits / UNIT } else { 0.0 };
        Self::scaled(large.digits + rest, large.units)
    }
}

/// 0 times infinity is 0: an infinite bound stands for finite numbers.
impl Mul for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let digits = self.digits * other.digits;
        if digits.is_nan() { Self::ZERO } else { Self::scaled(digits, self.units + other.units) }
    }
}

impl Div for Wide {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::scaled(self.digits / other.digits, self.units - other.units)
    }
}
