//! The logarithmic mean, the checks of a mean, and the experiments.

use nlquad::theory::{self, Check, Experiment, verify_named, verify_three_point};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::fault::OrFault;
use crate::values::{Object, Real, expression, number, real};

/// Of two flat arrays of one type and length.
#[pyfunction]
pub fn log_mean<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
    fn of<'py, T: Real>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
        let py = a.py();
        let arrays: [PyReadonlyArray1<T>; 2] = [a.extract()?, b.extract()?];
        let pairs = arrays[0].as_slice()?.iter().zip(arrays[1].as_slice()?);
        let means: Vec<T> = py.detach(|| pairs.map(|(a, b)| nlquad::log_mean(*a, *b)).collect());
        Ok(means.into_pyarray(py).into_any())
    }
    if a.is_instance_of::<PyArray1<f32>>() { of::<f32>(a, b) } else { of::<f64>(a, b) }
}

#[derive(IntoPyObject)]
pub struct Report {
    passed: bool,
    checks: Vec<(&'static str, f64, f64, bool, bool)>,
    q2_weights: Option<(f64, f64)>,
    is_limit: bool,
    order: Option<usize>,
    leading_error: Option<Vec<(&'static str, f64)>>,
    f: Option<f64>,
}

#[pyfunction]
pub fn verify(py: Python, family: &str, q: Option<&str>, q3: Option<&str>) -> PyResult<Report> {
    let check = || q3.map_or_else(|| verify_named(family, q), |q3| verify_three_point(family, q3));
    let report = py.detach(check).or_fault()?;
    let fields = |&Check { name, residual, tolerance, passed, required, .. }| {
        (name, residual, tolerance, passed, required)
    };
    Ok(Report {
        passed: report.passed,
        checks: report.checks.iter().map(fields).collect(),
        q2_weights: q3.is_none().then(|| report.q2_weights.into()),
        is_limit: report.is_limit,
        order: report.leading_error.as_ref().map(|own| own.order),
        f: report.leading_error.as_ref().map(|own| own.f),
        leading_error: report.leading_error.map(|own| own.terms),
    })
}

type Partials = (Vec<((usize, usize), f64)>, bool);

#[pyfunction]
pub fn partials(q: &str, f: &Object) -> PyResult<Partials> {
    let q = expression("q", q, &["a", "b"])?.function();
    let found = theory::partials(|a, b| q(&[a, b]), real("f", f)?).or_fault()?;
    let orders = (0..4).flat_map(|i| (0..4).map(move |j| (i, j)));
    Ok((orders.filter_map(|(i, j)| Some(((i, j), found.get(i, j)?))).collect(), found.is_limit()))
}

#[derive(IntoPyObject)]
pub struct Trial {
    steps: usize,
    h: f64,
    value: f64,
    error: Option<f64>,
    bound: Option<f64>,
    linear_value: f64,
    linear_error: Option<f64>,
    linear_bound: Option<f64>,
    ratio: Option<f64>,
    remainder_bound: Option<f64>,
    curvature_bound: Option<f64>,
    green_bound: Option<f64>,
    linear_intervals: usize,
}

type Trials = (Vec<Trial>, Vec<Trial>, Option<f64>);

#[pyfunction]
pub fn compare(
    f: &str,
    a: &Object,
    b: &Object,
    family: &str,
    q: Option<&str>,
) -> PyResult<(f64, Trials, Trials)> {
    let (py, f, [a, b]) =
        (a.py(), expression("f", f, &["x"])?, [number::<f64>("a", a)?, number("b", b)?]);
    let q = q.map(|text| expression("q", text, &["a", "b"])).transpose()?;
    let measure = || match q {
        Some(q) => theory::compare_mean(family, &q, &f, a, b),
        None => theory::compare(family, &f, a, b),
    };
    let found = py.detach(measure).or_fault()?;
    let trial = |own: &theory::Trial| Trial {
        steps: own.steps,
        h: own.h,
        value: own.nonlinear.value,
        error: own.nonlinear.error,
        bound: own.nonlinear.bound,
        linear_value: own.linear.value,
        linear_error: own.linear.error,
        linear_bound: own.linear.bound,
        ratio: own.ratio,
        remainder_bound: own.bounds[0],
        curvature_bound: own.bounds[1],
        green_bound: own.bounds[2],
        linear_intervals: own.linear_intervals,
    };
    let trials = |own: &Experiment| {
        (
            own.one_step.iter().map(trial).collect(),
            own.convergence.iter().map(trial).collect(),
            own.hidden_from,
        )
    };
    Ok((found.integral, trials(&found.two_point), trials(&found.three_point)))
}
