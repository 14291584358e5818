//! exp, ln, sin and cos up to 250 digits, several times faster than MPFR and with the same results.
//!
//! At these sizes MPFR spends its time on calls and on reducing the argument. Here tables take off
//! the argument's first bits and a short series does the rest, in fixed point with a word to spare.
//! Where the spare bits do not settle the rounding, MPFR takes over.

mod fixed;
mod long;

use std::f64::consts::{FRAC_2_PI, LOG2_E};
use std::sync::LazyLock;

use rug::Float;
use rug::float::Constant;

pub use fixed::split;
use fixed::{Fixed, LIMB_BITS};

/// The bits that errors may reach: each table entry comes of up to 255 products.
const UNCERTAIN_BITS: u32 = 20;

struct Tables<const N: usize> {
    ln_2: Fixed<N>,
    /// 1/k and 1/k!, from k = 2 on.
    reciprocals: Vec<Fixed<N>>,
    inverse_factorials: Vec<Fixed<N>>,
    /// 1 - exp(-j/256^(i+1)) at [i][j].
    decays: LazyLock<[Vec<Fixed<N>>; 4]>,
    /// The turn by the angle j/256^(i+1) at [i][j].
    turns: LazyLock<[Vec<Turn<N>>; 2]>,
    /// With enough bits that an angle next to a multiple of it keeps its own.
    half_pi: LazyLock<Float>,
}

/// The sine of an angle, and 1 less its cosine.
#[derive(Clone, Copy)]
struct Turn<const N: usize> {
    sine: Fixed<N>,
    versine: Fixed<N>,
}

impl<const N: usize> Turn<N> {
    fn sine_of_sum(self, other: Self) -> Fixed<N> {
        self.sine + other.sine - self.sine * other.versine - other.sine * self.versine
    }

    fn versine_of_sum(self, other: Self) -> Fixed<N> {
        both(self.versine, other.versine) + self.sine * other.sine
    }

    fn then(self, other: Self) -> Self {
        Self { sine: self.sine_of_sum(other), versine: self.versine_of_sum(other) }
    }
}

/// 1 - (1 - a)(1 - b).
fn both<const N: usize>(a: Fixed<N>, b: Fixed<N>) -> Fixed<N> {
    a + b - a * b
}

/// c₀ ± z (c₁ ± z (c₂ ...)) for a small z, over every `stride`-th coefficient, as far as z matters.
fn series<const N: usize>(
    coefficients: &[Fixed<N>],
    stride: usize,
    z: Fixed<N>,
    alternates: bool,
) -> Fixed<N> {
    let last = (Fixed::<N>::BITS / z.leading_zeros()) as usize;
    (0..last).rev().fold(coefficients[last * stride], |inner, k| {
        let product = z * inner;
        if alternates {
            coefficients[k * stride] - product
        } else {
            coefficients[k * stride] + product
        }
    })
}

fn multiples<V: Copy>(zero: V, one: V, add: fn(V, V) -> V) -> Vec<V> {
    std::iter::successors(Some(zero), |&last| Some(add(last, one))).take(256).collect()
}

impl<const N: usize> Tables<N> {
    fn new() -> Self {
        let half = Fixed::from_top(1 << 31);
        // The series run on arguments below 2⁻³⁰, or on the squares of those below 2⁻¹⁶.
        let orders = 2..Fixed::<N>::BITS / 16 + 6;
        let next_factorial =
            |last: &mut Fixed<N>, k| Some(std::mem::replace(last, last.over(k + 1)));
        Self {
            ln_2: Fixed::of(&Float::with_val(Fixed::<N>::BITS, Constant::Log2), 0),
            reciprocals: orders.clone().map(|k| Fixed::ZERO.complement().over(k)).collect(),
            inverse_factorials: orders.scan(half, next_factorial).collect(),
            decays: LazyLock::new(|| {
                let first = |level| Fixed::of(&(-Self::step(level)).exp_m1(), 0);
                std::array::from_fn(|level| multiples(Fixed::ZERO, first(level), both))
            }),
            turns: LazyLock::new(|| {
                std::array::from_fn(|level| {
                    let (sine, cosine) = Self::step(level).sin_cos(Float::new(Fixed::<N>::BITS));
                    let first = Turn { sine: Fixed::of(&sine, 0), versine: -Fixed::of(&cosine, 0) };
                    multiples(Turn { sine: Fixed::ZERO, versine: Fixed::ZERO }, first, Turn::then)
                })
            }),
            half_pi: LazyLock::new(|| {
                Float::with_val(2 * Fixed::<N>::BITS + 64, Constant::Pi) >> 1
            }),
        }
    }

