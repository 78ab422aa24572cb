//! Puts witnesses and arguments before the checker, and ends the job if the checker refuses one.

mod causes;
mod circuits;
mod machines;

pub use causes::{hints_involved, keeps_to, only_broken_trace};
pub use circuits::{check_circuit, has_circuit_play, require_same_machine, verify_circuit};
pub use machines::{
    accepted, describe, if_affordable, play_with, refuse, required, verify, verify_opponents,
};
