//! The commands that list what this build has.

use super::terminal::Status;
use crate::plumbing::{columns, output, tuning};
use crate::{Backend, Engine, Result};
use clap::Args;

#[derive(Args)]
pub struct Engines {
    /// Print one name on each line
    #[arg(long)]
    names: bool,
    /// List the numbers that --tune sets instead
    #[arg(long, conflicts_with = "names")]
    tuning: bool,
}

impl Engines {
    pub fn run(self) -> Result<Status> {
        let engines = Engine::known().into_iter();
        let text = if self.tuning {
            columns(Vec::from_iter(tuning::ENTRIES.iter().map(|entry| {
                [
                    entry.name.into(),
                    format!("{}{}", entry.default, entry.unit),
                    entry.meaning.trim().into(),
                ]
            })))
        } else if self.names {
            engines.map(|engine| format!("{}\n", engine.name)).collect()
        } else {
            columns(Vec::from_iter(engines.map(|engine| {
                [engine.name, engine.description].map(String::from)
            })))
        };
        output::print(text)?;
        Ok(Status::Yes)
    }
}

pub fn backends() -> Result<Status> {
    let mut rows = vec![["backend", "where", "version", "abilities"].map(String::from)];
    for listed in Backend::known() {
        rows.push([listed.name, listed.place, listed.version, listed.abilities]);
    }
    output::print(columns(rows))?;
    Ok(Status::Yes)
}
