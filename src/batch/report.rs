//! Compares the backends in a set of results.

use super::merging::Merged;
use super::natural_order::in_natural_order;
use super::repeats::{self, Repeats};
use super::results::{Row, read_rows};
use super::table::Table;
use crate::model::wording::counted;
use crate::model::{Input, Result};
use std::collections::{BTreeMap, BTreeSet};

/// The runs on one problem, by backend.
pub struct Runs {
    pub problem: String,
    pub repeats: BTreeMap<String, Repeats>,
}

impl Runs {
    /// The median run of a backend.
    pub fn get(&self, backend: &str) -> Option<&Row> {
        self.repeats.get(backend).map(Repeats::median)
    }

    /// That of each backend.
    pub fn values(&self) -> impl Iterator<Item = &Row> {
        self.repeats.values().map(Repeats::median)
    }

    /// Those that have solved the problem, the fastest first.
    pub fn ranking(&self) -> Vec<&Row> {
        let mut solved = Vec::from_iter(self.values().filter(|row| row.is_solved()));
        solved.sort_by(|left, right| left.wall_seconds.total_cmp(&right.wall_seconds));
        solved
    }

    fn all(&self) -> impl Iterator<Item = &Row> {
        self.repeats.values().flat_map(Repeats::all)
    }
}

pub struct Comparison {
    /// In the natural order of their names.
    pub problems: Vec<Runs>,
    pub backends: BTreeSet<String>,
    /// They count in no figure, but may show a fault.
    replaced: Vec<Row>,
}

/// A problem's share of PAR-2, which is the mean time with twice the limit for each miss.
pub fn penalized(runs: &Runs, seconds: Option<f64>) -> f64 {
    let limits = runs.values().map(|row| row.timeout_seconds);
    seconds.unwrap_or_else(|| 2.0 * limits.fold(0.0, f64::max))
}

/// The expected answer, or else one that was found.
pub fn truth(runs: &Runs) -> Option<bool> {
    let expected = runs.values().find_map(|row| row.expected?.truth());
    expected.or_else(|| runs.values().find_map(Row::truth))
}

pub const VIRTUAL_BEST: &str = "virtual best";

impl Comparison {
    pub fn of_files(files: impl IntoIterator<Item = Result<Input>>) -> Result<Comparison> {
        let mut merged = Merged::default();
        for file in files {
            let mut rows = Vec::new();
            read_rows(&file?, |row| rows.push(row))?;
            merged.add(rows);
        }
        let mut problems = Vec::new();
        for (problem, columns) in in_natural_order(merged.problems) {
            let mut by_backend: BTreeMap<String, Vec<Row>> = BTreeMap::new();
            for ((backend, _), row) in columns {
                by_backend.entry(backend).or_default().push(row);
            }
            let repeats = by_backend
                .into_iter()
                .map(|(backend, rows)| (backend, Repeats::new(rows)));
            problems.push(Runs {
                problem,
                repeats: repeats.collect(),
            });
        }
        Ok(Comparison {
            backends: problems
                .iter()
                .flat_map(|runs| runs.repeats.keys().cloned())
                .collect(),
            problems,
            replaced: merged.replaced,
        })
    }

