//! Finds the first depth at which no tree covers the short words and stays in the winning states.
//!
//! Once each word has a state of its own, a weight-ranking with one slot exists exactly if such a tree does.

use super::weight_distribution::by_growing_widths;
use crate::model::Argument;
use crate::runtime::Context;
use crate::search::cover_task::{CoverTask, Coverage};
use boundsynth_data::cover::Language;
use boundsynth_encodings::weight_ranking::WeightRanking;

/// The search ends at this depth, or when the words up to its depth are more than this.
const MAX_DEPTH: usize = 200;
const MAX_WORDS: usize = 20_000;

pub fn solve(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let arena = &task
        .branches
        .filter(|_| task.known_ranking.get().is_none())?
        .arena;
    let refutation = |depth: usize| {
        context.progress("refutation", format!("depth {depth}"));
        let language = &task.language.unrolled(depth, MAX_WORDS);
        let encoding = WeightRanking {
            language,
            arena,
            slots: 1,
        };
        by_growing_widths(context, encoding.sufficient_width(), |session, width| {
            session.find(&encoding, width)
        })
        .err()
    };
    // A tree to some depth is one to each smaller depth, so the first without one is found by bisection.
    let mut with_tree = 0;
    let (mut depth, mut confirmation) =
        probed_depths(task.language).into_iter().find_map(|depth| {
            let refuted = refutation(depth).map(|confirmation| (depth, confirmation));
            with_tree = if refuted.is_some() { with_tree } else { depth };
            refuted
        })?;
    while with_tree + 1 < depth {
        let middle = with_tree.midpoint(depth);
        match refutation(middle) {
            Some(earlier) => (depth, confirmation) = (middle, earlier),
            None => with_tree = middle,
        }
    }
    let reason = format!(
        "no tree is left at depth {depth}: none covers the words of {} \
         letters and can still meet the specification",
        depth + 1
    );
    Some(Coverage::NoTree(Argument {
        reason,
        confirmation,
    }))
}

/// The depths by which the words have doubled, and the greatest within the limits. Together they
/// have only a few times the words of the last.
fn probed_depths(language: &Language) -> Vec<usize> {
    let mut probes = Vec::new();
    let mut words_at_last_probe = 0;
    let mut greatest = None;
    // The state after each word of the present length.
    let mut longest_words = vec![0];
    let mut words = 1;
    for depth in 1..=MAX_DEPTH {
        let longer = longest_words
            .iter()
            .flat_map(|&state| &language.next[state]);
        longest_words = longer.copied().take(MAX_WORDS).collect();
        words += longest_words.len();
        if longest_words.is_empty() || words > MAX_WORDS {
            break;
        }
        greatest = Some(depth);
        if words >= 2 * words_at_last_probe {
            probes.push(depth);
            words_at_last_probe = words;
        }
    }
    probes.extend(greatest);
    probes.dedup();
    probes
}
