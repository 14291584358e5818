//! A number of 100 bits as the sum of two f64, so that 15 digits survive cancellation without MPFR.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use num_traits::{One, Zero};
use simba::scalar::{ComplexField, RealField};

use crate::expression::Function;
use crate::numbers::{Field, Representation};
use crate::scalar::Digits;

pub type Double = Field<Pair>;

/// The f64 nearest to a number, and what is left.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Pair(f64, f64);

impl Copy for Double {}

impl Pair {
    pub fn low(self) -> f64 {
        self.1
    }
}

// Three words each, so that taking off a multiple leaves a full pair.
const HALF_PI_WORDS: [f64; 3] = [FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33];
const LN_2_WORDS: [f64; 3] = [LN_2, 2.3190468138462996e-17, 5.707708438416212e-34];

/// The largest angle that three words of π/2 can reduce.
const LARGEST_ANGLE: f64 = (1_u64 << 48) as f64;

fn exact_sum(a: f64, b: f64) -> Pair {
    let sum = a + b;
    let taken = sum - a;
    Pair(sum, (a - (sum - taken)) + (b - taken))
}

fn exact_product(a: f64, b: f64) -> Pair {
    Pair(a * b, a.mul_add(b, -(a * b)))
}

/// The pair for `high + low`. At an overflow the low word is NaN, and a zero keeps its sign.
fn joined(high: f64, low: f64) -> Pair {
    let sum = high + low;
    if low == 0.0 || !sum.is_finite() { Pair(high, 0.0) } else { Pair(sum, low - (sum - high)) }
}

impl Representation for Pair {
    fn new(x: f64) -> Self {
        Self(x, 0.0)
    }

    fn parse(decimal: &str) -> Option<Self> {
        let near: f64 = decimal.parse().ok()?;
        if !near.is_normal() {
            return Some(Self::new(near));
        }
        let (mantissa, exponent) = decimal.split_once(['e', 'E']).unwrap_or((decimal, "0"));
        let mut exponent: i32 = exponent.parse().ok()?;
        exponent -= mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let mut whole = Double::zero();
        for digit in mantissa.chars().filter_map(|c| c.to_digit(10)) {
            if whole.0.0 < 1e36 {
                whole = whole * Double::new(10.0) + Double::new(digit.into());
            } else {
                exponent += 1;
            }
        }
        Some(times_ten_to(whole, exponent).copysign(Double::new(near)).0)
    }

    fn to_f64(&self) -> f64 {
        self.0
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn pi() -> Self {
        Self(PI, 2.0 * HALF_PI_WORDS[1])
    }

    fn epsilon() -> Self {
        Self::new(2_f64.powi(-100))
    }

    fn negated(self) -> Self {
        Self(-self.0, -self.1)
    }

    fn plus(self, other: Self) -> Self {
        let (high, low) = (exact_sum(self.0, other.0), exact_sum(self.1, other.1));
        let first = joined(high.0, high.1 + low.0);
        joined(first.0, first.1 + low.1)
    }

    fn times(self, other: Self) -> Self {
        let high = exact_product(self.0, other.0);
        joined(high.0, high.1 + (self.0 * other.1 + self.1 * other.0))
    }

    fn over(self, other: Self) -> Self {
        let first = self.0 / other.0;
        let rest = self.plus(other.times(Self::new(-first)));
        joined(first, rest.0 / other.0)
    }

    fn powi(self, exponent: i32) -> Self {
        let mut base = if exponent < 0 { Self::new(1.0).over(self) } else { self };
        let mut power = Self::new(1.0);
        for bit in 0..u32::BITS - exponent.unsigned_abs().leading_zeros() {
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = power.times(base);
            }
            base = base.times(base);
        }
        power
    }

    fn powf(self, exponent: Self) -> Self {
        exp(ln(Field(self)) * Field(exponent)).0
    }

