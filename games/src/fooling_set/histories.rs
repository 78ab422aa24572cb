//! Short histories, each with the states of the arena that it may lead a winning machine to.

use super::lost_alone;
use crate::arena::state::State;
use crate::arena::symbolic::{Arena, Rules};
use boundsynth_data::bdd::Region;
use boundsynth_data::graph::Numbering;
use boundsynth_data::lower_bound::{History, HistoryStep};
use boundsynth_data::{Bdd, Player, Role, tuning};
use std::collections::BTreeSet;

/// The numbers of some states.
pub type Outcome = BTreeSet<usize>;

/// Outputs that the environment can wait for.
struct Wait {
    until: Bdd,
    /// The states and the constant inputs on which the system loses unless it writes one of them.
    owed: Region,
}

/// They are found breadth first.
pub struct Histories<'a> {
    arena: &'a Arena<'a>,
    role: Role<'a>,
    /// The edges after which some play is still won.
    living_edges: Region,
    inputs: Bdd,
    waits: Vec<Wait>,
    pub found: Vec<(History, Outcome)>,
    pub states: Numbering<State>,
    /// So many have had all their next steps.
    extended: usize,
}

impl<'a> Histories<'a> {
    /// They use only these `inputs`.
    pub fn new(arena: &'a Arena<'a>, alive: &Region, inputs: Bdd, may_wait: bool) -> Self {
        let role = arena.alphabet.role(Player::System);
        let literals = role.writes.vars.iter().filter(|_| may_wait);
        let wait = |until: Bdd| Wait {
            until,
            owed: lost_alone(arena, &arena.signals.system, !until),
        };
        let waits =
            literals.flat_map(|&var| [true, false].map(|value| wait(Bdd::literal(var, value))));
        Histories {
            arena,
            role,
            living_edges: arena.edges_into(alive),
            inputs,
            waits: waits.collect(),
            found: vec![(Vec::new(), Outcome::from([0]))],
            states: Numbering::starting_with(arena.start()),
            extended: 0,
        }
    }

    /// To about so many, if there are.
    pub fn extend_to(&mut self, count: usize) {
        while self.extended < self.found.len() && self.found.len() < count {
            let (history, outcome) = self.found[self.extended].clone();
            self.add_waits(&history, &outcome);
            self.add_letters(&history, &outcome);
            self.extended += 1;
        }
    }

    fn living_moves(&self, state: usize) -> Bdd {
        self.arena
            .letters_of(&self.living_edges, &self.states[state].0)
    }

    /// Where these letters lead, and the inputs that may lead to all of that too.
    fn after(&mut self, outcome: &Outcome, letters: Bdd) -> (Outcome, Bdd) {
        let (mut targets, mut alike) = (Outcome::new(), Bdd::TRUE);
        for &state in outcome {
            let (steps, moves) = (
                self.arena.steps_from(&self.states[state]),
                self.living_moves(state),
            );
            for (_, target) in steps.successors(moves & letters) {
                alike &= self.role.domain(steps.leading_to(&target, moves));
                targets.insert(self.states.number(target));
            }
        }
        (targets, alike)
    }

    fn add_letters(&mut self, history: &History, outcome: &Outcome) {
        let mut untried = self.inputs;
        for _ in 0..tuning::continuations() {
            if untried.is_false() {
                break;
            }
            let letter = self.role.reads.lightest(untried);
            let (targets, alike) = self.after(outcome, letter);
            // A letter that leaves no way to win says nothing of the others.
            untried &= !if targets.is_empty() { letter } else { alike };
            self.add(history, HistoryStep::once(letter), targets);
        }
    }

    fn add_waits(&mut self, history: &History, outcome: &Outcome) {
        for place in 0..self.waits.len() {
            let Wait { until, owed } = &self.waits[place];
            let (until, states) = (*until, || outcome.iter().copied());
            let is_owed =
                Bdd::all(states().map(|state| self.arena.letters_of(owed, &self.states[state].0)));
            let may_delay = self
                .role
                .domain(Bdd::any(states().map(|state| self.living_moves(state))) & !until);
            let letters = self.inputs & is_owed & may_delay;
            if letters.is_false() {
                continue;
            }
            let letter = self.role.reads.lightest(letters);
            let (mut waiting, mut newest) = (outcome.clone(), outcome.clone());
            while !newest.is_empty() && waiting.len() <= tuning::states_per_history() {
                newest = &self.after(&newest, letter & !until).0 - &waiting;
                waiting.extend(&newest);
            }
            if newest.is_empty() {
                let (targets, _) = self.after(&waiting, letter & until);
                self.add(history, HistoryStep { letter, until }, targets);
            }
        }
    }

    /// A history that leaves more open than an earlier one is incompatible with no more.
    fn add(&mut self, history: &History, step: HistoryStep, outcome: Outcome) {
        if (1..=tuning::states_per_history()).contains(&outcome.len())
            && !self
                .found
                .iter()
                .any(|(_, known)| known.is_subset(&outcome))
        {
            self.found.push(([&history[..], &[step]].concat(), outcome));
        }
    }
}
