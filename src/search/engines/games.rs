//! The game engine: decides a task for players without bounds, and builds the winner's machine.
//!
//! Building the machine may take far longer than deciding. So each function takes `on_winner`,
//! which hears of the winner at once, and says whether their machine is of any use.

use super::task::Task;
use crate::model::wording::counted;
use crate::model::{Options, Phase};
use crate::runtime::Context;
use boundsynth_automata::game::WinningRegion;
use boundsynth_automata::game::{self, Method, Objective, Realization, Wanted};
use boundsynth_automata::{Goal, reduction};
use boundsynth_data::budget::Work;
use boundsynth_data::{Alphabet, Bdd, Machine, Player};

/// The machine is missing if none was wanted, or `on_winner` had no use for it.
pub struct GameResult {
    pub winner: Player,
    pub machine: Option<Machine>,
}

/// What the options want of a game.
pub fn wanted_by(options: &Options) -> Wanted {
    if options.needs_witness() {
        Wanted::Strategy
    } else {
        Wanted::Winner
    }
}

pub fn solve(
    context: &Context,
    objective: Objective,
    alphabet: &Alphabet,
    wanted: Wanted,
    on_winner: impl FnOnce(Player) -> bool,
) -> GameResult {
    solve_by(
        Method::Automata,
        context,
        objective,
        alphabet,
        wanted,
        on_winner,
    )
}

fn solve_by(
    method: Method,
    context: &Context,
    objective: Objective,
    alphabet: &Alphabet,
    wanted: Wanted,
    on_winner: impl FnOnce(Player) -> bool,
) -> GameResult {
    context.timed(Phase::Game, || {
        context.progress("game", "solving");
        let solution = game::solve_by(method, objective, alphabet, wanted);
        let winner = solution.winner;
        context.progress("game", format!("the {} wins", winner.name()));
        let strategy = if on_winner(winner) {
            solution.strategy()
        } else {
            None
        };
        let machine = strategy.map(|strategy| {
            let size = counted(strategy.states(), "state");
            context.progress(
                "game",
                format!("the {} wins; merging {size}", winner.name()),
            );
            reduction::compacted(&strategy, alphabet)
        });
        GameResult { winner, machine }
    })
}

/// The game for the goal with what the hints demand of plays. It is exact unless a hint constrains
/// the structure.
pub fn solve_task(
    context: &Context,
    task: &Task,
    wanted: Wanted,
    on_winner: impl Fn(Player) -> bool,
) -> GameResult {
    solve_task_by(Method::Automata, context, task, wanted, on_winner)
}

pub fn solve_task_by(
    method: Method,
    context: &Context,
    task: &Task,
    wanted: Wanted,
    on_winner: impl Fn(Player) -> bool,
) -> GameResult {
    let (goal, fixed_signals) = task.hinted_goal().without_one_sided_signals(task.alphabet);
    let GameResult { winner, machine } =
        solve_by_parts(method, context, &goal, task.alphabet, wanted, on_winner);
    let own_signals = fixed_signals.exists(task.alphabet.read_by(winner).cube());
    GameResult {
        winner,
        machine: machine.map(|machine| task.relabelled(machine.writing(own_signals))),
    }
}

/// A machine that wins and covers the task's language, if the covering game finds one. It cannot
/// keep a partial machine.
pub fn covering(context: &Context, task: &Task) -> Option<Machine> {
    let cover = task
        .hints
        .cover
        .as_ref()
        .filter(|_| task.hints.partial.is_none())?;
    context.timed(Phase::Game, || {
        context.progress("game", "covering");
        let machine = WinningRegion::new(&task.hinted_goal(), task.alphabet)?.covering(cover)?;
        context.progress(
            "game",
            format!("covered; merging {}", counted(machine.states(), "state")),
        );
        Some(task.relabelled(reduction::compacted(&machine, task.alphabet)))
    })
}

/// One game for each independent part of the goal. The environment wins by winning any one;
/// otherwise the system's machines run side by side.
fn solve_by_parts(
    method: Method,
    context: &Context,
    goal: &Goal,
    alphabet: &Alphabet,
    wanted: Wanted,
    on_winner: impl Fn(Player) -> bool,
) -> GameResult {
    let parts = goal.independent_parts(alphabet);
    if parts.is_empty() {
        return solve_by(method, context, goal.into(), alphabet, wanted, on_winner);
    }
    let mut machines = Vec::new();
    for (place, part) in parts.iter().enumerate() {
        let more_follow = place + 1 < parts.len();
        let on_part_winner = |winner| winner == Player::System && more_follow || on_winner(winner);
        let result = solve_by(
            method,
            context,
            part.into(),
            alphabet,
            wanted,
            on_part_winner,
        );
        if result.winner == Player::Environment {
            return result;
        }
        let other_outputs = alphabet
            .outputs
            .cube()
            .exists(Bdd::of_vars(&part.signals()));
        machines.push(
            result
                .machine
                .map(|machine| machine.forgetting(other_outputs)),
        );
    }
    let machines: Option<Vec<Machine>> = machines.into_iter().collect();
    let machine = machines.map(|machines| {
        let product = || {
            machines
                .iter()
                .fold(Machine::anything(Player::System), Machine::beside)
        };
        context.timed(Phase::Game, || product().decided(alphabet))
    });
    GameResult {
        winner: Player::System,
        machine,
    }
}

/// The winner's plan as a circuit, for a goal without automata. Independent parts stand side by side.
pub fn realize(
    context: &Context,
    task: &Task,
    effort: Work,
    on_winner: impl Fn(Player),
) -> (Player, Realization) {
    let alphabet = task.alphabet;
    let (goal, fixed_signals) = task.goal.without_one_sided_signals(alphabet);
    let mut parts = goal.independent_parts(alphabet);
    if parts.is_empty() {
        parts.push(goal);
    }
    let mut winner = Player::System;
    let mut realized = Vec::new();
    for (place, part) in parts.iter().enumerate() {
        context.timed(Phase::Game, || {
            context.progress("game", "solving");
            let solution = game::solve(part.into(), alphabet, Wanted::Strategy);
            winner = solution.winner;
            if winner == Player::Environment {
                realized.clear();
            }
            if winner == Player::Environment || place + 1 == parts.len() {
                on_winner(winner);
                context.progress("game", format!("the {} wins", winner.name()));
            }
            realized.extend(solution.realization(effort / parts.len()));
        });
        if winner == Player::Environment {
            break;
        }
    }
    let Realization {
        circuit,
        mut referee,
    } = Realization::side_by_side(realized);
    let fixed = fixed_signals.path(false);
    let written = &alphabet.written_by(winner).vars;
    referee.pin_unread_outputs(|output| fixed.binary_search(&(written[output], true)).is_ok());
    let circuit = referee.with_pins(circuit);
    (winner, Realization { circuit, referee })
}
