//! Deterministic co-Büchi automata for persistence formulas, by progression with a breakpoint
//! (Sickert and Esparza, *An efficient normalisation procedure for linear temporal logic and very
//! weak alternating automata*).
//!
//! Such a formula holds exactly if, from some step on, its safety parts alone can satisfy what is
//! left of it. A state pairs what is left with one attempt at that; a failed attempt has priority 1
//! and starts the next.

use super::expansion::Expansion;
use crate::Parity;
use crate::formula::{Formula, Formulas};
use crate::parity::Step;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Var, budget};
use rustc_hash::FxHashMap;

/// Both are functions of the expansion's atoms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    remainder: Bdd,
    attempt: Bdd,
}

struct Progression<'a> {
    expansion: Expansion<'a>,
    known: FxHashMap<Bdd, Vec<(Bdd, Bdd)>>,
    /// `G x`, if the formula is `FG x` with a safety formula `x`. No prefix changes what is left of
    /// that formula, and each attempt is `G x`.
    fixed_attempt: Option<Bdd>,
}

/// It gives up if the automaton takes more than `limit` states to build.
pub fn co_buchi(formulas: &mut Formulas, formula: Formula, width: Var, limit: usize) -> Parity {
    let always = formulas
        .persisting(formula)
        .map(|body| formulas.always(body));
    let always = always.filter(|&always| formulas.is_safety(always));
    let mut expansion = Expansion::without_promises(formulas, width);
    let fixed_attempt = always.map(|always| expansion.later(always));
    let remainder = expansion.later(formula);
    let mut progression = Progression {
        expansion,
        known: FxHashMap::default(),
        fixed_attempt,
    };
    let mut states = Numbering::starting_with(State {
        remainder,
        attempt: progression.new_attempt(remainder),
    });
    let steps = states.explore(|state, states| {
        budget::within(
            states.len(),
            limit,
            "deterministic states for a part of the formula",
        );
        progression.steps(state, states)
    });
    let steps = steps.into();
    Parity { steps, start: 0 }.reduced()
}

impl Progression<'_> {
    /// Guards that cover all letters, each with what is left after it.
    fn successors(&mut self, remainder: Bdd) -> Vec<(Bdd, Bdd)> {
        let compute = || {
            let mut parts = self
                .expansion
                .expand_atoms(remainder)
                .split_at(self.expansion.width);
            parts.push((!Bdd::any(parts.iter().map(|&(guard, _)| guard)), Bdd::FALSE));
            parts.retain(|(guard, _)| !guard.is_false());
            parts
        };
        self.known.entry(remainder).or_insert_with(compute).clone()
    }

    /// The remainder with all but its safety parts taken for false.
    fn new_attempt(&self, remainder: Bdd) -> Bdd {
        let is_safety = |var| {
            self.expansion
                .formulas
                .is_safety(self.expansion.postponed(var))
        };
        self.fixed_attempt.unwrap_or_else(|| {
            remainder.compose(|var| {
                if is_safety(var) {
                    Bdd::var(var)
                } else {
                    Bdd::FALSE
                }
            })
        })
    }

    fn steps(&mut self, state: State, states: &mut Numbering<State>) -> Vec<Step> {
        let is_progressing = self.fixed_attempt.is_none();
        let remainders = if is_progressing {
            self.successors(state.remainder)
        } else {
            vec![(Bdd::TRUE, state.remainder)]
        };
        let attempts = self.successors(state.attempt);
        let mut steps = Vec::new();
        for (guard, remainder) in remainders {
            let new_attempt = self.new_attempt(remainder);
            let in_step = [(guard, remainder)];
            let attempts = if is_progressing && state.attempt == state.remainder {
                &in_step
            } else {
                &attempts[..]
            };
            for &(attempt_guard, attempt) in
                attempts.iter().filter(|(letters, _)| letters.meets(guard))
            {
                // Once only safety parts are left, no attempt is better than all of them.
                let restarts = attempt.is_false() || is_progressing && new_attempt == remainder;
                let target = states.number(State {
                    remainder,
                    attempt: if restarts { new_attempt } else { attempt },
                });
                steps.push(Step {
                    guard: guard & attempt_guard,
                    target,
                    priority: u32::from(attempt.is_false()),
                });
            }
        }
        steps
    }
}
