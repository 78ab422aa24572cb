//! Compares the backends in a set of results.

use super::results::Row;
use crate::formats::{counted, text_answer};
use std::collections::{BTreeMap, BTreeSet};

/// The latest row for each problem and backend.
#[derive(Default)]
pub struct Comparison {
    pub problems: BTreeMap<String, BTreeMap<String, Row>>,
    pub backends: BTreeSet<String>,
}

pub const VIRTUAL_BEST: &str = "virtual best";

impl Comparison {
    pub fn add(&mut self, row: Row) {
        self.backends.insert(row.backend.clone());
        self.problems.entry(row.problem.clone()).or_default().insert(row.backend.clone(), row);
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.problems.values().flat_map(BTreeMap::values)
    }

    /// Wrong verdicts and disagreements.
    pub fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for (problem, rows) in &self.problems {
            let wrong = rows.values().filter(|row| row.is_wrong());
            faults.extend(wrong.map(|row| {
                format!("WRONG: {} says {} on {problem}, against the expected verdict", row.backend, row.verdict())
            }));
            if let [Some(yes), Some(no)] =
                [true, false].map(|truth| rows.values().find(|row| row.truth() == Some(truth)))
            {
                faults.push(format!(
                    "DISAGREEMENT on {problem}: {} says {}, {} says {}",
                    yes.backend,
                    yes.verdict(),
                    no.backend,
                    no.verdict()
                ));
            }
        }
        faults
    }

    /// The shards that have no rows, or not all.
    pub fn gaps(&self) -> Vec<String> {
        let mut seen: BTreeMap<(usize, usize), BTreeMap<usize, usize>> = BTreeMap::new();
        for row in self.problems.values().filter_map(|rows| rows.values().next()) {
            *seen.entry((row.shard.count, row.problems)).or_default().entry(row.shard.index).or_default() += 1;
        }
        let gaps = seen
            .iter()
            .filter(|((_, problems), _)| *problems > self.problems.len() || seen.len() == 1)
            .flat_map(|(&(count, problems), found)| {
                (1..=count.min(problems).min(1 << 20)).filter_map(move |index| {
                    let expected = (problems - index) / count + 1;
                    let name = if count > 1 { format!("shard {index}/{count}") } else { "the batch".into() };
                    match found.get(&index) {
                        None => Some(format!("{name} is missing")),
                        Some(&done) => (done < expected)
                            .then(|| format!("{name} is incomplete: {done} of {}", counted(expected, "problem"))),
                    }
                })
            });
        gaps.collect()
    }

    /// For each backend and then the virtual best, its time on each problem that it solves.
    pub fn times(&self) -> Vec<(&str, Vec<Option<f64>>)> {
        let fastest = |wanted: &dyn Fn(&Row) -> bool| {
            let solved = |rows: &BTreeMap<String, Row>| {
                rows.values().filter(|row| row.is_solved() && wanted(row)).map(|row| row.wall_seconds).reduce(f64::min)
            };
            self.problems.values().map(solved).collect()
        };
        let own = self.backends.iter().map(|backend| (backend.as_str(), fastest(&|row| row.backend == *backend)));
        own.chain((self.backends.len() > 1).then(|| (VIRTUAL_BEST, fastest(&|_| true)))).collect()
    }

    /// A heading, then one line for each backend. PAR-2 is the mean time, with twice the limit for each miss.
    pub fn scores(&self) -> Vec<[String; 6]> {
        let limits: Vec<f64> = self
            .problems
            .values()
            .map(|rows| rows.values().map(|row| row.timeout_seconds).fold(0.0, f64::max))
            .collect();
        let solvers: Vec<usize> =
            self.problems.values().map(|rows| rows.values().filter(|row| row.is_solved()).count()).collect();
        let line = |(name, times): (&str, Vec<Option<f64>>)| {
            let alone = times.iter().zip(&solvers).filter(|&(time, &solvers)| time.is_some() && solvers == 1).count();
            let par2 = times.iter().zip(&limits).map(|(time, limit)| time.unwrap_or(2.0 * limit)).sum::<f64>()
                / times.len() as f64;
            let own = || self.rows().filter(|row| row.backend == name);
            let (errors, memory) = (
                own().filter(|row| row.summary.verdict.is_none()).count(),
                own().map(|row| row.peak_megabytes).fold(0.0, f64::max),
            );
            let real = |cell: String| if self.backends.contains(name) { cell } else { String::new() };
            let solved = format!("{} of {}", times.iter().flatten().count(), times.len());
            [
                name.into(),
                solved,
                real(alone.to_string()),
                format!("{par2:.3}"),
                real(errors.to_string()),
                real(format!("{memory:.0}")),
            ]
        };
        [["backend", "solved", "alone", "PAR-2 (s)", "errors", "peak MB"].map(String::from)]
            .into_iter()
            .chain(self.times().into_iter().map(line))
            .collect()
    }

    pub fn text(&self) -> String {
        self.faults().into_iter().chain(self.gaps()).map(|line| line + "\n").collect::<String>()
            + &text_answer::columns(self.scores())
    }
}
