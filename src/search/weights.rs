//! Decides coverability with a given branching, or finds the least branching.

use super::{CoverProblem, cover, covering};
use crate::Verdict;
use crate::answer::Finding;
use crate::backend::Session;
use crate::error::Result;
use crate::formats::counted;
use crate::job::Context;
use boundsynth_automata::cover::{Distribution, Language, Shortage, least_weights};
use boundsynth_encodings::weight_distribution;
use num_bigint::BigUint;
use serde_json::json;

/// Weights are raised about this often for each state before the solver takes over.
pub const EFFORT: usize = 400;

/// The first `skipped` letters of the word are no part of the language.
pub fn explain(language: &Language, shortage: &Shortage, skipped: usize) -> String {
    let word = language.word_to(shortage.state);
    let needed = shortage
        .needed
        .as_ref()
        .map_or("no number of nodes is enough".into(), |needed| format!("at least {needed} nodes are needed"));
    let place = if word.len() > skipped {
        format!("after the word {}", cover::spelled(language, &word[skipped..]))
    } else {
        "at the start".into()
    };
    format!("nodes run out {place}: {needed} for its continuations, and that depth has {}", shortage.available)
}

/// Narrow weights are tried first, since they are found sooner; only the sufficient width proves that there are none.
pub fn widths(sufficient: usize, has_integers: bool) -> impl Iterator<Item = usize> {
    let first = if has_integers { sufficient } else { sufficient.min(2) };
    std::iter::successors(Some(first), move |&width| (width < sufficient).then(|| sufficient.min(2 * width)))
}

/// The least weights by the solver alone: they are below all others, so theirs is the least sum.
fn by_solver(context: &Context, language: &Language, branching: usize) -> Option<Vec<BigUint>> {
    let sufficient = weight_distribution::sufficient_width(language, branching);
    widths(sufficient, Session::new(context).has_integers()).find_map(|width| {
        context.progress("weights", counted(width, "bit"));
        let mut session = Session::new(context);
        let weights = session.encode(|encoder| weight_distribution::encode(encoder, language, branching, width));
        let values =
            |model: boundsynth_encodings::Model| weights.iter().map(|weight| model.value(weight)).collect::<Vec<_>>();
        let mut best = values(session.solve(&[])?);
        if !context.options.witness {
            return Some(best);
        }
        if let Some(Ok(least)) = least_weights(language, branching, EFFORT) {
            return Some(least);
        }
        let (total, mut low) =
            (session.encode(|encoder| encoder.sum(&weights.iter().collect::<Vec<_>>())), BigUint::ZERO);
        while low < best.iter().sum() {
            let middle: BigUint = (&low + best.iter().sum::<BigUint>()) / 2u8;
            let small = session.encode(|encoder| {
                let small = encoder.boolean();
                encoder.require_at_least(&[small], &encoder.constant(middle.clone()), &total);
                small
            });
            match session.solve(&[small]) {
                Some(model) => best = values(model),
                None => low = middle + 1u8,
            }
        }
        Some(best)
    })
}

/// The least weights, or why there are none.
pub fn decide(context: &Context, language: &Language, branching: usize) -> Result<Vec<BigUint>, String> {
    let raised = || {
        least_weights(language, branching, EFFORT)
            .map(|result| result.map_err(|shortage| explain(language, &shortage, 0)))
    };
    context.options.backend.is_auto().then(raised).flatten().unwrap_or_else(|| {
        let unexplained = || "the solver refutes all weights up to the number of nodes at each depth".into();
        by_solver(context, language, branching)
            .ok_or_else(|| raised().and_then(Result::err).unwrap_or_else(unexplained))
    })
}

pub fn finding(context: &Context, problem: &CoverProblem, branching: usize, weights: Vec<BigUint>) -> Result<Finding> {
    let distribution = Distribution { language: &problem.language, branching, weights };
    covering::covered(context, problem, &distribution, || {
        let named = || problem.language.names.iter().zip(&distribution.weights);
        let lines = named().map(|(name, weight)| format!("weight {name} = {weight}"));
        let weights: serde_json::Map<_, _> =
            named().map(|(name, weight)| (name.clone(), weight.to_string().into())).collect();
        (
            json!({"branching": branching, "weights": weights}),
            [format!("branching {branching}")].into_iter().chain(lines).collect(),
        )
    })
}

pub fn search(context: &Context, problem: &CoverProblem, branching: Option<usize>) -> Result<Finding> {
    let language = &problem.language;
    // One direction for each successor always suffices.
    let widest = language.next.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let least = || {
        1 + (1..widest).collect::<Vec<_>>().partition_point(|&branching| decide(context, language, branching).is_err())
    };
    let chosen = branching.unwrap_or_else(least);
    match decide(context, language, chosen) {
        Ok(weights) if branching.is_none() => Ok(finding(context, problem, chosen, weights)?
            .noting(format!("the smallest branching that covers is {chosen}"))),
        Ok(weights) => finding(context, problem, chosen, weights),
        Err(reason) => Ok(Finding::because(Verdict::Uncoverable, reason)),
    }
}
