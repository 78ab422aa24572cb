//! Finds an opponent of bounded size by the one play that it has with a given machine.

use crate::backend::{Refutation, Session};
use crate::model::Confirmation;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::{FlatFormula, Goal, reduction};
use boundsynth_data::{Bdd, ByPlayer, Machine, Player, tuning};
use boundsynth_encodings::Encoding;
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

    /// An opponent that beats the output-deterministic machine. It keeps to the `familiar` letters if it can, so
    /// that no machine escapes by answering a new one specially. Then it is blind and small if it
    /// can, since that treats many machines alike.
    pub fn beat(
        &self,
        context: &Context,
        task: &Task,
        machine: &Machine,
        familiar: Bdd,
        refutation: Refutation,
    ) -> Result<Machine, Confirmation> {
        let (player, size) = (machine.player.opponent(), self.opponent_states);
        let role = task.alphabet.role(player);
        let mut session = Session::with(context, refutation);
        let encoding = LassoOpponent {
            role,
            labelling: task.labelling(player),
            known: machine,
            formula: &self.formulas[player],
        };
        let mut run = session.encode(|encoder| encoding.encode(encoder, size));
        let is_familiar = session.encode(|encoder| run.keeping_to(encoder, familiar));
        let (mut model, mut wishes) = match session.solve(&[is_familiar]) {
            Some(model) => (model, vec![is_familiar]),
            None if familiar == Bdd::TRUE => return Err(session.confirmation()),
            None => (
                session.solve(&[]).ok_or_else(|| session.confirmation())?,
                Vec::new(),
            ),
        };
        let sizes = (1..size.min(tuning::small_opponent_sizes()))
            .rev()
            .map(|size| session.encode(|encoder| run.at_most(encoder, size)));
        for wish in Vec::from_iter([run.is_blind].into_iter().chain(sizes)) {
            wishes.push(wish);
            match session.solve(&wishes) {
                Some(better) => model = better,
                None => _ = wishes.pop(),
            }
        }
        let opponent = encoding
            .decode(&run, &model)
            .expect("they are its own variables")
            .determinized(task.alphabet);
        Ok(task.relabelled(reduction::without_bisimilar(&opponent)))
    }
}
