//! From a certificate to the regular tree that it describes.

use boundsynth_data::cover::{Child, Tree};
use boundsynth_data::graph::Numbering;
use num_bigint::BigUint;

/// A node of the tree, up to having the same subtree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// It spells a word of the language. The certificate says how many nodes its class has.
    Covering { class: usize, index: BigUint },
    /// It is not needed for any word, and only keeps to the specification from this automaton
    /// state.
    Filler { state: usize },
}

impl Node {
    pub fn is_covering(&self) -> bool {
        matches!(self, Node::Covering { .. })
    }
}

pub struct LabelledNode {
    pub label: usize,
    pub node: Node,
}

/// A certificate, seen as the rule that gives each node its children.
pub trait Unfolding {
    fn directions(&self) -> usize;

    fn root(&self) -> LabelledNode;

    fn child(&self, node: &Node, direction: usize) -> LabelledNode;

    fn name(&self, node: &Node) -> String;

    /// The number of different covering nodes, which may be far too large to list.
    fn covering_states(&self) -> BigUint;
}

/// The tree, and the node that each of its states stands for.
pub fn unfold(certificate: &dyn Unfolding) -> (Tree, Vec<Node>) {
    let root = certificate.root();
    let mut nodes = Numbering::starting_with(root.node);
    let children = nodes.explore(|parent, nodes| {
        let child = |direction| {
            let LabelledNode { label, node } = certificate.child(&parent, direction);
            Child {
                label,
                state: nodes.number(node),
            }
        };
        (0..certificate.directions()).map(child).collect()
    });
    (
        Tree {
            root_label: root.label,
            children,
        },
        nodes.into_items(),
    )
}
