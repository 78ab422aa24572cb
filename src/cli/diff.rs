//! `diff`.

use super::answering::AnswerFlags;
use super::files::read;
use super::flags::OptionalSpecFlags;
use super::terminal::Status;
use crate::{Result, diff};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
#[command(mut_arg("spec", |flag| flag.help("Compare only the plays that keep the assumptions of this specification")))]
pub struct Diff {
    /// A machine or circuit in TOML, JSON, HOA, AIGER, DOT or KISS2, or code or a picture that
    /// boundsynth has written
    first: PathBuf,
    /// Another
    second: PathBuf,
    #[command(flatten)]
    spec: OptionalSpecFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Diff {
    pub fn run(self) -> Result<Status> {
        self.output.answer(
            move || {
                Ok((
                    read(&self.first)?,
                    read(&self.second)?,
                    self.spec.specification()?,
                ))
            },
            |(first, second, specification), options| {
                diff(&first, &second, specification.as_ref(), options)
            },
        )
    }
}
