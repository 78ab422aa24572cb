//! The result of a search, on the thread that found it.

use super::evidence::{Argument, Evidence, LowerBound};
use super::finding::Finding;
use super::verdict::Verdict;
use super::witness::Witness;
use boundsynth_data::Controller;

/// A verdict with its checked witness. It holds guards, so it leaves its thread only as an
/// `Answer`.
#[derive(Clone, Debug)]
pub struct Decision {
    pub verdict: Verdict,
    pub witness: Witness,
    /// The strategy as a checked circuit. If the witness has a machine, the two do the same.
    pub controller: Option<Controller>,
    pub evidence: Evidence,
    /// Why the verdict is "no" or unknown.
    pub reason: Option<String>,
    pub notes: Vec<String>,
    pub lower_bound: Option<LowerBound>,
    pub findings: Vec<Finding>,
    /// The findings are what was asked for, and not the witness.
    pub is_explanation: bool,
}

impl Decision {
    /// It is on trust until [`Decision::resting_on`] says otherwise.
    pub fn new(verdict: Verdict, witness: Witness) -> Decision {
        Decision {
            verdict,
            witness,
            controller: None,
            evidence: Evidence::Trusted,
            reason: None,
            notes: Vec::new(),
            lower_bound: None,
            findings: Vec::new(),
            is_explanation: false,
        }
    }

    pub fn because(verdict: Verdict, reason: impl Into<String>) -> Decision {
        Decision {
            reason: Some(reason.into()),
            ..Decision::new(verdict, Witness::None)
        }
    }

    pub fn argued(verdict: Verdict, Argument { reason, evidence }: Argument) -> Decision {
        Decision::because(verdict, reason).resting_on(evidence)
    }

    pub fn resting_on(self, evidence: Evidence) -> Decision {
        Decision { evidence, ..self }
    }

    pub fn noting(mut self, note: impl Into<String>) -> Decision {
        self.notes.push(note.into());
        self
    }
}
