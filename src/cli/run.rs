//! `run`: a machine on traces, or step by step on a terminal.

use super::files;
use super::flags::{ClockFlag, LimitFlags, OptionalSpecFlags, READING, in_phase};
use super::terminal::{Status, say, tell};
use crate::plumbing::{extension, output, quoted};
use crate::{Error, Input, Result, SignalType, Strategy};
use clap::{Args, ValueEnum};
use std::io::{BufRead, IsTerminal};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum TraceFormat {
    /// The format of --examples
    Traces,
    /// A waveform
    Vcd,
}

#[derive(Args)]
pub struct Run {
    /// A machine or circuit in TOML, JSON, HOA, AIGER, DOT or KISS2
    machine: PathBuf,
    /// Traces of what it reads, such as `{a, !b} # {a, b}`, or a log [default: standard input, and
    /// on a terminal one step on each line]
    inputs: Option<PathBuf>,
    /// The machine is the environment's, also if its file does not say so
    #[arg(long)]
    counter_strategy: bool,
    /// How to write the traces [default: by the extension of FILE, or traces]
    #[arg(long)]
    format: Option<TraceFormat>,
    /// Write them to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    clock: ClockFlag,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    spec: OptionalSpecFlags,
}

impl Run {
    pub fn run(self) -> Result<Status> {
        let file = self.output.clone().unwrap_or_else(|| "-".into());
        files::claim([&file])?;
        let format = self
            .format
            .or(TraceFormat::from_str(&extension(&file), true).ok());
        let Run {
            machine,
            inputs,
            counter_strategy,
            clock,
            limits,
            spec,
            ..
        } = self;
        let load = move || {
            let read = if counter_strategy {
                Strategy::read_counter_strategy
            } else {
                Strategy::read
            };
            read(&files::read(&machine)?, spec.specification()?.as_ref())
        };
        let (options, strategy, traces) = if inputs.is_none() && std::io::stdin().is_terminal() {
            // The limits begin after the dialogue, which Ctrl-C must end at once.
            let strategy = load()?;
            let traces = dialogue(&strategy)?;
            (limits.options(), strategy, traces)
        } else {
            let (options, inputs) = (limits.options(), inputs.unwrap_or_else(|| "-".into()));
            let (strategy, traces) = in_phase(&options, READING, move || {
                Ok((load()?, clock.read_all(&[inputs])?.remove(0)))
            })?;
            (options, strategy, traces)
        };
        let text = in_phase(&options, "running the machine", move || {
            let traces = strategy.run(&traces)?;
            Ok(match format {
                Some(TraceFormat::Vcd) => traces.to_vcd(),
                _ => traces.to_examples(),
            })
        })?;
        output::write(&file, text).map(|()| Status::Yes)
    }
}

fn listed(names: &[String]) -> String {
    if names.is_empty() {
        "nothing".into()
    } else {
        names.join(", ")
    }
}

/// Lets the user play against the strategy, and returns their moves as a trace.
fn dialogue(strategy: &Strategy) -> Result<Input> {
    let (user, own) = if strategy.is_counter_strategy() {
        ("system", "environment")
    } else {
        ("environment", "machine")
    };
    let choice = if strategy.has_letters() {
        "one of"
    } else {
        "those that are set of"
    };
    say(format_args!(
        "You play the {user}. In each step, type {choice}: {}\n`:undo` takes a step back, and Ctrl-D ends with the trace.\n",
        listed(&Vec::from_iter(strategy.reads().iter().map(
            |name| match strategy.signal_type(name) {
                Some(SignalType::Integer(range)) =>
                    format!("{name} = {}..{}", range.start(), range.end()),
                Some(SignalType::Enumeration(names)) => format!("{name} = {}", names.join("|")),
                _ => name.clone(),
            }
        )))
    ));
    let mut runs = vec![strategy.start()];
    let mut steps: Vec<String> = Vec::new();
    let mut lines = std::io::stdin().lock().lines();
    loop {
        let mut run = runs[steps.len()].clone();
        // A user who plays the system sees the inputs first, if they cannot depend on the outputs.
        let opening = run.opening().filter(|_| strategy.is_counter_strategy());
        if let Some(written) = &opening {
            say(format_args!("the {own} sets {}\n", listed(written)));
        }
        say(format_args!(
            "step {}, state {}> ",
            steps.len() + 1,
            run.state()
        ));
        let Some(line) = lines.next() else {
            say('\n');
            return Ok(Input::from_text("the steps", &steps.join(" # ")));
        };
        let line = line.map_err(|cause| Error::io("standard input".as_ref(), cause))?;
        if line.trim() == ":undo" {
            steps.pop();
            runs.truncate(steps.len() + 1);
            continue;
        }
        let line = Vec::from_iter(line.split('=').map(str::trim)).join("=");
        let words = line.split(|mark: char| mark.is_whitespace() || "{},&".contains(mark));
        let names = Vec::from_iter(words.filter(|word| !word.is_empty() && !word.starts_with('!')));
        match run.step(&names) {
            Ok(written) => {
                if opening.is_none() {
                    say(format_args!("the {own} sets {}\n", listed(&written)));
                }
                let is_assignment = |item: &str| !strategy.reads().iter().any(|name| name == item);
                let in_quotes = names.iter().map(|&item| {
                    if is_assignment(item) {
                        item.into()
                    } else {
                        quoted(item)
                    }
                });
                steps.push(format!("{{{}}}", Vec::from_iter(in_quotes).join(", ")));
                runs.push(run);
            }
            Err(error) => tell("error", error),
        }
    }
}
