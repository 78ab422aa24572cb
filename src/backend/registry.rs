//! From the name of a backend to its solver.

use super::external::External;
use super::solver::{Load, Solver};
use crate::model::wording::unknown;
use crate::model::{Backend, BackendKind, Error, ErrorKind, Result, SolverLanguage};
use crate::runtime::process::{find_program, split_command};

pub struct BuiltIn {
    pub name: &'static str,
    /// `None` if this build lacks the cargo feature of that name.
    pub make: Option<fn(Load) -> Box<dyn Solver>>,
}

pub const BUILT_IN: [BuiltIn; 4] = [
    BuiltIn {
        name: super::cadical::NAME,
        make: Some(|_| Box::new(super::cadical::Cadical::new())),
    },
    BuiltIn {
        name: super::varisat::NAME,
        make: Some(|_| Box::new(super::varisat::Varisat::new())),
    },
    BuiltIn {
        name: "kissat",
        #[cfg(feature = "kissat")]
        make: Some(|_| super::kissat::new()),
        #[cfg(not(feature = "kissat"))]
        make: None,
    },
    BuiltIn {
        name: "z3",
        #[cfg(feature = "z3")]
        make: Some(|load| Box::new(super::z3::Z3::new(load))),
        #[cfg(not(feature = "z3"))]
        make: None,
    },
];

fn maker(name: &str) -> Option<fn(Load) -> Box<dyn Solver>> {
    BUILT_IN.iter().find(|solver| solver.name == name)?.make
}

impl std::str::FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Backend> {
        let outside = |language, command| {
            Ok(BackendKind::Outside {
                language,
                command: split_command(command)?,
            })
        };
        let known = || BUILT_IN.iter().map(|solver| solver.name);
        let kind = match name.split_once(':') {
            Some(("dimacs", command)) => outside(SolverLanguage::Dimacs, command),
            Some(("smtlib", command)) => outside(SolverLanguage::SmtLib, command),
            _ if name == "auto" => Ok(BackendKind::Auto),
            _ => known()
                .find(|&other| other == name)
                .map(BackendKind::BuiltIn)
                .ok_or_else(|| {
                    Error::usage(format!(
                        "{} (`boundsynth backends` lists them)",
                        unknown("backend", name, known())
                    ))
                }),
        };
        kind.map(|kind| Backend { kind })
    }
}

pub fn require_available(backend: &Backend) -> Result<()> {
    let lack = match &backend.kind {
        BackendKind::BuiltIn(name) if maker(name).is_none() => {
            format!("this build has no `{name}`: build with `--features {name}`")
        }
        BackendKind::Outside { command, .. } if find_program(&command[0]).is_none() => {
            format!("the solver `{}` was not found", command[0])
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Solver, lack))
}

pub fn new_solver(backend: &Backend, load: Load) -> Box<dyn Solver> {
    let built_in = |name| maker(name).expect("availability is checked before a job starts")(load);
    match &backend.kind {
        BackendKind::Auto => built_in(match load {
            Load::ManyEasyCalls => super::varisat::NAME,
            Load::FewHardCalls | Load::Sums => super::cadical::NAME,
        }),
        BackendKind::BuiltIn(name) => built_in(name),
        BackendKind::Outside { language, command } => {
            Box::new(External::new(*language, command.clone()))
        }
        BackendKind::Plugin(plugin) => super::plugin::new_solver(plugin),
    }
}
