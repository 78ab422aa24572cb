//! Specifications with many signals, which one kind of game decides and the others do not.

use crate::support::Folder;

fn listed(prefix: &str, count: usize) -> Vec<String> {
    (0..count)
        .map(|number| format!("{prefix}{number}"))
        .collect()
}

fn expect_certified(formula: &str, outputs: &[String], verdict: &str) {
    let folder = Folder::new();
    folder.write("large.ltl", formula);
    let outputs = outputs.join(",");
    folder.expect(
        &format!("synth large.ltl --outs {outputs} --certify --circuit --realizability"),
        verdict,
    );
}

#[test]
fn a_multiplexer_has_its_address_above_its_data() {
    const BITS: usize = 6;
    let case = |address: usize| {
        let bit = |place: usize| {
            format!(
                "{}s{place}",
                if address >> place & 1 == 1 { "" } else { "!" }
            )
        };
        format!(
            "(d{address} & {})",
            Vec::from_iter((0..BITS).map(bit)).join(" & ")
        )
    };
    // The data are mentioned first, which is the order in which the guard explodes.
    let data = listed("d", 1 << BITS).join(" | ");
    let cases = Vec::from_iter((0..1 << BITS).map(case)).join(" | ");
    expect_certified(
        &format!("G(o -> ({data})) & G(o <-> ({cases}))"),
        &["o".into()],
        "REALIZABLE",
    );
}

#[test]
fn the_environment_may_win_with_few_of_its_signals() {
    let client = |number| format!("G(r{number} -> X g{number} | X X g{number})");
    let mut guarantees = Vec::from_iter((0..24).map(client));
    for second in 0..24 {
        guarantees.extend((0..second).map(|first| format!("G!(g{first} & g{second})")));
    }
    expect_certified(&guarantees.join(" & "), &listed("g", 24), "UNREALIZABLE");
}

#[test]
fn a_conjunction_under_eventually_is_taken_apart() {
    let all_finish = Vec::from_iter(listed("F done", 14)).join(" & ");
    let formula = format!("G F({all_finish}) <-> G F all");
    expect_certified(&formula, &["all".into()], "REALIZABLE");
}

/// Each client doubles the automaton that shrinking needs, but not the game.
#[test]
fn a_machine_is_printed_though_its_automaton_is_out_of_reach() {
    let all = |part: fn(usize) -> String| Vec::from_iter((0..12).map(part)).join(" & ");
    let assumed = all(|n| format!("G(r{n} & !g{n} -> X r{n}) & G(!r{n} & g{n} -> X !r{n})"));
    let promised = all(|n| format!("G(r{n} -> F g{n}) & G !(g{n} & g{})", (n + 1) % 12));
    let brief = "--tune redirecting=100 --tune shrinking=100 --timeout 60";
    let command = format!("synth -f '{assumed} -> {promised}' --ins /r/ {brief}");
    let ran = Folder::new().expect(&command, "REALIZABLE");
    assert!(!ran.errors.contains("limit"), "{}", ran.errors);
}
