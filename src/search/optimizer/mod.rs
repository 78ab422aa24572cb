//! Makes a winning machine or circuit smaller, and has it checked.
//!
//! One `anytime` optimizer serves both. For `machines`, its improvers redirect edges and ask a solver.
//! For `circuits`, they rewire the game's circuit, and those of small machines. Where states matter, the
//! checked machine is `encoded`, and keeps them.

mod anytime;
mod circuits;
mod encoded;
mod machine_starts;
mod machines;

pub use anytime::Checked;
pub use circuits::small_circuit;
pub use encoded::{plainly_encoded, with_circuit};
pub use machines::small_machine;
