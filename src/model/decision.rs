//! The result of a search, on the thread that found it.

use super::comparison::Change;
use super::evidence::{Argument, LowerBound};
use super::finding::Finding;
use super::query::Query;
use super::verdict::Verdict;
use super::wishes::{Possibility, Preference};
use super::witness::Witness;
use boundsynth_checker::{Confirmation, Evidence};
use boundsynth_data::Controller;

/// A verdict with its checked witness. It holds guards, so it leaves its thread only as an
/// `Answer`.
#[derive(Clone, Debug)]
pub struct Decision {
    pub verdict: Verdict,
    pub witness: Witness,
    /// The strategy as a checked circuit. If the witness has a machine, the two do the same.
    pub controller: Option<Controller>,
    /// Outside this layer, these two are set only from a [`Confirmation`].
    pub(super) evidence: Evidence,
    pub(super) lower_bound: Option<LowerBound>,
    /// Why the verdict is "no" or unknown.
    pub reason: Option<String>,
    pub notes: Vec<String>,
    pub findings: Vec<Finding>,
    pub queries: Vec<Query>,
    pub possibilities: Vec<Possibility>,
    /// An answer gets these from its job, and hands them on to the writers.
    pub preferences: Vec<Preference>,
    /// The findings are what was asked for, and not the witness.
    pub is_explanation: bool,
    /// If the machine was to be near an old one.
    pub changes: Option<Vec<Change>>,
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
            queries: Vec::new(),
            possibilities: Vec::new(),
            preferences: Vec::new(),
            is_explanation: false,
            changes: None,
        }
    }

    pub fn because(verdict: Verdict, reason: impl Into<String>) -> Decision {
        Decision {
            reason: Some(reason.into()),
            ..Decision::new(verdict, Witness::None)
        }
    }

    pub fn argued(verdict: Verdict, argument: Argument) -> Decision {
        Decision::because(verdict, argument.reason).resting_on(argument.confirmation)
    }

    pub fn resting_on(self, confirmation: Confirmation) -> Decision {
        Decision {
            evidence: confirmation.evidence(),
            ..self
        }
    }

    pub fn with_lower_bound(self, states: usize, confirmation: Confirmation) -> Decision {
        let evidence = confirmation.evidence();
        Decision {
            lower_bound: Some(LowerBound { states, evidence }),
            ..self
        }
    }

    /// Takes over what shows the same verdict for a part of the problem.
    pub fn take_witness_of(&mut self, other: Decision) {
        (self.witness, self.evidence, self.reason) = (other.witness, other.evidence, other.reason);
        self.possibilities = other.possibilities;
    }

    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    pub fn lower_bound(&self) -> Option<LowerBound> {
        self.lower_bound
    }

    pub fn noting(mut self, note: impl Into<String>) -> Decision {
        self.notes.push(note.into());
        self
    }
}
