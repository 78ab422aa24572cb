//! Formulas and machines of other tools mean here what they mean there.

use crate::support::Folder;
use boundsynth::{Dialect, Formula, Options, Specification};

fn as_ltl(specification: Specification) -> String {
    let conversion = specification.to_ltl(&Options::default()).unwrap();
    conversion.text.trim().to_owned()
}

#[test]
fn each_dialect_has_its_own_precedence_and_next() {
    use Dialect::{Lisa, Ltlf2dfa, Lydia, Spot, Syft};
    for (dialect, text, read) in [
        (Spot, "a | b xor c", "a | (b xor c)"),
        (Spot, "X a -> b <-> c", "X a -> (b <-> c)"),
        (Lisa, "a U b U X c", "a U (b U X c)"),
        (Lydia, "a | b U c & d", "(a | b) U (c & d)"),
        (Lydia, "a U b R c U d", "(a U (b R c)) U d"),
        (Lydia, "a -> b -> c <-> d", "(a -> (b -> c)) <-> d"),
        (Lydia, "tt & last | end", "X false"),
        (Syft, "a -> b -> X c", "(a -> b) -> X[!] c"),
        (Syft, "a R b U c U N d", "a R ((b U c) U X d)"),
        (Ltlf2dfa, "a U b R c U d", "a U ((b R c) U d)"),
        (
            Ltlf2dfa,
            "a -> b -> GWX(c) & XX d",
            "(a -> b) -> (G X c & X[!] X[!] d)",
        ),
    ] {
        assert_eq!(
            as_ltl(Specification::formula(text).dialect(dialect)),
            read,
            "{dialect:?}"
        );
    }
    let folder = Folder::new();
    folder.refuse(
        "synth -f 'a <-> b <-> c' --ins a --dialect ltlf2dfa",
        "parentheses",
    );
    folder.refuse(
        "synth arbiter.tlsf --dialect syft",
        "--dialect has no meaning",
    );
}

#[test]
fn the_dialect_says_who_moves_first_unless_a_flag_does() {
    let folder = Folder::new();
    for (flags, verdict) in [
        ("spot --finite", "REALIZABLE"),
        ("ltlf2dfa", "REALIZABLE"),
        ("lisa", "UNREALIZABLE"),
        ("lydia", "UNREALIZABLE"),
        ("syft", "UNREALIZABLE"),
        ("syft --semantics mealy", "REALIZABLE"),
    ] {
        let ran = folder.expect(
            &format!("synth -f 'i <-> o' --ins i --dialect {flags}"),
            verdict,
        );
        assert!(!ran.errors.contains("--dialect"));
    }
}

#[test]
fn a_ltlf_file_is_about_finite_words_and_the_assumed_dialect_is_named() {
    let folder = Folder::new();
    folder.shell("mkdir set; echo 'G F o & G F !o' >set/blink.ltlf; echo '.inputs: i .outputs: o' >set/blink.part");
    let ran = folder.expect("synth set/blink.ltlf", "UNREALIZABLE");
    assert!(
        ran.errors
            .contains("as Spot does: `X` is weak, and the environment moves first")
    );
    assert!(folder.run("batch set").out.starts_with("1 run made"));
    assert!(folder.read("results.jsonl").contains("UNREALIZABLE"));
    // Beside `WX`, a plain `X` is strong, so no last step has it.
    let ran = folder.expect("synth --finite -f 'G X o & WX o' --outs o", "UNREALIZABLE");
    assert!(ran.errors.contains("as LTLf2DFA does"));
    folder.expect(
        "synth --finite -f 'G WX o & X[!] o & G X o' --outs o",
        "REALIZABLE",
    );
}

#[test]
fn a_range_in_finite_tlsf_is_strong_only_with_its_mark() {
    let folder = Folder::new();
    for (range, verdict) in [
        ("F[1:2]", "REALIZABLE"),
        ("G[1:2]", "REALIZABLE"),
        ("F[1:2!]", "UNREALIZABLE"),
    ] {
        folder.write(
            "range.tlsf",
            format!(
                "INFO {{ SEMANTICS: Mealy,Finite TARGET: Mealy }} \
                 MAIN {{ INPUTS {{ i; }} OUTPUTS {{ o; }} GUARANTEE {{ {range} i; }} }}"
            ),
        );
        folder.expect("synth range.tlsf", verdict);
    }
}

