//! From the statements of a file to signals and clauses.

use super::evaluate::Evaluator;
use super::lexer::Token;
use super::syntax::{
    Constraint, Counter, Definition, Demand, Expression, Form, Module, Overflow, Pattern, Rule,
    Statement, Variable,
};
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::gr1::Kind;
use crate::formats::read::typed::{Integer, Value, gates};
use crate::model::Section;
use boundsynth_data::ltl::{Syntax, Unary};
use boundsynth_data::{Ltl, Player};

/// The formulas of one clause, its own last.
type Parts = Vec<(Section, Ltl)>;

impl<'a> Evaluator<'a> {
    /// A variable may be used before its declaration.
    pub fn add_statements(&mut self, module: &'a Module<'a>) -> Parsed<()> {
        for statement in &module.statements {
            let (writer, variable) = match statement {
                Statement::Variable(writer, variable) => (*writer, variable),
                Statement::Monitor(variable, _) => (Player::System, variable),
                Statement::Counter(counter) => (Player::System, &counter.variable),
                Statement::Constraint(_) => continue,
            };
            let Token { text: name, span } = &variable.name;
            if self.globals.contains_key(name)
                || matches!(self.definitions.get(name), Some(Definition::Define(_)))
            {
                return fault(span.clone(), format!("`{name}` is declared twice"));
            }
            let value = self.declare_variable(name, variable, writer)?;
            self.globals.insert(name, value);
        }
        module
            .statements
            .iter()
            .try_for_each(|statement| match statement {
                Statement::Variable(..) => Ok(()),
                Statement::Monitor(variable, rules) => rules.iter().try_for_each(|rule| {
                    if rule.kind == Kind::Justice {
                        return fault(rule.span.clone(), "a monitor has no justice condition");
                    }
                    let parts = self.parts(rule, &rule.body, Player::System)?;
                    self.add_to_monitor(variable, parts, &rule.span)
                }),
                Statement::Counter(counter) => {
                    let parts = self.counting(counter)?;
                    self.add_to_monitor(&counter.variable, parts, &counter.span)
                }
                Statement::Constraint(constraint) => {
                    self.add_instances(constraint, &constraint.parameters)
                }
            })
    }

    fn add_to_monitor(&mut self, variable: &Variable, parts: Parts, span: &Span) -> Parsed<()> {
        let clause = self.draft.add(parts, span.clone())?;
        (clause.is_monitor, clause.name) = (true, Some(variable.name.text.into()));
        Ok(())
    }

