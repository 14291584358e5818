//! Integrals of samples.
//!
//! Each module uses only those before it, and `fit` and `reduce` do not use each other:
//! `data`, `piece`, `fit`, `reduce`, `quadrature`. `docs/architecture.md` says what they hold.

mod data;
mod fit;
mod piece;
mod quadrature;
mod reduce;

pub use data::{Batch, Head, LinearWhen, Missing, Quadrature, Rule, Samples, Tail};
pub use reduce::{BatchIntegral, Curve, Extrapolation, Integral, Segment, SegmentKind, Warning};

use simba::scalar::RealField;

/// The area under the samples `y` at `x`, with the family and the order chosen from the samples.
///
/// This is [`Quadrature::auto`] without options, and has its guarantees.
///
/// ```
/// let x = [0.0, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0];
/// let y = x.map(|x: f64| (-x).exp() + 0.5 * (-2.0 * x).exp());
/// let exact = 1.25 - (-8_f64).exp() - 0.25 * (-16_f64).exp();
///
/// let area = nlquad::integrate(&x, &y)?;
/// assert!((area.value - exact).abs() < area.error.unwrap());
/// assert!(area.error.unwrap() < 1e-3);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn integrate<T: RealField>(x: &[T], y: &[T]) -> crate::Result<Integral<T>> {
    Quadrature::auto().integrate(&Samples::new(x, y)?)
}