    fn step(level: usize) -> Float {
        Float::with_val(Fixed::<N>::BITS, 1) >> (8 * (level as u32 + 1))
    }

    /// 1 - exp(-`top`/2³²).
    fn decay(&self, top: u32) -> Fixed<N> {
        let factors = self.decays.iter().zip(top.to_be_bytes()).filter(|&(_, j)| j != 0);
        factors.map(|(table, j)| table[usize::from(j)]).reduce(both).unwrap_or(Fixed::ZERO)
    }

    /// x = k ln 2 - r, with r between 0 and 0.7.
    fn exp(&self, x: &mut Float) -> Option<()> {
        x.get_exp().filter(|&exponent| exponent <= 15)?;
        let twos = (x.to_f64() * LOG2_E + 1e-9).ceil() as i32;
        let signed = |size: Fixed<N>, is_negative| if is_negative { -size } else { size };
        let multiple = self.ln_2.times_plus(twos.unsigned_abs(), Fixed::ZERO).1;
        let rest = signed(multiple, twos < 0) - signed(Fixed::of(x, 0), x.is_sign_negative());
        let small = rest - Fixed::from_top(rest.top());
        let last = small - small * small * series(&self.inverse_factorials, 1, small, true);
        both(self.decay(rest.top()), last).complement().round_into(
            x,
            0,
            twos,
            false,
            UNCERTAIN_BITS,
        )
    }

    /// x = 2^k exp(r) (1 + z), with an r of 32 bits from f64, so that z is below 2⁻³⁰.
    fn ln(&self, x: &mut Float) -> Option<()> {
        let twos = x.get_exp().filter(|_| x.is_sign_positive())? - 1;
        let excess = Fixed::of(x, -twos);
        if (twos == 0 && excess.top() < 2) || (twos == -1 && excess.complement().top() < 4) {
            return self.ln_near_one(x);
        }
        let top =
            ((f64::from(excess.top()) / 4_294_967_296.0).ln_1p() * 4_294_967_296.0 - 0.5) as u32;
        let decay = self.decay(top);
        let z = excess - decay - excess * decay;
        (z.leading_zeros() >= 30).then_some(())?;
        let fraction = Fixed::from_top(top) + z - z * z * series(&self.reciprocals, 1, z, true);
        // The error of k ln 2 grows with k, and so does the result.
        let (whole, size) = match twos {
            0.. => self.ln_2.times_plus(twos as u32, fraction),
            _ => self.ln_2.times_plus((-1 - twos) as u32, self.ln_2 - fraction),
        };
        size.round_into(x, whole, 0, twos < 0, UNCERTAIN_BITS)
    }

    /// ln(1 + z) = z - z (z/2 - z²/3 + ...), with the first factor in floating point.
    fn ln_near_one(&self, x: &mut Float) -> Option<()> {
        let z = Float::with_val(x.prec(), &*x - 1_u32);
        let (exponent, is_negative) = (z.get_exp()?, z.is_sign_negative());
        let (size, leading) = (Fixed::of(&z, 0), Fixed::of(&z, -exponent - 1));
        let change = leading * size * series(&self.reciprocals, 1, size, !is_negative);
        let value = if is_negative { leading + change } else { leading - change };
        value.round_into(x, 0, exponent + 1, is_negative, UNCERTAIN_BITS)
    }

