//! Specifications and machines in the Hanoi Omega-Automata format.

mod automaton;
mod machine;
mod parse;

pub use automaton::read_spec;
pub use machine::{ports, read_machine};
