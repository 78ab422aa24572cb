//! `export`: a suite as one file of constraints for each problem, and an index of their answers.

use super::batch::ProblemFlags;
use super::export_index::{Fate, INDEX_FILE, Index};
use super::files;
use super::learn::Learn;
use super::run_flags::ConstraintFlags;
use super::solve::{Check, Cover, Synth};
use super::terminal::{Status, tell};
use crate::batch::Task;
use crate::plumbing::{counted, file_stem, output};
use crate::{Error, ErrorKind, MachineEncoding, Question, Result, Synthesis, Verdict};
use clap::{Args, Parser};
use std::path::{Path, PathBuf};

/// A file's name has at most this much of its problem's.
const NAME_LENGTH: usize = 80;

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    problems: ProblemFlags,
    /// The folder for the files and their index.csv
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Compress each file with gzip
    #[arg(long)]
    compress: bool,
    /// Find each least machine, and write the largest unsatisfiable bound and the least satisfiable
    /// one
    #[arg(long)]
    around_minimum: bool,
    #[command(flatten)]
    constraints: ConstraintFlags,
}

/// The command of a problem in a suite.
#[derive(Parser)]
#[command(no_binary_name = true)]
enum Posed {
    Synth(Synth),
    Learn(Learn),
    Cover(Cover),
    Check(Check),
}

/// Whether the error concerns only one problem, and leaves the others to be written.
fn is_skipped(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Usage | ErrorKind::Limit)
}

impl Export {
    pub fn run(mut self) -> Result<Status> {
        let index_file = self.output.join(INDEX_FILE);
        files::claim([&index_file])?;
        let tasks = self.problems.collect()?;
        let failed = |cause| Error::io(&self.output, cause);
        std::fs::create_dir_all(&self.output).map_err(failed)?;
        self.output = std::path::absolute(&self.output).map_err(failed)?;
        let (mut index, digits) = (Index::new(), tasks.count.to_string().len());
        for (place, task) in tasks.enumerate() {
            let unpacked = task?.unpack()?;
            // The number keeps apart the problems whose names are alike.
            let number = format!("{:0digits$}", place + 1);
            let posed = match self.questions(&unpacked.task) {
                Ok(posed) => Vec::from_iter(
                    posed
                        .into_iter()
                        .map(|(task, question)| (task, Ok(question))),
                ),
                Err(error) => vec![(unpacked.task.clone(), Err(error))],
            };
            for (task, question) in posed {
                let fate = match question
                    .and_then(|question| self.export(&question, file_name(&number, &task)))
                {
                    Ok(fate) => fate,
                    Err(error) if is_skipped(&error) => {
                        tell("skipped", format_args!("{}: {error}", task.name));
                        Fate::Skipped(error.to_string())
                    }
                    Err(error) => {
                        return Err(Error::new(error.kind(), format!("{}: {error}", task.name)));
                    }
                };
                index.add(&task, fate);
            }
        }
        let (written, skipped) = (counted(index.written, "file"), index.skipped);
        output::write(&index_file, index.into_bytes())?;
        output::print(format!(
            "{written} written, {skipped} skipped; {} lists them\n",
            index_file.display()
        ))?;
        Ok(Status::Yes)
    }

    /// Each with the task that stands for it in the index.
    fn questions(&self, task: &Task) -> Result<Vec<(Task, Question)>> {
        match question_of(task)? {
            question if !self.around_minimum => Ok(vec![(task.clone(), question)]),
            Question::Synth(problem) if !problem.weak => {
                let least = self.minimum(problem.clone())?;
                let at = |(states, verdict): (usize, Verdict)| {
                    let (mut task, mut problem) = (
                        task.with_value("sys-states", states as i64),
                        problem.clone(),
                    );
                    task.expected = Some(verdict);
                    (problem.sys_states, problem.minimize) = (Some(states), false);
                    (task, Question::Synth(problem))
                };
                let bounds = [
                    (least - 1, Verdict::Unrealizable),
                    (least, Verdict::Realizable),
                ];
                Ok(bounds
                    .into_iter()
                    .filter(|&(states, _)| states > 0)
                    .map(at)
                    .collect())
            }
            _ => Err(Error::usage(
                "--around-minimum is for `synth` without --weak",
            )),
        }
    }

    fn minimum(&self, mut problem: Synthesis) -> Result<usize> {
        let mut options = self.constraints.run.options();
        (options.encoding, options.record) = (MachineEncoding::Auto, None);
        // The least environment is of no use here, and may take long.
        let mut for_verdict = options.clone();
        for_verdict.witness = false;
        problem.minimize = false;
        problem.minimize = problem.solve(&for_verdict)?.verdict() != Verdict::Unrealizable;
        let answer = problem.solve(if problem.minimize {
            &options
        } else {
            &for_verdict
        })?;
        let lack = match (answer.states(), answer.lower_bound()) {
            _ if answer.verdict() == Verdict::Unrealizable => {
                "it is unrealizable, so it has no minimum"
            }
            _ if !answer.preferences().is_empty() => {
                "its formula leaves the preferences open, so that has another minimum"
            }
            (Some(states), Some(bound)) if bound.states == states => return Ok(states),
            _ => "its minimum was not found within the limits",
        };
        Err(Error::usage(lack))
    }

    fn export(&self, question: &Question, name: String) -> Result<Fate> {
        let format = self.constraints.format();
        let file = format!(
            "{name}.{}{}",
            format.extension(),
            if self.compress { ".gz" } else { "" }
        );
        let written = question.write_encoding(
            format,
            self.output.join(&file),
            &self.constraints.run.options(),
        );
        match (written, self.constraints.for_recording()) {
            (Ok(()), _) => Ok(Fate::Written {
                file,
                meaning: Some(question.meaning()),
            }),
            (Err(error), Some(mut options)) if is_skipped(&error) => {
                let folder = options.record.unwrap_or_default().join(name);
                let file = folder.display().to_string();
                options.record = Some(folder);
                question.solve(&options)?;
                Ok(Fate::Written {
                    file,
                    meaning: None,
                })
            }
            (Err(error), _) => Err(error),
        }
    }
}

fn file_name(number: &str, task: &Task) -> String {
    let own = task
        .name
        .split_once(": ")
        .map_or(&task.name[..], |(_, own)| own);
    // The swept values must not be cut off, since they tell the files of one problem apart.
    let (own, values) = own
        .rsplit_once(" [")
        .filter(|_| !task.swept.is_empty())
        .unwrap_or((own, ""));
    let parts = [own, values.trim_end_matches(']')]
        .into_iter()
        .filter(|part| !part.is_empty());
    parts.fold(number.into(), |name: String, part| {
        format!("{name}-{}", file_stem(part, NAME_LENGTH))
    })
}

/// Reads the problem's files, whose paths count from its folder.
fn question_of(task: &Task) -> Result<Question> {
    let posed = Posed::try_parse_from(&task.words).map_err(|cause| {
        let message = cause.to_string();
        let first_line = message.lines().next().unwrap_or_default();
        Error::new(ErrorKind::Input, first_line.trim_start_matches("error: "))
    })?;
    let folder = Path::new(".").join(&task.folder);
    let failed = |cause| Error::io(&folder, cause);
    let before = std::env::current_dir().map_err(failed)?;
    std::env::set_current_dir(&folder).map_err(failed)?;
    let question = match posed {
        Posed::Synth(synth) => synth.question(),
        Posed::Cover(cover) => cover.question(),
        Posed::Check(check) => check.question(),
        Posed::Learn(_) => Err(Error::usage("`learn` asks no solver")),
    };
    std::env::set_current_dir(before).map_err(failed)?;
    question
}
