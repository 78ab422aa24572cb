//! Coverability without a specification: a weight distribution exists exactly if a tree does
//! (Chatterjee and Piterman, *Coverability*, Section 3).

use super::node_counting::explain_shortage;
use crate::backend::{Load, Refutation, Session};
use crate::model::wording::counted;
use crate::model::{Argument, Confirmation};
use crate::runtime::Context;
use crate::search::cover_task::{CoverTask, Coverage};
use boundsynth_covers::LeastWeights;
use boundsynth_data::budget::Stop;
use boundsynth_encodings::weight_distribution::WeightDistribution;
use boundsynth_encodings::{Encoding, Int, Model};
use num_bigint::BigUint;
use std::collections::VecDeque;

/// Iteration, where that ends, gives the plainer reason and the least weights.
pub fn solve(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let (language, branching) = (task.language, task.branching);
    let iterated = task.least_weights();
    if task.branches.is_some() && matches!(iterated, LeastWeights::Found(_)) {
        return None;
    }
    let encoding = WeightDistribution {
        language,
        branching,
    };
    let must_minimize = context.options.witness && matches!(iterated, LeastWeights::Undecided);
    let solve = |mut session: Session, width| {
        context.progress("weights", counted(width, "bit"));
        let weights = session.encode(|encoder| encoding.encode(encoder, width));
        let decode = |model: Model| {
            encoding
                .decode(&weights, &model)
                .expect("each state has a weight")
        };
        let found = decode(session.solve(&[]).ok_or_else(|| session.confirmation())?);
        Ok(match must_minimize {
            true => with_least_sum(&mut session, &weights, found, decode),
            false => found,
        })
    };
    let solved = by_growing_widths(context, encoding.sufficient_width(), solve);
    Some(match (solved, iterated) {
        (Ok(_), _) if task.branches.is_some() => return None,
        (Ok(_), LeastWeights::Found(weights)) => Coverage::Distribution(weights.clone()),
        (Ok(weights), _) => Coverage::Distribution(weights),
        (Err(_), LeastWeights::Impossible(shortage)) => {
            Coverage::NoTree(explain_shortage(language, branching, shortage, 0))
        }
        (Err(confirmation), LeastWeights::Undecided) => {
            let reason =
                "the solver refutes all weights up to the number of nodes at each depth".into();
            Coverage::NoTree(Argument {
                reason,
                confirmation,
            })
        }
        (Err(_), LeastWeights::Found(_)) => {
            let solver = context.statistics().solver.clone().unwrap_or_default();
            Stop::Failed(format!(
                "the solver `{solver}` called a satisfiable formula unsatisfiable"
            ))
            .raise()
        }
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

/// The first solution at any of the [`widths`], or the refutation at the sufficient one.
pub fn by_growing_widths<T>(
    context: &Context,
    sufficient: usize,
    solve: impl Fn(Session, usize) -> Result<T, Confirmation>,
) -> Result<T, Confirmation> {
    let at = |width| {
        let refutation = Refutation::decisive_if(width == sufficient);
        solve(Session::for_load(context, refutation, Load::Sums), width)
    };
    let mut narrower = widths(context, sufficient)
        .into_iter()
        .filter(|&width| width < sufficient);
    narrower
        .find_map(|width| at(width).ok())
        .map_or_else(|| at(sufficient), Ok)
}

/// The least weights are below all others, so bisecting on the sum finds them.
fn with_least_sum(
    session: &mut Session,
    weights: &[Int],
    mut best: Vec<BigUint>,
    decode: impl Fn(Model) -> Vec<BigUint>,
) -> Vec<BigUint> {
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
            Some(model) => best = decode(model),
            None => low = middle + 1u8,
        }
    }
    best
}
