//! What shows that a verdict is right.

use super::comparison::DifferenceStep;
use super::covering::Covering;
use super::verdict::Verdict;
use boundsynth_data::{Bdd, Lasso, Machine, ProcessMachine};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Witness {
    None,
    /// The system's machine, or the environment's counter-strategy.
    Machine(Machine),
    /// With, for each state, the inputs whose edges come from examples, and those that the
    /// specification allows no other answer to.
    Learned {
        machine: Machine,
        shown_inputs: Vec<Bdd>,
        #[serde(default)]
        forced_inputs: Vec<Bdd>,
    },
    /// The machine of each process, and the one that they are together.
    Processes {
        parts: Vec<ProcessMachine>,
        composition: Machine,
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
    /// Two machines agree in all these steps but the last.
    Difference(Vec<DifferenceStep>),
}

boundsynth_data::portable!(enum Witness {
    None, Machine(machine), Learned { machine, shown_inputs, forced_inputs }, Environments(machines),
    Processes { parts, composition }, Play { play, opponent }, Tree(; covering), Table(; verdicts), Difference(; steps)
});

/// Why a learned machine writes what it does on an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// An example or the partial machine shows it.
    Example,
    /// The specification allows nothing else.
    Forced,
    /// Neither. The learner has taken what seemed simplest.
    Guess,
}

/// The word that the table of a machine has for it.
impl std::fmt::Display for Basis {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Basis::Example => "example",
            Basis::Forced => "forced",
            Basis::Guess => "guess",
        })
    }
}

impl Witness {
    /// Splits the inputs of a state by the basis of their edges. Only a learned machine has one.
    pub fn bases(&self, state: usize) -> Vec<(Bdd, Option<Basis>)> {
        let Witness::Learned {
            shown_inputs,
            forced_inputs,
            ..
        } = self
        else {
            return vec![(Bdd::TRUE, None)];
        };
        let shown = shown_inputs[state];
        let forced = forced_inputs
            .get(state)
            .map_or(Bdd::FALSE, |&forced| forced & !shown);
        vec![
            (shown, Some(Basis::Example)),
            (forced, Some(Basis::Forced)),
            (!shown & !forced, Some(Basis::Guess)),
        ]
    }

    pub fn machines(&self) -> &[Machine] {
        match self {
            Witness::Machine(machine)
            | Witness::Learned { machine, .. }
            | Witness::Processes {
                composition: machine,
                ..
            } => std::slice::from_ref(machine),
            Witness::Environments(machines) => machines,
            Witness::Play { opponent, .. } => opponent.as_slice(),
            Witness::None | Witness::Tree(_) | Witness::Table(_) | Witness::Difference(_) => &[],
        }
    }

    pub fn processes(&self) -> &[ProcessMachine] {
        match self {
            Witness::Processes { parts, .. } => parts,
            _ => &[],
        }
    }

    /// The size of the one machine or tree machine, or of the largest process.
    pub fn states(&self) -> Option<usize> {
        match self {
            Witness::Machine(machine) | Witness::Learned { machine, .. } => Some(machine.states()),
            Witness::Processes { parts, .. } => {
                parts.iter().map(|part| part.machine.states()).max()
            }
            Witness::Tree(covering) => covering.machine.as_ref().map(|machine| machine.names.len()),
            _ => None,
        }
    }
}
