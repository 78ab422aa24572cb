//! The game for a formula as it was written, whose solution is a certificate.
//!
//! The other games simplify the whole formula first, which the checker could not follow. Here only the
//! parts of its `outline` are simplified, so that each keeps a condition of its own.

mod outline;
mod strategy;
mod tables;
#[cfg(test)]
mod tests;

use crate::arena::condition::Condition;
use crate::arena::decompose::decompose_each;
use crate::arena::invariants::Delaying;
use crate::arena::symbolic::Arena;
use crate::solve::method::Method;
use crate::solve::strategy::{Wanted, WonArena};
use crate::solve::zielonka::Extent;
use crate::{SolvedGame, SolvedGoal};
use boundsynth_automata::Goal;
use boundsynth_automata::formula::{Formula, Formulas};
use boundsynth_automata::translate::each_without_past;
use boundsynth_data::certificate::{Certificate, Group, RankedStrategy};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Words;
use boundsynth_data::omega::Acceptance;
use boundsynth_data::{Alphabet, Ltl, Property, Var};
use outline::{Conjunct, Outline};
use rustc_hash::FxHashMap;
use strategy::Functions;

pub struct CertifyingGame<'a> {
    method: Method,
    arena: Arena<'a>,
    conjunctions: Vec<Vec<Group>>,
    constants: Vec<(Var, bool)>,
}

impl<'a> CertifyingGame<'a> {
    /// The game for the property's formula, on plays in which these signals are constant.
    pub fn new(
        method: Method,
        property: &Property,
        constants: &[(Var, bool)],
        alphabet: &'a Alphabet,
    ) -> Self {
        let formula = match property.words {
            Words::Infinite => property.formula.clone(),
            Words::Finite { alive } => outline::as_infinite(&property.formula, alive),
        };
        let values = FxHashMap::from_iter(constants.iter().copied());
        let outline = Outline::of(&formula.map_signals(&mut |var| {
            values
                .get(&var)
                .map_or_else(|| Ltl::signal(var), |&value| Ltl::constant(value))
        }));
        let (parts, past) = each_without_past(&outline.parts, alphabet.width());
        let delaying = match method {
            Method::TransitionRelation => Delaying::AllRules,
            _ => Delaying::WideInvariants,
        };
        let mut conjunctions = Vec::new();
        let (latches, conditions) = decompose_each(&past, delaying, |formulas| {
            let mut lemmas = Vec::new();
            for conjuncts in &outline.conjunctions {
                conjunctions.push(grouped(conjuncts, &parts, formulas, &mut lemmas));
            }
            lemmas
        });
        let arena = Arena::without_colours(&latches, alphabet);
        let Condition::All(conditions) = arena.condition(&conditions) else {
            unreachable!("there is one condition for each lemma")
        };
        let mut colours = Numbering::default();
        let conditions = conditions.iter().map(|own| own.over_colours(&mut colours));
        let acceptance = fill_in(&mut conjunctions, conditions);
        CertifyingGame {
            method,
            arena: arena.coloured(colours.into_items(), &acceptance),
            conjunctions,
            constants: constants.to_vec(),
        }
    }

    /// It holds only if its winner writes all of the constants.
    pub fn certificate(self) -> Certificate {
        let (winner, ranking) = self.method.ranking(&self.arena);
        self.tables(winner, &ranking, &Functions::default())
            .certificate
    }

    /// For a game without constants. It reports when the game is solved.
    pub fn ranked_strategy(self, when_solved: impl FnOnce()) -> RankedStrategy {
        let (winner, ranking) = self.method.ranking(&self.arena);
        when_solved();
        let functions = Functions::new(&self.arena, winner, &ranking);
        self.tables(winner, &ranking, &functions)
    }

    /// For a game without constants, whose goal this is.
    pub fn solved(self, goal: &Goal, wanted: Wanted) -> SolvedGoal<'a> {
        let (arena, victory) = self
            .method
            .solve_arena(self.arena, Extent::InitialState, wanted);
        let alphabet = arena.alphabet;
        SolvedGoal::of_one_game(
            goal,
            SolvedGame::Symbolic(WonArena::new(arena, victory).into()),
            alphabet,
        )
    }
}

/// The groups of a conjunction, still without their conditions. It adds the formula of each lemma.
/// The safety parts share one, since they share their latches.
fn grouped(
    conjuncts: &[Conjunct],
    parts: &[Ltl],
    formulas: &mut Formulas,
    lemmas: &mut Vec<Formula>,
) -> Vec<Group> {
    let lemma = |conjuncts| Group::Lemma {
        conjuncts,
        condition: Acceptance::TRUE,
    };
    let (mut groups, mut safety) = (Vec::new(), Vec::new());
    for (conjunct, &own) in conjuncts.iter().enumerate() {
        match own {
            Conjunct::Negation(of) => groups.push(Group::Negation { conjunct, of }),
            Conjunct::Part(part) => match formulas.import(&parts[part]) {
                formula if formulas.is_safety(formula) => safety.push((conjunct, formula)),
                formula => {
                    lemmas.push(formula);
                    groups.push(lemma(vec![conjunct]));
                }
            },
        }
    }
    if !safety.is_empty() {
        let (conjuncts, parts): (Vec<usize>, Vec<Formula>) = safety.into_iter().unzip();
        lemmas.push(formulas.and(parts));
        groups.push(lemma(conjuncts));
    }
    groups
}

/// Gives the lemmas their conditions, in order. It returns the condition for the whole formula.
fn fill_in(
    conjunctions: &mut [Vec<Group>],
    mut conditions: impl Iterator<Item = Acceptance>,
) -> Acceptance {
    let mut acceptances: Vec<Acceptance> = Vec::new();
    for groups in conjunctions {
        let acceptance = |group: &mut Group| match group {
            Group::Lemma { condition, .. } => {
                *condition = conditions.next().expect("each lemma has one");
                condition.clone()
            }
            Group::Negation { of, .. } => acceptances[*of].negated(),
        };
        acceptances.push(Acceptance::all(Vec::from_iter(
            groups.iter_mut().map(acceptance),
        )));
    }
    acceptances
        .pop()
        .expect("the whole formula is a conjunction")
}
