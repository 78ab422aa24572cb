//! (n, ∞)-realizability (Theorem 7) and (n, m)-realizability (Theorem 10).

use super::small_opponent::small_opponent;
use crate::backend::Refutation;
use crate::model::Engine;
use crate::model::{Argument, Evidence};
use crate::runtime::{Context, Race};
use crate::search::engines::games::{self, GameResult};
use crate::search::engines::{Ground, Outcome, Synthesizer, Task, first_outcome};
use crate::search::{p_realizability, verification};
use boundsynth_automata::game::Wanted;
use boundsynth_data::Player;
use boundsynth_data::budget::{self, Work};

/// The solver's work before a game separates histories, and then for a proof of what that has shown.
const BEFORE_SEPARATING: Work = Work::millis(100);
const PROVING_SEPARATION: Work = Work::millis(2000);

/// Whether a machine of `player` with at most so many states beats all opponents within their
/// bound.
pub fn within_bound(
    context: &Context,
    task: &Task,
    player: Player,
    states: usize,
    opponent_states: Option<usize>,
) -> Outcome {
    let mut race = Race::new(context, task);
    // Only this search always decides. Against bounded opponents it is a loop between two solvers.
    race.add(move |task| Some(by_solver(context, task, player, states, opponent_states)));
    if opponent_states.is_some() {
        // A machine that beats every opponent takes one solver, and often exists.
        race.add(move |task| {
            let machine = Synthesizer::new(context, task, player, None)
                .grow(Some(states), Refutation::Incidental)?;
            Some(Outcome::Won(Some(machine)))
        });
    }
    if context.options.uses(Engine::Game) {
        race.add_minor(move |task| {
            by_plan(context, task, player, states)
                .or_else(|| by_game(context, task, player, states, opponent_states))
        });
    }
    first_outcome(race)
}

fn by_solver(
    context: &Context,
    task: &Task,
    player: Player,
    states: usize,
    opponent_states: Option<usize>,
) -> Outcome {
    let mut synthesizer = Synthesizer::new(context, task, player, opponent_states);
    let grow = |synthesizer: &mut Synthesizer| match synthesizer
        .grow(Some(states), Refutation::Decisive)
    {
        Some(machine) => Outcome::Won(Some(machine)),
        None => Outcome::lost(Ground::Refutation, synthesizer.opponents().to_vec()),
    };
    if opponent_states.is_some() {
        return grow(&mut synthesizer);
    }
    if let Ok(outcome) = budget::attempt(BEFORE_SEPARATING, || grow(&mut synthesizer)) {
        return outcome;
    }
    let separated = synthesizer.separate_histories();
    _ = task.separated_histories.set(separated);
    if separated <= states || !context.options.may_trust_game() {
        return grow(&mut synthesizer);
    }
    budget::attempt(PROVING_SEPARATION, || grow(&mut synthesizer)).unwrap_or_else(|_| {
        let reason = format!(
            "there are {separated} sequences of inputs of which no two can lead to one state"
        );
        Outcome::lost_by(Argument {
            reason,
            evidence: Evidence::Trusted,
        })
    })
}

/// The game's completion of a partial machine, if that happens to be small enough.
fn by_plan(context: &Context, task: &Task, player: Player, states: usize) -> Option<Outcome> {
    if player != Player::System || task.hints.cover.is_some() {
        return None;
    }
    let machine = p_realizability::by_plan(context, task)?;
    (machine.states() <= states).then_some(Outcome::Won(Some(machine)))
}

/// The game without bounds decides if the winner's machine happens to be small enough.
fn by_game(
    context: &Context,
    task: &Task,
    player: Player,
    states: usize,
    opponent_states: Option<usize>,
) -> Option<Outcome> {
    let can_decide = |winner| {
        if winner == player {
            return !task.hints.constrain_structure();
        }
        if opponent_states.is_none() {
            task.announce(context, winner);
        }
        opponent_states.is_none()
    };
    let GameResult { winner, machine } =
        games::solve_task(context, task, Wanted::Strategy, can_decide);
    if let Some(size) = opponent_states.filter(|_| winner != player) {
        return small_opponent(context, task, winner, size);
    }
    let machine = machine.filter(|machine| winner != player || machine.states() <= states)?;
    let is_counter_strategy = winner == Player::Environment && winner != player;
    if is_counter_strategy
        && context.options.needs_witness()
        && task.goal.is_plain_formula()
        && machine.states() <= verification::CHECKED_FIRST
    {
        // Its check can take longer than the solver's refutation, so it wins the race only once a
        // trial check has ended. The check that counts comes later, against the problem as read.
        let (property, with_latches) = task.hinted_goal().as_property(task.alphabet);
        verification::require_winning(context, &machine, &property, &with_latches);
    }
    Some(Outcome::of_winner(player, winner, Some(machine)))
}
