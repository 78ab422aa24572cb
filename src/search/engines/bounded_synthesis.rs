//! The engines that ask a solver for machines of growing size (Finkbeiner and Schewe, *Bounded
//! synthesis*). The theorems are those of Kupferman, Lustig, Vardi and Yannakakis, *Temporal
//! synthesis for bounded systems and environments*.

use crate::backend::Refutation;
use crate::runtime::Context;
use crate::search::outcome::{Ground, Outcome};
use crate::search::sat::Synthesizer;
use crate::search::task::{Form, Task};
use boundsynth_data::{Player, budget};
use boundsynth_games::knowledge::{self, Opponents};

/// A machine that beats all opponents wins against the bounded ones too. If only its own player is
/// bounded, this is exact (Theorem 7).
pub fn for_existential_player(context: &Context, task: &Task) -> Option<Outcome> {
    match task.bounds.by_quantifier() {
        (Some(states), None) => {
            let mut synthesizer = Synthesizer::new(context, task, task.bounds.existential(), None);
            Some(grown(task, &mut synthesizer, Some(states)))
        }
        _ => beating_all(context, task, task.bounds.existential()),
    }
}

/// One opponent may beat every machine. If no small environment does, and the goal forgives any
/// prefix, then the system can find out by trial which one it faces (Theorem 15).
pub fn for_universal_player(context: &Context, task: &Task) -> Option<Outcome> {
    let player = task.bounds.existential().opponent();
    beating_all(context, task, player).or_else(|| {
        let environments = task.bounded_opponents()?;
        let can_guess = player == Player::Environment
            && task.bounds.states.system.is_none()
            && task.hints.is_empty()
            && knowledge::is_absolute_liveness(&task.goal, task.alphabet);
        let guessing_system = || {
            let all = Opponents::for_goal(environments, &task.goal, task.alphabet);
            task.relabelled(all.guessing_system(&task.goal, task.alphabet))
        };
        can_guess.then(|| match task.form {
            Form::Verdict => Outcome::verdict_alone(Player::System),
            _ => guessing_system().into(),
        })
    })
}

/// Counterexample-guided synthesis, which is exact if both players are bounded (Theorem 10).
pub fn against_bounded_opponents(context: &Context, task: &Task) -> Option<Outcome> {
    let (states, opponent_states) = task.bounds.by_quantifier();
    let mut synthesizer =
        Synthesizer::new(context, task, task.bounds.existential(), opponent_states);
    Some(grown(task, &mut synthesizer, states))
}

/// A machine of the player, within their bound, that beats all opponents of any size.
fn beating_all(context: &Context, task: &Task, player: Player) -> Option<Outcome> {
    let search = || {
        let mut synthesizer = Synthesizer::new(context, task, player, None);
        synthesizer.grow(task.bounds.states[player], Refutation::Incidental)
    };
    Some(
        budget::also_under(&task.news.hope[player], search)
            .ok()?
            .into(),
    )
}

/// Without a bound, it ends only with a machine or by giving up.
fn grown(task: &Task, synthesizer: &mut Synthesizer, states: Option<usize>) -> Outcome {
    match synthesizer.grow(states, Refutation::decisive_if(states.is_some())) {
        Ok(machine) => machine.into(),
        Err(confirmation) => Outcome {
            winner: task.bounds.existential().opponent(),
            ground: Ground::Refutation(synthesizer.opponents().to_vec(), confirmation),
        },
    }
}
