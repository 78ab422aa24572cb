//! Running machines and circuits on traces.

use crate::support::Folder;

const DELAY: &str = "-f '!o & G(X o <-> i & j)' --ins i,j,unread";

#[test]
fn each_format_of_a_machine_gives_the_same_traces_which_it_then_follows() {
    let folder = Folder::new();
    folder.write(
        "in",
        "{i, j} # {i} # {}   // left out means false\n{i & j}{o} # {!i, unread}\n",
    );
    for file in ["m.hoa", "m.aag", "m.aig", "m.json", "m.toml"] {
        folder.expect(&format!("synth {DELAY} -o {file}"), "REALIZABLE");
        // TOML names only the signals that the machine reads.
        let signals = if file == "m.toml" { DELAY } else { "" };
        let ran = folder.run(&format!("run {file} in {signals}"));
        assert_eq!(
            ran.out,
            "{i, j, !unread}{!o} # {i, !j, !unread}{o} # {!i, !j, !unread}{!o}\n\
             {i, j, !unread}{!o} # {!i, !j, unread}{o}\n",
            "{file}: {}",
            ran.errors
        );
        folder.write("out", ran.out);
        folder.expect(
            &format!("check {DELAY} --machine {file} --examples out"),
            "HOLDS",
        );
    }
}

#[test]
fn letters_and_counter_strategies_run_without_their_specification() {
    let folder = Folder::new();
    folder.write("m.toml", "initial = 's'\nedges = [['s', 'x', 'a', 't'], ['s', 'y', 'Go on', 's'], ['t', '*', 'b', 's']]");
    assert_eq!(
        folder
            .shell("echo '{y} # {x} # {y}' | boundsynth run m.toml")
            .out,
        "{y}{\"Go on\"} # {x}{a} # {y}{b}\n"
    );
    for file in ["e.hoa", "e.json", "e.aag --counter-strategy"] {
        let name = file.split(' ').next().unwrap();
        folder.expect(
            &format!("synth -f 'F(g <-> X r)' --ins r -o {name}"),
            "UNREALIZABLE",
        );
        let trace = folder
            .shell(&format!(
                "echo '{{g}} # {{!g}} # {{!g}}' | boundsynth run {file}"
            ))
            .out;
        assert!(
            trace.ends_with("{g} # {!r}{!g} # {r}{!g}\n"),
            "{file}: {trace}"
        );
    }
}

#[test]
fn a_hole_or_an_unknown_signal_is_refused_with_its_place() {
    let folder = Folder::new();
    folder.write("in", "{!low}\n{!low} # {low, !water}\n");
    folder.refuse(
        "run pump-idle.toml in",
        "in:2:10: state `idle` has no edge for this input",
    );
    folder.write("in", "{lwo}");
    folder.refuse(
        "run pump-idle.toml in",
        "in:1:2: unknown signal `lwo`; did you mean `low`?",
    );
    folder.refuse("run pump.traces in", "pump.traces:1:");
}

#[test]
fn a_waveform_has_each_change_once() {
    let folder = Folder::new();
    folder.write("in", "{!low} # {low, water} # {low, water}");
    folder.run("run pump-idle.toml in -o out.vcd");
    let dump = folder.read("out.vcd");
    assert!(dump.contains("$var wire 1 w4 pump $end"), "{dump}");
    let changes = dump.split("$enddefinitions $end").nth(1).unwrap();
    assert_eq!(
        Vec::from_iter(changes.split_whitespace()).join(" "),
        "#0 1w0 1w1 0w2 0w3 0w4 0w5 #1 0w0 #2 1w0 0w1 1w2 1w3 1w4 #3 0w0 #4 1w0 #5 0w0 #6"
    );
}

#[test]
fn a_large_machine_gets_a_picture_of_its_first_states() {
    let folder = Folder::new();
    folder.expect(
        "synth -f 'G(X[7] o <-> i)' --ins i --effort low -o m.svg",
        "REALIZABLE",
    );
    let picture = folder.read("m.svg");
    assert_eq!(picture.matches("<g class=\"node").count(), 60);
    assert!(picture.contains("the first 60 of its"));
}

#[test]
fn a_picture_says_constant_outputs_once_and_marks_given_edges() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "initial = 'a'\nedges = [['a', 'r', 'g & lamp', 'a']]",
    );
    let picture = folder
        .run("synth -f 'G(g <-> r) & G lamp' --ins r --partial p.toml --format svg")
        .out;
    assert_eq!(picture.matches("lamp").count(), 1);
    let edge = |class: &str| {
        picture
            .lines()
            .find(|line| line.starts_with(&format!("<g class=\"{class}\"")))
            .unwrap()
    };
    assert!(
        edge("link").contains(">r / g<") && edge("link faint").contains(">!r / –<"),
        "{picture}"
    );
}
