//! Solvers as shared libraries, also broken ones.

use crate::support::Folder;

/// Builds `libNAME.so`, whose `ipasir_add` and `ipasir_solve` have these bodies.
fn build(folder: &Folder, name: &str, add: &str, solve: &str) {
    let source = format!(
        r#"#include <cstdio>
        #include <cstdlib>
        #include <unistd.h>
        extern "C" {{
        const char *ipasir_signature() {{ return "{name}"; }}
        void *ipasir_init() {{ puts("noise"); fflush(stdout); return nullptr; }}
        void ipasir_add(void *, int) {{ {add} }}
        void ipasir_assume(void *, int) {{}}
        int ipasir_solve(void *) {{ {solve} }}
        int ipasir_val(void *, int literal) {{ return literal; }}
        }}"#
    );
    folder.write("solver.cc", source);
    assert_eq!(
        folder
            .shell(&format!("c++ -shared -fPIC -o lib{name}.so solver.cc"))
            .status,
        0
    );
}

#[test]
fn cadical_as_a_library_solves_and_is_named() {
    let folder = Folder::new();
    folder.shell("c++ -shared -o libsat.so -Wl,--whole-archive $(c++ -print-file-name=libcadical.a) -Wl,--no-whole-archive");
    let answer = folder
        .run("synth arbiter.tlsf -p n=6 --minimize --backend ipasir:libsat.so --format json")
        .json();
    assert_eq!(answer["stats"]["states"], 6);
    assert!(
        answer["stats"]["solver"]
            .as_str()
            .unwrap()
            .starts_with("cadical")
    );
    for (problem, verdict) in &super::PROBLEMS[..8] {
        folder.expect(&format!("{problem} --backend ipasir:./libsat.so"), verdict);
    }
    folder.shell("mkdir below; cp arbiter.tlsf below; printf '[[problems]]\\ncommand = \"synth arbiter.tlsf\"' > below/suite.toml");
    folder.run("batch below --backend ipasir:./libsat.so");
    assert!(folder.read("results.jsonl").contains("\"REALIZABLE\""));
}

#[test]
fn a_library_that_hangs_is_killed_at_the_deadline() {
    let folder = Folder::new();
    build(&folder, "solving", "", "for (;;) pause();");
    build(&folder, "adding", "for (;;) pause();", "return 20;");
    for name in ["solving", "adding"] {
        let library = folder.path(&format!("lib{name}.so")).display().to_string();
        folder.expect(
            &format!(
                "synth arbiter.tlsf -p n=4 --sys-states 30 --timeout 0.3 --backend ipasir:{library}"
            ),
            "UNKNOWN",
        );
        assert_eq!(
            folder
                .shell(&format!("grep -ls {library} /proc/[0-9]*/maps"))
                .out,
            ""
        );
    }
}

#[test]
fn a_library_that_crashes_or_lies_is_an_error() {
    let folder = Folder::new();
    let posed = "synth arbiter.tlsf --sys-states 2 --certify";
    for (name, solve, message) in [
        ("crashing", "abort();", "SIGABRT"),
        ("leaving", "exit(7);", "failed (exit status: 7)"),
        ("boasting", "return 10;", "returned a false model"),
        (
            "denying",
            "return 20;",
            "called a satisfiable formula unsatisfiable",
        ),
    ] {
        build(&folder, name, "", solve);
        folder.refuse(&format!("{posed} --backend ipasir:./lib{name}.so"), message);
    }
    build(&folder, "quitting", "", "return 0;");
    folder.expect(
        &format!("{posed} --backend ipasir:./libquitting.so"),
        "UNKNOWN",
    );
    folder.shell("echo 'int other;' > other.cc; c++ -shared -o libother.so other.cc");
    folder.refuse(
        &format!("{posed} --backend ipasir:./libother.so"),
        "ipasir_signature",
    );
    folder.refuse(
        &format!("{posed} --backend ipasir:./arbiter.tlsf"),
        "could not be loaded",
    );
    folder.refuse(
        &format!("{posed} --backend ipasir:./libnone.so"),
        "was not found",
    );
}
