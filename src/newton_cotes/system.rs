//! The paper's linear system for the alphas.
//!
//! Its row j, Σ αₖ (ξₖʲ - ξₖ + 1) = 2/(j + 1), says that the rule is exact on xʲ. Rows 1 to n - 1
//! serve every n; for odd n they have the solution of the paper's rows 2 to n. Combining them into
//! exactness on Chebyshev polynomials lowers the condition number to below 2ⁿ. That still costs up
//! to n bits, which iterative refinement wins back: the residuals are taken in integers.

use nalgebra::{DMatrix, DVector};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use simba::scalar::RealField;

use super::check_points;
use super::fraction::{nearest, power_of_two};
use crate::scalar::{approximate, int, precision};
use crate::{Error, Result};

/// A Newton-Cotes rule on [0, 1] in the type `T`, from [`solve`].
///
/// ```
/// # use nlquad::newton_cotes::solve;
/// assert_eq!(solve::<f64>(3)?.alphas, [-1.0 / 3.0, 4.0 / 3.0]);
/// # Ok::<(), nlquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution<T> {
    /// The weight of each of the n points.
    pub weights: Vec<T>,
    /// The share of each of the n - 1 split trapezoids.
    pub alphas: Vec<T>,
}

/// The bits beyond the type's own to which the alphas are refined.
const GUARD_BITS: u32 = 48;
/// The bits that a pass of refinement must have left after the condition number took its share.
const SPARE_BITS: u32 = 8;

/// The rule of `points` points, by nalgebra's LU decomposition in `T`, right to the last place.
///
/// `T` needs `points` + 8 bits, so f64 serves up to 45 points. With fewer, the result is an
/// [`Error::Precision`]; [`exact`](super::exact) has no such limit.
///
/// ```
/// use nlquad::{Error, newton_cotes::solve};
///
/// assert_eq!(solve::<f64>(5)?.weights, [7.0, 32.0, 12.0, 32.0, 7.0].map(|w| w / 90.0));
/// assert!(matches!(solve::<f64>(101), Err(Error::Precision { needed: 109, .. })));
/// # Ok::<(), Error>(())
/// ```
pub fn solve<T: RealField>(points: usize) -> Result<Solution<T>> {
    check_points(points)?;
    let (needed, bits) = (points as u32 + SPARE_BITS, precision::<T>());
    if bits < needed {
        return Err(Error::Precision { needed, available: bits });
    }
    // The alphas are held as whole multiples of 1/unit.
    let unit = BigInt::one() << (bits + GUARD_BITS);
    let alphas = refine::<T>(&rows(points - 1), &unit, bits)
        .ok_or(Error::Precision { needed: 2 * bits, available: bits })?;

    // Tₖ = (ξₖ f(0) + f(ξₖ) + (1 - ξₖ) f(1))/2.
    let intervals = points - 1;
    let mut weights: Vec<_> = alphas.iter().map(|alpha| alpha * intervals).collect();
    weights[0] += alphas.iter().enumerate().map(|(k, alpha)| alpha * k).sum::<BigInt>();
    weights.push(alphas.iter().enumerate().map(|(k, alpha)| alpha * (intervals - k)).sum());

    let round = |values: &[BigInt], unit: &BigInt| -> Result<Vec<T>> {
        values.iter().map(|value| nearest(value, unit, bits).ok_or(Error::Overflow)).collect()
    };
    Ok(Solution {
        weights: round(&weights, &(&unit * 2_u32 * intervals))?,
        alphas: round(&alphas, &unit)?,
    })
}

/// The equation Σ entriesₖ αₖ = right. Divided by `scale`, its entries are of size 1.
struct Row {
    entries: Vec<BigInt>,
    right: BigInt,
    scale: BigInt,
}

/// For the Chebyshev polynomial Cⱼ of s = 2ξ - 1: Σ αₖ (ξₖ Cⱼ(-1) + Cⱼ(sₖ) + 1 - ξₖ) = ∫ Cⱼ ds. For
/// j = 1 that is 0 = 0, so the first row is the one of j = 0: the alphas sum to 1.
fn rows(intervals: usize) -> Vec<Row> {
    let m = intervals as i64;
    let nodes: Vec<i64> = (0..m).map(|k| 2 * k - m).collect();
    let ones = vec![BigInt::one(); intervals];
    let mut rows = vec![Row { entries: ones.clone(), right: 1.into(), scale: 1.into() }];
    // mʲ Cⱼ(sₖ) is an integer.
    let (mut before, mut values) = (ones, nodes.iter().map(|&s| s.into()).collect::<Vec<BigInt>>());
    let mut power = BigInt::from(m);
    for j in 2..=m {
        for ((before, value), s) in before.iter_mut().zip(&values).zip(&nodes) {
            *before = value * (2 * s) - &*before * (m * m);
        }
        std::mem::swap(&mut before, &mut values);
        let ends = |s: i64| &power * if j % 2 == 0 { m } else { -s };
        let entries = values.iter().zip(&nodes).map(|(value, &s)| (value + ends(s)) * (j * j - 1));
        let entries = entries.collect();
        power *= m;
        let right = if j % 2 == 0 { &power * -2 } else { BigInt::zero() };
        rows.push(Row { entries, right, scale: &power * (j * j - 1) });
    }
    rows
}

/// The solution times `unit`, if the corrections die out.
fn refine<T: RealField>(rows: &[Row], unit: &BigInt, bits: u32) -> Option<Vec<BigInt>> {
    let size = rows.len();
    // What is too small for the type does not matter to a correction.
    let scaled =
        |value: &BigInt, row: &Row| nearest(value, &row.scale, bits).unwrap_or_else(T::zero);
    let lu = DMatrix::from_fn(size, size, |j, k| scaled(&rows[j].entries[k], &rows[j])).lu();
    let mut alphas = vec![BigInt::zero(); size];
    for _ in 0..bits + GUARD_BITS {
        let residual = |row: &Row| {
            let left: BigInt = row.entries.iter().zip(&alphas).map(|(a, b)| a * b).sum();
            scaled(&(&row.right * unit - left), row)
        };
        let corrections = lu.solve(&DVector::from_iterator(size, rows.iter().map(residual)))?;
        for (alpha, correction) in alphas.iter_mut().zip(&corrections) {
            *alpha += whole_part(correction.clone())?;
        }
        if corrections.iter().all(|correction| correction.clone().abs() < int(2)) {
            return Some(alphas);
        }
    }
    None
}

/// A finite value without its fraction. It is taken apart from the top, in pieces that any type
/// holds exactly, since dual numbers have no `trunc`.
fn whole_part<T: RealField>(mut value: T) -> Option<BigInt> {
    const PIECE_BITS: i64 = 20;
    if !value.is_finite() {
        return None;
    }
    let pieces = (approximate(&value.clone().abs().log2()).max(0.0) as i64) / PIECE_BITS;
    value *= power_of_two(-pieces * PIECE_BITS);
    let mut whole = BigInt::zero();
    for _ in 0..=pieces {
        let piece = approximate(&value) as i64;
        whole = (whole << PIECE_BITS) + piece;
        value = (value - int(piece)) * int(1 << PIECE_BITS);
    }
    Some(whole)
}
