//! From a problem to a checked answer: bounds, counterexample loops, and the races between methods.

mod blame;
mod bounded_opponent;
mod check;
mod cover;
mod covering;
mod partial;
mod problem;
mod race;
pub mod rankings;
mod shrink;
mod sized;
mod synthesis;
mod table;
mod unbounded;
mod verify;
pub mod weights;

pub use blame::explain_examples;
pub use check::{check, play_finding};
pub use cover::{CoverProblem, cover};
pub use covering::Covering;
pub use problem::Problem;
pub use race::{Racer, race};
pub use sized::SizedSearch;
pub use synthesis::{finding, synthesize};
pub use table::table;
pub use verify::verify;

use boundsynth_automata::bdd::HasGuards;
use boundsynth_automata::{Bdd, Machine};

/// How a search for one player's machine ends.
#[derive(Clone)]
pub enum Outcome {
    /// The machine may be left out if no witness is wanted.
    Won(Option<Machine>),
    /// With machines of the opponent that together beat all of the player's, if there are such to show, and why.
    Lost(Vec<Machine>, Option<String>),
}

impl Outcome {
    fn of(machine: Option<Machine>) -> Outcome {
        machine.map_or(Outcome::Lost(Vec::new(), None), |machine| Outcome::Won(Some(machine)))
    }

    fn is_won(&self) -> bool {
        matches!(self, Outcome::Won(_))
    }
}

impl HasGuards for Outcome {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        match self {
            Outcome::Won(machine) => machine.iter_mut().for_each(|machine| machine.each_guard(visit)),
            Outcome::Lost(machines, _) => machines.each_guard(visit),
        }
    }
}
