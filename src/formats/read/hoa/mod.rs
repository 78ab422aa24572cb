//! Specifications and machines in the Hanoi Omega-Automata format.

mod automaton;
mod machine;
mod parse;
mod rounds;

pub use automaton::read_spec;
pub use machine::{ports, read_machine};
