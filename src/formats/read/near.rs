//! The old machine of `--near`.

use super::machine;
use super::setting::Setting;
use crate::model::wording::counted;
use crate::model::{Error, Input, Result, Synthesis, limits};
use boundsynth_data::Machine;
use boundsynth_data::graph::Numbering;

/// It comes with the notes on how it was read.
pub fn read(
    question: &Synthesis,
    file: &Input,
    setting: Setting,
    partial: Option<&Machine>,
) -> Result<(Machine, Vec<String>)> {
    let refusals = [
        (
            question.minimize,
            "--minimize asks for the fewest states, and --near for the fewest changes; bound the states with --sys-states",
        ),
        (
            question.weak,
            "--weak asks for no single machine, so there is none to be near another",
        ),
        (
            question.state_labelled,
            "--near changes edges one by one, which --state-labelled does not allow",
        ),
    ];
    if let Some((_, reason)) = refusals.into_iter().find(|&(applies, _)| applies) {
        return Err(Error::usage(reason));
    }
    if setting.alphabet.inputs.vars.len() > limits::NEAR_INPUTS {
        return Err(Error::usage(format!(
            "--near counts input letters, and takes at most {} inputs",
            limits::NEAR_INPUTS
        )));
    }
    let read = machine::read_partial(file, setting)?;
    let old = match partial {
        Some(partial) => starting_like(&read.machine, partial),
        None => read.machine,
    };
    match question.sys_states {
        Some(bound) if old.states() > bound => Err(Error::usage(format!(
            "--near keeps the {} of {}, which pass --sys-states {bound}",
            counted(old.states(), "state"),
            file.name()
        ))),
        _ => Ok((old, read.notes)),
    }
}

/// The old machine with the partial one's states first. The initial states are one, and others are
/// if they have one name.
fn starting_like(old: &Machine, partial: &Machine) -> Machine {
    let old_names = old.state_names();
    let mut names = Numbering::starting_with(old_names[0].clone());
    for mut name in partial.state_names().into_iter().skip(1) {
        while names.find(&name).is_some() {
            name.push('_');
        }
        names.number(name);
    }
    let places = Vec::from_iter(old_names.into_iter().map(|name| names.number(name)));
    let mut edges = vec![Vec::new(); names.len()];
    for (&place, own) in places.iter().zip(&old.edges) {
        edges[place].clone_from(own);
        edges[place]
            .iter_mut()
            .for_each(|edge| edge.target = places[edge.target]);
    }
    Machine {
        player: old.player,
        edges,
        names: names.into_items(),
    }
}
