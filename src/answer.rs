//! Verdicts and their witnesses.

use crate::Options;
use crate::error::{Error, Result};
use crate::formats::{aiger, diagram::Diagram, hoa, json_answer, text_answer};
use crate::job::{self, Statistics};
use crate::search::Covering;
use boundsynth_automata::bdd::{HasGuards, Parcel};
use boundsynth_automata::{Alphabet, Bdd, Lasso, Machine};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The first line of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Verdict {
    /// A machine exists.
    Realizable,
    /// No machine exists within the bounds.
    Unrealizable,
    /// A tree covers the language.
    Coverable,
    /// No tree covers the language.
    Uncoverable,
    /// The machine passes the check.
    Holds,
    /// The machine fails the check.
    Violated,
    /// Time or memory ran out, or the method cannot decide.
    Unknown,
}

impl Verdict {
    /// Yes, no, or neither.
    pub fn truth(self) -> Option<bool> {
        (self != Verdict::Unknown).then_some(matches!(self, Verdict::Realizable | Verdict::Coverable | Verdict::Holds))
    }

    pub(crate) fn named(word: &str) -> Option<Verdict> {
        serde_json::from_value(word.to_uppercase().into()).ok()
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(&format!("{self:?}").to_uppercase())
    }
}

/// A way to write an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The verdict, its reason, and the witness as a table.
    #[default]
    Text,
    /// The whole answer as one object.
    Json,
    /// The machine as an automaton.
    Hoa,
    /// The machine as a circuit, in text.
    Aiger,
    /// The machine as a circuit, in the binary form that ABC reads.
    AigerBinary,
    /// A picture for Graphviz.
    Dot,
    /// A picture.
    Svg,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Witness {
    #[default]
    None,
    /// The system's machine, or the environment's counter-strategy.
    Machine(Machine),
    /// With the inputs of each state whose edges come from examples.
    Learned(Machine, Vec<Bdd>),
    /// Every system loses to one of these.
    Environments(Vec<Machine>),
    /// A violating play, and the bounded environment that produces it.
    Play(Lasso, Option<Machine>),
    Tree(Arc<Covering>),
    /// Verdicts by the system's bound, then the environment's.
    Table(Vec<Vec<Verdict>>),
}

/// An answer on the thread that found it.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub witness: Witness,
    pub reason: Option<String>,
    pub notes: Vec<String>,
    /// No machine has fewer states.
    pub lower_bound: Option<usize>,
}

impl Finding {
    pub fn new(verdict: Verdict, witness: Witness) -> Finding {
        Finding { verdict, witness, reason: None, notes: Vec::new(), lower_bound: None }
    }

    pub fn because(verdict: Verdict, reason: impl Into<String>) -> Finding {
        Finding { reason: Some(reason.into()), ..Finding::new(verdict, Witness::None) }
    }

    pub fn noting(mut self, note: impl Into<String>) -> Finding {
        self.notes.push(note.into());
        self
    }

    pub fn machines(&self) -> &[Machine] {
        match &self.witness {
            Witness::Machine(machine) | Witness::Learned(machine, _) | Witness::Play(_, Some(machine)) => {
                std::slice::from_ref(machine)
            }
            Witness::Environments(machines) => machines,
            _ => &[],
        }
    }

    pub fn over(self, alphabet: &Alphabet) -> Answer {
        let states = match &self.witness {
            Witness::Machine(machine) | Witness::Learned(machine, _) => Some(machine.states()),
            Witness::Tree(covering) => covering.machine.as_ref().map(|machine| machine.names.len()),
            _ => None,
        };
        let (verdict, reason, notes, lower_bound) =
            (self.verdict, self.reason.clone(), self.notes.clone(), self.lower_bound);
        let found = Arc::new((Parcel::pack(self), alphabet.clone()));
        Answer { verdict, reason, notes, states, lower_bound, found, statistics: Statistics::default() }
    }

    /// For a finding that has no machine over any letters.
    pub fn alone(self) -> Answer {
        self.over(&Alphabet::empty())
    }
}

impl HasGuards for Finding {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        match &mut self.witness {
            Witness::Machine(machine) => machine.each_guard(visit),
            Witness::Learned(machine, learned) => {
                machine.each_guard(visit);
                learned.each_guard(visit);
            }
            Witness::Environments(machines) => machines.each_guard(visit),
            Witness::Play(play, environment) => {
                play.letters.each_guard(visit);
                environment.iter_mut().for_each(|machine| machine.each_guard(visit));
            }
            Witness::None | Witness::Tree(_) | Witness::Table(_) => {}
        }
    }
}

/// A verdict with its checked witness.
#[derive(Clone, Debug)]
pub struct Answer {
    verdict: Verdict,
    reason: Option<String>,
    pub(crate) notes: Vec<String>,
    states: Option<usize>,
    pub(crate) lower_bound: Option<usize>,
    found: Arc<(Parcel<Finding>, Alphabet)>,
    pub(crate) statistics: Statistics,
}

impl Answer {
    /// Yes, no, or unknown, in the words of the question.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why the verdict is "no" or unknown.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// What a user should know about the reach of the verdict.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The size of the machine, tree machine or counter-strategy.
    pub fn states(&self) -> Option<usize> {
        self.states
    }

    /// The answer as a whole document; `None` if the format shows only witnesses and there is none.
    pub fn render(&self, format: Format) -> Result<Option<Vec<u8>>> {
        self.render_within(format, &Options::default())?.map_err(Error::usage)
    }

    /// The inner error is the limit that was passed.
    pub(crate) fn render_within(&self, format: Format, options: &Options) -> Result<Result<Option<Vec<u8>>, String>> {
        let answer = self.clone();
        job::run(options, move |_| {
            let (finding, alphabet) = (Finding { notes: answer.notes, ..answer.found.0.unpack() }, &answer.found.1);
            let machines = finding.machines();
            Ok(match format {
                Format::Text => Some(text_answer::write(&finding, alphabet).into_bytes()),
                Format::Json => {
                    Some(json_answer::write(&finding, alphabet, &answer.statistics, answer.states).into_bytes())
                }
                Format::Dot => Diagram::of(&finding, alphabet).map(|diagram| diagram.dot().into_bytes()),
                Format::Svg => {
                    Diagram::of(&finding, alphabet).map(|diagram| diagram.svg()).transpose()?.map(String::into_bytes)
                }
                _ if machines.is_empty() => None,
                Format::Hoa => Some(
                    machines.iter().flat_map(|machine| hoa::write_machine(machine, alphabet).into_bytes()).collect(),
                ),
                _ => (machines.len() == 1).then(|| aiger::write(&machines[0], alphabet, format == Format::AigerBinary)),
            })
        })
    }
}
