//! Gives TLSF expressions their values: names, calls, cases, patterns and big operators.

use super::expression::{Expression, Form, Steps};
use super::lexer::Token;
use super::operators;
use super::patterns::{capital_constant, matches};
use super::sections::{Declaration, Definition, Enumeration, File};
use super::value::Value;
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::formula::{Window, too_deep};
use crate::formats::read::signals::Signals;
use crate::model::limits;
use crate::model::wording::{counted, unknown};
use boundsynth_data::ltl::Unary;
use boundsynth_data::side::Bus;
use boundsynth_data::typed::TypedSignal;
use boundsynth_data::{Bdd, Ltl, Var, budget};
use std::collections::BTreeMap;

/// What a global name stands for.
enum Meaning<'a> {
    Value(Value<'a>),
    Definition(&'a Definition<'a>),
}

/// Expands a file's parameters, definitions and big operators, until only a formula over signals is
/// left.
pub struct Evaluator<'a> {
    enumerations: BTreeMap<&'a str, &'a Enumeration<'a>>,
    globals: BTreeMap<&'a str, Meaning<'a>>,
    /// The arguments and bound names of the present call.
    locals: Vec<(&'a str, Value<'a>)>,
    are_ranges_strong: bool,
    has_warned: bool,
    /// How deep the calls and the expressions are nested, and how much work is done; each has a
    /// limit.
    calls: usize,
    depth: usize,
    steps: usize,
}

impl<'a> Evaluator<'a> {
    /// An override takes the place of a parameter's own definition; the last for a name wins.
    pub fn new(file: &'a File<'a>, overrides: &[(String, i64)]) -> Parsed<Self> {
        let enumerations = file
            .enumerations
            .iter()
            .map(|enumeration| (enumeration.name.text, enumeration))
            .collect();
        let mut this = Evaluator {
            enumerations,
            globals: BTreeMap::new(),
            locals: Vec::new(),
            are_ranges_strong: file.are_ranges_strong,
            has_warned: false,
            calls: 0,
            depth: 0,
            steps: 0,
        };
        for definition in &file.definitions {
            let given = overrides
                .iter()
                .rfind(|(name, _)| name == definition.name.text);
            this.define(
                &definition.name,
                given.map_or(Meaning::Definition(definition), |&(_, number)| {
                    Meaning::Value(Value::Number(number))
                }),
            )?;
        }
        for (name, patterns) in file
            .enumerations
            .iter()
            .flat_map(|enumeration| &enumeration.values)
        {
            this.define(name, Meaning::Value(Value::Patterns(patterns)))?;
        }
        Ok(this)
    }

    fn define(&mut self, name: &Token<'a>, meaning: Meaning<'a>) -> Parsed<()> {
        match self.globals.insert(name.text, meaning) {
            Some(_) => fault(
                name.span.clone(),
                format!("`{}` is defined twice", name.text),
            ),
            None => Ok(()),
        }
    }

