//! Results as JSON Lines, one row for each run.

use crate::formats::read::document::{json_cause, unknown_key};
use crate::formats::read::faults::{fault, span_in};
use crate::model::{Answer, Evidence, Input, Result, Statistics, VERSION, Verdict};
use boundsynth_data::budget;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What a solving process tells the batch.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Summary {
    pub verdict: Option<Verdict>,
    /// A failed run has none, and neither has a row of a release that did not record it.
    pub evidence: Option<Evidence>,
    pub reason: Option<String>,
    pub states: Option<usize>,
    pub lower_bound: Option<usize>,
    pub lower_bound_evidence: Option<Evidence>,
    pub stats: Statistics,
}

impl Summary {
    pub fn of(answer: &Answer) -> Summary {
        let reason = answer.reason().map(String::from);
        let stats = answer.statistics.clone();
        Summary {
            verdict: Some(answer.verdict()),
            evidence: Some(answer.evidence()),
            reason,
            states: answer.states(),
            lower_bound: answer.lower_bound.map(|bound| bound.states),
            lower_bound_evidence: answer.lower_bound.map(|bound| bound.evidence),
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

/// One problem on one contender.
#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    pub version: u64,
    pub problem: String,
    pub backend: String,
    /// A hash of the command, its files and its limits.
    pub fingerprint: String,
    /// Hashes of where the problem lies, and of what it asks. Rows of earlier releases lack them.
    pub location: Option<String>,
    pub content: Option<String>,
    pub shard: Shard,
    /// How many problems all shards have together.
    pub problems: usize,
    pub expected: Option<Verdict>,
    pub family: Option<String>,
    pub size: Option<usize>,
    /// The values that sweeps have set.
    #[serde(default)]
    pub swept: BTreeMap<String, i64>,
    /// It tells the repeats of a run apart.
    pub solver_seed: Option<u32>,
    /// The setting of the run, which rows of the first release lack.
    pub release: Option<String>,
    pub machine: Option<String>,
    pub jobs: Option<usize>,
    pub memory_limit_megabytes: Option<usize>,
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
        self.truth()
            .zip(self.expected.and_then(Verdict::truth))
            .is_some_and(|(found, expected)| found != expected)
    }

    /// A run is stopped only somewhat after its limit, so its verdict may come too late.
    pub fn is_solved(&self) -> bool {
        self.truth().is_some() && !self.is_wrong() && self.wall_seconds <= self.timeout_seconds
    }

    /// Its share of PAR-2, which is the mean time with twice the limit for each miss.
    pub fn penalized(&self) -> f64 {
        if self.is_solved() {
            self.wall_seconds
        } else {
            2.0 * self.timeout_seconds
        }
    }

    /// The problem's name without the swept values.
    pub fn unswept(&self) -> &str {
        let parts = self
            .problem
            .rsplit_once(" [")
            .filter(|_| !self.swept.is_empty());
        parts.map_or(&self.problem, |(name, _)| name)
    }

    /// Whether the two may be about the same version of their problem.
    pub fn may_ask_the_same(&self, other: &Row) -> bool {
        self.content.is_none() || other.content.is_none() || self.content == other.content
    }

    /// The suite file or the folder that the problem comes from.
    pub fn suite(&self) -> &str {
        let in_suite = self.problem.split_once(": ").map(|(file, _)| file);
        let in_folder = || self.problem.rsplit_once('/').map(|(folder, _)| folder);
        let suite = in_suite.or_else(in_folder).unwrap_or(".");
        suite.strip_suffix("/suite.toml").unwrap_or(suite)
    }

    pub fn verdict(&self) -> String {
        self.summary
            .verdict
            .map_or("ERROR".into(), |verdict| verdict.to_string())
    }
}

/// Whether the line is the start of a row.
pub fn is_cut_off(line: &str) -> bool {
    line.starts_with('{')
        && serde_json::from_str::<IgnoredAny>(line).is_err_and(|cause| cause.is_eof())
}

/// Calls `visit` on each row. A line that a kill or a full disk has cut off is passed over.
pub fn read_rows(input: &Input, mut visit: impl FnMut(Row)) -> Result<()> {
    input.parse(|text| {
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            budget::checkpoint();
            let refuse = |message: String| fault(span_in(text, line), message);
            match serde_json::from_str::<Row>(line) {
                Ok(row) if row.version > VERSION => {
                    return refuse(format!(
                        "this release reads results up to version {VERSION}"
                    ));
                }
                Ok(row) if row.strays.is_empty() => visit(row),
                Ok(row) => {
                    let known = serde_json::json!(row);
                    let stray = row.strays.keys().next().map_or("", String::as_str);
                    let keys = known
                        .as_object()
                        .into_iter()
                        .flat_map(|row| row.keys().map(String::as_str));
                    return refuse(unknown_key(stray, &Vec::from_iter(keys)));
                }
                Err(_) if is_cut_off(line) => {}
                Err(cause) => {
                    return refuse(format!("this is no row of results: {}", json_cause(&cause)));
                }
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_rows_read_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let stored = include_str!("../../tests/stored/results.jsonl")
            .lines()
            .next()
            .unwrap();
        let mut row: Row = serde_json::from_str(stored).unwrap();
        for _ in 0..300 {
            let mut text = || {
                (0..6)
                    .map(|_| {
                        random
                            .choice(['"', '\\', '\n', '\r', '{', ' ', 'é', '字'])
                            .unwrap()
                    })
                    .collect()
            };
            (row.problem, row.backend, row.summary.reason) = (text(), text(), Some(text()));
            row.summary.verdict = random
                .choice([None, Some(Verdict::Holds), Some(Verdict::Unknown)])
                .unwrap();
            (row.summary.states, row.wall_seconds) =
                (Some(random.usize(..)), f64::from(random.u16(..)) / 8.0);
            let written = serde_json::json!(row);
            let mut read = Vec::new();
            read_rows(&Input::from_text("rows", &written.to_string()), |row| {
                read.push(serde_json::json!(row));
            })
            .unwrap();
            assert_eq!(read, [written]);
        }
    }
}
