//! `convert`.

use super::files;
use super::flags::{READING, SpecFlags, in_phase};
use super::run_flags::RunFlags;
use super::terminal::{Status, tell};
use crate::plumbing::output;
use crate::{Result, Specification};
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// The formula in Spot's syntax
    Ltl,
    /// A Büchi automaton
    Hoa,
}

#[derive(Args)]
pub struct Convert {
    /// What to print
    #[arg(long)]
    to: Target,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        let options = self.run.options();
        let convert = match self.to {
            Target::Ltl => Specification::to_ltl,
            Target::Hoa => Specification::to_hoa,
        };
        files::claim([&self.output])?;
        let source = in_phase(&options, READING, move || self.spec.specification())?;
        let conversion = convert(&source, &options)?;
        for note in conversion.notes {
            tell("note", note);
        }
        output::write(&self.output, conversion.text).map(|()| Status::Yes)
    }
}
