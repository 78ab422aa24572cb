//! The shortest program for a sample, by the principle of minimum description length (Rissanen).

use super::control_states::Labelling;
use super::histories::Histories;
use super::program::{self, Exercise, Program, Rules, Verdicts};
use super::sample::{Evaluation, Sample};
use super::state_outputs::StateOutputs;
use super::term::{Bits, Stage};
use super::variables::{Signals, Variable};
use super::vocabulary::{self, Vocabulary};
use boundsynth_data::{Ltl, Role, Var, budget, tuning};

pub struct Search<'a> {
    role: Role<'a>,
    evaluation: Evaluation<'a>,
    vocabulary: Vocabulary,
    /// For the outputs, without control states.
    exercises: Vec<Exercise>,
    outputs: Vec<Variable>,
    /// By output variable, part and value.
    verdicts: Vec<Vec<Vec<Verdicts>>>,
}

/// A program, with the exercises that its first lists solve.
pub struct Candidate {
    pub program: Program,
    pub exercises: Vec<Exercise>,
}

impl<'a> Search<'a> {
    pub fn new(
        role: Role<'a>,
        sample: &'a Sample,
        specification: &Ltl,
        longest_example: usize,
    ) -> Self {
        let signals = Signals::new(role, sample);
        let vocabulary = Vocabulary::new(specification, &signals, longest_example);
        let mut evaluation = Evaluation::new(sample, width(role));
        let verdicts = program::output_verdicts(&evaluation, &signals.outputs);
        let exercise = |(variable, verdicts): (&Variable, &Vec<_>)| {
            let exercise = Exercise::new(
                &mut evaluation,
                variable.clone(),
                vocabulary.actions(variable),
                verdicts,
            );
            exercise.offering(&mut evaluation, &vocabulary.tests)
        };
        let exercises = signals
            .outputs
            .iter()
            .zip(&verdicts)
            .map(exercise)
            .collect();
        Search {
            role,
            evaluation,
            vocabulary,
            exercises,
            outputs: signals.outputs,
            verdicts,
        }
    }

    /// Programs that fit the sample, the shortest first. Each stage has an allowance, and what it has found by then counts.
    pub fn candidates(&self) -> Vec<Candidate> {
        let [on_edges, in_states] =
            [false, true].map(|has_state_outputs| self.labellings(has_state_outputs));
        let in_turn = (0..tuning::screened_labellings())
            .flat_map(|rank| [in_states.get(rank), on_edges.get(rank)]);
        let by_cost = |one: &Candidate, other: &Candidate| {
            one.program.cost().total_cmp(&other.program.cost())
        };
        // A narrow beam tells which ways to remember are worth a wide one.
        let mut found: Vec<Candidate> = Vec::new();
        _ = budget::attempt(tuning::screening_rules(), || {
            found.extend(screened(self.exercises.clone(), Vec::new(), Bits::MAX));
            for labelling in in_turn.flatten() {
                let shortest = found
                    .iter()
                    .map(|own| own.program.cost())
                    .fold(Bits::MAX, Bits::min);
                found.extend(self.with_states(labelling, shortest + tuning::rival_bits() as Bits));
            }
        });
        found.sort_by(by_cost);
        _ = budget::attempt(tuning::refining_rules(), || {
            for Candidate { program, exercises } in
                found.iter_mut().take(tuning::refined_programs())
            {
                for (rules, exercise) in program.0.iter_mut().zip(exercises) {
                    if let Some(shorter) = exercise.solve(tuning::rule_beam(), rules.cost, None) {
                        *rules = shorter;
                    }
                }
            }
        });
        found.sort_by(by_cost);
        found
    }

    /// A narrow beam goes first, in case the wide one takes too long. A Moore machine writes before it knows its next state.
    fn labellings(&self, has_state_outputs: bool) -> Vec<Labelling> {
        if has_state_outputs && self.role.first {
            return Vec::new();
        }
        let mut labellings = Vec::new();
        _ = budget::attempt(tuning::guessing_states(), || {
            let sample = self.evaluation.sample;
            if let Some(histories) = Histories::new(sample, self.role, has_state_outputs) {
                for width in [4, tuning::merging_beam()] {
                    labellings = histories.labellings(width);
                }
            }
        });
        labellings.retain(|labelling| labelling.states > 1);
        labellings
    }

    /// A program with these control states, if one costs less than the limit.
    fn with_states(&self, labelling: &Labelling, limit: Bits) -> Option<Candidate> {
        let (mut evaluation, sample) = (self.evaluation.clone(), self.evaluation.sample);
        let stage = if labelling.has_state_outputs {
            Stage::EarlyState
        } else {
            Stage::LateState
        };
        let variable = Variable::control_state(labelling.states, width(self.role), stage);
        let entering =
            |state: usize| sample.steps_where(|step| labelling.after[step] == Some(state as u8));
        (1..labelling.states).for_each(|state| evaluation.add_signal(entering(state)));
        let outputs = labelling.has_state_outputs.then(|| {
            StateOutputs::new(
                &mut evaluation,
                &variable,
                labelling,
                &self.outputs,
                &self.verdicts,
            )
        });

        // After the last step of an example, any state will do that gives that step its output.
        let mut last_steps = sample.steps_where(|_| true);
        sample
            .steps
            .iter()
            .filter_map(|step| step.parent)
            .for_each(|parent| last_steps.remove(parent));
        let verdicts = |state: usize| {
            let mut right = &entering(state) | &last_steps;
            outputs
                .iter()
                .for_each(|outputs| right.intersect_with(&outputs.right[state]));
            Verdicts {
                allowed: sample.steps_where(|_| true),
                right,
            }
        };
        let verdicts = [(0..labelling.states).map(verdicts).collect()];
        let tests = vocabulary::control_state_tests(
            &variable,
            outputs.as_ref().map_or(&[], |outputs| &outputs.setting),
        );
        let plain_tests = self
            .vocabulary
            .tests
            .iter()
            .filter(|test| test.cost <= tuning::plain_test() as Bits);
        let actions = self.vocabulary.actions(&variable);
        let of_state = Exercise::new(&mut evaluation, variable, actions, &verdicts)
            .offering(&mut evaluation, tests.iter().chain(plain_tests));
        match outputs {
            Some(outputs) => screened(vec![of_state], outputs.rules, limit),
            None => {
                let of_outputs = self
                    .exercises
                    .iter()
                    .map(|exercise| exercise.clone().offering(&mut evaluation, &tests));
                screened(of_outputs.chain([of_state]).collect(), Vec::new(), limit)
            }
        }
    }
}

/// Solves the exercises with a narrow beam. The `given` rules follow theirs.
fn screened(exercises: Vec<Exercise>, given: Vec<Rules>, limit: Bits) -> Option<Candidate> {
    let mut left = limit - given.iter().map(|rules| rules.cost).sum::<Bits>();
    let solve = |exercise: &Exercise| {
        exercise
            .solve(tuning::screening_beam(), left, None)
            .inspect(|rules| left -= rules.cost)
    };
    let solved: Vec<Rules> = exercises.iter().map(solve).collect::<Option<_>>()?;
    Some(Candidate {
        program: Program([solved, given].concat()),
        exercises,
    })
}

fn width(role: Role) -> Var {
    (role.reads.vars.len() + role.writes.vars.len()) as Var
}
