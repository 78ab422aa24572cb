//! Checks trees, and the certificates of Chatterjee and Piterman's *Coverability* that describe
//! them.

use crate::hints::unspelled_word;
use crate::lost_play;
use boundsynth_data::cover::{Child, Group, Language, OutputLanguage, Tree, TreeStep};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::joined;
use boundsynth_data::{Alphabet, Bdd, Lasso, Machine, Player, Property};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// A state that lacks a child in some direction, or has one too many or one that is no state. The
/// other checks would pass over the branches that it leaves out.
pub fn incomplete_state(tree: &Tree, directions: usize) -> Option<usize> {
    let states = tree.children.len();
    let is_complete = |children: &Vec<Child>| {
        children.len() == directions && children.iter().all(|child| child.state < states)
    };
    tree.children
        .iter()
        .position(|children| !is_complete(children))
        .or((states == 0).then_some(0))
}

/// A shortest word of the language that no branch of the tree starts with.
pub fn word_missing_from_tree(tree: &Tree, language: &Language) -> Option<Vec<usize>> {
    let above_root = tree.children.len();
    let root = [Child {
        label: tree.root_label,
        state: 0,
    }];
    unspelled_word(language, 0, above_root, |state, label| {
        let children = tree.children.get(state).map_or(&root[..], Vec::as_slice);
        children
            .iter()
            .filter(|child| child.label == label)
            .map(|child| child.state)
            .collect()
    })
}

/// The input that each direction stands for, and the output for each label.
pub struct TreeLetters<'a> {
    pub directions: &'a [Bdd],
    pub labels: &'a [Bdd],
    pub root_direction: usize,
}

impl TreeLetters<'_> {
    /// Whether each input is exactly one of the directions.
    pub fn has_all_inputs(&self, alphabet: &Alphabet) -> bool {
        let inputs = &alphabet.inputs;
        let letters: BTreeSet<usize> = self
            .directions
            .iter()
            .map(|&direction| inputs.number(direction))
            .collect();
        let is_letter = |&direction: &Bdd| {
            inputs.aliases(inputs.pick(direction)) == inputs.aliases(direction)
                && !direction.is_false()
        };
        letters.len() == inputs.count()
            && self.directions.len() == inputs.count()
            && self.directions.iter().all(is_letter)
    }
}

/// A branch that lacks the property. It starts with the root's letter.
pub fn lost_branch(
    tree: &Tree,
    letters: &TreeLetters,
    property: &Property,
    alphabet: &Alphabet,
) -> Option<Lasso> {
    // The tree as a machine, with one more state in front that writes the root.
    let edge = |direction: usize, child: &Child| {
        (
            child.state + 1,
            letters.directions[direction] & letters.labels[child.label],
        )
    };
    let root = Child {
        label: tree.root_label,
        state: 0,
    };
    let mut edges = vec![joined([edge(letters.root_direction, &root)])];
    for children in &tree.children {
        edges.push(joined(
            children
                .iter()
                .enumerate()
                .map(|(direction, child)| edge(direction, child)),
        ));
    }
    lost_play(&Machine::new(Player::System, edges), property, alphabet)
}

/// w(initial) = 1, and for each state s: w(s) ≥ 1 and branching · w(s) ≥ Σ w(s′) over its
/// successors.
pub fn is_weight_distribution(language: &Language, branching: usize, weights: &[BigUint]) -> bool {
    let suffices = |(successors, weight): (&Vec<usize>, &BigUint)| {
        let needed: BigUint = successors.iter().map(|&next| &weights[next]).sum();
        !weight.is_zero() && weight * branching >= needed
    };
    weights.len() == language.states()
        && weights[0].is_one()
        && language.next.iter().zip(weights).all(suffices)
}

/// Whether the groups are a weight-ranking for the automaton that is in state `root` after the
/// root's letter.
///
/// `step` takes a state, a direction and a label, and fails where the system could no longer win.
/// That region is the caller's word; `lost_branch` needs none of it.
pub fn is_weight_ranking(
    language: &Language,
    groups: &[Group],
    root: usize,
    step: &impl Fn(usize, usize, usize) -> Option<TreeStep>,
) -> bool {
    let first = &groups[0];
    let has_only_the_root = first.nodes.len() == 1
        && first
            .nodes
            .get(&root)
            .is_some_and(|nodes| nodes.weight.is_one());
    first.state == 0
        && has_only_the_root
        && groups
            .iter()
            .all(|group| is_valid_group(language, groups, group, step))
        && !has_odd_cycle(language, groups, step)
}

