//! Finds an opponent of bounded size by the one play that it has with a given machine.

use crate::backend::{Refutation, Session};
use crate::model::Confirmation;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::{FlatFormula, Goal, reduction};
use boundsynth_data::{Bdd, ByPlayer, Machine, Player, budget, tuning};
use boundsynth_encodings::lasso::LassoOpponent;

/// What each player wants of a play, for a goal that lassos can be judged by.
pub struct Lassos {
    pub formulas: ByPlayer<FlatFormula>,
    opponent_states: usize,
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
        })
    }

    /// Whether they are worth using for machines of this size.
    pub fn suit(&self, states: usize) -> bool {
        states * self.opponent_states <= tuning::lasso_length()
    }

    /// An opponent that beats the output-deterministic machine. It keeps to the `familiar` letters if that is soon
    /// done, so that no machine escapes by answering a new one specially. Short plays come first, since they are found
    /// sooner and treat many machines alike.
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
        };
        if familiar != Bdd::TRUE {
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
}

impl Search<'_> {
    fn find(&self, length: usize, refutation: Refutation) -> Result<Machine, Confirmation> {
        let (task, player) = (self.task, self.machine.player.opponent());
        let session = Session::with(self.context, refutation);
        let encoding = LassoOpponent {
            role: task.alphabet.role(player),
            labelling: task.labelling(player),
            known: self.machine,
            formula: &self.lassos.formulas[player],
            length,
        };
        let opponent = session.find(&encoding, self.lassos.opponent_states)?;
        Ok(task.relabelled(reduction::without_bisimilar(
            &opponent.determinized(task.alphabet),
        )))
    }
}
