//! Which solvers this build has, and which the PATH has.

use super::external::{External, KNOWN_SOLVERS, KnownSolver};
use super::registry::{BUILT_IN, BuiltIn, PREFIXES, require_available};
use super::solver::{Load, Settings, Solver};
use crate::model::{Backend, Result};
use crate::runtime::process::{find_program, program_version};

/// A solver that boundsynth knows, described for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KnownBackend {
    /// As a [`Backend`] is parsed from it.
    pub name: String,
    /// That it is built in, the feature that it needs, or the path of its program.
    pub place: String,
    /// As the solver reports it.
    pub version: String,
    /// What it takes beside clauses, and whether it is incremental.
    pub abilities: String,
}

fn abilities(solver: &mut dyn Solver) -> String {
    let integers = if solver.integers().is_some() {
        "integers, functions"
    } else if solver.quantifiers().is_some() {
        "integers as bits, quantifiers"
    } else {
        "integers as bits"
    };
    let calls = if solver.is_incremental() {
        "incremental"
    } else {
        "starts afresh on each call"
    };
    format!("{integers}, {calls}")
}

impl Backend {
    /// The solvers that are built in or could be, and the outside ones on the PATH.
    pub fn known() -> Vec<KnownBackend> {
        let mut listed: Vec<KnownBackend> = BUILT_IN.iter().map(built_in).collect();
        listed[0].abilities += ", DRAT and LRAT proofs, the choice of `auto`";
        listed.extend(KNOWN_SOLVERS.iter().filter_map(on_path));
        listed
    }

    /// An error if this build lacks the solver, or its program is not found.
    pub fn require_available(&self) -> Result<()> {
        require_available(self)
    }
}

fn built_in(&BuiltIn { name, make }: &BuiltIn) -> KnownBackend {
    let Some(mut solver) = make.and_then(|make| make(Load::FewHardCalls, Settings::default()).ok())
    else {
        let place = format!("needs --features {name}");
        return KnownBackend {
            name: name.into(),
            place,
            version: String::new(),
            abilities: String::new(),
        };
    };
    KnownBackend {
        name: name.into(),
        place: "built in".into(),
        version: solver.version(),
        abilities: abilities(&mut *solver),
    }
}

fn on_path(known: &KnownSolver) -> Option<KnownBackend> {
    let (prefix, _) = PREFIXES
        .iter()
        .find(|(_, format)| *format == known.format)?;
    Some(KnownBackend {
        name: format!("{prefix}:{}", known.command.join(" ")),
        place: find_program(known.command[0])?.display().to_string(),
        version: program_version(known.command[0]).unwrap_or_else(|| "unknown".into()),
        abilities: abilities(&mut External::new(
            known.format,
            vec![known.command[0].into()],
            None,
        )),
    })
}
