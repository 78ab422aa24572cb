//! Tests with outside programs, which `scripts/test` installs.

mod browser;
mod code;
mod encodings;
mod ipasir;
mod pages;
mod playing;
mod proof;
mod records;
#[path = "../support/mod.rs"]
mod support;

use support::Folder;

const PROBLEMS: [(&str, &str); 11] = [
    ("synth arbiter.tlsf --sys-states 2", "REALIZABLE"),
    ("synth arbiter.tlsf --sys-states 1", "UNREALIZABLE"),
    (
        "synth arbiter.json --sys-states 3 --partial arbiter-idle.toml --examples arbiter.traces",
        "REALIZABLE",
    ),
    (
        "synth -f 'G(o <-> X i)' --ins i --weak --env-states 2",
        "UNREALIZABLE",
    ),
    (
        "synth response.hoa --weak --env-states 2 --state-labelled",
        "REALIZABLE",
    ),
    ("cover menu.toml --branching 2", "COVERABLE"),
    ("cover --regex 'bb[abc]{2}' --branching 2", "UNCOVERABLE"),
    (
        "cover menu.toml --spec kitchen.toml --memory 1",
        "COVERABLE",
    ),
    ("cover fish.toml --spec kitchen.toml --memory 1", "UNKNOWN"),
    (
        "check arbiter.json --machine arbiter-unfair.toml --env-states 2",
        "VIOLATED",
    ),
    (
        "check -f 'r1 -> G g1' --ins r1,r2 --outs g1,g2 --machine \
         arbiter-unfair.toml --env-states 1",
        "HOLDS",
    ),
];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write(
        "fish.toml",
        "initial = 'q'\n[states]\nq = { label = 'fish', next = ['q'] }",
    );
    folder
}

#[test]
fn the_round_trip_agrees_with_direct_solving() {
    let folder = folder();
    for (problem, verdict) in PROBLEMS {
        let on_sat = [
            "cadical file",
            "cryptominisat5 file",
            "z3 -dimacs file",
            "minisat file result >&2; cat result",
        ]
        .map(|solver| ("dimacs", solver));
        for (target, solver) in on_sat.into_iter().chain([
            ("smtlib", "z3 -smt2 file"),
            ("smtlib", "cvc5 --lang smt2 file"),
        ]) {
            folder.shell(&format!(
                "boundsynth encode {problem} --to {target} -o file && ({solver}) > answer"
            ));
            folder.expect("decode file answer", verdict);
            assert_eq!(
                folder.run(&format!("encode {problem} --to {target}")).out,
                folder.read("file")
            );
        }
    }
}

#[test]
fn every_backend_solves_every_kind_of_problem() {
    let folder = folder();
    let loops = [
        (
            "synth arbiter.json --sys-states 1 --env-states 2",
            "UNREALIZABLE",
        ),
        ("synth arbiter.json --env-states 1 --minimize", "REALIZABLE"),
    ];
    for backend in [
        "auto",
        "varisat",
        "kissat",
        "z3",
        "dimacs:cadical",
        "dimacs:minisat",
        "dimacs:z3 -dimacs",
        "smtlib:z3 -in",
        "qdimacs:depqbf",
    ] {
        for (problem, verdict) in PROBLEMS.iter().chain(&loops) {
            // An exported ranking proves no "no", but direct solving finds the infinite word.
            let verdict = if *verdict == "UNKNOWN" {
                "UNCOVERABLE"
            } else {
                verdict
            };
            folder.expect(&format!("{problem} --backend '{backend}'"), verdict);
        }
        folder.expect(
            &format!(
                "synth arbiter.tlsf -p n=16 --sys-states 15 --timeout 0.3 --backend '{backend}'"
            ),
            "UNKNOWN",
        );
    }
    assert!(folder.run("backends").out.contains("dimacs:cryptominisat5"));
}

#[test]
fn an_answer_for_another_file_is_refused() {
    let folder = Folder::new();
    folder.shell(
        "for n in 2 3; do boundsynth encode synth arbiter.json --sys-states \
         $n -o $n.cnf.gz; cadical -q $n.cnf.gz > $n.txt; done; head -c 60 3.txt > cut.txt",
    );
    assert_eq!(
        folder.run("decode 2.cnf.gz 2.txt --format json").json()["stats"]["states"],
        2
    );
    folder.refuse("decode 2.cnf.gz 3.txt", "for another file");
    folder.refuse(
        "decode 3.cnf.gz 2.txt",
        "2.txt: this model breaks constraint",
    );
    folder.refuse("decode 3.cnf.gz cut.txt", "cut.txt:2");
}

