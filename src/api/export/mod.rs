//! Problems that are one solver call: their constraints as a file, a proof that those are
//! unsatisfiable, and the way back from a solver's answer.

mod clauses;
mod decode;
mod file;
mod formula;
mod header;
mod legend;
mod proof;
mod reply;
mod survey;

pub use clauses::Encoding;
pub use reply::{decode, decode_in};
