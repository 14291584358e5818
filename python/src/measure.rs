//! Averages of replicates, and folding.

use nlquad::{Error, Measurement, Missing};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::curves::{Arrays, Data, borrow, slice};
use crate::fault::{OrFault, fault_at};
use crate::values::{Object, count, number, word};

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[derive(IntoPyObject)]
pub struct Fields<'py> {
    x: Array<'py>,
    y: Array<'py>,
    sigma: Option<Array<'py>>,
    covariance: Option<Array<'py>>,
    replicates: Option<usize>,
    left_over: usize,
    warnings: Vec<String>,
}

/// It averages if there is a `bin_size`: several curves as wholes, or the samples of one at each x.
#[pyfunction]
pub fn measure<'py>(
    data: Data<'py>,
    errors: [Option<Object<'py>>; 2],
    steps: [Option<Object<'py>>; 2],
    missing: &Object<'py>,
) -> PyResult<Fields<'py>> {
    let ([sigma, covariance], [bin_size, period]) = (errors, steps);
    let (py, arrays) = (missing.py(), Arrays::<f64>::new(&data)?);
    let (sigma, covariance) = (borrow::<f64>(sigma.as_ref())?, borrow::<f64>(covariance.as_ref())?);
    let (sigma, missing, samples) =
        (slice(&sigma)?, word::<Missing>("missing", missing)?, data.3[1]);
    let curves = arrays.curves()?;
    let mut each = curves.batch()?.map(|_, samples| Measurement::new(samples, sigma)).or_fault()?;
    let all = each.iter().map(Measurement::samples).collect::<Result<Vec<_>, _>>().or_fault()?;
    let measured = match (bin_size.map(|size| count("bin_size", &size)).transpose()?, &all[..]) {
        (Some(size), [only]) => Measurement::of_points(only, size, missing),
        (Some(size), all) => Measurement::of_curves(all, size, missing),
        (None, _) => {
            let matrix = slice(&covariance)?;
            each.pop()
                .ok_or(Error::NoSamples)
                .and_then(|only| matrix.into_iter().try_fold(only, Measurement::with_covariance))
        }
    };
    let period = period.map(|period| number::<f64>("period", &period)).transpose()?;
    let measured = measured.and_then(|own| period.into_iter().try_fold(own, Measurement::folded));
    let Measurement { x, y, sigma, covariance, replicates, left_over, warnings, .. } = measured
        .map_err(|error| {
            let place = error.index().map(|index| (index / samples, index % samples));
            fault_at(&error, place.map(|place| place.0), place.map(|place| place.1))
        })?;
    let array = |values: Vec<f64>| values.into_pyarray(py);
    Ok(Fields {
        x: array(x),
        y: array(y),
        sigma: sigma.map(array),
        covariance: covariance.map(array),
        replicates,
        left_over,
        warnings,
    })
}
