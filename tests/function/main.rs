//! Integrals of closures and of formulae, and `nlquad function`.

mod closures;
#[cfg(feature = "cli")]
mod command;
mod duals;
mod failures;
mod formulae;
mod gauss;
mod hidden;
mod rules;
mod tails;
#[cfg(feature = "mpfr")]
mod wide;
