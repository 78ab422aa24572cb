//! `synth`: a machine or circuit under any mix of bounds and hints, or a `table` of verdicts.

mod answer;
mod processes;
mod table;

pub use answer::synthesize;
pub use processes::checked_processes;
pub use table::verdict_table;
