//! Checks that a machine contains a partial machine, follows traces, and produces the words of a language.

use crate::cover::Language;
use crate::examples::Trace;
use crate::graph::Numbering;
use crate::{Alphabet, Bdd, Machine, budget};

const MAX_SUBSETS: usize = 4_000_000;

/// A state of the partial machine, and read letters on which the machine lacks its edge. The states are matched by
/// following the edges from the initial state, and by name where that does not reach them.
pub fn missing_edge(machine: &Machine, partial: &Machine, alphabet: &Alphabet) -> Option<(usize, Bdd)> {
    let role = alphabet.role(machine.player);
    let (mut image, mut taken) = (vec![None; partial.states()], vec![false; machine.states()]);
    let names: Numbering<String> = machine.state_names().into_iter().collect();
    for root in 0..partial.states() {
        if image[root].is_some() {
            continue;
        }
        let start = if root == 0 { Some(0) } else { partial.names.get(root).and_then(|name| names.find(name)) };
        let Some(start) = start.filter(|&start| !taken[start]) else { return Some((root, Bdd::TRUE)) };
        (image[root], taken[start]) = (Some(start), true);
        let mut todo = vec![(root, start)];
        while let Some((state, own)) = todo.pop() {
            for wanted in &partial.edges[state] {
                for edge in &machine.edges[own] {
                    let moves = edge.moves & role.domain(wanted.moves);
                    if moves.is_false() {
                        continue;
                    }
                    if image[wanted.target].is_none() && !taken[edge.target] {
                        (image[wanted.target], taken[edge.target]) = (Some(edge.target), true);
                        todo.push((wanted.target, edge.target));
                    }
                    let wrong = if image[wanted.target] == Some(edge.target) { moves & !wanted.moves } else { moves };
                    if !wrong.is_false() {
                        return Some((state, role.domain(wrong)));
                    }
                }
            }
        }
    }
    None
}

/// The first trace that the machine breaks, with the step at which it does, both counted from 0.
pub fn broken_trace(machine: &Machine, traces: &[Trace]) -> Option<(usize, usize)> {
    let broken_step = |trace: &Trace| {
        budget::checkpoint();
        let mut states = vec![0];
        for (at, &(inputs, outputs)) in trace.steps.iter().enumerate() {
            let edges = || states.iter().flat_map(|&state| &machine.edges[state]);
            if trace.wanted && edges().any(|edge| edge.moves.meets(inputs & !outputs)) {
                return Some(at);
            }
            states = edges().filter(|edge| edge.moves.meets(inputs & outputs)).map(|edge| edge.target).collect();
            states.sort_unstable();
            states.dedup();
        }
        (!trace.wanted && !states.is_empty()).then(|| trace.steps.len().saturating_sub(1))
    };
    traces.iter().enumerate().find_map(|(number, trace)| Some((number, broken_step(trace)?)))
}

/// A shortest word of the language, as label numbers, that no path from `start` spells. `step` gives the states that
/// follow one on a label.
pub fn missing_word(
    language: &Language,
    start: usize,
    step: impl Fn(usize, usize) -> Vec<usize>,
) -> Option<Vec<usize>> {
    let mut pairs = Numbering::starting_with((0, vec![start]));
    let mut parents = vec![0];
    let mut at = 0;
    while let Some((state, before)) = pairs.get(at).cloned() {
        budget::within(pairs.len(), MAX_SUBSETS, "sets of states to check the covered words");
        let mut after: Vec<usize> = before.into_iter().flat_map(|node| step(node, language.label[state])).collect();
        if after.is_empty() {
            let path = std::iter::successors(Some(at), |&pair| (pair > 0).then(|| parents[pair]));
            let word: Vec<usize> = path.map(|pair| language.label[pairs[pair].0]).collect();
            return Some(word.into_iter().rev().collect());
        }
        after.sort_unstable();
        after.dedup();
        for &next in &language.next[state] {
            if pairs.number((next, after.clone())) == parents.len() {
                parents.push(at);
            }
        }
        at += 1;
    }
    None
}
