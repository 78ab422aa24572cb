//! Named text, and the places of faults in it.

use super::decoding::{Decoded, decode};
use super::{Fault, Parsed};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::limits;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// The content of a file, with a name for error messages.
///
/// UTF-8 and UTF-16 are read with or without a byte-order mark, stray bytes as Latin-1, and all line ends alike.
/// Accents are composed with their letters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    name: String,
    text: Arc<String>,
    #[serde(skip)]
    is_guessed: bool,
}

fn too_large(name: &str, limit: u64) -> Error {
    Error::new(ErrorKind::Input, format!("{name}: the file passes the limit of {} MB", limit >> 20))
}

impl Input {
    /// Reads a file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Input> {
        let (path, failed) = (path.as_ref(), |cause| Error::io(path.as_ref(), cause));
        let (file, name) = (std::fs::File::open(path).map_err(failed)?, path.display().to_string());
        if file.metadata().map_err(failed)?.len() > limits::FILE_BYTES {
            return Err(too_large(&name, limits::FILE_BYTES));
        }
        Input::from_reader(name, file)
    }

    /// Reads a stream to its end.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Input> {
        Input::read_at_most(name.into(), reader, limits::FILE_BYTES)
    }

    pub(crate) fn read_at_most(name: String, reader: impl Read, limit: u64) -> Result<Input> {
        let mut bytes = Vec::new();
        reader.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| Error::io(name.as_ref(), cause))?;
        if bytes.len() as u64 > limit {
            return Err(too_large(&name, limit));
        }
        Ok(Input::from_bytes(name, bytes))
    }

    fn from_bytes(name: String, bytes: Vec<u8>) -> Input {
        let Decoded { text, is_guessed } = decode(bytes);
        Input { name, text: text.into(), is_guessed }
    }

    /// Takes text from memory. The format is told from the content, unless the name has a known extension.
    pub fn from_text(name: impl Into<String>, text: &str) -> Input {
        Input::from_bytes(name.into(), text.into())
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
        let name = Path::new(&self.name).file_name().map_or(self.name.clone(), |name| name.to_string_lossy().into());
        Input { name, ..self.clone() }
    }

    pub(crate) fn parse<T>(&self, parser: impl FnOnce(&str) -> Parsed<T>) -> Result<T> {
        parser(&self.text).map_err(|fault| self.locate(fault))
    }

    /// An error about the input as a whole.
    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Input, format!("{}: {message}", self.name))
    }

    fn locate(&self, Fault { span, message }: Fault) -> Error {
        const CONTEXT: usize = 50;
        let start = self.text.floor_char_boundary(span.start.min(self.text.trim_end().len()));
        let before = self.text[..start].rsplit('\n').next().unwrap_or("");
        let after = self.text[start..].split('\n').next().unwrap_or("");
        let column = before.chars().count();
        let printable = |character: char| if character.is_control() { ' ' } else { character };
        let shown =
            before.chars().skip(column.saturating_sub(CONTEXT)).chain(after.chars().take(CONTEXT)).map(printable);
        let width = after.char_indices().take_while(|(at, _)| start + at < span.end).count().clamp(1, CONTEXT);
        let excerpt =
            format!("  {}\n  {}{}", String::from_iter(shown), " ".repeat(column.min(CONTEXT)), "^".repeat(width));
        let line = self.text[..start].matches('\n').count() + 1;
        let message = match after.chars().next() {
            _ if self.text.trim().is_empty() => format!("there is no text: {message}"),
            _ if self.is_guessed && self.text.contains('\0') => {
                "this is not a text file; if it is compressed, unpack it first".into()
            }
            Some(odd) if odd.escape_debug().len() > 2 => {
                format!("{message} (here is the invisible character U+{:04X})", u32::from(odd))
            }
            _ if self.is_guessed && !(before.is_ascii() && after.is_ascii()) => {
                format!("{message} (this line was read as Latin-1; if it is not, save the file as UTF-8)")
            }
            _ => message,
        };
        Error::at(Place { file: self.name.clone(), line, column: column + 1, excerpt }, message)
    }
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
