//! Learns the controller as short lists of rules, which the winning region keeps safe.

use super::state_merging;
use crate::model::{Engine, Phase};
use crate::runtime::Context;
use crate::search::outcome::{Learned, Learning};
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Bdd, Machine, tuning};
use boundsynth_games::WinningRegion;
use boundsynth_learning::{Shield, grafting, rules};

pub fn solve(context: &Context, task: &Task) -> Option<Learning> {
    context.progress("learner", "looking for rules");
    let limit = context.options.timeout.map_or(Work::UNLIMITED, Work::of);
    let allowance = (limit / tuning::rules_parts_of_limit())
        .clamp(tuning::learning_rules(), tuning::learning_rules() * 4);
    let for_rivals = tuning::finding_rivals() * context.options.queries.min(1);
    let learn = || context.timed(Phase::Game, || learn(context, task));
    let learned = budget::attempt(allowance + for_rivals, learn).ok()??;
    if context.options.engine == Engine::Auto && has_better_table(context, task, &learned) {
        return None;
    }
    let rules::Learned {
        machine, rivals, ..
    } = learned;
    Some(Learning::Learned(Learned {
        machine,
        rivals,
        has_rules: true,
        note: None,
    }))
}

fn learn(context: &Context, task: &Task) -> Option<rules::Learned> {
    let (alphabet, traces) = (
        task.alphabet,
        grafting::all_traces(task.hints, task.alphabet),
    );
    let tree = PrefixTree::new(&traces);
    budget::within(
        tree.nodes.len(),
        tuning::sampled_steps(),
        "steps of examples",
    );
    let region = || WinningRegion::new(&task.goal, alphabet);
    let region = budget::attempt(tuning::game_for_rules(), region).ok()??;
    let mut shield = Shield::new(&region, &tree, task.problem.clauses.has_assumptions());
    let mut learned = rules::learn(
        &mut shield,
        &task.problem.property.formula,
        &traces,
        context.options.queries > 0,
    )?;
    if let Some(partial) = &task.hints.partial {
        let is_right = |machine: &Machine| {
            task.goal
                .and(task.examples())
                .violation_by(machine, alphabet)
                .is_none()
        };
        learned.machine =
            grafting::grafted(partial, &learned.machine, alphabet).filter(is_right)?;
    }
    Some(learned)
}

/// Whether `state-merging` should answer instead. It should if the examples show every edge of a smaller machine, which
/// leaves nothing to generalize. It should too if the rules had to be mended, and its machine is far smaller.
fn has_better_table(context: &Context, task: &Task, learned: &rules::Learned) -> bool {
    let (tree, states) = (
        PrefixTree::new(&task.hints.traces),
        learned.machine.states(),
    );
    let shows_all = |nodes: &Vec<usize>| tree.joined(nodes, |node| node.shown) == Bdd::TRUE;
    let is_better = |table: Machine| {
        let is_far_smaller =
            learned.has_detours && table.states() * tuning::smaller_table() <= states;
        is_far_smaller || table.states() < states && tree.nodes_along(&table).iter().all(shows_all)
    };
    let merge = || state_merging::by_counting(context, task, &tree).is_some_and(is_better);
    (learned.has_detours || shows_all(&vec![0]))
        && budget::attempt(tuning::comparing_table(), merge) == Ok(true)
}
