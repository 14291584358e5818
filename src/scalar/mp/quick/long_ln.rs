//! ln at hundreds to thousands of digits, for a thread that takes many of them.
//!
//! Factors 1 + 2⁻ᵏ cost a shift and an addition each. They bring the argument so near to 1 that a
//! few terms of a series are enough, and their logarithms come from a table.

use std::cell::RefCell;

use rug::{Assign, Float};

/// Beyond this precision, MPFR's arithmetic-geometric mean gains on the series.
const MOST_BITS: u32 = 40_000;

#[derive(Default)]
struct Table {
    /// The precision of the arguments that it serves.
    bits: u32,
    /// ln(1 + 2⁻ᵏ), from k = 0 on.
    logarithms: Vec<Float>,
    /// The calls that it was too short for. A new table costs about as much as `depth` of them.
    misses: u32,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::default();
}

/// The bits by which the factors bring the argument near to 1.
fn depth(bits: u32) -> u32 {
    3 * bits.isqrt()
}

/// An argument near 1 cancels up to `depth` bits.
fn working_bits(bits: u32) -> u32 {
    bits + depth(bits) + 64
}

pub fn ln(x: &mut Float) -> Option<()> {
    let bits = x.prec();
    x.get_exp().filter(|_| x.is_sign_positive() && bits <= MOST_BITS)?;
    let value = TABLE.with_borrow_mut(|table| {
        if table.bits < bits {
            table.misses += 1;
            (table.misses > depth(bits)).then_some(())?;
            let bits = bits + bits / 16;
            let logarithm = |k: u32| (Float::with_val(working_bits(bits), 1) >> k).ln_1p();
            *table =
                Table { bits, logarithms: (0..=depth(bits)).map(logarithm).collect(), misses: 0 };
        }
        Some(from_table(x, &table.logarithms))
    })?;
    let error_estimate = value.clone() >> (bits + 40);
    let rounded = Float::with_val(bits, &value + &error_estimate);
    (rounded == Float::with_val(bits, &value - &error_estimate)).then(|| *x = rounded)
}

fn from_table(x: &Float, logarithms: &[Float]) -> Float {
    let (bits, depth) = (working_bits(x.prec()), depth(x.prec()) as i32);
    let leading_bit = |deficit: &Float| deficit.get_exp().map(|e| 1 - e).filter(|&k| k <= depth);
    // x = 2ᵉ (1 - deficit), where a number next to 1 stays as it is.
    let mut deficit = Float::with_val(bits, 1 - x);
    let twos = leading_bit(&deficit).and(x.get_exp()).unwrap_or(0);
    deficit.assign(x >> twos);
    deficit = 1 - deficit;
    let mut sum = Float::with_val(bits, &logarithms[0] * twos);
    let (mut shifted, mut unit) = (Float::new(bits), Float::new(2));
    while let Some(k) = leading_bit(&deficit) {
        shifted.assign(&deficit >> k);
        unit.assign(Float::i_exp(1, -k));
        deficit += &shifted;
        deficit -= &unit;
        sum -= &logarithms[k as usize];
    }

    // ln(1 - d) = -2 (z + z³/3 + ...), for z = d/(2 - d).
    let Some(exponent) = deficit.get_exp() else { return sum };
    let z = Float::with_val(bits, 2 - &deficit).recip() * deficit;
    let (square, mut power, mut series) = (z.clone().square(), z.clone(), z);
    for k in 1..=bits / (2 * exponent.unsigned_abs()) {
        power.set_prec(bits + 64 - 2 * k * exponent.unsigned_abs());
        power *= &square;
        series += power.clone() / (2 * k + 1);
    }
    sum - (series << 1)
}
