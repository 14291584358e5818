//! `Mp`, a `RealField` over MPFR.

mod arithmetic;
mod field;
mod legendre;
mod quick;
mod series;

pub(super) use legendre::refined_root;

use std::cell::Cell;
use std::fmt;
use std::str::FromStr;

use num_traits::Num;
use rug::float::ParseFloatError;
use rug::{Assign, Float};

/// A binary floating-point number with `BITS` bits of significand: a `RealField` over MPFR.
///
/// Arithmetic and functions round to nearest. Make values from integers or from text: the f64
/// `0.1` is not one tenth. For a precision chosen at run time, see [`MpDyn`].
///
/// ```
/// use nlquad::{Mp, log_mean};
///
/// let mean = log_mean(Mp::<256>::from(1), "2".parse()?); // 1/ln 2
/// assert_eq!(format!("{mean:.40}"), "1.442695040888963407359924681001892137427");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, PartialOrd)]
pub struct Mp<const BITS: u32>(Float);

/// An [`Mp`] whose precision is the one that [`with_precision`] set on this thread, or else 256 bits.
///
/// ```
/// # use nlquad::{MpDyn, with_precision};
/// let third = |bits| with_precision(bits, || MpDyn::from(1) / MpDyn::from(3));
/// assert!(third(100) != third(200));
/// ```
pub type MpDyn = Mp<0>;

thread_local! {
    static DYNAMIC_BITS: Cell<u32> = const { Cell::new(256) };
}

/// Runs `work` with [`MpDyn`] rounding to `bits` bits on this thread.
///
/// Calls nest, and values that leave one keep their digits. `bits` is clamped to 2..=2²⁴.
///
/// ```
/// use nlquad::{MpDyn, RealField, with_precision};
///
/// let pi = with_precision(400, MpDyn::pi);
/// assert!(format!("{pi:.101}").ends_with("3421170680"));
/// ```
pub fn with_precision<R>(bits: u32, work: impl FnOnce() -> R) -> R {
    struct Restore(u32);
    impl Drop for Restore {
        fn drop(&mut self) {
            DYNAMIC_BITS.set(self.0);
        }
    }
    let _restore = Restore(DYNAMIC_BITS.replace(bits.clamp(2, 1 << 24)));
    work()
}

impl<const BITS: u32> Mp<BITS> {
    #[inline]
    pub(crate) fn bits() -> u32 {
        if BITS == 0 { DYNAMIC_BITS.get() } else { BITS }
    }

    #[inline]
    fn rounded<V>(value: V) -> Self
    where
        Float: Assign<V>,
    {
        Self(Float::with_val(Self::bits(), value))
    }

    /// Applies an operation in place, so that the result reuses the operand's memory.
    #[inline]
    fn update(&mut self, operation: impl FnOnce(&mut Float)) {
        // An `MpDyn` may come from another precision: widen it before, narrow it after.
        if BITS == 0 && self.0.prec() != Self::bits() {
            self.0.set_prec(self.0.prec().max(Self::bits()));
            operation(&mut self.0);
            self.0.set_prec(Self::bits());
        } else {
            operation(&mut self.0);
        }
    }

    #[inline]
    fn map(mut self, operation: impl FnOnce(&mut Float)) -> Self {
        self.update(operation);
        self
    }

    /// log₂|x| as an f64, for a number that is finite and not zero.
    #[inline]
    pub(crate) fn rough_log2(&self) -> Option<f64> {
        quick::split(&self.0).map(|(fraction, exponent)| fraction.log2() + f64::from(exponent))
    }

    /// A constant that takes several operations, worked out with bits to spare and rounded once.
    fn constant(compute: impl FnOnce(u32) -> Float) -> Self {
        Self::rounded(compute(Self::bits() + 64))
    }
}

macro_rules! from_primitive {
    ($($source:ty),*) => {$(
        impl<const BITS: u32> From<$source> for Mp<BITS> {
            #[inline]
            fn from(value: $source) -> Self {
                Self::rounded(value)
            }
        }
    )*};
}
from_primitive!(i32, i64, u32, u64, f32, f64, Float);

impl<const BITS: u32> From<Mp<BITS>> for Float {
    fn from(value: Mp<BITS>) -> Self {
        value.0
    }
}

impl<const BITS: u32> AsRef<Float> for Mp<BITS> {
    fn as_ref(&self) -> &Float {
        &self.0
    }
}

impl<const BITS: u32> Num for Mp<BITS> {
    type FromStrRadixErr = ParseFloatError;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, ParseFloatError> {
        // rug panics on a radix that it does not know. No text is a number in such a radix.
        let parsed = match radix {
            2..=36 => Float::parse_radix(text, radix as i32),
            _ => Float::parse(""),
        };
        parsed.map(Self::rounded)
    }
}

impl<const BITS: u32> FromStr for Mp<BITS> {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, ParseFloatError> {
        Self::from_str_radix(text, 10)
    }
}

macro_rules! format_as_float {
    ($($format:ident),*) => {$(
        /// A precision, as in `{:.30}`, counts significant digits.
        impl<const BITS: u32> fmt::$format for Mp<BITS> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::$format::fmt(&self.0, f)
            }
        }
    )*};
}
format_as_float!(Debug, Display, LowerExp);
