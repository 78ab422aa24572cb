//! What is done with given machines and logs: `--near` against brute force, and conversions and
//! logs against each other.

use crate::fault::{Fault, require};
use crate::machines::{Labelling, Table};
use crate::setups::Setups;
use crate::synthesis::{Property, SynthesisCase};
use boundsynth::{Answer, Error, Format, Input, Log, Options, Verdict, diff};
use fastrand::Rng;

/// The most machines that go through `check`.
const MAX_CHECKED: usize = 300;

fn failed(error: Error) -> Fault {
    Fault::Error(error.to_string())
}

/// The same case draws the same, so that it can be shrunk.
fn random_for(case: &SynthesisCase) -> Rng {
    Rng::with_seed(case.command().len() as u64 + case.files()[0].1.len() as u64)
}

/// No machine with the old one's states may pass `check` with fewer changes, and one must with as
/// many.
pub fn require_nearest(case: &SynthesisCase, setups: &Setups) -> Result<(), Fault> {
    let (kind, mut question, mut random) = (case.system(), case.question(), random_for(case));
    let states = case.sys_states.unwrap_or(2);
    // A table has no output by which it ends a finite word.
    let is_suited = kind.labelling != Labelling::Target
        && !case.state_labelled
        && !matches!(case.property, Property::Finite(_))
        && question.partial.is_none();
    let Some(mut systems) = kind.all(states, MAX_CHECKED).filter(|_| is_suited) else {
        return Ok(());
    };
    let old = kind.table(states, |options| random.usize(..options));
    if old.reachable().len() < states {
        return Ok(());
    }
    let file =
        |table: &Table| Input::from_text("machine.toml", &table.toml(&case.inputs, &case.outputs));
    let changes = |table: &Table| {
        table
            .rows
            .iter()
            .flatten()
            .zip(old.rows.iter().flatten())
            .filter(|(own, other)| own != other)
            .count() as u64
    };
    (question.sys_states, question.prefer, question.natural) = (Some(states), Vec::new(), false);
    systems.sort_by_key(changes);
    let mut least = None;
    for system in &systems {
        match setups.truth(|options| question.check(&file(system), options))? {
            None => return Ok(()),
            Some(false) => continue,
            Some(true) => least = Some(changes(system)),
        }
        break;
    }
    question.near = Some(file(&old));
    let answer = setups.certified(|options| {
        let mut options = options.clone();
        options.witness = true;
        question.solve(&options)
    })?;
    let is_open = answer.verdict() == Verdict::Unknown
        || answer
            .notes()
            .iter()
            .any(|note| note.starts_with("perhaps"));
    let found = answer.statistics().changes;
    require(is_open || found == least, || {
        format!(
            "--near gives {found:?} changes, and brute force {least:?}, from {}",
            old.toml(&case.inputs, &case.outputs)
        )
    })
}

/// The machine does the same as a circuit and with the fewest states. Against any environment, no
/// log of it breaks the specification.
pub fn require_forms_and_logs(
    case: &SynthesisCase,
    answer: &Answer,
    setups: &Setups,
) -> Result<(), Fault> {
    let (options, mut random) = (&Options::default(), random_for(case));
    let Some(strategy) = answer.strategy().map_err(failed)? else {
        return Ok(());
    };
    let least = strategy.minimized(options).map_err(failed)?;
    let [circuit, graph] = [(&strategy, Format::Aiger), (&least, Format::Dot)]
        .map(|(own, format)| Input::from_reader("converted", &own.render(format, options)?[..]));
    let (circuit, graph) = (circuit.map_err(failed)?, graph.map_err(failed)?);
    require(
        setups.truth(|options| diff(&circuit, &graph, None, options))? != Some(false),
        || "the converted machines differ".into(),
    )?;

    // A machine may also win by making the environment break an assumption later.
    let has_assumptions =
        case.files()[0].1.contains("->") && !matches!(case.property, Property::Automaton(_));
    if case.env_states.is_some() || has_assumptions {
        return Ok(());
    }
    let (mut run, mut log) = (
        strategy.start(),
        [strategy.reads(), strategy.writes()].concat().join(",") + "\n",
    );
    for _ in 0..8 {
        let read = Vec::from_iter(
            strategy
                .reads()
                .iter()
                .map(String::as_str)
                .filter(|_| random.bool()),
        );
        let written = run.step(&read).map_err(failed)?;
        let is_set = |name: &String| read.contains(&name.as_str()) || written.contains(name);
        log += &Vec::from_iter(
            strategy
                .reads()
                .iter()
                .chain(strategy.writes())
                .map(|name| is_set(name).to_string()),
        )
        .join(",");
        log.push('\n');
    }
    let plain = boundsynth::Synthesis::new(case.question().specification);
    let holds = setups.truth(|options| {
        plain.check_logs([Log::from(&Input::from_text("log.csv", &log))], options)
    })?;
    require(holds != Some(false), || {
        format!("this log of a right machine is refused:\n{log}")
    })
}
