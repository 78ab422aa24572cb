//! How a problem is solved, and under which limits.

use super::backend::Backend;
use super::format::EncodingFormat;
use super::progress::{Observer, Progress};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// Which engines may decide a problem. [`Engine::known`] lists them, and `str::parse` reads a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// All that suit the problem, side by side; with a named backend or encoding, no game where a
    /// solver will do.
    #[default]
    Auto,
    /// Those that use a solver.
    Sat,
    /// Those that solve a game, and the others only where bounds or hints leave no choice.
    Game,
    /// The engine of this name alone. The verdict is unknown if it does not apply, or does not
    /// decide.
    Only(&'static str),
    /// As `Auto`, but never the engine of this name.
    Without(&'static str),
}

/// How the search for a machine of a given size becomes constraints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MachineEncoding {
    /// The one that suits the backend, or the format of an exported file.
    #[default]
    Auto,
    /// A table over classes of input letters, for any solver. It may be exponential in the inputs.
    Explicit,
    /// The inputs are universally quantified, for a QBF solver.
    InputSymbolic,
    /// The machine is made of uninterpreted functions, for an SMT solver.
    Functions,
}

impl MachineEncoding {
    /// The only format that can state it, if there is just one.
    pub fn format(self) -> Option<EncodingFormat> {
        match self {
            MachineEncoding::Auto | MachineEncoding::Explicit => None,
            MachineEncoding::InputSymbolic => Some(EncodingFormat::Qdimacs),
            MachineEncoding::Functions => Some(EncodingFormat::Smtlib),
        }
    }
}

/// How weights and ranks become clauses. An SMT solver gets integers whatever this says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbers {
    /// A transitive closure in the place of an annotation's ranks up to 64. Other ranks up to 12
    /// are in the order encoding, and all else is binary.
    #[default]
    Auto,
    /// Bits, with adders and comparators.
    Binary,
    /// The order encoding with totalizers, for ranks up to 128, weights up to 15 and sums up to 64.
    Order,
}

/// How hard a machine or circuit is made smaller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Not at all: the first checked witness is the answer.
    Low,
    /// For a few seconds at most.
    #[default]
    Normal,
    /// Until the time limit, or until nothing more is gained.
    Max,
}

/// What a strategy is built as. Either can be written in any format, but a circuit may have too
/// many states to list, and a machine gives a larger circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WitnessForm {
    /// A machine with few states.
    #[default]
    Machine,
    /// A circuit with few latches and gates.
    Circuit,
    /// A machine if it is small enough to be read, and otherwise a circuit.
    Readable,
    /// A machine with few states, and a small circuit that behaves like it.
    MachineAndCircuit,
}

/// Start from [`Options::default`] and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The solver for constraints.
    pub backend: Backend,
    /// The engines that may decide the problem.
    pub engine: Engine,
    /// The seed of a solver that makes random choices. In an outside solver's command it stands in
    /// for `{seed}`.
    pub solver_seed: Option<u32>,
    /// Names and values of options of the built-in solver, which under `auto` is CaDiCaL.
    pub solver_options: Vec<(String, String)>,
    /// A folder that gets the calls which the search makes to its solvers.
    pub record: Option<PathBuf>,
    /// The encoding of an unknown machine.
    pub encoding: MachineEncoding,
    /// The encoding of numbers in clauses.
    pub numbers: Numbers,
    /// After this time the answer is unknown, or the best machine so far.
    pub timeout: Option<Duration>,
    /// Likewise once the process and its outside solvers have grown by this many megabytes since
    /// the call began; 1800 by default. Calls that run at once pool their limits, so none is
    /// stopped while each keeps to its own.
    pub memory_limit: Option<usize>,
    /// How many searches run at once; by default the cores, but at most 3. With 1, the answer is
    /// the same on every run that reaches no limit.
    pub threads: usize,
    /// Whether to build the machine or tree too; true by default.
    pub witness: bool,
    /// Whether the witness is a machine or a circuit.
    pub form: WitnessForm,
    /// How hard it is made smaller.
    pub effort: Effort,
    /// Give no verdict on trust: one whose [`Evidence`](crate::Evidence) cannot be checked becomes
    /// unknown. False by default.
    pub certify: bool,
    /// So many [queries](crate::Answer::queries) come with a learned machine; by default none.
    pub queries: usize,
    /// In C, each name starts with this, and in Verilog it names the module; by default
    /// `controller` or `environment`.
    pub prefix: Option<String>,
    /// The name of the [header](crate::Format::CHeader) that C includes, in place of having the
    /// declarations itself.
    pub header: Option<String>,
    /// Set this flag from any thread to stop the work as a timeout would.
    pub cancel: Arc<AtomicBool>,
    pub(crate) observer: Option<Observer>,
    /// Where the limits count from, if several jobs share them.
    pub(crate) origin: Option<Origin>,
}

/// Counted once, since that reads several files.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

impl Default for Options {
    fn default() -> Self {
        Options {
            backend: Backend::default(),
            engine: Engine::default(),
            solver_seed: None,
            solver_options: Vec::new(),
            record: None,
            encoding: MachineEncoding::default(),
            numbers: Numbers::default(),
            timeout: None,
            memory_limit: Some(1800),
            threads: (*CORES).min(3),
            witness: true,
            form: WitnessForm::default(),
            effort: Effort::default(),
            certify: false,
            queries: 0,
            prefix: None,
            header: None,
            cancel: Arc::default(),
            observer: None,
            origin: None,
        }
    }
}

impl Options {
    /// Calls `observe` while the work goes on: ten times a second, and when there is a better
    /// answer. It runs on the thread that made the call, which watches the limits, so it should
    /// return soon. Work that ends within 10 ms reports nothing.
    ///
    /// ```
    /// use boundsynth::Options;
    /// use std::sync::atomic::Ordering;
    ///
    /// // Stop at the first machine that is small enough.
    /// let mut options = Options::default();
    /// let cancel = options.cancel.clone();
    /// options.on_progress(move |progress| {
    ///     if progress.best.and_then(|best| best.states()).is_some_and(|states| states <= 8) {
    ///         cancel.store(true, Ordering::Relaxed);
    ///     }
    /// });
    /// ```
    pub fn on_progress(&mut self, observe: impl Fn(&Progress) + Send + Sync + 'static) {
        self.observer = Some(Observer::new(observe));
    }

    /// What remains of the timeout, which is all of it unless the limits were
    /// [started](Self::start_limits).
    pub fn time_left(&self) -> Option<Duration> {
        let used = self
            .origin
            .map_or(Duration::ZERO, |origin| origin.time.elapsed());
        self.timeout.map(|timeout| timeout.saturating_sub(used))
    }

    /// Certifying takes a witness even where none is to be shown.
    pub(crate) fn needs_witness(&self) -> bool {
        self.witness || self.certify
    }

    /// A named backend or encoding asks for the solver, so it leaves the games out unless they are
    /// asked for too.
    pub(crate) fn uses_games(&self) -> bool {
        let names_solver = !self.backend.is_auto() || self.encoding != MachineEncoding::Auto;
        self.engine == Engine::Game || self.engine != Engine::Sat && !names_solver
    }
}

/// The time and the memory in use from which limits count.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub time: Instant,
    pub bytes: usize,
}
