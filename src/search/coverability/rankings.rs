//! Coverability under a specification (Section 4). A weight-ranking is sufficient but not
//! necessary, so a second search looks for an infinite word that no branch may have, and
//! for a depth at which no tree is left.

use super::distributions;
use super::endless_word::refute_by_endless_word;
use super::instance::Constrained;
use super::lost_root::explain_lost_root;
use super::shortage::{explain_crowding, explain_shortage};
use super::witness::covered_by_ranking;
use crate::backend::{Load, Refutation, Session};
use crate::model::wording::counted;
use crate::model::{Argument, Decision, Result, Verdict, limits};
use crate::runtime::{Context, Race, RaceResult};
use crate::search::verification;
use boundsynth_automata::cover::{
    Arena, LeastWeights, crowded_word, least_weights, uniform_ranking,
};
use boundsynth_data::Bdd;
use boundsynth_data::bdd::{HasGuards, Shareable};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::cover::{Group, Language};
use boundsynth_encodings::weight_ranking;
use std::collections::VecDeque;

/// The search for a proof of "no" ends when the words up to its depth are more than this.
const MAX_WORDS: usize = 20_000;
const MAX_DEPTH: usize = 200;

/// Each of the two refutations gets this much before the other has its turn.
const SHALLOW_SEARCH: Work = Work::millis(200);
const DETERMINIZING: Work = Work::millis(1000);

/// Each iteration gets this much before the solver is asked.
const ITERATING: Work = Work::millis(1000);

#[derive(Clone)]
enum Found {
    Ranking(Vec<Group>),
    NoTree(Argument),
}

// SAFETY: it holds only numbers and a string.
unsafe impl Shareable for Found {}

impl HasGuards for Found {
    fn each_guard(&mut self, _: &mut dyn FnMut(&mut Bdd)) {}
}

impl RaceResult for Found {
    fn is_yes(&self) -> bool {
        matches!(self, Found::Ranking(_))
    }
}

pub fn search(context: &Context, instance: &Constrained) -> Result<Decision> {
    let most_slots = instance.problem.memory.unwrap_or(limits::BOUND);
    match find(context, instance) {
        Some(Found::Ranking(groups)) => covered_by_ranking(context, instance, groups),
        Some(Found::NoTree(argument)) => Ok(Decision::argued(Verdict::Uncoverable, argument)),
        None => {
            let slots = counted(most_slots, "slot");
            let reason =
                format!("no weight-ranking has at most {slots}, which does not rule out a tree");
            Ok(Decision::because(Verdict::Unknown, reason))
        }
    }
}

fn find(context: &Context, instance: &Constrained) -> Option<Found> {
    let language = &instance.problem.language;
    if instance.arena.root.is_none() {
        return Some(Found::NoTree(explain_lost_root(context, instance)));
    }
    // What no tree covers, no tree covers that meets the specification.
    let branching = instance.arena.directions.len();
    let has_enough_nodes = match least_weights(language, branching) {
        LeastWeights::Impossible(shortage) => {
            return Some(Found::NoTree(explain_shortage(
                language, branching, &shortage, 0,
            )));
        }
        LeastWeights::Found(_) => true,
        LeastWeights::Undecided => false,
    };
    let uniform = match by_iteration(context, language, &instance.arena) {
        Some(Found::Ranking(groups)) if Group::slots(&groups) > 1 => Some(groups),
        Some(found) => return Some(found),
        None => None,
    };
    let mut race = Race::new(context, instance);
    // At most one of the two can succeed, and neither's failure ends the other. So the verdict does
    // not depend on which is faster.
    race.add(|instance| find_ranking(context, instance, uniform).map(Found::Ranking));
    race.add(|instance| {
        let shortage = if has_enough_nodes {
            None
        } else {
            distributions::decide(context, language, branching).err()
        };
        let by_endless_word =
            |work| budget::attempt(work, || refute_by_endless_word(context, instance)).ok()?;
        // A finite depth is the plainer reason, but the search for one may be long in vain.
        let by_depth = |work| {
            budget::attempt(work, || refute_by_depth(context, language, &instance.arena)).ok()?
        };
        shortage
            .or_else(|| by_depth(SHALLOW_SEARCH))
            .or_else(|| by_endless_word(DETERMINIZING))
            .or_else(|| refute_by_depth(context, language, &instance.arena))
            .or_else(|| by_endless_word(Work::UNLIMITED))
            .map(Found::NoTree)
    });
    race.run()
}

