//! Walks a winning strategy from the initial state, and collects the machine that it describes.
//!
//! A state of the machine is a *position*: values of the latches, and the strategy's memory. The
//! letters that the strategy allows in a position are split latch by latch, by the latch's next value,
//! and then by the turns that they end, until all that are left lead to one position. A read letter
//! needs only one answer, so whatever one branch answers is left out of the next. The splitting is
//! done twice: first only towards positions that are known, which keeps the machine small, and then
//! for the letters still unanswered.

use crate::arena::symbolic::Arena;
use crate::solve::strategy::{Located, SymbolicStrategy};

use crate::arena::state::State;
use boundsynth_data::bdd::Region;

use boundsynth_data::graph::Numbering;
use boundsynth_data::machine::{self, Edge};
use boundsynth_data::{Bdd, Machine, Player, Role, budget};
use rustc_hash::FxHashMap;

const MAX_EDGES: usize = 8_000_000;

/// A way into the strategy: any of these moves, from whichever of these states the play is in. They must
/// stay in its winning region.
pub struct Entry<'a> {
    pub states: &'a [State],
    pub moves: Bdd,
}

/// A permissive machine for the winner. It starts in the initial state, or else with the entries,
/// each of which has one state.
pub fn walked(
    arena: &Arena,
    strategy: &SymbolicStrategy,
    winner: Player,
    entries: &[Entry],
) -> Machine {
    let mut walker = Walker::new(arena, strategy, winner);
    if entries.is_empty() {
        walker.add(walker.position(arena.initial.clone(), &[]));
    }
    let enter = |Entry { states, moves }: &Entry| {
        walker.edges_of(Split::new(
            *moves,
            arena.settings(&states[0].0),
            Vec::new(),
            Vec::new(),
        ))
    };
    let mut edges = Vec::from_iter(entries.iter().map(enter));
    edges.extend(walker.walk());
    for edge in edges.iter_mut().flatten() {
        edge.target += entries.len();
    }
    Machine::new(winner, edges)
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    /// A latch that no longer matters is false.
    latches: Vec<bool>,
    /// The case or turn at each level of the strategy.
    memory: Vec<u32>,
}

/// A set of bit strings, which tells after each bit whether any member starts so.
struct Trie {
    /// The root is no child, so its number stands for a missing one.
    children: Vec<[u32; 2]>,
}

impl Trie {
    const ROOT: usize = 0;

    fn new() -> Trie {
        Trie {
            children: vec![[0; 2]],
        }
    }

    fn child(&self, node: usize, bit: bool) -> Option<usize> {
        Some(self.children[node][usize::from(bit)] as usize).filter(|&child| child != Trie::ROOT)
    }

    fn insert(&mut self, bits: impl Iterator<Item = bool>) {
        let mut node = Trie::ROOT;
        for bit in bits {
            node = self.child(node, bit).unwrap_or_else(|| {
                self.children[node][usize::from(bit)] = self.children.len() as u32;
                self.children.push([0; 2]);
                self.children.len() - 1
            });
        }
    }
}

/// A level of the strategy that takes turns.
struct Rotation {
    level: usize,
    /// For each turn, the letters that end it.
    endings: Vec<Bdd>,
}

/// Which positions an edge may lead to.
#[derive(Clone, Copy, PartialEq)]
enum Targets {
    Known,
    Any,
}

