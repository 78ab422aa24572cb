//! Takes one state after another out of a machine, and has the solver mend what is left. This is a
//! large neighbourhood search (Shaw, *Using constraint programming and local search methods to
//! solve vehicle routing problems*).
//!
//! All outputs are open, and so are the transitions into the lost state. The others keep their
//! targets, by assumptions. Where that fails for each state, the transitions of more and more
//! random states are opened too.

use super::formulation::Formulation;
use crate::backend::Session;
use crate::runtime::Context;
use boundsynth_data::machine::Edge;
use boundsynth_data::{Machine, budget, graph, tuning};
use boundsynth_encodings::explicit::{AnnotatedTable, Explicit};
use boundsynth_encodings::machine_table::HistoryOrder;
use boundsynth_encodings::{Encoding, Lit, Model};
use std::ops::ControlFlow;

/// `offer` hears of each smaller machine. The search ends once a repair takes long.
pub fn repair(
    context: &Context,
    formulation: &Formulation,
    machine: &Machine,
    mut offer: impl FnMut(Machine) -> ControlFlow<()>,
) -> Option<()> {
    let states = machine.states();
    let classes = formulation.classes(tuning::repaired_entries() / (states * states))?;
    // The states keep their numbers, so no order is put on them.
    let no_order = HistoryOrder::default();
    let encoding = Explicit {
        order: Some(&no_order),
        ..formulation.explicit(&classes)
    };
    let mut session = Session::new(context);
    let table = session.encode(|encoder| encoding.encode(encoder, states));
    let mut targets = Targets::of_machine(&table, machine);
    let (mut random, mut opened) = (fastrand::Rng::with_seed(0), 0);
    loop {
        let mut reached = targets.reached();
        if opened >= reached.len() {
            return None;
        }
        let mut victims = reached[1..].to_vec();
        random.shuffle(&mut victims);
        let mut mended = None;
        for victim in victims {
            random.shuffle(&mut reached);
            let assumptions = targets.without(&table, victim, &reached[..opened]);
            mended = budget::attempt(tuning::repair(), || session.solve(&assumptions)).ok()?;
            if mended.is_some() {
                break;
            }
        }
        let Some(model) = mended else {
            opened += 1;
            continue;
        };
        (targets, opened) = (Targets::of_model(&table, &model), 0);
        offer(formulation.finished(table.machine(&model))).continue_value()?;
    }
}

/// The next state, by state and input class.
struct Targets(Vec<Vec<usize>>);

impl Targets {
    fn of_machine(table: &AnnotatedTable, machine: &Machine) -> Targets {
        let row = |edges: &Vec<Edge>| {
            let classes = table.transitions.input_classes.iter();
            let taken =
                classes.map(|class| edges.iter().find(|edge| edge.moves.meets(class.sample)));
            taken
                .map(|edge| edge.map_or(0, |edge| edge.target))
                .collect()
        };
        Targets(machine.edges.iter().map(row).collect())
    }

    fn of_model(table: &AnnotatedTable, model: &Model) -> Targets {
        let classes = &table.transitions.input_classes;
        let row = |state: usize| {
            classes
                .iter()
                .map(|class| class.transitions[state].target(model))
                .collect()
        };
        Targets((0..table.transitions.states).map(row).collect())
    }

    /// The initial state comes first.
    fn reached(&self) -> Vec<usize> {
        let mut reached = graph::Numbering::starting_with(0);
        reached.explore(|state: usize, reached| reached.extend(self.0[state].iter().copied()));
        reached.into_items()
    }

    /// The literals that keep these targets but for those of the `opened` states, and lead nowhere
    /// new or to the victim.
    fn without(&self, table: &AnnotatedTable, victim: usize, opened: &[usize]) -> Vec<Lit> {
        let mut staying = self.reached();
        staying.retain(|&state| state != victim);
        let mut assumptions = Vec::new();
        for &state in &staying {
            for (class, &target) in table.transitions.input_classes.iter().zip(&self.0[state]) {
                let next = &class.transitions[state].next;
                if target == victim || opened.contains(&state) {
                    let lost = (0..next.len()).filter(|other| !staying.contains(other));
                    assumptions.extend(lost.map(|other| !next[other]));
                } else {
                    assumptions.push(next[target]);
                }
            }
        }
        assumptions
    }
}
