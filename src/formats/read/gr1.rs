//! What Spectra and Slugs share: a file is a list of initial conditions, invariants and justice
//! conditions of each player, under strict semantics.

use super::faults::{Parsed, Span, fault, nested_past};
use super::formula::bounded;
use super::signals::Signals;
use super::typed::{Relation, Value};
use crate::model::{Clause, Clauses, Section, Spec, limits};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Syntax, Unary};
use boundsynth_data::{Bdd, Ltl, Player, Var, budget};
use rustc_hash::FxHashSet;

const PROJECTION: budget::Work = budget::Work::millis(200);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Initial,
    /// About each step and the next.
    Invariant,
    /// It must hold again and again.
    Justice,
}

impl Kind {
    pub fn part(self, player: Player, formula: Ltl) -> (Section, Ltl) {
        let [assumed, promised] = match self {
            Kind::Initial => [Section::Initially, Section::Preset],
            Kind::Invariant => [Section::Require, Section::Assert],
            Kind::Justice => [Section::Assume, Section::Guarantee],
        };
        let section = if player == Player::System {
            promised
        } else {
            assumed
        };
        match self {
            Kind::Justice => (
                section,
                formula.unary(Unary::Eventually).unary(Unary::Always),
            ),
            _ => (section, formula),
        }
    }
}

/// A specification as far as it is read.
#[derive(Default)]
pub struct Draft {
    pub signals: Signals,
    clauses: Vec<Clause>,
    pub notes: Vec<String>,
    /// The initial assumptions that speak of more than the first inputs.
    projected: Vec<Ltl>,
    steps: usize,
    depth: usize,
}

impl Draft {
    /// Counts work against the limit.
    pub fn spend(&mut self, steps: usize, span: &Span) -> Parsed<()> {
        budget::spend(budget::Work::nanos(50) * steps);
        self.steps += steps;
        match self.steps > limits::TYPED_STEPS {
            true => fault(
                span.clone(),
                format!(
                    "writing the file out passes the limit of {} steps",
                    limits::TYPED_STEPS
                ),
            ),
            false => Ok(()),
        }
    }

