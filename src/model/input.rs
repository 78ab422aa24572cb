//! Named text.

use super::error::{Error, ErrorKind};
use serde::{Deserialize, Serialize};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::Arc;

/// The content of a file, with a name for error messages.
///
/// UTF-8 and UTF-16 are read with or without a byte-order mark, stray bytes as Latin-1, and all
/// line ends alike. Accents are composed with their letters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) text: Arc<String>,
    /// Some bytes were no UTF-8.
    #[serde(skip)]
    pub(crate) is_guessed: bool,
    /// Where it was read from, which nothing may then be written to.
    #[serde(skip)]
    pub(crate) file: Option<FileId>,
    /// If it is a log, the signal whose edges end its steps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) clock: Option<String>,
    /// The files that it imports, each after the path by which it does.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) imports: Vec<(String, Input)>,
}

/// A regular file, by whatever path or link it is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    /// `None` if there is no such file, as for `-`, a pipe or a terminal.
    pub fn of(path: &Path) -> Option<FileId> {
        let file = path
            .metadata()
            .ok()
            .filter(|file| file.is_file() && path != "-")?;
        Some(FileId {
            device: file.dev(),
            inode: file.ino(),
        })
    }
}

impl Input {
    /// For a log: each rising edge of this signal ends a step. With `!` before the name, each
    /// falling edge does.
    pub fn sampled_on(self, clock: impl Into<String>) -> Input {
        Input {
            clock: Some(clock.into()),
            ..self
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn extension(&self) -> String {
        extension(self.name.as_ref())
    }

    /// The same content under its file name alone.
    pub(crate) fn without_folders(&self) -> Input {
        let name = Path::new(&self.name)
            .file_name()
            .map_or(self.name.clone(), |name| name.to_string_lossy().into());
        Input {
            name,
            imports: Vec::from_iter(
                self.imports
                    .iter()
                    .map(|(path, own)| (path.clone(), own.without_folders())),
            ),
            ..self.clone()
        }
    }

    /// An error about the input as a whole.
    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Input, format!("{}: {message}", self.name))
    }
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
