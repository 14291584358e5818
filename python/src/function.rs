//! Integrals of a Python callable or an expression.

use std::fmt::Display;
use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

use nlquad::family_named;
use nlquad::function::{Decimal, Failure, Formula, Integral, Integrator, Reason, Rule};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::callable::is_arithmetic;
use crate::fault::{OrFault, bad_argument, fault};
use crate::threads::PATIENCE;
use crate::values::{Object, count, expression, number, real, text, word, wrong_type};

/// The best value, and why the work fell short if it did.
type Outcome = (Fields, Option<Reason>);

#[derive(IntoPyObject)]
pub struct Fields {
    value: f64,
    error: f64,
    evaluations: usize,
    rule: String,
    linear_intervals: usize,
    rigorous: bool,
    /// The value and the error as text.
    digits: [String; 2],
}

/// The integral, or the best value so far and why the work fell short.
#[pyfunction]
pub fn integrate_function(
    f: &Object,
    a: &Object,
    b: &Object,
    keywords: &Bound<PyDict>,
) -> PyResult<(Fields, Option<String>)> {
    let settings = Settings::read(keywords)?;
    let outcome = if f.is_instance_of::<PyString>() {
        of_expression(f, [("a", a), ("b", b)], &settings)?
    } else if f.is_callable() && settings.digits.is_some() {
        return Err(bad_argument(
            "digits",
            "a callable works in float64; give f as an expression, or use `tolerance`",
        ));
    } else if f.is_callable() {
        of_callable(f, [number("a", a)?, number("b", b)?], &settings)?
    } else {
        return Err(wrong_type("f", "a callable or an expression", f));
    };
    let (best, reason) = match outcome {
        (best, None) => return Ok((best, None)),
        (_, Some(Reason::Argument(error))) => return Err(fault(&error, None)),
        (_, Some(Reason::Integrand(error))) if error.is::<PyErr>() => {
            return Err(*error.downcast().expect("its type was just checked"));
        }
        (best, Some(reason)) => (best, reason),
    };
    let Fields { value, error, evaluations, .. } = best;
    let so_far = format!("best value so far: {value:?} ± {error:.1e} ({evaluations} evaluations)");
    Ok((best, Some(format!("{reason}\n{so_far}"))))
}

fn outcome<T: Display>(result: Result<Integral<T>, Failure<T>>, to_f64: fn(&T) -> f64) -> Outcome {
    let (best, reason) = match result {
        Ok(integral) => (integral, None),
        Err(Failure { best, reason, .. }) => (best, Some(reason)),
    };
    let Integral { value, error, evaluations, rule, linear_intervals, rigorous, .. } = best;
    let (digits, [value, error]) =
        ([&value, &error].map(T::to_string), [&value, &error].map(to_f64));
    (
        Fields {
            value,
            error,
            evaluations,
            rule: rule.to_string(),
            linear_intervals,
            rigorous,
            digits,
        },
        reason,
    )
}

fn of_expression(
    f: &Object,
    limits: [(&str, &Object); 2],
    settings: &Settings,
) -> PyResult<Outcome> {
    let integrand = expression("f", text("f", f)?, &["x"])?.to_string();
    let [a, b] = limits.map(|(name, limit)| limit_as_text(name, limit));
    let (a, b, mut interruption) = (a?, b?, None);
    let points = settings.points.iter().map(|point| limit_as_text("points", point.bind(f.py())));
    let points = points.collect::<PyResult<Vec<_>>>()?;
    let (best, reason) = f.py().detach(|| {
        let mut checked = Instant::now();
        let watch = |_| {
            if checked.elapsed() > PATIENCE {
                (interruption, checked) =
                    (Python::attach(|py| py.check_signals()).err(), Instant::now());
            }
            if interruption.is_some() { Break(()) } else { Continue(()) }
        };
        let mut formula =
            settings.formula([&integrand, &a, &b])?.points(&points).or_fault()?.progress(watch);
        PyResult::Ok(outcome(formula.integrate(), Decimal::to_f64))
    })?;
    let is_close_enough = settings.absolute_tolerance.is_some_and(|allowed| best.error <= allowed);
    interruption.map_or(Ok((best, reason.filter(|_| !is_close_enough))), Err)
}