    /// sin(x + `quarters` π/2), from an angle of at most π/4.
    fn sine(&self, x: &mut Float, quarters: i32) -> Option<()> {
        x.get_exp().filter(|exponent| (-100_000..=20).contains(exponent))?;
        let turned = (x.to_f64() * FRAC_2_PI).round() as i32;
        let reduced = (turned != 0)
            .then(|| Float::with_val(self.half_pi.prec(), &*self.half_pi * -turned) + &*x);
        let angle = reduced.as_ref().unwrap_or(x);
        let exponent =
            angle.get_exp().filter(|&e| turned == 0 || e > -(Fixed::<N>::BITS as i32))?;
        let quarter = (turned + quarters).rem_euclid(4);
        let is_sine = quarter % 2 == 0;
        let is_negative = (quarter >= 2) != (is_sine && angle.is_sign_negative());

        let size = Fixed::of(angle, 0);
        let [coarse, fine, ..] = size.top().to_be_bytes();
        let small = size - Fixed::from_top(size.top() & 0xffff_0000);
        let square = small * small;
        let versine = || square * series(&self.inverse_factorials, 2, square, true);
        let sine = |of: Fixed<N>| {
            of - of * square * series(&self.inverse_factorials[1..], 2, square, true)
        };
        let (value, exponent) = match (coarse, fine) {
            (0, 0) if is_sine => (sine(Fixed::of(angle, -exponent)), exponent),
            (0, 0) => (versine().complement(), 0),
            _ => {
                let most =
                    self.turns[0][usize::from(coarse)].then(self.turns[1][usize::from(fine)]);
                let rest = Turn { sine: sine(small), versine: versine() };
                (
                    if is_sine {
                        most.sine_of_sum(rest)
                    } else {
                        most.versine_of_sum(rest).complement()
                    },
                    0,
                )
            }
        };
        value.round_into(x, 0, exponent, is_negative, UNCERTAIN_BITS + 2)
    }
}

/// Calls a method of the narrowest tables that have a word to spare.
macro_rules! by_width {
    ($x:ident.$method:ident($($argument:expr)?)) => {
        match $x.prec().div_ceil(LIMB_BITS) {
            _ if LIMB_BITS != 64 => None,
            ..=2 => THREE.$method($x $(, $argument)?),
            3..=4 => FIVE.$method($x $(, $argument)?),
            5..=6 => SEVEN.$method($x $(, $argument)?),
            7..=8 => NINE.$method($x $(, $argument)?),
            9..=13 => FOURTEEN.$method($x $(, $argument)?),
            _ => None,
        }
    };
}

static THREE: LazyLock<Tables<3>> = LazyLock::new(Tables::new);
static FIVE: LazyLock<Tables<5>> = LazyLock::new(Tables::new);
static SEVEN: LazyLock<Tables<7>> = LazyLock::new(Tables::new);
static NINE: LazyLock<Tables<9>> = LazyLock::new(Tables::new);
static FOURTEEN: LazyLock<Tables<14>> = LazyLock::new(Tables::new);

fn is_short(x: &Float) -> bool {
    x.prec() <= 13 * LIMB_BITS
}

pub fn exp(x: &mut Float) {
    let done = if is_short(x) { by_width!(x.exp()) } else { long::exp(x) };
    done.unwrap_or_else(|| x.exp_mut());
}

pub fn ln(x: &mut Float) {
    let done = if is_short(x) { by_width!(x.ln()) } else { long::ln(x) };
    done.unwrap_or_else(|| x.ln_mut());
}

fn sine(x: &mut Float, quarters: i32) -> Option<()> {
    if is_short(x) { by_width!(x.sine(quarters)) } else { long::sine(x, quarters) }
}

pub fn sin(x: &mut Float) {
    sine(x, 0).unwrap_or_else(|| x.sin_mut());
}

pub fn cos(x: &mut Float) {
    sine(x, 1).unwrap_or_else(|| x.cos_mut());
}

pub fn atan(x: &mut Float) {
    long::atan(x).unwrap_or_else(|| x.atan_mut());
}