#[test]
fn a_tlsf_pattern_may_count_steps() {
    let folder = Folder::new();
    let with_pattern = |pattern: &str| {
        let definitions = format!("now(f) = f ~ {pattern} rest : rest otherwise : f;");
        let main = "INPUTS { i; } OUTPUTS { o; } GUARANTEE { now(X[2] i) && now(X o); }";
        folder.write(
            "steps.tlsf",
            format!("INFO {{ SEMANTICS: Mealy TARGET: Mealy }} GLOBAL {{ DEFINITIONS {{ {definitions} }} }} MAIN {{ {main} }}"),
        );
    };
    with_pattern("X[2]");
    assert_eq!(folder.run("convert steps.tlsf --to ltl").out, "i & X o\n");
    with_pattern("F[1:2]");
    folder.refuse("convert steps.tlsf --to ltl", "pattern");
}

#[test]
fn other_tools_operators_get_their_meaning_unless_they_are_declared() {
    for (text, read) in [
        ("G(Z a -> WY(b))", "G (!Y !a -> !Y !b)"),
        ("G(a' <-> b'') & r[0]'", "G (X a <-> X X b) & X \"r[0]\""),
        ("(a & b)' | wX c | N d", "X (a & b) | X c | X d"),
        ("F(last & \"last\")", "F (X false & \"last\")"),
    ] {
        let specification = Specification::formula(text);
        let specification = if text.contains("last") {
            specification.finite()
        } else {
            specification
        };
        assert_eq!(as_ltl(specification), read);
    }
    let declared = Specification::formula("last & a' & Z & WX")
        .finite()
        .outputs(["last", "a'", "Z", "WX"]);
    assert_eq!(as_ltl(declared), "\"last\" & \"a'\" & Z & WX");
    assert_eq!(
        as_ltl(Specification::formula(&Formula::signal("last").to_string()).finite()),
        "\"last\""
    );
}

#[test]
fn a_word_that_may_be_an_operator_gets_a_warning() {
    let folder = Folder::new();
    for (flags, warning) in [
        ("-f 'G(last -> o)'", "`last` is read as a signal"),
        (
            "-f 'G(last -> o)' --finite",
            "`last` is read as the last step",
        ),
        ("-f 'G(end -> o)' --finite", "`end`"),
        ("-f 'G(tt -> o)'", "`tt`"),
        ("-f 'G(FTP1 | Y i | start)'", "`start`"),
        ("-f 'G(i & Yi -> o)'", "as in `Y i`"),
        ("-f 'G(i -> WX o)'", "--finite"),
        ("-f \"G(i -> o')\"", "`o'` is read as `X o`"),
        ("-f 'G o & H(Y i -> o)'", "first step"),
    ] {
        let errors = folder.run(&format!("synth {flags} --ins i")).errors;
        assert!(
            errors.contains("warning") && errors.contains(warning),
            "{flags}: {errors}"
        );
    }
    let errors = folder
        .run("synth -f 'G(i -> start | end) & G H i' --ins i --outs start,end")
        .errors;
    assert_eq!(errors, "");
}

const GAME: &str = "HOA: v1 Start: 0 AP: 2 \"i\" \"o\" controllable-AP: 1";

#[test]
fn in_spots_games_a_round_is_two_edges() {
    let folder = Folder::new();
    let game = |header: &str, body: &str| {
        folder.write(
            "game.hoa",
            format!("{GAME} {header} --BODY-- {body} --END--"),
        );
    };
    game(
        "Acceptance: 0 t spot-state-player: 0 1 1",
        "State: 0 [0] 1 [!0] 2 State: 1 [1] 0 State: 2 [!1] 0",
    );
    folder.expect("synth game.hoa -o copy.hoa", "REALIZABLE");
    for machine in ["copy.hoa", "game.hoa"] {
        folder.expect(
            &format!("check -f 'G(i <-> o)' --ins i --machine {machine}"),
            "HOLDS",
        );
    }
    // The system moves first, and so cannot know the input that would accept.
    let guessing = "State: 0 [1] 1 [!1] 2 State: 1 [0] 0 {0} [!0] 0 State: 2 [0] 0 [!0] 0 {0}";
    game("Acceptance: 1 Inf(0) spot-state-player: 1 0 0", guessing);
    folder.expect("synth game.hoa", "UNREALIZABLE");
    // The environment may play only what it has an edge for.
    game(
        "Acceptance: 1 Inf(0) spot-state-player: 0 1",
        "State: 0 [0] 1 State: 1 [1] 0 {0}",
    );
    folder.expect("synth game.hoa", "REALIZABLE");
    game(
        "Acceptance: 0 t spot-state-player: 0 1",
        "State: 0 [t] 0 State: 1 [t] 0",
    );
    folder.refuse("synth game.hoa", "a state of the other player");
}

