//! What an expression stands for in one step.

use super::gates;
use super::integer::Integer;
use crate::model::limits;
use boundsynth_data::Ltl;
use boundsynth_data::graph::Numbering;
use boundsynth_data::typed::Domain;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    Truth(Ltl),
    Integer(Integer),
    /// Each name that it may have, with when it has that.
    Name(Rc<BTreeMap<String, Ltl>>),
    Array(Rc<[Value]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// A spelling comes before those that start it.
    pub const SYMBOLS: [(&str, Relation); 7] = [
        ("==", Relation::Equal),
        ("!=", Relation::Unequal),
        ("<=", Relation::AtMost),
        (">=", Relation::AtLeast),
        ("=", Relation::Equal),
        ("<", Relation::Less),
        (">", Relation::Greater),
    ];

    pub fn spelled(symbol: &str) -> Option<Relation> {
        Relation::SYMBOLS
            .iter()
            .find(|(own, _)| *own == symbol)
            .map(|&(_, relation)| relation)
    }
}

/// Refuses a domain that is empty, too large, or has a name twice.
pub fn require_sound(domain: &Domain) -> Result<(), String> {
    match domain {
        Domain::Range { least, greatest } if least > greatest => {
            Err(format!("the range from {least} to {greatest} is empty"))
        }
        Domain::Range { least, greatest }
            if least.unsigned_abs().max(greatest.unsigned_abs()) > limits::SIGNAL_VALUE =>
        {
            Err(format!(
                "a range passes the limit of {} in either direction",
                limits::SIGNAL_VALUE
            ))
        }
        Domain::Range { .. } => Ok(()),
        _ if domain.count() == 0 || domain.count() > limits::CASES => Err(format!(
            "an enumeration has between 1 and the limit of {} values",
            limits::CASES
        )),
        Domain::Names(names) if Numbering::from_iter(names).len() < names.len() => {
            Err("an enumeration has a name twice".into())
        }
        Domain::Labels { labels } if labels.len() != 1 << domain.width() => {
            Err("each pattern of bits needs a label or none".into())
        }
        _ => Ok(()),
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value::Integer(value.into())
    }
}

impl Value {
    pub fn of_name(name: &str) -> Value {
        Value::Name(BTreeMap::from([(name.to_owned(), Ltl::constant(true))]).into())
    }

