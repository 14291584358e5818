//! A block of pieces in the families exp and linear, as arrays: for the integrals that have no closed
//! form. Any rule can write one, and any weight can be integrated over it.

mod columns;
mod integrand;
mod lobatto;
mod parabola;
mod partials;

pub(crate) use columns::{BULGE, BY_BULGE, BY_END, BY_SWELL, BY_TERM, SWELL};

use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use self::columns::*;
use super::block::{BLOCK, IS_FALLBACK, MEAN, NOISE, RANK, TERM, TRUNCATION, WIDTH};
use super::interval::{Form, Piece, Visit};
use super::weight::{HIGHEST_BLOCK_MOMENT, Weight};
use crate::Result;
use crate::family::Kind;
use crate::lanes::{Column, Page};
use crate::samples::data::{Grid, Scope};
use crate::scalar::{Gauss, approximate, count, int, is_primitive, nan};

/// From so many intervals in a run on, a weight may be read at one point in each. A feature of it
/// that is narrower than an interval is then less than 1/4000 of the run.
const LONG_RUN: usize = 8 * BLOCK;

pub(crate) struct Arcs<T: RealField> {
    pub page: Page<T>,
    /// The interval in row 0.
    pub start: usize,
    shape: Shape,
    rules: [Arc<Gauss<f64>>; POINTS.len()],
}

impl<T: RealField> Arcs<T> {
    /// Whether the pieces of this scope have such a form, and `T` has vectors.
    pub fn serve(scope: &Scope<'_, T>, weight: &Weight<'_, T>) -> bool {
        is_primitive::<T>()
            && scope.switch.transform.kind != Kind::Other
            && weight.highest <= HIGHEST_BLOCK_MOMENT
    }

    /// The intervals that may be arcs: a weight need have no value at the ends of the samples.
    pub fn reach(scope: &Scope<'_, T>, weight: &Weight<'_, T>) -> Range<usize> {
        let margin = usize::from(weight.function.is_some());
        margin..scope.record.last().saturating_sub(margin)
    }

    pub fn new() -> Self {
        let (page, rules) = (Page::along(COLUMNS, BLOCK + 1), POINTS.map(Gauss::closed));
        Self { page, start: 0, shape: Shape::default(), rules }
    }

    /// Starts a block, with the family's member on each interval.
    pub fn load(&mut self, scope: &Scope<'_, T>, intervals: &Range<usize>) {
        let (record, transform, n) = (&scope.record, scope.switch.transform, intervals.len());
        self.start = intervals.start;
        self.shape = Shape {
            intervals: n,
            is_exp: transform.kind == Kind::Exp,
            log_x: transform.log_x,
            has_products: scope.joins_products(),
            has_widths: !transform.log_x && matches!(record.samples.grid, Grid::Step(_)),
            ..Shape::default()
        };
        record.copy_x(self.start, &mut self.page.column_mut(X)[..=n], true);
        record.copy_y(self.start, &mut self.page.column_mut(Y)[..=n]);
        if self.shape.has_widths {
            record.copy_widths(self.start, &mut self.page.column_mut(WIDTH)[..n]);
        }
        self.clear([IS_FALLBACK, TRUNCATION, NOISE]);
        self.page.column_mut(RANK)[..n].fill(T::one());
    }

    fn clear(&mut self, columns: impl IntoIterator<Item = Column>) {
        for column in columns {
            self.page.column_mut(column)[..self.shape.intervals].fill(T::zero());
        }
    }

    /// Makes room for a correction of so many terms.
    pub fn use_terms(&mut self, terms: usize) {
        self.clear(TERM + self.shape.terms..TERM + terms);
        self.shape.terms = self.shape.terms.max(terms);
    }

    /// A column for the rule to write, from the block's first interval on. It starts as that of members.
    #[inline]
    pub fn column(&mut self, column: Column) -> &mut [T] {
        match column {
            SWELL | BULGE if !std::mem::replace(&mut self.shape.has_factors, true) => {
                self.clear([SWELL, BULGE])
            }
            TRUNCATION | NOISE => self.shape.has_errors = true,
            TERM..X => self.use_terms(column + 1 - TERM),
            _ => {}
        }
        &mut self.page.column_mut(column)[..self.shape.intervals]
    }

