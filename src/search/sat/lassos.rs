//! Finds an opponent of bounded size by the one play that it has with a given machine.

use crate::backend::{Refutation, Session};
use crate::model::Confirmation;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::{FlatFormula, Goal, reduction};
use boundsynth_data::{Bdd, ByPlayer, Machine, Player, budget, tuning};
use boundsynth_encodings::Encoding;
use boundsynth_encodings::lasso::LassoOpponent;
use std::cell::RefCell;

/// What each player wants of a play, for a goal that lassos can be judged by.
pub struct Lassos {
    pub formulas: ByPlayer<FlatFormula>,
    opponent_states: usize,
    random: RefCell<fastrand::Rng>,
}

impl Lassos {
    pub fn new(goal: &Goal, opponent_states: usize) -> Option<Lassos> {
        let formulas = ByPlayer {
            system: goal.flattened(Player::System)?,
            environment: goal.flattened(Player::Environment)?,
        };
        Some(Lassos {
            formulas,
            opponent_states,
            random: fastrand::Rng::with_seed(0).into(),
        })
    }

    /// Whether they are worth using for machines of this size.
    pub fn suit(&self, states: usize) -> bool {
        states * self.opponent_states <= tuning::lasso_length()
    }

    /// An opponent that beats the output-deterministic machine. It keeps to the `familiar` letters
    /// if that is soon done, so that no machine escapes by answering a new one specially. Short
    /// plays come first, since they are found sooner and treat many machines alike.
    pub fn beat(
        &self,
        context: &Context,
        task: &Task,
        machine: &Machine,
        familiar: Bdd,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let longest = machine.states() * self.opponent_states;
        let doubling =
            std::iter::successors(Some(tuning::first_lasso()), |length| Some(2 * length));
        let shorter = Vec::from_iter(doubling.take_while(|&length| 3 * length <= 2 * longest));
        let search = Search {
            lassos: self,
            context,
            task,
            machine,
            flips: 0,
        };
        let has_new_letters = familiar != Bdd::TRUE;
        if has_new_letters {
            let known_part = machine.restricted(familiar);
            let within = |&length: &usize| {
                let find = || {
                    Search {
                        machine: &known_part,
                        ..search
                    }
                    .find(length, Refutation::Incidental)
                };
                budget::attempt(tuning::familiar_opponent(), find)
                    .ok()?
                    .ok()
            };
            if let Some(opponent) = shorter.iter().chain([&longest]).find_map(within) {
                return Ok(opponent);
            }
        }
        let flips = if has_new_letters {
            tuning::flipped_signals()
        } else {
            0
        };
        let search = Search { flips, ..search };
        let short = shorter
            .iter()
            .find_map(|&length| search.find(length, Refutation::Incidental).ok());
        short.map_or_else(|| search.find(longest, refutation), Ok)
    }
}

struct Search<'a> {
    lassos: &'a Lassos,
    context: &'a Context,
    task: &'a Task<'a>,
    /// No play goes where it has no edge.
    machine: &'a Machine,
    /// So many signals of the first model are changed at random, where the play can still be won. A
    /// solver alone draws one kind of letter again and again, and no two of them may ever bring the
    /// machine into conflict.
    flips: usize,
}

impl Search<'_> {
    fn find(&self, length: usize, refutation: Refutation) -> Result<Machine, Confirmation> {
        let (task, player) = (self.task, self.machine.player.opponent());
        let mut session = Session::with(self.context, refutation);
        let encoding = LassoOpponent {
            role: task.alphabet.role(player),
            labelling: task.labelling(player),
            known: self.machine,
            formula: &self.lassos.formulas[player],
            length,
        };
        let run = session.encode(|encoder| encoding.encode(encoder, self.lassos.opponent_states));
        let mut model = session.solve(&[]).ok_or_else(|| session.confirmation())?;
        let (signals, mut changed) = (run.written(), Vec::new());
        for _ in 0..self.flips {
            let signal = signals[self.lassos.random.borrow_mut().usize(..signals.len())];
            changed.push(if model.holds(signal) { !signal } else { signal });
            match session.solve(&changed) {
                Some(other) => model = other,
                None => _ = changed.pop(),
            }
        }
        let opponent = encoding
            .decode(&run, &model)
            .expect("they are its own variables");
        Ok(task.relabelled(reduction::without_bisimilar(
            &opponent.determinized(task.alphabet),
        )))
    }
}
