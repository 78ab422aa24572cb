//! `diff`.

use crate::support::Folder;

#[test]
fn circuits_with_too_many_states_to_list_are_compared() {
    let folder = Folder::new();
    for (file, formula) in [
        ("a", "X[40] o <-> i"),
        ("b", "X[40] o <-> i & i"),
        ("c", "X[41] o <-> i"),
    ] {
        folder.expect(
            &format!("synth -f 'G({formula})' --ins i -o {file}.aag"),
            "REALIZABLE",
        );
    }
    folder.expect("diff a.aag b.aag", "SAME");
    let answer = folder.answer("diff a.aag c.aag", "DIFFERENT");
    let steps = answer["difference"].as_array().unwrap();
    assert_eq!(steps.len(), 41);
    assert_eq!(steps[0]["reads"] == "i", steps[40]["first"] == "o");
    assert_ne!(steps[40]["first"], steps[40]["second"]);
}

/// A random circuit with two inputs and one output, in AIGER. A `flipped` gate has an operand
/// negated.
fn circuit(seed: u64, flipped: Option<usize>) -> String {
    let (mut random, latches, gates) = (fastrand::Rng::with_seed(seed), 4, 10);
    let nodes = 2 + latches + gates;
    let mut text = format!("aag {nodes} 2 {latches} 1 {gates}\n2\n4\n");
    text.extend(
        (3..3 + latches).map(|latch| format!("{} {}\n", 2 * latch, random.usize(2..2 * nodes + 2))),
    );
    text += &format!("{}\n", 2 * nodes);
    for gate in 3 + latches..=nodes {
        let flip = usize::from(flipped == Some(gate));
        text += &format!(
            "{} {} {}\n",
            2 * gate,
            random.usize(2..2 * gate) ^ flip,
            random.usize(2..2 * gate)
        );
    }
    text
}

#[test]
fn each_method_agrees_with_listing_the_states() {
    use boundsynth::{Format, Input, Options, Strategy, diff};
    let (mut options, mut counts) = (Options::default(), [0; 2]);
    for seed in 0..150 {
        let circuits = [None, Some(7 + seed as usize % 10)]
            .map(|flipped| Input::from_text("circuit", &circuit(seed, flipped)));
        let listed = circuits.each_ref().map(|file| {
            let hoa = Strategy::read(file, None)
                .unwrap()
                .render(Format::Hoa, &Options::default())
                .unwrap();
            Input::from_reader("machine", &hoa[..]).unwrap()
        });
        // With one thread induction comes first, and --certify leaves it out.
        (options.threads, options.certify) = (1 + seed as usize % 3 / 2, seed % 3 == 1);
        let [of_circuits, of_machines] = [circuits, listed].map(|[first, second]| {
            let answer = diff(&first, &second, None, &options).unwrap();
            (answer.verdict(), answer.difference().map(<[_]>::len))
        });
        assert_eq!(of_circuits, of_machines, "{seed}");
        counts[usize::from(of_machines.1.is_some())] += 1;
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn a_specification_limits_the_plays_to_those_that_keep_its_assumptions() {
    let folder = Folder::new();
    folder.write("copy.dot", r#"digraph { s -> s [label="r / g\n!r / !g"] }"#);
    folder.write(
        "tired.dot",
        r#"digraph { s -> s [label="!r / !g"]; s -> t [label="r / g"]; t -> s [label="* / !g"] }"#,
    );
    folder.run("convert tired.dot -o tired.aag");
    for tired in ["tired.dot", "tired.aag"] {
        let steps = |assumed: &str, verdict| {
            let answer = folder.answer(
                &format!("diff copy.dot {tired} -f '({assumed}) -> G F g' --ins r"),
                verdict,
            );
            answer["difference"].as_array().map(Vec::len)
        };
        assert_eq!(steps("G F r", "DIFFERENT"), Some(2));
        assert_eq!(steps("!r & X !r & X X X !r", "DIFFERENT"), Some(6));
        assert_eq!(steps("G(g -> X !r)", "SAME"), None);
        assert_eq!(steps("G(r & X r -> F false)", "SAME"), None);
    }
    folder.write("other.dot", r#"digraph { s -> s [label="* / !h"] }"#);
    folder.refuse(
        "diff copy.dot other.dot",
        "copy.dot writes `g`, but other.dot does not",
    );
}
