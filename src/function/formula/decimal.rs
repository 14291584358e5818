//! Results as decimal text.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;

use super::number::Number;
use crate::function::size::Size;
use crate::scalar::approximate;

/// A number as decimal text. It prints as `-1.250e-3`, or as `0` or `inf`.
///
/// ```
/// let area = nlquad::function::Formula::parse("x^2", "0", "1")?.digits(5).integrate()?;
/// assert_eq!(area.value.to_string(), "3.3333e-1");
/// assert_eq!(area.value.digits(), 5);
/// assert!((area.value.to_f64() - 1.0 / 3.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Decimal {
    text: Box<str>,
    near: f64,
}

impl Decimal {
    /// The nearest f64 to the number before it was cut to its digits.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert_eq!(Formula::parse("x", "0", "3")?.integrate()?.value.to_f64(), 4.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_f64(&self) -> f64 {
        self.near
    }

    /// The count of significant digits; none for `0` and `inf`.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert_eq!(Formula::parse("x", "0", "3")?.integrate()?.value.digits(), 15);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn digits(&self) -> u32 {
        let mantissa = self.text.split_once('e').map_or("", |(mantissa, _)| mantissa);
        mantissa.bytes().filter(u8::is_ascii_digit).count() as u32
    }

    pub(super) fn new<T: Number>(x: &T, digits: u32) -> Self {
        let near = approximate(x) + 0.0;
        let text =
            if x.is_finite() && !x.is_zero() { x.scientific(digits) } else { near.to_string() };
        Self { text: text.into(), near }
    }

    /// An error, rounded up to two digits.
    pub(super) fn error(size: Size) -> Self {
        if !size.0.is_finite() {
            return Self { text: size.to_f64().to_string().into(), near: size.to_f64() };
        }
        // A bound of 10^(-10^18) is as good as any below it.
        let decades = (size.0 * LOG10_2).max(-1e15);
        let tenths = (10_f64.powf(decades - decades.floor() + 1.0) * 1.001).ceil();
        let (mantissa, carry) =
            if tenths < 100.0 { (tenths / 10.0, 0) } else { ((tenths / 10.0).ceil() / 10.0, 1) };
        let text = format!("{mantissa:.1}e{}", decades.floor() as i64 + carry);
        Self {
            near: text.parse().unwrap_or(f64::INFINITY).max(f64::from_bits(1)),
            text: text.into(),
        }
    }

    /// Half a unit of the last digit.
    pub(super) fn rounding(&self) -> Size {
        let exponent =
            self.text.split_once('e').and_then(|(_, exponent)| exponent.parse::<f64>().ok());
        exponent.map_or(Size::ZERO, |exponent| {
            Size((exponent + 1.0 - f64::from(self.digits())) * LOG2_10 - 1.0)
        })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Whether all numbers within `error` of `value` round to the same digits. A value that is exactly
/// halfway never passes that test, so one that is halfway to ten more digits may go either way.
pub(super) fn is_certain<T: Number>(value: &T, error: Size, digits: u32) -> bool {
    let spare_digits = (Size::of(value) / error).0 * LOG10_2 - f64::from(digits);
    if !value.is_finite() || spare_digits < 0.0 {
        return false;
    }
    let rounded = |shift: T| (value.clone() + shift).scientific(digits);
    spare_digits > 10.0 || rounded(error.to_number()) == rounded(-error.to_number::<T>())
}

/// The most digits, up to `wanted`, that are certain.
pub(super) fn certain_digits<T: Number>(value: &T, error: Size, wanted: u32) -> u32 {
    let most = ((Size::of(value) / error).0 * LOG10_2) as u32;
    (1..=most.min(wanted)).rev().find(|&digits| is_certain(value, error, digits)).unwrap_or(0)
}
