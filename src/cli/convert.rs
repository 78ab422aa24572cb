//! `convert`.

use super::flags::{RunFlags, SpecFlags};
use crate::error::Result;
use crate::formats::{formula_text, hoa, output, spec};
use crate::job;
use boundsynth_automata::Player;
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

/// The exit status of work that has no verdict, but may pass a limit.
pub fn finish<T>(outcome: Result<T, String>, keep: impl FnOnce(T) -> Result<()>) -> Result<u8> {
    outcome.inspect_err(|limit| super::tell("stopped", limit)).map_or(Ok(3), |result| keep(result).map(|()| 0))
}

impl Convert {
    pub fn run(self) -> Result<u8> {
        let text = job::run(&self.run.options(), move |_| {
            let mut source = self.spec.specification()?;
            // Who writes which signal has no bearing on the words.
            if source.outputs.is_none() && spec::is_formula(&source) {
                source.inputs.get_or_insert_default();
            }
            let spec = spec::read(&source)?;
            match self.to {
                Target::Hoa => {
                    Ok(hoa::write_buchi(&spec.goal.violations(Player::Environment, &spec.alphabet), &spec.alphabet))
                }
                Target::Ltl => Ok(formula_text::of_spec(&spec, &source.input)? + "\n"),
            }
        })?;
        finish(text, |text| output::write(&self.output, text))
    }
}
