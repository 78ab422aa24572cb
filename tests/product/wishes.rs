//! What a machine must be able to do, and what is preferred.

use crate::support::Folder;
use serde_json::Value;

const DOOR: &str = "-f 'G(stop -> G !open)' --ins stop";

/// The verdict with its evidence, which must be the same for a machine, a circuit, and the verdict alone.
#[track_caller]
fn decided(folder: &Folder, problem: &str, verdict: &str) {
    for (flags, file) in [
        ("-o m.hoa", "m.hoa"),
        ("-o m.aag", "m.aag"),
        ("--engine game -o m.toml", "m.toml"),
    ] {
        folder.expect(&format!("synth {problem} --certify {flags}"), verdict);
        if verdict == "REALIZABLE" {
            folder.expect(&format!("check {problem} --machine {file}"), "HOLDS");
        }
    }
    folder.expect(&format!("synth {problem} --realizability"), verdict);
}

fn fates(answer: &Value) -> Vec<bool> {
    let preferences = answer["preferences"].as_array().unwrap();
    assert!(
        preferences.iter().all(|own| own["settled"] == true),
        "{answer}"
    );
    preferences.iter().map(|own| own["kept"] == true).collect()
}

fn conflict(preference: &Value) -> Vec<&str> {
    let sources = preference["conflict"].as_array().unwrap();
    sources
        .iter()
        .map(|source| source["text"].as_str().unwrap())
        .collect()
}

#[test]
fn a_witness_keeps_the_assumptions_and_stays_where_the_system_wins() {
    let folder = Folder::new();
    decided(
        &folder,
        "-f 'G !(r & s) -> G !g' --ins r,s --can 'F g'",
        "UNREALIZABLE",
    );
    decided(
        &folder,
        "-f 'G F r -> F G !g' --ins r --can 'G F g'",
        "UNREALIZABLE",
    );
    decided(
        &folder,
        "-f 'G F r -> G(g -> r)' --ins r --can 'G F g & G F !g'",
        "REALIZABLE",
    );
    // Some play sets g and meets the specification, but the environment could punish that.
    decided(
        &folder,
        "-f 'G(g -> X r)' --ins r --can 'F g'",
        "UNREALIZABLE",
    );
}

#[test]
fn always_can_looks_at_every_point_that_keeps_the_assumptions() {
    let folder = Folder::new();
    decided(&folder, &format!("{DOOR} --can 'F open'"), "REALIZABLE");
    decided(
        &folder,
        &format!("{DOOR} --always-can 'F open'"),
        "UNREALIZABLE",
    );
    for semantics in ["mealy", "moore"] {
        let assuming =
            format!("-f 'G !stop -> G(stop -> G !open)' --ins stop --semantics {semantics}");
        decided(
            &folder,
            &format!("{assuming} --always-can 'F open' --always-can 'F !open'"),
            "REALIZABLE",
        );
        // No point rules it out, but a machine that can always open has a play in which it never stops to.
        decided(
            &folder,
            &format!("-f 'F G !open' --ins stop --semantics {semantics} --always-can 'F open'"),
            "UNREALIZABLE",
        );
    }
    decided(
        &folder,
        "-f 'G(g -> X !g)' --ins r --always-can 'Y g | g'",
        "REALIZABLE",
    );
}

#[test]
fn several_witnesses_need_inputs_on_which_they_part() {
    let folder = Folder::new();
    let both = "--can 'G a' --can 'G !a'";
    decided(
        &folder,
        &format!("-f 'G(a <-> X a)' --ins r {both}"),
        "REALIZABLE",
    );
    decided(
        &folder,
        &format!("-f 'G(a <-> X a)' --ins r {both} --semantics moore"),
        "UNREALIZABLE",
    );
    decided(
        &folder,
        &format!("-f '!r -> G(a <-> X a)' --ins r {both}"),
        "UNREALIZABLE",
    );
    // No formula tells the two values of r apart, and yet the machine must.
    folder.expect(
        &format!("synth -f true --ins r --outs a {both} --sys-states 1 --backend cadical"),
        "REALIZABLE",
    );
}

