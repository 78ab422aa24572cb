//! P-realizability: whether a partial machine P can be completed to one that meets the goal
//! (Balachander, Filiot and Raskin, *LTL reactive synthesis with a few hints*).
//!
//! Without bounds the holes are independent, since each may get new states of its own. So P can be
//! completed exactly if no play inside it breaks the goal, and at each hole the system wins what
//! remains of the goal after *every* history that leads there. With bounds, P is a constraint of
//! bounded synthesis.

use super::relaxed_game::Decide;
use crate::formats::write::guards::GuardPrinter;
use crate::model::{Argument, Hints, Phase};
use crate::runtime::Context;
use crate::search::outcome::{Ground, Outcome};
use crate::search::task::{Form, Task};
use crate::search::verification::{self, required};
use boundsynth_automata::{Goal, reduction};
use boundsynth_checker::Checker;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::{Edge, joined};
use boundsynth_data::{Bdd, Lasso, Ltl, Machine, Player};

/// `decide` plays the game of one hole.
pub fn solve(context: &Context, task: &Task, decide: Decide) -> Option<Outcome> {
    let partial = task.output_deterministic_partial()?;
    let completion = Completion {
        context,
        task,
        decide,
        names: partial.state_names(),
        machine: partial.restricted(task.alphabet.outputs.proper()),
    };
    match completion.run() {
        // A completion need not be able to do what it must, but if there is none, no other machine
        // will do.
        Ok(machine) => task.is_able(&machine).then(|| machine.into()),
        Err(argument) => Some(argument.into()),
    }
}

/// Each error is the reason why there is no completion.
struct Completion<'a> {
    context: &'a Context,
    task: &'a Task<'a>,
    decide: Decide,
    /// Of the given states.
    names: Vec<String>,
    machine: Machine,
}

impl Completion<'_> {
    fn run(mut self) -> Result<Machine, Argument> {
        if !self.task.is_labelled_rightly(&self.machine) {
            let cause = "two edges into one state of the partial machine write different letters";
            return Err(Argument {
                reason: format!("{cause}, so it is not state-labelled"),
                confirmation: required(
                    self.task.problem.checker().two_labels(),
                    "each state has one label",
                ),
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
            &self.machine.determinized(self.task.alphabet),
        )))
    }

    fn require_no_violation(&self, goal: &Goal) -> Result<(), Argument> {
        let (problem, alphabet) = (self.task.problem, self.task.alphabet);
        let violation = self.context.timed(Phase::Translation, || {
            goal.violation_by(&self.machine, alphabet)
        });
        let Some(play) = violation else { return Ok(()) };
        let confirmation = required(
            problem.checker().partial_violation(&play),
            "the partial machine has no such lost play",
        );
        let cycle: Vec<&str> = recurring_states(&self.machine, &play)
            .iter()
            .map(|&state| self.names[state].as_str())
            .collect();
        let flaw = match verification::only_broken_trace(problem, &play) {
            Some(trace) => format!("breaks the example on {}", trace.place(0)),
            None => format!(
                "violates the specification, on a cycle through `{}`",
                cycle.join("`, `")
            ),
        };
        let play = GuardPrinter::new(alphabet).lasso(&play);
        let reason = format!("the partial machine already {flaw}: {play}");
        Err(Argument {
            reason,
            confirmation,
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
        let hints = &Hints::default();
        let game = Task {
            goal,
            hints,
            state_labelled: false,
            ..self.task.side_question(Form::Machine)
        };
        let Ground::Machine(machine) = (self.decide)(self.context, &game).ground else {
            unreachable!("without bounds and hints, the winner has a machine")
        };
        if machine.player == Player::System {
            return Ok(machine);
        }
        self.task.announce(self.context, Player::Environment);
        // This check takes the residual goal on trust, but unlike the next it can always be made.
        let (property, with_latches) = game.goal.as_property(alphabet);
        let checker = Checker {
            alphabet: &with_latches,
            property: &property,
            hints,
            state_labelled: false,
        };
        let problem = self.task.problem;
        verification::accepted(problem, &machine, checker.plays(&machine, None));
        let confirmation = verification::if_affordable(self.context, || {
            required(
                problem.checker().lost_hole(state, &machine),
                "the hole is not lost",
            )
        });
        let input =
            GuardPrinter::new(alphabet).letters(role.reads, role.domain(machine.moves(0)) & hole);
        let reason = format!(
            "the hole of state `{}` on the input `{input}` cannot be filled: whatever is \
             written there, the environment then wins after some history that leads to this state{}",
            self.names[state],
            if self.task.hints.traces.is_empty() {
                ""
            } else {
                ", by the specification or an example"
            }
        );
        Err(Argument {
            reason,
            confirmation,
        })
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
