//! Each format means what it means to the tool that it was made for.

use crate::support::Folder;

fn converted(folder: &Folder, arguments: &str) -> String {
    let ran = folder.run(&format!("convert {arguments} --to ltl"));
    if ran.status == 0 {
        ran.out.trim().to_owned()
    } else {
        ran.errors
    }
}

fn tlsf(semantics: &str, definitions: &str, main: &str) -> String {
    format!(
        "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {semantics} }} \
         GLOBAL {{ DEFINITIONS {{ {definitions} }} }} MAIN {{ {main} }}"
    )
}

#[test]
fn tlsf_expressions_have_syfcos_values() {
    let folder = Folder::new();
    for (semantics, definitions, guarantee, expected) in [
        (
            "Mealy",
            "f(i) = otherwise : a  i == 0 : b;",
            "f(0) && f(1)",
            "b & a",
        ),
        (
            "Mealy",
            "",
            "a && G[1:0] d[5] && F[2:1] b && (&&[0 <= i < 0] b)",
            "a",
        ),
        (
            "Mealy",
            "enum Bit = TRUE: 1 FALSE: 0;",
            "a == TRUE && b != TRUE",
            "a & !b",
        ),
        ("Mealy", "", "a || FALSE", "a"),
        ("Mealy", "", "d == e", "(d_0 <-> e_0) & (d_1 <-> e_1)"),
        (
            "Mealy",
            "f(x, y) = x == y : a  otherwise : b;",
            "f(a, a) && f({1, 2}, {2})",
            "a & b",
        ),
        (
            "Mealy",
            "",
            "Y a S O b T H(a) R b",
            "(Y a S O b) T (H a R b)",
        ),
        (
            "Mealy",
            "",
            "Y[2] a && O[0:1] b && H[1:2] a",
            "Y Y a & (b | Y b) & Y (a & Y a)",
        ),
        (
            "Mealy",
            "f(x) = x ~ _ S y : y  otherwise : x;",
            "f(a S b)",
            "b",
        ),
        (
            "Mealy",
            "f(x) = O(x); O(x) = X x; T = 2; g(H) = H == 0 : a  H > 0 : b;",
            "f(a) && g(T)",
            "X a & b",
        ),
        (
            "Finite,Mealy",
            "",
            "X a && X[!] b && X[2] a && X[!2] b && X[1!] a",
            "X a & X[!] b & X X a & X[!] X[!] b & X[!] a",
        ),
        ("Mealy,Finite", "", "G[1:2] a", "X (a & X a)"),
        ("Mealy,Finite", "", "G[1:2!] a", "X[!] (a & X[!] a)"),
        (
            "Mealy",
            "",
            "□(a ∧ ¬b −> ◇ d[2 − 1]) ∨ ⋀[0 ≤ i < 2] e[i]",
            "G ((a & !b) -> F d_1) | (e_0 & e_1)",
        ),
    ] {
        let main =
            format!("INPUTS {{ a; b; }} OUTPUTS {{ d[2]; e[2]; }} GUARANTEE {{ {guarantee}; }};");
        folder.write("spec", tlsf(semantics, definitions, &main));
        assert_eq!(converted(&folder, "spec"), expected, "{guarantee}");
    }
}

#[test]
fn unused_codes_are_invariants_under_strict_semantics() {
    let folder = Folder::new();
    let main = "INPUTS { Gear i; } OUTPUTS { Gear o; } ASSERT { i[0] -> o[0]; i[1] -> o[1]; }";
    folder.write(
        "spec",
        tlsf("Mealy,Strict", "enum Gear = A: 00 B: 01 C: 10;", main),
    );
    folder.expect("synth spec", "REALIZABLE");
    // An assumption that fails does not excuse an unused output.
    let main = "OUTPUTS { Gear o; } ASSUME { false; } ASSERT { o[0] && o[1]; }";
    folder.write(
        "spec",
        tlsf("Mealy,Strict", "enum Gear = A: 00 B: 01 C: 10;", main),
    );
    folder.expect("synth spec", "UNREALIZABLE");
}

