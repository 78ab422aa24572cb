//! How two machines differ: in what they do, or in their edges.

use serde::{Deserialize, Serialize};

/// One step of a shortest input on which two machines differ. Each part is a formula over the
/// signals, or a letter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DifferenceStep {
    /// What both read.
    pub reads: String,
    /// What the first writes.
    pub first: String,
    /// What the second writes.
    pub second: String,
}

/// Changed edges of one state that are changed alike. Letters are given as in a [`DifferenceStep`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// The name of the state.
    pub state: String,
    /// The inputs of the edges.
    pub reads: String,
    /// How many input letters those are.
    pub edges: u64,
    /// What they write.
    pub writes: String,
    /// Where they lead.
    pub next: String,
    /// What they wrote in the old machine. A new state has none.
    pub old_writes: Option<String>,
    /// Where they led in it.
    pub old_next: Option<String>,
}

pub fn changed_edges(changes: &[Change]) -> u64 {
    changes
        .iter()
        .fold(0, |sum, change| sum.saturating_add(change.edges))
}
