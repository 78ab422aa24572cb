//! The solvers. Nothing outside this module knows one by name.

mod cadical;
mod command;
mod external;
#[cfg(feature = "kissat")]
mod kissat;
mod listing;
mod recording;
mod varisat;
#[cfg(feature = "z3")]
mod z3;

#[cfg(test)]
mod conformance;

pub use cadical::refute_with_proof;
pub use command::{Child, find_program, split_command};
pub use listing::listing;

use crate::error::{Error, ErrorKind, Result};
use crate::formats::unknown;
use crate::job::{Context, Phase};
use boundsynth_encodings::constraints::Size;
use boundsynth_encodings::{Constraints, Encoder, Lit, Model, Sink};
use external::{Dialect, External};

pub trait Solver: Sink {
    /// A model under the assumptions, or `None` if there is none. Anything else stops the work.
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model>;

    /// Whether a call profits from the earlier ones.
    fn is_incremental(&self) -> bool {
        true
    }

    fn version(&self) -> String;
}

type Maker = fn() -> Box<dyn Solver>;

/// The first is the choice of `auto`. One without a maker needs the cargo feature of its name.
const BUILT_IN: [(&str, Option<Maker>); 4] = [
    ("cadical", Some(|| Box::new(cadical::Cadical::new()))),
    ("varisat", Some(|| Box::new(varisat::Varisat::new()))),
    #[cfg(feature = "kissat")]
    ("kissat", Some(|| Box::<kissat::Kissat>::default())),
    #[cfg(not(feature = "kissat"))]
    ("kissat", None),
    #[cfg(feature = "z3")]
    ("z3", Some(|| Box::<z3::Z3>::default())),
    #[cfg(not(feature = "z3"))]
    ("z3", None),
];

/// A solver, parsed from `auto`, `cadical`, `varisat`, `kissat`, `z3`, `dimacs:COMMAND` or `smtlib:COMMAND`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Backend(Kind);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Auto,
    BuiltIn(usize),
    Command(Dialect, Vec<String>),
}

impl std::str::FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Backend> {
        let known = || BUILT_IN.iter().map(|solver| solver.0);
        Ok(Backend(match name.split_once(':') {
            Some(("dimacs", command)) => Kind::Command(Dialect::Dimacs, split_command(command)?),
            Some(("smtlib", command)) => Kind::Command(Dialect::SmtLib, split_command(command)?),
            _ if name == "auto" => Kind::Auto,
            _ => Kind::BuiltIn(known().position(|other| other == name).ok_or_else(|| {
                Error::usage(format!("{} (`boundsynth backends` lists them)", unknown("backend", name, known())))
            })?),
        }))
    }
}

impl Backend {
    pub(crate) fn is_auto(&self) -> bool {
        self.0 == Kind::Auto
    }

    pub(crate) fn is_outside(&self) -> bool {
        matches!(self.0, Kind::Command(..))
    }

    pub(crate) fn require_available(&self) -> Result<()> {
        let problem = match &self.0 {
            Kind::BuiltIn(place) if let (name, None) = BUILT_IN[*place] => {
                format!("this build has no `{name}`: build with `--features {name}`")
            }
            Kind::Command(_, words) if command::find_program(&words[0]).is_none() => {
                format!("the solver `{}` was not found", words[0])
            }
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Solver, problem))
    }

    fn solver(&self) -> Box<dyn Solver> {
        let built_in = |place: usize| BUILT_IN[place].1.expect("availability is checked before a job starts")();
        match &self.0 {
            Kind::Auto => built_in(0),
            Kind::BuiltIn(place) => built_in(*place),
            Kind::Command(dialect, words) => Box::new(External::new(*dialect, words.clone())),
        }
    }
}

/// One solver with its constraints so far.
pub struct Session<'a> {
    context: &'a Context,
    constraints: Constraints<Box<dyn Solver>>,
}

impl<'a> Session<'a> {
    pub fn new(context: &'a Context) -> Self {
        let solver = context.options.backend.solver();
        if context.statistics().solver.is_none() {
            let version = solver.version();
            context.statistics().solver = Some(version);
        }
        Session { context, constraints: Constraints::new(solver) }
    }

    pub fn encode<T>(&mut self, encode: impl FnOnce(&mut Encoder) -> T) -> T {
        self.context.timed(Phase::Encoding, || encode(&mut self.constraints))
    }

    pub fn solve(&mut self, assumptions: &[Lit]) -> Option<Model> {
        let size = self.constraints.size;
        let mut statistics = self.context.statistics();
        statistics.solver_calls += 1;
        (statistics.clauses, statistics.variables) = (statistics.clauses, statistics.variables)
            .max((size.constraints, u64::from(size.booleans + size.integers)));
        drop(statistics);
        self.context.timed(Phase::Solving, || self.constraints.sink.solve(assumptions, size))
    }

    pub fn has_integers(&self) -> bool {
        self.constraints.sink.has_integers()
    }

    /// Whether constraints that are switched off now cost more than starting again would.
    pub fn is_cluttered(&self) -> bool {
        !self.constraints.sink.is_incremental() || self.constraints.size.constraints > 3_000_000
    }
}
