//! One short curve, with none of the work of shaping arrays and no wait to get the GIL back.
//!
//! `None` leaves a call to `samples`: for other input, and to report errors and warnings.

use std::borrow::Cow;

use nlquad::Integral;
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString};

use crate::curves::samples;
use crate::options::{Keywords, Options};
use crate::values::{Object, Real, number};

/// So many take at most some tens of microseconds.
const FEW_SAMPLES: usize = 1024;

#[pyfunction]
pub fn integrate_short(y: &Object, x: &Object, dx: &Object, keywords: Keywords) -> Option<f64> {
    if y.is_exact_instance_of::<PyArray1<f32>>() {
        return Some(integral::<f32>([y, x, dx], &keywords, None)?.value.widen());
    }
    Some(integral([y, x, dx], &keywords, None)?.value)
}

#[pyfunction]
pub fn cumulative_short<'py>(
    y: &Object<'py>,
    x: &Object,
    dx: &Object,
    keywords: Keywords,
    initial: &Object,
) -> Option<Object<'py>> {
    let running = integral::<f64>([y, x, dx], &keywords, Some(initial))?.cumulative?;
    Some(running.into_pyarray(y.py()).into_any())
}

/// Anything else may have a unit.
fn is_bare(value: &Object) -> bool {
    value.is_instance_of::<PyFloat>()
        || value.is_instance_of::<PyInt>()
        || value.is_instance_of::<PyString>()
        || value.is_none()
}

#[inline(always)]
fn integral<T: Real>(
    [y, x, dx]: [&Object; 3],
    keywords: &Keywords,
    initial: Option<&Object>,
) -> Option<Integral<T>> {
    let (y, options) = (short::<T>(y)?, &keywords.2);
    let is_plain = options.is_empty()
        || (!options.contains("weight").ok()? && options.iter().all(|(_, value)| is_bare(&value)));
    (is_plain && is_bare(dx) && initial.is_none_or(is_bare)).then_some(())?;
    let (x, dx) =
        if x.is_none() { (None, number("dx", dx).ok()?) } else { (Some(short(x)?), T::one()) };
    let quadrature = Options::read(keywords).ok()?.running_from(initial).ok()?.quadrature;
    let integral = quadrature.integrate(&samples(&y, x.as_deref(), dx).ok()?).ok()?;
    integral.warnings.is_empty().then_some(integral)
}

/// A few values in a plain array, or for float64 in a list. A subclass may carry a mask.
#[expect(unsafe_code, reason = "a checked borrow costs more than integrating a short curve")]
fn short<'a, T: Real>(values: &'a Object) -> Option<Cow<'a, [T]>> {
    if let Ok(array) = values.cast_exact::<PyArray1<T>>() {
        // SAFETY: the array is only read, and is kept alive by the caller. As with any reader of a
        // NumPy array, nothing may write to it meanwhile.
        let values = unsafe { array.as_slice() }.ok()?;
        return (values.len() <= FEW_SAMPLES).then_some(values.into());
    }
    let list = values.cast_exact::<PyList>().ok()?;
    let exact = |item: Object| match item.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) => item.cast_exact::<PyInt>().ok()?.extract::<i32>().ok().map(f64::from),
    };
    let fits = list.len() <= FEW_SAMPLES && size_of::<T>() == size_of::<f64>();
    fits.then(|| list.iter().map(|item| exact(item).map(T::nearest)).collect())?
}
