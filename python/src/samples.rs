//! Integrals of samples.

use std::borrow::Cow;

use nlquad::{Integral, Quadrature, Warning};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList};

use crate::columns::Columns;
use crate::curves::{Arrays, Curves, Data, borrow, samples, slice};
use crate::fault::{OrFault, with_keywords};
use crate::options::{Keywords, Options};
use crate::threads::{self, FEW_SAMPLES};
use crate::values::{Object, Real, flag, number};

/// A batch cannot be stopped, so slow work on more samples than this goes curve by curve.
const MOST_SLOW_SAMPLES_IN_A_BATCH: usize = 1 << 22;

/// Each kind of warning: its text, the first curve that has it, and how many do.
type Warnings = Vec<(String, usize, usize)>;

/// One short curve, with none of the work of shaping arrays and no wait to get the GIL back.
///
/// `None` leaves the call to [`integrate`]: for other input, and to report errors and warnings.
#[pyfunction]
pub fn integrate_short(y: &Object, x: &Object, dx: &Object, keywords: Keywords) -> Option<f64> {
    if !keywords.2.is_empty() && keywords.2.contains("weight").ok()? {
        return None;
    }
    let is_single = y.is_exact_instance_of::<PyArray1<f32>>();
    let work = if is_single { integrate_short_as::<f32> } else { integrate_short_as::<f64> };
    work(y, x, dx, &keywords)
}

fn integrate_short_as<T: Real>(
    y: &Object,
    x: &Object,
    dx: &Object,
    keywords: &Keywords,
) -> Option<f64> {
    let y = short::<T>(y)?;
    let (x, dx) =
        if x.is_none() { (None, number("dx", dx).ok()?) } else { (Some(short(x)?), T::one()) };
    let quadrature = Options::read(keywords).ok()?.quadrature;
    let integral = quadrature.integrate(&samples(&y, x.as_deref(), dx).ok()?).ok()?;
    integral.warnings.is_empty().then_some(integral.value.widen())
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

/// The integral of each curve, or given `initial` the running integrals, laid out like y.
#[pyfunction]
pub fn integrate<'py>(
    data: Data<'py>,
    keywords: Keywords<'py>,
    initial: Option<Object<'py>>,
) -> PyResult<(Object<'py>, Warnings)> {
    let work = if is_single(&data) { integrate_as::<f32> } else { integrate_as::<f64> };
    work(&data, &keywords, initial.as_ref())
}

fn is_single(data: &Data) -> bool {
    data.0.is_instance_of::<PyArray1<f32>>()
}

/// Whether to take the curves one by one: for a Python weight, or to stay open to Ctrl-C.
fn goes_alone<T: Real>(options: &Options<T>, curves: &Curves<T>, is_slow: bool) -> bool {
    let is_long = curves.count() > 1 && curves.y.len() > MOST_SLOW_SAMPLES_IN_A_BATCH;
    options.raised.is_some() || ((options.is_slow || is_slow) && is_long)
}

fn integrate_as<'py, T: Real>(
    data: &Data<'py>,
    keywords: &Keywords<'py>,
    initial: Option<&Object<'py>>,
) -> PyResult<(Object<'py>, Warnings)> {
    let py = data.0.py();
    let options = Options::<T>::read(keywords)?.running_from(initial)?;
    let arrays = Arrays::<T>::new(data)?;
    let curves = arrays.curves()?;
    let Options { quadrature, raised, .. } = &options;

    let (values, warnings) = if goes_alone(&options, &curves, false) {
        let all = curves.map(py, raised.as_deref(), |_, samples| {
            let Integral { value, cumulative, warnings, .. } = quadrature.integrate(samples)?;
            Ok((value, cumulative, warnings))
        })?;
        let warnings = tally(numbered(all.iter().map(|(_, _, warnings)| warnings)));
        match initial {
            Some(_) => (curves.join(all.into_iter().map(|(_, running, _)| running)), warnings),
            None => (all.iter().map(|(value, ..)| *value).collect(), warnings),
        }
    } else {
        let batch = curves.batch()?;
        let all = threads::run(py, curves.y.len(), || quadrature.integrate_batch(&batch))?;
        let all = all.or_fault()?;
        (all.cumulative.unwrap_or(all.values), tally(all.warnings))
    };
    Ok((values.into_pyarray(py).into_any(), warnings))
}