#[test]
fn a_label_on_a_state_holds_beside_those_of_its_edges() {
    let folder = Folder::new();
    let body = "State: [!1] 0 [0] 1 [!0] 0 State: [1] 1 [0] 1 [!0] 0";
    folder.write(
        "m.hoa",
        format!("{GAME} Acceptance: 0 t --BODY-- {body} --END--"),
    );
    folder.expect("check -f 'G(i <-> X o)' --ins i --machine m.hoa", "HOLDS");
}

#[test]
fn outputs_may_be_bad_states_or_be_left_out() {
    let folder = Folder::new();
    folder.write(
        "bad.aag",
        "aag 2 1 1 0 0 1\n2\n4 2 1\n4\ni0 i\nl0 held\nb0 o\n",
    );
    folder.expect(
        "check -f 'o & G(i <-> X o)' --ins i --machine bad.aag",
        "HOLDS",
    );
    folder.expect("check -f '!o' --ins i --machine bad.aag", "VIOLATED");
    let ran = folder.expect("check -f o --ins i --outs o,p --machine bad.aag", "HOLDS");
    assert!(ran.errors.contains("does not write `p`"));
    folder.refuse(
        "check -f 'o & G !p' --ins i --machine bad.aag",
        "does not write `p`",
    );
}

#[test]
fn each_initial_value_of_an_open_register_is_checked() {
    let folder = Folder::new();
    folder.write(
        "open.aag",
        "aag 2 1 1 1 0\n2\n4 2 4\n4\ni0 i\nl0 held\no0 o\n",
    );
    folder.expect(
        "check -f 'G(i <-> X o)' --ins i --machine open.aag",
        "HOLDS",
    );
    for (formula, value) in [("o", 0), ("!o", 1)] {
        let ran = folder.expect(
            &format!("check -f '{formula}' --ins i --machine open.aag"),
            "VIOLATED",
        );
        assert!(ran.errors.contains(&format!("`held` = {value}")));
    }
    folder.refuse("run open.aag /dev/null", "no initial value");
    // The reset clears it.
    folder.write(
        "reset.aag",
        "aag 4 2 1 1 1\n2\n4\n6 8 6\n6\n8 2 5\ni0 i\ni1 rst\no0 o\n",
    );
    folder.expect(
        "check -f '!o & G(i <-> X o)' --ins i --machine reset.aag",
        "HOLDS",
    );
}

#[test]
fn finite_plays_end_as_other_tools_say_so() {
    let folder = Folder::new();
    // Each takes two steps, and sets `o` in the second.
    folder.write(
        "alive.aag",
        "aag 3 1 2 2 0\n2\n4 1\n6 4\n4\n7\ni0 i\no0 o\no1 __SigAlive__\n",
    );
    folder.write(
        "done.aag",
        "aag 2 1 1 2 0\n2\n4 1\n4\n4\ni0 i\no0 o\no1 __seqdone__\n",
    );
    folder.write(
        "loop.hoa",
        format!("{GAME} Acceptance: 0 t --BODY-- State: 0 [!1] 1 State: 1 [1] 1 --END--"),
    );
    folder.write(
        "done.hoa",
        "HOA: v1 Start: 0 AP: 2 \"o\" \"__seqdone__\" Acceptance: 0 t --BODY-- State: 0 [!0&!1] 1 State: 1 [0&1] 0 --END--",
    );
    for machine in ["alive.aag", "done.aag", "loop.hoa", "done.hoa"] {
        for (formula, verdict) in [
            ("!o & X[!](o & X false)", "HOLDS"),
            ("X[!] X[!] o", "VIOLATED"),
            ("G !o", "VIOLATED"),
        ] {
            folder.expect(
                &format!("check --finite -f '{formula}' --ins i --machine {machine}"),
                verdict,
            );
        }
    }
    folder.refuse("check -f o --ins i --machine done.aag", "--finite");
}

#[test]
fn a_binary_counter_strategy_may_follow_its_verdict() {
    let folder = Folder::new();
    // The gate's first difference is 13, a carriage return.
    let symbols = String::from_iter((0..8).map(|place| format!("i{place} o{place}\n")));
    folder.write(
        "no.aig",
        format!("UNREALIZABLE\naig 10 8 1 1 1\n1\n21\n\r\x01{symbols}o0 i\n"),
    );
    folder.expect("check -f '!G i' --ins i --outs o0,o1,o2,o3,o4,o5,o6,o7 --machine no.aig --counter-strategy", "HOLDS");
}

