//! Gives expressions and types their values.

use super::lexer::Token;
use super::operators;
use super::syntax::{Definition, Element, Expression, Form, Module, Type, Variable};
use crate::formats::read::faults::{Parsed, Span, fault};
use crate::formats::read::gr1::Draft;
use crate::formats::read::typed::{Integer, Relation, Value, gates, require_sound};
use crate::model::limits;
use crate::model::wording::{counted, unknown};
use boundsynth_data::side::Bus;
use boundsynth_data::typed::Domain;
use boundsynth_data::{Ltl, Player};
use std::collections::{BTreeMap, BTreeSet};

/// A type with its sizes worked out.
pub struct Shape {
    /// `None` is Boolean.
    pub domain: Option<Domain>,
    dimensions: Vec<usize>,
}

#[derive(Default)]
pub struct Evaluator<'a> {
    pub draft: Draft,
    /// Types have names of their own.
    types: BTreeMap<&'a str, &'a Type<'a>>,
    pub definitions: BTreeMap<&'a str, &'a Definition<'a>>,
    /// The variables, and the defines that are evaluated.
    pub globals: BTreeMap<&'a str, Value>,
    /// The parameters and quantified variables in sight, the innermost one last.
    pub locals: Vec<(&'a str, Value)>,
    /// The values of all enumerations.
    constants: BTreeSet<&'a str>,
}

impl<'a> Evaluator<'a> {
    /// A module's definitions hide those of the modules that were added before it.
    pub fn define(&mut self, module: &'a Module<'a>) -> Parsed<()> {
        let mut own = BTreeSet::new();
        for (name, definition) in &module.definitions {
            let is_type = matches!(definition, Definition::Type(_));
            if !own.insert((name.text, is_type)) {
                if !is_type {
                    return fault(
                        name.span.clone(),
                        format!("`{}` is defined twice", name.text),
                    );
                }
                self.draft.notes.push(format!(
                    "the type `{}` is defined twice, and as in Spectra's tool the first counts",
                    name.text
                ));
                continue;
            }
            if let Definition::Type(kind) = definition {
                self.note_constants(kind);
                self.types.insert(name.text, kind);
            } else {
                self.definitions.insert(name.text, definition);
            }
        }
        Ok(())
    }

    fn note_constants(&mut self, kind: &Type<'a>) {
        if let Element::Names(names) = &kind.element {
            self.constants.extend(names.iter().map(|name| name.text));
        }
    }

    /// Evaluates something that sees only these locals.
    pub fn with_locals<T>(
        &mut self,
        locals: Vec<(&'a str, Value)>,
        work: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.locals, locals);
        work(self).inspect(|_| self.locals = outer)
    }

    pub fn shape(&mut self, kind: &'a Type<'a>, span: &Span) -> Parsed<Shape> {
        self.draft.descend(span)?;
        self.note_constants(kind);
        let plain = |domain| Shape {
            domain,
            dimensions: Vec::new(),
        };
        let mut shape = match &kind.element {
            Element::Boolean => plain(None),
            Element::Range(ends) => plain(Some(Domain::Range {
                least: self.constant(&ends[0])?,
                greatest: self.constant(&ends[1])?,
            })),
            Element::Names(names) => plain(Some(Domain::Names(
                names.iter().map(|name| name.text.to_owned()).collect(),
            ))),
            Element::Named(name) => match self.types.get(name.text) {
                Some(&named) => {
                    self.with_locals(Vec::new(), |this| this.shape(named, &name.span))?
                }
                None => {
                    return fault(
                        name.span.clone(),
                        unknown(
                            "type",
                            name.text,
                            self.types.keys().copied().chain(["boolean", "Int"]),
                        ),
                    );
                }
            },
        };
        shape
            .domain
            .iter()
            .try_for_each(require_sound)
            .or_else(|cause| fault(span.clone(), cause))?;
        for dimension in kind.dimensions.iter().rev() {
            let length = usize::try_from(self.constant(dimension)?).unwrap_or(0);
            let elements = length.saturating_mul(shape.dimensions.iter().product());
            if !(1..=limits::BUS_WIDTH).contains(&elements)
                || shape.dimensions.len() == limits::DOCUMENT_NESTING
            {
                return fault(
                    dimension.span.clone(),
                    format!(
                        "an array has between 1 and the limit of {} elements",
                        limits::BUS_WIDTH
                    ),
                );
            }
            shape.dimensions.insert(0, length);
        }
        self.draft.ascend();
        Ok(shape)
    }

