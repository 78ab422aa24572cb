//! Learns the controller as short lists of rules, which the winning region keeps safe.

use super::state_merging;
use crate::model::{Engine, Phase};
use crate::runtime::Context;
use crate::search::outcome::{Learned, Learning};
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::{Bdd, Machine, budget, tuning};
use boundsynth_games::{Method, WinningRegion};
use boundsynth_learning::{Shield, grafting, rules};

pub fn solve(context: &Context, task: &Task) -> Option<Learning> {
    context.progress("learner", "looking for rules");
    let learn = || context.timed(Phase::Game, || learn(context, task));
    let learned = budget::attempt(tuning::learning_rules(), learn).ok()??;
    (!has_complete_table(context, task, learned.machine.states()))
        .then_some(Learning::Learned(learned))
}

/// Whether the examples show every edge of a machine with fewer states. Then there is nothing to generalize, and merging
/// states gives that machine.
fn has_complete_table(context: &Context, task: &Task, states: usize) -> bool {
    let tree = PrefixTree::new(&task.hints.traces);
    let is_complete = |table: Machine| {
        let shows_all = |nodes: &Vec<usize>| tree.joined(nodes, |node| node.shown) == Bdd::TRUE;
        table.states() < states && tree.nodes_along(&table).iter().all(shows_all)
    };
    let merge = || state_merging::by_counting(context, task, &tree).is_some_and(is_complete);
    let may_merge = !matches!(context.options.engine, Engine::Only(_) | Engine::Without(_));
    may_merge
        && tree.nodes[0].shown == Bdd::TRUE
        && budget::attempt(tuning::counting(), merge) == Ok(true)
}

fn learn(context: &Context, task: &Task) -> Option<Learned> {
    let (alphabet, partial) = (task.alphabet, task.hints.partial.as_ref());
    let mut traces = task.hints.traces.clone();
    traces.extend(
        partial
            .into_iter()
            .flat_map(|partial| grafting::edges_as_traces(partial, alphabet)),
    );
    let tree = PrefixTree::new(&traces);
    budget::within(
        tree.nodes.len(),
        tuning::sampled_steps(),
        "steps of examples",
    );
    let region = || WinningRegion::new(Method::EmersonLei, &task.goal, alphabet);
    let region = budget::attempt(tuning::game_for_rules(), region).ok()??;
    let mut shield = Shield::new(&region, &tree, task.problem.clauses.has_assumptions());
    let rules::Learned { machine, rivals } = rules::learn(
        &mut shield,
        &task.problem.property.formula,
        &traces,
        context.options.queries > 0,
    )?;
    let is_right = |machine: &Machine| {
        task.goal
            .and(task.examples())
            .violation_by(machine, alphabet)
            .is_none()
    };
    let machine = match partial {
        Some(partial) => grafting::grafted(partial, &machine, alphabet).filter(is_right)?,
        None => machine,
    };
    Some(Learned {
        machine,
        rivals,
        note: None,
    })
}
