//! The values of TLSF, and what its operators do to them.

use crate::formats::formula::{bounded, over_steps};
use crate::formats::{Parsed, Span, fault};
use crate::limits;
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::ltl::{Binary, Syntax, Unary};
use boundsynth_automata::{Ltl, Var};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value<'a> {
    Number(i64),
    /// Truth values are constant formulas.
    Formula(Ltl),
    Set(Rc<[Value<'a>]>),
    Bus(Rc<[Var]>),
    /// The bit patterns of a value of an enumeration.
    Patterns(&'a [&'a str]),
}

pub const UNARY: [(&str, Unary); 4] =
    [("!", Unary::Not), ("X", Unary::Next), ("F", Unary::Eventually), ("G", Unary::Always)];
pub const BINARY: [(&str, Binary); 5] = [
    ("->", Binary::Implies),
    ("<->", Binary::Iff),
    ("U", Binary::Until),
    ("W", Binary::WeakUntil),
    ("R", Binary::Release),
];

impl<'a> Value<'a> {
    pub fn truth(value: bool) -> Self {
        Value::Formula(Ltl::constant(value))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Value::Number(_) => "a number",
            Value::Formula(_) => "a formula",
            Value::Set(_) => "a set",
            Value::Bus(_) => "a bus",
            Value::Patterns(_) => "a value of an enumeration",
        }
    }

    fn number(&self) -> Option<i64> {
        if let Value::Number(number) = self { Some(*number) } else { None }
    }

    fn formula(&self) -> Option<Ltl> {
        if let Value::Formula(formula) = self { Some(formula.clone()) } else { None }
    }

    /// Numbers are kept in order.
    fn set(mut members: Vec<Self>) -> Self {
        members.sort_by_key(Value::number);
        members.dedup();
        if members.first().is_some_and(|first| first.number().is_none()) {
            members = Numbering::from_iter(members).into_items();
        }
        Value::Set(members.into())
    }
}

fn contains<'a>(set: &[Value<'a>], member: &Value<'a>) -> bool {
    if member.number().is_some() {
        set.binary_search_by_key(&member.number(), Value::number).is_ok()
    } else {
        set.contains(member)
    }
}

pub fn matching(bus: &[Var], patterns: &[&str]) -> Ltl {
    let literal = |(&var, bit): (&Var, char)| match bit {
        '1' => Ltl::signal(var),
        '0' => Ltl::signal(var).negated(),
        _ => Ltl::constant(true),
    };
    Ltl::any(patterns.iter().map(|pattern| Ltl::all(bus.iter().zip(pattern.chars()).map(literal))))
}

pub fn range<'a>(first: i64, last: i64, step: i64, span: &Span) -> Parsed<Value<'a>> {
    let distance = i128::from(last) - i128::from(first);
    let count = if distance * i128::from(step.signum()) < 0 { 0 } else { distance / i128::from(step) + 1 };
    if count > limits::TLSF_SET as i128 {
        return fault(span.clone(), format!("the range passes the limit of {} members", limits::TLSF_SET));
    }
    Ok(Value::set(
        (0..count).map(|place| Value::Number((i128::from(first) + place * i128::from(step)) as i64)).collect(),
    ))
}

fn arithmetic<'a>(symbol: &str, left: i64, right: i64) -> Option<Option<Value<'a>>> {
    let compared = |truth| Some(Some(Value::truth(truth)));
    let floor =
        || left.checked_div(right).map(|quotient| quotient - i64::from(left % right != 0 && (left < 0) != (right < 0)));
    let number = match symbol {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => floor(),
        "%" => floor().and_then(|quotient| left.checked_sub(quotient.checked_mul(right)?)),
        "==" | "!=" => return compared((left == right) == (symbol == "==")),
        "<" | ">=" => return compared((left < right) == (symbol == "<")),
        ">" | "<=" => return compared((left > right) == (symbol == ">")),
        _ => return None,
    };
    Some(number.map(Value::Number))
}

