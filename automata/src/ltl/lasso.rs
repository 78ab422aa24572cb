//! Ultimately periodic words, and what formulas mean on them.

use super::{Binary, Ltl, Syntax, Unary};
use crate::{Bdd, Var};

/// The word that runs through `letters` and then repeats them from `loop_start` on. Each letter is a full valuation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lasso {
    pub letters: Vec<Bdd>,
    pub loop_start: usize,
}

impl Lasso {
    pub fn after(&self, position: usize) -> usize {
        if position + 1 == self.letters.len() { self.loop_start } else { position + 1 }
    }

    /// The same word with the shortest stem and loop.
    pub fn shortened(mut self) -> Lasso {
        let cycle = &self.letters[self.loop_start..];
        let repeats = |&period: &usize| cycle.chunks(period).all(|chunk| *chunk == cycle[..period]);
        self.letters.truncate(self.loop_start + (1..cycle.len()).find(repeats).unwrap_or(cycle.len()));
        while self.loop_start > 0 && self.letters.last() == Some(&self.letters[self.loop_start - 1]) {
            self.letters.pop();
            self.loop_start -= 1;
        }
        self
    }

    pub fn satisfies(&self, formula: &Ltl) -> bool {
        self.truth(formula)[0]
    }

    /// The formula's value at each position.
    fn truth(&self, formula: &Ltl) -> Vec<bool> {
        let parts: Vec<Vec<bool>> = formula.operands().map(|part| self.truth(part)).collect();
        let each = |value: &dyn Fn(usize) -> bool| (0..self.letters.len()).map(value).collect();
        let (left, right) = (|at: usize| parts[0][at], |at: usize| parts[1][at]);
        match formula.syntax() {
            Syntax::Constant(value) => each(&|_| *value),
            Syntax::Signal(var) => each(&|at| self.letters[at].implies(Bdd::var(*var))),
            Syntax::And(_) => each(&|at| parts.iter().all(|part| part[at])),
            Syntax::Or(_) => each(&|at| parts.iter().any(|part| part[at])),
            Syntax::Unary(Unary::Not, _) => each(&|at| !left(at)),
            Syntax::Unary(Unary::Next, _) => each(&|at| left(self.after(at))),
            Syntax::Unary(Unary::Eventually, _) => self.fixpoint(false, |at, later| left(at) || later),
            Syntax::Unary(Unary::Always, _) => self.fixpoint(true, |at, later| left(at) && later),
            Syntax::Binary(Binary::Implies, ..) => each(&|at| !left(at) || right(at)),
            Syntax::Binary(Binary::Iff, ..) => each(&|at| left(at) == right(at)),
            Syntax::Binary(Binary::Xor, ..) => each(&|at| left(at) != right(at)),
            Syntax::Binary(operator @ (Binary::Until | Binary::WeakUntil), ..) => {
                self.fixpoint(*operator == Binary::WeakUntil, |at, later| right(at) || left(at) && later)
            }
            Syntax::Binary(operator, ..) => {
                self.fixpoint(*operator == Binary::Release, |at, later| right(at) && (left(at) || later))
            }
        }
    }

    /// Two backward passes settle every position: the first settles the start of the loop.
    fn fixpoint(&self, greatest: bool, step: impl Fn(usize, bool) -> bool) -> Vec<bool> {
        let mut values = vec![greatest; self.letters.len()];
        for at in (0..values.len()).chain(0..values.len()).rev() {
            values[at] = step(at, values[self.after(at)]);
        }
        values
    }

    /// The machine whose only play is this word.
    #[cfg(test)]
    pub fn machine(&self) -> crate::Machine {
        crate::Machine::explore(crate::Player::System, [0], |at| vec![(self.letters[at], self.after(at))])
    }

    pub fn random(random: &mut fastrand::Rng, signals: Var) -> Lasso {
        let length = random.usize(1..7);
        let letters = (0..length).map(|_| Bdd::cube((0..signals).map(|var| (var, random.bool())))).collect();
        Lasso { letters, loop_start: random.usize(..length) }
    }
}
