//! Answers the side questions of an explanation, each within an allowance. `None` always means
//! that this did not suffice.

use crate::model::{Decision, Evidence, Options, Problem};
use crate::runtime::Context;
use crate::search::task::{Form, Task};
use crate::search::{engines, synthesis};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Alphabet, Lasso, Machine, Player, Property};

/// What side questions need of the job: its options and limits, but not its answer or progress.
pub struct SideQuestions<'a> {
    pub job: &'a Context,
}

impl SideQuestions<'_> {
    pub fn is_realizable(&self, problem: &Problem, work: Work) -> Option<bool> {
        let context = self.job.aside(Options {
            witness: false,
            certify: false,
            ..self.job.options.clone()
        });
        let decide = || engines::decide(&context, &Task::new(&context, problem, Form::Verdict));
        Some(budget::attempt(work, decide).ok()?.winner == Player::System)
    }

    /// The same, and only once the checker has confirmed it.
    pub fn is_surely_realizable(&self, problem: &Problem, work: Work) -> Option<bool> {
        let options = Options {
            witness: false,
            certify: true,
            ..self.job.options.clone()
        };
        let decision = self.decision(problem, options, work)?;
        decision
            .verdict
            .truth()
            .filter(|_| decision.evidence() != Evidence::Trusted)
    }

    /// What `synth` would answer.
    pub fn decision(&self, problem: &Problem, options: Options, work: Work) -> Option<Decision> {
        let context = self.job.aside(options);
        let finished = budget::attempt(work, || synthesis::synthesize(&context, problem));
        finished
            .ok()
            .or_else(|| Some(context.take_published()?.decision()))
    }
}

/// A play of the machine that has the property, or within `Some` none.
pub fn play_with(
    machine: &Machine,
    property: &Property,
    alphabet: &Alphabet,
    work: Work,
) -> Option<Option<Lasso>> {
    budget::attempt(work, || {
        boundsynth_checker::play_with(machine, property, alphabet)
    })
    .ok()
}

pub fn is_satisfiable(property: &Property, alphabet: &Alphabet, work: Work) -> Option<bool> {
    let anything = Machine::anything(Player::Environment);
    play_with(&anything, property, alphabet, work).map(|play| play.is_some())
}
