//! erf and erfc.

use super::terms::{count, depth, gaussian_sums, step};
use crate::expression::arithmetic::Arithmetic;
use crate::expression::tree::Function::{Exp, Sqrt};

/// Below this erf is summed, and from it on erfc. Each is then at most 0.72.
const CHANGE: f64 = 0.75;

/// DLMF 7.6.2, whose terms have one sign.
pub fn erf<A: Arithmetic>(x: A::Number) -> A::Number {
    let rough = A::rough(&x);
    if rough.abs() >= CHANGE {
        return if rough > 0.0 { A::int(1) - erfc::<A>(x) } else { erfc::<A>(-x) - A::int(1) };
    }
    let square = x.clone() * x.clone();
    let terms = count::<A>(|k| rough * rough / (k + 0.5));
    let nested = |inner, k| inner * square.clone() * A::int(2) / A::int(2 * k + 1) + A::int(1);
    let sum = (1..terms).rev().fold(A::int(1), nested);
    sum * x * A::call(Exp, -square) * A::int(2) / A::call(Sqrt, A::pi())
}

/// The trapezoid on DLMF 7.7.1, with the residue of its pole: Chiarella and Reichel, Math. Comp. 22 (1968).
pub fn erfc<A: Arithmetic>(x: A::Number) -> A::Number {
    let (rough, reach) = (A::rough(&x), depth::<A>().sqrt());
    if rough.abs() < CHANGE {
        return A::int(1) - erf::<A>(x);
    } else if rough < 0.0 {
        return A::int(2) - erfc::<A>(-x);
    } else if rough > 1e15 {
        return A::int(0);
    }
    let (h, square) = (step::<A>(std::f64::consts::PI / reach), x.clone() * x.clone());
    let [sum] = gaussian_sums::<A, 1>(&h, |u_squared| [x.clone() / (u_squared + square.clone())]);
    let sum =
        (sum * A::int(2) + A::int(1) / x.clone()) * h.clone() / A::pi() * A::call(Exp, -square);
    if rough >= reach {
        return sum;
    }
    let residue = A::call(Exp, A::pi() * x * A::int(-2) / h);
    sum - residue.clone() * A::int(2) / (A::int(1) - residue)
}
