//! A shape's values at its knots, which give its range and start the search for a preimage.

use simba::scalar::RealField;

use super::request::Request;
use crate::expression::Univariate;
use crate::scalar::{
    approximate, epsilon, int, is_constant, is_nan, may_have_derivatives, midpoint, nan, precision,
    without_derivatives,
};
use crate::{Error, Result};

/// A knot from which the shape moves, and the way that it does.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub u: f64,
    pub rises: bool,
}

pub(super) struct Table<T> {
    pub shape: Univariate<T>,
    pub domain: [T; 2],
    /// In strictly ascending order of y.
    pub u: Vec<T>,
    pub y: Vec<T>,
    pub anchor: usize,
    /// Whether the least and the greatest y are taken at an edge, and not only approached.
    is_closed: [bool; 2],
}

impl<T: RealField> Table<T> {
    pub fn new(request: &Request, anchor: Anchor) -> Result<Self> {
        let (shape, domain, mut knots) =
            (request.shape.univariate::<T>(), request.domain(), request.knots::<T>(true));
        let mut start =
            knots.partition_point(|u| approximate(u) < anchor.u).min(knots.len().max(1) - 1);
        if !anchor.rises {
            knots.reverse();
            start = knots.len().max(1) - 1 - start;
        }
        let (mut points, is_low_closed) =
            walk(&shape, &domain, knots.iter().take(start + 1).rev(), -T::one());
        let (above, is_high_closed) = walk(&shape, &domain, knots.iter().skip(start), T::one());
        points.reverse();
        let anchor = points.len().max(1) - 1;
        points.extend(above.into_iter().skip(1));
        if points.len() < 2 {
            return Err(Error::argument(
                "shape",
                "its values are beyond the number type; rescale it",
            ));
        }
        let (u, y) = points.into_iter().map(|[u, y]| (u, y)).unzip();
        Ok(Self { shape, domain, u, y, anchor, is_closed: [is_low_closed, is_high_closed] })
    }

    #[inline]
    pub fn takes(&self, y: &T) -> bool {
        let (low, high) = (&self.y[0], &self.y[self.y.len() - 1]);
        (low < y && y < high) || (y == low && self.is_closed[0]) || (y == high && self.is_closed[1])
    }

    /// The preimage, by Newton's method, which halves the bracket wherever a step gains less.
    pub fn solve(&self, y: T, guess: Option<T>, other_slope: impl Fn(T) -> T) -> T {
        if !self.takes(&y) {
            return nan();
        }
        let step = |u: &T, y: &T| {
            let [value, slope] = self.shape.sloped(u);
            let excess = value - y.clone();
            let slope = if is_nan(&slope) { other_slope(u.clone()) } else { slope };
            [excess.clone() / slope, excess]
        };
        let root = self.root(&without_derivatives(y.clone()), guess.map(without_derivatives), step);
        // Each step doubles the order of the derivatives that are right. None may move the value.
        (0..if may_have_derivatives::<T>() { 3 } else { 0 }).fold(root, |u, _| {
            let [_, excess] = step(&u, &y);
            let change = excess.clone() - without_derivatives(excess);
            let slope = Some(self.shape.sloped(&u)[1].clone()).filter(|slope| !is_nan(slope));
            // A constant needs no slope, which may be 0 or infinite at an edge.
            if is_constant(&y) {
                u
            } else {
                u.clone() - change / slope.unwrap_or_else(|| other_slope(u))
            }
        })
    }

