//! A graph as a machine, in the conventions of AALpy and LearnLib.
//!
//! Each line of an edge's label is `input/output`. In a Moore machine it is the input alone, and
//! the label of the state that it reaches is `name|output` or `name/output`. An arrow from a node
//! that is not drawn marks the initial state.

use super::graph::{self, Graph, Node};
use crate::formats::read::declaration;
use crate::formats::read::faults::{Fault, Parsed, Span, fault};
use crate::formats::read::guards::GuardReader;
use crate::formats::read::machine_builder::{Answers, MachineBuilder, MachineFile};
use crate::formats::read::scanning::{find_unquoted, split_unquoted, unquoted};
use crate::formats::read::setting::Setting;
use crate::formats::write::picture::dot::PICTURE_MARK;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Side};
use std::collections::BTreeMap;

/// Over signals, these stand for the inputs that the other edges of a state leave.
const OTHERWISE: [&str; 2] = ["else", "otherwise"];
/// And these for no signal.
const NOTHING: [&str; 5] = ["", "-", "–", "—", "∅"];

struct Transition {
    from: usize,
    to: usize,
    /// What it reads and what it writes.
    cells: [String; 2],
    span: Span,
}

struct Listing {
    /// By node.
    names: Vec<String>,
    initial: usize,
    initial_span: Span,
    transitions: Vec<Transition>,
    notes: Vec<String>,
}

/// LearnLib has blanks around the slash, so its letters may have slashes of their own.
fn halves(line: &str) -> Option<[&str; 2]> {
    let first = find_unquoted(line, &['/']).or_else(|| line.find('/'))?;
    let is_quoted = line.contains('"');
    let at = line
        .find(" / ")
        .filter(|_| !is_quoted)
        .map_or(first, |at| at + 1);
    Some([line[..at].trim(), line[at + 1..].trim()])
}

fn label_of(node: &Node) -> Option<&str> {
    node.attributes
        .label
        .as_ref()
        .map(|(label, _)| label.as_str())
        .filter(|&label| label != "\\N")
}

/// The name and the output of a Moore machine's state.
fn state_and_output(node: &Node) -> Option<[&str; 2]> {
    let label = label_of(node)?
        .trim()
        .trim_start_matches('{')
        .trim_end_matches('}');
    let split = |mark| {
        label
            .split_once(mark)
            .map(|(name, output)| [name.trim(), output.trim()])
    };
    split('|').or_else(|| halves(label)).or_else(|| split('\n'))
}

/// Whether the node only marks where its arrow leads.
fn is_marker(graph: &Graph, node: usize) -> bool {
    let own = &graph.nodes[node];
    let is_hidden = own.attributes.style.contains("invis")
        || ["none", "point", "plaintext", "plain"].contains(&own.attributes.shape.as_str())
        || label_of(own).is_some_and(|label| label.trim().is_empty());
    let name = graph.identifiers[node].to_lowercase();
    is_hidden
        || name.starts_with("__start")
        || ["", "start", "init", "initial"].contains(&name.as_str())
}

fn listing(text: &str) -> Parsed<Listing> {
    if text.starts_with(PICTURE_MARK) {
        return fault(
            0..PICTURE_MARK.len(),
            "this is only a picture, with labels that are cut short; write the machine with `synth` or `convert`",
        );
    }
    let graph = graph::parse(text)?;
    let mut is_entered = vec![false; graph.nodes.len()];
    let visible = || {
        graph
            .edges
            .iter()
            .filter(|edge| !edge.attributes.style.contains("invis"))
    };
    visible().for_each(|edge| is_entered[edge.to] = true);
    let (starts, edges): (Vec<_>, Vec<_>) = visible().partition(|edge| {
        let has_output = edge
            .attributes
            .label
            .as_ref()
            .is_some_and(|(label, _)| label.contains('/'));
        !is_entered[edge.from]
            && !has_output
            && state_and_output(&graph.nodes[edge.from]).is_none()
            && is_marker(&graph, edge.from)
    });
    let (mut transitions, mut notes, mut is_moore) = (Vec::new(), Vec::new(), false);
    for edge in &edges {
        let Some((label, span)) = edge
            .attributes
            .label
            .as_ref()
            .filter(|(label, _)| !label.trim().is_empty())
        else {
            return fault(edge.span.clone(), "this edge needs a label `input/output`");
        };
        for line in label.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let cells = match (halves(line), state_and_output(&graph.nodes[edge.to])) {
                (Some(cells), _) => cells,
                (None, Some([_, output])) => {
                    is_moore = true;
                    [line, output]
                }
                (None, None) => {
                    return fault(
                        span.clone(),
                        format!("`{line}` has no output; write `input/output`"),
                    );
                }
            };
            transitions.push(Transition {
                from: edge.from,
                to: edge.to,
                cells: cells.map(String::from),
                span: span.clone(),
            });
        }
    }
    notes.extend(is_moore.then(|| {
        "the states have the outputs, so each edge writes that of the state that it reaches".into()
    }));
    let states = Numbering::from_iter(edges.iter().flat_map(|edge| [edge.from, edge.to]));
    let declared = declaration::read(text)?.unwrap_or_default().states;
    let names = state_names(&graph, &states, &declared, is_moore);
    let initial = match (&starts[..], states.iter().min()) {
        ([only], _) => only.to,
        ([_, second, ..], _) => {
            return fault(
                second.span.clone(),
                "the machine is not deterministic: it has several initial states",
            );
        }
        ([], Some(&first)) => {
            notes.push(format!(
                "no arrow marks the initial state, so it is taken to be the first one, `{}`",
                names[first]
            ));
            first
        }
        ([], None) => return fault(0..1, "the graph has no edge"),
    };
    Ok(Listing {
        names,
        initial,
        initial_span: graph.nodes[initial].span.clone(),
        transitions,
        notes,
    })
}

