//! The tables of a report.

use super::latex::latex_text;
use super::natural_order::in_natural_order;
use super::report::{Comparison, Runs, Times, penalized, truth};
use super::results::Row;
use super::table::{Table, markdown_text};
use std::collections::{BTreeMap, BTreeSet};

impl Comparison {
    /// Those that have something to say, in their order.
    pub fn tables(&self) -> Vec<Table> {
        let run_by_all = |runs: &Runs| {
            let is_common = runs.repeats.len() == self.backends.len();
            Some(
                if is_common {
                    "run by all"
                } else {
                    "run by some"
                }
                .to_owned(),
            )
        };
        let suite = |runs: &Runs| Some(runs.values().next()?.suite().into());
        let family = |runs: &Runs| runs.values().find_map(|row| row.family.clone());
        let times = self.times();
        let tables = [
            Some(self.scores()),
            self.spread(),
            Some(self.setting()),
            self.breakdown(&times, "By who has run them", "problems", run_by_all),
            self.breakdown(&times, "By suite", "suite", suite),
            self.breakdown(&times, "By family", "family", family),
            self.breakdown(&times, "By answer", "answer", answer),
            self.time_split(),
            self.witness_sizes(),
        ];
        let by_sweep = self.swept_names().into_iter().filter_map(|name| {
            let value = |runs: &Runs| Some(runs.values().next()?.swept.get(name)?.to_string());
            self.breakdown(&times, "By swept value", name, value)
        });
        tables.into_iter().flatten().chain(by_sweep).collect()
    }

    fn swept_names(&self) -> BTreeSet<&String> {
        self.rows().flat_map(|row| row.swept.keys()).collect()
    }

    /// The page has this in its table of all runs.
    fn winners(&self) -> Option<Table> {
        let line = |runs: &Runs| {
            let ranking = runs.ranking();
            let cells = |place: usize| match ranking.get(place) {
                Some(row) => [row.backend.clone(), format!("{:.3}", row.wall_seconds)],
                None => ["none".into(), String::new()],
            };
            [&[runs.problem.clone()][..], &cells(0), &cells(1)].concat()
        };
        let heading =
            Vec::from(["problem", "winner", "seconds", "second", "seconds"].map(String::from));
        (self.backends.len() > 1).then(|| Table {
            title: "Winners",
            caption: "The two backends that solve each problem fastest.".into(),
            lines: [heading]
                .into_iter()
                .chain(self.problems.iter().map(line))
                .collect(),
        })
    }

    pub fn markdown(&self) -> String {
        let alerts = self
            .alerts()
            .into_iter()
            .map(|alert| format!("**{}**\n\n", markdown_text(&alert)));
        alerts
            .chain(
                self.tables()
                    .iter()
                    .chain(&self.winners())
                    .map(Table::markdown),
            )
            .collect()
    }

    pub fn latex(&self) -> String {
        let alerts = self
            .alerts()
            .into_iter()
            .map(|alert| format!("\\textbf{{{}}}\n\n", latex_text(&alert)));
        alerts
            .chain(
                self.tables()
                    .iter()
                    .chain(&self.winners())
                    .map(Table::latex),
            )
            .collect()
    }

    /// Where the rows differ, a line has all their values.
    fn setting(&self) -> Table {
        let of_all = |name: &str, get: fn(&Row) -> Option<String>| {
            vec![name.to_owned(), distinct(self.rows().filter_map(get))]
        };
        let mut lines = vec![
            vec!["setting".into(), "value".into()],
            of_all("boundsynth", |row| row.release.clone()),
            of_all("machine", |row| row.machine.clone()),
            of_all("runs at once", |row| Some(row.jobs?.to_string())),
            of_all("time limit", |row| {
                Some(format!("{} s", row.timeout_seconds))
            }),
            of_all("memory limit", |row| {
                Some(format!("{} MB", row.memory_limit_megabytes?))
            }),
        ];
        for backend in &self.backends {
            let solvers = self
                .rows_of(backend)
                .flat_map(|row| row.summary.stats.solvers().map(String::from));
            lines.push(vec![format!("solver of {backend}"), distinct(solvers)]);
        }
        Table {
            title: "Setting",
            caption: "Times are wall-clock times of whole processes.".into(),
            lines,
        }
    }

