//! Curves that are taken one by one: with limits of their own, or with leave to fail.

use nlquad::{Error, Quadrature, Samples, Warning};
use pyo3::prelude::*;

use crate::curves::{Curves, borrow, slice};
use crate::fault::{fault, with_keywords};
use crate::options::Options;
use crate::values::{Object, Real};

/// The limits of each curve, whether one that fails is passed over, and whether all must go one by one.
pub type Each<'py> = (Option<Object<'py>>, Option<Object<'py>>, bool, bool);

/// Each kind of warning: its text, the first curve that has it, and how many do.
type Warnings = Vec<(String, usize, usize)>;

/// The fault of the first curve that was passed over, and how many were.
type Failures = Option<(PyErr, usize)>;

pub type Report = (Warnings, Failures);

/// The result of each curve that has one.
pub fn one_by_one<T: Real, R: Send>(
    py: Python,
    (options, curves): (&Options<T>, &Curves<T>),
    (from, to, forgives, _): &Each,
    work: impl Fn(&Quadrature<T>, usize, &Samples<T>) -> nlquad::Result<R> + Sync,
) -> PyResult<(Vec<Option<R>>, Failures)> {
    let limits = [borrow::<T>(from.as_ref())?, borrow(to.as_ref())?];
    let (from, to, forgives) = (slice(&limits[0])?, slice(&limits[1])?, *forgives);
    let is_of_curve = |error: &Error| match error {
        Error::Argument { name: "from", .. } => from.is_some(),
        Error::Argument { name: "to", .. } => to.is_some(),
        other => !matches!(other, Error::Argument { .. }),
    };
    let shared = &options.quadrature;
    let outcomes = curves.map(py, options.raised.as_deref(), |curve, samples| {
        let outcome = if from.is_none() && to.is_none() {
            work(shared, curve, samples)
        } else {
            let own = from.iter().fold(shared.clone(), |own, from| own.from(from[curve]));
            work(&to.iter().fold(own, |own, to| own.to(to[curve])), curve, samples)
        };
        match outcome {
            Err(error) if !(forgives && is_of_curve(&error)) => Err(error),
            outcome => Ok(outcome.map_err(Box::new)),
        }
    })?;
    let mut errors =
        outcomes.iter().enumerate().filter_map(|(k, own)| Some((k, own.as_ref().err()?)));
    let failures =
        errors.next().map(|(curve, error)| (fault(error, Some(curve)), 1 + errors.count()));
    Ok((outcomes.into_iter().map(Result::ok).collect(), failures))
}

pub fn numbered<'a>(
    curves: impl Iterator<Item = Option<&'a Vec<Warning>>>,
) -> impl Iterator<Item = (usize, Warning)> {
    curves
        .enumerate()
        .flat_map(|(curve, own)| own.into_iter().flatten().map(move |warning| (curve, *warning)))
}

pub fn tally(warnings: impl IntoIterator<Item = (usize, Warning)>) -> Warnings {
    let mut kinds: Vec<(Warning, usize, usize)> = Vec::new();
    for (curve, warning) in warnings {
        match kinds.iter_mut().find(|(kind, ..)| *kind == warning) {
            Some((.., count)) => *count += 1,
            None => kinds.push((warning, curve, 1)),
        }
    }
    kinds.into_iter().map(|(kind, first, count)| (with_keywords(kind), first, count)).collect()
}
