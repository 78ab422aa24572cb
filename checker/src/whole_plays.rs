//! Restates a property for the games of the `relaxation` module, which are over infinite words, and may have one more
//! round at the start.

use boundsynth_data::ltl::{Binary, Syntax, Unary, Words};
use boundsynth_data::omega::Edge;
use boundsynth_data::{Bdd, Ltl, OmegaAutomaton, Property};
use rustc_hash::FxHashMap;

/// Changes each subformula, from the inside out. What was shared stays shared.
fn rewritten(formula: &Ltl, change: &impl Fn(Ltl) -> Ltl, done: &mut FxHashMap<usize, Ltl>) -> Ltl {
    if let Some(known) = done.get(&formula.identity()) {
        return known.clone();
    }
    let result = change(formula.map_operands(|operand| rewritten(operand, change, done)));
    done.insert(formula.identity(), result.clone());
    result
}

/// Holds at the steps of a play that a formula over these words is about.
pub fn is_alive(words: Words) -> Ltl {
    match words {
        Words::Infinite => Ltl::constant(true),
        Words::Finite { alive } => Ltl::signal(alive),
    }
}

/// The formula over infinite words that has the same value at each living step of a play that ends for good.
pub fn at_living_steps(formula: &Ltl, words: Words) -> Ltl {
    if words == Words::Infinite {
        return formula.clone();
    }
    let alive = is_alive(words);
    let and_alive = |part: &Ltl| Ltl::all([alive.clone(), part.clone()]);
    let or_over = |part: &Ltl| Ltl::any([alive.clone().negated(), part.clone()]);
    let change = |formula: Ltl| match formula.syntax() {
        Syntax::Unary(operator @ (Unary::StrongNext | Unary::Eventually), body) => {
            and_alive(body).unary(*operator)
        }
        Syntax::Unary(operator @ (Unary::Next | Unary::Always), body) => {
            or_over(body).unary(*operator)
        }
        Syntax::Binary(operator @ (Binary::Until | Binary::StrongRelease), left, right) => {
            left.clone().binary(*operator, and_alive(right))
        }
        Syntax::Binary(operator @ (Binary::WeakUntil | Binary::Release), left, right) => {
            left.clone().binary(*operator, or_over(right))
        }
        _ => formula,
    };
    rewritten(formula, &change, &mut FxHashMap::default())
}

/// The same plays, as a property over infinite words.
pub fn over_infinite_words(property: &Property) -> Property {
    let mut formula = at_living_steps(&property.formula, property.words);
    if property.words != Words::Infinite {
        let alive = is_alive(property.words);
        let over = alive.clone().negated();
        let stays_over = over.clone().implying(over.clone().unary(Unary::Next));
        formula = Ltl::all([
            alive,
            stays_over.unary(Unary::Always),
            over.unary(Unary::Eventually),
            formula,
        ]);
    }
    Property::from(formula).and(property.automata.iter().cloned())
}

/// The infinite words that satisfy the formula once their first letter is cut off.
pub fn after_first_round(formula: &Ltl) -> Ltl {
    let has_begun = Ltl::constant(true).unary(Unary::Previous);
    let and_begun = |part: &Ltl| Ltl::all([has_begun.clone(), part.clone()]);
    let if_begun = |part: &Ltl| has_begun.clone().implying(part.clone());
    let change = |formula: Ltl| match formula.syntax() {
        Syntax::Unary(operator @ (Unary::Previous | Unary::Once), body) => {
            and_begun(body).unary(*operator)
        }
        Syntax::Unary(Unary::Historically, body) => if_begun(body).unary(Unary::Historically),
        Syntax::Binary(Binary::Since, left, right) => {
            left.clone().binary(Binary::Since, and_begun(right))
        }
        Syntax::Binary(Binary::Triggered, left, right) => {
            left.clone().binary(Binary::Triggered, if_begun(right))
        }
        _ => formula,
    };
    rewritten(formula, &change, &mut FxHashMap::default()).unary(Unary::Next)
}

/// The same for an automaton.
pub fn skipping_first_round(automaton: &OmegaAutomaton) -> OmegaAutomaton {
    let mut edges = automaton.edges.to_vec();
    edges.push(vec![Edge {
        guard: Bdd::TRUE,
        target: automaton.start,
        marks: Vec::new(),
    }]);
    OmegaAutomaton::new(edges, automaton.states(), automaton.acceptance.clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use boundsynth_data::Lasso;

    #[test]
    fn restated_formulas_keep_their_meaning() {
        let mut random = fastrand::Rng::with_seed(29);
        for round in 0..3000 {
            let formula = Ltl::random_with_past(&mut random, 2, 1 + round % 9);
            let finite = Property {
                words: Words::Finite { alive: 2 },
                ..formula.clone().into()
            };
            let play = Lasso::random_ending(&mut random, 2);
            assert_eq!(
                play.satisfies(&over_infinite_words(&finite).formula),
                play.satisfies_over(finite.words, &formula),
                "{formula:?} {play:?}"
            );
            let first = Lasso::random(&mut random, 3).letters[0];
            let longer = Lasso {
                letters: [&[first], &play.letters[..]].concat(),
                loop_start: play.loop_start + 1,
            };
            assert_eq!(
                longer.satisfies(&after_first_round(&formula)),
                play.satisfies(&formula),
                "{formula:?} {longer:?}"
            );
        }
    }
}
