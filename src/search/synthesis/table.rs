//! The verdicts of (n, m)-realizability for all pairs of bounds up to given ones.

use crate::model::table::border;
use crate::model::wording::counted;
use crate::model::{
    Answer, Bounds, Confirmation, Decision, Error, Problem, Result, Verdict, Witness,
};
use crate::runtime::Context;
use crate::search::confirmation::confirm;
use crate::search::engines;
use crate::search::task::{Form, Task};
use boundsynth_data::{ByPlayer, Player, budget};

/// It solves only the cells on the border between "yes" and "no".
pub fn verdict_table(context: &Context, problem: &Problem) -> Result<Decision> {
    let limits = problem.bounds.states;
    let Some((systems, environments)) = limits
        .system
        .zip(limits.environment)
        .filter(|_| !problem.minimize)
    else {
        return Err(Error::usage(
            "--table needs finite --sys-states and --env-states, and has no machine to minimize",
        ));
    };
    let task = Task::new(context, problem, Form::Machine);
    let mut verdicts = vec![vec![Verdict::Unknown; environments]; systems];
    let mut confirmations = Vec::new();
    loop {
        let work = format!(
            "{} for {}",
            counted(confirmations.len(), "call"),
            counted(systems * environments, "cell")
        );
        let so_far = Decision::new(
            verdicts[systems - 1][environments - 1],
            Witness::Table(verdicts.clone()),
        )
        .noting(work);
        let is_known = so_far.verdict != Verdict::Unknown;
        let so_far = so_far.resting_on(if is_known {
            Confirmation::of_all(&confirmations)
        } else {
            Confirmation::TRUSTED
        });
        let Some((n, m)) = border(&verdicts).nth(confirmations.len()) else {
            return Ok(so_far);
        };
        context.publish(Answer::without_letters(so_far));
        context.progress("table", format!("n = {n}, m = {m}"));
        let bounds = Bounds {
            states: ByPlayer {
                system: Some(n),
                environment: Some(m),
            },
            ..problem.bounds
        };
        let cell = Task {
            bounds,
            is_whole_question: true,
            ..task.side_question(Form::Machine)
        };
        let outcome = engines::decide(context, &cell);
        let confirmation = confirm(context, &cell, &outcome);
        if confirmation == Confirmation::TRUSTED && context.options.certify {
            budget::give_up(format!(
                "the verdict for n = {n}, m = {m} could not be certified"
            ));
        }
        confirmations.push(confirmation);
        if outcome.winner == Player::System {
            for row in &mut verdicts[n - 1..] {
                row[m - 1] = Verdict::Realizable;
            }
        } else {
            verdicts[n - 1][m - 1..].fill(Verdict::Unrealizable);
        }
    }
}