#[test]
fn the_quantified_formula_agrees_with_the_counterexample_loop() {
    let folder = Folder::new();
    for spec in [
        "-f 'G(q <-> X p)' --ins p --semantics moore --state-labelled",
        "-f '(p -> G p) & G(q <-> !X q)' --ins p",
        "response.hoa",
    ] {
        for bounds in [
            "1 --env-states 1",
            "2 --env-states 1",
            "2 --env-states 2",
            "1 --env-states 1 --weak",
        ] {
            let problem = format!("synth {spec} --sys-states {bounds}");
            folder.shell(&format!(
                "boundsynth encode {problem} --to qdimacs -o file && depqbf --qdo file > answer"
            ));
            folder.expect("decode file answer", folder.run(&problem).verdict());
        }
    }
}

#[test]
fn abc_reads_the_circuit() {
    let folder = Folder::new();
    folder.expect(
        "synth -f 'G(X late <-> early)' --ins early -o delay.aig",
        "REALIZABLE",
    );
    let said = folder
        .shell("berkeley-abc -c 'read delay.aig; print_io'")
        .out;
    assert!(
        said.contains("0=early") && said.contains("0=late"),
        "{said}"
    );
}

#[test]
fn an_exported_suite_has_the_answers_of_its_index() {
    let folder = Folder::new();
    let families = [
        ("vertex-cover", 3),
        ("hamiltonian-cycle", 4),
        ("language", 12),
        ("ranking", 6),
        ("echo", 1),
        ("traces", 1),
    ];
    let entry = |(family, size)| format!("[[problems]]\nfamily = '{family}'\nsize = {size}\n");
    folder.write("own.toml", families.map(entry).concat());
    for (target, solver) in [("dimacs", "z3 -dimacs"), ("smtlib", "z3 -smt2")] {
        let ran = folder.run(&format!("export own.toml --to {target} -o {target}"));
        assert!(
            ran.out.starts_with("8 files written, 3 skipped"),
            "{}{}",
            ran.out,
            ran.errors
        );
        assert!(
            ran.errors
                .contains("skipped: own.toml: echo-1-no: this problem has no single formula")
        );
        for line in folder.read(&format!("{target}/index.csv")).lines().skip(1) {
            if let [_, _, file, expected @ ("sat" | "unsat"), ..] =
                line.split(',').collect::<Vec<_>>()[..]
            {
                let answer = folder
                    .shell(&format!("{solver} {target}/{file}"))
                    .out
                    .to_lowercase();
                assert!(
                    answer.trim_start_matches("s ").starts_with(expected),
                    "{line}"
                );
            } else {
                assert!(line.contains("echo") || line.contains("traces"), "{line}");
            }
        }
    }
}

#[test]
fn the_report_page_sorts_in_a_browser_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("z<img src=x>.tlsf", folder.read("arbiter.tlsf"));
    folder.shell(
        "boundsynth batch *.tlsf --backend cadical --backend varisat; \
         boundsynth report results.jsonl --html page.html",
    );
    let probe = "<script>const head = document.querySelector('#runs th button'); head.click(); head.click();
        const scores = document.querySelector('table'); scores.querySelector('th').click(); scores.querySelector('th').click();
        document.title = [scores.querySelector('td').textContent, document.querySelector('#runs td').textContent, document.images.length, document.querySelectorAll('svg').length].join('|')</script>";
    folder.write("page.html", folder.read("page.html") + probe);
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run \
         --disable-background-networking --disable-component-update --disable-sync";
    let page = folder.shell(&format!(
        "chromium {quiet} $(test $(id -u) = 0 && echo --no-sandbox) \
         --user-data-dir=profile --dump-dom file://$PWD/page.html"
    ));
    assert!(
        page.out
            .contains("<title>virtual best|z&lt;img src=x&gt;.tlsf|0|2</title>"),
        "{}",
        page.errors
    );
}
