//! The rule `two-point`: the family's member through the ends of each interval.

use std::ops::Range;

use simba::scalar::RealField;

use super::chord_means;
use crate::Result;
use crate::lanes::Page;
use crate::samples::data::Scope;
use crate::samples::piece::{Fit, Form, Means, Piece, Visit, Weight};

#[inline(always)]
pub(super) fn chord<'a, T: RealField>(scope: &Scope<'a, T>, interval: usize) -> Piece<'a, T> {
    let fallback = (!scope.switch.keeps(&scope.record, interval)).then_some(interval + 1);
    let piece = Piece::member(&scope.record, scope.switch.transform, interval, fallback);
    Piece { form: Form::joining(scope.rule, &piece.transform), ..piece }
}

pub(crate) struct Chords<'a, T: RealField> {
    scope: &'a Scope<'a, T>,
    page: Option<Page<T>>,
}

impl<'a, T: RealField> Chords<'a, T> {
    pub fn new(scope: &'a Scope<'a, T>) -> Self {
        Self { scope, page: None }
    }
}

impl<T: RealField> Fit<T> for Chords<'_, T> {
    fn enter(&mut self, _: &Range<usize>, _: usize) -> Result<()> {
        Ok(())
    }

    fn pieces(&mut self, mut intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        intervals.try_for_each(|interval| visit(&chord(self.scope, interval)))
    }

    fn means(&mut self, intervals: Range<usize>, weight: &Weight<'_, T>) -> Option<Means<'_, T>> {
        let page = chord_means::fill(self.scope, weight, &intervals, &mut self.page)?;
        Some(Means { page, rows: 0..intervals.len(), alike: None })
    }
}