    /// The signals get the name with their indices, as in `floor_2`, and further underscores where
    /// that is taken.
    pub fn declare(
        &mut self,
        name: &str,
        domain: Option<&Domain>,
        dimensions: &[usize],
        writer: Player,
        span: &Span,
    ) -> Parsed<Value> {
        let mut name = name.to_owned();
        let is_taken = |name: &str| {
            [name, &format!("{name}_0")][..=usize::from(!dimensions.is_empty())]
                .iter()
                .any(|own| self.draft.signals.is_declared(own))
        };
        while is_taken(&name) {
            name.push('_');
        }
        let (signals, span) = (&mut self.draft.signals, span.clone());
        let Some((&length, inner)) = dimensions.split_first() else {
            let value = match domain {
                None => Value::Truth(Ltl::signal(signals.declare(&name, writer, span.clone())?)),
                Some(domain) => {
                    signals.declare_typed(&name, domain.clone(), writer, span.clone())?
                }
            };
            return self.draft.checked(Ok(value), &span);
        };
        let start = signals.writers.len();
        let elements = (0..length)
            .map(|index| self.declare(&format!("{name}_{index}"), domain, inner, writer, &span));
        let array = Value::Array(elements.collect::<Parsed<_>>()?);
        if domain.is_none() && inner.is_empty() {
            self.draft.signals.buses.push(Bus {
                name,
                signals: start..start + length,
            });
        }
        Ok(array)
    }

    pub fn declare_variable(
        &mut self,
        name: &str,
        variable: &'a Variable<'a>,
        writer: Player,
    ) -> Parsed<Value> {
        let Shape { domain, dimensions } = self.shape(&variable.kind, &variable.name.span)?;
        self.declare(
            name,
            domain.as_ref(),
            &dimensions,
            writer,
            &variable.name.span,
        )
    }

    /// Does the work once for each value of the variable.
    pub fn for_each_value<T>(
        &mut self,
        variable: &'a Variable<'a>,
        mut work: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let span = &variable.name.span;
        let Shape { domain, dimensions } = self.shape(&variable.kind, span)?;
        if !dimensions.is_empty() {
            return fault(
                span.clone(),
                "a variable that is quantified cannot be an array",
            );
        }
        let mut results = Vec::new();
        for number in 0..domain.as_ref().map_or(2, Domain::count) {
            self.draft.spend(10, span)?;
            let value = match &domain {
                None => Value::Truth(Ltl::constant(number == 1)),
                Some(Domain::Names(names)) => Value::of_name(&names[number]),
                Some(range) => Value::from(range.offset() + number as i64),
            };
            self.locals.push((variable.name.text, value));
            results.push(work(self)?);
            self.locals.pop();
        }
        Ok(results)
    }

    pub fn truth(&mut self, expression: &'a Expression<'a>) -> Parsed<Ltl> {
        self.value(expression)?
            .truth()
            .or_else(|cause| fault(expression.span.clone(), cause))
    }

    fn integer(&mut self, expression: &'a Expression<'a>) -> Parsed<Integer> {
        self.value(expression)?
            .integer()
            .or_else(|cause| fault(expression.span.clone(), cause))
    }

    pub fn constant(&mut self, expression: &'a Expression<'a>) -> Parsed<i64> {
        self.integer(expression)?
            .constant()
            .map_or_else(|| fault(expression.span.clone(), "expected a constant"), Ok)
    }

