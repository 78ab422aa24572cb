//! Loads a problem, solves it and prints the answer, all under one set of limits.

use super::allocator;
use super::files;
use super::flags::{READING, in_phase};
use super::run_flags::RunFlags;
use super::terminal::{Status, say, tell};
use crate::batch::Summary;
use crate::plumbing::output::{self, Draft};
use crate::plumbing::{extension, queries_as_traces, refusal, wishes_as_text};
use crate::{Answer, Effort, ErrorKind, Format, Options, Result, Verdict, WitnessForm};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Printing may take this long past the time limit.
const PRINTING: Duration = Duration::from_millis(550);

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct AnswerFlags {
    /// Give the verdict alone
    #[arg(long)]
    realizability: bool,
    /// Give no verdict on trust: check a witness or a proof, or else answer UNKNOWN
    #[arg(long)]
    certify: bool,
    /// How to write the witness [default: by the extension of FILE, or text]
    #[arg(long)]
    format: Option<Format>,
    /// How hard the machine or circuit is made smaller
    #[arg(long, default_value = "normal")]
    effort: Effort,
    /// Build a circuit whatever the format; JSON then holds it in AIGER, with its size
    #[arg(long)]
    circuit: bool,
    /// Write the witness to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print only what `batch` records
    #[arg(long, hide = true)]
    summary: bool,
    #[command(flatten)]
    run: RunFlags,
}

fn format_by_extension(path: &Path) -> Option<Format> {
    match extension(path).as_str() {
        "aig" => Some(Format::AigerBinary),
        "aag" => Some(Format::Aiger),
        "txt" => Some(Format::Text),
        "v" => Some(Format::Verilog),
        other => Format::from_str(other, true).ok(),
    }
}

impl AnswerFlags {
    pub fn format(&self) -> Format {
        match (self.format, self.file().and_then(format_by_extension)) {
            (Some(Format::Aiger), Some(Format::AigerBinary)) => Format::AigerBinary,
            (given, implied) => given.or(implied).unwrap_or_default(),
        }
    }

    fn form(&self) -> WitnessForm {
        match self.format() {
            _ if self.circuit => WitnessForm::Circuit,
            Format::Aiger | Format::AigerBinary => WitnessForm::Circuit,
            Format::Verilog | Format::C => WitnessForm::Readable,
            _ => WitnessForm::Machine,
        }
    }

    fn warn_of_unknown_extension(&self) {
        if let Some(path) = self.file()
            && self.format.is_none()
            && path.extension().is_some()
            && format_by_extension(path).is_none()
        {
            log::warn!(
                "the extension of {} names no format, so it gets text; choose one with --format",
                path.display()
            );
        }
    }

    /// For an answer that writes no file. One that is there might be taken for its witness.
    fn warn_of_unwritten_file(&self) {
        if let Some(path) = self.file() {
            let fate = if path.is_file() {
                "is left as it was"
            } else {
                "is not written"
            };
            log::warn!(
                "{} {fate}, since this answer has no witness to write there",
                path.display()
            );
        }
    }

    /// The output for an unknown verdict, made without a thread, which may be just what is lacking.
    fn unknown(&self, reason: &str) -> String {
        let answer = Answer::unknown(reason);
        match self.format() {
            _ if self.summary => serde_json::json!(Summary::of(&answer)).to_string(),
            Format::Json if self.file().is_none() => {
                let document = answer.render(Format::Json).ok().flatten();
                String::from_utf8_lossy(&document.unwrap_or_default()).into()
            }
            _ => format!("{}\n", answer.verdict()),
        }
    }

