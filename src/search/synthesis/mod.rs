//! `synth`: a machine or circuit under any mix of bounds and hints, or a `table` of verdicts.

mod answer;
mod confirmation;
mod table;

pub use answer::synthesize;
pub use table::verdict_table;
