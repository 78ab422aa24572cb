//! Chooses how a strategy becomes a machine: by a walk, by regions, or by a game that remembers less.

use crate::arena::symbolic::{Arena, Rules};
use crate::extract::regions;
use crate::extract::walk::{Entry, walked};
use crate::solve::strategy::{SymbolicStrategy, Wanted};
use crate::solve::zielonka::{self, Extent};
use boundsynth_data::bdd::Region;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Bdd, Machine, Player, Var, tuning};

/// A machine that is wanted of a strategy. It starts in the arena's initial state, or else with the
/// entries, to which no edge leads.
#[derive(Clone, Copy)]
pub struct Extraction<'a> {
    pub arena: &'a Arena<'a>,
    pub strategy: &'a SymbolicStrategy,
    pub winner: Player,
    pub entries: &'a [Entry<'a>],
    /// Whether the arena's condition is the whole game, so that another strategy for it will do.
    pub may_solve_again: bool,
}

impl<'a> Extraction<'a> {
    /// A permissive machine for the winner.
    pub fn machine(self) -> Machine {
        let Extraction { arena, winner, .. } = self;
        let (strategy, entries) = (self.strategy, self.entries);
        let regions = |limit: usize| {
            regions::extract(arena, strategy, winner, entries, entries.len() + limit)
        };
        let by_regions =
            |allowance: Work, limit: usize| budget::attempt(allowance, || regions(limit)).ok();
        let by_forgetting =
            || budget::attempt(tuning::forgetting(), || self.forgetful_machine()).ok()?;
        if entries.iter().any(|entry| entry.states.len() > 1) {
            return by_forgetting().unwrap_or_else(|| regions(tuning::most_regions()));
        }
        let walk = || walked(arena, strategy, winner, entries);
        match budget::attempt(tuning::short_walk(), walk) {
            Ok(machine) if machine.states() <= entries.len() + tuning::few_positions() => machine,
            Ok(machine) => {
                let limit = (machine.states() - entries.len()) / tuning::merged_positions();
                by_regions(tuning::improving_by_regions(), limit).unwrap_or(machine)
            }
            Err(_) => by_forgetting()
                .or_else(|| by_regions(tuning::finding_regions(), tuning::most_regions()))
                .unwrap_or_else(walk),
        }
    }

    /// The machine of a harder game, in which the colours read no latches where they can do without.
    /// An arbiter then grants in turn, and need not remember who has asked.
    pub fn forgetful_machine(self) -> Option<Machine> {
        let Extraction { arena, winner, .. } = self;
        let colours =
            Vec::from_iter((0..arena.colours.len()).map(|colour| self.without_latches(colour)));
        if !self.may_solve_again || colours == arena.colours {
            return None;
        }
        let harder = Arena {
            colours,
            cones: Default::default(),
            ..arena.clone()
        };
        let victory = zielonka::solve_by(&harder, &harder, Extent::AllStates, Wanted::Strategy);
        let staying = harder.edges_into(&victory.lost.complement());
        let role = arena.alphabet.role(winner);
        let narrowed = |entry: &Entry<'a>| {
            let Entry { states, moves } = *entry;
            let winning = Bdd::all(
                states
                    .iter()
                    .map(|state| harder.letters_of(&staying, &state.0)),
            );
            let kept = moves & role.playable(winning);
            (role.domain(kept) == role.domain(moves)).then_some(Entry {
                states,
                moves: kept,
            })
        };
        let entries: Vec<Entry> = self.entries.iter().map(narrowed).collect::<Option<_>>()?;
        let extraction = Extraction {
            arena: &harder,
            strategy: &victory.strategy,
            winner,
            entries: &entries,
            may_solve_again: false,
        };
        (victory.winner == winner).then(|| extraction.machine())
    }

    /// A colour that only helps the winner keeps the edges that have it whatever the latches are, and
    /// one that only harms them gets all that could have it. Sticky latches stay.
    fn without_latches(self, colour: usize) -> Region {
        let arena = self.arena;
        let wins = if self.winner == Player::System {
            arena.acceptance
        } else {
            !arena.acceptance
        };
        let [without, with] =
            [false, true].map(|recurs| wins.given(Bdd::literal(colour as Var, recurs)));
        let forgotten =
            (0..arena.initial.len()).filter(|latch| !arena.sticky_latches.contains(latch));
        let forgotten = arena
            .space
            .of_vars(forgotten.map(|latch| arena.alphabet.width() + latch as Var));
        let own = &arena.colours[colour];
        let sure_part = |edges: &Region| {
            let sure = edges.complement().exists(&forgotten).complement();
            let reads_letters = sure
                .support()
                .iter()
                .any(|&var| var < arena.alphabet.width());
            if reads_letters { sure } else { edges.clone() }
        };
        if without.implies(with) {
            sure_part(own)
        } else if with.implies(without) {
            sure_part(&own.complement()).complement()
        } else {
            own.clone()
        }
    }
}
