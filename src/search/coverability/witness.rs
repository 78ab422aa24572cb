//! Has a certificate of coverability checked, and describes its tree.

use crate::formats::write::guards::GuardPrinter;
use crate::model::{
    Certificate, Confirmation, CoverProblem, Covering, Decision, Error, Phase, Result, TreeMachine,
    TreeNode, Verdict, Witness, limits,
};
use crate::runtime::Context;
use crate::search::cover_task::Branches;
use crate::search::verification::{refuse, required};
use boundsynth_checker::{TreeChecker, TreeLetters, is_weight_ranking};
use boundsynth_covers::{Distribution, LabelledNode, Node, Ranking, Unfolding, unfold};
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
    let checker = TreeChecker {
        language,
        directions: branching,
    };
    let of_weights = required(
        checker.distribution(&weights),
        "the weights break a condition",
    );
    let unfolding = Distribution {
        language,
        branching,
        weights: &weights,
    };
    let Some(shown) = show(context, problem, &unfolding, of_weights, |tree| {
        checker.tree(tree, None)
    })?
    else {
        return Ok(without_witness().resting_on(of_weights));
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
    problem: &CoverProblem,
    Branches { spec, arena }: &Branches,
    groups: Vec<Group>,
) -> Result<Decision> {
    let language = &problem.language;
    let step = |state, direction, label| arena.step(state, direction, label);
    if !arena
        .root
        .is_some_and(|root| is_weight_ranking(language, &groups, root, &step))
    {
        refuse("the weights break a condition");
    }
    let unfolding = Ranking {
        language: &problem.language,
        arena,
        groups: &groups,
    };
    // The arena only says which letters the numbers in the tree stand for.
    let letters = TreeLetters {
        directions: &arena.directions,
        labels: &arena.labels,
        root_direction: spec.alphabet.inputs.number(spec.root_input),
    };
    let checker = TreeChecker {
        language,
        directions: spec.alphabet.inputs.count(),
    };
    let check = |tree: &Tree| checker.tree(tree, Some((spec.as_problem().checker(), letters)));
    // The check of the weights has taken the winning states from the game.
    let Some(shown) = show(context, problem, &unfolding, Confirmation::TRUSTED, check)? else {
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
    confirmation: Confirmation,
    covering_states: BigUint,
    machine: Option<TreeMachine>,
    top: Vec<TreeNode>,
}

/// Builds the tree machine unless it is too large, and has it checked. Otherwise the answer rests on what
/// was confirmed `of_weights`. `None` if no witness is wanted.
fn show(
    context: &Context,
    problem: &CoverProblem,
    unfolding: &dyn Unfolding,
    of_weights: Confirmation,
    check: impl FnOnce(&Tree) -> Result<Confirmation, String>,
) -> Result<Option<Shown>> {
    if !context.options.needs_witness() {
        return Ok(None);
    }
    let covering_states = unfolding.covering_states();
    let can_be_built = &covering_states * unfolding.directions() <= limits::TREE_EDGES.into();
    let mut confirmation = of_weights;
    let machine = can_be_built.then(|| {
        context.timed(Phase::Checking, || {
            let (tree, nodes) = unfold(unfolding);
            confirmation = check(&tree).unwrap_or_else(|flaw| refuse(flaw));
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
        confirmation,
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
            confirmation,
            covering_states,
            machine,
            top,
        } = self;
        let is_built = machine.is_some();
        let covering = Covering {
            certificate,
            states: problem.language.names.clone(),
            directions,
            labels,
            machine,
            top,
        };
        let decision = Decision::new(Verdict::Coverable, Witness::Tree(Arc::new(covering)))
            .resting_on(confirmation);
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
