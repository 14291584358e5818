//! Integrating an expression to a count of digits.

mod acceleration;
mod ball;
mod ball_functions;
mod ball_program;
mod ball_special;
mod break_points;
mod decimal;
mod digits;
mod double;
mod form;
mod number;
mod options;
mod petras;
mod roots;
mod solver;
mod source;
mod tails;
#[cfg(all(test, feature = "mpfr"))]
mod tests;
mod waves;

pub use decimal::Decimal;
pub use options::Formula;

use self::options::DEFAULT_DIGITS;
use super::size::Size;
use super::{Failure, Integral};
use crate::Error;

const MAX_DIGITS: u32 = if cfg!(feature = "mpfr") { 100_000 } else { DEFAULT_DIGITS };

#[cfg(feature = "mpfr")]
type Widest = crate::MpDyn;
#[cfg(not(feature = "mpfr"))]
type Widest = double::Double;

impl Formula<'_> {
    /// The integral, rounded to nearest. Its error includes that rounding.
    ///
    /// An integral that cannot be told from 0 is `0`, and its error says how closely.
    ///
    /// ```
    /// # use nlquad::function::Formula;
    /// assert_eq!(Formula::parse("x^3", "-1", "1")?.integrate()?.value.to_string(), "0");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn integrate(&mut self) -> Result<Integral<Decimal>, Failure<Decimal>> {
        let Some(digits) = self.digits.filter(|digits| !(1..=MAX_DIGITS).contains(digits)) else {
            return digits::integrate::<Widest>(self);
        };
        let remedy = if cfg!(feature = "mpfr") { "" } else { ", or build with the feature `mpfr`" };
        let reason = format!("{digits} is out of range; give 1 to {MAX_DIGITS}{remedy}");
        let [value, error] = [Size::ZERO, Size::INFINITE].map(Decimal::error);
        let best = Integral {
            value,
            error,
            evaluations: 0,
            rule: self.rule,
            linear_intervals: 0,
            rigorous: false,
        };
        Err(Failure { best, reason: Error::argument("digits", reason).into() })
    }
}
