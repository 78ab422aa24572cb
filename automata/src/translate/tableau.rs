//! The tableau whose states are conjunctions, made a Büchi automaton on the fly.

use super::expansion::{Atom, Expansion};
use crate::graph::{self, Numbering};
use crate::ltl::{Formula, Formulas};
use crate::{Bdd, Buchi, Var, budget};
use rustc_hash::FxHashMap;

const MAX_BRANCHES: usize = 200_000;
const MAX_EDGES: usize = 8_000_000;

pub struct Branch {
    pub guard: Bdd,
    pub target: Formula,
    /// The `U` formulas that this step puts off, in order.
    pub promises: Vec<Formula>,
}

/// The least demanding ways to satisfy `state` on each letter.
pub fn branches(expansion: &mut Expansion, state: Formula) -> Vec<Branch> {
    let (mut models, mut guards) = (Numbering::default(), Vec::new());
    for (guard, rest) in expansion.expand(state).split_at(expansion.width) {
        let least =
            rest.cover(rest, MAX_BRANCHES).unwrap_or_else(|| budget::give_up("the automaton branches too widely"));
        guards.extend(least.into_iter().map(|model| (models.number(model), guard)));
        budget::within(guards.len(), MAX_EDGES, "automaton edges");
    }
    let branch = |(model, guard): (usize, Bdd)| {
        let (mut later, mut promises) = (Vec::new(), Vec::new());
        for &(var, _) in &models[model] {
            match expansion.atom(var) {
                Atom::Later(formula) => later.push(formula),
                Atom::Promise(until) => promises.push(until),
            }
        }
        promises.sort_unstable();
        Branch { guard, target: expansion.formulas.and(later), promises }
    };
    graph::join_guards(guards).into_iter().map(branch).filter(|branch| branch.target != Formula::FALSE).collect()
}

/// Disjuncts become separate initial states, so the automaton of a disjunction is the union of those of its parts.
/// A state also names the promise that it waits to see kept; an edge accepts when it has gone through them all.
pub fn buchi(formulas: &mut Formulas, formula: Formula, width: Var) -> Buchi {
    let initial: Vec<_> = formulas.disjuncts(formula, true).into_iter().map(|part| (part, None)).collect();
    let (mut expansion, mut known, mut edges) = (Expansion::new(formulas, width), FxHashMap::default(), 0);
    Buchi::explore(initial, |(state, awaited): (Formula, Option<Formula>)| {
        let options: &Vec<Branch> = known.entry(state).or_insert_with(|| branches(&mut expansion, state));
        edges += options.len();
        budget::within(edges, MAX_EDGES, "automaton edges");
        let edge = |branch: &Branch| {
            let pending = branch.promises.iter().find(|&&promise| Some(promise) >= awaited);
            let awaited = pending.or(branch.promises.first()).copied();
            (branch.guard, (branch.target, awaited), pending.is_none())
        };
        options.iter().map(edge).collect()
    })
}
