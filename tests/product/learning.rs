//! What the hints paper says of the machines in its case studies.

use crate::support::Folder;

/// Learns a machine by the paper's method, and checks that it has properties that nobody asked for.
fn assert_learns(signals: &str, formula: &str, traces: &str, expected: &[&str]) {
    let folder = Folder::new();
    folder.write("shown.traces", traces);
    let learned = folder.run(&format!(
        "learn -f '{formula}' {signals} --examples shown.traces --engine state-merging -o machine.hoa"
    ));
    assert_eq!(learned.verdict(), "REALIZABLE");
    for property in expected {
        folder.expect(
            &format!("check -f '{property}' {signals} --machine machine.hoa"),
            "HOLDS",
        );
    }
}

/// Each grant answers a request that has not had one.
fn only_when_asked(client: usize) -> String {
    format!("G(g{client} -> (r{client} | Y(!g{client} S (r{client} & !g{client}))))")
}

#[test]
fn the_arbiter_grants_only_when_asked() {
    assert_learns(
        "--ins r0,r1 --outs g0,g1",
        "G(r0 -> F g0) & G(r1 -> F g1) & G!(g0 & g1)",
        "{!r0, !r1}{!g0, !g1} # {r0, !r1}{g0, !g1} # {!r0, r1}{!g0, g1}\n\
         {r0, r1}{g0, !g1} # {!r0, !r1}{!g0, g1}",
        &[&only_when_asked(0), &only_when_asked(1)],
    );
}

#[test]
fn the_prioritized_arbiter_grants_only_when_asked_and_in_order() {
    let master = "{!g0, !g1, gm}";
    let [first, second] = ["{g0, !g1, !gm}", "{!g0, g1, !gm}"];
    let quiet = "{!rm, !r0, !r1}";
    assert_learns(
        "--ins rm,r0,r1 --outs g0,g1,gm",
        "G F !rm -> G(r0 -> F g0) & G(r1 -> F g1) & G(rm -> gm) & G!(g0 & g1 | g0 & gm | g1 & gm)",
        &format!(
            "{{!rm, r0, r1}}{first} # {quiet}{second}\n\
             {{rm, !r0, r1}}{master} # {quiet}{second}\n\
             {{rm, r0, r1}}{master} # {quiet}{first}\n\
             {{rm, r0, !r1}}{master} # {{!rm, r0, r1}}{first} # {quiet}{second}\n\
             {{rm, r0, !r1}}{master} # {quiet}{first} # {{!rm, r0, !r1}}{first}"
        ),
        &[
            &only_when_asked(0),
            &only_when_asked(1),
            "G(gm -> rm)",
            "(rm & r0 & !r1) -> (!g1 W g0)",
            "(rm & r1 & !r0) -> (!g0 W g1)",
        ],
    );
}

#[test]
fn the_e_bike_brakes_at_once_and_recharges_when_it_can() {
    assert_learns(
        "--ins brake,full,fast --outs assist,recharge,rim",
        "G(full -> !recharge) & G(!brake -> !rim & !recharge) & G(fast -> !assist) \
         & G(brake & X brake & X X brake -> X X((recharge | rim) W !brake)) \
         & G(!brake & X !brake & X X !brake -> X X((!fast -> assist) W brake)) \
         & G(recharge -> X !assist) & G(assist -> X !recharge) & G(recharge | rim -> !assist)",
        "{!brake, fast}{!assist, !recharge, !rim} # {brake, !full}{!assist, recharge, !rim} \
         # {brake, !full}{!assist, recharge, !rim}\n\
         {brake, full}{!assist, !recharge, rim}",
        &[
            "G(brake -> recharge | rim)",
            "G(brake & !full & !Y assist -> recharge)",
        ],
    );
}

#[test]
fn the_elevator_moves_only_when_called() {
    let stay = "{!b0, !b1}{f0, !f1, !serve}";
    let ride = "{!b0, b1}{f0, !f1, !serve} # {!b0, !b1}{!f0, f1, serve}";
    assert_learns(
        "--ins b0,b1 --outs f0,f1,serve",
        "G(b0 -> (b0 W (f0 & serve))) & G(b1 -> (b1 W (f1 & serve))) -> f0 & G(f0 <-> !f1) \
         & G(b0 -> F(f0 & serve)) & G(b1 -> F(f1 & serve)) & G(f0 & serve -> X !f1) & G(f1 & serve -> X !f0)",
        &format!(
            "{ride} # {{!b0, !b1}}{{!f0, f1, !serve}} # {{!b0, !b1}}{{!f0, f1, !serve}}\n\
             {stay} # {stay}\n\
             {ride} # {{b0, !b1}}{{!f0, f1, !serve}} # {{b0, !b1}}{{f0, !f1, serve}}"
        ),
        &[
            "G(!b0 & !b1) -> G(f0 & !serve)",
            "(!b0 & b1 & X G(!b0 & !b1)) -> X G f1",
        ],
    );
}

#[test]
fn the_arbiter_with_pauses_grants_only_when_asked() {
    let start = "{!r0, !r1}{!g0, !g1} # {r0, !r1}{g0, !g1}";
    assert_learns(
        "--ins r0,r1 --outs g0,g1",
        "G(r0 -> F g0) & G(r1 -> F g1) & G!(g0 & g1) & G(g0 | g1 -> X(!g0 & !g1))",
        &format!(
            "{start} # {{!r0}}{{!g0, !g1}} # {{r0, r1}}{{!g0, g1}}\n\
             {start} # {{r0, !r1}}{{!g0, !g1}} # {{true}}{{g0, !g1}}\n\
             {start} # {{r0, r1}}{{!g0, !g1}} # {{!r0, !r1}}{{!g0, g1}}"
        ),
        &[&only_when_asked(0), &only_when_asked(1)],
    );
}

#[test]
fn a_trace_that_is_only_memorized_is_named_with_the_cause() {
    let folder = Folder::new();
    folder.write("once.traces", "{i}{o} # {i}{!o}");
    let learn = |formula: &str| {
        folder.expect(
            &format!("learn -f '{formula}' --ins i --outs o --examples once.traces --engine state-merging"),
            "REALIZABLE",
        )
    };
    let note = learn("true").errors;
    assert!(
        note.contains("not generalized (line 1)") && note.contains("another example"),
        "{note}"
    );
    folder.write("once.traces", "{i}{o} # {!i}{o}");
    assert!(!learn("true").errors.contains("generalized"));
    assert!(
        learn("i -> X(o & X G !o)")
            .errors
            .contains("the specification asks")
    );
}

#[test]
fn the_edges_that_examples_show_are_marked() {
    let folder = Folder::new();
    folder.write("open.traces", "{i}{o} # {!i}{!o}");
    // The specification leaves `p` open, so the learned edges are decided later.
    let ran = folder
        .run("learn -f 'G(i -> F o)' --ins i --outs o,p --examples open.traces --format json");
    assert_eq!(
        ran.json()["machine"]["learned"].as_array().unwrap().len(),
        2
    );
}
