//! Runs that differ only in the solver's seed.

use super::results::Row;
use super::table::Table;
use std::collections::BTreeMap;

/// The runs of one backend on one problem, the fastest first.
pub struct Repeats(Vec<Row>);

impl Repeats {
    /// There is at least one.
    pub fn new(mut rows: Vec<Row>) -> Repeats {
        rows.sort_by(|left, right| left.penalized().total_cmp(&right.penalized()));
        Repeats(rows)
    }

    pub fn all(&self) -> &[Row] {
        &self.0
    }

    /// It stands for all in the figures. Of two in the middle, it is the slower.
    pub fn median(&self) -> &Row {
        &self.0[self.0.len() / 2]
    }

    /// The fastest and the slowest, if there are several.
    pub fn extremes(&self) -> Option<(&Row, &Row)> {
        match &self.0[..] {
            [fastest, .., slowest] => Some((fastest, slowest)),
            _ => None,
        }
    }
}

/// Each backend comes with its runs on each problem. `None` if nothing was repeated.
pub fn spread<'a>(backends: impl Iterator<Item = (&'a str, Vec<&'a Repeats>)>) -> Option<Table> {
    let heading = [
        "backend",
        "repeats",
        "solved",
        "PAR-2 (s)",
        "typical ratio",
        "largest ratio",
    ];
    let mut lines = vec![Vec::from(heading.map(String::from))];
    lines.extend(backends.filter_map(|(name, problems)| spread_of(name, &problems)));
    (lines.len() > 1).then(|| Table {
        title: "Spread over repeats",
        caption: "Solved and PAR-2 go from the least to the greatest over the seeds. A ratio is that of the slowest run on a problem to the \
            fastest, and the typical one is their median. All other figures take each problem's median run."
            .into(),
        lines,
    })
}

fn spread_of(backend: &str, problems: &[&Repeats]) -> Option<Vec<String>> {
    let extremes = problems.iter().filter_map(|own| own.extremes());
    let mut ratios = Vec::from_iter(
        extremes.map(|(fastest, slowest)| slowest.penalized() / fastest.penalized()),
    );
    ratios.sort_by(f64::total_cmp);
    let largest = ratios.last()?;
    let mut by_seed: BTreeMap<Option<u32>, Vec<&Row>> = BTreeMap::new();
    for row in problems.iter().flat_map(|own| own.all()) {
        by_seed.entry(row.solver_seed).or_default().push(row);
    }
    let range = |figure: fn(&[&Row]) -> f64, digits: usize| {
        let figures = || by_seed.values().map(|rows| figure(rows));
        let (least, greatest) = (
            figures().fold(f64::INFINITY, f64::min),
            figures().fold(0.0, f64::max),
        );
        format!("{least:.digits$} to {greatest:.digits$}")
    };
    Some(vec![
        backend.into(),
        by_seed.len().to_string(),
        range(
            |rows| rows.iter().filter(|row| row.is_solved()).count() as f64,
            0,
        ),
        range(
            |rows| rows.iter().map(|row| row.penalized()).sum::<f64>() / rows.len() as f64,
            3,
        ),
        format!("{:.2}", ratios[ratios.len() / 2]),
        format!("{largest:.2}"),
    ])
}
