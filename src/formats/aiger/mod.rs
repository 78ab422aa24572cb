//! And-inverter graphs, in AIGER's text and binary forms.

mod read;
mod write;

pub use read::read;
pub use write::write;
