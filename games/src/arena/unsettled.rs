//! The states of an arena in which a player can still lose.

use crate::arena::symbolic::{Arena, Rules};
use boundsynth_data::bdd::{Cube, Region};
use boundsynth_data::{Player, tuning};

impl Arena<'_> {
    /// The ways in which the player loses, each as colours that recur and colours that do not.
    pub fn losing_cases(&self, player: Player) -> Vec<Cube> {
        let losing = match player {
            Player::System => !self.acceptance,
            Player::Environment => self.acceptance,
        };
        // With too many cases to try, every cycle is taken for a lost one. That is sound, and
        // only leaves the player less freedom.
        losing
            .cover(losing, tuning::losing_cases())
            .unwrap_or_else(|| vec![Cube::new()])
    }

    /// At least the states from which some play is lost, whoever brings that about. A forbidden edge loses at once.
    pub fn unsettled_states(&self, losing_cases: &[Cube], forbidden: &Region) -> Region {
        let Arena { space, colours, .. } = self;
        let signals = space.of_vars(0..self.alphabet.width());
        let sources = |edges: &Region, targets: &Region| {
            edges.and_exists(&self.edges_into(targets), &signals)
        };
        let leading_to = |mut states: Region, edges: &Region| loop {
            let more = states.or(&sources(edges, &states));
            if more == states {
                return states;
            }
            states = more;
        };
        let everything = space.constant(true);
        let mut unsettled = forbidden.exists(&signals);
        for case in losing_cases {
            let with = |value: bool| {
                let named = case.iter().filter(move |&&(_, recurs)| recurs == value);
                named.map(|&(colour, _)| colours[colour as usize].clone())
            };
            let allowed = space.any(&Vec::from_iter(with(false))).complement();
            // Each recurring colour must be reachable, and it must be possible to go on for ever.
            let mut states = everything.clone();
            for edges in with(true) {
                states = states.and(&leading_to(edges.and_exists(&allowed, &signals), &allowed));
            }
            loop {
                let lasting = states.and(&sources(&allowed, &states));
                if lasting == states {
                    break;
                }
                states = lasting;
            }
            unsettled = unsettled.or(&states);
        }
        leading_to(unsettled, &everything)
    }
}
