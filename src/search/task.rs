//! What a synthesis engine is asked to do.

use super::open_sizes::OpenSizes;
use crate::model::{Bounds, Hints, Phase, Problem, Verdict};
use crate::runtime::Context;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_automata::{Goal, Parity};
use boundsynth_checker::Checker;
use boundsynth_data::budget::Budget;
use boundsynth_data::{Alphabet, ByPlayer, Labelling, Machine, Player, Property};
use boundsynth_games::knowledge::OpponentKind;
use boundsynth_games::{Method, Wanted};

/// What is extracted from a solved game. It has no part in the choice of engines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Verdict,
    Machine,
    Circuit,
}

/// A goal with its hints and bounds: a whole problem, or a side question about it, such as one
/// hole.
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub alphabet: &'a Alphabet,
    pub goal: Goal,
    pub hints: &'a Hints,
    pub bounds: Bounds,
    pub state_labelled: bool,
    pub form: Form,
    /// Whether its winner is the verdict of the job.
    pub is_whole_question: bool,
    /// Whether the goal is that of the problem, and not what remains of it or stands for it.
    pub has_own_goal: bool,
    pub news: News,
}

boundsynth_data::shareable!(Task<'_> {
    problem, goal, hints; alphabet, bounds, state_labelled, form, is_whole_question, has_own_goal, news
});

/// What the engines of one task tell each other.
pub struct News {
    /// Of the machines that beat the opponents of [`Task::opponent_states`], and so also of those
    /// that beat all.
    pub sizes: ByPlayer<OpenSizes>,
    /// Cancelled once the player is known to have no machine that beats all opponents.
    pub hope: ByPlayer<Budget>,
    /// Cancelled once the game that suits the goal is solved, since its machines are the smallest.
    pub further_games: Budget,
}

impl News {
    fn none(problem: &Problem) -> News {
        let hints = &Hints::default();
        let checker = Checker {
            hints,
            ..problem.checker()
        };
        News {
            sizes: ByPlayer::new(|player| OpenSizes::from(checker.given_states(player))),
            hope: ByPlayer::new(|_| Budget::default().child()),
            further_games: Budget::default().child(),
        }
    }
}

impl<'a> Task<'a> {
    pub fn new(context: &Context, problem: &'a Problem, form: Form) -> Self {
        let translate = || Goal::new(&problem.restated(), &problem.alphabet);
        Task {
            problem,
            alphabet: &problem.alphabet,
            goal: context.timed(Phase::Translation, translate),
            hints: &problem.hints,
            bounds: problem.bounds,
            state_labelled: problem.state_labelled,
            form,
            is_whole_question: true,
            has_own_goal: true,
            news: News::none(problem),
        }
    }

    /// For a problem that an engine has made up.
    pub fn of_side_problem(context: &Context, problem: &'a Problem, form: Form) -> Self {
        Task {
            is_whole_question: false,
            ..Task::new(context, problem, form)
        }
    }

    /// The same goal and hints, without bounds. The caller may put others in their place.
    pub fn side_question(&self, form: Form) -> Task<'a> {
        Task {
            goal: self.goal.clone(),
            bounds: Bounds::default(),
            form,
            is_whole_question: false,
            has_own_goal: false,
            news: News::none(self.problem),
            ..*self
        }
    }

    /// Its problem, with the hints and the bounds of the task itself.
    pub fn as_problem(&self) -> Problem {
        Problem {
            hints: self.hints.clone(),
            bounds: self.bounds,
            minimize: false,
            ..self.problem.clone()
        }
    }

    /// For an engine that knows the winner long before it has their machine.
    pub fn announce(&self, context: &Context, winner: Player) {
        if self.is_whole_question {
            context.announce(Verdict::if_won_by(winner));
        }
    }

    /// Whether a game must keep its strategy. Under bounds, only the size of a machine decides.
    pub fn wanted(&self) -> Wanted {
        if self.form == Form::Verdict && !self.bounds.any_is_finite() {
            Wanted::Winner
        } else {
            Wanted::Strategy
        }
    }

    /// Whether the verdict is best confirmed by a ranking, since no witness is shown and only the
    /// formula matters.
    pub fn wants_ranking(&self) -> bool {
        self.form == Form::Verdict && self.is_whole_question && self.problem.is_one_formula()
    }

    /// The formula as it was written, if that is the whole game.
    pub fn property(&self) -> Option<&'a Property> {
        let property = &self.problem.property;
        (self.has_own_goal && !self.hints.constrain_plays() && property.automata.is_empty())
            .then_some(property)
    }

    /// The kind of game that is made for the goal with its hints, which are automata over infinite
    /// words.
    pub fn suited_method(&self) -> Method {
        match Method::suited_to(&self.goal) {
            Method::Reachability if self.hints.constrain_plays() => Method::EmersonLei,
            method => method,
        }
    }

    pub fn labelling(&self, player: Player) -> Labelling {
        Labelling::of(self.alphabet.role(player), self.state_labelled)
    }

    /// The bound on the opponents that a winning machine of the player must beat. One of the
    /// universal player beats all machines, whatever their bound.
    pub fn opponent_states(&self, player: Player) -> Option<usize> {
        self.bounds.states[player.opponent()].filter(|_| player == self.bounds.existential())
    }

    /// The machines of the universal player, if they are bounded.
    pub fn bounded_opponents(&self) -> Option<OpponentKind> {
        let player = self.bounds.existential().opponent();
        Some(OpponentKind {
            player,
            size: self.bounds.states[player]?,
            labelling: self.labelling(player),
        })
    }

    /// The plays that break no trace, if there are traces.
    pub fn examples(&self) -> Option<Parity> {
        (!self.hints.traces.is_empty()).then(|| PrefixTree::new(&self.hints.traces).automaton())
    }

    /// What the hints demand of every play.
    pub fn hinted_plays(&self) -> Vec<Parity> {
        let following = self
            .hints
            .partial
            .iter()
            .map(|partial| Parity::following(partial, self.alphabet));
        self.examples().into_iter().chain(following).collect()
    }

    /// The goal with [`Task::hinted_plays`]. A system that cannot meet it cannot do the task.
    pub fn hinted_goal(&self) -> Goal {
        self.goal.and(self.hinted_plays())
    }

    /// The partial machine, if it leaves no output open. Then what remains to be done in each of
    /// its states depends on no choice.
    pub fn output_deterministic_partial(&self) -> Option<&'a Machine> {
        let partial = self.hints.partial.as_ref();
        partial.filter(|partial| partial.is_output_deterministic(self.alphabet))
    }

    /// Whether the machine covers the language and has the possibilities, for an engine that does
    /// not see to that.
    pub fn is_able(&self, machine: &Machine) -> bool {
        let hints = &Hints {
            traces: Vec::new(),
            partial: None,
            ..self.hints.clone()
        };
        Checker {
            hints,
            ..self.problem.checker()
        }
        .hints(machine)
        .is_ok()
    }

    /// Whether a partial machine can keep its states, if those carry the labels.
    pub fn is_labelled_rightly(&self, partial: &Machine) -> bool {
        self.relabelled(partial.clone()).states() <= partial.states()
    }

    /// The output-deterministic machine with its states counted as the task does.
    pub fn relabelled(&self, mut machine: Machine) -> Machine {
        if self.alphabet.has_spare_values() {
            machine = machine.determinized(self.alphabet);
        }
        if self.labelling(machine.player) == Labelling::Target {
            machine.target_labelled(self.alphabet)
        } else {
            machine
        }
    }
}
