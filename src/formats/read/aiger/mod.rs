//! And-inverter graphs, in AIGER's text and binary forms.

mod circuit;
mod lines;
mod machine;

pub use machine::{CircuitFile, ports, read};