    pub fn descend(&mut self, span: &Span) -> Parsed<()> {
        budget::guard_stack();
        self.depth += 1;
        if self.depth > limits::TYPED_NESTING {
            nested_past(span.clone(), limits::TYPED_NESTING)
        } else {
            Ok(())
        }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// The result of an operation at this place, if that has one within the limits. An integer
    /// takes the square of its bits.
    pub fn checked(&mut self, result: Result<Value, String>, span: &Span) -> Parsed<Value> {
        let value = result.or_else(|cause| fault(span.clone(), cause))?;
        let formulas = value.formulas();
        self.spend(
            formulas
                .len()
                .pow(1 + u32::from(matches!(value, Value::Integer(_)))),
            span,
        )?;
        formulas
            .into_iter()
            .try_for_each(|own| bounded(own.clone(), span.clone()).map(drop))?;
        Ok(value)
    }

    pub fn compared(
        &mut self,
        left: &Value,
        relation: Relation,
        right: &Value,
        span: &Span,
    ) -> Parsed<Value> {
        self.spend(left.formulas().len() + right.formulas().len(), span)?;
        let result = self.checked(left.compared(relation, right).map(Value::Truth), span)?;
        if let (Value::Integer(_), Value::Truth(formula)) = (left, &result) {
            self.signals.compared.push(formula.signals().into_items());
        }
        Ok(result)
    }

    /// Both tools hold the environment only to first inputs for which some outputs and some next
    /// values keep all initial assumptions. `unbound` says which of those the formula speaks of.
    fn on_first_inputs(&mut self, formula: &Ltl, unbound: &str, span: &Span) -> Parsed<Ltl> {
        if self.projected.is_empty() {
            self.notes.push(format!(
                "an initial assumption speaks of {unbound}, which it does not bind"
            ));
        }
        self.projected.push(formula.clone());
        let all = Ltl::all(self.projected.iter().cloned());
        self.spend(all.size().min(limits::TYPED_STEPS), span)?;
        let end = all.signals().iter().max().map_or(0, |last| last + 1);
        let outputs = (0..end).filter(|&own| self.signals.writer(own) == Player::System);
        let free = Vec::from_iter(outputs.chain(end..2 * end));
        let project = || {
            let guard = with_next_signals_from(end, &all).to_guard()?;
            Some(Ltl::from_guard(guard.exists(Bdd::of_vars(&free))))
        };
        match budget::attempt(PROJECTION, project) {
            Ok(Some(formula)) => bounded(formula, span.clone()),
            _ => fault(
                span.clone(),
                format!(
                    "an initial assumption that speaks of {unbound} must be small, and have no past operator"
                ),
            ),
        }
    }

    /// The last part is the clause's own. Both tools refuse an invariant of the environment that
    /// the system could break by its answer.
    pub fn add(&mut self, mut parts: Vec<(Section, Ltl)>, span: Span) -> Parsed<&mut Clause> {
        for (section, formula) in &mut parts {
            self.spend(1, &span)?;
            let reads = reads(formula, *section == Section::Require);
            let name =
                |&(signal, _): &(Var, i32)| self.signals.names.whole_name(signal).to_string();
            let output = reads
                .iter()
                .find(|&&(signal, step)| step > 0 && self.signals.writer(signal) == Player::System);
            let next = reads.iter().find(|&&(_, step)| step > 1);
            match (*section, next.map(name), output.map(name)) {
                (Section::Initially, Some(signal), _) => {
                    let unbound = format!("the next value of `{signal}`");
                    *formula = self.on_first_inputs(formula, &unbound, &span)?;
                }
                (Section::Preset, Some(signal), _) => {
                    return fault(
                        span,
                        format!(
                            "an initial condition cannot speak of the next value of `{signal}`"
                        ),
                    );
                }
                (Section::Require, _, Some(output)) => {
                    return fault(
                        span,
                        format!(
                            "an assumption cannot speak of the next value of the output `{output}`"
                        ),
                    );
                }
                (Section::Initially, _, Some(output)) => {
                    *formula =
                        self.on_first_inputs(formula, &format!("the output `{output}`"), &span)?;
                }
                _ => {}
            }
        }
        let (section, formula) = parts
            .pop()
            .unwrap_or((Section::Preset, Ltl::constant(true)));
        self.clauses.push(Clause {
            companions: parts,
            ..Clause::new(section, formula, span)
        });
        Ok(self.clauses.last_mut().expect("it was just added"))
    }

    /// For a file that nothing else shows to be a specification.
    pub fn require_variables(&self) -> Parsed<()> {
        match self.signals.names.declared.is_empty() {
            true => fault(0..0, "the file declares no variable"),
            false => Ok(()),
        }
    }

    pub fn into_spec(self) -> Spec {
        let clauses = Clauses {
            is_strict: true,
            is_gr1: true,
            ..self.signals.clauses(self.clauses)
        };
        let formula = clauses.formula_of(&clauses.list);
        let (alphabet, property) = self.signals.with_formula(&formula, Player::Environment);
        Spec {
            alphabet,
            property,
            clauses,
            traces: None,
            notes: self.notes,
        }
    }
}

/// The formula with a further signal for each next value.
fn with_next_signals_from(first: Var, formula: &Ltl) -> Ltl {
    match formula.syntax() {
        Syntax::Unary(Unary::Next, later) => later.map_signals(&mut |own| Ltl::signal(first + own)),
        _ => formula.map_operands(|operand| with_next_signals_from(first, operand)),
    }
}

/// The signals that a formula reads, each with its step. Step 1 is the one in which the formula is
/// judged, which for an invariant is the next.
fn reads(formula: &Ltl, is_invariant: bool) -> Numbering<(Var, i32)> {
    let (mut todo, mut seen, mut found) = (
        vec![(formula, i32::from(!is_invariant))],
        FxHashSet::default(),
        Numbering::default(),
    );
    while let Some((part, step)) = todo.pop() {
        let inner = match *part.syntax() {
            Syntax::Signal(signal) => {
                found.number((signal, step));
                continue;
            }
            Syntax::Unary(Unary::Next, _) => step + 1,
            Syntax::Unary(Unary::Previous, _) => step - 1,
            _ => step,
        };
        if seen.insert((part.identity(), step)) {
            todo.extend(part.operands().rev().map(|own| (own, inner)));
        }
    }
    found
}
