//! The one machine that several processes are together. It gives each process just the signals of
//! its own alphabet, so none can read more than it may.

use crate::evidence::Confirmation;
use crate::shape::flawed_state;
use crate::strategies::{Checker, Defect, Refusal};
use boundsynth_data::process::{Origin, late_vars};
use boundsynth_data::{Bdd, Labelling, Machine, Player, Process, Var};

pub struct Composition {
    pub machine: Machine,
    /// By process and state, the letters that it reads there in some play.
    pub letters_read: Vec<Vec<Bdd>>,
}

/// A state has that of each process, and the last values of the signals that are read late.
pub fn compose(processes: &[Process], machines: &[Machine]) -> Composition {
    let late = late_vars(processes);
    let mut letters_read =
        Vec::from_iter(machines.iter().map(|own| vec![Bdd::FALSE; own.states()]));
    let start = (
        vec![0; processes.len()],
        Bdd::cube(late.iter().map(|&var| (var, false))),
    );
    let machine = Machine::explore(Player::System, [start], |(states, before)| {
        let mut steps = vec![(Bdd::TRUE, Vec::new())];
        for (number, process) in processes.iter().enumerate() {
            let (state, signals) = (states[number], signals_of(process, before));
            let so_far = Bdd::any(steps.iter().map(|&(moves, _)| moves));
            letters_read[number][state] |= own_letters(process, so_far, before);
            let mut longer = Vec::new();
            for edge in &machines[number].edges[state] {
                let own = edge.moves.compose(|var| signals[var as usize]);
                let compatible = steps.iter().filter(|(moves, _)| moves.meets(own));
                longer.extend(compatible.map(|(moves, targets)| {
                    (*moves & own, [&targets[..], &[edge.target]].concat())
                }));
            }
            steps = longer;
        }
        let mut edges = Vec::new();
        for (moves, targets) in steps {
            let others = Bdd::of_vars(&moves.support()).exists(Bdd::of_vars(&late));
            edges.extend(
                moves
                    .exists(others)
                    .valuations(&late)
                    .map(|values| (moves & values, (targets.clone(), values))),
            );
        }
        edges
    });
    Composition {
        machine,
        letters_read,
    }
}

/// What each variable of the process stands for in a step after these late values.
fn signals_of(process: &Process, before: Bdd) -> Vec<Bdd> {
    let mut signals = Vec::from_iter(process.global.iter().copied().map(Bdd::var));
    for (own, var, origin) in process.reads() {
        if let Origin::Later(_) = origin {
            signals[own as usize] = Bdd::constant(before.implies(Bdd::var(var)));
        }
    }
    signals
}

/// What the process reads, if the earlier ones make these moves.
fn own_letters(process: &Process, moves: Bdd, before: Bdd) -> Bdd {
    let own = |var: Var| process.global.binary_search(&var).ok();
    let (late, now): (Vec<_>, Vec<_>) = process
        .reads()
        .partition(|(.., origin)| matches!(origin, Origin::Later(_)));
    let unread = Vec::from_iter(
        moves
            .support()
            .into_iter()
            .filter(|&var| now.iter().all(|read| read.1 != var)),
    );
    let present = moves
        .exists(Bdd::of_vars(&unread))
        .compose(|var| own(var).map_or(Bdd::TRUE, |own| Bdd::var(own as Var)));
    present
        & Bdd::cube(
            late.into_iter()
                .map(|(own, var, _)| (own, before.implies(Bdd::var(var)))),
        )
}

impl Checker<'_> {
    /// Each machine must be one over the signals of its process, with at most so many states, and
    /// together they must win. The result is their composition.
    pub fn processes(
        &self,
        processes: &[Process],
        machines: &[Machine],
        states: Option<usize>,
    ) -> Result<(Machine, Confirmation), Refusal> {
        let refusal = |defect| Refusal {
            defect,
            confirmation: Confirmation::of_strategy(Player::System),
        };
        if processes.len() != machines.len() {
            return Err(refusal(Defect::ForeignSignal));
        }
        for (process, machine) in processes.iter().zip(machines) {
            if Bdd::joint_support(machine.guards())
                .into_iter()
                .any(|var| var >= process.alphabet.width())
            {
                return Err(refusal(Defect::ForeignSignal));
            }
            if let Some(flawed) = flawed_state(machine, &process.alphabet, Labelling::Edge) {
                return Err(refusal(Defect::Shape(flawed)));
            }
            self.size(machine, states)?;
        }
        let composition = compose(processes, machines).machine;
        let confirmation = self.machine(&composition, None, None)?;
        Ok((composition, confirmation))
    }
}
