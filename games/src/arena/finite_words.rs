//! The circuit that says, after each living letter, whether the play may end there.
//!
//! The formula is split into a Boolean combination of parts. A rule that looks a few steps ahead is
//! checked that many steps late, on delayed copies of its signals. Every other part gets its least
//! finite automaton.

use crate::arena::delays::Delays;
use crate::arena::latches::{Gate, GateId, LatchNetwork, Term, Terms};
use boundsynth_automata::formula::{Formula, Formulas, Shape};
use boundsynth_automata::translate::{self, Blanks, MAY_END};
use boundsynth_automata::{Goal, Parity};
use boundsynth_data::{Bdd, Var, budget, tuning};
use rustc_hash::FxHashMap;

/// Also returns the latch that is set, for good, once the play may end.
pub fn build(goal: &Goal, alive: Var) -> (LatchNetwork, Var) {
    let (formulas, formula) = goal.simplified();
    let mut builder = Builder {
        formulas,
        alive,
        width: goal.monitor.width(),
        circuit: LatchNetwork::of_monitor(&goal.monitor, Bdd::var(alive)),
        blanks: Blanks::default(),
        restored: FxHashMap::default(),
        delays: Delays::default(),
        values: FxHashMap::default(),
        conditions: FxHashMap::default(),
    };
    let formula = builder.with_always_restored(formula);
    let may_end = builder.may_end(formula);
    let over = builder
        .circuit
        .add_sticky_latch(Terms::new(), vec![may_end]);
    (builder.circuit, over)
}

struct Builder {
    formulas: Formulas,
    alive: Var,
    width: Var,
    circuit: LatchNetwork,
    blanks: Blanks,
    restored: FxHashMap<Formula, Formula>,
    delays: Delays,
    values: FxHashMap<(Formula, usize), GateId>,
    conditions: FxHashMap<Formula, GateId>,
}

/// A part of a conjunction.
struct Part {
    /// The part can never hold if the play goes on.
    fails: GateId,
    /// Unless it has failed in an earlier step, it holds if the play ends now.
    holds_at_end: GateId,
}

/// `X…X body` or `X…X G body`, where the body has no temporal operator but `X`.
struct Rule {
    first_step: usize,
    repeats: bool,
    body: Formula,
    lookahead: usize,
}

impl Builder {
    /// The goal writes `G a` under a negation as "`a` until the play is over". This brings the `G`
    /// back, since only that form is split into its conjuncts and known as a rule.
    fn with_always_restored(&mut self, formula: Formula) -> Formula {
        if let Some(&known) = self.restored.get(&formula) {
            return known;
        }
        let restored = match self.formulas.shape(formula) {
            Shape::Release(..) => !self.with_always_restored(!formula),
            Shape::Until(left, right) if self.holds_just_when_over(right) => {
                let cases = [
                    self.formulas.guard(!Bdd::var(self.alive)),
                    self.with_always_restored(left),
                ];
                let body = self.formulas.or(cases);
                self.formulas.always(body)
            }
            _ => {
                let operands = self.formulas.operands(formula).into_iter();
                let mut changes = operands
                    .map(|operand| (operand, self.with_always_restored(operand)))
                    .collect();
                self.formulas.replace(formula, &mut changes)
            }
        };
        self.restored.insert(formula, restored);
        restored
    }

    fn holds_just_when_over(&mut self, formula: Formula) -> bool {
        let denies_life = |part: &Formula| match self.formulas.shape(*part) {
            Shape::Guard(guard) => !guard.meets(Bdd::var(self.alive)),
            _ => false,
        };
        let fails_while_alive = match self.formulas.shape(formula) {
            Shape::And(parts) => parts.iter().any(denies_life),
            _ => denies_life(&formula),
        };
        fails_while_alive && self.blanks.satisfy(&self.formulas, formula)
    }

    /// Whether the formula holds if the play ends after the present letter.
    fn may_end(&mut self, formula: Formula) -> GateId {
        if let Some(&known) = self.conditions.get(&formula) {
            return known;
        }
        budget::checkpoint();
        let mut failures = Vec::new();
        let mut conditions = Vec::new();
        for conjunct in self.formulas.conjuncts(formula) {
            let is_disjunction = self.as_rule(conjunct).is_none()
                && (self.as_rule(!conjunct).is_some()
                    || self.formulas.conjuncts(!conjunct).len() > 1);
            if is_disjunction {
                let refuted = self.may_end(!conjunct);
                conditions.push(self.circuit.gate(Gate::Not(refuted)));
                continue;
            }
            let part = match self.as_rule(conjunct) {
                Some(rule) => self.add_rule(&rule),
                None => self.add_automaton(conjunct),
            };
            failures.push(part.fails);
            conditions.push(part.holds_at_end);
        }
        if !failures.is_empty() {
            let has_failed = self.circuit.add_sticky_latch(Terms::new(), failures);
            conditions.push(self.circuit.latch_is(has_failed, false));
        }
        let may_end = self.circuit.gate(Gate::All(conditions));
        self.conditions.insert(formula, may_end);
        may_end
    }

