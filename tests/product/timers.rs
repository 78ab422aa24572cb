//! Bounded operators as counters.

use crate::support::Folder;

/// `g` must come within `deadline` steps of each request, and then stay away for `pause` steps.
fn lamp(deadline: usize, pause: usize) -> String {
    format!("-f 'G(r -> F[0:{deadline}] g) & G(g -> G[1:{pause}] !g)' --ins r")
}

#[test]
fn long_windows_are_decided_to_the_step() {
    let folder = Folder::new();
    for (deadline, verdict) in [(900, "REALIZABLE"), (899, "UNREALIZABLE")] {
        folder.expect(
            &format!("synth {} --realizability", lamp(deadline, 900)),
            verdict,
        );
    }
    for (deadline, verdict) in [(12, "REALIZABLE"), (11, "UNREALIZABLE")] {
        for counted in [8, 1000] {
            let flags = format!("--certify --effort low --tune counted_steps={counted}");
            folder.expect(&format!("synth {} {flags}", lamp(deadline, 12)), verdict);
        }
    }
}

#[test]
fn a_window_into_the_past_takes_the_latches_of_a_counter() {
    let folder = Folder::new();
    let answer = folder.answer(
        "synth -f 'G(o <-> O[0:200] i)' --ins i --circuit --effort low",
        "REALIZABLE",
    );
    assert!(
        answer["stats"]["latches"].as_u64().unwrap() <= 9,
        "{}",
        answer["stats"]
    );
}

#[test]
fn witnesses_for_long_windows_are_checked() {
    let folder = Folder::new();
    let light = "-f 'G(press -> G[0:299] lamp) & G(H[0:299] !press -> !lamp)' --ins press";
    let answer = folder.answer(&format!("synth {light} --effort low"), "REALIZABLE");
    assert_eq!(answer["evidence"], "machine");
    let answer = folder.answer(
        &format!("synth {} --effort low", lamp(99, 100)),
        "UNREALIZABLE",
    );
    assert_eq!(answer["evidence"], "counter-strategy");
}

#[test]
fn code_for_a_long_wait_is_short() {
    let folder = Folder::new();
    let flags = "--effort low -o m.c -o m.v";
    folder.expect(&format!("synth {} {flags}", lamp(300, 300)), "REALIZABLE");
    for code in ["m.c", "m.v"].map(|name| folder.read(name)) {
        assert!(
            code.lines().count() < 100 && code.contains("timer < "),
            "{code}"
        );
    }
}
