//! A seeded differential test.
//!
//! It draws small problems, and compares all engines and backends with each other, with brute
//! force, and with related problems whose answers follow by a law. It uses the public library
//! alone, and shrinks what it finds to a small file.

mod architecture;
mod automaton;
mod brute_force;
mod case;
mod conditions;
mod covering;
mod fault;
mod formula;
mod given;
mod hints;
mod language;
mod laws;
mod machines;
mod setups;
mod synthesis;
mod synthesis_trial;
mod typed;
mod wishes;

use architecture::ArchitectureCase;
use boundsynth::Backend;
use case::{Case, shrunk};
use clap::Parser;
use covering::CoverCase;
use fastrand::Rng;
use fault::Fault;
use setups::Setups;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use synthesis::SynthesisCase;
use typed::TypedCase;

/// One problem in this many is about coverability.
const COVER_EVERY: u64 = 5;
/// Of the others, one in this many has integers and enumerations.
const TYPED_EVERY: u64 = 4;
/// Of the rest, one in this many has hidden inputs or several processes.
const ARCHITECTURE_EVERY: u64 = 3;

/// Looks for wrong answers, and ends with status 1 at the first.
#[derive(Parser)]
#[command(name = "differential-test")]
struct Arguments {
    /// The seed of the first problem
    #[arg(long, default_value = "0")]
    seed: u64,
    /// Stop after this many problems
    #[arg(long, required_unless_present = "seconds")]
    problems: Option<u64>,
    /// Stop after this time
    #[arg(long)]
    seconds: Option<u64>,
    /// Go from seed to seed by this much; from 3, a step of 60 draws only hidden inputs and
    /// processes
    #[arg(long, default_value = "1")]
    step: u64,
    /// The time limit of each answer
    #[arg(long, default_value = "150")]
    milliseconds: u64,
    /// Compare this outside solver too, such as dimacs:minisat; repeat for more
    #[arg(long, value_name = "NAME")]
    backend: Vec<Backend>,
    /// Compare nothing, and so see what the product's own checks find
    #[arg(long)]
    errors_only: bool,
    /// The folder for the shrunk problem
    #[arg(long, default_value = "differential-finding")]
    output: PathBuf,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut setups = Setups::with_outside(
        &arguments.backend,
        Duration::from_millis(arguments.milliseconds),
    );
    setups.compares = !arguments.errors_only;
    let start = Instant::now();
    let time = arguments.seconds.map_or(Duration::MAX, Duration::from_secs);
    let mut problems = 0;
    while problems < arguments.problems.unwrap_or(u64::MAX) && start.elapsed() < time {
        let seed = arguments.seed + problems * arguments.step;
        let is_right = if seed % COVER_EVERY == 0 {
            examine::<CoverCase>(seed, &setups, &arguments.output)
        } else if seed % TYPED_EVERY == 0 {
            examine::<TypedCase>(seed, &setups, &arguments.output)
        } else if seed % ARCHITECTURE_EVERY == 0 {
            examine::<ArchitectureCase>(seed, &setups, &arguments.output)
        } else {
            examine::<SynthesisCase>(seed, &setups, &arguments.output)
        };
        if !is_right {
            return ExitCode::FAILURE;
        }
        problems += 1;
    }
    if !setups.has_compared_most() {
        println!("too few problems were decided to tell: {}", setups.tally());
        return ExitCode::FAILURE;
    }
    println!("no fault in {problems} problems: {}", setups.tally());
    ExitCode::SUCCESS
}

/// Whether the problem of this seed shows no fault. If it does, that is shrunk and reported.
fn examine<C: Case>(seed: u64, setups: &Setups, folder: &Path) -> bool {
    let case = C::random(&mut Rng::with_seed(seed));
    let Err(fault) = case.examine(setups) else {
        return true;
    };
    println!("seed {seed}: {fault}");
    let (small, fault) = shrunk(case, fault, setups);
    match save(&small, &fault, folder) {
        Ok(()) => println!(
            "shrunk, in {}: {fault}\n{}",
            folder.display(),
            small.command()
        ),
        Err(cause) => println!("{}: {cause}", folder.display()),
    }
    false
}

fn save(case: &impl Case, fault: &Fault, folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for (name, text) in case.files() {
        std::fs::write(folder.join(name), text)?;
    }
    let comment = fault.to_string().replace('\n', "\n# ");
    std::fs::write(
        folder.join("run.sh"),
        format!("# {comment}\n{}\n", case.command()),
    )
}
