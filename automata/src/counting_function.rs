//! The safety game in which no run of a co-Büchi automaton may take more than k rejecting edges.
//!
//! A position is a counting function: for each state that some run is in, the most rejecting edges that such a run has
//! taken. Smaller functions are easier, so the game is explored forward and remembers two antichains.

use crate::graph::{self, Numbering};
use crate::{Bdd, Buchi, Role, budget};
use std::rc::Rc;

const MAX_POSITIONS: usize = 500_000;

/// A state and its count.
type Pair = (u32, u32);

/// Pairs sorted by state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts(Vec<Pair>);

impl Counts {
    fn from_pairs(mut pairs: Vec<Pair>) -> Counts {
        pairs.sort_unstable_by_key(|&(state, count)| (state, std::cmp::Reverse(count)));
        pairs.dedup_by_key(|pair| pair.0);
        Counts(pairs)
    }

    pub fn join(&self, other: &Counts) -> Counts {
        Counts::from_pairs([&self.0[..], &other.0].concat())
    }

    pub fn is_below(&self, other: &Counts) -> bool {
        let mut others = other.0.iter();
        self.0
            .iter()
            .all(|own| others.find(|pair| pair.0 >= own.0).is_some_and(|pair| pair.0 == own.0 && pair.1 >= own.1))
    }

    /// A number that grows strictly with the order, so the least is a minimal function.
    pub fn weight(&self) -> u64 {
        self.0.iter().map(|pair| u64::from(pair.1) + 1).sum()
    }
}

pub type Successors = Rc<[(Bdd, Counts)]>;

pub struct CountingGame<'a> {
    automaton: &'a Buchi,
    component: Vec<usize>,
    role: Role<'a>,
    bound: u32,
    successors: rustc_hash::FxHashMap<Counts, Successors>,
    won: Vec<Counts>,
    lost: Vec<Counts>,
}

impl<'a> CountingGame<'a> {
    pub fn new(automaton: &'a Buchi, role: Role<'a>, bound: u32) -> Self {
        let component = automaton.components();
        CountingGame {
            automaton,
            component,
            role,
            bound,
            successors: Default::default(),
            won: Vec::new(),
            lost: Vec::new(),
        }
    }

    pub fn start(&self) -> Counts {
        Counts::from_pairs(self.automaton.initial.iter().map(|&state| (state as u32, 0)).collect())
    }

    /// The guarded pairs that follow, and the letters that pass the bound. A count starts anew in each component.
    fn moves(&self, counts: &Counts) -> (Vec<(Pair, Bdd)>, Bdd) {
        let (mut moves, mut overflow) = (Vec::new(), Bdd::FALSE);
        for &(state, count) in &counts.0 {
            for edge in &self.automaton.edges[state as usize] {
                let stays = self.component[edge.target] == self.component[state as usize];
                let count = if stays { count + u32::from(edge.accepting) } else { 0 };
                match count > self.bound || self.automaton.accepts_everything(edge.target) {
                    true => overflow |= edge.guard,
                    false => moves.push(((edge.target as u32, count), edge.guard)),
                }
            }
        }
        (graph::join_guards(moves), overflow)
    }

    /// The greatest counts after any of these letters, unless one passes the bound.
    pub fn after(&self, counts: &Counts, letters: Bdd) -> Option<Counts> {
        let (moves, overflow) = self.moves(counts);
        let taken = moves.into_iter().filter(|(_, guard)| guard.meets(letters));
        (!overflow.meets(letters)).then(|| Counts::from_pairs(taken.map(|(pair, _)| pair).collect()))
    }

    /// The functions that follow within the bound, lightest first.
    pub fn successors(&mut self, counts: &Counts) -> Successors {
        if let Some(known) = self.successors.get(counts) {
            return known.clone();
        }
        budget::within(self.successors.len(), MAX_POSITIONS, "counting functions");
        let (moves, overflow) = self.moves(counts);
        let (pairs, guards): (Vec<_>, Vec<_>) = moves.into_iter().unzip();
        let mut functions = Numbering::default();
        let function = |(guard, taken): (Bdd, Vec<usize>)| {
            (functions.number(Counts::from_pairs(taken.into_iter().map(|at| pairs[at]).collect())), guard)
        };
        let parts =
            graph::join_guards(graph::overlaps(self.role.playable(!overflow), &guards).into_iter().map(function));
        let mut parts: Vec<_> = parts.into_iter().map(|(number, guard)| (guard, functions[number].clone())).collect();
        parts.sort_by_key(|part| part.1.weight());
        self.successors.entry(counts.clone()).or_insert(parts.into()).clone()
    }

    fn is_lost(&self, counts: &Counts) -> bool {
        self.lost.iter().any(|lost| lost.is_below(counts))
    }

    fn is_won(&self, counts: &Counts) -> bool {
        self.won.iter().any(|won| counts.is_below(won))
    }

    pub fn is_winning(&mut self, counts: &Counts) -> bool {
        if self.is_won(counts) || self.is_lost(counts) {
            return self.is_won(counts);
        }
        // Each position is taken as won until shown otherwise; then those that relied on it are looked at again.
        let mut positions = vec![(counts.clone(), true, Vec::new())];
        let mut todo = vec![0];
        while let Some(at) = todo.pop().filter(|_| positions[0].1) {
            budget::checkpoint();
            if !positions[at].1 {
                continue;
            }
            let own = positions[at].0.clone();
            let Some(needed) = self.hopeful_answers(&own) else {
                self.lost.retain(|lost| !own.is_below(lost));
                self.lost.push(own);
                positions[at].1 = false;
                todo.append(&mut positions[at].2);
                continue;
            };
            for next in needed {
                let above = positions.iter().position(|(other, alive, _)| *alive && next.is_below(other));
                let above = above.unwrap_or_else(|| {
                    todo.push(positions.len());
                    positions.push((next, true, Vec::new()));
                    positions.len() - 1
                });
                positions[above].2.push(at);
            }
        }
        if !positions[0].1 {
            return false;
        }
        for (counts, _, _) in positions.into_iter().filter(|position| position.1) {
            if !self.is_won(&counts) {
                self.won.retain(|won| !won.is_below(&counts));
                self.won.push(counts);
            }
        }
        true
    }

    /// The undecided successors that answer every letter together with won ones, if those not known as lost suffice.
    fn hopeful_answers(&mut self, counts: &Counts) -> Option<Vec<Counts>> {
        if self.is_lost(counts) {
            return None;
        }
        let successors = self.successors(counts);
        let hopeful: Vec<_> = successors.iter().filter(|part| !self.is_lost(&part.1)).collect();
        let playable = self.role.playable(Bdd::any(hopeful.iter().map(|part| part.0)));
        if self.role.domain(playable) != Bdd::TRUE {
            return None;
        }
        let mut open = if self.role.first { self.role.writes.pick(playable) } else { Bdd::TRUE };
        let (won, undecided): (Vec<_>, Vec<_>) = hopeful.into_iter().partition(|part| self.is_won(&part.1));
        won.iter().for_each(|part| open &= !self.role.domain(part.0 & open));
        let mut needed = Vec::new();
        for (guard, next) in undecided {
            if guard.meets(open) {
                open &= !self.role.domain(*guard & open);
                needed.push(next.clone());
            }
        }
        Some(needed)
    }
}
