//! Integrals of functions, from f32 to thousands of digits.
//!
//! [`integrate`] takes a closure over any `RealField`, and [`Integrator`] adds options. A
//! [`Formula`] takes text, chooses its own precision, and gives a [`Decimal`] whose digits are right.

mod closure;
mod engine;
mod formula;
mod gauss_legendre;
mod integrator;
mod method;
mod outcome;
mod part;
mod size;

use simba::scalar::RealField;

pub use formula::{Decimal, Formula};
pub use integrator::Integrator;
pub use method::Rule;
pub use outcome::{Failure, Integral, Progress, Reason};

/// The integral of `f` from `a` to `b`, with the defaults of [`Integrator`].
///
/// Either limit may be infinite, and `f` may be singular there.
///
/// ```
/// use nlquad::function::integrate;
///
/// let area = integrate(|x: f64| (-x).exp() / x.sqrt(), 0.0, f64::INFINITY)?;
/// assert!((area.value - std::f64::consts::PI.sqrt()).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[inline]
pub fn integrate<T: RealField>(
    f: impl FnMut(T) -> T,
    a: T,
    b: T,
) -> Result<Integral<T>, Failure<T>> {
    Integrator::new().integrate(f, a, b)
}
