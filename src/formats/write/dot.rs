//! Writes a machine in DOT, as AALpy and LearnLib do: an edge has the label `input/output`, and an
//! arrow from `__start0` marks the initial state. Unlike a picture it leaves nothing out, so it can
//! be read again.

use super::declaration::Declaration;
use super::guards::GuardPrinter;
use super::picture::{Look, dot};
use super::rows::rows;
use super::text_answer::edge_lines;
use crate::formats::names::quoted;
use boundsynth_data::{Bdd, Machine, Role, graph};

/// A letter stands in quotes if a label would not give it back.
fn in_label(letter: &str) -> String {
    let is_odd = |mark: char| mark.is_control() || "/\"\\“”„".contains(mark);
    match letter.is_empty() || letter.trim() != letter || letter.contains(is_odd) {
        true => quoted(letter),
        false => letter.to_owned(),
    }
}

fn labels(moves: Bdd, role: Role, printer: &GuardPrinter) -> Vec<String> {
    if !role.reads.lettered {
        return edge_lines(moves, role, printer)
            .into_iter()
            .map(|[read, written]| format!("{read} / {written}"))
            .collect();
    }
    let mut labels = Vec::new();
    for row in rows(moves, role) {
        let written = &printer.alternatives(role.writes, row.written)[0];
        for letter in role.reads.occurring(row.read, usize::MAX) {
            labels.push(format!(
                "{}/{}",
                in_label(&role.reads.names[role.reads.number(letter)]),
                in_label(written)
            ));
        }
    }
    labels
}

/// `looks` splits the inputs of a state by how their edges are drawn, which the `legend` explains.
pub fn write(
    machine: &Machine,
    looks: &dyn Fn(usize) -> Vec<(Bdd, Look)>,
    legend: Option<&str>,
    printer: &GuardPrinter,
) -> String {
    let role = printer.alphabet.role(machine.player);
    let mut declaration = Declaration::of(printer.alphabet, machine.player);
    let is_no_label = |(_, name): &(usize, String)| {
        name.trim().is_empty() || name.contains('\r') || name == "\\N"
    };
    let odd = machine
        .state_names()
        .into_iter()
        .enumerate()
        .filter(is_no_label);
    declaration.states = odd
        .map(|(state, name)| (format!("s{state}"), name))
        .collect();
    let mut text = format!("// {declaration}\n");
    text.extend(legend.map(|legend| format!("// {legend}\n")));
    text += "digraph machine {\n  node [shape=box, style=\"rounded,filled\"];\n";
    for (state, name) in machine.state_names().iter().enumerate() {
        let look = if state == 0 {
            Look::Initial
        } else {
            Look::Plain
        };
        text += &format!(
            "  s{state} [{}, {}];\n",
            dot::label([name]),
            dot::node_style(look)
        );
    }
    for (state, edges) in machine.edges.iter().enumerate() {
        for (edge, &(letters, look)) in graph::pairs(edges, &looks(state)) {
            for label in labels(edge.moves & letters, role, printer) {
                text += &format!(
                    "  s{state} -> s{} [{}{}];\n",
                    edge.target,
                    dot::label([&label]),
                    dot::link_style(look)
                );
            }
        }
    }
    text + "  __start0 [label=\"\", shape=none, style=\"\"];\n  __start0 -> s0 [label=\"\"];\n}\n"
}
