//! One check, and the tolerance that the arithmetic gives it.
//!
//! A mean may be any code, so its rounding error cannot be derived. It is measured: each residual
//! is worked out several times from inputs about a thousand ULP apart. A true residual is the same
//! each time, and rounding errors are not.

use super::largest;

/// The factors by which inputs are moved for each sample of a residual.
pub(super) const NUDGES: [f64; 6] =
    [1.0, 1.0 + 1.37e-13, 1.0 - 2.11e-13, 1.0 + 3.19e-13, 1.0 - 0.83e-13, 1.0 + 2.53e-13];

/// One value for each of the [`NUDGES`].
pub(super) type Samples<T = f64> = [T; NUDGES.len()];

/// How far the samples lie from the first.
pub(super) fn scatter(samples: &Samples) -> f64 {
    largest(samples.map(|sample| sample - samples[0]))
}

/// No tolerance is above this third of the digits, so that nothing passes by being noisy.
pub(super) const LOOSEST: f64 = 1.0 / (1 << (f64::MANTISSA_DIGITS / 3)) as f64;

/// The error that rounding may leave in a value of size 1 whose samples scatter so.
pub(super) fn tolerance(scatter: f64) -> f64 {
    (64.0 * f64::EPSILON + 8.0 * scatter).min(LOOSEST)
}

/// An identity or a property, at the place where it held worst. A [`Report`](super::Report) lists them.
///
/// ```
/// # use nlquad::theory::verify_named;
/// let report = verify_named("linear", Some("0.4*a + 0.6*b"))?;
/// let check = report.checks.iter().find(|check| check.name == "q01 = 1/2").unwrap();
/// assert!(!check.passed && (check.residual - 0.1).abs() < 1e-15);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Such as `q01 = 1/2` or `symmetric`. `qij` is q differentiated i times by its first argument
    /// and j times by its second.
    pub name: &'static str,
    /// The gap between the two sides, free of the unit of f. NaN if q is not finite there.
    pub residual: f64,
    /// The gap that rounding could explain.
    pub tolerance: f64,
    /// Whether the residual is within the tolerance.
    pub passed: bool,
    /// Whether a rule must pass. Scalable exactness and quasilinearity are only reported.
    pub required: bool,
}

impl Check {
    /// The worst of several cases: the largest residual among those that fail, or else among all.
    pub(super) fn worst(name: &'static str, cases: impl IntoIterator<Item = Samples>) -> Self {
        let checked = |residual: f64, tolerance| {
            let passed = residual <= tolerance;
            Self { name, residual, tolerance, passed, required: true }
        };
        cases
            .into_iter()
            .map(|samples| checked(largest(samples), tolerance(scatter(&samples))))
            .max_by(|a, b| b.passed.cmp(&a.passed).then(a.residual.total_cmp(&b.residual)))
            .unwrap_or_else(|| checked(f64::NAN, tolerance(0.0)))
    }

    pub(super) fn optional(self) -> Self {
        Self { required: false, ..self }
    }
}