#[test]
fn over_finite_words_a_point_lies_before_a_step() {
    let folder = Folder::new();
    decided(
        &folder,
        "--finite -f 'G(g -> r)' --ins r --can 'X[!] X[!] g'",
        "REALIZABLE",
    );
    decided(
        &folder,
        "--finite -f 'X X false' --ins r --outs g --can 'X[!] X[!] g'",
        "UNREALIZABLE",
    );
    decided(
        &folder,
        "--finite -f 'G(g -> r)' --ins r --always-can 'F g'",
        "REALIZABLE",
    );
    decided(
        &folder,
        "--finite -f 'X[!] !g' --ins r --always-can g",
        "UNREALIZABLE",
    );
}

#[test]
fn the_answer_shows_the_play_and_check_names_the_dead_end() {
    let folder = Folder::new();
    let answer = folder
        .run(&format!(
            "synth {DOOR} --can 'F(open & X !open)' --format json"
        ))
        .json();
    let shown = &answer["possibilities"][0];
    let steps = ["prefix", "cycle", "cycle"]
        .iter()
        .flat_map(|part| shown[part].as_array().unwrap());
    let outputs = Vec::from_iter(steps.map(|step| step[1].as_str().unwrap()));
    assert!(
        outputs.windows(2).any(|pair| pair == ["open", "!open"]),
        "{shown}"
    );

    folder.write("m.toml", "initial = 'a'\nedges = [['a', '!stop', 'open', 'a'], ['a', 'stop', '!open', 'b'], ['b', '*', '!open', 'b']]");
    let ran = folder.expect(
        &format!("check {DOOR} --machine m.toml --always-can 'F open'"),
        "VIOLATED",
    );
    assert!(
        ran.out
            .contains("after {stop}{!open}, no continuation satisfies `F open`"),
        "{}",
        ran.out
    );
    folder.expect(
        &format!("check {DOOR} --machine m.toml --can 'F(!open & X open)'"),
        "VIOLATED",
    );
}

#[test]
fn wishes_combine_with_bounds_and_hints() {
    let folder = Folder::new();
    let thrice = "arbiter.json --can 'F(g1 & X g1 & X X g1)'";
    for backend in ["auto", "varisat"] {
        let blind = format!("synth -f 'G F g' --outs g --can 'F(!g & X !g)' --backend {backend}");
        folder.expect(&format!("{blind} --sys-states 2 --certify"), "UNREALIZABLE");
        assert!(
            folder
                .expect(&format!("{blind} --minimize --certify"), "REALIZABLE")
                .errors
                .contains("3 states is the proved minimum")
        );
    }
    for hints in [
        "--examples arbiter.traces",
        "--partial arbiter-idle.toml",
        "--words 'g2 g2'",
        "--env-states 1 --sys-states 3",
    ] {
        folder.expect(&format!("synth {thrice} {hints} -o m.hoa"), "REALIZABLE");
        folder.expect(&format!("check {thrice} {hints} --machine m.hoa"), "HOLDS");
    }
    folder.expect(
        &format!("learn {thrice} --examples arbiter.traces --prefer 'G(g1 -> O r1)' -o m.hoa"),
        "REALIZABLE",
    );
    folder.expect(
        &format!("check {thrice} --prefer 'G(g1 -> O r1)' --machine m.hoa"),
        "HOLDS",
    );
    folder.refuse(
        &format!("synth {thrice} --weak --env-states 1"),
        "--weak asks for no single machine",
    );
}

