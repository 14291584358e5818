//! Integrals of samples.
//!
//! `data` reads the samples in ascending order. A rule turns them into a `piece` for each interval.
//! Area, ranges, moments, weights and sensitivities are each written once, on a piece.

mod batch;
mod blocks;
mod curve;
mod data;
mod fast;
mod fit;
mod gangs;
mod gradient;
mod head;
mod integral;
mod interior;
mod piece;
mod plan;
mod quadrature;
mod reduce;
mod result;
mod running;
mod tail;
mod tiles;
mod trace;
mod warnings;

pub use batch::{Batch, BatchIntegral};
pub use data::{Head, LinearWhen, Missing, Rule, Samples, Tail};
pub use integral::{Extrapolation, Integral, Warning};
pub use quadrature::Quadrature;
pub use trace::{Segment, SegmentKind};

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
