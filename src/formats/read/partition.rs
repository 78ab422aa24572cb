//! Which signals of a plain formula are inputs: lists of names and `/regex/` patterns, and `.part`
//! files.

use super::decoding::composed;
use super::faults::{Parsed, fault, span_in};
use super::scanning::{find_unquoted, unquoted};
use super::signals::Signals;
use crate::model::{Error, Result};
use boundsynth_data::Player;
use regex_lite::Regex;
use std::path::{Path, PathBuf};

/// The entries for each side; `None` where a side is not given.
#[derive(Default)]
pub struct Partition {
    pub inputs: Option<Vec<String>>,
    pub outputs: Option<Vec<String>>,
    /// The inputs that the system cannot read.
    pub unobservables: Vec<String>,
}

/// A side that is given.
struct List {
    writer: Player,
    patterns: Vec<(String, Regex)>,
}

pub fn as_pattern(entry: &str) -> Option<&str> {
    entry.strip_prefix('/')?.strip_suffix('/')
}

/// Where the pattern that starts the list ends: at the first comma after a closing slash, or with
/// the list.
fn end_of_pattern(list: &str) -> Option<usize> {
    if !list.starts_with('/') {
        return None;
    }
    let commas = list.match_indices(',').map(|(comma, _)| comma);
    commas
        .chain([list.len()])
        .find(|&end| as_pattern(list[..end].trim_end()).is_some())
}

/// The entries of a list with commas between them. A name in quotes or a pattern may hold commas
/// itself.
pub fn entries(list: &str) -> Vec<String> {
    let mut entries = Vec::new();
    let mut rest = list.trim_start();
    while !rest.is_empty() {
        let end = end_of_pattern(rest).or_else(|| find_unquoted(rest, &[',']));
        let (entry, after) = rest.split_at(end.unwrap_or(rest.len()));
        entries.push(unquoted(entry).map_or(entry.trim_end().to_owned(), |(name, _)| name));
        rest = after.strip_prefix(',').unwrap_or(after).trim_start();
    }
    entries.retain(|entry| !entry.is_empty());
    entries
}

/// The `.part` file of the same name as a formula's file, if there is one.
pub fn file_beside(formula: &Path) -> Option<PathBuf> {
    let candidates = ["part", "PART"].map(|extension| formula.with_extension(extension));
    candidates
        .into_iter()
        .find(|path| formula != Path::new("-") && path != formula && path.is_file())
}

