//! Loads a problem, solves it and prints the answer, all under one set of limits.

use super::flags::{ClockFlag, READING, in_phase};
use super::outputs::{OutputFlags, Target, fingerprint_line};
use super::run_flags::RunFlags;
use super::terminal::{Status, say, tell};
use super::{allocator, files};
use crate::batch::Summary;
use crate::plumbing::{changes_as_text, output, queries_as_traces, refusal, wishes_as_text};
use crate::{Answer, Effort, ErrorKind, Format, Input, Options, Result, Verdict};
use clap::Args;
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
    /// How hard the machine or circuit is made smaller
    #[arg(long, default_value = "normal")]
    effort: Effort,
    #[command(flatten)]
    pub outputs: OutputFlags,
    #[command(flatten)]
    clock: ClockFlag,
    /// Print only what `batch` records
    #[arg(long, hide = true)]
    summary: bool,
    #[command(flatten)]
    run: RunFlags,
}

/// For an answer that writes no file. One that is there might be taken for its witness.
fn warn_of_unwritten(path: &Path) {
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

/// What goes to one target.
struct Document {
    /// `None` for standard output.
    file: Option<PathBuf>,
    format: Format,
    /// `None` if there is nothing to show in the format.
    content: Option<Vec<u8>>,
}

/// A file holds one machine. So for processes it gets their composition, and each has a file beside
/// it.
fn documents_for(target: Target, answer: &Answer, options: &Options) -> Result<Vec<Document>> {
    let Target { file, format } = target;
    let document = |file: Option<PathBuf>, content| Document {
        file,
        format,
        content,
    };
    let processes = match file {
        Some(path)
            if !matches!(format, Format::Text | Format::Json)
                && (path.is_file() || !path.exists()) =>
        {
            answer.processes()?
        }
        _ => Vec::new(),
    };
    let (Some(path), Some(whole)) = (
        file,
        if processes.is_empty() {
            None
        } else {
            answer.strategy()?
        },
    ) else {
        return Ok(vec![document(
            file.map(PathBuf::from),
            answer.render_within(format, options)?,
        )]);
    };
    let mut documents = vec![document(
        Some(path.into()),
        Some(whole.render(format, options)?),
    )];
    for process in processes {
        let own = process.file_beside(path);
        files::require_unread(&own)?;
        files::claim([&own])?;
        documents.push(document(Some(own), Some(process.render(format, options)?)));
    }
    Ok(documents)
}

impl AnswerFlags {
    /// The format on standard output, if the answer goes there.
    fn printed_format(&self) -> Option<Format> {
        self.outputs
            .targets()
            .iter()
            .find(|target| target.file.is_none())
            .map(|target| target.format)
    }

    pub fn clock(&self) -> ClockFlag {
        self.clock.clone()
    }

    /// The output for an unknown verdict, made without a thread, which may be just what is lacking.
    fn unknown(&self, reason: &str) -> String {
        let answer = Answer::unknown(reason);
        match self.printed_format() {
            _ if self.summary => serde_json::json!(Summary::of(&answer)).to_string(),
            Some(Format::Json) => {
                let document = answer.render(Format::Json).ok().flatten();
                String::from_utf8_lossy(&document.unwrap_or_default()).into()
            }
            _ => format!("{}\n", answer.verdict()),
        }
    }

    /// The limits count from now.
    pub fn options(&self) -> Options {
        let mut options = self.run.options();
        options.witness = !self.realizability;
        options.certify = self.certify;
        options.effort = self.effort;
        self.outputs.apply(&mut options);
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
        self.outputs.prepare()?;
        let (replayed, clock) = (self.outputs.replayed(), self.clock());
        let (answer, replayed) = match in_phase(&options, READING, move || {
            Ok((load()?, clock.read_all(&replayed)?))
        }) {
            Err(limit) if limit.kind() == ErrorKind::Limit => {
                (Answer::unknown(limit.to_string()), Vec::new())
            }
            loaded => {
                loaded.and_then(|(problem, replayed)| Ok((solve(problem, &options)?, replayed)))?
            }
        };
        if self.summary {
            output::print(serde_json::json!(Summary::of(&answer)).to_string())?;
            return Ok(Status::Yes);
        }
        match self.documents(&answer, &replayed, &for_printing(options)) {
            Ok(documents) => self.print(&answer, documents),
            Err(error) if error.kind() != ErrorKind::Limit => Err(error),
            Err(limit) => self.print_without_witness(&answer, limit.to_string()),
        }
    }

    /// All are made before one is written, so that no file of an older controller stays beside a
    /// new one for lack of time.
    fn documents(
        &self,
        answer: &Answer,
        replayed: &[Input],
        options: &Options,
    ) -> Result<Vec<Document>> {
        let mut documents = Vec::new();
        for target @ Target { file, format } in self.outputs.targets() {
            let mut own = match documents_for(target, answer, options) {
                Err(limit)
                    if limit.kind() == ErrorKind::Limit
                        && matches!(format, Format::Dot | Format::Svg | Format::Html) =>
                {
                    tell("warning", format!("no picture was drawn: {limit}"));
                    vec![Document {
                        file: file.map(PathBuf::from),
                        format,
                        content: None,
                    }]
                }
                own => own?,
            };
            if let (Some(_), Format::Text, Some(text)) = (file, format, &mut own[0].content)
                && let Some(strategy) = answer.strategy()?
            {
                text.extend(fingerprint_line(&strategy)?);
            }
            if let (Some(path), [_, beside @ ..]) = (file, &own[..])
                && !beside.is_empty()
            {
                let names = beside
                    .iter()
                    .flat_map(|own| &own.file)
                    .map(|file| file.display().to_string());
                tell(
                    "note",
                    format!(
                        "{} has the whole system; each process is in {}",
                        path.display(),
                        Vec::from_iter(names).join(", ")
                    ),
                );
            }
            documents.extend(own);
        }
        let files = self.outputs.test_bench_files();
        let benches = match files.is_empty() {
            false if let Some(strategy) = answer.strategy()? => {
                self.outputs.test_benches(&strategy, replayed, options)?
            }
            _ => Vec::new(),
        };
        let mut benches = benches.into_iter().map(|(_, document)| document);
        documents.extend(files.iter().map(|path| Document {
            file: Some(path.clone()),
            format: Format::Text,
            content: benches.next(),
        }));
        Ok(documents)
    }

    fn print(&self, answer: &Answer, documents: Vec<Document>) -> Result<Status> {
        let format = self.printed_format();
        let mut printed = format!("{}\n", answer.verdict()).into_bytes();
        let is_verdict_alone = self.realizability && format == Some(Format::Text);
        for Document {
            file,
            format,
            content,
        } in documents
        {
            match (file.as_deref(), content) {
                (Some(path), Some(document)) => output::write(path, document)?,
                (Some(path), None) => warn_of_unwritten(path),
                (None, Some(_)) if is_verdict_alone => {}
                // As in the synthesis competition, these come after the verdict.
                (None, Some(document))
                    if matches!(format, Format::Hoa | Format::Aiger | Format::AigerBinary) =>
                {
                    printed.extend(document);
                }
                (None, Some(document)) => printed = document,
                (None, None) => {}
            }
        }
        output::print(printed)?;
        let shows_all = matches!(format, Some(Format::Text | Format::Json));
        if !shows_all && !self.outputs.has(&[Format::Html]) {
            let queries = queries_as_traces(answer.queries());
            // Beside a document on standard output, they would spoil it.
            match format {
                None => output::print(queries)?,
                Some(_) => say(queries),
            }
        }
        let shows_reason = shows_all && !is_verdict_alone;
        if let Some(reason) = answer.reason().filter(|_| !shows_reason) {
            tell("note", reason);
        }
        if !shows_reason {
            say(answer.changes().map(changes_as_text).unwrap_or_default());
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
        self.outputs
            .targets()
            .iter()
            .filter_map(|target| target.file)
            .for_each(warn_of_unwritten);
        tell("note", reason);
        Ok(Status::Unknown)
    }
}

/// Printing gets the time that is left and a little more, memory of its own, and goes on after an
/// interrupt.
pub fn for_printing(mut options: Options) -> Options {
    options.timeout = options
        .time_left()
        .map(|left| left.saturating_add(PRINTING));
    options.cancel = Arc::default();
    options.start_limits();
    options
}
