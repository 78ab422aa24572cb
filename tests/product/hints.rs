//! Partial machines, examples and covering as constraints on a machine.

use crate::random::{Automaton, INPUTS, OUTPUTS, Table};
use crate::support::Folder;
use boundsynth::{Format, Input, Options, Synthesis};

fn outputs(machine: &Table, mut state: usize, word: usize, length: usize) -> Vec<usize> {
    let step = |at: usize| {
        let output;
        (output, state) = machine[state][word >> at & 1];
        output
    };
    (0..length).map(step).collect()
}

/// Theorem 4. All words of twice the machine's size are a characteristic sample.
#[test]
fn a_characteristic_sample_gives_back_its_machine() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut learned = 0;
    while learned < 40 {
        let size = 1 + learned % 4;
        let machine: Table = (0..size)
            .map(|state| {
                [
                    (random.usize(..3), (state + 1) % size),
                    (random.usize(..3), random.usize(..size)),
                ]
            })
            .collect();
        let behaviour = |state| {
            (0..1 << size)
                .map(|word| outputs(&machine, state, word, size))
                .collect::<Vec<_>>()
        };
        let mut problem = Synthesis::new(Automaton::random(&mut random, 2, 3).specification());
        let edges = (0..2 * size).map(|cell| (cell / 2, cell % 2, machine[cell / 2][cell % 2]));
        let edges: Vec<_> = edges
            .map(|(from, input, (output, to))| {
                [
                    from.to_string(),
                    INPUTS[input].into(),
                    OUTPUTS[output].into(),
                    to.to_string(),
                ]
            })
            .collect();
        let original = Input::from_text("machine", &format!("initial = '0'\nedges = {edges:?}"));
        let is_minimal =
            (0..size).all(|state| (0..state).all(|other| behaviour(state) != behaviour(other)));
        if !is_minimal
            || problem
                .check(&original, &Options::default())
                .unwrap()
                .verdict()
                .truth()
                != Some(true)
        {
            continue;
        }
        let trace = |word: usize| {
            let steps = outputs(&machine, 0, word, 2 * size).into_iter().enumerate();
            steps
                .map(|(at, output)| {
                    format!("{{{}}}{{{}}}", INPUTS[word >> at & 1], OUTPUTS[output])
                })
                .collect::<Vec<_>>()
                .join(" # ")
                + "\n"
        };
        problem.examples = Some(Input::from_text(
            "traces",
            &(0..1 << (2 * size)).map(trace).collect::<String>(),
        ));
        let answer = problem.learn(&Options::default()).unwrap();
        assert_eq!(answer.states(), Some(size));
        problem.partial = Some(original);
        let result = Input::from_reader(
            "learned",
            &answer.render(Format::Json).unwrap().unwrap()[..],
        )
        .unwrap();
        assert_eq!(
            problem
                .check(&result, &Options::default())
                .unwrap()
                .verdict()
                .truth(),
            Some(true)
        );
        learned += 1;
    }
}

#[test]
fn learning_is_repeatable_and_marks_its_edges() {
    let folder = Folder::new();
    let learn = "learn arbiter.json --examples arbiter.traces";
    let text = folder.expect(learn, "REALIZABLE").out;
    assert!(
        text.contains("m0     !r1 & !r2  !g1 & !g2  m0    example") && text.contains("guess"),
        "{text}"
    );
    assert_eq!(text, folder.run(&format!("{learn} --threads 1")).out);
    assert!(
        folder
            .run(&format!("{learn} --format dot"))
            .out
            .contains("style=dashed")
    );
    folder.write(
        "late.traces",
        "{r1}{g1} # {}{!g1}\nnot {!r1}{g1} # {r2}{g2}\n",
    );
    folder.expect(
        "learn arbiter.json --examples late.traces --semantics moore",
        "REALIZABLE",
    );
}

#[test]
fn the_traces_at_fault_are_named() {
    let folder = Folder::new();
    folder.write("both.traces", "{r1}{g1}\n{r2}{} # {r1}{g1, g2} # {}{}\n");
    folder.write(
        "clash.traces",
        "{r1}{g1} # {}{g2}\n\n{!r1}{g2}\nnot {r1, r2}{g1}\n",
    );
    for command in ["learn", "synth"] {
        assert!(
            folder
                .expect(
                    &format!("{command} arbiter.json --examples both.traces"),
                    "UNREALIZABLE"
                )
                .out
                .contains("examples: line 2, step 2\n")
        );
        let clash = folder
            .expect(
                &format!("{command} arbiter.json --examples clash.traces"),
                "UNREALIZABLE",
            )
            .out;
        assert!(
            clash.contains("contradict each other: line 1, step 1; line 4, step 1"),
            "{clash}"
        );
    }
}

#[test]
fn a_partial_machine_is_a_subgraph_not_a_behaviour() {
    let folder = Folder::new();
    folder.write(
        "forgets.toml",
        "initial = 'start'\nedges = [['start', 'true', '!o', 'blank']]",
    );
    assert!(
        folder
            .expect(
                "synth -f 'i <-> X o' --ins i --partial forgets.toml",
                "UNREALIZABLE"
            )
            .out
            .contains("hole of state `blank`")
    );
    assert!(
        folder
            .expect(
                "synth arbiter.json --partial arbiter-unfair.toml",
                "UNREALIZABLE"
            )
            .out
            .contains("cycle through `m0`")
    );
    assert!(
        folder
            .expect(
                "synth arbiter.json --partial arbiter-idle.toml",
                "REALIZABLE"
            )
            .out
            .contains("starting in idle")
    );
}

#[test]
fn all_hints_constrain_one_machine_and_check_verifies_each() {
    let folder = Folder::new();
    folder.write(
        "twice.toml",
        "initial = 'a'\n[states]\na = { label = 'g2', next = ['b'] }\nb = { label = 'g2' }",
    );
    let hints = [
        "--partial arbiter-idle.toml",
        "--examples arbiter.traces",
        "--cover twice.toml",
    ];
    folder.expect(
        "synth arbiter.json --minimize --semantics moore -o blind.json",
        "REALIZABLE",
    );
    for bounds in [
        "",
        "--sys-states 4",
        "--env-states 2",
        "--sys-states 4 --env-states 2",
    ] {
        folder.expect(
            &format!(
                "synth arbiter.json {} {bounds} --minimize -o all.json",
                hints.join(" ")
            ),
            "REALIZABLE",
        );
        folder.expect(
            &format!(
                "check arbiter.json {} {bounds} --machine all.json",
                hints.join(" ")
            ),
            "HOLDS",
        );
    }
    for hint in &hints {
        folder.expect(
            &format!("check arbiter.json {hint} --machine blind.json"),
            "VIOLATED",
        );
    }
    folder.write(
        "both.toml",
        "initial = 'a'\n[states]\na = { label = 'g1', next = ['b'] }\nb = { label = 'g1 & g2' }",
    );
    folder.expect("synth arbiter.json --cover both.toml", "UNREALIZABLE");
}
