//! Synthesis with and without bounds.

use crate::random::{Automaton, machines};
use crate::support::Folder;
use boundsynth::{Engine, Format, Input, Options, Semantics, Specification, Synthesis};
use boundsynth_data::ltl::{Ltl, Syntax};

#[test]
fn bounded_verdicts_agree_with_trying_all_machines() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut separations = 0;
    for round in 0..48 {
        let automaton = Automaton::random(&mut random, 3, 2);
        let system_first = round % 2 == 0;
        let labelled = round % 4 < 2;
        let mut problem = Synthesis::new(automaton.specification().semantics(if system_first {
            Semantics::Moore
        } else {
            Semantics::Mealy
        }));
        problem.state_labelled = labelled;
        let mut solve = |n, m, weak| {
            (problem.sys_states, problem.env_states, problem.weak) = (n, m, weak);
            problem
                .solve(&Options::default())
                .unwrap()
                .verdict()
                .truth()
                .unwrap_or_else(|| panic!("round {round}: {n:?} {m:?} {weak}"))
        };
        for (n, m) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
            let systems = machines(n, system_first, labelled);
            let environments = machines(m, !system_first, labelled);
            let strong = systems.iter().any(|system| {
                environments
                    .iter()
                    .all(|other| automaton.accepts_play(system, other, system_first))
            });
            let weak = environments.iter().all(|other| {
                systems
                    .iter()
                    .any(|system| automaton.accepts_play(system, other, system_first))
            });
            assert_eq!(
                [false, true].map(|weak| solve(Some(n), Some(m), weak)),
                [strong, weak],
                "round {round}: {n} {m}"
            );
            // Lifting a bound helps its owner.
            assert!(
                solve(Some(n), None, false) <= strong && strong <= solve(None, Some(m), false),
                "round {round}: {n} {m}"
            );
            assert!(
                solve(Some(n), None, true) <= weak && weak <= solve(None, Some(m), true),
                "round {round}: {n} {m}"
            );
            separations += usize::from(weak && !strong);
        }
    }
    assert!(separations > 0);
}

fn formula_text(formula: &Ltl) -> String {
    let parts: Vec<String> = formula
        .operands()
        .map(|part| format!("({})", formula_text(part)))
        .collect();
    match formula.syntax() {
        Syntax::Constant(value) => value.to_string(),
        Syntax::Signal(var) => format!("s{var}"),
        Syntax::Unary(operator, _) => format!(
            "{} {}",
            ["!", "X", "X[!]", "F", "G"][*operator as usize],
            parts[0]
        ),
        Syntax::Binary(operator, ..) => {
            parts.join([" -> ", " <-> ", " xor ", " U ", " W ", " R ", " M "][*operator as usize])
        }
        Syntax::And(_) => parts.join(" & "),
        Syntax::Or(_) => parts.join(" | "),
    }
}

#[test]
fn engines_agree_and_their_machines_read_back_in_every_format() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..150 {
        let text = formula_text(&Ltl::random(&mut random, 4, 3 + round % 9));
        let semantics = if random.bool() {
            Semantics::Moore
        } else {
            Semantics::Mealy
        };
        let mut problem = Synthesis::new(
            Specification::formula(&text)
                .inputs(["s0", "s1"])
                .outputs(["s2", "s3"])
                .semantics(semantics),
        );
        (problem.minimize, problem.state_labelled) = (true, random.bool());
        let [game, sat] = [Engine::Game, Engine::Sat].map(|engine| {
            let mut options = Options::default();
            options.engine = engine;
            problem.solve(&options).unwrap()
        });
        assert!(
            game.verdict() == sat.verdict() && game.verdict().truth().is_some(),
            "{text}: {:?} {:?}",
            game.reason(),
            sat.reason()
        );
        if game.verdict().truth() == Some(true) {
            assert_eq!(game.states(), sat.states(), "{text}");
            problem.minimize = false;
            for format in [
                Format::Json,
                Format::Hoa,
                Format::Aiger,
                Format::AigerBinary,
            ] {
                let machine =
                    Input::from_reader("machine", &game.render(format).unwrap().unwrap()[..])
                        .unwrap();
                assert_eq!(
                    problem
                        .check(&machine, &Options::default())
                        .unwrap()
                        .verdict()
                        .truth(),
                    Some(true),
                    "{text} in {format:?}"
                );
            }
        }
    }
}

#[test]
fn a_no_shows_the_environments_that_win() {
    let folder = Folder::new();
    let predict =
        "synth -f 'G(q <-> X p)' --ins p --semantics moore --state-labelled --format json";
    assert_eq!(
        folder.run(predict).json()["counter_strategy"]["initial"],
        "m0"
    );
    let together = folder.run(&format!("{predict} --sys-states 2 --env-states 1"));
    assert_eq!(together.json()["environments"].as_array().unwrap().len(), 2);
    assert!(together.errors.contains("within these bounds"));
    let weak = folder
        .run(
            "synth -f 'p -> G p' --ins p --outs q --sys-states 1 --env-states 2 \
             --weak --format json",
        )
        .json();
    assert_eq!(
        (&weak["verdict"], weak["counter_strategy"].is_object()),
        (&"UNREALIZABLE".into(), true)
    );
}

#[test]
fn an_environment_of_few_states_can_be_learned() {
    // No fixed guess predicts every environment, but the goal forgives any start.
    Folder::new().expect(
        "synth -f 'F G(q <-> X p)' --ins p --env-states 1",
        "REALIZABLE",
    );
    Folder::new().expect(
        "synth -f 'F G(q <-> p)' --ins p --semantics moore --state-labelled --env-states 1",
        "REALIZABLE",
    );
    Folder::new().expect(
        "synth -f 'F G(q <-> p)' --ins p --semantics moore --state-labelled --env-states 2",
        "UNREALIZABLE",
    );
}

#[test]
fn the_table_skips_what_monotonicity_settles() {
    let ran =
        Folder::new().run("synth arbiter.json --sys-states 3 --env-states 3 --table --format json");
    let no = ["UNREALIZABLE"; 3];
    let yes = ["REALIZABLE"; 3];
    assert_eq!(ran.json()["table"], serde_json::json!([no, yes, yes]));
    assert_eq!(
        ran.json()["solved_cells"],
        serde_json::json!([[1, 1], [2, 1], [2, 2], [2, 3]])
    );
    assert!(ran.errors.contains("4 calls for 9 cells"));
}

#[test]
fn check_shows_a_lasso_and_its_environment() {
    let folder = Folder::new();
    let answer = folder
        .run("check arbiter.json --machine arbiter-unfair.toml --env-states 1 --format json")
        .json();
    assert_eq!(
        answer["lasso"]["cycle"],
        serde_json::json!([["r1 & r2", "g1 & !g2"]])
    );
    assert_eq!(
        answer["counter_strategy"]["edges"],
        serde_json::json!([["m0", "true", "r1 & r2", "m0"]])
    );
}
