//! Guards as a flat list of nodes, for a `monitor` that evaluates each of them millions of times.

use boundsynth_data::bdd::{ListedNode, NodeList};
use boundsynth_data::{Bdd, Var};

/// A reference into the list.
pub type Function = u32;

pub const FALSE: Function = 0;
pub const TRUE: Function = 1;

#[derive(Default)]
pub struct Functions {
    list: NodeList,
    /// That of each node.
    guards: Vec<Bdd>,
}

impl Functions {
    pub fn add(&mut self, guard: Bdd) -> Function {
        let function = self.list.add(guard);
        for &(var, low, high) in &self.list.nodes[self.guards.len()..] {
            self.guards
                .push(Bdd::var(var).ite(self.guard(high), self.guard(low)));
        }
        function
    }

    fn guard(&self, function: Function) -> Bdd {
        function
            .checked_sub(2)
            .map_or(Bdd::constant(function == TRUE), |node| {
                self.guards[node as usize]
            })
    }

    #[inline]
    pub fn node(&self, function: Function) -> Option<ListedNode> {
        function
            .checked_sub(2)
            .map(|node| self.list.nodes[node as usize])
    }

    /// Follows the values of the first variables, down to one that is open or has none.
    #[inline]
    pub fn descend(&self, mut function: Function, values: &[Option<bool>]) -> Function {
        while let Some((var, low, high)) = self.node(function)
            && let Some(&Some(value)) = values.get(var as usize)
        {
            function = if value { high } else { low };
        }
        function
    }

    /// Whether a descent has stopped here at an open variable.
    pub fn is_open(&self, function: Function, values: &[Option<bool>]) -> bool {
        self.node(function)
            .is_some_and(|(var, ..)| (var as usize) < values.len())
    }

    /// The function with all these values. If none is open, that makes no new node.
    pub fn restricted(&self, function: Function, values: &[Option<bool>]) -> Bdd {
        let function = self.descend(function, values);
        if !self.is_open(function, values) {
            return self.guard(function);
        }
        let known = |var: Var| values.get(var as usize).copied().flatten();
        self.guard(function)
            .compose(|var| known(var).map_or_else(|| Bdd::var(var), Bdd::constant))
    }
}
