//! The states of an automaton of lost plays from which the opponent can force a loss.

use super::automaton::{Buchi, Edge};
use boundsynth_data::{Bdd, Role, budget};

impl Buchi {
    /// Each such state accepts everything. No machine that avoids the automaton reaches one, so the
    /// same machines avoid the result; but a broken guarantee shows at once, and not only on a
    /// whole play that keeps the assumptions.
    pub fn with_forced_losses(&self, role: Role) -> Buchi {
        let is_lost = self.won_by_opponent(role);
        let merged = |state: usize| (!is_lost[state]).then_some(state);
        let edges = |state: Option<usize>| match state {
            Some(state) => Vec::from_iter(
                self.edges[state]
                    .iter()
                    .map(|edge| edge.to(merged(edge.target))),
            ),
            None => vec![Edge::accepting_loop(None)],
        };
        Buchi::explore(self.initial.iter().map(|&state| merged(state)), edges).reduced()
    }

    /// The Büchi game in which the opponent picks their letter, the player theirs, and the opponent
    /// an edge.
    fn won_by_opponent(&self, role: Role) -> Vec<bool> {
        let mut may_recur = vec![true; self.states()];
        loop {
            let (mut reaches, mut has_grown) = (vec![false; self.states()], true);
            while std::mem::take(&mut has_grown) {
                budget::checkpoint();
                for state in (0..self.states()).rev() {
                    let is_progress = |edge: &&Edge| {
                        reaches[edge.target] || edge.accepting && may_recur[edge.target]
                    };
                    let progress = || {
                        Bdd::any(
                            self.edges[state]
                                .iter()
                                .filter(is_progress)
                                .map(|edge| edge.guard),
                        )
                    };
                    if !reaches[state]
                        && may_recur[state]
                        && !progress().forall(role.write_vars).is_false()
                    {
                        (reaches[state], has_grown) = (true, true);
                    }
                }
            }
            if reaches == may_recur {
                return reaches;
            }
            may_recur = reaches;
        }
    }
}
