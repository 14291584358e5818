//! Non-linear quadrature: integrate data that decays or grows like an exponential, or like any
//! shape that you name.
//!
//! Classical rules join samples by polynomials. The rules of G. M. von Hippel, *Towards non-linear
//! quadrature formulae* (arXiv:2209.02302), join them by the members of a [`Family`], and are exact
//! on those. [`integrate`] chooses the family and the order, and estimates its error:
//!
//! ```
//! let x: Vec<f64> = (0..=16).map(|k| 0.5 * f64::from(k)).collect();
//! let y: Vec<f64> = x.iter().map(|x| 1.0 / (x.exp() + 1.0)).collect();
//! let exact = 2_f64.ln() - (-8_f64).exp().ln_1p();
//!
//! let area = nlquad::integrate(&x, &y)?;
//! assert!((area.value - exact).abs() < area.error.unwrap());
//! # Ok::<(), nlquad::Error>(())
//! ```
//!
//! [`Quadrature`] names a rule, and adds ranges, tails, moments, weights and error bars. Every rule
//! is written once over [`RealField`], so it runs on f32 and f64 in vector kernels, on MPFR, and on
//! dual numbers:
//!
//! ```
//! use nlquad::{Exp, Quadrature, Samples};
//! use num_dual::Dual64;
//!
//! let y = [8.0, 4.0, 2.0].map(Dual64::from);
//! let limit = Dual64::new(1.5, 1.0);
//! let area = Quadrature::two_point(Exp).to(limit).integrate(&Samples::uniform(1.0.into(), &y)?)?;
//! // The derivative by the upper limit is the height of the curve there.
//! assert!((area.value.eps - 8_f64.sqrt()).abs() < 1e-15);
//! # Ok::<(), nlquad::Error>(())
//! ```
//!
//! Dual numbers wrap f32 and f64. They cannot wrap an `Mp`.
//!
//! | for | see |
//! |---|---|
//! | many curves at once | [`Batch`] |
//! | values, many partial areas or quantiles of one curve | [`Curve`] |
//! | replicates, their covariance, and periodic curves | [`Measurement`] |
//! | a closure or a formula, to any number of digits | [`function`] |
//! | the rates and amplitudes in a decay | [`pade_laplace`] |
//! | Newton-Cotes weights | [`newton_cotes`] |
//! | the paper's identities and error bounds | [`theory`] |
//!
//! No input makes the library panic, and it never prints.
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `cli` | on | the `nlquad` command |
//! | `parallel` | on | threads for long arrays and batches; results do not change |
//! | `mpfr` | off | `Mp<BITS>`, `MpDyn` and `with_precision`. It needs a C compiler, make, m4 and diffutils, does not build with MSVC, and links LGPL code. |
//!
//! Types of simba, num-dual and rug are part of the API, so use the versions that this crate does.

mod choice;
mod enclosure;
mod error;
mod expression;
mod family;
pub mod function;
mod lanes;
mod linear;
mod measurement;
pub mod newton_cotes;
mod numbers;
pub mod pade_laplace;
mod rule;
mod samples;
mod scalar;
mod simd;
pub mod theory;
#[cfg(feature = "parallel")]
mod threads;

pub use error::{Error, Result};
pub use expression::Expression;
pub use family::{Custom, Exp, Family, Linear, Power, Sinh, family_named};
pub use measurement::Measurement;
pub use samples::{
    Batch, BatchIntegral, Curve, Extrapolation, Head, Integral, LinearWhen, Missing, Quadrature,
    Rule, Samples, Segment, SegmentKind, Tail, Warning, integrate,
};
pub use scalar::log_mean;
#[cfg(feature = "mpfr")]
pub use scalar::{Mp, MpDyn, with_precision};
pub use simba::scalar::{ComplexField, RealField};

/// The manual's Rust examples run as doctests.
#[cfg(all(doctest, feature = "mpfr"))]
mod manual {
    macro_rules! pages {
        ($($name:ident $path:literal,)*) => {$(
            #[doc = include_str!($path)]
            mod $name {}
        )*};
    }

    pages! {
        readme "../README.md",
        architecture "../docs/architecture.md",
        correlators "../docs/correlators.md",
        decompose "../docs/decompose.md",
        expressions "../docs/expressions.md",
        functions "../docs/functions.md",
        newton_cotes "../docs/newton-cotes.md",
        theory "../docs/theory.md",
    }
}