#[test]
fn our_own_circuit_in_json_is_read_back() {
    let folder = Folder::new();
    folder.run("synth arbiter.tlsf --circuit -o yes.json");
    folder.expect("check arbiter.tlsf --machine yes.json", "HOLDS");
    folder.run("synth -f 'G(o <-> X i)' --ins i --circuit -o no.json");
    folder.expect(
        "check -f 'G(o <-> X i)' --ins i --machine no.json --counter-strategy",
        "HOLDS",
    );
    assert_eq!(
        folder.shell("echo '{o}' | boundsynth run no.json -").status,
        0
    );
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let folder = Folder::new();
    folder.write("m.v", "module m(input a); endmodule");
    folder.refuse("check arbiter.json --machine m.v", "this is Verilog");
    folder.run("synth arbiter.json -o m.c");
    folder.refuse("check arbiter.json --machine m.c", "this is C");
}

#[test]
fn a_trace_may_index_a_bus() {
    let ran = Folder::new()
        .shell("echo '{r[0], !r[1]}{g[0], g[1]}' | boundsynth learn arbiter.tlsf --examples -");
    assert_eq!(ran.verdict(), "UNREALIZABLE");
}

#[test]
fn comments_in_cnf_are_short_and_cannot_be_taken_for_the_header() {
    let folder = Folder::new();
    let remark = format!(
        "// as cnf 3 clients{}\n",
        " ì".repeat(2000) + &" ".repeat(2000)
    );
    folder.write("long.tlsf", folder.read("arbiter.tlsf") + &remark);
    folder.run("encode synth long.tlsf --sys-states 1 -o f.cnf");
    let text = folder.read("f.cnf");
    let mut comments = text.lines().filter(|line| line.starts_with('c'));
    assert!(comments.all(|line| line.len() < 1000 && !line.contains("cnf")));
    let decoded = folder.shell("echo s UNSATISFIABLE | boundsynth decode f.cnf - --certify");
    assert_eq!(decoded.verdict(), "UNREALIZABLE");
}

#[test]
fn qdimacs_keeps_its_rules_on_blocks() {
    let folder = Folder::new();
    for formula in ["G(o & !o)", "G(o | !o)", "G(i -> F o)"] {
        for states in [1, 2] {
            let flags =
                format!("--ins i --outs o --sys-states 1 --env-states {states} --to qdimacs");
            let text = folder
                .run(&format!("encode synth -f '{formula}' {flags}"))
                .out;
            let lines = text.lines().filter(|line| !line.starts_with(['c', 'p']));
            let (blocks, clauses): (Vec<&str>, Vec<&str>) =
                lines.partition(|line| line.starts_with(['a', 'e']));
            let variables = |lines: &[&str]| {
                let numbers = lines
                    .iter()
                    .flat_map(|line| line.split(' ').flat_map(str::parse::<i32>));
                std::collections::BTreeSet::from_iter(numbers.map(i32::abs))
            };
            assert_eq!(variables(&blocks), variables(&clauses), "{text}");
            let kinds = String::from_iter(blocks.iter().map(|line| &line[..1]));
            assert!(["e", "eae"].contains(&kinds.as_str()), "{text}");
        }
    }
}

#[test]
fn the_wires_of_a_waveform_have_different_names() {
    let folder = Folder::new();
    folder.write(
        "m.aag",
        "aag 4 4 0 1 0\n2\n4\n6\n8\n2\ni0 α\ni1 β\ni2 a b\ni3 a_b\no0 clock\n",
    );
    let waveform = folder
        .shell("echo '{α}' | boundsynth run m.aag - --format vcd")
        .out;
    let names = waveform
        .lines()
        .filter(|line| line.starts_with("$var"))
        .map(|line| line.split(' ').nth(4).unwrap());
    assert_eq!(
        Vec::from_iter(names),
        [
            "clock_2", "start", "u03B1", "u03B2", "a_b_2", "a_b", "clock"
        ]
    );
}

#[test]
fn odd_names_break_no_plot_and_no_latex() {
    let folder = Folder::new();
    folder.shell("printf 'echo REALIZABLE' >tool; boundsynth batch arbiter.json --tool \"$(printf 'α\\001β')=sh tool\"");
    folder.run("report results.jsonl --cactus c.svg --latex t.tex");
    assert!(folder.read("c.svg").contains("α\u{fffd}β"));
    let latex = folder.read("t.tex");
    assert!(latex.is_ascii() && latex.contains(r"$\alpha$ $\beta$"));
    let picture = folder
        .shell("boundsynth synth -f \"$(printf 'G \"a\\001\"')\" --ins i --format svg")
        .out;
    assert!(picture.contains(r"a\u{1}") && !picture.contains('\u{1}'));
}
