//! `learn` finds rules from few examples, says what it has guessed, and asks about that.

use crate::support::Folder;

/// Learns from what a reference machine does on some inputs, in the notation of `run`, and then checks that the result
/// is that machine. The reference is the least machine for the formula `meant`.
fn assert_finds(signals: &str, specification: &str, meant: &str, inputs: &str) {
    let folder = Folder::new();
    folder.write("inputs", inputs);
    folder.expect(
        &format!("synth -f '{meant}' {signals} -o meant.hoa"),
        "REALIZABLE",
    );
    folder.run("run meant.hoa inputs -o shown.traces");
    let learned = folder.expect(
        &format!("learn -f '{specification}' {signals} --examples shown.traces -o learned.hoa"),
        "REALIZABLE",
    );
    assert!(learned.errors.is_empty(), "{}", learned.errors);
    folder.expect(
        &format!("check -f '{meant}' {signals} --machine learned.hoa"),
        "HOLDS",
    );
}

#[test]
fn a_latch_is_learned_without_the_inputs_that_do_not_matter() {
    assert_finds(
        "--ins start,stop,a,b,c --outs motor",
        "G(stop -> !motor)",
        "G(motor <-> !stop & (start | Y motor))",
        "{} # {start} # {} # {} # {stop} # {} # {start}",
    );
}

#[test]
fn a_timer_is_learned_with_its_restart() {
    assert_finds(
        "--ins press --outs light",
        "G(press -> light)",
        "G(light <-> O[0:4] press)",
        "{} # {press} # {} # {} # {} # {} # {} # {}\n{press} # {} # {press} # {} # {} # {} # {} # {}",
    );
}

#[test]
fn what_is_shown_for_two_elements_of_a_bus_holds_for_all() {
    let all = |rule: &str| {
        Vec::from_iter((0..5).map(|at| rule.replace('#', &at.to_string()))).join(" & ")
    };
    assert_finds(
        "--ins fault0,fault1,fault2,fault3,fault4,ack --outs lamp0,lamp1,lamp2,lamp3,lamp4",
        &all("G(fault# -> lamp#)"),
        &all("G(lamp# <-> fault# | Y lamp# & !ack)"),
        "{fault0} # {} # {fault3} # {} # {ack} # {}\n{fault3} # {} # {ack}",
    );
}

#[test]
fn the_arbiter_of_the_manual_grants_only_when_asked() {
    let folder = Folder::new();
    folder.expect(
        "learn arbiter.json --examples arbiter.traces -o learned.hoa",
        "REALIZABLE",
    );
    let asked = |n| format!("G(g{n} -> r{n} | Y(!g{n} S (r{n} & !g{n})))");
    folder.expect(
        &format!(
            "check -f '{} & {}' --ins r1,r2 --machine learned.hoa",
            asked(1),
            asked(2)
        ),
        "HOLDS",
    );
}

#[test]
fn rules_that_would_wait_for_ever_wait_only_as_long_as_the_examples() {
    let folder = Folder::new();
    folder.write(
        "patient.traces",
        "{true}{!tick} # {true}{!tick} # {true}{!tick}",
    );
    let problem = "-f 'G F (tick & Y tick)' --ins a --outs tick";
    folder.expect(
        &format!("learn {problem} --examples patient.traces --engine decision-lists -o m.hoa"),
        "REALIZABLE",
    );
    folder.expect(
        "check -f 'G[0:2] !tick & G F[0:3] tick' --ins a --outs tick --machine m.hoa",
        "HOLDS",
    );
}

const PUMP: &str = "learn -f 'G(dry -> !pump)' --ins low,dry --outs pump --examples pump.traces";

fn pump() -> Folder {
    let folder = Folder::new();
    folder.write("pump.traces", "{low, !dry}{pump} # {low, !dry}{pump}\n");
    folder
}

#[test]
fn each_edge_is_from_an_example_or_forced_or_a_guess() {
    let folder = pump();
    let machine = &folder.run(&format!("{PUMP} --format json")).json()["machine"];
    let guards = |key: &str| {
        let places = machine[key].as_array().unwrap().iter();
        Vec::from_iter(places.map(|place| {
            machine["edges"][place.as_u64().unwrap() as usize][1]
                .as_str()
                .unwrap()
        }))
    };
    assert_eq!(
        (guards("learned"), guards("forced")),
        (vec!["low & !dry"], vec!["dry"])
    );
    let table = folder.run(PUMP).out;
    let basis = |guard: &str| {
        table
            .lines()
            .find(|row| row.contains(guard))
            .unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
    };
    assert_eq!(
        [" low & !dry", " dry", "!low & !dry"].map(basis),
        ["example", "forced", "guess"]
    );
    let picture = folder.run(&format!("{PUMP} --format dot")).out;
    assert!(picture.contains("style=dotted") && picture.contains("style=dashed"));
    folder.run(&format!("{PUMP} -o answer.json"));
    folder.expect(
        "check -f 'G(dry -> !pump)' --ins low,dry --machine answer.json",
        "HOLDS",
    );
}

