//! Shared, simplified formulas in negation normal form, whose propositional parts are BDDs.

use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Bdd, Ltl, Var, budget};
use rustc_hash::FxHashMap;
use std::ops::Not;
use std::rc::Rc;

/// A formula in a [`Formulas`]. A formula and its negation differ in the last bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

/// The outermost operator of a formula. `F a` is `true U a`, and `G a` is `false R a`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Guard(Bdd),
    /// A latch of the monitor has this value. It stays out of the guards, where many latches, far
    /// from their signals in the order, would make large BDDs.
    Latch(Var, bool),
    And(Rc<[Formula]>),
    Or(Rc<[Formula]>),
    Next(Formula),
    Until(Formula, Formula),
    Release(Formula, Formula),
}

/// What multiplying out may repeat in each of its results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Copying {
    GuardsOnly,
    Anything,
}

/// Syntactic classes (Manna and Pnueli; Etessami and Holzmann). The dual class of a formula is that
/// class of its negation.
#[derive(Clone, Copy)]
struct Class {
    /// No `U` occurs.
    safety: bool,
    /// No `U` occurs under an `R`.
    persistence: bool,
    /// Adding a prefix keeps it true.
    eventual: bool,
}

/// Every rewrite rule is written for `And` and `Until` only; `Or` and `Release` get its dual by
/// negation.
pub struct Formulas {
    shapes: Numbering<Shape>,
    classes: Vec<Class>,
    first_latch: Var,
}

fn negations(parts: &[Formula]) -> Rc<[Formula]> {
    parts.iter().map(|&part| !part).collect()
}

impl Formulas {
    /// The variables below `first_latch` are signals.
    pub fn with_latches_from(first_latch: Var) -> Formulas {
        let mut formulas = Formulas {
            shapes: Numbering::default(),
            classes: Vec::new(),
            first_latch,
        };
        formulas.guard(Bdd::TRUE);
        formulas
    }

    pub fn shape(&self, formula: Formula) -> Shape {
        self.shapes[formula.0 as usize].clone()
    }

    pub fn operands(&self, formula: Formula) -> Vec<Formula> {
        match self.shape(formula) {
            Shape::Guard(_) | Shape::Latch(..) => Vec::new(),
            Shape::And(parts) | Shape::Or(parts) => parts.to_vec(),
            Shape::Next(only) => vec![only],
            Shape::Until(left, right) | Shape::Release(left, right) => vec![left, right],
        }
    }

    /// The formula and all that it contains, outer ones first.
    pub fn subformulas(&self, formula: Formula) -> Vec<Formula> {
        let mut found = Numbering::starting_with(formula);
        found.explore(|next, found| found.extend(self.operands(next)));
        found.into_items()
    }

    /// The subformulas without a temporal operator.
    pub fn guards(&self, formula: Formula) -> Vec<(Formula, Bdd)> {
        let guard = |part| {
            if let Shape::Guard(guard) = self.shape(part) {
                Some((part, guard))
            } else {
                None
            }
        };
        self.subformulas(formula)
            .into_iter()
            .filter_map(guard)
            .collect()
    }

    /// The signals and latches that occur, perhaps more than once.
    pub fn variables(&self, formula: Formula) -> Vec<Var> {
        let own = |part| match self.shape(part) {
            Shape::Guard(guard) => guard.support(),
            Shape::Latch(var, _) => vec![var],
            _ => Vec::new(),
        };
        self.subformulas(formula)
            .into_iter()
            .flat_map(own)
            .collect()
    }

    pub fn is_safety(&self, formula: Formula) -> bool {
        self.classes[formula.0 as usize].safety
    }

    /// Whether a deterministic co-Büchi automaton follows from the syntax alone.
    pub fn is_persistence(&self, formula: Formula) -> bool {
        self.classes[formula.0 as usize].persistence
    }

    /// Whether the syntax shows that the formula equals `F` of itself.
    pub(super) fn is_eventual(&self, formula: Formula) -> bool {
        self.classes[formula.0 as usize].eventual
    }

    /// Whether no prefix has a bearing on the formula.
    fn is_suspendable(&self, formula: Formula) -> bool {
        self.is_eventual(formula) && self.is_eventual(!formula)
    }

