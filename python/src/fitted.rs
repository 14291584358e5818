//! The library's `Curve`, asked about arrays.

use std::sync::Arc;

use nlquad::Curve;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::callable::Raised;
use crate::curves::{Arrays, Data};
use crate::fault::{OrFault, with_keywords};
use crate::options::{Keywords, Options, SampledWeight};
use crate::values::{Object, number};

type Input<'py> = PyReadonlyArray1<'py, f64>;
type Output<'py> = PyResult<Bound<'py, PyArray1<f64>>>;

/// The questions between two looks for Ctrl-C.
const SHARE: usize = 1 << 14;

#[pyclass(frozen)]
pub struct Fitted {
    curve: Arc<Curve<'static, f64>>,
    warnings: Vec<String>,
    raised: Option<Arc<Raised>>,
}

/// Without the GIL, unless it calls a Python weight.
fn run<R: Send>(
    py: Python,
    raised: Option<&Raised>,
    work: impl FnOnce() -> nlquad::Result<R> + Send,
) -> PyResult<R> {
    let Some(raised) = raised else { return py.detach(work).or_fault() };
    let outcome = work();
    raised.take(py, outcome.is_err()).map_or_else(|| outcome.or_fault(), Err)
}

#[pymethods]
impl Fitted {
    #[new]
    fn new(py: Python, data: Data, keywords: Keywords) -> PyResult<Self> {
        let (Options { quadrature, raised, .. }, arrays) =
            (Options::read(&keywords)?, Arrays::new(&data)?);
        let curves = arrays.curves()?;
        let samples = curves.only()?;
        run(py, raised.as_deref(), || {
            let curve = Arc::new(quadrature.fit(&samples)?);
            // The curve is sound even if its whole area diverges.
            let warnings =
                quadrature.integrate(&samples).map(|whole| whole.warnings).unwrap_or_default();
            Ok(Self {
                curve,
                warnings: warnings.iter().map(with_keywords).collect(),
                raised: raised.clone(),
            })
        })
    }

    #[getter]
    fn weight(&self) -> SampledWeight {
        SampledWeight(self.curve.clone())
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn calls_python(&self) -> bool {
        self.raised.is_some()
    }

    fn range(&self) -> (f64, f64) {
        self.curve.range().into()
    }

    fn value<'py>(&self, x: Input<'py>) -> Output<'py> {
        let (py, x) = (x.py(), x.as_slice()?);
        self.each(py, x.len(), |k| self.curve.value(x[k]))
    }

    fn integral<'py>(&self, from: Input<'py>, to: Input<'py>) -> Output<'py> {
        let (py, from, to) = (from.py(), from.as_slice()?, to.as_slice()?);
        self.each(py, from.len().min(to.len()), |k| self.curve.integral(from[k], to[k]))
    }

    fn reach<'py>(&self, area: Input<'py>) -> Output<'py> {
        let (py, area) = (area.py(), area.as_slice()?);
        self.each(py, area.len(), |k| Ok(self.curve.reach(area[k])?.unwrap_or(f64::NAN)))
    }
}

impl Fitted {
    fn each<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        ask: impl Fn(usize) -> nlquad::Result<f64> + Sync,
    ) -> Output<'py> {
        let mut answers = vec![0.0; count];
        for (number, share) in answers.chunks_mut(SHARE).enumerate() {
            py.check_signals()?;
            run(py, self.raised.as_deref(), || {
                (number * SHARE..)
                    .zip(share)
                    .try_for_each(|(k, answer)| ask(k).map(|own| *answer = own))
            })?;
        }
        Ok(answers.into_pyarray(py))
    }
}

/// A number, or a constant as text.
#[pyfunction]
pub fn constant(name: &str, value: &Object) -> PyResult<f64> {
    number(name, value)
}
