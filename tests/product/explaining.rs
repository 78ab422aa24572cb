//! Conflicts, stories, repairs, vacuity, and the guarantee that a machine breaks.

use crate::support::Folder;
use boundsynth::{Answer, Finding, FindingKind, Options, Specification, Synthesis, Verdict};
use serde_json::{Value, json};

fn tlsf(semantics: &str, main: &str) -> String {
    format!(
        "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {semantics} TARGET: Mealy }}\nMAIN {{\n{main}\n}}\n"
    )
}

fn findings(folder: &Folder, arguments: &str, kind: &str) -> Vec<Value> {
    let answer = folder.run(&format!("{arguments} --format json")).json();
    let all = answer["findings"].as_array().unwrap().iter();
    all.filter(|finding| finding["kind"] == kind)
        .cloned()
        .collect()
}

/// The sources of the only finding of a kind, as `FILE:LINE: text`.
fn sources(folder: &Folder, arguments: &str, kind: &str) -> Vec<String> {
    let [finding] = &findings(folder, arguments, kind)[..] else {
        panic!("{arguments}: {}", folder.run(arguments).out)
    };
    let place = |source: &Value| {
        let file = source["file"].as_str().unwrap_or_default();
        format!(
            "{file}:{}: {}",
            source["line"],
            source["text"].as_str().unwrap()
        )
    };
    finding["sources"]
        .as_array()
        .unwrap()
        .iter()
        .map(place)
        .collect()
}

fn of_kind(answer: &Answer, kind: FindingKind) -> impl Iterator<Item = &Finding> {
    answer
        .findings()
        .iter()
        .filter(move |finding| finding.kind == kind)
}

fn random_rule(random: &mut fastrand::Rng) -> String {
    let mut literal = |names: &[&str]| {
        format!(
            "{}{}",
            ["", "!"][random.usize(..2)],
            names[random.usize(..names.len())]
        )
    };
    let (trigger, effect) = (
        literal(&["a", "b", "x", "y"]),
        literal(&["x", "y", "z", "z", "a"]),
    );
    format!(
        "G({trigger} -> {}{effect})",
        ["", "X ", "F ", "F "][random.usize(..4)]
    )
}

fn problem(assumptions: &[&str], guarantees: &[&str]) -> Synthesis {
    let all = |parts: &[&str]| [parts, &["true"]].concat().join(" & ");
    let formula = format!("({}) -> ({})", all(assumptions), all(guarantees));
    Synthesis::new(
        Specification::formula(&formula)
            .inputs(["a", "b"])
            .outputs(["x", "y", "z"]),
    )
}

#[test]
fn conflicts_are_minimal_and_repairs_work_on_random_specifications() {
    let mut random = fastrand::Rng::with_seed(1);
    let options = Options::default();
    let is_realizable = |assumptions: &[&str], guarantees: &[&str]| {
        problem(assumptions, guarantees)
            .solve(&options)
            .unwrap()
            .verdict()
            == Verdict::Realizable
    };
    let (mut conflicts, mut repairs) = (0, 0);
    for _ in 0..40 {
        let rules = Vec::from_iter((0..6).map(|_| random_rule(&mut random)));
        let guarantees = Vec::from_iter(rules.iter().map(String::as_str));
        let answer = problem(&["G F b"], &guarantees).explain(&options).unwrap();
        assert_eq!(
            answer.verdict() == Verdict::Realizable,
            is_realizable(&["G F b"], &guarantees)
        );
        for conflict in of_kind(&answer, FindingKind::Conflict) {
            assert_eq!(
                (conflict.is_minimal, conflict.is_checked),
                (Some(true), Some(true)),
                "{rules:?}"
            );
            let members =
                Vec::from_iter(conflict.sources.iter().map(|source| source.text.as_str()));
            assert!(!is_realizable(&["G F b"], &members), "{rules:?}");
            for place in 0..members.len() {
                let others = [&members[..place], &members[place + 1..]].concat();
                assert!(is_realizable(&["G F b"], &others), "{rules:?}");
            }
            assert_eq!(of_kind(&answer, FindingKind::Story).count(), 1);
            conflicts += 1;
        }
        for repair in of_kind(&answer, FindingKind::Repair) {
            let assumptions = ["G F b", repair.formula.as_deref().unwrap()];
            assert!(is_realizable(&assumptions, &guarantees), "{rules:?}");
            assert!(!is_realizable(&assumptions, &["false"]), "{assumptions:?}");
            repairs += 1;
        }
    }
    assert!(conflicts > 10 && repairs > 5, "{conflicts} and {repairs}");
}

