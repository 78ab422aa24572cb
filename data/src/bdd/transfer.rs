//! The two ways in which guards cross threads.
//!
//! A [`Bdd`] is a number in its thread's table, so it is neither `Send` nor `Sync`. All `unsafe` code
//! that lifts this is here. Other types opt in with [`shareable!`](crate::shareable) or
//! [`portable!`](crate::portable), which have the compiler check each of their fields.

#![allow(unsafe_code)]

use super::guard::{Bdd, TABLE, Var};
use super::table::Table;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A type that nothing but its guards keeps on one thread.
///
/// # Safety
///
/// The type must be `Send` and `Sync` if each [`Bdd`] in it is taken for a number.
pub unsafe trait Shareable {
    /// Never called. The macros put here what the compiler must check.
    #[doc(hidden)]
    fn audit(&self) {}
}

// SAFETY: a guard is a number.
unsafe impl Shareable for Bdd {}
// SAFETY: it holds nothing.
unsafe impl Shareable for () {}
// SAFETY: this and the next three are `Send` and `Sync` if what they hold is both.
unsafe impl<T: Shareable> Shareable for Vec<T> {}
// SAFETY: see above.
unsafe impl<T: Shareable> Shareable for Option<T> {}
// SAFETY: see above.
unsafe impl<T: Shareable> Shareable for Arc<T> {}
// SAFETY: see above.
unsafe impl<T: Shareable> Shareable for &T {}

/// Makes a type [`Shareable`]. It takes all fields: first those with guards, and after a `;` the others,
/// which must be `Send` and `Sync`. A field that is missing or wrongly placed does not compile.
///
/// ```compile_fail
/// struct Counted { guard: boundsynth_data::Bdd, count: std::cell::Cell<u8> }
/// boundsynth_data::shareable!(Counted { guard; count });
/// ```
#[macro_export]
macro_rules! shareable {
    ($(@$visit:ident)? enum $type:ty { $($variant:ident $(($($guards:ident),* $(; $($plain:ident),*)?))? $({ $($named:ident),* $(; $($other:ident),*)? })?),* }) => {
        $crate::shareable!(@implement [$($visit)?] $type: $(
            Self::$variant $(($($guards,)* $($($plain),*)?))? $({ $($named,)* $($($other),*)? })?
                => [$($($guards)*)? $($($named)*)?] [$($($($plain)*)?)? $($($($other)*)?)?]
        )*);
    };
    (@implement [] $type:ty: $($case:pat => [$($guards:ident)*] [$($plain:ident)*])*) => {
        #[allow(unsafe_code)]
        // SAFETY: `audit` compiles only if it names each field, and each is shareable or thread-safe.
        unsafe impl $crate::bdd::Shareable for $type {
            fn audit(&self) {
                match self {
                    $($case => {
                        $($crate::bdd::Shareable::audit($guards);)*
                        $(let _: &(dyn Send + Sync) = $plain;)*
                    })*
                }
            }
        }
    };
    (@implement [visit] $type:ty: $($case:pat => [$($guards:ident)*] [$($plain:ident)*])*) => {
        $crate::shareable!(@implement [] $type: $($case => [$($guards)*] [$($plain)*])*);
        impl $crate::bdd::HasGuards for $type {
            #[allow(unused_variables)]
            fn each_guard(&mut self, visit: &mut dyn FnMut(&mut $crate::bdd::Bdd)) {
                match self {
                    $($case => { $($crate::bdd::HasGuards::each_guard($guards, visit);)* })*
                }
            }
        }
    };
    ($(@$visit:ident)? $type:ty { $($guards:ident),* $(; $($plain:ident),*)? }) => {
        $crate::shareable!(@implement [$($visit)?] $type: Self { $($guards,)* $($($plain),*)? } => [$($guards)*] [$($($plain)*)?]);
    };
}

/// As [`shareable!`](crate::shareable), and the type also lists its guards, so that it can be [`Portable`].
#[macro_export]
macro_rules! portable {
    ($($declaration:tt)*) => { $crate::shareable!(@visit $($declaration)*); };
}

/// A borrowed value, with a copy of the table that its guards refer to.
pub struct Snapshot<'a, T> {
    table: Table,
    value: &'a T,
}

