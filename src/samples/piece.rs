//! The curve on one interval.

use std::rc::Rc;

use simba::scalar::RealField;

use super::space::Space;
use super::spline::Spline;
use crate::family::Kind;
use crate::scalar::{count, epsilon, int, ratio};

/// A curve through two samples, in t from 0 to 1, which is linear in x or in ln x.
pub(super) struct Piece<'a, T> {
    /// The interval of the record; the head has none.
    pub interval: Option<usize>,
    pub x: [T; 2],
    pub y: [T; 2],
    /// In x or in ln x, as the space has it.
    pub width: T,
    pub space: Space<'a, T>,
    /// Where the piece is linear in place of the family: the position at which the interval ends
    /// that caused it.
    pub fallback: Option<usize>,
    pub form: Form<'a, T>,
    /// The mean of the member through the two ends, where the rule has found it already.
    pub member_mean: Option<T>,
    pub doubt: Option<Doubt<T>>,
}

/// `auto`'s estimate of the error in a piece's mean of y.
pub(super) struct Doubt<T> {
    pub size: T,
    /// Whether it comes of noise, which averages out along the curve.
    pub is_noise: bool,
}

pub(super) enum Form<'a, T> {
    /// The family's member through the two ends.
    Member,
    /// A straight line, which under a weight runs through the two products.
    Products,
    /// The member plus 6 bulge t (1 - t), from the three-point panel that starts at `panel`.
    Bulged { bulge: T, panel: usize },
    /// The member, with t (1 - t) Σ bend[k] tᵏ added to its u.
    Bent { bend: &'a [T], source: Source<'a, T> },
}

/// The interpolant of u that a bend comes from.
pub(super) enum Source<'a, T> {
    Spline(&'a Rc<Spline<T>>),
    /// The polynomial through the samples from this position on.
    Stencil(usize),
}

/// The part of a piece between two values of x. `None` is the piece's own end.
pub(super) type Cuts<T> = [Option<T>; 2];

/// That part in the piece's own terms.
pub(super) struct Span<T> {
    pub x: [T; 2],
    pub t: [T; 2],
    pub width: T,
}

impl<'a, T: RealField> Piece<'a, T> {
    pub fn span(&self, [from, to]: &Cuts<T>) -> Span<T> {
        let fraction = |x| self.space.distance(&self.x[0], x) / self.width.clone();
        let t = [
            from.as_ref().map_or_else(T::zero, fraction),
            to.as_ref().map_or_else(T::one, fraction),
        ];
        let x = [
            from.as_ref().unwrap_or(&self.x[0]).clone(),
            to.as_ref().unwrap_or(&self.x[1]).clone(),
        ];
        let is_whole = from.is_none() && to.is_none();
        let width = if is_whole { self.width.clone() } else { self.space.distance(&x[0], &x[1]) };
        Span { x, t, width }
    }

    pub fn sign(&self) -> T {
        self.space.sign(&self.y[0], &self.y[1])
    }

    pub fn member_at(&self, t: &T) -> T {
        let [a, b] = self.y.clone();
        self.space.family.between(a, b, t.clone())
    }

    /// The part of the curve that is the shape of some u: all but a bulge.
    pub fn shaped_at(&self, t: &T) -> T {
        match &self.form {
            Form::Bent { bend, .. } => {
                self.space.raise(self.member_at(t), bend_at(bend, t), &self.sign())
            }
            _ => self.member_at(t),
        }
    }

    pub fn at(&self, t: &T) -> T {
        match &self.form {
            Form::Bulged { bulge, .. } => self.member_at(t) + bulge.clone() * arch(t) * int(6),
            _ => self.shaped_at(t),
        }
    }

    /// Whether a bend keeps u where the shape is defined, judged at 15 points, and beside a
    /// zero end, where a power is at the edge of its domain.
    #[inline]
    pub fn stays_in_family(&self) -> bool {
        let beside = |end: usize| (count::<T>(end) - epsilon::<T>().sqrt()).abs();
        let edges = (0..2).filter(|&end| self.y[end].is_zero()).map(beside);
        self.space.kind != Kind::Other
            || (1..16).map(|k| ratio(k, 16)).chain(edges).all(|t: T| {
                let (member, bent) = (self.member_at(&t), self.shaped_at(&t));
                let Form::Bent { bend, .. } = &self.form else { return true };
                // An even power maps a negative u back into its range, but not back to that u.
                let (asked, found) = (bend_at(bend, &t), self.space.rise(&member, &bent));
                let slack = self.space.family.inverse(member.clone() * self.sign()).abs()
                    + asked.clone().abs();
                self.space.passes_through(&member, &bent)
                    && (found - asked).abs() <= slack * ratio(1, 1024)
            })
    }
}

impl<T: RealField> Span<T> {
    /// The piece's t, and x, at the fraction `part` of the span.
    pub fn locate(&self, space: &Space<'_, T>, part: &T) -> (T, T) {
        let t = self.t[0].clone() + (self.t[1].clone() - self.t[0].clone()) * part.clone();
        (t, space.advance(&self.x[0], self.width.clone() * part.clone()))
    }
}

/// t (1 - t).
pub(super) fn arch<T: RealField>(t: &T) -> T {
    t.clone() * (T::one() - t.clone())
}

pub(super) fn bend_at<T: RealField>(bend: &[T], t: &T) -> T {
    bend.iter().rev().fold(T::zero(), |sum, term| sum * t.clone() + term.clone()) * arch(t)
}
