//! BDDs with counted references in a table of their own, which is collected and reordered as it
//! fills.

use super::guard::{Bdd, Var};
use super::table::{FALSE, FREE, Full, OPERATION, Ref, TRUE, Table};
use super::transfer::ListedNode;
use crate::budget;
use crate::tuning;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

struct Store {
    table: Table,
    level_of: Vec<u32>,
    var_at: Vec<Var>,
    /// The variables that stay right below their upper neighbours.
    tied: FxHashSet<Var>,
    reorder_above: usize,
    /// The table's steps when it was last reordered.
    reordered_at: u64,
    keeps_order: bool,
}

/// A table of BDDs with its own order of the variables. Symbolic games work in one.
#[derive(Clone)]
pub struct Space(Rc<Shared>);

struct Shared {
    store: RefCell<Store>,
    /// How many regions hold each reference.
    roots: RefCell<FxHashMap<Ref, u32>>,
}

/// A set of valuations of a [`Space`]'s variables.
pub struct Region {
    space: Space,
    root: Ref,
}

/// BDDs as plain data. A reference is twice the place of a node, counted from 1, plus one if it is
/// negated; so 0 is false and 1 is true.
pub struct Diagram {
    /// Each comes after its branches.
    pub nodes: Vec<ListedNode>,
    pub roots: Vec<u32>,
}

impl Space {
    /// A space whose variables start in this order, top first.
    pub fn new(order: Vec<Var>) -> Space {
        let mut level_of = vec![0; order.len()];
        for (level, &var) in order.iter().enumerate() {
            level_of[var as usize] = level as u32;
        }
        let mut table = Table::default();
        table.ceiling = tuning::first_collection().max(4 * order.len());
        let store = Store {
            table,
            level_of,
            var_at: order,
            tied: FxHashSet::default(),
            reorder_above: tuning::first_reordering(),
            reordered_at: 0,
            keeps_order: false,
        };
        Space(Rc::new(Shared {
            store: RefCell::new(store),
            roots: RefCell::default(),
        }))
    }

    fn hold(&self, root: Ref) -> Region {
        *self.0.roots.borrow_mut().entry(root).or_default() += 1;
        Region {
            space: self.clone(),
            root,
        }
    }

    /// Runs an operation on held regions, again after each time that it fills the table.
    fn run(&self, operation: impl Fn(&mut Store) -> Ref) -> Region {
        budget::spend(OPERATION * 3);
        let store = &mut *self.0.store.borrow_mut();
        let mut repeated = false;
        loop {
            match catch_unwind(AssertUnwindSafe(|| operation(store))) {
                Ok(root) => return self.hold(root),
                Err(payload) if payload.is::<Full>() => {
                    store.make_room(&self.0.roots.borrow(), repeated);
                }
                Err(payload) => resume_unwind(payload),
            }
            repeated = true;
        }
    }

    pub fn constant(&self, value: bool) -> Region {
        self.hold(if value { TRUE } else { FALSE })
    }

    pub fn literal(&self, var: Var, value: bool) -> Region {
        self.run(|store| {
            store.table.node(store.level_of[var as usize], FALSE, TRUE) ^ Ref::from(!value)
        })
    }