pub fn apply<'a>(symbol: &str, operands: &[Value<'a>], span: &Span) -> Parsed<Value<'a>> {
    use Value::{Bus, Formula, Number, Patterns, Set};
    let refuse = |message: &str| fault(span.clone(), message);
    let formula = |formula| bounded(formula, span.clone()).map(Formula);
    let steps = |operator, first: i64, last: i64, body: &Ltl| match (first.try_into(), last.try_into()) {
        (Ok(first), Ok(last)) => over_steps(operator, first, last, body.clone(), span.clone()).map(Formula),
        _ => refuse("a number of steps cannot be negative"),
    };
    match (symbol, operands) {
        ("true" | "otherwise" | "false", _) => Ok(Value::truth(symbol != "false")),
        ("{}", _) => Ok(Value::set(operands.to_vec())),
        ("&&" | "||", _) if let Some(parts) = operands.iter().map(Value::formula).collect::<Option<Vec<_>>>() => {
            formula(Ltl::junction(symbol == "&&", parts))
        }
        (_, [Formula(only)]) if let Some(&(_, operator)) = UNARY.iter().find(|pair| pair.0 == symbol) => {
            match only.syntax() {
                Syntax::Constant(value) if operator == Unary::Not => Ok(Value::truth(!value)),
                _ => formula(only.clone().unary(operator)),
            }
        }
        (_, [Formula(left), Formula(right)])
            if let Some(&(_, operator)) = BINARY.iter().find(|pair| pair.0 == symbol) =>
        {
            formula(left.clone().binary(operator, right.clone()))
        }
        ("X[]", [Number(count), Formula(body)]) => steps(Unary::Next, *count, *count, body),
        ("F[]", [Number(first), Number(last), Formula(body)]) => steps(Unary::Eventually, *first, *last, body),
        ("G[]", [Number(first), Number(last), Formula(body)]) => steps(Unary::Always, *first, *last, body),
        ("-", [Number(_)]) => apply("-", &[Number(0), operands[0].clone()], span),
        (_, [Number(left), Number(right)]) if let Some(result) = arithmetic(symbol, *left, *right) => result
            .map_or_else(
                || refuse(if *right == 0 { "division by zero" } else { "the result does not fit 64 bits" }),
                Ok,
            ),
        ("..", [Number(first), Number(second), Number(last)]) => match second.checked_sub(*first) {
            Some(step) if step != 0 => range(*first, *last, step, span),
            _ => refuse("the first two members must give the step of the range"),
        },
        ("[]", [Bus(bus), Number(index)]) => match usize::try_from(*index).ok().and_then(|index| bus.get(index)) {
            Some(&var) => Ok(Formula(Ltl::signal(var))),
            None => refuse(&format!("the index {index} lies outside this bus of {} signals", bus.len())),
        },
        ("==" | "!=", [Bus(bus), Patterns(patterns)] | [Patterns(patterns), Bus(bus)]) => match matching(bus, patterns)
        {
            _ if patterns[0].len() != bus.len() => refuse("the bus and the value have different widths"),
            equal => formula(if symbol == "==" { equal } else { equal.negated() }),
        },
        ("SIZEOF", [Bus(bus)]) => Ok(Number(bus.len() as i64)),
        ("SIZE", [Set(set)]) => Ok(Number(set.len() as i64)),
        ("MIN" | "MAX", [Set(set)]) => {
            let end = if symbol == "MIN" { set.first() } else { set.last() };
            end.and_then(Value::number)
                .map_or_else(|| refuse("expected a set with numbers in it"), |number| Ok(Number(number)))
        }
        ("IN", [member, Set(set)]) => Ok(Value::truth(contains(set, member))),
        ("(+)", [Set(left), Set(right)]) if left.len() + right.len() <= limits::TLSF_SET => {
            Ok(Value::set([&left[..], right].concat()))
        }
        ("(+)", [Set(_), Set(_)]) => refuse(&format!("the set passes the limit of {} members", limits::TLSF_SET)),
        ("(*)" | "(-)", [Set(left), Set(right)]) => {
            let right: rustc_hash::FxHashSet<_> = right.iter().collect();
            Ok(Set(left.iter().filter(|member| right.contains(member) == (symbol == "(*)")).cloned().collect()))
        }
        _ => {
            let mut kinds: Vec<&str> = operands.iter().map(Value::kind).collect();
            kinds.dedup();
            refuse(&format!("`{symbol}` cannot be applied to {}", kinds[..kinds.len().min(3)].join(" and ")))
        }
    }
}
