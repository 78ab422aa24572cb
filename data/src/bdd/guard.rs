//! Guards: BDDs in the table of the current thread.

use super::table::{self, Table};
use crate::budget;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

/// A variable; smaller ones are tested first.
pub type Var = u32;

/// A Boolean function, as a reference into the table of the current thread. Equal functions are
/// equal values.
///
/// The reference means nothing on another thread, so the type is neither `Send` nor `Sync`:
///
/// ```compile_fail,E0277
/// let guard = boundsynth_data::Bdd::var(0);
/// std::thread::spawn(move || guard.is_false());
/// ```
///
/// ```compile_fail,E0277
/// let guard = boundsynth_data::Bdd::var(0);
/// std::thread::scope(|scope| _ = scope.spawn(|| guard.is_false()));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
// Its number has a meaning outside the thread only within a `Portable`.
#[serde(transparent)]
pub struct Bdd {
    pub(super) root: table::Ref,
    #[serde(skip)]
    on_one_thread: PhantomData<*const ()>,
}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Bdd({})", self.root)
    }
}

thread_local! {
    pub(super) static TABLE: RefCell<Table> = RefCell::default();
}

fn apply(operation: impl FnOnce(&mut Table) -> table::Ref) -> Bdd {
    budget::spend(table::OPERATION);
    Bdd::at(TABLE.with_borrow_mut(operation))
}

impl Bdd {
    pub const TRUE: Bdd = Bdd::at(table::TRUE);
    pub const FALSE: Bdd = Bdd::at(table::FALSE);

    const fn at(root: table::Ref) -> Bdd {
        Bdd {
            root,
            on_one_thread: PhantomData,
        }
    }

    pub fn constant(value: bool) -> Bdd {
        if value { Bdd::TRUE } else { Bdd::FALSE }
    }

    pub fn literal(var: Var, value: bool) -> Bdd {
        Bdd::node(var, Bdd::constant(!value), Bdd::constant(value))
    }

    pub fn var(var: Var) -> Bdd {
        Bdd::literal(var, true)
    }

    /// Both branches must lie below `var`.
    pub(super) fn node(var: Var, low: Bdd, high: Bdd) -> Bdd {
        apply(|table| table.node(var, low.root, high.root))
    }

    /// The conjunction of the literals; false if two contradict each other.
    pub fn cube(literals: impl IntoIterator<Item = (Var, bool)>) -> Bdd {
        let mut literals: Vec<_> = literals.into_iter().collect();
        literals.sort_unstable();
        literals.dedup();
        if literals
            .windows(2)
            .any(|pair| matches!(pair, [(var, _), (same, _)] if var == same))
        {
            return Bdd::FALSE;
        }
        let above = |cube, &(var, value): &(Var, bool)| {
            if value {
                Bdd::node(var, Bdd::FALSE, cube)
            } else {
                Bdd::node(var, cube, Bdd::FALSE)
            }
        };
        literals.iter().rev().fold(Bdd::TRUE, above)
    }

    /// The variables as a positive cube, to quantify over.
    pub fn of_vars(vars: &[Var]) -> Bdd {
        Bdd::cube(vars.iter().map(|&var| (var, true)))
    }

    /// Combines in a balanced tree, which keeps long conjunctions near linear time.
    pub fn all(parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        let mut parts: Vec<Bdd> = parts.into_iter().collect();
        while parts.len() > 2 {
            parts = parts
                .chunks(2)
                .map(|pair| pair[0] & pair[pair.len() - 1])
                .collect();
        }
        parts.into_iter().fold(Bdd::TRUE, Bdd::bitand)
    }

    pub fn any(parts: impl IntoIterator<Item = Bdd>) -> Bdd {
        !Bdd::all(parts.into_iter().map(Bdd::not))
    }

    pub fn is_false(self) -> bool {
        self == Bdd::FALSE
    }

    /// Whether the conjunction is satisfiable.
    pub fn meets(self, other: Bdd) -> bool {
        budget::spend(table::OPERATION);
        TABLE.with_borrow_mut(|table| table.meets(self.root, other.root))
    }

    pub fn implies(self, other: Bdd) -> bool {
        !self.meets(!other)
    }

    /// If-then-else, with this function as the test.
    pub fn ite(self, then: Bdd, otherwise: Bdd) -> Bdd {
        apply(|table| table.ite(self.root, then.root, otherwise.root))
    }

    pub fn iff(self, other: Bdd) -> Bdd {
        self.ite(other, !other)
    }

    /// The conjunction, with the variables of the positive cube `vars` quantified existentially.
    pub fn and_exists(self, other: Bdd, vars: Bdd) -> Bdd {
        apply(|table| table.and_exists(self.root, other.root, vars.root))
    }

