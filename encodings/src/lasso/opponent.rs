//! An opponent that beats a known machine. It needs no table: its states along the play are
//! unknown, and must be those of a machine.
//!
//! ```text
//! state(i) = state(j) ∧ read(i) = read(j)  ⇒  state(i + 1) = state(j + 1) ∧ written(i) =
//! written(j)
//! ```
//!
//! Where states carry the labels, equal states write the same whatever they read.

use super::play::{Play, require_same};
use crate::constraints::{Encoder, Lit, Model};
use crate::encoding::Encoding;
use boundsynth_automata::FlatFormula;
use boundsynth_data::machine::joined;
use boundsynth_data::{Bdd, Labelling, Machine, Role};

/// The bound is the number of states of the opponent.
pub struct LassoOpponent<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    /// It is output-deterministic.
    pub known: &'a Machine,
    /// What the opponent wants of the play.
    pub formula: &'a FlatFormula,
    /// Of the lasso. The product of the two sizes is enough for every play.
    pub length: usize,
}

/// The play, and the opponent's states along it.
pub struct OpponentRun<'a> {
    role: Role<'a>,
    play: Play,
    /// By step, then state.
    run: Vec<Vec<Lit>>,
}

impl<'a> Encoding for LassoOpponent<'a> {
    type Variables = OpponentRun<'a>;
    type Solution = Machine;

    fn sought(&self, states: usize) -> String {
        format!("the play of an opponent of at most {states} states that beats the machine")
    }

    fn encode(&self, encoder: &mut Encoder, states: usize) -> OpponentRun<'a> {
        let LassoOpponent {
            role,
            labelling,
            known,
            formula,
            length,
        } = *self;
        let mut play = Play::new(encoder, known, role, length);
        play.satisfy(encoder, formula);
        // With a state for each step, any play is that of a machine.
        if length <= states && labelling != Labelling::Target {
            let at =
                |step: usize| Vec::from_iter((0..length).map(|state| Lit::constant(state == step)));
            let run = (0..length).map(at).chain([play.loops_to.clone()]).collect();
            return OpponentRun { role, play, run };
        }
        let opponent = OpponentRun {
            role,
            run: play.run(encoder, states),
            play,
        };
        opponent.order_by_first_visit(encoder);
        for later in 1..=opponent.play.length() {
            for earlier in 0..later {
                opponent.require_consistency(encoder, labelling, earlier, later);
            }
        }
        opponent
    }

    fn decode(&self, run: &OpponentRun, model: &Model) -> Option<Machine> {
        Some(run.decode(model))
    }
}

impl OpponentRun<'_> {
    /// A state is visited only after the one before it.
    fn order_by_first_visit(&self, encoder: &mut Encoder) {
        for step in 1..self.run.len() {
            for (state, &is_there) in self.run[step].iter().enumerate().skip(1) {
                let was_before = self.run[..step].iter().map(|earlier| earlier[state - 1]);
                encoder.require(&[is_there], &Vec::from_iter(was_before));
            }
        }
    }

    fn require_consistency(
        &self,
        encoder: &mut Encoder,
        labelling: Labelling,
        earlier: usize,
        later: usize,
    ) {
        let written = |step| self.play.bits(step, self.role.writes);
        let is_same_state = encoder.boolean();
        for (&was_there, &is_there) in self.run[earlier].iter().zip(&self.run[later]) {
            encoder.require(&[was_there, is_there], &[is_same_state]);
        }
        if labelling == Labelling::Target && earlier > 0 {
            require_same(
                encoder,
                &[is_same_state],
                &written(earlier - 1),
                &written(later - 1),
            );
        }
        if later == self.play.length() {
            return;
        }
        let is_same_transition = encoder.boolean();
        let mut cases = self.differences(encoder, earlier, later);
        cases.push(is_same_transition);
        encoder.require(&[is_same_state], &cases);
        require_same(
            encoder,
            &[is_same_transition],
            &self.run[earlier + 1],
            &self.run[later + 1],
        );
        let writes_same = if labelling == Labelling::Source {
            is_same_state
        } else {
            is_same_transition
        };
        require_same(encoder, &[writes_same], &written(earlier), &written(later));
    }

    /// For each signal that is read, a literal that implies that it differs in the two steps.
    fn differences(&self, encoder: &mut Encoder, earlier: usize, later: usize) -> Vec<Lit> {
        let [first, second] = [earlier, later].map(|step| self.play.bits(step, self.role.reads));
        let difference = |(first, second): (Lit, Lit)| {
            let differs = encoder.boolean();
            require_same(encoder, &[differs], &[first], &[!second]);
            differs
        };
        first.into_iter().zip(second).map(difference).collect()
    }

    /// The literals of all that the opponent writes.
    pub fn written(&self) -> Vec<Lit> {
        let steps = 0..self.play.length();
        steps
            .flat_map(|step| self.play.bits(step, self.role.writes))
            .collect()
    }

    /// A state answers the letters that it never reads in the play as it answers its last one.
    fn decode(&self, model: &Model) -> Machine {
        let state_at = |step: usize| {
            self.run[step]
                .iter()
                .position(|&is_there| model.holds(is_there))
                .unwrap_or(0)
        };
        let steps = 0..self.play.length();
        let row = |state: usize| {
            let visits = Vec::from_iter(steps.clone().filter(|&step| state_at(step) == state));
            let mut unanswered = Bdd::TRUE;
            joined(visits.iter().map(|&step| {
                let is_last = visits.last() == Some(&step);
                let read = if is_last {
                    unanswered
                } else {
                    unanswered & self.play.letter(model, step, self.role.reads)
                };
                unanswered &= !read;
                (
                    state_at(step + 1),
                    read & self.play.letter(model, step, self.role.writes),
                )
            }))
        };
        let greatest = steps.clone().map(state_at).max().unwrap_or(0);
        Machine::new(self.role.player, (0..=greatest).map(row).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, solve};
    use boundsynth_automata::Goal;
    use boundsynth_data::Player;

    #[test]
    fn an_opponent_is_found_exactly_if_one_beats_the_machine() {
        on_cases(600, |case| {
            if case.player == Player::System && case.random.bool() {
                case.need_letters();
            }
            let known = &case.opponent();
            let encoding = LassoOpponent {
                role: case.alphabet.role(case.player),
                labelling: case.labelling(case.player),
                known,
                formula: &Goal::new(&case.property, &case.alphabet)
                    .flattened(case.player)
                    .unwrap(),
                length: known.states() * case.states,
            };
            case.compare(solve(&encoding, case.states), |opponent| {
                case.beats(opponent, known)
            })
        });
    }
}
