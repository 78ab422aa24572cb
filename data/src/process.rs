//! One of several machines that together are the system.
//!
//! In each step they run in their order. So a process reads the outputs of an earlier one in the
//! same step, and those of a later one a step late; in the first step those are false.

use crate::typed::Audience;
use crate::{Alphabet, Controller, Machine, Player, Side, Var};
use serde::{Deserialize, Serialize};

/// Who sets a signal that a process reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Origin {
    Environment,
    /// Each with the place of the process in the order.
    Earlier(usize),
    Later(usize),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Process {
    pub name: String,
    /// What it reads and writes, on variables of its own.
    pub alphabet: Alphabet,
    /// For each of those, the variable of the whole system.
    pub global: Vec<Var>,
    /// For each place among its inputs.
    pub origins: Vec<Origin>,
}

impl Process {
    /// The sides are over the variables of the whole system.
    pub fn new(
        name: String,
        reads: Side,
        writes: Side,
        origin_of: impl Fn(Var) -> Origin,
    ) -> Process {
        let mut global = [&reads.vars[..], &writes.vars].concat();
        global.sort_unstable();
        let origins = reads.vars.iter().map(|&var| origin_of(var)).collect();
        let [reads, writes] = [reads, writes].map(|side| Side {
            vars: side
                .vars
                .iter()
                .map(|var| global.partition_point(|own| own < var) as Var)
                .collect(),
            ..side
        });
        // Even if the system moves first, a process may answer an earlier one at once.
        Process {
            name,
            alphabet: Alphabet::new(reads, writes, Player::Environment),
            global,
            origins,
        }
    }

    /// Each input as its own variable, that of the system, and its origin.
    pub fn reads(&self) -> impl Iterator<Item = (Var, Var, Origin)> {
        let vars = self.alphabet.inputs.vars.iter().zip(&self.origins);
        vars.map(|(&own, &origin)| (own, self.global[own as usize], origin))
    }

    /// The variables of the system that it writes.
    pub fn writes(&self) -> impl Iterator<Item = Var> {
        self.alphabet
            .outputs
            .vars
            .iter()
            .map(|&own| self.global[own as usize])
    }

    /// The names of the inputs that have such an origin.
    pub fn inputs_from(&self, is_wanted: impl Fn(Origin) -> bool) -> Vec<String> {
        let inputs = &self.alphabet.inputs;
        let signals = inputs.signals(Audience::Programs).into_iter();
        let wanted = signals.filter(|signal| is_wanted(self.origins[signal.places().start]));
        wanted
            .map(|signal| inputs.name_of(signal).to_owned())
            .collect()
    }

    pub fn late_inputs(&self) -> Vec<String> {
        self.inputs_from(|origin| matches!(origin, Origin::Later(_)))
    }
}

/// The variables that some process reads a step late, in increasing order.
pub fn late_vars(processes: &[Process]) -> Vec<Var> {
    let reads = processes.iter().flat_map(Process::reads);
    let late =
        reads.filter_map(|(_, var, origin)| matches!(origin, Origin::Later(_)).then_some(var));
    std::collections::BTreeSet::from_iter(late)
        .into_iter()
        .collect()
}

/// A process with its machine, and perhaps a circuit that does the same.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProcessMachine {
    pub process: Process,
    pub machine: Machine,
    pub controller: Option<Controller>,
}

crate::portable!(ProcessMachine { machine; process, controller });
