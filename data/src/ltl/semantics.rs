//! What formulas mean on one word, finite or ultimately periodic.

use super::syntax::{Binary, Ltl, Syntax, Unary};
use crate::{Bdd, Var, budget};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The part of a play that a formula is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Words {
    /// All of it.
    Infinite,
    /// The steps in which the output `alive` holds (LTLf; De Giacomo and Vardi). It must hold in
    /// the first step, fail some day, and never hold again.
    Finite { alive: Var },
}

impl Words {
    pub fn renamed(self, rename: impl FnOnce(Var) -> Var) -> Words {
        match self {
            Words::Infinite => Words::Infinite,
            Words::Finite { alive } => Words::Finite {
                alive: rename(alive),
            },
        }
    }
}

/// A nonempty word. If it loops, the past operators must already repeat with the loop.
pub(super) struct Word {
    pub letters: Vec<Bdd>,
    /// `None` if the word ends with its last letter.
    pub loop_start: Option<usize>,
}

/// A formula's value at each position.
type Truth = Rc<[bool]>;

impl Word {
    pub fn satisfies(&self, formula: &Ltl) -> bool {
        self.truth(formula, &mut FxHashMap::default())[0]
    }

    pub fn first_failure(&self, formula: &Ltl) -> Option<usize> {
        let truth = self.truth(formula, &mut FxHashMap::default());
        truth.iter().position(|&holds| !holds)
    }

    fn after(&self, position: usize) -> Option<usize> {
        if position + 1 < self.letters.len() {
            Some(position + 1)
        } else {
            self.loop_start
        }
    }

    fn truth(&self, formula: &Ltl, known: &mut FxHashMap<usize, Truth>) -> Truth {
        if let Some(truth) = known.get(&formula.identity()) {
            return truth.clone();
        }
        if known.len() % 256 == 255 {
            budget::checkpoint();
        }
        let operands: Vec<Truth> = formula
            .operands()
            .map(|part| self.truth(part, known))
            .collect();
        let truth = match formula.syntax() {
            Syntax::Constant(value) => self.each(|_| *value),
            Syntax::Signal(var) => self.each(|at| self.letters[at].implies(Bdd::var(*var))),
            Syntax::And(_) => self.each(|at| operands.iter().all(|operand| operand[at])),
            Syntax::Or(_) => self.each(|at| operands.iter().any(|operand| operand[at])),
            Syntax::Unary(operator, _) => self.unary(*operator, &operands[0]),
            Syntax::Binary(operator, ..) => self.binary(*operator, &operands[0], &operands[1]),
        };
        known.insert(formula.identity(), truth.clone());
        truth
    }

    fn unary(&self, operator: Unary, body: &[bool]) -> Truth {
        match operator {
            Unary::Not => self.each(|at| !body[at]),
            Unary::Next => self.each(|at| self.after(at).is_none_or(|next| body[next])),
            Unary::StrongNext => self.each(|at| self.after(at).is_some_and(|next| body[next])),
            Unary::Eventually => self.backward(false, |at, later| body[at] || later),
            Unary::Always => self.backward(true, |at, later| body[at] && later),
            Unary::Previous => self.each(|at| at > 0 && body[at - 1]),
            Unary::Once => self.forward(false, |at, before| body[at] || before),
            Unary::Historically => self.forward(true, |at, before| body[at] && before),
        }
    }

    fn binary(&self, operator: Binary, left: &[bool], right: &[bool]) -> Truth {
        let until = |at: usize, further: bool| right[at] || left[at] && further;
        let release = |at: usize, further: bool| right[at] && (left[at] || further);
        match operator {
            Binary::Implies => self.each(|at| !left[at] || right[at]),
            Binary::Iff => self.each(|at| left[at] == right[at]),
            Binary::Xor => self.each(|at| left[at] != right[at]),
            Binary::Until => self.backward(false, until),
            Binary::WeakUntil => self.backward(true, until),
            Binary::StrongRelease => self.backward(false, release),
            Binary::Release => self.backward(true, release),
            Binary::Since => self.forward(false, until),
            Binary::Triggered => self.forward(true, release),
        }
    }

    fn each(&self, value: impl Fn(usize) -> bool) -> Truth {
        (0..self.letters.len()).map(value).collect()
    }

    /// The fixpoint of `step`, which gets a position and the value at the next. `at_end` is the
    /// value past a finite word, and on a loop chooses the greatest fixpoint. Two passes suffice,
    /// since the first settles the loop's start.
    fn backward(&self, at_end: bool, step: impl Fn(usize, bool) -> bool) -> Truth {
        let mut values = vec![at_end; self.letters.len()];
        for at in (0..values.len()).chain(0..values.len()).rev() {
            values[at] = step(at, self.after(at).map_or(at_end, |next| values[next]));
        }
        values.into()
    }

