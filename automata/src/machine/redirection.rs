//! Shrinks a winning machine by letting one state stand in for another wherever the goal allows it.

use super::Machine;
use crate::{Buchi, graph};

/// So many stand-ins are tried for each state.
const ATTEMPTS: usize = 3;

impl Machine {
    /// For each machine state, the automaton states that meet it, and those from which a play from there is accepted.
    fn threats(&self, violations: &Buchi) -> (Vec<Vec<usize>>, Vec<Vec<bool>>) {
        let (threats, size) = (violations.states(), violations.states() * self.states());
        let arcs = |pair: usize| {
            crate::budget::checkpoint();
            let steps = violations.edges[pair % threats]
                .iter()
                .flat_map(|step| self.edges[pair / threats].iter().map(move |edge| (step, edge)));
            steps
                .filter(|(step, edge)| step.guard.meets(edge.moves))
                .map(|(step, edge)| (edge.target * threats + step.target, step.accepting))
                .collect()
        };
        let arcs: Vec<Vec<(usize, bool)>> = (0..size).map(arcs).collect();
        let targets = |pair: usize| arcs[pair].iter().map(|arc| arc.0);
        let (_, losing) = graph::reaching_marked_cycles(size, |pair| arcs[pair].iter().copied());
        let losing = losing.chunks(threats.max(1)).map(<[bool]>::to_vec).collect();
        let mut met = vec![Vec::new(); self.states()];
        violations.initial.iter().copied().collect::<graph::Numbering<usize>>().explore(|pair, reached| {
            met[pair / threats].push(pair % threats);
            targets(pair).for_each(|next| _ = reached.number(next));
        });
        (met, losing)
    }

    /// Calls `found` with each smaller machine that still avoids the violations. Named states stay.
    pub fn redirect(mut self, violations: &Buchi, mut found: impl FnMut(&Machine)) {
        let mut failures = 0;
        let mut state = 0;
        while failures < self.states() && violations.states() > 0 && self.names.is_empty() {
            let (met, losing) = self.threats(violations);
            let smaller = loop {
                (state, failures) = ((state + self.states() - 1) % self.states(), failures + 1);
                // A stand-in must win on its own from there; whether it closes a bad cycle shows only in the result.
                let fit = (0..self.states())
                    .filter(|&other| other != state && met[state].iter().all(|&threat| !losing[other][threat]));
                let replaced = |other: usize| {
                    let stand_in = |target: usize| if target == state { other } else { target };
                    Machine::explore(self.player, [stand_in(0)], |at| {
                        self.edges[at].iter().map(|edge| (edge.moves, stand_in(edge.target))).collect()
                    })
                };
                let smaller = fit.take(ATTEMPTS).map(replaced).find(|machine| violations.along(machine).states() == 0);
                if smaller.is_some() || failures >= self.states() {
                    break smaller;
                }
            };
            if let Some(smaller) = smaller {
                (self, failures) = (smaller.without_bisimilar(), 0);
                state = state.min(self.states());
                found(&self);
            }
        }
    }
}
