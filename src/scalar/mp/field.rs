//! The traits of simba for `Mp`.

use num_traits::Zero;
use rug::Float;
use rug::float::{Constant, Special};
use rug::ops::PowAssign;
use simba::scalar::{ComplexField, Field, RealField, SubsetOf};
use simba::simd::SimdValue;

use super::{Mp, quick};

#[expect(unsafe_code, reason = "the trait declares two unsafe methods; these bodies are safe")]
impl<const BITS: u32> SimdValue for Mp<BITS> {
    const LANES: usize = 1;
    type Element = Self;
    type SimdBool = bool;

    fn splat(value: Self) -> Self {
        value
    }
    fn extract(&self, _: usize) -> Self {
        self.clone()
    }
    unsafe fn extract_unchecked(&self, _: usize) -> Self {
        self.clone()
    }
    fn replace(&mut self, _: usize, value: Self) {
        *self = value;
    }
    unsafe fn replace_unchecked(&mut self, _: usize, value: Self) {
        *self = value;
    }
    fn select(self, condition: bool, other: Self) -> Self {
        if condition { self } else { other }
    }
}

impl<const BITS: u32> Field for Mp<BITS> {}

impl<const BITS: u32> SubsetOf<Self> for Mp<BITS> {
    fn to_superset(&self) -> Self {
        self.clone()
    }
    fn from_superset_unchecked(element: &Self) -> Self {
        element.clone()
    }
    fn is_in_subset(_: &Self) -> bool {
        true
    }
}

macro_rules! subset {
    ($($primitive:ty, $convert:ident;)*) => {$(
        impl<const BITS: u32> SubsetOf<Mp<BITS>> for $primitive {
            fn to_superset(&self) -> Mp<BITS> {
                Mp::rounded(*self)
            }
            fn from_superset_unchecked(element: &Mp<BITS>) -> Self {
                element.0.$convert()
            }
            fn is_in_subset(_: &Mp<BITS>) -> bool {
                true
            }
        }
    )*};
}
subset! { f32, to_f32; f64, to_f64; }

macro_rules! unary {
    ($($method:ident $in_place:ident,)*) => {$(
        #[inline]
        fn $method(self) -> Self {
            self.map(Float::$in_place)
        }
    )*};
}

impl<const BITS: u32> ComplexField for Mp<BITS> {
    type RealField = Self;

    unary! {
        abs abs_mut, modulus abs_mut, norm1 abs_mut, modulus_squared square_mut,
        signum signum_mut, floor floor_mut, ceil ceil_mut, round round_mut, trunc trunc_mut,
        fract fract_mut, recip recip_mut, sqrt sqrt_mut, cbrt cbrt_mut,
        tan tan_mut, asin asin_mut, acos acos_mut,
        sinh sinh_mut, cosh cosh_mut, tanh tanh_mut,
        asinh asinh_mut, acosh acosh_mut, atanh atanh_mut,
        ln_1p ln_1p_mut, log2 log2_mut, log10 log10_mut,
        exp2 exp2_mut, exp_m1 exp_m1_mut,
    }

    fn exp(self) -> Self {
        self.map(quick::exp)
    }
    fn ln(self) -> Self {
        self.map(quick::ln)
    }
    fn sin(self) -> Self {
        self.map(quick::sin)
    }
    fn cos(self) -> Self {
        self.map(quick::cos)
    }
    fn atan(self) -> Self {
        self.map(quick::atan)
    }
    fn from_real(real: Self) -> Self {
        real
    }
    fn real(self) -> Self {
        self
    }
    fn imaginary(self) -> Self {
        Self::zero()
    }
    fn conjugate(self) -> Self {
        self
    }
    fn argument(self) -> Self {
        if self.0 >= 0 { Self::zero() } else { Self::pi() }
    }
    fn scale(self, factor: Self) -> Self {
        self * factor
    }
    fn unscale(self, factor: Self) -> Self {
        self / factor
    }
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.map(|x| x.mul_add_mut(&factor.0, &term.0))
    }
    fn hypot(self, other: Self) -> Self {
        self.map(|x| x.hypot_mut(&other.0))
    }
    fn sin_cos(self) -> (Self, Self) {
        let mut cos = Self::zero();
        (self.map(|x| x.sin_cos_mut(&mut cos.0)), cos)
    }
    fn sinh_cosh(self) -> (Self, Self) {
        let mut cosh = Self::zero();
        (self.map(|x| x.sinh_cosh_mut(&mut cosh.0)), cosh)
    }
    fn log(self, base: Self) -> Self {
        let ln = |x: &Self, bits| Float::with_val(bits, x.0.ln_ref());
        Self::constant(|bits| ln(&self, bits) / ln(&base, bits))
    }
    fn powi(self, exponent: i32) -> Self {
        self.map(|x| if exponent == 2 { x.square_mut() } else { x.pow_assign(exponent) })
    }
    fn powf(self, exponent: Self) -> Self {
        self.map(|x| x.pow_assign(&exponent.0))
    }
    fn powc(self, exponent: Self) -> Self {
        self.powf(exponent)
    }
    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }
    fn try_sqrt(self) -> Option<Self> {
        (self.0 >= 0).then(|| self.sqrt())
    }
}

macro_rules! constants {
    ($($name:ident : $x:ident = $seed:expr => $value:expr;)*) => {$(
        fn $name() -> Self {
            Self::constant(|bits| {
                let $x = Float::with_val(bits, $seed);
                $value
            })
        }
    )*};
}

impl<const BITS: u32> RealField for Mp<BITS> {
    constants! {
        pi: pi = Constant::Pi => pi;
        two_pi: pi = Constant::Pi => pi * 2u32;
        frac_pi_2: pi = Constant::Pi => pi / 2u32;
        frac_pi_3: pi = Constant::Pi => pi / 3u32;
        frac_pi_4: pi = Constant::Pi => pi / 4u32;
        frac_pi_6: pi = Constant::Pi => pi / 6u32;
        frac_pi_8: pi = Constant::Pi => pi / 8u32;
        frac_1_pi: pi = Constant::Pi => pi.recip();
        frac_2_pi: pi = Constant::Pi => pi.recip() * 2u32;
        frac_2_sqrt_pi: pi = Constant::Pi => pi.recip_sqrt() * 2u32;
        e: one = 1 => one.exp();
        ln_2: ln_2 = Constant::Log2 => ln_2;
        log2_e: ln_2 = Constant::Log2 => ln_2.recip();
        ln_10: ten = 10 => ten.ln();
        log10_e: ten = 10 => ten.ln().recip();
    }

    fn is_sign_positive(&self) -> bool {
        self.0.is_sign_positive()
    }
    fn is_sign_negative(&self) -> bool {
        self.0.is_sign_negative()
    }
    fn copysign(self, sign: Self) -> Self {
        self.map(|x| x.copysign_mut(&sign.0))
    }
    fn max(self, other: Self) -> Self {
        self.map(|x| x.max_mut(&other.0))
    }
    fn min(self, other: Self) -> Self {
        self.map(|x| x.min_mut(&other.0))
    }
    fn clamp(self, min: Self, max: Self) -> Self {
        if self < min {
            min
        } else if self > max {
            max
        } else {
            self
        }
    }
    fn atan2(self, other: Self) -> Self {
        self.map(|x| x.atan2_mut(&other.0))
    }
    /// The most negative finite value, as for f64.
    fn min_value() -> Option<Self> {
        Self::max_value().map(|max| -max)
    }
    fn max_value() -> Option<Self> {
        Some(Self::rounded(Special::Infinity).map(Float::next_down))
    }
}
