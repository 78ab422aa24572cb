//! The native half of the Python package. It converts arguments and results, and solves only
//! through the public library; the package in `boundsynth/` gives them types and names.

mod allocator;
mod answer;
mod answer_class;
mod backend;
mod call;
mod encoding;
mod problem;
mod solve;
mod strategy;
mod warnings;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::{Answer, load_answer},
        encoding::{Encoding, decode_files, encode, write_encoding},
        problem::Input,
        solve::{check_logs, diff, solve},
        strategy::{Run, Strategy, load_run, read_strategy},
    };
    use pyo3::prelude::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn start(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::allocator::cover_the_solver();
        crate::warnings::listen();
        Ok(())
    }
}
