//! A `RealField` from a few operations, so that expressions and rules run on our own numbers.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};

use approx::{AbsDiffEq, RelativeEq, UlpsEq};
use num_traits::{FromPrimitive, Num, One, Signed, Zero};
use simba::scalar::{ComplexField, RealField, SubsetOf};
use simba::simd::SimdValue;

use crate::expression::Function;

/// What a number type must supply.
pub trait Representation: Clone + PartialOrd + fmt::Debug + Send + Sync + 'static {
    fn new(x: f64) -> Self;
    fn parse(decimal: &str) -> Option<Self>;
    fn to_f64(&self) -> f64;
    fn is_finite(&self) -> bool;
    fn pi() -> Self;
    fn epsilon() -> Self;
    fn negated(self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn over(self, other: Self) -> Self;
    fn call(self, function: Function) -> Self;
    fn powi(self, exponent: i32) -> Self;
    fn powf(self, exponent: Self) -> Self;
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Field<K>(pub K);

macro_rules! called_functions {
    ($($Name:ident $method:ident),*) => {
        $(fn $method(self) -> Self { Self(self.0.call(Function::$Name)) })*
    };
}

impl<K: Representation> Field<K> {
    pub fn new(x: f64) -> Self {
        Self(K::new(x))
    }

    /// An f64 holds each half of a 64-bit integer.
    fn from_integer(n: i128) -> Option<Self> {
        let (high, low) = ((n >> 32 << 32) as f64, (n & 0xffff_ffff) as f64);
        Some(if n.abs() < 1 << 53 { Self::new(n as f64) } else { Self::new(high) + Self::new(low) })
    }
}

/// Methods of one expression each.
macro_rules! methods {
    ($($name:ident($($parameter:ident $(: $Type:ty)?),*) $(-> $Output:ty)? = $value:expr;)*) => {$(
        #[inline]
        fn $name($($parameter $(: $Type)?),*) -> methods!(@output $($Output)?) { $value }
    )*};
    (@output) => { Self };
    (@output $Output:ty) => { $Output };
}

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident = |$a:ident, $b:ident| $value:expr;)*) => {$(
        impl<K: Representation> $Op for Field<K> {
            type Output = Self;
            #[inline]
            fn $op(self, $b: Self) -> Self {
                let $a = self;
                $value
            }
        }
        impl<K: Representation> $Assign for Field<K> {
            fn $assign(&mut self, other: Self) {
                *self = self.clone().$op(other);
            }
        }
    )*};
}
operators! {
    Add add AddAssign add_assign = |a, b| Field(a.0.plus(b.0));
    Sub sub SubAssign sub_assign = |a, b| Field(a.0.plus(b.0.negated()));
    Mul mul MulAssign mul_assign = |a, b| Field(a.0.times(b.0));
    Div div DivAssign div_assign = |a, b| Field(a.0.over(b.0));
    Rem rem RemAssign rem_assign = |a, b| a.unscale(b.clone()).fract().scale(b);
}

impl<K: Representation> Neg for Field<K> {
    type Output = Self;
    methods! { neg(self) = Self(self.0.negated()); }
}

impl<K: Representation> Zero for Field<K> {
    methods! {
        zero() = Self::new(0.0);
        is_zero(self: &Self) -> bool = *self == Self::zero();
    }
}

impl<K: Representation> One for Field<K> {
    methods! { one() = Self::new(1.0); }
}

impl<K: Representation> Num for Field<K> {
    type FromStrRadixErr = ();
    methods! {
        from_str_radix(text: &str, radix: u32) -> Result<Self, ()> =
            K::parse(text).filter(|_| radix == 10).map(Self).ok_or(());
    }
}

impl<K: Representation> FromPrimitive for Field<K> {
    methods! {
        from_i64(n: i64) -> Option<Self> = Self::from_integer(n.into());
        from_u64(n: u64) -> Option<Self> = Self::from_integer(n.into());
        from_f64(x: f64) -> Option<Self> = Some(Self::new(x));
    }
}

impl<K: Representation> Signed for Field<K> {
    methods! {
        abs(self: &Self) = self.clone().modulus();
        abs_sub(self: &Self, other: &Self) = (self.clone() - other.clone()).max(Self::zero());
        signum(self: &Self) = Self::one().copysign(self.clone());
        is_positive(self: &Self) -> bool = *self > Self::zero();
        is_negative(self: &Self) -> bool = *self < Self::zero();
    }
}

impl<K: Representation> fmt::Display for Field<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0.to_f64(), f)
    }
}

impl<K: Representation> AbsDiffEq for Field<K> {
    type Epsilon = Self;
    methods! {
        default_epsilon() = Self(K::epsilon());
        abs_diff_eq(self: &Self, other: &Self, epsilon: Self) -> bool =
            (self.clone() - other.clone()).modulus() <= epsilon;
    }
}

impl<K: Representation> RelativeEq for Field<K> {
    methods! {
        default_max_relative() = Self::default_epsilon();
        relative_eq(self: &Self, other: &Self, epsilon: Self, share: Self) -> bool =
            self.abs_diff_eq(other, epsilon.max(Signed::abs(self).max(Signed::abs(other)) * share));
    }
}

impl<K: Representation> UlpsEq for Field<K> {
    methods! {
        default_max_ulps() -> u32 = 4;
        ulps_eq(self: &Self, other: &Self, epsilon: Self, ulps: u32) -> bool =
            self.relative_eq(other, epsilon, Self::default_epsilon() * Self::new(ulps.into()));
    }
}