/// The labels, if they tell the states apart.
fn state_names(
    graph: &Graph,
    states: &[usize],
    declared: &BTreeMap<String, String>,
    is_moore: bool,
) -> Vec<String> {
    let name = |(node, identifier): (&Node, &String)| {
        let label = state_and_output(node)
            .filter(|_| is_moore)
            .map(|[name, _]| name)
            .or(label_of(node));
        declared
            .get(identifier)
            .map(String::as_str)
            .or(label.filter(|label| !label.trim().is_empty()))
            .unwrap_or(identifier)
            .to_owned()
    };
    let names = Vec::from_iter(graph.nodes.iter().zip(graph.identifiers.iter()).map(name));
    let distinct = Numbering::from_iter(states.iter().map(|&state| &names[state]));
    if distinct.len() == states.len() {
        names
    } else {
        graph.identifiers.to_vec()
    }
}

/// A letter may stand in quotes.
fn letter(cell: &str) -> String {
    unquoted(cell)
        .filter(|&(_, length)| length == cell.len())
        .map_or_else(|| cell.into(), |(name, _)| name)
}

/// The parts of a cell over signals, which all must hold.
fn conjuncts(cell: &str) -> impl Iterator<Item = &str> {
    split_unquoted(cell, &[',']).filter(|part| !NOTHING.contains(part) && !OTHERWISE.contains(part))
}

/// What the edges read and write: as letters, and as formulas over signals.
pub struct Cells {
    pub letters: [Vec<String>; 2],
    pub formulas: [Vec<String>; 2],
}

pub fn cells(text: &str) -> Parsed<Cells> {
    let transitions = listing(text)?.transitions;
    let distinct = [0, 1]
        .map(|side| Numbering::from_iter(transitions.iter().map(|own| own.cells[side].as_str())));
    Ok(Cells {
        letters: distinct
            .each_ref()
            .map(|cells| cells.iter().map(|cell| letter(cell)).collect()),
        formulas: distinct.each_ref().map(|cells| {
            cells
                .iter()
                .flat_map(|cell| conjuncts(cell))
                .map(String::from)
                .collect()
        }),
    })
}

/// `None` for the inputs that are left over.
fn guard(cell: &str, side: &Side, reader: &mut GuardReader) -> Parsed<Option<Bdd>> {
    if side.lettered {
        return reader.read(&letter(cell)).map(Some);
    }
    let parts = conjuncts(cell)
        .map(|part| reader.read(part))
        .collect::<Parsed<Vec<_>>>()?;
    Ok((!OTHERWISE.contains(&cell)).then(|| Bdd::all(parts)))
}

/// A diagram that never says that a signal of the side is false lists those that are set. Then this
/// makes the others false.
fn close_lists(guards: &mut [Option<Bdd>], side: &Side) -> bool {
    let is_list =
        |guard: &Option<Bdd>| guard.is_some_and(|guard| guard == Bdd::of_vars(&guard.support()));
    if side.lettered
        || !guards.iter().all(is_list)
        || guards.iter().all(|&guard| guard == Some(Bdd::TRUE))
    {
        return false;
    }
    let mut has_changed = false;
    for guard in guards.iter_mut().flatten() {
        let closed = *guard & side.lightest(*guard);
        has_changed |= std::mem::replace(guard, closed) != closed;
    }
    has_changed
}

pub fn read_machine(text: &str, setting: Setting) -> Parsed<MachineFile> {
    let Setting {
        alphabet, player, ..
    } = setting;
    let Listing {
        names,
        initial,
        initial_span,
        transitions,
        mut notes,
    } = listing(text)?;
    let is_own = declaration::read(text)?.is_some();
    let mut guards = [Vec::new(), Vec::new()];
    let readers = [
        (
            player.opponent(),
            GuardReader::new(alphabet, player.opponent()),
        ),
        (player, GuardReader::of_answers(alphabet, player)),
    ];
    for (place, (writer, mut reader)) in readers.into_iter().enumerate() {
        let side = alphabet.written_by(writer);
        for Transition { cells, span, .. } in &transitions {
            let at_label = |fault: Fault| Fault {
                span: span.clone(),
                ..fault
            };
            guards[place].push(guard(&cells[place], side, &mut reader).map_err(at_label)?);
        }
        let says_any = |own: &Transition| ["*", "true", "1"].contains(&own.cells[place].as_str());
        if !is_own && !transitions.iter().any(says_any) && close_lists(&mut guards[place], side) {
            let kind = writer.writes();
            notes.push(format!("no label has a negated {kind}, so each is taken to list the {kind}s that are set, and the others are false"));
        }
    }
    let mut left_over = vec![Bdd::TRUE; names.len()];
    for (transition, read) in transitions.iter().zip(&guards[0]) {
        left_over[transition.from] &= !read.unwrap_or(Bdd::FALSE);
    }
    let mut builder = MachineBuilder::new(alphabet, player, names[initial].clone(), &initial_span);
    for (place, Transition { from, to, span, .. }) in transitions.iter().enumerate() {
        let moves =
            guards[0][place].unwrap_or(left_over[*from]) & guards[1][place].unwrap_or(Bdd::FALSE);
        if moves.is_false() {
            return fault(span.clone(), "this edge can never be taken");
        }
        builder.add(
            [names[*from].clone(), names[*to].clone()],
            moves,
            Answers::One,
            span,
        )?;
    }
    Ok(MachineFile {
        notes,
        ..builder.finish()
    })
}
