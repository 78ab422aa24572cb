//! Garbage collection, and Rudell's sifting, which moves each variable to the level where the table
//! is smallest.

use super::table::{FREE, Node, OPERATION, Ref, Table, hash};
use crate::budget;
use crate::tuning;
use std::ops::Range;

impl Table {
    /// Frees what `roots` do not reach, and returns how often each remaining node is referred to.
    pub(super) fn collect(&mut self, roots: impl Iterator<Item = Ref>) -> Vec<u32> {
        let mut uses = vec![0u32; self.nodes.len()];
        uses[0] = 1;
        let mut todo: Vec<Ref> = roots.collect();
        while let Some(f) = todo.pop() {
            let at = f as usize >> 1;
            uses[at] += 1;
            if uses[at] == 1 {
                todo.extend([self.nodes[at].low, self.nodes[at].high]);
            }
        }
        self.free.clear();
        for at in (1..uses.len()).rev().filter(|&at| uses[at] == 0) {
            self.nodes[at].level = FREE;
            self.free.push(at as u32);
        }
        uses
    }

    /// Reorders in place, so references keep their meaning. The levels come in blocks of these
    /// sizes, and each block moves as one. Returns the new level of each old level.
    pub(super) fn sift(&mut self, uses: Vec<u32>, sizes: &[usize]) -> Vec<u32> {
        let levels = sizes.iter().sum();
        let mut members = vec![Vec::new(); levels];
        for (at, node) in self
            .nodes
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(_, node)| node.level != FREE)
        {
            members[node.level as usize].push(at as u32);
        }
        let blocks = Vec::from_iter(sizes.iter().scan(0, |end, size| {
            *end += size;
            Some(*end - size..*end)
        }));
        let nodes =
            |block: &Range<usize>| members[block.clone()].iter().map(Vec::len).sum::<usize>();
        let mut turns = Vec::from_iter(blocks.iter().filter(|own| nodes(own) > own.len()).cloned());
        turns.sort_by_key(|block| std::cmp::Reverse(nodes(block)));
        let mut sifter = Sifter {
            table: self,
            uses,
            members,
            order: (0..levels).collect(),
            blocks,
            slots: Vec::new(),
        };
        // The table outlives an attempt that is cancelled, so this ends in order and does not
        // unwind.
        for block in turns
            .into_iter()
            .take_while(|_| !budget::is_spent_after(OPERATION))
        {
            sifter.settle(&block);
        }
        let mut level_of = vec![0; levels];
        for (level, &var) in sifter.order.iter().enumerate() {
            level_of[var] = level as u32;
        }
        for node in self
            .nodes
            .iter_mut()
            .skip(1)
            .filter(|node| node.level != FREE)
        {
            node.level = level_of[node.level as usize];
        }
        level_of
    }
}

/// Where a block is among the blocks, and the level of its first variable.
#[derive(Clone, Copy)]
struct Place {
    block: usize,
    level: usize,
}

/// While it works, a node's `level` holds its variable: the level that it had before.
struct Sifter<'a> {
    table: &'a mut Table,
    /// How often each node is referred to.
    uses: Vec<u32>,
    /// The nodes of each variable.
    members: Vec<Vec<u32>>,
    /// The variable at each level.
    order: Vec<usize>,
    /// The variables of each block, top first.
    blocks: Vec<Range<usize>>,
    /// An open-addressed set of the nodes of the variable that moves down.
    slots: Vec<u32>,
}

