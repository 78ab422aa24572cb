//! From the name of a backend to its solver.

use super::cadical::{self, Cadical};
use super::external::{External, KNOWN_SOLVERS};
use super::ipasir::Ipasir;
use super::solver::{BadOption, Load, Settings, Solver};
use super::varisat::{self, Varisat};
use crate::model::wording::unknown;
use crate::model::{
    Backend, BackendKind, EncodingFormat, Error, ErrorKind, MachineEncoding, Options, Result,
};
use crate::runtime::process::{find_program, split_command};
use std::path::Path;

type Maker = fn(Load, Settings) -> Result<Box<dyn Solver>, BadOption>;

pub struct BuiltIn {
    pub name: &'static str,
    /// `None` if this build lacks the cargo feature of that name.
    pub make: Option<Maker>,
}

const Z3: &str = "z3";

pub const BUILT_IN: [BuiltIn; 4] = [
    BuiltIn {
        name: cadical::NAME,
        make: Some(|_, settings| Ok(Box::new(Cadical::new(settings)?))),
    },
    BuiltIn {
        name: varisat::NAME,
        make: Some(|_, settings| Ok(Box::new(Varisat::new(settings)?))),
    },
    BuiltIn {
        name: "kissat",
        #[cfg(feature = "kissat")]
        make: Some(|_, settings| super::kissat::new(settings)),
        #[cfg(not(feature = "kissat"))]
        make: None,
    },
    BuiltIn {
        name: Z3,
        #[cfg(feature = "z3")]
        make: Some(|load, settings| Ok(Box::new(super::z3::Z3::new(load, settings)?))),
        #[cfg(not(feature = "z3"))]
        make: None,
    },
];

/// What stands before the command of an outside solver.
pub const PREFIXES: [(&str, EncodingFormat); 3] = [
    ("dimacs", EncodingFormat::Dimacs),
    ("smtlib", EncodingFormat::Smtlib),
    ("qdimacs", EncodingFormat::Qdimacs),
];

fn maker(name: &str) -> Option<Maker> {
    BUILT_IN.iter().find(|solver| solver.name == name)?.make
}

impl std::str::FromStr for Backend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Backend> {
        let known = || BUILT_IN.iter().map(|solver| solver.name);
        let (prefix, rest) = name.split_once(':').unwrap_or_default();
        let kind = if let Some(&(_, format)) = PREFIXES.iter().find(|(own, _)| *own == prefix) {
            BackendKind::Outside {
                format,
                command: split_command(rest)?,
            }
        } else if prefix == "ipasir" && !rest.is_empty() {
            BackendKind::Library(rest.into())
        } else if name == "auto" {
            BackendKind::Auto
        } else {
            let lack = || {
                Error::usage(format!(
                    "{} (`boundsynth backends` lists them)",
                    unknown("backend", name, known())
                ))
            };
            BackendKind::BuiltIn(known().find(|&other| other == name).ok_or_else(lack)?)
        };
        Ok(Backend { kind })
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
        // The loader looks for a bare name in the system's folders.
        BackendKind::Library(path) if path.parent() != Some(Path::new("")) && !path.is_file() => {
            format!("the library `{}` was not found", path.display())
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Solver, lack))
}

/// The backend itself if it reads this format, or the one that `auto` takes for that.
fn reading(backend: &Backend, wanted: EncodingFormat) -> Option<BackendKind> {
    let is_for_z3 = wanted == EncodingFormat::Smtlib && maker(Z3).is_some();
    match &backend.kind {
        BackendKind::Auto | BackendKind::BuiltIn(Z3) if is_for_z3 => Some(BackendKind::BuiltIn(Z3)),
        BackendKind::Auto => {
            let mut known = KNOWN_SOLVERS.iter();
            let found =
                known.find(|own| own.format == wanted && find_program(own.command[0]).is_some())?;
            let command = found.command.iter().map(|&word| word.into()).collect();
            Some(BackendKind::Outside {
                format: wanted,
                command,
            })
        }
        own @ BackendKind::Outside { format, .. } if *format == wanted => Some(own.clone()),
        _ => None,
    }
}

/// An error unless the backend has a solver for the encoding.
pub fn require_suited(backend: &Backend, encoding: MachineEncoding) -> Result<()> {
    let need = match encoding
        .format()
        .filter(|&format| reading(backend, format).is_none())
    {
        None => return Ok(()),
        Some(EncodingFormat::Qdimacs) => {
            "input-symbolic needs a QBF solver: install depqbf, or give --backend qdimacs:COMMAND"
        }
        Some(_) => "functions needs an SMT solver: install z3, or give --backend smtlib:COMMAND",
    };
    Err(Error::usage(format!("--encoding {need}")))
}

/// An error unless the options name a solver that can start, and that suits their encoding.
pub fn require_usable(options: &Options) -> Result<()> {
    require_available(&options.backend)?;
    require_suited(&options.backend, options.encoding)?;
    let name = match options.backend.kind {
        _ if options.solver_options.is_empty() => return Ok(()),
        BackendKind::Auto => cadical::NAME,
        BackendKind::BuiltIn(name) => name,
        _ => {
            return Err(Error::usage(
                "--solver-option is for the built-in solvers; an outside one has its options in its command",
            ));
        }
    };
    match maker(name).map(|make| make(Load::FewHardCalls, Settings::of(options))) {
        Some(Err(BadOption(option))) => Err(Error::usage(format!(
            "--solver-option: {name} does not take `{option}`"
        ))),
        _ => Ok(()),
    }
}

/// The encoding that the search uses. `docs/performance.md` compares them.
pub fn chosen_encoding(options: &Options) -> MachineEncoding {
    match (options.encoding, &options.backend.kind) {
        (
            MachineEncoding::Auto,
            BackendKind::Outside {
                format: EncodingFormat::Qdimacs,
                ..
            },
        ) => MachineEncoding::InputSymbolic,
        (MachineEncoding::Auto, _) => MachineEncoding::Explicit,
        (named, _) => named,
    }
}

const CHECKED: &str = "the options are checked before a job starts";

pub fn is_cadical(backend: &Backend) -> bool {
    matches!(
        backend.kind,
        BackendKind::Auto | BackendKind::BuiltIn(cadical::NAME)
    )
}

pub fn new_cadical(options: &Options) -> Cadical {
    Cadical::new(Settings::of(options)).expect(CHECKED)
}

pub fn new_solver(options: &Options, load: Load) -> Box<dyn Solver> {
    let backend = &options.backend;
    let kind = match load {
        Load::Quantifiers => reading(backend, EncodingFormat::Qdimacs).expect(CHECKED),
        Load::Functions => reading(backend, EncodingFormat::Smtlib).expect(CHECKED),
        Load::ManyEasyCalls if backend.is_auto() => BackendKind::BuiltIn(varisat::NAME),
        _ => backend.kind.clone(),
    };
    let mut settings = Settings::of(options);
    if kind != backend.kind {
        // They are CaDiCaL's.
        settings.options = &[];
    }
    match kind {
        BackendKind::Auto => Box::new(new_cadical(options)),
        BackendKind::BuiltIn(name) => maker(name).expect(CHECKED)(load, settings).expect(CHECKED),
        BackendKind::Outside { format, command } => {
            Box::new(External::new(format, command, settings.seed))
        }
        BackendKind::Library(path) => Box::new(Ipasir::load(&path)),
        BackendKind::Plugin(plugin) => super::plugin::new_solver(&plugin),
    }
}
