//! Puts witnesses and arguments before the checker, and ends the job if the checker refuses one.

mod causes;
mod circuits;
mod machines;
mod possibilities;

pub use boundsynth_checker::Behaviour;
pub use causes::{hints_involved, keeps_to, only_broken_trace};
pub use circuits::{check_circuit, require_same_machine, verify_circuit};
pub use machines::{
    accepted, describe, if_affordable, if_affordable_within, refuse, required, verify,
    verify_opponents, verify_processes,
};
pub use possibilities::{lacking_possibility, shown_possibilities, witnessing};
