//! Results as JSON Lines, one row for each run, and as CSV.

use crate::error::{Error, Result};
use crate::formats::document::{VERSION, json_cause, unknown_key};
use crate::formats::{fault, span_in};
use crate::job::Statistics;
use crate::{Answer, Input, Verdict};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

/// What a solving process tells the batch.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Summary {
    pub verdict: Option<Verdict>,
    pub reason: Option<String>,
    pub states: Option<usize>,
    pub lower_bound: Option<usize>,
    pub stats: Statistics,
}

impl Summary {
    pub fn of(answer: &Answer) -> Summary {
        let (reason, stats) = (answer.reason().map(String::from), answer.statistics.clone());
        Summary {
            verdict: Some(answer.verdict()),
            reason,
            states: answer.states(),
            lower_bound: answer.lower_bound,
            stats,
        }
    }
}

/// Part `index`, from 1, of `count`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub fn has(self, problem: usize) -> bool {
        problem % self.count.max(1) + 1 == self.index
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub version: u64,
    pub problem: String,
    pub backend: String,
    /// A hash of the command, its files and its limits.
    pub fingerprint: String,
    pub shard: Shard,
    /// How many problems all shards have together.
    pub problems: usize,
    pub expected: Option<Verdict>,
    pub timeout_seconds: f64,
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
    /// Without a verdict, the run failed.
    #[serde(flatten)]
    pub summary: Summary,
    /// The keys that are none of these.
    #[serde(flatten, skip_serializing)]
    pub strays: BTreeMap<String, IgnoredAny>,
}

impl Row {
    pub fn truth(&self) -> Option<bool> {
        self.summary.verdict?.truth()
    }

    pub fn is_wrong(&self) -> bool {
        self.truth().zip(self.expected.and_then(Verdict::truth)).is_some_and(|(found, expected)| found != expected)
    }

    pub fn is_solved(&self) -> bool {
        self.truth().is_some() && !self.is_wrong()
    }

    pub fn verdict(&self) -> String {
        self.summary.verdict.map_or("ERROR".into(), |verdict| verdict.to_string())
    }
}

fn is_cut_off(line: &str) -> bool {
    line.starts_with('{') && serde_json::from_str::<IgnoredAny>(line).is_err_and(|cause| cause.is_eof())
}

/// Calls `visit` on each row. A line that a kill or a full disk has cut off is passed over.
pub fn read_rows(input: &Input, mut visit: impl FnMut(Row)) -> Result<()> {
    input.parse(|text| {
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let refuse = |message: String| fault(span_in(text, line), message);
            match serde_json::from_str::<Row>(line) {
                Ok(row) if row.version > VERSION => {
                    return refuse(format!("this release reads results up to version {VERSION}"));
                }
                Ok(row) if row.strays.is_empty() => visit(row),
                Ok(row) => {
                    let (known, stray) = (serde_json::json!(row), row.strays.keys().next().map_or("", String::as_str));
                    let keys = known.as_object().into_iter().flat_map(|row| row.keys().map(String::as_str));
                    return refuse(unknown_key(stray, &Vec::from_iter(keys)));
                }
                Err(_) if is_cut_off(line) => {}
                Err(cause) => return refuse(format!("this is no row of results: {}", json_cause(&cause))),
            }
        }
        Ok(())
    })
}

/// A file of results that only this process appends to.
pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// Shows the rows so far to `visit`, and drops a last line that was cut off.
    pub fn open(path: &Path, visit: impl FnMut(Row)) -> Result<Journal> {
        let failed = |cause| Error::io(path, cause);
        let mut file = File::options().create(true).append(true).open(path).map_err(failed)?;
        if path.is_file() {
            if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
                return Err(Error::io(path, "another batch is writing to this file"));
            }
            let bytes = std::fs::read(path).map_err(failed)?;
            let last = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            let kept = bytes.len() - if is_cut_off(&String::from_utf8_lossy(last)) { last.len() } else { 0 };
            read_rows(&Input::from_reader(path.display().to_string(), &bytes[..kept])?, visit)?;
            if bytes.contains(&0) {
                return Err(Error::io(path, "rows can be added only to a file in UTF-8"));
            }
            file.set_len(kept as u64).map_err(failed)?;
            file.write_all(if kept == bytes.len() && !last.is_empty() { b"\n" } else { b"" }).map_err(failed)?;
        }
        Ok(Journal { path: path.into(), file })
    }

    pub fn append(&mut self, row: &Row) -> Result<()> {
        let line = serde_json::json!(row).to_string() + "\n";
        self.file
            .write_all(line.as_bytes())
            .map_err(|cause| Error::io(&self.path, format_args!("{cause}; the same command resumes")))
    }
}

/// A spreadsheet would run a cell that starts like a formula, or turn one into a number or date.
fn as_text(cell: &str) -> String {
    if cell.is_empty() || cell.starts_with(|first: char| first.is_alphabetic() || first == '/') {
        cell.into()
    } else {
        format!("'{cell}")
    }
}

pub fn csv<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<u8> {
    const OWN: [&str; 11] = [
        "version",
        "problem",
        "backend",
        "verdict",
        "expected",
        "reason",
        "wall_seconds",
        "cpu_seconds",
        "peak_megabytes",
        "states",
        "lower_bound",
    ];
    const STATS: [&str; 8] = [
        "translation_seconds",
        "encoding_seconds",
        "solving_seconds",
        "game_seconds",
        "checking_seconds",
        "variables",
        "clauses",
        "solver",
    ];
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    _ = writer.write_record(OWN.iter().chain(&STATS));
    for (mut row, verdict) in rows.map(|row| (serde_json::json!(row), row.verdict())) {
        row["verdict"] = verdict.into();
        let cells = OWN.iter().map(|key| &row[key]).chain(STATS.iter().map(|key| &row["stats"][key]));
        let text = |cell: &serde_json::Value| cell.as_str().map_or(String::new(), as_text);
        let cells = cells.map(|cell| if cell.is_number() { cell.to_string() } else { text(cell) });
        _ = writer.write_record(cells);
    }
    writer.into_inner().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_rows_read_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let stored = include_str!("../../tests/stored/results.jsonl").lines().next().unwrap();
        let mut row: Row = serde_json::from_str(stored).unwrap();
        for _ in 0..300 {
            let mut text =
                || (0..6).map(|_| random.choice(['"', '\\', '\n', '\r', '{', ' ', 'é', '字']).unwrap()).collect();
            (row.problem, row.backend, row.summary.reason) = (text(), text(), Some(text()));
            row.summary.verdict = random.choice([None, Some(Verdict::Holds), Some(Verdict::Unknown)]).unwrap();
            (row.summary.states, row.wall_seconds) = (Some(random.usize(..)), f64::from(random.u16(..)) / 8.0);
            let (written, mut read) = (serde_json::json!(row), Vec::new());
            read_rows(&Input::from_text("rows", &written.to_string()), |row| read.push(serde_json::json!(row)))
                .unwrap();
            assert_eq!(read, [written]);
        }
    }
}