/// The latches that are still to be split by.
#[derive(Clone, Copy)]
enum Latches<'a> {
    /// Their values decide which of the others are relevant, so they come first.
    Sticky(&'a [usize]),
    Relevant(&'a [usize]),
}

/// One position's edges, as guards over the signals, and the state of their splitting.
struct Split {
    allowed: Bdd,
    /// For each latch, the letters that set it.
    setting: Vec<Bdd>,
    /// From the outermost level in.
    rotations: Vec<Rotation>,
    memory: Vec<u32>,
    targets: Targets,
    /// The next values of the latches so far, and the guards of the branches that were taken.
    latches: Vec<bool>,
    conditions: Vec<Bdd>,
    edges: Vec<Edge>,
}

impl Split {
    fn new(allowed: Bdd, setting: Vec<Bdd>, rotations: Vec<Rotation>, memory: Vec<u32>) -> Split {
        Split {
            allowed,
            latches: vec![false; setting.len()],
            setting,
            rotations,
            memory,
            targets: Targets::Known,
            conditions: Vec::new(),
            edges: Vec::new(),
        }
    }

    /// Goes on with the letters on which the guard is false, and then with those on which it is
    /// true, for the read letters that got no answer. `go` gets the guard's value. It and this
    /// return the read letters that are answered.
    fn branch(
        &mut self,
        letters: Bdd,
        guard: Bdd,
        may_be: impl Fn(bool) -> bool,
        mut go: impl FnMut(&mut Split, Bdd, bool) -> Bdd,
    ) -> Bdd {
        let where_it_is = |value: bool| if value { guard } else { !guard };
        let can_fail = letters.meets(!guard);
        let can_hold = letters.meets(guard);
        let mut answered = Bdd::FALSE;
        for (value, is_possible) in [(false, can_fail), (true, can_hold)] {
            if !is_possible || !may_be(value) {
                continue;
            }
            let own = if can_fail && can_hold {
                letters & where_it_is(value) & !answered
            } else {
                letters
            };
            if !own.is_false() {
                self.conditions.push(where_it_is(value));
                answered |= go(self, own, value);
                self.conditions.pop();
            }
        }
        answered
    }
}

struct Walker<'a> {
    arena: &'a Arena<'a>,
    strategy: &'a SymbolicStrategy,
    role: Role<'a>,
    positions: Numbering<Position>,
    /// The known positions' values of the sticky latches and then of the relevant ones.
    known_values: Trie,
    /// The position for a leaf of that trie and the memory before [`SymbolicStrategy::locate`].
    located: FxHashMap<(usize, Vec<u32>), usize>,
}

impl<'a> Walker<'a> {
    fn new(arena: &'a Arena, strategy: &'a SymbolicStrategy, winner: Player) -> Self {
        Walker {
            arena,
            strategy,
            role: arena.alphabet.role(winner),
            positions: Numbering::default(),
            known_values: Trie::new(),
            located: FxHashMap::default(),
        }
    }

    /// The edges of the known positions, and of all that they lead to.
    fn walk(mut self) -> Vec<Vec<Edge>> {
        let mut edges: Vec<Vec<Edge>> = Vec::new();
        let mut edge_count = 0;
        while let Some(position) = self.positions.get(edges.len()).cloned() {
            let own = self.edges_of(self.start_split(position));
            edge_count += own.len();
            edges.push(own);
            budget::within(self.positions.len(), machine::MAX_STATES, "machine states");
            budget::within(edge_count, MAX_EDGES, "machine edges");
        }
        edges
    }

