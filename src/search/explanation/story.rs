//! The environment's win, told as one play.

use super::broken::breaking_step;
use super::members::Member;
use super::side_questions::play_with;
use super::subject::{Subject, demand_of};
use crate::formats::write::traces::settings;
use crate::model::{Clause, Finding, FindingKind, Hints};
use crate::search::verification::keeps_to;
use boundsynth_checker::Checker;
use boundsynth_data::graph::Numbering;
use boundsynth_data::typed::Signal;
use boundsynth_data::{Alphabet, Bdd, Lasso, Machine, Player, Var, tuning};

/// Of a longer play, the middle is left out.
const MAX_STEPS: usize = 14;

/// The play in which the system does its best against the counter-strategy: it keeps to the hints
/// of the conflict, and to all its guarantees but the last.
pub fn story(subject: &Subject, conflict: &[Member], environment: &Machine) -> Option<Finding> {
    let problem = subject.problem;
    let guarantees = subject.guarantees_among(conflict);
    let kept = guarantees.split_last().map_or(&[][..], |(_, kept)| kept);
    let hints = subject.part(conflict, &[]).hints;
    let play_keeping = |kept: &[&Clause], hints: &Hints| {
        let property = &subject.property(demand_of(kept.iter().copied()));
        let property = Checker {
            property,
            hints,
            ..problem.checker()
        }
        .hinted_property();
        play_with(environment, &property, &problem.alphabet, tuning::story()).flatten()
    };
    let play = play_keeping(kept, &hints).or_else(|| play_keeping(&[], &Hints::default()))?;

    let spoken_of = if problem.property.automata.is_empty() && hints.is_empty() {
        demand_of(guarantees.iter().copied().chain(&subject.assumptions)).signals()
    } else {
        (0..problem.alphabet.width()).collect()
    };
    let mut steps = told(&play, &problem.alphabet, &spoken_of);
    let words = problem.property.words;
    let with_step =
        |clause: &&Clause| Some((breaking_step(clause, &play, words)?, subject.source(clause)));
    let broken = guarantees
        .iter()
        .filter_map(with_step)
        .min_by_key(|&(step, _)| step);
    steps.extend(
        broken
            .iter()
            .map(|(step, source)| format!("from step {step} on, this breaks {source}")),
    );
    if broken.is_none() {
        let is_broken = |&&member: &&Member| !keeps_to(&subject.part(&[member], &[]), &play);
        let sources = conflict
            .iter()
            .filter(is_broken)
            .flat_map(|&member| subject.sources_of(&[member]));
        steps.extend(
            sources
                .take(1)
                .map(|source| format!("this breaks {source}")),
        );
    }
    Some(Finding {
        steps,
        step: broken.map(|(step, _)| step),
        ..Finding::new(
            FindingKind::Story,
            "the environment wins whatever the system does; here the system keeps what it can:",
        )
    })
}

/// One line for each step, with the signals that are spoken of.
pub fn told(play: &Lasso, alphabet: &Alphabet, spoken_of: &Numbering<Var>) -> Vec<String> {
    let set_by = |player: Player, letter: Bdd| {
        let side = alphabet.written_by(player);
        if side.lettered {
            return format!(
                "the {} plays {}",
                player.name(),
                side.names[side.number(letter)]
            );
        }
        let is_spoken_of = |signal: Signal| {
            side.vars[signal.places()]
                .iter()
                .any(|var| spoken_of.find(var).is_some())
        };
        let names = settings(side, &side.least_values(letter), is_spoken_of);
        let listed = if names.is_empty() {
            "nothing".to_owned()
        } else {
            names.join(", ")
        };
        format!("the {} sets {listed}", player.name())
    };
    let step = |(number, &letter): (usize, &Bdd)| {
        let [first, second] =
            [alphabet.first, alphabet.first.opponent()].map(|player| set_by(player, letter));
        format!("step {number}: {first}; {second}")
    };
    let mut lines = Vec::from_iter((1..).zip(&play.letters).map(step));
    let (first, last) = (play.loop_start + 1, lines.len());
    if last > MAX_STEPS {
        lines.splice(MAX_STEPS / 2..last - MAX_STEPS / 2, ["…".to_owned()]);
    }
    lines.push(if first == last {
        format!("step {last} repeats for ever")
    } else {
        format!("steps {first} to {last} repeat for ever")
    });
    lines
}
