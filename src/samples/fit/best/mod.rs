//! The models of `best`: each kind's best fit to all the samples, if they confirm it.

mod aaa;
mod fourier;
mod points;
mod prony;

use std::ops::Range;
use std::sync::Arc;

use simba::scalar::RealField;

use self::points::Points;
use crate::Result;
use crate::samples::data::Scope;
use crate::samples::piece::block::LocalError;
use crate::samples::piece::{Fit, Form, Global, Piece, Visit};
use crate::scalar::{epsilon, int};

/// For samples in one run.
pub(crate) fn models<T: RealField>(scope: &Scope<'_, T>, needs_tail: bool) -> Vec<Global<T>> {
    let Some(points) = Points::new(scope) else { return Vec::new() };
    let of_y = aaa::Fits::of_y(&points);
    let of_ln_y = aaa::Fits::of_ln_y(&points).and_then(|fits| fits.confirmed());
    let mut all = vec![of_y.confirmed(), of_ln_y, fourier::confirmed(&points)];
    let is_needed =
        needs_tail || all.iter().flatten().all(|own| own.error > epsilon::<T>() * int(2048));
    all.push(prony::confirmed(&points, || of_y.guide(), is_needed));
    all.into_iter().flatten().filter(|own| own.error.is_finite()).collect()
}

/// The pieces of a model.
pub(crate) struct Pieces<'a, T: RealField>(pub &'a Scope<'a, T>, pub &'a Arc<Global<T>>);

impl<T: RealField> Fit<T> for Pieces<'_, T> {
    fn enter(&mut self, _: &Range<usize>, _: usize) -> Result<()> {
        Ok(())
    }

    fn pieces(&mut self, mut intervals: Range<usize>, visit: &mut Visit<'_, T>) -> Result<()> {
        let Self(scope, global) = *self;
        intervals.try_for_each(|k| {
            let truncation = global.errors[k].clone() * global.scale.clone();
            visit(&Piece {
                form: Form::Global(global, k),
                mean: Some(global.means[k].clone() * global.scale.clone()),
                error: Some(LocalError { truncation, noise: T::zero() }),
                ..Piece::member(&scope.record, scope.switch.transform.straight(), k, None)
            })
        })
    }
}
