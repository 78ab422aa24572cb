//! Checks that the winner of a certificate can play by its ranking, or that a given strategy does.
//!
//! The first layer that holds the state never rises, so a play ends up in one trap. There it meets
//! all targets again and again, or ends up pursuing one, to whose ranking the same argument applies.

use super::game::{Game, Moves};
use super::{Objection, require};
use boundsynth_data::bdd::Region;
use boundsynth_data::certificate::{Certificate, Colour, RankedStrategy, Trap};
use boundsynth_data::{Alphabet, Bdd, budget};

/// The condition says which sets of recurring colours win.
pub fn check(
    certificate: &Certificate,
    strategy: Option<&RankedStrategy>,
    winning: Bdd,
    alphabet: &Alphabet,
) -> Result<(), Objection> {
    let game = Game::new(certificate, strategy, alphabet);
    let task = Task {
        states: game.initial.clone(),
        within: game.space.constant(true),
        allowed: game.space.constant(true),
        enough: game.space.constant(false),
    };
    let mut walk = Walk {
        certificate,
        winning,
        game: &game,
        forbidden: Vec::new(),
    };
    walk.check_ranking(certificate.rankings.len() - 1, &task)?;
    let Moves::Fixed(strategy) = &game.moves else {
        return Ok(());
    };
    let strays = strategy.may_take(game.space.any(&walk.forbidden), &game.space);
    require(!strays, || "the strategy strays from its ranking".into())
}

/// From each of the states, the winner must force an edge that is enough, or else win on the allowed
/// edges.
struct Task {
    states: Region,
    /// The allowed edges lead only to these states, so the layers count only here.
    within: Region,
    allowed: Region,
    enough: Region,
}

struct Walk<'a> {
    certificate: &'a Certificate,
    winning: Bdd,
    game: &'a Game,
    /// The edges that a fixed strategy must not take. One test of them all costs far less than one for each
    /// layer.
    forbidden: Vec<Region>,
}

impl Walk<'_> {
    fn check_ranking(&mut self, number: usize, task: &Task) -> Result<(), Objection> {
        let game = self.game;
        let (mut earlier, mut enough) = (game.space.constant(false), task.enough.clone());
        for (place, layer) in self.certificate.rankings[number].iter().enumerate() {
            budget::checkpoint();
            let failure = |cause: &str| format!("layer {place} of ranking {number} {cause}");
            let states = game
                .region(layer.states)
                .and(&task.within)
                .without(&earlier);
            let arriving = task
                .allowed
                .and(&game.arriving(&states.given(&task.within)));
            match &layer.trap {
                None => self.demand(&states, &enough, || failure("makes no progress"))?,
                Some(trap) => {
                    require(self.is_winning(trap), || {
                        failure("has colours that may lose")
                    })?;
                    let allowed = arriving.without(&game.edges_with(self.missing_in(trap)));
                    // With a target, its ranking shows this too.
                    if trap.targets.is_empty() {
                        self.demand(&states, &enough.or(&allowed), || failure("is no trap"))?;
                    }
                    let turns =
                        Vec::from_iter(trap.targets.iter().map(|own| game.turn(own.ranking)));
                    let has_turn =
                        turns.is_empty() || states.without(&game.space.any(&turns)).is_empty();
                    require(has_turn, || {
                        failure("has a state in which it is no target's turn")
                    })?;
                    for (place, target) in trap.targets.iter().enumerate() {
                        let (turn, next_turn) = (&turns[place], &turns[(place + 1) % turns.len()]);
                        let met = allowed.and(&game.edges_with(target.colours.iter().copied()));
                        let pursuit = Task {
                            states: states.and(turn),
                            within: states.and(turn),
                            allowed: allowed.and(&game.arriving(turn)),
                            enough: enough.or(&met.and(&game.arriving(next_turn))),
                        };
                        self.check_ranking(target.ranking, &pursuit)?;
                    }
                }
            }
            (earlier, enough) = (earlier.or(&states), enough.or(&arriving));
        }
        require(task.states.without(&earlier).is_empty(), || {
            format!("ranking {number} leaves out a state")
        })
    }

    /// The winner must make the round take one of the edges, from each of the states.
    fn demand(
        &mut self,
        states: &Region,
        edges: &Region,
        flaw: impl FnOnce() -> String,
    ) -> Result<(), Objection> {
        match &self.game.moves {
            Moves::Open(choice) => require(choice.can_force(states, edges), flaw)?,
            Moves::Fixed(_) => self.forbidden.push(states.without(edges)),
        }
        Ok(())
    }

    fn missing_in(&self, trap: &Trap<usize>) -> impl Iterator<Item = Colour> {
        (0..self.certificate.colours.len() as Colour).filter(|own| !trap.colours.contains(own))
    }

    /// Whether each set of the trap's colours wins that has one of each target.
    fn is_winning(&self, trap: &Trap<usize>) -> bool {
        let met = trap
            .targets
            .iter()
            .map(|target| Bdd::any(target.colours.iter().copied().map(Bdd::var)));
        let possible =
            Bdd::cube(self.missing_in(trap).map(|colour| (colour, false))) & Bdd::all(met);
        possible.implies(self.winning)
    }
}
