//! Files that are written whole or not at all.

use crate::model::{Error, Result, extension};
use std::fs::{File, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// A file that gets its name only when it is complete. `-`, devices and pipes are written directly.
pub struct Draft {
    path: PathBuf,
    temporary: Option<TempPath>,
}

impl Draft {
    /// A draft of this file, and the stream to write it through.
    pub fn create(path: &Path) -> Result<(Draft, Box<dyn Write + Send>)> {
        let direct = |file| {
            Ok((
                Draft {
                    path: path.into(),
                    temporary: None,
                },
                file,
            ))
        };
        if path == Path::new("-") {
            return direct(Box::new(std::io::stdout()) as Box<dyn Write + Send>);
        }
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return direct(Box::new(
                File::create(path).map_err(|cause| Error::io(path, cause))?,
            ));
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let permissions = target
            .metadata()
            .map_or(Permissions::from_mode(0o666), |existing| {
                existing.permissions()
            });
        let file = tempfile::Builder::new()
            .prefix(".boundsynth")
            .permissions(permissions)
            .tempfile_in(target.parent().unwrap_or(path));
        // The whole error would name the temporary file.
        let failed = |cause: std::io::Error| match cause.kind() {
            std::io::ErrorKind::NotFound => Error::io(path, "its folder does not exist"),
            other => Error::io(path, other),
        };
        let (file, temporary) = file.map_err(failed)?.into_parts();
        Ok((
            Draft {
                path: target,
                temporary: Some(temporary),
            },
            Box::new(file),
        ))
    }

    /// Where the content goes for now.
    pub fn location(&self) -> &Path {
        self.temporary.as_deref().unwrap_or(&self.path)
    }

    /// Gives the file its name. A draft that is dropped instead leaves nothing behind.
    pub fn keep(self) -> Result<()> {
        self.temporary.map_or(Ok(()), |temporary| {
            temporary
                .persist(&self.path)
                .map_err(|cause| Error::io(&self.path, cause.error))
        })
    }
}

pub fn is_compressed(path: &Path) -> bool {
    extension(path) == "gz"
}

/// A reader that has closed its pipe wants no more, which is no error.
pub fn settled(path: &Path, result: std::io::Result<()>) -> Result<()> {
    result.or_else(|cause| {
        if cause.kind() == std::io::ErrorKind::BrokenPipe {
            Ok(())
        } else {
            Err(Error::io(path, cause))
        }
    })
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let (draft, mut file) = Draft::create(path)?;
    settled(
        path,
        file.write_all(content.as_ref()).and_then(|()| file.flush()),
    )?;
    draft.keep()
}

/// Writes to standard output.
pub fn print(content: impl AsRef<[u8]>) -> Result<()> {
    write("-".as_ref(), content)
}
