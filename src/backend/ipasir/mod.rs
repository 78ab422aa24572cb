//! Any incremental SAT solver as a shared library, through IPASIR (Balyo, Biere, Iser and Sinz, *SAT Race 2015*).
//! The library runs in a process of its own, so it may hang or crash. Its models are checked.

mod host;
mod solver;

pub use solver::Ipasir;
