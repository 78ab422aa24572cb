//! Linear temporal logic: its syntax, its meaning on lasso words, and a simplified normal form.

mod independence;
mod lasso;
mod nnf;
mod normal_form;
mod polarity;
mod signal_order;

pub use lasso::Lasso;
pub use nnf::{Formula, Formulas, Shape};

use crate::graph::Numbering;
use crate::{Bdd, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Next,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Implies,
    Iff,
    Xor,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Syntax {
    Constant(bool),
    Signal(Var),
    Unary(Unary, Ltl),
    Binary(Binary, Ltl, Ltl),
    And(Vec<Ltl>),
    Or(Vec<Ltl>),
}

/// A formula as it was written. Subformulas may be shared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ltl {
    syntax: Arc<Syntax>,
    depth: u32,
    size: u32,
}

impl Ltl {
    pub fn new(syntax: Syntax) -> Ltl {
        let mut formula = Ltl { syntax: Arc::new(syntax), depth: 0, size: 0 };
        let grow = |(depth, size): (u32, u32), part: &Ltl| (depth.max(part.depth + 1), size.saturating_add(part.size));
        (formula.depth, formula.size) = formula.operands().fold((1, 1), grow);
        formula
    }

    pub fn constant(value: bool) -> Ltl {
        Ltl::new(Syntax::Constant(value))
    }

    pub fn signal(var: Var) -> Ltl {
        Ltl::new(Syntax::Signal(var))
    }

    pub fn unary(self, operator: Unary) -> Ltl {
        Ltl::new(Syntax::Unary(operator, self))
    }

    pub fn negated(self) -> Ltl {
        self.unary(Unary::Not)
    }

    pub fn binary(self, operator: Binary, right: Ltl) -> Ltl {
        Ltl::new(Syntax::Binary(operator, self, right))
    }

    /// An implication, or the conclusion alone if nothing is assumed.
    pub fn implying(self, conclusion: Ltl) -> Ltl {
        if *self.syntax == Syntax::Constant(true) { conclusion } else { self.binary(Binary::Implies, conclusion) }
    }

    pub fn all(parts: impl IntoIterator<Item = Ltl>) -> Ltl {
        Ltl::junction(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Ltl>) -> Ltl {
        Ltl::junction(false, parts)
    }

    /// A conjunction or disjunction without its neutral operands.
    pub fn junction(and: bool, parts: impl IntoIterator<Item = Ltl>) -> Ltl {
        let mut parts: Vec<Ltl> = parts.into_iter().filter(|part| *part.syntax != Syntax::Constant(and)).collect();
        match parts.len() {
            0 => Ltl::constant(and),
            1 => parts.remove(0),
            _ => Ltl::new(if and { Syntax::And(parts) } else { Syntax::Or(parts) }),
        }
    }

    pub fn from_guard(guard: Bdd) -> Ltl {
        guard.fold(&mut FxHashMap::default(), &mut Ltl::constant, &mut |var, low, high| {
            Ltl::any([Ltl::all([Ltl::signal(var).negated(), low]), Ltl::all([Ltl::signal(var), high])])
        })
    }

    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// The same for two handles of one shared subformula.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.syntax) as usize
    }

    pub fn depth(&self) -> usize {
        self.depth as usize
    }

    /// The number of operators and atoms when written out, saturating.
    pub fn size(&self) -> usize {
        self.size as usize
    }

    pub fn operands(&self) -> impl DoubleEndedIterator<Item = &Ltl> {
        let (few, many): ([Option<&Ltl>; 2], &[Ltl]) = match self.syntax() {
            Syntax::Constant(_) | Syntax::Signal(_) => ([None, None], &[]),
            Syntax::Unary(_, only) => ([Some(only), None], &[]),
            Syntax::Binary(_, left, right) => ([Some(left), Some(right)], &[]),
            Syntax::And(parts) | Syntax::Or(parts) => ([None, None], parts),
        };
        few.into_iter().flatten().chain(many)
    }

    /// Whether the outermost operator is temporal.
    pub fn is_temporal(&self) -> bool {
        match self.syntax() {
            Syntax::Unary(operator, _) => *operator != Unary::Not,
            Syntax::Binary(operator, ..) => !matches!(operator, Binary::Implies | Binary::Iff | Binary::Xor),
            _ => false,
        }
    }

    /// The signals that occur, from left to right.
    pub fn signals(&self) -> Numbering<Var> {
        let (mut todo, mut seen, mut signals) = (vec![self], FxHashSet::default(), Numbering::default());
        while let Some(formula) = todo.pop() {
            match formula.syntax() {
                Syntax::Signal(var) => _ = signals.number(*var),
                _ if seen.insert(formula.identity()) => todo.extend(formula.operands().rev()),
                _ => {}
            }
        }
        signals
    }

    /// Replaces each signal, from left to right.
    pub fn map_signals(&self, with: &mut impl FnMut(Var) -> Ltl) -> Ltl {
        match self.syntax() {
            Syntax::Constant(_) => self.clone(),
            Syntax::Signal(var) => with(*var),
            Syntax::Unary(operator, only) => only.map_signals(with).unary(*operator),
            Syntax::Binary(operator, left, right) => left.map_signals(with).binary(*operator, right.map_signals(with)),
            Syntax::And(parts) => Ltl::new(Syntax::And(parts.iter().map(|part| part.map_signals(with)).collect())),
            Syntax::Or(parts) => Ltl::new(Syntax::Or(parts.iter().map(|part| part.map_signals(with)).collect())),
        }
    }

    /// The formula as a guard, unless it is temporal.
    pub fn to_guard(&self) -> Option<Bdd> {
        let parts = || self.operands().map(Ltl::to_guard).collect::<Option<Vec<_>>>();
        Some(match self.syntax() {
            Syntax::Constant(value) => Bdd::constant(*value),
            Syntax::Signal(var) => Bdd::var(*var),
            Syntax::Unary(Unary::Not, only) => !only.to_guard()?,
            Syntax::Binary(Binary::Implies, left, right) => !left.to_guard()? | right.to_guard()?,
            Syntax::Binary(Binary::Iff, left, right) => left.to_guard()?.iff(right.to_guard()?),
            Syntax::Binary(Binary::Xor, left, right) => !left.to_guard()?.iff(right.to_guard()?),
            Syntax::And(_) => Bdd::all(parts()?),
            Syntax::Or(_) => Bdd::any(parts()?),
            Syntax::Unary(..) | Syntax::Binary(..) => return None,
        })
    }

    /// A formula of `size` operators and atoms over the first `signals` variables.
    pub fn random(random: &mut fastrand::Rng, signals: Var, size: usize) -> Ltl {
        use {Binary::*, Unary::*};
        if size <= 1 {
            return if random.u8(..24) == 0 {
                Ltl::constant(random.bool())
            } else {
                Ltl::signal(random.u32(..signals))
            };
        }
        if size == 2 || random.u8(..5) < 2 {
            let operator = [Not, Next, Eventually, Always][random.usize(..4)];
            return Ltl::random(random, signals, size - 1).unary(operator);
        }
        let left_size = random.usize(1..size - 1);
        let (left, right) =
            (Ltl::random(random, signals, left_size), Ltl::random(random, signals, size - 1 - left_size));
        match [Implies, Iff, Xor, Until, WeakUntil, Release, StrongRelease].get(random.usize(..12)) {
            Some(&operator) => left.binary(operator, right),
            None => Ltl::junction(random.bool(), [left, right]),
        }
    }
}
