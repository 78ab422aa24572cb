//! Chooses the kind of game for an objective, and solves it.

use super::arena::Arena;
use super::decompose::{self, Objective};
use super::explicit::ExplicitGame;
use super::extraction::Extraction;
use super::invariants::Delaying;
use super::plan::Wanted;
use super::realization::{Realization, WonArena};
use super::{layers, reachability, zielonka};
use boundsynth_data::budget::Work;
use boundsynth_data::{Alphabet, Machine, Player, budget};

/// A solved game. Walking the winner's strategy into a machine is a separate step, since it may
/// cost far more.
pub struct Solution<'a> {
    pub winner: Player,
    /// `None` if no strategy was asked for.
    solved: Option<Solved<'a>>,
}

enum Solved<'a> {
    Symbolic(Box<WonArena<'a>>),
    Explicit(ExplicitGame<'a>),
}

/// How a symbolic game over infinite words is built and solved. Each is exact, and each is the
/// fastest on some specifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Automata for all parts but the wide invariants. It remembers least, so its machines are small.
    Automata,
    /// All invariants share latches for the last values of the signals.
    Delays,
    /// The same arena, solved on its reachable states, with the invariants as a transition relation.
    Layers,
}

pub fn solve<'a>(objective: Objective, alphabet: &'a Alphabet, wanted: Wanted) -> Solution<'a> {
    solve_by(Method::Automata, objective, alphabet, wanted)
}

pub fn solve_by<'a>(
    method: Method,
    objective: Objective,
    alphabet: &'a Alphabet,
    wanted: Wanted,
) -> Solution<'a> {
    let solution = |winner, solved| Solution {
        winner,
        solved: (wanted == Wanted::Strategy).then_some(solved),
    };
    if let Objective {
        goal,
        conditional: None,
    } = objective
    {
        if let Some(alive) = goal.alive().filter(|_| goal.automata.is_empty()) {
            let reachability::Outcome {
                arena,
                victory,
                mistimed,
            } = reachability::solve(goal, alive, alphabet, wanted);
            return solution(
                victory.winner,
                Solved::Symbolic(Box::new(WonArena {
                    arena,
                    victory,
                    forbidden: mistimed,
                    is_finite: true,
                })),
            );
        }
        // If the explicit game is too large, BDDs may still do.
        let explicit = || Some(ExplicitGame::solve(goal.as_one_automaton()?, alphabet));
        if let Ok(Some(game)) = budget::attempt(Work::UNLIMITED, explicit) {
            return solution(game.winner(), Solved::Explicit(game));
        }
    }
    let delaying = match method {
        Method::Automata => Delaying::WideInvariants,
        Method::Delays | Method::Layers => Delaying::AllInvariants,
    };
    let (circuit, condition) = decompose::decompose(objective, delaying);
    let arena = Arena::new(&circuit, &condition, alphabet);
    let (victory, arena) = match method {
        Method::Automata | Method::Delays => (zielonka::solve(&arena, wanted), arena),
        Method::Layers => (
            layers::solve(&arena, wanted),
            arena.without_sticky_latches(),
        ),
    };
    let forbidden = arena.space.constant(false);
    solution(
        victory.winner,
        Solved::Symbolic(Box::new(WonArena {
            arena,
            victory,
            forbidden,
            is_finite: false,
        })),
    )
}

