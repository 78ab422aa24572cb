//! The tree that covers a language, as a finite machine.

use crate::model::wording::unknown;
use crate::model::{Answer, Error, Result};

/// A labelled tree with finitely many different subtrees, each a state. The root is in state 0.
///
/// ```
/// use boundsynth::{Coverability, Options};
///
/// let tree = Coverability::regex("a[bc]").solve(&Options::default())?.tree().unwrap();
/// assert_eq!(tree.root(), "a");
/// let mut labels = Vec::new();
/// for direction in tree.directions() {
///     labels.push(&tree.step(0, direction)?.label);
/// }
/// labels.sort();
/// assert_eq!(labels, ["b", "c"]);
/// # Ok::<(), boundsynth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    root: String,
    directions: Vec<String>,
    states: Vec<TreeState>,
}

/// All nodes that have the same subtree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeState {
    /// As documents have it.
    pub name: String,
    /// Whether its nodes help to cover the language. The others are filler.
    pub is_covering: bool,
    /// One for each direction.
    pub children: Vec<Child>,
}

/// The node that one direction leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Child {
    /// As the language has it.
    pub label: String,
    /// Its place among the tree's states.
    pub state: usize,
}

impl Tree {
    /// The label of the root.
    pub fn root(&self) -> &str {
        &self.root
    }

    /// Their names. Under a specification they are its inputs.
    pub fn directions(&self) -> &[String] {
        &self.directions
    }

    /// The root's state comes first.
    pub fn states(&self) -> &[TreeState] {
        &self.states
    }

    /// The child in this direction of a node in this state.
    pub fn step(&self, state: usize, direction: &str) -> Result<&Child> {
        let Some(place) = self.directions.iter().position(|known| known == direction) else {
            let known = self.directions.iter().map(String::as_str);
            return Err(Error::usage(unknown("direction", direction, known)));
        };
        let Some(own) = self.states.get(state) else {
            return Err(Error::usage(format!("the tree has no state {state}")));
        };
        Ok(&own.children[place])
    }
}

impl Answer {
    /// The tree of a coverable language. One that is too large to build has only its
    /// [certificate](Self::certificate).
    pub fn tree(&self) -> Option<Tree> {
        let covering = self.covering.as_ref()?;
        let machine = covering.machine.as_ref()?;
        let child = |child: &boundsynth_data::cover::Child| Child {
            label: covering.labels[child.label].clone(),
            state: child.state,
        };
        let state = |state: usize| TreeState {
            name: machine.names[state].clone(),
            is_covering: machine.is_covering[state],
            children: machine.tree.children[state].iter().map(child).collect(),
        };
        Some(Tree {
            root: covering.labels[machine.tree.root_label].clone(),
            directions: covering.directions.clone(),
            states: (0..machine.names.len()).map(state).collect(),
        })
    }
}