    /// The conjunction of literals of different variables.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Region {
        let literals = Vec::from_iter(literals);
        self.run(
            |Store {
                 table, level_of, ..
             }| {
                let mut by_level = Vec::from_iter(
                    literals
                        .iter()
                        .map(|&(var, value)| (level_of[var as usize], value)),
                );
                by_level.sort_unstable();
                by_level.iter().rev().fold(TRUE, |below, &(level, value)| {
                    if value {
                        table.node(level, FALSE, below)
                    } else {
                        table.node(level, below, FALSE)
                    }
                })
            },
        )
    }

    /// The variables as a positive cube, to quantify over.
    pub fn of_vars(&self, vars: impl IntoIterator<Item = Var>) -> Region {
        self.cube(vars.into_iter().map(|var| (var, true)))
    }

    /// The union. Halving keeps the intermediate BDDs small.
    pub fn any(&self, regions: &[Region]) -> Region {
        match regions {
            [] => self.constant(false),
            [only] => only.clone(),
            _ => {
                let (left, right) = regions.split_at(regions.len() / 2);
                self.any(left).or(&self.any(right))
            }
        }
    }

    /// All variables, top first.
    pub fn order(&self) -> Vec<Var> {
        self.0.store.borrow().var_at.clone()
    }

    /// Adds a variable right below each of these, or at the top for `None`.
    pub fn add_variables(&self, below: &[Option<Var>]) -> Vec<Var> {
        let Store {
            table,
            level_of,
            var_at,
            ..
        } = &mut *self.0.store.borrow_mut();
        let added = Vec::from_iter((level_of.len() as Var..).take(below.len()));
        let mut places = Vec::from_iter(level_of.iter().map(|&level| Some(level)));
        places.extend(
            below
                .iter()
                .map(|above| above.map(|above| level_of[above as usize])),
        );
        let mut order = Vec::from_iter(0..places.len() as Var);
        order.sort_by_key(|&var| places[var as usize]);
        level_of.resize(order.len(), 0);
        for (level, &var) in order.iter().enumerate() {
            level_of[var as usize] = level as u32;
        }
        for node in table
            .nodes
            .iter_mut()
            .skip(1)
            .filter(|node| node.level != FREE)
        {
            node.level = level_of[var_at[node.level as usize] as usize];
        }
        *var_at = order;
        table.rehash();
        added
    }

    /// From now on, each of these variables stays right below the one that is above it.
    pub fn tie(&self, vars: impl IntoIterator<Item = Var>) {
        self.0.store.borrow_mut().tied.extend(vars);
    }

    /// Looks for a better order if these regions, which will be used again and again, are large.
    pub fn reorder_for(&self, regions: &[Region]) {
        let nodes = self.diagram(regions).nodes.len();
        let variables = self.0.store.borrow().var_at.len();
        if nodes > tuning::worth_reordering().max(tuning::nodes_per_variable() * variables)
            && nodes * variables < tuning::cheap_sifting() / 10
        {
            self.reorder();
        }
    }

    /// From now on, a full table is only collected. That suits work with no fixpoint, which cannot earn back
    /// the cost of sifting.
    pub fn keep_order(&self) {
        self.0.store.borrow_mut().keeps_order = true;
    }

    /// Looks for a better order now.
    pub fn reorder(&self) {
        let store = &mut *self.0.store.borrow_mut();
        let uses = store.table.collect(self.0.roots.borrow().keys().copied());
        store.sift(uses);
        store.table.rehash();
    }

    pub fn diagram(&self, regions: &[Region]) -> Diagram {
        let store = self.0.store.borrow();
        let mut nodes = Vec::new();
        let mut listed = FxHashMap::default();
        let roots = regions
            .iter()
            .map(|region| store.list(region.root, &mut nodes, &mut listed))
            .collect();
        Diagram { nodes, roots }
    }

    /// The roots of the diagram, over the variables of the same numbers. As long as they grow no larger
    /// than they were, that is no reason to reorder.
    pub fn import_diagram(&self, diagram: &Diagram) -> Vec<Region> {
        {
            let store = &mut *self.0.store.borrow_mut();
            store.reorder_above = store.reorder_above.max(diagram.nodes.len() * 3 / 2);
        }
        let mut built = vec![self.constant(false)];
        let branch = |built: &[Region], reference: u32| {
            self.hold(built[reference as usize / 2].root ^ reference & 1)
        };
        for &(var, low, high) in &diagram.nodes {
            built.push(
                self.literal(var, true)
                    .ite(&branch(&built, high), &branch(&built, low)),
            );
        }
        diagram
            .roots
            .iter()
            .map(|&root| branch(&built, root))
            .collect()
    }

    /// The guard, over the variables of the same numbers.
    pub fn import(&self, guard: Bdd) -> Region {
        guard.fold(
            &mut FxHashMap::default(),
            &mut |value| self.constant(value),
            &mut |var, low, high| self.literal(var, true).ite(&high, &low),
        )
    }
}

