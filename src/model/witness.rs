//! What shows that a verdict is right.

use super::covering::Covering;
use super::verdict::Verdict;
use boundsynth_data::bdd::{HasGuards, Shareable};
use boundsynth_data::{Bdd, Lasso, Machine};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Witness {
    None,
    /// The system's machine, or the environment's counter-strategy.
    Machine(Machine),
    /// With, for each state, the inputs whose edges come from examples.
    Learned {
        machine: Machine,
        shown_inputs: Vec<Bdd>,
    },
    /// Every system loses to one of these.
    Environments(Vec<Machine>),
    /// A play that a given machine loses, and the bounded opponent that produces it.
    Play {
        play: Lasso,
        opponent: Option<Machine>,
    },
    Tree(Arc<Covering>),
    /// Verdicts by the system's bound, then the environment's.
    Table(Vec<Vec<Verdict>>),
}

impl Witness {
    pub fn machines(&self) -> &[Machine] {
        match self {
            Witness::Machine(machine) | Witness::Learned { machine, .. } => {
                std::slice::from_ref(machine)
            }
            Witness::Environments(machines) => machines,
            Witness::Play { opponent, .. } => opponent.as_slice(),
            Witness::None | Witness::Tree(_) | Witness::Table(_) => &[],
        }
    }

    /// The size of the one machine or tree machine.
    pub fn states(&self) -> Option<usize> {
        match self {
            Witness::Machine(machine) | Witness::Learned { machine, .. } => Some(machine.states()),
            Witness::Tree(covering) => covering.machine.as_ref().map(|machine| machine.names.len()),
            _ => None,
        }
    }
}

// SAFETY: the rest is numbers and strings, some behind `Arc`.
unsafe impl Shareable for Witness {}

impl HasGuards for Witness {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        match self {
            Witness::Machine(machine) => machine.each_guard(visit),
            Witness::Learned {
                machine,
                shown_inputs,
            } => {
                machine.each_guard(visit);
                shown_inputs.each_guard(visit);
            }
            Witness::Environments(machines) => machines.each_guard(visit),
            Witness::Play { play, opponent } => {
                play.letters.each_guard(visit);
                opponent.each_guard(visit);
            }
            Witness::None | Witness::Tree(_) | Witness::Table(_) => {}
        }
    }
}