    fn add(&mut self, shape: Shape) -> Formula {
        if let Some(known) = self.shapes.find(&shape) {
            return Formula(known as u32);
        }
        if self.shapes.len().is_multiple_of(1024) {
            budget::checkpoint();
        }
        let dual = match &shape {
            Shape::Guard(guard) => Shape::Guard(!*guard),
            Shape::Latch(var, value) => Shape::Latch(*var, !value),
            Shape::And(parts) => Shape::Or(negations(parts)),
            Shape::Or(parts) => Shape::And(negations(parts)),
            Shape::Next(only) => Shape::Next(!*only),
            Shape::Until(left, right) => Shape::Release(!*left, !*right),
            Shape::Release(left, right) => Shape::Until(!*left, !*right),
        };
        // The two get consecutive numbers, the first of them even.
        let formula = self.add_alone(shape);
        self.add_alone(dual);
        formula
    }

    fn add_alone(&mut self, shape: Shape) -> Formula {
        let formula = Formula(self.shapes.number(shape.clone()) as u32);
        let parts = self.operands(formula);
        let all_are = |test: fn(&Self, Formula) -> bool| parts.iter().all(|&part| test(self, part));
        let safety = all_are(Self::is_safety) && !matches!(shape, Shape::Until(..));
        let persistence = if matches!(shape, Shape::Release(..)) {
            safety
        } else {
            all_are(Self::is_persistence)
        };
        let eventual = match shape {
            Shape::Guard(guard) => guard.top().is_none(),
            Shape::Latch(..) => false,
            Shape::Until(left, _) => left == Formula::TRUE,
            Shape::Release(left, right) => left == Formula::FALSE && self.is_eventual(right),
            _ => all_are(Self::is_eventual),
        };
        self.classes.push(Class {
            safety,
            persistence,
            eventual,
        });
        formula
    }

    pub fn guard(&mut self, guard: Bdd) -> Formula {
        self.add(Shape::Guard(guard))
    }

    /// The operands are flattened and sorted. Their guards become one, and `X a & X b` becomes
    /// `X(a & b)`.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut guards = Vec::new();
        let mut later = Vec::new();
        let mut rest = Vec::new();
        let mut todo: Vec<Formula> = parts.into_iter().collect();
        while let Some(part) = todo.pop() {
            match self.shape(part) {
                Shape::Guard(guard) => guards.push(guard),
                Shape::And(parts) => todo.extend(parts.iter()),
                Shape::Next(only) => later.push(only),
                _ => rest.push(part),
            }
        }
        rest.push(self.guard(Bdd::all(guards)));
        if !later.is_empty() {
            let later = if let [only] = later[..] {
                only
            } else {
                self.and(later)
            };
            rest.push(self.next(later));
        }
        rest.retain(|&part| part != Formula::TRUE);
        rest.sort_unstable();
        rest.dedup();
        match rest[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if rest.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.add(Shape::And(rest.into())),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(parts.into_iter().map(Formula::not))
    }

    pub fn next(&mut self, only: Formula) -> Formula {
        if self.is_suspendable(only) {
            only
        } else {
            self.add(Shape::Next(only))
        }
    }

    pub fn until(&mut self, left: Formula, right: Formula) -> Formula {
        if self.is_eventual(right) || left == Formula::FALSE || left == right {
            return right;
        }
        match (self.shape(left), self.shape(right)) {
            _ if left == Formula::TRUE => self.eventually(right),
            (Shape::Guard(stay), Shape::Guard(exit)) if stay | exit == Bdd::TRUE => {
                self.eventually(right)
            }
            (Shape::Guard(stay), Shape::Guard(exit)) if stay.implies(exit) => right,
            (Shape::Next(left), Shape::Next(right)) => {
                let inner = self.until(left, right);
                self.next(inner)
            }
            _ => self.add(Shape::Until(left, right)),
        }
    }

    pub fn release(&mut self, left: Formula, right: Formula) -> Formula {
        !self.until(!left, !right)
    }

    pub fn weak_until(&mut self, left: Formula, right: Formula) -> Formula {
        let either = self.or([left, right]);
        self.release(right, either)
    }

    pub fn always(&mut self, only: Formula) -> Formula {
        !self.eventually(!only)
    }

