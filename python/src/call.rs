//! Runs a call of the library without the interpreter's lock, and yet hears Ctrl-C.

use crate::answer_class::Answer;
use crate::{backend, warnings};
use boundsynth::plumbing::{refusal, wait_for_stragglers};
use boundsynth::{Error, ErrorKind, Options, Progress, Result, WitnessForm};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// The keyword arguments that say how to solve. `None` is the library's default.
#[derive(Default, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    backend: Option<String>,
    /// For a backend that is an object of Python.
    sessions: Option<Py<PyAny>>,
    solver_seed: Option<u32>,
    solver_options: Vec<(String, String)>,
    record: Option<PathBuf>,
    encoding: Option<String>,
    engine: Option<String>,
    numbers: Option<String>,
    effort: Option<String>,
    timeout: Option<f64>,
    memory_limit: Option<usize>,
    threads: Option<usize>,
    ask: Option<usize>,
    realizability: bool,
    certify: bool,
    circuit: bool,
    progress: Option<Py<PyAny>>,
}

/// The word's meaning, or else the default.
fn chosen<T: Default + std::str::FromStr<Err = Error>>(word: &Option<String>) -> Result<T> {
    word.as_deref().map_or_else(|| Ok(T::default()), str::parse)
}

fn duration(seconds: f64) -> Result<Duration> {
    let time = Duration::try_from_secs_f64(seconds)
        .ok()
        .filter(|time| !time.is_zero());
    time.ok_or_else(|| Error::usage("timeout must be a positive number of seconds"))
}

impl Settings {
    fn options(&self) -> Result<Options> {
        if self.threads == Some(0) || self.memory_limit == Some(0) {
            return Err(Error::usage("threads and memory_limit must be at least 1"));
        }
        let mut options = Options::default();
        options.backend = chosen(&self.backend)?;
        options.solver_seed = self.solver_seed;
        options.solver_options = self.solver_options.clone();
        options.record = self.record.clone();
        options.encoding = chosen(&self.encoding)?;
        options.engine = chosen(&self.engine)?;
        options.numbers = chosen(&self.numbers)?;
        options.effort = chosen(&self.effort)?;
        options.timeout = self.timeout.map(duration).transpose()?;
        options.memory_limit = self.memory_limit.or(options.memory_limit);
        options.threads = self.threads.unwrap_or(options.threads);
        options.witness = !self.realizability;
        options.queries = self.ask.unwrap_or(0);
        options.certify = self.certify;
        if self.circuit {
            options.form = WitnessForm::Circuit;
        }
        Ok(options)
    }

    /// The library reports progress on the calling thread, which is where Python runs its signal
    /// handlers. An exception from one of them, or from the user's callback or solver, stops the work and is
    /// raised in place of its result.
    pub fn run<T: Send>(
        mut self,
        py: Python,
        work: impl FnOnce(&Options) -> Result<T> + Send,
    ) -> PyResult<T> {
        let mut options = self.options().map_err(raised)?;
        let exception: Arc<Mutex<Option<PyErr>>> = Arc::default();
        let (caught, cancel) = (exception.clone(), options.cancel.clone());
        let stop = move |error| {
            caught
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .get_or_insert(error);
            cancel.store(true, Ordering::Relaxed);
        };
        if let Some(sessions) = self.sessions.take() {
            options.backend = backend::backend(sessions, Box::new(stop.clone()));
        }
        let cancel = options.cancel.clone();
        options.on_progress(move |progress| {
            if !progress.is_last
                && !cancel.load(Ordering::Relaxed)
                && let Some(Err(error)) =
                    Python::try_attach(|py| report(py, progress, self.progress.as_ref()))
            {
                stop(error);
            }
        });
        let result = py.detach(|| {
            wait_for_stragglers();
            refusal::set_room_to_unwind_aside();
            options.start_limits();
            work(&options)
        });
        if let Some(error) = exception
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
        {
            return Err(error);
        }
        warnings::pass_on(py)?;
        result.map_err(raised)
    }
}

/// A limit that the user has set gives an unknown verdict, but one that the system imposes is an error.
pub fn unless_refused(answer: boundsynth::Answer) -> PyResult<Answer> {
    let is_refusal =
        |reason: &&str| reason.contains(refusal::MESSAGE) || reason.contains(refusal::NO_THREAD);
    match answer.reason().filter(is_refusal) {
        Some(reason) if answer.verdict().truth().is_none() => {
            Err(raised(Error::new(ErrorKind::Limit, reason)))
        }
        _ => Ok(answer.into()),
    }
}

/// For work that takes no options: it is waited for under the default limits.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    Settings::default().run(py, |options| options.within_limits(work))
}

fn report(py: Python, progress: &Progress, callback: Option<&Py<PyAny>>) -> PyResult<()> {
    py.check_signals()?;
    if let Some(callback) = callback {
        let best = progress.best.cloned().map(Answer::from);
        callback.call1(
            py,
            (progress.elapsed.as_secs_f64(), progress.activity, best),
        )?;
    }
    Ok(())
}

/// The package's exception for an error of the library.
pub fn raised(error: Error) -> PyErr {
    Python::attach(|py| {
        let kind = match error.kind() {
            ErrorKind::Limit if error.message().contains(refusal::MESSAGE) => "Memory".into(),
            other => format!("{other:?}"),
        };
        let parts = (kind, error.to_string(), error.message(), error.location());
        let errors = py.import("boundsynth._errors");
        match errors.and_then(|errors| errors.call_method1("exception", parts)) {
            Ok(exception) => PyErr::from_value(exception),
            Err(failure) => failure,
        }
    })
}