impl Sifter<'_> {
    /// Moves the block to the nearer end and then to the other, and leaves it where the table was
    /// smallest.
    fn settle(&mut self, block: &Range<usize>) {
        let start = self
            .blocks
            .iter()
            .position(|other| other == block)
            .unwrap_or(0);
        let last = self.blocks.len() - 1;
        let mut at = Place {
            block: start,
            level: self.blocks[..start].iter().map(Range::len).sum(),
        };
        let (mut best_size, mut best_place) = (self.table.len(), start);
        for goal in if start * 2 < last {
            [0, last]
        } else {
            [last, 0]
        } {
            while at.block != goal && !budget::is_spent_after(OPERATION) {
                at = self.step(at, goal);
                (best_size, best_place) = (best_size, best_place).min((self.table.len(), at.block));
                let past_start = at.block.abs_diff(goal) < start.abs_diff(goal);
                if past_start && self.table.len() * 100 > best_size * tuning::sifting_growth() {
                    break;
                }
            }
        }
        while at.block != best_place {
            at = self.step(at, best_place);
        }
    }

    /// Moves the block past its neighbour towards `goal`, and returns its new place.
    fn step(&mut self, at: Place, goal: usize) -> Place {
        let to = match goal < at.block {
            true => Place {
                block: at.block - 1,
                level: at.level - self.blocks[at.block - 1].len(),
            },
            false => Place {
                block: at.block + 1,
                level: at.level + self.blocks[at.block + 1].len(),
            },
        };
        let (upper, top) = (at.block.min(to.block), at.level.min(to.level));
        for risen in 0..self.blocks[upper + 1].len() {
            for passed in (0..self.blocks[upper].len()).rev() {
                self.swap(top + risen + passed);
            }
        }
        self.blocks.swap(upper, upper + 1);
        to
    }

    /// Exchanges the variables at `level` and below it. Only the upper nodes that test the lower
    /// variable change: x ? (y ? f11 : f10) : (y ? f01 : f00) becomes y ? (x ? f11 : f01) : (x ?
    /// f10 : f00), in the same place.
    fn swap(&mut self, level: usize) {
        let upper = self.order[level];
        let lower = self.order[level + 1];
        self.order.swap(level, level + 1);
        budget::count(OPERATION * self.members[upper].len());
        let table = &*self.table;
        let tests_lower = |at: &mut u32| {
            let node = &table.nodes[*at as usize];
            table.level(node.low) == lower as u32 || table.level(node.high) == lower as u32
        };
        let rising: Vec<u32> = self.members[upper].extract_if(.., tests_lower).collect();
        budget::count(OPERATION * (8 * rising.len()));
        if rising.is_empty() {
            return;
        }
        self.slots.clear();
        self.slots.resize(
            (2 * self.members[upper].len() + 4 * rising.len()).next_power_of_two(),
            0,
        );
        for &at in &self.members[upper] {
            let node = self.table.nodes[at as usize];
            let slot = self.slot(node.low, node.high);
            self.slots[slot] = at;
        }
        for &at in &rising {
            let old = self.table.nodes[at as usize];
            let (f00, f01) = self.table.branches(old.low, lower as u32);
            let (f10, f11) = self.table.branches(old.high, lower as u32);
            let low = self.refer(upper, f00, f10);
            let high = self.refer(upper, f01, f11);
            self.table.nodes[at as usize] = Node {
                level: lower as u32,
                low,
                high,
                next: 0,
            };
            self.release(old);
        }
        let mut kept = std::mem::take(&mut self.members[lower]);
        kept.retain(|&at| {
            let used = self.uses[at as usize] > 0;
            if !used {
                self.release(self.table.nodes[at as usize]);
                self.table.nodes[at as usize].level = FREE;
                self.table.free.push(at);
            }
            used
        });
        kept.extend(rising);
        self.members[lower] = kept;
    }

    fn release(&mut self, node: Node) {
        self.uses[node.low as usize >> 1] -= 1;
        self.uses[node.high as usize >> 1] -= 1;
    }

    /// Where the node with these branches is in `slots`, or would go.
    fn slot(&self, low: Ref, high: Ref) -> usize {
        let mut slot = hash(low, high, 0);
        loop {
            slot &= self.slots.len() - 1;
            let node = &self.table.nodes[self.slots[slot] as usize];
            if self.slots[slot] == 0 || (node.low, node.high) == (low, high) {
                return slot;
            }
            slot += 1;
        }
    }

    /// The node of `var` with these branches, with one more use.
    fn refer(&mut self, var: usize, low: Ref, high: Ref) -> Ref {
        if low == high {
            self.uses[low as usize >> 1] += 1;
            return low;
        }
        let sign = high & 1;
        let (low, high) = (low ^ sign, high ^ sign);
        let slot = self.slot(low, high);
        if self.slots[slot] == 0 {
            self.slots[slot] = self.table.allocate(Node {
                level: var as u32,
                low,
                high,
                next: 0,
            });
            self.uses.resize(self.table.nodes.len(), 0);
            self.uses[low as usize >> 1] += 1;
            self.uses[high as usize >> 1] += 1;
            self.members[var].push(self.slots[slot]);
        }
        self.uses[self.slots[slot] as usize] += 1;
        self.slots[slot] << 1 | sign
    }
}
