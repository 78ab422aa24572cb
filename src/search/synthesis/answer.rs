//! From the outcome of a search to a decision with a checked, small witness.

use super::effort::{Aim, Allowances};
use super::evidence::confirm_loss;
use super::method::{by_completion, seek};
use super::shrink::{Original, shrink};
use crate::model::wording::counted;
use crate::model::{
    Answer, Bounds, Decision, Effort, Engine, Evidence, LowerBound, Problem, Witness, WitnessForm,
};
use crate::runtime::Context;
use crate::search::circuits::{self, Solved};
use crate::search::engines::{Ground, Loss, Outcome, Task, games};
use crate::search::{learning, verification};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Machine, Player};

/// How long a "no" may wait for the hints at fault to be found.
const BLAMING: Work = Work::millis(6000);
/// Where the system has a bound, that is the likelier cause. `explain` looks further.
const BLAMING_UNDER_BOUND: Work = Work::millis(300);

pub fn synthesize(context: &Context, problem: &Problem) -> Decision {
    let task = Task {
        is_whole_question: true,
        ..Task::new(context, problem)
    };
    let bounds = problem.bounds;
    let options = &context.options;
    let may_be_circuit =
        problem.is_plain() && problem.property.automata.is_empty() && options.uses(Engine::Game);
    // A witness that is not shown is soonest built and checked as a circuit.
    let wants_circuit = if options.witness {
        options.form != WitnessForm::Machine
    } else {
        options.certify
    };
    let outcome = if may_be_circuit && wants_circuit {
        match circuits::solve(context, problem, &task) {
            Solved::Decided(decision) => return *decision,
            Solved::Machine(machine) => {
                Outcome::of_winner(bounds.seeker(), machine.player, Some(machine))
            }
        }
    } else {
        if may_be_circuit {
            context.advise(
                "the machine may be huge; `--format aiger` gives the strategy as a circuit",
            );
        }
        seek(context, problem, &task, bounds, games::wanted_by(options))
    };
    let seeker = bounds.seeker();
    task.announce(
        context,
        if outcome.is_won() {
            seeker
        } else {
            seeker.opponent()
        },
    );
    let answering = Answering {
        context,
        problem,
        task: &Task {
            is_whole_question: false,
            ..task
        },
    };
    match outcome {
        Outcome::Won(Some(machine)) if context.options.needs_witness() => {
            answering.with_small_machine(machine)
        }
        Outcome::Won(_) => bounds.decision(seeker, Witness::None),
        Outcome::Lost(mut loss) => {
            let reason = loss.reason.take();
            answering.explained(answering.lost(loss), reason)
        }
    }
}

struct Answering<'a> {
    context: &'a Context,
    problem: &'a Problem,
    task: &'a Task<'a>,
}

