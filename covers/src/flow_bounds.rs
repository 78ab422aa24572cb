//! Coverability under a specification by iteration, from both sides.
//!
//! For "no", a word may use each direction that is open to it in *some* automaton state, which asks
//! too little. For "yes", all nodes of a word are kept in *one* automaton state, which asks too much.
//! The two agree if the word determines the state; what lies between them is left to the solver.

use crate::directed_weights::{Branch, DirectedLanguage};
use crate::tree_arena::TreeArena;
use boundsynth_data::cover::{CrowdedWord, Flow, Group, Language, RankedWeight, TreeStep};
use boundsynth_data::graph::{self, Numbering};
use num_bigint::BigUint;
use num_traits::Zero;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    language: usize,
    automaton: usize,
}

/// The winning steps on a label, each with its direction.
fn open_steps(arena: &TreeArena, state: usize, label: usize) -> Vec<(usize, TreeStep)> {
    let step = |direction| Some((direction, arena.step(state, direction, label)?));
    (0..arena.directions.len()).filter_map(step).collect()
}

fn root_pair(arena: &TreeArena) -> Option<Numbering<Pair>> {
    Some(Numbering::starting_with(Pair {
        language: 0,
        automaton: arena.root?,
    }))
}

/// A word that needs more nodes than its depth has, if counting by direction finds one.
pub fn crowded_word(language: &Language, arena: &TreeArena) -> Option<CrowdedWord> {
    let no_directions = |next: &Vec<usize>| vec![BTreeSet::new(); next.len()];
    let mut open = Vec::from_iter(language.next.iter().map(no_directions));
    root_pair(arena)?.explore(|pair, pairs| {
        for (place, &next) in language.next[pair.language].iter().enumerate() {
            for (direction, step) in open_steps(arena, pair.automaton, language.label[next]) {
                open[pair.language][place].insert(direction);
                pairs.number(Pair {
                    language: next,
                    automaton: step.target,
                });
            }
        }
    });
    // A word that no direction is open to has a plainer reason than counting.
    if open.iter().flatten().any(BTreeSet::is_empty) {
        return None;
    }
    let branches = language.next.iter().zip(open).map(|(next, open)| {
        let branch = |(&target, directions): (&usize, BTreeSet<usize>)| Branch {
            target,
            directions: directions.into_iter().collect(),
        };
        next.iter().zip(open).map(branch).collect()
    });
    let relaxed = DirectedLanguage {
        branches: branches.collect(),
        directions: arena.directions.len(),
        distances: language.distances(),
    };
    let overflow = relaxed.least_weights().err()?;
    Some(CrowdedWord {
        word: language.word_to(overflow.node),
        available: overflow.available,
        needed: overflow.needed,
        raises: overflow.raises,
    })
}

/// A weight-ranking each of whose groups has one automaton state, if a greedy choice of those gives
/// one. Its weights are the least for that choice.
pub fn uniform_ranking(language: &Language, arena: &TreeArena) -> Option<Vec<Group>> {
    let mut pairs = root_pair(arena)?;
    let mut distances = vec![0];
    let branches = pairs.explore(|pair, pairs| {
        let distance = distances[pairs.number(pair)];
        let branch = |&next: &usize| {
            let (automaton, directions) =
                widest_target(arena, pair.automaton, language.label[next])?;
            let target = pairs.number(Pair {
                language: next,
                automaton,
            });
            distances.resize(pairs.len(), distance + 1);
            Some(Branch { target, directions })
        };
        language.next[pair.language].iter().map(branch).collect()
    });
    let product = DirectedLanguage {
        branches: branches.into_iter().collect::<Option<_>>()?,
        directions: arena.directions.len(),
        distances,
    };
    let weights = product.least_weights().ok()?;
    let flows = Vec::from_iter(
        (pairs.iter().enumerate())
            .map(|(node, pair)| flows_from(&product, node, pair.automaton, &weights)),
    );
    let step = |flow: &Flow| {
        let label = language.label[pairs[flow.group].language];
        let step = arena.step(flow.from, flow.direction, label);
        (flow.group, step.expect("the direction is open"))
    };
    let steps = Vec::from_iter(flows.iter().map(|own| Vec::from_iter(own.iter().map(step))));
    let ranks = ranks(&steps)?;

    let mut slots = vec![0; language.states()];
    let mut groups = Vec::new();
    for (((pair, flows), weight), rank) in pairs.iter().zip(flows).zip(weights).zip(ranks) {
        let rank = BigUint::from(rank);
        groups.push(Group {
            state: pair.language,
            slot: slots[pair.language],
            nodes: BTreeMap::from([(pair.automaton, RankedWeight { weight, rank })]),
            flows,
        });
        slots[pair.language] += 1;
    }
    Some(groups)
}

/// The automaton state that the most directions lead to on this label, with those directions.
fn widest_target(arena: &TreeArena, state: usize, label: usize) -> Option<(usize, Vec<usize>)> {
    let mut by_target: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (direction, step) in open_steps(arena, state, label) {
        by_target.entry(step.target).or_default().push(direction);
    }
    (by_target.into_iter()).min_by_key(|(_, directions)| Reverse(directions.len()))
}

fn flows_from(
    product: &DirectedLanguage,
    node: usize,
    from: usize,
    weights: &[BigUint],
) -> Vec<Flow> {
    let shares = product.shares(node, weights).expect("the weights suffice");
    let mut flows = Vec::new();
    for (branch, amounts) in product.branches[node].iter().zip(shares) {
        let used = amounts.into_iter().enumerate();
        flows.extend(
            used.filter(|(_, amount)| !amount.is_zero())
                .map(|(direction, amount)| Flow {
                    from,
                    direction,
                    group: branch.target,
                    amount,
                }),
        );
    }
    flows
}

/// For each node, the most steps in a row that do not accept. `None` if the greatest priority of some
/// cycle is odd.
fn ranks(steps: &[Vec<(usize, TreeStep)>]) -> Option<Vec<usize>> {
    let components = |is_kept: &dyn Fn(TreeStep) -> bool| {
        graph::components(steps.len(), |node| {
            let kept = steps[node].iter().filter(|&&(_, step)| is_kept(step));
            kept.map(|&(target, _)| target)
        })
    };
    let waiting = steps.iter().flatten().filter(|(_, step)| !step.accepts());
    for odd in BTreeSet::from_iter(waiting.map(|(_, step)| step.priority)) {
        let component = components(&|step| step.priority <= odd);
        let closes_cycle = |(node, own): (usize, &Vec<(usize, TreeStep)>)| {
            own.iter()
                .any(|&(target, step)| step.priority == odd && component[target] == component[node])
        };
        if steps.iter().enumerate().any(closes_cycle) {
            return None;
        }
    }
    // The waiting steps now have no cycle, so each component is one node, after all that it leads to.
    let mut ranks = vec![0; steps.len()];
    for node in graph::members(&components(&|step| !step.accepts())).concat() {
        let waiting = steps[node].iter().filter(|(_, step)| !step.accepts());
        ranks[node] = waiting
            .map(|&(target, _)| ranks[target] + 1)
            .max()
            .unwrap_or(0);
    }
    Some(ranks)
}
