//! What became of the user's wishes, as data.

use super::finding::Source;
use boundsynth_checker::Evidence;
use serde::{Deserialize, Serialize};

/// A guarantee that may be dropped, with its fate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Preference {
    /// As [`Synthesis::prefer`](crate::Synthesis::prefer) takes it.
    pub formula: String,
    /// Whether the machine meets it on every play that keeps the assumptions.
    pub kept: bool,
    /// Otherwise the search did not find out whether it can be kept.
    pub settled: bool,
    /// What a preference of [`Synthesis::natural`](crate::Synthesis::natural) is for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub purpose: Option<String>,
    /// If it had to be dropped, what the checker has confirmed of that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
    /// The guarantees, hints, bounds and earlier preferences with which it cannot be kept, if they were found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conflict: Option<Vec<Source>>,
}

/// Something that the machine can do, with a play in which it does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Possibility {
    /// As it was given.
    pub formula: String,
    /// Whether it stays possible from every point.
    pub always: bool,
    /// The inputs and the outputs of the play's first steps.
    pub prefix: Vec<[String; 2]>,
    /// The steps that then repeat for ever. There are none if no play keeps the assumptions.
    pub cycle: Vec<[String; 2]>,
}
