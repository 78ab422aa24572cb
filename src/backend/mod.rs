//! The solvers. Nothing outside this layer knows one by name.

mod cadical;
mod drat;
mod external;
mod interruption;
#[cfg(feature = "kissat")]
mod kissat;
mod listing;
mod plugin;
mod proving;
mod recording;
mod registry;
mod session;
mod solver;
mod varisat;
#[cfg(feature = "z3")]
mod z3;

#[cfg(test)]
mod conformance;

pub use drat::refute_with_proof;
pub use interruption::Interruption;
pub use listing::KnownBackend;
pub use registry::require_available;
pub use session::{Refutation, Session};
pub use solver::Load;
