//! Suite files: lists of commands and of generated families.

use super::fingerprint::of_location;
use super::generate::{Family, Recipe, SUITE_FILE};
use super::task::Task;
use crate::formats::read::document::{self, Value};
use crate::formats::read::faults::{Parsed, fault};
use crate::model::Verdict;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use xxhash_rust::xxh3::xxh3_64;

/// Reads one suite, whole or in parts.
pub struct SuiteReader<'a> {
    path: &'a Path,
    /// It stands in for the suite's own.
    seed: Option<u64>,
    /// The hashes of the names so far.
    names: FxHashSet<u64>,
}

impl<'a> SuiteReader<'a> {
    pub fn new(path: &'a Path, seed: Option<u64>) -> Self {
        SuiteReader {
            path,
            seed,
            names: FxHashSet::default(),
        }
    }

    pub fn read(&mut self, suite: &Value) -> Parsed<Vec<Task>> {
        let problems = suite
            .allow_versioned(&["problems", "seed"])?
            .require("problems")?;
        let own_seed = suite.get("seed").map(Value::natural).transpose()?;
        let seed = self.seed.or(own_seed).unwrap_or(Recipe::USUAL_SEED);
        let mut tasks = Vec::new();
        for problem in problems.list()? {
            if problem.get("family").is_some() && problem.get("command").is_none() {
                tasks.extend(self.generated(problem, seed)?);
            } else {
                tasks.push(self.listed(problem)?);
            }
        }
        Ok(tasks)
    }

    /// `place` is where a second problem of this name is reported.
    fn full_name(&mut self, name: &str, place: &Value) -> Parsed<String> {
        if !self.names.insert(xxh3_64(name.as_bytes())) {
            return place.fault("another problem has this name");
        }
        Ok(format!("{}: {name}", self.path.display()))
    }

    fn listed(&mut self, problem: &Value) -> Parsed<Task> {
        let command = problem
            .allow(&["name", "command", "expected", "family", "size"])?
            .require("command")?;
        let words = command_words(command)?;
        let name = problem.get("name").unwrap_or(command);
        let expected = problem
            .get("expected")
            .map(|expected| expected.parse(verdict));
        Ok(Task {
            name: self.full_name(name.text()?, name)?,
            location: of_location(self.path, name.text()?),
            words,
            folder: self.path.parent().unwrap_or(self.path).into(),
            expected: expected.transpose()?,
            family: problem
                .get("family")
                .map(Value::text)
                .transpose()?
                .map(String::from),
            size: problem.get("size").map(Value::natural).transpose()?,
            swept: BTreeMap::new(),
            recipe: None,
        })
    }

    fn generated(&mut self, problem: &Value, seed: u64) -> Parsed<Vec<Task>> {
        let family = problem
            .allow(&["family", "size", "sizes"])?
            .require("family")?;
        let family = Family::named(family.text()?).or_else(|cause| family.fault(cause))?;
        let mut sizes = Vec::from_iter(problem.items("sizes")?);
        sizes.extend(problem.get("size"));
        if sizes.is_empty() {
            return problem.fault("a family needs a `size` or a list of `sizes`");
        }
        let mut tasks = Vec::new();
        for size in sizes {
            let recipe =
                Recipe::new(family, size.natural()?, seed).or_else(|cause| size.fault(cause))?;
            for problem in recipe.instances().problems {
                let words = shlex::split(&problem.command).expect("its quotes are closed");
                tasks.push(Task {
                    name: self.full_name(&problem.name, size)?,
                    location: of_location(self.path, &problem.name),
                    words: words.into_iter().map(OsString::from).collect(),
                    folder: OsString::new(),
                    expected: Some(problem.expected),
                    family: Some(family.name()),
                    size: Some(recipe.size),
                    swept: BTreeMap::new(),
                    recipe: Some(recipe),
                });
            }
        }
        Ok(tasks)
    }

    /// `None` if the text is no suite. Either of its keys tells one, so that a slip in the other is
    /// reported. So is a suite that cannot be parsed.
    pub fn read_if_suite(&mut self, text: &str) -> Parsed<Option<Vec<Task>>> {
        let is_named_so = self.path.ends_with(SUITE_FILE);
        if !(is_named_so || text.contains("problems") || text.contains("command")) {
            return Ok(None);
        }
        let lists_problems = |entry: &document::Entry| {
            entry.key == "problems"
                || entry
                    .value
                    .list()
                    .is_ok_and(|items| items.iter().any(|item| item.get("command").is_some()))
        };
        match document::parse(text) {
            Ok(value)
                if is_named_so
                    || value
                        .entries()
                        .unwrap_or_default()
                        .iter()
                        .any(lists_problems) =>
            {
                self.read(&value).map(Some)
            }
            Err(fault)
                if is_named_so
                    || text.contains("[[problems]]")
                    || text.contains("\"problems\"") =>
            {
                Err(fault)
            }
            _ => Ok(None),
        }
    }
}

fn command_words(command: &Value) -> Parsed<Vec<OsString>> {
    let words = shlex::split(command.text()?).unwrap_or_default();
    if !words
        .first()
        .is_some_and(|first| ["synth", "learn", "cover", "check"].contains(&first.as_str()))
    {
        return command.fault("expected a command that starts with synth, learn, cover or check");
    }
    Ok(words.into_iter().map(OsString::from).collect())
}

fn verdict(word: &str) -> Parsed<Verdict> {
    Verdict::named(word).map_or_else(
        || fault(0..word.len(), "expected a verdict such as REALIZABLE"),
        Ok,
    )
}