    /// Declares a signal or bus. For an enumeration with unused values, returns that the bus has a
    /// used one.
    pub fn declare(
        &mut self,
        declaration: &'a Declaration<'a>,
        signals: &mut Signals,
    ) -> Parsed<Option<Ltl>> {
        let Declaration { writer, name, .. } = declaration;
        let known = &self.enumerations;
        let mut patterns: Vec<&str> = Vec::new();
        let width = match (&declaration.enumeration, &declaration.width) {
            (Some(kind), _) => {
                let Some(enumeration) = known.get(kind.text) else {
                    return fault(
                        kind.span.clone(),
                        unknown("enumeration", kind.text, known.keys().copied()),
                    );
                };
                patterns.extend(enumeration.values.iter().flat_map(|(_, patterns)| patterns));
                patterns.first().map_or(0, |pattern: &&str| pattern.len()) as i64
            }
            (_, Some(width)) => self.number(width)?,
            _ => {
                let var = signals.declare(name.text, *writer, name.span.clone())?;
                return self
                    .define(name, Meaning::Value(Value::Formula(Ltl::signal(var))))
                    .map(|()| None);
            }
        };
        if !(0..=limits::BUS_WIDTH as i64).contains(&width) {
            return fault(
                name.span.clone(),
                format!(
                    "a bus of {width} signals: the width must lie between 0 and the limit of {}",
                    limits::BUS_WIDTH
                ),
            );
        }
        let bit = |place| {
            signals.declare(
                &format!("{}_{place}", name.text),
                *writer,
                name.span.clone(),
            )
        };
        let bus: Vec<Var> = (0..width).map(bit).collect::<Parsed<_>>()?;
        let end = signals.writers.len();
        signals.buses.push(Bus {
            name: name.text.to_owned(),
            signals: end - bus.len()..end,
        });
        if let Some(kind) = &declaration.enumeration
            && (1..=limits::CASES.ilog2() as usize).contains(&bus.len())
        {
            signals.names.typed.push(TypedSignal {
                name: name.text.to_owned(),
                bits: end - bus.len()..end,
                domain: self.enumerations[kind.text].labels(bus.len()),
            });
        }
        let used = operators::matching(&bus, &patterns);
        self.define(name, Meaning::Value(Value::Bus(bus.into())))?;
        Ok((!patterns.is_empty() && used.to_guard() != Some(Bdd::TRUE)).then_some(used))
    }

    pub fn formula(&mut self, expression: &'a Expression<'a>) -> Parsed<Ltl> {
        match self.value(expression)? {
            Value::Formula(formula) => Ok(formula),
            other => fault(
                expression.span.clone(),
                format!("expected a formula, found {}", other.kind()),
            ),
        }
    }

    fn number(&mut self, expression: &'a Expression<'a>) -> Parsed<i64> {
        match self.value(expression)? {
            Value::Number(number) => Ok(number),
            other => fault(
                expression.span.clone(),
                format!("expected a number, found {}", other.kind()),
            ),
        }
    }