    /// One clause for each value of the parameters.
    fn add_instances(
        &mut self,
        constraint: &'a Constraint<'a>,
        parameters: &'a [Variable<'a>],
    ) -> Parsed<()> {
        if let Some((first, others)) = parameters.split_first() {
            self.draft.descend(&first.name.span)?;
            self.for_each_value(first, |this| this.add_instances(constraint, others))?;
            self.draft.ascend();
            return Ok(());
        }
        match &constraint.demand {
            Demand::Rule(rule) => self.add_rule(constraint, rule, &rule.body),
            Demand::Trigger(regexes) => {
                let name = self.auxiliary_name(constraint, "trigger", "state");
                let parts = self.trigger(regexes, &name, constraint.player, &constraint.span)?;
                self.add(constraint, parts)
            }
        }
    }

    /// The pattern that the expression is an instance of, perhaps under universal quantifiers.
    fn pattern_of(&self, expression: &Expression) -> Option<&'a Pattern<'a>> {
        match &expression.form {
            Form::Call(name, _)
                if let Some(Definition::Pattern(pattern)) = self.definitions.get(name.text) =>
            {
                Some(pattern)
            }
            Form::Quantified {
                is_universal: true,
                body,
                ..
            } => self.pattern_of(body),
            _ => None,
        }
    }

    fn add_rule(
        &mut self,
        constraint: &'a Constraint<'a>,
        rule: &'a Rule<'a>,
        body: &'a Expression<'a>,
    ) -> Parsed<()> {
        let parts = match (&body.form, self.pattern_of(body)) {
            (Form::Call(name, arguments), Some(pattern)) => {
                self.instance(constraint, name, pattern, arguments)?
            }
            (Form::Quantified { variable, body, .. }, Some(_)) => {
                return self
                    .for_each_value(variable, |this| this.add_rule(constraint, rule, body))
                    .map(drop);
            }
            _ => self.parts(rule, body, constraint.player)?,
        };
        self.add(constraint, parts)
    }

    /// The integers among the locals.
    fn indices(&self) -> Vec<(String, i64)> {
        let index = |(name, value): &(&str, Value)| {
            Some((
                (*name).to_owned(),
                value.clone().integer().ok()?.constant()?,
            ))
        };
        self.locals.iter().filter_map(index).collect()
    }

    fn add(&mut self, constraint: &Constraint, parts: Parts) -> Parsed<()> {
        let indices = self.indices();
        let clause = self.draft.add(parts, constraint.span.clone())?;
        (clause.name, clause.indices) =
            (constraint.name.as_ref().map(|own| own.text.into()), indices);
        Ok(())
    }

    /// For a variable that the file gives no name of its own: that of the constraint, or else
    /// `stem` with a number.
    fn auxiliary_name(&self, constraint: &Constraint, stem: &str, variable: &str) -> String {
        let indices =
            String::from_iter(self.indices().iter().map(|(_, value)| format!("_{value}")));
        let named = constraint
            .name
            .iter()
            .map(|own| format!("{}{indices}_{variable}", own.text));
        let mut candidates = named.chain((1..).map(|number| format!("{stem}{number}_{variable}")));
        candidates
            .find(|own| !self.draft.signals.is_declared(own))
            .expect("the candidates never end")
    }

    /// `alw` without `next` is judged as soon as the step has come, if it reads only its player's
    /// own variables. `G` is judged a step later, which matters only if the environment has no move
    /// left.
    fn parts(&mut self, rule: &Rule, body: &'a Expression<'a>, player: Player) -> Parsed<Parts> {
        let formula = self.truth(body)?;
        let signals = &self.draft.signals;
        let reads_opponent = formula
            .signals()
            .iter()
            .any(|&own| signals.writer(own) != player);
        let is_from_system = reads_opponent || formula.past_depth() > 0;
        if !rule.is_state_invariant
            || has_next(&formula)
            || player == Player::Environment && is_from_system
        {
            return Ok(vec![rule.kind.part(player, formula)]);
        }
        let later = if reads_opponent {
            formula.clone()
        } else {
            gates::next(&formula)
        };
        Ok(vec![
            Kind::Initial.part(player, formula),
            Kind::Invariant.part(player, later),
        ])
    }

    /// The system runs the pattern's automaton, and only the justice condition is the constraint's
    /// player's.
    fn instance(
        &mut self,
        constraint: &Constraint,
        name: &Token,
        pattern: &'a Pattern<'a>,
        arguments: &'a [Expression<'a>],
    ) -> Parsed<Parts> {
        let mut locals = self.arguments(
            name,
            pattern.parameters.iter().map(|own| own.text).collect(),
            arguments,
        )?;
        for variable in &pattern.variables {
            let own = self.auxiliary_name(constraint, name.text, variable.name.text);
            locals.push((
                variable.name.text,
                self.declare_variable(&own, variable, Player::System)?,
            ));
        }
        let mut parts = Vec::new();
        self.with_locals(locals, |this| {
            pattern.rules.iter().try_for_each(|rule| {
                let player = if rule.kind == Kind::Justice {
                    constraint.player
                } else {
                    Player::System
                };
                this.parts(rule, &rule.body, player)
                    .map(|own| parts.extend(own))
            })
        })?;
        parts.sort_by_key(|&(section, _)| section as usize);
        Ok(parts)
    }

    /// Two conditions that hold together must agree on the next value, or the system loses.
    fn counting(&mut self, counter: &'a Counter<'a>) -> Parsed<Parts> {
        let now = self.globals[counter.variable.name.text]
            .clone()
            .integer()
            .expect("a counter has a range");
        let (next, ends) = (
            now.map(gates::next),
            [*now.range().end(), *now.range().start()].map(Integer::from),
        );
        let step = |end: usize, change: i64| {
            let at_end = match counter.ends[end] {
                Overflow::Forbidden => Ltl::constant(false),
                Overflow::Keep => next.equals(&ends[end]),
                Overflow::Modulo => next.equals(&ends[1 - end]),
            };
            let moved =
                Integer::sum(&[now.clone(), change.into()]).expect("a range is far from the limit");
            gates::or(
                &next.equals(&moved),
                &gates::and(&now.equals(&ends[end]), &at_end),
            )
        };
        let (mut rules, mut conditions) = (Vec::new(), Vec::new());
        for (condition, effect) in
            counter
                .conditions
                .iter()
                .zip([step(0, 1), step(1, -1), next.equals(&ends[1])])
        {
            let condition = condition
                .as_ref()
                .map_or(Ok(Ltl::constant(false)), |own| self.truth(own))?;
            rules.push(gates::implies(&condition, &effect));
            conditions.push(condition);
        }
        rules.push(gates::or(&gates::any(conditions), &next.equals(&now)));
        let initial = counter
            .initial
            .iter()
            .map(|own| self.truth(own))
            .collect::<Parsed<Vec<_>>>()?;
        Ok(vec![
            Kind::Initial.part(Player::System, gates::all(initial)),
            Kind::Invariant.part(Player::System, gates::all(rules)),
        ])
    }
}

fn has_next(formula: &Ltl) -> bool {
    matches!(formula.syntax(), Syntax::Unary(Unary::Next, _)) || formula.operands().any(has_next)
}
