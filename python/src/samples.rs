//! Integrals of samples.

use nlquad::{BatchIntegral, Integral, Quadrature};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::columns::Columns;
use crate::curves::{Arrays, Curves, Data, borrow, slice};
use crate::each::{Each, Report, numbered, one_by_one, tally};
use crate::fault::OrFault;
use crate::options::{Keywords, Options};
use crate::values::{Object, Real, flag};

/// A batch cannot be stopped, so slow work on more samples than this goes curve by curve.
const MOST_SLOW_SAMPLES_IN_A_BATCH: usize = 1 << 22;

/// By its `goal`: the `area` of each curve, or its `log`; the `running` integrals from the value
/// `detail`, or the `bins` with those edges, laid out like y.
#[pyfunction]
pub fn integrate<'py>(
    data: Data<'py>,
    keywords: Keywords<'py>,
    each: Each<'py>,
    goal: &str,
    detail: Object<'py>,
) -> PyResult<(Object<'py>, Report)> {
    let work = match goal {
        "log" => logarithms,
        "bins" if is_single(&data) => bins::<f32>,
        "bins" => bins::<f64>,
        _ if is_single(&data) => areas::<f32>,
        _ => areas::<f64>,
    };
    work(&data, &keywords, &each, Some(&detail).filter(|_| matches!(goal, "running" | "bins")))
}

fn is_single(data: &Data) -> bool {
    data.0.is_instance_of::<PyArray1<f32>>()
}

/// All curves at once. `None` if they must go one by one: for a Python weight or limits of their own,
/// to stay open to Ctrl-C, or to find those that fail.
fn together<T: Real>(
    py: Python,
    (options, quadrature): (&Options<T>, &Quadrature<T>),
    curves: &Curves<T>,
    (from, to, forgives, is_apart): &Each,
) -> PyResult<Option<BatchIntegral<T>>> {
    let is_long = curves.count() > 1 && curves.y.len() > MOST_SLOW_SAMPLES_IN_A_BATCH;
    let is_apart = *is_apart || from.is_some() || to.is_some();
    if is_apart || options.raised.is_some() || (options.is_slow && is_long) {
        return Ok(None);
    }
    let batch = curves.batch()?;
    match py.detach(|| quadrature.integrate_batch(&batch)) {
        Err(_) if *forgives => Ok(None),
        all => all.or_fault().map(Some),
    }
}

fn or_nan<T: Real>(value: Option<T>) -> T {
    value.unwrap_or(T::nearest(f64::NAN))
}

fn areas<'py, T: Real>(
    data: &Data<'py>,
    keywords: &Keywords<'py>,
    each: &Each<'py>,
    initial: Option<&Object<'py>>,
) -> PyResult<(Object<'py>, Report)> {
    let (py, options) = (data.0.py(), Options::<T>::read(keywords)?.running_from(initial)?);
    let arrays = Arrays::<T>::new(data)?;
    let curves = arrays.curves()?;
    if let Some(all) = together(py, (&options, &options.quadrature), &curves, each)? {
        let values = all.cumulative.unwrap_or(all.values);
        return Ok((values.into_pyarray(py).into_any(), (tally(all.warnings), None)));
    }
    let (all, failures) = one_by_one(py, (&options, &curves), each, |quadrature, _, samples| {
        let Integral { value, cumulative, warnings, .. } = quadrature.integrate(samples)?;
        Ok((value, cumulative, warnings))
    })?;
    let warnings = tally(numbered(all.iter().map(|one| Some(&one.as_ref()?.2))));
    let values = match initial {
        Some(_) => curves.join(curves.samples(), all.into_iter().map(|one| one?.1)),
        None => all.into_iter().map(|one| or_nan(one.map(|one| one.0))).collect(),
    };
    Ok((values.into_pyarray(py).into_any(), (warnings, failures)))
}

fn logarithms<'py>(
    data: &Data<'py>,
    keywords: &Keywords<'py>,
    each: &Each<'py>,
    _: Option<&Object<'py>>,
) -> PyResult<(Object<'py>, Report)> {
    let (py, options, arrays) = (data.0.py(), Options::<f64>::read(keywords)?, Arrays::new(data)?);
    let (all, failures) =
        one_by_one(py, (&options, &arrays.curves()?), each, |quadrature, _, samples| {
            quadrature.log_integrate(samples).map(|found| (found.value, found.warnings))
        })?;
    let warnings = tally(numbered(all.iter().map(|one| Some(&one.as_ref()?.1))));
    let values: Vec<_> = all.into_iter().map(|one| or_nan(one.map(|one| one.0))).collect();
    Ok((values.into_pyarray(py).into_any(), (warnings, failures)))
}

