//! A task as bounded synthesis states it: the automata that one player's machine must avoid, and
//! the letters that matter.

use super::lassos::Lassos;
use crate::model::Phase;
use crate::model::wording::counted;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::Buchi;
use boundsynth_automata::Goal;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Machine, Player, Role, budget, tuning};
use boundsynth_encodings::bounded_synthesis::BoundedSynthesis;
use boundsynth_games::{History, WinningRegion};
use std::cell::OnceCell;

#[derive(Clone, Copy, PartialEq)]
pub enum Simplification {
    /// Signals for which one value is always best stay out of the encoding, unless a hint or a
    /// bounded opponent could make another value matter.
    WhereSound,
    /// An exported formula has all signals, so that its model is the whole machine.
    Never,
}

/// All that does not depend on the machine's size.
pub struct Formulation<'a> {
    pub task: &'a Task<'a>,
    pub role: Role<'a>,
    pub opponent_states: Option<usize>,
    context: &'a Context,
    goal: Goal,
    violations: OnceCell<Buchi>,
    /// Against a bounded opponent, they may stand in for the violations.
    pub lassos: Option<Lassos>,
    broken_examples: Option<Buchi>,
    /// The values of the player's signals that were taken out of the goal.
    pub fixed_signals: Bdd,
    /// Histories that lead to different states in each winning machine.
    pub fooling_set: Vec<History>,
}

impl<'a> Formulation<'a> {
    pub fn new(
        context: &'a Context,
        task: &'a Task<'a>,
        player: Player,
        opponent_states: Option<usize>,
        simplification: Simplification,
    ) -> Self {
        let may_simplify = simplification == Simplification::WhereSound
            && task.hints.is_empty()
            && opponent_states.is_none();
        let (goal, fixed_signals) = match player {
            _ if may_simplify => task.goal.without_one_sided_signals(task.alphabet),
            // The system's hints are constraints of their own. The environment also wins by making
            // it break one.
            Player::System => (task.goal.clone(), Bdd::TRUE),
            Player::Environment => (task.hinted_goal(), Bdd::TRUE),
        };
        let has_examples = player == Player::System && !task.hints.traces.is_empty();
        let broken_examples =
            has_examples.then(|| PrefixTree::new(&task.hints.traces).violations().reduced());
        let role = task.alphabet.role(player);
        Formulation {
            task,
            role,
            opponent_states,
            context,
            lassos: opponent_states.and_then(|states| Lassos::new(&goal, states)),
            goal,
            violations: OnceCell::new(),
            fooling_set: Vec::new(),
            broken_examples,
            fixed_signals: fixed_signals.exists(role.read_vars),
        }
    }

    /// The plays that the player loses; against a bounded opponent, only those that one can produce
    /// count.
    pub fn violations(&self) -> &Buchi {
        self.violations.get_or_init(|| {
            let player = self.role.player;
            self.context.progress(player.name(), "translating");
            let violations = self
                .context
                .timed(Phase::Translation, || self.goal.violations(player));
            log::debug!(
                "the {} avoids an automaton of {}",
                player.name(),
                counted(violations.states(), "state")
            );
            violations
        })
    }

    /// Looks for histories that no winning machine of the system leads to one state.
    pub fn find_fooling_set(&mut self) {
        let (context, task) = (self.context, self.task);
        if self.role.player == Player::System && self.opponent_states.is_none() {
            context.progress("system", "looking for a fooling set");
            let search = || {
                Some(
                    WinningRegion::new(&self.goal.and(task.examples()), task.alphabet)?
                        .fooling_set(),
                )
            };
            let found = context.timed(Phase::Game, || {
                budget::attempt(tuning::finding_fooling_set(), search)
            });
            self.fooling_set = found
                .unwrap_or_default()
                .filter(|found| found.len() > 2)
                .unwrap_or_default();
            log::debug!("the fooling set has {} histories", self.fooling_set.len());
        }
    }

    pub fn partial(&self) -> Option<&'a Machine> {
        self.task
            .hints
            .partial
            .as_ref()
            .filter(|_| self.role.player == Player::System)
    }

    pub fn cover(&self) -> Option<&'a OutputLanguage> {
        self.task
            .hints
            .cover
            .as_ref()
            .filter(|_| self.role.player == Player::System)
    }

    fn guards(&self) -> Vec<Bdd> {
        let mut guards: Vec<Bdd> = self.violations().guards().collect();
        guards.extend(self.broken_examples.iter().flat_map(Buchi::guards));
        guards.extend(self.partial().into_iter().flat_map(Machine::guards));
        guards
    }

    /// The classes of read letters that no constraint tells apart, unless there are more than `limit`.
    pub fn classes(&self, limit: usize) -> Option<Vec<Bdd>> {
        self.role.read_classes(self.guards(), limit)
    }

    /// Classes that cover all read letters if there are few, and otherwise one letter to start
    /// with.
    pub fn first_input_classes(&self) -> Vec<Bdd> {
        let reads = self.role.reads;
        let all = match self.opponent_states {
            // A bounded opponent can be told from others by any letter, whatever the goal makes of
            // it.
            Some(_) if !self.task.hints.is_empty() || reads.count() <= tuning::few_classes() => {
                Some(reads.letters(MAX_LETTERS))
            }
            Some(_) => None,
            None => self.classes(tuning::few_classes()),
        };
        all.unwrap_or_else(|| vec![reads.letter(0)])
    }

    pub fn all_classes(&self) -> Vec<Bdd> {
        let classes = self.classes(MAX_LETTERS);
        classes.unwrap_or_else(|| {
            budget::give_up(format!(
                "it takes more than {MAX_LETTERS} classes of letters"
            ))
        })
    }

    /// Letters that look alike can still produce different words, but a state needs only one for
    /// each label and target.
    pub fn input_classes_to_cover(&self, states: usize, labels: usize) -> Vec<Bdd> {
        let reads = self.role.reads;
        let mut input_classes = Vec::new();
        for class in self.all_classes() {
            let letters = (class & reads.proper())
                .valuations(&reads.vars)
                .skip(1)
                .take(states * labels - 1);
            let singles: Vec<Bdd> = letters.map(|letter| reads.aliases(letter)).collect();
            input_classes.push(class & !Bdd::any(singles.iter().copied()));
            input_classes.extend(singles);
        }
        input_classes
    }

    /// The table with the partial machine and the examples on it, and against an unbounded opponent
    /// the goal too.
    pub fn encoding(&self, input_classes: &[Bdd]) -> BoundedSynthesis<'_> {
        let violations = self.opponent_states.is_none().then(|| self.violations());
        BoundedSynthesis {
            role: self.role,
            labelling: self.task.labelling(self.role.player),
            partial: self.partial(),
            avoided: violations
                .into_iter()
                .chain(&self.broken_examples)
                .collect(),
            input_classes: input_classes.to_vec(),
            fooling_set: &self.fooling_set,
        }
    }
}
