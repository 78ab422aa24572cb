//! From what the engines have found to a checked decision.

use super::witness::{covered_by_distribution, covered_by_ranking};
use crate::model::wording::counted;
use crate::model::{CoverProblem, Decision, Result, Verdict, limits};
use crate::runtime::Context;
use crate::search::cover_task::{Branches, CoverTask, Coverage};
use crate::search::engines;
use boundsynth_data::budget;
use std::sync::OnceLock;

/// Decides with the branching that the problem or its specification gives, or finds the least that covers.
pub fn cover(context: &Context, problem: &CoverProblem) -> Result<Decision> {
    let (language, memory, branches) = (&problem.language, problem.memory, Branches::of(problem));
    let decide = |branching| {
        let task = CoverTask {
            language,
            branching,
            memory,
            branches: branches.as_ref(),
            known_ranking: OnceLock::new(),
            iterated: OnceLock::new(),
        };
        let coverage = engines::cover(context, &task);
        if coverage.is_none() && branches.is_none() {
            budget::give_up("no engine decides this problem");
        }
        coverage
    };
    let given = branches
        .as_ref()
        .map(|branches| branches.arena.directions.len())
        .or(problem.branching);
    let branching = given.unwrap_or_else(|| {
        // One direction for each successor always suffices.
        let widest = language.next.iter().map(Vec::len).max().unwrap_or(0);
        let is_too_narrow =
            |&branching: &usize| matches!(decide(branching), Some(Coverage::NoTree(_)));
        1 + Vec::from_iter(1..widest).partition_point(is_too_narrow)
    });
    match (decide(branching), &branches) {
        (Some(Coverage::NoTree(argument)), _) => {
            Ok(Decision::argued(Verdict::Uncoverable, argument))
        }
        (Some(Coverage::Ranking(groups)), Some(branches)) => {
            covered_by_ranking(context, problem, branches, groups)
        }
        (Some(Coverage::Distribution(weights)), None) => {
            let mut decision = covered_by_distribution(context, problem, branching, weights)?;
            decision.notes.extend(
                given
                    .is_none()
                    .then(|| format!("the smallest branching that covers is {branching}")),
            );
            Ok(decision)
        }
        _ => {
            let slots = counted(memory.unwrap_or(limits::BOUND), "slot");
            let reason =
                format!("no weight-ranking has at most {slots}, which does not rule out a tree");
            Ok(Decision::because(Verdict::Unknown, reason))
        }
    }
}