impl Store {
    fn sift(&mut self, uses: Vec<u32>) {
        let live = self.table.len();
        let blocks = self.var_at.chunk_by(|_, lower| self.tied.contains(lower));
        let moved = self
            .table
            .sift(uses, &Vec::from_iter(blocks.map(<[Var]>::len)));
        for (var, level) in self.level_of.iter_mut().enumerate() {
            *level = moved[*level as usize];
            self.var_at[*level as usize] = var as Var;
        }
        log::trace!("sifted {live} nodes to {}", self.table.len());
        self.reorder_above = tuning::first_reordering().max(self.table.len() * 3 / 2);
        self.reordered_at = self.table.steps;
    }

    fn list(&self, f: Ref, nodes: &mut Vec<ListedNode>, listed: &mut FxHashMap<Ref, u32>) -> u32 {
        if f <= FALSE {
            return u32::from(f == TRUE);
        }
        let plain = f & !1;
        if !listed.contains_key(&plain) {
            budget::guard_stack();
            budget::count(OPERATION);
            let level = self.table.level(plain);
            let (low, high) = self.table.branches(plain, level);
            let [low, high] = [low, high].map(|branch| self.list(branch, nodes, listed));
            nodes.push((self.var_at[level as usize], low, high));
            listed.insert(plain, 2 * nodes.len() as u32);
        }
        listed[&plain] | f & 1
    }

    /// Collects garbage, perhaps reorders, and raises the ceiling. `repeated` says that the
    /// operation has filled the table before.
    fn make_room(&mut self, roots: &FxHashMap<Ref, u32>, repeated: bool) {
        budget::count(OPERATION * self.table.len());
        let uses = self.table.collect(roots.keys().copied());
        let live = self.table.len();
        // Sifting touches each node about once for each variable; it may cost what the operations
        // since have cost.
        let earned = self.table.steps - self.reordered_at > (live * self.var_at.len()) as u64 / 4;
        // Growth that outruns the work is the mark of a bad order, which is cheapest to mend early.
        let exploding =
            live > 4 * self.reorder_above && live * self.var_at.len() < tuning::cheap_sifting();
        if !self.keeps_order && (earned || exploding) && (live > self.reorder_above || repeated) {
            self.sift(uses);
        }
        self.table.rehash();
        self.table.ceiling = (self.table.ceiling << u32::from(repeated)).max(4 * self.table.len());
    }
}

impl Region {
    pub fn is_empty(&self) -> bool {
        self.root == FALSE
    }

    pub fn complement(&self) -> Region {
        self.space.hold(self.root ^ 1)
    }

    pub fn and(&self, other: &Region) -> Region {
        self.space
            .run(|store| store.table.and(self.root, other.root))
    }

    pub fn or(&self, other: &Region) -> Region {
        self.space
            .run(|store| store.table.and(self.root ^ 1, other.root ^ 1) ^ 1)
    }

    pub fn without(&self, other: &Region) -> Region {
        self.space
            .run(|store| store.table.and(self.root, other.root ^ 1))
    }

    pub fn iff(&self, other: &Region) -> Region {
        self.ite(other, &other.complement())
    }

    pub fn meets(&self, other: &Region) -> bool {
        let test = |store: &mut Store| {
            if store.table.meets(self.root, other.root) {
                TRUE
            } else {
                FALSE
            }
        };
        !self.space.run(test).is_empty()
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.space.diagram(std::slice::from_ref(self)).nodes.len()
    }

    /// The value of each variable in one member, which prefers false. It must have a member.
    pub fn member(&self) -> Vec<bool> {
        let Store { table, var_at, .. } = &*self.space.0.store.borrow();
        let mut values = vec![false; var_at.len()];
        let mut at = self.root;
        while at > FALSE {
            let level = table.level(at);
            let (low, high) = table.branches(at, level);
            values[var_at[level as usize] as usize] = low == FALSE;
            at = if low == FALSE { high } else { low };
        }
        values
    }

    pub fn ite(&self, then: &Region, otherwise: &Region) -> Region {
        self.space
            .run(|store| store.table.ite(self.root, then.root, otherwise.root))
    }

    /// The intersection, with the variables of the positive cube `vars` quantified existentially.
    pub fn and_exists(&self, other: &Region, vars: &Region) -> Region {
        self.space
            .run(|store| store.table.and_exists(self.root, other.root, vars.root))
    }

