//! Shrinks a permissive machine by merging compatible states, as for incompletely specified
//! machines (Paull and Unger).
//!
//! Two states are compatible if the moves that both allow still answer every letter, and their
//! targets on those moves are compatible in turn. A merged state keeps only those moves, so every
//! play of the result is a play of the original.

use crate::bisimulation::{self, MarkedEdge};
use boundsynth_data::budget::{self};
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::{Alphabet, Bdd, Machine, Role, tuning};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// An output-deterministic machine with as few states as cheap means find.
pub fn compacted(machine: &Machine, alphabet: &Alphabet) -> Machine {
    let merged = merged_greedily(
        &without_bisimilar(machine),
        alphabet.role(machine.player),
        false,
    );
    without_bisimilar(&merged.determinized(alphabet))
}

/// Merges states of a partial machine that agree wherever both have an edge. Nothing may depend on what is done in a hole.
pub fn merged_across_holes(machine: &Machine, role: Role) -> Machine {
    merged_greedily(&without_bisimilar(machine), role, true)
}

/// Named states stay apart.
pub fn without_bisimilar(machine: &Machine) -> Machine {
    let unmarked = |edge: &Edge| MarkedEdge {
        guard: edge.moves,
        target: edge.target,
        mark: (),
    };
    let edges = |state: usize| machine.edges[state].iter().map(unmarked);
    let quotient = bisimulation::quotient(machine.states(), machine.names.len(), edges);
    machine.rebuilt(|state| {
        quotient.edges[state]
            .iter()
            .map(|edge| (edge.guard, edge.target))
            .collect()
    })
}

/// Each state joins the first earlier class that can take it.
fn merged_greedily(machine: &Machine, role: Role, has_holes: bool) -> Machine {
    let mut classes = Classes {
        role,
        has_holes,
        edges: machine.edges.clone(),
        parent: (0..machine.states()).collect(),
        trail: Vec::new(),
        domains: FxHashMap::default(),
    };
    let limit = budget::spent() + tuning::greedy_merging();
    let mut leaders: Vec<usize> = Vec::new();
    for state in 0..machine.states() {
        budget::checkpoint();
        if classes.parent[state] != state {
            continue;
        }
        let takes_it =
            |&leader: &usize| budget::spent() < limit && classes.try_merge(leader, state);
        if !leaders.iter().any(takes_it) {
            leaders.push(state);
        }
    }
    machine.rebuilt(|state| {
        classes.edges[state]
            .iter()
            .map(|edge| (edge.moves, classes.leader(edge.target)))
            .collect()
    })
}

/// Classes of states, each led by its first member, which holds the moves that all members allow.
struct Classes<'a> {
    role: Role<'a>,
    has_holes: bool,
    edges: Vec<Vec<Edge>>,
    /// A union-find forest.
    parent: Vec<usize>,
    /// The merges of the present attempt, so that it can be undone.
    trail: Vec<Merge>,
    /// The read letters of each guard.
    domains: FxHashMap<Bdd, Bdd>,
}

struct Merge {
    leader: usize,
    follower: usize,
    leaders_old_edges: Vec<Edge>,
}

/// Moves that two states both allow.
struct CommonEdge {
    moves: Bdd,
    first_target: usize,
    second_target: usize,
}

impl Classes<'_> {
    fn leader(&self, mut state: usize) -> usize {
        while self.parent[state] != state {
            state = self.parent[state];
        }
        state
    }

    /// Merges the two states and all pairs that this implies, or changes nothing if one pair is
    /// incompatible.
    fn try_merge(&mut self, first: usize, second: usize) -> bool {
        let mut implied = VecDeque::from([(first, second)]);
        self.trail.clear();
        while let Some((first, second)) = implied.pop_front() {
            let first = self.leader(first);
            let second = self.leader(second);
            let leader = first.min(second);
            let follower = first.max(second);
            if leader == follower {
                continue;
            }
            let Some(common) = self.common_edges(leader, follower) else {
                self.undo();
                return false;
            };
            implied.extend(
                common
                    .iter()
                    .map(|edge| (edge.first_target, edge.second_target)),
            );
            let edges = joined(
                common
                    .into_iter()
                    .map(|edge| (self.leader(edge.first_target), edge.moves)),
            );
            let leaders_old_edges = std::mem::replace(&mut self.edges[leader], edges);
            self.trail.push(Merge {
                leader,
                follower,
                leaders_old_edges,
            });
            self.parent[follower] = leader;
        }
        true
    }

    fn undo(&mut self) {
        while let Some(merge) = self.trail.pop() {
            self.edges[merge.leader] = merge.leaders_old_edges;
            self.parent[merge.follower] = merge.follower;
        }
    }

    /// `None` unless they answer every letter for which either state has an edge.
    fn common_edges(&mut self, first: usize, second: usize) -> Option<Vec<CommonEdge>> {
        let role = self.role;
        let mut domain = |moves: Bdd| {
            *self
                .domains
                .entry(moves)
                .or_insert_with(|| role.domain(moves))
        };
        let [first_hole, second_hole] = [first, second].map(|state| match self.has_holes {
            true => !Bdd::any(self.edges[state].iter().map(|edge| domain(edge.moves))),
            false => Bdd::FALSE,
        });
        let mut common = Vec::new();
        for own in &self.edges[first] {
            let mut unanswered = domain(own.moves) & !second_hole;
            for other in &self.edges[second] {
                let moves = own.moves & other.moves;
                if !moves.is_false() {
                    unanswered &= !domain(moves);
                    common.push(CommonEdge {
                        moves,
                        first_target: own.target,
                        second_target: other.target,
                    });
                }
            }
            if !unanswered.is_false() {
                return None;
            }
        }
        for (state, hole) in [(first, second_hole), (second, first_hole)] {
            let alone = self.edges[state]
                .iter()
                .filter(|edge| self.has_holes && edge.moves.meets(hole));
            common.extend(alone.map(|edge| CommonEdge {
                moves: edge.moves & hole,
                first_target: edge.target,
                second_target: edge.target,
            }));
        }
        // A first mover needs one letter that suits every reply.
        let is_playable = !role.first
            || role.can_force(
                first_hole & second_hole | Bdd::any(common.iter().map(|edge| edge.moves)),
            );
        is_playable.then_some(common)
    }
}
