//! The verdicts of (n, m)-realizability for all pairs of bounds up to given ones.

use super::evidence::confirm_loss;
use super::method::seek;
use crate::model::wording::counted;
use crate::model::{Answer, Bounds, Decision, Error, Evidence, Problem, Result, Verdict, Witness};
use crate::runtime::Context;
use crate::search::engines::{Outcome, Task};
use crate::search::verification;
use boundsynth_automata::game::Wanted;
use boundsynth_data::{ByPlayer, Player, budget};

/// A larger system and a smaller environment only help, so one walk along the border fills the
/// table.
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
    let task = Task::new(context, problem);
    let mut verdicts = vec![vec![Verdict::Unknown; environments]; systems];
    let (mut n, mut m) = (1, 1);
    let mut calls = 0;
    let mut evidence = Evidence::Proof;
    loop {
        let work = format!(
            "{} for {}",
            counted(calls, "call"),
            counted(systems * environments, "cell")
        );
        let so_far = Decision::new(
            verdicts[systems - 1][environments - 1],
            Witness::Table(verdicts.clone()),
        )
        .noting(work);
        let is_known = so_far.verdict != Verdict::Unknown;
        let so_far = so_far.resting_on(if is_known {
            evidence
        } else {
            Evidence::Trusted
        });
        if n > systems || m > environments {
            return Ok(so_far);
        }
        context.publish(Answer::without_letters(so_far));
        context.progress("table", format!("n = {n}, m = {m}"));
        calls += 1;
        let bounds = Bounds {
            states: ByPlayer {
                system: Some(n),
                environment: Some(m),
            },
            ..problem.bounds
        };
        let outcome = seek(context, problem, &task, bounds, Wanted::Strategy);
        if confirm(context, problem, bounds, &outcome) == Evidence::Trusted {
            if context.options.certify {
                budget::give_up(format!(
                    "the verdict for n = {n}, m = {m} could not be certified"
                ));
            }
            evidence = Evidence::Trusted;
        }
        if outcome.is_won() == (bounds.seeker() == Player::System) {
            for row in &mut verdicts[n - 1..] {
                row[m - 1] = Verdict::Realizable;
            }
            m += 1;
        } else {
            verdicts[n - 1][m - 1..].fill(Verdict::Unrealizable);
            n += 1;
        }
    }
}

fn confirm(context: &Context, problem: &Problem, bounds: Bounds, outcome: &Outcome) -> Evidence {
    let seeker = bounds.seeker();
    match outcome {
        Outcome::Won(None) => Evidence::Trusted,
        Outcome::Won(Some(machine)) => {
            verification::if_affordable(context, Evidence::of_machine(seeker), || {
                verification::require_size(machine, bounds.states[seeker]);
                verification::verify(context, problem, machine, bounds.states[seeker.opponent()]);
                true
            })
        }
        Outcome::Lost(loss) => confirm_loss(context, problem, bounds, loss),
    }
}