/// Text stays text, so that `pi/2` means just that.
fn limit_as_text(name: &str, limit: &Object) -> PyResult<String> {
    let value = number::<f64>(name, limit)?;
    if value.is_nan() {
        return Err(bad_argument(name, "it is not a number; give a number or an infinity"));
    }
    // Python's other spellings of infinity are no expressions.
    let given = limit.cast::<PyString>().ok().map(|given| given.to_str()).transpose()?;
    let given = given.filter(|given| expression(name, given, &[]).is_ok());
    Ok(given.map_or_else(|| format!("{value:?}"), str::to_owned))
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
    let outcome = settings.integrate(py, &mut integrand, a, b)?;
    let culprit = match &outcome {
        (_, Some(Reason::NotFinite { x, .. })) => held.into_iter().find(|(place, _)| place == x),
        _ => None,
    };
    culprit.map_or(Ok(outcome), |(_, error)| Err(error))
}

struct Settings {
    rule: Rule,
    steps: Option<usize>,
    family: String,
    q: Option<nlquad::Expression>,
    tolerance: Option<f64>,
    absolute_tolerance: Option<f64>,
    max_evaluations: Option<usize>,
    digits: Option<u32>,
    points: Vec<Py<PyAny>>,
}

impl Settings {
    fn read(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let get = |name| keywords.as_any().get_item(name);
        let given = |name| get(name).map(|value| (!value.is_none()).then_some(value));
        let size = |name| match given(name)?.map(|value| real(name, &value)).transpose()? {
            Some(size) if !(0.0..f64::INFINITY).contains(&size) => {
                Err(bad_argument(name, format!("it is {size}; give 0 or more")))
            }
            size => Ok(size),
        };
        let whole = |name| given(name)?.map(|value| count(name, &value)).transpose();
        let digits = whole("digits")?.map(|digits| digits.try_into().unwrap_or(u32::MAX));
        if digits.is_some() && given("tolerance")?.is_some() {
            return Err(bad_argument("digits", "it sets the tolerance; leave out `tolerance`"));
        } else if digits > Some(f64::DIGITS) && !cfg!(feature = "mpfr") {
            let reason = "this build holds 15; for more, install m4, and in the source folder run \
                          `pip install ./python --config-settings build-args=\"--features mpfr\"`";
            return Err(bad_argument("digits", reason));
        }
        Ok(Self {
            digits,
            points: get("points")?.extract()?,
            rule: word("rule", &get("rule")?)?,
            steps: whole("steps")?,
            family: text("family", &get("family")?)?.into(),
            q: given("q")?.map(|q| expression("q", text("q", &q)?, &["a", "b"])).transpose()?,
            tolerance: size("tolerance")?,
            absolute_tolerance: size("absolute_tolerance")?,
            max_evaluations: whole("max_evaluations")?,
        })
    }

    fn integrate(
        &self,
        py: Python,
        f: &mut dyn FnMut(f64) -> PyResult<f64>,
        a: f64,
        b: f64,
    ) -> PyResult<Outcome> {
        let family = family_named(&self.family).or_fault()?;
        let points = self.points.iter().map(|point| number("points", point.bind(py)));
        let mut integrator = Integrator::new()
            .rule(self.rule)
            .family(family)
            .points(points.collect::<PyResult<Vec<_>>>()?);
        integrator = self.q.iter().fold(integrator, Integrator::q);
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
        Ok(outcome(integrator.try_integrate(f, a, b), |value| *value))
    }

    fn formula<'a>(&self, [integrand, a, b]: [&str; 3]) -> PyResult<Formula<'a>> {
        let mut formula =
            Formula::parse(integrand, a, b).or_fault()?.rule(self.rule).family(&self.family);
        formula = self.q.iter().fold(formula, Formula::q);
        if let Some(steps) = self.steps {
            formula = formula.steps(steps);
        }
        // Rounding to d digits errs by up to 5·10⁻ᵈ of the value.
        let digits =
            self.tolerance.map(|tolerance| (1.0 - tolerance.log10()).ceil().max(1.0) as u32);
        if let Some(digits) = self.digits.or(digits.filter(|&digits| digits < f64::DIGITS)) {
            formula = formula.digits(digits);
        }
        if let Some(count) = self.max_evaluations {
            formula = formula.max_evaluations(count);
        }
        Ok(formula)
    }
}
