//! Coverability: languages, the certificates that a tree covers one, and the trees that they describe.

mod arena;
mod ranking;
mod tree;
mod weights;

pub use arena::Arena;
pub use ranking::{Flow, Group, Ranking};
pub use tree::{Node, Tree, Unfolding};
pub use weights::{Distribution, Shortage, least_weights};

use crate::budget;
use crate::graph::{self, Numbering};

/// Determinization stops when its subsets have this many members in all.
pub const MAX_DETERMINIZED: usize = 5_000_000;

/// The label sequences of the paths from state 0.
#[derive(Clone, Debug, Default)]
pub struct Language {
    pub labels: Vec<String>,
    /// For each state, its name, the number of its label, and its successors.
    pub names: Vec<String>,
    pub label: Vec<usize>,
    pub next: Vec<Vec<usize>>,
}

impl Language {
    pub fn states(&self) -> usize {
        self.label.len()
    }

    /// The same words, with all states reachable, in breadth-first order, and no two successors of one label.
    /// `None` stands for more than [`MAX_DETERMINIZED`].
    pub fn determinized(&self) -> Option<Language> {
        let (mut subsets, mut size) = (Numbering::starting_with(vec![0]), 0);
        let next = subsets.explore(|subset: Vec<usize>, subsets| {
            size += subset.len();
            let successors = subset.iter().flat_map(|&state| &self.next[state]).filter(|_| size <= MAX_DETERMINIZED);
            let mut successors: Vec<(usize, usize)> = successors.map(|&state| (self.label[state], state)).collect();
            successors.sort_unstable();
            successors.dedup();
            successors
                .chunk_by(|a, b| a.0 == b.0)
                .map(|alike| subsets.number(alike.iter().map(|pair| pair.1).collect()))
                .collect()
        });
        let name =
            |subset: &Vec<usize>| subset.iter().map(|&state| self.names[state].as_str()).collect::<Vec<_>>().join("+");
        (size <= MAX_DETERMINIZED).then(|| Language {
            labels: self.labels.clone(),
            names: subsets.iter().map(name).collect(),
            label: subsets.iter().map(|subset| self.label[subset[0]]).collect(),
            next,
        })
    }

    /// The length of the shortest path to each state of a determinized language.
    pub fn distances(&self) -> Vec<usize> {
        let mut distance = vec![usize::MAX; self.states()];
        distance[0] = 0;
        for state in 0..self.states() {
            for &next in &self.next[state] {
                distance[next] = distance[next].min(distance[state] + 1);
            }
        }
        distance
    }

    /// The labels along a shortest path to the state.
    pub fn word_to(&self, state: usize) -> Vec<usize> {
        let path = graph::shortest_path(0, |at| self.next[at].iter().map(|&next| ((), next)), |(), at| at == state);
        let states = path.filter(|_| state != 0).into_iter().flatten().map(|step| step.1);
        [0].into_iter().chain(states).map(|state| self.label[state]).collect()
    }

    /// The words of at most `depth` + 1 letters, each with a state of its own.
    pub fn unrolled(&self, depth: usize, limit: usize) -> Language {
        let mut tree = Language { labels: self.labels.clone(), ..Language::default() };
        let mut nodes = vec![(0, 0)];
        while let Some(&(state, level)) = nodes.get(tree.states()) {
            budget::within(nodes.len(), limit, "words to unroll the language");
            let first = nodes.len();
            nodes.extend(self.next[state].iter().filter(|_| level < depth).map(|&next| (next, level + 1)));
            tree.names.push(self.names[state].clone());
            tree.label.push(self.label[state]);
            tree.next.push((first..nodes.len()).collect());
        }
        tree
    }

    pub fn spell(&self, word: &[usize]) -> Vec<String> {
        word.iter().map(|&label| self.labels[label].clone()).collect()
    }
}
