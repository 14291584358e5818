//! `--digits`: the number type that a command works in, and how its numbers are written.

use nlquad::RealField;
use serde_json::Value;

use crate::digits::readable;
use crate::failure::Failure;

/// The most that `--digits` may be.
pub const MAX_DIGITS: u32 = 100_000;

/// The bits that `--digits` adds against rounding.
pub const GUARD_BITS: u8 = 64;

/// The number types of the command: f64, and `MpDyn` under `--digits`.
pub trait Number: RealField {
    /// The nearest number to text such as `-1.5e3`.
    fn parse(text: &str) -> Option<Self>;

    /// The form `-1.5e3` with so many significant digits, or with enough to read the value back.
    fn scientific(&self, digits: Option<u32>) -> String;

    fn to_f64(&self) -> f64 {
        self.to_subset_unchecked()
    }

    /// As `scientific`, but without an exponent where the size is moderate.
    fn text(&self, digits: Option<u32>) -> String {
        readable(self.scientific(digits), digits.is_some())
    }

    /// A JSON number, or under `--digits` a string.
    fn json(&self, digits: Option<u32>) -> Value {
        match digits {
            Some(_) => self.text(digits).into(),
            None => self.to_f64().into(),
        }
    }
}

impl Number for f64 {
    fn parse(text: &str) -> Option<Self> {
        fast_float2::parse(text).ok()
    }

    fn scientific(&self, digits: Option<u32>) -> String {
        match digits {
            Some(digits) => format!("{self:.*e}", digits.max(1) as usize - 1),
            None => format!("{self:e}"),
        }
    }
}

#[cfg(feature = "mpfr")]
impl Number for nlquad::MpDyn {
    fn parse(text: &str) -> Option<Self> {
        // MPFR would skip a space or an underscore between digits.
        f64::parse(text).and_then(|_| text.parse().ok())
    }

    fn scientific(&self, digits: Option<u32>) -> String {
        let digits = digits.map(|digits| digits.max(1) as usize);
        match self.as_ref().to_sign_string_exp(10, digits) {
            (is_negative, digits, Some(exponent)) => crate::digits::Digits {
                is_negative,
                digits: &digits,
                exponent: i64::from(exponent) - 1,
            }
            .scientific(),
            _ => self.to_f64().scientific(None),
        }
    }
}

/// The parser of `--digits`.
pub fn digits_parser() -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(MAX_DIGITS))
}

/// The bits that carry `digits` decimal digits, and the guard bits.
#[cfg(feature = "mpfr")]
pub fn working_bits(digits: u32) -> u32 {
    (f64::from(digits) * std::f64::consts::LOG2_10).ceil() as u32 + u32::from(GUARD_BITS)
}

/// Refuses more digits than f64 holds, in a build without MPFR.
pub fn check_digits(digits: Option<u32>) -> Result<(), Failure> {
    match digits {
        Some(digits) if digits > f64::DIGITS && !cfg!(feature = "mpfr") => {
            Err(Failure::usage(format!(
                "--digits {digits} needs MPFR, and this build holds {} digits; install m4, then run \
             `cargo install --locked --path . --features mpfr` in the source folder",
                f64::DIGITS
            )))
        }
        _ => Ok(()),
    }
}

/// `at_precision!(digits, run(arguments))` calls `run::<T>(arguments)` with the `Number` type
/// that the `Option<u32>` of `--digits` needs.
macro_rules! at_precision {
    ($digits:expr, $run:ident($($argument:expr),*)) => {
        $crate::precision::check_digits($digits).and_then(|()| match $digits {
            #[cfg(feature = "mpfr")]
            Some(digits) => nlquad::with_precision($crate::precision::working_bits(digits), || {
                $run::<nlquad::MpDyn>($($argument),*)
            }),
            _ => $run::<f64>($($argument),*),
        })
    };
}
pub(crate) use at_precision;