    fn values(&mut self, expressions: &'a [Expression<'a>]) -> Parsed<Vec<Value<'a>>> {
        expressions
            .iter()
            .map(|expression| self.value(expression))
            .collect()
    }

    /// Counts work against the limit, and looks at the budget every few thousand steps.
    fn spend(&mut self, steps: usize, span: &Span) -> Parsed<()> {
        if (self.steps + steps) >> 12 != self.steps >> 12 {
            budget::checkpoint();
        }
        self.steps += steps;
        if self.steps > limits::TLSF_STEPS {
            fault(
                span.clone(),
                format!(
                    "evaluation passes the limit of {} steps",
                    limits::TLSF_STEPS
                ),
            )
        } else {
            Ok(())
        }
    }

    fn value(&mut self, Expression { span, form }: &'a Expression<'a>) -> Parsed<Value<'a>> {
        self.depth += 1;
        budget::guard_stack();
        let value = match form {
            _ if self.depth > 3 * limits::NESTING => too_deep(span.clone()),
            Form::Number(number) => Ok(Value::Number(*number)),
            Form::Name(name) => self.call(name, Vec::new(), span),
            Form::Call(name, arguments) => self
                .values(arguments)
                .and_then(|arguments| self.call(name, arguments, span)),
            Form::Apply("~", operands) => self.matching(&operands[0], &operands[1]),
            Form::Apply(symbol, operands) => self
                .values(operands)
                .and_then(|operands| operators::apply(symbol, &operands, span)),
            Form::Steps(steps) => self.over_steps(steps, span).map(Value::Formula),
            Form::Big(symbol, binders, body) => self.big(symbol, binders, body, span),
        }?;
        self.depth -= 1;
        self.spend(
            if let Value::Set(set) = &value {
                1 + set.len() / 8
            } else {
                1
            },
            span,
        )
        .map(|()| value)
    }

    /// `formula ~ pattern`, which adds the names of the pattern to the locals.
    fn matching(
        &mut self,
        formula: &'a Expression<'a>,
        pattern: &'a Expression<'a>,
    ) -> Parsed<Value<'a>> {
        let formula = self.formula(formula)?;
        let mut bound = Vec::new();
        let fits = matches(&formula, pattern, &mut bound, &mut |steps| {
            self.number(steps)
        })?;
        self.locals.extend(bound);
        Ok(Value::truth(fits))
    }

    /// `X[n]`, `F[i:j]` and their like, written out.
    fn over_steps(&mut self, steps: &'a Steps<'a>, span: &Span) -> Parsed<Ltl> {
        let Steps {
            operator,
            ref bounds,
            is_strong,
            ref body,
        } = *steps;
        let first = self.number(&bounds[0])?;
        let last = self.number(&bounds[bounds.len() - 1])?;
        if first > last {
            if matches!(operator, Unary::Eventually | Unary::Once)
                && !std::mem::replace(&mut self.has_warned, true)
            {
                log::warn!(
                    "`F` or `O` over no steps, here from {first} to {last}, is true, as \
                     SyFCo reads it"
                );
            }
            return Ok(Ltl::constant(true));
        }
        let (Ok(first), Ok(last)) = (usize::try_from(first), usize::try_from(last)) else {
            return fault(span.clone(), "a number of steps cannot be negative");
        };
        let is_strong = is_strong || self.are_ranges_strong && operator != Unary::Next;
        Window {
            operator,
            first,
            last: Some(last),
            is_strong,
        }
        .over(self.formula(body)?, span.clone())
    }

    /// The value of a name. A definition without arguments is evaluated once.
    fn call(&mut self, name: &'a str, arguments: Vec<Value<'a>>, span: &Span) -> Parsed<Value<'a>> {
        let local = self
            .locals
            .iter()
            .rfind(|(local, _)| *local == name)
            .map(|(_, value)| value);
        let definition = match (local, self.globals.get(name)) {
            (Some(value), _) | (_, Some(Meaning::Value(value))) if arguments.is_empty() => {
                return Ok(value.clone());
            }
            (_, Some(Meaning::Definition(definition))) => *definition,
            (None, None) if let Some(value) = capital_constant(name) => {
                return Ok(Value::truth(value));
            }
            (None, None) => {
                return fault(
                    span.clone(),
                    unknown("signal or definition", name, self.globals.keys().copied()),
                );
            }
            _ => return fault(span.clone(), format!("`{name}` is not a function")),
        };
        let value = self.apply_definition(definition, arguments, span)?;
        if definition.arguments.is_empty() {
            self.globals.insert(name, Meaning::Value(value.clone()));
        }
        Ok(value)
    }

    /// The body sees its arguments, and none of the caller's names.
    fn apply_definition(
        &mut self,
        definition: &'a Definition<'a>,
        arguments: Vec<Value<'a>>,
        span: &Span,
    ) -> Parsed<Value<'a>> {
        let name = definition.name.text;
        if arguments.len() != definition.arguments.len() {
            return fault(
                span.clone(),
                format!(
                    "`{name}` takes {}",
                    counted(definition.arguments.len(), "argument")
                ),
            );
        }
        if self.calls == limits::TLSF_RECURSION {
            return fault(
                span.clone(),
                format!(
                    "the recursion of `{name}` passes the limit of {} calls",
                    limits::TLSF_RECURSION
                ),
            );
        }
        let outer = std::mem::replace(
            &mut self.locals,
            definition
                .arguments
                .iter()
                .copied()
                .zip(arguments)
                .collect(),
        );
        self.calls += 1;
        let value = self.first_case(definition, span)?;
        self.locals = outer;
        self.calls -= 1;
        Ok(value)
    }

    /// The value of the first case whose condition holds. A condition may bind names for its own
    /// body.
    fn first_case(&mut self, definition: &'a Definition<'a>, span: &Span) -> Parsed<Value<'a>> {
        // `otherwise` holds when no other case does, wherever it stands.
        let is_default = |(condition, _): &&(Option<Expression>, Expression)| {
            matches!(
                condition,
                Some(Expression {
                    form: Form::Apply("otherwise", _),
                    ..
                })
            )
        };
        let cases = definition.cases.iter();
        for (condition, body) in cases
            .clone()
            .filter(|case| !is_default(case))
            .chain(cases.filter(is_default))
        {
            self.locals.truncate(definition.arguments.len());
            let Some(condition) = condition else {
                return self.value(body);
            };
            match self.formula(condition)?.to_guard() {
                Some(Bdd::TRUE) => return self.value(body),
                Some(Bdd::FALSE) => {}
                _ => {
                    return fault(
                        condition.span.clone(),
                        "the condition of a case cannot depend on signals",
                    );
                }
            }
        }
        fault(
            span.clone(),
            format!("no case of `{}` applies here", definition.name.text),
        )
    }

    /// Applies the operator to the values of the body, over all values of the binders.
    fn big(
        &mut self,
        symbol: &str,
        binders: &'a [Expression<'a>],
        body: &'a Expression<'a>,
        span: &Span,
    ) -> Parsed<Value<'a>> {
        let Some((binder, others)) = binders.split_first() else {
            return self.value(body);
        };
        if others.len() > 64 {
            return too_deep(span.clone());
        }
        let mut values =
            self.for_each_value(binder, |this| this.big(symbol, others, body, span))?;
        let start = match symbol {
            "&&" | "||" => return operators::apply(symbol, &values, span),
            "+" | "*" => Value::Number(i64::from(symbol == "*")),
            _ => values.pop().unwrap_or(Value::Set([].into())),
        };
        values.into_iter().try_fold(start, |so_far, value| {
            self.spend(
                if let Value::Set(set) = &so_far {
                    set.len()
                } else {
                    1
                },
                span,
            )?;
            operators::apply(symbol, &[so_far, value], span)
        })
    }

    /// The results of `body` with the binder's name bound to each of its values.
    pub fn for_each_value<T>(
        &mut self,
        binder: &'a Expression<'a>,
        mut body: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let (name, Value::Set(members)) = self.binder(binder)? else {
            return fault(binder.span.clone(), "expected a set");
        };
        self.spend(members.len(), &binder.span)?;
        let mut results = Vec::new();
        let outer = self.locals.len();
        for member in members.iter() {
            self.locals.push((name, member.clone()));
            results.push(body(self)?);
            self.locals.truncate(outer);
        }
        Ok(results)
    }

    /// The numbers that are bound here.
    pub fn indices(&self) -> Vec<(String, i64)> {
        let index = |(name, value): &(&str, Value)| Some(((*name).to_owned(), value.number()?));
        self.locals.iter().filter_map(index).collect()
    }

    /// The name that it binds, and the set that this ranges over.
    fn binder(
        &mut self,
        Expression { span, form }: &'a Expression<'a>,
    ) -> Parsed<(&'a str, Value<'a>)> {
        match form {
            Form::Apply("IN", parts) if let Form::Name(name) = parts[0].form => {
                Ok((name, self.value(&parts[1])?))
            }
            Form::Apply(upper @ ("<" | "<="), outer)
                if let Form::Apply(lower @ ("<" | "<="), inner) = &outer[0].form
                    && let Form::Name(name) = inner[1].form =>
            {
                let first = self
                    .number(&inner[0])?
                    .saturating_add(i64::from(*lower == "<"));
                let last = self
                    .number(&outer[1])?
                    .saturating_sub(i64::from(*upper == "<"));
                Ok((name, operators::range(first, last, 1, span)?))
            }
            _ => fault(
                span.clone(),
                "expected `i IN set` or a range such as `0 <= i < n`",
            ),
        }
    }
}
