//! The game on the monitor of a certificate, with one round as its only question.

use super::import;
use boundsynth_data::bdd::{Conjunction, Region, Space};
use boundsynth_data::certificate::{Certificate, Colour, RankedStrategy, Set};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Var, tuning};
use rustc_hash::FxHashMap;

pub struct Game {
    pub space: Space,
    pub initial: Region,
    regions: FxHashMap<Set, Region>,
    colours: Vec<Region>,
    /// For each variable, its value after an edge. A latch with a large function gets a variable for
    /// that, so that only `moves` holds the function, and no set of edges.
    successor: Vec<Region>,
    moves: Moves,
}

enum Moves {
    Open(Choice),
    Fixed {
        /// They give the winner's signals, and then the added variables, their values.
        equations: Vec<Region>,
        turns: Vec<Region>,
    },
}

/// A round in which the winner may choose.
pub struct Choice {
    winner_is_first: bool,
    first_signals: Region,
    /// It quantifies the second mover's signals.
    relation: Conjunction,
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
        let is_large = |&var: &Var| successor[var as usize].size() > tuning::substituted_nodes();
        let large = Vec::from_iter((width..successor.len() as Var).filter(is_large).map(Some));
        let added = space.add_variables(&large);
        let mut parts = Vec::new();
        for (&latch, &var) in large.iter().flatten().zip(&added) {
            let value = space.literal(var, true);
            parts.push(value.iff(&std::mem::replace(
                &mut successor[latch as usize],
                value.clone(),
            )));
        }
        let written_by = |player| &alphabet.written_by(player).vars;
        let second = written_by(alphabet.first.opponent());
        let moves = match strategy {
            None => Moves::Open(Choice {
                winner_is_first: certificate.winner == alphabet.first,
                first_signals: space.of_vars(written_by(alphabet.first).iter().copied()),
                relation: Conjunction::new(&space, parts, |var| {
                    second.contains(&var) || added.contains(&var)
                }),
            }),
            Some(RankedStrategy {
                functions, turns, ..
            }) => {
                let signals = written_by(certificate.winner).iter().zip(all(functions));
                let equations = signals.map(|(&var, value)| space.literal(var, true).iff(&value));
                Moves::Fixed {
                    equations: equations.chain(parts).collect(),
                    turns: all(turns),
                }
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
            Moves::Fixed { turns, .. } => turns[ranking].clone(),
        }
    }

    /// The rounds that start in these states.
    pub fn rounds(&self, states: impl FnOnce() -> Region) -> Rounds<'_> {
        match &self.moves {
            Moves::Open(choice) => Rounds::Open(choice),
            Moves::Fixed { equations, .. } => {
                let states = states();
                let with = |taken: Region, equation: &Region| taken.and(&equation.given(&states));
                Rounds::Taken(equations.iter().fold(states.clone(), with))
            }
        }
    }
}

pub enum Rounds<'a> {
    Open(&'a Choice),
    /// The edges that a fixed strategy allows.
    Taken(Region),
}

impl Rounds<'_> {
    /// Whether the winner makes the round take one of the edges, from each of the states.
    pub fn can_force(&self, states: &Region, edges: &Region) -> bool {
        match self {
            Rounds::Open(choice) => !states.meets(&choice.failing_states(edges)),
            Rounds::Taken(taken) => !taken.and(states).meets(&edges.complement()),
        }
    }
}

impl Choice {
    /// Where the winner cannot force one of the edges.
    fn failing_states(&self, edges: &Region) -> Region {
        let first_avoids = |for_second: &Region| {
            self.relation
                .and_exists(for_second)
                .complement()
                .exists(&self.first_signals)
        };
        if self.winner_is_first {
            first_avoids(&edges.complement()).complement()
        } else {
            first_avoids(edges)
        }
    }
}
