//! What integrating samples returns.

use std::fmt;

use crate::samples::data::Rule;

/// The integral of samples, and how it was found.
///
/// ```
/// use nlquad::{Exp, Quadrature, Rule, Samples};
///
/// let area = Quadrature::three_point(Exp).integrate(&Samples::uniform(1.0, &[3.0, -1.0])?)?;
/// assert_eq!((area.value, area.linear_intervals), (1.0, 1));
/// assert_eq!(area.rule, Rule::TwoPoint);
/// assert_eq!(area.warnings.len(), 1);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral<T> {
    /// The integral.
    pub value: T,
    /// An estimate of the error, the head's and the tail's included; no bound. It leaves out `sigma`.
    /// `auto` gives it, and other rules on request, from three samples up.
    pub error: Option<T>,
    /// The standard deviation that follows from the error bars of y, to first order.
    pub sigma: Option<T>,
    /// The rule that was used, which is never `Auto`: that reports `TwoPoint` if it joined
    /// neighbours and no more, and otherwise `Spline`. `Best` is reported where it took a model.
    pub rule: Rule,
    /// What was done: the name of a named rule. For `auto` it is the boldest of `two-point`,
    /// `shape-preserving` and `local-polynomial` that any interval took. The models of `best` are
    /// `rational`, `log-rational`, `exponentials` and `band-limited`.
    pub method: &'static str,
    /// The highest degree of the polynomials that were used: 1 for two points, 2 for three. For a
    /// model: the degree of the fraction, or the count of exponentials or of waves.
    pub degree: usize,
    /// The name of the family.
    pub family: String,
    /// How many intervals in the range took the linear family in place of `family`.
    pub linear_intervals: usize,
    /// The running integral at each sample, if it was asked for.
    pub cumulative: Option<Vec<T>>,
    /// The tail, if the range needed one.
    pub tail: Option<Extrapolation<T>>,
    /// Reasons to doubt the value.
    pub warnings: Vec<Warning>,
}

/// The part of an integral that lies beyond the last sample.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples};
///
/// let samples = Samples::uniform(1.0, &[16.0, 8.0, 4.0, 2.0])?;
/// let tail = Quadrature::two_point(Exp).to(f64::INFINITY).integrate(&samples)?.tail.unwrap();
/// assert!((tail.rate - 2_f64.ln()).abs() < 1e-15 && (tail.share - 0.125).abs() < 1e-15);
/// assert_eq!((tail.samples, tail.first_x), (3, Some(1.0)));
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extrapolation<T> {
    /// y falls as e^(-rate x), or under `log_x` as x^-rate. Of a sum of exponentials, it is the slowest.
    pub rate: T,
    /// How many samples the rate came from; 0 if it was given.
    pub samples: usize,
    /// |tail|/(|tail| + |the rest of the integral|).
    pub share: T,
    /// Of the line through ln y, if that came from three samples or more.
    pub adjusted_r_squared: Option<T>,
    /// The least x among the samples that the rate came from, unless it was given.
    pub first_x: Option<T>,
}

/// A reason to doubt an integral. `Display` explains it.
///
/// ```
/// use nlquad::{Exp, Quadrature, Samples, Warning};
///
/// let area = Quadrature::three_point(Exp).integrate(&Samples::uniform(1.0, &[1.0, 0.01, 1.0])?)?;
/// assert_eq!(area.warnings, [Warning::OppositeSign]);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// There were too few samples for the rule, so a lower order was used.
    TooFewSamples,
    /// The samples are of one sign, and the area under the rule's curve is of the other.
    OppositeSign,
    /// The spline swings to more than twice the largest sample.
    Overshoot,
    /// More than 20% of the integral lies beyond the last sample.
    LargeTail,
    /// The estimate of the error is over a tenth of the integral of |y|.
    LargeError,
    /// The area is too small for the number type, and has lost some digits or all.
    Underflow,
    /// Most x repeat, as those of replicates do, and were read as jumps. See [`Measurement`](crate::Measurement).
    Replicates,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooFewSamples => "too few samples for this rule; a lower order was used",
            Self::OppositeSign => {
                "the area has the opposite sign to every sample, as they are too rough or too \
                 unevenly spaced for this rule; use the rule `auto` or `two-point`"
            }
            Self::Overshoot => {
                "the spline swings to more than twice the largest sample, as they are too rough \
                 or too unevenly spaced for it; use the rule `auto` or `two-point`"
            }
            Self::LargeTail => {
                "more than 20% of the integral is extrapolated beyond the last sample; sample for \
                 longer if you can"
            }
            Self::LargeError => {
                "the estimated error is over a tenth of the integral of |y|; sample more closely, \
                 or with less noise, if you can"
            }
            Self::Replicates => {
                "most x repeat, and are read as jumps; if those samples are replicates, set `average`"
            }
            Self::Underflow => {
                "the area is too small for this number type, and has lost digits; give x or y in a \
                 smaller unit"
            }
        })
    }
}
