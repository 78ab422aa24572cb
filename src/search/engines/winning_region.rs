//! Solves the game for all states, and then fits the hints in. They fix the first states of a machine,
//! and the winning strategy takes over where they leave a hole. Where that fails, another machine may
//! still exist.

use crate::model::Phase;
use crate::runtime::Context;
use crate::search::extraction;
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use boundsynth_automata::prefix_tree::PrefixTree;
use boundsynth_automata::{Goal, reduction};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::ltl::Unary;
use boundsynth_data::{Bdd, Ltl, Machine, tuning};
use boundsynth_games::WinningRegion;
use boundsynth_learning::state_merging::{self, Treatment};

pub fn solve(context: &Context, task: &Task) -> Option<Outcome> {
    let alphabet = task.alphabet;
    let region = |activity| {
        context.progress("game", activity);
        WinningRegion::new(&task.goal.and(task.examples()), alphabet)
    };
    let completion = |partial: &Machine| {
        let partial = partial.restricted(alphabet.outputs.proper());
        let partial = Some(partial).filter(|partial| task.is_labelled_rightly(partial))?;
        let machine = region("filling the holes")?.extending(&partial)?;
        Some(task.relabelled(reduction::without_bisimilar(
            &machine.determinized(alphabet),
        )))
    };
    let covering = |cover| {
        let machine = match task.hints.assumed_for_cover() {
            Some(assumed) => covering_within(task, cover, assumed)?,
            None => region("covering")?.covering(cover)?,
        };
        Some(task.relabelled(reduction::compacted(&machine, alphabet)))
    };
    let following = || {
        context.progress("game", "following the examples");
        let (region, tree) = (
            WinningRegion::new(&task.goal, alphabet)?,
            PrefixTree::new(&task.hints.traces),
        );
        let (machine, _) = state_merging::on_arena(
            &region,
            alphabet,
            &tree,
            Treatment::Merged,
            tuning::following_examples(),
        )?;
        Some(task.relabelled(machine))
    };
    let machine = match (&task.hints.partial, &task.hints.cover) {
        (Some(partial), _) => context.timed(Phase::Game, || completion(partial))?,
        (None, Some(cover)) => context.timed(Phase::Game, || covering(cover))?,
        (None, None) => context.timed(Phase::Game, following)?,
    };
    let is_able = |machine: &Machine| task.hints.possibilities.is_empty() || task.is_able(machine);
    extraction::within_bound(task, Some(machine).filter(is_able)?)
}

/// A covering machine whose plays along the words keep the assumptions. One more output marks those plays, and
/// each word goes on for ever, so that the game must find it a continuation.
fn covering_within(task: &Task, cover: &OutputLanguage, assumed: Ltl) -> Option<Machine> {
    let (mut alphabet, mark) = (task.alphabet.clone(), task.alphabet.width());
    alphabet.outputs.vars.push(mark);
    alphabet.outputs.names.push("mark".into());
    let mut property = task.problem.restated();
    let is_marked = Ltl::signal(mark)
        .unary(Unary::Eventually)
        .unary(Unary::Always);
    property.formula = Ltl::all([property.formula, is_marked.implying(assumed)]);
    let mut endless = cover.endless();
    for outputs in &mut endless.outputs {
        *outputs &= Bdd::var(mark);
    }
    let region = WinningRegion::new(
        &Goal::new(&property, &alphabet).and(task.examples()),
        &alphabet,
    )?;
    Some(region.covering(&endless)?.forgetting(Bdd::var(mark)))
}
