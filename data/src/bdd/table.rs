//! The node table and the recursive operations of reduced ordered BDDs with complement edges
//! (Brace, Rudell and Bryant, *Efficient implementation of a BDD package*).

use crate::budget::{self, Work};
use rustc_hash::{FxHashMap, FxHashSet};

/// A node's index, doubled, plus one if complemented.
pub type Ref = u32;
pub const TRUE: Ref = 0;
pub const FALSE: Ref = 1;
/// The level of the one constant node, which lies below all variables.
pub const TERMINAL: u32 = u32::MAX;
/// The level of a collected node.
pub(super) const FREE: u32 = u32::MAX - 1;

/// About 600 MB with the table's buckets and cache.
const MAX_NODES: usize = 24_000_000;
const MAX_CACHE: usize = 1 << 21;

/// The price of a step that misses the cache. Steps are paid for so many at once.
const STEP: Work = Work::nanos(60);
const STEPS_AT_ONCE: usize = 256;

/// A table with more nodes is past the processor's caches, so each step waits for memory.
const FEW_NODES: usize = 1 << 20;
const SLOW_STEP: Work = Work::nanos(240);

/// The price of starting an operation, whose result may be in the cache.
pub(super) const OPERATION: Work = Work::nanos(30);
// The cache is keyed by three operands. For two, the third is one of these tags, which no reference
// reaches.
const AND: u32 = u32::MAX;
const CARE: u32 = u32::MAX - 1;
const MEETS: u32 = u32::MAX - 2;
const QUANTIFIED: u32 = 1 << 31;

/// The high edge is never complemented.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub level: u32,
    pub low: Ref,
    pub high: Ref,
    /// The next node in its bucket, or 0.
    pub next: u32,
}

/// Unwinds an operation that passed [`Table::ceiling`], so that its owner can make room and repeat
/// it.
pub(super) struct Full;

/// The nodes of many BDDs, in which equal functions have equal references.
#[derive(Clone)]
pub struct Table {
    pub(super) nodes: Vec<Node>,
    /// The places of collected nodes.
    pub(super) free: Vec<u32>,
    /// Making more nodes than this unwinds with [`Full`].
    pub(super) ceiling: usize,
    /// The unique table: chains of nodes with one hash.
    buckets: Vec<u32>,
    /// The computed table: three operands and the result. A collision overwrites.
    cache: Vec<[u32; 4]>,
    /// The misses of the cache so far.
    pub(super) steps: u64,
}

pub(super) fn hash(a: u32, b: u32, c: u32) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29)
        .wrapping_add(u64::from(c))
        .wrapping_mul(0xBF58_476D_1CE4_E5B9)
        >> 32) as usize
}

impl Default for Table {
    fn default() -> Self {
        Table {
            nodes: vec![Node {
                level: TERMINAL,
                low: TRUE,
                high: TRUE,
                next: 0,
            }],
            free: Vec::new(),
            ceiling: usize::MAX,
            buckets: vec![0; 1 << 10],
            cache: vec![[0; 4]; 1 << 10],
            steps: 0,
        }
    }
}

