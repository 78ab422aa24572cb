//! A recorded run that is read as a stream.

use super::error::{Error, Result};
use super::input::Input;
use std::io::{Cursor, Read};
use std::path::Path;

/// A log in CSV or VCD, or a file of traces. Unlike an [`Input`] it is read piece by piece, so a
/// log may be of any length.
pub struct Log {
    pub(crate) name: String,
    pub(crate) reader: Box<dyn Read + Send>,
    pub(crate) clock: Option<String>,
}

impl Log {
    /// Opens a file.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Log> {
        let path = path.as_ref();
        let file = std::fs::File::open(path).map_err(|cause| Error::io(path, cause))?;
        Ok(Log::from_reader(path.display().to_string(), file))
    }

    /// Takes a stream, with a name for messages.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Log {
        Log {
            name: name.into(),
            reader: Box::new(reader),
            clock: None,
        }
    }

    /// As [`Input::sampled_on`].
    pub fn sampled_on(self, clock: impl Into<String>) -> Log {
        Log {
            clock: Some(clock.into()),
            ..self
        }
    }
}

impl From<&Input> for Log {
    fn from(input: &Input) -> Log {
        Log {
            clock: input.clock.clone(),
            ..Log::from_reader(input.name(), Cursor::new(input.text().to_owned()))
        }
    }
}

impl std::fmt::Debug for Log {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Log")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