    /// The bits come with the most significant one first.
    pub fn of_signal(domain: &Domain, bits: &[Ltl]) -> Value {
        if let Domain::Range { least, greatest } = *domain {
            return Value::Integer(Integer::of_signal(least, greatest, bits));
        }
        let spelled = Integer::of_signal(0, (1 << bits.len()) - 1, bits);
        let mut names = BTreeMap::<String, Vec<Ltl>>::new();
        for number in 0..domain.count() {
            let own = Integer::from(number as i64);
            let has_it = match number + 1 == domain.count() {
                true => gates::not(&spelled.is_less(&own)),
                false => spelled.equals(&own),
            };
            if let Some(name) = domain.text(number) {
                names.entry(name).or_default().push(has_it);
            }
        }
        Value::Name(Rc::new(
            names
                .into_iter()
                .map(|(name, cases)| (name, gates::any(cases)))
                .collect(),
        ))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Value::Truth(_) => "a truth value",
            Value::Integer(_) => "an integer",
            Value::Name(_) => "a value of an enumeration",
            Value::Array(_) => "an array",
        }
    }

    pub fn truth(self) -> Result<Ltl, String> {
        match self {
            Value::Truth(formula) => Ok(formula),
            other => Err(format!("expected a truth value, found {}", other.kind())),
        }
    }

    pub fn integer(self) -> Result<Integer, String> {
        match self {
            Value::Integer(integer) => Ok(integer),
            other => Err(format!("expected an integer, found {}", other.kind())),
        }
    }

    /// All that it is made of.
    pub fn formulas(&self) -> Vec<&Ltl> {
        match self {
            Value::Truth(formula) => vec![formula],
            Value::Integer(integer) => integer.formulas().iter().collect(),
            Value::Name(names) => names.values().collect(),
            Value::Array(elements) => elements.iter().flat_map(Value::formulas).collect(),
        }
    }

    /// What it is in the next step.
    pub fn next(&self) -> Value {
        match self {
            Value::Truth(formula) => Value::Truth(gates::next(formula)),
            Value::Integer(integer) => Value::Integer(integer.map(gates::next)),
            Value::Name(names) => Value::Name(Rc::new(
                names
                    .iter()
                    .map(|(name, own)| (name.clone(), gates::next(own)))
                    .collect(),
            )),
            Value::Array(elements) => Value::Array(elements.iter().map(Value::next).collect()),
        }
    }

    /// Each condition excludes the others, and one holds.
    pub fn of_cases(cases: Vec<(Ltl, Value)>) -> Result<Value, String> {
        match cases.first() {
            Some((_, Value::Integer(_))) => {
                let integers = cases
                    .into_iter()
                    .map(|(condition, own)| Ok((condition, own.integer()?)));
                Ok(Value::Integer(Integer::of_cases(
                    &integers.collect::<Result<Vec<_>, String>>()?,
                )))
            }
            Some((_, Value::Name(_))) => {
                let mut names = BTreeMap::<String, Vec<Ltl>>::new();
                for (condition, value) in cases {
                    let Value::Name(own) = value else {
                        return Err(format!(
                            "expected a value of an enumeration, found {}",
                            value.kind()
                        ));
                    };
                    for (name, has_it) in own.iter() {
                        names
                            .entry(name.clone())
                            .or_default()
                            .push(gates::and(&condition, has_it));
                    }
                }
                Ok(Value::Name(Rc::new(
                    names
                        .into_iter()
                        .map(|(name, cases)| (name, gates::any(cases)))
                        .collect(),
                )))
            }
            _ => {
                let truths = cases
                    .into_iter()
                    .map(|(condition, own)| Ok(gates::and(&condition, &own.truth()?)));
                Ok(Value::Truth(gates::any(
                    truths.collect::<Result<Vec<_>, String>>()?,
                )))
            }
        }
    }

    pub fn compared(&self, relation: Relation, other: &Value) -> Result<Ltl, String> {
        let is_less = |left: &Value, right: &Value| {
            Ok(left.clone().integer()?.is_less(&right.clone().integer()?))
        };
        match relation {
            Relation::Equal => self.equals(other),
            Relation::Unequal => Ok(gates::not(&self.equals(other)?)),
            Relation::Less => is_less(self, other),
            Relation::Greater => is_less(other, self),
            Relation::AtLeast => Ok(gates::not(&is_less(self, other)?)),
            Relation::AtMost => Ok(gates::not(&is_less(other, self)?)),
        }
    }

    fn equals(&self, other: &Value) -> Result<Ltl, String> {
        match (self, other) {
            (Value::Truth(left), Value::Truth(right)) => Ok(gates::iff(left, right)),
            (Value::Integer(left), Value::Integer(right)) => Ok(left.equals(right)),
            (Value::Name(left), Value::Name(right)) if left.len() > right.len() => {
                other.equals(self)
            }
            (Value::Name(left), Value::Name(right)) => {
                let common = Vec::from_iter(
                    left.iter()
                        .filter_map(|(name, own)| Some(gates::and(own, right.get(name)?))),
                );
                match left.keys().next() {
                    Some(name) if common.is_empty() && right.len() > 1 => {
                        Err(format!("the other side never has the value `{name}`"))
                    }
                    _ => Ok(gates::any(common)),
                }
            }
            // The values of an enumeration may be numerals.
            (Value::Name(_), Value::Integer(integer)) if let Some(numeral) = integer.constant() => {
                self.equals(&Value::of_name(&numeral.to_string()))
            }
            (Value::Integer(_), Value::Name(_)) => other.equals(self),
            (Value::Array(left), Value::Array(right)) if left.len() == right.len() => {
                let each = left
                    .iter()
                    .zip(right.iter())
                    .map(|(own, others)| own.equals(others));
                Ok(gates::all(each.collect::<Result<Vec<_>, _>>()?))
            }
            (Value::Array(_), Value::Array(_)) => {
                Err("the two arrays differ in their lengths".into())
            }
            _ => Err(format!(
                "{} cannot be compared with {}",
                self.kind(),
                other.kind()
            )),
        }
    }
}