// SAFETY: by `Shareable`, only its guards keep the value from being shared. Another thread reaches
// them only through `enter`, which first gives that thread the table in which they have their
// meaning.
unsafe impl<T: Shareable> Sync for Snapshot<'_, T> {}

impl<'a, T: Shareable> Snapshot<'a, T> {
    pub fn of(value: &'a T) -> Self {
        Snapshot {
            table: TABLE.with_borrow(Table::clone),
            value,
        }
    }

    /// Makes the value's guards hold on this thread.
    ///
    /// # Panics
    ///
    /// If the thread has made guards of its own, which would change their meaning.
    pub fn enter(&self) -> &'a T {
        assert!(
            TABLE.with_borrow(|table| table.len() == 1),
            "only a new thread can enter a snapshot"
        );
        TABLE.set(self.table.clone());
        self.value
    }
}

/// A value whose guards can be listed.
pub trait HasGuards: Shareable + Clone {
    /// Visits every guard in the value.
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd));
}

impl HasGuards for Bdd {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        visit(self);
    }
}

impl HasGuards for () {
    fn each_guard(&mut self, _: &mut dyn FnMut(&mut Bdd)) {}
}

impl<T: HasGuards> HasGuards for Vec<T> {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        for item in self {
            item.each_guard(visit);
        }
    }
}

impl<T: HasGuards> HasGuards for Option<T> {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        if let Some(value) = self {
            value.each_guard(visit);
        }
    }
}

/// A variable with its low and high branch. Among such nodes, 0 refers to false, 1 to true and 2 to
/// the first.
pub type ListedNode = (Var, u32, u32);

/// Writes guards as a list of nodes, each after its branches.
#[derive(Default)]
pub struct NodeList {
    pub nodes: Vec<ListedNode>,
    known: FxHashMap<Bdd, u32>,
}

impl NodeList {
    /// Returns the guard's reference in the list.
    pub fn add(&mut self, guard: Bdd) -> u32 {
        guard.fold(&mut self.known, &mut u32::from, &mut |var, low, high| {
            self.nodes.push((var, low, high));
            self.nodes.len() as u32 + 1
        })
    }

    /// The guard of each reference; `None` if a node refers to a later one.
    pub fn guards(nodes: &[ListedNode]) -> Option<Vec<Bdd>> {
        let mut built = vec![Bdd::FALSE, Bdd::TRUE];
        for &(var, low, high) in nodes {
            built.push(Bdd::var(var).ite(*built.get(high as usize)?, *built.get(low as usize)?));
        }
        Some(built)
    }
}

/// A value with its own list of nodes, so that it depends on no thread's table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Portable<T> {
    /// Its guards are references into `nodes`.
    value: T,
    nodes: Vec<ListedNode>,
}

// SAFETY: by `Shareable`, only its guards keep the value on one thread, and here they refer to no
// table.
unsafe impl<T: Shareable> Send for Portable<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Shareable> Sync for Portable<T> {}

impl<T: HasGuards> Portable<T> {
    pub fn pack(mut value: T) -> Portable<T> {
        let mut list = NodeList::default();
        value.each_guard(&mut |guard| guard.root = list.add(*guard));
        Portable {
            value,
            nodes: list.nodes,
        }
    }

    /// The value, with its guards built in the table of this thread.
    pub fn unpack(&self) -> T {
        let built = NodeList::guards(&self.nodes).expect("branches are listed first");
        let mut value = self.value.clone();
        value.each_guard(&mut |guard| *guard = built[guard.root as usize]);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guards_keep_their_meaning_to_another_thread_and_back() {
        let shared = Bdd::var(3) & !Bdd::var(5);
        let snapshot = Snapshot::of(&shared);
        let work = || Portable::pack(*snapshot.enter() | Bdd::var(1));
        let returned = std::thread::scope(|scope| scope.spawn(work).join().unwrap());
        assert_eq!(returned.unpack(), Bdd::var(1) | shared);
    }

    #[test]
    #[should_panic(expected = "only a new thread")]
    fn a_thread_with_guards_cannot_enter_a_snapshot() {
        Snapshot::of(&Bdd::var(0)).enter();
    }
}
