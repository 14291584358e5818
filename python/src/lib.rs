//! The extension module of the Python package. It holds no mathematics.
//!
//! The Python side shapes arrays and results. This side reads options, calls the library without
//! the GIL, and returns plain values. `nlquad/_native.pyi` lists what it offers.

mod callable;
mod columns;
mod curves;
mod decompose;
mod each;
mod fault;
mod fitted;
mod function;
mod measure;
mod options;
mod samples;
mod short;
mod theory;
mod threads;
mod values;
mod weights;

// Borrowed arrays rely on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        decompose::decompose,
        fault::Fault,
        fitted::{Fitted, constant},
        function::integrate_function,
        measure::measure,
        samples::{integrate, integrate_full},
        short::{cumulative_short, integrate_short},
        theory::{compare, log_mean, partials, verify},
        weights::newton_cotes,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
