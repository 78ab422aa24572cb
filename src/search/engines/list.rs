//! All engines, by the question that they answer.

use super::state_merging::Learning;
use super::{
    bounded_synthesis, constant_signals, example_conflict, finite_depth, game, hint_arguments,
    hole_filling, knowledge, node_counting, omega_word, priorities, root_game, state_merging,
    weight_distribution, weight_ranking, winning_region,
};
use crate::runtime::{Context, Share};
use crate::search::cover_task::{CoverTask, Coverage};
use crate::search::outcome::Outcome;
use crate::search::scheduler::{self, Engine, Group, Priority, Scheduled};
use crate::search::task::Task;
use boundsynth_data::{budget, tuning};
use boundsynth_games::Method;

fn for_synthesis<'a>() -> Vec<Engine<Task<'a>, Outcome>> {
    vec![
        Engine {
            name: "hint-counting",
            description: "Counts the states of a partial machine against the bound, and the words \
                of --cover against the sequences of inputs. It finds only a \"no\".",
            group: Group::Both,
            priority: |task| Priority::Before.only_if(task.hints.constrain_structure()),
            solve: hint_arguments::by_counting,
        },
        Engine {
            name: "forbidden-prefix",
            description: "Looks for a word of --cover that no allowed play starts with. It finds \
                only a \"no\", against environments of any size.",
            group: Group::Both,
            priority: |task| Priority::Before.only_if(priorities::has_words_for_all_inputs(task)),
            solve: hint_arguments::forbidden_prefix,
        },
        Engine {
            name: "winning-region",
            description: "Solves the Emerson-Lei game for all states, and fits the examples, the \
                partial machine or the words of --cover into its winning region. It \
                finds only a \"yes\".",
            group: Group::Game,
            priority: |task| priorities::winning_region(Method::EmersonLei, task),
            solve: |context, task| winning_region::solve(Method::EmersonLei, context, task),
        },
        Engine {
            name: "hole-filling",
            description: "Completes a partial machine by one game for each of its holes. It \
                applies without bounds, if the machine leaves no output open.",
            group: Group::Both,
            priority: priorities::hole_filling,
            solve: |context, task| hole_filling::solve(context, task, decide),
        },
        Engine {
            name: "emerson-lei",
            description: "Solves a game on BDDs by Zielonka's algorithm, on the product of small \
                automata for the parts of the specification. It applies to every \
                specification.",
            group: Group::Game,
            priority: |task| priorities::game(Method::EmersonLei, task),
            solve: |context, task| game::solve(Method::EmersonLei, context, task),
        },
        Engine {
            name: "reachability",
            description: "Grows an attractor on BDDs. It applies to a formula over finite words, \
                without examples or a partial machine.",
            group: Group::Game,
            priority: |task| priorities::game(Method::Reachability, task),
            solve: |context, task| game::solve(Method::Reachability, context, task),
        },
        Engine {
            name: "parity",
            description: "Solves a parity game on listed states, by Zielonka's algorithm or tangle \
                learning, and on BDDs if it is too large. It applies if the \
                specification is an automaton.",
            group: Group::Game,
            priority: |task| priorities::game(Method::Explicit, task),
            solve: |context, task| game::solve(Method::Explicit, context, task),
        },
        Engine {
            name: "omega-word",
            description: "Looks for an infinite word whose prefixes are all in --cover, and that \
                no allowed play writes. It finds only a \"no\", against environments of \
                any size.",
            group: Group::Both,
            priority: |task| {
                priorities::after_hints().only_if(priorities::has_words_for_all_inputs(task))
            },
            solve: omega_word::for_machine,
        },
        Engine {
            name: "cegis",
            description: "One solver proposes machines, and a second finds opponents that beat \
                them. It applies if the opponent is bounded, and decides if both players \
                are.",
            group: Group::Sat,
            priority: priorities::cegis,
            solve: bounded_synthesis::against_bounded_opponents,
        },
        Engine {
            name: "bounded-synthesis",
            description: "Asks a solver for a machine of growing size that beats every opponent. \
                It applies always, and gives a \"no\" if only the machine is bounded.",
            group: Group::Sat,
            priority: priorities::bounded_synthesis,
            solve: bounded_synthesis::for_existential_player,
        },
        Engine {
            name: "counter-synthesis",
            description: "Asks a solver for an opponent of growing size that beats every machine. \
                It applies always. Against bounded environments it also gives a \"yes\" \
                if no prefix can break the specification.",
            group: Group::Sat,
            priority: priorities::counter_synthesis,
            solve: bounded_synthesis::for_universal_player,
        },
        Engine {
            name: "constant-signals",
            description: "Solves games in which one player keeps most of their signals constant. \
                It applies to a formula without past operators or hints, and runs from \
                ten signals on.",
            group: Group::Game,
            priority: priorities::constant_signals,
            solve: constant_signals::solve,
        },
        Engine {
            name: "transition-relation",
            description: "Solves the game on its reachable states, with the invariants as a \
                transition relation, as solvers for GR(1) do. It applies to every \
                specification, and runs from ten signals on.",
            group: Group::Game,
            priority: |task| priorities::game(Method::TransitionRelation, task),
            solve: |context, task| game::solve(Method::TransitionRelation, context, task),
        },
        Engine {
            name: "delays",
            description: "Solves the Emerson-Lei game with all invariants judged on delayed copies \
                of their signals. It applies to every specification, and runs from ten \
                signals on.",
            group: Group::Game,
            priority: |task| priorities::game(Method::Delays, task),
            solve: |context, task| game::solve(Method::Delays, context, task),
        },
        Engine {
            name: "relational-region",
            description: "Fits hints into the winning region of the game with a transition \
                relation. It finds only a \"yes\", and runs from ten signals on.",
            group: Group::Game,
            priority: |task| priorities::winning_region(Method::TransitionRelation, task),
            solve: |context, task| winning_region::solve(Method::TransitionRelation, context, task),
        },
        Engine {
            name: "knowledge",
            description: "Solves the game on what a machine knows about its opponent. It applies \
                if only the opponent is bounded.",
            group: Group::Both,
            priority: priorities::knowledge,
            solve: knowledge::solve,
        },
    ]
}