#[test]
fn several_languages_are_covered_together_and_within_the_assumptions() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "initial = 's'\n[states]\ns = { label = 'a & !b', next = [] }",
    );
    folder.write(
        "b.toml",
        "initial = 's'\n[states]\ns = { label = 'b & !a', next = [] }",
    );
    let both = "-f true --outs a,b --cover a.toml --cover b.toml";
    decided(&folder, &format!("{both} --ins r"), "REALIZABLE");
    decided(
        &folder,
        &format!("{both} --ins r --semantics moore"),
        "UNREALIZABLE",
    );
    decided(
        &folder,
        &format!("{both} --ins r --words '{{a & b}}'"),
        "UNREALIZABLE",
    );
    decided(
        &folder,
        "-f 'G(a -> X !a)' --ins r --outs a,b --regex 'ab' --regex 'ba'",
        "REALIZABLE",
    );

    let cheating = "-f 'G !r -> G(g -> X !g)' --ins r --words 'g g'";
    assert!(
        folder
            .expect(&format!("synth {cheating} -o cheat.hoa"), "REALIZABLE")
            .errors
            .contains("vacuous")
    );
    folder.expect(
        &format!("check {cheating} --keep-assumptions --machine cheat.hoa"),
        "VIOLATED",
    );
    decided(
        &folder,
        &format!("{cheating} --keep-assumptions"),
        "UNREALIZABLE",
    );
    let fair =
        "-f 'G F r & G(r -> X !r) -> G F g' --ins r,s --words '{!g}{0,4} g g' --keep-assumptions";
    for engine in ["winning-region", "bounded-synthesis"] {
        folder.expect(&format!("synth {fair} --engine {engine}"), "REALIZABLE");
    }
    folder.refuse(
        "synth arbiter.json --keep-assumptions",
        "--keep-assumptions is about --cover",
    );
}

const RIVALS: &str = "-f 'G !(a & b) & G F c' --ins x,y --prefer 'G(x -> a)' --prefer 'G(y -> b)' --prefer 'G(y & !x -> b)'";

#[test]
fn an_earlier_preference_outweighs_the_later_and_a_dropped_one_has_its_conflict() {
    let folder = Folder::new();
    for flags in [
        "",
        "--circuit",
        "--minimize",
        "--sys-states 1 --backend varisat --certify",
    ] {
        let answer = folder
            .run(&format!("synth {RIVALS} {flags} --format json"))
            .json();
        assert_eq!(fates(&answer), [true, false, true], "{flags}");
        let dropped = &answer["preferences"][1];
        assert_eq!(conflict(dropped), ["G !(a & b)", "--prefer 'G(x -> a)'"]);
        assert_ne!(dropped["evidence"], "trusted");
    }
    let bounded = folder
        .run("synth -f 'G F g' --outs g --prefer 'G F !g' --sys-states 1 --format json")
        .json();
    assert_eq!(
        conflict(&bounded["preferences"][0]),
        ["G F g", "the bound of 1 state"]
    );
    let assuming = folder
        .run("synth -f 'G !r -> G !g' --ins r --prefer 'G(r -> g) & G !r' --format json")
        .json();
    assert_eq!(fates(&assuming), [true]);
    let impossible = folder
        .run("synth pump.tlsf --prefer 'G alarm' --format json")
        .json();
    assert_eq!(
        (&impossible["verdict"], &impossible["preferences"]),
        (&"UNREALIZABLE".into(), &Value::Null)
    );
}

#[test]
fn check_lets_a_machine_break_only_the_preferences_that_have_to_be_dropped() {
    let folder = Folder::new();
    folder.expect(&format!("synth {RIVALS} -o best.aag"), "REALIZABLE");
    assert_eq!(
        fates(
            &folder
                .run(&format!("check {RIVALS} --machine best.aag --format json"))
                .json()
        ),
        [true, false, true]
    );
    folder.write(
        "lazy.toml",
        "initial = 's'\nedges = [['s', '*', 'a & !b & c', 's']]",
    );
    let ran = folder.expect(&format!("check {RIVALS} --machine lazy.toml"), "VIOLATED");
    assert!(ran.out.contains("--prefer 'G(y & !x -> b)'"), "{}", ran.out);
}