    /// `None` for standard output.
    fn file(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| path.as_os_str() != "-")
    }

    /// The limits count from now.
    pub fn options(&self) -> Options {
        let mut options = self.run.options();
        options.witness = !self.realizability;
        options.certify = self.certify;
        options.effort = self.effort;
        options.form = self.form();
        options
    }

    /// Loading the files is under the limits too, since a pipe may never end.
    pub fn answer<P: Send + 'static>(
        &self,
        load: impl FnOnce() -> Result<P> + Send + 'static,
        solve: impl FnOnce(P, &Options) -> Result<Answer>,
    ) -> Result<Status> {
        let options = self.options();
        _ = allocator::LAST_WORDS.set(self.unknown(refusal::MESSAGE));
        self.warn_of_unknown_extension();
        files::claim(self.file())?;
        // A file that cannot be written should fail now, not after an hour.
        if let Some(path) = self.file().filter(|path| !path.exists()) {
            Draft::create(path)?;
        }
        let answer = match in_phase(&options, READING, load) {
            Err(limit) if limit.kind() == ErrorKind::Limit => Answer::unknown(limit.to_string()),
            problem => solve(problem?, &options)?,
        };
        if self.summary {
            output::print(serde_json::json!(Summary::of(&answer)).to_string())?;
            return Ok(Status::Yes);
        }
        match answer.render_within(self.format(), &for_printing(options)) {
            Ok(document) => self.print(&answer, document),
            Err(error) if error.kind() != ErrorKind::Limit => Err(error),
            Err(limit) if matches!(self.format(), Format::Dot | Format::Svg | Format::Html) => {
                tell("warning", format!("no picture was drawn: {limit}"));
                self.print(&answer, None)
            }
            Err(limit) => self.print_without_witness(&answer, limit.to_string()),
        }
    }

    fn print(&self, answer: &Answer, document: Option<Vec<u8>>) -> Result<Status> {
        let format = self.format();
        let verdict = format!("{}\n", answer.verdict()).into_bytes();
        let is_verdict_alone = self.realizability && format == Format::Text;
        let printed = match (self.file(), document) {
            (Some(path), Some(document)) => output::write(path, document).map(|()| verdict)?,
            (_, None) => {
                self.warn_of_unwritten_file();
                verdict
            }
            _ if is_verdict_alone => verdict,
            // As in the synthesis competition, these come after the verdict.
            (_, Some(document))
                if matches!(format, Format::Hoa | Format::Aiger | Format::AigerBinary) =>
            {
                [verdict, document].concat()
            }
            (_, Some(document)) => document,
        };
        output::print(printed)?;
        if !matches!(
            (self.file(), format),
            (None, Format::Text | Format::Json) | (_, Format::Html)
        ) {
            let queries = queries_as_traces(answer.queries());
            // Beside a document on standard output, they would spoil it.
            match self.file() {
                Some(_) => output::print(queries)?,
                None => say(queries),
            }
        }
        let shows_reason = self.file().is_none()
            && !is_verdict_alone
            && matches!(format, Format::Text | Format::Json);
        if let Some(reason) = answer.reason().filter(|_| !shows_reason) {
            tell("note", reason);
        }
        if !shows_reason {
            say(wishes_as_text(answer.possibilities(), answer.preferences()));
        }
        let is_warning = answer.verdict() == Verdict::Realizable && !answer.is_explanation();
        for finding in answer.findings() {
            if is_warning {
                tell("warning", finding);
            } else if !shows_reason {
                tell("note", finding);
            }
        }
        for note in answer.notes() {
            tell("note", note);
        }
        Ok(Status::of(answer.verdict()))
    }

    fn print_without_witness(&self, answer: &Answer, limit: String) -> Result<Status> {
        let reason = match answer.verdict() {
            Verdict::Unknown => answer.reason().map_or(limit, String::from),
            verdict => {
                format!("the verdict is {verdict}, but its witness was not printed: {limit}")
            }
        };
        output::print(self.unknown(&reason))?;
        self.warn_of_unwritten_file();
        tell("note", reason);
        Ok(Status::Unknown)
    }
}

/// Printing gets the time that is left and a little more, memory of its own, and goes on after an
/// interrupt.
fn for_printing(mut options: Options) -> Options {
    options.timeout = options
        .time_left()
        .map(|left| left.saturating_add(PRINTING));
    options.cancel = Arc::default();
    options.start_limits();
    options
}
