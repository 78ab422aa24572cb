//! P-realizability: whether a partial machine P can be completed to one that meets the goal
//! (Balachander, Filiot and Raskin, *LTL reactive synthesis with a few hints*).
//!
//! Without bounds the holes are independent, since each may get new states of its own. So P can be
//! completed exactly if no play inside it breaks the goal, and at each hole the system wins what
//! remains of the goal after *every* history that leads there. With bounds, P is a constraint of
//! bounded synthesis.

use super::engines::{Outcome, Task};
use super::{realizability, verification};
use crate::formats::write::guards::GuardPrinter;
use crate::model::{Argument, Engine, Evidence, Hints, Phase, Problem};
use crate::runtime::Context;
use boundsynth_automata::game::{Wanted, WinningRegion};
use boundsynth_automata::{Goal, reduction};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::{Bdd, Lasso, Ltl, Machine, Player};
use std::sync::OnceLock;

/// How long the one game for all holes may take.
const ONE_GAME: Work = Work::millis(5000);

/// A completion by the winning plan of the whole goal. It often exists, and takes one game in place of
/// one for each hole.
pub fn by_plan(context: &Context, task: &Task) -> Option<Machine> {
    let alphabet = task.alphabet;
    let partial = task
        .hints
        .partial
        .as_ref()
        .filter(|partial| partial.is_decided(alphabet))?;
    let partial = partial.restricted(alphabet.outputs.proper());
    if !context.options.uses(Engine::Game) || !is_labelled_rightly(task, &partial) {
        return None;
    }
    context.progress("game", "filling the holes");
    let extend =
        || WinningRegion::new(&task.goal.and(task.examples()), alphabet)?.extending(&partial);
    let machine = context
        .timed(Phase::Game, || budget::attempt(ONE_GAME, extend))
        .ok()??;
    Some(task.relabelled(reduction::without_bisimilar(&machine.decided(alphabet))))
}

fn is_labelled_rightly(task: &Task, partial: &Machine) -> bool {
    task.relabelled(partial.clone()).states() <= partial.states()
}

/// The partial machine must be decided, so that what remains at each state depends on no choice.
pub fn complete(context: &Context, problem: &Problem, task: &Task, partial: &Machine) -> Outcome {
    let machine = partial.restricted(task.alphabet.outputs.proper());
    let completion = Completion {
        context,
        problem,
        task,
        partial,
        names: partial.state_names(),
        machine,
    };
    completion
        .run()
        .map_or_else(Outcome::lost_by, |machine| Outcome::Won(Some(machine)))
}

/// Each error is the reason why there is no completion.
struct Completion<'a> {
    context: &'a Context,
    problem: &'a Problem,
    task: &'a Task<'a>,
    partial: &'a Machine,
    /// Of the given states.
    names: Vec<String>,
    machine: Machine,
}

