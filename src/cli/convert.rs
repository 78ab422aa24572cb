//! `convert`.

use super::answering::for_printing;
use super::files;
use super::flags::{ClockFlag, OptionalSpecFlags, READING, in_phase};
use super::outputs::{OutputFlags, Target, fingerprint_line};
use super::run_flags::RunFlags;
use super::terminal::{Status, tell};
use crate::plumbing::output;
use crate::{Effort, Error, ErrorKind, Format, Result, Specification, Strategy, WitnessForm};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Notation {
    /// The formula in Spot's syntax
    Ltl,
    /// A Büchi automaton
    Hoa,
}

#[derive(Args)]
pub struct Convert {
    /// A machine or circuit in TOML, JSON, HOA, AIGER, DOT or KISS2, or with --to a specification;
    /// `-` is standard input
    #[arg(required_unless_present = "to")]
    file: Option<PathBuf>,
    /// Convert a specification to this
    #[arg(long, conflicts_with_all = ["minimize", "counter_strategy", "format", "circuit", "prefix", "test_bench"])]
    to: Option<Notation>,
    /// Give the machine with the fewest states, also where edges or outputs are open
    #[arg(long)]
    minimize: bool,
    /// The machine is the environment's, also if its file does not say so
    #[arg(long)]
    counter_strategy: bool,
    /// How hard a circuit that is made from a machine is made smaller
    #[arg(long, default_value = "normal")]
    effort: Effort,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    clock: ClockFlag,
    #[command(flatten)]
    spec: OptionalSpecFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        match self.to {
            Some(notation) => self.specification(notation),
            None => self.machine(),
        }
    }

    fn specification(self, notation: Notation) -> Result<Status> {
        let options = self.run.options();
        let convert = match notation {
            Notation::Ltl => Specification::to_ltl,
            Notation::Hoa => Specification::to_hoa,
        };
        let paths = Vec::from_iter(self.outputs.targets().iter().map(path_of));
        files::claim(&paths)?;
        let (file, spec) = (self.file.clone(), self.spec);
        let conversion = convert(
            &in_phase(&options, READING, move || {
                spec.specification_in(file.as_ref())
            })?,
            &options,
        )?;
        for note in conversion.notes {
            tell("note", note);
        }
        paths
            .iter()
            .try_for_each(|path| output::write(path, &conversion.text))
            .map(|()| Status::Yes)
    }

    fn machine(self) -> Result<Status> {
        let Convert {
            file,
            minimize,
            counter_strategy,
            effort,
            outputs,
            clock,
            spec,
            run,
            ..
        } = self;
        let mut options = run.options();
        options.effort = effort;
        outputs.apply(&mut options);
        outputs.prepare()?;
        let replayed = outputs.replayed();
        let (mut strategy, replayed) = in_phase(&options, READING, move || {
            let read = if counter_strategy {
                Strategy::read_counter_strategy
            } else {
                Strategy::read
            };
            let file = files::read(&file.unwrap_or_default())?;
            let strategy = read(&file, spec.specification()?.as_ref())
                .map_err(|error| with_advice(error, &Specification::new(file)))?;
            Ok((strategy, clock.read_all(&replayed)?))
        })?;
        if minimize {
            strategy = strategy.minimized(&options)?;
            // The search may have taken all the time.
            options = for_printing(options);
        }
        if options.form == WitnessForm::Machine && outputs.needs_complete_machine() {
            options.form = WitnessForm::Readable;
        }
        let strategy = strategy.converted(&options)?;

        let mut documents = Vec::new();
        for target in outputs.targets() {
            let mut document = strategy.render(target.format, &options)?;
            if target.format == Format::Text {
                // A conversion has no verdict.
                document.drain(
                    ..document
                        .iter()
                        .position(|&byte| byte == b'\n')
                        .map_or(0, |end| end + 1),
                );
                document.extend(fingerprint_line(&strategy)?);
            }
            documents.push((target.file.unwrap_or("-".as_ref()), document));
        }
        documents.extend(outputs.test_benches(&strategy, &replayed, &options)?);
        for (path, document) in documents {
            output::write(path, document)?;
        }
        strategy.notes().iter().for_each(|note| tell("note", note));
        Ok(Status::Yes)
    }
}

fn path_of(target: &Target) -> PathBuf {
    target.file.unwrap_or(Path::new("-")).into()
}

/// The file may be a specification whose `--to` was forgotten.
fn with_advice(error: Error, file: &Specification) -> Error {
    match error.kind() == ErrorKind::Input && file.to_ltl(&crate::Options::default()).is_ok() {
        true => Error::usage(format!(
            "{error}\nTo convert a specification, give --to ltl or --to hoa."
        )),
        false => error,
    }
}
