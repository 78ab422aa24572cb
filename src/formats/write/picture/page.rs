//! One page that needs no network: the answer with its picture, and the machine to play against.

use super::diagram::{Diagram, Extent, Pictured};
use super::svg;
use crate::formats::write::text_answer::{TABLE_LEGEND, verdict_cells};
use crate::formats::write::traces::name_in_trace;
use crate::formats::write::wishes;
use crate::model::{Covering, Decision, StateTable, TableEdge, VERSION, Witness};
use boundsynth_data::machine::joined;
use boundsynth_data::{Alphabet, Machine, Player, Side};
use serde_json::{Value, json};

/// A machine with more edges is only drawn.
const MAX_EDGES: usize = 50_000;

pub fn write(decision: &Decision, pictured: Pictured) -> String {
    let picture = Diagram::of(pictured, Extent::Readable)
        .as_ref()
        .map(svg::write);
    let machine = match &decision.witness {
        Witness::Tree(covering) => of_tree(covering),
        witness => match witness.machines() {
            [machine] => playable(machine, pictured.alphabet),
            _ => None,
        },
    };
    let mut texts = Vec::from_iter(decision.findings.iter().map(ToString::to_string));
    let wishes = wishes::text(&decision.possibilities, &decision.preferences);
    texts.extend(Some(wishes).filter(|text| !text.is_empty()));
    let answer = json!({
        "version": VERSION,
        "verdict": decision.verdict,
        "findings": texts,
        "remarks": Vec::from_iter(decision.reason.iter().chain(&decision.notes)),
        "machine": machine,
        "queries": decision.queries,
    });
    // No text of the user's can then end the script, or open a comment in it.
    let answer = answer.to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        verdict = decision.verdict,
        style = include_str!("page.css"),
        picture = picture.unwrap_or_default(),
        table = table_of_verdicts(&decision.witness),
        answer = answer,
        script = include_str!("page.js"),
    )
}

fn table_of_verdicts(witness: &Witness) -> String {
    let Witness::Table(verdicts) = witness else {
        return String::new();
    };
    let mut html =
        "<table id=\"verdicts\"><caption>Systems of n states against environments of m</caption>\n"
            .to_owned();
    for (row, cells) in verdict_cells(verdicts).iter().enumerate() {
        html += "<tr>";
        for (column, cell) in cells.iter().enumerate() {
            let tag = if row == 0 || column == 0 { "th" } else { "td" };
            html += &format!("<{tag}>{cell}</{tag}>");
        }
        html += "</tr>\n";
    }
    format!("{html}</table>\n<p>{TABLE_LEGEND}</p>\n")
}

fn side(side: &Side) -> Value {
    let in_traces = Vec::from_iter(side.names.iter().map(|name| name_in_trace(side, name)));
    json!({"names": side.names, "inTraces": in_traces, "variables": side.vars, "areLetters": side.lettered})
}

fn playable(machine: &Machine, alphabet: &Alphabet) -> Option<Value> {
    if machine.guards().count() > MAX_EDGES {
        return None;
    }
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
    Some(json!({
        "isEnvironment": machine.player == Player::Environment,
        "movesFirst": alphabet.first == machine.player,
        "reads": side(alphabet.read_by(machine.player)),
        "writes": side(alphabet.written_by(machine.player)),
        "states": names,
        "edges": Value::from_iter(edges.iter().map(|own| Value::from_iter(own.iter().map(edge)))),
        "nodes": nodes,
    }))
}

/// The tree machine reads directions and writes labels.
fn of_tree(covering: &Covering) -> Option<Value> {
    let tree = covering.machine.as_ref()?;
    if tree.names.len() * covering.directions.len() > MAX_EDGES {
        return None;
    }
    let alphabet = Alphabet::of_letters(
        covering.directions.clone(),
        covering.labels.clone(),
        Player::Environment,
    );
    let edges = tree.tree.children.iter().map(|children| {
        joined(children.iter().enumerate().map(|(direction, child)| {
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
    let mut page = playable(&machine, &alphabet)?;
    // The nodes of the tree's top are not the machine's states.
    page["isUnfolded"] = json!(!covering.top.is_empty());
    Some(page)
}
