//! The choices that a `Quadrature` offers, and their names as text.

use std::str::FromStr;

use simba::scalar::RealField;

use crate::Result;
use crate::choice::{choice, unknown};
use crate::scalar::parse_decimal;

choice! {
    /// How samples become a curve.
    ///
    /// ```
    /// assert_eq!("two-point".parse(), Ok(nlquad::Rule::TwoPoint));
    /// ```
    Rule "rule" {
        /// Chooses the family and the degree, interval by interval, and estimates the error.
        Auto "auto",
        /// The family's member through the ends of each interval: the paper's q1, of order 2.
        TwoPoint "two-point",
        /// The paper's q2, extended to any grid, of order 4.
        ThreePoint "three-point",
        /// A quintic not-a-knot spline in the family's coordinate (ln y, for exp), of order 6.
        Spline "spline",
        /// One formula through all the samples, where they confirm one, and otherwise `Auto`.
        Best "best",
    }
}

choice! {
    /// Which intervals take the linear family.
    ///
    /// Every choice but `Never` includes the intervals that the family cannot pass through. An
    /// interval *falls* if y₁ < y₀; for exp and the powers, y₀ must also be positive.
    ///
    /// ```
    /// use nlquad::{Exp, LinearWhen, Quadrature, Samples};
    ///
    /// let linear_up_log_down = Quadrature::two_point(Exp).linear_when(LinearWhen::Rising);
    /// let area = linear_up_log_down.integrate(&Samples::uniform(1.0, &[0.0, 6.0, 2.0, 4.0, 1.0])?)?;
    /// assert_eq!(area.linear_intervals, 2);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    LinearWhen "linear-when" {
        /// Only those that the family cannot pass through: for exp, a zero or a change of sign.
        Undefined "undefined",
        /// Those that do not fall.
        Rising "rising",
        /// Those before the first highest sample.
        BeforePeak "before-peak",
        /// Those that do not fall, or where the second divided difference about their last sample
        /// (at the end of the samples, about their first) is not positive.
        NotConvex "not-convex",
        /// None: an interval that the family cannot pass through is an error.
        Never "never",
    }
}

choice! {
    /// What lies between a lower limit and the first sample.
    ///
    /// ```
    /// use nlquad::{Head, Linear, Quadrature, Samples};
    ///
    /// let from_zero = Quadrature::two_point(Linear).from(0.0).head(Head::Zero);
    /// assert_eq!(from_zero.integrate(&Samples::new(&[1.0, 2.0], &[6.0, 3.0])?)?.value, 7.5);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    Head "head" {
        /// The curve starts from 0 at the limit.
        Zero "zero",
        /// The curve starts on the exponential through the first two samples. If there is none, or
        /// [`LinearWhen`] excludes their interval, it starts from the first value.
        Extend "extend",
    }
}

choice! {
    /// What to do with a sample whose x or y is NaN. At either end it shortens the record, so that
    /// a limit beyond the other samples takes the [`Head`] or the [`Tail`].
    ///
    /// ```
    /// use nlquad::{Linear, Missing, Quadrature, Samples};
    ///
    /// let samples = Samples::uniform(1.0, &[2.0, 2.0, f64::NAN, 4.0, 4.0])?;
    /// let area = |missing| Quadrature::two_point(Linear).missing(missing).integrate(&samples);
    /// assert_eq!(area(Missing::Skip)?.value, 6.0);
    /// assert_eq!(area(Missing::Bridge)?.value, 12.0);
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    Missing "missing" {
        /// Report it.
        Error "error",
        /// Leave out the intervals on both sides of it.
        Skip "skip",
        /// Join its neighbours.
        Bridge "bridge",
    }
}

/// The rate of the exponential that goes on from the last sample; under `log_x`, of the power law.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples, Tail};
///
/// let to_infinity = Quadrature::two_point(Exp).to(f64::INFINITY).tail(Tail::Rate(0.5));
/// assert_eq!(to_infinity.integrate(&Samples::uniform(1.0, &[3.0])?)?.value, 6.0);
/// assert_eq!("fit=4".parse(), Ok(Tail::<f64>::FitLast(4)));
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tail<T> {
    /// From the last two samples, as in the paper.
    Last,
    /// By least squares of ln y over the last n ≥ 3 positive samples after the peak. Of the n that
    /// give a falling line, it takes the largest whose adjusted R² is within 10⁻⁴ of the best.
    Fit,
    /// By least squares of ln y over so many of the last positive samples.
    FitLast(usize),
    /// This rate: y falls as e^(-rate x), or under `log_x` as x^-rate.
    Rate(T),
}

impl<T: RealField> FromStr for Tail<T> {
    type Err = crate::Error;

    fn from_str(word: &str) -> Result<Self> {
        let tail = match word.split_once('=') {
            None if word == "last" => Some(Self::Last),
            None if word == "fit" => Some(Self::Fit),
            Some(("fit", samples)) => samples.parse().ok().map(Self::FitLast),
            Some(("rate", rate)) => parse_decimal(rate).map(Self::Rate),
            _ => None,
        };
        tail.ok_or_else(|| unknown("tail", word, "last, fit, fit=N, rate=R"))
    }
}
