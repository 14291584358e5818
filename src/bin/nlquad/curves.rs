//! Work on each curve of a table, so that a bad one does not hide the others.

use nlquad::{Error, Samples};
use serde_json::Value;

use crate::failure::{Failure, as_flags, say, warn};
use crate::output::{Cell, printable};
use crate::precision::{GUARD_BITS, Number};
use crate::table::{Abscissae, Curve, Dataset};

/// Does `work` on each curve, and hands its result to `take`. Faults in the data are reported as they come,
/// but for the last, which is the inner error. A fault in the options or in the output ends the work.
pub fn each_curve<'a, T: Number, R>(
    curves: impl Iterator<Item = Result<Curve<'a, T>, Failure>>,
    mut work: impl FnMut(&Curve<'a, T>) -> Result<R, Failure>,
    mut take: impl FnMut(Curve<'a, T>, R) -> Result<(), Failure>,
) -> Result<Result<(), Failure>, Failure> {
    let (mut last_fault, mut checked) = (None, None);
    for curve in curves {
        match curve.and_then(|curve| Ok((work(&curve)?, curve))) {
            Ok((result, curve)) => {
                // Most curves of a group share their x.
                if checked.replace(curve.group.clone()).as_ref() != Some(&curve.group) {
                    warn_of_x(&curve);
                }
                take(curve, result)?;
            }
            Err(Failure::Data(fault)) => {
                last_fault.replace(fault).into_iter().for_each(|fault| say("error", fault))
            }
            Err(other) => return Err(other),
        }
    }
    Ok(last_fault.map_or(Ok(()), |fault| Err(Failure::Data(fault))))
}

fn warn_of_x<T: Number>(curve: &Curve<'_, T>) {
    if let Some(group) = curve.group.as_ref().filter(|_| curve.y.len() == 1) {
        warn(format_args!(
            "group {} has only one sample, so no interval lies in it",
            printable(group)
        ));
    } else if matches!(&curve.x, Abscissae::Values(x) if has_rounded_steps(x)) {
        warn(format_args!(
            "{}: x lies so far from 0 that rounding distorts its steps; subtract the first x \
             from all of them, or ask for more --digits",
            place(curve.group.as_deref(), curve.x_name)
        ));
    }
}

/// Whether an offset, as of timestamps, costs the steps half their digits or all the guard bits.
fn has_rounded_steps<T: Number>(x: &[T]) -> bool {
    let values = || x.iter().filter(|x| x.is_finite()).cloned();
    let (Some(least), Some(most)) = (values().reduce(T::min), values().reduce(T::max)) else {
        return false;
    };
    let (span, offset) = (most.clone() - least.clone(), least.max(-most));
    let (epsilon, two) = (T::default_epsilon(), T::one() + T::one());
    let finest = epsilon.clone().sqrt().max(two.clone().powi(-i32::from(GUARD_BITS)));
    let steps = T::from_usize(x.len() - 1).unwrap_or_else(T::zero);
    let is_exact = |x: T| x.clone().fract().is_zero() && x.abs() * epsilon.clone() < two;
    span < offset && span < offset * finest * steps && !values().all(is_exact)
}

pub fn samples<'a, T: Number>(curve: &'a Curve<'_, T>) -> nlquad::Result<Samples<'a, T>> {
    match &curve.x {
        Abscissae::Step(step) => Samples::uniform(step.clone(), &curve.y),
        Abscissae::Values(x) => Samples::new(x, &curve.y),
    }
}

/// A curve's name in messages and plots.
pub fn title<T: Number>(curve: &Curve<'_, T>) -> String {
    place(curve.group.as_deref(), &curve.column)
}

fn place(group: Option<&str>, column: &str) -> String {
    let column =
        if column.starts_with("line ") { column.into() } else { format!("column {column}") };
    printable(&match group {
        Some(group) => format!("group {group}, {column}"),
        None => column,
    })
}

/// An error of the library, in the terms of the file.
pub fn locate<T: Number>(curve: &Curve<'_, T>, error: &Error) -> Failure {
    locate_by(curve, error, |index| curve.line(index))
}

pub fn locate_by<T: Number>(
    curve: &Curve<'_, T>,
    error: &Error,
    line: impl Fn(usize) -> u64,
) -> Failure {
    let message = match (error, &curve.dataset.parting) {
        (Error::Unsorted { .. }, Some(advice)) => advice.clone(),
        _ => as_flags(&format!("{error:#}")),
    };
    let hint = match error {
        Error::Unsorted { .. } if curve.group.is_none() && curve.dataset.parting.is_none() => {
            " (for several curves in one column, give --by; for replicates, --average)"
        }
        Error::Missing { name: "y", .. } if curve.dataset.has_blq => {
            " (for values below the limit of quantification, pass --blq standard, zero or drop)"
        }
        _ => "",
    };
    match (error, error.index()) {
        (Error::Argument { .. }, _) => error.clone().into(),
        (_, Some(index)) => {
            Failure::data(format_args!("{}, line {}: {message}{hint}", title(curve), line(index)))
        }
        (_, None) => Failure::data(format_args!("{}: {message}", title(curve))),
    }
}

/// The parts of a curve's key by name, for JSON.
pub fn keys_json<T: Number>(curve: &Curve<'_, T>) -> Value {
    curve.group.as_ref().map_or(Value::Null, |_| curve.keys().collect())
}

/// The same as the last columns of CSV.
pub fn key_cells<T: Number>(curve: &Curve<'_, T>) -> impl Iterator<Item = Cell> {
    curve.keys().map(|(_, value)| Cell::Text(value.into()))
}

pub fn key_columns<T>(dataset: &Dataset<T>) -> impl Iterator<Item = String> {
    dataset.keys.iter().map(|name| format!("by_{name}"))
}
