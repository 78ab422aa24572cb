//! Algorithm 4. Its bound on k is out of reach, so a search for a conflict runs beside it.

use super::conflict::explain_conflict;
use super::on_arena::{Treatment, learn_on_arena, was_futile};
use super::oracle::Oracle;
use super::{draft, generalization};
use crate::model::{Decision, Error, Evidence, Phase, Problem, Result, Verdict, Witness};
use crate::runtime::{Context, Race, RaceResult};
use crate::search::engines::{Outcome, Task};
use crate::search::minimal_set::least_failing;
use crate::search::{realizability, verification};
use boundsynth_automata::game::Wanted;
use boundsynth_automata::prefix_tree::PrefixTree;

use boundsynth_data::bdd::{HasGuards, Shareable};
use boundsynth_data::budget::Work;
use boundsynth_data::{Bdd, Machine, Player, budget};

const SMALL_COUNTS: usize = 16;
const MAX_COUNT: usize = 100_000;

/// The work on counting functions before the arena takes over.
const COUNTING: Work = Work::millis(600);
const COUNTING_PER_NODE: Work = Work::nanos(50_000);

const NOTHING_SHOWN: &str = "no trace shows what to do, so `learn` fell back on plain synthesis";
const ON_ARENA: &str = "the learner's game was too large, so `learn` fell back on the game of plain \
    synthesis: the examples are followed, but generalized only where the specification cannot tell two \
    histories apart";
const MEMORIZED: &str = "no small machine was found to explain the examples, so they are only memorized, \
    and `learn` fell back on plain synthesis for the rest";

/// What the first of the two searches to end has found.
#[derive(Clone)]
enum Learning {
    /// With what the user should know about the method.
    Learned(Machine, Option<&'static str>),
    Conflict(String),
}

// SAFETY: it holds a machine, which is shareable, or a string.
unsafe impl Shareable for Learning {}

impl HasGuards for Learning {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        if let Learning::Learned(machine, _) = self {
            machine.each_guard(visit);
        }
    }
}

impl RaceResult for Learning {
    fn is_yes(&self) -> bool {
        matches!(self, Learning::Learned(..))
    }
}

/// A checked machine that follows the examples, or the examples that are at fault.
pub fn learn(context: &Context, problem: &Problem) -> Result<Decision> {
    require_only_examples(problem)?;
    if problem.hints.traces.iter().all(|trace| !trace.wanted) {
        context.add_notes(&[NOTHING_SHOWN.into()]);
    }
    let task = Task::new(context, problem);
    let mut race = Race::new(context, &task);
    race.add(|task| generalize(context, task));
    race.add(|task| explain_conflict(context, task).map(Learning::Conflict));
    let machine = match race.run() {
        Some(Learning::Learned(machine, note)) => {
            context.add_notes(&Vec::from_iter(note.map(String::from)));
            machine
        }
        Some(Learning::Conflict(reason)) => {
            context.announce(Verdict::Unrealizable);
            let evidence = confirm_conflict(context, problem, &task);
            return Ok(Decision::because(Verdict::Unrealizable, reason).resting_on(evidence));
        }
        None => budget::give_up(format!("it takes counters above {MAX_COUNT}")),
    };
    context.announce(Verdict::Realizable);
    let machine = task.relabelled(machine.decided(&problem.alphabet));
    verification::verify(context, problem, &machine, None);
    let decision = if context.options.witness {
        marked(problem, machine)
    } else {
        Decision::new(Verdict::Realizable, Witness::None)
    };
    Ok(decision.resting_on(Evidence::Machine))
}

/// The machine with what the examples show in each of its states.
fn marked(problem: &Problem, machine: Machine) -> Decision {
    let traces = &problem.hints.traces;
    let tree = PrefixTree::new(traces);
    let nodes = tree.nodes_along(&machine);
    let notes = generalization::notes(
        &machine,
        problem.alphabet.role(Player::System),
        traces,
        &tree,
        &nodes,
    );
    let shown_inputs = nodes
        .iter()
        .map(|nodes| tree.joined(nodes, |node| node.shown))
        .collect();
    let decision = Decision::new(
        Verdict::Realizable,
        Witness::Learned {
            machine,
            shown_inputs,
        },
    );
    notes.into_iter().fold(decision, Decision::noting)
}

/// The environment can then make every system break the specification or an example.
fn confirm_conflict(context: &Context, problem: &Problem, task: &Task) -> Evidence {
    verification::if_affordable(context, Evidence::CounterStrategy, || {
        let outcome = realizability::decide(context, task, Player::Environment, Wanted::Strategy);
        let Outcome::Won(Some(counter_strategy)) = outcome else {
            verification::refuse("the examples can be followed")
        };
        verification::verify(context, problem, &counter_strategy, None);
        true
    })
}

fn require_only_examples(problem: &Problem) -> Result<()> {
    if problem.bounds.any_is_finite()
        || problem.bounds.weak
        || problem.minimize
        || problem.hints.constrain_structure()
    {
        return Err(Error::usage(
            "learning takes no bounds and no other hints; `synth --examples` combines them",
        ));
    }
    if !problem.has_examples {
        return Err(Error::usage(
            "there is nothing to learn from: give --examples FILE, or a file of SynthLearn",
        ));
    }
    if problem.hints.traces.is_empty() {
        log::warn!("there are no traces, so the machine comes from the specification alone");
    }
    Ok(())
}

/// The paper's method has the first turn, since it merges more.
fn generalize(context: &Context, task: &Task) -> Option<Learning> {
    let tree = PrefixTree::new(&task.hints.traces);
    let by_counting = || Some(Learning::Learned(by_counting(context, task, &tree)?, None));
    let counted = budget::attempt(COUNTING + COUNTING_PER_NODE * tree.nodes.len(), by_counting);
    let treatment = if was_futile(&counted) {
        Treatment::Memorized
    } else {
        Treatment::Merged
    };
    let on_arena = || {
        let (machine, treatment) =
            learn_on_arena(context, task, &tree, treatment, Work::UNLIMITED)?;
        let note = if treatment == Treatment::Merged {
            ON_ARENA
        } else {
            MEMORIZED
        };
        Some(Learning::Learned(machine, Some(note)))
    };
    counted
        .or_else(|_| budget::attempt(Work::UNLIMITED, on_arena))
        .unwrap_or_else(|_| by_counting())
}

/// Takes the least k at which the examples can be followed, and grows the machine there.
fn by_counting(context: &Context, task: &Task, tree: &PrefixTree) -> Option<Machine> {
    let violations = context.timed(Phase::Translation, || task.goal.violations(Player::System));
    let oracle_at = |bound: usize| {
        context.progress("learner", format!("k = {bound}"));
        let mut oracle = Oracle::new(
            &violations,
            tree,
            task.alphabet.role(Player::System),
            bound as u32,
        );
        context
            .timed(Phase::Game, || oracle.can_start())
            .then_some(oracle)
    };
    // The game grows fast with k, so small values are tried one by one. Only a long wait in an
    // example needs a large one.
    let oracle = (0..SMALL_COUNTS).find_map(oracle_at).or_else(|| {
        let more = least_failing(MAX_COUNT - SMALL_COUNTS, |more| {
            oracle_at(SMALL_COUNTS + more).is_some()
        });
        oracle_at(SMALL_COUNTS + more)
    })?;
    Some(context.timed(Phase::Game, || draft::grow(oracle)))
}
