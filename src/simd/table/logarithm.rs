//! Binary logarithms in two parts, and the logarithmic means that follow from them.
//!
//! Write y = 2ᵏ m. The top four bits of m pick a scale, and r = m scale - log₂e is below 0.044. Then
//! log₂y = k + base + m scale + r² series(r), but for a constant. The base carries an offset that
//! rounds the first three terms to a multiple of 2⁻⁴¹, so high parts subtract exactly. The low part
//! holds the rest to about 2⁻⁶¹.

use std::f64::consts::{LN_2, LOG2_E};

#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, f64x8, kernel};

use super::constants::{BASES, SCALES, SERIES};
use crate::simd::mean::Ends;
use crate::simd::vector::{each, polynomial};

pub(super) type Lanes = f64x8<Avx512>;

/// Below this difference of binary logarithms, their error would be over an ULP of the mean.
const CLOSE: f64 = 1.0 / 128.0;

/// NaN unless the value is positive and finite.
#[derive(Clone, Copy)]
pub(super) struct Logarithm {
    pub high: Lanes,
    pub low: Lanes,
}

impl Logarithm {
    #[inline(always)]
    pub fn of<const N: usize>(y: [Lanes; N]) -> [Self; N] {
        let parts = each!(i < N => {
            let [m, scale, base] = look_up(y[i].token(), y[i]);
            let high = m.mul_add(scale, base);
            [m.mul_sub(scale, LOG2_E), high, m.mul_add(scale, base - high)]
        });
        each!(i < N => {
            let [r, high, rounding] = parts[i];
            Self { high, low: add_series(r, rounding) }
        })
    }
}

/// `addend` + r² series(r), by Horner's rule in r², whose chain of steps is half as long.
#[inline(always)]
fn add_series(r: Lanes, addend: Lanes) -> Lanes {
    let [c7, c6, c5, c4, c3, c2, c1, c0] = SERIES;
    let square = r * r;
    // Factored, the top four terms give a step to the adders, which have less to do.
    let top = r.mul_add(c7, c6).mul_add(square + c5 / c7, c4 - c6 * c5 / c7);
    top.mul_add(square, r.mul_add(c3, c2))
        .mul_add(square, r.mul_add(c1, c0))
        .mul_add(square, addend)
}

/// Turns differences of logarithms into means. If `BINARY`, it gives ln 2 times each mean, which
/// saves a product.
pub(super) struct Divider<const BINARY: bool> {
    /// A gang with a growth below this takes the branch that mends close lanes.
    alarm: Lanes,
    alarms: usize,
}

impl<const BINARY: bool> Divider<BINARY> {
    /// The growth that doubles a value.
    const OCTAVE: f64 = if BINARY { 1.0 } else { LN_2 };

    #[inline(always)]
    pub fn new(simd: Avx512) -> Self {
        Self { alarm: Lanes::splat(simd, CLOSE * Self::OCTAVE), alarms: 0 }
    }

    /// Where close lanes are common, always mending is quicker than guessing, and gives the same bits.
    #[inline(always)]
    pub fn review(&mut self, gangs_so_far: usize) {
        if self.alarms > gangs_so_far / 6 {
            self.alarm = Lanes::splat(self.alarm.token(), f64::INFINITY);
        }
    }

    #[inline(always)]
    pub fn means<const N: usize>(
        &mut self,
        Ends { a, b }: Ends<f64, Avx512, N>,
        [from, to]: [[Logarithm; N]; 2],
    ) -> [Lanes; N] {
        let growths = each!(i < N => {
            let (high, low) = (to[i].high - from[i].high, to[i].low - from[i].low);
            if BINARY { high + low } else { high.mul_add(LN_2, low * LN_2) }
        });
        let quotients = each!(i < N => (b[i] - a[i]) / growths[i]);
        let mut least = growths[0];
        for &growth in &growths[1..] {
            least = least_magnitude(growth.token(), least, growth);
        }
        if !least.simd_lt(self.alarm).any_true() {
            return quotients;
        }
        self.alarms += 1;
        seldom();
        // The mean is (a + b)/2 tanh(u)/u with u = ln(b/a)/2, which needs few digits of a small u.
        let unit = LN_2 / Self::OCTAVE;
        let terms = [unit.powi(5) / 240.0, unit.powi(3) / -24.0, unit / 2.0];
        let squares = each!(i < N => growths[i] * growths[i]);
        let series = polynomial::<f64, Avx512, N>(&terms, squares);
        each!(i < N => {
            let is_close = growths[i].abs().simd_lt(CLOSE * Self::OCTAVE);
            is_close.select((a[i] + b[i]) * series[i], quotients[i])
        })
    }
}

/// Keeps the branch that calls it out of the hot loop.
#[cold]
#[inline(always)]
fn seldom() {}

kernel!(
    /// m, its scale, and k plus its base.
    #[inline(always)]
    fn look_up(simd: Avx512, y: Lanes) -> [Lanes; 3] {
        let m = _mm512_getmant_pd::<_MM_MANT_NORM_1_2, _MM_MANT_SIGN_NAN>(y.into());
        let cell = _mm512_srli_epi64::<48>(_mm512_castpd_si512(m));
        let [scale, base] = each!(i < 2 => {
            let (first, second) = [&SCALES, &BASES][i].split_at(8);
            let (first, second) = (Lanes::from_slice(simd, first), Lanes::from_slice(simd, second));
            _mm512_permutex2var_pd(first.into(), cell, second.into())
        });
        let base = _mm512_add_pd(_mm512_getexp_pd(y.into()), base);
        [m.simd_into(simd), scale.simd_into(simd), base.simd_into(simd)]
    }
);

kernel!(
    #[inline(always)]
    fn least_magnitude(simd: Avx512, a: Lanes, b: Lanes) -> Lanes {
        const LEAST_MAGNITUDE_WITHOUT_SIGN: i32 = 0b1010;
        _mm512_range_pd::<LEAST_MAGNITUDE_WITHOUT_SIGN>(a.into(), b.into()).simd_into(simd)
    }
);
