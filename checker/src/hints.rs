//! Checks that a machine contains a partial machine, follows traces, and produces the words of a
//! language.

use crate::automata;
use crate::product::Plays;
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::Edge;
use boundsynth_data::{Alphabet, Bdd, Machine, Property, Role, Trace, TraceStep, budget};

const MAX_SUBSETS: usize = 4_000_000;

/// An edge of the partial machine that the machine lacks.
pub struct MissingEdge {
    /// A state of the partial machine.
    pub state: usize,
    pub read: Bdd,
}

/// The states are matched by following the edges from the initial state, and by name where that
/// does not reach them.
pub fn missing_edge(
    machine: &Machine,
    partial: &Machine,
    alphabet: &Alphabet,
) -> Option<MissingEdge> {
    let mut embedding = Embedding {
        machine,
        partial,
        role: alphabet.role(machine.player),
        image: vec![None; partial.states()],
        is_taken: vec![false; machine.states()],
        unchecked: Vec::new(),
    };
    let names: Numbering<String> = machine.state_names().into_iter().collect();
    for root in 0..partial.states() {
        if embedding.image[root].is_some() {
            continue;
        }
        let namesake = if root == 0 {
            Some(0)
        } else {
            partial.names.get(root).and_then(|name| names.find(name))
        };
        if !namesake.is_some_and(|own| embedding.try_to_map(root, own)) {
            return Some(MissingEdge {
                state: root,
                read: Bdd::TRUE,
            });
        }
        while let Some((state, own)) = embedding.unchecked.pop() {
            if let Some(read) = embedding.disagreement(state, own) {
                return Some(MissingEdge { state, read });
            }
        }
    }
    None
}

/// An injective map from the states of the partial machine to those of the machine, as far as it is
/// known.
struct Embedding<'a> {
    machine: &'a Machine,
    partial: &'a Machine,
    role: Role<'a>,
    image: Vec<Option<usize>>,
    is_taken: Vec<bool>,
    /// States with their images, whose edges are still to be compared.
    unchecked: Vec<(usize, usize)>,
}

impl Embedding<'_> {
    /// Whether `state` now has the image `own`.
    fn try_to_map(&mut self, state: usize, own: usize) -> bool {
        if self.image[state].is_none() && !self.is_taken[own] {
            self.image[state] = Some(own);
            self.is_taken[own] = true;
            self.unchecked.push((state, own));
        }
        self.image[state] == Some(own)
    }

    /// Read letters on which the image of a state writes something else, or leads elsewhere.
    fn disagreement(&mut self, state: usize, own: usize) -> Option<Bdd> {
        for (wanted, edge) in graph::pairs(&self.partial.edges[state], &self.machine.edges[own]) {
            let moves = edge.moves & self.role.domain(wanted.moves);
            if moves.is_false() {
                continue;
            }
            let leads_alike = self.try_to_map(wanted.target, edge.target);
            let wrong = if leads_alike {
                moves & !wanted.moves
            } else {
                moves
            };
            if !wrong.is_false() {
                return Some(self.role.domain(wrong));
            }
        }
        None
    }
}

/// Both count from 0.
pub struct BrokenTrace {
    pub trace: usize,
    pub step: usize,
}

/// The first trace that the machine breaks.
pub fn broken_trace(machine: &Machine, traces: &[Trace]) -> Option<BrokenTrace> {
    traces.iter().enumerate().find_map(|(number, trace)| {
        let step = broken_step(machine, trace)?;
        Some(BrokenTrace {
            trace: number,
            step,
        })
    })
}

/// Open signals let the machine be in several states at one step, and it must follow a wanted trace
/// from each.
fn broken_step(machine: &Machine, trace: &Trace) -> Option<usize> {
    budget::checkpoint();
    let mut states = vec![0];
    for (step, &TraceStep { inputs, outputs }) in trace.steps.iter().enumerate() {
        let edges = || states.iter().flat_map(|&state| &machine.edges[state]);
        if trace.wanted && edges().any(|edge| edge.moves.meets(inputs & !outputs)) {
            return Some(step);
        }
        let matching = edges().filter(|edge| edge.moves.meets(inputs & outputs));
        states = matching.map(|edge| edge.target).collect();
        states.sort_unstable();
        states.dedup();
    }
    let is_produced = !states.is_empty();
    (!trace.wanted && is_produced).then(|| trace.steps.len().saturating_sub(1))
}

/// A shortest word of the language, as label numbers, that the machine writes on no inputs.
pub fn missing_word(machine: &Machine, cover: &OutputLanguage) -> Option<Vec<usize>> {
    let edges = |edges: &Vec<Edge>| edges.iter().map(|edge| (edge.moves, edge.target)).collect();
    unwritten_word(&Vec::from_iter(machine.edges.iter().map(edges)), cover)
}

/// The same, where only the plays count that have the property, which is a formula.
pub fn word_missing_under(
    machine: &Machine,
    cover: &OutputLanguage,
    property: &Property,
    alphabet: &Alphabet,
) -> Option<Vec<usize>> {
    // All letters of an edge then write the same labels, so it does not matter which of them fit the formula.
    let mut automata = automata::of_property(property);
    automata.push(automata::telling_apart(&cover.outputs));
    let prefixes =
        Plays::of(machine, alphabet).prefixes(&property.formula, property.words, &automata);
    unwritten_word(&prefixes, cover)
}

fn unwritten_word(edges: &[Vec<(Bdd, usize)>], cover: &OutputLanguage) -> Option<Vec<usize>> {
    let step = |node: usize, label: usize| {
        let writing = edges[node]
            .iter()
            .filter(|(moves, _)| moves.meets(cover.outputs[label]));
        writing.map(|&(_, target)| target).collect()
    };
    let from = |&first: &usize| unspelled_word(&cover.language, first, 0, step);
    cover.firsts().iter().filter_map(from).min_by_key(Vec::len)
}

/// A shortest word from the state `first` of the language that no path from `start` spells, by the subset
/// construction. `step` gives the nodes that follow one on a label.
pub(crate) fn unspelled_word(
    language: &Language,
    first: usize,
    start: usize,
    step: impl Fn(usize, usize) -> Vec<usize>,
) -> Option<Vec<usize>> {
    // A state of the language, and the nodes that spell the word before its label.
    let mut pairs = Numbering::starting_with((first, vec![start]));
    let mut parents = vec![0];
    let mut at = 0;
    while let Some((state, before)) = pairs.get(at).cloned() {
        budget::within(
            pairs.len(),
            MAX_SUBSETS,
            "sets of states to check the covered words",
        );
        let mut after: Vec<usize> = before
            .into_iter()
            .flat_map(|node| step(node, language.label[state]))
            .collect();
        if after.is_empty() {
            let backwards =
                std::iter::successors(Some(at), |&pair| (pair > 0).then(|| parents[pair]));
            let mut word: Vec<usize> = backwards
                .map(|pair| language.label[pairs[pair].0])
                .collect();
            word.reverse();
            return Some(word);
        }
        after.sort_unstable();
        after.dedup();
        for &next in &language.next[state] {
            let is_new = pairs.number((next, after.clone())) == parents.len();
            if is_new {
                parents.push(at);
            }
        }
        at += 1;
    }
    None
}
