//! Regular trees.

use serde::{Deserialize, Serialize};

/// A labelled tree with finitely many different subtrees, each a state. The root is in state 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tree {
    /// The number of the root's label.
    pub root_label: usize,
    /// By state and direction.
    pub children: Vec<Vec<Child>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Child {
    pub label: usize,
    pub state: usize,
}