    pub fn eventually(&mut self, only: Formula) -> Formula {
        match self.shape(only) {
            _ if self.is_eventual(only) => return only,
            // F(a U b) = F b.
            Shape::Until(_, right) => return self.eventually(right),
            Shape::Next(inner) => {
                let inner = self.eventually(inner);
                return self.next(inner);
            }
            // F(a & s) = F a & s, where no prefix has a bearing on s.
            Shape::And(parts) if parts.iter().any(|&part| self.is_suspendable(part)) => {
                let (mut outside, inside): (Vec<_>, Vec<_>) =
                    parts.iter().partition(|&&part| self.is_suspendable(part));
                let inside = self.and(inside);
                outside.push(self.eventually(inside));
                return self.and(outside);
            }
            // FG(a | u) = FG a | F u, where u stays true once it is true.
            Shape::Release(Formula::FALSE, body) => {
                if let Shape::Or(parts) = self.shape(body)
                    && parts.iter().any(|&part| self.is_eventual(!part))
                {
                    let (mut lasting, rest): (Vec<_>, Vec<_>) =
                        parts.iter().partition(|&&part| self.is_eventual(!part));
                    let rest = self.or(rest);
                    lasting.push(self.always(rest));
                    let each: Vec<_> = lasting
                        .into_iter()
                        .map(|part| self.eventually(part))
                        .collect();
                    return self.or(each);
                }
            }
            _ => {}
        }
        self.add(Shape::Until(Formula::TRUE, only))
    }

    /// The formula with the same operator over changed operands.
    pub fn map_operands(
        &mut self,
        formula: Formula,
        mut change: impl FnMut(&mut Self, Formula) -> Formula,
    ) -> Formula {
        let parts: Vec<Formula> = self
            .operands(formula)
            .into_iter()
            .map(|part| change(self, part))
            .collect();
        match self.shape(formula) {
            Shape::Guard(_) | Shape::Latch(..) => formula,
            Shape::And(_) => self.and(parts),
            Shape::Or(_) => self.or(parts),
            Shape::Next(_) => self.next(parts[0]),
            Shape::Until(..) => self.until(parts[0], parts[1]),
            Shape::Release(..) => self.release(parts[0], parts[1]),
        }
    }

    /// Replaces the subformulas that `changes` lists; it also remembers the results.
    pub fn replace(
        &mut self,
        formula: Formula,
        changes: &mut FxHashMap<Formula, Formula>,
    ) -> Formula {
        if let Some(&changed) = changes.get(&formula) {
            return changed;
        }
        let changed = self.map_operands(formula, |this, part| this.replace(part, changes));
        changes.insert(formula, changed);
        changed
    }

    /// Formulas whose disjunction is this one: `X` and the right side of `U` distribute over `|`.
    pub fn disjuncts(&mut self, formula: Formula, copying: Copying) -> Vec<Formula> {
        match self.shape(formula) {
            Shape::Or(parts) => parts
                .iter()
                .flat_map(|&part| self.disjuncts(part, copying))
                .collect(),
            Shape::Next(inner) => self
                .disjuncts(inner, copying)
                .into_iter()
                .map(|part| self.next(part))
                .collect(),
            Shape::Until(left, right) => self
                .disjuncts(right, copying)
                .into_iter()
                .map(|part| self.until(left, part))
                .collect(),
            Shape::And(parts) => {
                let is_temporal = |part: &&Formula| {
                    !matches!(self.shape(**part), Shape::Guard(_) | Shape::Latch(..))
                };
                if copying == Copying::GuardsOnly && parts.iter().filter(is_temporal).count() > 1 {
                    return vec![formula];
                }
                self.multiplied_out(&parts, copying)
            }
            _ => vec![formula],
        }
    }

    /// The conjunction as a disjunction, multiplied out over the one operand with the most
    /// disjuncts.
    pub(super) fn multiplied_out(
        &mut self,
        conjuncts: &[Formula],
        copying: Copying,
    ) -> Vec<Formula> {
        let split = conjuncts
            .iter()
            .map(|&conjunct| (conjunct, self.disjuncts(conjunct, copying)));
        let Some((widest, options)) = split.max_by_key(|(_, options)| options.len()) else {
            return vec![Formula::TRUE];
        };
        let others = || {
            conjuncts
                .iter()
                .copied()
                .filter(|&conjunct| conjunct != widest)
        };
        options
            .into_iter()
            .map(|option| self.and(others().chain([option])))
            .collect()
    }

