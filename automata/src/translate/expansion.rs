//! Unfolds a formula by one step, into a BDD over the signals and, below them, what is left for later.

use crate::graph::Numbering;
use crate::ltl::{Formula, Formulas, Shape};
use crate::{Bdd, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The formula holds from the next step.
    Later(Formula),
    /// The `U` is put off in this step.
    Promise(Formula),
}

pub struct Expansion<'a> {
    pub formulas: &'a mut Formulas,
    /// The number of signal variables.
    pub width: Var,
    /// Otherwise putting off a `U` leaves no trace.
    with_promises: bool,
    atoms: Numbering<Atom>,
    done: FxHashMap<Formula, Bdd>,
}

impl<'a> Expansion<'a> {
    pub fn new(formulas: &'a mut Formulas, width: Var) -> Self {
        Expansion { formulas, width, with_promises: true, atoms: Numbering::default(), done: FxHashMap::default() }
    }

    pub fn without_promises(formulas: &'a mut Formulas, width: Var) -> Self {
        Expansion { with_promises: false, ..Expansion::new(formulas, width) }
    }

    pub fn atom(&self, var: Var) -> Atom {
        self.atoms[(var - self.width) as usize]
    }

    fn variable(&mut self, atom: Atom) -> Bdd {
        match atom {
            Atom::Promise(_) if !self.with_promises => Bdd::TRUE,
            _ => Bdd::var(self.width + self.atoms.number(atom) as Var),
        }
    }

    /// Disjunctions stay whole, which puts off their choice and saves states.
    pub fn later(&mut self, formula: Formula) -> Bdd {
        match self.formulas.shape(formula) {
            Shape::Guard(guard) if guard.top().is_none() => guard,
            Shape::And(parts) => Bdd::all(parts.iter().map(|&part| self.later(part))),
            _ => self.variable(Atom::Later(formula)),
        }
    }

    /// The result is monotone in the atoms.
    pub fn expand(&mut self, formula: Formula) -> Bdd {
        if let Some(&known) = self.done.get(&formula) {
            return known;
        }
        let result = match self.formulas.shape(formula) {
            Shape::Guard(guard) => guard,
            Shape::And(parts) => Bdd::all(parts.iter().map(|&part| self.expand(part))),
            Shape::Or(parts) => Bdd::any(parts.iter().map(|&part| self.expand(part))),
            Shape::Next(only) => self.later(only),
            Shape::Until(left, right) => {
                self.expand(right) | self.expand(left) & self.later(formula) & self.variable(Atom::Promise(formula))
            }
            Shape::Release(left, right) => match self.formulas.persisting(!formula) {
                // `GF x` renews `F x` anyway, so the promise is enough.
                Some(never) => self.later(formula) & (self.expand(!never) | self.variable(Atom::Promise(right))),
                None => self.expand(right) & (self.expand(left) | self.later(formula)),
            },
        };
        self.done.insert(formula, result);
        result
    }
}
