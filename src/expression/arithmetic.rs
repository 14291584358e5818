//! What a formula needs of a number type.

use std::ops::Neg;

use num_traits::{FromPrimitive, NumOps, Zero};

use super::tree::Function;

/// Nested dual numbers are no `RealField`, so there are two.
pub(super) trait Arithmetic {
    type Constant;
    type Number: Clone + NumOps + Neg<Output = Self::Number> + PartialOrd + FromPrimitive + Zero;

    fn constant(value: &Self::Constant) -> Self::Number;
    fn nan() -> Self::Number;
    fn pi() -> Self::Number;
    fn call(function: Function, x: Self::Number) -> Self::Number;
    fn powi(base: Self::Number, exponent: i32) -> Self::Number;
    fn powf(base: Self::Number, exponent: Self::Number) -> Self::Number;
    /// The nearest f64 to the real part, to choose a method and to count its terms.
    fn rough(x: &Self::Number) -> f64;
    fn bits() -> u32;

    fn int(n: i64) -> Self::Number {
        Self::Number::from_i64(n).unwrap_or_else(Self::nan)
    }
}
