//! Real intervals, rounded outward.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::wide::Wide;

/// The roundings that a function of f64 may be off.
pub(super) const FUNCTION_ERROR: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: Wide,
    pub high: Wide,
}

impl Interval {
    pub const ZERO: Self = Self::at(Wide::ZERO);
    pub const ONE: Self = Self::at(Wide::ONE);

    pub const fn at(x: Wide) -> Self {
        Self { low: x, high: x }
    }

    pub fn exact(x: f64) -> Self {
        Self::at(Wide::new(x))
    }

    pub fn new([low, high]: [f64; 2]) -> Self {
        Self { low: Wide::new(low), high: Wide::new(high) }
    }

    /// Around a number that has been rounded to `x`.
    pub fn near(x: f64) -> Self {
        Self::exact(x).widened(1.0)
    }

    pub fn pi() -> Self {
        Self::near(PI)
    }

    pub fn within(radius: Wide) -> Self {
        Self { low: -radius, high: radius }
    }

    pub fn entire() -> Self {
        Self::within(Wide::INFINITY)
    }

    #[inline]
    pub fn widened(self, roundings: f64) -> Self {
        Self { low: self.low.lowered(roundings), high: self.high.raised(roundings) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What two enclosures of the same numbers share.
    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    #[inline]
    pub fn has_zero(self) -> bool {
        !(self.low.is_positive() || self.high.is_negative())
    }

    pub fn has(self, x: f64) -> bool {
        self.low <= Wide::new(x) && Wide::new(x) <= self.high
    }

    /// The least and the greatest absolute value.
    #[inline]
    pub fn least(self) -> Wide {
        if self.has_zero() { Wide::ZERO } else { self.low.abs().min(self.high.abs()) }
    }

    #[inline]
    pub fn most(self) -> Wide {
        self.low.abs().max(self.high.abs())
    }

    pub fn width(self) -> Wide {
        (self.high + -self.low).raised(1.0)
    }

    pub fn middle(self) -> Wide {
        (self.low + self.high) * Wide::new(0.5)
    }

    /// f64 that hold it.
    pub fn outer(self) -> [f64; 2] {
        [self.low.between()[0], self.high.between()[1]]
    }

    pub fn abs(self) -> Self {
        Self { low: self.least(), high: self.most() }
    }

    pub fn square(self) -> Self {
        let Self { low, high } = self.abs();
        Self { low: low * low, high: high * high }.widened(1.0)
    }

    pub fn recip(self) -> Self {
        let inverse = |x: Wide| Wide::ONE / x.abs();
        match self {
            _ if !self.low.is_negative() => {
                Self { low: inverse(self.high), high: inverse(self.low) }.widened(1.0)
            }
            _ if !self.high.is_positive() => -(-self).recip(),
            _ => Self::entire(),
        }
    }

    pub fn powi(self, n: u32) -> Self {
        let power = |base: Self| {
            let bits = (0..n.ilog2()).rev();
            bits.fold(
                base,
                |power, bit| if n >> bit & 1 == 1 { power.square() * base } else { power.square() },
            )
        };
        match n {
            0 => Self::ONE,
            _ if n.is_multiple_of(2) => power(self.abs()),
            _ => Self { low: power(Self::at(self.low)).low, high: power(Self::at(self.high)).high },
        }
    }

    /// Of the part that is not negative, as for `ln`.
    pub fn sqrt(self) -> Self {
        Self { low: self.low.max(Wide::ZERO).sqrt(), high: self.high.max(Wide::ZERO).sqrt() }
            .widened(1.0)
    }

    pub fn ln(self) -> Self {
        let ln = |x: Wide| match x.between() {
            _ if !x.is_positive() => f64::NEG_INFINITY,
            [low, high] if low == high => low.ln(),
            _ => x.log2() * LN_2,
        };
        Self::new([ln(self.low), ln(self.high)]).widened(FUNCTION_ERROR)
    }

    pub fn exp(self) -> Self {
        const MOST: f64 = (1_u64 << 60) as f64;
        let [low, high] = (self * Self::near(LOG2_E)).outer();
        let low = if low < -MOST { Wide::ZERO } else { Wide::exp2(low.min(MOST)) };
        let high = if high > MOST { Wide::INFINITY } else { Wide::exp2(high.max(-MOST)) };
        Self { low, high }.widened(FUNCTION_ERROR)
    }

    /// cosh and sinh.
    pub fn hyperbolic(self) -> [Self; 2] {
        let (rising, half) = (self.exp(), Self::exact(0.5));
        let even = |x: Wide| (Self::at(x) + Self::at(x).recip()) * half;
        let (low, high) = (even(rising.low), even(rising.high));
        let cosh = if self.has_zero() { low.hull(high).hull(Self::ONE) } else { low.hull(high) };
        [cosh, (rising - rising.recip()) * half]
    }

    pub fn sin(self) -> Self {
        if self.most() < Wide::new(1e-9) { self.widened(1.0) } else { self.wave(f64::sin, 0.5) }
    }

    pub fn cos(self) -> Self {
        self.wave(f64::cos, 0.0)
    }

    /// A sine that is 1 at `peak` times π.
    fn wave(self, wave: fn(f64) -> f64, peak: f64) -> Self {
        let (all, [low, high]) = (Self::within(Wide::ONE), self.outer());
        let [first, last] = (self * Self::near(FRAC_1_PI) - Self::exact(peak)).outer();
        if !(last - first).is_finite() || last - first >= 2.0 {
            return all;
        }
        let ends = Self::exact(wave(low)).hull(Self::exact(wave(high))).widened(FUNCTION_ERROR);
        let extremes = (first.ceil() as i64..=last.floor() as i64)
            .map(|k| Self::exact(if k % 2 == 0 { 1.0 } else { -1.0 }));
        extremes.fold(ends, Self::hull).meet(all)
    }

    /// Under a function that rises, or falls, throughout.
    pub fn mapped(self, function: impl Fn(f64) -> f64) -> Self {
        let [first, last] = self.outer().map(|x| Self::exact(function(x)).widened(FUNCTION_ERROR));
        first.hull(last)
    }

    pub fn floor(self) -> Self {
        let [low, high] = self.outer();
        // Beyond f64, a number is as good as whole.
        let high = if high.is_finite() { Wide::new(high.floor()) } else { self.high };
        Self {
            low: if low.is_finite() { Wide::new(low.floor()) } else { self.low.lowered(1.0) },
            high,
        }
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }.widened(1.0)
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        // With the signs of one factor known, two products are enough.
        let by_sizes = |sizes: Self, x: Self| {
            let low = x.low * if x.low.is_negative() { sizes.high } else { sizes.low };
            Self { low, high: x.high * if x.high.is_positive() { sizes.high } else { sizes.low } }
        };
        match self {
            _ if !self.low.is_negative() => by_sizes(self, other),
            _ if !self.high.is_positive() => by_sizes(-self, -other),
            _ => by_sizes(Self::at(self.high), other).hull(by_sizes(Self::at(-self.low), -other)),
        }
        .widened(1.0)
    }
}

impl Div for Interval {
    type Output = Self;
    #[expect(clippy::suspicious_arithmetic_impl, reason = "it multiplies by the reciprocal")]
    fn div(self, other: Self) -> Self {
        self * other.recip()
    }
}
