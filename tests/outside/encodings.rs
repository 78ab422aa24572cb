//! The input-symbolic encoding and that by functions, on their solvers.

use crate::support::Folder;

/// Each with a backend, and with the command that solves its exported file.
const ENCODINGS: [(&str, &str, &str); 3] = [
    ("input-symbolic", "qdimacs:depqbf", "depqbf --qdo file"),
    ("functions", "smtlib:z3 -in", "z3 -smt2 file"),
    ("functions", "z3", "z3 -smt2 file"),
];

/// The least bound at which each is realizable.
const PROBLEMS: [(&str, usize); 10] = [
    ("arbiter.tlsf -p n=3", 3),
    (
        "arbiter.json --partial arbiter-idle.toml --examples arbiter.traces",
        3,
    ),
    ("-f 'G(X o <-> i)' --ins i --semantics moore", 2),
    ("-f 'G(o <-> i)' --ins i --state-labelled", 2),
    ("-f 'G F o & G F !o' --outs o", 2),
    ("kitchen.toml --words 'soup fish'", 2),
    (
        "-f 'G(r -> F g)' --ins r --can 'G(!r & (g <-> X !g))' --can 'G(r & g)'",
        2,
    ),
    (
        "-f 'G(r -> F g)' --ins r --always-can 'F(!r & !g & X(!r & g))' --always-can 'F !g' --can 'G r' --prefer 'G !g'",
        2,
    ),
    ("-f 'G(r -> X g)' --ins r --words '({!g} {g}+)*'", 2),
    (
        "-f 'G F o' --ins i --outs o --semantics moore --words '{!o} {!o} {o}'",
        3,
    ),
];

fn verdicts(least: usize) -> impl Iterator<Item = (usize, &'static str)> {
    let around = [(least - 1, "UNREALIZABLE"), (least, "REALIZABLE")];
    around.into_iter().filter(|&(states, _)| states > 0)
}

#[test]
fn each_encoding_has_the_same_minimum_in_the_search_and_as_a_file() {
    let folder = Folder::new();
    for (problem, least) in PROBLEMS {
        for (states, verdict) in verdicts(least) {
            let posed = format!("synth {problem} --sys-states {states}");
            for (encoding, backend, solver) in [("explicit", "cadical", "cadical file")]
                .iter()
                .chain(&ENCODINGS)
            {
                folder.expect(
                    &format!("{posed} --encoding {encoding} --backend '{backend}'"),
                    verdict,
                );
                folder.shell(&format!("rm -f file; boundsynth encode {posed} --encoding {encoding} -o file && {solver} > answer"));
                folder.expect("decode file answer", verdict);
            }
        }
    }
}

#[test]
fn they_serve_against_bounded_opponents_and_under_certify() {
    let folder = Folder::new();
    let guessing = "synth -f 'F G(guess <-> X coin)' --ins coin";
    for (encoding, backend, _) in ENCODINGS {
        let flags = format!("--encoding {encoding} --backend '{backend}'");
        folder.expect(&format!("{guessing} {flags}"), "UNREALIZABLE");
        folder.expect(
            &format!("{guessing} --env-states 1 --sys-states 1 {flags}"),
            "REALIZABLE",
        );
        folder.expect(
            &format!("{guessing} --env-states 2 --sys-states 1 --certify {flags}"),
            "UNREALIZABLE",
        );
        let least = format!("synth arbiter.tlsf -p n=3 --minimize --format json {flags}");
        assert_eq!(
            folder.run(&least).json()["stats"]["lower_bound_evidence"],
            "trusted"
        );
        let stats = &folder.run(&format!("{least} --certify")).json()["stats"];
        assert_eq!(
            (&stats["states"], &stats["lower_bound_evidence"]),
            (&3.into(), &"proof".into())
        );
    }
}

#[test]
fn a_quantified_solver_that_lies_is_found_out() {
    let folder = Folder::new();
    let posed = "synth arbiter.tlsf --sys-states 2";
    folder.write("denier", "echo 's cnf 0'; exit 20");
    folder.refuse(
        &format!("{posed} --certify --backend 'qdimacs:sh denier'"),
        "called a satisfiable formula unsatisfiable",
    );
    // It solves the formula without its universal variables.
    folder.write("careless", "sed 's/^a /e /' | grep -v '^e ' | cadical -q");
    folder.refuse("synth -f 'G(o <-> X i)' --ins i --sys-states 1 --engine bounded-synthesis --backend 'qdimacs:sh careless'", "false model");
    folder.shell(&format!("boundsynth encode {posed} --to qdimacs -o file; printf 's cnf 1\\nV 1 0\\nV 2 0\\nV 3 0\\n' > answer"));
    folder.refuse("decode file answer", "this model is false");
}

#[test]
fn a_batch_pairs_each_encoding_with_the_backends_that_take_it() {
    let folder = Folder::new();
    let flags = "--encoding explicit --encoding input-symbolic --encoding functions --backend cadical --backend qdimacs:depqbf --backend z3";
    assert!(
        folder
            .run(&format!("batch arbiter.tlsf {flags}"))
            .out
            .starts_with("5 runs made")
    );
    let report = folder.run("report results.jsonl").out;
    assert_eq!(report.matches("1 of 1").count(), 6, "{report}");
    assert!(report.contains("z3 --encoding functions"), "{report}");
    folder.refuse(
        "batch arbiter.tlsf --encoding explicit --encoding functions --backend cadical",
        "needs an SMT solver",
    );
}