    pub fn mark_fallbacks(&mut self, scope: &Scope<'_, T>, intervals: Range<usize>) {
        let rows = intervals.start - self.start..intervals.end - self.start;
        if !scope.switch.is_restricted() {
            let y = &self.page.column(Y)[rows.start..=rows.end];
            let has_sign = |sign: T| {
                y.iter().fold(true, |all, y| all & (y.clone() * sign.clone() > T::zero()))
            };
            if has_sign(y[0].clone().signum()) || !self.shape.is_exp {
                return;
            }
        }
        for (cell, interval) in self.page.column_mut(IS_FALLBACK)[rows].iter_mut().zip(intervals) {
            *cell = count((!scope.switch.keeps(&scope.record, interval)).into());
        }
    }

    /// Takes the pieces that `source` visits.
    pub fn gather(&mut self, source: impl FnOnce(&mut Visit<'_, T>) -> Result<()>) -> Result<()> {
        source(&mut |piece| {
            self.put(piece);
            Ok(())
        })
    }

    fn put(&mut self, piece: &Piece<'_, T>) {
        let Some(row) = piece.interval.map(|interval| interval - self.start) else { return };
        let factor = match &piece.form {
            Form::Member | Form::Products | Form::Global(..) => None,
            Form::Bulged { bulge, .. } => Some((BULGE, bulge.clone() * int(6))),
            Form::Corrected { correction, swell, .. } => {
                for (column, term) in (TERM..).zip(*correction) {
                    self.column(column)[row] = term.clone();
                }
                swell.clone().map(|swell| (SWELL, swell))
            }
        };
        let errors = piece.error.clone().map(|e| [(TRUNCATION, e.truncation), (NOISE, e.noise)]);
        let kind =
            [(RANK, count(piece.rank())), (IS_FALLBACK, count(piece.fallback.is_some().into()))];
        for (column, value) in kind.into_iter().chain(factor).chain(errors.into_iter().flatten()) {
            self.column(column)[row] = value;
        }
    }

    /// Turns the page into a `block` of the weight times the curve. A mean that did not converge is NaN.
    pub fn integrate(&mut self, scope: &Scope<'_, T>, weight: &Weight<'_, T>) {
        self.run(scope, weight, lobatto::integrate);
        self.decline_features(weight, MEAN);
    }

    /// Fills the columns from `BY_END` on. Returns whether every arc has its derivatives.
    pub fn differentiate(&mut self, scope: &Scope<'_, T>, weight: &Weight<'_, T>) -> bool {
        self.run(scope, weight, partials::differentiate);
        self.decline_features(weight, BY_END[0]);
        let column = |column| &self.page.column(column)[..self.shape.intervals];
        let is_finite = |all, partial: &T| all & partial.is_finite();
        (BY_END[0]..BY_TERM + self.shape.terms).all(|by| column(by).iter().fold(true, is_finite))
    }

    /// Writes NaN to the rows in which the weight has a feature that their points could miss.
    fn decline_features(&mut self, weight: &Weight<'_, T>, column: Column) {
        let n = self.shape.intervals;
        let Ok(features) = weight.features([0, n].map(|row| &self.page.column(X)[row])) else {
            return self.page.column_mut(column)[..n].fill(nan());
        };
        for feature in features {
            let x = &self.page.column(X)[..=n];
            let row = x[1..n].partition_point(|x| approximate(x) <= feature.x);
            // On dense samples the weight is read once in each interval.
            if feature.width < 4.0 * approximate(&(x[row + 1].clone() - x[row].clone())) {
                self.page.column_mut(column)[row.saturating_sub(1)..n.min(row + 2)].fill(nan());
            }
        }
    }

    fn run(
        &mut self,
        scope: &Scope<'_, T>,
        weight: &Weight<'_, T>,
        work: fn(&mut Page<T>, &Task<'_>),
    ) {
        let function =
            weight.function.map(|weight| move |x| approximate(&weight(T::from_subset(&x))));
        let task = Task {
            shape: self.shape,
            moment: weight.highest,
            weight: function.as_ref().map(|function| function as _),
            may_interpolate: scope.longest_run >= LONG_RUN,
            rules: &self.rules,
        };
        work(&mut self.page, &task);
    }

    /// The first row from `row` on that has no mean, or else the end.
    pub fn next_failure(&self, row: usize) -> usize {
        let means = &self.page.column(MEAN)[row..self.shape.intervals];
        let is_finite = means.iter().fold(true, |all, mean| all & mean.is_finite());
        row + if is_finite {
            means.len()
        } else {
            means.iter().take_while(|m| m.is_finite()).count()
        }
    }

    /// The largest |y| at the middle of a piece that is no mere member, and at its ends.
    pub fn swing(&self) -> [T; 2] {
        SWING.map(|column| self.page.column(column)[0].clone())
    }
}
