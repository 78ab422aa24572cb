//! A machine as the script of a page needs it. A guard is a reference into one list of BDD nodes.

use super::diagram::Diagram;
use super::labels::Labels;
use super::pictured::Pictured;
use crate::formats::write::guards::GuardPrinter;
use crate::formats::write::traces::name_in_trace;
use crate::model::{Covering, StateTable, TableEdge};
use boundsynth_data::bdd::NodeList;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::joined;
use boundsynth_data::typed::{Audience, Domain, Signal, TypedSignal};
use boundsynth_data::{Alphabet, Machine, Player, Side};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::ops::Range;

/// A machine with more edges is only drawn.
pub const MAX_EDGES: usize = 200_000;

/// A step has a truth value for each of the `names`. The user sees them as `signals`, each a run of
/// those values.
fn side(side: &Side) -> Value {
    let in_traces = Vec::from_iter(side.names.iter().map(|name| name_in_trace(side, name)));
    let signal = |own: Signal| {
        let (name, Range { start, end }) = (side.name_of(own), own.places());
        let mut shown = json!({"name": name, "inTraces": name_in_trace(side, name), "start": start, "end": end});
        if let Signal::Typed(TypedSignal { domain, .. }) = own {
            shown["type"] = match domain {
                Domain::Range { least, .. } => json!({"least": least, "count": domain.count()}),
                _ => {
                    let names = Vec::from_iter((0..domain.count()).map(|own| domain.text(own)));
                    json!({"names": names, "count": domain.count()})
                }
            };
        }
        shown
    };
    let signals = match side.lettered {
        true => (0..side.names.len()).map(Signal::Boolean).collect(),
        false => side.signals(Audience::People),
    };
    json!({
        "names": side.names,
        "inTraces": in_traces,
        "variables": side.vars,
        "areLetters": side.lettered,
        "signals": Value::from_iter(signals.into_iter().map(signal)),
    })
}

/// `None` if it is too large. The `guards` get those of its picture.
pub fn playable(
    machine: &Machine,
    pictured: Pictured,
    diagram: &Diagram,
    guards: &mut NodeList,
) -> Option<Value> {
    if machine.guards().count() > MAX_EDGES {
        return None;
    }
    let alphabet = pictured.alphabet;
    let StateTable {
        names,
        edges,
        nodes,
    } = StateTable::of(machine, alphabet);
    let edge = |TableEdge {
                    guard,
                    settings,
                    target,
                }: &TableEdge| json!({"guard": guard, "settings": settings, "target": target});
    let arrows = diagram.links.iter().map(|(link, captions)| {
        let [from, to] = [link.from, link.to].map(|node| diagram.nodes[node].state);
        let lines = Vec::from_iter(captions.iter().map(|caption| guards.add(caption.letters)));
        json!({"from": from, "to": to, "look": link.look.class(), "lines": lines})
    });
    let arrows = Value::from_iter(arrows);
    Some(json!({
        "isEnvironment": machine.player == Player::Environment,
        "movesFirst": alphabet.first == machine.player,
        "reads": side(alphabet.read_by(machine.player)),
        "writes": side(alphabet.written_by(machine.player)),
        "states": names,
        "edges": Value::from_iter(edges.iter().map(|own| Value::from_iter(own.iter().map(edge)))),
        "nodes": nodes,
        "arrows": arrows,
        "captions": diagram.is_cut.then(|| captions(machine, pictured, guards)),
    }))
}

/// The texts of all states and edges, from which the script draws the neighbourhood of a state.
fn captions(machine: &Machine, pictured: Pictured, guards: &mut NodeList) -> Value {
    let printer = GuardPrinter::new(pictured.alphabet);
    let labels = Labels::new(machine, &printer, pictured.witness.machines().len() > 1);
    let (mut texts, mut known) = (Numbering::default(), FxHashMap::default());
    let mut of_state = |state: usize| {
        let mut arrows = Vec::new();
        for (edge, &(letters, look)) in
            graph::pairs(&machine.edges[state], &pictured.looks(machine, state))
        {
            let lines: &Vec<_> = known
                .entry(edge.moves & letters)
                .or_insert_with_key(|&moves| {
                    labels
                        .of_moves(moves)
                        .iter()
                        .map(|line| (guards.add(line.letters), texts.number(line.to_string())))
                        .collect()
                });
            arrows.extend(
                lines
                    .iter()
                    .map(|&(guard, text)| json!([guard, text, edge.target, look.class()])),
            );
        }
        Value::from(arrows)
    };
    let arrows = Value::from_iter((0..machine.states()).map(&mut of_state));
    let states = Value::from_iter((0..machine.states()).map(|state| labels.of_state(state)));
    let legend = Vec::from_iter(
        labels
            .legend()
            .into_iter()
            .chain(pictured.legend(machine).map(String::from)),
    );
    json!({"arrows": arrows, "states": states, "texts": texts.into_items(), "legend": legend})
}

/// The tree machine reads directions and writes labels.
pub fn of_tree(
    covering: &Covering,
    pictured: Pictured,
    diagram: &Diagram,
    guards: &mut NodeList,
) -> Option<Value> {
    let tree = covering.machine.as_ref()?;
    if tree.names.len() * covering.directions.len() > MAX_EDGES {
        return None;
    }
    let alphabet = &Alphabet::of_letters(
        covering.directions.clone(),
        covering.labels.clone(),
        Player::Environment,
    );
    let edges = tree.tree.children.iter().map(|children| {
        let edges = children.iter().enumerate();
        joined(edges.map(|(direction, child)| {
            (
                child.state,
                alphabet.inputs.letter(direction) & alphabet.outputs.code(child.label),
            )
        }))
    });
    let machine = Machine {
        player: Player::System,
        edges: edges.collect(),
        names: tree.names.clone(),
    };
    let mut page = playable(
        &machine,
        Pictured {
            alphabet,
            ..pictured
        },
        diagram,
        guards,
    )?;
    // The nodes of the tree's top are not the machine's states.
    page["tree"] = json!({"isUnfolded": !covering.top.is_empty(), "root": tree.tree.root_label, "isCovering": tree.is_covering});
    Some(page)
}
