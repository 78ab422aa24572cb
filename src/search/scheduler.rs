//! Runs the engines that suit a task, until one decides it.

use crate::model::{Engine as Choice, Options};
use crate::runtime::{Context, Portfolio, PortfolioResult, Share};
use boundsynth_data::bdd::Shareable;
use boundsynth_data::{budget, tuning};

/// A method that decides tasks of the type `T`, with outcomes of the type `O`.
pub struct Engine<T, O> {
    pub name: &'static str,
    /// A sentence on its method, and on when it applies.
    pub description: &'static str,
    pub group: Group,
    pub priority: fn(&T) -> Priority,
    /// `None` if the method cannot tell.
    pub solve: fn(&Context, &T) -> Option<O>,
}

/// Which of `--engine game` and `--engine sat` an engine runs under.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Game,
    Sat,
    Both,
}

/// How an engine runs on a task. Those of one priority start in the order of their list.
#[derive(Clone, Copy)]
pub enum Priority {
    Inapplicable,
    /// It applies, but runs only if it is named.
    OnRequest,
    /// Alone and to its end, before all others. It must end soon.
    Before,
    /// First among those that run side by side, which gives it a core of its own.
    Lead,
    Beside(Share),
}

impl Priority {
    pub fn only_if(self, applies: bool) -> Priority {
        if applies {
            self
        } else {
            Priority::Inapplicable
        }
    }
}

/// What the scheduler must know of a task.
pub trait Scheduled: Shareable {
    /// Otherwise it is a side question. No engine is named for that, or gets the credit.
    fn is_whole_question(&self) -> bool {
        true
    }

    /// Whether the engines of [`Group::Game`] are sure to decide it.
    fn is_game(&self) -> bool {
        false
    }
}

/// The first outcome. If there is none, this gives up with the reasons of the engines that did, or
/// returns `None`.
pub fn run<T: Scheduled, O: PortfolioResult>(
    context: &Context,
    task: &T,
    engines: &[Engine<T, O>],
) -> Option<O> {
    let (engine, outcome) = match context.options.engine {
        Choice::Only(name) if task.is_whole_question() => {
            let give_up =
                |cause| budget::give_up(format!("the engine `{name}` {cause} this problem"));
            let engine = engines.iter().find(|engine| engine.name == name);
            match engine.filter(|engine| !matches!((engine.priority)(task), Priority::Inapplicable))
            {
                Some(engine) => (
                    name,
                    (engine.solve)(context, task).unwrap_or_else(|| give_up("cannot decide")),
                ),
                None => (name, give_up("does not apply to")),
            }
        }
        _ => run_together(context, task, suited(&context.options, task, engines))?,
    };
    if task.is_whole_question() {
        log::info!("decided by {engine}");
        context.statistics().decided_by = Some(engine.into());
    }
    Some(outcome)
}

/// The engines that the options and the task call for, in the order in which they start.
fn suited<'e, T: Scheduled, O>(
    options: &Options,
    task: &T,
    engines: &'e [Engine<T, O>],
) -> Vec<(Priority, &'e Engine<T, O>)> {
    let is_allowed = |engine: &&Engine<T, O>| match engine.group {
        _ if options.engine == Choice::Without(engine.name) => false,
        Group::Game => options.uses_games(),
        Group::Sat => options.engine != Choice::Game || !task.is_game(),
        Group::Both => true,
    };
    let allowed = engines.iter().filter(is_allowed);
    let mut suited = Vec::from_iter(allowed.map(|engine| ((engine.priority)(task), engine)));
    suited
        .retain(|(priority, _)| !matches!(priority, Priority::Inapplicable | Priority::OnRequest));
    suited.sort_by_key(|(priority, _)| match priority {
        Priority::Before => 0,
        Priority::Lead => 1,
        _ => 2,
    });
    suited
}

fn run_together<T: Scheduled, O: PortfolioResult>(
    context: &Context,
    task: &T,
    mut engines: Vec<(Priority, &Engine<T, O>)>,
) -> Option<(&'static str, O)> {
    // Threads cost more than most small games, so a game is first tried on this one.
    while let Some(&(priority, engine)) = engines.first() {
        let solve = || (engine.solve)(context, task);
        let ending = match (priority, engine.group) {
            (Priority::Before, _) => Ok(solve()),
            (_, Group::Game) => budget::attempt(tuning::trial_without_threads(), solve),
            _ => break,
        };
        match ending {
            Ok(Some(outcome)) => return Some((engine.name, outcome)),
            Ok(None) => _ = engines.remove(0),
            Err(_) => break,
        }
    }
    let mut portfolio = Portfolio::new(context, task);
    for &(priority, engine) in &engines {
        let share = match priority {
            Priority::Beside(share) => share,
            _ => Share::Full,
        };
        portfolio.add(share, move |task| (engine.solve)(context, task));
    }
    let (number, outcome) = portfolio.run()?;
    Some((engines[number].1.name, outcome))
}
