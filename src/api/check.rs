//! Checks the strategy in a file.

use crate::formats::read::aiger::CircuitFile;
use crate::formats::read::machine;
use crate::formats::read::setting::Setting;
use crate::model::{Decision, Evidence, Input, Phase, Problem, Result, Verdict, limits};
use crate::runtime::Context;
use crate::search::{model_checking, nearest};
use boundsynth_data::{Controller, Machine, Player};

pub fn check_file(
    context: &Context,
    problem: &Problem,
    input: &Input,
    player: Player,
) -> Result<Decision> {
    let setting = Setting::of(problem, player);
    let (mut decision, notes) = match context
        .timed(Phase::Reading, || machine::read_circuit(input, setting))?
    {
        Some(file) => (
            check_each_start(context, problem, input, &file)?,
            file.notes,
        ),
        None => {
            let file = context.timed(Phase::Reading, || machine::read_complete(input, setting))?;
            (check_machine(context, problem, &file.machine)?, file.notes)
        }
    };
    decision.notes.extend(notes);
    Ok(decision)
}

/// A circuit must be right whatever its open registers start with.
fn check_each_start(
    context: &Context,
    problem: &Problem,
    input: &Input,
    file: &CircuitFile,
) -> Result<Decision> {
    let open = &file.open_registers;
    if open.len() > limits::OPEN_REGISTERS {
        return Err(input.error(format!(
            "{} registers, such as `{}`, have no initial value, which passes the limit of {}; give them one, or a reset",
            open.len(),
            open[0],
            limits::OPEN_REGISTERS
        )));
    }
    let mut weakest: Option<Decision> = None;
    for choice in 0..1usize << open.len() {
        let values = Vec::from_iter((0..open.len()).map(|place| choice >> place & 1 == 1));
        let decision = check_controller(context, problem, input, &file.controller(&values))?;
        if open.is_empty() {
            return Ok(decision);
        }
        if decision.verdict != Verdict::Holds {
            let assigned = open
                .iter()
                .zip(values)
                .map(|(name, value)| format!("`{name}` = {}", u8::from(value)));
            let assigned = Vec::from_iter(assigned).join(", ");
            return Ok(decision.noting(format!(
                "some registers have no initial value; this is for {assigned}"
            )));
        }
        if weakest.is_none() || decision.evidence() != Evidence::Machine {
            weakest = Some(decision);
        }
    }
    let decision = weakest.expect("there is at least one choice");
    Ok(decision.noting(format!(
        "each initial value of `{}` was checked",
        open.join("`, `")
    )))
}

fn check_controller(
    context: &Context,
    problem: &Problem,
    input: &Input,
    controller: &Controller,
) -> Result<Decision> {
    // Whether it really looks ahead or reads a hidden input shows only in its reachable states.
    if problem.is_about_plays()
        && problem.hints.traces.is_empty()
        && !controller.may_look_ahead(&problem.alphabet)
        && !controller.is_wired_to_hidden(&problem.alphabet)
    {
        return Ok(model_checking::check_circuit(context, problem, controller));
    }
    let file = context.timed(Phase::Reading, || {
        machine::list_states(input, controller, &problem.alphabet)
    })?;
    check_machine(context, problem, &file.machine)
}

fn check_machine(context: &Context, problem: &Problem, machine: &Machine) -> Result<Decision> {
    let decision = model_checking::check(context, problem, machine);
    match &problem.near {
        Some(old) if decision.verdict == Verdict::Holds && machine.player == Player::System => {
            nearest::judged(context, problem, old, machine, decision)
        }
        _ => Ok(decision),
    }
}
