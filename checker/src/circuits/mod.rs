//! Model checks a circuit as it is, with BDDs. No state is enumerated.

mod dead_ends;
mod factors;
mod fair_cycles;
mod guarantees;
mod obligations;
mod product;

pub use dead_ends::{Behaviour, DeadEnd, dead_end};
pub use guarantees::{circuit_play, lost_circuit_play};
