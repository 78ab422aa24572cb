//! The documents that one command writes. All of them show one controller.

use super::files;
use crate::plumbing::output::Draft;
use crate::plumbing::{extension, require_prefix};
use crate::{Error, Format, Input, Options, Result, Strategy, WitnessForm};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// How to write the witness [default: by the extension of FILE, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Build a circuit whatever the format; JSON then holds it in AIGER, with its size
    #[arg(long)]
    circuit: bool,
    /// Write the witness to this file, whole or not at all; repeat it for one controller in several
    /// forms
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// In C, start each name with this; in Verilog, name the module so [default: controller]
    #[arg(long, value_name = "NAME")]
    prefix: Option<String>,
    /// Write a program in C or Verilog that replays traces on the controller's code
    #[arg(long, value_name = "FILE", requires = "replay")]
    test_bench: Vec<PathBuf>,
    /// Traces or a log for the test bench
    #[arg(long, value_name = "FILE", requires = "test_bench")]
    replay: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Target<'a> {
    /// `None` for standard output.
    pub file: Option<&'a Path>,
    pub format: Format,
}

/// A document with the file that it goes to.
pub type Document<'a> = (&'a Path, Vec<u8>);

fn format_by_extension(path: &Path) -> Option<Format> {
    match extension(path).as_str() {
        "aig" => Some(Format::AigerBinary),
        "aag" => Some(Format::Aiger),
        "txt" => Some(Format::Text),
        "v" | "sv" => Some(Format::Verilog),
        "gv" => Some(Format::Dot),
        "kiss" => Some(Format::Kiss2),
        other => Format::from_str(other, true).ok(),
    }
}

impl OutputFlags {
    /// There is at least one. Among several files, `--format` is for those whose extension names
    /// none.
    pub fn targets(&self) -> Vec<Target<'_>> {
        let target =
            |file: Option<&'_ Path>| match (self.format, file.and_then(format_by_extension)) {
                (Some(Format::Aiger), Some(Format::AigerBinary)) => Format::AigerBinary,
                (_, Some(implied)) if self.output.len() > 1 => implied,
                (given, implied) => given.or(implied).unwrap_or_default(),
            };
        let files = self
            .output
            .iter()
            .map(|path| Some(path.as_path()).filter(|&path| path != "-"));
        let files = files.chain(self.output.is_empty().then_some(None));
        files
            .map(|file| Target {
                file,
                format: target(file),
            })
            .collect()
    }

    pub fn has(&self, formats: &[Format]) -> bool {
        self.targets()
            .iter()
            .any(|target| formats.contains(&target.format))
    }

    /// A format that lists the states needs a machine, and then a circuit is made from that.
    pub fn form(&self) -> WitnessForm {
        use Format::*;
        let has_code = self.has(&[Verilog, C, CHeader]);
        let lists_states = self.has(&[Text, Json, Hoa, Toml, Kiss2, Dot, Svg, Html]);
        match (self.has(&[Aiger, AigerBinary]), lists_states) {
            _ if self.circuit => WitnessForm::Circuit,
            (true, true) => WitnessForm::MachineAndCircuit,
            (true, false) if !has_code => WitnessForm::Circuit,
            (_, false) => WitnessForm::Readable,
            (false, true) => WitnessForm::Machine,
        }
    }

    pub fn needs_complete_machine(&self) -> bool {
        !self.test_bench.is_empty() || self.has(&[Format::Verilog, Format::C, Format::CHeader])
    }

    pub fn apply(&self, options: &mut Options) {
        options.form = self.form();
        options.prefix.clone_from(&self.prefix);
        let headers = self
            .targets()
            .into_iter()
            .filter(|target| target.format == Format::CHeader);
        options.header = headers
            .filter_map(|target| target.file?.file_name())
            .map(|name| name.to_string_lossy().into())
            .next();
    }

    /// Finds each fault that the flags have now, and not after an hour.
    pub fn prepare(&self) -> Result<()> {
        self.prefix.as_deref().map_or(Ok(()), require_prefix)?;
        if let Some(path) = self
            .test_bench
            .iter()
            .find(|path| !matches!(format_by_extension(path), Some(Format::C | Format::Verilog)))
        {
            return Err(Error::usage(format!(
                "the test bench {} must end in .c or .v",
                path.display()
            )));
        }
        let targets = self.targets();
        if targets
            .iter()
            .filter(|target| target.file.is_none())
            .count()
            > 1
        {
            return Err(Error::usage("standard output is named for two outputs"));
        }
        let paths = || {
            targets
                .iter()
                .filter_map(|target| target.file)
                .chain(self.test_bench.iter().map(PathBuf::as_path))
        };
        files::claim(paths())?;
        for path in paths() {
            if self.format.is_none()
                && path.extension().is_some()
                && format_by_extension(path).is_none()
            {
                log::warn!(
                    "the extension of {} names no format, so it gets text; choose one with --format",
                    path.display()
                );
            }
            if !path.exists() {
                Draft::create(path)?;
            }
        }
        Ok(())
    }

    /// The files to replay, which are read with the other inputs.
    pub fn replayed(&self) -> Vec<PathBuf> {
        self.replay.clone()
    }

    pub fn test_bench_files(&self) -> &[PathBuf] {
        &self.test_bench
    }

    pub fn test_benches(
        &self,
        strategy: &Strategy,
        traces: &[Input],
        options: &Options,
    ) -> Result<Vec<Document<'_>>> {
        let document = |path: &'_ Path| {
            strategy.test_bench(
                format_by_extension(path).unwrap_or_default(),
                traces,
                options,
            )
        };
        self.test_bench
            .iter()
            .map(|path| Ok((path.as_path(), document(path)?)))
            .collect()
    }
}

/// The line that ends a file of text, which has no comment to hold it.
pub fn fingerprint_line(strategy: &Strategy) -> Result<Vec<u8>> {
    Ok(format!("fingerprint {}\n", strategy.fingerprint()?).into_bytes())
}
