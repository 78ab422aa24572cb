//! What the statements of Spectra and Slugs mean, and which are refused.

use crate::support::Folder;

/// Each file's verdict, with its certificate, from the engines for GR(1) and from the general one.
#[track_caller]
fn decide(name: &str, heading: &str, cases: &[(&str, bool)]) {
    let folder = Folder::new();
    for &(statements, is_realizable) in cases {
        folder.write(name, format!("{heading}\n{statements}"));
        for engine in ["gr1", "gr1-reachable", "emerson-lei"] {
            let ran = folder.run(&format!(
                "synth {name} --realizability --certify --engine {engine}"
            ));
            let verdict = if is_realizable {
                "REALIZABLE"
            } else {
                "UNREALIZABLE"
            };
            assert_eq!(
                ran.verdict(),
                verdict,
                "{engine}: {statements}: {}",
                ran.errors
            );
        }
    }
}

const SIGNALS: &str = "module M env boolean a; env Int(0..4) n; sys boolean b; sys Int(0..5) m;";

#[test]
fn spectra_computes_on_the_integers_and_keeps_to_the_ranges() {
    let cases = [
        ("gar G m = n + 1;", true),
        ("gar G m = n + 2;", false),
        ("gar G m > 5 | m < 0;", false),
        ("gar G n <= 4;", true),
        ("gar G m = (n * n) mod 6;", true),
        ("gar G m - n = 2 | m - n = 0 - 3;", true),
        ("gar G m = n / 2 & 2 * m = n;", false),
        ("sys Int(0..2)[2] k; gar G k[0] + k[1] = n;", true),
        ("sys Int(0..1)[3] k; gar G k.sum = n;", false),
        ("gar G exists i in Int(0..4). (n = i & m = i + 1);", true),
        ("gar G forall i in Int(0..4). (n = i -> m = 2 * i);", false),
        (
            "define top := 4; predicate over(Int(0..5) x): x > top; gar G a <-> over(m);",
            true,
        ),
    ];
    decide("m.spectra", SIGNALS, &cases);
}

#[test]
fn spectra_is_strict_and_has_a_past() {
    let cases = [
        // The system may not break an invariant first, even if an assumption must fail later.
        ("asm GF false; gar G false;", false),
        ("asm GF false; gar GF false;", true),
        ("asm GF a; gar G b -> a; gar GF b;", true),
        ("gar G b -> a; gar GF b;", false),
        ("gar G b <-> next(a);", false),
        ("gar G next(b) <-> a;", true),
        ("gar G b <-> Y(a); gar !b;", true),
        ("gar G b <-> Y(a); gar b;", false),
        (
            "asm a -> next(a); gar a -> b; gar G next(b) <-> next(a);",
            true,
        ),
        ("asm a -> next(a); gar G a -> next(a);", false),
        ("asm a; gar G ONCE(a);", true),
        ("asm a; gar G H(a);", false),
        ("asm G n = 0 -> a; gar G (a S (n = 0)) | n > 0;", true),
    ];
    decide("m.spectra", SIGNALS, &cases);
}

#[test]
fn counters_monitors_patterns_and_triggers_follow_their_rules() {
    let counter = |overflow: &str, rule: &str| {
        format!("counter c (0..2) {{ c = 0; inc: a; overflow: {overflow}; }} {rule}")
    };
    let stays = "gar G c = 2 -> next(c) = 2;";
    let pattern = "pattern follows(s, p) { var boolean owed; !owed;
        G next(owed) <-> (owed | s) & !p; GF !owed; }";
    let cases = [
        (counter("keep", stays), true),
        (counter("modulo", stays), false),
        (counter("false", ""), false),
        ("monitor boolean seen { !seen; G next(seen) = (seen | a); } gar G seen -> b; gar GF !b;".into(), false),
        (format!("{pattern} gar follows(a, b); gar G b -> next(!b);"), true),
        (format!("{pattern} gar follows(a, b); gar G b -> n = 0;"), false),
        (format!("{pattern} asm follows(a, n = 0); gar follows(a, b); gar G b -> n = 0;"), true),
        ("gar trig [true]*[a] |=> [b]; gar G a -> next(!b);".into(), false),
        ("gar trig [true]*[a] |=> [!b][b];".into(), true),
    ];
    let cases = cases
        .each_ref()
        .map(|(text, verdict): &(String, _)| (text.as_str(), *verdict));
    decide("m.spectra", SIGNALS, &cases);
}

#[test]
fn an_import_is_found_beside_the_file() {
    let folder = Folder::new();
    folder.shell("mkdir deep");
    folder.write(
        "deep/rules.spectra",
        "module Rules predicate same(boolean x, boolean y): x = y;",
    );
    folder.write(
        "deep/m.spectra",
        format!("import \"rules.spectra\" {SIGNALS} gar G same(a, b);"),
    );
    folder.expect("synth deep/m.spectra", "REALIZABLE");
    folder.shell("rm deep/rules.spectra");
    folder.refuse("synth deep/m.spectra", "rules.spectra");
}

