//! How a play that circles in the winning region without winning can be led to a colour that it lacks.

use super::winning_region::WinningRegion;
use crate::arena::state::State;
use crate::arena::symbolic::Rules;
use boundsynth_data::bdd::Region;
use boundsynth_data::{Bdd, Player, Var};

/// A set of edges of the arena, by its number.
pub type Colour = Var;

/// The edges of the region by their distance from a colour.
pub struct Approach<'a> {
    region: &'a WinningRegion<'a>,
    /// Each has those before it.
    layers: Vec<Region>,
}

impl<'a> WinningRegion<'a> {
    /// One of a least set of further colours with which a cycle would win. `None` if it must lose a colour instead.
    /// A colour does not count if only the environment's mistake brings it.
    pub fn missing_colour(&self, present: &[Colour]) -> Option<Colour> {
        let acceptance = self.arena.acceptance;
        let contested = self.staying.without(self.settling());
        let helps = |&colour: &Colour| {
            let with = |value| acceptance.given(Bdd::literal(colour, value));
            !present.contains(&colour)
                && with(false).implies(with(true))
                && self.arena.colours[colour as usize].meets(&contested)
        };
        let mut further = Vec::from_iter((0..self.arena.colours.len() as Colour).filter(helps));
        let wins = |further: &[Colour]| {
            acceptance.holds(|colour| present.contains(&colour) || further.contains(&colour))
        };
        for place in (0..further.len()).rev() {
            let colour = further.remove(place);
            if !wins(&further) {
                further.insert(place, colour);
            }
        }
        further.first().copied().filter(|_| wins(&further))
    }

    /// The attractor of the colour, and after that the edges from which the environment's help would lead there.
    pub fn approach(&'a self, colour: Colour) -> Approach<'a> {
        let (arena, settling) = (&self.arena, self.settling());
        let signals = arena.space.of_vars(0..arena.alphabet.width());
        let mut layers = vec![
            self.staying
                .and(&arena.colours[colour as usize])
                .or(settling),
        ];
        for with_help in [false, true] {
            while let Some(nearer) = layers.last() {
                let states = match with_help {
                    false => arena.forcing(Player::System, nearer),
                    true => nearer.without(settling).exists(&signals),
                };
                let layer = nearer.or(&self.staying.and(&arena.edges_into(&states)));
                if layer == *nearer {
                    break;
                }
                layers.push(layer);
            }
        }
        Approach {
            region: self,
            layers,
        }
    }
}

impl Approach<'_> {
    /// For each input, those of the allowed moves that come nearest to the colour.
    pub fn best_moves(&self, state: &State, allowed: Bdd) -> Bdd {
        let role = self.region.role();
        let layers = self
            .layers
            .iter()
            .map(|layer| self.region.arena.letters_of(layer, &state.0));
        let candidates = layers.map(|moves| role.playable(moves)).chain([Bdd::TRUE]);
        candidates.fold(Bdd::FALSE, |best, moves| {
            best | moves & allowed & !role.domain(best)
        })
    }
}