    fn add_automaton(&mut self, formula: Formula) -> Part {
        let automaton: Parity =
            translate::finite_automaton(&mut self.formulas, formula, self.alive, self.width);
        let is_open = |state: usize| {
            automaton.steps[state]
                .iter()
                .any(|step| step.target != state || step.priority == MAY_END)
        };
        let is_open: Vec<bool> = (0..automaton.states()).map(is_open).collect();
        let (fails, holds_at_end) = if is_open[0] {
            let coded = self.circuit.add_states(&automaton, |state| is_open[state]);
            (
                coded.steps(|step| !is_open[step.target]),
                coded.steps(|step| step.priority == MAY_END),
            )
        } else {
            (vec![Term::on(Bdd::TRUE)], Terms::new())
        };
        Part {
            fails: self.circuit.gate(Gate::Terms(fails)),
            holds_at_end: self.circuit.gate(Gate::Terms(holds_at_end)),
        }
    }

    fn as_rule(&mut self, mut formula: Formula) -> Option<Rule> {
        let mut first_step = 0;
        while let Shape::Next(later) = self.formulas.shape(formula) {
            (formula, first_step) = (later, first_step + 1);
        }
        let (repeats, body) = match self.formulas.shape(formula) {
            Shape::Release(Formula::FALSE, body) if self.blanks.satisfy(&self.formulas, body) => {
                (true, body)
            }
            _ => (false, formula),
        };
        let lookahead = self
            .delays
            .lookahead(&self.formulas, body)
            .filter(|lookahead| first_step + lookahead <= tuning::finite_lookahead())?;
        Some(Rule {
            first_step,
            repeats,
            body,
            lookahead,
        })
    }

    /// The body is judged when its last step has come. For the steps whose turn has not come, the
    /// end of the play decides.
    fn add_rule(&mut self, rule: &Rule) -> Part {
        let mut broken: Vec<GateId> = (0..=rule.lookahead)
            .map(|age| self.is_broken(rule, age))
            .collect();
        let fails = broken[rule.lookahead];
        if !self.blanks.satisfy(&self.formulas, rule.body) {
            let has_begun = self.has_passed(rule.first_step);
            broken.push(self.circuit.gate(Gate::Not(has_begun)));
        }
        let any_broken = self.circuit.any(broken);
        Part {
            fails,
            holds_at_end: self.circuit.gate(Gate::Not(any_broken)),
        }
    }

    /// Whether the body was due `age` steps ago, and fails if the play ends now.
    fn is_broken(&mut self, rule: &Rule, age: usize) -> GateId {
        let mut conditions = vec![
            self.has_passed(rule.first_step + age),
            self.value(!rule.body, age),
        ];
        if !rule.repeats {
            let is_later = self.has_passed(rule.first_step + age + 1);
            conditions.push(self.circuit.gate(Gate::Not(is_later)));
        }
        self.circuit.gate(Gate::All(conditions))
    }

    /// Whether at least so many steps lie before the present one.
    fn has_passed(&mut self, steps: usize) -> GateId {
        self.delays.has_passed(&mut self.circuit, steps)
    }

    /// The value that a formula with bounded lookahead had `age` steps ago, if the play ends now.
    fn value(&mut self, formula: Formula, age: usize) -> GateId {
        if let Some(&known) = self.values.get(&(formula, age)) {
            return known;
        }
        let value = match self.formulas.shape(formula) {
            Shape::Guard(guard) => {
                self.delays
                    .value(&mut self.circuit, guard.given(Bdd::var(self.alive)), age)
            }
            Shape::Latch(var, value) => {
                self.delays
                    .value(&mut self.circuit, Bdd::literal(var, value), age)
            }
            Shape::Next(later) if age > 0 => self.value(later, age - 1),
            Shape::Next(later) => {
                let holds = self.blanks.satisfy(&self.formulas, later);
                self.delays
                    .value(&mut self.circuit, Bdd::constant(holds), 0)
            }
            Shape::And(parts) => {
                let values = parts.iter().map(|&part| self.value(part, age)).collect();
                self.circuit.gate(Gate::All(values))
            }
            _ => {
                let opposite = self.value(!formula, age);
                self.circuit.gate(Gate::Not(opposite))
            }
        };
        self.values.insert((formula, age), value);
        value
    }
}
