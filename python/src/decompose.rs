//! Sums of exponentials.

use nlquad::pade_laplace::{PadeLaplace, Term, Warning};
use nlquad::{Measurement, family_named};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::curves::{Arrays, Data, borrow, slice};
use crate::fault::{OrFault, with_keywords};
use crate::values::{Object, count, flag, number, text, unknown_keyword, word};

#[derive(IntoPyObject)]
pub struct Fields<'py> {
    terms: Vec<(f64, f64, Option<f64>, Option<f64>)>,
    background: Option<f64>,
    background_error: Option<f64>,
    origin: f64,
    residual: f64,
    chi_squared: Option<f64>,
    samples: usize,
    degrees_of_freedom: usize,
    noise: Option<String>,
    p0: Option<f64>,
    period: Option<f64>,
    padding: usize,
    residuals: Bound<'py, PyArray1<f64>>,
    /// Each with the index of its sample, if it has one.
    warnings: Vec<(String, Option<usize>)>,
}

/// Of one curve in float64. A keyword that is `None` keeps its default.
#[pyfunction]
pub fn decompose<'py>(
    data: Data<'py>,
    errors: (Option<Object<'py>>, Option<Object<'py>>, Option<usize>),
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Fields<'py>> {
    let (py, (sigma, covariance, replicates)) = (keywords.py(), errors);
    let (arrays, sigma) = (Arrays::<f64>::new(&data)?, borrow(sigma.as_ref())?);
    let curves = arrays.curves()?;
    let samples = curves.only()?;
    let (covariance, bare) =
        (borrow(covariance.as_ref())?, Measurement::new(&samples, slice(&sigma)?));
    let mut measured = slice(&covariance)?
        .into_iter()
        .try_fold(bare.or_fault()?, Measurement::with_covariance)
        .or_fault()?;
    measured.replicates = replicates;
    let method = method(keywords)?.errors_of(&measured);
    let found = py.detach(|| method.decompose(&samples)).or_fault()?;

    let mut residuals = vec![f64::NAN; curves.y.len()];
    found.residuals.iter().for_each(|residual| residuals[residual.index] = residual.value);
    let term =
        |term: &Term<f64>| (term.rate, term.amplitude, term.rate_error, term.amplitude_error);
    let warning = |warning: &Warning| match warning {
        Warning::Outlier { index, .. } => (with_keywords(warning), Some(*index)),
        _ => (with_keywords(warning), None),
    };
    Ok(Fields {
        terms: found.terms.iter().map(term).collect(),
        background: found.background,
        background_error: found.background_error,
        origin: found.origin,
        residual: found.residual,
        chi_squared: found.chi_squared,
        samples: found.residuals.len(),
        degrees_of_freedom: found.degrees_of_freedom,
        noise: found.noise.map(|noise| noise.to_string()),
        p0: found.p0,
        period: found.period,
        padding: found.padding,
        residuals: residuals.into_pyarray(py),
        warnings: found.warnings.iter().map(warning).collect(),
    })
}

fn method<'a>(keywords: &Bound<PyDict>) -> PyResult<PadeLaplace<'a, f64>> {
    let mut method = PadeLaplace::new();
    for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let (name, value) = (text("keyword", &name)?, &value);
        method = match name {
            "terms" => method.terms(count(name, value)?),
            "background" => method.background(flag(name, value)?),
            "noise" => method.noise(word(name, value)?),
            "from_" if text(name, value).is_ok_and(|text| text == "peak") => method.from_peak(),
            "period" => method.period(number(name, value)?),
            "from_" => method.from(number(name, value)?),
            "to" => method.to(number(name, value)?),
            "origin" => method.origin(number(name, value)?),
            "missing" => method.missing(word(name, value)?),
            "sort" => method.sort(flag(name, value)?),
            "refine" => method.refine(flag(name, value)?),
            "p0" => method.p0(number(name, value)?),
            "rule" => method.rule(word(name, value)?),
            "family" => method.family(family_named(text(name, value)?).or_fault()?),
            _ => return Err(unknown_keyword(name)),
        };
    }
    Ok(method)
}
