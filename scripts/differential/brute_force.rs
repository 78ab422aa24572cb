//! Decides bounded synthesis by trying all machines.

use crate::fault::Fault;
use crate::formula::Lasso;
use crate::machines::Table;
use crate::setups::Setups;
use crate::synthesis::{Property, SynthesisCase};
use boundsynth::Input;

/// The most machines on each side whose plays are evaluated here, and that go through `check`.
const MAX_EVALUATED: usize = 300;
const MAX_CHECKED: usize = 70;

/// `None` if the machines are too many.
pub fn is_realizable(case: &SynthesisCase, setups: &Setups) -> Result<Option<bool>, Fault> {
    match by_plays(case) {
        None if !case.weak && !matches!(case.property, Property::Finite(_)) => {
            by_checking(case, setups)
        }
        verdict => Ok(verdict),
    }
}

fn systems(case: &SynthesisCase, limit: usize) -> Option<Vec<Table>> {
    let mut systems = case.system().all(case.sys_states?, limit)?;
    systems.retain(|system| case.hints.are_followed_by(system));
    Some(systems)
}

/// The definition itself, for a formula with both players bounded. It uses nothing of the product.
fn by_plays(case: &SynthesisCase) -> Option<bool> {
    let Property::Formula(formula) = &case.property else {
        return None;
    };
    if case.wishes.has_possibilities() || case.question().keep_assumptions {
        return None;
    }
    let systems = systems(case, MAX_EVALUATED)?;
    let environments = case.environment().all(case.env_states?, MAX_EVALUATED)?;
    let wins = |system, environment| formula.holds_on(&play(case, system, environment));
    Some(if case.weak {
        environments
            .iter()
            .all(|environment| systems.iter().any(|system| wins(system, environment)))
    } else {
        systems.iter().any(|system| {
            environments
                .iter()
                .all(|environment| wins(system, environment))
        })
    })
}

fn play(case: &SynthesisCase, system: &Table, environment: &Table) -> Lasso {
    let mut visited = Vec::new();
    let mut letters = Vec::new();
    let mut states = (0, 0);
    loop {
        if let Some(loop_start) = visited.iter().position(|&earlier| earlier == states) {
            return Lasso {
                letters,
                loop_start,
            };
        }
        visited.push(states);
        let (ours, theirs) = states;
        // A first mover writes the same whatever it will read.
        let seen = if case.is_moore {
            system.step(ours, 0).written
        } else {
            0
        };
        let input = environment.step(theirs, seen).written;
        let answer = system.step(ours, input);
        letters.push(input | answer.written << case.inputs.len());
        states = (
            answer.target,
            environment.step(theirs, answer.written).target,
        );
    }
}

/// Gives each system to `check`, which shares no method with synthesis.
fn by_checking(case: &SynthesisCase, setups: &Setups) -> Result<Option<bool>, Fault> {
    let Some(systems) = systems(case, MAX_CHECKED) else {
        return Ok(None);
    };
    let mut question = case.question();
    (question.examples, question.partial) = (None, None);
    (question.prefer, question.natural) = (Vec::new(), false);
    question.cover.take_if(|_| !question.keep_assumptions);
    for system in systems {
        let machine = Input::from_text("system.toml", &system.toml(&case.inputs, &case.outputs));
        let holds = setups.truth(|options| question.check(&machine, options))?;
        if holds != Some(false) {
            return Ok(holds);
        }
    }
    Ok(Some(false))
}
