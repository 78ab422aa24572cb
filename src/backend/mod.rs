//! The solvers. Nothing outside this layer knows one by name.

mod cadical;
mod external;
mod interruption;
mod ipasir;
#[cfg(feature = "kissat")]
mod kissat;
mod listing;
mod plugin;
mod proof_file;
mod proving;
mod record;
mod recording;
mod registry;
mod session;
mod solver;
mod varisat;
#[cfg(feature = "z3")]
mod z3;

#[cfg(test)]
mod conformance;

pub use interruption::Interruption;
pub use listing::KnownBackend;
pub use proof_file::{ProofFormat, refute_with_proof};
pub use record::prepare_folder;
pub use registry::{chosen_encoding, require_suited, require_usable};
pub use session::{Refutation, Session};
pub use solver::Load;
