//! Bessel's J and K, of whole order.

use std::f64::consts::TAU;

use super::terms::{count, depth, gaussian_sums, step};
use crate::expression::arithmetic::Arithmetic;
use crate::expression::tree::Function::{Cos, Exp, Ln, Sin, Sqrt};

pub fn j<A: Arithmetic>(n: u32, x: A::Number) -> A::Number {
    let (rough, n) = (A::rough(&x), i64::from(n));
    if rough < 0.0 {
        let mirrored = j::<A>(n as u32, -x);
        if n % 2 == 0 { mirrored } else { -mirrored }
    } else if rough <= 2.0 {
        // DLMF 10.2.2.
        let quarter_square = x.clone() * x.clone() / A::int(4);
        let nested = |inner, k| A::int(1) - inner * quarter_square.clone() / A::int(k * (k + n));
        let sum = (1..count::<A>(|k| (k * k).recip())).rev().fold(A::int(1), nested);
        (1..=n).fold(sum, |product, k| product * x.clone() / A::int(2 * k))
    } else if rough < depth::<A>().max(n as f64) {
        miller::<A>(n, x)
    } else {
        upward::<A>(n, &x, [0, 1].map(|order| hankel::<A>(order, &x)), -1)
    }
}

/// From the orders 0 and 1, by DLMF 10.6.1 with a `sign` of -1, or by 10.29.1.
fn upward<A: Arithmetic>(
    n: i64,
    x: &A::Number,
    [zeroth, first]: [A::Number; 2],
    sign: i64,
) -> A::Number {
    let next = |[lower, upper]: [A::Number; 2], k: i64| {
        [upper.clone(), upper * A::int(2 * k) / x.clone() + lower * A::int(sign)]
    };
    let [lower, upper] = (1..n).fold([zeroth, first], next);
    if n == 0 { lower } else { upper }
}

/// The recurrence downward from far above n and x, scaled by 1 = J₀ + 2J₂ + 2J₄ + ...: DLMF 3.6(iii).
fn miller<A: Arithmetic>(n: i64, x: A::Number) -> A::Number {
    let (rough, large) = (A::rough(&x), A::int(1 << 40));
    let above = rough.max(n as f64).ceil();
    let start = above as i64 + count::<A>(|k| (-((above + k) / rough).acosh()).exp());
    let [mut upper, mut value, mut sum, mut found] = [0, 1, 0, 0].map(A::int);
    for k in (0..=start).rev() {
        if k == n {
            found = value.clone();
        }
        if k % 2 == 0 {
            sum = sum + value.clone() * A::int(if k == 0 { 1 } else { 2 });
        }
        (upper, value) = (value.clone(), value * A::int(2 * k) / x.clone() - upper);
        if value > large {
            [upper, value, sum, found] =
                [upper, value, sum, found].map(|part| part / large.clone());
        }
    }
    found / sum
}

/// DLMF 10.17.3, for the order 0 or 1.
fn hankel<A: Arithmetic>(order: i64, x: &A::Number) -> A::Number {
    let (rough, mut term, mut sums) = (A::rough(x), A::int(1), [A::int(1), A::int(0)]);
    for k in 1..count::<A>(|k| k / (2.0 * rough)) {
        let rise = (4 * order - (2 * k - 1).pow(2)) * if k % 2 == 0 { -1 } else { 1 };
        term = term * A::int(rise) / A::int(8 * k) / x.clone();
        sums[k as usize % 2] = sums[k as usize % 2].clone() + term.clone();
    }
    // The sine and cosine of x itself, which has not been rounded by a shift.
    let ([even, odd], [sine, cosine]) =
        (sums, [Sin, Cos].map(|function| A::call(function, x.clone())));
    let (sum, difference) = (sine.clone() + cosine.clone(), sine - cosine);
    let wave =
        if order == 0 { even * sum - odd * difference } else { even * difference + odd * sum };
    wave / A::call(Sqrt, A::pi() * x.clone())
}

/// With Euler's constant, it takes the series whatever x is.
pub fn k<A: Arithmetic>(n: u32, x: A::Number, euler: Option<A::Number>) -> A::Number {
    let rough = A::rough(&x);
    let lowest = match euler {
        _ if x < A::int(0) => return A::nan(),
        _ if x == A::int(0) => return A::int(1) / A::int(0),
        _ if rough > 1e15 => return A::int(0),
        Some(euler) => k_by_series::<A>(&x, euler),
        None if rough < 0.5 => k_by_series::<A>(&x, euler_constant::<A>()),
        None => k_by_trapezoid::<A>(&x),
    };
    upward::<A>(n.into(), &x, lowest, 1)
}

/// Σ qᵏ/k!² and Σ qᵏ/(k! (k + 1)!), each plain and with the harmonic numbers of DLMF 10.31.1.
fn harmonic_sums<A: Arithmetic>(q: A::Number) -> [A::Number; 4] {
    let (rough, mut sums) = (A::rough(&q), [0; 4].map(A::int));
    let (mut term, mut harmonic) = (A::int(1), A::int(0));
    for k in 1..count::<A>(|k| rough / (k * k)) {
        let (shifted, next) = (term.clone() / A::int(k), harmonic.clone() + A::int(1) / A::int(k));
        let terms = [
            term.clone(),
            term * harmonic.clone(),
            shifted.clone(),
            shifted.clone() * (harmonic + next.clone()),
        ];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.clone() + term);
        (term, harmonic) = (shifted * q.clone() / A::int(k), next);
    }
    sums
}

fn k_by_series<A: Arithmetic>(x: &A::Number, euler: A::Number) -> [A::Number; 2] {
    let half = x.clone() / A::int(2);
    let logarithm = A::call(Ln, half.clone()) + euler;
    let [even, even_harmonic, odd, odd_harmonic] = harmonic_sums::<A>(half.clone() * half.clone());
    [
        even_harmonic - logarithm.clone() * even,
        A::int(1) / x.clone() + (logarithm * odd - odd_harmonic / A::int(2)) * half,
    ]
}

/// K₀ is negligible far out, which leaves γ: Brent and McMillan, Math. Comp. 34 (1980).
fn euler_constant<A: Arithmetic>() -> A::Number {
    let half = A::int((depth::<A>() / 4.0) as i64);
    let [plain, harmonic, ..] = harmonic_sums::<A>(half.clone() * half.clone());
    harmonic / plain - A::call(Ln, half)
}

/// With u² = x (cosh t - 1), DLMF 10.32.9 is a Gaussian times a function whose branch points are ±i √(2x).
fn k_by_trapezoid<A: Arithmetic>(x: &A::Number) -> [A::Number; 2] {
    let strip = (2.0 * A::rough(x)).min(depth::<A>());
    let h = step::<A>(TAU * strip.sqrt() / (depth::<A>() + strip));
    let heights = |u_squared: A::Number| {
        let height = A::int(1) / A::call(Sqrt, x.clone() * A::int(2) + u_squared.clone());
        [height.clone(), height * (u_squared / x.clone() + A::int(1))]
    };
    let ([centre, _], decay) = (heights(A::int(0)), A::call(Exp, -x.clone()));
    gaussian_sums::<A, 2>(&h, heights)
        .map(|sum| (sum * A::int(2) + centre.clone()) * h.clone() * decay.clone())
}