    /// `step` gets a position and the value at the one before.
    fn forward(&self, before_start: bool, step: impl Fn(usize, bool) -> bool) -> Truth {
        let values = (0..self.letters.len()).scan(before_start, |value, at| {
            *value = step(at, *value);
            Some(*value)
        });
        values.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ltl::lasso::Lasso;

    /// The textbook definitions, by quantifying over positions.
    struct Definition<'a> {
        word: &'a Lasso,
        /// The length of a finite word.
        length: Option<usize>,
        known: FxHashMap<(usize, usize), bool>,
    }

    impl Definition<'_> {
        fn holds(&mut self, formula: &Ltl, at: usize) -> bool {
            let stem = self.word.loop_start;
            let period = self.word.letters.len() - self.word.loop_start;
            if let Some(&known) = self.known.get(&(formula.identity(), at)) {
                return known;
            }
            // By then the operands have repeated, however many past operators they hold.
            let end = self
                .length
                .unwrap_or(at + stem + (formula.size() + 1) * period);
            let value = match formula.syntax() {
                Syntax::Constant(value) => *value,
                Syntax::Signal(var) => {
                    let place = if at < stem {
                        at
                    } else {
                        stem + (at - stem) % period
                    };
                    self.word.letters[place].implies(Bdd::var(*var))
                }
                Syntax::And(parts) => parts.iter().all(|part| self.holds(part, at)),
                Syntax::Or(parts) => parts.iter().any(|part| self.holds(part, at)),
                Syntax::Unary(operator, body) => match operator {
                    Unary::Not => !self.holds(body, at),
                    Unary::Next => at + 1 == end || self.holds(body, at + 1),
                    Unary::StrongNext => at + 1 < end && self.holds(body, at + 1),
                    Unary::Eventually => (at..end).any(|then| self.holds(body, then)),
                    Unary::Always => (at..end).all(|then| self.holds(body, then)),
                    Unary::Previous => at > 0 && self.holds(body, at - 1),
                    Unary::Once => (0..=at).any(|then| self.holds(body, then)),
                    Unary::Historically => (0..=at).all(|then| self.holds(body, then)),
                },
                Syntax::Binary(operator, left, right) => {
                    let future = Vec::from_iter(at..end);
                    let past = Vec::from_iter((0..=at).rev());
                    match operator {
                        Binary::Implies => !self.holds(left, at) || self.holds(right, at),
                        Binary::Iff => self.holds(left, at) == self.holds(right, at),
                        Binary::Xor => self.holds(left, at) != self.holds(right, at),
                        Binary::Until => self.reaches(left, right, true, &future),
                        Binary::Since => self.reaches(left, right, true, &past),
                        Binary::Release => !self.reaches(left, right, false, &future),
                        Binary::Triggered => !self.reaches(left, right, false, &past),
                        Binary::WeakUntil => {
                            self.reaches(left, right, true, &future)
                                || (at..end).all(|then| self.holds(left, then))
                        }
                        Binary::StrongRelease => {
                            !self.reaches(left, right, false, &future)
                                && (at..end).any(|then| self.holds(left, then))
                        }
                    }
                }
            };
            self.known.insert((formula.identity(), at), value);
            value
        }

        /// Whether `right` has the value at one of the positions, and `left` has it at all that are
        /// listed before.
        fn reaches(&mut self, left: &Ltl, right: &Ltl, value: bool, positions: &[usize]) -> bool {
            let first = positions
                .iter()
                .position(|&at| self.holds(right, at) == value);
            first.is_some_and(|first| {
                positions[..first]
                    .iter()
                    .all(|&at| self.holds(left, at) == value)
            })
        }
    }

    #[test]
    fn formulas_mean_what_their_definitions_say() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut satisfied = 0;
        for round in 0..6000 {
            let formula = Ltl::random_with_past(&mut random, 2, 1 + round % 12);
            let word = Lasso::random(&mut random, 2);
            let holds = |length| {
                Definition {
                    word: &word,
                    length,
                    known: FxHashMap::default(),
                }
                .holds(&formula, 0)
            };
            assert_eq!(
                word.satisfies(&formula),
                holds(None),
                "{formula:?} on {word:?}"
            );

            let mut letters: Vec<Bdd> = word
                .letters
                .iter()
                .map(|&letter| letter & Bdd::var(2))
                .collect();
            letters.push(word.letters[0] & !Bdd::var(2));
            let ending = Lasso {
                letters,
                loop_start: word.letters.len(),
            };
            let on_finite_word = ending.satisfies_over(Words::Finite { alive: 2 }, &formula);
            assert_eq!(
                on_finite_word,
                holds(Some(word.letters.len())),
                "{formula:?} on {word:?}"
            );
            satisfied += usize::from(on_finite_word);
        }
        assert!((2000..4000).contains(&satisfied));
    }
}
