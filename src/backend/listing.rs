//! Which solvers this build has, and which the PATH has.

use super::external::{External, KNOWN_SOLVERS, KnownSolver};
use super::registry::{BUILT_IN, BuiltIn};
use super::solver::Load;
use super::solver::Solver;
use crate::model::SolverLanguage;
use crate::runtime::process::{find_program, program_version};

pub struct Listed {
    /// As `--backend` takes it.
    pub name: String,
    pub place: String,
    pub version: String,
    pub abilities: String,
}

fn abilities(solver: &dyn Solver) -> String {
    let integers = if solver.has_integers() {
        "integers"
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

pub fn listing() -> Vec<Listed> {
    let mut listed: Vec<Listed> = BUILT_IN.iter().map(built_in).collect();
    listed[0].abilities += ", DRAT proofs, the choice of `auto`";
    listed.extend(KNOWN_SOLVERS.iter().filter_map(on_path));
    listed
}

fn built_in(&BuiltIn { name, make }: &BuiltIn) -> Listed {
    let Some(solver) = make.map(|make| make(Load::FewHardCalls)) else {
        let place = format!("needs --features {name}");
        return Listed {
            name: name.into(),
            place,
            version: String::new(),
            abilities: String::new(),
        };
    };
    Listed {
        name: name.into(),
        place: "built in".into(),
        version: solver.version(),
        abilities: abilities(&*solver),
    }
}

fn on_path(known: &KnownSolver) -> Option<Listed> {
    let prefix = if known.language == SolverLanguage::Dimacs {
        "dimacs"
    } else {
        "smtlib"
    };
    Some(Listed {
        name: format!("{prefix}:{}", known.command.join(" ")),
        place: find_program(known.command[0])?.display().to_string(),
        version: program_version(known.command[0]).unwrap_or_else(|| "unknown".into()),
        abilities: abilities(&External::new(
            known.language,
            vec![known.command[0].into()],
        )),
    })
}
