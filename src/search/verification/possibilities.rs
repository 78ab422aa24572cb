//! What a machine or circuit must be able to do.

use crate::formats::write::guards::GuardPrinter;
use crate::model::{Confirmation, Hints, Possibility, Problem};
use boundsynth_checker::{Behaviour, Defect};
use boundsynth_data::{Bdd, Controller, Lasso, Player};

/// The possibilities that the checker has confirmed, each with the play that it finds for it.
pub fn shown_possibilities(problem: &Problem, behaviour: Behaviour) -> Vec<Possibility> {
    let printer = GuardPrinter::new(&problem.alphabet);
    let shown = |(own, play): (&boundsynth_data::Possibility, Option<Lasso>)| {
        let (mut prefix, loop_start) = play
            .map(|play| (printer.steps(&play), play.loop_start))
            .unwrap_or_default();
        Possibility {
            formula: own.wish.text.clone(),
            always: own.is_always,
            cycle: prefix.split_off(loop_start),
            prefix,
        }
    };
    let plays = problem.checker().witness_plays(behaviour);
    problem
        .hints
        .possibilities
        .iter()
        .zip(plays)
        .map(shown)
        .collect()
}

/// The possibility that the system's circuit lacks, in words, and the checker's confirmation of that.
pub fn lacking_possibility(
    problem: &Problem,
    controller: &Controller,
) -> Option<(String, Confirmation)> {
    if controller.player == Player::Environment {
        return None;
    }
    let refusal = problem
        .checker()
        .possibilities(Behaviour::Circuit(controller))
        .err()?;
    let Defect::Impossible {
        possibility,
        prefix,
    } = refusal.defect
    else {
        unreachable!("nothing else was checked")
    };
    Some((
        impossible(problem, possibility, &prefix),
        refusal.confirmation,
    ))
}

/// What a witness of this formula does, as the end of a sentence.
pub fn witnessing(hints: &Hints, possibility: usize) -> String {
    let keeping = if hints.assumptions.is_empty() {
        ""
    } else {
        "keeps the assumptions and "
    };
    format!(
        "{keeping}satisfies `{}`",
        hints.possibilities[possibility].wish.text
    )
}

pub(super) fn impossible(problem: &Problem, possibility: usize, prefix: &[Bdd]) -> String {
    let witnessing = witnessing(&problem.hints, possibility);
    match prefix {
        [] => format!("no play of the machine {witnessing}"),
        _ => {
            let steps = GuardPrinter::new(&problem.alphabet).trace(prefix);
            format!("after {steps}, no continuation {witnessing}")
        }
    }
}
