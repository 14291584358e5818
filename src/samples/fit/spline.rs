//! The rule `spline`. Each stretch of intervals that keep the family has its own. The other intervals
//! take their pieces from one spline of y itself over the whole run.

use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use super::two_point::chord;
use crate::Result;
use crate::family::Kind;
use crate::samples::data::Transform;
use crate::samples::piece::{
    Arcs, BY_TERM, Fit, Form, LatestSplines, Origin, Piece, Plan, Pull, SPLINE_DEGREE, Source,
    Spline, Visit,
};

pub(crate) struct Splines<'a, T: RealField> {
    scope: &'a Plan<'a, T>,
    latest: LatestSplines<T>,
}

impl<T: RealField> Drop for Splines<'_, T> {
    fn drop(&mut self) {
        if let Ok(mut kept) = self.scope.splines.lock() {
            *kept = Some(Box::new(self.latest.clone()));
        }
    }
}

impl<'a, T: RealField> Splines<'a, T> {
    pub fn new(scope: &'a Plan<'a, T>) -> Self {
        let kept = scope.splines.lock().ok().and_then(|mut kept| kept.take());
        Self {
            scope,
            latest: kept.map_or(LatestSplines { run: 0..0, own: None, linear: None }, |kept| *kept),
        }
    }

    /// The spline on an interval, and whether it is the fallback.
    fn on(&mut self, interval: usize) -> (Arc<Spline<T>>, bool) {
        let (record, transform) = (&self.scope.record, self.scope.switch.transform);
        if let Some(own) = self.latest.own.as_ref().filter(|own| own.intervals.contains(&interval))
        {
            return (own.clone(), false);
        }
        if !self.scope.switch.keeps(record, interval) {
            let of_y =
                || Arc::new(Spline::new(record, Transform::linear(), self.latest.run.clone()));
            return (self.latest.linear.get_or_insert_with(of_y).clone(), true);
        }
        let own = Arc::new(Spline::new(record, transform, self.stretch(interval)));
        (self.latest.own.insert(own).clone(), false)
    }

    /// Takes those of the first `intervals` that share a spline, and gives them after what `on` gives.
    fn take_stretch(
        &mut self,
        intervals: &mut Range<usize>,
    ) -> Option<(Arc<Spline<T>>, bool, Range<usize>)> {
        (intervals.start < intervals.end && self.latest.run.len() > 1).then_some(())?;
        let (spline, is_fallback) = self.on(intervals.start);
        let keeps = |&k: &usize| self.scope.switch.keeps(&self.scope.record, k);
        let end = match is_fallback {
            true => intervals.clone().find(keeps).unwrap_or(intervals.end),
            false => spline.intervals.end.min(intervals.end),
        };
        Some((spline, is_fallback, std::mem::replace(&mut intervals.start, end)..end))
    }

    /// The intervals around one that keep the family, on one side of a mirrored one's zero.
    fn stretch(&self, interval: usize) -> Range<usize> {
        let (record, switch) = (&self.scope.record, &self.scope.switch);
        let sign = |k| switch.transform.sign(&record.y(k), &record.y(k + 1));
        let own_sign = sign(interval);
        let stops = |&k: &usize| {
            !switch.keeps(record, k)
                || (switch.transform.kind == Kind::Other && sign(k) != own_sign)
        };
        let start =
            (self.latest.run.start..interval).rfind(stops).map_or(self.latest.run.start, |k| k + 1);
        start..(interval..self.latest.run.end).find(stops).unwrap_or(self.latest.run.end)
    }
}

impl<T: RealField> Fit<T> for Splines<'_, T> {
    fn enter(&mut self, run: &Range<usize>, _: usize) -> Result<()> {
        if *run != self.latest.run {
            self.latest = LatestSplines { run: run.clone(), own: None, linear: None };
        }
        Ok(())
    }

    fn arcs(&mut self, mut intervals: Range<usize>, arcs: &mut Arcs<T>) -> Result<()> {
        while let Some((spline, is_fallback, own)) = self.take_stretch(&mut intervals) {
            arcs.use_terms(SPLINE_DEGREE - 1);
            spline.write(own.clone(), &mut arcs.page, arcs.start);
            if is_fallback {
                arcs.mark_fallbacks(self.scope, own);
            }
        }
        arcs.mark_fallbacks(self.scope, intervals);
        Ok(())
    }

    fn pull_forms(
        &mut self,
        mut intervals: Range<usize>,
        arcs: &Arcs<T>,
        pull: &mut Pull<'_, T>,
    ) -> bool {
        while let Some((spline, is_fallback, own)) = self.take_stretch(&mut intervals) {
            let by_terms =
                std::array::from_fn(|k| &arcs.page.column(BY_TERM + k)[own.start - arcs.start..]);
            let (column, by_coefficient) = spline.pull_back(own, by_terms);
            pull(Source::Coefficients { spline: &spline, is_fallback }, column, &by_coefficient);
        }
        true
    }

    fn pieces(&mut self, mut intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        let scope = self.scope;
        intervals.try_for_each(|interval| {
            if self.latest.run.len() < 2 {
                return visit(&chord(scope, interval));
            }
            let (spline, is_fallback) = self.on(interval);
            let (correction, fallback) =
                (spline.correction(interval), is_fallback.then_some(interval + 1));
            let form = Form::Corrected {
                correction: &correction[..spline.degree - 1],
                swell: None,
                origin: Origin::Spline(&spline),
            };
            let member = Piece::member(&scope.record, scope.switch.transform, interval, fallback);
            let piece = Piece { form, ..member };
            visit(&if piece.stays_in_family() {
                piece
            } else {
                Piece { form: Form::Member, ..piece }
            })
        })
    }
}
