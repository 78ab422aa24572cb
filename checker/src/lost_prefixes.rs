//! What an opponent can still do against a machine, after some first letters.
//!
//! An opponent whose states carry labels writes no more different letters than it has states.
//! Whether so few letters can beat the machine at all is a smaller search than that for the
//! opponent.

use crate::automata::{complement, telling_apart};
use crate::product::Plays;
use crate::whole_plays::over_infinite_words;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::graph;
use boundsynth_data::ltl::Words;
use boundsynth_data::{Alphabet, Bdd, Ltl, Machine, OmegaAutomaton, Player, Property};

/// The price of following an edge.
const EDGE: Work = Work::nanos(10);

/// A graph whose paths from the first nodes spell the prefixes of the lost plays, in the opponent's
/// letters.
#[derive(Default)]
pub struct LostPrefixes {
    pub first: Vec<usize>,
    /// Each edge is the number of a letter, and a node.
    edges: Vec<Vec<(usize, usize)>>,
    letters: usize,
}

/// Whether the opponent may write a letter.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Granted,
    Open,
    Denied,
}

/// The nodes that the granted letters reach, and the open letters on which an edge leaves one of
/// those.
struct Reach {
    nodes: Vec<usize>,
    wanted: Vec<usize>,
}

impl LostPrefixes {
    /// The opponent has these letters. It is `None` if an automaton would have to be determinized.
    pub fn new(
        machine: &Machine,
        property: &Property,
        alphabet: &Alphabet,
        letters: &[Bdd],
    ) -> Option<Self> {
        let Property {
            formula, automata, ..
        } = over_infinite_words(property);
        let ways_to_lose = match machine.player {
            Player::Environment => vec![(formula, automata)],
            Player::System if automata.iter().all(OmegaAutomaton::is_deterministic) => {
                let rejecting = automata
                    .iter()
                    .map(|own| (Ltl::constant(true), vec![complement(own)]));
                rejecting.chain([(formula.negated(), Vec::new())]).collect()
            }
            Player::System => return None,
        };
        let mut prefixes = LostPrefixes {
            letters: letters.len(),
            ..LostPrefixes::default()
        };
        for (formula, mut automata) in ways_to_lose {
            automata.push(telling_apart(letters));
            let offset = prefixes.edges.len();
            prefixes.first.push(offset);
            for edges in Plays::of(machine, alphabet).prefixes(&formula, Words::Infinite, &automata)
            {
                let numbered = |(moves, target): (Bdd, usize)| {
                    Some((
                        letters.iter().position(|letter| letter.meets(moves))?,
                        offset + target,
                    ))
                };
                prefixes
                    .edges
                    .push(edges.into_iter().filter_map(numbered).collect());
            }
        }
        Some(prefixes)
    }

    pub fn after(&self, nodes: &[usize], letter: usize) -> Vec<usize> {
        let edges = nodes.iter().flat_map(|&node| &self.edges[node]);
        let mut targets = Vec::from_iter(edges.filter(|edge| edge.0 == letter).map(|edge| edge.1));
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// False only if no lost play goes on from the nodes with these letters and at most so many
    /// more.
    pub fn may_be_lost(
        &self,
        nodes: &[usize],
        labels: impl Iterator<Item = usize>,
        spare: usize,
    ) -> bool {
        let mut statuses = vec![Status::Open; self.letters];
        for label in labels {
            statuses[label] = Status::Granted;
        }
        self.has_endless_path(nodes, statuses, spare)
    }

    /// An endless path has granted letters alone, or some first letter that is wanted. Each of
    /// those is granted in turn, and denied once that has failed.
    fn has_endless_path(&self, nodes: &[usize], mut statuses: Vec<Status>, spare: usize) -> bool {
        budget::checkpoint();
        let reach = self.reach(nodes, &statuses);
        if self.has_cycle(&reach.nodes, &statuses) {
            return true;
        }
        if spare == 0
            || reach.wanted.len() > 1
                && !self.has_cycle_within_rounds(nodes, statuses.clone(), spare)
        {
            return false;
        }
        reach.wanted.into_iter().any(|letter| {
            let mut granting = statuses.clone();
            (granting[letter], statuses[letter]) = (Status::Granted, Status::Denied);
            self.has_endless_path(nodes, granting, spare - 1)
        })
    }

    /// A bound for that search: each round grants all wanted letters for the price of one.
    fn has_cycle_within_rounds(
        &self,
        nodes: &[usize],
        mut statuses: Vec<Status>,
        rounds: usize,
    ) -> bool {
        let mut reach = self.reach(nodes, &statuses);
        for _ in 0..rounds {
            for &letter in &reach.wanted {
                statuses[letter] = Status::Granted;
            }
            reach = self.reach(nodes, &statuses);
        }
        self.has_cycle(&reach.nodes, &statuses)
    }

    fn reach(&self, nodes: &[usize], statuses: &[Status]) -> Reach {
        let (mut reached, mut wanted) = (Vec::new(), Vec::new());
        let (mut is_reached, mut waiting) = (vec![false; self.edges.len()], nodes.to_vec());
        while let Some(node) = waiting.pop() {
            if std::mem::replace(&mut is_reached[node], true) {
                continue;
            }
            reached.push(node);
            budget::spend(EDGE * self.edges[node].len());
            for &(letter, target) in &self.edges[node] {
                match statuses[letter] {
                    Status::Granted => waiting.push(target),
                    Status::Open => wanted.push(letter),
                    Status::Denied => {}
                }
            }
        }
        wanted.sort_unstable();
        wanted.dedup();
        reached.sort_unstable();
        Reach {
            nodes: reached,
            wanted,
        }
    }

    /// Among these nodes, which are in order, and which no granted letter leaves.
    fn has_cycle(&self, nodes: &[usize], statuses: &[Status]) -> bool {
        let targets = |place: usize| {
            let granted = self.edges[nodes[place]]
                .iter()
                .filter(|edge| statuses[edge.0] == Status::Granted);
            granted.filter_map(|edge| nodes.binary_search(&edge.1).ok())
        };
        let component = graph::components(nodes.len(), targets);
        (0..nodes.len()).any(|place| targets(place).any(|next| component[next] == component[place]))
    }
}
