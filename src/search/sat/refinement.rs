//! The search for a machine at one size, by counterexample-guided refinement.
//!
//! Three things are added only when a proposed machine shows that they matter: read letters,
//! opponents of bounded size, and words to cover. Every right machine meets each such constraint,
//! so "unsatisfiable" is final at any point.

use super::adversary::Adversary;
use super::formulation::Formulation;
use super::lassos::Lassos;
use crate::backend::{Refutation, Session};
use crate::model::wording::counted;
use crate::model::{Confirmation, MachineEncoding};
use crate::runtime::Context;
use boundsynth_automata::Buchi;
use boundsynth_automata::possibility::plays_starting_with;
use boundsynth_covers::missing_word;
use boundsynth_data::budget::Stop;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Machine, tuning};
use boundsynth_encodings::bounded_synthesis::Annotated;
use boundsynth_encodings::explicit::AnnotatedTable;
use boundsynth_encodings::functions::Functions;
use boundsynth_encodings::input_symbolic::InputSymbolic;
use boundsynth_encodings::outline::Unanswered;
use boundsynth_encodings::{Encoder, Encoding, Model, Transitions, lasso};
use std::borrow::Cow;

/// They do not depend on the size, and are kept for the next.
#[derive(Default)]
pub struct Counterexamples {
    /// The read letters that have input classes in the explicit encoding.
    pub input_classes: Numbering<Bdd>,
    pub opponents: Vec<Machine>,
    /// Each as the outputs of its letters.
    pub words: Vec<Vec<Bdd>>,
}

/// The variables of the machine.
enum Unknown<'r> {
    Table(Box<AnnotatedTable<'r>>),
    /// It answers all letters from the start.
    Symbolic(Box<Annotated<'r, dyn Transitions<'r> + 'r>>),
}

impl<'r> Unknown<'r> {
    fn annotated(&mut self) -> &mut Annotated<'r, dyn Transitions<'r> + 'r> {
        match self {
            Unknown::Table(table) => &mut **table,
            Unknown::Symbolic(symbolic) => symbolic,
        }
    }
}

