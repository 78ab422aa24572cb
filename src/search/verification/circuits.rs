//! Circuits, as they will be written.

use super::machines::refuse;
use super::possibilities::lacking_possibility;
use crate::formats::write::guards::GuardPrinter;
use crate::model::wording::counted;
use crate::model::{Confirmation, Phase, Problem};
use crate::runtime::{Context, Portfolio, PortfolioResult, Share};
use boundsynth_checker as checker;
use boundsynth_data::{Alphabet, Controller, Lasso, Machine, Player, Property, budget, tuning};

/// What the checker makes of a circuit.
#[derive(Clone)]
enum Ruling {
    Confirmed(Confirmation),
    Lost(Lasso),
}

boundsynth_data::portable!(enum Ruling { Confirmed(; confirmation), Lost(play) });

impl PortfolioResult for Ruling {
    fn is_yes(&self) -> bool {
        matches!(self, Ruling::Confirmed(_))
    }
}

/// The check on BDDs runs beside the one on listed states. The error is a lost play.
pub fn check_circuit(
    context: &Context,
    problem: &Problem,
    controller: &Controller,
) -> Result<Confirmation, Lasso> {
    let mut portfolio = Portfolio::new(context, problem);
    for listed_edges in [None, Some(tuning::checked_edges())] {
        portfolio.add(Share::Full, move |problem| {
            let result = problem.checker().circuit(controller, listed_edges);
            Some(result.map_or_else(Ruling::Lost, Ruling::Confirmed))
        });
    }
    match context.timed(Phase::Checking, || portfolio.run()) {
        Some((_, Ruling::Confirmed(confirmation))) => Ok(confirmation),
        Some((_, Ruling::Lost(play))) => Err(play),
        None => budget::give_up("no check of the circuit has ended"),
    }
}

fn require_ports(controller: &Controller, alphabet: &Alphabet) {
    let role = alphabet.role(controller.player);
    let circuit = &controller.circuit;
    if (circuit.inputs, circuit.outputs.len()) != (role.reads.vars.len(), role.writes.vars.len()) {
        refuse("the circuit has other signals");
    }
    if controller.is_wired_to_hidden(alphabet) {
        refuse("the circuit is wired to a hidden input");
    }
    if controller.may_look_ahead(alphabet) {
        refuse("the circuit moves first, but an output is wired to an input");
    }
}

/// The circuit must win a problem in which only the plays matter.
pub fn verify_circuit(
    context: &Context,
    problem: &Problem,
    controller: &Controller,
) -> Confirmation {
    context.progress("checker", counted(controller.circuit.gates.len(), "gate"));
    require_ports(controller, &problem.alphabet);
    let confirmation = check_circuit(context, problem, controller)
        .unwrap_or_else(|play| refuse(GuardPrinter::new(&problem.alphabet).lasso(&play)));
    if let Some((lack, _)) =
        context.timed(Phase::Checking, || lacking_possibility(problem, controller))
    {
        refuse(lack);
    }
    confirmation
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
