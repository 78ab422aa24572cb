//! Splits a plain formula into assumptions and guarantees, as its text has them.

use crate::formats::read::faults::Span;
use crate::model::{Clause, Section};
use boundsynth_data::Ltl;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use rustc_hash::FxHashMap;

/// The operands of the conjunctions and implications in a text, with their places.
#[derive(Default)]
pub struct Outline {
    /// By identity. It holds each formula, so that no other takes over its identity.
    places: FxHashMap<usize, (Ltl, Span)>,
}

impl Outline {
    pub(super) fn add(&mut self, formula: &Ltl, span: Span) {
        self.places
            .insert(formula.identity(), (formula.clone(), span));
    }

    /// `None` for what the text does not write out, such as the steps of `G[0..2] a`.
    fn operands<'a>(&self, formula: &'a Ltl) -> Option<Vec<(&'a Ltl, Span)>> {
        let placed = |part: &'a Ltl| Some((part, self.places.get(&part.identity())?.1.clone()));
        formula.operands().map(placed).collect()
    }

    /// The premises of the outermost implications are assumptions, and their conclusion holds the
    /// guarantees. The formula is that of the whole text.
    pub fn clauses(&self, mut formula: &Ltl) -> Vec<Clause> {
        let mut span = self.places[&formula.identity()].1.clone();
        let mut clauses = Vec::new();
        while let Syntax::Binary(Binary::Implies, ..) = formula.syntax()
            && let Some([(premise, first), (conclusion, second)]) =
                self.operands(formula).as_deref()
        {
            self.split(
                Clause::new(Section::Assume, (*premise).clone(), first.clone()),
                &mut clauses,
            );
            (formula, span) = (conclusion, second.clone());
        }
        self.split(
            Clause::new(Section::Guarantee, formula.clone(), span),
            &mut clauses,
        );
        clauses
    }

    /// Adds the conjuncts, also those under one `G`.
    fn split(&self, whole: Clause, clauses: &mut Vec<Clause>) {
        let mut todo = vec![whole];
        while let Some(clause) = todo.pop() {
            let (body, is_under_always) = match clause.formula.syntax() {
                Syntax::Unary(Unary::Always, body) => (body, true),
                _ => (&clause.formula, false),
            };
            let is_conjunction = matches!(body.syntax(), Syntax::And(_));
            let Some(parts) = self.operands(body).filter(|_| is_conjunction) else {
                clauses.push(clause);
                continue;
            };
            todo.extend(parts.into_iter().rev().map(|(part, span)| {
                let part = part.clone();
                let formula = if is_under_always {
                    part.unary(Unary::Always)
                } else {
                    part
                };
                Clause {
                    is_under_always,
                    ..Clause::new(clause.section, formula, span)
                }
            }));
        }
    }
}
