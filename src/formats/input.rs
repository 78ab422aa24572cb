//! Named text. This is the one place where bytes are decoded.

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
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    name: String,
    text: Arc<str>,
}

impl Input {
    /// Reads a file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Input> {
        let path = path.as_ref();
        Input::from_reader(
            path.display().to_string(),
            std::fs::File::open(path).map_err(|cause| Error::io(path, cause))?,
        )
    }

    /// Reads a stream to its end.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Input> {
        Input::read_at_most(name.into(), reader, limits::FILE_BYTES)
    }

    pub(crate) fn read_at_most(name: String, reader: impl Read, limit: u64) -> Result<Input> {
        let mut bytes = Vec::new();
        reader.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| Error::io(name.as_ref(), cause))?;
        if bytes.len() as u64 > limit {
            return Err(Error::new(
                ErrorKind::Input,
                format!("{name}: the file passes the limit of {} MB", limit >> 20),
            ));
        }
        Ok(Input { name, text: decode(&bytes).into() })
    }

    /// Takes text from memory. The format is told from the content, unless the name has a known extension.
    pub fn from_text(name: impl Into<String>, text: &str) -> Input {
        Input { name: name.into(), text: decode(text.as_bytes()).into() }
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
        Input { name, text: self.text.clone() }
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
        Error::at(Place { file: self.name.clone(), line, column: column + 1, excerpt }, message)
    }
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn decode(bytes: &[u8]) -> String {
    fn units<const N: usize>(bytes: &[u8]) -> impl Iterator<Item = [u8; N]> {
        bytes.as_chunks().0.iter().copied()
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| String::from_utf16_lossy(&units(bytes).map(unit).collect::<Vec<_>>());
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        units(bytes).map(|bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}')).collect()
    };
    let latin1 = |bytes: &[u8]| bytes.iter().map(|&byte| char::from(byte)).collect::<String>();
    let text: String = match bytes {
        // Binary AIGER keeps every byte.
        [b'a', b'i', b'g', b' ', b'0'..=b'9', ..] => return latin1(bytes),
        [0xff, 0xfe, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        _ => bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &latin1(chunk.invalid())).collect(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}
