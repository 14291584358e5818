//! Python callables inside the library, whose functions give NaN where Python raises.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;

use pyo3::exceptions::{PyOverflowError, PyRuntimeError, PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;

use crate::values::{Object, Real, real};

/// The exceptions from a Python weight.
#[derive(Default)]
pub struct Raised {
    /// The first that ends the work.
    fatal: OnceLock<PyErr>,
    /// The latest that stands for NaN. The library may forgive it, as at the end of an interval.
    arithmetic: Mutex<Option<PyErr>>,
}

impl Raised {
    /// The exception to raise after one curve, if any.
    pub fn take(&self, py: Python, has_failed: bool) -> Option<PyErr> {
        let arithmetic = self.arithmetic.lock().unwrap_or_else(PoisonError::into_inner).take();
        let fatal = self.fatal.get().map(|exception| exception.clone_ref(py));
        fatal.or(arithmetic.filter(|_| has_failed))
    }

    fn keep(&self, py: Python, exception: PyErr) {
        if is_arithmetic(py, &exception) {
            *self.arithmetic.lock().unwrap_or_else(PoisonError::into_inner) = Some(exception);
        } else {
            _ = self.fatal.set(exception);
        }
    }
}

pub fn python_weight<T: Real>(
    weight: &Object,
    raised: &Arc<Raised>,
) -> impl Fn(T) -> T + Send + Sync + use<T> {
    let (weight, raised, caller) =
        (weight.clone().unbind(), raised.clone(), thread::current().id());
    move |x| {
        // The caller keeps the GIL, so any other thread would wait for it for ever.
        if thread::current().id() != caller {
            let reason = "nlquad called the weight from another thread";
            _ = raised.fatal.set(PyRuntimeError::new_err(reason));
        }
        let call = |py: Python| {
            // A callable written in C handles no signals of its own.
            let value = py.check_signals().and_then(|()| weight.bind(py).call1((x.widen(),)));
            let value = value.and_then(|value| real("the value of weight", &value));
            value.map_err(|exception| raised.keep(py, exception)).ok()
        };
        let value = raised.fatal.get().is_none().then(|| Python::attach(call));
        T::nearest(value.flatten().unwrap_or(f64::NAN))
    }
}

/// Whether it is how Python reports NaN or infinity.
pub fn is_arithmetic(py: Python, error: &PyErr) -> bool {
    let kind = error.get_type(py);
    if kind.is(py.get_type::<PyValueError>()) {
        let ask = |errors: Bound<PyModule>| {
            errors.call_method1("is_domain_error", (error.value(py),))?.extract()
        };
        return py.import("nlquad._errors").and_then(ask).unwrap_or(false);
    }
    kind.is(py.get_type::<PyOverflowError>()) || kind.is(py.get_type::<PyZeroDivisionError>())
}
