//! The rules: from a record to its pieces.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use simba::scalar::RealField;

use super::Rule;
use super::data::Transform;
use super::fit::auto::{self, Fitter, Source};
use super::piece::{Form, Origin, Piece, Spline};
use super::plan::Plan;
use crate::Result;
use crate::family::Kind;
use crate::rule::ThreePoint;

pub(super) type Visit<'v, T> = dyn FnMut(&Piece<'_, T>) -> Result<()> + 'v;

impl<T: RealField> Plan<'_, T> {
    /// Visits the pieces on the `intervals`, and perhaps on others, in ascending order.
    pub fn walk(&self, intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        if self.rule == Rule::Auto {
            let mut fitter = Fitter::new(self.source(), self.longest_run);
            return self.blocks(intervals.clone()).try_for_each(|(run, block)| {
                let mut own = fitter.fit(&run, block).filter(|k| intervals.contains(k));
                own.try_for_each(|interval| fitter.with_piece(interval, &mut *visit))
            });
        }
        self.record.runs().try_for_each(|run| match self.rule {
            Rule::ThreePoint if run.len() > 1 => self.walk_panels(run, visit),
            Rule::Spline if run.len() > 1 => walk_splines(self, run, visit),
            _ => run.into_iter().try_for_each(|interval| {
                let fallback = (!self.switch.keeps(&self.record, interval)).then_some(interval + 1);
                let piece = self.piece(interval, fallback);
                visit(&Piece { form: self.two_point_form(&piece.transform), ..piece })
            }),
        })
    }

    pub fn source(&self) -> Source<'_, T> {
        Source {
            record: &self.record,
            switch: &self.switch,
            chooses: self.options.chooses_family(),
        }
    }

    /// Each block of `auto` that holds any of the `intervals`, with its run.
    pub fn blocks(&self, intervals: Range<usize>) -> impl Iterator<Item = (Range<usize>, usize)> {
        self.record.runs().flat_map(move |run| {
            auto::blocks(&run, &intervals).map(move |block| (run.clone(), block))
        })
    }

    #[inline(always)]
    fn piece(&self, interval: usize, fallback: Option<usize>) -> Piece<'_, T> {
        Piece::member(&self.record, self.switch.transform, interval, fallback)
    }

    #[inline]
    pub fn transform(&self, fallback: Option<usize>) -> Transform<'_, T> {
        if fallback.is_some() { Transform::linear() } else { self.switch.transform }
    }

    pub fn two_point_form(&self, transform: &Transform<'_, T>) -> Form<'static, T> {
        if self.rule == Rule::TwoPoint && transform.kind == Kind::Linear {
            Form::Products
        } else {
            Form::Member
        }
    }

    /// The first intervals of `intervals` that keep the family, on one side of a mirrored one's zero.
    fn stretch(&self, intervals: Range<usize>) -> Range<usize> {
        let (record, transform) = (&self.record, self.switch.transform);
        let sign = |k| transform.sign(&record.y(k), &record.y(k + 1));
        let first_sign = sign(intervals.start);
        let goes_on = |&k: &usize| {
            self.switch.keeps(record, k) && (transform.kind != Kind::Other || sign(k) == first_sign)
        };
        intervals.start..intervals.clone().find(|k| !goes_on(k)).unwrap_or(intervals.end)
    }

    fn walk_panels(&self, run: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        for start in run.clone().step_by(2) {
            let panel = start.min(run.end - 2);
            let y = [0, 1, 2].map(|k| self.record.y(panel + k));
            let refused =
                (panel..panel + 2).find(|&k| !self.switch.keeps(&self.record, k)).map(|k| k + 1);
            // A power passes through y = 1, 0, -1 an interval at a time, but not across both.
            let fallback = refused
                .or((!self.switch.transform.passes_through(&y[0], &y[2])).then_some(panel + 2));
            let pieces = [panel, panel + 1].map(|interval| self.piece(interval, fallback));
            let widths = pieces.each_ref().map(|piece| piece.width.clone());
            let ThreePoint { member_means, bulges } =
                ThreePoint::new(pieces[0].transform.family, widths, y);
            let sides = pieces.into_iter().zip(member_means).zip(bulges);
            for ((piece, member_mean), bulge) in sides.skip(start - panel) {
                visit(&Piece {
                    member_mean: Some(member_mean),
                    form: Form::Bulged { bulge, panel },
                    ..piece
                })?;
            }
        }
        Ok(())
    }
}

/// Each stretch of intervals that keep the family has its own spline. The other intervals take
/// their pieces from one spline of y itself over the whole run.
fn walk_splines<T: RealField>(
    plan: &Plan<'_, T>,
    run: Range<usize>,
    visit: &mut Visit<'_, T>,
) -> Result<()> {
    let (record, transform) = (&plan.record, plan.switch.transform);
    let linear = OnceCell::new();
    let mut start = run.start;
    while start < run.end {
        let stretch = plan.stretch(start..run.end);
        let (spline, end) = if stretch.is_empty() {
            (
                linear
                    .get_or_init(|| Rc::new(Spline::new(record, Transform::linear(), run.clone())))
                    .clone(),
                start + 1,
            )
        } else {
            (Rc::new(Spline::new(record, transform, stretch.clone())), stretch.end)
        };
        for interval in start..end {
            let correction = spline.correction(interval);
            let form = Form::Corrected {
                correction: &correction[..spline.degree - 1],
                swell: None,
                origin: Origin::Spline(&spline),
            };
            let piece =
                Piece { form, ..plan.piece(interval, stretch.is_empty().then_some(interval + 1)) };
            visit(&if piece.stays_in_family() {
                piece
            } else {
                Piece { form: Form::Member, ..piece }
            })?;
        }
        start = end;
    }
    Ok(())
}