impl Partition {
    /// Reads words after `.inputs`, `.outputs` and `.unobservables`, as ltlsynt does. Syft puts a
    /// colon after those; `#` starts a comment.
    pub fn read(text: &str) -> Parsed<Partition> {
        let mut partition = Partition::default();
        let mut side = None;
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let is_comment = rest.starts_with('#');
            let end = rest.find(|next: char| {
                if is_comment {
                    next == '\n'
                } else {
                    next.is_whitespace()
                }
            });
            let quoted = unquoted(rest);
            let word = &rest[..quoted
                .as_ref()
                .map_or(end.unwrap_or(rest.len()), |&(_, length)| length)];
            match (word.trim_end_matches(':'), &mut side) {
                _ if is_comment => {}
                (".inputs", _) => side = Some(partition.inputs.get_or_insert_default()),
                (".outputs", _) => side = Some(partition.outputs.get_or_insert_default()),
                (".unobservables", _) => side = Some(&mut partition.unobservables),
                (_, None) => return fault(span_in(text, word), "expected `.inputs` or `.outputs`"),
                (_, Some(entries)) if let Some((name, _)) = quoted => entries.push(name),
                (_, Some(entries)) if as_pattern(word).is_some() => entries.push(word.into()),
                (_, Some(entries)) => entries.extend(
                    word.split(',')
                        .filter(|name| !name.is_empty())
                        .map(String::from),
                ),
            }
            rest = rest[word.len()..].trim_start();
        }
        if side.is_none() {
            fault(0..0, "expected `.inputs` or `.outputs`")
        } else {
            Ok(partition)
        }
    }

    /// Lists the unobservable inputs with the others, unless all that is no output is an input.
    pub fn list_unobservables(&mut self) {
        if !self.unobservables.is_empty() && (self.inputs.is_some() || self.outputs.is_none()) {
            let inputs = self.inputs.get_or_insert_default();
            for entry in &self.unobservables {
                if !inputs.contains(entry) && !self.outputs.iter().flatten().any(|own| own == entry)
                {
                    inputs.push(entry.clone());
                }
            }
        }
    }

    fn sides(&self) -> impl Iterator<Item = (Player, &[String])> {
        let sides = [
            (Player::Environment, &self.inputs),
            (Player::System, &self.outputs),
        ];
        sides
            .into_iter()
            .filter_map(|(writer, entries)| Some((writer, entries.as_deref()?)))
    }

    pub fn given_sides(&self) -> usize {
        self.sides().count()
    }

    /// The listed names. Others may be used where one side is left out, or a pattern may match
    /// them.
    pub fn declared(&self) -> Result<Signals> {
        let mut signals = Signals::default();
        signals.names.open = self.given_sides() < 2;
        for (writer, entries) in self.sides() {
            for entry in entries {
                if as_pattern(entry).is_some() {
                    signals.names.open = true;
                } else {
                    let declared = signals.declare(&composed(entry.clone()), writer, 0..0);
                    declared.map_err(|fault| {
                        Error::usage(format!("--ins and --outs: {}", fault.message))
                    })?;
                }
            }
        }
        Ok(signals)
    }

    /// Those of both sides.
    pub fn patterns(&self) -> Result<Vec<Regex>> {
        let patterns = self.lists()?.into_iter().flat_map(|list| list.patterns);
        Ok(patterns.map(|(_, regex)| regex).collect())
    }

    fn lists(&self) -> Result<Vec<List>> {
        let compile = |entry: &String| {
            let regex = Regex::new(&composed(as_pattern(entry)?.into()));
            let failed = |cause| {
                Error::usage(format!(
                    "--ins and --outs: `{entry}` is no regular expression: {cause}"
                ))
            };
            Some(regex.map(|regex| (entry.clone(), regex)).map_err(failed))
        };
        let list = |(writer, entries): (Player, &[String])| {
            Ok(List {
                writer,
                patterns: entries.iter().filter_map(compile).collect::<Result<_>>()?,
            })
        };
        self.sides().map(list).collect()
    }

    /// Gives a writer to each signal that is not listed by name: that of the pattern that is found
    /// in it, or else of the side that is left out.
    pub fn assign_the_rest(&self, signals: &mut Signals) -> Result<()> {
        let lists = self.lists()?;
        let unlisted = &signals.names.declared[signals.writers.len()..];
        let is_match =
            |(entry, regex): &(String, Regex), name: &String| entry == name || regex.is_match(name);
        for pattern in lists.iter().flat_map(|list| &list.patterns) {
            if !signals
                .names
                .declared
                .iter()
                .any(|name| is_match(pattern, name))
            {
                log::warn!("no signal of the formula matches `{}`", pattern.0);
            }
        }
        for name in unlisted {
            let matching = lists
                .iter()
                .filter(|list| list.patterns.iter().any(|pattern| is_match(pattern, name)));
            signals
                .writers
                .push(match (&matching.collect::<Vec<_>>()[..], &lists[..]) {
                    ([list], _) => list.writer,
                    ([], [only]) => only.writer.opponent(),
                    ([], _) => {
                        return Err(Error::usage(format!(
                            "neither --ins nor --outs matches the signal `{name}`"
                        )));
                    }
                    _ => {
                        return Err(Error::usage(format!(
                            "the signal `{name}` matches both --ins and --outs"
                        )));
                    }
                });
        }
        Ok(())
    }
}
