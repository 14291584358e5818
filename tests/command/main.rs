//! `nlquad integrate`, and the examples in the manual.
#![cfg(feature = "cli")]

mod integrate;
#[cfg(all(unix, feature = "mpfr"))]
mod manual;
mod replicates;
