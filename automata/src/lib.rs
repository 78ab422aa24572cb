//! The translation of LTL, the automata and the games behind `boundsynth`. This crate knows no
//! solver and no file.
//!
//! It is a part of `boundsynth` with no stable interface of its own; depend on that crate.

pub mod bisimulation;
pub mod buchi;
pub mod formula;
mod goal;
pub mod parity;
pub mod past_monitor;
pub mod possibility;
pub mod prefix_tree;
pub mod reduction;
pub mod refilling;
pub mod translate;

pub use buchi::Buchi;
pub use formula::{FlatFormula, Subformula};
pub use goal::Goal;
pub use parity::Parity;
