//! Algorithm 4 of Balachander, Filiot and Raskin. Its bound on k is out of reach, so it gives no "no".

use crate::model::Phase;
use crate::runtime::Context;
use crate::search::minimal_set::least_failing;
use crate::search::outcome::{Learned, Learning};
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::budget::Work;
use boundsynth_data::{Machine, Player, budget, tuning};
use boundsynth_games::WinningRegion;
use boundsynth_learning::state_merging::{self, CountingOracle, Treatment, draft, was_futile};

const MAX_COUNT: usize = 100_000;

const ON_ARENA: &str = "the learner's game was too large, so `learn` fell back on the game of plain \
    synthesis: the examples are followed, but generalized only where the specification cannot tell two \
    histories apart";
const MEMORIZED: &str = "no small machine was found to explain the examples, so they are only memorized, \
    and `learn` fell back on plain synthesis for the rest";

fn learned(machine: Machine, note: Option<&'static str>) -> Learning {
    Learning::Learned(Learned::table(machine, note))
}

/// The paper's method has the first turn, since it merges more.
pub fn solve(context: &Context, task: &Task) -> Option<Learning> {
    let tree = PrefixTree::new(&task.hints.traces);
    let by_counting = || Some(learned(by_counting(context, task, &tree)?, None));
    let counted = budget::attempt(
        tuning::counting() + tuning::counting_per_thousand_nodes() * tree.nodes.len() / 1000,
        by_counting,
    );
    if task.hints.partial.is_some() {
        return counted.ok()?;
    }
    let treatment = if was_futile(&counted) {
        Treatment::Memorized
    } else {
        Treatment::Merged
    };
    let on_arena = || {
        context.progress("game", "following the examples");
        let (machine, treatment) = context.timed(Phase::Game, || {
            let region = WinningRegion::new(&task.goal, task.alphabet)?;
            state_merging::on_arena(&region, task.alphabet, &tree, treatment, Work::UNLIMITED)
        })?;
        let note = if treatment == Treatment::Merged {
            ON_ARENA
        } else {
            MEMORIZED
        };
        Some(learned(machine, Some(note)))
    };
    counted
        .or_else(|_| budget::attempt(Work::UNLIMITED, on_arena))
        .unwrap_or_else(|_| by_counting())
}

/// Takes the least k at which the examples can be followed, and grows the machine there.
pub fn by_counting(context: &Context, task: &Task, tree: &PrefixTree) -> Option<Machine> {
    let violations = context.timed(Phase::Translation, || task.goal.violations(Player::System));
    let oracle_at = |bound: usize| {
        context.progress("learner", format!("k = {bound}"));
        let mut oracle = CountingOracle::new(
            &violations,
            tree,
            task.alphabet.role(Player::System),
            bound as u32,
        );
        context
            .timed(Phase::Game, || oracle.can_start())
            .then_some(oracle)
    };
    let grow = |oracle| {
        context.timed(Phase::Game, || {
            draft::grow(oracle, task.hints.partial.as_ref())
        })
    };
    // The game grows fast with k, so small values are tried one by one. Only a long wait in an
    // example needs a large one.
    (0..tuning::small_counts())
        .find_map(|bound| grow(oracle_at(bound)?))
        .or_else(|| {
            let more = least_failing(MAX_COUNT - tuning::small_counts(), |more| {
                oracle_at(tuning::small_counts() + more).is_some()
            });
            grow(oracle_at(tuning::small_counts() + more)?)
        })
}
