//! Algorithm 4 of Balachander, Filiot and Raskin. Its bound on k is out of reach, so it gives no "no".

use crate::model::Phase;
use crate::runtime::{Context, PortfolioResult};
use crate::search::learner::{CountingOracle, Treatment, draft, learn_on_arena, was_futile};
use crate::search::minimal_set::least_failing;
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_data::budget::Work;
use boundsynth_data::{Machine, Player, budget, tuning};
use boundsynth_games::Method;

pub const MAX_COUNT: usize = 100_000;

const ON_ARENA: &str = "the learner's game was too large, so `learn` fell back on the game of plain \
    synthesis: the examples are followed, but generalized only where the specification cannot tell two \
    histories apart";
const MEMORIZED: &str = "no small machine was found to explain the examples, so they are only memorized, \
    and `learn` fell back on plain synthesis for the rest";

/// What an engine for `learn` hands on.
#[derive(Clone)]
pub enum Learning {
    /// With what the user should know about the method.
    Learned(Machine, Option<&'static str>),
    Conflict(String),
}

boundsynth_data::portable!(enum Learning { Learned(machine; note), Conflict(; reason) });

impl PortfolioResult for Learning {
    fn is_yes(&self) -> bool {
        matches!(self, Learning::Learned(..))
    }
}

/// The paper's method has the first turn, since it merges more.
pub fn solve(context: &Context, task: &Task) -> Option<Learning> {
    let tree = PrefixTree::new(&task.hints.traces);
    let by_counting = || Some(Learning::Learned(by_counting(context, task, &tree)?, None));
    let counted = budget::attempt(
        tuning::counting() + tuning::counting_per_thousand_nodes() * tree.nodes.len() / 1000,
        by_counting,
    );
    let treatment = if was_futile(&counted) {
        Treatment::Memorized
    } else {
        Treatment::Merged
    };
    let on_arena = || {
        let (machine, treatment) = learn_on_arena(
            context,
            task,
            Method::EmersonLei,
            &tree,
            treatment,
            Work::UNLIMITED,
        )?;
        let note = if treatment == Treatment::Merged {
            ON_ARENA
        } else {
            MEMORIZED
        };
        Some(Learning::Learned(machine, Some(note)))
    };
    counted
        .or_else(|_| budget::attempt(Work::UNLIMITED, on_arena))
        .unwrap_or_else(|_| by_counting())
}

/// Takes the least k at which the examples can be followed, and grows the machine there.
fn by_counting(context: &Context, task: &Task, tree: &PrefixTree) -> Option<Machine> {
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
    // The game grows fast with k, so small values are tried one by one. Only a long wait in an
    // example needs a large one.
    let oracle = (0..tuning::small_counts())
        .find_map(oracle_at)
        .or_else(|| {
            let more = least_failing(MAX_COUNT - tuning::small_counts(), |more| {
                oracle_at(tuning::small_counts() + more).is_some()
            });
            oracle_at(tuning::small_counts() + more)
        })?;
    Some(context.timed(Phase::Game, || draft::grow(oracle)))
}