    fn root(&self, y: &T, guess: Option<T>, step: impl Fn(&T, &T) -> [T; 2]) -> T {
        let above = self.y.partition_point(|own| own < y);
        if self.y[above] == *y {
            return self.u[above].clone();
        }
        let [mut under, mut over] = [above - 1, above].map(|k| self.u[k].clone());
        let is_between = |u: &T, a: &T, b: &T| (a < u && u < b) || (b < u && u < a);
        let share = (y.clone() - self.y[above - 1].clone())
            / (self.y[above].clone() - self.y[above - 1].clone());
        let straight = Some(under.clone() + (over.clone() - under.clone()) * share);
        let mut u = [guess, straight]
            .into_iter()
            .flatten()
            .find(|u| is_between(u, &under, &over))
            .unwrap_or_else(|| middle(&under, &over));
        let (mut last_step, rounding) =
            ((over.clone() - under.clone()).abs(), epsilon::<T>() * int(2));
        let mut is_newton = false;
        for _ in 0..256 + 4 * precision::<T>() {
            let [change, excess] = step(&u, y);
            let (next, size) = (u.clone() - change.clone(), change.abs());
            // Each of Newton's steps squares the error, so the last two foretell what the next leaves.
            let left = if is_newton {
                size.clone() * (size.clone() / last_step.clone()).powi(2) * int(16)
            } else {
                size.clone()
            };
            let is_done = excess.clone().abs() <= rounding.clone() * y.clone().abs()
                || (left.min(size.clone()) <= rounding.clone() * u.clone().abs()
                    && size > T::zero());
            if is_done {
                return if is_between(&next, &under, &over) { next } else { u };
            }
            *(if excess < T::zero() { &mut under } else { &mut over }) = u.clone();
            is_newton = size * int(2) <= last_step && is_between(&next, &under, &over);
            let next = if is_newton { next } else { middle(&under, &over) };
            if !is_between(&next, &under, &over) {
                break;
            }
            (last_step, u) = ((next.clone() - u).abs(), next);
        }
        u
    }
}

/// For ends of one sign: geometric, where they differ much in size.
fn middle<T: RealField>(a: &T, b: &T) -> T {
    let (small, large) = if a.clone().abs() < b.clone().abs() {
        (a.clone(), b.clone())
    } else {
        (b.clone(), a.clone())
    };
    if small.is_zero() {
        let near = large.clone() * large.clone().abs().min(epsilon());
        return if near.is_zero() { large * epsilon() } else { near };
    }
    let ratio = small.clone() / large.clone();
    if ratio >= T::zero() && ratio * int(4) < T::one() {
        small.clone().abs().sqrt() * large.abs().sqrt() * small.signum()
    } else {
        midpoint(small, large)
    }
}

/// The points at which `way` times the shape has risen, up to where it has no value or falls; and whether
/// it still rose at an edge.
fn walk<'k, T: RealField>(
    shape: &Univariate<T>,
    domain: &[T; 2],
    knots: impl Iterator<Item = &'k T> + Clone,
    way: T,
) -> (Vec<[T; 2]>, bool) {
    let at = |u: &T| without_derivatives(shape.at(u.clone()));
    let (mut points, mut is_closed, mut before) = (Vec::<[T; 2]>::new(), false, None::<&T>);
    for (knot, next) in knots.clone().zip(knots.skip(1).map(Some).chain([None])) {
        let (mut u, mut y) = (knot.clone(), at(knot));
        let is_edge = !y.is_finite();
        if is_edge && next.is_some_and(|next| at(next).is_finite()) {
            continue;
        } else if let Some(inside) = before.filter(|_| is_edge).cloned() {
            u = edge(inside, u, |u| at(u).is_finite());
            y = at(&u);
        }
        let rise =
            points.last().map_or_else(T::one, |[_, last]| (y.clone() - last.clone()) * way.clone());
        let is_at_last = points.last().is_some_and(|[last, _]| *last == u);
        is_closed = (is_edge || domain.contains(&u)) && (rise > T::zero() || is_at_last);
        let has_fallen = -rise.clone() > y.clone().abs() * epsilon::<T>().sqrt();
        if rise > T::zero() && y.is_finite() {
            points.push([u, y]);
        }
        if is_edge || has_fallen {
            break;
        }
        before = Some(knot);
    }
    (points, is_closed)
}

/// The last u on the way `outside` at which the shape has a value.
fn edge<T: RealField>(mut inside: T, mut outside: T, has_value: impl Fn(&T) -> bool) -> T {
    for _ in 0..2 * f64::MANTISSA_DIGITS {
        let between = middle(&inside, &outside);
        let end = if has_value(&between) { &mut inside } else { &mut outside };
        *end = between;
    }
    inside
}
