//! Evaluates a statement of a section, and notes its conjuncts as clauses on the way.

use super::evaluate::Evaluator;
use super::expression::{Expression, Form};
use crate::formats::read::faults::Parsed;
use crate::model::{Clause, Section};
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Ltl, budget};

/// A statement that lies deeper in its conjunctions is one clause.
const MAX_DEPTH: usize = 32;

pub struct Statements<'t> {
    pub text: &'t str,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Copy)]
struct Position {
    section: Section,
    is_under_always: bool,
    depth: usize,
}

impl Statements<'_> {
    /// The same formula as [`Evaluator::formula`] gives.
    pub fn evaluate<'a>(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        section: Section,
        statement: &'a Expression<'a>,
    ) -> Parsed<Ltl> {
        let position = Position {
            section,
            is_under_always: false,
            depth: 0,
        };
        self.conjunct(evaluator, statement, position)
    }

    /// What stands on one line and has no index is one thought, and stays whole.
    fn has_several(&self, expression: &Expression) -> bool {
        budget::guard_stack();
        match &expression.form {
            Form::Big("&&", ..) => true,
            Form::Apply("&&", parts) => {
                self.text[expression.span.clone()].contains('\n')
                    || parts.iter().any(|part| self.has_several(part))
            }
            Form::Apply("G", body) => self.has_several(&body[0]),
            _ => false,
        }
    }

    fn conjunct<'a>(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        expression: &'a Expression<'a>,
        position: Position,
    ) -> Parsed<Ltl> {
        let inner = Position {
            depth: position.depth + 1,
            ..position
        };
        let is_split = position.depth < MAX_DEPTH && self.has_several(expression);
        match &expression.form {
            Form::Apply("&&", parts) if is_split => {
                let parts = parts
                    .iter()
                    .map(|part| self.conjunct(evaluator, part, inner));
                parts.collect::<Parsed<Vec<_>>>().map(Ltl::all)
            }
            Form::Apply("G", body) if is_split => {
                let inner = Position {
                    is_under_always: true,
                    ..inner
                };
                Ok(self
                    .conjunct(evaluator, &body[0], inner)?
                    .unary(Unary::Always))
            }
            Form::Big(_, binders, body) if is_split && binders.len() < MAX_DEPTH => {
                self.instances(evaluator, binders, body, inner)
            }
            _ => {
                let formula = evaluator.formula(expression)?;
                let own = if position.is_under_always {
                    formula.clone().unary(Unary::Always)
                } else {
                    formula.clone()
                };
                self.clauses.push(Clause {
                    is_under_always: position.is_under_always,
                    indices: evaluator.indices(),
                    ..Clause::new(position.section, own, expression.span.clone())
                });
                Ok(formula)
            }
        }
    }

    fn instances<'a>(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        binders: &'a [Expression<'a>],
        body: &'a Expression<'a>,
        position: Position,
    ) -> Parsed<Ltl> {
        let Some((binder, others)) = binders.split_first() else {
            return self.conjunct(evaluator, body, position);
        };
        let instance =
            |evaluator: &mut Evaluator<'a>| self.instances(evaluator, others, body, position);
        evaluator.for_each_value(binder, instance).map(Ltl::all)
    }
}
