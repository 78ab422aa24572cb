//! `learn`: a machine from a specification and example traces.

mod answer;
mod generalization;
mod guesses;
mod prefixes;

pub use answer::{learn, require_only_examples};
