//! The range, resolved once: a head, the intervals of a scope, and a tail.

use std::ops::Deref;
use std::sync::{Arc, Mutex};

use simba::scalar::RealField;

use super::global::Global;
use super::head::HeadCurve;
use super::interval::Piece;
use super::spline::LatestSplines;
use super::tail::TailCurve;
use crate::samples::data::{Cuts, Grid, LinearWhen, Quadrature, Samples, Scope};
use crate::scalar::{epsilon, int};
use crate::{Error, Result};

pub(crate) struct Plan<'a, T: RealField> {
    pub scope: Scope<'a, T>,
    pub head: Option<HeadCurve<T>>,
    pub tail: Option<TailCurve<T>>,
    /// What `best` has found: a model in the place of `auto`, and a truer error between the limits than
    /// the pieces have.
    pub global: Option<Arc<Global<T>>>,
    pub error: Option<T>,
    /// Kept for the gradient, and for the next bin.
    pub splines: Mutex<Option<Box<LatestSplines<T>>>>,
}

impl<'a, T: RealField> Deref for Plan<'a, T> {
    type Target = Scope<'a, T>;

    fn deref(&self) -> &Self::Target {
        &self.scope
    }
}

impl<'a, T: RealField> Plan<'a, T> {
    pub fn new(options: &'a Quadrature<'a, T>, samples: &'a Samples<'a, T>) -> Result<Self> {
        let mut plan = Self::between_samples(Scope::new(options, samples)?);
        plan.extrapolate()?;
        Ok(plan)
    }

    /// Adds the head and the tail that the limits need.
    #[inline(always)]
    pub fn extrapolate(&mut self) -> Result<()> {
        self.add_head().and_then(|()| self.add_tail())
    }

    #[inline(always)]
    pub fn add_head(&mut self) -> Result<()> {
        let Self { scope, head, .. } = self;
        let (record, [lower, upper]) = (&scope.record, &scope.limits);
        if let Some(lower) =
            lower.as_ref().filter(|&x| *x < record.x(0) && Some(x) != upper.as_ref())
            && (scope.options.head.is_some() || !is_near(lower, record.x(0)))
        {
            *head = Some(HeadCurve::new(scope, lower)?);
        }
        Ok(())
    }

    /// The upper limit, if the range goes beyond the samples.
    #[inline(always)]
    pub fn tail_end(&self) -> Option<&T> {
        let (record, [lower, upper]) = (&self.record, &self.limits);
        upper.as_ref().filter(|&x| *x > record.x(record.last()) && Some(x) != lower.as_ref())
    }

    #[inline(always)]
    pub fn add_tail(&mut self) -> Result<()> {
        let Some(end) = self.tail_end() else { return Ok(()) };
        let record = &self.record;
        self.tail = match (is_near(end, record.x(record.last())), &record.samples.grid) {
            (false, _) => TailCurve::new(self)?,
            (true, Grid::Points(_)) => TailCurve::new(self).unwrap_or(None),
            (true, Grid::Step(_)) => None,
        };
        Ok(())
    }

    #[inline(always)]
    pub fn between_samples(scope: Scope<'a, T>) -> Self {
        Self { scope, head: None, tail: None, global: None, error: None, splines: Mutex::new(None) }
    }

    /// The limits that cut a piece, if it lies in the range.
    #[inline]
    pub fn cuts(&self, piece: &Piece<'_, T>) -> Result<Option<Cuts<T>>> {
        let ([lower, upper], [start, end]) = (&self.limits, &piece.x);
        // Equal limits still cut one piece, since as dual numbers they may move apart.
        let is_in_range = if lower.is_some() && lower == upper {
            piece.interval == self.touched().find(|&k| self.record.is_joined(k))
        } else {
            lower.as_ref().is_none_or(|lower| lower < end)
                && upper.as_ref().is_none_or(|upper| upper > start)
        };
        match piece.fallback {
            _ if !is_in_range => Ok(None),
            Some(position) if self.options.linear_when == LinearWhen::Never => {
                let family = self.switch.transform.family.name();
                Err(Error::Undefined { family, index: self.record.index(position) })
            }
            _ => Ok(Some([
                lower.clone().filter(|lower| lower >= start),
                upper.clone().filter(|upper| upper <= end),
            ])),
        }
    }

    /// Visits the head, with the limits that cut it.
    pub fn visit_head(
        &self,
        visit: impl FnOnce(&Piece<'_, T>, &Cuts<T>) -> Result<()>,
    ) -> Result<()> {
        let Some(piece) = self.head.as_ref().map(|head| head.piece(self)) else { return Ok(()) };
        self.cuts(&piece)?.map_or(Ok(()), |cuts| visit(&piece, &cuts))
    }
}

/// An end that was computed may fall just short of a limit. That is no cause to refuse.
#[inline(always)]
fn is_near<T: RealField>(limit: &T, end: T) -> bool {
    (limit.clone() - end.clone()).abs() <= epsilon::<T>() * int(2) * end.abs()
}
