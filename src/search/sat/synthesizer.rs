//! Bounded synthesis with counterexample-guided refinement: asks the solver for a machine of a
//! given size, and adds constraints until the machine is right.
//!
//! Three things are added only when a proposed machine shows that they matter: read letters,
//! opponents of bounded size, and words to cover. Every right machine meets each such constraint,
//! so "unsatisfiable" is final at any point. They do not depend on the size, and are kept for the
//! next.

use super::adversary::Adversary;
use super::formulation::{Formulation, Simplification};
use super::lassos::Lassos;
use crate::backend::{Load, Refutation, Session};
use crate::model::wording::counted;
use crate::model::{Confirmation, limits};
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::possibility::plays_starting_with;
use boundsynth_automata::{Buchi, reduction};
use boundsynth_covers::missing_word;
use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Machine, Player, budget, tuning};
use boundsynth_encodings::bounded_synthesis::{AnnotatedTable, BoundedSynthesis, Generalization};
use boundsynth_encodings::lasso;
use boundsynth_encodings::{Encoder, Encoding, Model};
use std::borrow::Cow;

/// The search for one player's machine, at any sizes in any order.
pub struct Synthesizer<'a> {
    context: &'a Context,
    formulation: Formulation<'a>,
    counterexamples: Counterexamples,
}

#[derive(Default)]
struct Counterexamples {
    /// The read letters that have input classes.
    input_classes: Numbering<Bdd>,
    opponents: Vec<Machine>,
    /// Each as the outputs of its letters.
    words: Vec<Vec<Bdd>>,
}

impl<'a> Synthesizer<'a> {
    /// Looks for machines of `player` that beat all opponents of at most so many states.
    pub fn new(
        context: &'a Context,
        task: &'a Task<'a>,
        player: Player,
        opponent_states: Option<usize>,
    ) -> Self {
        let formulation = Formulation::new(
            context,
            task,
            player,
            opponent_states,
            Simplification::WhereSound,
        );
        let input_classes = formulation.first_input_classes().into_iter().collect();
        Synthesizer {
            context,
            formulation,
            counterexamples: Counterexamples {
                input_classes,
                ..Counterexamples::default()
            },
        }
    }

    pub fn violations(&self) -> &Buchi {
        self.formulation.violations()
    }

    /// After a search that found nothing, each machine of that size loses to one of these.
    pub fn opponents(&self) -> &[Machine] {
        &self.counterexamples.opponents
    }

    /// A number of states that each winning machine has, by a game and with no proof. From now on the
    /// histories behind it order the states, which lets the solver prove as much.
    pub fn find_fooling_set(&mut self) -> usize {
        self.formulation.find_fooling_set();
        let input_classes = &mut self.counterexamples.input_classes;
        for &letter in self.formulation.fooling_set.iter().flatten() {
            if !input_classes
                .iter()
                .any(|input_class| input_class.meets(letter))
            {
                input_classes.number(self.formulation.role.reads.aliases(letter));
            }
        }
        self.formulation.fooling_set.len()
    }

    /// Tries growing sizes up to the bound, since a small machine is found much sooner. Without a
    /// bound, it ends only with a machine or by giving up.
    /// `at_bound` says what it means if the bound too has no machine.
    pub fn grow(
        &mut self,
        bound: Option<usize>,
        at_bound: Refutation,
    ) -> Result<Machine, Confirmation> {
        let greatest = bound.unwrap_or(limits::BOUND);
        let given = self.formulation.partial().map_or(1, Machine::states);
        let mut states = given.max(self.formulation.fooling_set.len());
        while states < greatest {
            if let Ok(machine) = self.solve(states, Refutation::Incidental) {
                return Ok(machine);
            }
            states += states.div_ceil(3);
        }
        let machine = self.solve(greatest, at_bound);
        if machine.is_err() && bound.is_none() {
            budget::give_up(format!("it takes more than {greatest} states"));
        }
        machine
    }

