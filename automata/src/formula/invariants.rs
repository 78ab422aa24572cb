//! When the invariants of a specification let the system write something.

use boundsynth_data::ltl::{Syntax, Unary};
use boundsynth_data::{Alphabet, Bdd, Ltl, Player, Var};

/// It holds in every step but the first. The other variables are the signals, each a step ago and then now.
const HAS_BEGUN: Var = 0;

fn variable(signal: Var, is_now: bool) -> Var {
    2 * signal + 1 + Var::from(is_now)
}

/// What some guarantees say of a letter, given the one before it.
pub struct StepRelation {
    allowed: Bdd,
    /// What may have come before. In the first step, each signal counts as false, as under `Y`.
    earlier: Bdd,
}

impl StepRelation {
    /// It takes in the conjuncts about the first letter, about each letter, and about each two in a row.
    pub fn new<'a>(
        guarantees: impl IntoIterator<Item = &'a Ltl>,
        alphabet: &Alphabet,
    ) -> StepRelation {
        let has_begun = Bdd::var(HAS_BEGUN);
        let nothing =
            Bdd::cube((0..alphabet.width()).map(|signal| (variable(signal, false), false)));
        let (mut allowed, mut earlier) = (Bdd::TRUE, has_begun | nothing);
        let mut todo = Vec::from_iter(guarantees.into_iter().map(|formula| (formula, false)));
        while let Some((formula, is_invariant)) = todo.pop() {
            match formula.syntax() {
                Syntax::And(parts) => todo.extend(parts.iter().map(|part| (part, is_invariant))),
                Syntax::Unary(Unary::Always, body) => todo.push((body, true)),
                _ => match (guard(formula, true), guard(formula, false), is_invariant) {
                    (Some(now), _, false) => allowed &= has_begun | now,
                    (Some(now), Some(before), true) => {
                        allowed &= now;
                        earlier &= !has_begun | before;
                    }
                    (None, Some(step), true) => allowed &= !has_begun | step,
                    _ => {}
                },
            }
        }
        StepRelation { allowed, earlier }
    }

    /// A formula over the inputs and the last letter that says whether the system may write the answer, unless that
    /// takes more than so many products.
    pub fn enabling(&self, answer: Bdd, alphabet: &Alphabet, products: usize) -> Option<Ltl> {
        let [inputs, outputs] = [&alphabet.inputs, &alphabet.outputs].map(|side| {
            Bdd::of_vars(&Vec::from_iter(
                side.vars.iter().map(|&signal| variable(signal, true)),
            ))
        });
        let possible = |moves: Bdd| match alphabet.first {
            Player::System => moves.forall(inputs).exists(outputs),
            Player::Environment => moves.exists(outputs),
        };
        let enabled =
            possible(self.allowed & answer.compose(|signal| Bdd::var(variable(signal, true))));
        let care = self.earlier & possible(self.allowed);
        let literal = |(var, value): (Var, bool)| {
            let atom = match var.checked_sub(1) {
                None => Ltl::constant(true).unary(Unary::Previous),
                Some(place) if place % 2 == 0 => Ltl::signal(place / 2).unary(Unary::Previous),
                Some(place) => Ltl::signal(place / 2),
            };
            atom.with_value(value)
        };
        let cubes = (enabled & care).cover(enabled | !care, products)?;
        Some(Ltl::any(
            cubes
                .into_iter()
                .map(|cube| Ltl::all(cube.into_iter().map(literal))),
        ))
    }
}

/// The formula, read at this step or the one before, unless it speaks of any other step.
fn guard(formula: &Ltl, is_now: bool) -> Option<Bdd> {
    fn renamed(formula: &Ltl, is_now: bool) -> Option<Ltl> {
        match formula.syntax() {
            Syntax::Signal(signal) => Some(Ltl::signal(variable(*signal, is_now))),
            Syntax::Unary(Unary::Next | Unary::StrongNext, later) if !is_now => {
                renamed(later, true)
            }
            _ if formula.is_temporal() => None,
            _ => {
                let mut operands = formula
                    .operands()
                    .map(|own| renamed(own, is_now))
                    .collect::<Option<Vec<_>>>()?
                    .into_iter();
                Some(formula.map_operands(|_| operands.next().expect("each operand is renamed")))
            }
        }
    }
    renamed(formula, is_now)?.to_guard()
}