    /// Formulas whose conjunction is this one, without copying any temporal part.
    pub fn conjuncts(&mut self, formula: Formula) -> Vec<Formula> {
        self.disjuncts(!formula, Copying::GuardsOnly)
            .into_iter()
            .map(Formula::not)
            .collect()
    }

    /// The formula must be free of past operators.
    pub fn import(&mut self, formula: &Ltl) -> Formula {
        self.import_shared(formula, &mut FxHashMap::default())
    }

    fn import_shared(&mut self, formula: &Ltl, done: &mut FxHashMap<usize, Formula>) -> Formula {
        if let Some(&known) = done.get(&formula.identity()) {
            return known;
        }
        let parts: Vec<Formula> = formula
            .operands()
            .map(|part| self.import_shared(part, done))
            .collect();
        let result = match *formula.syntax() {
            Syntax::Constant(value) => self.guard(Bdd::constant(value)),
            Syntax::Signal(var) if var >= self.first_latch => self.add(Shape::Latch(var, true)),
            Syntax::Signal(var) => self.guard(Bdd::var(var)),
            Syntax::And(_) => self.and(parts),
            Syntax::Or(_) => self.or(parts),
            Syntax::Unary(Unary::Not, _) => !parts[0],
            Syntax::Unary(Unary::Next | Unary::StrongNext, _) => self.next(parts[0]),
            Syntax::Unary(Unary::Eventually, _) => self.eventually(parts[0]),
            Syntax::Unary(Unary::Always, _) => self.always(parts[0]),
            Syntax::Binary(Binary::Implies, ..) => self.or([!parts[0], parts[1]]),
            Syntax::Binary(Binary::Iff, ..) => self.iff(parts[0], parts[1]),
            Syntax::Binary(Binary::Xor, ..) => self.iff(parts[0], !parts[1]),
            Syntax::Binary(Binary::Until, ..) => self.until(parts[0], parts[1]),
            Syntax::Binary(Binary::Release, ..) => self.release(parts[0], parts[1]),
            Syntax::Binary(Binary::WeakUntil, ..) => self.weak_until(parts[0], parts[1]),
            Syntax::Binary(Binary::StrongRelease, ..) => !self.weak_until(!parts[0], !parts[1]),
            Syntax::Unary(Unary::Previous | Unary::Once | Unary::Historically, _)
            | Syntax::Binary(Binary::Since | Binary::Triggered, ..) => {
                unreachable!("latches have replaced the past")
            }
        };
        done.insert(formula.identity(), result);
        result
    }

    fn iff(&mut self, left: Formula, right: Formula) -> Formula {
        let cases = [self.and([left, right]), self.and([!left, !right])];
        self.or(cases)
    }

    /// A store that holds only this formula.
    pub fn copy_of(&self, formula: Formula) -> (Formulas, Formula) {
        let mut formulas = Formulas::with_latches_from(self.first_latch);
        let copy = formulas.import(&self.export(formula));
        (formulas, copy)
    }

    /// The formula as plain syntax again.
    pub fn export(&self, formula: Formula) -> Ltl {
        let mut all = self.subformulas(formula);
        // Operands are made before what contains them.
        all.sort_unstable();
        let mut built: FxHashMap<Formula, Ltl> = FxHashMap::default();
        for part in all {
            let get = |operand: &Formula| built[operand].clone();
            let syntax = match self.shape(part) {
                Shape::Guard(guard) => Ltl::from_guard(guard),
                Shape::Latch(var, value) => Ltl::signal(var).with_value(value),
                Shape::And(parts) => Ltl::all(parts.iter().map(get)),
                Shape::Or(parts) => Ltl::any(parts.iter().map(get)),
                Shape::Next(only) => get(&only).unary(Unary::Next),
                Shape::Until(left, right) => get(&left).binary(Binary::Until, get(&right)),
                Shape::Release(left, right) => get(&left).binary(Binary::Release, get(&right)),
            };
            built.insert(part, syntax);
        }
        built[&formula].clone()
    }
}
