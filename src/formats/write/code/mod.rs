//! Strategies as code to deploy. Both languages write one `Program`: a machine with its named states, or any circuit.

pub mod c;
mod c_table;
mod identifiers;
mod program;
pub mod test_bench;
pub mod verilog;

pub use identifiers::require_prefix;
pub use program::{Program, ReplayedStep};