    /// With all repeats.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.problems.iter().flat_map(Runs::all)
    }

    /// The median run on each problem.
    pub fn rows_of<'a>(&'a self, backend: &'a str) -> impl Iterator<Item = &'a Row> {
        self.problems
            .iter()
            .filter_map(move |runs| runs.get(backend))
    }

    /// Wrong verdicts and disagreements.
    pub fn faults(&self) -> Vec<String> {
        let claim = |row: &Row| format!("{} says {}", row.backend, row.verdict());
        let mut faults = Vec::new();
        let mut replaced: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
        for row in &self.replaced {
            replaced.entry(&row.problem).or_default().push(row);
        }
        for runs in &self.problems {
            let problem = &runs.problem;
            // A replaced row counts as long as the problem is as it was.
            let is_current = |old: &&Row| {
                old.content.is_some() && runs.all().any(|row| row.content == old.content)
            };
            let old = replaced.remove(&problem[..]).unwrap_or_default();
            let rows = Vec::from_iter(runs.all().chain(old.into_iter().filter(is_current)));
            for wrong in rows.iter().filter(|row| row.is_wrong()) {
                faults.push(format!(
                    "WRONG: {} on {problem}, against the expected verdict",
                    claim(wrong)
                ));
            }
            let saying = |truth: bool| rows.iter().filter(move |row| row.truth() == Some(truth));
            let opposed = saying(true)
                .find_map(|yes| Some((yes, saying(false).find(|no| no.may_ask_the_same(yes))?)));
            if let Some((yes, no)) = opposed {
                faults.push(format!(
                    "DISAGREEMENT on {problem}: {}, {}",
                    claim(yes),
                    claim(no)
                ));
            }
        }
        faults
    }

    /// The shards that have no rows, or not all.
    pub fn gaps(&self) -> Vec<String> {
        let mut done: BTreeMap<Division, BTreeMap<usize, usize>> = BTreeMap::new();
        for row in self.problems.iter().filter_map(|rows| rows.values().next()) {
            let division = Division {
                shards: row.shard.count,
                problems: row.problems,
            };
            *done
                .entry(division)
                .or_default()
                .entry(row.shard.index)
                .or_default() += 1;
        }
        // Where batches were divided differently, the rows of one may fill the gaps of another.
        let may_lack_rows =
            |division: &Division| done.len() == 1 || division.problems > self.problems.len();
        done.iter()
            .filter(|(division, _)| may_lack_rows(division))
            .flat_map(|(division, done)| division.gaps(done))
            .collect()
    }

    /// What makes the backends' figures unfit to be compared as they stand.
    pub fn imbalances(&self) -> Vec<String> {
        let mut imbalances = Vec::new();
        for backend in &self.backends {
            let lacking = self
                .problems
                .iter()
                .filter(|runs| runs.get(backend).is_none())
                .count();
            if lacking > 0 {
                imbalances.push(format!(
                    "UNEVEN: {backend} was not run on {lacking} of {}, which count as its misses",
                    counted(self.problems.len(), "problem")
                ));
            }
        }
        let has_several_limits = |runs: &&Runs| {
            let limits = runs.values().map(|row| row.timeout_seconds.to_bits());
            BTreeSet::from_iter(limits).len() > 1
        };
        let unlike = self.problems.iter().filter(has_several_limits).count();
        if unlike > 0 {
            imbalances.push(format!(
                "UNEVEN: the backends had different time limits on {}",
                counted(unlike, "problem")
            ));
        }
        let has_several_versions = |runs: &&Runs| {
            BTreeSet::from_iter(runs.values().flat_map(|row| &row.content)).len() > 1
        };
        let changed = self.problems.iter().filter(has_several_versions).count();
        if changed > 0 {
            imbalances.push(format!(
                "UNEVEN: the backends had different versions of {}",
                counted(changed, "problem")
            ));
        }
        imbalances
    }

    /// The rows that count in no figure, or as misses though they have a verdict.
    fn exclusions(&self) -> Vec<String> {
        let late = self
            .rows()
            .filter(|row| row.truth().is_some() && !row.is_wrong() && !row.is_solved());
        [
            (
                self.replaced.len(),
                "row",
                "replaced by a later run in the same file",
            ),
            (
                late.count(),
                "verdict",
                "past the time limit, and so not counted as solved",
            ),
        ]
        .into_iter()
        .filter(|&(count, ..)| count > 0)
        .map(|(count, noun, fate)| format!("note: {} {fate}", counted(count, noun)))
        .collect()
    }

    /// All that a reader must know before the figures, the gravest first.
    pub fn alerts(&self) -> Vec<String> {
        [
            self.faults(),
            self.gaps(),
            self.imbalances(),
            self.exclusions(),
        ]
        .concat()
    }

    /// Those of each backend, and then, if there are several, of the virtual best.
    pub fn times(&self) -> Vec<Times<'_>> {
        let fastest = |is_wanted: &dyn Fn(&Row) -> bool| {
            let on_problem = |rows: &Runs| {
                let solved = rows
                    .values()
                    .filter(|row| row.is_solved() && is_wanted(row));
                solved.map(|row| row.wall_seconds).reduce(f64::min)
            };
            self.problems.iter().map(on_problem).collect()
        };
        let mut times: Vec<Times> = self
            .backends
            .iter()
            .map(|name| Times {
                name,
                seconds: fastest(&|row| row.backend == *name),
            })
            .collect();
        if times.len() > 1 {
            times.push(Times {
                name: VIRTUAL_BEST,
                seconds: fastest(&|_| true),
            });
        }
        times
    }

    pub fn scores(&self) -> Table {
        let heading = [
            "backend",
            "solved",
            "alone",
            "PAR-2 (s)",
            "errors",
            "peak MB",
            "fastest",
        ]
        .map(String::from);
        let scores = self.times().into_iter().map(|times| self.score(&times));
        Table {
            title: "Scores",
            caption: "PAR-2 is the mean time, with twice the limit for each miss. A backend alone solves what no other does, and is the fastest on so many problems.".into(),
            lines: [heading].into_iter().chain(scores).map(Vec::from).collect(),
        }
    }

    fn score(&self, times: &Times) -> [String; 7] {
        let mut solved_alone = 0;
        let mut penalized_total = 0.0;
        for (rows, seconds) in self.problems.iter().zip(&times.seconds) {
            penalized_total += penalized(rows, *seconds);
            if seconds.is_some() && rows.values().filter(|row| row.is_solved()).count() == 1 {
                solved_alone += 1;
            }
        }
        let own_rows = || self.rows_of(times.name);
        let errors = own_rows()
            .filter(|row| row.summary.verdict.is_none())
            .count();
        let peak_megabytes = own_rows().map(|row| row.peak_megabytes).fold(0.0, f64::max);
        let is_fastest = |runs: &&Runs| {
            runs.ranking()
                .first()
                .is_some_and(|row| row.backend == times.name)
        };
        let fastest = self.problems.iter().filter(is_fastest).count();
        let unless_virtual = |cell: String| {
            if self.backends.contains(times.name) {
                cell
            } else {
                String::new()
            }
        };
        [
            times.name.into(),
            format!("{} of {}", times.solved(), self.problems.len()),
            unless_virtual(solved_alone.to_string()),
            format!("{:.3}", penalized_total / self.problems.len() as f64),
            unless_virtual(errors.to_string()),
            unless_virtual(format!("{peak_megabytes:.0}")),
            unless_virtual(fastest.to_string()),
        ]
    }

    pub fn text(&self) -> String {
        let alerts = self.alerts().into_iter().map(|line| line + "\n");
        let spread = self.spread().map(|table| format!("\n{}", table.text()));
        String::from_iter(alerts) + &self.scores().text() + &spread.unwrap_or_default()
    }

    pub fn spread(&self) -> Option<Table> {
        let of_backend = |name: &String| {
            Vec::from_iter(
                self.problems
                    .iter()
                    .filter_map(|runs| runs.repeats.get(name)),
            )
        };
        repeats::spread(
            self.backends
                .iter()
                .map(|name| (name.as_str(), of_backend(name))),
        )
    }
}

/// A backend's time on each problem that it solves.
pub struct Times<'a> {
    pub name: &'a str,
    pub seconds: Vec<Option<f64>>,
}

impl Times<'_> {
    pub fn solved(&self) -> usize {
        self.seconds.iter().flatten().count()
    }
}

/// How a batch was divided.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Division {
    shards: usize,
    problems: usize,
}

impl Division {
    /// `done` has the number of problems with a row, by the index of their shard.
    fn gaps(&self, done: &BTreeMap<usize, usize>) -> Vec<String> {
        const MAX_SHARDS: usize = 1 << 20;
        let Division { shards, problems } = *self;
        let mut gaps = Vec::new();
        for index in 1..=shards.min(problems).min(MAX_SHARDS) {
            let expected = (problems - index) / shards + 1;
            let name = if shards > 1 {
                format!("shard {index}/{shards}")
            } else {
                "the batch".into()
            };
            match done.get(&index) {
                None => gaps.push(format!("{name} is missing")),
                Some(&done) if done < expected => gaps.push(format!(
                    "{name} is incomplete: {done} of {}",
                    counted(expected, "problem")
                )),
                Some(_) => {}
            }
        }
        gaps
    }
}
