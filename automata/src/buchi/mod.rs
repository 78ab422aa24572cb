//! Nondeterministic Büchi automata. Read universally, one for the violations of a goal is a
//! co-Büchi automaton for it.

mod automaton;
mod forced;
mod landmarks;
mod reduce;

pub use automaton::{Buchi, Edge};
