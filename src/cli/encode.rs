//! `encode` and `decode`.

use super::answering::AnswerFlags;
use super::files::{self, read_solver_file};
use super::flags::{CheckFlags, ClockFlag, CoverFlags, READING, SynthesisFlags, in_phase};
use super::run_flags::ConstraintFlags;
use super::terminal::Status;
use crate::plumbing::{counted, output};
use crate::{Question, Result};
use clap::{Args, Subcommand};
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Destination {
    /// The file to write; it is compressed if its name ends in .gz
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "-",
        conflicts_with = "record"
    )]
    output: PathBuf,
    #[command(flatten)]
    constraints: ConstraintFlags,
}

#[derive(Subcommand)]
pub enum Encode {
    /// A machine of at most --sys-states states, or with --weak an environment
    #[command(
        after_help = "Example:\n  boundsynth encode synth arbiter.tlsf --sys-states 2 \
             --env-states 2 --to qdimacs -o arbiter.qdimacs"
    )]
    Synth {
        #[command(flatten)]
        problem: SynthesisFlags,
        #[command(flatten)]
        clock: ClockFlag,
        #[command(flatten)]
        destination: Destination,
    },
    /// A weight distribution, or with --spec and --memory a weight-ranking
    #[command(
        after_help = "Example:\n  boundsynth encode cover --regex 'bbb[abc]{2}' \
             --branching 2 --to smtlib -o words.smt2"
    )]
    Cover {
        #[command(flatten)]
        problem: CoverFlags,
        #[command(flatten)]
        destination: Destination,
    },
    /// An environment of at most --env-states states that beats a machine
    #[command(
        after_help = "Example:\n  boundsynth encode check arbiter.tlsf --machine \
             controller.hoa --env-states 3 -o check.cnf.gz"
    )]
    Check {
        #[command(flatten)]
        problem: CheckFlags,
        #[command(flatten)]
        clock: ClockFlag,
        #[command(flatten)]
        destination: Destination,
    },
}

impl Encode {
    fn question(&self) -> Result<Question> {
        match self {
            Encode::Synth { problem, clock, .. } => problem.problem(clock).map(Question::Synth),
            Encode::Cover { problem, .. } => problem.problem().map(Question::Cover),
            Encode::Check { problem, clock, .. } => problem.question(clock),
        }
    }

    pub fn run(self) -> Result<Status> {
        let (Encode::Synth { destination, .. }
        | Encode::Cover { destination, .. }
        | Encode::Check { destination, .. }) = &self;
        let constraints = &destination.constraints;
        let options = constraints
            .for_recording()
            .unwrap_or_else(|| constraints.run.options());
        let (to, output) = (constraints.format(), destination.output.clone());
        files::claim([&output])?;
        let question = in_phase(&options, READING, move || self.question())?;
        let Some(folder) = &options.record else {
            return question
                .write_encoding(to, output, &options)
                .map(|()| Status::Yes);
        };
        let answer = question.solve(&options)?;
        let calls = counted(answer.statistics().solver_calls as usize, "call");
        output::print(format!(
            "{calls} recorded in {}; the verdict is {}\n",
            folder.display(),
            answer.verdict()
        ))?;
        Ok(if answer.verdict().truth().is_some() {
            Status::Yes
        } else {
            Status::Unknown
        })
    }
}

#[derive(Args)]
pub struct Decode {
    /// A file that `encode` wrote
    file: PathBuf,
    /// The solver's output for it; `-` is standard input
    answer: PathBuf,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Decode {
    pub fn run(self) -> Result<Status> {
        let load = move || {
            Ok((
                read_solver_file(&self.file)?,
                read_solver_file(&self.answer)?,
            ))
        };
        self.output.answer(load, |(file, reply), options| {
            crate::decode(&file, &reply, options)
        })
    }
}
