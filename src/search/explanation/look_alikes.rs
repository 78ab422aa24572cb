//! Plays that the system cannot tell apart, and that need different outputs.

use super::broken::breaking_step;
use super::members::Member;
use super::side_questions::{SideQuestions, play_with};
use super::story::told;
use super::subject::{Subject, demand_of};
use crate::model::{Finding, FindingKind, Options, Problem, Verdict, WitnessForm};
use boundsynth_checker::LookAlikes;
use boundsynth_data::{Lasso, tuning};

/// For a conflict that a system which reads everything can meet.
pub fn look_alikes(
    side_questions: &SideQuestions,
    subject: &Subject,
    conflict: &[Member],
) -> Option<Finding> {
    let part = subject.part(conflict, &subject.assumptions);
    let (game, joint) = (2..=tuning::look_alike_plays()).find_map(|plays| {
        let game = part.checker().look_alikes(plays);
        best_play(side_questions, &game).map(|joint| (game, joint))
    })?;
    let (guarantees, alphabet) = (subject.guarantees_among(conflict), &part.alphabet);
    let mut spoken_of = demand_of(guarantees.iter().copied().chain(&subject.assumptions)).signals();
    if !part.property.automata.is_empty() || !part.hints.is_empty() {
        spoken_of = (0..alphabet.width()).collect();
    }
    let mut steps = Vec::new();
    for number in 0..game.plays() {
        let play = game.play(number, &joint).shortened();
        let is_lost = number + 1 == game.plays();
        steps.push(format!(
            "play {}, which the system {}:",
            number + 1,
            if is_lost { "loses" } else { "wins" }
        ));
        steps.extend(
            told(&play, alphabet, &spoken_of)
                .iter()
                .map(|line| format!("  {line}")),
        );
        let broken = guarantees.iter().filter(|_| is_lost).filter_map(|clause| {
            Some((
                breaking_step(clause, &play, part.property.words)?,
                subject.source(clause),
            ))
        });
        steps.extend(
            broken
                .min_by_key(|&(step, _)| step)
                .map(|(step, source)| format!("  from step {step} on, this breaks {source}")),
        );
    }
    let message = format!(
        "these {} plays differ only in hidden inputs, so the system writes the same in all, and whatever it writes, it loses one:",
        game.plays()
    );
    Some(Finding {
        steps,
        ..Finding::new(FindingKind::LookAlikes, message)
    })
}

/// If the environment wins the game, a play against it in which the system wins all but the last of
/// the plays.
fn best_play(side_questions: &SideQuestions, game: &LookAlikes) -> Option<Lasso> {
    let options = Options {
        witness: true,
        form: WitnessForm::Machine,
        ..side_questions.job.options.clone()
    };
    let problem = Problem::plain(game.alphabet.clone(), game.property(game.plays()));
    let decision =
        side_questions.decision(&problem, options, tuning::explained_counter_strategy())?;
    let environment = decision
        .witness
        .machines()
        .first()
        .filter(|_| decision.verdict == Verdict::Unrealizable)?;
    play_with(
        environment,
        &game.property(game.plays() - 1),
        &game.alphabet,
        tuning::story(),
    )?
}
