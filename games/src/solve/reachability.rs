//! The game for a goal over finite words: the system must reach a step after which it may end the
//! play (De Giacomo and Vardi, *Synthesis for LTL and LDL on finite traces*).
//!
//! The arena stays in BDDs, and the system's attractor grows on it until it holds the initial state
//! (Zhu, Tabajara, Li, Pu and Vardi, *Symbolic LTLf synthesis*).

use crate::arena::condition::Condition;
use crate::arena::finite_words;
use crate::arena::latches::Term;
use crate::arena::symbolic::{Arena, Rules};
use crate::solve::strategy::{Case, SymbolicStrategy, Victory, Wanted, WonArena};
use boundsynth_automata::Goal;
use boundsynth_automata::formula::Shape;
use boundsynth_data::{Alphabet, Ltl, Player, Var, budget, tuning};
use std::rc::Rc;

pub fn solve<'a>(goal: &Goal, alive: Var, alphabet: &'a Alphabet, wanted: Wanted) -> WonArena<'a> {
    let (formulas, formula) = goal.simplified();
    let solve_for = |formula: Ltl| attract(&goal.with_formula(formula), alive, alphabet, wanted);
    let mut outcome = solve_for(goal.formula.clone());
    let Shape::And(conjuncts) = formulas.shape(formula) else {
        return outcome;
    };
    if outcome.victory.winner == Player::System
        || wanted == Wanted::Winner
        || conjuncts.len() > tuning::dropped_conjuncts()
    {
        return outcome;
    }
    // An environment that beats some of the conjuncts beats them all, and has less to remember. The
    // longest go first.
    let mut needed: Vec<Ltl> = conjuncts
        .iter()
        .map(|&conjunct| formulas.export(conjunct))
        .collect();
    needed.sort_by_key(Ltl::size);
    for place in (0..needed.len()).rev() {
        let others = [&needed[..place], &needed[place + 1..]].concat();
        let smaller = solve_for(Ltl::all(others.clone()));
        if smaller.victory.winner == Player::Environment {
            (needed, outcome) = (others, smaller);
        }
    }
    outcome
}

/// The arena takes every letter for a living one. So the system's strategy adds `alive` until the play
/// may end, and the environment's keeps every prefix from satisfying the formula.
fn attract<'a>(goal: &Goal, alive: Var, alphabet: &'a Alphabet, wanted: Wanted) -> WonArena<'a> {
    let (circuit, over) = finite_words::build(goal, alive);
    let arena = Arena::new(
        &circuit,
        &Condition::Settles(vec![Term::latch_is(over, true)]),
        alphabet,
    );
    let living = arena.space.literal(alive, true);
    let mut attractor = arena.space.literal(alphabet.width() + over, true);
    // On these edges the system lives on although it may end the play, or ends it too soon.
    let mistimed = attractor.iff(&living);
    let mut layers = vec![Case::moving(attractor.clone(), living.complement())];
    while !arena.holds_in(&attractor, &arena.initial) {
        budget::checkpoint();
        let nearer = arena.edges_into(&attractor);
        let grown = arena.forcing(Player::System, &nearer);
        if grown == attractor {
            return WonArena {
                victory: Victory {
                    winner: Player::Environment,
                    strategy: Rc::new(SymbolicStrategy::Moves(nearer.complement())),
                    lost: attractor,
                },
                forbidden: arena.space.constant(false),
                is_finite: true,
                arena,
            };
        }
        attractor = grown;
        if wanted == Wanted::Strategy {
            layers.push(Case::moving(attractor.clone(), nearer.and(&living)));
        }
    }
    WonArena {
        victory: Victory {
            winner: Player::System,
            strategy: Rc::new(SymbolicStrategy::Cases(layers)),
            lost: arena.space.constant(false),
        },
        forbidden: mistimed,
        is_finite: true,
        arena,
    }
}
