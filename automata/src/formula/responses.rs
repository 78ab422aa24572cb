//! The *responses* in a formula: the places where it says that a request must be answered (Dwyer, Avrunin and
//! Corbett, *Patterns in property specifications for finite-state verification*).

use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Ltl, budget};

/// A longer request or answer is nothing that a person would speak of.
const MAX_SIZE: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Response {
    /// It has no future operator.
    pub request: Ltl,
    /// It has no temporal operator.
    pub answer: Ltl,
    /// Whether the answer may come later, as under `F`. Otherwise it is due in each step of the request.
    pub may_wait: bool,
}

/// Holds in the first step alone.
pub fn first_step() -> Ltl {
    Ltl::constant(true).unary(Unary::Previous).negated()
}

/// Without a double negation.
pub fn opposite(formula: &Ltl) -> Ltl {
    match formula.syntax() {
        Syntax::Unary(Unary::Not, inner) => inner.clone(),
        Syntax::Constant(value) => Ltl::constant(!value),
        _ => formula.clone().negated(),
    }
}

/// Those that a formula demands of a whole play.
pub fn responses(formula: &Ltl) -> Vec<Response> {
    let mut found = Vec::new();
    collect(&first_step(), formula, &mut found);
    found
}

/// Adds the responses of `request -> promise`.
fn collect(request: &Ltl, promise: &Ltl, found: &mut Vec<Response>) {
    budget::checkpoint();
    let and = |condition: Ltl| Ltl::all([request.clone(), condition]);
    let mut add = |answer: &Ltl, may_wait| {
        if is_propositional(answer) && request.size().max(answer.size()) <= MAX_SIZE {
            found.push(Response {
                request: request.clone(),
                answer: answer.clone(),
                may_wait,
            });
        }
    };
    match promise.syntax() {
        Syntax::Binary(Binary::Implies, condition, then) if condition.is_past() => {
            collect(&and(condition.clone()), then, found);
        }
        Syntax::And(parts) if !parts.iter().all(is_literal) => {
            parts.iter().for_each(|part| collect(request, part, found));
        }
        _ if is_propositional(promise) => add(promise, false),
        _ if let Some(answer) = within_bound(promise) => add(answer, true),
        Syntax::Unary(Unary::Eventually, answer) => add(answer, true),
        Syntax::Unary(Unary::Next | Unary::StrongNext, later) => {
            collect(&request.clone().unary(Unary::Previous), later, found);
        }
        Syntax::Unary(Unary::Always, body)
            if *request == first_step() || *request == Ltl::constant(true) =>
        {
            collect(&Ltl::constant(true), body, found);
        }
        Syntax::Unary(Unary::Always, body) => {
            collect(&request.clone().unary(Unary::Once), body, found);
        }
        Syntax::Binary(operator @ (Binary::Until | Binary::WeakUntil), held, end)
            if end.is_past() =>
        {
            if *operator == Binary::Until {
                add(end, true);
            }
            collect(
                &Ltl::all([pending(request, end), opposite(end)]),
                held,
                found,
            );
        }
        Syntax::Binary(Binary::Release, end, held) if end.is_past() => {
            collect(&pending(request, end), held, found);
        }
        Syntax::Or(parts) => {
            let (excuses, promises): (Vec<&Ltl>, Vec<&Ltl>) =
                parts.iter().partition(|part| part.is_past());
            if let [only] = promises[..] {
                collect(
                    &and(Ltl::all(excuses.into_iter().map(opposite))),
                    only,
                    found,
                );
            }
        }
        _ => {}
    }
}

/// Holds from a request on, up to and with the step of its answer.
pub fn pending(request: &Ltl, answer: &Ltl) -> Ltl {
    match request.syntax() {
        Syntax::Constant(true) => request.clone(),
        _ => answer
            .clone()
            .unary(Unary::Previous)
            .negated()
            .binary(Binary::Since, request.clone()),
    }
}

fn is_propositional(formula: &Ltl) -> bool {
    !formula.is_temporal() && formula.operands().all(is_propositional)
}

fn is_literal(formula: &Ltl) -> bool {
    formula.size() <= 2 && is_propositional(formula)
}

/// The `b` of `b | X b | X X b` or `b | X (b | X b)`, which is how `F[0:2] b` is written out.
fn within_bound(promise: &Ltl) -> Option<&Ltl> {
    let Syntax::Or(parts) = promise.syntax() else {
        return None;
    };
    let (answer, later) = parts
        .split_first()
        .filter(|(first, _)| is_propositional(first))?;
    let is_later_answer = |mut part: &Ltl| {
        while let Syntax::Unary(Unary::Next | Unary::StrongNext, inner) = part.syntax() {
            part = inner;
        }
        part == answer || within_bound(part) == Some(answer)
    };
    later.iter().all(is_later_answer).then_some(answer)
}
