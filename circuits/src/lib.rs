//! Strategies as circuits, and how they are made small.
//!
//! A first circuit comes from the winning strategy of a game, or from a `state_encoding` of a
//! machine. Both choose their `functions` as BDDs, which become `gates` as they are or after
//! `factoring`. Then `rewiring` changes wires wherever the `monitor`, which is the game's arena as
//! a circuit, still lets the player win. `candidates` proposes the changes, `simulation` on earlier
//! counterexamples and `falsification` reject most, and the `verifier` decides on the rest.

mod candidates;
mod change;
mod factoring;
mod falsification;
pub mod functions;
mod gates;
mod monitor;
mod resubstitution;
mod rewiring;
mod simulation;
mod state_encoding;
mod test_bench;
mod verifier;

pub use gates::Functions;
pub use monitor::{Blindness, Monitor};
pub use rewiring::Rewirer;
pub use simulation::Stimulus;
pub use state_encoding::{EncodedMachine, StateCodes};
