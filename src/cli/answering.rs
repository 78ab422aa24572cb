//! Loads a problem, solves it and prints the answer, all under one set of limits.

use super::flags::RunFlags;
use super::{allocator, tell};
use crate::answer::Finding;
use crate::batch::Summary;
use crate::error::Result;
use crate::formats::input::extension;
use crate::formats::json_answer;
use crate::formats::output::{self, Draft};
use crate::{Answer, Format, Options, Verdict, job};
use boundsynth_automata::Alphabet;
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Printing may take this long past the time limit.
const PRINTING: Duration = Duration::from_millis(550);

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct AnswerFlags {
    /// Give the verdict alone
    #[arg(long)]
    realizability: bool,
    /// How to write the witness [default: by the extension of FILE, or text]
    #[arg(long)]
    format: Option<Format>,
    /// Write the witness to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print only what `batch` records
    #[arg(long, hide = true)]
    summary: bool,
    #[command(flatten)]
    run: RunFlags,
}

impl AnswerFlags {
    pub fn format(&self) -> Format {
        match (self.format, self.output.as_deref().map(extension).unwrap_or_default().as_str()) {
            (None | Some(Format::Aiger), "aig") => Format::AigerBinary,
            (Some(format), _) => format,
            (None, "aag") => Format::Aiger,
            (None, other) => Format::from_str(other, true).unwrap_or_default(),
        }
    }

    /// The output for an unknown verdict, made without a thread, which may be just what is lacking.
    fn unknown(&self, reason: &str) -> String {
        let finding = Finding::because(Verdict::Unknown, reason);
        match self.format() {
            _ if self.summary => serde_json::json!(Summary::of(&finding.alone())).to_string(),
            Format::Json if self.file().is_none() => {
                json_answer::write(&finding, &Alphabet::empty(), &Default::default(), None)
            }
            _ => format!("{}\n", finding.verdict),
        }
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Loading the files is under the limits too, since a pipe may never end.
    pub fn answer<P: Send + 'static>(
        &self,
        load: impl FnOnce() -> Result<P> + Send + 'static,
        solve: impl FnOnce(P, &Options) -> Result<Answer>,
    ) -> Result<u8> {
        let (start, options) = (Instant::now(), Options { witness: !self.realizability, ..self.run.options() });
        _ = allocator::LAST_WORDS.set(self.unknown(allocator::REFUSAL));
        // A file that cannot be written should fail now, not after an hour.
        self.file().filter(|path| !path.exists()).map(Draft::create).transpose()?;
        let answer = match job::run(&options, |_| load())? {
            Ok(problem) => solve(problem, &options)?,
            Err(limit) => Finding::because(Verdict::Unknown, format!("{limit} (reading the input)")).alone(),
        };
        if self.summary {
            return output::print(serde_json::json!(Summary::of(&answer)).to_string()).map(|()| 0);
        }
        let timeout = options.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()).saturating_add(PRINTING));
        self.print(answer, &Options { timeout, origin: None, cancel: Default::default(), ..options })
    }

    fn print(&self, answer: Answer, printing: &Options) -> Result<u8> {
        let (format, file) = (self.format(), self.file());
        let document = match answer.render_within(format, printing)? {
            Ok(document) => document,
            Err(limit) => {
                let reason = match answer.verdict() {
                    Verdict::Unknown => answer.reason().map_or(limit, String::from),
                    verdict => format!("the verdict is {verdict}, but its witness was not printed: {limit}"),
                };
                output::print(self.unknown(&reason))?;
                tell("note", reason);
                return Ok(3);
            }
        };
        let (verdict, is_bare) = (format!("{}\n", answer.verdict()), self.realizability && format == Format::Text);
        let shows_reason = file.is_none() && !is_bare && matches!(format, Format::Text | Format::Json);
        match (file, document) {
            (Some(path), Some(document)) => output::write(path, document).and_then(|()| output::print(verdict))?,
            (_, None) => output::print(verdict)?,
            _ if is_bare => output::print(verdict)?,
            (_, Some(document)) if matches!(format, Format::Hoa | Format::Aiger | Format::AigerBinary) => {
                output::print([verdict.into_bytes(), document].concat())?
            }
            (_, Some(document)) => output::print(document)?,
        }
        answer
            .reason()
            .filter(|_| !shows_reason)
            .into_iter()
            .chain(answer.notes().iter().map(String::as_str))
            .for_each(|note| tell("note", note));
        Ok(answer.verdict().truth().map_or(3, |truth| u8::from(!truth)))
    }
}
