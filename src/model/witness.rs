//! What shows that a verdict is right.

use super::covering::Covering;
use super::verdict::Verdict;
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

boundsynth_data::portable!(enum Witness {
    None, Machine(machine), Learned { machine, shown_inputs }, Environments(machines),
    Play { play, opponent }, Tree(; covering), Table(; verdicts)
});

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
