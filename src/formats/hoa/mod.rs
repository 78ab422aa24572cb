//! The Hanoi Omega-Automata format: specifications and machines in, automata and machines out.

mod parse;
mod write;

pub use write::{write_buchi, write_machine};

use super::edge_list::EdgeList;
use super::machine::{MachineBuilder, Placed, SignalMap};
use super::spec::{Signals, Spec};
use super::{Parsed, fault};
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::{Alphabet, Bdd, Player, Var};

/// The colours from the most important down, each with whether it accepts, and then whether seeing none does.
fn parity_order(mut acceptance: Bdd) -> Option<(Vec<(Var, bool)>, bool)> {
    let mut order = Vec::new();
    while acceptance.top().is_some() {
        let colour =
            acceptance.support().into_iter().find(|&colour| acceptance.given(Bdd::var(colour)).top().is_none())?;
        order.push((colour, acceptance.given(Bdd::var(colour)) == Bdd::TRUE));
        acceptance = acceptance.given(!Bdd::var(colour));
    }
    Some((order, acceptance == Bdd::TRUE))
}

pub fn read_spec(text: &str) -> Parsed<Spec> {
    let automaton = parse::parse(text)?;
    let Some(controllable) = &automaton.controllable else {
        return fault(0..4, "the header `controllable-AP` must say which signals are outputs");
    };
    let mut signals = Signals::default();
    for (number, (name, span)) in automaton.signals.iter().enumerate() {
        signals.declare(
            name,
            if controllable.contains(&number) { Player::System } else { Player::Environment },
            span.clone(),
        )?;
    }
    let Some((order, otherwise)) = parity_order(automaton.acceptance.0) else {
        return fault(
            automaton.acceptance.1,
            "this acceptance condition is not supported: only Büchi, co-Büchi and parity are",
        );
    };
    let priority = |marks: &[Var]| {
        let seen = order.iter().position(|&(colour, _)| marks.contains(&(colour / 2)) == colour.is_multiple_of(2));
        seen.map_or(u32::from(!otherwise), |place| 2 * (order.len() - place) as u32 + u32::from(!order[place].1))
    };
    let mut edges = EdgeList::new(automaton.start.0, &automaton.start.1);
    for edge in &automaton.edges {
        edges.add_step([edge.from, edge.to], edge.guard, priority(&edge.marks), &edge.span)?;
    }
    Ok(Spec {
        alphabet: signals.alphabet(Player::Environment, |signal| signal),
        goal: edges.automaton(|_, priority| priority).into(),
        traces: Vec::new(),
    })
}

pub fn read_machine(text: &str, alphabet: &Alphabet) -> Parsed<Placed> {
    let automaton = parse::parse(text)?;
    if automaton.acceptance.0 != Bdd::TRUE {
        return fault(automaton.acceptance.1, "a machine has `Acceptance: 0 t`");
    }
    let map = SignalMap::new(alphabet);
    let variable = |(number, (name, span)): (usize, &(String, super::Span))| {
        let writes = automaton.controllable.as_ref().map(|controllable| controllable.contains(&number));
        map.variable(name, writes, span.clone())
    };
    let variables: Vec<Var> = automaton.signals.iter().enumerate().map(variable).collect::<Parsed<_>>()?;
    let distinct: Numbering<&String> = automaton.names.values().collect();
    let named = |state: &usize| {
        automaton
            .names
            .get(state)
            .filter(|name| distinct.len() == automaton.names.len() && name.parse::<usize>().is_err())
    };
    let name = |state: usize| named(&state).cloned().unwrap_or_else(|| state.to_string());
    let mut builder = MachineBuilder::new(alphabet, name(automaton.start.0), &automaton.start.1);
    for edge in &automaton.edges {
        let moves = edge.guard.compose(|signal| Bdd::var(variables[signal as usize]));
        builder.add([name(edge.from), name(edge.to)], moves, true, &edge.span)?;
    }
    Ok(builder.finish())
}