#[expect(unsafe_code, reason = "the trait declares two unsafe methods; these bodies are safe")]
impl<K: Representation> SimdValue for Field<K> {
    const LANES: usize = 1;
    type Element = Self;
    type SimdBool = bool;
    methods! {
        splat(value: Self) = value;
        extract(self: &Self, _lane: usize) = self.clone();
        replace(self: &mut Self, _lane: usize, value: Self) -> () = *self = value;
        select(self, condition: bool, other: Self) = if condition { self } else { other };
    }
    unsafe fn extract_unchecked(&self, lane: usize) -> Self {
        self.extract(lane)
    }
    unsafe fn replace_unchecked(&mut self, lane: usize, value: Self) {
        self.replace(lane, value);
    }
}

impl<K: Representation> simba::scalar::Field for Field<K> {}

macro_rules! subsets {
    ($($Subset:ty: |$x:ident| $widened:expr, $narrowed:expr;)*) => {$(
        impl<K: Representation> SubsetOf<Field<K>> for $Subset {
            fn to_superset(&self) -> Field<K> {
                let $x = self;
                $widened
            }
            methods! {
                from_superset_unchecked($x: &Field<K>) = $narrowed;
                is_in_subset(_any: &Field<K>) -> bool = true;
            }
        }
    )*};
}
subsets! {
    Field<K>: |x| x.clone(), x.clone();
    f64: |x| Field::new(*x), x.0.to_f64();
    f32: |x| Field::new(f64::from(*x)), x.0.to_f64() as f32;
}

impl<K: Representation> ComplexField for Field<K> {
    type RealField = Self;
    called_functions!(
        Abs abs, Sqrt sqrt, Cbrt cbrt, Exp exp, ExpM1 exp_m1, Ln ln, Ln1p ln_1p, Log2 log2, Log10 log10,
        Sin sin, Cos cos, Tan tan, Asin asin, Acos acos, Atan atan,
        Sinh sinh, Cosh cosh, Tanh tanh, Asinh asinh, Acosh acosh, Atanh atanh
    );
    methods! {
        from_real(real: Self) = real;
        real(self) = self;
        imaginary(self) = Self::zero();
        conjugate(self) = self;
        modulus(self) = ComplexField::abs(self);
        norm1(self) = self.modulus();
        modulus_squared(self) = self.powi(2);
        argument(self) = if self.is_negative() { Self::pi() } else { Self::zero() };
        scale(self, factor: Self) = self * factor;
        unscale(self, factor: Self) = self / factor;
        ceil(self) = -(-self).floor();
        trunc(self) = Signed::abs(&self).floor().copysign(self);
        round(self) = (Signed::abs(&self) + Self::new(0.5)).floor().copysign(self);
        fract(self) = self.clone() - self.trunc();
        mul_add(self, factor: Self, term: Self) = self * factor + term;
        hypot(self, other: Self) = (self.powi(2) + other.powi(2)).sqrt();
        recip(self) = Self::one() / self;
        sin_cos(self) -> (Self, Self) = (self.clone().sin(), self.cos());
        log(self, base: Self) = self.ln() / base.ln();
        exp2(self) = Self::new(2.0).powf(self);
        powi(self, exponent: i32) = Self(self.0.powi(exponent));
        powf(self, exponent: Self) = Self(self.0.powf(exponent.0));
        powc(self, exponent: Self) = self.powf(exponent);
        is_finite(self: &Self) -> bool = self.0.is_finite();
        try_sqrt(self) -> Option<Self> = (self >= Self::zero()).then(|| self.sqrt());
    }

    /// Takes off whole numbers, an f64 at a time, until less than 1 is left.
    fn floor(self) -> Self {
        let mut whole = Self::zero();
        loop {
            let rest = self.clone() - whole.clone();
            let part = rest.0.to_f64().trunc();
            if part == 0.0 || !part.is_finite() {
                return if rest.is_negative() {
                    whole - Self::one()
                } else {
                    whole + Self::new(part)
                };
            }
            whole += Self::new(part);
        }
    }
}

impl<K: Representation> RealField for Field<K> {
    methods! {
        pi() = Self(K::pi());
        two_pi() = Self::pi() * Self::new(2.0);
        frac_pi_2() = Self::pi() / Self::new(2.0);
        frac_pi_3() = Self::pi() / Self::new(3.0);
        frac_pi_4() = Self::pi() / Self::new(4.0);
        frac_pi_6() = Self::pi() / Self::new(6.0);
        frac_pi_8() = Self::pi() / Self::new(8.0);
        frac_1_pi() = Self::pi().recip();
        frac_2_pi() = Self::frac_pi_2().recip();
        frac_2_sqrt_pi() = Self::frac_pi_4().sqrt().recip();
        e() = Self::one().exp();
        ln_2() = Self::new(2.0).ln();
        ln_10() = Self::new(10.0).ln();
        log2_e() = Self::ln_2().recip();
        log10_e() = Self::ln_10().recip();
        is_sign_positive(self: &Self) -> bool = self.0.to_f64().is_sign_positive();
        is_sign_negative(self: &Self) -> bool = self.0.to_f64().is_sign_negative();
        copysign(self, sign: Self) = if sign.is_sign_negative() { -self.modulus() } else { self.modulus() };
        max(self, other: Self) = if self.partial_cmp(&other) == Some(Ordering::Less) { other } else { self };
        min(self, other: Self) = -(-self).max(-other);
        clamp(self, least: Self, most: Self) = self.max(least).min(most);
        atan2(self, x: Self) = ((self.clone().hypot(x.clone()) - x) / self).atan() * Self::new(2.0);
        min_value() -> Option<Self> = Some(Self::new(f64::MIN));
        max_value() -> Option<Self> = Some(Self::new(f64::MAX));
    }
}
