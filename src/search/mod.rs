//! From a problem to a checked decision.
//!
//! The `engines` know no question. Each other folder answers one, and `synthesis` chooses among
//! them for any mix of bounds and hints. Only `verification` hands witnesses to the checker;
//! `model_checking` asks it about a given machine.

pub mod circuits;
pub mod coverability;
pub mod engines;
pub mod explanation;
pub mod learning;
mod minimal_set;
pub mod model_checking;
mod nm_realizability;
mod p_realizability;
mod realizability;
pub mod synthesis;
pub mod verification;
