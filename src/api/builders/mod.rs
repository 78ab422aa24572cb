//! The parts of a problem, built in code.
//!
//! Each becomes an [`Input`](crate::Input) in the format that a file would have. So there is one
//! reader for both, with one set of checks, and an exported encoding can hold any problem. A fault is
//! reported when the problem is solved, with the trace, edge or state at fault as its excerpt.

mod formula;
mod hints;

pub use formula::Formula;
pub use hints::{Language, PartialMachine, Trace};