    /// `None` unless the problems fall into several groups.
    fn breakdown(
        &self,
        times: &[Times],
        title: &'static str,
        what: &str,
        group_of: impl Fn(&Runs) -> Option<String>,
    ) -> Option<Table> {
        let all_runs = Vec::from_iter(self.problems.iter());
        let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (problem, runs) in all_runs.iter().enumerate() {
            let group = group_of(runs).unwrap_or_else(|| "not known".into());
            groups.entry(group).or_default().push(problem);
        }
        let heading = [what, "of"]
            .into_iter()
            .chain(times.iter().map(|own| own.name));
        let mut lines = vec![heading.map(String::from).collect()];
        for (group, problems) in in_natural_order(&groups) {
            let cell = |own: &Times| {
                let solved = problems
                    .iter()
                    .filter_map(|&problem| own.seconds[problem])
                    .count();
                let scores = problems
                    .iter()
                    .map(|&problem| penalized(all_runs[problem], own.seconds[problem]));
                format!(
                    "{solved} ({:.2})",
                    scores.sum::<f64>() / problems.len() as f64
                )
            };
            let start = [group.clone(), problems.len().to_string()];
            lines.push(start.into_iter().chain(times.iter().map(cell)).collect());
        }
        (groups.len() > 1).then(|| Table {
            title,
            caption: "Problems solved, and in parentheses PAR-2 in seconds.".into(),
            lines,
        })
    }

    fn time_split(&self) -> Option<Table> {
        let heading = [
            "backend",
            "translation",
            "encoding",
            "solving",
            "games",
            "checking",
        ];
        let mut lines = vec![Vec::from(heading.map(String::from))];
        for backend in &self.backends {
            let mut totals = [0.0; 5];
            for row in self.rows_of(backend).filter(|row| row.is_solved()) {
                let stats = &row.summary.stats;
                let seconds = [
                    stats.translation_seconds,
                    stats.encoding_seconds,
                    stats.solving_seconds,
                    stats.game_seconds,
                    stats.checking_seconds,
                ];
                totals = std::array::from_fn(|phase| totals[phase] + seconds[phase]);
            }
            let all: f64 = totals.iter().sum();
            // An outside tool does not tell.
            if all > 0.0 {
                let cells = totals.map(|total| format!("{total:.2} ({:.0}%)", 100.0 * total / all));
                lines.push([backend.clone()].into_iter().chain(cells).collect());
            }
        }
        (lines.len() > 1).then(|| Table {
            title: "Where the time goes",
            caption: "Seconds, summed over threads and over the problems that the backend solves."
                .into(),
            lines,
        })
    }

    fn witness_sizes(&self) -> Option<Table> {
        let circuit = |row: &Row| {
            Some(
                row.summary
                    .stats
                    .latches?
                    .saturating_add(row.summary.stats.gates?),
            )
        };
        let columns = [
            self.mean_sizes("states", |row| row.summary.states),
            self.mean_sizes("latches and gates", circuit),
        ];
        let columns = Vec::from_iter(columns.into_iter().flatten());
        let line = |(place, name): (usize, &str)| {
            let cells = columns.iter().map(|column| column[place].clone());
            [name.to_owned()].into_iter().chain(cells).collect()
        };
        let names = ["backend"]
            .into_iter()
            .chain(self.backends.iter().map(String::as_str));
        (!columns.is_empty()).then(|| Table {
            title: "Sizes of machines and circuits",
            caption: "Geometric means, with 0 counted as 1, over the problems on which every backend that tells a size has one.".into(),
            lines: names.enumerate().map(line).collect(),
        })
    }

    /// A column with its heading, if there are such sizes to compare.
    fn mean_sizes(&self, what: &str, size: impl Fn(&Row) -> Option<usize>) -> Option<Vec<String>> {
        let tells = |backend: &&String| self.rows_of(backend).any(|row| size(row).is_some());
        let telling = Vec::from_iter(self.backends.iter().filter(tells));
        let size_in = |runs: &Runs, backend: &String| size(runs.get(backend)?);
        let is_common = |runs: &&Runs| {
            telling
                .iter()
                .all(|backend| size_in(runs, backend).is_some())
        };
        let common = Vec::from_iter(self.problems.iter().filter(is_common));
        let mean = |backend: &String| {
            if !telling.contains(&backend) {
                return String::new();
            }
            let sizes = common.iter().filter_map(|runs| size_in(runs, backend));
            let logarithms: f64 = sizes.map(|size| (size.max(1) as f64).ln()).sum();
            format!("{:.1}", (logarithms / common.len() as f64).exp())
        };
        let heading = format!("{what}, over {}", common.len());
        (!telling.is_empty() && !common.is_empty()).then(|| {
            [heading]
                .into_iter()
                .chain(self.backends.iter().map(mean))
                .collect()
        })
    }
}

fn answer(runs: &Runs) -> Option<String> {
    Some(if truth(runs)? { "yes" } else { "no" }.into())
}

fn distinct(values: impl Iterator<Item = String>) -> String {
    let values = Vec::from_iter(BTreeSet::from_iter(values));
    if values.is_empty() {
        "not recorded".into()
    } else {
        values.join("; ")
    }
}
