//! The processes of a system, each from a text `NAME: READS -> WRITES`.

use super::hidden::{named_places, places_of};
use super::partition::{as_pattern, entries};
use super::spec;
use crate::model::wording::unknown;
use crate::model::{Error, Result, Specification, Synthesis, limits};
use boundsynth_data::process::Origin;
use boundsynth_data::typed::Audience;
use boundsynth_data::{Alphabet, Process, Side, Var};

/// The lists of names and patterns.
struct Declaration {
    name: String,
    reads: Vec<String>,
    writes: Vec<String>,
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::usage(format!("--process: {cause}"))
}

impl Declaration {
    fn parse(text: &str) -> Result<Declaration> {
        let parts = text
            .split_once(':')
            .and_then(|(name, lists)| Some((name.trim(), lists.split_once("->")?)));
        let (name, (reads, writes)) = parts.ok_or_else(|| {
            refusal(format!(
                "`{text}` is not of the form `NAME: READS -> WRITES`"
            ))
        })?;
        let is_plain = |mark: char| mark.is_ascii_alphanumeric() || mark == '_';
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err(refusal(format!(
                "the name `{name}` goes into code and names of files, so it takes only ASCII letters, digits and `_`"
            )));
        }
        match entries(writes) {
            writes if writes.is_empty() => Err(refusal(format!("`{name}` writes nothing"))),
            writes => Ok(Declaration {
                name: name.into(),
                reads: entries(reads),
                writes,
            }),
        }
    }

    fn all(question: &Synthesis) -> Result<Vec<Declaration>> {
        if question.processes.len() > limits::PROCESSES {
            return Err(refusal(format!(
                "there are more than the limit of {}",
                limits::PROCESSES
            )));
        }
        let all = question
            .processes
            .iter()
            .map(|text| Declaration::parse(text))
            .collect::<Result<Vec<_>>>()?;
        for (place, own) in all.iter().enumerate() {
            if all[..place]
                .iter()
                .any(|other| other.name.eq_ignore_ascii_case(&own.name))
            {
                return Err(refusal(format!("two are called `{}`", own.name)));
            }
        }
        Ok(all)
    }
}

/// Where nothing else divides the signals of a formula, its outputs are what the processes write.
pub fn specification(question: &Synthesis) -> Result<Specification> {
    let given = question.specification.clone();
    let has_signals =
        given.inputs.is_some() || given.outputs.is_some() || given.part_file.is_some();
    if question.processes.is_empty() || has_signals || !spec::is_formula(&given) {
        return Ok(given);
    }
    let written = Declaration::all(question)?
        .into_iter()
        .flat_map(|own| own.writes);
    let is_added = |name: &String| {
        name == super::signals::ALIVE && super::plain_formula::is_finite(&question.specification)
    };
    Ok(given.outputs(written.filter(|name| !is_added(name))))
}

/// The alphabet gains the wires that the specification does not have, and hides the inputs that no
/// process reads.
pub fn read(question: &Synthesis, alphabet: &mut Alphabet) -> Result<Vec<Process>> {
    let declarations = Declaration::all(question)?;
    if declarations.is_empty() {
        return Ok(Vec::new());
    }
    require_fitting_options(question, alphabet)?;
    add_wires(&declarations, alphabet)?;
    let writers = writers(&declarations, &alphabet.outputs, &alphabet.inputs)?;
    let signals = alphabet.inputs.clone().joined(alphabet.outputs.clone());
    let first_output = alphabet.inputs.vars.len();
    let mut is_read = vec![false; first_output];
    let mut processes = Vec::new();
    for (
        number,
        Declaration {
            name,
            reads,
            writes,
        },
    ) in declarations.into_iter().enumerate()
    {
        let origin = |place: usize| match place
            .checked_sub(first_output)
            .map(|output| writers[output])
        {
            None => Origin::Environment,
            Some(writer) if writer < number => Origin::Earlier(writer),
            Some(writer) => Origin::Later(writer),
        };
        let (places, read) = in_listed_order(&signals, &reads, "signal")?;
        for &place in &places {
            let signal = name_at(&signals, place);
            match origin(place) {
                Origin::Later(writer) if writer == number => {
                    return Err(refusal(format!(
                        "`{name}` reads its own output `{signal}`; what it remembers is in its states"
                    )));
                }
                Origin::Environment if alphabet.hidden_places().contains(&place) => {
                    return Err(refusal(format!(
                        "`{name}` reads `{signal}`, which is unobservable"
                    )));
                }
                Origin::Environment => is_read[place] = true,
                _ => {}
            }
        }
        let origin_of =
            |var: Var| origin(signals.vars.iter().position(|&own| own == var).unwrap_or(0));
        let (_, written) = in_listed_order(&alphabet.outputs, &writes, "output")?;
        processes.push(Process::new(name, read, written, origin_of));
    }
    *alphabet = alphabet.hiding((0..first_output).filter(|&place| !is_read[place]));
    Ok(processes)
}

