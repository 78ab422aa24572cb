//! The pages of answers, by clicking in a real browser; and `run` on a real terminal.

use crate::browser::{Browser, eventually};
use crate::support::Folder;
use serde_json::json;

#[test]
fn a_run_is_stepped_corrected_saved_and_learned_from() {
    let folder = Folder::new();
    folder.expect(
        "learn arbiter.json --examples arbiter.traces -o page.html",
        "REALIZABLE",
    );
    let mut page = Browser::open(&folder, "page.html");
    for selector in ["#switches label", "#switches label + label", "#step"] {
        page.click(selector);
    }
    assert_eq!(page.read("#trace", "value"), "{r1, r2}{g1, !g2}");
    assert_ne!(page.read(".node.active", "dataset.state"), "0");
    assert_eq!(page.read(".link.active", "dataset.from"), "0");
    assert_eq!(
        page.read("#waveform", "querySelectorAll('.high').length"),
        3
    );
    for selector in [
        "#step",
        "#step",
        "#undo",
        "#written-0-0",
        "#written-1-0",
        "#save",
    ] {
        page.click(selector);
    }
    eventually(|| folder.path("run.traces").exists() && folder.read("run.traces").ends_with('\n'));
    assert_eq!(folder.read("run.traces"), "{r1, r2}{!g1, g2}\n");
    folder.expect(
        "learn arbiter.json --examples run.traces -o again.hoa",
        "REALIZABLE",
    );
    assert_eq!(
        folder.run("run again.hoa run.traces").out,
        folder.read("run.traces")
    );

    let place = |page: &mut Browser, side: &str| {
        page.read(".node", &format!("getBoundingClientRect().{side}"))
            .as_f64()
            .unwrap()
    };
    let (left, width) = (place(&mut page, "left"), place(&mut page, "width"));
    page.drag("#viewport", 50.0);
    assert!((place(&mut page, "left") - left - 50.0).abs() < 1.0);
    page.click("#zoom-in");
    assert!(place(&mut page, "width") > 1.2 * width);

    let papers = ["light", "dark"].map(|scheme| {
        page.call(
            "Emulation.setEmulatedMedia",
            json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]}),
        );
        page.value("getComputedStyle(document.body).backgroundColor")
    });
    assert_eq!(papers, ["rgb(255, 255, 255)", "rgb(20, 25, 31)"]);
}

#[test]
fn the_page_for_no_shows_the_conflict_lets_the_user_play_and_keeps_names_as_text() {
    let folder = Folder::new();
    let name = "</script><img src=x>";
    folder.write("s.ltl", format!("G F lamp &\nF(\"{name}\" <-> X r)"));
    folder.expect("synth s.ltl --ins r -o page.html", "UNREALIZABLE");
    let mut page = Browser::open(&folder, "page.html");
    let conflict = page.read("#findings pre", "textContent");
    assert!(
        conflict
            .as_str()
            .unwrap()
            .contains(&format!("s.ltl:2: F(\"{name}\"")),
        "{conflict}"
    );
    assert_eq!(page.read("#role", "textContent"), "You play the system");
    page.click("#step");
    assert!(
        page.read("#status", "textContent")
            .as_str()
            .unwrap()
            .ends_with("The environment sets r.")
    );
    page.click("#switches label + label");
    page.click("#step");
    assert!(
        page.read("#status", "textContent")
            .as_str()
            .unwrap()
            .ends_with("The environment sets nothing.")
    );
    assert_eq!(page.value("document.images.length"), 0);
}

#[test]
fn a_tree_is_walked_by_its_directions_and_no_text_leaves_its_box() {
    let folder = Folder::new();
    folder.expect("cover menu.toml --branching 2 -o page.html", "COVERABLE");
    let mut page = Browser::open(&folder, "page.html");
    for selector in ["#step", "#switches label + label", "#step"] {
        page.click(selector);
    }
    assert_eq!(page.read("#trace", "value"), "{0}{soup} # {1}{meat}");
    let is_inside =
        "text => text.getBBox().width <= text.parentNode.querySelector('rect').getBBox().width";
    assert_eq!(
        page.value(&format!(
            "[...document.querySelectorAll('.node text, .link text')].every({is_inside})"
        )),
        true
    );
}

#[test]
fn on_a_terminal_the_user_plays_against_a_counter_strategy() {
    let folder = Folder::new();
    folder.expect("synth -f 'F(g <-> X r)' --ins r -o e.hoa", "UNREALIZABLE");
    let shown = folder.shell("printf 'slip\\n\\n:undo\\ng\\n\\n' | script -qec 'boundsynth run e.hoa -o t' /dev/null").out;
    for said in [
        "You play the system",
        "unknown output `slip`",
        "the environment sets r",
    ] {
        assert!(shown.contains(said), "{shown}");
    }
    assert!(folder.read("t").ends_with("{g} # {!r}{!g}\n"));
}

const PUMP: &str = "learn -f \"G(dry -> !pump)\" --ins low,dry --outs pump --examples shown";

#[test]
fn a_query_is_answered_on_the_page() {
    let folder = Folder::new();
    folder.write("shown", "{low, !dry}{pump} # {low, !dry}{pump}");
    folder.expect(&format!("{PUMP} -o page.html"), "REALIZABLE");
    let mut page = Browser::open(&folder, "page.html");
    page.click("#queries fieldset label + label");
    assert_eq!(page.read("#answers", "value"), "{!low, !dry}{pump}");
    page.click("#save-answers");
    eventually(|| {
        folder.path("answers.traces").exists() && folder.read("answers.traces").ends_with('\n')
    });
    assert_eq!(folder.read("answers.traces"), "{!low, !dry}{pump}\n");
}

#[test]
fn on_a_terminal_the_answers_are_appended_if_they_can_be_followed() {
    let folder = Folder::new();
    let first = "{low, !dry}{pump} # {low, !dry}{pump}";
    folder.write("shown", first);
    let typed = "7\\n{pmup}\\n2\\nq\\n";
    let shown = folder
        .shell(&format!(
            "printf '{typed}' | script -qec 'boundsynth {PUMP} --ask -o m.hoa' /dev/null"
        ))
        .out;
    assert!(
        shown.contains("`7` is none of the choices") && shown.contains("not saved"),
        "{shown}"
    );
    assert_eq!(
        folder.read("shown"),
        format!("{first}\n{{!low, !dry}}{{pump}}\n")
    );
    assert_eq!(
        folder.shell("echo '{}' | boundsynth run m.hoa -").out,
        "{!low, !dry}{pump}\n"
    );
}
