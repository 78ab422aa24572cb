//! `batch`, `report` and `generate`.

use super::files;
use super::flags::{positive, seconds};
use super::interrupts::catch_interrupts;
use super::terminal::Status;
use crate::batch::{self, Comparison, Contender, Family, Limits, Recipe, Run, Shard, Tally};
use crate::plumbing::{counted, find_program, output, split_command};
use crate::{Backend, Error, Input, Result};
use clap::Args;
use rustc_hash::FxHashSet;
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
pub struct Batch {
    /// Folders, globs, specifications or suite files
    #[arg(required = true)]
    problems: Vec<PathBuf>,
    /// The file of results, in JSON Lines; what it already holds is not run again
    #[arg(short, long, value_name = "FILE", default_value = "results.jsonl")]
    output: PathBuf,
    /// A backend to run each problem on; repeat for more [default: auto]
    #[arg(long, value_name = "NAME")]
    backend: Vec<String>,
    /// An outside tool; {spec}, {formula}, {ins}, {outs}, {semantics} and {timeout} are filled in
    #[arg(long, value_name = "NAME=COMMAND")]
    tool: Vec<String>,
    /// More flags for each run on a backend, such as '--engine game'
    #[arg(long, allow_hyphen_values = true, default_value = "")]
    flags: String,
    /// Ask for verdicts alone
    #[arg(long)]
    realizability: bool,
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
    /// Generate the families that suites name from this seed, in place of their own
    #[arg(long)]
    seed: Option<u64>,
    /// Also write the results as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

/// Reads `NAME=COMMAND`, or a command alone, whose program then gives the name.
fn outside_tool(tool: &str) -> Result<Contender> {
    let (name, command) = tool
        .split_once('=')
        .filter(|(name, _)| !name.contains(' '))
        .unzip();
    let mut words = split_command(command.unwrap_or(tool))?;
    let name = name.unwrap_or(&words[0]).to_owned();
    // Each run starts in its problem's folder, where a relative path would mean something else.
    let Some(program) = find_program(&words[0]).and_then(|path| std::path::absolute(path).ok())
    else {
        return Err(Error::usage(format!(
            "the tool `{}` was not found",
            words[0]
        )));
    };
    words[0] = program.display().to_string();
    Ok(Contender {
        name,
        words,
        is_outside: true,
    })
}

impl Batch {
    fn contenders(&self) -> Result<Vec<Contender>> {
        let automatic = ["auto".to_owned()];
        let backends = if self.backend.is_empty() && self.tool.is_empty() {
            &automatic[..]
        } else {
            &self.backend
        };
        let own = backends.iter().map(|name| self.on_backend(name));
        let contenders: Vec<Contender> = own
            .chain(self.tool.iter().map(|tool| outside_tool(tool)))
            .collect::<Result<_>>()?;
        let mut names = FxHashSet::default();
        if let Some(repeated) = contenders
            .iter()
            .find(|contender| !names.insert(&contender.name))
        {
            return Err(Error::usage(format!(
                "two backends or tools are named `{}`",
                repeated.name
            )));
        }
        Ok(contenders)
    }

    fn on_backend(&self, name: &str) -> Result<Contender> {
        name.parse::<Backend>()?.require_available()?;
        let mut words = vec!["--backend".to_owned(), name.to_owned()];
        if !self.flags.trim().is_empty() {
            words.extend(split_command(&self.flags)?);
        }
        if self.realizability {
            words.push("--realizability".into());
        }
        Ok(Contender {
            name: format!("{name} {}", self.flags).trim().into(),
            words,
            is_outside: false,
        })
    }

    pub fn run(self) -> Result<Status> {
        let contenders = self.contenders()?;
        files::claim([&self.output].into_iter().chain(&self.csv))?;
        let tasks = batch::collect(&self.problems, self.seed, &files::require_unclaimed)?;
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
        let Tally { made, skipped } = run.solve(tasks, &self.output)?;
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