#[test]
fn spots_spellings_are_read() {
    let folder = Folder::new();
    for (text, expected) in [
        (
            "G(r -> F G0) & FF1 & X2a",
            "G (r -> F \"G0\") & F \"F1\" & \"X2a\"",
        ),
        ("□(a̅∨○b̅)∧Ⓧ◇¬ab", "G (!a | X !b) & X[!] F !ab"),
        (
            "ā & q̄ & G̅ & r̅e̅q̅ & māja",
            "!a & !q & !\"G\" & !req & \"māja\"",
        ),
        ("(a)Ub & (a)W(b)RXc", "(a U b) & (a W (b R X c))"),
        ("p=0Uq=1 * a + ()b", "((!p U q) & a) | X b"),
        (
            "F[2..]a & G[1:$]b & F[0,1]c & X [2] d & X[]e",
            "X X F a & X G b & (c | X c) & X X d & X G e",
        ),
        (
            "X[!]a & X[2!]b & G[0..1!]c",
            "X[!] a & X[!] X[!] b & c & X[!] c",
        ),
        ("“a b” –> c;", "\"a b\" -> c"),
    ] {
        assert_eq!(converted(&folder, &format!("-f '{text}'")), expected);
    }
    assert!(converted(&folder, "-f 'F G0' --ins a --outs b").contains("unknown signal `G0`"));
}

#[test]
fn past_letters_stay_names_wherever_they_were() {
    let folder = Folder::new();
    for (text, expected) in [
        ("G(Y -> F H) & O U S & T", "G (Y -> F H) & (O U S) & T"),
        ("Ya & Hb & Y[2] & Stop", "Ya & Hb & \"Y[2]\" & Stop"),
        (
            "Y a S H(b) & GO!c T Y[2] d",
            "(Y a S H b) & (G O !c T Y Y d)",
        ),
        ("Y Y S S", "Y \"Y\" S \"S\""),
    ] {
        assert_eq!(converted(&folder, &format!("-f '{text}'")), expected);
    }
    assert_eq!(
        converted(&folder, "-f 'G S U Y' --ins G,S --outs Y"),
        "G S U Y"
    );
}

#[test]
fn xor_beside_or_gets_a_warning() {
    let warnings = |text: &str| {
        Folder::new()
            .run(&format!("convert -f '{text}' --to ltl"))
            .errors
    };
    assert_eq!(
        warnings("G(a | b xor c)"),
        "warning: `a | b xor c` is read as `(a | b) xor c`, but Spot reads `a \
         | (b xor c)`; write the parentheses that you mean\n"
    );
    assert!(warnings("a xor b | c").contains("`a xor (b | c)`, but Spot reads `(a xor b) | c`"));
    assert_eq!(warnings("((a | b) xor c) | (a xor (b | c) & d)"), "");
}

