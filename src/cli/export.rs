//! `export`: a suite as one file of constraints for each problem, and an index of their answers.

use super::files;
use super::flags::RunFlags;
use super::learn::Learn;
use super::solve::{Check, Cover, Synth};
use super::terminal::{Status, tell};
use crate::batch::{self, Task};
use crate::plumbing::{VERSION, counted, file_stem, output};
use crate::{EncodingFormat, Error, ErrorKind, Meaning, Question, Result};
use clap::{Args, Parser};
use std::path::{Path, PathBuf};

const INDEX_FILE: &str = "index.csv";
const COLUMNS: [&str; 8] = [
    "version", "problem", "file", "expected", "verdict", "family", "size", "skipped",
];

/// A file's name has at most this much of its problem's.
const NAME_LENGTH: usize = 80;

#[derive(Args)]
pub struct Export {
    /// Folders, globs or suite files
    #[arg(required = true)]
    problems: Vec<PathBuf>,
    /// The format of the constraints
    #[arg(long, default_value = "dimacs")]
    to: EncodingFormat,
    /// The folder for the files and their index.csv
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Compress each file with gzip
    #[arg(long)]
    compress: bool,
    /// Generate the families that suites name from this seed, in place of their own
    #[arg(long)]
    seed: Option<u64>,
    #[command(flatten)]
    run: RunFlags,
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

/// What becomes of one problem.
enum Fate {
    Written { file: String, meaning: Meaning },
    Skipped(String),
}

impl Export {
    pub fn run(self) -> Result<Status> {
        files::claim([self.output.join(INDEX_FILE)])?;
        let tasks = batch::collect(&self.problems, self.seed, &files::require_unclaimed)?;
        let failed = |cause| Error::io(&self.output, cause);
        std::fs::create_dir_all(&self.output).map_err(failed)?;
        let folder = std::path::absolute(&self.output).map_err(failed)?;
        let mut index = csv::Writer::from_writer(Vec::new());
        // Writing to memory cannot fail.
        _ = index.write_record(COLUMNS);
        let (count, mut skipped) = (tasks.count, 0);
        for (place, task) in tasks.enumerate() {
            let unpacked = task?.unpack()?;
            let task = &unpacked.task;
            let fate = self.export(task, &folder, self.file_name(task, place, count))?;
            if let Fate::Skipped(reason) = &fate {
                tell("skipped", format_args!("{}: {reason}", task.name));
                skipped += 1;
            }
            _ = index.write_record(index_line(task, fate));
        }
        output::write(
            &folder.join(INDEX_FILE),
            index.into_inner().unwrap_or_default(),
        )?;
        output::print(format!(
            "{} written, {skipped} skipped; {} lists them\n",
            counted(count - skipped, "file"),
            self.output.join(INDEX_FILE).display()
        ))?;
        Ok(Status::Yes)
    }

    /// The number keeps apart the problems whose names are alike.
    fn file_name(&self, task: &Task, place: usize, count: usize) -> String {
        let own = task
            .name
            .split_once(": ")
            .map_or(&task.name[..], |(_, own)| own);
        let extension = match self.to {
            EncodingFormat::Smtlib => "smt2",
            EncodingFormat::Qdimacs => "qdimacs",
            _ => "cnf",
        };
        format!(
            "{:0digits$}-{}.{extension}{}",
            place + 1,
            file_stem(own, NAME_LENGTH),
            if self.compress { ".gz" } else { "" },
            digits = count.to_string().len()
        )
    }

    fn export(&self, task: &Task, folder: &Path, file: String) -> Result<Fate> {
        let written = question_of(task).and_then(|question| {
            question.write_encoding(self.to, folder.join(&file), &self.run.options())?;
            Ok(question.meaning())
        });
        match written {
            Ok(meaning) => Ok(Fate::Written { file, meaning }),
            Err(error) if matches!(error.kind(), ErrorKind::Usage | ErrorKind::Limit) => {
                Ok(Fate::Skipped(error.to_string()))
            }
            Err(error) => Err(Error::new(error.kind(), format!("{}: {error}", task.name))),
        }
    }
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

fn index_line(task: &Task, fate: Fate) -> [String; COLUMNS.len()] {
    let (file, meaning, skipped) = match fate {
        Fate::Written { file, meaning } => (file, Some(meaning), String::new()),
        Fate::Skipped(reason) => (String::new(), None, reason),
    };
    let verdict = task.expectation();
    let truth = verdict.and_then(|verdict| verdict.truth());
    let expected = meaning.zip(truth).map(|(meaning, truth)| {
        if meaning.if_satisfiable.truth() == Some(truth) {
            "sat"
        } else {
            "unsat"
        }
    });
    [
        VERSION.to_string(),
        batch::as_text(&task.name),
        file,
        expected.unwrap_or_default().into(),
        verdict
            .map(|verdict| verdict.to_string())
            .unwrap_or_default(),
        batch::as_text(task.family.as_deref().unwrap_or_default()),
        task.size.map(|size| size.to_string()).unwrap_or_default(),
        batch::as_text(&skipped),
    ]
}
