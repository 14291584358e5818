//! What the series and the trapezoid sums share.

use crate::expression::arithmetic::Arithmetic;
use crate::expression::tree::Function;

/// e to the minus this is negligible.
pub fn depth<A: Arithmetic>() -> f64 {
    f64::from(A::bits() + 12) * std::f64::consts::LN_2
}

/// The terms that a series needs, whose first is 1 and whose term k is `ratio(k)` of the one before.
pub fn count<A: Arithmetic>(ratio: impl Fn(f64) -> f64) -> i64 {
    let (mut k, mut size, depth) = (0, 0.0, depth::<A>());
    while size > -depth {
        k += 1;
        size += ratio(k as f64).ln();
    }
    k + 4
}

/// A step of at most that size. Any would do, so it carries no rounding.
pub fn step<A: Arithmetic>(most: f64) -> A::Number {
    A::int((most * 1048576.0) as i64) / A::int(1 << 20)
}

/// Σ e^(-u²) f(u²) over u = h, 2h, ..., for each part of f.
pub fn gaussian_sums<A: Arithmetic, const N: usize>(
    h: &A::Number,
    f: impl Fn(A::Number) -> [A::Number; N],
) -> [A::Number; N] {
    let (square, mut sums) = (h.clone() * h.clone(), [(); N].map(|()| A::int(0)));
    // The quotients of neighbouring terms fall by one factor. Their products round, so start afresh often.
    let fall = A::call(Function::Exp, -square.clone() * A::int(2));
    let (mut height, mut quotient) = (A::int(1), A::int(1));
    for k in 1..=(depth::<A>().sqrt() / A::rough(h)) as i64 + 2 {
        [height, quotient] = match k % 4 {
            1 => [k * k, 2 * k + 1].map(|n| A::call(Function::Exp, -square.clone() * A::int(n))),
            _ => [height * quotient.clone(), quotient * fall.clone()],
        };
        for (sum, value) in sums.iter_mut().zip(f(square.clone() * A::int(k * k))) {
            *sum = sum.clone() + value * height.clone();
        }
    }
    sums
}
