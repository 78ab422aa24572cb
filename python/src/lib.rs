//! The native half of the Python package. It converts arguments and results, and uses only the
//! public library; the package in `boundsynth/` gives them types and names.

mod answer;
mod call;
mod encoding;
mod problem;
mod solve;
mod strategy;
mod warnings;

/// A small call spends a fifth of its time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::Answer,
        encoding::{Encoding, decode_files, encode, write_encoding},
        problem::Input,
        solve::solve,
        strategy::{Run, Strategy, read_strategy},
    };
    use pyo3::prelude::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn start(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::warnings::listen();
        Ok(())
    }
}