    fn locate(&self, latches: &[bool], old_memory: &[u32]) -> Located<'a> {
        self.strategy
            .locate(|states| self.arena.holds_in(states, latches), old_memory)
    }

    fn position(&self, latches: Vec<bool>, old_memory: &[u32]) -> Position {
        Position {
            memory: self.locate(&latches, old_memory).memory,
            latches,
        }
    }

    fn add(&mut self, position: Position) -> usize {
        let relevant = self.arena.relevant_latches(&position.latches);
        let latches = self.arena.sticky_latches.iter().chain(relevant.iter());
        self.known_values
            .insert(latches.map(|&latch| position.latches[latch]));
        self.positions.number(position)
    }

    fn edges_of(&mut self, mut split: Split) -> Vec<Edge> {
        if split.allowed.is_false() {
            return Vec::new();
        }
        let mut letters = if self.role.first {
            self.role.writes.pick(split.allowed)
        } else {
            split.allowed
        };
        for targets in [Targets::Known, Targets::Any] {
            split.targets = targets;
            let sticky = Latches::Sticky(&self.arena.sticky_latches);
            letters &= !self.split_by_latches(&mut split, letters, sticky, Some(Trie::ROOT));
        }
        machine::joined(
            split
                .edges
                .into_iter()
                .map(|edge| (edge.target, edge.moves)),
        )
    }

    /// Puts the position's latches into the arena's sets of edges, which leaves guards over the
    /// signals.
    fn start_split(&self, Position { latches, memory }: Position) -> Split {
        let letters_of = |edges: &Region| self.arena.letters_of(edges, &latches);
        let Located {
            strategies, moves, ..
        } = self.locate(&latches, &memory);
        let mut rotations = Vec::new();
        for (level, strategy) in strategies.into_iter().enumerate() {
            if let SymbolicStrategy::Turns(turns) = strategy
                && turns.len() > 1
            {
                let endings = turns
                    .iter()
                    .map(|turn| letters_of(&turn.ending_edges))
                    .collect();
                rotations.push(Rotation { level, endings });
            }
        }
        let allowed = self.role.playable(letters_of(moves));
        Split::new(allowed, self.arena.settings(&latches), rotations, memory)
    }

    /// `node` is where the values so far lead in the trie, if a known position has them.
    fn split_by_latches(
        &mut self,
        split: &mut Split,
        letters: Bdd,
        latches: Latches,
        node: Option<usize>,
    ) -> Bdd {
        budget::guard_stack();
        let (latch, rest) = match latches {
            Latches::Sticky([latch, rest @ ..]) => (*latch, Latches::Sticky(rest)),
            Latches::Relevant([latch, rest @ ..]) => (*latch, Latches::Relevant(rest)),
            Latches::Sticky([]) => {
                let relevant = self.arena.relevant_latches(&split.latches);
                return self.split_by_latches(split, letters, Latches::Relevant(&relevant), node);
            }
            Latches::Relevant([]) => return self.split_by_turns(split, letters, 0, 0, node),
        };
        let children = [false, true].map(|value| self.known_values.child(node?, value));
        let targets = split.targets;
        let may_be =
            |value: bool| targets == Targets::Any || children[usize::from(value)].is_some();
        split.branch(
            letters,
            split.setting[latch],
            may_be,
            |split, letters, value| {
                split.latches[latch] = value;
                let answered =
                    self.split_by_latches(split, letters, rest, children[usize::from(value)]);
                split.latches[latch] = false;
                answered
            },
        )
    }

    /// The outermost rotation in which a turn ends moves on, past all turns that end at once; those
    /// inside it start anew. So far, `ended` turns of this rotation end on these letters.
    fn split_by_turns(
        &mut self,
        split: &mut Split,
        letters: Bdd,
        rotation: usize,
        ended: usize,
        leaf: Option<usize>,
    ) -> Bdd {
        let Some(&Rotation { level, ref endings }) = split.rotations.get(rotation) else {
            return self.add_edge(split, letters, split.memory.clone(), leaf);
        };
        let turn = (split.memory[level] as usize + ended) % endings.len();
        let ending = if ended < endings.len() {
            endings[turn]
        } else {
            Bdd::FALSE
        };
        let go_on = |split: &mut Split, letters, lasts: bool| {
            if !lasts {
                self.split_by_turns(split, letters, rotation, ended + 1, leaf)
            } else if ended == 0 {
                self.split_by_turns(split, letters, rotation + 1, 0, leaf)
            } else {
                let memory = [&split.memory[..level], &[turn as u32]].concat();
                self.add_edge(split, letters, memory, leaf)
            }
        };
        // Ending a turn is progress, so it is tried first.
        split.branch(letters, !ending, |_| true, go_on)
    }

    /// All these letters lead to one position.
    fn add_edge(
        &mut self,
        split: &mut Split,
        letters: Bdd,
        memory: Vec<u32>,
        leaf: Option<usize>,
    ) -> Bdd {
        let Some(target) = self.target(split, memory, leaf) else {
            return Bdd::FALSE;
        };
        let answered = self.role.domain(letters);
        let moves = if self.role.first {
            // A first mover's other letters that lead the same way let more states merge.
            Bdd::all(split.conditions.iter().copied()) & answered & split.allowed
        } else {
            letters
        };
        split.edges.push(Edge { moves, target });
        answered
    }

    /// The number of the position that the split has come to; `None` if it is new, and may not be.
    fn target(&mut self, split: &Split, memory: Vec<u32>, leaf: Option<usize>) -> Option<usize> {
        let key = leaf.map(|leaf| (leaf, memory.clone()));
        if let Some(&known) = key.as_ref().and_then(|key| self.located.get(key)) {
            return Some(known);
        }
        budget::checkpoint();
        let position = self.position(split.latches.clone(), &memory);
        let target = match self.positions.find(&position) {
            Some(known) => known,
            None if split.targets == Targets::Known => return None,
            None => self.add(position),
        };
        if let Some(key) = key {
            self.located.insert(key, target);
        }
        Some(target)
    }
}
