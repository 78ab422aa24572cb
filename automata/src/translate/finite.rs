//! Turns a formula over finite words into one over whole plays (De Giacomo and Vardi, *Linear
//! temporal logic and linear dynamic logic on finite traces*).
//!
//! Each operator is restricted to the steps in which `alive` holds. Since the play must end,
//! waiting for ever is impossible anyway, so `U` can become `W`. The result is one safety formula
//! and the one promise `F !alive`.

use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Ltl, Var, budget};
use rustc_hash::FxHashMap;

/// Holds on the plays that have a living part, and whose living part satisfies the formula.
pub fn over_whole_plays(formula: &Ltl, alive: Var) -> Ltl {
    let mut restriction = Restriction {
        alive: Ltl::signal(alive),
        over: Ltl::signal(alive).negated(),
        known: FxHashMap::default(),
    };
    with_living_part(restriction.of(formula, true), alive)
}

/// Holds on the plays that start alive, end for good, and satisfy the formula.
pub fn with_living_part(formula: Ltl, alive: Var) -> Ltl {
    let alive = Ltl::signal(alive);
    let over = alive.clone().negated();
    Ltl::all([
        alive.clone(),
        Ltl::any([alive, over.clone().unary(Unary::Next)]).unary(Unary::Always),
        over.unary(Unary::Eventually),
        formula,
    ])
}

struct Restriction {
    alive: Ltl,
    over: Ltl,
    known: FxHashMap<(usize, bool), Ltl>,
}

impl Restriction {
    /// Says, at a living step, that the formula has this value. Negations move inward, to keep it a
    /// safety formula.
    fn of(&mut self, formula: &Ltl, value: bool) -> Ltl {
        if let Some(known) = self.known.get(&(formula.identity(), value)) {
            return known.clone();
        }
        budget::checkpoint();
        let restricted = match formula.syntax() {
            Syntax::Constant(_) | Syntax::Signal(_) => formula.clone().with_value(value),
            Syntax::And(parts) => {
                Ltl::junction(value, parts.iter().map(|part| self.of(part, value)))
            }
            Syntax::Or(parts) => {
                Ltl::junction(!value, parts.iter().map(|part| self.of(part, value)))
            }
            Syntax::Unary(operator, body) => self.unary(*operator, body, value),
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, value),
        };
        self.known
            .insert((formula.identity(), value), restricted.clone());
        restricted
    }

    fn unary(&mut self, operator: Unary, body: &Ltl, value: bool) -> Ltl {
        if operator == Unary::Not {
            return self.of(body, !value);
        }
        if operator.is_past() {
            // All steps before a living one are living.
            return self.of(body, true).unary(operator).with_value(value);
        }
        let body = self.of(body, value);
        match (operator, value) {
            (Unary::Next, true) | (Unary::StrongNext, false) => {
                self.or_over(body).unary(Unary::Next)
            }
            (Unary::Next, false) | (Unary::StrongNext, true) => {
                self.and_alive(body).unary(Unary::Next)
            }
            (Unary::Always, true) | (Unary::Eventually, false) => {
                self.or_over(body).unary(Unary::Always)
            }
            _ => self.until(Ltl::constant(true), body),
        }
    }

    fn binary(&mut self, operator: Binary, left: &Ltl, right: &Ltl, value: bool) -> Ltl {
        match operator {
            Binary::Implies => {
                Ltl::junction(!value, [self.of(left, !value), self.of(right, value)])
            }
            Binary::Iff | Binary::Xor => {
                // Two implications, so that a conjunction around them can be taken apart.
                let equal = (operator == Binary::Iff) == value;
                let if_left = Ltl::any([self.of(left, false), self.of(right, equal)]);
                let if_not_left = Ltl::any([self.of(left, true), self.of(right, !equal)]);
                Ltl::all([if_left, if_not_left])
            }
            Binary::Since | Binary::Triggered => self
                .of(left, true)
                .binary(operator, self.of(right, true))
                .with_value(value),
            _ => {
                let left = self.of(left, value);
                let right = self.of(right, value);
                match (operator, value) {
                    (Binary::Until, true) | (Binary::Release, false) => self.until(left, right),
                    (Binary::Until, false) | (Binary::Release, true) => {
                        left.binary(Binary::Release, self.or_over(right))
                    }
                    (Binary::WeakUntil, true) | (Binary::StrongRelease, false) => {
                        self.or_over(left).binary(Binary::WeakUntil, right)
                    }
                    _ => self.until(right.clone(), Ltl::all([left, right])),
                }
            }
        }
    }

    /// The play may not end before `right` has held.
    fn until(&self, left: Ltl, right: Ltl) -> Ltl {
        self.and_alive(left)
            .binary(Binary::WeakUntil, self.and_alive(right))
    }

    fn and_alive(&self, formula: Ltl) -> Ltl {
        Ltl::all([self.alive.clone(), formula])
    }

    fn or_over(&self, formula: Ltl) -> Ltl {
        Ltl::any([self.over.clone(), formula])
    }
}