/// Error bars or a covariance matrix, whether to estimate the error, and `initial`.
type Extras<'py> = (Option<Object<'py>>, Option<Object<'py>>, Object<'py>, Option<Object<'py>>);

/// Each field of the full result, with an entry for each curve; NaN where a curve has none.
#[pyfunction]
pub fn integrate_full<'py>(
    data: Data<'py>,
    keywords: Keywords<'py>,
    extras: Extras<'py>,
) -> PyResult<(Bound<'py, PyDict>, Warnings)> {
    let work = if is_single(&data) { integrate_full_as::<f32> } else { integrate_full_as::<f64> };
    work(&data, &keywords, &extras)
}

fn integrate_full_as<'py, T: Real>(
    data: &Data<'py>,
    keywords: &Keywords<'py>,
    (sigma, covariance, error, initial): &Extras<'py>,
) -> PyResult<(Bound<'py, PyDict>, Warnings)> {
    let py = data.0.py();
    let options = Options::<T>::read(keywords)?.running_from(initial.as_ref())?;
    let arrays = (Arrays::<T>::new(data)?, borrow(sigma.as_ref())?, borrow(covariance.as_ref())?);
    let (curves, sigma) = (arrays.0.curves()?, slice(&arrays.1)?);
    let error = flag("error", error)?;
    let is_slow = error || sigma.is_some() || covariance.is_some();
    let mut quadrature = options.quadrature.clone().error(error);
    if let Some(covariance) = slice(&arrays.2)? {
        quadrature = quadrature.covariance(covariance);
    }
    let mut columns = Columns::new(curves.count());
    let (warnings, running) = if goes_alone(&options, &curves, is_slow) {
        let all = curves.map(py, options.raised.as_deref(), |curve, samples| match sigma {
            Some(sigma) => quadrature.clone().sigma(&curves.part(curve, sigma)).integrate(samples),
            None => quadrature.integrate(samples),
        })?;
        all.iter().for_each(|one| columns.push(one));
        let warnings = tally(numbered(all.iter().map(|one| &one.warnings)));
        let running = || curves.join(all.into_iter().map(|one| one.cumulative));
        (warnings, initial.is_some().then(running))
    } else {
        let (batch, quadrature) =
            (curves.batch()?, sigma.into_iter().fold(quadrature, Quadrature::sigma));
        let all = threads::run(py, curves.y.len(), || quadrature.integrate_batch(&batch))?;
        let all = all.or_fault()?;
        all.integrals().for_each(|one| columns.push(&one));
        (tally(all.warnings), all.cumulative)
    };
    let fields = columns.into_fields(py)?;
    fields.set_item("cumulative", running.map(|running| running.into_pyarray(py)))?;
    Ok((fields, warnings))
}

fn numbered<'a>(
    curves: impl Iterator<Item = &'a Vec<Warning>>,
) -> impl Iterator<Item = (usize, Warning)> {
    curves.enumerate().flat_map(|(curve, own)| own.iter().map(move |warning| (curve, *warning)))
}

fn tally(warnings: impl IntoIterator<Item = (usize, Warning)>) -> Warnings {
    let mut kinds: Vec<(Warning, usize, usize)> = Vec::new();
    for (curve, warning) in warnings {
        match kinds.iter_mut().find(|(kind, ..)| *kind == warning) {
            Some((.., count)) => *count += 1,
            None => kinds.push((warning, curve, 1)),
        }
    }
    kinds.into_iter().map(|(kind, first, count)| (with_keywords(kind), first, count)).collect()
}