    /// Each parameter with the value of its argument.
    pub fn arguments(
        &mut self,
        name: &Token,
        parameters: Vec<&'a str>,
        arguments: &'a [Expression<'a>],
    ) -> Parsed<Vec<(&'a str, Value)>> {
        if parameters.len() != arguments.len() {
            let message = format!(
                "`{}` takes {}, but gets {}",
                name.text,
                counted(parameters.len(), "argument"),
                arguments.len()
            );
            return fault(name.span.clone(), message);
        }
        parameters
            .into_iter()
            .zip(arguments)
            .map(|(own, argument)| Ok((own, self.value(argument)?)))
            .collect()
    }

    fn value(&mut self, expression: &'a Expression<'a>) -> Parsed<Value> {
        let span = &expression.span;
        self.draft.spend(1, span)?;
        self.draft.descend(span)?;
        let value = match &expression.form {
            Form::Truth(value) => Value::Truth(Ltl::constant(*value)),
            Form::Number(number) => Value::from(*number),
            Form::Name(name) => self.named(name, span)?,
            Form::Apply(operator, operands) => {
                let operands = operands
                    .iter()
                    .map(|own| self.value(own))
                    .collect::<Parsed<Vec<_>>>()?;
                self.draft
                    .checked(operators::apply(operator, operands), span)?
            }
            Form::Chain(first, rest) => self.chain(first, rest, span)?,
            Form::Call(name, arguments) => self.call(name, arguments)?,
            Form::Membership(member, ranges) => self.membership(member, ranges, span)?,
            Form::Quantified {
                is_universal,
                variable,
                body,
            } => {
                let instances = self.for_each_value(variable, |this| this.truth(body))?;
                let formula = if *is_universal {
                    gates::all(instances)
                } else {
                    gates::any(instances)
                };
                self.draft.checked(Ok(Value::Truth(formula)), span)?
            }
        };
        self.draft.ascend();
        Ok(value)
    }

    fn named(&mut self, name: &'a str, span: &Span) -> Parsed<Value> {
        let local = self
            .locals
            .iter()
            .rfind(|(own, _)| *own == name)
            .map(|(_, value)| value);
        if let Some(value) = local.or(self.globals.get(name)) {
            return Ok(value.clone());
        }
        match self.definitions.get(name) {
            Some(Definition::Define(body)) => {
                let value = self.with_locals(Vec::new(), |this| this.value(body))?;
                self.globals.insert(name, value.clone());
                Ok(value)
            }
            _ if self.constants.contains(name) => Ok(Value::of_name(name)),
            Some(_) => fault(
                span.clone(),
                format!("`{name}` needs its arguments in parentheses"),
            ),
            None => {
                let known = self
                    .globals
                    .keys()
                    .chain(self.definitions.keys())
                    .chain(&self.constants);
                fault(
                    span.clone(),
                    unknown(
                        "name",
                        name,
                        known.chain(self.locals.iter().map(|(own, _)| own)).copied(),
                    ),
                )
            }
        }
    }

    fn call(&mut self, name: &Token<'a>, arguments: &'a [Expression<'a>]) -> Parsed<Value> {
        match self.definitions.get(name.text) {
            Some(Definition::Predicate(parameters, body)) => {
                parameters
                    .iter()
                    .for_each(|own| self.note_constants(&own.kind));
                let locals = self.arguments(
                    name,
                    parameters.iter().map(|own| own.name.text).collect(),
                    arguments,
                )?;
                self.with_locals(locals, |this| this.value(body))
            }
            Some(Definition::Pattern(_)) => fault(
                name.span.clone(),
                "a pattern must be a whole assumption or guarantee",
            ),
            _ => fault(
                name.span.clone(),
                unknown(
                    "predicate or pattern",
                    name.text,
                    self.definitions.keys().copied(),
                ),
            ),
        }
    }

    fn membership(
        &mut self,
        member: &'a Expression<'a>,
        ranges: &'a [(Expression<'a>, Option<Expression<'a>>)],
        span: &Span,
    ) -> Parsed<Value> {
        let (member, mut cases) = (self.value(member)?, Vec::new());
        for (first, last) in ranges {
            let ends = match last {
                None => vec![(Relation::Equal, first)],
                Some(last) => vec![(Relation::AtLeast, first), (Relation::AtMost, last)],
            };
            let mut conditions = Vec::new();
            for (relation, end) in ends {
                let value = self.value(end)?;
                conditions.push(
                    member
                        .compared(relation, &value)
                        .or_else(|cause| fault(end.span.clone(), cause))?,
                );
            }
            cases.push(gates::all(conditions));
        }
        self.draft
            .checked(Ok(Value::Truth(gates::any(cases))), span)
    }

    /// The operands up to the first that is constant with this value. So `i > 0 & up[i - 1]` has no
    /// index out of range.
    fn truths_until(
        &mut self,
        operands: impl Iterator<Item = &'a Expression<'a>>,
        deciding: bool,
    ) -> Parsed<Vec<Ltl>> {
        let mut truths: Vec<Ltl> = Vec::new();
        for operand in operands {
            if truths.last().and_then(gates::constant) != Some(deciding) {
                truths.push(self.truth(operand)?);
            }
        }
        Ok(truths)
    }

    fn chain(
        &mut self,
        first: &'a Expression<'a>,
        rest: &'a [(&'static str, Expression<'a>)],
        span: &Span,
    ) -> Parsed<Value> {
        let operands = [first].into_iter().chain(rest.iter().map(|(_, own)| own));
        let result = match rest[0].0 {
            "&" => Ok(Value::Truth(gates::all(
                self.truths_until(operands, false)?,
            ))),
            "|" if rest.iter().all(|(own, _)| *own == "|") => {
                Ok(Value::Truth(gates::any(self.truths_until(operands, true)?)))
            }
            // It groups to the right.
            "->" => {
                let mut truths = self.truths_until(operands, false)?;
                let conclusion = if truths.len() > rest.len() {
                    truths.pop()
                } else {
                    None
                };
                Ok(Value::Truth(gates::implies(
                    &gates::all(truths),
                    &conclusion.unwrap_or(Ltl::constant(true)),
                )))
            }
            "+" | "-" => {
                let mut terms = vec![self.integer(first)?];
                for (sign, operand) in rest {
                    terms.push(
                        self.integer(operand)
                            .map(|own| if *sign == "-" { own.negated() } else { own })?,
                    );
                }
                Integer::sum(&terms).map(Value::Integer)
            }
            operator if let Some(relation) = Relation::spelled(operator) => {
                let [(_, second)] = rest else {
                    return fault(
                        span.clone(),
                        "a comparison has two operands; join several with `&`",
                    );
                };
                let (left, right) = (self.value(first)?, self.value(second)?);
                return self.draft.compared(&left, relation, &right, span);
            }
            _ => {
                let mut left = self.value(first)?;
                for (operator, operand) in rest {
                    let right = self.value(operand)?;
                    left = self.draft.checked(
                        operators::binary(operator, left, right),
                        &(span.start..operand.span.end),
                    )?;
                }
                Ok(left)
            }
        };
        self.draft.checked(result, span)
    }
}
