//! Γ and ln |Γ|.

use super::terms::{count, depth};
use crate::expression::arithmetic::Arithmetic;
use crate::expression::tree::Function::{Abs, Exp, Floor, Ln, Sin};

pub fn gamma<A: Arithmetic>(x: A::Number) -> A::Number {
    if x < A::int(0) {
        return A::pi() / sin_pi::<A>(x.clone()) / gamma::<A>(A::int(1) - x);
    } else if is_large::<A>(&x) {
        return A::call(Exp, stirling::<A>(x));
    }
    let shift = A::rough(&x) as i64 - 1;
    if shift < 0 {
        return by_series::<A>(x.clone() + A::int(1)) / x;
    }
    (1..=shift).fold(by_series::<A>(x.clone() - A::int(shift)), |product, k| {
        product * (x.clone() - A::int(k))
    })
}

pub fn ln_gamma<A: Arithmetic>(x: A::Number) -> A::Number {
    if x < A::int(0) {
        let sine = A::call(Abs, sin_pi::<A>(x.clone()));
        A::call(Ln, A::pi() / sine) - ln_gamma::<A>(A::int(1) - x)
    } else if is_large::<A>(&x) {
        stirling::<A>(x)
    } else if x < A::int(1) {
        A::call(Ln, by_series::<A>(x.clone() + A::int(1))) - A::call(Ln, x)
    } else {
        A::call(Ln, gamma::<A>(x))
    }
}

fn is_large<A: Arithmetic>(x: &A::Number) -> bool {
    A::rough(x) > f64::from(A::bits() / 2)
}

fn sin_pi<A: Arithmetic>(x: A::Number) -> A::Number {
    let nearest = A::call(Floor, x.clone() + A::int(1) / A::int(2));
    let is_even = A::call(Floor, nearest.clone() / A::int(2)) * A::int(2) == nearest;
    let sine = A::call(Sin, (x - nearest) * A::pi());
    if is_even { sine } else { -sine }
}

/// For x from 1 to 2: the incomplete function, DLMF 8.7.1, up to a limit that leaves nothing out.
fn by_series<A: Arithmetic>(x: A::Number) -> A::Number {
    let limit = depth::<A>().ceil();
    let (terms, limit) = (count::<A>(|k| limit / k).min(3 * limit as i64), A::int(limit as i64));
    let nested = |inner, k| inner * limit.clone() / (x.clone() + A::int(k)) + A::int(1);
    let sum = (1..terms).rev().fold(A::int(1), nested) / x.clone();
    sum * A::call(Exp, -limit.clone()) * limit.clone() * A::powf(limit, x - A::int(1))
}

/// DLMF 5.11.1. With bₖ = B₂ₖ/(2k)!, (2k + 1) bₖ = -Σ bⱼ bₖ₋ⱼ, and nothing cancels.
fn stirling<A: Arithmetic>(x: A::Number) -> A::Number {
    let (rough, half) = (A::rough(&x), A::int(1) / A::int(2));
    let leading = (x.clone() - half.clone()) * (A::call(Ln, x.clone()) - A::int(1));
    let (mut b, mut factor) = (vec![A::int(1) / A::int(12)], A::int(1) / x.clone());
    let mut series = A::call(Ln, A::pi() * A::int(2)) * half.clone() - half;
    for k in 1..count::<A>(|k| (k / (3.0 * rough)).powi(2)) {
        series = series + b[k as usize - 1].clone() * factor.clone();
        factor = factor * A::int(2 * k * (2 * k - 1)) / x.clone() / x.clone();
        let products = b.iter().zip(b.iter().rev()).map(|(a, b)| a.clone() * b.clone());
        b.push(-products.fold(A::int(0), |sum, product| sum + product) / A::int(2 * k + 3));
    }
    leading + series
}
