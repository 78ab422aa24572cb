//! The pairs of a language state and a winning automaton state that words lead to. Only these can
//! have nodes.

use boundsynth_covers::TreeArena;
use boundsynth_data::cover::Language;
use boundsynth_data::graph::{self, Numbering};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pair {
    pub language: usize,
    pub automaton: usize,
}

pub struct Product {
    /// The root's comes first.
    pub pairs: Numbering<Pair>,
    component: Vec<usize>,
    /// For each component, how many of its pairs have a step inside it that does not accept.
    waiting_pairs: Vec<usize>,
    /// The odd priorities that can spoil a cycle on which a step accepts.
    pub overruling: Vec<u32>,
}

impl Product {
    pub fn new(language: &Language, arena: &TreeArena) -> Product {
        let mut pairs: Numbering<Pair> = arena
            .root
            .iter()
            .map(|&automaton| Pair {
                language: 0,
                automaton,
            })
            .collect();
        let mut priorities = BTreeSet::new();
        // Each step is its target, and whether it fails to accept.
        let steps: Vec<Vec<(usize, bool)>> = pairs.explore(|pair, pairs| {
            let mut steps = Vec::new();
            for &next in &language.next[pair.language] {
                for direction in 0..arena.directions.len() {
                    if let Some(step) = arena.step(pair.automaton, direction, language.label[next])
                    {
                        priorities.insert(step.priority);
                        steps.push((
                            pairs.number(Pair {
                                language: next,
                                automaton: step.target,
                            }),
                            !step.accepts(),
                        ));
                    }
                }
            }
            steps
        });
        let component = graph::components(pairs.len(), |pair| {
            steps[pair].iter().map(|&(target, _)| target)
        });
        let waiting_pairs = graph::marked_sources(&component, |pair| steps[pair].iter().copied());
        let from_least_even = priorities
            .into_iter()
            .skip_while(|priority| priority % 2 == 1);
        let overruling = from_least_even
            .filter(|priority| priority % 2 == 1)
            .collect();
        Product {
            pairs,
            component,
            waiting_pairs,
            overruling,
        }
    }

    /// No step leads to a component with a larger number. `None` if no word leads to the pair.
    pub fn component(&self, language: usize, automaton: usize) -> Option<usize> {
        self.pairs
            .find(&Pair {
                language,
                automaton,
            })
            .map(|pair| self.component[pair])
    }

    /// The most steps in a row that a branch can take in this pair's component without accepting,
    /// with one slot.
    pub fn longest_wait(&self, pair: usize) -> usize {
        self.waiting_pairs[self.component[pair]]
    }
}