impl Table {
    pub fn len(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn level(&self, f: Ref) -> u32 {
        self.nodes[f as usize >> 1].level
    }

    /// The cofactors of `f` for the variable at `level`, which is not below its top.
    pub fn branches(&self, f: Ref, level: u32) -> (Ref, Ref) {
        let node = &self.nodes[f as usize >> 1];
        if node.level == level {
            (node.low ^ (f & 1), node.high ^ (f & 1))
        } else {
            (f, f)
        }
    }

    pub fn holds(&self, mut f: Ref, value_at: impl Fn(u32) -> bool) -> bool {
        while f > FALSE {
            let (low, high) = self.branches(f, self.level(f));
            f = if value_at(self.level(f)) { high } else { low };
        }
        f == TRUE
    }

    /// The levels that these functions test, in order.
    pub fn support(&self, mut todo: Vec<Ref>) -> Vec<u32> {
        let mut seen = FxHashSet::default();
        let mut levels = Vec::new();
        while let Some(at) = todo.pop() {
            if at > FALSE && seen.insert(at | 1) {
                budget::count(OPERATION);
                let node = &self.nodes[at as usize >> 1];
                levels.push(node.level);
                todo.extend([node.low, node.high]);
            }
        }
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The one node with these branches. A complement on the high edge moves to the reference,
    /// which keeps it canonical.
    pub fn node(&mut self, level: u32, low: Ref, high: Ref) -> Ref {
        if low == high {
            return low;
        }
        let sign = high & 1;
        let (low, high) = (low ^ sign, high ^ sign);
        let bucket = hash(low, high, level) & (self.buckets.len() - 1);
        let mut at = self.buckets[bucket];
        while at != 0 {
            let node = &self.nodes[at as usize];
            if (node.level, node.low, node.high) == (level, low, high) {
                return at << 1 | sign;
            }
            at = node.next;
        }
        if self.len() >= self.ceiling {
            std::panic::resume_unwind(Box::new(Full));
        }
        if self.len() > MAX_NODES {
            budget::within(self.len(), MAX_NODES, "BDD nodes");
        }
        let at = self.allocate(Node {
            level,
            low,
            high,
            next: self.buckets[bucket],
        });
        self.buckets[bucket] = at;
        if self.nodes.len() > self.buckets.len() {
            self.rehash();
        }
        at << 1 | sign
    }

    pub(super) fn allocate(&mut self, node: Node) -> u32 {
        if let Some(at) = self.free.pop() {
            self.nodes[at as usize] = node;
            return at;
        }

        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Rebuilds the buckets for the present nodes and forgets cached results.
    pub(super) fn rehash(&mut self) {
        let size = self.nodes.len().next_power_of_two().max(self.buckets.len());
        budget::count(Work::nanos(4) * size);
        self.buckets.clear();
        self.buckets.resize(size, 0);
        self.cache.clear();
        self.cache.resize(size.min(MAX_CACHE), [0; 4]);
        for (at, node) in self
            .nodes
            .iter_mut()
            .enumerate()
            .skip(1)
            .filter(|(_, node)| node.level != FREE)
        {
            let bucket = &mut self.buckets[hash(node.low, node.high, node.level) & (size - 1)];
            node.next = std::mem::replace(bucket, at as u32);
        }
    }

    /// Every recursive call comes through here, so this is where an operation notices its deadline.
    fn recall(&mut self, a: u32, b: u32, c: u32) -> Option<Ref> {
        let entry = &self.cache[hash(a, b, c) & (self.cache.len() - 1)];
        if entry[..3] == [a, b, c] {
            return Some(entry[3]);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_AT_ONCE as u64) {
            let price = if self.nodes.len() > FEW_NODES {
                SLOW_STEP
            } else {
                STEP
            };
            budget::spend(price * STEPS_AT_ONCE);
        }
        None
    }

    fn remember(&mut self, a: u32, b: u32, c: u32, result: Ref) -> Ref {
        let slot = hash(a, b, c) & (self.cache.len() - 1);
        self.cache[slot] = [a, b, c, result];
        result
    }

    pub fn and(&mut self, f: Ref, g: Ref) -> Ref {
        let (f, g) = (f.min(g), f.max(g));
        if f == TRUE || f == g {
            return g;
        }
        if f == FALSE || f == g ^ 1 {
            return FALSE;
        }
        if let Some(known) = self.recall(f, g, AND) {
            return known;
        }
        let top = self.level(f).min(self.level(g));
        let (f0, f1) = self.branches(f, top);
        let (g0, g1) = self.branches(g, top);
        let low = self.and(f0, g0);
        let high = self.and(f1, g1);
        let result = self.node(top, low, high);
        self.remember(f, g, AND, result)
    }

    /// Whether `f & g` is satisfiable. This makes no node, and stops at the first common path.
    pub fn meets(&mut self, f: Ref, g: Ref) -> bool {
        let (f, g) = (f.min(g), f.max(g));
        if f <= FALSE || f | 1 == g | 1 {
            return f != FALSE && f != g ^ 1;
        }
        if let Some(known) = self.recall(f, g, MEETS) {
            return known == TRUE;
        }
        let top = self.level(f).min(self.level(g));
        let (f0, f1) = self.branches(f, top);
        let (g0, g1) = self.branches(g, top);
        let meets = self.meets(f0, g0) || self.meets(f1, g1);
        self.remember(f, g, MEETS, Ref::from(!meets)) == TRUE
    }

    pub fn ite(&mut self, f: Ref, g: Ref, h: Ref) -> Ref {
        if f & 1 == 1 {
            return self.ite(f ^ 1, h, g);
        }
        // Most cases are a conjunction, which has its own cache entries.
        match (g, h) {
            _ if f == TRUE || g == h => return g,
            _ if g == TRUE || g == f => return self.and(f ^ 1, h ^ 1) ^ 1,
            _ if g == FALSE || g == f ^ 1 => return self.and(f ^ 1, h),
            _ if h == FALSE || h == f => return self.and(f, g),
            _ if h == TRUE || h == f ^ 1 => return self.and(f, g ^ 1) ^ 1,
            _ if g & 1 == 1 => return self.ite(f, g ^ 1, h ^ 1) ^ 1,
            _ => {}
        }
        if let Some(known) = self.recall(f, g, h) {
            return known;
        }
        let top = self.level(f).min(self.level(g)).min(self.level(h));
        let (f0, f1) = self.branches(f, top);
        let (g0, g1) = self.branches(g, top);
        let (h0, h1) = self.branches(h, top);
        let low = self.ite(f0, g0, h0);
        let high = self.ite(f1, g1, h1);
        let result = self.node(top, low, high);
        self.remember(f, g, h, result)
    }

    /// `f & g` with the variables of the positive cube `vars` quantified existentially.
    pub fn and_exists(&mut self, f: Ref, g: Ref, mut vars: Ref) -> Ref {
        let (f, g) = if f == g {
            (TRUE, g)
        } else {
            (f.min(g), f.max(g))
        };
        if f == FALSE || g == FALSE || f == g ^ 1 {
            return FALSE;
        }
        if g == TRUE {
            return TRUE;
        }
        let top = self.level(f).min(self.level(g));
        while self.level(vars) < top {
            vars = self.nodes[vars as usize >> 1].high;
        }
        if vars == TRUE {
            return self.and(f, g);
        }
        if let Some(known) = self.recall(f, g, vars | QUANTIFIED) {
            return known;
        }
        let (f0, f1) = self.branches(f, top);
        let (g0, g1) = self.branches(g, top);
        let low = self.and_exists(f0, g0, vars);
        let result = if self.level(vars) != top {
            let high = self.and_exists(f1, g1, vars);
            self.node(top, low, high)
        } else if low == TRUE {
            TRUE
        } else {
            let high = self.and_exists(f1, g1, vars);
            self.and(low ^ 1, high ^ 1) ^ 1
        };
        self.remember(f, g, vars | QUANTIFIED, result)
    }

    /// A function that agrees with `f` wherever `care` holds and is usually smaller; for a cube,
    /// the cofactor.
    pub fn given(&mut self, f: Ref, care: Ref) -> Ref {
        if care <= FALSE || f <= FALSE {
            return f;
        }
        if f | 1 == care | 1 {
            return f ^ care;
        }
        if let Some(known) = self.recall(f, care, CARE) {
            return known;
        }
        let top = self.level(f).min(self.level(care));
        let (f0, f1) = self.branches(f, top);
        let (c0, c1) = self.branches(care, top);
        let result = if c0 == FALSE {
            self.given(f1, c1)
        } else if c1 == FALSE {
            self.given(f0, c0)
        } else if f0 == f1 {
            let either = self.and(c0 ^ 1, c1 ^ 1) ^ 1;
            self.given(f, either)
        } else {
            let low = self.given(f0, c0);
            let high = self.given(f1, c1);
            self.node(top, low, high)
        };
        self.remember(f, care, CARE, result)
    }

    /// Replaces each variable at once by the function that `with` gives for its level.
    pub fn compose(
        &mut self,
        f: Ref,
        with: &impl Fn(u32) -> Ref,
        done: &mut FxHashMap<Ref, Ref>,
    ) -> Ref {
        if f <= FALSE {
            return f;
        }
        if let Some(known) = done.get(&(f & !1)) {
            return known ^ (f & 1);
        }
        budget::guard_stack();
        budget::spend(STEP);
        let Node {
            level, low, high, ..
        } = self.nodes[f as usize >> 1];
        let result = match with(level) {
            TRUE => self.compose(high, with, done),
            FALSE => self.compose(low, with, done),
            test => {
                let low = self.compose(low, with, done);
                let high = self.compose(high, with, done);
                self.ite(test, high, low)
            }
        };
        done.insert(f & !1, result);
        result ^ (f & 1)
    }
}
