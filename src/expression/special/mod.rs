//! Special functions on any number type, derivatives included. Formulae are from the NIST Digital
//! Library of Mathematical Functions (DLMF), unless a paper is named.
//!
//! Counts of terms are set beforehand, with some to spare for the sake of the derivatives.

mod bessel;
mod error_function;
mod gamma;
mod terms;

#[cfg(feature = "mpfr")]
pub(super) use bessel::k as bessel_k;

use super::arithmetic::Arithmetic;
use super::tree::Function;

pub(super) fn call<A: Arithmetic>(function: Function, x: A::Number) -> A::Number {
    match function {
        _ if A::rough(&x).is_nan() => x,
        Function::Erf => error_function::erf::<A>(x),
        Function::Erfc => error_function::erfc::<A>(x),
        Function::Gamma => gamma::gamma::<A>(x),
        Function::LnGamma => gamma::ln_gamma::<A>(x),
        Function::BesselJ(n) => bessel::j::<A>(n, x),
        Function::BesselK(n) => bessel::k::<A>(n, x, None),
        _ => A::nan(),
    }
}