    pub fn exists(&self, vars: &Region) -> Region {
        self.and_exists(self, vars)
    }

    /// A region that agrees with this one inside `care` and is usually smaller.
    pub fn given(&self, care: &Region) -> Region {
        self.space
            .run(|store| store.table.given(self.root, care.root))
    }

    /// Replaces each variable `v` by `with[v]`.
    pub fn compose(&self, with: &[Region]) -> Region {
        self.space.run(|Store { table, var_at, .. }| {
            table.compose(
                self.root,
                &|level| with[var_at[level as usize] as usize].root,
                &mut FxHashMap::default(),
            )
        })
    }

    /// The guard that results from replacing each variable by a guard.
    pub fn substitute(&self, with: &impl Fn(Var) -> Bdd) -> Bdd {
        self.space
            .0
            .store
            .borrow()
            .substitute(self.root, with, &mut FxHashMap::default())
    }

    /// The variables that matter.
    pub fn support(&self) -> Vec<Var> {
        let Store { table, var_at, .. } = &*self.space.0.store.borrow();
        table
            .support(vec![self.root])
            .into_iter()
            .map(|level| var_at[level as usize])
            .collect()
    }

    pub fn contains(&self, value: impl Fn(Var) -> bool) -> bool {
        let Store { table, var_at, .. } = &*self.space.0.store.borrow();
        table.holds(self.root, |level| value(var_at[level as usize]))
    }
}

impl Store {
    fn substitute(
        &self,
        f: Ref,
        with: &impl Fn(Var) -> Bdd,
        done: &mut FxHashMap<Ref, Bdd>,
    ) -> Bdd {
        if f <= FALSE {
            return Bdd::constant(f == TRUE);
        }
        if let Some(&known) = done.get(&f) {
            return known;
        }
        budget::guard_stack();
        budget::spend(OPERATION);
        let level = self.table.level(f);
        let (low, high) = self.table.branches(f, level);
        let result = match with(self.var_at[level as usize]) {
            Bdd::TRUE => self.substitute(high, with, done),
            Bdd::FALSE => self.substitute(low, with, done),
            test => test.ite(
                self.substitute(high, with, done),
                self.substitute(low, with, done),
            ),
        };
        done.insert(f, result);
        result
    }
}

impl Clone for Region {
    fn clone(&self) -> Region {
        self.space.hold(self.root)
    }
}

impl PartialEq for Region {
    fn eq(&self, other: &Region) -> bool {
        self.root == other.root
    }
}

impl Eq for Region {}

impl std::hash::Hash for Region {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.root.hash(state);
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        let mut roots = self.space.0.roots.borrow_mut();
        match roots.get_mut(&self.root) {
            Some(count) if *count > 1 => *count -= 1,
            _ => drop(roots.remove(&self.root)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reordering_keeps_functions_and_tames_a_bad_order() {
        let pairs = 22;
        let space = Space::new((0..2 * pairs).collect());
        let mut equal = space.constant(true);
        for var in 0..pairs {
            let twin = space.literal(var + pairs, true);
            equal = equal.and(&space.literal(var, true).ite(&twin, &twin.complement()));
        }
        assert!(space.0.store.borrow().table.len() < 1 << 21);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let half = random.u32(..);
            let flipped = random.u32(..4 * pairs);
            assert_eq!(
                equal.contains(|var| (half >> (var % pairs) & 1 == 1) != (var == flipped)),
                flipped >= 2 * pairs
            );
        }
    }

    #[test]
    fn a_space_outlives_an_attempt_that_ends_while_it_is_reordered() {
        let space = Space::new((0..24).collect());
        let equal = |pairs: &mut dyn Iterator<Item = Var>| {
            pairs.fold(space.constant(true), |all, var| {
                all.and(&space.literal(var, true).iff(&space.literal(var + 12, true)))
            })
        };
        let first = equal(&mut (0..10));
        for nanos in [200_000, 500_000, 1_000_000] {
            _ = budget::attempt(budget::Work::nanos(nanos), || space.reorder());
            assert!(first == equal(&mut (0..10).rev()));
        }
    }
}
