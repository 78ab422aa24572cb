//! An answer says only what is so, and names the true cause.

use crate::support::Folder;

const ONLY_G: &str = "initial = 'a'\n[states]\na = { label = 'g', next = [] }";

#[test]
fn a_minimum_is_called_proved_only_with_a_checked_proof() {
    let folder = Folder::new();
    for (flags, evidence) in [
        ("", "proof"),
        ("--backend varisat", "trusted"),
        ("--backend varisat --certify", "proof"),
    ] {
        let answer = folder
            .run(&format!(
                "synth arbiter.json --minimize --format json {flags}"
            ))
            .json();
        assert_eq!(answer["stats"]["lower_bound_evidence"], evidence);
        assert_eq!(
            answer["notes"].to_string().contains("proved"),
            evidence == "proof"
        );
    }
}

#[test]
fn a_solver_that_denies_weights_which_we_have_is_an_error() {
    let folder = Folder::new();
    folder.write("liar", "cat >/dev/null; echo s UNSATISFIABLE");
    folder.refuse(
        "cover --regex ab --branching 2 --backend 'dimacs:sh liar'",
        "called a satisfiable formula unsatisfiable",
    );
}

#[test]
fn a_reason_names_a_hint_exactly_if_that_is_the_cause() {
    let folder = Folder::new();
    folder.write(
        "at-once.toml",
        "initial = 's'\nedges = [['s', 'r', 'g', 's'], ['s', '!r', '!g', 's']]",
    );
    folder.write("g.toml", ONLY_G);
    folder.write("wait.traces", "{}{!g}");
    for (problem, reason) in [
        (
            "'G(r -> F g)' --partial at-once.toml",
            "already breaks the example on line 1",
        ),
        (
            "'G(r -> F g)' --cover g.toml",
            "the specification together with the examples starts",
        ),
        (
            "'G(r -> F g) & !g' --cover g.toml",
            "the specification starts",
        ),
    ] {
        let ran = folder.expect(
            &format!("synth --ins r --examples wait.traces -f {problem}"),
            "UNREALIZABLE",
        );
        assert!(ran.out.contains(reason), "{}", ran.out);
    }
}

#[test]
fn a_story_says_what_its_play_breaks() {
    let folder = Folder::new();
    let ran =
        folder.shell("echo '{r}{g}' | boundsynth explain -f 'G(r -> !g)' --ins r --examples -");
    assert!(
        ran.out.contains("sets g") && ran.out.contains("this breaks formula:1"),
        "{}",
        ran.out
    );
}

#[test]
fn explain_and_the_page_take_weak_bounds_and_circuits() {
    let folder = Folder::new();
    folder.write("delay.aag", "aag 2 1 1 1 0\n2\n4 2\n4\ni0 r\no0 g\n");
    folder.expect(
        "explain -f 'G(g -> r)' --ins r --partial delay.aag",
        "UNREALIZABLE",
    );
    let ran = folder.expect(
        "explain arbiter.json --sys-states 1 --env-states 2 --weak",
        "UNREALIZABLE",
    );
    assert!(ran.out.contains("the bound of 1 state"));
    folder.expect(
        "synth arbiter.json --sys-states 1 --weak -o m.html",
        "UNREALIZABLE",
    );
    folder.run("synth arbiter.json --table --sys-states 2 --env-states 1 -o t.html");
    assert!(
        folder
            .read("t.html")
            .contains("<tr><th>1</th><td>no*</td></tr>\n<tr><th>2</th><td>yes*</td></tr>")
    );
}

#[test]
fn a_cover_that_needs_a_broken_assumption_gets_a_warning() {
    let folder = Folder::new();
    folder.write("g.toml", ONLY_G);
    for (guarantee, is_vacuous) in [("G !g", true), ("G g", false)] {
        let ran = folder.run(&format!(
            "synth -f 'G !(a & b) -> {guarantee}' --ins a,b --cover g.toml"
        ));
        assert_eq!(
            ran.errors
                .contains("break these assumptions write the word `g`"),
            is_vacuous
        );
    }
}

#[test]
fn a_misspelled_state_gets_a_warning() {
    let folder = Folder::new();
    for (initial, target, warning) in [
        ("Idle", "idle", "initial state `Idle`"),
        ("idle", "idel", "state `idel`"),
    ] {
        folder.write(
            "p.toml",
            format!(
                "initial = '{initial}'\nedges = [['idle', '!r1 & !r2', '!g1 & !g2', '{target}']]"
            ),
        );
        let errors = folder.run("synth arbiter.json --partial p.toml").errors;
        assert!(
            errors.contains(warning) && errors.contains("did you mean `idle`?"),
            "{errors}"
        );
    }
}

#[test]
fn learn_says_when_it_falls_back_on_plain_synthesis() {
    let folder = Folder::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut literal = |name| format!("{{{}{name}}}", if random.bool() { "" } else { "!" });
    let noise = Vec::from_iter((0..3000).map(|_| literal("r") + &literal("g")));
    for (traces, falls_back) in [
        ("{r}{g}", false),
        ("not {r}{!g}", true),
        (&noise.join(" # "), true),
    ] {
        folder.write("t.traces", traces);
        let answer = folder
            .run("learn -f 'G(r -> F g)' --ins r --examples t.traces --format json")
            .json();
        assert_eq!(
            answer["notes"].to_string().contains("plain synthesis"),
            falls_back
        );
    }
}

#[test]
fn a_time_limit_names_the_phase() {
    let folder = Folder::new();
    let slow = "GLOBAL { DEFINITIONS { f(n) = n == 0 : 1 otherwise : f(n - 1) * f(n - 1); } } \
                MAIN { OUTPUTS { o[f(40)]; } }";
    folder.write(
        "slow.tlsf",
        format!("INFO {{ SEMANTICS: Mealy TARGET: Mealy }} {slow}"),
    );
    assert!(
        folder
            .expect("synth slow.tlsf --timeout 0.03", "UNKNOWN")
            .out
            .contains("(reading the input)")
    );
    let ran = folder.run("convert -f 'G(o <-> X[40] i)' --to hoa --timeout 0.3");
    assert!(
        ran.status == 3 && ran.errors.contains("(translating)"),
        "{}",
        ran.errors
    );
}
