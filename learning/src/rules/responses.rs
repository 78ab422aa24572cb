//! The memory that a specification itself calls for. Where it says `a -> F b`, a controller is likely to know whether an
//! `a` is pending, and for how long it has been.

use super::term::{Bits, Stage, Term, choice_among, latch, previous};
use super::variables::Signals;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Bdd, Ltl, budget};
use rustc_hash::FxHashSet;

const PENDING: Bits = 1.0;
const WAITING_TIME: Bits = 2.0;
/// A larger request or answer is nothing that a rule would speak of.
const MAX_SIZE: usize = 2000;

/// A request and its answer, neither of them temporal.
type Response = (Bdd, Bdd);

/// Whether a request is open now, and whether it has been for some steps, fewer than `longest`. Requests that are answered
/// by the elements of a bus form a vector.
pub fn pending_requests(specification: &Ltl, signals: &Signals, longest: usize) -> Vec<Term> {
    let mut responses = Numbering::default();
    collect(specification, &mut FxHashSet::default(), &mut responses);
    let mut groups = Vec::new();
    for bus in signals
        .outputs
        .iter()
        .map(|variable| &variable.term)
        .filter(|term| term.width() > 1)
    {
        let answering = |element: &Ltl| {
            let element = element.to_guard()?;
            responses
                .iter()
                .copied()
                .find(|(_, answer)| answer.implies(element))
        };
        groups.extend(
            bus.formulas
                .iter()
                .map(answering)
                .collect::<Option<Vec<Response>>>(),
        );
    }
    let single = responses
        .iter()
        .filter(|response| !groups.iter().flatten().any(|own| own == *response));
    groups.extend(Vec::from_iter(single.map(|&response| vec![response])));
    let cost = PENDING + choice_among(groups.len());
    groups
        .iter()
        .enumerate()
        .flat_map(|(number, group)| {
            terms(format!("pending{number}"), cost, group, signals, longest)
        })
        .collect()
}

fn terms(
    name: String,
    cost: Bits,
    responses: &[Response],
    signals: &Signals,
    longest: usize,
) -> Vec<Term> {
    let unanswered = |&(request, answer): &Response| {
        latch(Ltl::from_guard(request & !answer), Ltl::from_guard(answer))
    };
    let left_open = Vec::from_iter(responses.iter().map(unanswered));
    let formulas = left_open.iter().cloned().map(previous).collect();
    let earlier = Term {
        formulas,
        stage: Stage::Past,
        cost,
        is_circumstance: false,
        name: format!("Y {name}"),
    };
    let requests = responses.iter().map(|&(request, _)| request);
    let now = Term {
        stage: signals.stage_of(&Bdd::joint_support(requests)),
        ..earlier.derived(name.clone(), 0.0, responses.len(), |at| {
            Ltl::any([Ltl::from_guard(responses[at].0), earlier.at(at)])
        })
    };
    let mut terms = vec![now, earlier];
    for steps in 2..longest {
        let shorter = &terms[terms.len() - 1];
        let longer = |at: usize| previous(Ltl::all([left_open[at].clone(), shorter.at(at)]));
        let timer = shorter.derived(format!("H[1:{steps}] {name}"), 0.0, responses.len(), longer);
        terms.push(Term {
            cost: cost + WAITING_TIME + 2.0 * choice_among(steps),
            ..timer
        });
    }
    terms
}

fn collect(formula: &Ltl, seen: &mut FxHashSet<usize>, responses: &mut Numbering<Response>) {
    budget::checkpoint();
    if !seen.insert(formula.identity()) {
        return;
    }
    let is_small = |guard: &Bdd| Ltl::from_guard(*guard).size() <= MAX_SIZE;
    let response = |request: Option<Bdd>, promise: &Ltl| {
        request
            .filter(is_small)
            .zip(awaited(promise).filter(is_small))
    };
    responses.extend(match formula.syntax() {
        Syntax::Binary(Binary::Implies, request, promise) => response(request.to_guard(), promise),
        Syntax::Or(parts) => parts.split_last().and_then(|(promise, excuses)| {
            response(Ltl::any(excuses.to_vec()).negated().to_guard(), promise)
        }),
        _ => None,
    });
    formula
        .operands()
        .for_each(|operand| collect(operand, seen, responses));
}

/// The `b` of `F b`, `X F b` or `a U b`.
fn awaited(promise: &Ltl) -> Option<Bdd> {
    match promise.syntax() {
        Syntax::Unary(Unary::Eventually, answer) | Syntax::Binary(Binary::Until, _, answer) => {
            answer.to_guard()
        }
        Syntax::Unary(Unary::Next, later) => awaited(later),
        _ => None,
    }
}
