//! Controllers from example traces, for `boundsynth`. This crate knows no solver and no file.
//!
//! There are two learners. [`rules`] looks for the shortest rules that explain the examples, and
//! [`state_merging`] folds them into a table. The [`Shield`] tells either which moves are safe. Of
//! a learned machine, [`guesses`] says what is left open and what to ask. [`identification`] finds
//! the fewest states that follow the examples.
//!
//! It is a part of `boundsynth` with no stable interface of its own; depend on that crate.

pub mod grafting;
pub mod guesses;
pub mod identification;
pub mod rules;
mod shield;
pub mod state_merging;
#[cfg(test)]
mod tests;

pub use shield::Shield;