fn for_learning<'a>() -> Vec<Engine<Task<'a>, Learning>> {
    vec![
        Engine {
            name: "state-merging",
            description: "For `learn`: merges the states of the prefix tree of the examples while \
                the specification stays realizable.",
            group: Group::Both,
            priority: |_| Priority::Lead,
            solve: state_merging::solve,
        },
        Engine {
            name: "example-conflict",
            description: "For `learn`: finds a least set of examples that no machine follows.",
            group: Group::Both,
            priority: |_| Priority::Beside(Share::Full),
            solve: |context, task| {
                example_conflict::find(context, task, decide).map(Learning::Conflict)
            },
        },
    ]
}

fn for_coverability<'a>() -> Vec<Engine<CoverTask<'a>, Coverage>> {
    vec![
        Engine {
            name: "root-game",
            description: "For `cover --spec`: gives the counter-strategy if the specification \
                cannot be met after the root's letter.",
            group: Group::Both,
            priority: |task| {
                Priority::Before.only_if(task.branches.is_some() && !task.has_winning_root())
            },
            solve: root_game::solve,
        },
        Engine {
            name: "least-weights",
            description: "For `cover`: raises weights until they are a distribution or the nodes \
                run out. With --spec it finds only a \"no\".",
            group: Group::Both,
            priority: |_| Priority::Before,
            solve: node_counting::by_least_weights,
        },
        Engine {
            name: "flow-iteration",
            description: "For `cover --spec`: raises weights direction by direction, for a \
                weight-ranking or a word after which the nodes run out.",
            group: Group::Game,
            priority: |task| Priority::Before.only_if(task.has_winning_root()),
            solve: node_counting::by_direction,
        },
        Engine {
            name: "weight-ranking",
            description: "For `cover --spec`: asks a solver for a weight-ranking with growing \
                memory. It finds only a \"yes\".",
            group: Group::Sat,
            priority: |task| Priority::Lead.only_if(task.has_winning_root()),
            solve: weight_ranking::solve,
        },
        Engine {
            name: "weight-distribution",
            description: "For `cover`: asks a solver for a weight distribution. With --spec it \
                finds only a \"no\".",
            group: Group::Sat,
            priority: |_| Priority::Beside(Share::Full),
            solve: weight_distribution::solve,
        },
        Engine {
            name: "finite-depth",
            description: "For `cover --spec`: asks a solver for the top of a tree, down to growing \
                depths. It finds only a \"no\".",
            group: Group::Sat,
            priority: |task| Priority::Beside(Share::Full).only_if(task.has_winning_root()),
            solve: finite_depth::solve,
        },
        Engine {
            name: "omega-branch",
            description: "For `cover --spec`: looks for an infinite word that some branch must be, \
                and that breaks the specification. It waits a little, since a finite \
                depth is the plainer reason.",
            group: Group::Both,
            priority: |task| {
                Priority::Beside(Share::After(tuning::omega_branch_wait()))
                    .only_if(task.has_winning_root())
            },
            solve: omega_word::for_tree,
        },
    ]
}

impl Scheduled for Task<'_> {
    fn is_whole_question(&self) -> bool {
        self.is_whole_question
    }

    fn is_game(&self) -> bool {
        !self.bounds.any_is_finite() && !self.hints.constrain_structure()
    }
}

impl Scheduled for CoverTask<'_> {}

/// Whether the existential player has a machine that beats all opponents, each side within its bound.
/// Where a hint constrains the structure, this may never end.
pub fn decide(context: &Context, task: &Task) -> Outcome {
    scheduler::run(context, task, &for_synthesis())
        .unwrap_or_else(|| budget::give_up("no engine decides this problem"))
}

pub fn learn(context: &Context, task: &Task) -> Option<Learning> {
    scheduler::run(context, task, &for_learning())
}

pub fn cover(context: &Context, task: &CoverTask) -> Option<Coverage> {
    scheduler::run(context, task, &for_coverability())
}

/// The name and the description of each engine.
pub fn descriptions() -> Vec<(&'static str, &'static str)> {
    fn of<T, O>(engines: Vec<Engine<T, O>>) -> Vec<(&'static str, &'static str)> {
        engines
            .iter()
            .map(|engine| (engine.name, engine.description))
            .collect()
    }
    [
        of(for_synthesis()),
        of(for_learning()),
        of(for_coverability()),
    ]
    .concat()
}
