//! The syntax of LTL, with past operators and the strong next of finite words.

use crate::budget::{self, Work};
use crate::graph::Numbering;
use crate::{Bdd, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    /// `X`, which holds at the last step of a finite word.
    Next,
    /// `X[!]`, which fails there. On infinite words the two agree.
    StrongNext,
    Eventually,
    Always,
    /// `Y`, which fails at the first step.
    Previous,
    Once,
    Historically,
}

impl Unary {
    pub fn is_past(self) -> bool {
        matches!(self, Unary::Previous | Unary::Once | Unary::Historically)
    }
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
    Since,
    /// `a T b` is `!(!a S !b)`.
    Triggered,
}

impl Binary {
    pub fn is_past(self) -> bool {
        matches!(self, Binary::Since | Binary::Triggered)
    }
}

/// The outermost operator of a formula, with its operands.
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
    past_depth: u32,
}

impl Ltl {
    pub fn new(syntax: Syntax) -> Ltl {
        let is_past = match syntax {
            Syntax::Unary(operator, _) => operator.is_past(),
            Syntax::Binary(operator, ..) => operator.is_past(),
            _ => false,
        };
        let mut depth = 0;
        let mut size = 1u32;
        let mut past_depth = 0;
        let formula = Ltl {
            syntax: Arc::new(syntax),
            depth,
            size,
            past_depth,
        };
        for operand in formula.operands() {
            depth = depth.max(operand.depth);
            size = size.saturating_add(operand.size);
            past_depth = past_depth.max(operand.past_depth);
        }
        Ltl {
            depth: depth + 1,
            size,
            past_depth: past_depth + u32::from(is_past),
            ..formula
        }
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

    /// The formula or its negation.
    pub fn with_value(self, value: bool) -> Ltl {
        if value { self } else { self.negated() }
    }

    pub fn negated(self) -> Ltl {
        self.unary(Unary::Not)
    }

    pub fn binary(self, operator: Binary, right: Ltl) -> Ltl {
        Ltl::new(Syntax::Binary(operator, self, right))
    }

    /// An implication, or the conclusion alone if nothing is assumed.
    pub fn implying(self, conclusion: Ltl) -> Ltl {
        if *self.syntax == Syntax::Constant(true) {
            conclusion
        } else {
            self.binary(Binary::Implies, conclusion)
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Ltl>) -> Ltl {
        Ltl::junction(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Ltl>) -> Ltl {
        Ltl::junction(false, parts)
    }

    /// A conjunction or disjunction without its neutral operands.
    pub fn junction(and: bool, parts: impl IntoIterator<Item = Ltl>) -> Ltl {
        let mut parts: Vec<Ltl> = parts
            .into_iter()
            .filter(|part| *part.syntax != Syntax::Constant(and))
            .collect();
        match parts.len() {
            0 => Ltl::constant(and),
            1 => parts.remove(0),
            _ => Ltl::new(if and {
                Syntax::And(parts)
            } else {
                Syntax::Or(parts)
            }),
        }
    }

    pub fn from_guard(guard: Bdd) -> Ltl {
        guard.fold(
            &mut FxHashMap::default(),
            &mut Ltl::constant,
            &mut |var, low, high| {
                Ltl::any([
                    Ltl::all([Ltl::signal(var).negated(), low]),
                    Ltl::all([Ltl::signal(var), high]),
                ])
            },
        )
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

    /// The most past operators that stand inside each other.
    pub fn past_depth(&self) -> usize {
        self.past_depth as usize
    }

    /// Shared subformulas can make a walk exponential, so this is a point at which it may stop.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = &Ltl> {
        budget::spend(Work::nanos(20));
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
            Syntax::Binary(operator, ..) => {
                !matches!(operator, Binary::Implies | Binary::Iff | Binary::Xor)
            }
            _ => false,
        }
    }

    /// Whether its value at a step follows from the play up to that step, since it has no future
    /// operator.
    pub fn is_past(&self) -> bool {
        let looks_ahead = match self.syntax() {
            Syntax::Unary(operator, _) => !operator.is_past(),
            Syntax::Binary(operator, ..) => !operator.is_past(),
            _ => false,
        };
        !(looks_ahead && self.is_temporal()) && self.operands().all(Ltl::is_past)
    }

    /// The signals that occur, from left to right.
    pub fn signals(&self) -> Numbering<Var> {
        let mut todo = vec![self];
        let mut seen = FxHashSet::default();
        let mut signals = Numbering::default();
        while let Some(formula) = todo.pop() {
            match formula.syntax() {
                Syntax::Signal(var) => _ = signals.number(*var),
                _ if seen.insert(formula.identity()) => todo.extend(formula.operands().rev()),
                _ => {}
            }
        }
        signals
    }

    /// The same operator over changed operands, which are visited from left to right.
    pub fn map_operands(&self, mut change: impl FnMut(&Ltl) -> Ltl) -> Ltl {
        match self.syntax() {
            Syntax::Constant(_) | Syntax::Signal(_) => self.clone(),
            Syntax::Unary(operator, only) => change(only).unary(*operator),
            Syntax::Binary(operator, left, right) => change(left).binary(*operator, change(right)),
            Syntax::And(parts) => Ltl::new(Syntax::And(parts.iter().map(change).collect())),
            Syntax::Or(parts) => Ltl::new(Syntax::Or(parts.iter().map(change).collect())),
        }
    }

    /// Replaces each signal, from left to right. What was shared stays shared.
    pub fn map_signals(&self, with: &mut impl FnMut(Var) -> Ltl) -> Ltl {
        self.map_shared_signals(with, &mut FxHashMap::default())
    }

    fn map_shared_signals(
        &self,
        with: &mut impl FnMut(Var) -> Ltl,
        done: &mut FxHashMap<usize, Ltl>,
    ) -> Ltl {
        if let Syntax::Signal(var) = self.syntax() {
            return with(*var);
        }
        if let Some(known) = done.get(&self.identity()) {
            return known.clone();
        }
        let mapped = self.map_operands(|operand| operand.map_shared_signals(with, done));
        if Arc::strong_count(&self.syntax) > 1 {
            done.insert(self.identity(), mapped.clone());
        }
        mapped
    }

    /// The formula as a guard, unless it is temporal.
    pub fn to_guard(&self) -> Option<Bdd> {
        self.to_shared_guard(&mut FxHashMap::default())
    }

    fn to_shared_guard(&self, done: &mut FxHashMap<usize, Bdd>) -> Option<Bdd> {
        if self.is_temporal() {
            return None;
        }
        if let Some(&known) = done.get(&self.identity()) {
            return Some(known);
        }
        let parts = self.operands().map(|part| part.to_shared_guard(done));
        let parts = parts.collect::<Option<Vec<_>>>()?;
        let guard = match self.syntax() {
            Syntax::Constant(value) => Bdd::constant(*value),
            Syntax::Signal(var) => Bdd::var(*var),
            Syntax::Unary(..) => !parts[0],
            Syntax::Binary(Binary::Implies, ..) => !parts[0] | parts[1],
            Syntax::Binary(Binary::Iff, ..) => parts[0].iff(parts[1]),
            Syntax::Binary(..) => !parts[0].iff(parts[1]),
            Syntax::And(_) => Bdd::all(parts),
            Syntax::Or(_) => Bdd::any(parts),
        };
        if Arc::strong_count(&self.syntax) > 1 {
            done.insert(self.identity(), guard);
        }
        Some(guard)
    }
}
