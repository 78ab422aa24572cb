//! Walks a winning plan from the initial state, and collects the machine that it describes.
//!
//! A position's letters are split latch by latch, until all that are left lead to one position. That is done twice:
//! first only towards positions that are known, which keeps the machine small, and then for the letters still unanswered.

use super::arena::Arena;
use super::zielonka::Plan;
use crate::bdd::Region;
use crate::graph::Numbering;
use crate::machine::{self, Edge};
use crate::{Bdd, Machine, Player, Role, Var, budget};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MAX_EDGES: usize = 8_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    latches: Vec<bool>,
    /// The case or turn at each level of the plan.
    memory: Vec<u32>,
}

struct Walker<'a> {
    arena: &'a Arena<'a>,
    plan: &'a Plan,
    role: Role<'a>,
    /// For each set of raised alarms, the other latches that still matter.
    relevant: FxHashMap<Vec<usize>, Rc<[usize]>>,
    positions: Numbering<Position>,
    /// The known positions' values of the alarms and then of the relevant latches. Node 0 is the root, and no child.
    trie: Vec<[u32; 2]>,
    /// The position for a leaf of the trie and the memory before [`Walker::locate`].
    located: FxHashMap<(usize, Vec<u32>), usize>,
}

/// One position's edges, as guards over the signals, and the state of their splitting.
struct Split {
    allowed: Bdd,
    next: Vec<Bdd>,
    /// For each level of the plan that takes turns, the letters that end each turn.
    turns: Vec<(usize, Vec<Bdd>)>,
    memory: Vec<u32>,
    only_known: bool,
    /// The values of the latches so far, and the guards that gave them.
    latches: Vec<bool>,
    reasons: Vec<Bdd>,
    edges: Vec<(usize, Bdd)>,
}

pub fn extract(arena: &Arena, plan: &Plan, winner: Player) -> Machine {
    let mut walker = Walker {
        arena,
        plan,
        role: arena.alphabet.role(winner),
        relevant: FxHashMap::default(),
        positions: Numbering::default(),
        trie: vec![[0; 2]],
        located: FxHashMap::default(),
    };
    walker.add(walker.locate(arena.initial.clone(), &[]).0);
    let (mut edges, mut total) = (Vec::<Vec<Edge>>::new(), 0);
    while let Some(position) = walker.positions.get(edges.len()).cloned() {
        edges.push(walker.edges(position));
        total += edges[edges.len() - 1].len();
        budget::within(walker.positions.len(), machine::MAX_STATES, "machine states");
        budget::within(total, MAX_EDGES, "machine edges");
    }
    Machine::new(winner, edges)
}

impl Split {
    /// Goes on with the letters on which the guard is false, then with those on which it is true for the read letters
    /// that got no answer. `go` and this return the read letters that are answered.
    fn branch(
        &mut self,
        letters: Bdd,
        guard: Bdd,
        open: [bool; 2],
        mut go: impl FnMut(&mut Split, Bdd, bool) -> Bdd,
    ) -> Bdd {
        let (sides, mut answered) = ([!guard, guard], Bdd::FALSE);
        let possible = sides.map(|side| letters.meets(side));
        for value in (0..2).filter(|&value| open[value] && possible[value]) {
            let own = if possible[1 - value] { letters & sides[value] & !answered } else { letters };
            if !own.is_false() {
                self.reasons.push(sides[value]);
                answered |= go(self, own, value == 1);
                self.reasons.pop();
            }
        }
        answered
    }
}

impl<'a> Walker<'a> {
    /// Finds the place in the plan, keeping of the old memory what still applies; also gives the plans on the way.
    fn locate(&self, latches: Vec<bool>, mut old: &[u32]) -> (Position, Vec<&'a Plan>) {
        let (mut path, mut memory) = (vec![self.plan], Vec::new());
        loop {
            let (at, cases) = match path[memory.len()] {
                Plan::Moves(_) => return (Position { latches, memory }, path),
                Plan::Turns(turns) => (old.first().map_or(0, |&turn| turn as usize), turns),
                Plan::Cases(cases) => {
                    let at = cases.iter().position(|case| self.arena.holds_in(&case.0, &latches));
                    (at.expect("a plan stays in its winning region"), cases)
                }
            };
            old = if old.first() == Some(&(at as u32)) { &old[1..] } else { &[] };
            memory.push(at as u32);
            path.push(&cases[at].1);
        }
    }

    fn add(&mut self, position: Position) -> usize {
        let mut node = 0;
        for &latch in self.arena.alarms.iter().chain(self.relevant(&position.latches).iter()) {
            let value = usize::from(position.latches[latch]);
            if self.trie[node][value] == 0 {
                self.trie[node][value] = self.trie.len() as u32;
                self.trie.push([0; 2]);
            }
            node = self.trie[node][value] as usize;
        }
        self.positions.number(position)
    }