    /// An output-deterministic machine of at most so many states, or what the checker has
    /// confirmed of the refutation.
    pub fn solve(
        &mut self,
        states: usize,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let Synthesizer {
            context,
            formulation,
            counterexamples,
        } = self;
        let player = formulation.role.player;
        context.progress(player.name(), counted(states, "state"));
        if formulation.needs_witnesses() && formulation.opponent_states.is_none() {
            counterexamples.input_classes = formulation
                .complete_input_classes(states)
                .into_iter()
                .collect();
        }
        let lassos = formulation
            .lassos
            .as_ref()
            .filter(|lassos| lassos.suit(states));
        let load = if formulation.opponent_states.is_some() && lassos.is_none() {
            Load::ManyEasyCalls
        } else {
            Load::FewHardCalls
        };
        let mut session = Session::for_load(context, refutation, load);
        let comparisons = || {
            counterexamples.input_classes.len()
                * states
                * states
                * formulation.violations().guards().count()
        };
        if formulation.opponent_states.is_none()
            && Bdd::any(counterexamples.input_classes.iter().copied()) == Bdd::TRUE
            && comparisons() <= tuning::few_comparisons()
        {
            session.prefer_order();
        }
        let encoding = formulation.encoding(&counterexamples.input_classes);
        let synthesis = session.encode(|encoder| encoding.encode(encoder, states));
        let opposition = formulation.opponent_states.map(|size| match lassos {
            Some(lassos) => Opposition::ByLassos(lassos),
            None => {
                let adversary = Adversary::new(
                    context,
                    formulation.task,
                    player.opponent(),
                    size,
                    Refutation::Incidental,
                );
                Opposition::ByAutomata(Box::new(adversary))
            }
        });
        let mut refinement = Refinement {
            context,
            formulation,
            counterexamples,
            encoding,
            synthesis,
            opposition,
            encoded_opponents: 0,
            encoded_words: 0,
        };
        loop {
            session.encode(|encoder| refinement.encode_new_counterexamples(encoder));
            let model = session.solve(&[]).ok_or_else(|| session.confirmation())?;
            if let Some(machine) = refinement.proposal(&model)
                && !refinement.finds_missing_word(&machine)
                && !refinement.finds_opponent(&machine)
            {
                return Ok(formulation
                    .task
                    .relabelled(reduction::without_bisimilar(&machine)));
            }
        }
    }
}

/// How bounded opponents are found, and then beaten.
enum Opposition<'r, 'a> {
    ByLassos(&'r Lassos),
    ByAutomata(Box<Adversary<'a>>),
}

/// The search at one size. A method that finds a fault records it as a counterexample.
struct Refinement<'r, 'a> {
    context: &'a Context,
    formulation: &'r Formulation<'a>,
    counterexamples: &'r mut Counterexamples,
    encoding: BoundedSynthesis<'r>,
    synthesis: AnnotatedTable<'r>,
    opposition: Option<Opposition<'r, 'a>>,
    encoded_opponents: usize,
    encoded_words: usize,
}

impl Refinement<'_, '_> {
    fn encode_new_counterexamples(&mut self, encoder: &mut Encoder) {
        let Counterexamples {
            input_classes,
            opponents,
            words,
        } = &*self.counterexamples;
        for &letters in &input_classes[self.synthesis.table.input_classes.len()..] {
            self.synthesis.add_letters(encoder, letters);
        }
        for opponent in &opponents[self.encoded_opponents..] {
            if let Some(Opposition::ByLassos(lassos)) = self.opposition {
                let formula = &lassos.formulas[self.formulation.role.player];
                lasso::require_win(encoder, &self.synthesis.table, opponent, formula);
            } else {
                let lost_to_opponent = self.formulation.violations().along(opponent).reduced();
                self.synthesis.avoid(encoder, Cow::Owned(lost_to_opponent));
            }
        }
        for word in &words[self.encoded_words..] {
            let mut witnesses = plays_starting_with(word);
            if let Some(counting) = &self.formulation.counting_plays {
                witnesses = counting.intersection(&witnesses).reduced();
            }
            self.synthesis.exhibit(encoder, &witnesses);
        }
        self.encoded_opponents = opponents.len();
        self.encoded_words = words.len();
    }

    /// The model's machine, unless it has no answer to some letters.
    fn proposal(&mut self, model: &Model) -> Option<Machine> {
        // The annotation says nothing of other opponents or of witnesses, so then the table is taken as
        // it is.
        let machine = if self.opposition.is_some() || self.formulation.needs_witnesses() {
            self.encoding.decode(&self.synthesis, model)?
        } else {
            match self.synthesis.generalize(model) {
                Generalization::Machine(machine) => machine,
                Generalization::Unanswered(letters) => {
                    self.counterexamples.input_classes.extend(letters);
                    return None;
                }
            }
        };
        Some(
            machine
                .writing(self.formulation.fixed_signals)
                .determinized(self.formulation.task.alphabet),
        )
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
        let letters = role
            .reads
            .occurring(role.domain(Bdd::any(opponent.guards())), MAX_LETTERS);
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
