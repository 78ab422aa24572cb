//! What a caller gets: a decision that has left its thread.

use super::comparison::{Change, DifferenceStep};
use super::covering::Covering;
use super::decision::Decision;
use super::evidence::LowerBound;
use super::finding::Finding;
use super::fingerprint::Fingerprint;
use super::query::Query;
use super::question::Synthesis;
use super::statistics::Statistics;
use super::verdict::Verdict;
use super::wishes::{Possibility, Preference};
use super::witness::Witness;
use boundsynth_checker::Evidence;
use boundsynth_data::bdd::Portable;
use boundsynth_data::{Alphabet, Controller, Machine};
use std::sync::Arc;

/// A verdict with its checked witness.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) verdict: Verdict,
    pub(crate) evidence: Evidence,
    pub(crate) reason: Option<String>,
    pub(crate) notes: Vec<String>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) queries: Vec<Query>,
    pub(crate) possibilities: Vec<Possibility>,
    pub(crate) preferences: Vec<Preference>,
    pub(crate) is_explanation: bool,
    /// The old machine that the witness is near, or else the partial one that it completes.
    pub(crate) given: Option<Arc<Portable<Machine>>>,
    pub(crate) changes: Option<Vec<Change>>,
    /// That of the file which the strategy was read from, if it is unchanged.
    pub(crate) inherited: Option<Fingerprint>,
    /// For a "no", by whose rules a page judges its user's play.
    pub(crate) question: Option<Arc<Synthesis>>,
    pub(crate) states: Option<usize>,
    pub(crate) lower_bound: Option<LowerBound>,
    pub(crate) witness: Arc<Portable<Witness>>,
    /// These five tell of the witness without a thread to unpack it on.
    pub(crate) has_witness: bool,
    pub(crate) has_processes: bool,
    pub(crate) covering: Option<Arc<Covering>>,
    pub(crate) table: Option<Vec<Vec<Verdict>>>,
    pub(crate) difference: Option<Vec<DifferenceStep>>,
    pub(crate) controller: Option<Controller>,
    pub(crate) alphabet: Arc<Alphabet>,
    pub(crate) statistics: Statistics,
}

impl Answer {
    pub(crate) fn new(decision: Decision, alphabet: &Alphabet) -> Answer {
        let Decision {
            witness,
            controller,
            ..
        } = decision;
        Answer {
            verdict: decision.verdict,
            evidence: decision.evidence,
            reason: decision.reason,
            notes: decision.notes,
            findings: decision.findings,
            queries: decision.queries,
            possibilities: decision.possibilities,
            preferences: decision.preferences,
            is_explanation: decision.is_explanation,
            given: None,
            changes: decision.changes,
            inherited: None,
            question: None,
            states: witness.states(),
            lower_bound: decision.lower_bound,
            has_witness: !matches!(witness, Witness::None) || controller.is_some(),
            has_processes: !witness.processes().is_empty(),
            covering: match &witness {
                Witness::Tree(covering) => Some(covering.clone()),
                _ => None,
            },
            table: match &witness {
                Witness::Table(verdicts) => Some(verdicts.clone()),
                _ => None,
            },
            difference: match &witness {
                Witness::Difference(steps) => Some(steps.clone()),
                _ => None,
            },
            witness: Arc::new(Portable::pack(witness)),
            controller,
            alphabet: Arc::new(alphabet.clone()),
            statistics: Statistics::default(),
        }
    }

    /// For a decision that has no machine over any letters.
    pub(crate) fn without_letters(decision: Decision) -> Answer {
        Answer::new(decision, &Alphabet::empty())
    }

    /// The answer for a problem that was given up before it could be posed.
    pub fn unknown(reason: impl Into<String>) -> Answer {
        Answer::without_letters(Decision::because(Verdict::Unknown, reason))
    }

    pub(crate) fn forget_witness(&mut self) {
        self.witness = Arc::new(Portable::pack(Witness::None));
        (self.has_witness, self.has_processes) = (false, false);
        self.covering = None;
        self.possibilities.clear();
        self.table = None;
        self.difference = None;
        self.changes = None;
        self.controller = None;
        self.states = None;
        self.lower_bound = None;
    }