    fn split(&self, Position { latches, memory }: Position) -> Split {
        let width = self.arena.alphabet.width();
        let here = |edges: &Region| {
            edges.substitute(&|var| {
                if var < width { Bdd::var(var) } else { Bdd::constant(latches[(var - width) as usize]) }
            })
        };
        let (mut allowed, mut turns) = (Bdd::FALSE, Vec::new());
        for (level, plan) in self.locate(latches.clone(), &memory).1.into_iter().enumerate() {
            match plan {
                Plan::Moves(edges) => allowed = self.role.playable(here(edges)),
                Plan::Turns(all) if all.len() > 1 => {
                    turns.push((level, all.iter().map(|turn| here(&turn.0)).collect()))
                }
                _ => {}
            }
        }
        let next = self.arena.next[width as usize..].iter().map(here).collect();
        let latches = vec![false; latches.len()];
        Split { allowed, next, turns, memory, only_known: true, latches, reasons: Vec::new(), edges: Vec::new() }
    }

    fn edges(&mut self, position: Position) -> Vec<Edge> {
        let mut split = self.split(position);
        let mut letters = if self.role.first { self.role.writes.pick(split.allowed) } else { split.allowed };
        for only_known in [true, false] {
            split.only_known = only_known;
            letters &= !self.by_latches(&mut split, letters, (&self.arena.alarms, true), Some(0));
        }
        machine::joined(split.edges)
    }

    /// Splits by these latches; after the alarms come the latches that they leave relevant.
    fn by_latches(
        &mut self,
        split: &mut Split,
        letters: Bdd,
        (latches, are_alarms): (&[usize], bool),
        node: Option<usize>,
    ) -> Bdd {
        budget::guard_stack();
        let Some((&latch, rest)) = latches.split_first() else {
            return match are_alarms.then(|| self.relevant(&split.latches)) {
                Some(relevant) => self.by_latches(split, letters, (&relevant, false), node),
                None => self.by_turns(split, letters, (0, 0), node),
            };
        };
        let children = [0, 1].map(|value| Some(self.trie[node?][value] as usize).filter(|&child| child > 0));
        let open = children.map(|child| child.is_some() || !split.only_known);
        split.branch(letters, split.next[latch], open, |split, letters, value| {
            split.latches[latch] = value;
            let answered = self.by_latches(split, letters, (rest, are_alarms), children[usize::from(value)]);
            split.latches[latch] = false;
            answered
        })
    }

    /// The outermost level at which a turn ends moves on, past all turns that end at once.
    fn by_turns(
        &mut self,
        split: &mut Split,
        letters: Bdd,
        (place, passed): (usize, usize),
        leaf: Option<usize>,
    ) -> Bdd {
        let Some((level, ends)) = split.turns.get(place) else {
            return self.arrive(split, letters, split.memory.clone(), leaf);
        };
        let turn = (split.memory[*level] as usize + passed) % ends.len();
        let (level, end) = (*level, if passed < ends.len() { ends[turn] } else { Bdd::FALSE });
        // Ending a turn is progress, so it is tried first.
        split.branch(letters, !end, [true; 2], |split, letters, stays| match (stays, passed) {
            (false, _) => self.by_turns(split, letters, (place, passed + 1), leaf),
            (true, 0) => self.by_turns(split, letters, (place + 1, 0), leaf),
            (true, _) => self.arrive(split, letters, [&split.memory[..level], &[turn as u32]].concat(), leaf),
        })
    }

    fn arrive(&mut self, split: &mut Split, letters: Bdd, memory: Vec<u32>, leaf: Option<usize>) -> Bdd {
        let key = leaf.map(|leaf| (leaf, memory.clone()));
        let target = match key.as_ref().and_then(|key| self.located.get(key)) {
            Some(&known) => known,
            None => {
                budget::checkpoint();
                let position = self.locate(split.latches.clone(), &memory).0;
                let target = match self.positions.find(&position) {
                    Some(known) => known,
                    None if split.only_known => return Bdd::FALSE,
                    None => self.add(position),
                };
                self.located.extend(key.map(|key| (key, target)));
                target
            }
        };
        let answered = self.role.domain(letters);
        // A first mover's other letters that lead the same way let more states merge.
        let moves =
            if self.role.first { Bdd::all(split.reasons.iter().copied()) & answered & split.allowed } else { letters };
        split.edges.push((target, moves));
        answered
    }

    /// A raised alarm stays raised, so the latches that no colour then depends on can be forgotten.
    fn relevant(&mut self, values: &[bool]) -> Rc<[usize]> {
        let (arena, width) = (self.arena, self.arena.alphabet.width());
        let compute = |raised: &Vec<usize>| {
            let literal = |&alarm: &usize| arena.space.literal(width + alarm as Var, true);
            let fixed = raised.iter().map(literal).fold(arena.space.constant(true), |all, alarm| all.and(&alarm));
            let latches = |set: &Region| set.given(&fixed).support().into_iter().filter(|&var| var >= width);
            let mut found: Numbering<Var> = arena.colours.iter().flat_map(latches).collect();
            found.explore(|var, found| latches(&arena.next[var as usize]).for_each(|var| _ = found.number(var)));
            // Earlier latches are kept unset first. Those far from the colours start the longest chains of new states.
            found
                .iter()
                .rev()
                .map(|&var| (var - width) as usize)
                .filter(|latch| !arena.alarms.contains(latch))
                .collect()
        };
        let raised = arena.alarms.iter().copied().filter(|&alarm| values[alarm]).collect();
        self.relevant.entry(raised).or_insert_with_key(compute).clone()
    }
}
