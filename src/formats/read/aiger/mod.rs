//! And-inverter graphs, in AIGER's text and binary forms.

mod circuit;
mod lines;
mod machine;
mod ports;
mod symbols;

pub use machine::{CircuitFile, ports, read};
pub use ports::reset_level;