/// How bounded opponents are found, and then beaten.
enum Opposition<'r, 'a> {
    ByLassos(&'r Lassos),
    ByAutomata(Box<Adversary<'a>>),
}

/// A method that finds a fault records it as a counterexample.
pub struct Refinement<'r, 'a> {
    context: &'a Context,
    formulation: &'r Formulation<'a>,
    counterexamples: &'r mut Counterexamples,
    unknown: Unknown<'r>,
    opposition: Option<Opposition<'r, 'a>>,
    encoded_opponents: usize,
    encoded_words: usize,
}

impl<'r, 'a> Refinement<'r, 'a> {
    pub fn new(
        session: &mut Session<'a>,
        formulation: &'r Formulation<'a>,
        counterexamples: &'r mut Counterexamples,
        encoding: MachineEncoding,
        states: usize,
    ) -> Self {
        let context = session.context();
        let requirements = formulation.requirements();
        let unknown = session.encode(|encoder| match encoding {
            MachineEncoding::InputSymbolic => Unknown::Symbolic(Box::new(
                InputSymbolic(requirements).encode(encoder, states),
            )),
            MachineEncoding::Functions => {
                Unknown::Symbolic(Box::new(Functions(requirements).encode(encoder, states)))
            }
            _ => {
                let mut table = formulation
                    .explicit(&counterexamples.input_classes)
                    .encode(encoder, states);
                if let Some(near) = formulation.near {
                    near.require(encoder, &mut table.transitions);
                }
                Unknown::Table(Box::new(table))
            }
        });
        let opponent = formulation.role.player.opponent();
        let opposition =
            formulation
                .opponent_states
                .map(|size| match formulation.lassos_for(states) {
                    Some(lassos) => Opposition::ByLassos(lassos),
                    None => Opposition::ByAutomata(Box::new(Adversary::new(
                        context,
                        formulation.task,
                        opponent,
                        size,
                        Refutation::Incidental,
                    ))),
                });
        Refinement {
            context,
            formulation,
            counterexamples,
            unknown,
            opposition,
            encoded_opponents: 0,
            encoded_words: 0,
        }
    }

    /// An output-deterministic machine, or what the checker has confirmed of the refutation.
    pub fn run(mut self, session: &mut Session) -> Result<Machine, Confirmation> {
        loop {
            self.try_fair_cycles(session.refutation())?;
            session.encode(|encoder| self.encode_new_counterexamples(encoder));
            let model = session.solve(&[]).ok_or_else(|| session.confirmation())?;
            if let Unknown::Table(table) = &mut self.unknown
                && session.encode(|encoder| table.catch_up(encoder, &model))
            {
                continue;
            }
            if let Some(machine) = self.proposal(&model)
                && !self.finds_missing_word(&machine)
                && !self.finds_opponent(&machine)
            {
                return Ok(machine);
            }
        }
    }

    /// An error if fairness alone leaves no machine on the letters so far.
    fn try_fair_cycles(&self, refutation: Refutation) -> Result<(), Confirmation> {
        let Unknown::Table(table) = &self.unknown else {
            return Ok(());
        };
        let states = table.transitions.states;
        match self
            .formulation
            .fair_cycles(&self.counterexamples.input_classes, states)
        {
            Some(part) => Session::with(self.context, refutation)
                .find(&part, states)
                .map(drop),
            None => Ok(()),
        }
    }

    fn encode_new_counterexamples(&mut self, encoder: &mut Encoder) {
        let Counterexamples {
            input_classes,
            opponents,
            words,
        } = &*self.counterexamples;
        if let Unknown::Table(table) = &mut self.unknown {
            for &letters in &input_classes[table.transitions.input_classes.len()..] {
                table.add_letters(encoder, letters);
            }
        }
        for opponent in &opponents[self.encoded_opponents..] {
            if let (Some(Opposition::ByLassos(lassos)), Unknown::Table(table)) =
                (&self.opposition, &self.unknown)
            {
                let formula = &lassos.formulas[self.formulation.role.player];
                lasso::require_win(encoder, &table.transitions, opponent, formula);
            } else {
                let lost_to_opponent = self
                    .formulation
                    .violations()
                    .along(opponent)
                    .forgetting(self.formulation.hidden)
                    .reduced();
                match &mut self.unknown {
                    Unknown::Table(table)
                        if table.transitions.labels.len() >= tuning::many_labels() =>
                    {
                        table.avoid_lazily(encoder, lost_to_opponent);
                    }
                    unknown => unknown
                        .annotated()
                        .avoid(encoder, Cow::Owned(lost_to_opponent)),
                }
            }
        }
        for word in &words[self.encoded_words..] {
            let mut witnesses = plays_starting_with(word);
            if let Some(counting) = &self.formulation.counting_plays {
                witnesses = counting.intersection(&witnesses).reduced();
            }
            self.unknown.annotated().exhibit(encoder, &witnesses);
        }
        self.encoded_opponents = opponents.len();
        self.encoded_words = words.len();
    }

    /// The model's machine, unless it has no answer to some letters.
    fn proposal(&mut self, model: &Model) -> Option<Machine> {
        let machine = match &self.unknown {
            // Its annotation says nothing of lassos, witnesses or changes, so then the table is
            // taken as it is.
            Unknown::Table(table)
                if self.opposition.is_some()
                    || self.formulation.needs_witnesses()
                    || self.formulation.near.is_some() =>
            {
                table.machine(model)
            }
            Unknown::Table(table) => match table.outline().generalize(model) {
                Ok(machine) => machine,
                Err(Unanswered(letters)) => {
                    self.counterexamples.input_classes.extend(letters);
                    return None;
                }
            },
            Unknown::Symbolic(symbolic) => {
                symbolic.outline().generalize(model).unwrap_or_else(|_| {
                    Stop::Failed(
                        "the solver returned a false model: it has no answer to some letters"
                            .into(),
                    )
                    .raise()
                })
            }
        };
        Some(self.formulation.finished(machine))
    }

    fn finds_missing_word(&mut self, machine: &Machine) -> bool {
        let Some(cover) = self.formulation.cover() else {
            return false;
        };
        let mut plays = Buchi::of_plays(machine);
        if let Some(counting) = &self.formulation.counting_plays {
            plays = plays.intersection(counting).trimmed();
        }
        let Some(word) = missing_word(&plays, cover) else {
            return false;
        };
        self.counterexamples
            .words
            .push(word.into_iter().map(|label| cover.outputs[label]).collect());
        true
    }

    /// The letters that the opponent writes get input classes too.
    fn finds_opponent(&mut self, machine: &Machine) -> bool {
        let opponent = match &mut self.opposition {
            None => None,
            Some(Opposition::ByAutomata(adversary)) => {
                let violations = self.formulation.violations();
                let opponent = adversary.beat(machine, violations).ok();
                opponent.map(|opponent| adversary.refilled(opponent, machine, violations))
            }
            Some(Opposition::ByLassos(lassos)) => {
                let familiar = Bdd::any(self.counterexamples.input_classes.iter().copied());
                lassos
                    .beat(
                        self.context,
                        self.formulation.task,
                        machine,
                        familiar,
                        Refutation::Incidental,
                    )
                    .ok()
            }
        };
        let Some(opponent) = opponent else {
            return false;
        };
        let role = self.formulation.role;
        let written = role
            .domain(Bdd::any(opponent.guards()))
            .exists(self.formulation.hidden);
        let letters = role.reads.occurring(written, MAX_LETTERS);
        self.counterexamples
            .input_classes
            .extend(letters.into_iter().map(|letter| role.reads.aliases(letter)));
        self.counterexamples.opponents.push(opponent);
        log::debug!(
            "{} so far",
            counted(self.counterexamples.opponents.len(), "opponent")
        );
        true
    }
}
