//! Single states of the arena, and the steps from them as guards over the signals.

use crate::arena::symbolic::Arena;
use boundsynth_data::bdd::Region;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Var};
use std::rc::Rc;

/// The values of the latches. One that no longer matters is false, so that states which differ only
/// in such latches are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State(pub(crate) Rc<[bool]>);

/// All edges from one state.
pub struct Steps<'a> {
    arena: &'a Arena<'a>,
    /// For each latch, the letters that set it.
    setting: Vec<Bdd>,
}

impl<'a> Arena<'a> {
    pub fn start(&self) -> State {
        self.state_with(&self.initial)
    }

    fn state_with(&self, latches: &[bool]) -> State {
        let mut values = vec![false; latches.len()];
        let relevant = self.relevant_latches(latches);
        for &latch in self.sticky_latches.iter().chain(relevant.iter()) {
            values[latch] = latches[latch];
        }
        State(values.into())
    }

    /// The letters of those edges in the set that leave the state with these latches.
    pub fn letters_of(&self, edges: &Region, latches: &[bool]) -> Bdd {
        let width = self.alphabet.width();
        edges.substitute(&|var| match var.checked_sub(width) {
            Some(latch) => Bdd::constant(latches[latch as usize]),
            None => Bdd::var(var),
        })
    }

    /// For each latch, the letters that set it in the state with these latches.
    pub fn settings(&self, latches: &[bool]) -> Vec<Bdd> {
        let functions = &self.next[self.alphabet.width() as usize..];
        functions
            .iter()
            .map(|next| self.letters_of(next, latches))
            .collect()
    }

    pub fn steps_from(&'a self, State(latches): &State) -> Steps<'a> {
        Steps {
            arena: self,
            setting: self.settings(latches),
        }
    }

    /// The latches, other than sticky ones, that still matter when the sticky ones have these values.
    pub fn relevant_latches(&self, values: &[bool]) -> Rc<[usize]> {
        let set = self
            .sticky_latches
            .iter()
            .copied()
            .filter(|&latch| values[latch])
            .collect();
        let mut known = self.cones.borrow_mut();
        known
            .entry(set)
            .or_insert_with_key(|set| cone_of_influence(self, set))
            .clone()
    }
}

impl Steps<'_> {
    /// Where a full valuation leads.
    pub fn after(&self, letter: Bdd) -> State {
        let latches = self.setting.iter().map(|setting| setting.meets(letter));
        self.arena.state_with(&Vec::from_iter(latches))
    }

    /// Those of the letters that lead to the state.
    pub fn leading_to(&self, State(target): &State, mut letters: Bdd) -> Bdd {
        let relevant = self.arena.relevant_latches(target);
        for &latch in self.arena.sticky_latches.iter().chain(relevant.iter()) {
            if letters.is_false() {
                break;
            }
            letters &= if target[latch] {
                self.setting[latch]
            } else {
                !self.setting[latch]
            };
        }
        letters
    }

    /// Splits the letters by where they lead.
    pub fn successors(&self, letters: Bdd) -> Vec<(Bdd, State)> {
        let mut targets = Numbering::default();
        let parts = graph::overlaps(letters, &self.setting)
            .into_iter()
            .map(|(part, _)| {
                (
                    targets.number(self.after(self.arena.alphabet.pick(part))),
                    part,
                )
            });
        let joined = graph::join_guards(parts).into_iter();
        joined
            .map(|(target, letters)| (letters, targets[target].clone()))
            .collect()
    }
}

/// The latches, other than sticky ones, that a colour can still depend on once these sticky latches
/// are set. Since those stay set, all other latches can be forgotten.
fn cone_of_influence(arena: &Arena, set_latches: &[usize]) -> Rc<[usize]> {
    let width = arena.alphabet.width();
    let mut are_set = arena.space.constant(true);
    for &latch in set_latches {
        are_set = are_set.and(&arena.space.literal(width + latch as Var, true));
    }
    let latches_in = |region: &Region| {
        region
            .given(&are_set)
            .support()
            .into_iter()
            .filter(|&var| var >= width)
    };
    let mut cone: Numbering<Var> = arena.colours.iter().flat_map(latches_in).collect();
    cone.explore(|var, cone| cone.extend(latches_in(&arena.next[var as usize])));
    // Earlier latches are kept unset first. Those far from the colours start the longest chains of
    // new states.
    let farthest_first = cone.iter().rev().map(|&var| (var - width) as usize);
    farthest_first
        .filter(|latch| !arena.sticky_latches.contains(latch))
        .collect()
}
