//! Shrinks a permissive machine by merging states. Every play of the result is a play of the original.

use super::{Edge, Machine, joined};
use crate::{Alphabet, Bdd, Role, budget, partition};
use rustc_hash::FxHashMap;

/// Greedy merging stops after this many steps of BDD operations and comparisons of edges.
const EFFORT: u64 = 12_000_000;

impl Machine {
    /// A decided machine with as few states as cheap means find.
    pub fn compacted(&self, alphabet: &Alphabet) -> Machine {
        let merged = self.without_bisimilar().merged_greedily(alphabet.role(self.player));
        merged.decided(alphabet).without_bisimilar()
    }

    /// Named states stay apart.
    pub fn without_bisimilar(&self) -> Machine {
        let marked = |edge: &Edge| ((edge.target, ()), edge.moves);
        let (_, edges) =
            partition::bisimulation(self.states(), self.names.len(), |state| self.edges[state].iter().map(marked));
        self.rebuilt(|state| edges[state].iter().map(|&((target, ()), moves)| (moves, target)).collect())
    }

    fn merged_greedily(&self, role: Role) -> Machine {
        let parent = (0..self.states()).collect();
        let mut merger = Merger {
            role,
            edges: self.edges.clone(),
            parent,
            trail: Vec::new(),
            effort: 0,
            domains: FxHashMap::default(),
        };
        let (mut kept, limit) = (Vec::<usize>::new(), Bdd::steps() + EFFORT);
        for state in 0..self.states() {
            budget::checkpoint();
            if merger.parent[state] == state
                && !kept.iter().any(|&other| merger.effort + Bdd::steps() < limit && merger.try_merge(other, state))
            {
                kept.push(state);
            }
        }
        self.rebuilt(|state| merger.edges[state].iter().map(|edge| (edge.moves, merger.leader(edge.target))).collect())
    }
}

/// Classes of states, each led by its first member, which holds the moves that all members allow.
struct Merger<'a> {
    role: Role<'a>,
    edges: Vec<Vec<Edge>>,
    parent: Vec<usize>,
    /// For each merge of the present attempt: the leader, the state that joined it, and the leader's edges before.
    trail: Vec<(usize, usize, Vec<Edge>)>,
    effort: u64,
    domains: FxHashMap<Bdd, Bdd>,
}

impl Merger<'_> {
    fn leader(&self, mut state: usize) -> usize {
        while self.parent[state] != state {
            state = self.parent[state];
        }
        state
    }

    fn try_merge(&mut self, first: usize, second: usize) -> bool {
        let mut todo = std::collections::VecDeque::from([(first, second)]);
        self.trail.clear();
        while let Some((first, second)) = todo.pop_front() {
            let (first, second) = (self.leader(first), self.leader(second));
            let (leader, follower) = (first.min(second), first.max(second));
            if leader == follower {
                continue;
            }
            let Some(common) = self.common_moves(leader, follower) else {
                while let Some((leader, follower, edges)) = self.trail.pop() {
                    (self.edges[leader], self.parent[follower]) = (edges, follower);
                }
                return false;
            };
            todo.extend(common.iter().map(|part| part.1));
            let edges = joined(common.into_iter().map(|(moves, targets)| (self.leader(targets.0), moves)));
            self.trail.push((leader, follower, std::mem::replace(&mut self.edges[leader], edges)));
            self.parent[follower] = leader;
        }
        true
    }

    /// The moves that both states allow, with both targets, if they answer every letter.
    fn common_moves(&mut self, first: usize, second: usize) -> Option<Vec<(Bdd, (usize, usize))>> {
        let (role, mut common) = (self.role, Vec::new());
        let mut domain = |moves: Bdd| *self.domains.entry(moves).or_insert_with(|| role.domain(moves));
        for a in &self.edges[first] {
            let mut unanswered = domain(a.moves);
            for b in &self.edges[second] {
                self.effort += 1;
                let both = a.moves & b.moves;
                if !both.is_false() {
                    unanswered &= !domain(both);
                    common.push((both, (a.target, b.target)));
                }
            }
            if !unanswered.is_false() {
                return None;
            }
        }
        (!role.first || role.can_force(Bdd::any(common.iter().map(|part| part.0)))).then_some(common)
    }
}
