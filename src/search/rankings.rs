//! Coverability under a specification: weight-rankings for "yes", beside a depth without any tree for "no".

use super::cover::Rules;
use super::{CoverProblem, Racer, covering, race, verify, weights};
use crate::answer::Finding;
use crate::backend::Session;
use crate::error::Result;
use crate::formats::counted;
use crate::job::{Context, locked};
use crate::{Verdict, limits};
use boundsynth_automata::budget;
use boundsynth_automata::cover::{Group, Language, Ranking};
use boundsynth_encodings::weight_ranking;
use serde_json::json;
use std::sync::Mutex;

/// The search for a proof of "no" ends when the words up to its depth are more than this.
const MAX_WORDS: usize = 20_000;
const MAX_DEPTH: usize = 200;

fn solve(context: &Context, language: &Language, rules: &Rules, slots: usize, width: usize) -> Option<Vec<Group>> {
    let mut session = Session::new(context);
    let layout = session.encode(|encoder| weight_ranking::encode(encoder, language, &rules.arena, slots, width));
    let model = session.solve(&[])?;
    Some(layout.decode(language, &rules.arena, &model).unwrap_or_else(|| verify::refuse("the model has no groups")))
}

/// Slots and widths grow together, so that no hard "no" at a great width holds up an easy "yes" with more slots.
fn find_ranking(context: &Context, language: &Language, rules: &Rules, memory: Option<usize>) -> Option<Vec<Group>> {
    let (has_integers, mut pending) = (Session::new(context).has_integers(), Vec::new());
    for round in 1.. {
        if round <= memory.unwrap_or(limits::BOUND) {
            pending.push((
                round,
                weights::widths(weight_ranking::sufficient_width(language, &rules.arena, round), has_integers)
                    .peekable(),
            ));
        }
        pending.retain_mut(|(_, widths)| widths.peek().is_some());
        for (slots, widths) in pending.iter_mut().rev() {
            // A width waits until the round reaches half of it, unless all slots are already in play.
            let all_in_play = memory.is_some_and(|memory| round >= memory);
            let Some(width) = widths.next_if(|&width| has_integers || all_in_play || width <= 2 * round) else {
                continue;
            };
            context.progress("rankings", format!("{}, {}", counted(*slots, "slot"), counted(width, "bit")));
            if let Some(groups) = solve(context, language, rules, *slots, width) {
                return Some(groups);
            }
        }
        if pending.is_empty() {
            break;
        }
    }
    None
}

/// The first depth at which no tree covers the short words and stays in the winning states.
fn find_depth(context: &Context, language: &Language, rules: &Rules) -> Option<usize> {
    (1..=MAX_DEPTH).find(|&depth| {
        context.progress("refutation", format!("depth {depth}"));
        let words = language.unrolled(depth, MAX_WORDS);
        let mut widths = weights::widths(
            weight_ranking::sufficient_width(&words, &rules.arena, 1),
            Session::new(context).has_integers(),
        );
        widths.all(|width| solve(context, &words, rules, 1, width).is_none())
    })
}

pub fn finding(context: &Context, problem: &CoverProblem, rules: &Rules, groups: Vec<Group>) -> Result<Finding> {
    let ranking = Ranking { language: &problem.language, arena: &rules.arena, groups };
    covering::covered(context, problem, &ranking, || {
        let slots = ranking.groups.iter().map(|group| group.slot + 1).max().unwrap_or(1);
        let (mut groups, mut lines) = (Vec::new(), vec![format!("weight-ranking with {}", counted(slots, "slot"))]);
        for Group { state, slot, nodes, flows } in &ranking.groups {
            let name = &problem.language.names[*state];
            lines.extend(nodes.iter().map(|(at, (weight, rank))| {
                format!("{name}, slot {slot}, automaton state {at}: weight {weight}, rank {rank}")
            }));
            let nodes = nodes.iter().map(|(at, (weight, rank))| json!({"automaton_state": at, "weight": weight.to_string(), "rank": rank.to_string()}));
            let flows = flows.iter().map(|flow| {
                json!({"automaton_state": flow.from, "direction": rules.directions[flow.direction], "group": flow.group, "amount": flow.amount.to_string()})
            });
            groups.push(
                json!({"state": name, "slot": slot, "nodes": Vec::from_iter(nodes), "flows": Vec::from_iter(flows)}),
            );
        }
        (json!({"memory": slots, "groups": groups}), lines)
    })
}

pub fn search(context: &Context, problem: &CoverProblem, rules: &Rules, memory: Option<usize>) -> Result<Finding> {
    let (language, uncoverable) = (&problem.language, |reason: String| Finding::because(Verdict::Uncoverable, reason));
    if rules.arena.root.is_none() {
        return Ok(uncoverable(
            "no tree is left at depth 0: after the root's letter, the system cannot keep to the specification".into(),
        ));
    }
    let counting = boundsynth_automata::cover::least_weights(language, rules.directions.len(), weights::EFFORT);
    if let Some(Err(shortage)) = &counting {
        return Ok(uncoverable(weights::explain(language, shortage, 0)));
    }
    let found = Mutex::new(None);
    let not_found = || {
        format!(
            "no weight-ranking has at most {}, which does not rule out a tree",
            counted(memory.unwrap_or(limits::BOUND), "slot")
        )
    };
    let rankings: Racer<Finding> = Box::new(|| {
        *locked(&found) = find_ranking(context, language, rules, memory);
        Some(Finding::because(Verdict::Unknown, not_found()))
    });
    let refutation: Racer<Finding> = Box::new(|| {
        if let Some(Err(reason)) =
            counting.is_none().then(|| weights::decide(context, language, rules.directions.len()))
        {
            return Some(uncoverable(reason));
        }
        let depth = find_depth(context, language, rules)?;
        Some(uncoverable(format!(
            "no tree is left at depth {depth}: none covers the words of {} letters and can still meet the specification",
            depth + 1
        )))
    });
    let first = race(context, vec![rankings, refutation]).unwrap_or_else(|| budget::give_up(not_found()));
    let groups = locked(&found).take();
    groups.map_or(Ok(first), |groups| finding(context, problem, rules, groups))
}
