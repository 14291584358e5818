//! The curve on one interval.

use std::sync::Arc;

use simba::scalar::RealField;

use super::block::LocalError;
use super::global::Global;
use super::spline::Spline;
use crate::Result;
use crate::family::Kind;
use crate::samples::data::{Cuts, Record, Scope, Transform};
use crate::scalar::{count, epsilon, int, is_tiny, may_have_derivatives, ratio};

pub(crate) type Visit<'v, T> = dyn FnMut(&Piece<'_, T>) -> Result<()> + 'v;

/// A curve through two samples, in t from 0 to 1, which is linear in x or in ln x.
pub(crate) struct Piece<'a, T> {
    /// The interval of the record; the head has none.
    pub interval: Option<usize>,
    pub x: [T; 2],
    pub y: [T; 2],
    /// In x or in ln x, as the transform has it.
    pub width: T,
    pub transform: Transform<'a, T>,
    /// Where the piece is linear in place of the family: the position at which the interval ends
    /// that caused it.
    pub fallback: Option<usize>,
    pub form: Form<'a, T>,
    /// The mean of the member through the two ends, where the rule has found it already.
    pub member_mean: Option<T>,
    /// The mean of the whole piece over x, likewise.
    pub mean: Option<T>,
    pub error: Option<LocalError<T>>,
}

pub(crate) enum Form<'a, T> {
    /// The family's member through the two ends.
    Member,
    /// A straight line, which under a weight runs through the two products.
    Products,
    /// The member plus 6 bulge t (1 - t), from the three-point panel that starts at `panel`.
    Bulged { bulge: T, panel: usize },
    /// The member, with t (1 - t) Σ correction[k] tᵏ added to its u, and then times 1 + swell t (1 - t).
    Corrected { correction: &'a [T], swell: Option<T>, origin: Origin<'a, T> },
    /// One formula for all the intervals, on that of this number.
    Global(&'a Arc<Global<T>>, usize),
}

impl<T: RealField> Form<'_, T> {
    /// That of a piece that joins two samples and no more.
    #[inline]
    pub fn joining(scope: &Scope<'_, T>, transform: &Transform<'_, T>) -> Self {
        if scope.joins_products() && transform.kind == Kind::Linear {
            Self::Products
        } else {
            Self::Member
        }
    }
}

/// What a correction comes from.
pub(crate) enum Origin<'a, T> {
    Spline(&'a Arc<Spline<T>>),
    /// The samples nearby.
    Local {
        rank: usize,
        /// The sign that they share, if they do. Only rounding could give the curve the other.
        sign: Option<i32>,
    },
}

/// The part of a piece between two cuts, in the piece's own terms.
pub(crate) struct Span<T> {
    pub x: [T; 2],
    pub t: [T; 2],
    pub width: T,
}

impl<'a, T: RealField> Piece<'a, T> {
    /// The member on an interval: the family's, or with a `fallback` the linear family's.
    #[inline(always)]
    pub fn member(
        record: &Record<'_, T>,
        family: Transform<'a, T>,
        interval: usize,
        fallback: Option<usize>,
    ) -> Self {
        let transform = if fallback.is_some() { Transform::linear() } else { family };
        let [x, y] = [
            [record.x(interval), record.x(interval + 1)],
            [record.y(interval), record.y(interval + 1)],
        ];
        let width = record.distance(interval, interval + 1, transform.log_x);
        Self { interval: Some(interval), fallback, ..Self::through(transform, [x, y], width) }
    }

    /// The member through two points that need be no samples.
    #[inline(always)]
    pub fn through(transform: Transform<'a, T>, [x, y]: [[T; 2]; 2], width: T) -> Self {
        let (interval, fallback, form) = (None, None, Form::Member);
        Self {
            interval,
            x,
            y,
            width,
            transform,
            fallback,
            form,
            member_mean: None,
            mean: None,
            error: None,
        }
    }

    /// The degree of the polynomial; for `auto`, as in `block::RANK`.
    #[inline(always)]
    pub fn rank(&self) -> usize {
        match &self.form {
            Form::Member | Form::Products => 1,
            Form::Bulged { .. } => 2,
            Form::Corrected { correction, origin: Origin::Spline(_), .. } => correction.len() + 1,
            Form::Corrected { origin: Origin::Local { rank, .. }, .. } => *rank,
            Form::Global(global, _) => global.model.degree(),
        }
    }

    /// The factor on the shaped curve.
    pub fn swell_at(&self, t: &T) -> T {
        match &self.form {
            Form::Corrected { swell: Some(swell), .. } => T::one() + swell.clone() * arch(t),
            _ => T::one(),
        }
    }

