//! Deterministic Büchi automata over named letters.

use super::document::Value;
use super::guards::GuardReader;
use super::spec::Spec;
use super::{Parsed, unknown};
use boundsynth_automata::graph::{self, Numbering};
use boundsynth_automata::parity::Step;
use boundsynth_automata::{Alphabet, Bdd, Parity, Player, budget};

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
    if names.is_empty() { list.fault("at least one letter is needed") } else { Ok(names.into_items()) }
}

pub fn read(value: &Value) -> Parsed<Spec> {
    value.allow_versioned(&["inputs", "outputs", "initial", "accepting", "edges"])?;
    let alphabet = Alphabet::of_letters(
        letters(value.require("inputs")?)?,
        letters(value.require("outputs")?)?,
        Player::Environment,
    );
    let [mut inputs, mut outputs] =
        [Player::Environment, Player::System].map(|writer| GuardReader::new(&alphabet, writer));
    let initial = value.require("initial")?;
    let mut states = Numbering::starting_with(initial.text()?);
    let mut edges: Vec<Vec<(usize, Bdd)>> = vec![Vec::new()];
    let mut taken = vec![Bdd::FALSE];
    for edge in value.require("edges")?.list()? {
        budget::checkpoint();
        let [from, input, output, to] = edge.row(["from", "input", "output", "to"])?;
        let guard = input.parse(|text| inputs.read(text))? & output.parse(|text| outputs.read(text))?;
        let (source, target) = (states.number(from.text()?), states.number(to.text()?));
        edges.resize(states.len(), Vec::new());
        taken.resize(states.len(), Bdd::FALSE);
        if taken[source].meets(guard)
            && edges[source].iter().any(|&(other, earlier)| other != target && earlier.meets(guard))
        {
            return edge.fault(format!(
                "the automaton is not deterministic: state `{}` already has another edge on these letters",
                from.text()?
            ));
        }
        taken[source] |= guard;
        edges[source].push((target, guard));
    }
    let mut accepting = vec![false; states.len()];
    for name in value.require("accepting")?.list()? {
        let Some(state) = states.find(&name.text()?) else {
            return name.fault(unknown("state", name.text()?, states.iter().copied()));
        };
        accepting[state] = true;
    }
    if edges[0].is_empty() && states.len() > 1 && !edges.iter().flatten().any(|edge| edge.0 == 0) {
        return initial.fault(format!(
            "no edge mentions this state: {}",
            unknown("state", states[0], states[1..].iter().copied())
        ));
    }
    let steps = edges.into_iter().zip(accepting).map(|(edges, accepting)| {
        graph::join_guards(edges)
            .into_iter()
            .map(|(target, guard)| Step { guard, target, priority: 1 + u32::from(accepting) })
            .collect()
    });
    Ok(Spec { goal: Parity::completed(steps.collect(), 0).into(), alphabet, traces: Vec::new() })
}
