//! The "no" that no finite depth shows: by König's lemma, a tree has a branch for each infinite word
//! whose prefixes it covers.

use crate::model::wording::spelled;
use crate::model::{Argument, Problem};
use crate::runtime::Context;
use crate::search::cover_task::{CoverTask, Coverage};
use crate::search::outcome::Outcome;
use crate::search::task::Task;
use crate::search::verification::{self, required};
use boundsynth_automata::{Goal, Parity};
use boundsynth_checker::plays_writing;
use boundsynth_covers::{OmegaWord, unacceptable_word};
use boundsynth_data::cover::OutputLanguage;
use boundsynth_data::{Bdd, Player};

pub fn for_machine(context: &Context, task: &Task) -> Option<Outcome> {
    let cover = task.hints.cover.as_ref()?;
    refute(context, task.problem, &task.hinted_goal(), Bdd::TRUE, cover).map(Outcome::from)
}

/// The root of a tree has a given direction.
pub fn for_tree(context: &Context, task: &CoverTask) -> Option<Coverage> {
    let spec = task.branches?.spec;
    let cover = OutputLanguage::from_root(task.language, spec.labels.clone());
    let from_root = Parity::safety([vec![(spec.root_input, 1)], vec![(Bdd::TRUE, 1)]]);
    let goal = Goal::new(&spec.property, &spec.alphabet).and([from_root]);
    refute(context, &spec.as_problem(), &goal, spec.root_input, &cover).map(Coverage::NoTree)
}

/// The problem says what each branch of a tree, or each play of a machine, must be like.
fn refute(
    context: &Context,
    problem: &Problem,
    goal: &Goal,
    first_inputs: Bdd,
    cover: &OutputLanguage,
) -> Option<Argument> {
    context.progress(
        "words",
        "looking for an infinite one that cannot be written",
    );
    let OmegaWord { labels, loop_start } =
        unacceptable_word(&goal.violations(Player::Environment), cover)?;
    let confirmation = verification::if_affordable(context, || {
        let result = problem
            .checker()
            .lost_omega_word(cover, first_inputs, &labels, loop_start);
        required(
            result,
            "the infinite word leaves the language, or can be written",
        )
    });
    let plays = plays_writing(cover, first_inputs, &labels, loop_start);
    let (stem, cycle) = labels.split_at(loop_start);
    let mut spelling = format!("{} for ever", spelled(&cover.language, cycle));
    if !stem.is_empty() {
        spelling = format!("{} and then {spelling}", spelled(&cover.language, stem));
    }
    let reason = format!(
        "the language has every prefix of {spelling}, so by König's lemma some branch \
         is that word, and it breaks the specification{} whatever the inputs are",
        verification::hints_involved(problem, &plays)
    );
    Some(Argument {
        reason,
        confirmation,
    })
}
