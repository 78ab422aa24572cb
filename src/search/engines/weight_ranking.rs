//! Coverability under a specification, by a weight-ranking (Chatterjee and Piterman, *Coverability*,
//! Section 4). That is sufficient but not necessary.

use super::weight_distribution::widths;
use crate::backend::{Load, Refutation, Session};
use crate::model::limits;
use crate::model::wording::counted;
use crate::runtime::Context;
use crate::search::cover_task::{CoverTask, Coverage};
use boundsynth_data::cover::Group;
use boundsynth_encodings::weight_ranking::WeightRanking;
use std::collections::VecDeque;

/// A number of slots, with the widths that are still to be tried.
struct Candidate<'a> {
    encoding: WeightRanking<'a>,
    widths: VecDeque<usize>,
}

/// Slots and widths grow together, so that no hard "no" at a great width holds up an easy "yes"
/// with more slots.
pub fn solve(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let (language, arena) = (task.language, &task.branches?.arena);
    let has_integers = Session::new(context).has_integers();
    let mut candidates = Vec::new();
    for round in 1.. {
        if round <= task.memory.unwrap_or(limits::BOUND) {
            if let Some(known) = task
                .known_ranking
                .get()
                .filter(|known| Group::slots(known) == round)
            {
                return Some(Coverage::Ranking(known.clone()));
            }
            let encoding = WeightRanking {
                language,
                arena,
                slots: round,
            };
            let widths = widths(context, encoding.sufficient_width());
            candidates.push(Candidate { encoding, widths });
        }
        candidates.retain(|candidate| !candidate.widths.is_empty());
        if candidates.is_empty() {
            break;
        }
        // A width waits until the round reaches half of it, unless all slots are already in play.
        let all_in_play = task.memory.is_some_and(|memory| round >= memory);
        let is_due = |width: &mut usize| has_integers || all_in_play || *width <= 2 * round;
        for Candidate { encoding, widths } in candidates.iter_mut().rev() {
            let Some(width) = widths.pop_front_if(is_due) else {
                continue;
            };
            context.progress(
                "rankings",
                format!(
                    "{}, {}",
                    counted(encoding.slots, "slot"),
                    counted(width, "bit")
                ),
            );
            let session = Session::for_load(context, Refutation::Incidental, Load::Sums);
            if let Ok(groups) = session.find(encoding, width) {
                return Some(Coverage::Ranking(groups));
            }
        }
    }
    None
}