#[test]
fn explain_names_wishes_in_a_conflict() {
    let folder = Folder::new();
    let ran = folder.expect("explain -f 'G(stop -> G !open) & G F lamp' --ins stop --can 'F lamp' --always-can 'F open'", "UNREALIZABLE");
    assert!(
        ran.out.contains("these 2 cannot be met together")
            && ran.out.contains("--always-can 'F open'"),
        "{}",
        ran.out
    );
    assert!(
        folder
            .expect(&format!("explain {RIVALS}"), "REALIZABLE")
            .out
            .contains("dropped   G(y -> b)")
    );
}

#[test]
fn wishes_in_a_file_use_its_parameters_and_have_its_lines() {
    let folder = Folder::new();
    let comments = "// @prefer &&[0 <= i < n] G (g[i] -> O r[i])\n/* @prefer G (r[0] -> g[0]) */\n\
        /* // @can false */ // @author nobody\n// @always-can F (g_0 & X g_0)\n";
    folder.write(
        "wished.tlsf",
        comments.to_owned() + &folder.read("arbiter.tlsf"),
    );
    let answer = folder
        .run("synth wished.tlsf -p n=3 --prefer 'G !g[2] || true' --format json")
        .json();
    assert_eq!(fates(&answer), [true, true, false]);
    assert_eq!(answer["possibilities"].as_array().unwrap().len(), 1);
    let [with, without] =
        ["wished", "arbiter"].map(|name| folder.run(&format!("convert {name}.tlsf --to ltl")).out);
    assert_eq!(with, without);

    folder.write(
        "slip.tlsf",
        folder
            .read("arbiter.tlsf")
            .replacen('\n', "\n// @prefer G (gg[0])\n", 1),
    );
    folder.refuse("synth slip.tlsf", "slip.tlsf:2:15");
    folder.refuse("synth arbiter.tlsf --can 'F g[2]'", "--can:1:");
    folder.refuse("synth arbiter.json --always-can 'F g3'", "--always-can:1:3");
    folder.write(
        "lettered.toml",
        "# @can F G soup\n".to_owned() + &folder.read("kitchen.toml"),
    );
    assert!(folder.run("explain lettered.toml").out.contains("F G soup"));
}

#[test]
fn wishes_are_exported_and_decoded() {
    let folder = Folder::new();
    let problem = "synth -f 'G F g' --outs g --always-can 'F(!g & X !g)' --prefer g";
    for (states, verdict) in [(2, "UNREALIZABLE"), (3, "REALIZABLE")] {
        folder.run(&format!("encode {problem} --sys-states {states} -o f.cnf"));
        let text = folder.read("f.cnf");
        let requested = text
            .lines()
            .find_map(|line| line.strip_prefix("c var keeps(0) each "));
        let requested = requested.unwrap().parse().unwrap();
        let clause = |line: &str| {
            line.split(' ')
                .map(|literal| literal.parse().unwrap())
                .filter(|&literal: &isize| literal != 0)
                .collect()
        };
        let clauses = text
            .lines()
            .filter(|line| !line.starts_with(['c', 'p']))
            .map(clause);
        let mut solver = varisat::Solver::new();
        for clause in clauses.chain([vec![requested]]) {
            varisat::ExtendFormula::add_clause(
                &mut solver,
                &Vec::from_iter(clause.into_iter().map(varisat::Lit::from_dimacs)),
            );
        }
        let reply = match solver.solve().unwrap() {
            true => format!(
                "s SATISFIABLE\nv {} 0\n",
                Vec::from_iter(solver.model().unwrap().iter().map(ToString::to_string)).join(" ")
            ),
            false => "s UNSATISFIABLE\n".into(),
        };
        folder.write("reply", reply);
        let ran = folder.expect("decode f.cnf reply", verdict);
        assert_eq!(ran.out.contains("kept      g"), states == 3, "{}", ran.out);
    }
}

