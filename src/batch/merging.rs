//! Brings the rows of several files together, and loses none.

use super::results::Row;
use std::collections::BTreeMap;

/// A backend, and the seed that tells its repeats apart.
pub type Column = (String, Option<u32>);

#[derive(Default)]
pub struct Merged {
    pub problems: BTreeMap<String, BTreeMap<Column, Row>>,
    /// The rows that their own batch has made again, after a change to the files, flags or limits.
    pub replaced: Vec<Row>,
    /// The name that each location goes by.
    names: BTreeMap<String, String>,
    /// The content of the first row with each name.
    first_contents: BTreeMap<String, Option<String>>,
}

impl Merged {
    /// The rows of one file, in their order.
    pub fn add(&mut self, mut rows: Vec<Row>) {
        rows.iter_mut()
            .for_each(|row| row.problem = self.name_of(row));
        // A run that is there twice, as in files that were joined, waits for a further round.
        while !rows.is_empty() {
            let mut latest: BTreeMap<Column, BTreeMap<String, Row>> = BTreeMap::new();
            for row in std::mem::take(&mut rows) {
                let of_backend = latest
                    .entry((row.backend.clone(), row.solver_seed))
                    .or_default();
                match of_backend.get(&row.problem) {
                    Some(earlier) if is_same(earlier, &row) => {}
                    Some(earlier) if earlier.fingerprint == row.fingerprint => rows.push(row),
                    _ => self
                        .replaced
                        .extend(of_backend.insert(row.problem.clone(), row)),
                }
            }
            latest
                .into_iter()
                .for_each(|(column, rows)| self.add_column(column, rows));
        }
    }

    /// One problem may go by several paths, and one path may lead to several problems.
    fn name_of(&mut self, row: &Row) -> String {
        if let Some(name) = row
            .location
            .as_ref()
            .and_then(|location| self.names.get(location))
        {
            return name.clone();
        }
        let is_free = |name: &String| match (self.first_contents.get(name), &row.content) {
            (Some(Some(first)), Some(own)) => first == own,
            _ => true,
        };
        let name = numbered(&row.problem)
            .find(is_free)
            .expect("the names never end");
        self.first_contents
            .entry(name.clone())
            .or_insert_with(|| row.content.clone());
        self.names.extend(
            row.location
                .clone()
                .map(|location| (location, name.clone())),
        );
        name
    }

    /// Rows that would hide others of their backend stay together under a name of their own.
    fn add_column(&mut self, (backend, seed): Column, rows: BTreeMap<String, Row>) {
        let hides_none = |name: &String| {
            let hides = |(problem, row): (&String, &Row)| {
                Some(!is_same(
                    self.problems.get(problem)?.get(&(name.clone(), seed))?,
                    row,
                ))
            };
            !rows.iter().any(|entry| hides(entry) == Some(true))
        };
        let name = numbered(&backend)
            .find(hides_none)
            .expect("the names never end");
        for (problem, row) in rows {
            let row = Row {
                backend: name.clone(),
                ..row
            };
            self.problems
                .entry(problem)
                .or_default()
                .insert((name.clone(), seed), row);
        }
    }
}

fn numbered(name: &str) -> impl Iterator<Item = String> {
    [name.to_owned()]
        .into_iter()
        .chain((2..).map(move |number| format!("{name} #{number}")))
}

/// Whether they are copies of one row.
fn is_same(left: &Row, right: &Row) -> bool {
    left.fingerprint == right.fingerprint
        && left.wall_seconds == right.wall_seconds
        && left.summary.verdict == right.summary.verdict
}
