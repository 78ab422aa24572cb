//! What the page shows while its user plays, by clicking in a real browser.

use crate::browser::{Browser, eventually};
use crate::support::Folder;
use serde_json::Value;

/// A ring of states that moves on with `i`, and sets `o` in every seventh.
fn ring(folder: &Folder, states: usize) {
    let edges = (0..states).map(|state| {
        format!(
            "1 s{state} s{} {}\n",
            (state + 1) % states,
            u8::from(state % 7 == 0)
        )
    });
    let waits = (0..states)
        .step_by(2)
        .map(|state| format!("0 s{state} s{state} 0\n"));
    folder.write(
        "ring.kiss2",
        format!(".i 1\n.o 1\n{}", String::from_iter(edges.chain(waits))),
    );
    assert_eq!(folder.run("convert ring.kiss2 -o page.html").status, 0);
}

fn step(page: &mut Browser, times: usize) {
    page.value(&format!(
        "for (let step = 0; step < {times}; step++) document.getElementById('step').click()"
    ));
}

fn edge(page: &mut Browser, selector: &str, side: &str) -> f64 {
    page.read(selector, &format!("getBoundingClientRect().{side}"))
        .as_f64()
        .unwrap()
}

fn is_in_sight(page: &mut Browser, selector: &str, frame: &str) -> bool {
    let mut inside = |low: &str, high: &str| {
        edge(page, frame, low) <= edge(page, selector, low)
            && edge(page, selector, high) <= edge(page, frame, high)
    };
    inside("left", "right") && inside("top", "bottom")
}

#[test]
fn the_view_follows_the_state_and_a_large_machine_shows_its_neighbourhood() {
    for (states, steps) in [(40, 30), (500, 93)] {
        let folder = Folder::new();
        ring(&folder, states);
        let mut page = Browser::open(&folder, "page.html");
        page.click("#switches label");
        step(&mut page, steps);
        assert_eq!(page.text(".node.active text"), format!("s{steps}"));
        assert!(is_in_sight(&mut page, ".node.active", "#viewport"));
        assert_eq!(
            page.read(".link.active", "dataset.from"),
            (steps - 1).to_string()
        );
        assert_eq!(
            page.value("document.querySelector('.neighbourhood') !== null"),
            states == 500
        );

        let place = |page: &mut Browser| {
            ["left", "top", "width"].map(|side| edge(page, ".node.active", side))
        };
        let [x, y, width] = place(&mut page);
        page.wheel(x.round(), y.round());
        eventually(|| place(&mut page)[2] > 1.2 * width);
        let [left, top, _] = place(&mut page);
        assert!((left - x).abs() < 1.0 && (top - y).abs() < 1.0);

        page.click("#written-0-12");
        assert!(is_in_sight(&mut page, "#waveform .corrected", "#scroller"));
        step(&mut page, 1 - steps % 2);
        page.click("#switches label");
        assert!(
            page.text("#status")
                .ends_with("The machine has no edge for this.")
        );
    }
}

#[test]
fn of_two_edges_between_the_same_states_the_one_that_was_taken_lights_up() {
    let folder = Folder::new();
    folder.expect(
        "synth well.tlsf --near well-old.dot -o page.html",
        "REALIZABLE",
    );
    let mut page = Browser::open(&folder, "page.html");
    let lit = |page: &mut Browser| {
        page.value("[...document.querySelectorAll('.link.active')].map((link) => link.getAttribute('class') + ': ' + link.querySelector('text.active').textContent)")
    };
    for selector in [
        "#switches label",
        "#switches label + label",
        "#step",
        "#step",
    ] {
        page.click(selector);
    }
    assert_eq!(
        lit(&mut page),
        Value::from(["link active: low & water / pump"])
    );
    page.click("#switches label + label");
    page.click("#step");
    assert_eq!(
        lit(&mut page),
        Value::from(["link changed active: low & !water / alarm"])
    );
}

#[test]
fn a_user_who_plays_the_system_is_told_that_they_have_lost_and_by_which_guarantee() {
    let folder = Folder::new();
    folder.expect("synth pump.tlsf -o page.html", "UNREALIZABLE");
    let mut page = Browser::open(&folder, "page.html");
    assert_eq!(page.text("#loss"), "");
    step(&mut page, 3);
    let waiting = page.text("#loss");
    assert!(
        waiting.starts_with("If you repeat step")
            && waiting.ends_with("pump.tlsf:12: G (low -> F pump)"),
        "{waiting}"
    );
    page.click("#switches label");
    page.click("#step");
    assert_eq!(
        page.text("#loss"),
        "You have lost: step 4 breaks pump.tlsf:13: G (pump -> water)"
    );
    page.click("#reset");
    assert_eq!(page.text("#loss"), "");
}

