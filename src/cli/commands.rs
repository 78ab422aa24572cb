//! The commands, and the program's start.

use super::interrupts::was_interrupted;
use super::terminal::{Status, start_logging, tell};
use super::{batch, convert, diff, encode, export, learn, listings, manual, report, run, solve};
use crate::batch::{MISUSE, SUMMARY_FLAG};
use crate::plumbing::{output, system};
use crate::{ErrorKind, Result};
use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// Builds checked reactive controllers from specifications.
#[derive(Parser)]
#[command(
    name = "boundsynth",
    version,
    after_help = "Exit status: 0 yes, 1 no, 2 bad input or another error, 3 unknown.\n\n\
                  Example:\n  boundsynth synth -f 'G(r -> F g)' --ins r"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log each step on standard error; repeat for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Find a machine that meets a specification, or prove that there is none
    #[command(
        after_help = "Example:\n  boundsynth synth -f 'G(r1 -> F g1) & G(r2 -> F g2) & \
             G!(g1 & g2)' --ins r1,r2 --minimize"
    )]
    Synth(solve::Synth),
    /// Generalize example traces into a machine that meets a specification
    #[command(after_help = "Example:\n  boundsynth learn arbiter.json --examples arbiter.traces")]
    Learn(learn::Learn),
    /// Decide whether one tree produces every word of a language
    #[command(
        after_help = "Example:\n  boundsynth cover --regex 'bbb[abc]{2}' --branching 2 --depth 4"
    )]
    Cover(solve::Cover),
    /// Check a machine or a log against a specification
    #[command(
        after_help = "Example:\n  boundsynth check arbiter.tlsf --machine controller.hoa \
             --env-states 3"
    )]
    Check(solve::Check),
    /// Say why a specification is unrealizable, or what in a realizable one is vacuous
    #[command(after_help = "Example:\n  boundsynth explain crossing.tlsf")]
    Explain(solve::Explain),
    /// Run a machine or circuit on inputs, and print the whole traces
    #[command(
        after_help = "Example:\n  echo '{r1, !r2} # {r1, r2}' | boundsynth run arbiter.hoa -"
    )]
    Run(run::Run),
    /// Write a problem's constraints for another solver
    #[command(
        subcommand,
        after_help = "Example:\n  boundsynth encode synth arbiter.tlsf --sys-states 2 --to \
             dimacs -o arbiter.cnf"
    )]
    Encode(encode::Encode),
    /// Turn that solver's answer into the verdict and machine
    #[command(after_help = "Example:\n  cadical arbiter.cnf | boundsynth decode arbiter.cnf -")]
    Decode(encode::Decode),
    /// Write a machine or circuit in another form, or a specification as a formula or a Büchi
    /// automaton
    #[command(
        after_help = "Example:\n  boundsynth convert arbiter.hoa -o arbiter.c -o arbiter.h\n  boundsynth convert arbiter.tlsf -p n=4 --to ltl"
    )]
    Convert(convert::Convert),
    /// Decide whether two machines or circuits do the same
    #[command(after_help = "Example:\n  boundsynth diff reviewed.hoa shipped.aag")]
    Diff(diff::Diff),
    /// Run many problems, each in a process of its own
    #[command(
        after_help = "Example:\n  boundsynth batch specs/ --backend cadical --backend \
             varisat --timeout 10 -o results.jsonl"
    )]
    Batch(batch::Batch),
    /// Compare the runs in files of results
    #[command(after_help = "Example:\n  boundsynth report results.jsonl --html report.html")]
    Report(report::Report),
    /// Write the constraints of each problem in a suite, with an index of their answers
    #[command(after_help = "Example:\n  boundsynth export suite.toml --to dimacs -o formulas")]
    Export(export::Export),
    /// Write a suite of problems whose answers are known
    #[command(
        after_help = "Example:\n  boundsynth generate hamiltonian-cycle --sizes 4..8 \
             --seed 7 -o cycles"
    )]
    Generate(batch::Generate),
    /// List the solvers that are built in or on the PATH
    #[command(after_help = "Example:\n  boundsynth backends")]
    Backends,
    /// List the methods that decide problems, for --engine
    #[command(after_help = "Example:\n  boundsynth engines --names")]
    Engines(listings::Engines),
    /// Write man pages and shell completions into a folder
    #[command(after_help = "Example:\n  boundsynth manual ~/.local/share")]
    Manual(manual::Manual),
}

impl Command {
    fn run(self) -> Result<Status> {
        match self {
            Command::Synth(command) => command.run(),
            Command::Learn(command) => command.run(),
            Command::Cover(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Explain(command) => command.run(),
            Command::Run(command) => command.run(),
            Command::Encode(command) => command.run(),
            Command::Decode(command) => command.run(),
            Command::Convert(command) => command.run(),
            Command::Diff(command) => command.run(),
            Command::Batch(command) => command.run(),
            Command::Report(command) => command.run(),
            Command::Export(command) => command.run(),
            Command::Generate(command) => command.run(),
            Command::Backends => listings::backends(),
            Command::Engines(command) => command.run(),
            Command::Manual(command) => command.run(Arguments::command()),
        }
    }
}

/// A batch must know a wrong flag from a problem that cannot be solved.
fn tell_batch_of_misuse() {
    if std::env::args_os()
        .next_back()
        .is_some_and(|last| last == SUMMARY_FLAG)
    {
        _ = output::print(MISUSE);
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Arguments { command, verbose } = Arguments::try_parse().unwrap_or_else(|error| {
        tell_batch_of_misuse();
        error.exit()
    });
    system::survive_file_size_limit();
    start_logging(verbose);
    let status = command.run().unwrap_or_else(|error| {
        let (kind, status) = match error.kind() {
            ErrorKind::Limit => ("stopped", Status::Unknown),
            _ => ("error", Status::Failed),
        };
        if matches!(error.kind(), ErrorKind::Usage | ErrorKind::Io) {
            tell_batch_of_misuse();
        }
        tell(kind, error);
        status
    });
    let status = if was_interrupted() {
        Status::Interrupted
    } else {
        status
    };
    ExitCode::from(status as u8)
}
