//! Finds the problems in folders, globs, suite files and single files.
//!
//! They are all read before the first is run, so that a slip is reported at once. They wait in a
//! temporary file, so that memory does not grow with their number.

use super::fingerprint::of_location;
use super::generate::SUITE_FILE;
use super::suite::SuiteReader;
use super::sweep::{self, Sweep};
use super::task::Task;
use crate::formats::read::{document, partition};
use crate::model::{Error, Input, Result, extension, limits};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use xxhash_rust::xxh3::xxh3_64;

/// What counts as a specification in a folder. A formula counts too if a `.part` file says which
/// signals are inputs.
const EXTENSIONS: [&str; 9] = [
    "tlsf",
    "json",
    "bosy",
    "hoa",
    "ehoa",
    "toml",
    "spectra",
    "slugsin",
    "structuredslugs",
];
const FORMULAS: [&str; 2] = ["ltl", "ltlf"];

/// A long suite is parsed in parts of about this many bytes.
const PART_BYTES: usize = 1 << 15;

/// The tasks in their order, each once.
pub struct Tasks {
    pub count: usize,
    lines: std::io::Lines<BufReader<File>>,
}

impl Iterator for Tasks {
    type Item = Result<Task>;

    fn next(&mut self) -> Option<Result<Task>> {
        let task = self
            .lines
            .next()?
            .and_then(|line| Ok(serde_json::from_str(&line)?));
        Some(task.map_err(spooling_failed))
    }
}

fn spooling_failed(cause: std::io::Error) -> Error {
    Error::io(&std::env::temp_dir(), cause)
}

/// Each source is a folder, a file or a glob, and must hold some problem. A seed stands in for
/// those of the suites. `admit` may refuse any file that is read, or that a problem names.
pub fn collect(
    sources: &[PathBuf],
    sweeps: &[Sweep],
    seed: Option<u64>,
    admit: &dyn Fn(&Path) -> Result<()>,
) -> Result<Tasks> {
    sweep::require_usable(sweeps)?;
    let mut collector = Collector {
        admit,
        sweeps,
        seed,
        spool: BufWriter::new(tempfile::tempfile().map_err(spooling_failed)?),
        locations: FxHashSet::default(),
        found: 0,
    };
    for source in sources {
        let before = collector.found;
        if source.exists() {
            collector.add(&normalized(source))?;
        } else {
            for path in glob::glob(&source.to_string_lossy())
                .into_iter()
                .flatten()
                .flatten()
            {
                collector.add(&normalized(&path))?;
            }
        }
        if collector.found == before {
            return Err(Error::io(source, "no problem was found there"));
        }
    }
    let spool = collector.spool.into_inner();
    let mut spool = spool.map_err(|cause| spooling_failed(cause.into_error()))?;
    spool.rewind().map_err(spooling_failed)?;
    Ok(Tasks {
        count: collector.locations.len(),
        lines: BufReader::new(spool).lines(),
    })
}

/// The path without its `.` parts, so that a problem has one name however it was reached.
fn normalized(path: &Path) -> PathBuf {
    path.components()
        .filter(|part| part.as_os_str() != "." || path.as_os_str() == ".")
        .collect()
}

struct Collector<'a> {
    admit: &'a dyn Fn(&Path) -> Result<()>,
    sweeps: &'a [Sweep],
    seed: Option<u64>,
    spool: BufWriter<File>,
    /// The hashes of the locations in the spool.
    locations: FxHashSet<u64>,
    /// This counts a problem each time that it is reached.
    found: usize,
}

impl Collector<'_> {
    fn keep(&mut self, task: &Task) -> Result<()> {
        sweep::swept(task, self.sweeps)
            .iter()
            .try_for_each(|task| self.keep_one(task))
    }

    fn keep_one(&mut self, task: &Task) -> Result<()> {
        self.found += 1;
        if self.locations.insert(xxh3_64(task.location.as_bytes())) {
            if task.recipe.is_none() {
                task.files()
                    .iter()
                    .try_for_each(|file| (self.admit)(file))?;
            }
            writeln!(self.spool, "{}", serde_json::json!(task)).map_err(spooling_failed)?;
        }
        Ok(())
    }

    fn add(&mut self, path: &Path) -> Result<()> {
        if path.join(SUITE_FILE).is_file() {
            self.add_file(&path.join(SUITE_FILE))
        } else if path.is_dir() {
            self.add_folder(path)
        } else {
            self.add_file(path)
        }
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let mut names: Vec<OsString> = folder
            .read_dir()
            .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect())
            .map_err(|cause| Error::io(folder, cause))?;
        names.sort();
        for name in names {
            let path = folder.join(&name);
            let is_hidden = name.to_string_lossy().starts_with('.');
            let is_specification = EXTENSIONS.contains(&extension(&path).as_str())
                || FORMULAS.contains(&extension(&path).as_str())
                    && partition::file_beside(&path).is_some();
            let is_folder = || path.symlink_metadata().is_ok_and(|entry| entry.is_dir());
            if !is_hidden && (is_specification || is_folder()) {
                self.add(&path)?;
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<()> {
        (self.admit)(path)?;
        if extension(path) != "tlsf" && path.is_file() {
            if self.add_in_parts(path)? {
                return Ok(());
            }
            // A specification that cannot be read costs only its own row.
            let mut reader = SuiteReader::new(path, self.seed);
            if let Ok(input) = Input::from_path(path)
                && let Some(suite) = input.parse(|text| reader.read_if_suite(text))?
            {
                return suite.iter().try_for_each(|task| self.keep(task));
            }
        }
        self.keep(&Task {
            name: path.display().to_string(),
            location: of_location(path, ""),
            // With `./` in front, no name is taken for a flag.
            words: vec!["synth".into(), Path::new(".").join(path).into()],
            folder: OsString::new(),
            expected: None,
            family: None,
            size: None,
            swept: BTreeMap::new(),
            recipe: None,
        })
    }

    /// Whether the file could be read in parts that start at a line `[[problems]]`. If not, reading
    /// it whole finds the rest of its problems, or the place of its fault.
    fn add_in_parts(&mut self, path: &Path) -> Result<bool> {
        let is_within_limit = |file: &File| {
            file.metadata()
                .is_ok_and(|file| file.len() <= limits::FILE_BYTES)
        };
        let Some(file) = File::open(path).ok().filter(is_within_limit) else {
            return Ok(false);
        };
        let mut reader = SuiteReader::new(path, self.seed);
        // All before the first problem goes with each part.
        let mut head: Option<String> = None;
        let mut part = String::new();
        for line in BufReader::new(file).lines() {
            let Ok(line) = line else { return Ok(false) };
            if line.trim() == "[[problems]]" {
                let head = head.get_or_insert_with(|| part.clone());
                if part.len() > head.len() + PART_BYTES
                    && !self.add_part(&mut reader, &std::mem::replace(&mut part, head.clone()))?
                {
                    return Ok(false);
                }
            } else if head.is_none() && part.len() > PART_BYTES {
                return Ok(false);
            }
            part.extend([&line, "\n"]);
        }
        Ok(head.is_some() && self.add_part(&mut reader, &part)?)
    }

    fn add_part(&mut self, reader: &mut SuiteReader, text: &str) -> Result<bool> {
        let part = Input::from_text("part", text);
        let Ok(tasks) = part.parse(|text| reader.read(&document::parse(text)?)) else {
            return Ok(false);
        };
        tasks.iter().try_for_each(|task| self.keep(task))?;
        Ok(true)
    }
}
