//! What the readers make of ordinary files and of edge cases.

use crate::support::{Folder, project};

fn tlsf(semantics: &str, global: &str, main: &str) -> String {
    let folder = Folder::new();
    folder.write("spec", format!("INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {semantics} }} GLOBAL {{ DEFINITIONS {{ {global} }} }} MAIN {{ {main} }}"));
    let ran = folder.run("convert spec --to ltl");
    if ran.status == 0 {
        ran.out.trim().to_owned()
    } else {
        ran.errors
    }
}

#[test]
fn tlsf_has_syfcos_meaning() {
    let signals = "INPUTS { a; b } OUTPUTS { c; d[2]; }";
    let mealy = "Mealy TARGET: Mealy";
    let guarantee = |global: &str, formula: &str| {
        tlsf(
            mealy,
            global,
            &format!("{signals} GUARANTEE {{ {formula} }}"),
        )
    };
    assert_eq!(guarantee("", "a -> b U c"), "(a -> b) U c");
    assert_eq!(
        guarantee(
            "",
            "||[i IN {0, 2 .. 4} (\\) {2, 4}] X[i + 1] d[i] AND F[1:2] a"
        ),
        "X d_0 & X (a | X a)"
    );
    assert_eq!(
        guarantee(
            "late(f, k) = k > 0 : X late(f, k - 1) otherwise : f;",
            "late(a, SIZEOF d)"
        ),
        "X X a"
    );
    assert_eq!(
        guarantee(
            "goal(f) = f ~ _ U x : goal(x) otherwise : f;",
            "goal(a U b U c)"
        ),
        "c"
    );
    let sections = format!(
        "{signals} INITIALLY {{ a }} PRESET {{ c }} REQUIRE {{ b }} ASSERT \
         {{ d[0] }} ASSUME {{ F a }} GUARANTEE {{ d[1] }}"
    );
    assert_eq!(
        tlsf(mealy, "", &sections),
        "a -> (c & ((G b & F a) -> (G d_0 & d_1)))"
    );
    assert_eq!(
        tlsf("Mealy,Strict TARGET: Mealy", "", &sections),
        "a -> (c & (d_0 W !b) & ((G b & F a) -> d_1))"
    );
    assert_eq!(
        tlsf(
            "Mealy TARGET: Moore",
            "",
            &format!("{signals} GUARANTEE {{ a <-> c }}")
        ),
        "a <-> X c"
    );
    assert_eq!(
        tlsf(
            mealy,
            "enum Gear = Park: 00 Drive: 1*;",
            "INPUTS { Gear g; } GUARANTEE { g == Drive }"
        ),
        "G ((!g_0 & !g_1) | g_0) -> g_0"
    );
    assert_eq!(
        tlsf(
            mealy,
            "",
            "INPUTS { G; } OUTPUTS { } ASSUME { } GUARANTEE { G G }"
        ),
        "G \"G\""
    );
    assert!(tlsf("Finite,Mealy TARGET: Moore", "", "").contains("no Moore target"));
}

#[test]
fn declared_names_win_over_operators_and_printing_reads_back() {
    let folder = Folder::new();
    let names = "--ins G,Fuel,X1,GO,go,U --outs a";
    for (text, printed) in [
        (
            "G(G -> F Fuel) & X1 U GO",
            "G (\"G\" -> F \"Fuel\") & (\"X1\" U \"GO\")",
        ),
        ("Fgo | XXa -> a U U", "(F go | X X a) -> (a U \"U\")"),
        ("[]<>a && 1 xor G", "G F a xor \"G\""),
    ] {
        for text in &[text, printed] {
            assert_eq!(
                folder
                    .run(&format!("convert -f '{text}' {names} --to ltl"))
                    .out
                    .trim(),
                printed
            );
        }
    }
    for (arguments, verdict) in [
        ("true", "REALIZABLE"),
        ("false", "UNREALIZABLE"),
        ("'G F a' --ins ''", "REALIZABLE"),
        ("'G F a' --ins a,b", "UNREALIZABLE"),
    ] {
        folder.expect(&format!("synth -f {arguments}"), verdict);
    }
    folder.write("empty", "");
    folder.expect("learn arbiter.json --examples empty", "REALIZABLE");
}

