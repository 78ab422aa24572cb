//! Learns a controller as rules, such as "the pump is on if it was on and `high` is not".
//!
//! The examples become a `sample`. The `vocabulary` says what rules can test, `actions` what they can do, and
//! `control_states` guesses memory that no test captures. The `search` finds a short `decision_list` for each of the
//! `variables`, and those together are a `program`. A rule applies only where the specification allows its action, so
//! nothing that the specification says has to be learned. The `realization` of the program is a machine.

mod actions;
mod control_states;
mod decision_list;
mod histories;
mod interpreter;
mod list_search;
mod program;
mod realization;
mod responses;
mod sample;
mod search;
mod state_outputs;
mod term;
mod variables;
mod vocabulary;

use crate::shield::Shield;
use boundsynth_data::{Ltl, Machine, Trace, budget, tuning};
use program::Program;
use realization::Product;
use sample::Sample;
use search::{Candidate, Search};
use term::Bits;

pub struct Learned {
    pub machine: Machine,
    /// Whether the rules alone would break the specification.
    pub has_detours: bool,
    /// The first states of other controllers that are nearly as simple.
    pub rivals: Vec<Machine>,
}

/// `None` if the examples cannot be followed, or if no short program becomes a machine.
pub fn learn(
    shield: &mut Shield,
    specification: &Ltl,
    traces: &[Trace],
    wants_rivals: bool,
) -> Option<Learned> {
    realization::require_few_successors(shield);
    let sample = shield
        .wins(shield.start())
        .then(|| Sample::new(shield, traces))?;
    let longest = traces
        .iter()
        .map(|trace| trace.steps.len())
        .max()
        .unwrap_or(0);
    let programs = Search::new(shield.role, &sample, specification, longest).candidates();
    let shortest = &programs.first()?.program;
    log::debug!("{shortest}");
    // Rules that are longer than the outputs themselves explain nothing.
    let spelled_out = sample.steps.len() * shield.role.writes.vars.len();
    if shortest.cost() > spelled_out.max(tuning::short_program()) as Bits {
        return None;
    }
    let winning = winning_machine(shield, &programs);
    let has_detours = winning.is_none();
    let machine = winning.or_else(|| Product::new(shield, shortest).with_detours())?;
    let mut rivals = Vec::new();
    if wants_rivals {
        _ = budget::attempt(tuning::finding_rivals(), || {
            // Rules that had to be mended are wrong somewhere on the way to a detour.
            let unmended = has_detours.then(|| shortest.clone());
            for rival in unmended
                .into_iter()
                .chain(rival_programs(&programs, tuning::rival_bits() as Bits))
            {
                rivals.push(Product::new(shield, &rival).beginning());
            }
        });
    }
    Some(Learned {
        machine,
        has_detours,
        rivals,
    })
}

/// A program that needs no detour is worth some more bits, since the controller that was meant needs none.
fn winning_machine(shield: &mut Shield, programs: &[Candidate]) -> Option<Machine> {
    let shortest = &programs[0].program;
    let winning_rival = |shield: &mut Shield| {
        let mut rivals = Vec::from_iter(rival_programs(programs, tuning::detour_bits() as Bits));
        let Candidate { exercises, .. } = &programs[0];
        for (place, (rules, exercise)) in shortest.0.iter().zip(exercises).enumerate() {
            rivals.extend(
                exercise
                    .with_endings(rules)
                    .map(|longer| shortest.with(place, longer)),
            );
        }
        rivals.sort_by(|one, other| one.cost().total_cmp(&other.cost()));
        rivals.iter().find_map(|rival| {
            Product::new(shield, rival)
                .without_detours()
                .inspect(|_| log::debug!("{rival}"))
        })
    };
    Product::new(shield, shortest)
        .without_detours()
        .or_else(|| budget::attempt(tuning::avoiding_detours(), || winning_rival(shield)).ok()?)
}

/// The shortest program without each one of its tests and actions, and then those with other control states.
fn rival_programs(programs: &[Candidate], margin: Bits) -> impl Iterator<Item = Program> {
    let Candidate {
        program: best,
        exercises,
    } = &programs[0];
    let places = best
        .0
        .iter()
        .enumerate()
        .flat_map(|(place, rules)| rules.means.iter().map(move |&means| (place, means)));
    let variants = places.filter_map(move |(place, means)| {
        let without = exercises[place].solve(
            tuning::screening_beam(),
            best.0[place].cost + margin,
            Some(means),
        )?;
        Some(best.with(place, without))
    });
    let others = programs[1..].iter().map(|other| &other.program);
    variants.chain(
        others
            .filter(move |other| other.cost() <= best.cost() + margin)
            .cloned(),
    )
}
