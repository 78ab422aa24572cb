//! Strategies as code to deploy. Both languages write one `Program`: a machine with its named
//! states, or any circuit.

pub mod c;
mod c_table;
mod identifiers;
mod ports;
mod program;
mod statements;
pub mod test_bench;
mod timer;
pub mod verilog;

pub use identifiers::require_prefix;
pub use program::{Program, ReplayedStep};
