//! The roots of Legendre's polynomial of even degree to many digits, from its series in x²: Johansson and
//! Mezzarobba, SIAM J. Sci. Comput. 40 (2018). Each step trebles the digits.

use std::f64::consts::LOG2_E;

use rug::Float;

use super::series::Powers;

/// From the f64 of a root t < 1/2 of Pₙ(1 - 2t): the root, and its weight up to a common factor.
pub fn refined_root(n: u32, t: f64, bits: u32) -> [Float; 2] {
    // Near an end, the second and third derivatives are n² and n⁴ times the first.
    let (loss, mut stages) = (3 * n.ilog2() / 2 + 6, vec![bits + 4 * n.ilog2() + 16]);
    while stages[stages.len() - 1] / 3 + loss > 48 {
        stages.push(stages[stages.len() - 1] / 3 + loss);
    }
    let (mut x, mut slope) = (1_u32 - Float::with_val(128, 2.0 * t), Float::new(2));
    for &bits in stages.iter().rev() {
        [x, slope] = step(n, x, bits);
    }
    let weight = ((1_u32 - x.clone().square()) * slope.square()).recip();
    [(1_u32 - x) >> 1_u32, weight]
}

/// The next x, and the derivative there up to a constant factor.
fn step(n: u32, x: Float, bits: u32) -> [Float; 2] {
    let (half, rough) = (n / 2, x.to_f64());
    let stride = (n as usize).isqrt();
    // The terms rise to about (x + √(1 + x²))ⁿ, and a power of a small x has fewer digits.
    let growth = f64::from(n) * rough.asinh() * LOG2_E - 2.0 * stride as f64 * rough.log2();
    let working = bits + growth.min(1.28 * f64::from(n)) as u32 + 32;
    let square = Float::with_val(working, x.square_ref());
    let powers = Powers::new(&square, working, stride);
    let rise =
        |k: u32, odd: u32| ((k + odd) as i32 - half as i32 - 1) * (n + 2 * (k + odd) - 1) as i32;
    let value = powers.sum(half as usize + 1, 0, |k| (rise(k, 0), k * (2 * k - 1)));
    let slope =
        powers.sum(half as usize, 0, |k| (rise(k, 1), k * (2 * k + 1))) * &x * rise(1, 0) * 2_u32;

    // Legendre's equation gives the second and the third derivative, over the first.
    let (x, eigenvalue) = (Float::with_val(bits, x), n * (n + 1));
    let (newton, spread) =
        (Float::with_val(bits, &value / &slope), Float::with_val(bits, 1 - square));
    let second = (x.clone() * 2_u32 - newton.clone() * eigenvalue) / &spread;
    let third = (x.clone() * &second * 4_u32 - (eigenvalue - 2)) / spread;
    let shift = -((second.clone() * &newton / 2_u32 + 1_u32) * newton);
    let change = (third * &shift / 2_u32 + second) * &shift + 1_u32;
    [x + shift, change * slope]
}
