//! The witness of coverability, with all the names that it is printed with.

use boundsynth_data::cover::{Group, Tree};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

/// A checked certificate, and what is shown of its tree.
#[derive(Debug, Serialize, Deserialize)]
pub struct Covering {
    pub certificate: Certificate,
    /// The names of the language's states, of the directions and of the labels.
    pub states: Vec<String>,
    pub directions: Vec<String>,
    pub labels: Vec<String>,
    /// `None` if it is too large to build.
    pub machine: Option<TreeMachine>,
    /// The top of the tree, each node before its children.
    pub top: Vec<TreeNode>,
}

/// Numbers from which the tree follows.
#[derive(Debug, Serialize, Deserialize)]
pub enum Certificate {
    /// One weight for each state of the language.
    Distribution {
        branching: usize,
        weights: Vec<BigUint>,
    },
    Ranking(Vec<Group>),
}

/// The whole tree, as a finite machine.
#[derive(Debug, Serialize, Deserialize)]
pub struct TreeMachine {
    pub tree: Tree,
    /// These two go by state. One that does not cover is filler.
    pub names: Vec<String>,
    pub is_covering: Vec<bool>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct TreeNode {
    /// The parent's place, and the direction from it.
    pub parent: Option<(usize, usize)>,
    pub depth: usize,
    pub label: usize,
    pub is_covering: bool,
}

impl Covering {
    /// The machine's edges: state, direction, label and next state.
    pub fn rows<'a>(&'a self, machine: &'a TreeMachine) -> impl Iterator<Item = [&'a str; 4]> {
        machine
            .tree
            .children
            .iter()
            .zip(&machine.names)
            .flat_map(move |(children, from)| {
                children
                    .iter()
                    .zip(&self.directions)
                    .map(move |(child, direction)| {
                        [
                            from,
                            direction,
                            &self.labels[child.label],
                            &machine.names[child.state],
                        ]
                        .map(String::as_str)
                    })
            })
    }
}
