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

/// A value that depends on no thread's table.
#[derive(Clone, Debug)]
pub struct Parcel<T> {
    /// Its guards are references into `nodes`.
    value: T,
    /// A reference is 0 for false, 1 for true, and otherwise two more than an index.
    nodes: Vec<(Var, u32, u32)>,
}

impl<T: HasGuards> Parcel<T> {
    pub fn pack(mut value: T) -> Parcel<T> {
        let (mut nodes, mut done) = (Vec::new(), FxHashMap::default());
        let mut add = |var, low, high| {
            nodes.push((var, low, high));
            nodes.len() as u32 + 1
        };
        value.each_guard(&mut |guard| guard.0 = guard.fold(&mut done, &mut u32::from, &mut add));
        Parcel { value, nodes }
    }

    pub fn unpack(&self) -> T {
        let mut built = vec![Bdd::FALSE, Bdd::TRUE];
        for &(var, low, high) in &self.nodes {
            built.push(Bdd::node(var, built[low as usize], built[high as usize]));
        }
        let mut value = self.value.clone();
        value.each_guard(&mut |guard| *guard = built[guard.0 as usize]);
        value
    }
}