/// Synthesizes with `--natural`, and checks the controller against further guarantees.
#[track_caller]
fn is_naturally(specification: &str, flags: &str, manners: &str) {
    let folder = Folder::new();
    folder.expect(
        &format!("synth -f '{specification}' {flags} --natural -o m.hoa"),
        "REALIZABLE",
    );
    let signals = format!("({specification}) | true");
    folder.expect(
        &format!("check -f '({signals}) & ({manners})' {flags} --machine m.hoa"),
        "HOLDS",
    );
}

#[test]
fn a_natural_controller_acts_when_asked_and_as_soon_as_it_may() {
    is_naturally(
        "G(r -> F g) & G(s -> F h) & G !(g & h)",
        "--ins r,s",
        "G(g -> (!Y g S r)) & G(h -> (!Y h S s)) & G(r | s -> g | h)",
    );
    is_naturally(
        "G F water -> G(low -> F pump) & G(pump -> water) & G(alarm -> !water)",
        "--ins low,water",
        "G(pump <-> water & (!Y pump S low)) & G !alarm",
    );
    is_naturally(
        "G(r -> F g)",
        "--ins r --semantics moore",
        "!g & G(r & !g <-> X g)",
    );
    is_naturally(
        "G(r -> X F g) & G(s -> F[0:3] h) & G(t -> X k)",
        "--ins r,s,t",
        "G(g <-> Y r) & G(h <-> s) & G(k <-> Y t)",
    );
    is_naturally(
        "G F(r -> g) & G F(s -> h) & G !(g & h)",
        "--ins r,s",
        "G(g -> r) & G(h -> s) & G(r | s -> g | h)",
    );
    is_naturally(
        "G(start -> run W stop)",
        "--ins start,stop",
        "G(run <-> !stop S (start & !stop))",
    );
    // A motor that must run for three steps cannot run only when it is asked to, but it can start only then.
    is_naturally(
        "G(low -> F motor) & G(!motor & X motor -> X X motor & X X X motor)",
        "--ins low",
        "G(motor & !Y motor -> low) & G(low -> motor) & G(H[0:3] !low -> !motor)",
    );
}

#[test]
fn natural_preferences_can_be_copied_into_the_file() {
    let folder = Folder::new();
    let answer = folder
        .run("synth lift.tlsf -p n=3 --natural --effort low --circuit --format json")
        .json();
    let comment = |own: &Value| format!("// @prefer {}\n", own["formula"].as_str().unwrap());
    let comments: String = answer["preferences"]
        .as_array()
        .unwrap()
        .iter()
        .map(comment)
        .collect();
    folder.write("copied.tlsf", folder.read("lift.tlsf") + &comments);
    let again = folder
        .run("synth copied.tlsf -p n=3 --realizability --format json")
        .json();
    assert_eq!(fates(&again), fates(&answer));
    assert!(fates(&answer).contains(&true) && fates(&answer).contains(&false));
}

#[test]
fn out_of_work_the_controller_comes_with_the_unsettled_preferences() {
    let folder = Folder::new();
    let answer = folder
        .run("synth arbiter.tlsf -p n=6 --natural --circuit --tune natural=1 --format json")
        .json();
    assert_eq!(answer["evidence"], "machine");
    let preferences = answer["preferences"].as_array().unwrap();
    assert!(
        preferences
            .iter()
            .any(|own| own["settled"] == false && own["kept"] == false),
        "{answer}"
    );
}

#[test]
fn a_machine_that_ignores_its_requests_gets_a_note() {
    let folder = Folder::new();
    let has_note = |arguments: &str| {
        folder
            .expect(&format!("synth {arguments}"), "REALIZABLE")
            .errors
            .contains("--natural")
    };
    assert!(has_note("arbiter.tlsf") && has_note("arbiter.tlsf -o m.aag"));
    assert!(!has_note("arbiter.tlsf --natural") && !has_note("arbiter.tlsf --realizability"));
    assert!(!has_note("-f 'G(r -> F g) & G(g -> r)' --ins r") && !has_note("-f 'G F g' --ins r"));
}
