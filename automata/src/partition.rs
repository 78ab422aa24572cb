//! Finds the nodes of a graph that behave alike.

use crate::graph::{Numbering, join_guards, members};
use crate::{Bdd, budget};
use std::hash::Hash;

/// The coarsest partition in which the nodes of a class have one signature under it, numbered by first members. A
/// signature must show the class of each successor. Only nodes with a successor that has changed class are looked at
/// again, so a long chain takes linear time.
pub fn refine<S: Clone + Eq + Hash, I: Iterator<Item = usize>>(
    size: usize,
    successors: impl Fn(usize) -> I,
    signature: impl Fn(usize, &[usize]) -> S,
) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); size];
    (0..size).for_each(|node| successors(node).for_each(|next| predecessors[next].push(node as u32)));
    let (mut class, mut sizes, mut stale) = (vec![0; size], vec![size], Vec::from_iter(0..size));
    let mut is_stale = vec![false; size];
    while !stale.is_empty() {
        let mut signatures = Numbering::default();
        let mut part = |&node: &usize| {
            budget::checkpoint();
            is_stale[node] = false;
            signatures.number((class[node], signature(node, &class)))
        };
        let mut parts = members(&stale.iter().map(&mut part).collect::<Vec<_>>());
        // If all members of a class were looked at, the largest part comes last and keeps its number.
        parts.sort_by_key(Vec::len);
        let mut next = Vec::new();
        for part in parts {
            let old = class[stale[part[0]]];
            if part.len() == sizes[old] {
                continue;
            }
            sizes[old] -= part.len();
            sizes.push(part.len());
            for node in part.into_iter().map(|place| stale[place]) {
                class[node] = sizes.len() - 1;
                let affected = predecessors[node].iter().map(|&before| before as usize);
                next.extend(affected.filter(|&before| !std::mem::replace(&mut is_stale[before], true)));
            }
        }
        next.retain(|&node| sizes[class[node]] > 1);
        stale = next;
    }
    let mut numbers = Numbering::default();
    class.into_iter().map(|class| numbers.number(class)).collect()
}

/// An edge as its target and mark, and its guard.
pub type Marked<M> = ((usize, M), Bdd);

/// For each node, the first that is bisimilar to it; and the edges of those, among them. The first `apart` nodes
/// stay alone.
pub fn bisimulation<M: Ord + Copy + Hash, I: Iterator<Item = Marked<M>>>(
    size: usize,
    apart: usize,
    edges: impl Fn(usize) -> I,
) -> (Vec<usize>, Vec<Vec<Marked<M>>>) {
    let joined = |node: usize, class: &[usize]| {
        join_guards(edges(node).map(|((target, mark), guard)| ((class[target], mark), guard)))
    };
    let class =
        refine(size, |node| edges(node).map(|edge| edge.0.0), |node, class| (node.min(apart), joined(node, class)));
    let members = members(&class);
    let leader: Vec<usize> = class.into_iter().map(|class| members[class][0]).collect();
    let edges = (0..size).map(|node| if leader[node] == node { joined(node, &leader) } else { Vec::new() }).collect();
    (leader, edges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_those_of_refining_all_nodes_in_each_round() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in (1..40).cycle().take(600) {
            let nodes: Vec<_> = (0..size).map(|_| (random.u8(..8) == 0, random.usize(..size))).collect();
            let signature = |node: usize, class: &[usize]| (nodes[node].0, class[nodes[node].1]);
            let expected = (0..size).fold(vec![0; size], |class, _| {
                let mut numbers = Numbering::default();
                (0..size).map(|node| numbers.number(signature(node, &class))).collect()
            });
            assert_eq!(refine(size, |node| [nodes[node].1].into_iter(), signature), expected);
        }
    }
}