#[test]
fn each_format_gives_the_lines_and_the_text_of_a_conflict() {
    let folder = Folder::new();
    let cases = [
        (
            "s.ltl --ins r",
            "G F h\n& G(g\n  & F h)\n& G(r -> !g)",
            &["s.ltl:2: G (g)", "s.ltl:4: G(r -> !g)"][..],
        ),
        (
            "s.json",
            "{\"inputs\": [\"r\"], \"outputs\": [\"g\"], \"guarantees\": [\n\"F g\",\n\"G(g <-> X r)\"]}",
            &["s.json:3: G(g <-> X r)"],
        ),
        (
            "s.toml",
            "inputs = ['x', 'y']\noutputs = ['a']\ninitial = 's'\naccepting = ['s']\nedges = [['s', 'x', 'a', 's']]",
            &["s.toml:5: the automaton"],
        ),
        (
            "s.hoa",
            "HOA: v1\nStart: 0\nAP: 1 \"r\"\ncontrollable-AP:\nAcceptance: 0 t\n--BODY--\nState: 0\n[0] 0\n--END--",
            &["s.hoa:5: the automaton"],
        ),
        (
            "f.ltl --ins r --finite",
            "F g &\nG(g -> r) &\nF h",
            &["f.ltl:1: F g", "f.ltl:2: G(g -> r)"],
        ),
    ];
    for (arguments, text, expected) in cases {
        folder.write(arguments.split(' ').next().unwrap(), text);
        assert_eq!(
            sources(&folder, &format!("explain {arguments}"), "conflict"),
            expected
        );
    }
}

#[test]
fn a_conflict_in_tlsf_has_the_values_of_its_indices_and_its_repair_can_be_pasted() {
    let folder = Folder::new();
    for (semantics, section) in [("Mealy", "ASSUME"), ("Mealy,Strict", "REQUIRE")] {
        let main = "INPUTS { r[3]; } OUTPUTS { g[3]; }\n\
            ASSERT { &&[0 <= i < 3] (r[i] -> g[i]);\n!(g[1] && g[2]); }";
        folder.write("s.tlsf", tlsf(semantics, main));
        let ran = folder.expect("explain s.tlsf", "UNREALIZABLE");
        for line in [
            "s.tlsf:4: r[i] -> g[i]  with i = 1",
            "s.tlsf:4: r[i] -> g[i]  with i = 2",
            "s.tlsf:5: !(g[1] && g[2])",
        ] {
            assert!(ran.out.contains(line), "{}", ran.out);
        }
        assert!(!ran.out.contains("i = 0"));
        let repair = findings(&folder, "explain s.tlsf", "repair").remove(0);
        let formula = repair["formula"].as_str().unwrap();
        assert!(formula.ends_with("!(r[1] && r[2])"), "{formula}");
        folder.write(
            "s.tlsf",
            tlsf(semantics, &format!("{main} {section} {{ {formula}; }}")),
        );
        folder.expect("synth s.tlsf", "REALIZABLE");
    }
}

