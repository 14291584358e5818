//! Exact fractions, and their roundings.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use simba::scalar::RealField;

use crate::scalar::Digits;
use crate::scalar::{int, nan, precision, ratio};
use crate::{Error, Result};

const MAX_DIGITS: u32 = 100_000;

/// A fraction of any size. It prints in lowest terms, as `7/90`, or as `1` if it is whole.
///
/// ```
/// let weight = &nlquad::newton_cotes::exact(5)?.weights[0];
/// assert_eq!(weight.to_string(), "7/90");
/// assert_eq!(weight.to_real::<f64>()?, 7.0 / 90.0);
/// assert_eq!(weight.to_decimal(20)?, "0.077777777777777777778");
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction(pub(super) BigRational);

impl Fraction {
    pub(super) fn new(numerator: BigInt, denominator: &BigInt) -> Self {
        Self(BigRational::new(numerator, denominator.clone()))
    }

    fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    /// The nearest number of type `T`, or [`Error::Overflow`] if it is too large or too small.
    ///
    /// ```
    /// # use nlquad::newton_cotes::exact;
    /// assert_eq!(exact(4)?.weights[1].to_real::<f32>()?, 0.375);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn to_real<T: RealField>(&self) -> Result<T> {
        nearest(self.0.numer(), self.0.denom(), precision::<T>()).ok_or(Error::Overflow)
    }

    /// The nearest decimal of `digits` significant digits, from 1 to 100,000. It has an
    /// exponent only if it is below 0.0001, or if its digits do not reach the point.
    ///
    /// ```
    /// # use nlquad::newton_cotes::exact;
    /// assert_eq!(exact(5)?.error_constant.to_decimal(3)?, "-5.17e-7");
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn to_decimal(&self, digits: u32) -> Result<String> {
        if !(1..=MAX_DIGITS).contains(&digits) {
            let reason = format!("{digits} is out of range; give 1 to {MAX_DIGITS}");
            return Err(Error::argument("digits", reason));
        }
        if self.0.is_zero() {
            return Ok("0".into());
        }
        let (mantissa, last_place) = rounded(self.0.numer(), self.0.denom(), 10, digits);
        let (exponent, digits) = (last_place + i64::from(digits) - 1, &mantissa.to_string());
        Ok(Digits { is_negative: self.is_negative(), digits, exponent }.text(true))
    }
}

/// From `1/4`, `0.25` or `25e-2`.
///
/// ```
/// # use nlquad::newton_cotes::Fraction;
/// assert_eq!("0.25".parse::<Fraction>()?.to_string(), "1/4");
/// # Ok::<(), nlquad::Error>(())
/// ```
impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let quotient = decimal(above).zip(decimal(below).filter(|below| !below.is_zero()));
        let reason = || format!("{text:?} is no fraction; write one as 1/4 or 0.25");
        quotient
            .map(|(above, below)| Self(above / below))
            .ok_or_else(|| Error::argument("nodes", reason()))
    }
}

fn decimal(text: &str) -> Option<BigRational> {
    let text =
        Some(text.trim()).filter(|text| text.len() <= 10_000 && text.parse::<f64>().is_ok())?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
    let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
    Some(BigRational::from(digits) * BigRational::from(BigInt::from(10)).pow(exponent))
}

/// That a rule has negative weights, if it has, with the `remedy`.
pub(super) fn warning(
    weights: &[Fraction],
    amplification: &Fraction,
    remedy: &str,
) -> Option<String> {
    let negative = weights.iter().filter(|weight| weight.is_negative()).count();
    let factor = amplification.to_decimal(3).ok().filter(|_| negative > 0)?;
    let (all, verb) = (weights.len(), if negative == 1 { "is" } else { "are" });
    Some(format!(
        "{negative} of the {all} weights {verb} negative, so errors in the samples can grow {factor} times; {remedy}"
    ))
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The m of exactly `digits` digits and the e for which m baseᵉ is nearest to |above/below|, which
/// is not 0. Ties go to the even m.
fn rounded(above: &BigInt, below: &BigInt, base: u32, digits: u32) -> (BigUint, i64) {
    let (above, below) = (above.magnitude(), below.magnitude());
    let power = |exponent: i64| BigUint::from(base).pow(exponent.max(0) as u32);
    let limit = power(digits.into());
    // The lengths give an exponent that is never too large, and at most two too small.
    let least_bits = above.bits() as f64 - below.bits() as f64 - 1.0;
    let mut exponent = (least_bits / f64::from(base).log2()).floor() as i64 + 1 - i64::from(digits);
    loop {
        let divisor = below * power(exponent);
        let (mut mantissa, remainder) = (above * power(-exponent)).div_rem(&divisor);
        if remainder * 2_u32 + u32::from(mantissa.is_odd()) > divisor {
            mantissa += 1_u32;
        }
        if mantissa < limit {
            return (mantissa, exponent);
        }
        exponent += 1;
    }
}

/// above/below for a positive `below`, rounded once to the `bits` of `T`, if its range holds that.
pub(super) fn nearest<T: RealField>(above: &BigInt, below: &BigInt, bits: u32) -> Option<T> {
    if above.is_zero() {
        return Some(T::zero());
    }
    let (mantissa, exponent) = rounded(above, below, 2, bits);
    let mantissa = whole_number::<T>(&mantissa);
    let [first, second] = [exponent / 2, exponent - exponent / 2].map(power_of_two::<T>);
    let size = mantissa.clone() * first.clone() * second.clone();
    let is_held = size.clone() / second / first == mantissa;
    is_held.then(|| if above.sign() == Sign::Minus { -size } else { size })
}

/// An integer that fits the type's significand.
fn whole_number<T: RealField>(value: &BigUint) -> T {
    if let Some(small) = value.to_u64() {
        return T::from_u64(small).unwrap_or_else(nan);
    }
    let shift = value.bits() / 2;
    let high = value >> shift;
    let low = value - (&high << shift);
    whole_number::<T>(&high) * power_of_two(shift as i64) + whole_number(&low)
}

pub(super) fn power_of_two<T: RealField>(exponent: i64) -> T {
    let base = if exponent < 0 { ratio(1, 2) } else { int(2) };
    num_traits::pow(base, exponent.unsigned_abs() as usize)
}