#[test]
fn slugs_reads_infix_and_prefix_notation() {
    let cases = [
        ("[SYS_TRANS]\nm' = n' + 1", true),
        ("[SYS_TRANS]\nm' = n' + 2", false),
        ("[ENV_TRANS]\nn' < 4\n[SYS_TRANS]\nm' = n' + 2", true),
        ("[SYS_TRANS]\nb' -> a'\n[SYS_LIVENESS]\nb", false),
        // A liveness condition may be about a transition.
        (
            "[SYS_TRANS]\nb' <-> a'\n[ENV_LIVENESS]\na & !a'\n[SYS_LIVENESS]\n!b & b'",
            true,
        ),
    ];
    decide(
        "m.structuredslugs",
        "[INPUT]\na\nn: 0...4\n[OUTPUT]\nb\nm: 1...5",
        &cases,
    );
    let cases = [
        ("[SYS_TRANS]\n! ^ a' b'", true),
        ("[SYS_TRANS]\n! ^ a' b", false),
        ("[SYS_INIT]\n$ 2 & a b ? 0", false),
        ("[ENV_INIT]\na\n[SYS_INIT]\n$ 2 & a b ? 0", true),
    ];
    decide("m.slugsin", "[INPUT]\na\n[OUTPUT]\nb", &cases);
}

#[test]
fn a_fault_or_a_missing_feature_is_named_with_its_line() {
    let folder = Folder::new();
    let deep = format!("gar {}a{};", "(".repeat(5000), ")".repeat(5000));
    for (statement, cause) in [
        ("gar G bb;", "`bb`"),
        ("gar G a + 1 = m;", "integer"),
        ("gar GE b;", "GE"),
        ("weight 3 b;", "weight"),
        ("asm G next(b);", "next value of the output `b`"),
        ("sys Int(3..1) k;", "3"),
        ("sys boolean a;", "declared twice"),
        ("define x := y; y := x; gar x;", "limit"),
        (&deep, "limit"),
    ] {
        folder.write("m.spectra", format!("{SIGNALS}\n{statement}"));
        folder.refuse("synth m.spectra", "m.spectra:2:");
        folder.refuse("synth m.spectra", cause);
    }
    for (line, cause) in [("[SYS_TRANZ]", "[SYS_TRANS]"), ("k: 3..4", "0...7")] {
        folder.write("m.structuredslugs", format!("[INPUT]\n{line}"));
        folder.refuse("synth m.structuredslugs", "m.structuredslugs:2:");
        folder.refuse("synth m.structuredslugs", cause);
    }
}

#[test]
fn an_empty_file_is_refused_but_not_an_empty_module() {
    let folder = Folder::new();
    for (name, text) in [("m.spectra", ""), ("m.structuredslugs", "[INPUT]")] {
        folder.write(name, text);
        folder.refuse(&format!("synth {name}"), "no variable");
    }
    folder.write("m.spectra", "module Nothing");
    folder.expect("synth m.spectra", "REALIZABLE");
}

/// `b` is best left on, which the fixpoint does not know.
#[test]
fn a_machine_that_varies_a_one_sided_signal_is_shrunk_soundly() {
    let folder = Folder::new();
    folder.write(
        "m.structuredslugs",
        "[INPUT]\na: 2...5\n[OUTPUT]\nb\nc: 0...3\n[SYS_LIVENESS]\nb\na < 2\n\
         [ENV_TRANS]\n((b -> ((a' + 4) <= 3)) -> (c = 1))\n",
    );
    let ran = folder.run("synth m.structuredslugs --engine gr1");
    assert_eq!(ran.verdict(), "REALIZABLE", "{}", ran.errors);
}

/// No first step has `b` and `c` both low, but no later rule depends on them.
#[test]
fn a_strategy_for_the_reachable_states_may_forget_what_no_longer_matters() {
    let folder = Folder::new();
    folder.write(
        "m.structuredslugs",
        "[INPUT]\na\n[OUTPUT]\nb\nc\n[SYS_INIT]\nb | c\n[ENV_TRANS]\na' & !a' & (b | c)\n",
    );
    for flags in ["", "--format aiger"] {
        let command = format!("synth m.structuredslugs --engine gr1-reachable {flags}");
        folder.expect(&command, "REALIZABLE");
    }
}

#[test]
fn a_strategy_leaves_its_first_step_though_no_rule_tells_that_from_the_others() {
    let folder = Folder::new();
    let text = "[INPUT]\na\n[OUTPUT]\nc\n[SYS_LIVENESS]\nc & !c\n[ENV_LIVENESS]\na | c\n";
    folder.write("m.structuredslugs", text);
    for flags in ["", "--format aiger"] {
        folder.expect(
            &format!("synth m.structuredslugs --engine gr1 {flags}"),
            "UNREALIZABLE",
        );
    }
}
