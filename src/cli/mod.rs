//! The command line: it parses flags, calls the library and prints.

mod allocator;
mod answering;
mod batch;
mod convert;
mod encode;
mod flags;
mod manual;
mod solve;

pub use allocator::Allocator;

use crate::error::Result;
use crate::formats::{output, text_answer};
use clap::{Parser, Subcommand};
use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// Set by Ctrl-C and by a request to terminate.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Builds checked reactive controllers from specifications.
#[derive(Parser)]
#[command(
    name = "boundsynth",
    version,
    after_help = "Exit status: 0 yes, 1 no, 2 bad input or another error, 3 unknown.\n\nExample:\n  boundsynth synth -f 'G(r -> F g)' --ins r"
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
        after_help = "Example:\n  boundsynth synth -f 'G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)' --ins r1,r2 --minimize"
    )]
    Synth(solve::Synth),
    /// Generalize example traces into a machine that meets a specification
    #[command(after_help = "Example:\n  boundsynth learn arbiter.json --examples arbiter.traces")]
    Learn(solve::Learn),
    /// Decide whether one tree produces every word of a language
    #[command(after_help = "Example:\n  boundsynth cover --regex 'bbb[abc]{2}' --branching 2 --depth 4")]
    Cover(solve::Cover),
    /// Check a machine against a specification
    #[command(after_help = "Example:\n  boundsynth check arbiter.tlsf --machine controller.hoa --env-states 3")]
    Check(solve::Check),
    /// Write a problem's constraints for another solver
    #[command(
        subcommand,
        after_help = "Example:\n  boundsynth encode synth arbiter.tlsf --sys-states 2 --to dimacs -o arbiter.cnf"
    )]
    Encode(encode::Encode),
    /// Turn that solver's answer into the verdict and machine
    #[command(after_help = "Example:\n  cadical arbiter.cnf | boundsynth decode arbiter.cnf -")]
    Decode(encode::Decode),
    /// Print a specification as a formula or a Büchi automaton
    #[command(after_help = "Example:\n  boundsynth convert arbiter.tlsf -p n=4 --to ltl")]
    Convert(convert::Convert),
    /// Run many problems, each in a process of its own
    #[command(
        after_help = "Example:\n  boundsynth batch specs/ --backend cadical --backend varisat --timeout 10 -o results.jsonl"
    )]
    Batch(batch::Batch),
    /// Compare the runs in files of results
    #[command(after_help = "Example:\n  boundsynth report results.jsonl --html report.html")]
    Report(batch::Report),
    /// Write a suite of problems whose answers are known
    #[command(after_help = "Example:\n  boundsynth generate hamiltonian-cycle --sizes 4..8 --seed 7 -o cycles")]
    Generate(batch::Generate),
    /// List the solvers that are built in or on the PATH
    #[command(after_help = "Example:\n  boundsynth backends")]
    Backends,
    /// Write man pages and shell completions into a folder
    #[command(after_help = "Example:\n  boundsynth manual ~/.local/share")]
    Manual(manual::Manual),
}

fn backends() -> Result<u8> {
    let head = ["backend", "where", "version", "abilities"].map(String::from);
    output::print(text_answer::columns([head].into_iter().chain(crate::backend::listing()))).map(|()| 0)
}

/// Standard error may be closed, which must not end the program.
fn tell(kind: &str, message: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Arguments { command, verbose } = Arguments::parse();
    // SAFETY: ignoring a signal runs no code. A write past `ulimit -f` then fails like one to a full disk.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    let level = ["warn", "info", "debug", "trace"][usize::from(verbose).min(3)];
    let filter =
        env_logger::Env::default().default_filter_or(format!("boundsynth={level},boundsynth_automata={level}"));
    let plain = |out: &mut env_logger::fmt::Formatter, record: &log::Record| match record.level() {
        log::Level::Warn => writeln!(out, "warning: {}", record.args()),
        level => writeln!(out, "{}: {}", level.as_str().to_lowercase(), record.args()),
    };
    env_logger::Builder::from_env(filter).format(plain).init();
    let status = match command {
        Command::Synth(command) => command.run(),
        Command::Learn(command) => command.run(),
        Command::Cover(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Decode(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Batch(command) => command.run(),
        Command::Report(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Backends => backends(),
        Command::Manual(command) => command.run(),
    };
    let status = status.inspect_err(|error| tell("error", error)).unwrap_or(2);
    if INTERRUPTED.load(Ordering::Relaxed) { 130 } else { status }.into()
}

/// From now on an interrupt stops the work in order; until then it ends the process.
fn catch_interrupts() -> Arc<AtomicBool> {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM, signal_hook::consts::SIGHUP] {
            _ = signal_hook::flag::register(signal, INTERRUPTED.clone());
        }
    });
    INTERRUPTED.clone()
}