/// Whether the flows have a cycle whose greatest priority is odd. The ranks rule that out only for
/// a Büchi condition.
fn has_odd_cycle(
    language: &Language,
    groups: &[Group],
    step: &impl Fn(usize, usize, usize) -> Option<TreeStep>,
) -> bool {
    let mut classes = Numbering::default();
    let mut edges = Vec::new();
    for (number, group) in groups.iter().enumerate() {
        for flow in &group.flows {
            let label = language.label[groups[flow.group].state];
            edges.extend(step(flow.from, flow.direction, label).map(|transition| {
                let ends = [(number, flow.from), (flow.group, transition.target)];
                (ends.map(|class| classes.number(class)), transition.priority)
            }));
        }
    }
    let priorities: BTreeSet<u32> = edges.iter().map(|&(_, priority)| priority).collect();
    priorities
        .into_iter()
        .filter(|priority| priority % 2 == 1)
        .any(|odd| {
            let mut targets = vec![Vec::new(); classes.len()];
            for &([source, target], _) in edges.iter().filter(|&&(_, priority)| priority <= odd) {
                targets[source].push(target);
            }
            let component =
                graph::components(classes.len(), |class| targets[class].iter().copied());
            edges.iter().any(|&([source, target], priority)| {
                priority == odd && component[source] == component[target]
            })
        })
}

/// Whether the language has each prefix of the word that repeats its labels from `loop_start` on.
pub fn has_all_prefixes(cover: &OutputLanguage, labels: &[usize], loop_start: usize) -> bool {
    let language = &cover.language;
    // The states that may read the label at a place; once such a pair repeats, all have been seen.
    let after = |(place, mut states): (usize, BTreeSet<usize>)| {
        states.retain(|&state| language.label[state] == labels[place]);
        let next = states
            .iter()
            .flat_map(|&state| &language.next[state])
            .copied()
            .collect();
        (
            if place + 1 == labels.len() {
                loop_start
            } else {
                place + 1
            },
            next,
        )
    };
    let (visited, _) = graph::orbit((0, cover.firsts().iter().copied().collect()), after);
    visited.iter().all(|(_, states)| !states.is_empty())
}

fn is_valid_group(
    language: &Language,
    groups: &[Group],
    group: &Group,
    step: &impl Fn(usize, usize, usize) -> Option<TreeStep>,
) -> bool {
    // The children given away, by automaton state and direction; and received, by group and
    // automaton state.
    let mut given: BTreeMap<(usize, usize), BigUint> = BTreeMap::new();
    let mut received: BTreeMap<usize, BTreeMap<usize, BigUint>> = BTreeMap::new();
    for flow in &group.flows {
        let receiver = &groups[flow.group];
        let Some(transition) = step(flow.from, flow.direction, language.label[receiver.state])
        else {
            return false;
        };
        let (Some(parents), Some(children)) = (
            group.nodes.get(&flow.from),
            receiver.nodes.get(&transition.target),
        ) else {
            return false;
        };
        *received
            .entry(flow.group)
            .or_default()
            .entry(transition.target)
            .or_default() += &flow.amount;
        let given = given.entry((flow.from, flow.direction)).or_default();
        *given += &flow.amount;
        // Each node has one child in each direction.
        let has_enough_children = *given <= parents.weight;
        let makes_progress = transition.accepts() || parents.rank > children.rank;
        if !(has_enough_children && makes_progress) {
            return false;
        }
    }
    let is_filled_exactly = |(&receiver, amounts): (&usize, &BTreeMap<usize, BigUint>)| {
        amounts.iter().eq(groups[receiver]
            .nodes
            .iter()
            .map(|(state, nodes)| (state, &nodes.weight)))
    };
    let has_group = |&next: &usize| {
        received
            .keys()
            .any(|&receiver| groups[receiver].state == next)
    };
    group.nodes.values().all(|nodes| !nodes.weight.is_zero())
        && received.iter().all(is_filled_exactly)
        && language.next[group.state].iter().all(has_group)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_needs_a_child_in_every_direction() {
        let tree = |targets: &[&[usize]]| Tree {
            root_label: 0,
            children: targets
                .iter()
                .map(|own| own.iter().map(|&state| Child { label: 0, state }).collect())
                .collect(),
        };
        assert_eq!(incomplete_state(&tree(&[&[0, 1], &[1, 1]]), 2), None);
        assert_eq!(incomplete_state(&tree(&[&[0, 1], &[1]]), 2), Some(1));
        assert_eq!(incomplete_state(&tree(&[&[0, 0, 0]]), 2), Some(0));
        assert_eq!(incomplete_state(&tree(&[&[0, 1]]), 2), Some(0));
        assert_eq!(incomplete_state(&tree(&[]), 2), Some(0));
    }

    #[test]
    fn the_directions_must_be_all_inputs() {
        let alphabet = Alphabet::of_signals(vec![("r".into(), 0)], Vec::new(), Player::Environment);
        let are_all = |directions: &[Bdd]| {
            TreeLetters {
                directions,
                labels: &[],
                root_direction: 0,
            }
            .has_all_inputs(&alphabet)
        };
        let set = Bdd::var(0);
        assert!(are_all(&[!set, set]));
        assert!(!are_all(&[set]) && !are_all(&[set, set]) && !are_all(&[Bdd::TRUE, set]));
    }
}
