//! A number with an exponent of its own beside it, so that e^-1000000 is no 0.

use std::cmp::Ordering;

use simba::scalar::{ComplexField, RealField};

use super::field::{Field, Representation};
use crate::expression::Function;
use crate::scalar::{approximate, epsilon, int, is_tiny, parse_decimal};

/// The bits in a unit of the exponent. The product of two sets of digits fits in f32.
const UNIT: i32 = 32;

pub type Scaled<T> = Field<Parts<T>>;

/// `digits` times 2^(UNIT `units`). The digits are within 2^±UNIT, or else `units` is 0.
#[derive(Clone, Debug)]
pub struct Parts<T> {
    digits: T,
    /// A whole number.
    units: f64,
}

impl<T: RealField> Scaled<T> {
    pub fn widen(x: T) -> Self {
        Self(Parts::of(x, 0.0))
    }

    /// It may overflow or underflow.
    pub fn narrow(self) -> T {
        self.0.in_units(0.0)
    }
}

fn shifted<T: RealField>(digits: T, units: f64) -> T {
    if units == 0.0 {
        return digits;
    }
    // In two steps, since the whole factor may be out of range where the result is not.
    let half = int::<T>(2).powi(units.clamp(-1e7, 1e7) as i32 * (UNIT / 2));
    if digits.is_zero() && !half.is_finite() { digits } else { digits * half.clone() * half }
}

fn ln_unit<T: RealField>() -> T {
    T::ln_2() * int(UNIT.into())
}

impl<T: RealField> Parts<T> {
    fn of(digits: T, units: f64) -> Self {
        let bound = f64::from(UNIT).exp2();
        if (bound.recip()..bound).contains(&approximate(&digits).abs()) {
            return Self { digits, units };
        } else if digits.is_zero() || !digits.is_finite() {
            // A zero may have derivatives.
            return Self {
                digits: if digits.is_zero() { shifted(digits, units) } else { digits },
                units: 0.0,
            };
        }
        let excess = (approximate(&digits.clone().abs().log2()) / f64::from(UNIT)).round();
        Self { digits: shifted(digits, -excess), units: units + excess }
    }

    fn in_units(self, units: f64) -> T {
        if self.digits.is_finite() { shifted(self.digits, self.units - units) } else { self.digits }
    }

    /// The digits of both, in the units of the larger.
    fn aligned(self, other: Self) -> (T, T, f64) {
        let units = match (self.digits.is_zero(), other.digits.is_zero()) {
            (true, _) => other.units,
            (_, true) => self.units,
            _ => self.units.max(other.units),
        };
        (self.in_units(units), other.in_units(units), units)
    }

    fn exp(u: T) -> Self {
        let units = approximate(&(u.clone() / ln_unit())).round();
        if !units.is_finite() {
            return Self::of(u.exp(), 0.0);
        }
        // What is left of a huge u is its rounding error.
        let rest = (u - ln_unit::<T>() * T::from_subset(&units)).clamp(-ln_unit::<T>(), ln_unit());
        Self::of(rest.exp(), units)
    }

    fn ln(self) -> T {
        self.digits.ln() + ln_unit::<T>() * T::from_subset(&self.units)
    }

    fn root(self, degree: usize, root: fn(T) -> T) -> Self {
        let units = (self.units / degree as f64).round();
        Self::of(root(self.in_units(units * degree as f64)), units)
    }
}

impl<T: RealField> PartialEq for Parts<T> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<T: RealField> PartialOrd for Parts<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (own, other, _) = self.clone().aligned(other.clone());
        own.partial_cmp(&other)
    }
}

impl<T: RealField> Representation for Parts<T> {
    fn new(x: f64) -> Self {
        Self::of(T::from_subset(&x), 0.0)
    }

    fn parse(decimal: &str) -> Option<Self> {
        Some(Self::of(parse_decimal(decimal)?, 0.0))
    }

    fn to_f64(&self) -> f64 {
        shifted(approximate(&self.digits), self.units)
    }

    fn is_finite(&self) -> bool {
        self.digits.is_finite()
    }

    fn pi() -> Self {
        Self::of(T::pi(), 0.0)
    }

    fn epsilon() -> Self {
        Self::of(epsilon(), 0.0)
    }

    fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    fn plus(self, other: Self) -> Self {
        let (own, other, units) = self.aligned(other);
        Self::of(own + other, units)
    }

    fn times(self, other: Self) -> Self {
        Self::of(self.digits * other.digits, self.units + other.units)
    }

    fn over(self, other: Self) -> Self {
        Self::of(self.digits / other.digits, self.units - other.units)
    }

    fn call(self, function: Function) -> Self {
        use Function::*;
        let (x, sign) = (self.clone().in_units(0.0), self.digits.clone().signum());
        let (is_small, is_large) =
            (self.units < 0.0 && is_tiny(&x), self.units > 0.0 && !x.is_finite());
        let plain = |value: T| Self::of(value, 0.0);
        match function {
            Abs => Self { digits: self.digits.abs(), ..self },
            Sqrt => self.root(2, T::sqrt),
            Cbrt => self.root(3, T::cbrt),
            Exp => Self::exp(x),
            ExpM1 if !x.clone().exp().is_finite() => Self::exp(x),
            Sinh | Cosh if !x.clone().cosh().is_finite() => {
                let sign = if matches!(function, Sinh) { sign } else { T::one() };
                Self::exp(x.abs()).times(plain(sign / int(2)))
            }
            Ln | Log2 | Log10 if is_small || is_large => {
                plain(self.ln() * function.apply(int::<T>(2)) / T::ln_2())
            }
            Ln1p if is_large => plain(self.ln()),
            Asinh | Acosh if is_large => plain((self.call(Abs).ln() + T::ln_2()) * sign),
            ExpM1 | Ln1p | Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh if is_small => {
                self
            }
            _ => plain(function.apply(x)),
        }
    }

    fn powi(self, exponent: i32) -> Self {
        let (mut power, mut square) = (Self::new(1.0), self);
        for bit in 0..u32::BITS - exponent.unsigned_abs().leading_zeros() {
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = power.times(square.clone());
            }
            square = square.clone().times(square);
        }
        if exponent < 0 { Self::new(1.0).over(power) } else { power }
    }

    fn powf(self, exponent: Self) -> Self {
        let exponent = exponent.in_units(0.0);
        if self.digits <= T::zero() || !self.digits.is_finite() {
            let size = ComplexField::powf(self.digits, exponent.clone());
            return Self::of(size, 0.0)
                .times(Self::exp(ln_unit::<T>() * T::from_subset(&self.units) * exponent));
        }
        Self::exp(self.ln() * exponent)
    }
}
