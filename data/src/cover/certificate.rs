//! Weight-rankings with memory: groups of tree nodes, counted by automaton state, and the flows
//! between them.
//!
//! A ranking is a list of groups, and the root is the one node of group 0. A weight distribution
//! needs no type of its own: it is one number for each state of the language.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The nodes that together cover what follows one word.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Group {
    /// The state of the language after that word.
    pub state: usize,
    /// Which of that state's groups this is: the ranking's memory.
    pub slot: usize,
    /// By automaton state, for those that have nodes.
    pub nodes: BTreeMap<usize, RankedWeight>,
    pub flows: Vec<Flow>,
}

impl Group {
    /// The memory of a ranking: the most groups that one state has.
    pub fn slots(groups: &[Group]) -> usize {
        groups.iter().map(|group| group.slot + 1).max().unwrap_or(1)
    }
}

/// The nodes of a group that are in one automaton state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RankedWeight {
    /// How many there are.
    pub weight: BigUint,
    /// It falls along every flow that does not accept, so each branch accepts again and again.
    pub rank: BigUint,
}

/// So many nodes in automaton state `from` give their child in `direction` to `group`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    pub from: usize,
    pub direction: usize,
    pub group: usize,
    pub amount: BigUint,
}

/// What a deterministic parity automaton does on one direction and label.
#[derive(Clone, Copy, Debug)]
pub struct TreeStep {
    pub target: usize,
    /// The greatest that recurs on a branch must be even. A Büchi automaton has 1 and 2.
    pub priority: u32,
}

impl TreeStep {
    /// Whatever the other priorities are, such steps must recur.
    pub fn accepts(self) -> bool {
        self.priority.is_multiple_of(2)
    }
}

/// A proof that no tree covers a language: a word needs more nodes than its depth has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortage {
    /// The labels of the word, the root's first.
    pub word: Vec<usize>,
    /// The nodes at its depth.
    pub available: BigUint,
    pub needed: Need,
    /// How the need is counted: all weights start at 1, and these states in turn get the least
    /// weight that suffices for their successors.
    pub raises: Vec<u32>,
}

/// How many nodes a word needs for its continuations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Need {
    AtLeast(BigUint),
    /// The raises from this place on force themselves again, for ever.
    Unbounded {
        repeating_from: usize,
    },
}

/// A proof that no tree covers a language under a specification: a word needs more nodes than its
/// depth has, since its continuations may take only some directions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CrowdedWord {
    /// The labels of the word, the root's first.
    pub word: Vec<usize>,
    /// The nodes at its depth.
    pub available: BigUint,
    pub needed: BigUint,
    /// How the need is counted: all weights start at 1, and each of these raises one.
    pub raises: Vec<Bottleneck>,
}

/// Some successors of a state, which must share the directions that are open to them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bottleneck {
    pub state: usize,
    pub successors: Vec<usize>,
}