fn require_fitting_options(question: &Synthesis, alphabet: &Alphabet) -> Result<()> {
    let refused = [
        (question.partial.is_some(), "--partial is one machine"),
        (question.near.is_some(), "--near takes one machine"),
        (
            question.state_labelled,
            "--state-labelled counts the states of one machine",
        ),
        (
            question.weak || question.env_states.is_some(),
            "--weak and --env-states are about one machine and its environment",
        ),
        (
            alphabet.inputs.lettered,
            "the specification has letters and no signals",
        ),
    ];
    match refused.into_iter().find(|&(applies, _)| applies) {
        Some((_, reason)) => Err(Error::usage(format!(
            "{reason}, so it does not go with --process"
        ))),
        None => Ok(()),
    }
}

fn name_at(side: &Side, place: usize) -> &str {
    let mut signals = side.signals(Audience::Programs).into_iter();
    signals
        .find(|signal| signal.places().contains(&place))
        .map_or("", |signal| side.name_of(signal))
}

/// An error unless the entry stands for some places.
fn resolved(side: &Side, entry: &str, what: &str) -> Result<Vec<usize>> {
    match places_of(side, entry).map_err(refusal)? {
        places if !places.is_empty() => Ok(places),
        _ if as_pattern(entry).is_some() => Err(refusal(format!("no {what} matches `{entry}`"))),
        _ => Err(refusal(unknown(
            what,
            entry,
            named_places(side).into_iter().map(|(name, _)| name),
        ))),
    }
}

/// The places that the entries stand for, each once, and their signals.
fn in_listed_order(side: &Side, entries: &[String], what: &str) -> Result<(Vec<usize>, Side)> {
    let (mut places, mut listed) = (Vec::new(), side.part(|_| false));
    for entry in entries {
        let own = resolved(side, entry, what)?;
        listed = listed.joined(side.part(|place| own.contains(&place) && !places.contains(&place)));
        places.extend(own);
    }
    Ok((places, listed))
}

/// A new name that one process writes and another reads is a Boolean wire. Any other is a slip.
fn add_wires(declarations: &[Declaration], alphabet: &mut Alphabet) -> Result<()> {
    for name in declarations.iter().flat_map(|own| &own.writes) {
        let is_known = |side| {
            places_of(side, name)
                .map(|places| !places.is_empty())
                .map_err(refusal)
        };
        let is_read = declarations.iter().any(|own| own.reads.contains(name));
        if is_read
            && as_pattern(name).is_none()
            && !is_known(&alphabet.inputs)?
            && !is_known(&alphabet.outputs)?
        {
            alphabet.outputs.vars.push(alphabet.width());
            alphabet
                .outputs
                .names
                .push(super::decoding::composed(name.clone()));
        }
    }
    Ok(())
}

/// For each output, the number of its one writer.
fn writers(declarations: &[Declaration], outputs: &Side, inputs: &Side) -> Result<Vec<usize>> {
    let mut writers = vec![None; outputs.vars.len()];
    for (number, Declaration { name, writes, .. }) in declarations.iter().enumerate() {
        for entry in writes {
            if as_pattern(entry).is_none() && resolved(inputs, entry, "input").is_ok() {
                return Err(refusal(format!(
                    "`{name}` writes `{entry}`, which is an input"
                )));
            }
            for place in resolved(outputs, entry, "output")? {
                if let Some(other) = writers[place]
                    .replace(number)
                    .filter(|&other| other != number)
                {
                    let other: &Declaration = &declarations[other];
                    return Err(refusal(format!(
                        "both `{}` and `{name}` write `{}`",
                        other.name,
                        name_at(outputs, place)
                    )));
                }
            }
        }
    }
    let unwritten = |place| {
        refusal(format!(
            "no process writes the output `{}`",
            name_at(outputs, place)
        ))
    };
    writers
        .into_iter()
        .enumerate()
        .map(|(place, writer)| writer.ok_or_else(|| unwritten(place)))
        .collect()
}
