//! Boolean operators that fold their constant operands away.

use boundsynth_data::Ltl;
use boundsynth_data::ltl::{Binary, Syntax, Unary};

pub fn constant(formula: &Ltl) -> Option<bool> {
    match *formula.syntax() {
        Syntax::Constant(value) => Some(value),
        _ => None,
    }
}

pub fn not(formula: &Ltl) -> Ltl {
    match formula.syntax() {
        Syntax::Constant(value) => Ltl::constant(!value),
        Syntax::Unary(Unary::Not, inner) => inner.clone(),
        _ => formula.clone().negated(),
    }
}

fn junction(is_conjunction: bool, parts: impl IntoIterator<Item = Ltl>) -> Ltl {
    let parts = Vec::from_iter(parts);
    match parts
        .iter()
        .any(|part| constant(part) == Some(!is_conjunction))
    {
        true => Ltl::constant(!is_conjunction),
        false => Ltl::junction(is_conjunction, parts),
    }
}

pub fn all(parts: impl IntoIterator<Item = Ltl>) -> Ltl {
    junction(true, parts)
}

pub fn any(parts: impl IntoIterator<Item = Ltl>) -> Ltl {
    junction(false, parts)
}

pub fn and(left: &Ltl, right: &Ltl) -> Ltl {
    all([left.clone(), right.clone()])
}

pub fn or(left: &Ltl, right: &Ltl) -> Ltl {
    any([left.clone(), right.clone()])
}

pub fn implies(premise: &Ltl, conclusion: &Ltl) -> Ltl {
    match constant(premise).or(constant(conclusion)) {
        Some(_) => or(&not(premise), conclusion),
        None => premise.clone().binary(Binary::Implies, conclusion.clone()),
    }
}

pub fn iff(left: &Ltl, right: &Ltl) -> Ltl {
    match (constant(left), constant(right)) {
        (Some(true), _) => right.clone(),
        (Some(false), _) => not(right),
        (None, Some(_)) => iff(right, left),
        (None, None) => left.clone().binary(Binary::Iff, right.clone()),
    }
}

pub fn xor(left: &Ltl, right: &Ltl) -> Ltl {
    not(&iff(left, right))
}

/// Whether at least two of the three hold. The last stands only once in it, so a chain of these is
/// as long as its links.
pub fn majority(first: &Ltl, second: &Ltl, last: &Ltl) -> Ltl {
    match (constant(first), constant(second)) {
        (Some(true), _) => or(second, last),
        (Some(false), _) => and(second, last),
        (None, Some(_)) => majority(second, first, last),
        (None, None) => or(&and(first, second), &and(&or(first, second), last)),
    }
}

pub fn next(formula: &Ltl) -> Ltl {
    match constant(formula) {
        Some(_) => formula.clone(),
        None => formula.clone().unary(Unary::Next),
    }
}
