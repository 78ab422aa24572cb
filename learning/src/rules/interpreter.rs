//! Runs a program on all inputs at once, as BDDs.

use super::actions;
use super::program::Program;
use boundsynth_automata::past_monitor::{Latch, Memory, PastMonitor};
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Bdd, Ltl, Role, Var};
use rustc_hash::FxHashMap;

/// The control states are variables after the signals, and the latches follow those.
pub struct Interpreter<'a> {
    role: Role<'a>,
    control_vars: Bdd,
    monitor: PastMonitor,
    /// For each part of each variable, the values that its rules propose in turn, each with its condition.
    parts: Vec<Vec<(Bdd, Bdd)>>,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &Program, role: Role<'a>) -> Self {
        let signals = (role.reads.vars.len() + role.writes.vars.len()) as Var;
        let values = program
            .0
            .iter()
            .flat_map(|rules| rules.variable.parts.iter().flatten().copied());
        let control_vars = Vec::from_iter(
            Bdd::joint_support(values)
                .into_iter()
                .filter(|&var| var >= signals),
        );
        let mut latches = Latches {
            monitor: PastMonitor {
                first: signals + control_vars.len() as Var,
                latches: Vec::new(),
            },
            delayed: FxHashMap::default(),
        };
        let mut parts = Vec::new();
        for rules in &program.0 {
            for (part, values) in rules.variable.parts.iter().enumerate() {
                let mut proposals = Vec::new();
                let defaults = actions::with_defaults(&rules.variable, part, None);
                let of_rules = rules
                    .rules
                    .iter()
                    .map(|(literals, action)| (&literals[..], &action.proposals[part]));
                // For each value, where it has been proposed. A proposal that adds nothing gets no latches.
                let mut proposed = vec![Bdd::FALSE; values.len()];
                for (literals, own) in of_rules.chain([(&[][..], &defaults)]) {
                    let applies = Bdd::all(
                        literals
                            .iter()
                            .map(|literal| latches.guard(&literal.at(part))),
                    );
                    for (value, condition) in own {
                        let is_last_resort = (0..values.len())
                            .all(|other| other == *value || proposed[other] == Bdd::TRUE);
                        if proposed[*value] != Bdd::TRUE {
                            let condition = if is_last_resort {
                                Bdd::TRUE
                            } else {
                                applies & latches.guard(condition)
                            };
                            proposed[*value] |= condition;
                            proposals.push((values[*value], condition));
                        }
                    }
                }
                parts.push(proposals);
            }
        }
        Interpreter {
            role,
            control_vars: Bdd::of_vars(&control_vars),
            monitor: latches.monitor,
            parts,
        }
    }

    fn latches(&self) -> Vec<Var> {
        (self.monitor.first..self.monitor.width()).collect()
    }

    pub fn start(&self) -> Memory {
        self.monitor.initial_memory(&self.latches())
    }

    /// One of the allowed moves for each input that has any, split by what the program then remembers.
    pub fn step(&self, memory: &Memory, allowed: Bdd) -> Vec<(Bdd, Memory)> {
        let (now, written) = (
            Bdd::cube(memory.iter().copied()),
            self.role.write_vars & self.control_vars,
        );
        let mut moves = allowed;
        for proposals in &self.parts {
            let (mut chosen, mut undecided) = (Bdd::FALSE, moves.exists(written));
            for &(value, condition) in proposals {
                if undecided.is_false() {
                    break;
                }
                // A condition reads only variables that are decided, so it is one on the inputs.
                let inputs = (moves & condition.given(now) & undecided).and_exists(value, written);
                chosen |= inputs & value;
                undecided &= !inputs;
            }
            // The specification may demand two signals of a selector at once.
            moves = moves & chosen | self.role.least_answers(moves & undecided);
        }
        let steps = self
            .monitor
            .steps(memory, moves, &self.latches())
            .into_iter();
        steps
            .map(|(moves, next)| (moves.exists(self.control_vars), next))
            .collect()
    }
}

/// Gives each formula that is needed a step later one latch.
struct Latches {
    monitor: PastMonitor,
    delayed: FxHashMap<Ltl, Var>,
}

impl Latches {
    fn guard(&mut self, formula: &Ltl) -> Bdd {
        match formula.syntax() {
            Syntax::Unary(Unary::Previous, body) => self.a_step_ago(body),
            Syntax::Binary(Binary::Since, left, right) => {
                self.guard(right) | self.guard(left) & self.a_step_ago(formula)
            }
            Syntax::Unary(Unary::Not, body) => !self.guard(body),
            Syntax::And(parts) => Bdd::all(parts.iter().map(|part| self.guard(part))),
            Syntax::Or(parts) => Bdd::any(parts.iter().map(|part| self.guard(part))),
            _ => formula
                .to_guard()
                .expect("a test has no other temporal operator"),
        }
    }

    fn a_step_ago(&mut self, formula: &Ltl) -> Bdd {
        if let Some(&var) = self.delayed.get(formula) {
            return Bdd::var(var);
        }
        let (var, place) = (self.monitor.width(), self.monitor.latches.len());
        self.delayed.insert(formula.clone(), var);
        self.monitor.latches.push(Latch {
            initial: false,
            next: Bdd::FALSE,
        });
        self.monitor.latches[place].next = self.guard(formula);
        Bdd::var(var)
    }
}
