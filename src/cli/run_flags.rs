//! The flags that say how a problem is solved.

use super::flags::{LimitFlags, positive};
use crate::plumbing::tuning;
use crate::{Backend, EncodingFormat, Engine, MachineEncoding, Numbers, Options};
use clap::Args;
use std::path::PathBuf;

fn option(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.into(), value.into()))
}

#[derive(Args)]
#[command(next_help_heading = "Solver and limits")]
pub struct RunFlags {
    /// auto, cadical, varisat, kissat, z3, dimacs:COMMAND, smtlib:COMMAND, qdimacs:COMMAND or ipasir:LIBRARY
    #[arg(long, value_name = "NAME", default_value = "auto")]
    backend: Backend,
    /// The seed of the solver's random choices; it fills in {seed} in an outside solver's command
    #[arg(long, value_name = "N")]
    solver_seed: Option<u32>,
    /// Set an option of the built-in solver; repeat for more
    #[arg(long, value_name = "NAME=VALUE", value_parser = option)]
    solver_option: Vec<(String, String)>,
    /// Write the calls that the search makes into this folder, one iCNF file for each SAT solver
    #[arg(long, value_name = "FOLDER")]
    record: Option<PathBuf>,
    /// auto, game, sat, one engine that `boundsynth engines` lists, or no-NAME for all but that
    #[arg(
        long,
        value_name = "NAME",
        default_value = "auto",
        hide_possible_values = true
    )]
    engine: Engine,
    /// Set a number that `boundsynth engines --tuning` lists; the names may change with a release
    #[arg(long, value_name = "NAME=VALUE")]
    tune: Vec<tuning::Setting>,
    /// How an unknown machine becomes constraints
    #[arg(long, value_name = "NAME", default_value = "auto")]
    encoding: MachineEncoding,
    /// How weights and ranks become clauses
    #[arg(long, value_name = "ENCODING", default_value = "auto")]
    numbers: Numbers,
    #[command(flatten)]
    limits: LimitFlags,
    /// How many searches run at once [default: the cores, at most 3]
    #[arg(long, value_name = "N", value_parser = positive)]
    threads: Option<usize>,
}

impl RunFlags {
    /// The limits count from now, over all jobs that get these options.
    pub fn options(&self) -> Options {
        let mut options = self.limits.options();
        options.backend = self.backend.clone();
        options.solver_seed = self.solver_seed;
        options.solver_options = self.solver_option.clone();
        options.record = self.record.clone();
        options.engine = self.engine;
        self.tune.iter().for_each(tuning::Setting::apply);
        options.encoding = self.encoding;
        options.numbers = self.numbers;
        options.threads = self.threads.unwrap_or(options.threads);
        options
    }
}

/// The flags of the commands that write constraints.
#[derive(Args)]
pub struct ConstraintFlags {
    /// The format of the constraints [default: that of --encoding, or dimacs]
    #[arg(long, help_heading = "Output")]
    to: Option<EncodingFormat>,
    #[command(flatten)]
    pub run: RunFlags,
}

impl ConstraintFlags {
    pub fn format(&self) -> EncodingFormat {
        self.to
            .or(self.run.encoding.format())
            .unwrap_or(EncodingFormat::Dimacs)
    }

    /// The options for a search whose calls are wanted, if `--record` is given. No game may get ahead of the solver,
    /// and no call is made only to shrink the machine.
    pub fn for_recording(&self) -> Option<Options> {
        let mut options = self.run.options();
        if options.engine == Engine::Auto {
            options.engine = Engine::Sat;
        }
        options.effort = crate::Effort::Low;
        options.record.is_some().then_some(options)
    }
}