    fn call(self, function: Function) -> Self {
        use Function::*;
        let (x, one, two) = (Field(self), Double::one(), Double::new(2.0));
        let size = if self.0 < 0.0 { -x } else { x };
        let odd = |y: Double| if self.0 < 0.0 { -y } else { y };
        // Newton's method doubles the digits of an f64 root.
        let root = |first: f64, degree: i32| {
            let rest = size - Double::new(first).powi(degree);
            Field(joined(first, rest.0.0 / (f64::from(degree) * first.powi(degree - 1))))
        };
        match function {
            Abs => size,
            Sqrt => root(self.0.sqrt(), 2),
            Cbrt => odd(root(size.0.0.cbrt(), 3)),
            Exp => exp(x),
            ExpM1 if self.0.abs() < 0.5 => small_exp_m1(x),
            ExpM1 => exp(x) - one,
            Ln => ln(x),
            Ln1p if self.0.abs() < 0.5 => small_ln_1p(x),
            Ln1p => ln(x + one),
            Log2 => ln(x) / Field(Self(LN_2, LN_2_WORDS[1])),
            Log10 => ln(x) / Double::ln_10(),
            Sin => sine(x, 0),
            Cos => sine(x, 1),
            Tan => sine(x, 0) / sine(x, 1),
            Asin => (x / ((one - x) * (one + x)).sqrt()).atan(),
            Acos => ((one - x) / (one + x)).sqrt().atan() * two,
            Atan if size > one => odd(Double::frac_pi_2() - size.recip().atan()),
            Atan => {
                let first = Double::new(self.0.atan());
                let tangent = first.tan();
                first + (x - tangent) / (one + x * tangent)
            }
            Sinh | Cosh if size.0.0 > 40.0 => {
                let root = exp(size / two);
                if function == Sinh { odd(root / two * root) } else { root / two * root }
            }
            Sinh => {
                let excess = size.exp_m1();
                odd((excess + excess / (excess + one)) / two)
            }
            Cosh => (exp(x) + exp(-x)) / two,
            Tanh => {
                let deficit = (-size * two).exp_m1();
                odd(-deficit / (deficit + two))
            }
            Asinh if size.0.0 > 1e20 => odd(ln(size) + Double::ln_2()),
            Asinh => odd((size + x * x / (one + (one + x * x).sqrt())).ln_1p()),
            Acosh if self.0 > 1e20 => ln(x) + Double::ln_2(),
            Acosh => (x - one + ((x - one) * (x + one)).sqrt()).ln_1p(),
            Atanh => odd((size * two / (one - size)).ln_1p() / two),
            _ => function.apply(x),
        }
        .0
    }
}

/// In two factors, each of which is in range where the product is.
fn times_two_to(x: Double, exponent: i32) -> Double {
    x * Double::new(2_f64.powi(exponent / 2)) * Double::new(2_f64.powi(exponent - exponent / 2))
}

fn times_ten_to(x: Double, exponent: i32) -> Double {
    let halves =
        [exponent / 2, exponent - exponent / 2].map(|half| Double::new(10.0).powi(half.abs()));
    if exponent < 0 { x / halves[0] / halves[1] } else { x * halves[0] * halves[1] }
}

/// The nearest multiple of a constant, and what is left.
fn reduced(x: Double, words: [f64; 3]) -> (f64, Double) {
    let multiple = (x.0.0 / words[0]).round();
    (multiple, words.iter().fold(x, |rest, &word| rest - Field(exact_product(multiple, word))))
}

/// The series at x/8, then eˣ - 1 = s (s + 2) for s = e^(x/2) - 1.
fn small_exp_m1(x: Double) -> Double {
    if x.0.0.abs() < 1e-40 {
        return x;
    }
    let eighth = x * Double::new(0.125);
    let nested = |inner: Double, k: i32| (inner + Double::one()) * eighth / Double::new(k.into());
    (0..3).fold((1..=16).rev().fold(Double::zero(), nested), |s, _| s * (s + Double::new(2.0)))
}

fn exp(x: Double) -> Double {
    if x.0.0.abs() > 800.0 {
        return Double::new(x.0.0.exp());
    }
    let (twos, rest) = reduced(x, LN_2_WORDS);
    times_two_to(small_exp_m1(rest) + Double::one(), twos as i32)
}

fn small_ln_1p(x: Double) -> Double {
    let first = Double::new(x.0.0.ln_1p());
    let excess = small_exp_m1(first);
    first + (x - excess) / (excess + Double::one())
}

