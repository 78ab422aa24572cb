//! Machines from a solver, for the engines, the optimizer and `check`.

mod adversary;
mod formulation;
mod lassos;
mod mender;
pub mod processes;
mod refinement;
mod repair;
mod synthesizer;

pub use adversary::Adversary;
pub use formulation::{Formulation, Simplification};
pub use lassos::Lassos;
pub use mender::Mender;
pub use synthesizer::Synthesizer;
