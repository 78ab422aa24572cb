//! Recorded calls, replayed by other solvers.

use crate::support::Folder;

fn files(folder: &Folder, name: &str) -> Vec<String> {
    folder
        .shell(&format!("ls {name}/*"))
        .out
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn cadical_gives_each_recorded_call_its_recorded_answer() {
    let folder = Folder::new();
    for problem in [
        "synth arbiter.tlsf -p n=5 --minimize --backend cadical",
        "encode synth -f 'F G(guess <-> X coin)' --ins coin --sys-states 2 --env-states 2 --engine cegis --tune lasso_length=0",
    ] {
        folder.run(&format!("{problem} --record calls"));
    }
    let (mut counts, mut longest) = ([0, 0], 0);
    for file in files(&folder, "calls") {
        let text = folder.read(&file);
        let (calls, rest): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.starts_with("a "));
        let answers = Vec::from_iter(
            rest.iter()
                .filter_map(|line| line.strip_prefix("c call ")?.split(' ').nth(1)),
        );
        assert_eq!(answers.len(), calls.len());
        longest = longest.max(calls.len());
        assert!([10, 20].contains(&folder.shell(&format!("cadical {file}")).status));
        for (call, answer) in calls
            .iter()
            .zip(answers)
            .filter(|&(_, answer)| answer != "stopped")
        {
            folder.write("one.icnf", format!("{}\n{call}\n", rest.join("\n")));
            assert_eq!(
                folder.shell("cadical one.icnf").status == 10,
                answer == "sat",
                "{file}: {call}"
            );
            counts[usize::from(answer == "sat")] += 1;
        }
    }
    assert!(
        counts.iter().all(|&count| count > 3) && longest > 2,
        "{counts:?}"
    );
}

#[test]
fn a_call_that_is_not_in_clauses_is_a_file_of_its_own() {
    let folder = Folder::new();
    for (encoding, solver, answers) in [
        ("input-symbolic", "depqbf", "UNSAT SAT"),
        ("functions", "z3", "unsat sat"),
    ] {
        folder.run(&format!("encode synth arbiter.tlsf --engine bounded-synthesis --encoding {encoding} --record {encoding}"));
        let replayed = files(&folder, encoding).into_iter().map(|file| {
            folder
                .shell(&format!("{solver} {file}"))
                .verdict()
                .to_owned()
        });
        assert_eq!(Vec::from_iter(replayed).join(" "), answers);
    }
}
