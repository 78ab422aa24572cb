//! What an answer rests on.

use boundsynth_checker::{Confirmation, Evidence};
use serde::{Deserialize, Serialize};

/// No machine has fewer states.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LowerBound {
    /// Each smaller number is refuted.
    pub states: usize,
    /// What the checker has confirmed of that.
    pub evidence: Evidence,
}

/// A reason for "no", and how far the checker has confirmed it.
#[derive(Clone, Debug)]
pub struct Argument {
    pub reason: String,
    pub confirmation: Confirmation,
}
