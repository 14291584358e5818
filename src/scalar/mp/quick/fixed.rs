//! Binary fractions of a few machine words, and the way between them and MPFR's numbers.

use std::ops::{Add, Mul, Neg, Sub};
use std::ptr::NonNull;

use gmp_mpfr_sys::gmp::limb_t as Limb;
use gmp_mpfr_sys::mpfr;
use rug::Float;

pub const LIMB_BITS: u32 = Limb::BITS;

/// A number in [0, 1), least significant word first. Arithmetic is modulo 1.
#[derive(Clone, Copy)]
pub struct Fixed<const N: usize>([Limb; N]);

/// The words of a number that is finite and not zero, and its exponent.
#[expect(unsafe_code, reason = "rug shows a significand only through its integer type")]
fn significand(x: &Float) -> Option<(&[Limb], i32)> {
    let exponent = x.get_exp()?;
    let length = x.prec().div_ceil(LIMB_BITS) as usize;
    // SAFETY: a number with an exponent owns that many initialised words, and `x` stays borrowed.
    Some((unsafe { std::slice::from_raw_parts((*x.as_raw()).d.as_ptr(), length) }, exponent))
}

/// |x| as a fraction in [1/2, 1] and a power of two, several times faster than MPFR rounds it.
#[inline]
pub fn split(x: &Float) -> Option<(f64, i32)> {
    let (words, exponent) = significand(x)?;
    Some(((words.last()? >> 1) as i64 as f64 / 2_f64.powi(LIMB_BITS as i32 - 1), exponent))
}

/// The word whose lowest bit is bit `at` of `words`, which have zeros all around them.
#[inline]
fn word_at(words: &[Limb], at: i64) -> Limb {
    let word = |index: i64| words.get(index as usize).copied().unwrap_or(0);
    let (index, shift) = (at.div_euclid(LIMB_BITS.into()), at.rem_euclid(LIMB_BITS.into()));
    ((u128::from(word(index + 1)) << LIMB_BITS | u128::from(word(index))) >> shift) as Limb
}

impl<const N: usize> Fixed<N> {
    pub const BITS: u32 = LIMB_BITS * N as u32;
    pub const ZERO: Self = Self([0; N]);

    /// The fractional part of |x| 2^`shift`, cut short.
    #[inline]
    pub fn of(x: &Float, shift: i32) -> Self {
        let Some((words, exponent)) = significand(x) else { return Self::ZERO };
        let point =
            words.len() as i64 * i64::from(LIMB_BITS) - i64::from(exponent) - i64::from(shift);
        Self::from_bits(words, point - i64::from(Self::BITS))
    }

    #[inline]
    fn from_bits(words: &[Limb], lowest: i64) -> Self {
        Self(std::array::from_fn(|k| word_at(words, lowest + k as i64 * i64::from(LIMB_BITS))))
    }

    /// `top`/2³².
    pub fn from_top(top: u32) -> Self {
        let mut words = [0; N];
        words[N - 1] = Limb::from(top) << (LIMB_BITS - 32);
        Self(words)
    }

    /// The first 32 bits.
    pub fn top(self) -> u32 {
        (self.0[N - 1] >> (LIMB_BITS - 32)) as u32
    }

    pub fn leading_zeros(self) -> u32 {
        let first = self.0.iter().rposition(|&word| word != 0);
        first.map_or(Self::BITS, |k| (N - 1 - k) as u32 * LIMB_BITS + self.0[k].leading_zeros())
    }

    /// 1 less the number, less one unit, so that it is below 1.
    pub fn complement(self) -> Self {
        Self(self.0.map(|word| !word))
    }

    /// The whole and the fractional part of `self * factor + term`.
    pub fn times_plus(self, factor: u32, term: Self) -> (Limb, Self) {
        let mut carry = 0;
        let words = std::array::from_fn(|k| {
            let wide = u128::from(self.0[k]) * u128::from(factor) + u128::from(term.0[k]) + carry;
            carry = wide >> LIMB_BITS;
            wide as Limb
        });
        (carry as Limb, Self(words))
    }

    pub fn over(mut self, divisor: u32) -> Self {
        let mut rest = 0;
        for word in self.0.iter_mut().rev() {
            let wide = rest << LIMB_BITS | u128::from(*word);
            (*word, rest) = ((wide / u128::from(divisor)) as Limb, wide % u128::from(divisor));
        }
        self
    }

    /// Sets `x` to ±(`whole` + `self`) 2^`exponent`, rounded to nearest, unless an error in the last
    /// `uncertain_bits` bits could change that rounding.
    #[expect(unsafe_code, reason = "rug takes a significand only through its integer type")]
    pub fn round_into(
        self,
        x: &mut Float,
        whole: Limb,
        exponent: i32,
        is_negative: bool,
        uncertain_bits: u32,
    ) -> Option<()> {
        let zeros = if whole == 0 {
            self.leading_zeros() as i32
        } else {
            whole.leading_zeros() as i32 - LIMB_BITS as i32
        };
        let mut normal = Self::from_bits(&self.0, (-zeros).into());
        if whole != 0 {
            normal.0[N - 1] |= whole << whole.leading_zeros();
        }
        let spare = Self::BITS.checked_sub(x.prec())?;
        let known = spare
            .checked_sub(uncertain_bits + zeros.max(0) as u32)
            .filter(|&known| known >= 4)?
            .min(30);
        let after = word_at(&normal.0, (spare - known).into()) & ((1 << known) - 1);
        if (after + 1) >> 1 == 1 << (known - 2) {
            return None;
        }
        let source = mpfr::mpfr_t {
            prec: Self::BITS as mpfr::prec_t,
            sign: if is_negative { -1 } else { 1 },
            exp: (exponent - zeros).into(),
            d: NonNull::from(&mut normal.0).cast(),
        };
        // SAFETY: `source` is a valid number. It has N words that outlive the call, their top bit is
        // set, as bits are known only of a number that is not 0, and callers keep the exponent in range.
        unsafe { mpfr::set(x.as_raw_mut(), &source, mpfr::rnd_t::RNDN) };
        Some(())
    }
}

impl<const N: usize> Add for Fixed<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.times_plus(1, other).1
    }
}

impl<const N: usize> Sub for Fixed<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.complement().add(other).complement()
    }
}

impl<const N: usize> Neg for Fixed<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

/// The upper half of the product, short by less than 2N units.
impl<const N: usize> Mul for Fixed<N> {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let mut words = [0; N];
        // Written out row by row, so that each inner loop has a fixed length and is unrolled.
        macro_rules! rows {
            ($($i:literal)*) => {$(
                if $i < N {
                    let factor = u128::from(self.0[$i % N]);
                    let mut carry = (factor * u128::from(other.0[N - 1 - $i % N])) >> LIMB_BITS;
                    for (word, &by) in words.iter_mut().zip(&other.0[N - $i % N..]) {
                        let wide = factor * u128::from(by) + u128::from(*word) + carry;
                        (*word, carry) = (wide as Limb, wide >> LIMB_BITS);
                    }
                    words[$i % N] = carry as Limb;
                }
            )*};
        }
        const { assert!(N <= 14) };
        rows!(0 1 2 3 4 5 6 7 8 9 10 11 12 13);
        Self(words)
    }
}
