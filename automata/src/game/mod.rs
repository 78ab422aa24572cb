//! Decides a goal by a symbolic game on the product of small deterministic automata for its parts.
//!
//! The goal is split into a Boolean combination of parts (`decompose`), whose automata become latches (`circuit`).
//! The product is never enumerated: the `arena` holds it as BDDs, `zielonka` solves it under the Boolean combination
//! of the parts' conditions, and `strategy` walks the winner's plan to get a machine.

mod arena;
mod circuit;
mod condition;
mod decompose;
mod order;
mod strategy;
mod zielonka;

use crate::{Alphabet, Goal, Machine, Parity, Player};
use arena::Arena;
use std::rc::Rc;

pub struct Solution<'a> {
    pub winner: Player,
    arena: Arena<'a>,
    plan: Option<Rc<zielonka::Plan>>,
}

/// Solves the game for `goal`; where a proviso is given, plays that its automaton accepts must also meet its goal.
pub fn solve<'a>(
    goal: &Goal,
    proviso: Option<(&Parity, &Goal)>,
    alphabet: &'a Alphabet,
    with_strategy: bool,
) -> Solution<'a> {
    let (circuit, condition) = decompose::decompose(goal, proviso, alphabet.width());
    let arena = Arena::new(&circuit, &condition, alphabet);
    let (winner, plan) = zielonka::solve(&arena, with_strategy);
    Solution { winner, arena, plan: with_strategy.then_some(plan) }
}

impl Solution<'_> {
    /// A permissive machine for the winner, if one was asked for.
    pub fn strategy(&self) -> Option<Machine> {
        self.plan.as_ref().map(|plan| strategy::extract(&self.arena, plan, self.winner))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Alphabet, Goal, Ltl, Player, check};

    #[test]
    fn the_system_wins_exactly_if_it_wins_each_independent_part() {
        let (mut random, mut split) = (fastrand::Rng::with_seed(3), [0; 2]);
        for _ in 0..1500 {
            let alphabet = Alphabet::numbered(2, 2, if random.bool() { Player::System } else { Player::Environment });
            let mut over = |last: u32| {
                Ltl::random(&mut random, 3, 5).map_signals(&mut |var| Ltl::signal(if var == 2 { last } else { var }))
            };
            let goal = Goal::from(over(0).implying(Ltl::all([over(2), over(3), over(2)])));
            let wins = |goal: &Goal| super::solve(goal, None, &alphabet, false).winner == Player::System;
            let parts = goal.independent_parts(&alphabet);
            if !parts.is_empty() {
                assert_eq!(parts.iter().all(wins), wins(&goal), "{goal:?}");
                split[usize::from(wins(&goal))] += 1;
            }
        }
        assert!(split.iter().all(|&count| count > 50), "{split:?}");
    }

    #[test]
    fn the_winner_of_a_random_formula_has_a_machine_that_passes_the_checker() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut wins = 0;
        for round in 0..3000 {
            let alphabet = Alphabet::numbered(2, 2, if random.bool() { Player::System } else { Player::Environment });
            let goal = Goal::from(Ltl::random(&mut random, 4, 2 + round % 12));
            let machine = super::solve(&goal, None, &alphabet, true).strategy().unwrap().compacted(&alphabet);
            assert_eq!(check::shape(&machine, &alphabet, false), Ok(()));
            assert_eq!(check::lost_play(&machine, &goal, &alphabet), None, "{goal:?}");
            wins += usize::from(machine.player == Player::System);
        }
        assert!((750..2250).contains(&wins));
    }
}
