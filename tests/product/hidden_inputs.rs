//! A machine that cannot read some inputs.

use crate::support::Folder;

const BLIND: &str = "burner.tlsf --unobservable-ins flame";

#[test]
fn each_way_to_name_a_hidden_input_hides_it() {
    let folder = Folder::new();
    folder.write("copy.ltl", "G(o <-> u)");
    folder.write("copy.part", ".inputs i\n.outputs o\n.unobservables u\n");
    for specification in [
        "copy.ltl",
        "-f 'G(o <-> u)' --ins i --outs o --unobservable-ins u",
        "-f 'G(o <-> u)' --outs o --unobservable-ins /^u/",
        "-f 'G(o <-> u)' --unobservable-ins u --finite",
        "arbiter.tlsf --prefer true --can 'F g_0' --unobservable-ins 'r[0]' --examples two.traces",
        "boiler.spectra --unobservable-ins temperature",
    ] {
        folder.write("two.traces", "{r_0, !r_1}{g_0}\n{!r_0, !r_1}{!g_0}");
        let answer = folder.answer(&format!("synth {specification} --certify"), "UNREALIZABLE");
        assert_ne!(answer["evidence"], "trusted");
    }
    folder.expect("synth -f 'G(o <-> u)' --outs o", "REALIZABLE");
}

#[test]
fn no_form_of_the_machine_reads_it_and_check_sees_one_that_does() {
    let folder = Folder::new();
    for flags in [
        "-o m.hoa",
        "-o m.aag",
        "--minimize -o m.json",
        "--can 'F valve' --env-states 2 -o m.toml",
        "--natural -o m.aig",
    ] {
        folder.expect(&format!("synth {BLIND} {flags}"), "REALIZABLE");
        let (_, file) = flags.split_once("-o ").unwrap();
        let bound = if flags.contains("env") {
            "--env-states 2"
        } else {
            ""
        };
        folder.expect(&format!("check {BLIND} {bound} --machine {file}"), "HOLDS");
    }
    for file in ["seeing.hoa", "seeing.aag"] {
        folder.expect(
            &format!("synth burner.tlsf --unobservable-ins warm -o {file}"),
            "REALIZABLE",
        );
        let ran = folder.expect(&format!("check {BLIND} --machine {file}"), "VIOLATED");
        assert!(ran.out.contains("reads `flame`"), "{}", ran.out);
        folder.refuse(&format!("synth {BLIND} --near {file}"), "reads `flame`");
    }
}

/// A bounded environment gives its hidden input away by repeating it.
#[test]
fn a_hidden_input_of_a_small_environment_can_be_learned() {
    let folder = Folder::new();
    let copy =
        "synth -f 'G(u <-> X seen) -> X X(o <-> u)' --ins seen --outs o --unobservable-ins u";
    folder.expect(
        &format!("{copy} --sys-states 2 --env-states 1"),
        "REALIZABLE",
    );
    folder.expect(copy, "UNREALIZABLE");
}

/// Any number of plays that look alike can be won, but not all at once.
#[test]
fn a_loss_that_shows_only_in_hindsight_is_certified() {
    let folder = Folder::new();
    let late = "synth -f 'F u -> F(o & O u) & G(o -> X G !o)' --unobservable-ins u --certify";
    let answer = folder.answer(&format!("{late} --engine determinization"), "UNREALIZABLE");
    assert_eq!(
        (&answer["stats"]["decided_by"], &answer["evidence"]),
        (&"determinization".into(), &"counter-strategy".into())
    );
}

#[test]
fn explain_names_a_smallest_set_to_see_and_the_sensors_to_leave_out() {
    let folder = Folder::new();
    let signals = |command: &str, verdict, kind: &str| {
        let answer = folder.answer(command, verdict);
        let mut findings = answer["findings"].as_array().unwrap().iter();
        findings
            .find(|own| own["kind"] == kind)
            .map(|own| own["signals"].to_string())
    };
    let parity = "explain -f 'G(a <-> b xor c) & G(c <-> d) -> G(o <-> (b xor c))' --outs o";
    let hidden = format!("{parity} --unobservable-ins a,b,c,d");
    assert_eq!(
        signals(&hidden, "UNREALIZABLE", "needed-inputs").unwrap(),
        r#"["a"]"#
    );
    assert!(signals(&hidden, "UNREALIZABLE", "look-alikes").is_some());
    assert_eq!(
        signals(
            &format!("{parity} --sensors"),
            "REALIZABLE",
            "needed-inputs"
        )
        .unwrap(),
        r#"["a"]"#
    );
    assert_eq!(
        signals(
            "explain arbiter.tlsf --sensors",
            "REALIZABLE",
            "needless-inputs"
        )
        .unwrap(),
        r#"["r_0","r_1"]"#
    );
    assert_eq!(
        signals(
            "explain pump.tlsf --unobservable-ins low",
            "UNREALIZABLE",
            "needed-inputs"
        ),
        None
    );
}

#[test]
fn a_slip_or_a_question_without_meaning_is_refused() {
    let folder = Folder::new();
    for (command, cause) in [
        (
            "synth burner.tlsf --unobservable-ins flme",
            "did you mean `flame`",
        ),
        (
            "synth burner.tlsf --unobservable-ins valve",
            "`valve` is an output",
        ),
        (
            "synth burner.tlsf --unobservable-ins /x/",
            "no input matches",
        ),
        (
            "synth burner.tlsf --unobservable-ins '/(/'",
            "no regular expression",
        ),
        (
            "synth -f 'G(o <-> i)' --ins i --outs o --unobservable-ins o",
            "`o` is an output",
        ),
        ("synth kitchen.toml --unobservable-ins a", "has letters"),
        (
            "synth burner.tlsf --unobservable-ins flame --weak",
            "--weak",
        ),
        (
            "cover --words '{valve}' --spec burner.tlsf --unobservable-ins flame",
            "directions",
        ),
    ] {
        folder.refuse(command, cause);
    }
}

/// No checker stands behind a verdict alone.
#[test]
fn the_past_of_a_hidden_input_is_hidden_too() {
    let folder = Folder::new();
    let flags = "--outs o --unobservable-ins u --realizability";
    for past in ["Y u", "Y Y u", "O u", "H u", "Y(u & i)", "(i S u)"] {
        let command = format!("synth -f 'G(o <-> {past})' {flags}");
        folder.expect(&command, "UNREALIZABLE");
        folder.expect(&format!("{command} --engine worst-case"), "UNKNOWN");
    }
    let cautious = format!("synth -f 'G(Y u -> o)' {flags} --engine worst-case");
    folder.expect(&cautious, "REALIZABLE");
}
