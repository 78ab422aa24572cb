//! Loads inputs, and places faults in them.

use super::decoding::{Decoded, decode};
use super::faults::{Fault, Parsed};
use super::spectra;
use crate::model::{Error, ErrorKind, FileId, Input, Place, Result, limits};
use boundsynth_data::budget;
use flate2::bufread::MultiGzDecoder;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

fn too_large(name: &str, limit: u64) -> Error {
    Error::new(
        ErrorKind::Input,
        format!("{name}: the file passes the limit of {} MB", limit >> 20),
    )
}

impl Input {
    /// Reads a file, and those that it imports if it is in Spectra.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Input> {
        let mut input = Input::of_one_file(path.as_ref())?;
        let folder = path.as_ref().parent().unwrap_or("".as_ref());
        // The reader says which one is missing, since it knows the line.
        for written in spectra::imports(input.text())
            .into_iter()
            .take(limits::IMPORTS)
        {
            let path = folder.join(&written);
            input.imports.extend(
                path.is_file()
                    .then(|| Input::of_one_file(&path).ok())
                    .flatten()
                    .map(|own| (written, own)),
            );
        }
        Ok(input)
    }

    fn of_one_file(path: &Path) -> Result<Input> {
        let failed = |cause| Error::io(path, cause);
        let file = std::fs::File::open(path).map_err(failed)?;
        let name = path.display().to_string();
        if file.metadata().map_err(failed)?.len() > limits::FILE_BYTES {
            return Err(too_large(&name, limits::FILE_BYTES));
        }
        Ok(Input {
            file: FileId::of(path),
            ..Input::from_reader(name, file)?
        })
    }

    /// Reads a stream to its end.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Input> {
        Input::read_at_most(name.into(), reader, limits::FILE_BYTES)
    }

    /// Reads an exported encoding or a solver's reply, which may be far larger than other inputs,
    /// and compressed with gzip.
    pub fn from_solver_file(path: impl AsRef<Path>) -> Result<Input> {
        const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
        let path = path.as_ref();
        let file = std::fs::File::open(path).map_err(|cause| Error::io(path, cause))?;
        let mut file = BufReader::new(file);
        let name = path.display().to_string();
        if file
            .fill_buf()
            .is_ok_and(|start| start.starts_with(&GZIP_MARK))
        {
            Input::read_at_most(name, MultiGzDecoder::new(file), limits::ENCODING_BYTES)
        } else {
            Input::read_at_most(name, file, limits::ENCODING_BYTES)
        }
    }

    pub(crate) fn read_at_most(name: String, reader: impl Read, limit: u64) -> Result<Input> {
        /// The limits are looked at after so many bytes.
        const PART: u64 = 1 << 20;
        let (mut bytes, mut reader) = (Vec::new(), reader.take(limit + 1));
        let failed = |cause| Error::io(name.as_ref(), cause);
        while (&mut reader)
            .take(PART)
            .read_to_end(&mut bytes)
            .map_err(failed)? as u64
            == PART
        {
            budget::checkpoint();
        }
        if bytes.len() as u64 > limit {
            return Err(too_large(&name, limit));
        }
        Ok(Input::from_bytes(name, bytes))
    }

    fn from_bytes(name: String, bytes: Vec<u8>) -> Input {
        let Decoded { text, is_guessed } = decode(bytes);
        Input {
            name,
            text: text.into(),
            is_guessed,
            file: None,
            clock: None,
            imports: Vec::new(),
        }
    }

    /// Takes text from memory. The format is told from the content, unless the name has a known
    /// extension.
    pub fn from_text(name: impl Into<String>, text: &str) -> Input {
        Input::from_bytes(name.into(), text.into())
    }

    pub(crate) fn parse<T>(&self, parser: impl FnOnce(&str) -> Parsed<T>) -> Result<T> {
        parser(&self.text).map_err(|fault| self.locate(fault, 1))
    }

    /// Gives the fault its line and column, and an excerpt that points at it. The text may be a
    /// part of its file.
    pub(super) fn locate(&self, Fault { span, message }: Fault, first_line: usize) -> Error {
        let start = self
            .text
            .floor_char_boundary(span.start.min(self.text.trim_end().len()));
        let before = self.text[..start].rsplit('\n').next().unwrap_or("");
        let after = self.text[start..].split('\n').next().unwrap_or("");
        let marked = after
            .char_indices()
            .take_while(|(at, _)| start + at < span.end)
            .count();
        let place = Place {
            file: self.name.clone(),
            line: self.text[..start].matches('\n').count() + first_line,
            column: before.chars().count() + 1,
            excerpt: excerpt(before, after, marked),
        };
        Error::at(place, self.with_likely_cause(message, before, after))
    }

    /// Many faults come from how the file was saved, which its user cannot see.
    fn with_likely_cause(&self, message: String, before: &str, after: &str) -> String {
        match after.chars().next() {
            _ if self.text.trim().is_empty() => format!("there is no text: {message}"),
            _ if self.is_guessed && self.text.contains('\0') => {
                "this is not a text file; if it is compressed, unpack it first".into()
            }
            Some(odd) if odd.escape_debug().len() > 2 => {
                format!(
                    "{message} (here is the invisible character U+{:04X})",
                    u32::from(odd)
                )
            }
            _ if self.is_guessed && !(before.is_ascii() && after.is_ascii()) => {
                format!(
                    "{message} (this line was read as Latin-1; if it is not, save the \
                     file as UTF-8)"
                )
            }
            _ => message,
        }
    }
}

/// The line around a place, and under it a mark at so many characters from there.
fn excerpt(before: &str, after: &str, marked: usize) -> String {
    const CONTEXT: usize = 50;
    let column = before.chars().count();
    let shown = before
        .chars()
        .skip(column.saturating_sub(CONTEXT))
        .chain(after.chars().take(CONTEXT));
    let line: String = shown
        .map(|character| {
            if character.is_control() {
                ' '
            } else {
                character
            }
        })
        .collect();
    format!(
        "  {line}\n  {}{}",
        " ".repeat(column.min(CONTEXT)),
        "^".repeat(marked.clamp(1, CONTEXT))
    )
}
