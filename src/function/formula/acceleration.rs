//! The limit of the integrals up to the ends of ever more cells.
//!
//! Euler's averaging takes out what oscillates. What is left may fall like a power of x, and is then
//! extrapolated in 1/x by the W transformation: Sidi, *Practical Extrapolation Methods* (2003).

use std::collections::BTreeMap;
use std::f64::consts::PI;

use simba::scalar::RealField;

use crate::function::size::Size;
use crate::scalar::{approximate, count, int};

/// A mean that falls no faster than x to the power -1 - 1/this is not told from one that diverges.
const SLOWEST: f64 = 64.0;

pub struct Limit<T> {
    pub value: T,
    pub error: Size,
    /// How much the errors of the sums are magnified.
    pub magnification: Size,
    /// About what lies beyond the last cell, once averaged.
    pub remainder: Size,
    /// Whether a mean was extrapolated.
    pub has_mean: bool,
    /// Whether that was one that diverges.
    pub diverges: bool,
}

/// An averaged sum, with x times the averaged integrand there: what is left is that times a series in 1/x.
#[derive(Clone)]
struct Point<T> {
    sum: T,
    remainder: T,
    inverse: T,
}

/// `sums[k]` reaches to `x[k]`, and each is off by at most `noise`. A mean below `negligible` is left out.
pub fn limit<T: RealField>(sums: &[T], x: &[T], noise: Size, negligible: Size) -> Limit<T> {
    let cells = sums.len() - 1;
    let order = (cells / 3) & !1;
    let weights = binomial::<T>(order);
    let averaged = |first: usize| {
        weights
            .iter()
            .zip(&sums[first..])
            .fold(T::zero(), |sum, (weight, own)| sum + weight.clone() * own.clone())
    };
    let mut kept = BTreeMap::new();
    let mut point = |first: usize| {
        let (here, next) = (&x[first + order / 2], &x[first + order / 2 + 1]);
        let make = || {
            let sum = averaged(first);
            let remainder =
                (averaged(first + 1) - sum.clone()) * here.clone() / (next.clone() - here.clone());
            Point { sum, remainder, inverse: x[cells].clone() / here.clone() }
        };
        kept.entry(first).or_insert_with(make).clone()
    };

    let (nearest, farthest) = (cells / 6, cells - order - 1);
    let last = point(farthest);
    let error = Size::of(&last.remainder) * Size::new(SLOWEST);
    let mut best = Limit {
        value: last.sum,
        error,
        magnification: Size::ONE,
        remainder: error,
        has_mean: false,
        diverges: false,
    };
    let inverse = |first: usize| approximate(&x[first + order / 2]).recip();
    let (mut earlier, mut size) = (None::<T>, 3);
    while 2 * size < farthest - nearest
        && error > negligible.max(noise)
        && best.error > noise * best.magnification
    {
        // Chebyshev's points in 1/x magnify errors the least.
        let place = |k: usize| {
            let share = (PI / 2.0 * k as f64 / (size - 1) as f64).sin().powi(2);
            let wanted = inverse(nearest) * (1.0 - share) + inverse(farthest) * share;
            (nearest..farthest).find(|&first| inverse(first) <= wanted).unwrap_or(farthest)
        };
        let mut places: Vec<_> = (0..size).map(place).collect();
        places.dedup();
        let mut own = extrapolated(&places.into_iter().map(&mut point).collect::<Vec<_>>());
        own.error = earlier
            .replace(own.value.clone())
            .map_or(Size::INFINITE, |value| Size::of(&(value - own.value.clone())));
        if own.error + noise * own.magnification < best.error + noise * best.magnification {
            best = own;
        }
        size += (size / 6).max(1);
    }
    best
}

/// The weights of so many averagings, from the middle outward so that none overflows.
fn binomial<T: RealField>(order: usize) -> Vec<T> {
    let mut weights = vec![T::one(); order + 1];
    for k in (0..order / 2).rev() {
        weights[k] = weights[k + 1].clone() * count(k + 1) / count(order - k);
        weights[order - k] = weights[k].clone();
    }
    let total = weights.iter().cloned().fold(T::zero(), T::add);
    weights.into_iter().map(|weight| weight / total.clone()).collect()
}

/// The limit for which (limit - sum)/remainder is a polynomial of the least degree.
fn extrapolated<T: RealField>(points: &[Point<T>]) -> Limit<T> {
    // Lagrange's weights at 0. Times 1/x they are those of the highest divided difference, but for a factor.
    let at_zero = |(k, own): (usize, &Point<T>)| {
        let others = points.iter().enumerate().filter(|(j, _)| *j != k);
        others.fold(T::one(), |product, (_, other)| {
            product * other.inverse.clone() / (other.inverse.clone() - own.inverse.clone())
        }) / own.remainder.clone()
    };
    let at_zero: Vec<T> = points.iter().enumerate().map(at_zero).collect();
    let sum = |term: &dyn Fn(T, &Point<T>) -> T| {
        at_zero
            .iter()
            .zip(points)
            .fold(T::zero(), |sum, (weight, point)| sum + term(weight.clone(), point))
    };
    let (total, base) =
        (sum(&|weight, point| weight * point.inverse.clone()), &points[points.len() - 1].sum);
    let value =
        sum(&|weight, point| weight * point.inverse.clone() * (point.sum.clone() - base.clone()))
            / total.clone()
            + base.clone();
    let magnification =
        Size::of(&(sum(&|weight, point| (weight * point.inverse.clone()).abs()) / total))
            .shifted(2.0);
    // For a mean like x^p the polynomial starts with -1/(p + 1).
    let leading = sum(&|weight, point| weight * (value.clone() - point.sum.clone()));
    let diverges = leading * int(1000) < -T::one();
    Limit {
        value,
        error: Size::INFINITE,
        magnification,
        remainder: Size::of(&points[points.len() - 1].remainder),
        has_mean: true,
        diverges,
    }
}
