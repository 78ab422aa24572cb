//! Circuits, as they will be written.

use super::refusal::refuse;
use crate::formats::write::guards::GuardPrinter;
use crate::model::wording::counted;
use crate::model::{Phase, Problem};
use crate::runtime::{Context, Race, RaceResult};
use boundsynth_checker as checker;
use boundsynth_data::bdd::{HasGuards, Shareable};
use boundsynth_data::{Alphabet, Bdd, Controller, Lasso, Machine, Player, Property, budget};

/// A circuit with more edges is left to the check on BDDs.
const LISTED_EDGES: usize = 2_000_000;

#[derive(Clone)]
struct LostPlay(Option<Lasso>);

// SAFETY: it holds guards and a number.
unsafe impl Shareable for LostPlay {}

impl HasGuards for LostPlay {
    fn each_guard(&mut self, visit: &mut dyn FnMut(&mut Bdd)) {
        if let LostPlay(Some(play)) = self {
            play.letters.each_guard(visit);
        }
    }
}

impl RaceResult for LostPlay {
    fn is_yes(&self) -> bool {
        matches!(self, LostPlay(None))
    }
}

/// A play that the circuit loses, by the specification alone. The check on BDDs goes first; the one on
/// listed states is faster for a small circuit against a large formula.
pub fn lost_circuit_play(
    context: &Context,
    problem: &Problem,
    controller: &Controller,
) -> Option<Lasso> {
    let mut race = Race::new(context, problem);
    race.add(
        |Problem {
             property, alphabet, ..
         }| {
            Some(LostPlay(checker::lost_circuit_play(
                controller, property, alphabet,
            )))
        },
    );
    race.add(
        |Problem {
             property, alphabet, ..
         }| {
            Some(LostPlay(checker::lost_play(
                &controller.machine(alphabet, LISTED_EDGES),
                property,
                alphabet,
            )))
        },
    );
    let result = context.timed(Phase::Checking, || race.run());
    let LostPlay(play) =
        result.unwrap_or_else(|| budget::give_up("no check of the circuit has ended"));
    play
}

/// Whether the system's circuit has a play that satisfies the formula of the property.
pub fn has_circuit_play(controller: &Controller, property: &Property, alphabet: &Alphabet) -> bool {
    let opposite = Property {
        formula: property.formula.clone().negated(),
        ..property.clone()
    };
    checker::lost_circuit_play(controller, &opposite, alphabet).is_some()
}

fn require_ports(controller: &Controller, alphabet: &Alphabet) {
    let role = alphabet.role(controller.player);
    let circuit = &controller.circuit;
    if (circuit.inputs, circuit.outputs.len()) != (role.reads.vars.len(), role.writes.vars.len()) {
        refuse("the circuit has other signals");
    }
    if controller.may_look_ahead(alphabet) {
        refuse("the circuit moves first, but an output is wired to an input");
    }
}

/// The circuit must win a problem without bounds and hints.
pub fn verify_circuit(context: &Context, problem: &Problem, controller: &Controller) {
    context.progress("checker", counted(controller.circuit.gates.len(), "gate"));
    require_ports(controller, &problem.alphabet);
    if let Some(play) = lost_circuit_play(context, problem, controller) {
        refuse(GuardPrinter::new(&problem.alphabet).lasso(&play));
    }
}

/// The circuit must have only plays of the checked machine, and no more states.
pub fn require_same_machine(controller: &Controller, machine: &Machine, alphabet: &Alphabet) {
    require_ports(controller, alphabet);
    let listed = controller.machine(alphabet, usize::MAX);
    let same_plays = Property::anything().and([checker::following(machine, alphabet)]);
    let as_system = Machine {
        player: Player::System,
        ..listed
    };
    if as_system.states() > machine.states()
        || checker::lost_play(&as_system, &same_plays, alphabet).is_some()
    {
        refuse("the circuit differs from the machine");
    }
}