    pub fn span(&self, [from, to]: &Cuts<T>) -> Span<T> {
        let fraction = |x| self.transform.distance(&self.x[0], x) / self.width.clone();
        let t = [
            from.as_ref().map_or_else(T::zero, fraction),
            to.as_ref().map_or_else(T::one, fraction),
        ];
        let x = [
            from.as_ref().unwrap_or(&self.x[0]).clone(),
            to.as_ref().unwrap_or(&self.x[1]).clone(),
        ];
        let is_whole = from.is_none() && to.is_none();
        let width =
            if is_whole { self.width.clone() } else { self.transform.distance(&x[0], &x[1]) };
        Span { x, t, width }
    }

    pub fn sign(&self) -> T {
        self.transform.sign(&self.y[0], &self.y[1])
    }

    pub fn member_at(&self, t: &T) -> T {
        let [a, b] = self.y.clone();
        self.transform.family.between(a, b, t.clone())
    }

    /// The part of the curve that is the shape of some u: all but a bulge or a swell.
    pub fn shaped_at(&self, t: &T) -> T {
        match &self.form {
            Form::Corrected { correction, .. } => {
                self.transform.raise(self.member_at(t), correction_at(correction, t), &self.sign())
            }
            _ => self.member_at(t),
        }
    }

    pub fn at(&self, t: &T) -> T {
        match &self.form {
            Form::Bulged { bulge, .. } => self.member_at(t) + bulge.clone() * arch(t) * int(6),
            Form::Corrected { origin: Origin::Local { sign: Some(sign), .. }, .. } => {
                let value = self.shaped_at(t) * self.swell_at(t);
                if value.clone() * int((*sign).into()) < T::zero() { T::zero() } else { value }
            }
            Form::Global(global, interval) => global.at(*interval, t),
            _ => self.shaped_at(t) * self.swell_at(t),
        }
    }

    /// At an end it is the sample itself, unless x is a dual number that may move.
    pub fn at_x(&self, x: &T) -> T {
        match self.x.iter().position(|end| end == x).filter(|_| !may_have_derivatives::<T>()) {
            Some(end) => self.y[end].clone(),
            None => self.at(&(self.transform.distance(&self.x[0], x) / self.width.clone())),
        }
    }

    /// Whether the curve is below the normal range, and yet not 0.
    pub fn is_subnormal(&self) -> bool {
        self.y.iter().all(is_tiny) && {
            let middle = self.at(&ratio(1, 2));
            is_tiny(&middle) && !(middle.is_zero() && self.y.iter().all(T::is_zero))
        }
    }

    /// Whether a correction keeps u where the shape is defined, judged at 15 points, and beside a
    /// zero end, where a power is at the edge of its domain.
    #[inline]
    pub fn stays_in_family(&self) -> bool {
        let beside = |end: usize| (count::<T>(end) - epsilon::<T>().sqrt()).abs();
        let edges = (0..2).filter(|&end| self.y[end].is_zero()).map(beside);
        self.transform.kind != Kind::Other
            || (1..16).map(|k| ratio(k, 16)).chain(edges).all(|t: T| {
                let (member, corrected) = (self.member_at(&t), self.shaped_at(&t));
                let Form::Corrected { correction, .. } = &self.form else { return true };
                // An even power maps a negative u back into its range, but not back to that u.
                let (asked, found) =
                    (correction_at(correction, &t), self.transform.rise(&member, &corrected));
                let slack = self.transform.family.inverse(member.clone() * self.sign()).abs()
                    + asked.clone().abs();
                self.transform.passes_through(&member, &corrected)
                    && (found - asked).abs() <= slack * ratio(1, 1024)
            })
    }
}

impl<T: RealField> Span<T> {
    /// The piece's t, and x, at the fraction `part` of the span.
    pub fn locate(&self, transform: &Transform<'_, T>, part: &T) -> (T, T) {
        let t = self.t[0].clone() + (self.t[1].clone() - self.t[0].clone()) * part.clone();
        (t, transform.advance(&self.x[0], self.width.clone() * part.clone()))
    }
}

/// t (1 - t).
pub(crate) fn arch<T: RealField>(t: &T) -> T {
    t.clone() * (T::one() - t.clone())
}

pub(crate) fn correction_at<T: RealField>(correction: &[T], t: &T) -> T {
    correction.iter().rev().fold(T::zero(), |sum, term| sum * t.clone() + term.clone()) * arch(t)
}
