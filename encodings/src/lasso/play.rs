//! A lasso with unknown letters, on which a formula holds (Latvala, Biere, Heljanko and Junttila,
//! *Simple bounded LTL model checking*).
//!
//! Step L is the step l at which the loop starts. With [φ]ᵢ for "φ holds at step i":
//!
//! ```text
//! [X a]ᵢ ⇒ [a]ᵢ₊₁
//! [a U b]ᵢ ⇒ [b]ᵢ ∨ ([a]ᵢ ∧ [a U b]ᵢ₊₁)        [a U b]_L ⇒ ⋁ (l ≤ i ∧ [b]ᵢ)
//! [a R b]ᵢ ⇒ [b]ᵢ ∧ ([a]ᵢ ∨ [a R b]ᵢ₊₁)        [φ]_L ⇒ [φ]_l
//! ```

use super::landmarks;
use crate::constraints::{Encoder, GuardLiterals, Lit, Model};
use boundsynth_automata::{FlatFormula, Subformula};
use boundsynth_data::{Bdd, Machine, Role, Side};

pub struct Play {
    /// By step, a literal for each signal.
    letters: Vec<Vec<Lit>>,
    guards: Vec<GuardLiterals>,
    /// Exactly one holds.
    pub loops_to: Vec<Lit>,
}

impl Play {
    /// A play of the output-deterministic machine with one that has this role.
    pub fn new(encoder: &mut Encoder, known: &Machine, role: Role, length: usize) -> Play {
        let width = role.reads.vars.len() + role.writes.vars.len();
        let letters = Vec::from_iter((0..length).map(|_| encoder.booleans(width)));
        let guards = letters
            .iter()
            .map(|bits| GuardLiterals::new((0..).zip(bits.iter().copied())))
            .collect();
        let mut play = Play {
            letters,
            guards,
            loops_to: encoder.choice(length),
        };
        let run = play.run(encoder, known.states());
        for step in 0..length {
            play.require(
                encoder,
                step,
                Lit::TRUE,
                role.reads.proper() & role.writes.proper(),
            );
            for (state, edges) in known.edges.iter().enumerate() {
                play.require(encoder, step, run[step][state], known.moves(state));
                for edge in edges {
                    let mut taken = play.conditions(encoder, step, edge.moves);
                    taken.push(run[step][state]);
                    encoder.require(&taken, &[run[step + 1][edge.target]]);
                }
            }
        }
        play
    }

    pub fn length(&self) -> usize {
        self.letters.len()
    }

    /// For each step up to L, which of so many states a machine is in. It starts in state 0, and
    /// ends where the loop starts.
    pub fn run(&self, encoder: &mut Encoder, states: usize) -> Vec<Vec<Lit>> {
        let mut run = vec![Vec::from_iter(
            (0..states).map(|state| Lit::constant(state == 0)),
        )];
        run.extend((0..self.length()).map(|_| encoder.choice(states)));
        for (earlier, &loops_here) in run.iter().zip(&self.loops_to) {
            for (&was_there, &is_there) in earlier.iter().zip(&run[self.length()]) {
                encoder.require(&[loops_here, was_there], &[is_there]);
                encoder.require(&[loops_here, is_there], &[was_there]);
            }
        }
        run
    }

    /// The signals of one side at a step.
    pub fn bits(&self, step: usize, side: &Side) -> Vec<Lit> {
        side.vars
            .iter()
            .map(|&var| self.letters[step][var as usize])
            .collect()
    }

    pub fn letter(&self, model: &Model, step: usize, side: &Side) -> Bdd {
        let values = self
            .bits(step, side)
            .into_iter()
            .map(|bit| model.holds(bit));
        Bdd::cube(side.vars.iter().copied().zip(values))
    }

    pub fn conditions(&mut self, encoder: &mut Encoder, step: usize, guard: Bdd) -> Vec<Lit> {
        self.guards[step].conditions(encoder, guard)
    }

    pub fn require(&mut self, encoder: &mut Encoder, step: usize, condition: Lit, guard: Bdd) {
        self.guards[step].require(encoder, condition, guard);
    }

    pub fn satisfy(&mut self, encoder: &mut Encoder, formula: &FlatFormula) {
        let length = self.length();
        let holds = Vec::from_iter(
            formula
                .subformulas
                .iter()
                .map(|_| encoder.booleans(length + 1)),
        );
        encoder.require(&[], &[holds[0][0]]);
        let is_in_loop = self.steps_in_loop(encoder);
        let counted = landmarks::count(&mut self.guards, encoder, formula, &holds, &is_in_loop);
        for (subformula, own) in formula.subformulas.iter().zip(&holds) {
            for step in 0..length {
                if !counted.decides(subformula) {
                    self.expand(encoder, subformula, own, &holds, step);
                }
                encoder.require(&[own[length], self.loops_to[step]], &[own[step]]);
            }
            if let Subformula::Until(_, goal) = *subformula
                && !counted.is_in_loop(&formula.subformulas[goal])
            {
                let is_met = encoder.booleans(length);
                encoder.require(&[own[length]], &is_met);
                for (step, is_met) in is_met.into_iter().enumerate() {
                    encoder.require(&[is_met], &[is_in_loop[step]]);
                    encoder.require(&[is_met], &[holds[goal][step]]);
                }
            }
        }
    }

    /// For each step, a literal that implies l ≤ step.
    fn steps_in_loop(&self, encoder: &mut Encoder) -> Vec<Lit> {
        let is_in_loop = encoder.booleans(self.length());
        let mut was_in_loop = Lit::FALSE;
        for (&is_in_loop, &starts_here) in is_in_loop.iter().zip(&self.loops_to) {
            encoder.require(&[is_in_loop], &[was_in_loop, starts_here]);
            was_in_loop = is_in_loop;
        }
        is_in_loop
    }

    fn expand(
        &mut self,
        encoder: &mut Encoder,
        subformula: &Subformula,
        own: &[Lit],
        holds: &[Vec<Lit>],
        step: usize,
    ) {
        let now = |operand: &usize| holds[*operand][step];
        match subformula {
            Subformula::Guard(guard) => self.require(encoder, step, own[step], *guard),
            Subformula::And(parts) => parts
                .iter()
                .for_each(|part| encoder.require(&[own[step]], &[now(part)])),
            Subformula::Or(parts) => {
                encoder.require(&[own[step]], &Vec::from_iter(parts.iter().map(now)));
            }
            Subformula::Next(only) => encoder.require(&[own[step]], &[holds[*only][step + 1]]),
            Subformula::Until(left, right) => {
                encoder.require(&[own[step]], &[now(right), now(left)]);
                encoder.require(&[own[step]], &[now(right), own[step + 1]]);
            }
            Subformula::Release(left, right) => {
                encoder.require(&[own[step]], &[now(right)]);
                encoder.require(&[own[step]], &[now(left), own[step + 1]]);
            }
        }
    }
}

/// conditions ⇒ left = right, bit by bit.
pub fn require_same(encoder: &mut Encoder, conditions: &[Lit], left: &[Lit], right: &[Lit]) {
    for (&left, &right) in left.iter().zip(right) {
        encoder.require(conditions, &[!left, right]);
        encoder.require(conditions, &[left, !right]);
    }
}
