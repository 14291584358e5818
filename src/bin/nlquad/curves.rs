//! Work on each curve of a table, so that a bad one does not hide the others.

use nlquad::{Error, Samples};

use crate::failure::{Failure, as_flags, say, warn};
use crate::output::printable;
use crate::precision::{GUARD_BITS, Number};
use crate::table::{Abscissae, Curve, Dataset};

/// The curves that gave a result, and the failure to end with if some did not.
pub type Results<'a, T, R> = (Vec<(Curve<'a, T>, R)>, Result<(), Failure>);

/// Faults in the data are reported as they come. A fault in the options ends the work.
pub fn each_curve<'a, T: Number, R>(
    dataset: &'a Dataset<T>,
    mut work: impl FnMut(&Curve<'a, T>) -> nlquad::Result<R>,
) -> Result<Results<'a, T, R>, Failure> {
    let mut results = Vec::new();
    let mut last_fault: Option<String> = None;
    for curve in dataset.curves() {
        let outcome = curve.and_then(|curve| match work(&curve) {
            Ok(result) => Ok((curve, result)),
            Err(error) => Err(locate(&curve, &error)),
        });
        match outcome {
            Ok(result) => results.push(result),
            Err(Failure::Data(fault)) => {
                last_fault.replace(fault).into_iter().for_each(|fault| say("error", fault))
            }
            Err(other) => return Err(other),
        }
    }
    // The curves of a group share their x.
    for group in results.chunk_by(|(a, _), (b, _)| a.group == b.group) {
        let (curve, _) = &group[0];
        if matches!(curve.x, Abscissae::Values(x) if has_rounded_steps(x)) {
            warn(format_args!(
                "{}: x lies so far from 0 that rounding distorts its steps; subtract the first x \
                 from all of them, or ask for more --digits",
                place(curve.group, curve.x_name)
            ));
        }
    }
    Ok((results, last_fault.map_or(Ok(()), |fault| Err(Failure::Data(fault)))))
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

pub fn samples<'a, T: Number>(curve: &Curve<'a, T>) -> nlquad::Result<Samples<'a, T>> {
    match &curve.x {
        Abscissae::Step(step) => Samples::uniform(step.clone(), curve.y),
        Abscissae::Values(x) => Samples::new(x, curve.y),
    }
}

pub fn abscissa<T: Number>(curve: &Curve<'_, T>, index: usize) -> T {
    match &curve.x {
        Abscissae::Step(step) => step.clone() * T::from_usize(index).unwrap_or_else(T::zero),
        Abscissae::Values(x) => x[index].clone(),
    }
}

/// A curve's name in messages and plots.
pub fn title<T>(curve: &Curve<'_, T>) -> String {
    place(curve.group, curve.column)
}

fn place(group: Option<&str>, column: &str) -> String {
    printable(&match group {
        Some(group) => format!("group {group}, column {column}"),
        None => format!("column {column}"),
    })
}

fn locate<T>(curve: &Curve<'_, T>, error: &Error) -> Failure {
    let message = as_flags(&format!("{error:#}"));
    let hint = match error {
        Error::Unsorted { .. } if curve.group.is_none() => {
            " (for several curves in one column, give --by)"
        }
        _ => "",
    };
    match (error, error.index()) {
        (Error::Argument { .. }, _) => error.clone().into(),
        (_, Some(index)) => Failure::data(format_args!(
            "{}, line {}: {message}{hint}",
            title(curve),
            curve.line(index)
        )),
        (_, None) => Failure::data(format_args!("{}: {message}", title(curve))),
    }
}
