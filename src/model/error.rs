//! What can go wrong, and where.

use std::fmt;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or formula is malformed, unsupported or past a limit.
    Input,
    /// The options have no meaning together.
    Usage,
    /// A solver is missing or misbehaved.
    Solver,
    /// Reading or writing failed.
    Io,
    /// boundsynth has found a fault in itself, such as a witness that its checker refuses.
    Internal,
    /// Work that has no verdict, such as writing an encoding, reached a limit or was cancelled.
    Limit,
}

/// A failure to pose or run a problem. A search that runs out of time or memory is no error: it
/// gives an unknown verdict.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    place: Option<Box<Place>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// The line, and under it a mark at the offending text.
    pub excerpt: String,
}

/// What the calls of this library return.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error without a place, for a program that reports its own in the same way.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error {
            kind,
            message: message.into(),
            place: None,
        }
    }

    /// One of the kind [`ErrorKind::Usage`].
    pub fn usage(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Usage, message)
    }

    pub(crate) fn internal(finding: &str) -> Error {
        let message = format!(
            "internal error in boundsynth {}: {finding}\nPlease report this text with the \
             command and its input files.",
            env!("CARGO_PKG_VERSION")
        );
        Error::new(ErrorKind::Internal, message)
    }

    /// One of the kind [`ErrorKind::Io`], about this file.
    pub fn io(path: &std::path::Path, cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Io, format!("{}: {cause}", path.display()))
    }

    pub(crate) fn at(place: Place, message: String) -> Error {
        Error {
            kind: ErrorKind::Input,
            message,
            place: Some(Box::new(place)),
        }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause in words, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the input, with the line and column from 1, if the fault has a place.
    pub fn location(&self) -> Option<(&str, usize, usize)> {
        self.place
            .as_ref()
            .map(|place| (place.file.as_str(), place.line, place.column))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.place.as_deref() {
            Some(Place {
                file,
                line,
                column,
                excerpt,
            }) => {
                write!(out, "{file}:{line}:{column}: {}\n{excerpt}", self.message)
            }
            None => out.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
