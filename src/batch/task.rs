//! One problem of a batch, and the files that it needs.

use super::fingerprint::{self, Hash};
use super::generate::Recipe;
use crate::model::{Error, Input, Result, Verdict};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// The flags with a number that all commands or `synth` have, and those of `cover` alone.
const NUMERIC_FLAGS: [&str; 4] = ["sys-states", "env-states", "threads", "solver-seed"];
const NUMERIC_COVER_FLAGS: [&str; 3] = ["branching", "memory", "depth"];

#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub name: String,
    /// A hash of where it lies, which is the same however the path was spelt.
    pub location: String,
    /// The command's words, with paths relative to the folder.
    pub words: Vec<OsString>,
    /// A path need not be UTF-8, which serde demands of a `PathBuf`.
    pub folder: OsString,
    pub expected: Option<Verdict>,
    /// What reports group it by, and plot its time against.
    pub family: Option<String>,
    pub size: Option<usize>,
    /// The values that sweeps have set. The name ends in them, in brackets.
    pub swept: BTreeMap<String, i64>,
    /// If there is one, the files are not on disk until they are needed.
    pub recipe: Option<Recipe>,
}

/// A task whose files are in its folder, for as long as this lives.
pub struct Unpacked {
    pub task: Task,
    _generated: Option<TempDir>,
}

impl Task {
    pub fn unpack(mut self) -> Result<Unpacked> {
        let mut generated = None;
        if let Some(recipe) = self.recipe {
            let folder =
                tempfile::tempdir().map_err(|cause| Error::io(&std::env::temp_dir(), cause))?;
            recipe.instances().write_files(folder.path())?;
            self.folder = folder.path().into();
            generated = Some(folder);
        }
        Ok(Unpacked {
            task: self,
            _generated: generated,
        })
    }

    pub fn is_numeric_flag(name: &str) -> bool {
        NUMERIC_FLAGS.contains(&name)
    }

    /// The task with this value of a flag, or else of a TLSF parameter. Its verdict and size are no longer known.
    pub fn with_value(&self, name: &str, value: i64) -> Task {
        let mut task = self.clone();
        if Task::is_numeric_flag(name)
            || self.words[0] == "cover" && NUMERIC_COVER_FLAGS.contains(&name)
        {
            task.remove_flag(&format!("--{name}"));
            task.words.push(format!("--{name}={value}").into());
        } else {
            task.words
                .push(format!("--parameter={name}={value}").into());
        }
        task.name = match self
            .name
            .strip_suffix(']')
            .filter(|_| !self.swept.is_empty())
        {
            Some(open) => format!("{open}, {name}={value}]"),
            None => format!("{} [{name}={value}]", self.name),
        };
        task.location = Hash::default()
            .text(&self.location)
            .text(format!("{name}={value}"))
            .finish();
        task.swept.insert(name.into(), value);
        (task.expected, task.size) = (None, None);
        task
    }

    fn remove_flag(&mut self, flag: &str) {
        if let Some(place) = self.words.iter().position(|word| word == flag) {
            self.words.drain(place..self.words.len().min(place + 2));
        }
        let with_value = format!("{flag}=");
        self.words
            .retain(|word| !word.to_string_lossy().starts_with(&with_value));
    }

    /// Where a name in the command points.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        Path::new(&self.folder).join(name)
    }

    /// The verdict that the suite gives, or else the status comment of a SYNTCOMP file that is
    /// posed as it is.
    pub fn expectation(&self) -> Option<Verdict> {
        self.expected.or_else(|| match &self.words[..] {
            [command, file] if command == "synth" => {
                status_comment(Input::from_path(self.path(file)).ok()?.text())
            }
            _ => None,
        })
    }

    /// The files that the command may read.
    pub fn files(&self) -> Vec<PathBuf> {
        fingerprint::files(&self.words[1..], self.folder.as_ref())
    }

    /// A hash of what is asked, and of the expected answer.
    pub fn content(&self) -> String {
        let expected = self
            .expected
            .map_or(String::new(), |verdict| verdict.to_string());
        Hash::default()
            .text(expected)
            .command(&self.words, self.folder.as_ref())
            .finish()
    }
}

fn status_comment(text: &str) -> Option<Verdict> {
    let status = text.lines().find_map(|line| {
        line.trim()
            .strip_prefix("//")?
            .trim()
            .strip_prefix("STATUS")
    })?;
    Verdict::named(status.trim_start_matches([' ', '\t', ':']))
        .filter(|verdict| verdict.truth().is_some())
}
