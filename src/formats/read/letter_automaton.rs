//! Deterministic Büchi automata over named letters.

use super::document::Value;
use super::edge_list::EdgeList;
use super::faults::Parsed;
use super::guards::GuardReader;
use super::machine::edge_row;
use crate::model::wording::unknown;
use crate::model::{Clauses, Spec};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, OmegaAutomaton, Player, Property};

fn letters(list: &Value) -> Parsed<Vec<String>> {
    let mut names = Numbering::default();
    for (place, item) in list.list()?.iter().enumerate() {
        if ["", "*"].contains(&item.text()?.trim()) {
            return item.fault("this cannot name a letter, since it stands for any letter");
        }
        if names.number(item.text()?.to_owned()) != place {
            return item.fault(format!("the letter `{}` is listed twice", item.text()?));
        }
    }
    if names.is_empty() {
        list.fault("at least one letter is needed")
    } else {
        Ok(names.into_items())
    }
}

pub fn read(value: &Value) -> Parsed<Spec> {
    value.allow_versioned(&["inputs", "outputs", "initial", "accepting", "edges"])?;
    let alphabet = Alphabet::of_letters(
        letters(value.require("inputs")?)?,
        letters(value.require("outputs")?)?,
        Player::Environment,
    );
    let initial = value.require("initial")?;
    let mut readers = GuardReader::of_both_sides(&alphabet);
    let mut edges = EdgeList::new(initial.text()?, &initial.span);
    for edge in value.require("edges")?.list()? {
        let (ends, guard) = edge_row(edge, &mut readers, Player::System)?;
        edges.add_step(ends, guard, &edge.span)?;
    }
    let names = &edges.names;
    let mut accepting = vec![false; edges.names.len()];
    for name in value.require("accepting")?.list()? {
        let Some(state) = names.find(&name.text()?) else {
            return name.fault(unknown("state", name.text()?, names.iter().copied()));
        };
        accepting[state] = true;
    }
    let is_entered = edges
        .states
        .iter()
        .flat_map(|state| &state.edges)
        .any(|(step, _)| step.target == 0);
    if edges.states[0].edges.is_empty() && names.len() > 1 && !is_entered {
        let suggestion = unknown("state", names[0], names[1..].iter().copied());
        return initial.fault(format!("no edge mentions this state: {suggestion}"));
    }
    let automaton = edges.automaton(|state| 1 + u32::from(accepting[state]));
    Ok(Spec {
        alphabet,
        property: Property::anything().and([OmegaAutomaton::from(&automaton)]),
        clauses: Clauses::of_automaton(value.require("edges")?.span.clone()),
        traces: None,
        notes: Vec::new(),
    })
}
