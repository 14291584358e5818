//! The extension module of the Python package. It holds no mathematics.
//!
//! The Python side shapes arrays and results. This side reads options, calls the library without
//! the GIL, and returns plain values. `nlquad/_native.pyi` lists what it offers.

mod callable;
mod columns;
mod curves;
mod decompose;
mod fault;
mod function;
mod options;
mod samples;
mod theory;
mod threads;
mod values;

// Borrowed arrays and the pool after a fork rely on the GIL.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        decompose::decompose,
        fault::Fault,
        function::integrate_function,
        samples::{integrate, integrate_full, integrate_short},
        theory::{log_mean, newton_cotes, verify},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