#[test]
fn a_query_can_be_pasted_with_either_answer_and_is_then_not_asked_again() {
    let folder = pump();
    let asked = folder
        .expect(&format!("{PUMP} --ask=1 -o m.hoa"), "REALIZABLE")
        .out;
    let choices = Vec::from_iter(asked.lines().filter(|line| line.ends_with('}')));
    assert_eq!(choices, ["{!low, !dry}{!pump}", "// {!low, !dry}{pump}"]);
    let (shown, pasted) = (
        folder.read("pump.traces"),
        asked.strip_prefix("REALIZABLE").unwrap(),
    );
    for (answer, output) in [(pasted, "{!pump}"), (&choices[1][3..], "{pump}")] {
        folder.write("pump.traces", format!("{shown}{answer}"));
        let next = folder
            .expect(&format!("{PUMP} --ask -o m.hoa"), "REALIZABLE")
            .out;
        assert!(
            !next
                .lines()
                .any(|line| line == format!("{{!low, !dry}}{output}")),
            "{next}"
        );
        assert!(
            folder
                .shell("echo '{}' | boundsynth run m.hoa -")
                .out
                .trim_end()
                .ends_with(output)
        );
    }
}

#[test]
fn nothing_is_asked_that_is_forced_or_breaks_an_assumption() {
    let folder = Folder::new();
    folder.write("one.traces", "{a, !b}{x}");
    let ran = folder.expect(
        "learn -f 'G(x <-> a)' --ins a,b --examples one.traces --ask",
        "REALIZABLE",
    );
    assert!(ran.errors.contains("no further question") && !ran.out.contains("What should"));
    let answer = folder.run("learn -f 'G !(a & b) -> G(b -> !x)' --ins a,b --examples one.traces --ask=9 --format json").json();
    let queries = answer["queries"].as_array().unwrap();
    assert!(!queries.is_empty());
    for steps in queries
        .iter()
        .map(|query| query["steps"].as_array().unwrap())
    {
        assert!(steps.iter().all(|step| step["inputs"] != "{a, b}"));
        assert!(
            steps.last().unwrap()["inputs"]
                .as_str()
                .unwrap()
                .contains("!b")
        );
    }
}

#[test]
fn a_partial_machine_is_completed_by_each_learner_or_refused_with_its_hole() {
    let folder = Folder::new();
    let hints = "arbiter.json --examples arbiter.traces --partial arbiter-idle.toml";
    for engine in ["decision-lists", "state-merging"] {
        let ran = folder.expect(
            &format!("learn {hints} --engine {engine} -o m.toml"),
            "REALIZABLE",
        );
        assert!(!ran.errors.contains("fell back") && folder.read("m.toml").contains("\"idle\""));
        folder.expect(&format!("check {hints} --machine m.toml"), "HOLDS");
    }
    folder.write(
        "forgets.toml",
        "initial = 'a'\nedges = [['a', 'true', '!g', 'b']]",
    );
    folder.write("one.traces", "{r}{!g} # {r}{g}");
    let ran = folder.expect(
        "learn -f 'r <-> X g' --ins r --examples one.traces --partial forgets.toml --certify",
        "UNREALIZABLE",
    );
    assert!(ran.out.contains("the hole of state `b`"), "{}", ran.out);
}

#[test]
fn an_open_input_gets_a_warning_only_where_it_looks_like_the_notation_of_run() {
    let folder = Folder::new();
    for (traces, warning) in [
        (
            "{!r1, r2}{g2}\n{r1, r2}{g1} # { }{g2}",
            Some("line 2 leaves the input `r1` open"),
        ),
        (
            "{r1}{g1} # {r2}{g2}",
            Some("line 1 leaves the input `r2` open"),
        ),
        ("{r1}{g1} # {!r1, r2}{g2}", None),
        ("{r1, true}{g1} # {r2}{g2}", None),
        ("{r1, r2}{}\nnot {}{g1, g2}", None),
    ] {
        folder.write("open.traces", traces);
        let errors = folder
            .expect("learn arbiter.json --examples open.traces", "REALIZABLE")
            .errors;
        assert_eq!(
            errors.contains("warning"),
            warning.is_some(),
            "{traces}: {errors}"
        );
        assert!(errors.contains(warning.unwrap_or_default()), "{errors}");
    }
}