#[test]
fn several_environments_are_told_apart_and_played_one_by_one() {
    let folder = Folder::new();
    let problem = "synth -f 'G(q <-> X p)' --ins p --semantics moore --sys-states 1 --env-states 1 --state-labelled --engine cegis";
    folder.expect(
        &format!("{problem} -o page.html -o all.svg"),
        "UNREALIZABLE",
    );
    let picture = folder.read("all.svg");
    assert!(
        picture.contains("environment 2: m0")
            && picture.contains(">p</text>")
            && picture.contains(">–</text>")
    );
    let mut page = Browser::open(&folder, "page.html");
    assert!(
        page.text("#findings").contains("cannot be met"),
        "{}",
        page.text("#findings")
    );
    assert!(
        page.text("#machines label + label")
            .contains("where environment 1 sets")
    );
    let mut traces = Vec::new();
    for (number, selector) in [(1, "#machines label"), (2, "#machines label + label")] {
        page.click(selector);
        assert!(
            page.text(".node text")
                .starts_with(&format!("environment {number}"))
        );
        page.click("#step");
        traces.push(page.read("#trace", "value"));
    }
    assert_ne!(traces[0], traces[1]);
}

#[test]
fn a_word_of_the_language_is_walked_in_the_covering_tree() {
    for (depth, lit) in [("", 1), ("--depth 3", 2)] {
        let folder = Folder::new();
        folder.expect(
            &format!("cover --regex 'a(bc|bd|e)' --branching 2 {depth} -o page.html"),
            "COVERABLE",
        );
        let mut page = Browser::open(&folder, "page.html");
        assert_eq!(page.value("[...document.querySelectorAll('#words button')].map((word) => word.textContent).sort()"), Value::from(["abc", "abd", "ae"]));
        page.value("[...document.querySelectorAll('#words button')].find((word) => word.textContent === 'abd').click()");
        assert!(
            page.text("#status")
                .ends_with("spells the word abd of the language.")
        );
        assert_eq!(
            page.value("document.querySelectorAll('.link.active').length"),
            lit
        );
        page.click("#step");
        assert!(page.text("#status").ends_with("goes on with filler."));
    }
}

#[test]
fn a_table_of_bounds_is_shown_and_a_missing_conflict_is_named() {
    let folder = Folder::new();
    folder.expect(
        "synth arbiter.json --sys-states 2 --env-states 2 --table -o page.html",
        "REALIZABLE",
    );
    assert_eq!(
        Browser::open(&folder, "page.html")
            .value("document.querySelectorAll('#verdicts td').length"),
        4
    );
    folder.write("shown", "{r1}{g1, g2}");
    folder.expect(
        "learn arbiter.json --examples shown -o page.html",
        "UNREALIZABLE",
    );
    assert!(
        Browser::open(&folder, "page.html")
            .text("#findings")
            .contains("`explain` looks for one")
    );
}

#[test]
fn integers_and_enumerations_are_chosen_and_corrected_by_their_values() {
    let folder = Folder::new();
    folder.write(
        "fan.spectra",
        "module Fan env Int(-5..40) heat; sys {OFF, SLOW, FAST} fan;
         gar G heat < 20 <-> fan = OFF; gar G heat >= 30 <-> fan = FAST;",
    );
    folder.expect("synth fan.spectra -o page.html", "REALIZABLE");
    let mut page = Browser::open(&folder, "page.html");
    let choose = |page: &mut Browser, selector: &str, value: &str| {
        page.value(&format!(
            "{{ const own = document.querySelector('{selector}'); own.value = '{value}'; own.onchange(); }}"
        ));
    };
    for heat in ["-3", "25", "99"] {
        choose(&mut page, "#switches input", heat);
        step(&mut page, 1);
    }
    assert_eq!(
        page.read("#trace", "value"),
        "{heat = -3}{fan = OFF} # {heat = 25}{fan = SLOW} # {heat = 40}{fan = FAST}"
    );
    choose(&mut page, "#written-0-1", "FAST");
    assert_eq!(
        page.read("#trace", "value"),
        "{heat = -3}{fan = OFF} # {heat = 25}{fan = FAST}"
    );
}
