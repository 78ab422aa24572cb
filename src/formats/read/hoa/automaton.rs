//! An automaton in HOA as a specification.

use super::parse::{self, Automaton};
use super::rounds::join_rounds;
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::signals::Signals;
use crate::model::{Clauses, Spec};
use boundsynth_data::graph::Numbering;
use boundsynth_data::omega::{Edge, Mark};
use boundsynth_data::{Bdd, OmegaAutomaton, Player, budget};
use std::collections::BTreeMap;

pub fn read_spec(text: &str) -> Parsed<Spec> {
    let mut written = parse::parse(text)?;
    let turns = join_rounds(&mut written)?;
    if let Some(turns) = &turns {
        turns.accept_illegal_inputs(&mut written);
    }
    let Some(controllable) = &written.controllable else {
        return fault(
            0..4,
            "the header `controllable-AP` must say which signals are outputs",
        );
    };
    let mut signals = Signals::default();
    for (number, (name, span)) in written.signals.iter().enumerate() {
        let writer = if controllable.contains(&number) {
            Player::System
        } else {
            Player::Environment
        };
        signals.declare(name, writer, span.clone())?;
    }
    let automaton = build(&written);
    if let Some(claim) = written
        .claims_determinism
        .clone()
        .filter(|_| !automaton.is_deterministic())
    {
        return fault(
            claim,
            "the automaton is not deterministic, though its properties say so",
        );
    }
    let first = turns.map_or(Player::Environment, |turns| turns.first);
    let alphabet = signals.alphabet(first, |signal| signal);
    Ok(Spec {
        alphabet,
        property: automaton.into(),
        clauses: Clauses::of_automaton(written.acceptance_span),
        traces: None,
        notes: Vec::new(),
    })
}

/// The guards of one state's edges, by their target and marks.
type ParallelEdges = BTreeMap<(usize, Vec<Mark>), Vec<Bdd>>;

/// States are numbered as the file first mentions them. Unless it has exactly one initial state, a
/// new one comes first, with the edges of all.
fn build(written: &Automaton) -> OmegaAutomaton {
    let starts: Numbering<usize> = written.starts.iter().map(|&(state, _)| state).collect();
    let only_start = if let [only] = starts[..] {
        Some(only)
    } else {
        None
    };
    let mut states = Numbering::starting_with(only_start);
    let mut guards: Vec<ParallelEdges> = vec![BTreeMap::new()];
    for edge in &written.edges {
        budget::checkpoint();
        let source = states.number(Some(edge.from));
        let target = states.number(Some(edge.to));
        guards.resize_with(states.len(), BTreeMap::new);
        let is_also_initial = only_start.is_none() && starts.find(&edge.from).is_some();
        for source in [source].into_iter().chain(is_also_initial.then_some(0)) {
            guards[source]
                .entry((target, edge.marks.clone()))
                .or_default()
                .push(edge.guard);
        }
    }
    let edges = guards.into_iter().map(|from| {
        let joined = from.into_iter().map(|((target, marks), guards)| Edge {
            guard: Bdd::any(guards),
            target,
            marks,
        });
        joined.filter(|edge| !edge.guard.is_false()).collect()
    });
    OmegaAutomaton::new(edges.collect(), 0, written.acceptance.clone())
}
