//! The game on the monitor of a certificate, with one round as its only question.

use super::import;
use boundsynth_data::bdd::{Conjunction, Region, Space};
use boundsynth_data::certificate::{Certificate, Colour, RankedStrategy, Set};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Player, Var, tuning};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Game {
    pub space: Space,
    pub initial: Region,
    pub moves: Moves,
    regions: FxHashMap<Set, Region>,
    colours: Vec<Region>,
    /// For each variable, its value after an edge.
    successor: Vec<Region>,
}

/// How the winner moves.
pub enum Moves {
    Open(Choice),
    Fixed(Strategy),
}

/// A round in which the winner may choose.
pub struct Choice {
    winner_is_first: bool,
    first_signals: Region,
    /// It quantifies the second mover's signals.
    relation: Conjunction,
}

pub struct Strategy {
    /// Each signal of the winner with its value, which may depend on the earlier ones.
    functions: Vec<(Var, Region)>,
    turns: Vec<Region>,
}

impl Game {
    pub fn new(
        certificate: &Certificate,
        strategy: Option<&RankedStrategy>,
        alphabet: &Alphabet,
    ) -> Game {
        let (space, width) = (Space::new(certificate.order.clone()), alphabet.width());
        if strategy.is_some() {
            space.keep_order();
        }
        let next = certificate.latches.iter().map(|latch| latch.next);
        let mut sets =
            Numbering::from_iter(next.clone().chain(certificate.colours.iter().copied()));
        sets.extend(
            certificate
                .rankings
                .iter()
                .flatten()
                .map(|layer| layer.states),
        );
        sets.extend(
            strategy
                .iter()
                .flat_map(|own| own.functions.iter().chain(&own.turns))
                .copied(),
        );
        let regions =
            FxHashMap::from_iter(sets.iter().copied().zip(import(certificate, &sets, &space)));
        let all = |sets: &[Set]| Vec::from_iter(sets.iter().map(|set| regions[set].clone()));

        let signals = (0..width).map(|var| space.literal(var, true));
        let mut successor = Vec::from_iter(signals.chain(next.map(|set| regions[&set].clone())));
        let winner = certificate.winner;
        let moves = match strategy {
            None => Moves::Open(Choice::new(winner, &mut successor, &space, alphabet)),
            Some(RankedStrategy {
                functions, turns, ..
            }) => {
                let signals = alphabet.written_by(winner).vars.iter().copied();
                Moves::Fixed(Strategy {
                    functions: signals.zip(all(functions)).collect(),
                    turns: all(turns),
                })
            }
        };
        Game {
            initial: space.cube((width..).zip(certificate.latches.iter().map(|own| own.initial))),
            colours: all(&certificate.colours),
            space,
            regions,
            successor,
            moves,
        }
    }

    pub fn region(&self, set: Set) -> &Region {
        &self.regions[&set]
    }

    pub fn edges_with(&self, colours: impl Iterator<Item = Colour>) -> Region {
        self.space.any(&Vec::from_iter(
            colours.map(|own| self.colours[own as usize].clone()),
        ))
    }

    pub fn arriving(&self, states: &Region) -> Region {
        states.compose(&self.successor)
    }

    /// The states in which the winner pursues the target of this ranking. One who may choose can
    /// pursue each target anywhere.
    pub fn turn(&self, ranking: usize) -> Region {
        match &self.moves {
            Moves::Open(_) => self.space.constant(true),
            Moves::Fixed(strategy) => strategy.turns[ranking].clone(),
        }
    }
}

impl Choice {
    /// Each large function of a latch moves into the relation, and leaves a variable in its place. So no
    /// set of edges holds it.
    fn new(winner: Player, successor: &mut [Region], space: &Space, alphabet: &Alphabet) -> Choice {
        let is_large = |&var: &Var| successor[var as usize].size() > tuning::substituted_nodes();
        let latches = alphabet.width()..successor.len() as Var;
        let large = Vec::from_iter(latches.filter(is_large).map(Some));
        let added = space.add_variables(&large);
        let mut parts = Vec::new();
        for (&latch, &var) in large.iter().flatten().zip(&added) {
            let value = space.literal(var, true);
            parts.push(value.iff(&successor[latch as usize]));
            successor[latch as usize] = value;
        }
        let written_by = |player| &alphabet.written_by(player).vars;
        let second = written_by(alphabet.first.opponent());
        Choice {
            winner_is_first: winner == alphabet.first,
            first_signals: space.of_vars(written_by(alphabet.first).iter().copied()),
            relation: Conjunction::new(space, parts, |var| {
                second.contains(&var) || added.contains(&var)
            }),
        }
    }

    /// Whether the winner can make the round take one of the edges, from each of the states.
    pub fn can_force(&self, states: &Region, edges: &Region) -> bool {
        let first_avoids = |for_second: &Region| {
            self.relation
                .and_exists(for_second)
                .complement()
                .exists(&self.first_signals)
        };
        if self.winner_is_first {
            !states.meets(&first_avoids(&edges.complement()).complement())
        } else {
            !states.meets(&first_avoids(edges))
        }
    }
}

impl Strategy {
    /// Whether the opponent can make it take one of the edges, from any state.
    pub fn may_take(&self, mut edges: Region, space: &Space) -> bool {
        let read = FxHashSet::from_iter(self.functions.iter().flat_map(|(_, own)| own.support()));
        for (signal, function) in &self.functions {
            let is_set = space.literal(*signal, true);
            edges = if read.contains(signal) {
                edges.and(&is_set.iff(function))
            } else {
                function.ite(&edges.given(&is_set), &edges.given(&is_set.complement()))
            };
        }
        !edges.is_empty()
    }
}
