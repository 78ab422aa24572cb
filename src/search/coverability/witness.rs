//! Has a certificate of coverability checked, and describes its tree.

use super::instance::Constrained;
use crate::formats::write::guards::GuardPrinter;
use crate::model::{
    Certificate, CoverProblem, Covering, Decision, Error, Evidence, Phase, Result, TreeMachine,
    TreeNode, Verdict, Witness, limits,
};
use crate::runtime::Context;
use crate::search::verification;
use boundsynth_automata::cover::{Distribution, LabelledNode, Node, Ranking, Unfolding, unfold};
use boundsynth_data::cover::{Group, Tree};
use boundsynth_data::{Bdd, Side, budget};
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Of a tree that is too large to build, the top is shown down to about so many leaves.
const SHOWN_LEAVES: usize = 16;

/// The decision for these weights, once the checker has confirmed them.
pub fn covered_by_distribution(
    context: &Context,
    problem: &CoverProblem,
    branching: usize,
    weights: Vec<BigUint>,
) -> Result<Decision> {
    let language = &problem.language;
    verification::require_distribution(language, branching, &weights);
    let unfolding = Distribution {
        language,
        branching,
        weights: &weights,
    };
    let Some(shown) = show(context, problem, &unfolding, branching, |_| {})? else {
        return Ok(without_witness().resting_on(Evidence::Proof));
    };
    let names = Names {
        directions: (0..branching)
            .map(|direction| direction.to_string())
            .collect(),
        labels: language.labels.clone(),
    };
    Ok(shown.decision(
        problem,
        Certificate::Distribution { branching, weights },
        names,
    ))
}

/// The decision for these groups, once the checker has confirmed them.
pub fn covered_by_ranking(
    context: &Context,
    instance: &Constrained,
    groups: Vec<Group>,
) -> Result<Decision> {
    let Constrained {
        problem,
        spec,
        arena,
    } = instance;
    verification::require_ranking(&problem.language, arena, &groups);
    let unfolding = Ranking {
        language: &problem.language,
        arena,
        groups: &groups,
    };
    let check_branches = |tree: &Tree| verification::require_obeying(tree, spec, arena);
    let Some(shown) = show(
        context,
        problem,
        &unfolding,
        spec.alphabet.inputs.count(),
        check_branches,
    )?
    else {
        return Ok(without_witness());
    };
    let printer = GuardPrinter::new(&spec.alphabet);
    let names_of = |side: &Side, letters: &[Bdd]| {
        letters
            .iter()
            .map(|&letter| printer.letters(side, letter))
            .collect()
    };
    let names = Names {
        directions: names_of(&spec.alphabet.inputs, &arena.directions),
        labels: names_of(&spec.alphabet.outputs, &arena.labels),
    };
    Ok(shown.decision(problem, Certificate::Ranking(groups), names))
}

fn without_witness() -> Decision {
    Decision::new(Verdict::Coverable, Witness::None)
}

struct Names {
    directions: Vec<String>,
    labels: Vec<String>,
}

/// What is shown of a tree.
struct Shown {
    covering_states: BigUint,
    machine: Option<TreeMachine>,
    top: Vec<TreeNode>,
}

/// Builds the tree machine unless it is too large, and checks it for the problem's number of
/// `directions`. `None` if no witness is wanted.
fn show(
    context: &Context,
    problem: &CoverProblem,
    unfolding: &dyn Unfolding,
    directions: usize,
    check_branches: impl FnOnce(&Tree),
) -> Result<Option<Shown>> {
    if !context.options.needs_witness() {
        return Ok(None);
    }
    let covering_states = unfolding.covering_states();
    let can_be_built = &covering_states * unfolding.directions() <= limits::TREE_EDGES.into();
    let machine = can_be_built.then(|| {
        context.timed(Phase::Checking, || {
            let (tree, nodes) = unfold(unfolding);
            verification::require_covering(&tree, directions, &problem.language);
            check_branches(&tree);
            TreeMachine {
                tree,
                names: distinct_names(unfolding, &nodes),
                is_covering: nodes.iter().map(Node::is_covering).collect(),
            }
        })
    });
    budget::checkpoint();
    let depth_instead =
        (!can_be_built).then(|| SHOWN_LEAVES.ilog(unfolding.directions().max(2)) as usize);
    let top = match problem.depth.or(depth_instead) {
        Some(depth) => top_of_tree(unfolding, depth)?,
        None => Vec::new(),
    };
    Ok(Some(Shown {
        covering_states,
        machine,
        top,
    }))
}

impl Shown {
    fn decision(
        self,
        problem: &CoverProblem,
        certificate: Certificate,
        Names { directions, labels }: Names,
    ) -> Decision {
        let Shown {
            covering_states,
            machine,
            top,
        } = self;
        let is_built = machine.is_some();
        let evidence = match certificate {
            _ if is_built => Evidence::Machine,
            Certificate::Distribution { .. } => Evidence::Proof,
            // Its check takes the winning states from the game.
            Certificate::Ranking(_) => Evidence::Trusted,
        };
        let covering = Covering {
            certificate,
            states: problem.language.names.clone(),
            directions,
            labels,
            machine,
            top,
        };
        let decision = Decision::new(Verdict::Coverable, Witness::Tree(Arc::new(covering)))
            .resting_on(evidence);
        if is_built {
            return decision;
        }
        decision.noting(format!(
            "the tree machine has {covering_states} states, too many to \
             build, so the weights were checked instead"
        ))
    }
}

/// States of the language may have names that make those of two nodes equal.
fn distinct_names(unfolding: &dyn Unfolding, nodes: &[Node]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let distinct = |(place, node): (usize, &Node)| {
        let name = unfolding.name(node);
        if taken.insert(name.clone()) {
            name
        } else {
            format!("#{place}")
        }
    };
    nodes.iter().enumerate().map(distinct).collect()
}

/// The nodes down to the depth, in preorder.
fn top_of_tree(unfolding: &dyn Unfolding, depth: usize) -> Result<Vec<TreeNode>> {
    let mut nodes: Vec<TreeNode> = Vec::new();
    let mut todo = vec![(None, unfolding.root())];
    while let Some((parent, LabelledNode { label, node })) = todo.pop() {
        let place = nodes.len();
        if place == limits::TREE_NODES {
            return Err(Error::usage(format!(
                "the tree to depth {depth} passes the limit of {} nodes",
                limits::TREE_NODES
            )));
        }
        let own_depth = parent.map_or(0, |(parent, _): (usize, usize)| nodes[parent].depth + 1);
        nodes.push(TreeNode {
            parent,
            depth: own_depth,
            label,
            is_covering: node.is_covering(),
        });
        if own_depth < depth {
            for direction in (0..unfolding.directions()).rev() {
                todo.push((Some((place, direction)), unfolding.child(&node, direction)));
            }
        }
    }
    Ok(nodes)
}
