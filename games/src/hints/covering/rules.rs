//! The covering game as BDDs. A state is one of the arena with one of the language.
//!
//! A Mealy system writes the label of the successor that the adversary has named. A Moore system
//! first writes the label of the present state, and then has an input for each successor.

use crate::arena::symbolic::Rules;
use crate::hints::winning_region::WinningRegion;
use boundsynth_data::bdd::Region;
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::{Player, Var};

pub struct CoveringGame<'a> {
    pub region: &'a WinningRegion<'a>,
    pub language: Language,
    /// The bits of the language's state, and of the successor that is named.
    present: Vec<Var>,
    named: Vec<Var>,
    /// For each variable, its value after an edge.
    next: Vec<Region>,
    /// The named state is a successor of the present one.
    follows: Region,
    /// The edges that write the label and stay in the winning region.
    pub legal: Region,
    /// Sets of successors that must have as many inputs as members.
    kept_apart: Vec<Vec<usize>>,
}

impl<'a> CoveringGame<'a> {
    /// `None` if the language is too large to determinize, or asks a first mover for several first letters.
    pub fn new(region: &'a WinningRegion, cover: &OutputLanguage) -> Option<Self> {
        let (arena, role) = (&region.arena, region.role());
        let space = &arena.space;
        let language = cover.language.determinized()?;
        let language = match language.next[0].len() {
            _ if !role.first => language,
            1 => language.without_root(),
            _ => return None,
        };
        let bits = language.states().next_power_of_two().ilog2() as usize;
        let present = space.add_variables(&vec![None; bits]);
        let named = space.add_variables(&Vec::from_iter(present.iter().copied().map(Some)));
        let named_bits = named.iter().map(|&var| space.literal(var, true));
        let mut game = CoveringGame {
            next: arena
                .next
                .iter()
                .cloned()
                .chain(named_bits.clone())
                .chain(named_bits)
                .collect(),
            follows: space.constant(false),
            legal: space.constant(false),
            kept_apart: Vec::new(),
            region,
            language,
            present,
            named,
        };
        game.follows = game.over_states(|state| {
            let successors = game.language.next[state]
                .iter()
                .map(|&next| game.is_named(next));
            game.is_present(state)
                .and(&space.any(&Vec::from_iter(successors)))
        });
        let writes_label = game.over_states(|state| {
            let whose = if role.first {
                game.is_present(state)
            } else {
                game.is_named(state)
            };
            whose.and(&space.import(cover.outputs[game.language.label[state]]))
        });
        let winning = if role.first {
            for_all(&region.staying, &arena.signals[Player::Environment])
        } else {
            region.staying.clone()
        };
        game.legal = writes_label
            .and(&winning)
            .and(&space.import(role.writes.proper()));
        Some(game)
    }

    fn over_states(&self, part: impl Fn(usize) -> Region) -> Region {
        self.region
            .arena
            .space
            .any(&Vec::from_iter((0..self.language.states()).map(part)))
    }

    fn code(&self, vars: &[Var], state: usize) -> Region {
        let bits = vars
            .iter()
            .enumerate()
            .map(|(bit, &var)| (var, state >> bit & 1 == 1));
        self.region.arena.space.cube(bits)
    }

    pub fn is_present(&self, state: usize) -> Region {
        self.code(&self.present, state)
    }

    fn is_named(&self, state: usize) -> Region {
        self.code(&self.named, state)
    }

    /// The value of a variable other than a signal.
    pub fn value(&self, var: Var, latches: &[bool], present: usize, named: usize) -> bool {
        let place = (var - self.region.arena.alphabet.width()) as usize;
        match place.checked_sub(latches.len()) {
            None => latches[place],
            Some(bit) if bit < self.present.len() => present >> bit & 1 == 1,
            Some(bit) => named >> (bit - self.present.len()) & 1 == 1,
        }
    }

    pub fn keep_apart(&mut self, successors: Vec<usize>) {
        log::debug!("{} successors run short of inputs", successors.len());
        self.kept_apart.push(successors);
    }

    /// Where each successor has an input whose edge is one of these, and those that are kept apart
    /// have enough. For a Moore system, this depends on the output.
    pub fn assignable(&self, edges: &Region) -> Region {
        let (arena, role) = (&self.region.arena, self.region.role());
        let named = arena.space.of_vars(self.named.iter().copied());
        let inputs = &arena.signals[Player::Environment];
        let edges = edges.and(&arena.space.import(role.reads.proper()));
        let choices = if role.first {
            edges
        } else {
            edges.and_exists(&self.legal, &arena.signals[Player::System])
        };
        let stranded = self
            .follows
            .and_exists(&choices.exists(inputs).complement(), &named);
        let mut assignable = stranded.complement();
        for successors in &self.kept_apart {
            let members = Vec::from_iter(successors.iter().map(|&state| self.is_named(state)));
            let members = arena.space.any(&members);
            let lacks_one = members.and_exists(&self.follows.complement(), &named);
            let shared = choices.and_exists(&members, &named);
            assignable = assignable.and(&lacks_one.or(&self.has_inputs(shared, successors.len())));
        }
        if role.first {
            assignable.and(&self.legal)
        } else {
            assignable
        }
    }

    /// Where the set has at least so many inputs: some are left after the least ones are taken out.
    fn has_inputs(&self, mut set: Region, count: usize) -> Region {
        let arena = &self.region.arena;
        let inputs = &arena.signals[Player::Environment];
        for _ in 1..count {
            let least = arena
                .alphabet
                .inputs
                .vars
                .iter()
                .fold(set.clone(), |least, &var| {
                    let unset = least.and(&arena.space.literal(var, false));
                    unset.exists(inputs).ite(&unset, &least)
                });
            set = set.without(&least);
        }
        set.exists(inputs)
    }
}

fn for_all(set: &Region, vars: &Region) -> Region {
    set.complement().exists(vars).complement()
}

impl Rules for CoveringGame<'_> {
    fn has_start(&self, states: &Region) -> bool {
        states.contains(|var| self.value(var, &self.region.arena.initial, 0, 0))
    }

    fn edges_into(&self, states: &Region) -> Region {
        states.compose(&self.next)
    }

    fn forcing(&self, player: Player, edges: &Region) -> Region {
        match player {
            Player::System => self
                .assignable(edges)
                .exists(&self.region.arena.signals[player]),
            Player::Environment => self
                .forcing(Player::System, &edges.complement())
                .complement(),
        }
    }
}
