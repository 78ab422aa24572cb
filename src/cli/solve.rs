//! The commands that give a verdict: `synth`, `learn`, `cover` and `check`.

use super::flags::{self, CoverFlags, RunFlags, SpecFlags, SynthesisFlags};
use super::tell;
use crate::answer::Finding;
use crate::error::{Error, Result};
use crate::export::Question;
use crate::formats::input::extension;
use crate::formats::output::{self, Draft};
use crate::{Answer, Format, Options, Synthesis, Verdict, job, search};
use clap::{Args, ValueEnum};
use std::path::PathBuf;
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
    fn format(&self) -> Format {
        match (self.format, self.output.as_deref().map(extension).unwrap_or_default().as_str()) {
            (None | Some(Format::Aiger), "aig") => Format::AigerBinary,
            (Some(format), _) => format,
            (None, "aag") => Format::Aiger,
            (None, other) => Format::from_str(other, true).unwrap_or_default(),
        }
    }

    pub fn answer(&self, solve: impl FnOnce(&Options) -> Result<Answer>) -> Result<u8> {
        let (start, format, file) =
            (Instant::now(), self.format(), self.output.as_deref().filter(|path| path.as_os_str() != "-"));
        let options = Options { witness: !self.realizability, ..self.run.options() };
        // A file that cannot be written should fail now, not after an hour.
        file.filter(|path| !path.exists()).map(Draft::create).transpose()?;
        let mut answer = solve(&options)?;
        if self.summary {
            return output::print(serde_json::json!(crate::batch::Summary::of(&answer)).to_string()).map(|()| 0);
        }
        let printing = Options { cancel: Default::default(), ..flags::remaining(&options, start, PRINTING) };
        let document = match answer.render_within(format, &printing)? {
            Ok(document) => document,
            Err(limit) => {
                answer = Finding::because(
                    Verdict::Unknown,
                    format!("the verdict is {}, but its witness was not printed: {limit}", answer.verdict()),
                )
                .alone();
                answer.render(format)?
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

#[derive(Args)]
pub struct ProofFlags {
    /// If the answer rests on a refutation, write it in DRAT, for the CNF that `encode` gives
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    answer: AnswerFlags,
}

impl ProofFlags {
    fn solve(&self, question: Question, refuted: Verdict) -> Result<u8> {
        let solve = |options: &Options| match &question {
            Question::Synth(problem) => problem.solve(options),
            Question::Cover(problem) => problem.solve(options),
            Question::Check(problem, machine) => problem.check(machine, options),
        };
        let Some(path) = &self.proof else { return self.answer.answer(solve) };
        self.answer.answer(|options| {
            let (start, (draft, _), own) = (Instant::now(), Draft::create(path)?, question.clone());
            _ = job::run(options, move |context| own.require_provable(context))?;
            let mut answer = solve(&flags::remaining(options, start, Duration::ZERO))?;
            let (own, location) = (
                question.clone(),
                draft.location().to_str().ok_or_else(|| Error::io(path, "the name is not UTF-8"))?.to_owned(),
            );
            let prove = || {
                job::run(&flags::remaining(options, start, Duration::ZERO), move |context| {
                    own.refute(context, &location)
                })
            };
            match (answer.verdict() == refuted).then(prove).transpose()? {
                Some(Ok(true)) => draft.keep()?,
                Some(Ok(false)) => {
                    return Ok(Finding::because(
                        Verdict::Unknown,
                        "the solvers disagree: the proof's formula is satisfiable",
                    )
                    .alone());
                }
                Some(Err(limit)) => answer.notes.push(format!("no proof was written: {limit}")),
                None => answer.notes.push("no proof was written, since the formula was not refuted".into()),
            }
            Ok(answer)
        })
    }
}

#[derive(Args)]
pub struct Synth {
    #[command(flatten)]
    problem: SynthesisFlags,
    /// Print the verdicts for all bounds up to --sys-states and --env-states
    #[arg(long, conflicts_with_all = ["proof", "realizability"], help_heading = "Output")]
    table: bool,
    #[command(flatten)]
    output: ProofFlags,
}

impl Synth {
    pub fn run(self) -> Result<u8> {
        let problem = self.problem.problem()?;
        if self.table {
            return self
                .output
                .answer
                .answer(|options| job::answer(options, move |context| search::table(context, &problem)));
        }
        let refuted = if problem.weak { Verdict::Realizable } else { Verdict::Unrealizable };
        self.output.solve(Question::Synth(problem), refuted)
    }
}

#[derive(Args)]
pub struct Learn {
    /// The traces to generalize, beside those in a SynthLearn file
    #[arg(long, value_name = "FILE")]
    examples: Option<PathBuf>,
    #[command(flatten)]
    spec: SpecFlags,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Learn {
    pub fn run(self) -> Result<u8> {
        let examples = self.examples.as_deref().map(flags::read).transpose()?;
        let problem = Synthesis { examples, ..Synthesis::new(self.spec.specification()?) };
        self.output.answer(|options| problem.learn(options))
    }
}

#[derive(Args)]
pub struct Cover {
    #[command(flatten)]
    problem: CoverFlags,
    #[command(flatten)]
    output: ProofFlags,
}

impl Cover {
    pub fn run(self) -> Result<u8> {
        if matches!(self.output.answer.format(), Format::Hoa | Format::Aiger | Format::AigerBinary) {
            return Err(Error::usage(
                "a tree has a label before any input, which HOA and AIGER cannot hold; use text, json, dot or svg",
            ));
        }
        self.output.solve(Question::Cover(self.problem.problem()?), Verdict::Uncoverable)
    }
}

#[derive(Args)]
pub struct Check {
    /// The machine, in TOML, JSON, HOA or AIGER
    #[arg(long, value_name = "FILE")]
    machine: PathBuf,
    #[command(flatten)]
    problem: SynthesisFlags,
    #[command(flatten)]
    output: ProofFlags,
}

impl Check {
    pub fn run(self) -> Result<u8> {
        self.output.solve(Question::Check(self.problem.problem()?, flags::read(&self.machine)?), Verdict::Holds)
    }
}
