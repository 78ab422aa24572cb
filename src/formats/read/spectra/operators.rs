//! What the operators do with values. An error is the cause, without its place.

use crate::formats::read::typed::{Integer, Relation, Value, gates};
use boundsynth_data::Ltl;
use boundsynth_data::ltl::{Binary, Unary};

type Applied = Result<Value, String>;

fn each<T>(values: &[Value], part: fn(Value) -> Result<T, String>) -> Result<Vec<T>, String> {
    values.iter().cloned().map(part).collect()
}

/// The prefix operators, and all others that a `Form::Apply` has.
pub fn apply(operator: &str, operands: Vec<Value>) -> Applied {
    let past = |operator| Ok(Value::Truth(operands[0].clone().truth()?.unary(operator)));
    match (operator, &operands[..]) {
        ("{", _) => Ok(Value::Array(operands.into())),
        ("!", [only]) => Ok(Value::Truth(gates::not(&only.clone().truth()?))),
        ("-", [only]) => Ok(Value::Integer(only.clone().integer()?.negated())),
        ("next", [only]) => Ok(only.next()),
        ("Y", _) => past(Unary::Previous),
        ("H", _) => past(Unary::Historically),
        ("O", _) => past(Unary::Once),
        ("ite", [test, then, otherwise]) => choice(&test.clone().truth()?, then, otherwise),
        ("[", [Value::Array(elements), index]) => element(elements, &index.clone().integer()?),
        (_, [array @ Value::Array(_)]) => fold(operator, &flattened(array)),
        _ => Err(format!("expected an array, found {}", operands[0].kind())),
    }
}

fn choice(test: &Ltl, then: &Value, otherwise: &Value) -> Applied {
    match gates::constant(test) {
        Some(holds) => Ok(if holds { then } else { otherwise }.clone()),
        None => Value::of_cases(vec![
            (test.clone(), then.clone()),
            (gates::not(test), otherwise.clone()),
        ]),
    }
}

fn element(elements: &[Value], index: &Integer) -> Applied {
    let at = |place: i64| {
        let found = usize::try_from(place)
            .ok()
            .and_then(|own| elements.get(own));
        found.cloned().ok_or_else(|| {
            format!(
                "the index {place} is not between 0 and {}",
                elements.len() as i64 - 1
            )
        })
    };
    if let Some(place) = index.constant() {
        return at(place);
    }
    let cases = index
        .range()
        .map(|place| Ok((index.equals(&place.into()), at(place)?)));
    Value::of_cases(cases.collect::<Result<_, String>>()?)
}

fn flattened(value: &Value) -> Vec<Value> {
    match value {
        Value::Array(elements) => elements.iter().flat_map(flattened).collect(),
        _ => vec![value.clone()],
    }
}

fn fold(operator: &str, elements: &[Value]) -> Applied {
    match (operator, elements) {
        (".all", _) => Ok(Value::Truth(gates::all(each(elements, Value::truth)?))),
        (".any", _) => Ok(Value::Truth(gates::any(each(elements, Value::truth)?))),
        (".sum", _) => Integer::sum(&each(elements, Value::integer)?).map(Value::Integer),
        (_, []) => Err("the array is empty".into()),
        (_, [only]) => only.clone().integer().map(Value::Integer),
        _ => {
            let (first, second) = elements.split_at(elements.len() / 2);
            let (first, second) = (fold(operator, first)?, fold(operator, second)?);
            match operator {
                ".prod" => binary("*", first, second),
                ".min" => choice(&first.compared(Relation::Less, &second)?, &first, &second),
                _ => choice(&first.compared(Relation::Less, &second)?, &second, &first),
            }
        }
    }
}

/// The infix operators that are not relations, sums, conjunctions or disjunctions.
pub fn binary(operator: &str, left: Value, right: Value) -> Applied {
    if ["*", "/", "mod"].contains(&operator) {
        let (left, right) = (left.integer()?, right.integer()?);
        return Ok(Value::Integer(match operator {
            "*" => left.times(&right)?,
            "/" if *left.range().start() < 0 => {
                return Err("what is divided must not be negative".into());
            }
            _ => left.divided_by(&right)?[usize::from(operator == "mod")].clone(),
        }));
    }
    let (left, right) = (left.truth()?, right.truth()?);
    Ok(Value::Truth(match operator {
        "->" => gates::implies(&left, &right),
        "<->" => gates::iff(&left, &right),
        "xor" => gates::xor(&left, &right),
        "|" => gates::or(&left, &right),
        "S" => left.binary(Binary::Since, right),
        // Spectra's tool reads `a T b` as `a S b`, except that `a` alone is enough in the first
        // step.
        _ => gates::or(
            &left.clone().unary(Unary::Historically),
            &left.binary(Binary::Since, right),
        ),
    }))
}