#[test]
fn a_conflict_names_the_trace_edge_word_or_bound_at_fault() {
    let folder = Folder::new();
    folder.write("t", "{!r1}{!g1}\n{r1}{g1} # {r2}{g1, g2}\n");
    folder.write("p.toml", "initial = 'a'\nedges = [\n['a', '!r1', '!g1 & g2', 'b'],\n['a', 'r1', '!g1 & g2', 'a'],\n]");
    folder.write(
        "l.toml",
        "initial = 'q'\nstates.q = { label = 'g1 & g2', next = [] }",
    );
    for (flags, last) in [
        ("--examples t", "t:2: {r1}{g1} # {r2}{g1, g2}"),
        ("--partial p.toml", "p.toml:4: ['a', 'r1', '!g1 & g2', 'a']"),
        ("--cover l.toml", "l.toml:null: the language to cover"),
        ("--sys-states 1", ":null: the bound of 1 state"),
    ] {
        let named = sources(
            &folder,
            &format!("explain arbiter.json {flags}"),
            "conflict",
        );
        let (guarantees, others): (Vec<_>, Vec<_>) = named
            .iter()
            .partition(|source| source.starts_with("arbiter.json"));
        assert!(!guarantees.is_empty());
        assert_eq!(others, [last]);
    }
    let ran = folder.run("explain arbiter.json --cover l.toml");
    assert!(
        ran.out.contains("starts with the word `g1 & g2`"),
        "{}",
        ran.out
    );
}

#[test]
fn synth_warns_exactly_when_no_play_keeps_the_assumptions() {
    let folder = Folder::new();
    for (formula, at_fault) in [
        (
            "G F r & G r & F !r -> G F g",
            &["formula:1: G r", "formula:1: F !r"][..],
        ),
        ("G F r & G F g -> G(g <-> X r)", &["formula:1: G F g"]),
        ("G F r -> G(g -> r) & G F g", &[]),
        ("G(g -> F r) -> G F g & G F r", &[]),
        ("G(r -> F g)", &[]),
    ] {
        let synth = format!("synth -f '{formula}' --ins r");
        for flags in ["", "--format aiger"] {
            let ran = folder.expect(&format!("{synth} {flags}"), "REALIZABLE");
            assert_eq!(
                ran.errors.contains("warning: the result is vacuous"),
                !at_fault.is_empty(),
                "{formula} {flags}"
            );
        }
        if !at_fault.is_empty() {
            assert_eq!(sources(&folder, &synth, "vacuous"), at_fault);
        }
        assert_eq!(folder.run(&format!("{synth} --realizability")).errors, "");
    }
}

#[test]
fn explain_finds_what_does_nothing_in_a_realizable_specification() {
    let folder = Folder::new();
    folder.write(
        "s.ltl",
        "G F a &\nG F b ->\nG(x -> a) &\nG F x &\nF x &\nG(y -> X !y & b)",
    );
    let explain = "explain s.ltl --ins a,b";
    assert_eq!(
        sources(&folder, explain, "unused-assumptions"),
        ["s.ltl:2: G F b"]
    );
    assert_eq!(
        sources(&folder, explain, "redundant-guarantees"),
        ["s.ltl:5: F x"]
    );
    assert_eq!(
        sources(&folder, explain, "dead-triggers"),
        ["s.ltl:6: G(y -> X !y & b)"]
    );
    assert_eq!(
        findings(&folder, explain, "constant-outputs")[0]["signals"],
        json!(["y"])
    );
    assert!(folder.expect(explain, "REALIZABLE").out.contains("--cover"));
    assert!(
        folder
            .run("explain arbiter.json")
            .out
            .contains("nothing in it is vacuous")
    );
}

#[test]
fn check_names_the_broken_guarantee_and_the_step() {
    let folder = Folder::new();
    folder.write("s.ltl", "G F !g &\nG(g -> X g)");
    folder.write(
        "m.toml",
        "initial = 'a'\nedges = [['a', '', '!g', 'b'], ['b', '', '!g', 'c'], ['c', '', 'g', 'a']]",
    );
    let check = "check s.ltl --outs g --machine m.toml";
    assert_eq!(sources(&folder, check, "broken"), ["s.ltl:2: G(g -> X g)"]);
    assert_eq!(findings(&folder, check, "broken")[0]["step"], 3);
}
