//! All checks of a mean against a family.

use super::diagonal::Partials;
use super::three_point::{self, LeadingError};
use super::{AnyFamily, Check, Dual, Mean, identities, properties, romberg, site};
use crate::expression::Expression;
use crate::{Family, Result, family_named};

/// What [`verify`] found.
///
/// ```
/// # use nlquad::{Exp, log_mean, theory::verify};
/// let [whole, halves] = verify(Exp, log_mean)?.q2_weights;
/// assert!((whole + 1.0 / 3.0).abs() < 1e-14 && (halves - 2.0 / 3.0).abs() < 1e-14);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Whether every required check passed.
    pub passed: bool,
    /// The identities on the diagonal, the five properties, and the checks of the three-point rule.
    pub checks: Vec<Check>,
    /// The weights α1 and α2 in q2 = α1 q(f0, f2) + α2 (q(f0, f1) + q(f1, f2)), solved from the
    /// conditions on q's Taylor expansion. A three-point mean has none, and they are NaN.
    pub q2_weights: [f64; 2],
    /// Whether partials were taken as limits, since q is 0/0 on the diagonal or breaks off there.
    pub is_limit: bool,
    /// From [`verify_three_point`], unless the mean has no derivatives.
    pub leading_error: Option<LeadingError>,
}

impl Report {
    /// The required checks that failed.
    ///
    /// ```
    /// # use nlquad::{Exp, theory::verify};
    /// assert!(verify(Exp, |a, b| (a + b) / 2.0)?.failures().any(|check| check.name == "exact"));
    /// # Ok::<(), nlquad::Error>(())
    /// ```
    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| check.required && !check.passed)
    }
}

/// Checks whether the mean `q` is a symmetric, affinely exact two-point rule for `family`.
///
/// A mean that fails gives a report that says so. It is an error only if the family offers no
/// points to test at.
///
/// ```
/// use nlquad::{Exp, RealField, theory::verify};
///
/// fn geometric<T: RealField>(a: T, b: T) -> T {
///     (a * b).sqrt()
/// }
///
/// assert!(verify(Exp, nlquad::log_mean)?.passed);
/// let report = verify(Exp, geometric)?;
/// let broken: Vec<_> = report.failures().map(|check| check.name).collect();
/// assert_eq!(broken, ["q02 = -f*''/(6 f*'^2)", "exact", "affinely exact"]);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn verify(family: impl Family<Dual>, q: impl Fn(Dual, Dual) -> Dual) -> Result<Report> {
    report(&family, &q)
}

/// [`verify`] for a family's own mean.
///
/// ```
/// use nlquad::theory::{Dual, verify_family};
/// use nlquad::{ComplexField, Custom};
///
/// assert!(verify_family(Custom::new(Dual::tanh, Dual::atanh, |u: Dual| u.cosh().ln()))?.passed);
/// assert!(!verify_family(Custom::new(Dual::tanh, Dual::atanh, Dual::cosh))?.passed);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn verify_family(family: impl Family<Dual>) -> Result<Report> {
    report(&family, &|a, b| family.mean(a, b))
}

/// [`verify`] for a [family's name](family_named), and an expression in `a` and `b` or else the
/// family's own mean.
///
/// ```
/// use nlquad::theory::verify_named;
///
/// assert!(verify_named("exp", Some("(a-b)/(ln(a)-ln(b))"))?.passed);
/// assert!(verify_named("power=-2", Some("sqrt(a*b)"))?.passed);
/// assert!(verify_named("sinh", None)?.passed);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn verify_named(family: &str, q: Option<&str>) -> Result<Report> {
    let family = family_named::<Dual>(family)?;
    match q {
        Some(text) => {
            let q = Expression::parse(text, &["a", "b"])?.function();
            verify(family, |a, b| q(&[a, b]))
        }
        None => verify_family(family),
    }
}

/// Checks whether an expression in `a`, `m` and `b` is a consistent and symmetric mean of the two ends and
/// the middle of a step, exact on a [named family](family_named), and of order 5.
///
/// ```
/// use nlquad::theory::verify_three_point;
///
/// assert!(verify_three_point("linear", "(a + 4*m + b)/6")?.passed);
/// let halved = verify_three_point("linear", "(a + 2*m + b)/4")?;
/// assert!(!halved.passed && halved.leading_error.unwrap().order == 3);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn verify_three_point(family: &str, q: &str) -> Result<Report> {
    let (family, q) = (family_named::<Dual>(family)?, Expression::parse(q, &["a", "m", "b"])?);
    let (checks, leading_error, is_limit) =
        three_point::examine(&family, &q, &site::sites(&family)?);
    let passed = checks.iter().all(|check| check.passed);
    Ok(Report { passed, checks, q2_weights: [f64::NAN; 2], is_limit, leading_error })
}

fn report(family: AnyFamily, q: Mean) -> Result<Report> {
    let sites = site::sites(family)?;
    let partials: Vec<_> = sites.iter().map(|site| Partials::of(q, site.y)).collect();
    let (three_point, q2_weights) = romberg::checks(&partials);
    let mut checks = identities::checks(family, &sites, &partials);
    checks.extend(properties::checks(family, q, &sites));
    checks.extend(three_point);
    Ok(Report {
        passed: checks.iter().all(|check| check.passed || !check.required),
        checks,
        q2_weights,
        is_limit: partials.iter().any(Partials::is_limit),
        leading_error: None,
    })
}
