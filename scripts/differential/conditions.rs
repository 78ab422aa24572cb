//! Random conditions on integers, enumerations and Booleans, and their meaning on plain values.

use fastrand::Rng;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Spectra,
    Slugs,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Boolean,
    Integer,
    Enumeration,
}

/// Truth values and names go by their numbers.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Type,
    pub values: RangeInclusive<i64>,
}

impl Variable {
    pub fn random(random: &mut Rng, name: String, notation: Notation) -> Variable {
        let least = random.i64(if notation == Notation::Slugs {
            0..3
        } else {
            -3..3
        });
        let (kind, values) = match random.u8(..4) {
            0 => (Type::Boolean, 0..=1),
            1 if notation == Notation::Spectra => (Type::Enumeration, 0..=2),
            _ => (Type::Integer, least..=least + random.i64(1..6)),
        };
        Variable { name, kind, values }
    }

    pub fn text_of(&self, value: i64) -> String {
        match self.kind {
            Type::Enumeration => format!("{}{value}", self.name.to_uppercase()),
            _ => value.to_string(),
        }
    }

    /// How a step lists it with this value. A false signal is left out.
    pub fn item(&self, value: i64) -> Option<String> {
        match self.kind {
            Type::Boolean => (value == 1).then(|| self.name.clone()),
            _ => Some(format!("{} = {}", self.name, self.text_of(value))),
        }
    }
}

/// A variable by its place, now or in the next step.
#[derive(Clone, Copy)]
pub struct Reading {
    pub variable: usize,
    pub is_next: bool,
}

#[derive(Clone)]
pub enum Expression {
    Number(i64),
    /// A value of the enumeration at this place.
    Name(usize, i64),
    Read(Reading),
    Not(Box<Expression>),
    Binary(&'static str, Box<[Expression; 2]>),
}

/// What a condition may be drawn from.
pub struct Vocabulary<'a> {
    pub variables: &'a [Variable],
    pub readings: Vec<Reading>,
    pub notation: Notation,
}

fn binary(operator: &'static str, left: Expression, right: Expression) -> Expression {
    Expression::Binary(operator, [left, right].into())
}

fn one_of<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

impl Vocabulary<'_> {
    pub fn condition(&self, random: &mut Rng, depth: usize) -> Expression {
        if depth == 0 {
            return self.atom(random);
        }
        let [left, right] =
            [depth - 1, random.usize(..depth)].map(|own| self.condition(random, own));
        match one_of(random, &["|", "|", "->", "->", "&", "<->", "!"]) {
            "!" => Expression::Not(left.into()),
            operator => binary(operator, left, right),
        }
    }

    fn atom(&self, random: &mut Rng) -> Expression {
        let reading = one_of(random, &self.readings);
        let (variable, read) = (&self.variables[reading.variable], Expression::Read(reading));
        let value = random.i64(variable.values.clone());
        let relation = one_of(random, &["=", "!=", "!=", "<", "<=", ">", ">="]);
        match variable.kind {
            Type::Boolean => read,
            Type::Enumeration => {
                let name = Expression::Name(reading.variable, value);
                binary(one_of(random, &["=", "!="]), read, name)
            }
            Type::Integer if random.bool() => binary(relation, read, Expression::Number(value)),
            Type::Integer => {
                let operator = match self.notation {
                    Notation::Spectra => one_of(random, &["+", "+", "-", "*"]),
                    Notation::Slugs => "+",
                };
                let [first, second] = [(); 2].map(|()| self.integer(random));
                binary(relation, binary(operator, read, first), second)
            }
        }
    }

    fn integer(&self, random: &mut Rng) -> Expression {
        let reading = one_of(random, &self.readings);
        match self.variables[reading.variable].kind {
            Type::Integer if random.bool() => Expression::Read(reading),
            _ => Expression::Number(random.i64(0..5)),
        }
    }
}

impl Expression {
    /// On the values of this step and the next. True is 1.
    pub fn value(&self, steps: [&[i64]; 2]) -> i64 {
        match self {
            Expression::Number(value) | Expression::Name(_, value) => *value,
            Expression::Read(own) => steps[usize::from(own.is_next)][own.variable],
            Expression::Not(only) => 1 - only.value(steps),
            Expression::Binary(operator, operands) => {
                let [left, right] = operands.each_ref().map(|own| own.value(steps));
                match *operator {
                    "+" => left + right,
                    "-" => left - right,
                    "*" | "&" => left * right,
                    "|" => left.max(right),
                    "=" | "<->" => (left == right).into(),
                    "!=" => (left != right).into(),
                    "<" => (left < right).into(),
                    "<=" | "->" => (left <= right).into(),
                    ">" => (left > right).into(),
                    _ => (left >= right).into(),
                }
            }
        }
    }

    pub fn text(&self, variables: &[Variable], notation: Notation) -> String {
        let of = |operand: &Expression| operand.text(variables, notation);
        match self {
            Expression::Number(value) => value.to_string(),
            Expression::Name(variable, value) => variables[*variable].text_of(*value),
            Expression::Read(Reading { variable, is_next }) => {
                let name = &variables[*variable].name;
                match (is_next, notation) {
                    (false, _) => name.clone(),
                    (true, Notation::Spectra) => format!("next({name})"),
                    (true, Notation::Slugs) => format!("{name}'"),
                }
            }
            Expression::Not(only) => format!("!({})", of(only)),
            Expression::Binary(operator, operands) => {
                format!("({} {operator} {})", of(&operands[0]), of(&operands[1]))
            }
        }
    }
}
