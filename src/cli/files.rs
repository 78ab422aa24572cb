//! The files of one command. None that it reads is written over, and none is written twice.

use crate::plumbing::{FileId, output};
use crate::{Error, Input, Log, Result};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Files {
    has_read_standard_input: bool,
    inputs: Vec<FileId>,
    /// Each by its whole path, since it may not exist yet.
    outputs: Vec<(PathBuf, Option<FileId>)>,
}

fn files() -> MutexGuard<'static, Files> {
    static FILES: Mutex<Files> = Mutex::new(Files {
        has_read_standard_input: false,
        inputs: Vec::new(),
        outputs: Vec::new(),
    });
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says that the command will write these files. It comes before any reading, so that a slip
/// fails before the work and not after it.
pub fn claim<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<()> {
    let mut files = files();
    for path in paths {
        let path = path.as_ref();
        let id = FileId::of(path);
        if path == "-" || id.is_none() && path.exists() {
            continue;
        }
        let whole = output::whole_path(path);
        if files.outputs.iter().any(|(other, _)| *other == whole) {
            return Err(Error::usage(format!(
                "{} is named for two outputs",
                path.display()
            )));
        }
        files.outputs.push((whole, id));
    }
    Ok(())
}

/// For an output whose name is known only once the inputs are read.
pub fn require_unread(path: &Path) -> Result<()> {
    if FileId::of(path).is_some_and(|id| files().inputs.contains(&id)) {
        return Err(output::over_input(path));
    }
    Ok(())
}

/// For a file that something else reads.
pub fn require_unclaimed(path: &Path) -> Result<()> {
    let id = FileId::of(path);
    if id.is_some() && files().outputs.iter().any(|(_, claimed)| *claimed == id) {
        return Err(output::over_input(path));
    }
    Ok(())
}

/// `-` is standard input.
pub fn read(path: &Path) -> Result<Input> {
    read_by(path, |path| Input::from_path(path))
}

pub fn read_optional(path: &Option<PathBuf>) -> Result<Option<Input>> {
    path.as_deref().map(read).transpose()
}

/// The same for an encoding or a solver's reply.
pub fn read_solver_file(path: &Path) -> Result<Input> {
    read_by(path, |path| Input::from_solver_file(path))
}

/// The same for a log that is read as a stream.
pub fn open_log(path: &Path) -> Result<Log> {
    match note_reading(path)? {
        true => Ok(Log::from_reader(STANDARD_INPUT, std::io::stdin())),
        false => Log::from_path(path),
    }
}

const STANDARD_INPUT: &str = "standard input";

fn read_by(path: &Path, from_path: fn(&Path) -> Result<Input>) -> Result<Input> {
    match note_reading(path)? {
        true => Input::from_reader(STANDARD_INPUT, std::io::stdin()),
        false => from_path(path),
    }
}

/// Returns whether it is standard input.
fn note_reading(path: &Path) -> Result<bool> {
    // The shell may have opened a file as standard input.
    let file = if path == "-" {
        Path::new("/dev/stdin")
    } else {
        path
    };
    require_unclaimed(file)?;
    files().inputs.extend(FileId::of(file));
    if path == "-" && std::mem::replace(&mut files().has_read_standard_input, true) {
        return Err(Error::usage(
            "`-` is given twice, but standard input can be read only once",
        ));
    }
    Ok(path == "-")
}
