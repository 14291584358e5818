//! exp, ln, sin and cos from 250 to 12,000 digits, and atan up to there, for a thread that takes many.
//!
//! Tables take off the argument's first bits, a byte at a time, and a short series does the rest.

use std::cell::RefCell;
use std::f64::consts::{FRAC_2_PI, LOG2_E};
use std::thread::LocalKey;

use rug::Float;
use rug::float::Constant;

use crate::scalar::mp::series::Powers;

/// Beyond this precision MPFR's own methods gain, and the tables grow large.
const MOST_BITS: u32 = 40_000;
/// Up to 48 of them cancel, and the products behind a table take 16.
const SPARE_BITS: u32 = 108;
/// The bits beyond the result that are then right.
const CERTAIN_BITS: u32 = 36;
/// A table costs about as much as so many calls of MPFR.
const PATIENCE: u32 = 24;

/// A function at j/256^(i+1), in `rows[i][j]`.
struct Table<E> {
    /// The precision of the arguments that it serves.
    bits: u32,
    rows: Vec<Vec<E>>,
    misses: u32,
}

/// A cosine and a sine.
type Turn = [Float; 2];

thread_local! {
    static GROWTHS: RefCell<Table<Float>> = const { RefCell::new(Table { bits: 0, rows: Vec::new(), misses: 0 }) };
    static TURNS: RefCell<Table<Turn>> = const { RefCell::new(Table { bits: 0, rows: Vec::new(), misses: 0 }) };
}

trait Entry: Clone + 'static {
    const BYTES: u32;
    const TABLE: &'static LocalKey<RefCell<Table<Self>>>;
    fn at(x: Float) -> Self;
    /// That at the sum of the arguments.
    fn then(self, other: &Self) -> Self;
}

impl Entry for Float {
    const BYTES: u32 = 6;
    const TABLE: &'static LocalKey<RefCell<Table<Self>>> = &GROWTHS;
    fn at(x: Float) -> Self {
        x.exp()
    }
    fn then(self, other: &Self) -> Self {
        self * other
    }
}

impl Entry for Turn {
    const BYTES: u32 = 4;
    const TABLE: &'static LocalKey<RefCell<Table<Self>>> = &TURNS;
    fn at(x: Float) -> Self {
        let cosine = Float::new(x.prec());
        let (sine, cosine) = x.sin_cos(cosine);
        [cosine, sine]
    }
    /// In three products.
    fn then(self, [c, s]: &Self) -> Self {
        let ([cosine, sine], bits) = (&self, self[0].prec());
        let all = Float::with_val(bits, cosine + sine) * Float::with_val(bits, c + s);
        let [cosine, sine] = self;
        let (straight, crossed) = (cosine * c, sine * s);
        [Float::with_val(bits, &straight - &crossed), all - straight - crossed]
    }
}

/// Rounds into `x` what `compute` gives at the working precision, if that settles the rounding. It gets
/// a function that takes an entry further, by a count of the table's finest steps.
fn with_table<E: Entry>(
    x: &mut Float,
    compute: impl FnOnce(&Float, u32, &dyn Fn(E, u64) -> E) -> Option<Float>,
) -> Option<()> {
    let bits = x.get_exp().filter(|exponent| exponent.abs() < 1 << 24).map(|_| x.prec())?;
    let value = E::TABLE.with_borrow_mut(|table| {
        if table.bits < bits {
            table.misses += 1;
            (table.misses > PATIENCE && bits <= MOST_BITS).then_some(())?;
            let bits = bits + bits / 16;
            let row = |i: u32| {
                let [zero, step] =
                    [0, 1].map(|j| E::at(Float::with_val(bits + SPARE_BITS, j) >> (8 * i)));
                std::iter::successors(Some(zero), |last| Some(last.clone().then(&step)))
                    .take(256)
                    .collect()
            };
            *table = Table { bits, rows: (1..=E::BYTES).map(row).collect(), misses: 0 };
        }
        let advance = |start: E, steps: u64| {
            let bytes =
                table.rows.iter().rev().zip(steps.to_le_bytes()).filter(|(_, byte)| *byte > 0);
            bytes.fold(start, |entry, (row, byte)| entry.then(&row[usize::from(byte)]))
        };
        compute(x, bits + SPARE_BITS, &advance)
    })?;
    let margin = Float::with_val(8, &value) >> (bits + CERTAIN_BITS);
    let rounded = Float::with_val(bits, &value + &margin);
    (rounded == Float::with_val(bits, &value - &margin)).then(|| *x = rounded)
}