    pub fn exists(self, vars: Bdd) -> Bdd {
        self.and_exists(Bdd::TRUE, vars)
    }

    pub fn forall(self, vars: Bdd) -> Bdd {
        !(!self).exists(vars)
    }

    /// A function that agrees with this one wherever `care` holds and is usually smaller; for a
    /// cube, the cofactor (Coudert and Madre's *restrict*).
    pub fn given(self, care: Bdd) -> Bdd {
        apply(|table| table.given(self.root, care.root))
    }

    /// The top variable with its low and high branch, unless this is a constant.
    pub fn top(self) -> Option<(Var, Bdd, Bdd)> {
        TABLE.with_borrow(|table| {
            let var = table.level(self.root);
            let (low, high) = table.branches(self.root, var);
            (var != table::TERMINAL).then_some((var, Bdd::at(low), Bdd::at(high)))
        })
    }

    /// Evaluates bottom-up, each node once; `node` gets the variable and the low and high results.
    pub fn fold<T: Clone>(
        self,
        done: &mut FxHashMap<Bdd, T>,
        constant: &mut impl FnMut(bool) -> T,
        node: &mut impl FnMut(Var, T, T) -> T,
    ) -> T {
        let Some((var, low, high)) = self.top() else {
            return constant(self == Bdd::TRUE);
        };
        if let Some(known) = done.get(&self) {
            return known.clone();
        }
        budget::guard_stack();
        budget::spend(table::OPERATION);
        let low = low.fold(done, constant, node);
        let high = high.fold(done, constant, node);
        let result = node(var, low, high);
        done.insert(self, result.clone());
        result
    }

    /// Replaces each variable at once.
    pub fn compose(self, mut with: impl FnMut(Var) -> Bdd) -> Bdd {
        self.fold(
            &mut FxHashMap::default(),
            &mut Bdd::constant,
            &mut |var, low, high| with(var).ite(high, low),
        )
    }

    /// The variables that matter, in order.
    pub fn support(self) -> Vec<Var> {
        Bdd::joint_support([self])
    }

    pub fn joint_support(guards: impl IntoIterator<Item = Bdd>) -> Vec<Var> {
        let roots = guards.into_iter().map(|guard| guard.root).collect();
        TABLE.with_borrow(|table| table.support(roots))
    }

    /// The value under one valuation. `value` must not touch BDDs, since the table is borrowed.
    pub fn holds(self, value: impl Fn(Var) -> bool) -> bool {
        TABLE.with_borrow(|table| table.holds(self.root, value))
    }
}

impl Default for Bdd {
    fn default() -> Bdd {
        Bdd::FALSE
    }
}

impl Not for Bdd {
    type Output = Bdd;
    fn not(self) -> Bdd {
        Bdd::at(self.root ^ 1)
    }
}

impl BitAnd for Bdd {
    type Output = Bdd;
    fn bitand(self, other: Bdd) -> Bdd {
        apply(|table| table.and(self.root, other.root))
    }
}

impl BitOr for Bdd {
    type Output = Bdd;
    fn bitor(self, other: Bdd) -> Bdd {
        !(!self & !other)
    }
}

impl BitAndAssign for Bdd {
    fn bitand_assign(&mut self, other: Bdd) {
        *self = *self & other;
    }
}

impl BitOrAssign for Bdd {
    fn bitor_assign(&mut self, other: Bdd) {
        *self = *self | other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A function of five variables from its truth table.
    fn from_table(table: u32) -> Bdd {
        let rows = (0..32).filter(|row| table >> row & 1 == 1);
        Bdd::any(rows.map(|row| Bdd::cube((0..5).map(|var| (var, row >> var & 1 == 1)))))
    }

    #[test]
    fn operations_agree_with_truth_tables() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [a, b, c] = [(); 3].map(|()| random.u32(..));
            let [f, g, h] = [a, b, c].map(from_table);
            assert_eq!(f.ite(g, h), from_table(a & b | !a & c));
            assert_eq!(f.given(g) & g, f & g);
            assert_eq!(
                (f & g).meets(h & from_table(a >> 7 & b >> 3)),
                a & b & c & a >> 7 & b >> 3 != 0
            );
            let either = (a & b | (a & b) >> 1) & 0x5555_5555;
            assert_eq!(
                f.and_exists(g, Bdd::var(0)),
                from_table(either | either << 1)
            );
            assert_eq!(
                Bdd::any(f.cover(f, usize::MAX).unwrap().into_iter().map(Bdd::cube)),
                f
            );
            assert_eq!(
                Bdd::any(
                    f.split_at(2)
                        .into_iter()
                        .map(|(above, below)| above & below)
                ),
                f
            );
            assert_eq!(crate::bdd::Portable::pack(vec![f, g]).unpack(), [f, g]);
        }
    }
}
