//! The library's errors on their way to Python.

use std::fmt::Display;

use nlquad::Error;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    nlquad._native,
    Fault,
    PyException,
    "A reason, a curve's number and a sample's index, from which Python makes an `nlquad.Error`."
);

pub trait OrFault<T> {
    fn or_fault(self) -> PyResult<T>;
}

impl<T> OrFault<T> for nlquad::Result<T> {
    fn or_fault(self) -> PyResult<T> {
        self.map_err(|error| match error {
            Error::Curve { curve, cause, .. } => fault(&cause, Some(curve)),
            error => fault(&error, None),
        })
    }
}

pub fn fault(error: &Error, curve: Option<usize>) -> PyErr {
    fault_at(error, curve, error.index())
}

pub fn fault_at(error: &Error, curve: Option<usize>, index: Option<usize>) -> PyErr {
    let reason = match error {
        // It quotes the user's text, which must stay as it is.
        Error::Expression { .. } => error.to_string(),
        Error::Argument { name, reason, .. } => {
            format!("{}: {}", keyword(name), with_keywords(reason))
        }
        _ => with_keywords(format_args!("{error:#}")),
    };
    Fault::new_err((reason, curve, index))
}

pub fn bad_argument(name: &str, reason: impl Display) -> PyErr {
    Fault::new_err((format!("{name}: {reason}"), None::<usize>, None::<usize>))
}

/// The options whose names are no keywords of Python as they stand.
const RESPELLED: [(&str, &str); 5] = [
    ("bin-size", "bin_size"),
    ("from peak", "from_=\"peak\""),
    ("from", "from_"),
    ("linear-when", "linear_when"),
    ("log-x", "log_x"),
];

fn keyword(name: &str) -> &str {
    RESPELLED.iter().find(|(option, _)| *option == name).map_or(name, |(_, keyword)| keyword)
}

/// Spells the options that a message names as the keywords that set them.
pub fn with_keywords(message: impl Display) -> String {
    RESPELLED.iter().fold(message.to_string(), |text, (option, keyword)| {
        text.replace(&format!("`{option}`"), &format!("`{keyword}`"))
    })
}
