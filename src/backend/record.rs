//! Writes the calls that a solver gets into a folder, while it answers them.

use super::recording::Recording;
use super::solver::{Load, Solver};
use crate::formats::write::icnf;
use crate::formats::write::output::Draft;
use crate::model::{Confirmation, EncodingFormat, Error, Result};
use crate::runtime::locked;
use boundsynth_data::budget::Stop;
use boundsynth_encodings::{
    Block, FunctionSink, Inequality, IntegerSink, Lit, Model, QuantifierSink, Sink, Size,
};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// By folder, the number of the last solver.
static NUMBERS: Mutex<BTreeMap<PathBuf, u64>> = Mutex::new(BTreeMap::new());

/// Makes the folder. The numbers go on after those of its files, so that none is written over.
pub fn prepare_folder(folder: &Path) -> Result<()> {
    let failed = |cause| Error::io(folder, cause);
    std::fs::create_dir_all(folder).map_err(failed)?;
    let number = |entry: std::fs::DirEntry| {
        entry
            .file_name()
            .to_str()?
            .split(['.', '-'])
            .next()?
            .parse::<u32>()
            .ok()
    };
    let last = folder
        .read_dir()
        .map_err(failed)?
        .flatten()
        .filter_map(number)
        .max();
    let mut numbers = locked(&NUMBERS);
    let known = numbers.entry(folder.into()).or_default();
    *known = u64::from(last.unwrap_or(0)).max(*known);
    Ok(())
}

/// The path of a new solver's files, without their extension.
fn next_stem(folder: &Path) -> PathBuf {
    let mut numbers = locked(&NUMBERS);
    let number = numbers.entry(folder.into()).or_default();
    *number += 1;
    folder.join(format!("{number:05}"))
}

fn or_stop<T>(result: Result<T>) -> T {
    result.unwrap_or_else(|error| Stop::Failed(format!("--record: {error}")).raise())
}

/// Clauses go into one file of iCNF. Other constraints have no such format, so each call gets a file.
pub fn recorded(mut solver: Box<dyn Solver>, load: Load, folder: &Path) -> Box<dyn Solver> {
    let stem = next_stem(folder);
    let format = match (solver.integers().is_some(), load) {
        (true, _) => EncodingFormat::Smtlib,
        (_, Load::Quantifiers) => EncodingFormat::Qdimacs,
        _ => {
            let log = Incremental::create(stem.with_extension("icnf"));
            return Box::new(Recorded { solver, log });
        }
    };
    let recording = Recording::new(format);
    let log = CallByCall {
        stem,
        calls: 0,
        recording,
    };
    Box::new(Recorded { solver, log })
}

trait Log {
    fn sink(&mut self) -> &mut dyn Sink;

    /// It comes before the solver starts, which may never end.
    fn call(&mut self, assumptions: &[Lit], size: Size);

    fn answer(&mut self, _is_satisfiable: bool) {}
}

type Writer = icnf::Writer<Box<dyn Write + Send>>;

/// The file is finished when the solver is dropped, also at a limit.
struct Incremental {
    path: PathBuf,
    open: Option<(Draft, Writer)>,
}

impl Incremental {
    fn create(path: PathBuf) -> Incremental {
        let (draft, file) = or_stop(Draft::create(&path));
        let open = Some((draft, Writer::new(file)));
        Incremental { path, open }
    }

    fn writer(&mut self) -> &mut Writer {
        let (_, writer) = self.open.as_mut().expect("it is open until it is dropped");
        writer
    }
}

impl Log for Incremental {
    fn sink(&mut self) -> &mut dyn Sink {
        self.writer()
    }

    fn call(&mut self, assumptions: &[Lit], _: Size) {
        self.writer().call(assumptions);
    }

    fn answer(&mut self, is_satisfiable: bool) {
        self.writer().answer(is_satisfiable);
    }
}

impl Drop for Incremental {
    fn drop(&mut self) {
        if let Some((draft, writer)) = self.open.take().filter(|(_, writer)| writer.has_calls()) {
            let written = writer
                .finish()
                .map_err(|cause| Error::io(&self.path, cause));
            if let Err(error) = written.and_then(|()| draft.keep()) {
                log::warn!("the calls of one solver were not recorded: {error}");
            }
        }
    }
}

struct CallByCall {
    stem: PathBuf,
    calls: usize,
    recording: Recording,
}

impl Log for CallByCall {
    fn sink(&mut self) -> &mut dyn Sink {
        &mut self.recording
    }

    fn call(&mut self, assumptions: &[Lit], size: Size) {
        self.calls += 1;
        let mut path = self.stem.clone();
        path.as_mut_os_string().push(format!(
            "-{}.{}",
            self.calls,
            self.recording.format.extension()
        ));
        let (draft, file) = or_stop(Draft::create(&path));
        let written = self.recording.write(file, assumptions, size);
        or_stop(
            written
                .map_err(|cause| Error::io(&path, cause))
                .and_then(|()| draft.keep()),
        );
    }
}

/// The log comes first, so that its file is finished before a large solver is freed.
struct Recorded<L> {
    log: L,
    solver: Box<dyn Solver>,
}

impl<L: Log> Recorded<L> {
    fn sinks(&mut self) -> impl Iterator<Item = &mut dyn Sink> {
        [self.log.sink(), &mut self.solver].into_iter()
    }
}

impl<L: Log> Sink for Recorded<L> {
    fn clause(&mut self, literals: &[Lit]) {
        self.sinks().for_each(|sink| sink.clause(literals));
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.sinks().for_each(|sink| sink.declare_boolean(variable));
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        let both = self.sinks().all(|sink| sink.integers().is_some());
        both.then_some(self as _)
    }

    fn quantifiers(&mut self) -> Option<&mut dyn QuantifierSink> {
        let both = self.sinks().all(|sink| sink.quantifiers().is_some());
        both.then_some(self as _)
    }

    fn functions(&mut self) -> Option<&mut dyn FunctionSink> {
        let both = self.sinks().all(|sink| sink.functions().is_some());
        both.then_some(self as _)
    }
}

impl<L: Log> IntegerSink for Recorded<L> {
    fn declare_integer(&mut self, number: u32) {
        self.sinks()
            .filter_map(Sink::integers)
            .for_each(|sink| sink.declare_integer(number));
    }

    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.sinks()
            .filter_map(Sink::integers)
            .for_each(|sink| sink.inequality(literals, inequality));
    }
}

impl<L: Log> QuantifierSink for Recorded<L> {
    fn quantify(&mut self, variable: Lit, block: Block) {
        self.sinks()
            .filter_map(Sink::quantifiers)
            .for_each(|sink| sink.quantify(variable, block));
    }
}

impl<L: Log> FunctionSink for Recorded<L> {
    fn declaration(&mut self, command: &str) {
        self.sinks()
            .filter_map(Sink::functions)
            .for_each(|sink| sink.declaration(command));
    }

    fn assertion(&mut self, command: &str) {
        self.sinks()
            .filter_map(Sink::functions)
            .for_each(|sink| sink.assertion(command));
    }
}

impl<L: Log> Solver for Recorded<L> {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        self.log.call(assumptions, size);
        let model = self.solver.solve(assumptions, size);
        self.log.answer(model.is_some());
        model
    }

    fn confirmation(&self) -> Confirmation {
        self.solver.confirmation()
    }

    fn is_incremental(&self) -> bool {
        self.solver.is_incremental()
    }

    fn version(&self) -> String {
        self.solver.version()
    }
}
