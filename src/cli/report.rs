//! `report`.

use super::files;
use super::flags::{LimitFlags, READING, in_phase};
use super::terminal::Status;
use crate::batch::{self, Comparison};
use crate::plumbing::output;
use crate::{Error, Result};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Report {
    /// Files that `batch` wrote, such as those of all shards
    #[arg(required = true)]
    results: Vec<PathBuf>,
    /// Write a self-contained page with plots and all runs
    #[arg(long, short = 'o', value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the cactus plot in SVG
    #[arg(long, value_name = "FILE")]
    cactus: Option<PathBuf>,
    /// Write every plot of the page into a folder, in SVG
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
    /// Write the tables of the page in Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write the tables of the page in LaTeX
    #[arg(long, value_name = "FILE")]
    latex: Option<PathBuf>,
    /// Write the results as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Report {
    pub fn run(self) -> Result<Status> {
        let options = self.limits.options();
        let named = [
            &self.html,
            &self.cactus,
            &self.markdown,
            &self.latex,
            &self.csv,
        ];
        files::claim(named.into_iter().flatten())?;
        let results = self.results.clone();
        let comparison = in_phase(&options, READING, move || compare(&results))?;
        if comparison.problems.is_empty() {
            return Err(Error::io(
                &self.results[0],
                "there are no results to report",
            ));
        }
        let status = if !comparison.faults().is_empty() {
            Status::No
        } else if !comparison.gaps().is_empty() {
            Status::Unknown
        } else {
            Status::Yes
        };
        let documents = in_phase(&options, "making the report", move || {
            self.documents(&comparison)
        })?;
        documents
            .into_iter()
            .try_for_each(|(path, content)| output::write(&path, content))?;
        Ok(status)
    }

    /// Each with its file. The last is for standard output.
    fn documents(&self, comparison: &Comparison) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let mut documents = Vec::new();
        let mut add = |path: &Option<PathBuf>, make: &dyn Fn() -> Vec<u8>| {
            documents.extend(path.clone().map(|path| (path, make())));
        };
        add(&self.csv, &|| batch::csv(comparison.rows()));
        add(&self.html, &|| batch::page(comparison).into());
        add(&self.cactus, &|| {
            batch::plots::cactus(comparison).svg.into()
        });
        add(&self.markdown, &|| comparison.markdown().into());
        add(&self.latex, &|| comparison.latex().into());
        if let Some(folder) = &self.plots {
            std::fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
            for plot in batch::plots::all(comparison) {
                let path = folder.join(plot.name + ".svg");
                files::require_unread(&path)?;
                documents.push((path, plot.svg.into()));
            }
        }
        documents.push(("-".into(), comparison.text().into()));
        Ok(documents)
    }
}

fn compare(results: &[PathBuf]) -> Result<Comparison> {
    let inputs = results.iter().map(|file| files::read(file));
    Comparison::of_files(inputs)
}
