//! The verdicts for all pairs of bounds up to given ones.

use super::{Problem, synthesis};
use crate::answer::{Finding, Witness};
use crate::error::{Error, Result};
use crate::formats::counted;
use crate::job::Context;
use crate::{Answer, Synthesis, Verdict};

/// A larger system and a smaller environment only help, so one walk along the border fills the table.
pub fn table(context: &Context, source: &Synthesis) -> Result<Answer> {
    let problem = Problem::read(source)?;
    let (Some(systems), Some(environments), false) = (source.sys_states, source.env_states, source.minimize) else {
        return Err(Error::usage("--table needs finite --sys-states and --env-states, and has no machine to minimize"));
    };
    let (player, ..) = source.seeker();
    let mut verdicts = vec![vec![Verdict::Unknown; environments]; systems];
    let (mut n, mut m, mut calls) = (1, 1, 0);
    loop {
        let answer = Finding::new(verdicts[systems - 1][environments - 1], Witness::Table(verdicts.clone()));
        let answer = answer
            .noting(format!("{} for {}", counted(calls, "call"), counted(systems * environments, "cell")))
            .alone();
        if n > systems || m > environments {
            return Ok(answer);
        }
        context.publish(answer);
        context.progress("table", format!("n = {n}, m = {m}"));
        calls += 1;
        if synthesis::strong(context, &problem, player, [Some(n), Some(m)], false).is_won() != source.weak {
            verdicts[n - 1..].iter_mut().for_each(|row| row[m - 1] = Verdict::Realizable);
            m += 1;
        } else {
            verdicts[n - 1][m - 1..].fill(Verdict::Unrealizable);
            n += 1;
        }
    }
}