impl Solution<'_> {
    /// The winner's plan as a circuit, if a strategy was asked for and the game was symbolic.
    /// `effort` goes into using the states that are never reached.
    pub fn realization(&self, effort: Work) -> Option<Realization> {
        match self.solved.as_ref()? {
            Solved::Symbolic(won) => Some(won.realization(effort)),
            Solved::Explicit(_) => None,
        }
    }

    /// A permissive machine for the winner, if one was asked for.
    pub fn strategy(&self) -> Option<Machine> {
        Some(match self.solved.as_ref()? {
            Solved::Symbolic(won) => Extraction {
                arena: &won.arena,
                plan: &won.victory.plan,
                winner: self.winner,
                entries: &[],
                may_solve_again: !won.is_finite,
            }
            .machine(),
            Solved::Explicit(game) => game.strategy(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Goal, reduction};
    use boundsynth_data::ltl::{Binary, Unary, Words};
    use boundsynth_data::{Alphabet, Labelling, Ltl, OmegaAutomaton, Player, Property};

    #[test]
    fn the_system_wins_exactly_if_it_wins_each_independent_part() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut split = [0; 2];
        for _ in 0..1500 {
            let alphabet = Alphabet::numbered(
                2,
                2,
                if random.bool() {
                    Player::System
                } else {
                    Player::Environment
                },
            );
            let mut over = |last: u32| {
                Ltl::random_with_past(&mut random, 3, 5)
                    .map_signals(&mut |var| Ltl::signal(if var == 2 { last } else { var }))
            };
            let goal = Goal::new(
                &over(0)
                    .implying(Ltl::all([over(2), over(3), over(2)]))
                    .into(),
                &alphabet,
            );
            let wins = |goal: &Goal| {
                solve(goal.into(), &alphabet, Wanted::Winner).winner == Player::System
            };
            let parts = goal.independent_parts(&alphabet);
            if !parts.is_empty() {
                assert_eq!(parts.iter().all(wins), wins(&goal), "{goal:?}");
                split[usize::from(wins(&goal))] += 1;
            }
        }
        assert!(split.iter().all(|&count| count > 50), "{split:?}");
    }

    /// Solves 3000 games by each method in turn, checks each winner's machine, and expects both
    /// players to win often.
    fn check_winners(seed: u64, draw: impl Fn(&mut fastrand::Rng, usize) -> Property) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut wins = 0;
        for round in 0..3000 {
            let alphabet = Alphabet::numbered(
                2,
                2,
                if random.bool() {
                    Player::System
                } else {
                    Player::Environment
                },
            );
            let property = draw(&mut random, round);
            let goal = Goal::new(&property, &alphabet);
            let method = [Method::Automata, Method::Delays, Method::Layers][round / 13 % 3];
            let build = || {
                let solution = solve_by(method, (&goal).into(), &alphabet, Wanted::Strategy);
                reduction::compacted(&solution.strategy().unwrap(), &alphabet)
            };
            let machine = budget::Budget::current()
                .run(build)
                .unwrap_or_else(|stop| panic!("{stop:?}: {method:?}, {property:?}"));
            assert_eq!(
                boundsynth_checker::flawed_state(&machine, &alphabet, Labelling::Edge),
                None
            );
            assert_eq!(
                boundsynth_checker::lost_play(&machine, &property, &alphabet),
                None,
                "{method:?}, {property:?}"
            );
            wins += usize::from(machine.player == Player::System);
        }
        assert!((600..2400).contains(&wins), "{wins}");
    }

    #[test]
    fn the_winner_of_a_random_formula_has_a_machine_that_passes_the_checker() {
        check_winners(2, |random, round| {
            Ltl::random(random, 4, 2 + round % 12).into()
        });
    }

    #[test]
    fn so_has_the_winner_with_past_operators() {
        check_winners(4, |random, round| {
            Ltl::random_with_past(random, 4, 2 + round % 7)
                .unary(Unary::Always)
                .into()
        });
    }

    #[test]
    fn so_has_the_winner_with_an_invariant_over_many_next_values() {
        check_winners(7, |random, round| {
            let mut literal = |steps: usize| {
                let signal = Ltl::signal(random.u32(..4));
                let literal = if random.bool() {
                    signal
                } else {
                    signal.negated()
                };
                (0..steps).fold(literal, |later, _| later.unary(Unary::Next))
            };
            let change = |place| {
                literal(0).binary(
                    Binary::Xor,
                    literal(if place == 0 { 1 + round % 2 } else { 1 }),
                )
            };
            let changes = Vec::from_iter((0..6).map(change));
            let cases = changes.chunks(2).map(|pair| Ltl::all(pair.to_vec()));
            let invariant = Ltl::junction(false, cases).unary(Unary::Always);
            let other = Ltl::random(random, 4, 3);
            match round % 3 {
                0 => invariant.implying(other),
                _ => Ltl::all([invariant, other]),
            }
            .into()
        });
    }

    #[test]
    fn so_has_the_winner_with_invariants_and_recurrences_on_both_sides() {
        check_winners(8, |random, round| {
            let mut side = || {
                let mut guard = || random_guard(random);
                let step = guard().implying(guard().unary(Unary::Next));
                let until_released = guard().binary(
                    Binary::Release,
                    guard().implying(guard().unary(Unary::Next)),
                );
                let recurrence = guard().unary(Unary::Eventually);
                Ltl::all([
                    Ltl::all([step, recurrence]).unary(Unary::Always),
                    until_released,
                ])
            };
            let specification = side().implying(side());
            if round % 3 == 0 {
                specification.negated()
            } else {
                specification
            }
            .into()
        });
    }

    #[test]
    fn so_has_the_winner_with_operators_nested_on_the_left() {
        check_winners(9, |random, round| {
            let operator = [Binary::Until, Binary::Release][round % 2];
            let depth = if round % 100 < 2 { 6 } else { 2 };
            let nested = (0..depth).fold(random_guard(random), |inner, _| {
                inner.binary(operator, random_guard(random))
            });
            let answer = random_guard(random).unary(Unary::Eventually);
            nested.binary(Binary::Xor, answer).into()
        });
    }

    /// One literal, or two in a conjunction or disjunction.
    fn random_guard(random: &mut fastrand::Rng) -> Ltl {
        let (is_conjunction, count) = (random.bool(), random.usize(1..=2));
        let literal = |_| match Ltl::signal(random.u32(..4)) {
            signal if random.bool() => signal.negated(),
            signal => signal,
        };
        Ltl::junction(is_conjunction, Vec::from_iter((0..count).map(literal)))
    }

    #[test]
    fn so_has_the_winner_over_finite_words() {
        check_winners(5, |random, round| {
            let formula = Ltl::random_with_past(random, 3, 2 + round % 7);
            Property {
                words: Words::Finite { alive: 3 },
                ..formula.into()
            }
        });
    }

    #[test]
    fn so_has_the_winner_on_any_automaton() {
        check_winners(6, |random, round| match round % 8 {
            0 => OmegaAutomaton::random(random, 3, 2, 2).into(),
            states => OmegaAutomaton::random(random, 4, states, 1).into(),
        });
    }
}
