//! The paper's theory as running code: derivative identities, error bounds and experiments.
//!
//! - [`verify`] checks a two-point mean q against the lemmas, with [`partials`] by dual numbers.
//! - [`verify_three_point`] finds the order and the leading error of a three-point mean.
//! - [`Step`] gives the error bounds of the two theorems for one step of one integrand.
//! - [`compare`] measures the rules against the trapezoid and Simpson's rule.

mod bounds;
mod check;
mod diagonal;
mod experiment;
mod green;
mod identities;
mod properties;
mod reference;
mod romberg;
mod site;
mod supremum;
mod three_point;
mod verification;

pub use bounds::Step;
pub use check::Check;
pub use diagonal::{Partials, partials};
pub use experiment::{Comparison, Experiment, Outcome, Trial, compare, compare_mean};
pub use num_dual::DualNum;
pub use three_point::LeadingError;
pub use verification::{Report, verify, verify_family, verify_named, verify_three_point};

/// The `RealField` in which means and families are differentiated, up to the third order.
///
/// ```
/// # use nlquad::{Linear, theory::{Dual, verify}};
/// assert!(verify(Linear, |a: Dual, b: Dual| (a + b) / 2.0)?.passed);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub type Dual = num_dual::HyperHyperDual64;

/// The nested dual number in which integrands are differentiated, up to the fourth order. It is a
/// [`DualNum`], and no `RealField`.
///
/// ```
/// # use nlquad::{Linear, theory::{Dual4, DualNum, Step}};
/// let cubic = Step::new(Linear, |x: Dual4| x.powi(3), 0.0, 1.0)?;
/// assert_eq!(cubic.three_point_bound()?, 0.0);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub type Dual4 = num_dual::Dual2<num_dual::Dual2_64>;

type Mean<'a> = &'a dyn Fn(Dual, Dual) -> Dual;
type AnyFamily<'a> = &'a dyn crate::Family<Dual>;

fn constant(value: f64) -> Dual {
    Dual::from_re(value)
}

/// A variable that moves by `rate` in all three directions.
fn variable(value: f64, rate: f64) -> Dual {
    Dual { eps1: rate, eps2: rate, eps3: rate, ..constant(value) }
}

/// The value and first three derivatives of a function of a [`variable`].
fn derivatives(y: Dual) -> [f64; 4] {
    [y.re, y.eps1, y.eps1eps2, y.eps1eps2eps3]
}

/// The greatest size among values: NaN if any is, where `f64::max` would pass over it.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}