    /// Whether it has a verdict of which the checker has confirmed nothing.
    pub(crate) fn is_on_trust(&self) -> bool {
        self.evidence == Evidence::Trusted && self.verdict != Verdict::Unknown
    }

    /// The decision, with its guards on this thread.
    pub(crate) fn decision(&self) -> Decision {
        Decision {
            verdict: self.verdict,
            witness: self.witness.unpack(),
            controller: self.controller.clone(),
            evidence: self.evidence,
            reason: self.reason.clone(),
            notes: self.notes.clone(),
            lower_bound: self.lower_bound,
            findings: self.findings.clone(),
            queries: self.queries.clone(),
            possibilities: self.possibilities.clone(),
            preferences: self.preferences.clone(),
            is_explanation: self.is_explanation,
            changes: self.changes.clone(),
        }
    }

    /// Yes, no, or unknown, in the words of the question.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// What the checker has confirmed of the verdict.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Why the verdict is "no" or unknown.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// What a user should know about the reach of the verdict.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The parts of an [explanation](crate::Synthesis::explain), the guarantees that a checked
    /// machine breaks, or the warning that a result is vacuous.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// What [`learn`](crate::Synthesis::learn) would like to know, the most telling first. There
    /// are some only if [`Options::queries`](crate::Options::queries) asks for them.
    pub fn queries(&self) -> &[Query] {
        &self.queries
    }

    /// For each formula of [`can`](crate::Synthesis::can) and
    /// [`always_can`](crate::Synthesis::always_can), a play of the machine that satisfies it.
    pub fn possibilities(&self) -> &[Possibility] {
        &self.possibilities
    }

    /// Which preferences were kept, in their order. There are none unless the verdict is a "yes".
    pub fn preferences(&self) -> &[Preference] {
        &self.preferences
    }

    /// Whether the findings were asked for. Otherwise those of a "yes" are warnings.
    pub fn is_explanation(&self) -> bool {
        self.is_explanation
    }

    /// The latches of the witness, if it is a circuit.
    pub fn latches(&self) -> Option<usize> {
        self.controller
            .as_ref()
            .map(|controller| controller.circuit.latches())
    }

    /// Its AND gates.
    pub fn gates(&self) -> Option<usize> {
        self.controller
            .as_ref()
            .map(|controller| controller.circuit.gates.len())
    }

    /// The size of the machine, tree machine or counter-strategy, or of the largest process.
    pub fn states(&self) -> Option<usize> {
        self.states
    }

    /// How many states any machine needs, as far as the search has shown. The machine is the
    /// smallest if this is its own number.
    pub fn lower_bound(&self) -> Option<LowerBound> {
        self.lower_bound
    }

    /// The verdicts of a [table](crate::Synthesis::table), by the system's bound and then the
    /// environment's.
    pub fn table(&self) -> Option<&[Vec<Verdict>]> {
        self.table.as_deref()
    }

    /// The bounds (n, m) in that table whose verdict comes from a search of their own. The other
    /// verdicts are inferred from these.
    pub fn solved_cells(&self) -> Vec<(usize, usize)> {
        self.table()
            .map(super::table::solved_cells)
            .unwrap_or_default()
    }

    /// The edges in which the machine differs from that of [`near`](crate::Synthesis::near).
    pub fn changes(&self) -> Option<&[Change]> {
        self.changes.as_deref()
    }

    /// For [`Verdict::Different`], a shortest input that shows it. The machines agree in all steps
    /// but the last.
    pub fn difference(&self) -> Option<&[DifferenceStep]> {
        self.difference.as_deref()
    }

    /// This answer with the findings and notes of an [explanation](crate::Synthesis::explain) of
    /// the same verdict, for one document that shows both.
    pub fn explained_by(mut self, explanation: &Answer) -> Answer {
        if explanation.verdict == self.verdict {
            self.findings.clone_from(&explanation.findings);
            let further = explanation
                .notes
                .iter()
                .filter(|note| !self.notes.contains(note));
            self.notes.extend(Vec::from_iter(further.cloned()));
        }
        self
    }

    /// Where the time went, and how large the constraints were.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
