//! `batch`, `report` and `generate`.

use super::contender_flags::ContenderFlags;
use super::files;
use super::flags::{positive, seconds};
use super::interrupts::catch_interrupts;
use super::terminal::{Status, tell};
use crate::batch::{self, Comparison, Family, Limits, Recipe, Run, Shard, Sweep, Tally, Tasks};
use crate::plumbing::{counted, output};
use crate::{Input, Result};
use clap::Args;
use std::path::PathBuf;
use std::time::Duration;

fn shard(text: &str) -> Result<Shard, String> {
    let (index, count) = text.split_once('/').ok_or("expected I/N")?;
    let shard = Shard {
        index: positive(index)?,
        count: positive(count)?,
    };
    if shard.index <= shard.count {
        Ok(shard)
    } else {
        Err("I must lie between 1 and N".into())
    }
}

#[derive(Args)]
pub struct ProblemFlags {
    /// Folders, globs, specifications or suite files
    #[arg(required = true)]
    problems: Vec<PathBuf>,
    /// Pose each problem for each value, as in n=2..4 or sys-states=3,4; NAME is a TLSF parameter or a numeric flag
    #[arg(long, value_name = "NAME=VALUES")]
    sweep: Vec<Sweep>,
    /// Generate the families that suites name from this seed, in place of their own
    #[arg(long)]
    seed: Option<u64>,
}

impl ProblemFlags {
    pub fn collect(&self) -> Result<Tasks> {
        batch::collect(
            &self.problems,
            &self.sweep,
            self.seed,
            &files::require_unclaimed,
        )
    }
}

#[derive(Args)]
pub struct Batch {
    #[command(flatten)]
    problems: ProblemFlags,
    /// The file of results, in JSON Lines; what it already holds is not run again
    #[arg(short, long, value_name = "FILE", default_value = "results.jsonl")]
    output: PathBuf,
    #[command(flatten)]
    contenders: ContenderFlags,
    /// The time limit of each run
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    timeout: Duration,
    /// The memory limit of each run
    #[arg(long, value_name = "MB", value_parser = positive, default_value = "1800")]
    memory_limit: usize,
    /// How many runs at once [default: half the cores]
    #[arg(short, long, value_parser = positive)]
    jobs: Option<usize>,
    /// Run only the Ith of N equal parts, from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    shard: Shard,
    /// Also write the results as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

impl Batch {
    pub fn run(self) -> Result<Status> {
        let contenders = self.contenders.all()?;
        files::claim([&self.output].into_iter().chain(&self.csv))?;
        let tasks = self.problems.collect()?;
        for contender in &contenders {
            contender
                .files(".".as_ref())
                .iter()
                .try_for_each(|file| files::require_unclaimed(file))?;
        }
        let interrupted = catch_interrupts();
        let jobs = self.jobs.unwrap_or_else(|| {
            std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2))
        });
        let run = Run {
            contenders,
            limits: Limits {
                time: self.timeout,
                megabytes: self.memory_limit,
            },
            jobs,
            shard: self.shard,
            interrupted: &interrupted,
        };
        let Tally {
            made,
            skipped,
            failed,
            first_failure,
        } = run.solve(tasks, &self.output)?;
        if let Some(first) = first_failure {
            tell(
                "warning",
                format_args!("{} failed; the first is {first}", counted(failed, "run")),
            );
        }
        if let Some(csv) = &self.csv {
            let comparison = Comparison::of_files([Input::from_path(&self.output)])?;
            output::write(csv, batch::csv(comparison.rows()))?;
        }
        output::print(format!(
            "{} made, {skipped} already in {}\n",
            counted(made, "run"),
            self.output.display()
        ))
        .map(|()| Status::Yes)
    }
}

fn sizes(text: &str) -> Result<std::ops::RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    Some(positive(first)?..=positive(last)?)
        .filter(|sizes| !sizes.is_empty() && sizes.end() - sizes.start() < 100_000)
        .ok_or_else(|| "the range is empty or too long".into())
}

#[derive(Args)]
pub struct Generate {
    family: Family,
    /// Sizes and ranges of them, such as 2..5,10
    #[arg(long, value_parser = sizes, value_delimiter = ',', required = true)]
    sizes: Vec<std::ops::RangeInclusive<usize>>,
    /// The same seed gives the same files
    #[arg(long, default_value_t = Recipe::USUAL_SEED)]
    seed: u64,
    /// The folder for the files and their suite.toml
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
}

impl Generate {
    pub fn run(self) -> Result<Status> {
        batch::generate(
            self.family,
            &Vec::from_iter(self.sizes.into_iter().flatten()),
            self.seed,
            &self.output,
        )
        .map(|()| Status::Yes)
    }
}