#[test]
fn names_stay_text_in_every_format() {
    let folder = Folder::new();
    folder.write(
        "odd.json",
        r#"{"inputs": ["a\"b\\c"], "outputs": ["<é\nx>"], "guarantees": ["G(\"a\\\"b\\\\c\" <-> \"<é\\nx>\")"]}"#,
    );
    for file in ["m.hoa", "m.aag", "m.aig", "m.json", "m.dot", "m.kiss2"] {
        folder.expect(&format!("synth odd.json -o {file}"), "REALIZABLE");
        folder.expect(&format!("check odd.json --machine {file}"), "HOLDS");
    }
    let svg = folder.run("synth odd.json --format svg").out;
    assert!(svg.contains("&lt;é") && !svg.contains("<é"));
    assert!(
        folder
            .run("synth odd.json --format dot")
            .out
            .contains(r"<é\\nx>")
    );
    for (target, starts) in [("dimacs", "cp-0123456789"), ("smtlib", ";(")] {
        let text = folder
            .run(&format!(
                "encode synth odd.json --sys-states 1 --to {target}"
            ))
            .out;
        assert!(
            text.is_ascii()
                && text
                    .lines()
                    .all(|line| line.starts_with(|first| starts.contains(first)))
        );
    }
}

#[test]
fn parity_conditions_of_every_kind_are_read() {
    let folder = Folder::new();
    for (acceptance, verdict) in [
        ("Inf(0) | (Fin(1) & Inf(2))", "UNREALIZABLE"),
        ("Inf(2) | (Fin(1) & Inf(0))", "REALIZABLE"),
        ("Fin(0)", "REALIZABLE"),
        ("Inf(!1)", "UNREALIZABLE"),
    ] {
        let edges = "[0 & 1] 0 {1 2} [0 & !1] 0 {1} [!0] 0 {2}";
        folder.write(
            "parity.ehoa",
            format!(
                "HOA: v1 Start: 0 AP: 2 \"i\" \"o\" controllable-AP: \
             1 Acceptance: 3 {acceptance} --BODY-- State: 0 {edges} --END--"
            ),
        );
        for engine in &["game", "sat"] {
            folder.expect(&format!("synth parity.ehoa --engine {engine}"), verdict);
        }
    }
}

/// These files were written by version 1 of each format, and must open in every later release.
#[test]
fn stored_files_still_open() {
    let folder = Folder::new();
    let stored = project("tests/stored").display().to_string();
    folder.expect(
        &format!("check arbiter.json --machine '{stored}/answer.json'"),
        "HOLDS",
    );
    for (file, verdict) in [
        ("machine.cnf", "REALIZABLE"),
        ("weights.smt2", "COVERABLE"),
        ("ranking.smt2", "COVERABLE"),
        ("version-3/symbolic.qdimacs", "REALIZABLE"),
        ("version-3/functions.smt2", "REALIZABLE"),
    ] {
        folder.expect(
            &format!("decode '{stored}/{file}.gz' '{stored}/{file}.answer.gz'"),
            verdict,
        );
    }
    assert!(
        folder
            .run(&format!("report '{stored}/results.jsonl'"))
            .out
            .contains("4 of 4")
    );
}

/// These files were written by release c97a948.
#[test]
fn files_of_the_second_release_still_open() {
    let folder = Folder::new();
    let stored = project("tests/stored/c97a948").display().to_string();
    for machine in [
        "answer.json",
        "circuit.json",
        "learned.json",
        "machine.toml",
        "machine.hoa",
        "machine.aag",
    ] {
        folder.expect(
            &format!("check arbiter.json --machine '{stored}/{machine}'"),
            "HOLDS",
        );
    }
    for (file, verdict) in [
        ("words.cnf", "REALIZABLE"),
        ("range.cnf", "REALIZABLE"),
        ("both.qdimacs", "REALIZABLE"),
        ("check.cnf", "VIOLATED"),
    ] {
        folder.expect(
            &format!("decode '{stored}/{file}.gz' '{stored}/{file}.answer.gz'"),
            verdict,
        );
    }
    let results = std::fs::read_to_string(format!("{stored}/results.jsonl")).unwrap();
    folder.write("results.jsonl", &results);
    assert!(folder.run("report results.jsonl").out.contains("4 of 4"));
    let resumed = folder.run("batch suite.toml --backend cadical --timeout 10 -o results.jsonl");
    assert!((resumed.out + &resumed.errors).contains("0 runs made, 4 already"));
    let generated = folder.run(&format!("batch '{stored}/generated' -o generated.jsonl"));
    assert!((generated.out + &generated.errors).contains("2 runs made"));
}
