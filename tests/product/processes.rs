//! Several machines that each see a part.

use crate::support::Folder;

const RELAY: &str = "-f 'G(r <-> X X g)' --process 'a: r -> wire' --process 'b: wire -> g'";

#[test]
fn an_earlier_process_is_read_at_once_and_a_later_one_a_step_late() {
    let folder = Folder::new();
    let [first, second] = ["--process 'a: r -> w'", "--process 'b: w -> g'"];
    for (formula, flags, verdict) in [
        ("G(g <-> r)", format!("{first} {second}"), "REALIZABLE"),
        ("G(g <-> r)", format!("{second} {first}"), "UNREALIZABLE"),
        (
            "!g & G(X g <-> r)",
            format!("{second} {first}"),
            "REALIZABLE",
        ),
        (
            "!g & G(X g <-> r)",
            format!("{first} {second}"),
            "UNREALIZABLE",
        ),
        (
            "G(g <-> r)",
            format!("{first} {second} --semantics moore"),
            "UNREALIZABLE",
        ),
        (
            "G(X g <-> !g)",
            "--process 'a: g -> w' --process 'b: w -> g' --semantics moore".into(),
            "REALIZABLE",
        ),
    ] {
        for engine in ["process-plays", "process-product"] {
            folder.expect(
                &format!("synth -f '{formula}' {flags} --sys-states 1 --certify --engine {engine}"),
                verdict,
            );
        }
    }
}

#[test]
fn the_least_bound_is_proved_and_a_no_names_its_bound() {
    let folder = Folder::new();
    let stats = &folder.answer(&format!("synth {RELAY} --minimize"), "REALIZABLE")["stats"];
    assert_eq!([&stats["states"], &stats["lower_bound"]], [2, 2]);
    assert_eq!(stats["lower_bound_evidence"], "proof");
    let refuted = folder.expect(&format!("synth {RELAY} --sys-states 1"), "UNREALIZABLE");
    assert!(
        refuted.out.contains("at most 1 state each"),
        "{}",
        refuted.out
    );
}

#[test]
fn each_process_is_written_over_its_own_signals() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("synth {RELAY} --sys-states 2"), "REALIZABLE");
    assert_eq!(answer["processes"][1]["inputs"].to_string(), r#"["wire"]"#);
    folder.expect(&format!("synth {RELAY} --sys-states 2 --prefix relay -o m.c -o m.h -o m.v -o m.aag -o m.hoa -o m.dot -o m.json"), "REALIZABLE");
    assert!(
        folder.read("m-a.c").contains("#include \"m-a.h\"")
            && folder.read("m-b.v").contains("module relay_b")
    );
    assert!(folder.read("m.dot").contains("1 -> 2 [label=\"wire\"]"));
    folder.expect("diff m-b.aag m-b.hoa", "SAME");
    for whole in ["m.aag", "m.hoa", "m.json"] {
        folder.expect(&format!("check {RELAY} --machine {whole}"), "HOLDS");
    }
    let printed = folder
        .expect(
            &format!("synth {RELAY} --sys-states 2 --format hoa"),
            "REALIZABLE",
        )
        .out;
    assert_eq!(printed.matches("--END--").count(), 2);
}

#[test]
fn the_file_of_a_process_is_never_written_over_an_input() {
    let folder = Folder::new();
    folder.write("m-a.hoa", folder.read("arbiter.tlsf"));
    folder.refuse(
        "synth m-a.hoa --process 'a: r -> g' -o m.hoa",
        "is an input",
    );
    assert!(!folder.path("m.hoa").exists());
}

#[test]
fn hints_wishes_and_typed_signals_constrain_the_processes() {
    let folder = Folder::new();
    let pair =
        "synth arbiter.tlsf --process 'a: r_0 -> g_0' --process 'b: r_1 -> g_1' --sys-states 2";
    folder.write("first.traces", "{r_0, r_1}{!g_0, g_1}");
    folder.write(
        "clash.traces",
        "{r_0, r_1}{!g_0, g_1}\n{r_0, !r_1}{g_0, !g_1}",
    );
    folder.expect(
        &format!("{pair} --examples first.traces --can 'F g_0'"),
        "REALIZABLE",
    );
    folder.expect(&format!("{pair} --examples clash.traces"), "UNREALIZABLE");
    folder.expect(&format!("{pair} --can 'F(g_0 && X g_0)'"), "UNREALIZABLE");
    folder.write(
        "m.spectra",
        "module M env Int(0..2) n; sys {A, B, C} link; sys Int(0..2) m; gar G m = n;",
    );
    folder.expect(
        "synth m.spectra --process 'a: n -> link' --process 'b: link -> m' --sys-states 1",
        "REALIZABLE",
    );
    folder.expect(
        "synth m.spectra --process 'a: n -> link, bit' --process 'b: bit -> m' --sys-states 1",
        "UNREALIZABLE",
    );
}

#[test]
fn a_faulty_declaration_is_refused_with_its_cause() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--process 'r -> g'", "NAME: READS -> WRITES"),
        ("--process '../a: r -> g'", "only ASCII letters"),
        (
            "--process 'a: r -> g_0'",
            "no process writes the output `g_1`",
        ),
        (
            "--process 'a: r -> g' --process 'b: -> g_1'",
            "both `a` and `b` write `g_1`",
        ),
        (
            "--process 'a: r -> g_0' --process 'A: -> g_1'",
            "two are called",
        ),
        ("--process 'a: r_0 -> g, r_1'", "which is an input"),
        ("--process 'a: r_2 -> g'", "unknown signal `r_2`"),
        ("--process 'a: r -> g, gg'", "unknown output `gg`"),
        ("--process 'a: g_0 -> g'", "its own output"),
        ("--process 'a: r ->'", "writes nothing"),
        (
            "--process 'a: r -> g' --unobservable-ins r_0",
            "unobservable",
        ),
        ("--process 'a: r -> g' --env-states 2", "--env-states"),
        (
            "--process 'a: r -> g' --partial arbiter-idle.toml",
            "--partial",
        ),
    ] {
        folder.refuse(&format!("synth arbiter.tlsf {flags}"), cause);
    }
}
