//! Moves guards between threads.

use super::table::Table;
use super::{Bdd, TABLE, Var};
use rustc_hash::FxHashMap;

/// A copy of a thread's table.
#[derive(Clone)]
pub struct Snapshot(Table);

impl Snapshot {
    pub fn take() -> Snapshot {
        Snapshot(TABLE.with_borrow(Table::clone))
    }

    /// Makes the copied guards valid on this thread, which must have none of its own.
    pub fn install(self) {
        TABLE.set(self.0);
    }
}

/// A value that holds guards.
pub trait HasGuards: Clone {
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
        self.iter_mut().for_each(|item| item.each_guard(visit));
    }
}

/// A variable with its low and high branch. Among such nodes, 0 refers to false, 1 to true and 2 to the first.
pub type ListedNode = (Var, u32, u32);

/// Writes guards as a list of nodes, each after its branches.
#[derive(Default)]
pub struct NodeList {
    pub nodes: Vec<ListedNode>,
    known: FxHashMap<Bdd, u32>,
}

impl NodeList {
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

/// A value that depends on no thread's table.
#[derive(Clone, Debug)]
pub struct Parcel<T> {
    /// Its guards are references into `nodes`.
    value: T,
    nodes: Vec<ListedNode>,
}

impl<T: HasGuards> Parcel<T> {
    pub fn pack(mut value: T) -> Parcel<T> {
        let mut list = NodeList::default();
        value.each_guard(&mut |guard| guard.0 = list.add(*guard));
        Parcel { value, nodes: list.nodes }
    }

    pub fn unpack(&self) -> T {
        let (built, mut value) =
            (NodeList::guards(&self.nodes).expect("branches are listed first"), self.value.clone());
        value.each_guard(&mut |guard| *guard = built[guard.0 as usize]);
        value
    }
}
