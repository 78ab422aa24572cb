//! The Boolean structure of a formula as it was written, down to the parts that get a lemma.

use boundsynth_automata::translate::with_living_part;
use boundsynth_data::budget;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Ltl, Var};
use rustc_hash::FxHashMap;

/// What becomes of a conjunct.
#[derive(Clone, Copy)]
pub enum Conjunct {
    /// It is this one of the parts.
    Part(usize),
    /// It is the negation of this one of the conjunctions.
    Negation(usize),
}

#[derive(Default)]
pub struct Outline {
    /// Each comes after those within it.
    pub conjunctions: Vec<Vec<Conjunct>>,
    pub parts: Vec<Ltl>,
}

impl Outline {
    pub fn of(formula: &Ltl) -> Outline {
        let mut outline = Outline::default();
        outline.add(split(formula, true));
        outline
    }

    fn add(&mut self, conjuncts: Vec<Ltl>) -> usize {
        budget::checkpoint();
        let placed = |conjunct: Ltl| match split(&conjunct, false) {
            several if several.len() > 1 && !is_bounded(&conjunct) => {
                Conjunct::Negation(self.add(several))
            }
            _ => {
                self.parts.push(conjunct);
                Conjunct::Part(self.parts.len() - 1)
            }
        };
        let conjunction = conjuncts.into_iter().map(placed).collect();
        self.conjunctions.push(conjunction);
        self.conjunctions.len() - 1
    }
}

/// Whether it looks into the future only by `X`.
fn is_bounded(formula: &Ltl) -> bool {
    let looks_far = match formula.syntax() {
        Syntax::Unary(operator, _) => matches!(operator, Unary::Always | Unary::Eventually),
        Syntax::Binary(operator, ..) => formula.is_temporal() && !operator.is_past(),
        _ => false,
    };
    !looks_far && formula.operands().all(is_bounded)
}

/// The conjuncts that say that the formula has this value, in the order that the format lays down.
fn split(formula: &Ltl, value: bool) -> Vec<Ltl> {
    let mut conjuncts = Vec::new();
    split_under(&mut Vec::new(), formula, value, &mut conjuncts);
    conjuncts
}

/// The same under these operators, the outermost first.
fn split_under(operators: &mut Vec<Unary>, formula: &Ltl, value: bool, conjuncts: &mut Vec<Ltl>) {
    let (operator, operands) = match (formula.syntax(), value) {
        (Syntax::And(_), true) | (Syntax::Or(_), false) => (
            None,
            Vec::from_iter(formula.operands().map(|own| (own.clone(), value))),
        ),
        (Syntax::Unary(Unary::Not, only), _) => (None, vec![(only.clone(), !value)]),
        (Syntax::Binary(Binary::Implies, left, right), false) => {
            (None, vec![(left.clone(), true), (right.clone(), false)])
        }
        (Syntax::Binary(operator @ (Binary::Iff | Binary::Xor), left, right), _)
            if operators.is_empty() && !is_bounded(formula) =>
        {
            let right = right
                .clone()
                .with_value((*operator == Binary::Iff) == value);
            let implication =
                |from: &Ltl, to: &Ltl| from.clone().binary(Binary::Implies, to.clone());
            (
                None,
                vec![
                    (implication(left, &right), true),
                    (implication(&right, left), true),
                ],
            )
        }
        (Syntax::Unary(Unary::Always, only), true)
        | (Syntax::Unary(Unary::Eventually, only), false) => {
            (Some(Unary::Always), vec![(only.clone(), value)])
        }
        (Syntax::Unary(Unary::Next | Unary::StrongNext, only), _) => {
            (Some(Unary::Next), vec![(only.clone(), value)])
        }
        _ => {
            let whole = formula.clone().with_value(value);
            return conjuncts.push(
                operators
                    .iter()
                    .rfold(whole, |inner, &own| inner.unary(own)),
            );
        }
    };
    budget::checkpoint();
    let depth = operators.len();
    operators.extend(operator);
    for (operand, value) in &operands {
        split_under(operators, operand, *value, conjuncts);
    }
    operators.truncate(depth);
}

/// The formula over finite words as one over whole plays, with the same outline (De Giacomo and
/// Vardi, *Linear temporal logic and linear dynamic logic on finite traces*).
pub fn as_infinite(formula: &Ltl, alive: Var) -> Ltl {
    let living = while_alive(formula, &Ltl::signal(alive), &mut FxHashMap::default());
    with_living_part(living, alive)
}

fn while_alive(formula: &Ltl, alive: &Ltl, done: &mut FxHashMap<usize, Ltl>) -> Ltl {
    if let Some(known) = done.get(&formula.identity()) {
        return known.clone();
    }
    let inner = formula.map_operands(|operand| while_alive(operand, alive, done));
    let needed = |own: &Ltl| Ltl::all([alive.clone(), own.clone()]);
    let excused = |own: &Ltl| {
        let conjuncts = split(own, true).into_iter();
        Ltl::all(conjuncts.map(|own| alive.clone().binary(Binary::Implies, own)))
    };
    let result = match inner.syntax() {
        Syntax::Unary(operator @ (Unary::StrongNext | Unary::Eventually), only) => {
            needed(only).unary(*operator)
        }
        Syntax::Unary(operator @ (Unary::Next | Unary::Always), only) => {
            excused(only).unary(*operator)
        }
        Syntax::Binary(Binary::Until, left, right) => {
            left.clone().binary(Binary::Until, needed(right))
        }
        Syntax::Binary(Binary::WeakUntil, left, right) => {
            excused(left).binary(Binary::WeakUntil, needed(right))
        }
        Syntax::Binary(Binary::Release, left, right) => {
            left.clone().binary(Binary::Release, excused(right))
        }
        Syntax::Binary(Binary::StrongRelease, left, right) => {
            needed(left).binary(Binary::StrongRelease, right.clone())
        }
        _ => inner.clone(),
    };
    done.insert(formula.identity(), result.clone());
    result
}
