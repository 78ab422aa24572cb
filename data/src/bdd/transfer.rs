//! The two ways in which guards cross threads.

use super::guard::{Bdd, TABLE, Var};
use super::table::Table;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A type that nothing but its guards keeps on one thread.
///
/// # Safety
///
/// The type must be `Send` and `Sync` if each [`Bdd`] in it is taken for a number. So it holds no
/// `Rc` and no cell.
pub unsafe trait Shareable {}

// SAFETY: a guard is a number.
unsafe impl Shareable for Bdd {}
// SAFETY: it holds nothing.
unsafe impl Shareable for () {}
// SAFETY: a vector is `Send` and `Sync` if its items are.
unsafe impl<T: Shareable> Shareable for Vec<T> {}
// SAFETY: so is an option.
unsafe impl<T: Shareable> Shareable for Option<T> {}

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