fn bins<'py, T: Real>(
    data: &Data<'py>,
    keywords: &Keywords<'py>,
    each: &Each<'py>,
    edges: Option<&Object<'py>>,
) -> PyResult<(Object<'py>, Report)> {
    let (py, options) = (data.0.py(), Options::<T>::read(keywords)?);
    let (arrays, edges) = (Arrays::<T>::new(data)?, borrow(edges)?);
    let (curves, edges) = (arrays.curves()?, slice(&edges)?.unwrap_or_default());
    let (all, failures) = one_by_one(py, (&options, &curves), each, |quadrature, _, samples| {
        let (bins, mut warnings) = (quadrature.integrate_bins(samples, edges)?, Vec::new());
        for warning in bins.iter().flat_map(|bin| &bin.warnings) {
            warnings.extend((!warnings.contains(warning)).then_some(*warning));
        }
        Ok((bins.into_iter().map(|bin| bin.value).collect(), warnings))
    })?;
    let warnings = tally(numbered(all.iter().map(|one| Some(&one.as_ref()?.1))));
    let values =
        curves.join(edges.len().saturating_sub(1), all.into_iter().map(|one| Some(one?.0)));
    Ok((values.into_pyarray(py).into_any(), (warnings, failures)))
}

/// Error bars or a covariance matrix, whether to estimate the error, and `initial`.
type Extras<'py> = (Option<Object<'py>>, Option<Object<'py>>, Object<'py>, Option<Object<'py>>);

/// Each field of the full result, with an entry for each curve; NaN where a curve has none.
#[pyfunction]
pub fn integrate_full<'py>(
    data: Data<'py>,
    keywords: Keywords<'py>,
    each: Each<'py>,
    extras: Extras<'py>,
) -> PyResult<(Bound<'py, PyDict>, Report)> {
    let work = if is_single(&data) { integrate_full_as::<f32> } else { integrate_full_as::<f64> };
    work(&data, &keywords, &each, &extras)
}

fn integrate_full_as<'py, T: Real>(
    data: &Data<'py>,
    keywords: &Keywords<'py>,
    each: &Each<'py>,
    (sigma, covariance, error, initial): &Extras<'py>,
) -> PyResult<(Bound<'py, PyDict>, Report)> {
    let py = data.0.py();
    let arrays = (Arrays::<T>::new(data)?, borrow(sigma.as_ref())?, borrow(covariance.as_ref())?);
    let (curves, sigma, error) = (arrays.0.curves()?, slice(&arrays.1)?, flag("error", error)?);
    let mut options = Options::<T>::read(keywords)?.running_from(initial.as_ref())?;
    options.is_slow |= error || sigma.is_some() || covariance.is_some();
    options.quadrature =
        slice(&arrays.2)?.into_iter().fold(options.quadrature.error(error), Quadrature::covariance);
    let with_bars = sigma.into_iter().fold(options.quadrature.clone(), Quadrature::sigma);
    let mut columns = Columns::new(curves.count());
    let (report, running) = if let Some(all) = together(py, (&options, &with_bars), &curves, each)?
    {
        all.integrals().for_each(|one| columns.push(&one));
        ((tally(all.warnings), None), all.cumulative)
    } else {
        let (all, failures) =
            one_by_one(py, (&options, &curves), each, |own, curve, samples| match sigma {
                Some(sigma) => own.clone().sigma(&curves.part(curve, sigma)).integrate(samples),
                None => own.integrate(samples),
            })?;
        for one in &all {
            match one {
                Some(one) => columns.push(one),
                None => columns.push_failure(),
            }
        }
        let warnings = tally(numbered(all.iter().map(|one| Some(&one.as_ref()?.warnings))));
        let running = || curves.join(curves.samples(), all.into_iter().map(|one| one?.cumulative));
        ((warnings, failures), initial.is_some().then(running))
    };
    let fields = columns.into_fields(py)?;
    fields.set_item("cumulative", running.map(|running| running.into_pyarray(py)))?;
    Ok((fields, report))
}
