//! Finds an opponent of bounded size that beats a given machine (Theorem 9 of the bounded synthesis
//! paper).

use crate::backend::{Load, Refutation, Session};
use crate::model::Confirmation;
use crate::runtime::Context;
use crate::search::task::Task;
use boundsynth_automata::refilling::LabelledOpponents;
use boundsynth_automata::{Buchi, reduction};
use boundsynth_data::{Bdd, Labelling, Machine, Player, tuning};
use boundsynth_encodings::Encoding;
use boundsynth_encodings::counterplay::{Counterplay, OpponentTable};

/// It keeps its solver from one machine to the next, so what that has learned stays.
pub struct Adversary<'a> {
    context: &'a Context,
    task: &'a Task<'a>,
    player: Player,
    size: usize,
    refutation: Refutation,
    /// One orders the opponent's states once for all, and one for each machine by landmarks.
    solvers: [Option<OpponentSolver<'a>>; 2],
}

struct OpponentSolver<'a> {
    session: Session<'a>,
    encoding: Counterplay<'a>,
    counterplay: OpponentTable<'a>,
}

impl<'a> Adversary<'a> {
    /// The opponents are machines of `player` with at most `size` states.
    pub fn new(
        context: &'a Context,
        task: &'a Task<'a>,
        player: Player,
        size: usize,
        refutation: Refutation,
    ) -> Self {
        Adversary {
            context,
            task,
            player,
            size,
            refutation,
            solvers: [None, None],
        }
    }

    /// An opponent whose play with the machine is among the violations, or what the checker has
    /// confirmed of the refutation.
    pub fn beat(&mut self, machine: &Machine, violations: &Buchi) -> Result<Machine, Confirmation> {
        let lost_plays = violations.along(machine).reduced();
        if lost_plays.states() == 0 {
            return Err(Confirmation::TRUSTED);
        }
        let landmarks = self.landmarks(&lost_plays);
        let kind = usize::from(!landmarks.is_empty());
        let reusable = self.solvers[kind]
            .take()
            .filter(|solver| !solver.session.is_cluttered());
        let solver = reusable.unwrap_or_else(|| self.new_solver(&landmarks));
        let solver = self.solvers[kind].insert(solver);
        let opponent = solver.opponent_for(&lost_plays, &landmarks);
        let opponent = opponent.ok_or_else(|| solver.session.confirmation())?;
        Ok(self.task.relabelled(reduction::without_bisimilar(
            &opponent.determinized(self.task.alphabet),
        )))
    }

    /// The opponent, with what its play leaves open filled so as to beat other machines too.
    pub fn refilled(&self, opponent: Machine, machine: &Machine, violations: &Buchi) -> Machine {
        let labelling = self.task.labelling(self.player);
        if labelling == Labelling::Edge || tuning::refilling() == 0 {
            return opponent;
        }
        let opponents = LabelledOpponents {
            alphabet: self.task.alphabet,
            labelling,
            size: self.size,
        };
        opponents.refilled(&opponent, machine, violations)
    }

    /// Sets of letters of which the opponent needs a state for each, if they use up most of its
    /// states.
    fn landmarks(&self, lost_plays: &Buchi) -> Vec<Bdd> {
        if self.task.labelling(self.player) == Labelling::Edge || tuning::landmarks() == 0 {
            return Vec::new();
        }
        let landmarks = lost_plays.landmarks(self.task.alphabet.role(self.player), self.size + 1);
        if 2 * landmarks.len() > self.size {
            landmarks
        } else {
            Vec::new()
        }
    }

    fn new_solver(&self, landmarks: &[Bdd]) -> OpponentSolver<'a> {
        let role = self.task.alphabet.role(self.player);
        let labelling = self.task.labelling(self.player);
        let mut session = Session::for_load(self.context, self.refutation, Load::ManyEasyCalls);
        let encoding = Counterplay {
            role,
            labelling,
            lost_plays: None,
        };
        let counterplay = session.encode(|encoder| encoding.encode(encoder, self.size));
        OpponentSolver {
            session,
            encoding,
            counterplay: if landmarks.is_empty() {
                counterplay
            } else {
                counterplay.without_order()
            },
        }
    }
}

impl OpponentSolver<'_> {
    fn opponent_for(&mut self, lost_plays: &Buchi, landmarks: &[Bdd]) -> Option<Machine> {
        // The constraints for this machine hold under a condition, which is denied once they have
        // served.
        let beats_this = self.session.encode(|encoder| {
            let condition = encoder.boolean();
            self.counterplay
                .require_play(encoder, lost_plays, landmarks, condition);
            condition
        });
        let model = self.session.solve(&[beats_this])?;
        self.session
            .encode(|encoder| encoder.require(&[beats_this], &[]));
        self.encoding.decode(&self.counterplay, &model)
    }
}