/// A series in a small y, whose coefficient k is at most 1/(`factorials` k)!.
fn series(y: &Float, bits: u32, factorials: u32, ratio: impl Fn(u32) -> (i32, u32)) -> Float {
    let Some(fall) = y.get_exp().map(i32::unsigned_abs) else { return Float::with_val(bits, 1) };
    let (mut terms, mut fallen) = (0, 0);
    while fallen < bits {
        terms += 1;
        fallen += fall + factorials * (factorials * terms).max(2).ilog2().saturating_sub(1);
    }
    Powers::new(y, bits, (terms as usize * 2 / 3).isqrt().max(1)).sum(terms as usize, fall, ratio)
}

/// atanh(z) with a `sign` of 1, and atan(z) with -1.
fn odd_reciprocals(z: Float, sign: i32) -> Float {
    series(&z.clone().square(), z.prec(), 0, |k| (sign * (2 * k as i32 - 1), 2 * k + 1)) * z
}

/// A count of the finest steps of a table, at or just below x ≥ 0; and the number that it stands for.
fn steps<E: Entry>(x: f64) -> (u64, f64) {
    let unit = f64::from(8 * E::BYTES).exp2();
    let steps = (x * unit).max(0.0).floor();
    (steps as u64, steps / unit)
}

/// Whether f64 tells which multiple of a constant to take off.
fn is_moderate(x: &Float) -> Option<()> {
    (x.get_exp()? <= 20).then_some(())
}

pub fn exp(x: &mut Float) -> Option<()> {
    is_moderate(x)?;
    with_table::<Float>(x, |x, bits, advance| {
        let twos = (x.to_f64() * LOG2_E).floor() as i32;
        let reduced = Float::with_val(bits + 32, Constant::Log2) * -twos + x;
        let (steps, taken) = steps::<Float>(reduced.to_f64());
        let rest = reduced - taken;
        rest.get_exp().is_none_or(|exponent| exponent < -20).then_some(())?;
        Some(advance(series(&rest, bits, 1, |k| (1, k)), steps) << twos)
    })
}

/// x e^r is near a power of two, for an r from f64.
pub fn ln(x: &mut Float) -> Option<()> {
    x.is_sign_positive().then_some(())?;
    with_table::<Float>(x, |x, bits, advance| {
        let is_near_one = (x.to_f64() - 1.0).abs() < 1e-14;
        let twos = if is_near_one { 0 } else { x.get_exp()? };
        let scaled = Float::with_val(bits, x >> twos);
        let (steps, taken) = steps::<Float>(if is_near_one { 0.0 } else { -scaled.to_f64().ln() });
        let near_one = advance(scaled, steps);
        let z = Float::with_val(bits, &near_one - 1) / (near_one + 1);
        Some(Float::with_val(bits, Constant::Log2) * twos - taken + (odd_reciprocals(z, 1) << 1))
    })
}

/// sin(x + `quarters` π/2).
pub fn sine(x: &mut Float, quarters: i32) -> Option<()> {
    is_moderate(x)?;
    with_table::<Turn>(x, |x, bits, advance| {
        let turned = (x.to_f64() * FRAC_2_PI).round() as i32;
        let angle = ((Float::with_val(bits + 64, Constant::Pi) * -turned) >> 1_u32) + x;
        angle.get_exp().filter(|&exponent| turned == 0 || exponent > -32)?;
        let quarter = (turned + quarters).rem_euclid(4);
        let is_negative = (quarter >= 2) != (quarter % 2 == 0 && angle.is_sign_negative());
        let (steps, taken) = steps::<Turn>(angle.to_f64().abs());
        let rest = Float::with_val(bits, angle.abs() - taken);
        let sine = series(&rest.clone().square(), bits, 2, |k| (-1, 2 * k * (2 * k + 1))) * rest;
        let [cosine, sine] = advance([(1_u32 - sine.clone().square()).sqrt(), sine], steps);
        let value = if quarter % 2 == 0 { sine } else { cosine };
        Some(if is_negative { -value } else { value })
    })
}

/// 1 + ix, turned until it is near an axis.
pub fn atan(x: &mut Float) -> Option<()> {
    with_table::<Turn>(x, |x, bits, advance| {
        let (size, one) = (Float::with_val(bits, x.abs_ref()), Float::with_val(bits, 1));
        let is_steep = size > 1;
        let [run, rise] = if is_steep { [size, one] } else { [one, size] };
        let (steps, taken) = steps::<Turn>(rise.to_f64().atan2(run.to_f64()));
        let [run, fall] = advance([run, -rise], steps);
        let angle = taken - odd_reciprocals(fall / run, -1);
        let angle =
            if is_steep { (Float::with_val(bits, Constant::Pi) >> 1_u32) - angle } else { angle };
        Some(angle.copysign(x))
    })
}
