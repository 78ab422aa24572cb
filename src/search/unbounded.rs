//! Decides a goal when neither player is bounded: the game races bounded synthesis for each player.

use super::{Outcome, Problem, Racer, SizedSearch, race};
use crate::Engine;
use crate::formats::counted;
use crate::job::{Context, Phase};
use boundsynth_automata::budget::Budget;
use boundsynth_automata::{Goal, Machine, Parity, Player, game};

/// The outcome for `player` of a machine that `winner` has.
pub fn outcome(player: Player, winner: Player, machine: Option<Machine>) -> Outcome {
    if winner == player { Outcome::Won(machine) } else { Outcome::Lost(machine.into_iter().collect(), None) }
}

/// Solves a game. `decided` hears of the winner, and says whether to go on and build their machine.
pub fn play(
    context: &Context,
    problem: &Problem,
    (goal, proviso): (&Goal, Option<(&Parity, &Goal)>),
    witness: bool,
    decided: impl FnOnce(Player) -> bool,
) -> (Player, Option<Machine>) {
    context.timed(Phase::Game, || {
        context.progress("game", "solving");
        let solution = game::solve(goal, proviso, &problem.alphabet, witness);
        context.progress("game", format!("the {} wins", solution.winner.name()));
        let machine = decided(solution.winner).then(|| solution.strategy()).flatten().map(|strategy| {
            context.progress(
                "game",
                format!("the {} wins; merging {}", solution.winner.name(), counted(strategy.states(), "state")),
            );
            strategy.compacted(&problem.alphabet)
        });
        (solution.winner, machine)
    })
}

/// The game for the goal with what the hints demand of plays. It is exact unless a hint constrains the structure.
pub fn hinted_game(
    context: &Context,
    problem: &Problem,
    witness: bool,
    decided: impl FnOnce(Player) -> bool,
) -> (Player, Option<Machine>) {
    let (goal, fixed) = problem.hinted_goal().without_one_sided_signals(&problem.alphabet);
    let mut parts = goal.independent_parts(&problem.alphabet);
    // The largest part has the last word on the verdict, but the system's machine must serve the whole.
    let last = parts.pop().filter(|_| !witness).unwrap_or(goal);
    let is_lost = |part: &Goal| play(context, problem, (part, None), false, |_| false).0 == Player::Environment;
    let deciding = parts.into_iter().find(is_lost).unwrap_or(last);
    let (winner, machine) = play(context, problem, (&deciding, None), witness, decided);
    let own = fixed.exists(problem.alphabet.read_by(winner).cube());
    (winner, machine.map(|machine| problem.counted(machine.writing(own))))
}

/// The outcome for `player`. Where a hint constrains the structure this may never end.
pub fn decide(context: &Context, problem: &Problem, player: Player, witness: bool) -> Outcome {
    let hopeless = [(); 2].map(|()| Budget::default().child());
    let (hopeless, mut racers) = (&hopeless, Vec::<Racer<Outcome>>::new());
    if context.options.uses(Engine::Game) {
        racers.push(Box::new(|| {
            let counts = |winner| winner == Player::Environment || !problem.constrains_structure();
            let (winner, machine) = hinted_game(context, problem, witness, |winner| {
                hopeless[winner.opponent() as usize].cancel();
                counts(winner)
            });
            counts(winner).then(|| outcome(player, winner, machine))
        }));
    }
    for side in [Player::System, Player::Environment] {
        if context.options.uses(Engine::Sat) || side == Player::System && problem.constrains_structure() {
            racers.push(Box::new(move || {
                let search = || SizedSearch::new(context, problem, side, None).grow(None);
                let machine =
                    Budget::current().also(&hopeless[side as usize]).run(search).unwrap_or_else(|stop| stop.raise());
                machine.map(|machine| outcome(player, side, Some(machine)))
            }));
        }
    }
    super::synthesis::first_outcome(race(context, racers))
}
