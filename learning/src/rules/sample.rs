//! The examples as a tree of steps in which each signal has a value, so that a formula about the past has one too.

use crate::shield::{Position, Shield};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Bdd, Ltl, Trace, Var, tuning};
use fastrand::Rng;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A set of steps of the sample.
pub type Steps = FixedBitSet;

pub struct Step {
    /// The step before it, which stands earlier in the sample.
    pub parent: Option<usize>,
    /// Two full valuations. Where the examples leave outputs open, those are unset if they may be.
    pub input: Bdd,
    pub output: Bdd,
    /// The outputs that the specification allows here.
    pub allowed: Bdd,
    /// Those of them that the examples allow too.
    pub right: Bdd,
    /// The moves that the specification allows on any input that keeps the assumptions.
    pub possible_moves: Bdd,
    next: Position,
}

pub struct Sample {
    pub steps: Vec<Step>,
    /// Each step by its parent and its input.
    children: FxHashMap<(Option<usize>, Bdd), usize>,
}

impl Sample {
    /// The system must be able to follow the traces. One that leaves inputs open stands for many plays, and the
    /// sample takes some: with those inputs unset, and at random.
    pub fn new(shield: &mut Shield, traces: &[Trace]) -> Sample {
        let mut sample = Sample {
            steps: Vec::new(),
            children: FxHashMap::default(),
        };
        let reads = shield.role.reads;
        let is_open = |trace: &&Trace| {
            let mut inputs = trace.steps.iter().map(|step| step.inputs);
            inputs.any(|inputs| reads.aliases(reads.pick(inputs)) != inputs)
        };
        // A forbidden trace says something only along the plays that the wanted ones have laid out.
        for wanted in [true, false] {
            for trace in traces.iter().filter(|trace| trace.wanted == wanted) {
                sample.add(shield, trace, &mut |inputs| reads.lightest(inputs));
            }
        }
        for round in 0..tuning::open_input_samples() {
            for trace in traces.iter().filter(is_open) {
                let mut random = Rng::with_seed(round as u64);
                let mut narrow = |inputs: Bdd, &var: &Var| {
                    let narrower = inputs & Bdd::literal(var, random.bool());
                    if narrower.is_false() {
                        inputs
                    } else {
                        narrower
                    }
                };
                sample.add(shield, trace, &mut |inputs| {
                    reads.pick(reads.vars.iter().fold(inputs, &mut narrow))
                });
            }
        }
        sample
    }

    fn add(&mut self, shield: &mut Shield, trace: &Trace, choose: &mut dyn FnMut(Bdd) -> Bdd) {
        let mut parent: Option<usize> = None;
        for step in &trace.steps {
            let position =
                parent.map_or_else(|| shield.start(), |parent| self.steps[parent].next.clone());
            let possible = step.inputs & !shield.choices(&position.state).impossible;
            let input = choose(if possible.is_false() {
                step.inputs
            } else {
                possible
            });
            let child = *self.children.entry((parent, input)).or_insert_with(|| {
                budget::within(
                    self.steps.len(),
                    tuning::sampled_steps(),
                    "steps of examples",
                );
                self.steps
                    .push(Step::new(shield, parent, &position, input, step.outputs));
                self.steps.len() - 1
            });
            if !self.steps[child].output.meets(step.outputs) {
                return;
            }
            parent = Some(child);
        }
    }

    pub fn steps_where(&self, holds: impl Fn(usize) -> bool) -> Steps {
        budget::spend(Work::nanos(3) * self.steps.len());
        let mut steps = Steps::with_capacity(self.steps.len());
        steps.extend((0..self.steps.len()).filter(|&step| holds(step)));
        steps
    }
}

impl Step {
    fn new(
        shield: &mut Shield,
        parent: Option<usize>,
        position: &Position,
        input: Bdd,
        shown: Bdd,
    ) -> Step {
        let choices = shield.choices(&position.state);
        let safe = shield.safe_moves(position);
        let right = shield
            .keeping_assumptions(&position.state, safe)
            .given(input);
        let keeping = shield.keeping_assumptions(&position.state, choices.winning);
        let output = shield.role.writes.lightest(if right.meets(shown) {
            right & shown
        } else {
            right
        });
        let (_, next) = shield.successors(position, input & output).remove(0);
        Step {
            parent,
            input,
            output,
            allowed: keeping.given(input) | right,
            right,
            possible_moves: keeping & !choices.impossible,
            next,
        }
    }
}

/// The steps of a sample at which formulas about the past hold.
#[derive(Clone)]
pub struct Evaluation<'a> {
    pub sample: &'a Sample,
    /// By variable: the signals, and after them the control states but the initial one.
    signals: Vec<Steps>,
    /// By the identity of a formula, which is kept alive.
    known: FxHashMap<usize, (Ltl, Rc<Steps>)>,
}

impl<'a> Evaluation<'a> {
    pub fn new(sample: &'a Sample, width: Var) -> Self {
        let letters = Vec::from_iter(sample.steps.iter().map(|step| step.input & step.output));
        let signal = |var| sample.steps_where(|step| letters[step].meets(Bdd::var(var)));
        Evaluation {
            sample,
            signals: (0..width).map(signal).collect(),
            known: FxHashMap::default(),
        }
    }

    pub fn add_signal(&mut self, steps: Steps) {
        self.signals.push(steps);
    }

    pub fn holding(&mut self, formula: &Ltl) -> Rc<Steps> {
        if let Some((_, steps)) = self.known.get(&formula.identity()) {
            return steps.clone();
        }
        let operands = Vec::from_iter(formula.operands().map(|operand| self.holding(operand)));
        let sample = self.sample;
        let before = |steps: &Steps, step: usize| {
            sample.steps[step]
                .parent
                .is_some_and(|parent| steps[parent])
        };
        let steps = Rc::new(match formula.syntax() {
            &Syntax::Constant(value) => sample.steps_where(|_| value),
            &Syntax::Signal(var) => self.signals[var as usize].clone(),
            Syntax::And(_) => {
                sample.steps_where(|step| operands.iter().all(|operand| operand[step]))
            }
            Syntax::Or(_) => {
                sample.steps_where(|step| operands.iter().any(|operand| operand[step]))
            }
            Syntax::Unary(Unary::Not, _) => sample.steps_where(|step| !operands[0][step]),
            Syntax::Unary(Unary::Previous, _) => {
                sample.steps_where(|step| before(&operands[0], step))
            }
            Syntax::Binary(Binary::Since, ..) => {
                let mut steps = Steps::clone(&operands[1]);
                for step in operands[0].ones() {
                    steps.set(step, steps[step] || before(&steps, step));
                }
                steps
            }
            other => unreachable!("no feature has {other:?}"),
        });
        self.known
            .insert(formula.identity(), (formula.clone(), steps.clone()));
        steps
    }
}