fn ln(x: Double) -> Double {
    let twos = x.0.0.log2().round();
    if !twos.is_finite() {
        return Double::new(twos);
    }
    let rest = small_ln_1p(times_two_to(x, -twos as i32) - Double::one());
    rest + Field(Pair(LN_2, LN_2_WORDS[1])) * Double::new(twos)
}

/// sin(x + `quarters` π/2).
fn sine(x: Double, quarters: i64) -> Double {
    if x.0.0.abs() > LARGEST_ANGLE {
        return Double::new(f64::NAN);
    }
    let (turned, rest) = reduced(x, HALF_PI_WORDS);
    let quarter = (turned as i64 + quarters).rem_euclid(4) as i32;
    let (is_sine, square) = (quarter % 2 == 0, rest * rest);
    let series =
        (1..=14).rev().map(|k| 2 * k + i32::from(is_sine)).fold(Double::one(), |inner, n| {
            Double::one() - inner * square / Double::new((n * (n - 1)).into())
        });
    let value = if is_sine { series * rest } else { series };
    if quarter < 2 { value } else { -value }
}

/// The form `-1.5e3`, with at most 18 significant digits.
pub fn scientific(x: Double, digits: u32) -> String {
    let least = 10_i64.pow(digits - 1);
    let scaled = |exponent: i32| times_ten_to(x.abs(), digits as i32 - 1 - exponent);
    let mut exponent = x.0.0.abs().log10().floor() as i32;
    exponent -= i32::from(scaled(exponent) < Double::new(least as f64));
    let Pair(high, low) = scaled(exponent).round().0;
    let whole = (high as i64 + low as i64).to_string();
    let exponent = i64::from(exponent) + whole.len() as i64 - i64::from(digits);
    Digits { is_negative: x.0.0 < 0.0, digits: &whole[..digits as usize], exponent }.scientific()
}

#[cfg(all(test, feature = "mpfr"))]
mod tests {
    use super::*;
    use crate::Mp;

    fn wide(x: Double) -> Mp<400> {
        Mp::from(x.0.0) + Mp::from(x.0.1)
    }

    #[test]
    fn functions_are_within_epsilon_of_mpfr() {
        let mut random = fastrand::Rng::with_seed(4);
        for round in 0..3000 {
            let size = Double::new((random.f64() * 24.0 - 14.0).exp2()).powi([1, 1, 9][round % 3]);
            let x = (size / Double::new(3.0) + Double::new([0.0, 1.0, -1.0][round / 3 % 3]))
                * Double::new(if random.bool() { 1.0 } else { -1.0 });
            for function in Function::ELEMENTARY {
                let (found, exact) = (function.apply(x), function.apply(wide(x)));
                let is_angle = matches!(function, Function::Sin | Function::Cos | Function::Tan);
                let is_held = (1e-280..1e300).contains(&exact.as_ref().to_f64().abs());
                if is_held && !(is_angle && x.0.0.abs() > LARGEST_ANGLE) {
                    let error = (wide(found) / exact - Mp::one()).abs();
                    assert!(error <= Mp::from(Pair::epsilon().0), "{function:?} {x:?} {error:.3}");
                }
            }
        }
    }

    #[test]
    fn floor_sees_the_low_word() {
        for (x, floor) in
            [(Pair(13.0, -1e-31), 12.0), (Pair(13.0, 1e-31), 13.0), (Pair(-2.5, 0.0), -3.0)]
        {
            assert_eq!(Field(x).floor(), Double::new(floor));
        }
    }

    #[test]
    fn decimal_text_is_read_and_written_as_mpfr_does() {
        for text in [
            "0.1",
            "-9.999999999999994e100",
            "9.999999999999996e-200",
            "123456789.0123456789012345678901234567890123",
        ] {
            let (found, exact) =
                (Field(Pair::parse(text).unwrap()), text.parse::<Mp<400>>().unwrap());
            assert_eq!(scientific(found, 15), format!("{exact:.15e}"));
            assert!(
                (wide(found) / exact - Mp::one()).abs() <= Mp::from(Pair::epsilon().0),
                "{text}"
            );
        }
    }
}
