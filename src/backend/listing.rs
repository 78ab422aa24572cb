//! Which solvers this build has, and which the PATH has.

use super::{BUILT_IN, command};

/// Outside solvers to look for, each with its dialect and command.
pub const KNOWN: [(&str, &str); 8] = [
    ("dimacs", "cadical"),
    ("dimacs", "kissat"),
    ("dimacs", "cryptominisat5"),
    ("dimacs", "minisat"),
    ("dimacs", "glucose"),
    ("smtlib", "z3 -in"),
    ("smtlib", "cvc5 --lang smt2"),
    ("smtlib", "yices-smt2"),
];

/// For each backend: its name, where it is, its version and its abilities.
pub fn listing() -> Vec<[String; 4]> {
    let abilities = |integers, incremental| {
        format!(
            "{}, {}",
            if integers { "integers" } else { "integers as bits" },
            if incremental { "incremental" } else { "starts afresh on each call" }
        )
    };
    let mut rows = Vec::new();
    for (name, maker) in BUILT_IN {
        rows.push(match maker.map(|make| make()) {
            Some(solver) => [
                name.into(),
                "built in".into(),
                solver.version(),
                abilities(solver.has_integers(), solver.is_incremental()),
            ],
            None => [name.into(), format!("needs --features {name}"), String::new(), String::new()],
        });
    }
    rows[0][3] += ", DRAT proofs, the choice of `auto`";
    for (dialect, command) in KNOWN {
        let program = command.split(' ').next().unwrap_or(command);
        if let Some(path) = command::find_program(program) {
            let version = command::version(program).unwrap_or_else(|| "unknown".into());
            rows.push([
                format!("{dialect}:{command}"),
                path.display().to_string(),
                version,
                abilities(dialect == "smtlib", false),
            ]);
        }
    }
    rows
}
