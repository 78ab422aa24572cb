//! Realizability when neither player is bounded: games race bounded synthesis for each player.

mod few_signals;

use super::engines::games::{self, GameResult};
use super::engines::{Outcome, Synthesizer, Task};
use crate::backend::Refutation;
use crate::model::Engine;
use crate::runtime::{Context, Race, RaceResult, Share};
use boundsynth_automata::game::{Method, Wanted};
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_data::{ByPlayer, Machine, Player, Var};

/// A search for a simple machine that has found none by then seldom beats a further game.
const HEAD_START: Work = Work::millis(150);

/// A game that takes no more than this is over before a race would have started its threads.
const AT_ONCE: Work = Work::millis(1);

/// From so many signals on, a problem counts as large.
const MANY_SIGNALS: Var = 10;

/// It must tell its winner as soon as it knows them, so that the solver stops looking for a machine of
/// the loser.
type Game<'a, T> = Box<dyn FnOnce(&Task, &dyn Fn(Player)) -> Option<T> + Send + 'a>;

/// The outcome for `player`. Where a hint constrains the structure, this may never end.
pub fn decide(context: &Context, task: &Task, player: Player, wanted: Wanted) -> Outcome {
    if let Some(outcome) = by_tiny_game(context, task, player, wanted) {
        return outcome;
    }
    let further_budget = &Budget::default().child();
    let mut games: Vec<Game<Outcome>> = vec![Box::new(|task, on_winner| {
        by_game(context, task, player, wanted, &|winner| {
            // The others' machines remember more, so they are of use only for the winner's sake.
            further_budget.cancel();
            on_winner(winner);
        })
    })];
    let methods = [Method::Layers, Method::Delays];
    for method in methods.into_iter().filter(|_| is_large_and_plain(task)) {
        games.push(Box::new(move |task, on_winner| {
            let play = || {
                games::solve_task_by(method, &context.silent(), task, wanted, |winner| {
                    on_winner(winner);
                    task.announce(context, winner);
                    true
                })
            };
            let GameResult { winner, machine } = also_under(further_budget, play);
            Some(Outcome::of_winner(player, winner, machine))
        }));
    }
    race_games(context, task, games, |machine| {
        Outcome::of_winner(player, machine.player, Some(machine))
    })
}

/// The outcome of the game, if it is over at once.
fn by_tiny_game(context: &Context, task: &Task, player: Player, wanted: Wanted) -> Option<Outcome> {
    let may_be_tiny = task.hints.is_empty() && task.alphabet.width() < MANY_SIGNALS;
    if !may_be_tiny || !context.options.uses(Engine::Game) {
        return None;
    }
    budget::attempt(AT_ONCE, || by_game(context, task, player, wanted, &|_| {})).ok()?
}

/// Whether more than one game is worth a try. Hints and automata would be the same in each.
fn is_large_and_plain(task: &Task) -> bool {
    task.hints.is_empty() && task.goal.is_plain_formula() && task.alphabet.width() >= MANY_SIGNALS
}

fn also_under<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    let ending = Budget::current().also(budget).run(work);
    ending.unwrap_or_else(|stop| stop.raise())
}

/// The game sees only what the hints demand of plays. So it has nothing to say if the system wins, but
/// may lack a structure that they demand.
pub fn by_game(
    context: &Context,
    task: &Task,
    player: Player,
    wanted: Wanted,
    on_winner: &dyn Fn(Player),
) -> Option<Outcome> {
    let is_conclusive = |winner| winner == Player::Environment || !task.hints.constrain_structure();
    let GameResult { winner, machine } = games::solve_task(context, task, wanted, |winner| {
        on_winner(winner);
        if is_conclusive(winner) {
            task.announce(context, winner);
        }
        is_conclusive(winner)
    });
    is_conclusive(winner).then(|| Outcome::of_winner(player, winner, machine))
}

/// The first result of a [`Game`] or of the solver.
pub fn race<T: RaceResult>(
    context: &Context,
    task: &Task,
    by_game: impl FnOnce(&Task, &dyn Fn(Player)) -> Option<T> + Send,
    of_machine: impl Fn(Machine) -> T + Sync,
) -> T {
    race_games(context, task, vec![Box::new(by_game)], of_machine)
}

fn race_games<T: RaceResult>(
    context: &Context,
    task: &Task,
    games: Vec<Game<T>>,
    of_machine: impl Fn(Machine) -> T + Sync,
) -> T {
    let solver_budgets = &ByPlayer::new(|_| Budget::default().child());
    let of_machine = &of_machine;
    let uses_games = context.options.uses(Engine::Game);
    let solver_share = if uses_games && games.len() > 1 {
        Share::MinorAfter(HEAD_START)
    } else {
        Share::Full
    };
    let mut games = games.into_iter().filter(|_| uses_games).map(|game| {
        move |task: &Task| game(task, &|winner| solver_budgets[winner.opponent()].cancel())
    });
    let mut race = Race::new(context, task);
    if let Some(main_game) = games.next() {
        race.add(main_game);
    }
    for side in [Player::System, Player::Environment] {
        if context.options.uses(Engine::Sat)
            || side == Player::System && task.hints.constrain_structure()
        {
            race.add_with(solver_share, move |task| {
                let search = || {
                    Synthesizer::new(context, task, side, None).grow(None, Refutation::Incidental)
                };
                also_under(&solver_budgets[side], search).map(of_machine)
            });
        }
    }
    if uses_games && is_large_and_plain(task) {
        race.add_with(Share::MinorAfter(HEAD_START), move |task| {
            few_signals::winning_machine(context, task).map(of_machine)
        });
    }
    games.for_each(|game| race.add(game));
    race.run()
        .unwrap_or_else(|| budget::give_up("no method decides this problem"))
}