impl Answering<'_> {
    /// Checks the winner's machine, and shrinks it for a while or until it is proved minimal.
    fn with_small_machine(&self, machine: Machine) -> Decision {
        let Answering {
            context,
            problem,
            task,
        } = *self;
        let player = machine.player;
        let aim = match player {
            _ if !context.options.witness => Aim::AnyChecked,
            Player::System if problem.minimize => Aim::Least,
            _ if context.options.effort == Effort::Low => Aim::AnyChecked,
            _ => Aim::Small,
        };
        let wording = Wording {
            bounds: problem.bounds,
            must_prove_minimum: aim == Aim::Least,
        };
        let allowances = Allowances::new(aim, &context.options, player);
        // The machine of the seeker's opponent beats all machines, whatever their bound.
        let opponent_states =
            problem.bounds.states[player.opponent()].filter(|_| player == problem.bounds.seeker());
        let alphabet = &problem.alphabet;
        let publish = |machine, lower_bound| {
            context.publish(Answer::new(
                wording.decision(machine, lower_bound),
                alphabet,
            ));
        };
        let shrunk = shrink(
            context,
            &Original {
                problem,
                task,
                machine,
                opponent_states,
            },
            allowances,
            &publish,
        );
        let decision = wording.decision(shrunk.machine, shrunk.lower_bound);
        match shrunk.obstacle {
            Some(obstacle) if wording.must_prove_minimum => decision.noting(obstacle),
            _ => decision,
        }
    }

    /// The decision for a loss of the seeker, with the opponents that there are to show.
    fn lost(&self, mut loss: Loss) -> Decision {
        let Answering {
            context, problem, ..
        } = *self;
        let bounds = problem.bounds;
        let winner = bounds.seeker().opponent();
        // Weak realizability within bounds promises no single system, so none is shown.
        let is_shown = !loss.opponents.is_empty()
            && context.options.needs_witness()
            && !(bounds.weak && bounds.any_is_finite());
        if is_shown && bounds.states[winner].is_none() {
            return self.with_small_machine(loss.opponents.remove(0));
        }
        let evidence = confirm_loss(context, problem, bounds, &loss);
        let mut decision = bounds.decision(winner, Witness::None).resting_on(evidence);
        if is_shown && loss.ground == Ground::Refutation {
            let shown = counted(loss.opponents.len(), "environment");
            decision.reason = Some(format!(
                "each system within the bound loses to one of the {shown} shown"
            ));
            decision.witness = Witness::Environments(loss.opponents);
        } else if is_shown {
            // Shrinking could give it plays that no small environment has.
            let counter_strategy = loss.opponents.remove(0);
            if evidence == Evidence::Trusted {
                verification::verify(context, problem, &counter_strategy, None);
            }
            decision.witness = Witness::Machine(counter_strategy);
        }
        decision
    }

    /// Gives a "no" its reason. If the search had none, it may lie in the hints.
    fn explained(&self, mut decision: Decision, reason: Option<String>) -> Decision {
        decision.reason = reason.or(decision.reason);
        let Problem {
            alphabet,
            hints,
            bounds,
            ..
        } = self.problem;
        let hints_may_explain = !hints.is_empty() && bounds.states.environment.is_none();
        if decision.reason.is_none() && self.context.options.witness && hints_may_explain {
            self.context
                .publish(Answer::new(decision.clone(), alphabet));
            let allowance = match bounds.states.system {
                Some(_) => BLAMING_UNDER_BOUND,
                None => BLAMING,
            };
            decision.reason =
                budget::attempt(allowance, || self.hints_at_fault()).unwrap_or_default();
        }
        decision
    }

    /// The traces, or the hole or cycle of the partial machine, that rule out every machine.
    fn hints_at_fault(&self) -> Option<String> {
        if !self.problem.hints.traces.is_empty()
            && let Some(conflict) = learning::explain_conflict(self.context, self.task)
        {
            return Some(conflict);
        }
        match by_completion(self.context, self.problem, self.task)? {
            Outcome::Lost(loss) => loss.reason,
            Outcome::Won(_) => None,
        }
    }
}

/// How a machine is reported while and after it shrinks.
#[derive(Clone, Copy)]
struct Wording {
    bounds: Bounds,
    must_prove_minimum: bool,
}

impl Wording {
    fn decision(self, machine: Machine, lower_bound: LowerBound) -> Decision {
        let winner = machine.player;
        let states = machine.states();
        let mut decision = self
            .bounds
            .decision(winner, Witness::Machine(machine))
            .resting_on(Evidence::of_machine(winner));
        decision.lower_bound = (winner == Player::System).then_some(lower_bound);
        if !self.must_prove_minimum {
            return decision;
        }
        let (size, least) = (counted(states, "state"), lower_bound.states);
        decision.noting(match (least == states, lower_bound.evidence == Evidence::Trusted) {
            (true, false) => format!("{size} is the proved minimum"),
            (true, true) => format!(
                "{size} is the minimum, on trust: no proof of that was checked; --certify asks for one"
            ),
            (false, false) => format!(
                "not proved minimal: this machine has {size}, and the lower bound reached is {least}"
            ),
            (false, true) => format!(
                "perhaps not minimal: this machine has {size}, and the lower bound reached is {least}, on trust"
            ),
        })
    }
}