#[test]
fn bosy_has_its_own_grammar_and_synthlearn_has_spots() {
    let folder = Folder::new();
    for (text, in_bosy, in_synthlearn) in [
        ("a -> b <-> c", "(a -> b) <-> c", "a -> (b <-> c)"),
        ("a -> b -> c", "(a -> b) -> c", "a -> (b -> c)"),
        ("a U b V c", "(a U b) R c", "a U (b R c)"),
        ("a * b + ~()c", "(a & b) | !X c", "(a & b) | !X c"),
    ] {
        folder.write(
            "bosy",
            format!(r#"{{"inputs": ["a"], "outputs": ["b", "c"], "guarantees": ["{text}"], "hyper": []}}"#),
        );
        folder.write(
            "learn",
            format!(r#"{{"inputs": "a", "outputs": "b, c", "formula": "{text}"}}"#),
        );
        assert_eq!(
            [converted(&folder, "bosy"), converted(&folder, "learn")],
            [in_bosy, in_synthlearn]
        );
    }
    for keys in [
        r#""guarantees": [], "hyper": ["forall p q. G(b[p] <-> b[q])"]"#,
        r#""guarantees": ["exists p. b[p]"]"#,
    ] {
        folder.write(
            "hyper",
            format!(r#"{{"inputs": [], "outputs": ["b"], {keys}}}"#),
        );
        folder.refuse("synth hyper", "HyperLTL");
    }
}

#[test]
fn synthlearns_files_are_learned_from() {
    let folder = Folder::new();
    let signals = r#""input_atomic_propositions": ["r"], "output_atomic_propositions": ["g"], "guarantees": ["G(r->Fg)"]"#;
    for rest in [r#""traces": []"#, r#""target": "goal.dot""#] {
        folder.write("spec", format!("{{{signals}, {rest}}}"));
        folder.expect("learn spec", "REALIZABLE");
    }
    let joined = r#""formula": "G(r -> g)", "inputs": "r", "outputs": "g", "destination": "out""#;
    folder.write(
        "spec",
        format!(r#"{{{joined}, "traces": "(!r).(!g)#(r).(g), !r.!g.r.!g"}}"#),
    );
    folder.expect("learn spec", "UNREALIZABLE");
    folder.refuse("learn arbiter.json", "nothing to learn from");
}

#[test]
fn signals_are_split_by_patterns_and_part_files() {
    let folder = Folder::new();
    folder.write("late.ltl", "G(in_a <-> X out_b)");
    folder.write("swapped", ".outputs: in_a # the system\n.inputs /_b$/");
    for (flags, verdict) in [
        ("--ins /^in_/", "REALIZABLE"),
        ("--outs '/^i{1,2}n/'", "UNREALIZABLE"),
        ("--ins /_/ --outs out_b", "REALIZABLE"),
        ("--part-file swapped", "UNREALIZABLE"),
    ] {
        folder.expect(&format!("synth late.ltl {flags}"), verdict);
    }
    folder.refuse("synth late.ltl --ins /a/ --outs /_/", "`in_a` matches both");
    folder.refuse(
        "synth late.ltl --ins /a/ --outs /c/",
        "neither --ins nor --outs matches the signal `out_b`",
    );
    folder.refuse("synth late.ltl --ins '/(/'", "is no regular expression");
    folder.refuse("synth late.ltl", "name its inputs");
    folder.write("late.part", "in_a");
    folder.refuse(
        "synth late.ltl",
        "late.part:1:1: expected `.inputs` or `.outputs`",
    );
    folder.write("late.part", ".inputs in_a\n.outputs out_b\n");
    folder.expect("synth late.ltl", "REALIZABLE");
    folder.expect("synth late.ltl --outs in_a", "UNREALIZABLE");
    folder.shell(
        "boundsynth encode synth late.ltl --sys-states 1 -o late.cnf; rm \
             late.part; echo s UNSATISFIABLE > no",
    );
    folder.expect("decode late.cnf no", "UNREALIZABLE");
}

#[test]
fn a_name_that_looks_misspelled_gets_a_warning() {
    let warnings = |flags: &str| {
        Folder::new()
            .run(&format!(
                "synth -f 'G(r -> F grant) & G(s -> !grnt)' {flags}"
            ))
            .errors
    };
    assert!(warnings("--ins r,s").starts_with("warning: `grnt` and `grant` are two signals"));
    assert!(warnings("--outs grant").starts_with("warning: `grnt` and `grant` are two signals"));
    assert!(!warnings("--ins r,s --outs grant,grnt").contains("warning"));
}

fn hoa(headers: &str, body: &str) -> String {
    format!("HOA: v1 AP: 2 \"i\" \"o\" controllable-AP: 1 {headers} --BODY-- {body} --END--")
}

#[test]
fn any_acceptance_condition_is_read() {
    let folder = Folder::new();
    let body = "State: 0 [0 & 1] 0 {0 1} [0 & !1] 0 {0 2} [!0 & 1] 0 {1 3} [!0 & !1] 0 {2 3}";
    for (acceptance, verdict) in [
        ("Inf(1) & Inf(2)", "REALIZABLE"),
        ("Inf(0) & Inf(1)", "UNREALIZABLE"),
        ("(Fin(0) | Inf(1)) & (Fin(3) | Inf(2))", "REALIZABLE"),
        ("(Fin(0) & Inf(1)) | (Fin(3) & Inf(2))", "UNREALIZABLE"),
        ("(Fin(0) & Inf(!1)) | (Inf(0) & Inf(1))", "REALIZABLE"),
    ] {
        folder.write(
            "spec",
            hoa(&format!("Start: 0 Acceptance: 4 {acceptance}"), body),
        );
        for engine in ["game", "sat"] {
            folder.expect(&format!("synth spec --engine {engine}"), verdict);
        }
    }
}

#[test]
fn a_nondeterministic_automaton_may_guess_the_future() {
    let folder = Folder::new();
    // Either i stops for good, or o recurs with it. No run can tell which in advance.
    let body = "State: 0 [t] 0 [!0] 1 State: 1 {0} [!0] 1 State: 2 [0 & 1] 2 {0} [!0 | !1] 2";
    folder.write("spec", hoa("Start: 0 Start: 2 Acceptance: 1 Inf(0)", body));
    folder.expect("synth spec -o m.hoa", "REALIZABLE");
    folder.expect("check spec --machine m.hoa", "HOLDS");
    folder.write(
        "never.toml",
        "initial = 'm'\nedges = [['m', 'true', '!o', 'm']]",
    );
    folder.expect("check spec --machine never.toml", "VIOLATED");
    folder.write("spec", hoa("Start: 0 Acceptance: 1 Inf(0)", body));
    folder.expect("synth spec", "UNREALIZABLE");
    folder.expect(
        "convert arbiter.tlsf --to hoa -o own.hoa && boundsynth synth own.hoa --sys-states 2",
        "REALIZABLE",
    );
}

#[test]
fn a_parity_game_may_have_thousands_of_colours() {
    let (folder, colours) = (Folder::new(), 3000);
    let atom = |colour: usize| {
        if colour.is_multiple_of(2) {
            format!("Inf({colour}) | (")
        } else {
            format!("Fin({colour}) & (")
        }
    };
    let acceptance = (0..colours).rev().map(atom).collect::<String>() + "f" + &")".repeat(colours);
    // The play goes round a ring. The last step, and so the greatest colour, is odd unless its
    // owner avoids it.
    for (signal, verdict) in [(1, "REALIZABLE"), (0, "UNREALIZABLE")] {
        let states =
            (0..colours - 2).map(|state| format!("State: {state} [t] {} {{{state}}} ", state + 1));
        let last = format!(
            "State: {0} [{signal}] 0 {{{0}}} [!{signal}] 0 {{{1}}}",
            colours - 2,
            colours - 1
        );
        folder.write(
            "spec",
            hoa(
                &format!("Start: 0 Acceptance: {colours} {acceptance}"),
                &(states.collect::<String>() + &last),
            ),
        );
        folder.expect("synth spec --realizability", verdict);
    }
}

#[test]
fn an_input_that_no_gate_reads_may_be_foreign() {
    let folder = Folder::new();
    folder.write("m.aag", "aag 3 2 1 1 0\n2\n4\n6 4\n6\ni0 clk\ni1 r\no0 g\n");
    let ran = folder.expect("check -f 'G(r <-> X g)' --ins r --machine m.aag", "HOLDS");
    assert!(ran.errors.starts_with("note: the circuit's input `clk`"));
    folder.write("m.aag", folder.read("m.aag").replace("6 4", "6 2"));
    folder.refuse(
        "check -f 'G(r <-> X g)' --ins r --machine m.aag",
        "unknown signal `clk`",
    );
}

#[test]
fn pasted_text_reads_like_the_clean_file() {
    let folder = Folder::new();
    folder.write("formula.ltl", "G (\"a b\" -> F g)\n");
    for (file, command) in [
        ("arbiter.tlsf", "convert {} --to hoa"),
        ("arbiter.json", "convert {} --to hoa"),
        ("kitchen.toml", "convert {} --to hoa"),
        ("response.hoa", "convert {} --to hoa"),
        ("formula.ltl", "convert {} --to hoa"),
        ("arbiter.traces", "learn arbiter.json --examples {}"),
    ] {
        let text = folder.read(file);
        let clean = folder.run(&command.replace("{}", file)).out;
        let curly = text
            .split('"')
            .zip(["“", "”"].iter().cycle())
            .map(|(part, quote)| format!("{part}{quote}"));
        let curly = curly.collect::<String>().trim_end_matches('“').to_owned();
        for pasted in [
            format!("\n```text\n{text}```\n"),
            curly,
            text.replace("->", "−>"),
        ] {
            folder.write("pasted", &pasted);
            let ran = folder.run(&command.replace("{}", "pasted"));
            assert_eq!(ran.out, clean, "{pasted}: {}", ran.errors);
        }
    }
    folder.write("pasted", "```\nG a\n& & b\n```");
    folder.refuse("convert pasted --to ltl", "pasted:3:3:");
}

#[test]
fn traces_may_have_comments() {
    let folder = Folder::new();
    folder.write("plain", "{r1, !r2}{g1, !g2} # {!r1, r2}{!g1, g2}");
    folder.write(
        "noted",
        "# two {small} steps\n/* a\nb */ {r1, ¬r2}·{g1, ¬g2} /* first */ # \
         {!r1, r2}{!g1, g2}; # done\n",
    );
    let learned = |file: &str| {
        folder
            .expect(
                &format!("learn arbiter.json --examples {file}"),
                "REALIZABLE",
            )
            .out
    };
    assert_eq!(learned("noted"), learned("plain"));
    folder.write("broken", "{r1}{g1}\n# {r2}{g2}");
    folder.refuse(
        "learn arbiter.json --examples broken",
        "broken:2:1: a trace stands on one line",
    );
    folder.write("broken", "{r1}{g1} # r2}{g2}");
    folder.refuse(
        "learn arbiter.json --examples broken",
        "expected the inputs in braces",
    );
}

#[test]
fn convert_names_the_flags_that_keep_the_meaning() {
    let folder = Folder::new();
    folder.write(
        "spec",
        tlsf(
            "Finite,Moore TARGET: Moore",
            "",
            "INPUTS { r; } OUTPUTS { g; } GUARANTEE { X[!] g }",
        ),
    );
    let notes = folder.run("convert spec --to ltl").errors;
    assert!(
        notes.contains("`--semantics moore`") && notes.contains("`--finite`"),
        "{notes}"
    );
    assert_eq!(folder.run("convert arbiter.tlsf --to ltl").errors, "");
}

/// The stand-in takes its lists as ltlsynt does, in lower case, and knows only Mealy machines and
/// infinite words.
#[test]
fn a_tool_for_plain_ltl_gets_a_problem_with_the_same_verdict() {
    let folder = Folder::new();
    folder.write(
        "tool",
        "boundsynth synth -f \"$1\" --outs \"$(echo $2 | tr A-Z a-z)\" --realizability",
    );
    for (file, semantics, guarantee, status) in [
        ("moore.tlsf", "Moore", "G (Req <-> Grant)", "unrealizable"),
        (
            "mealy.tlsf",
            "Mealy",
            "G (Req <-> Grant) && G !grant",
            "realizable",
        ),
        (
            "finite.tlsf",
            "Finite,Moore",
            "Grant && X Req",
            "realizable",
        ),
    ] {
        let main =
            format!("INPUTS {{ Req; }} OUTPUTS {{ Grant; grant; }} GUARANTEE {{ {guarantee} }}");
        folder.write(
            file,
            format!("{}\n//STATUS : {status}\n", tlsf(semantics, "", &main)),
        );
    }
    folder.run("batch moore.tlsf mealy.tlsf finite.tlsf --tool 'peer=sh tool {formula} {outs}'");
    let report = folder.run("report results.jsonl");
    assert!(
        report.status == 0 && report.out.contains("3 of 3"),
        "{}",
        report.out
    );
}

#[test]
fn solvers_are_read_as_they_answer() {
    let folder = Folder::new();
    folder.run("encode cover --regex a --branching 1 -o file");
    let variables = folder
        .shell("grep '^p cnf' file | cut -d' ' -f3")
        .out
        .trim()
        .parse::<usize>()
        .unwrap();
    let model: String = (1..=variables)
        .map(|variable| format!("{variable} "))
        .collect();
    // Glucose's result file, that file before its verdict on one stream, and Z3 4.
    for answer in [
        format!("{model}0\n"),
        format!("{model}0\ns SATISFIABLE\nSAT\n"),
        format!("s SATISFIABLE\nv {model}\n"),
    ] {
        folder.write("answer", answer);
        folder.expect("decode file answer", "COVERABLE");
    }
    folder.expect(
        "synth arbiter.json --sys-states 1 --proof plain.drat",
        "UNREALIZABLE",
    );
    folder.expect(
        "synth arbiter.json --sys-states 1 --proof packed.gz",
        "UNREALIZABLE",
    );
    assert_eq!(
        folder.shell("gzip -dc packed.gz").out,
        folder.read("plain.drat")
    );
}
