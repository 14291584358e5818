//! Integrals of a Python callable or an expression.

use std::time::Instant;

use nlquad::family_named;
use nlquad::function::{Failure, Integral, Integrator, Reason, Rule};
use pyo3::exceptions::{PyOverflowError, PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::fault::{OrFault, fault};
use crate::threads::PATIENCE;
use crate::values::{Object, count, expression, number, real, text, word, wrong_type};

type Outcome = Result<Integral<f64>, Failure<f64>>;

#[derive(IntoPyObject)]
pub struct Fields {
    value: f64,
    error: f64,
    evaluations: usize,
    rule: String,
    linear_intervals: usize,
}

/// The integral, or the best value so far and why the work fell short.
#[pyfunction]
pub fn integrate_function(
    f: &Object,
    a: &Object,
    b: &Object,
    keywords: &Bound<PyDict>,
) -> PyResult<(Fields, Option<String>)> {
    let (limits, settings) = ([number("a", a)?, number("b", b)?], Settings::read(keywords)?);
    let outcome = if f.is_instance_of::<PyString>() {
        of_expression(f, limits, &settings)?
    } else if f.is_callable() {
        of_callable(f, limits, &settings)?
    } else {
        return Err(wrong_type("f", "a callable or an expression", f));
    };
    let (integral, shortfall) = match outcome {
        Ok(integral) => (integral, None),
        Err(Failure { reason: Reason::Argument(error), .. }) => return Err(fault(&error, None)),
        Err(Failure { reason: Reason::Integrand(error), .. }) if error.is::<PyErr>() => {
            return Err(*error.downcast().expect("its type was just checked"));
        }
        Err(Failure { best, reason, .. }) => {
            let text =
                format!("{reason}\nbest value so far: {:?} ± {:.1e}", best.value, best.error);
            (best, Some(text))
        }
    };
    let Integral { value, error, evaluations, rule, linear_intervals, .. } = integral;
    Ok((Fields { value, error, evaluations, rule: rule.to_string(), linear_intervals }, shortfall))
}

fn of_expression(f: &Object, [a, b]: [f64; 2], settings: &Settings) -> PyResult<Outcome> {
    const EVALUATIONS_BETWEEN_CLOCKS: usize = 1024;
    let formula = expression("f", text("f", f)?, &["x"])?.function::<f64>();
    f.py().detach(|| {
        let (mut evaluations, mut checked) = (0_usize, Instant::now());
        let mut integrand = |x| {
            evaluations += 1;
            if evaluations.is_multiple_of(EVALUATIONS_BETWEEN_CLOCKS)
                && checked.elapsed() > PATIENCE
            {
                Python::attach(|py| py.check_signals())?;
                checked = Instant::now();
            }
            Ok(formula(&[x]))
        };
        settings.integrate(&mut integrand, a, b)
    })
}

// The rules go extremely near the ends and extremely far out, and forgive NaN where it cannot
// matter. Python raises there in place of giving NaN or infinity, so such an exception is held back
// until it is known to matter.
fn of_callable(f: &Object, [a, b]: [f64; 2], settings: &Settings) -> PyResult<Outcome> {
    let py = f.py();
    let mut held: Vec<(f64, PyErr)> = Vec::new();
    let mut integrand = |x: f64| {
        // A callable written in C handles no signals of its own.
        py.check_signals()?;
        match f.call1((x,)) {
            Ok(value) => real("the value of f", &value),
            Err(error) if is_arithmetic(py, &error) => {
                held.push((x, error));
                Ok(f64::NAN)
            }
            Err(error) => Err(error),
        }
    };
    let outcome = settings.integrate(&mut integrand, a, b)?;
    let culprit = match &outcome {
        Err(Failure { reason: Reason::NotFinite { x, .. }, .. }) => {
            held.into_iter().find(|(place, _)| place == x)
        }
        _ => None,
    };
    culprit.map_or(Ok(outcome), |(_, error)| Err(error))
}

/// Whether it is how Python reports NaN or infinity.
fn is_arithmetic(py: Python, error: &PyErr) -> bool {
    // `math` has the first wording up to Python 3.13, and the others since.
    const DOMAIN_ERRORS: [&str; 4] = [
        "math domain error",
        "expected a positive input",
        "expected a nonnegative input",
        "expected a finite input",
    ];
    let kind = error.get_type(py);
    if kind.is(py.get_type::<PyValueError>()) {
        let message = error.value(py).to_string();
        return DOMAIN_ERRORS.iter().any(|start| message.starts_with(start));
    }
    kind.is(py.get_type::<PyOverflowError>()) || kind.is(py.get_type::<PyZeroDivisionError>())
}

struct Settings {
    rule: Rule,
    steps: Option<usize>,
    family: String,
    tolerance: Option<f64>,
    absolute_tolerance: Option<f64>,
    max_evaluations: Option<usize>,
}

impl Settings {
    fn read(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let get = |name| keywords.as_any().get_item(name);
        let given = |name| get(name).map(|value| (!value.is_none()).then_some(value));
        let size = |name| given(name)?.map(|value| real(name, &value)).transpose();
        let whole = |name| given(name)?.map(|value| count(name, &value)).transpose();
        Ok(Self {
            rule: word("rule", &get("rule")?)?,
            steps: whole("steps")?,
            family: text("family", &get("family")?)?.into(),
            tolerance: size("tolerance")?,
            absolute_tolerance: size("absolute_tolerance")?,
            max_evaluations: whole("max_evaluations")?,
        })
    }

    fn integrate(
        &self,
        f: &mut dyn FnMut(f64) -> PyResult<f64>,
        a: f64,
        b: f64,
    ) -> PyResult<Outcome> {
        let family = family_named(&self.family).or_fault()?;
        let mut integrator = Integrator::new().rule(self.rule).family(family);
        if let Some(steps) = self.steps {
            integrator = integrator.steps(steps);
        }
        if let Some(tolerance) = self.tolerance {
            integrator = integrator.tolerance(tolerance);
        }
        if let Some(tolerance) = self.absolute_tolerance {
            integrator = integrator.absolute_tolerance(tolerance);
        }
        if let Some(count) = self.max_evaluations {
            integrator = integrator.max_evaluations(count);
        }
        Ok(integrator.try_integrate(f, a, b))
    }
}