/// A named backend is asked even where iteration would do.
fn by_iteration(context: &Context, language: &Language, arena: &Arena) -> Option<Found> {
    if !context.options.backend.is_auto() {
        return None;
    }
    context.progress("rankings", "counting by direction");
    if let Ok(Some(groups)) = budget::attempt(ITERATING, || uniform_ranking(language, arena)) {
        return Some(Found::Ranking(groups));
    }
    let crowded = budget::attempt(ITERATING, || crowded_word(language, arena)).ok()??;
    Some(Found::NoTree(explain_crowding(language, arena, &crowded)))
}

fn solve(
    mut session: Session,
    language: &Language,
    arena: &Arena,
    slots: usize,
    width: usize,
) -> Option<Vec<Group>> {
    let layout =
        session.encode(|encoder| weight_ranking::encode(encoder, language, arena, slots, width));
    let model = session.solve(&[])?;
    Some(
        layout
            .decode(language, arena, &model)
            .unwrap_or_else(|| verification::refuse("the model has no groups")),
    )
}

/// A number of slots, with the widths that are still to be tried.
struct Candidate {
    slots: usize,
    widths: VecDeque<usize>,
}

/// Slots and widths grow together, so that no hard "no" at a great width holds up an easy "yes"
/// with more slots. The solver looks only for fewer slots than a `known` ranking has.
fn find_ranking(
    context: &Context,
    Constrained { problem, arena, .. }: &Constrained,
    mut known: Option<Vec<Group>>,
) -> Option<Vec<Group>> {
    let language = &problem.language;
    let has_integers = Session::new(context).has_integers();
    let mut candidates = Vec::new();
    for round in 1.. {
        if round <= problem.memory.unwrap_or(limits::BOUND) {
            if let Some(groups) = known.take_if(|groups| Group::slots(groups) == round) {
                return Some(groups);
            }
            let widths = distributions::widths(
                context,
                weight_ranking::sufficient_width(language, arena, round),
            );
            candidates.push(Candidate {
                slots: round,
                widths,
            });
        }
        candidates.retain(|candidate| !candidate.widths.is_empty());
        if candidates.is_empty() {
            break;
        }
        // A width waits until the round reaches half of it, unless all slots are already in play.
        let all_in_play = problem.memory.is_some_and(|memory| round >= memory);
        let is_due = |width: &mut usize| has_integers || all_in_play || *width <= 2 * round;
        for Candidate { slots, widths } in candidates.iter_mut().rev() {
            let Some(width) = widths.pop_front_if(is_due) else {
                continue;
            };
            context.progress(
                "rankings",
                format!("{}, {}", counted(*slots, "slot"), counted(width, "bit")),
            );
            let session = Session::for_load(context, Refutation::Incidental, Load::Sums);
            if let Some(groups) = solve(session, language, arena, *slots, width) {
                return Some(groups);
            }
        }
    }
    None
}

/// Finds the first depth at which no tree covers the short words and stays in the winning states.
/// Once each word has a state of its own, a ranking with one slot exists exactly if such a tree
/// does.
fn refute_by_depth(context: &Context, language: &Language, arena: &Arena) -> Option<Argument> {
    let has_tree = |&depth: &usize| {
        context.progress("refutation", format!("depth {depth}"));
        let words = language.unrolled(depth, MAX_WORDS);
        let sufficient = weight_ranking::sufficient_width(&words, arena, 1);
        distributions::widths(context, sufficient)
            .into_iter()
            .any(|width| {
                let refutation = Refutation::decisive_if(width == sufficient);
                let session = Session::for_load(context, refutation, Load::Sums);
                solve(session, &words, arena, 1, width).is_some()
            })
    };
    let probes = probed_depths(language);
    let refuted = probes.iter().position(|depth| !has_tree(depth))?;
    // A tree to some depth is one to each smaller depth, so the first without one is found by bisection.
    let after_last_tree = probes[..refuted].last().map_or(1, |depth| depth + 1);
    let skipped = Vec::from_iter(after_last_tree..probes[refuted]);
    let depth = after_last_tree + skipped.partition_point(has_tree);
    let reason = format!(
        "no tree is left at depth {depth}: none covers the words of {} \
         letters and can still meet the specification",
        depth + 1
    );
    Some(Argument {
        reason,
        evidence: Refutation::Decisive.evidence(&context.options),
    })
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
