//! Hashes of what a run depends on. Files count by their content, and not by how their paths are
//! spelt. Stored results hold these hashes, so their input may not change.

use crate::formats::read::partition;
use crate::formats::write::output::whole_path;
use crate::model::{Input, extension};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use xxhash_rust::xxh3::Xxh3;

/// A piece of a command.
enum Part<'a> {
    Text(&'a OsStr),
    File(PathBuf),
}

/// A file may be named by a whole word, or by a part of one, as in `--examples=FILE`, `-FFILE` and
/// `dimacs:sh FILE`.
fn parts<'a>(word: &'a OsStr, folder: &Path) -> Vec<Part<'a>> {
    let path = folder.join(word);
    if path.is_file() {
        return vec![Part::File(path)];
    }
    let bytes = word.as_bytes();
    let (before, separator, after) = match bytes.iter().position(|byte| b"=: '\"".contains(byte)) {
        _ if bytes.len() > 2 && bytes.starts_with(b"-F") => (&[][..], &bytes[..2], &bytes[2..]),
        Some(at) if bytes.len() <= LONGEST_COMMAND => {
            (&bytes[..at], &bytes[at..=at], &bytes[at + 1..])
        }
        _ => return vec![Part::Text(word)],
    };
    let mut all = parts(OsStr::from_bytes(before), folder);
    all.push(Part::Text(OsStr::from_bytes(separator)));
    all.extend(parts(OsStr::from_bytes(after), folder));
    all
}

/// A longer word is a formula.
const LONGEST_COMMAND: usize = 1000;

/// The files that the words name, the `.part` files beside them, and those that they import.
pub fn files(words: &[impl AsRef<OsStr>], folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for part in words.iter().flat_map(|word| parts(word.as_ref(), folder)) {
        if let Part::File(path) = part {
            files.extend(partition::file_beside(&path));
            if extension(&path) == "spectra" {
                files.extend(imported_files(&path));
            }
            files.push(path);
        }
    }
    files
}

fn imported_files(path: &Path) -> impl Iterator<Item = PathBuf> {
    let imports = Input::from_path(path)
        .map(|own| own.imports)
        .unwrap_or_default();
    imports
        .into_iter()
        .map(move |(written, _)| path.with_file_name(written))
}

#[derive(Default)]
pub struct Hash(Xxh3);

impl Hash {
    /// Each value is closed, so that no two lists of them run together alike.
    pub fn text(mut self, text: impl AsRef<OsStr>) -> Hash {
        self.0.update(text.as_ref().as_bytes());
        self.0.update(&[0]);
        self
    }

    /// A command that runs in this folder. A file's extension counts, since it may tell its format.
    pub fn command(self, words: &[impl AsRef<OsStr>], folder: &Path) -> Hash {
        let with_part = |hash: Hash, part| match part {
            Part::Text(text) => hash.text(text),
            Part::File(path) => {
                let files = partition::file_beside(&path).into_iter().chain([path]);
                files.fold(hash, |hash, file| {
                    hash.text(extension(&file)).text(of_contents("", &[file]))
                })
            }
        };
        words.iter().fold(self, |hash, word| {
            parts(word.as_ref(), folder)
                .into_iter()
                .fold(hash, with_part)
                .text("")
        })
    }

    pub fn finish(self) -> String {
        format!("{:016x}", self.0.digest())
    }
}

/// Of a text and then the files, with nothing between them.
pub fn of_contents(text: &str, files: &[PathBuf]) -> String {
    let mut hash = Hash::default();
    hash.0.update(text.as_bytes());
    for mut file in files
        .iter()
        .filter_map(|path| std::fs::File::open(path).ok())
    {
        _ = std::io::copy(&mut file, &mut hash.0);
    }
    hash.finish()
}

/// Of where a problem lies: its file, and its name in that if it is a suite.
pub fn of_location(file: &Path, name: &str) -> String {
    Hash::default().text(whole_path(file)).text(name).finish()
}
