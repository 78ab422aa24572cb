//! A task as bounded synthesis states it: the automata that one player's machine must avoid, and
//! the letters that matter.

use super::lassos::Lassos;
use crate::model::Phase;
use crate::model::wording::counted;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::Buchi;
use boundsynth_automata::Goal;
use boundsynth_automata::formula::Fairness;
use boundsynth_automata::possibility::{PossibilityAutomata, plays_with};
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::machine::MAX_LETTERS;
use boundsynth_data::{Bdd, Machine, Player, Role, budget, tuning};
use boundsynth_encodings::bounded_synthesis::Requirements;
use boundsynth_encodings::explicit::Explicit;
use boundsynth_encodings::fair_cycles::FairCycles;
use boundsynth_encodings::machine_table::HistoryOrder;
use boundsynth_encodings::nearness::Nearness;
use std::borrow::Cow;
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
    /// The positive cube of the opponent's signals that the player cannot read. The machine does
    /// the same for all their values, so each automaton may guess them.
    pub hidden: Bdd,
    pub opponent_states: Option<usize>,
    context: &'a Context,
    goal: Goal,
    violations: OnceCell<Buchi>,
    /// Against a bounded opponent, they may stand in for the violations.
    lassos: Option<Lassos>,
    /// Some of the violations, if their automaton is clumsy for them.
    fairness: Option<Vec<Fairness>>,
    broken_examples: Option<Buchi>,
    possibilities: Vec<PossibilityAutomata>,
    /// The plays on which a word of the language counts, unless all do.
    pub counting_plays: Option<Buchi>,
    /// The plays that break each of some preferences. An exported formula has a variable for each.
    pub broken_preferences: Vec<Buchi>,
    /// The values of both players' signals that were taken out of the goal.
    fixed_signals: Bdd,
    /// From a fooling set, once one is known.
    pub order: Option<HistoryOrder>,
    /// The machine starts with the states of an old one, and changes few of its edges.
    pub near: Option<Nearness<'a>>,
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
        let role = task.alphabet.informed_role(player);
        let hidden = task.alphabet.read_by(player).cube().exists(role.read_vars);
        let broken_examples = has_examples.then(|| {
            PrefixTree::new(&task.hints.traces)
                .violations()
                .forgetting(hidden)
                .reduced()
        });
        let (hints, property) = (task.hints, &task.problem.property);
        let of_possibility = |own| {
            PossibilityAutomata::new(own, &property.alike(hints.assumed()), task.alphabet)
                .forgetting(hidden)
        };
        let possibilities = hints
            .possibilities
            .iter()
            .filter(|_| player == Player::System)
            .map(of_possibility);
        let assumed = hints
            .assumed_for_cover()
            .filter(|_| player == Player::System);
        let is_tiny = || {
            let translated =
                budget::attempt(tuning::translating_tiny(), || goal.violations(player));
            translated.is_ok_and(|violations| violations.states() <= tuning::tiny_automaton())
        };
        let lost = goal
            .flattened(player.opponent())
            .filter(|_| opponent_states.is_none() && hidden == Bdd::TRUE);
        let fairness = lost
            .map(|lost| lost.sufficient_fairness())
            .filter(|conditions| {
                conditions
                    .iter()
                    .any(|own| own.recurring.len() >= tuning::recurring_guards())
            });
        Formulation {
            fairness,
            possibilities: context.timed(Phase::Translation, || possibilities.collect()),
            counting_plays: assumed.map(|assumed| {
                plays_with(&property.alike(assumed), task.alphabet).projected(hidden)
            }),
            hidden,
            broken_preferences: Vec::new(),
            task,
            role,
            opponent_states,
            context,
            lassos: opponent_states
                .filter(|_| hidden == Bdd::TRUE && !is_tiny())
                .and_then(|states| Lassos::new(&goal, states)),
            goal,
            violations: OnceCell::new(),
            order: None,
            near: None,
            broken_examples,
            fixed_signals,
        }
    }

    /// The plays that the player loses; against a bounded opponent, only those that one can produce
    /// count, and the hidden signals stay until the opponent is known.
    pub fn violations(&self) -> &Buchi {
        self.violations.get_or_init(|| {
            let player = self.role.player;
            self.context.progress(player.name(), "translating");
            let guessed = if self.opponent_states.is_none() {
                self.hidden
            } else {
                Bdd::TRUE
            };
            let translate = || self.goal.violations(player).projected(guessed);
            let violations = self.context.timed(Phase::Translation, translate);
            log::debug!(
                "the {} avoids an automaton of {}",
                player.name(),
                counted(violations.states(), "state")
            );
            violations
        })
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

    /// The plays on which a word of the language counts.
    pub fn counted_plays(&self) -> Cow<'_, Buchi> {
        let all = || Cow::Owned(Buchi::of_plays(&Machine::anything(self.role.player)));
        self.counting_plays.as_ref().map_or_else(all, Cow::Borrowed)
    }

    pub fn lassos_for(&self, states: usize) -> Option<&Lassos> {
        self.lassos.as_ref().filter(|lassos| lassos.suit(states))
    }

    /// Whether the machine must have some plays, and not only avoid some.
    pub fn needs_witnesses(&self) -> bool {
        self.cover().is_some() || !self.possibilities.is_empty()
    }

    fn guards(&self) -> Vec<Bdd> {
        let mut guards: Vec<Bdd> = self.violations().guards().collect();
        guards.extend(self.broken_examples.iter().flat_map(Buchi::guards));
        guards.extend(
            self.partial()
                .into_iter()
                .chain(self.near.map(|near| near.old))
                .flat_map(Machine::guards),
        );
        guards.extend(
            self.possibilities
                .iter()
                .flat_map(PossibilityAutomata::guards),
        );
        guards.extend(
            self.counting_plays
                .iter()
                .chain(&self.broken_preferences)
                .flat_map(Buchi::guards),
        );
        guards
    }

    /// The classes of read letters that no constraint tells apart, unless there are more than
    /// `limit`.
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
            // Among named letters there is no lightest that stands for others, so nearly each would
            // be added anyway.
            None if reads.lettered => self.classes(tuning::few_letters()),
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

    /// How many letters of one class a state may have to treat differently. It needs at most one
    /// for each target and each output that matters. A witness also needs at most one for each
    /// state of its automaton.
    fn letters_per_class(&self, states: usize) -> usize {
        let for_any_plays = states.saturating_mul(self.role.writes.count());
        let for_words = match self.cover() {
            None => 0,
            Some(cover) if self.counting_plays.is_none() => states * cover.outputs.len(),
            Some(_) => for_any_plays,
        };
        let for_witnesses: usize = self
            .possibilities
            .iter()
            .map(|own| own.witnesses.states())
            .sum();
        for_words
            .saturating_add(for_witnesses.min(for_any_plays))
            .clamp(1, MAX_LETTERS + 1)
    }

    /// Input classes with which a table of this size loses no machine. Letters that look alike can
    /// still lead to different witnesses, so some get a class of their own.
    pub fn complete_input_classes(&self, states: usize) -> Vec<Bdd> {
        let reads = self.role.reads;
        let mut input_classes = Vec::new();
        for class in self.all_classes() {
            let letters = (class & reads.proper())
                .valuations(&reads.vars)
                .skip(1)
                .take(self.letters_per_class(states) - 1);
            let singles: Vec<Bdd> = letters.map(|letter| reads.aliases(letter)).collect();
            input_classes.push(class & !Bdd::any(singles.iter().copied()));
            input_classes.extend(singles);
            budget::within(input_classes.len(), MAX_LETTERS, "classes of letters");
        }
        input_classes
    }

    /// The hints and the possibilities, and against an unbounded opponent the goal too. The words
    /// of a language are left to the caller.
    pub fn requirements(&self) -> Requirements<'_> {
        let violations = self.opponent_states.is_none().then(|| self.violations());
        Requirements {
            partial: self.partial(),
            avoided: violations
                .into_iter()
                .chain(&self.broken_examples)
                .collect(),
            avoided_on_request: &self.broken_preferences,
            possibilities: &self.possibilities,
            ..Requirements::none(self.role, self.task.labelling(self.role.player))
        }
    }

    /// A part of the problem that may be refuted much sooner than the whole.
    pub fn fair_cycles<'s>(
        &'s self,
        input_classes: &'s [Bdd],
        states: usize,
    ) -> Option<FairCycles<'s>> {
        Some(FairCycles {
            role: self.role,
            labelling: self.task.labelling(self.role.player),
            input_classes,
            avoided: self
                .fairness
                .as_ref()
                .filter(|_| states <= tuning::fair_cycle_states())?,
        })
    }

    /// A winning machine from elsewhere, changed to treat the fixed signals as those from a model
    /// do. Only for such a machine do the violations say whether it wins.
    pub fn adapted(&self, machine: Machine) -> Machine {
        match self.fixed_signals {
            Bdd::TRUE => machine,
            fixed => self.finished(machine.assuming(fixed.exists(self.role.write_vars))),
        }
    }

    /// A model's machine with all its signals, and with each choice made.
    pub fn finished(&self, mut machine: Machine) -> Machine {
        if let Some(near) = self.near {
            machine.names = near.old.state_names();
        }
        machine
            .writing(self.fixed_signals.exists(self.role.read_vars & self.hidden))
            .determinized(self.task.alphabet)
    }

    pub fn explicit(&self, input_classes: &[Bdd]) -> Explicit<'_> {
        Explicit {
            requirements: self.requirements(),
            input_classes: input_classes.to_vec(),
            order: self.order.as_ref(),
        }
    }
}