impl Completion<'_> {
    fn run(mut self) -> Result<Machine, Argument> {
        if !is_labelled_rightly(self.task, &self.machine) {
            let cause = "two edges into one state of the partial machine write different letters";
            verification::require_two_labels(&self.machine, self.task.alphabet);
            return Err(Argument {
                reason: format!("{cause}, so it is not state-labelled"),
                evidence: Evidence::Proof,
            });
        }
        let goal = self.task.goal.and(self.task.examples());
        self.require_no_violation(&goal)?;
        let residuals = self
            .context
            .timed(Phase::Translation, || goal.residuals(&self.machine));
        for (state, residual) in residuals.into_iter().enumerate() {
            let hole = !self
                .task
                .alphabet
                .role(Player::System)
                .domain(self.machine.moves(state));
            if !hole.is_false() {
                let filling = self.solve_hole(state, hole, &residual)?;
                self.attach(state, hole, &filling);
            }
        }
        Ok(self.task.relabelled(reduction::without_bisimilar(
            &self.machine.decided(self.task.alphabet),
        )))
    }

    fn require_no_violation(&self, goal: &Goal) -> Result<(), Argument> {
        let alphabet = &self.problem.alphabet;
        let violation = self.context.timed(Phase::Translation, || {
            goal.violation_by(&self.machine, alphabet)
        });
        let Some(play) = violation else { return Ok(()) };
        verification::require_violation_by(self.problem, self.partial, &play);
        let cycle: Vec<&str> = recurring_states(&self.machine, &play)
            .iter()
            .map(|&state| self.names[state].as_str())
            .collect();
        let flaw = match verification::only_broken_trace(self.problem, &play) {
            Some(trace) => format!("breaks the example on line {}", trace.line),
            None => format!(
                "violates the specification, on a cycle through `{}`",
                cycle.join("`, `")
            ),
        };
        let play = GuardPrinter::new(alphabet).lasso(&play);
        let reason = format!("the partial machine already {flaw}: {play}");
        Err(Argument {
            reason,
            evidence: Evidence::Lasso,
        })
    }

    /// A machine that wins the residual goal whenever its first input is in the hole.
    fn solve_hole(&self, state: usize, hole: Bdd, residual: &Goal) -> Result<Machine, Argument> {
        let alphabet = self.task.alphabet;
        let role = alphabet.role(Player::System);
        let mut goal = residual.provided(hole);
        if role.first && hole != Bdd::TRUE {
            // A Moore state that has an edge already has its output.
            let output = self.machine.moves(state).exists(role.read_vars);
            goal.formula = Ltl::all([goal.formula, Ltl::from_guard(output)]);
        }
        let game = Task {
            separated_histories: OnceLock::new(),
            alphabet,
            goal,
            hints: &Hints::default(),
            state_labelled: false,
            is_whole_question: false,
        };
        let counter_strategy =
            match realizability::decide(self.context, &game, Player::System, Wanted::Strategy) {
                Outcome::Won(filling) => return Ok(filling.expect("a strategy was asked for")),
                Outcome::Lost(mut loss) => loss.opponents.remove(0),
            };
        self.task.announce(self.context, Player::Environment);
        let (property, with_latches) = game.goal.as_property(alphabet);
        verification::require_shape(
            &counter_strategy,
            alphabet,
            game.labelling(Player::Environment),
        );
        verification::require_winning(self.context, &counter_strategy, &property, &with_latches);
        let input = GuardPrinter::new(alphabet)
            .letters(role.reads, role.domain(counter_strategy.moves(0)) & hole);
        let evidence = verification::if_affordable(self.context, Evidence::CounterStrategy, || {
            verification::beats_at_hole(
                self.context,
                self.problem,
                self.partial,
                state,
                &counter_strategy,
            )
        });
        let reason = format!(
            "the hole of state `{}` on the input `{input}` cannot be filled: whatever is \
             written there, the environment then wins after some history that leads to this state{}",
            self.names[state],
            if self.problem.hints.traces.is_empty() {
                ""
            } else {
                ", by the specification or an example"
            }
        );
        Err(Argument { reason, evidence })
    }

    /// Appends the filling's states, and gives the hole the edges of its initial one.
    fn attach(&mut self, state: usize, hole: Bdd, filling: &Machine) {
        let offset = self.machine.states();
        let shifted = |edges: &[Edge], letters: Bdd| {
            joined(
                edges
                    .iter()
                    .map(|edge| (edge.target + offset, edge.moves & letters)),
            )
        };
        self.machine.edges[state].extend(shifted(&filling.edges[0], hole));
        self.machine
            .edges
            .extend(filling.edges.iter().map(|edges| shifted(edges, Bdd::TRUE)));
    }
}

/// The states that recur on a play of the machine. Its cycle may be longer than the word's.
fn recurring_states(machine: &Machine, play: &Lasso) -> Numbering<usize> {
    let after = |(position, state): (usize, usize)| {
        let edge = machine.edges[state]
            .iter()
            .find(|edge| edge.moves.meets(play.letters[position]));
        (play.after(position), edge.map_or(state, |edge| edge.target))
    };
    let (pairs, loop_start) = graph::orbit((0, 0), after);
    pairs[loop_start..]
        .iter()
        .map(|&(_, state)| state)
        .collect()
}
