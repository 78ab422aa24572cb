//! Least machines, and what proves them least.

use crate::support::Folder;
use serde_json::{Value, json};

/// The states, the lower bound, and the evidence for that.
fn minimum(folder: &Folder, problem: &str) -> Value {
    let answer = folder
        .run(&format!("synth {problem} --minimize --format json"))
        .json();
    ["states", "lower_bound", "lower_bound_evidence"]
        .map(|key| answer["stats"][key].clone())
        .into()
}

fn all(count: usize, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(" & ")
}

#[test]
fn a_fooling_set_proves_a_minimum_beyond_the_solver() {
    let folder = Folder::new();
    assert_eq!(
        minimum(&folder, "-f 'G(X[6] o <-> i)' --ins i"),
        json!([64, 64, "proof"])
    );
    for flags in ["", "--env-states 5", "--certify --backend cadical"] {
        let answer = folder
            .run(&format!(
                "synth -f 'G(X[4] o <-> i)' --ins i --sys-states 15 {flags} --format json"
            ))
            .json();
        assert_eq!(
            [&answer["verdict"], &answer["evidence"]],
            ["UNREALIZABLE", "proof"],
            "{flags}"
        );
    }
}

/// The machine may report late, so only histories that wait for its report are incompatible. The
/// game's machine has a state too many, whose repair needs another output.
#[test]
fn a_collector_needs_a_state_for_each_proper_subset() {
    let due = all(4, |n| format!("F done{n}"));
    let earned = all(4, |n| format!("(report -> X(!report W done{n}))"));
    let problem = format!("-f 'G({due} -> F report) & G({earned})' --outs report");
    assert_eq!(minimum(&Folder::new(), &problem), json!([15, 15, "proof"]));
}

#[test]
fn a_detector_needs_a_state_for_each_recurring_input() {
    let problem = format!(
        "-f '({}) <-> G F g' --outs g",
        all(5, |n| format!("G F r{n}"))
    );
    assert_eq!(minimum(&Folder::new(), &problem), json!([5, 5, "proof"]));
}

/// Each trace says whether a word is a multiple of 11, in binary.
#[test]
fn hundreds_of_traces_identify_their_least_machine() {
    let mut random = fastrand::Rng::with_seed(1);
    let trace = |_| {
        let bits = Vec::from_iter((0..random.usize(4..12)).map(|_| random.bool()));
        let rest = bits
            .iter()
            .fold(0, |rest, &bit| (2 * rest + usize::from(bit)) % 11);
        let steps = String::from_iter(
            bits.iter()
                .map(|&bit| if bit { "{a}{}#" } else { "{!a}{}#" }),
        );
        format!("{steps}{{}}{{{}}}\n", if rest == 0 { "y" } else { "!y" })
    };
    let folder = Folder::new();
    folder.write("words.traces", String::from_iter((0..1500).map(trace)));
    let problem = "-f true --ins a --outs y --semantics moore --examples words.traces";
    assert_eq!(minimum(&folder, problem), json!([11, 11, "proof"]));
    let refused = folder.expect(
        &format!("synth {problem} --sys-states 10 --engine exact-merging"),
        "UNREALIZABLE",
    );
    assert!(
        refused
            .out
            .contains("at least 11 states to follow the examples")
    );
}

#[test]
fn an_unrealizable_specification_gets_its_least_environment() {
    let folder = Folder::new();
    // A blind environment loses to a system that knows its word.
    let problem = "-f 'G(g <-> X r)' --ins r";
    assert_eq!(minimum(&folder, problem), json!([2, 2, "proof"]));
    let ran = folder.expect(&format!("synth {problem} --minimize"), "UNREALIZABLE");
    assert!(ran.errors.contains("2 states is the proved minimum"));
    folder.expect(
        &format!("synth {problem} --env-states 1 --weak"),
        "REALIZABLE",
    );
}

#[test]
fn the_interval_is_shown_while_it_closes() {
    let ran = Folder::new().run("synth arbiter.tlsf -p n=4 --minimize -v");
    assert!(
        ran.errors.contains("minimum: between 1 and "),
        "{}",
        ran.errors
    );
    assert!(
        ran.errors.contains("minimum: between 4 and 4 states"),
        "{}",
        ran.errors
    );
}
