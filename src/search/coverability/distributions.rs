//! Coverability without a specification: a weight distribution exists exactly if a tree does
//! (Section 3).

use super::shortage::explain_shortage;
use super::witness::covered_by_distribution;
use crate::backend::{Load, Refutation, Session};
use crate::model::wording::counted;
use crate::model::{Argument, CoverProblem, Decision, Result, Verdict};
use crate::runtime::Context;
use boundsynth_automata::cover::{LeastWeights, least_weights};
use boundsynth_data::budget::Stop;
use boundsynth_data::cover::Language;
use boundsynth_encodings::{Int, Model, weight_distribution};
use num_bigint::BigUint;
use std::collections::VecDeque;

/// Decides with the given branching, or finds the least that covers.
pub fn search(context: &Context, problem: &CoverProblem) -> Result<Decision> {
    let branching = problem
        .branching
        .unwrap_or_else(|| least_branching(context, &problem.language));
    let weights = match decide(context, &problem.language, branching) {
        Ok(weights) => weights,
        Err(argument) => return Ok(Decision::argued(Verdict::Uncoverable, argument)),
    };
    let decision = covered_by_distribution(context, problem, branching, weights)?;
    Ok(match problem.branching {
        Some(_) => decision,
        None => decision.noting(format!("the smallest branching that covers is {branching}")),
    })
}

fn least_branching(context: &Context, language: &Language) -> usize {
    // One direction for each successor always suffices.
    let widest = language.next.iter().map(Vec::len).max().unwrap_or(0);
    let narrower = Vec::from_iter(1..widest);
    1 + narrower.partition_point(|&branching| decide(context, language, branching).is_err())
}

/// The least weights, or why there are none. A named backend is asked even where iteration would
/// do.
pub fn decide(
    context: &Context,
    language: &Language,
    branching: usize,
) -> Result<Vec<BigUint>, Argument> {
    let by_iteration = || match least_weights(language, branching) {
        LeastWeights::Found(weights) => Some(Ok(weights)),
        LeastWeights::Impossible(shortage) => {
            Some(Err(explain_shortage(language, branching, &shortage, 0)))
        }
        LeastWeights::Undecided => None,
    };
    if context.options.backend.is_auto()
        && let Some(result) = by_iteration()
    {
        return result;
    }
    let sufficient = weight_distribution::sufficient_width(language, branching);
    let solved = widths(context, sufficient).into_iter().find_map(|width| {
        by_solver(
            context,
            language,
            branching,
            width,
            Refutation::decisive_if(width == sufficient),
        )
    });
    solved.ok_or_else(|| match by_iteration() {
        Some(Err(argument)) => argument,
        Some(Ok(_)) => {
            let solver = context.statistics().solver.clone().unwrap_or_default();
            Stop::Failed(format!(
                "the solver `{solver}` called a satisfiable formula unsatisfiable"
            ))
            .raise()
        }
        None => Argument {
            reason: "the solver refutes all weights up to the number of nodes at each depth".into(),
            evidence: Refutation::Decisive.evidence(&context.options),
        },
    })
}

/// The numbers of bits to try. Narrow weights are found sooner, but only the sufficient width
/// proves that there are none. A solver with integers gains nothing from them.
pub fn widths(context: &Context, sufficient: usize) -> VecDeque<usize> {
    let first = if Session::with(context, Refutation::Decisive).has_integers() {
        sufficient
    } else {
        sufficient.min(2)
    };
    std::iter::successors(Some(first), |&width| {
        (width < sufficient).then(|| sufficient.min(2 * width))
    })
    .collect()
}

fn by_solver(
    context: &Context,
    language: &Language,
    branching: usize,
    width: usize,
    refutation: Refutation,
) -> Option<Vec<BigUint>> {
    context.progress("weights", counted(width, "bit"));
    let mut session = Session::for_load(context, refutation, Load::Sums);
    let weights =
        session.encode(|encoder| weight_distribution::encode(encoder, language, branching, width));
    let found = values(&weights, &session.solve(&[])?);
    if !context.options.witness {
        return Some(found);
    }
    match least_weights(language, branching) {
        LeastWeights::Found(least) => Some(least),
        _ => Some(with_least_sum(&mut session, &weights, found)),
    }
}

fn values(weights: &[Int], model: &Model) -> Vec<BigUint> {
    weights.iter().map(|weight| model.value(weight)).collect()
}

/// The least weights are below all others, so bisecting on the sum finds them.
fn with_least_sum(session: &mut Session, weights: &[Int], mut best: Vec<BigUint>) -> Vec<BigUint> {
    let total = session.encode(|encoder| encoder.sum(&Vec::from_iter(weights)));
    let mut low = BigUint::ZERO;
    while low < best.iter().sum() {
        let middle: BigUint = (&low + best.iter().sum::<BigUint>()) / 2u8;
        let is_small = session.encode(|encoder| {
            let is_small = encoder.boolean();
            encoder.require_at_least(&[is_small], &encoder.constant(middle.clone()), &total);
            is_small
        });
        match session.solve(&[is_small]) {
            Some(model) => best = values(weights, &model),
            None => low = middle + 1u8,
        }
    }
    best
}
