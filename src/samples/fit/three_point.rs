//! The rule `three-point`. It pairs the intervals of a run, and one left over takes half of the last panel.

use std::ops::Range;

use simba::scalar::RealField;

use super::two_point::chord;
use crate::Result;
use crate::rule::ThreePoint;
use crate::samples::data::Scope;
use crate::samples::piece::{Fit, Form, Piece, Visit};

pub(crate) struct Panels<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    run: Range<usize>,
}

impl<'a, T: RealField> Panels<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        Self { scope, run: 0..0 }
    }

    /// The two pieces from the interval `panel` on.
    fn panel(&self, panel: usize) -> impl Iterator<Item = Piece<'a, T>> + use<'a, T> {
        let (record, switch) = (&self.scope.record, &self.scope.switch);
        let y = [0, 1, 2].map(|k| record.y(panel + k));
        let refused = (panel..panel + 2).find(|&k| !switch.keeps(record, k)).map(|k| k + 1);
        // A power passes through y = 1, 0, -1 an interval at a time, but not across both.
        let fallback =
            refused.or((!switch.transform.passes_through(&y[0], &y[2])).then_some(panel + 2));
        let pieces =
            [panel, panel + 1].map(|k| Piece::member(record, switch.transform, k, fallback));
        let widths = pieces.each_ref().map(|piece| piece.width.clone());
        let ThreePoint { member_means, bulges } =
            ThreePoint::new(pieces[0].transform.family, widths, y);
        pieces.into_iter().zip(member_means).zip(bulges).map(move |((piece, mean), bulge)| Piece {
            member_mean: Some(mean),
            form: Form::Bulged { bulge, panel },
            ..piece
        })
    }
}

impl<T: RealField> Fit<T> for Panels<'_, T> {
    fn enter(&mut self, run: &Range<usize>, _: usize) -> Result<()> {
        self.run = run.clone();
        Ok(())
    }

    fn pieces(&mut self, mut intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        if self.run.len() < 2 {
            return intervals.try_for_each(|interval| visit(&chord(self.scope, interval)));
        }
        while !intervals.is_empty() {
            let panel =
                (intervals.start - (intervals.start - self.run.start) % 2).min(self.run.end - 2);
            let mut own = self.panel(panel).skip(intervals.start - panel).take(intervals.len());
            own.try_for_each(|piece| visit(&piece))?;
            intervals.start = panel + 2;
        }
        Ok(())
    }
}
