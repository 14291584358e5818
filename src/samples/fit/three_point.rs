//! The rule `three-point`. It pairs the intervals of a run, and one left over takes half of the last panel.

use std::ops::Range;

use simba::scalar::RealField;

use super::two_point::{Chords, chord};
use crate::Result;
use crate::family::{Kind, Linear};
use crate::lanes::{Column, Lanes, Page, Sheet, vectorised};
use crate::rule::ThreePoint;
use crate::samples::data::Scope;
use crate::samples::piece::block::{IS_FALLBACK, RANK};
use crate::samples::piece::{
    Arcs, BLOCK, BULGE, BY_BULGE, Fit, Form, Piece, Pull, Source, Visit, Weight,
};
use crate::scalar::{count, int};

/// The samples of a block, and every second one; and the logarithmic means between those.
const Y: [Column; 2] = [0, 1];
const MEANS: [Column; 2] = [2, 3];

vectorised! {
    fn fill_means(usize) = means
}

#[inline(always)]
fn means<L: Lanes>(sheet: &mut Sheet<L>, panels: usize) {
    for (k, rows) in [2 * panels, panels].into_iter().enumerate() {
        sheet.extend(Y[k], rows + 1);
        sheet.exponentials(Y[k], rows, None, MEANS[k]);
    }
}

pub(crate) struct Panels<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    run: Range<usize>,
    slopes: Vec<T>,
}

impl<'a, T: RealField> Panels<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        Self { scope, run: 0..0, slopes: Vec::new() }
    }

    /// The derivatives by the samples of Σ factor × mean, over the three means of each panel. `factors`
    /// gets the panel's first row and its widths.
    fn slopes_of_means(
        &mut self,
        intervals: Range<usize>,
        factors: impl Fn(usize, [T; 2]) -> [T; 3],
    ) -> Option<&[T]> {
        let (record, switch) = (&self.scope.record, &self.scope.switch);
        Arcs::serve(self.scope, &Weight::one()).then_some(())?;
        let mut chords = Chords::new(self.scope);
        let panel = |k: usize| {
            let keeps = switch.keeps(record, k) && switch.keeps(record, k + 1);
            let widths =
                [k, k + 1].map(|k| record.distance(k, k + 1, switch.transform.log_x && keeps));
            (factors(k - intervals.start, widths), keeps)
        };
        let panels: Vec<_> = intervals.clone().step_by(2).map(panel).collect();
        let y = (intervals.start..=intervals.end).map(|k| record.y(k));
        let halves =
            (0..intervals.len()).map(|k| (panels[k / 2].0[k % 2].clone(), panels[k / 2].1));
        self.slopes = chords.slopes_of_means(y.clone(), halves).to_vec();
        let wholes = panels.iter().map(|(factors, keeps)| (factors[2].clone(), *keeps));
        let even = self.slopes.iter_mut().step_by(2);
        even.zip(chords.slopes_of_means(y.step_by(2), wholes))
            .for_each(|(sum, slope)| *sum += slope.clone());
        Some(&self.slopes)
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

    fn arcs(&mut self, intervals: Range<usize>, arcs: &mut Arcs<T>) -> Result<()> {
        let (record, transform) = (&self.scope.record, self.scope.switch.transform);
        let start = intervals.start + (intervals.start - self.run.start) % 2;
        let (panels, first_row) = ((intervals.end - start) / 2, start - intervals.start);
        let (end, mut page) = (start + 2 * panels, Page::along(MEANS[1] + 1, BLOCK + 1));
        record.copy_y(start, &mut page.column_mut(Y[0])[..=2 * panels]);
        (0..=panels).for_each(|k| *page.cell(Y[1], k, 0) = page.cell(Y[0], 2 * k, 0).clone());
        fill_means(&mut page, panels);
        arcs.mark_fallbacks(self.scope, start..end);
        arcs.column(RANK)[first_row..][..2 * panels].fill(int(2));
        let (y, [halves, wholes]) = (page.column(Y[0]), MEANS.map(|column| page.column(column)));
        for k in (0..2 * panels).step_by(2) {
            let marks = &mut arcs.column(IS_FALLBACK)[first_row + k..][..2];
            let is_fallback = marks.iter().any(T::is_one);
            marks.fill(count(is_fallback.into()));
            let width = |k: usize| {
                record.distance(start + k, start + k + 1, transform.log_x && !is_fallback)
            };
            let widths = [width(k), width(k + 1)];
            let panel = if is_fallback || transform.kind == Kind::Linear {
                ThreePoint::new(&Linear, widths, [y[k].clone(), y[k + 1].clone(), y[k + 2].clone()])
            } else {
                ThreePoint::from_means(
                    widths,
                    [halves[k].clone(), halves[k + 1].clone(), wholes[k / 2].clone()],
                )
            };
            let cells = arcs.column(BULGE)[first_row + k..].iter_mut();
            cells.zip(panel.bulges).for_each(|(cell, bulge)| *cell = bulge * int(6));
        }
        arcs.gather(|visit| self.pieces(intervals.start..start, visit))?;
        arcs.gather(|visit| self.pieces(end..intervals.end, visit))
    }

    fn joint(&self, intervals: Range<usize>) -> Range<usize> {
        let start = intervals.end.min(intervals.start + (intervals.start - self.run.start) % 2);
        start..intervals.end - (intervals.end - start) % 2
    }

    fn slopes(&mut self, intervals: Range<usize>, weight: &Weight<'_, T>) -> Option<&[T]> {
        (weight.is_one() && !self.scope.switch.transform.log_x).then_some(())?;
        self.slopes_of_means(intervals, |_, widths| ThreePoint::factors(widths))
    }

    fn pull_forms(
        &mut self,
        intervals: Range<usize>,
        arcs: &Arcs<T>,
        pull: &mut Pull<'_, T>,
    ) -> bool {
        let (start, by_bulge) = (intervals.start, arcs.page.column(BY_BULGE));
        let slopes = self.slopes_of_means(intervals, |row, widths| {
            ThreePoint::through_bulges(&widths, [by_bulge[row].clone(), by_bulge[row + 1].clone()])
        });
        slopes.is_some_and(|slopes| pull(Source::Samples, start, slopes))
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
