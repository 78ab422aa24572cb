//! What an engine is asked to do.

use crate::model::{Hints, Phase, Problem, Verdict};
use crate::runtime::Context;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_automata::{Goal, Parity};
use boundsynth_data::bdd::Shareable;
use boundsynth_data::{Alphabet, Labelling, Machine, Player};
use std::sync::OnceLock;

/// A goal with the hints that go with it: a whole problem, or a part of one, such as a hole.
pub struct Task<'a> {
    pub alphabet: &'a Alphabet,
    pub goal: Goal,
    pub hints: &'a Hints,
    pub state_labelled: bool,
    /// Whether its winner is the verdict of the job.
    pub is_whole_question: bool,
    /// Once a search has separated so many histories, shrinking need not look below that.
    pub separated_histories: OnceLock<usize>,
}

// SAFETY: the goal is shareable, and the rest is numbers and strings, one of them behind a lock.
unsafe impl Shareable for Task<'_> {}

impl<'a> Task<'a> {
    pub fn new(context: &Context, problem: &'a Problem) -> Self {
        Task {
            alphabet: &problem.alphabet,
            goal: context.timed(Phase::Translation, || {
                Goal::new(&problem.property, &problem.alphabet)
            }),
            hints: &problem.hints,
            state_labelled: problem.state_labelled,
            is_whole_question: false,
            separated_histories: OnceLock::new(),
        }
    }

    /// A side question with the same hints.
    pub fn with_goal(&self, goal: Goal) -> Task<'a> {
        Task {
            goal,
            is_whole_question: false,
            separated_histories: OnceLock::new(),
            ..*self
        }
    }

    /// For a search that knows the winner long before it has their machine.
    pub fn announce(&self, context: &Context, winner: Player) {
        if self.is_whole_question {
            context.announce(Verdict::if_won_by(winner));
        }
    }

    pub fn labelling(&self, player: Player) -> Labelling {
        Labelling::of(self.alphabet.role(player), self.state_labelled)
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

    /// The decided machine with its states counted as the task does.
    pub fn relabelled(&self, machine: Machine) -> Machine {
        if self.labelling(machine.player) == Labelling::Target {
            machine.target_labelled(self.alphabet)
        } else {
            machine
        }
    }
}
