//! Files that are written whole or not at all.

use super::unnamed;
use crate::model::{Error, Result, extension};
use std::fs::{File, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

const PREFIX: &str = ".boundsynth";

/// A file that gets its name only when it is complete. `-`, devices and pipes are written directly.
pub struct Draft {
    path: PathBuf,
    content: Content,
}

/// Where the content is until then.
enum Content {
    InPlace,
    /// Nothing is left of it even if the process is killed.
    Unnamed(File),
    Temporary(TempPath),
}

impl Draft {
    /// A draft of this file, and the stream to write it through.
    pub fn create(path: &Path) -> Result<(Draft, Box<dyn Write + Send>)> {
        let in_place = Draft {
            path: path.into(),
            content: Content::InPlace,
        };
        if path == Path::new("-") {
            return Ok((in_place, Box::new(std::io::stdout())));
        }
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            let device = File::create(path).map_err(|cause| Error::io(path, cause))?;
            return Ok((in_place, Box::new(device)));
        }
        let target = path.canonicalize().unwrap_or_else(|_| whole_path(path));
        // The whole error would name the temporary file.
        let failed = |cause: std::io::Error| match cause.kind() {
            std::io::ErrorKind::NotFound => Error::io(path, "its folder does not exist"),
            other => Error::io(path, other),
        };
        let (file, content) = beside(&target).map_err(failed)?;
        Ok((
            Draft {
                path: target,
                content,
            },
            Box::new(file),
        ))
    }

    /// Gives the file its name. A draft that is dropped instead leaves nothing behind.
    pub fn keep(self) -> Result<()> {
        let failed = |cause| Error::io(&self.path, cause);
        let temporary = match self.content {
            Content::InPlace => return Ok(()),
            Content::Temporary(temporary) => temporary,
            // A link cannot replace a file, but a renaming can.
            Content::Unnamed(file) => tempfile::Builder::new()
                .prefix(PREFIX)
                .make_in(folder_of(&self.path), |name| unnamed::link(&file, name))
                .map_err(failed)?
                .into_temp_path(),
        };
        temporary
            .persist(&self.path)
            .map_err(|cause| failed(cause.error))
    }
}

/// The path from the root, with no link or `..` among its folders, as far as they exist.
pub fn whole_path(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    match (folder_of(&path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path,
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// A new file in the target's folder, with the target's permissions.
fn beside(target: &Path) -> std::io::Result<(File, Content)> {
    let permissions = target
        .metadata()
        .map_or(Permissions::from_mode(0o666), |existing| {
            existing.permissions()
        });
    if let Ok(file) = unnamed::create(folder_of(target), &permissions) {
        return Ok((file.try_clone()?, Content::Unnamed(file)));
    }
    let mut builder = tempfile::Builder::new();
    let named = builder
        .prefix(PREFIX)
        .permissions(permissions)
        .tempfile_in(folder_of(target))?;
    let (file, temporary) = named.into_parts();
    Ok((file, Content::Temporary(temporary)))
}

/// The refusal of an output that is also an input.
pub fn over_input(path: &Path) -> Error {
    Error::usage(format!(
        "{} is an input, so it is not written over; choose another name",
        path.display()
    ))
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
