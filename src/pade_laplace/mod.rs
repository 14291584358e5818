//! Sums of decaying exponentials from samples, with no starting guess.
//!
//! The Laplace transform of Σ A e^(-E x) is Σ A/(p + E). Its Taylor coefficients at a point p₀ are
//! moments of the samples, and the poles and residues of their Padé approximant are the terms.
//! Least squares polishes them, and decides how many the samples support.

mod approximant;
mod correlation;
mod decomposition;
mod defect;
mod least_squares;
mod messages;
mod model;
mod model_selection;
mod nested_fits;
mod noise;
mod options;
mod range;
mod record;
mod residuals;
mod search;

pub use decomposition::{Decomposition, Residual, Term};
pub use messages::Warning;
pub use options::{Noise, PadeLaplace};

use simba::scalar::RealField;

use crate::{Result, Samples};

/// The exponentials in the samples. This is [`PadeLaplace`] without options.
///
/// ```
/// use nlquad::{Samples, pade_laplace::decompose};
///
/// let x: Vec<f64> = (0..30).map(|k| f64::from(k) / 4.0).collect();
/// let y: Vec<f64> = x.iter().map(|x| (-0.5 * x).exp() + 2.0 * (-2.0 * x).exp()).collect();
///
/// let terms = decompose(&Samples::new(&x, &y)?)?.terms;
/// assert_eq!(terms.len(), 2);
/// assert!((terms[0].rate - 0.5).abs() < 1e-13 && (terms[1].amplitude - 2.0).abs() < 1e-13);
/// # Ok::<(), nlquad::Error>(())
/// ```
pub fn decompose<T: RealField>(samples: &Samples<'_, T>) -> Result<Decomposition<T>> {
    PadeLaplace::new().decompose(samples)
}
