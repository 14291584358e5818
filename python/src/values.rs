//! Single values from Python, checked and named in their errors.

use std::str::FromStr;

use nlquad::Expression;
use nlquad::RealField;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};

use crate::fault::{OrFault, bad_argument};

pub type Object<'py> = Bound<'py, PyAny>;

/// The element types of the arrays that are read in place.
pub trait Real: RealField + numpy::Element + Copy {
    fn nearest(value: f64) -> Self;
    fn widen(self) -> f64;
}

impl Real for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
    fn widen(self) -> f64 {
        self
    }
}

impl Real for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
    fn widen(self) -> f64 {
        self.into()
    }
}

/// A real number. `__float__` alone would drop an imaginary part or a unit of time.
pub fn real(name: &str, value: &Object) -> PyResult<f64> {
    if let Ok(float) = value.cast::<PyFloat>() {
        return Ok(float.value());
    }
    if let Some(whole) = value.is_exact_instance_of::<pyo3::types::PyInt>().then(|| value.extract())
    {
        return whole.map_err(|_| bad_argument(name, "it is beyond the range of float64"));
    }
    value.py().import("nlquad._arrays")?.call_method1("as_number", (name, value))?.extract()
}

/// A real number, or a constant as text, such as `"pi/2"` or `"inf"`.
pub fn number<T: Real>(name: &str, value: &Object) -> PyResult<T> {
    let wide = if value.is_instance_of::<PyString>() {
        let text = text(name, value)?;
        match text.trim().parse() {
            Ok(number) => number,
            Err(_) => expression(name, text, &[])?.function::<f64>()(&[]),
        }
    } else {
        real(name, value)?
    };
    let narrow = T::nearest(wide);
    if wide.is_normal() && (narrow.widen() - wide).abs() > wide.abs() * f64::from(f32::EPSILON) {
        let reason = format!("{wide:e} is beyond the range of float32; convert y to float64");
        return Err(bad_argument(name, reason));
    }
    Ok(narrow)
}

pub fn count(name: &str, value: &Object) -> PyResult<usize> {
    value.extract().map_err(|error: PyErr| {
        if error.is_instance_of::<PyTypeError>(value.py()) {
            wrong_type(name, "an integer", value)
        } else {
            bad_argument(name, format_args!("{value} is negative or too large; give a count"))
        }
    })
}

pub fn flag(name: &str, value: &Object) -> PyResult<bool> {
    value.extract().map_err(|_| wrong_type(name, "True or False", value))
}

pub fn text<'a>(name: &str, value: &'a Object) -> PyResult<&'a str> {
    value.cast::<PyString>().map_err(|_| wrong_type(name, "a string", value))?.to_str()
}

/// One of the words that the command takes for an option.
pub fn word<C: FromStr<Err = nlquad::Error>>(name: &str, value: &Object) -> PyResult<C> {
    text(name, value)?.parse().or_fault()
}

pub fn expression(name: &str, text: &str, variables: &[&str]) -> PyResult<Expression> {
    Expression::parse(text, variables).map_err(|error| bad_argument(name, error))
}

pub fn wrong_type(name: &str, expected: &str, value: &Object) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{name} must be {expected}, not {found}")),
        Err(error) => error,
    }
}

pub fn unknown_keyword(name: &str) -> PyErr {
    PyTypeError::new_err(format!("got an unexpected keyword argument '{name}'"))
}
