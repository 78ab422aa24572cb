//! Sweeps, repeats, and what a report makes of them.

use crate::support::Folder;
use serde_json::{Value, json};

fn rows(folder: &Folder) -> Vec<Value> {
    let text = folder.read("results.jsonl");
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn sweeps_multiply_and_replace_what_a_suite_says() {
    let folder = Folder::new();
    folder.write("own.toml", "[[problems]]\nname = 'a'\ncommand = 'synth arbiter.tlsf -p n=9 --sys-states 9'\nexpected = 'REALIZABLE'");
    let command = "batch own.toml --sweep n=2..4 --sweep sys-states=3,4 --repeat 2";
    assert!(
        folder
            .run(command)
            .out
            .starts_with("12 runs made, 0 already")
    );
    for row in rows(&folder) {
        let fits = row["swept"]["n"].as_u64() <= row["swept"]["sys-states"].as_u64();
        assert_eq!(
            row["verdict"],
            if fits { "REALIZABLE" } else { "UNREALIZABLE" },
            "{row}"
        );
    }
    assert!(
        folder
            .run(command)
            .out
            .starts_with("0 runs made, 12 already")
    );
    assert!(
        folder
            .run(&command.replace("repeat 2", "repeat 3"))
            .out
            .starts_with("6 runs made, 12 already")
    );
    let report = folder.run("report results.jsonl --plots plots");
    assert!(
        report.status == 0 && report.out.contains("6 of 6") && !report.out.contains('#'),
        "{}",
        report.out
    );
    // The cactus, two against n, and three against the bound.
    assert_eq!(folder.path("plots").read_dir().unwrap().count(), 6);
}

#[test]
fn a_sweep_that_means_nothing_is_refused() {
    let folder = Folder::new();
    for (sweeps, message) in [
        ("n", "expected NAME=VALUES"),
        ("n=4..2", "is empty"),
        ("n=2,x", "`x` is no whole number"),
        ("sys-state=2", "no flag with a number"),
        ("timeout=1,2", "the whole batch"),
        ("n=1..9223372036854775807,3", "pass the limit"),
        ("n=2 --sweep n=3", "swept twice"),
    ] {
        folder.refuse(&format!("batch arbiter.tlsf --sweep {sweeps}"), message);
    }
    let errors = folder.run("batch arbiter.tlsf --sweep m=2,3").errors;
    assert!(
        errors.contains("2 runs failed") && errors.contains("unknown parameter `m`"),
        "{errors}"
    );
}

#[test]
fn a_batch_compares_engines() {
    let folder = Folder::new();
    folder.run("batch arbiter.tlsf --engine parity --engine bounded-synthesis");
    let deciders = rows(&folder)
        .into_iter()
        .map(|row| json!([row["backend"], row["stats"]["decided_by"]]));
    let expected =
        ["parity", "bounded-synthesis"].map(|name| json!([format!("auto --engine {name}"), name]));
    assert_eq!(Vec::from_iter(deciders), expected);
    folder.refuse("batch arbiter.tlsf --engine nonsense", "nonsense");
}

#[test]
fn a_report_has_medians_spread_and_winners_in_natural_order() {
    let folder = Folder::new();
    folder.run("batch arbiter.tlsf --sweep n=2,10 --engine game --engine parity --repeat 3 --realizability");
    let timed = rows(&folder).into_iter().map(|mut row| {
        let seed = row["solver_seed"].as_f64().unwrap();
        let is_steady = row["backend"] == "auto --engine game";
        let scale = row["swept"]["n"].as_f64().unwrap() / 2.0;
        row["wall_seconds"] = if is_steady { 6.0 } else { seed * scale }.into();
        format!("{row}\n")
    });
    folder.write("results.jsonl", String::from_iter(timed));
    folder.run("report results.jsonl --markdown tables.md --html page.html");
    let tables = folder.read("tables.md").replace('\\', "");
    for lines in [
        "| auto --engine parity | 3 | 2 to 2 | 3.000 to 9.000 | 3.00 | 3.00 |",
        "| arbiter.tlsf [n=2] | auto --engine parity | 2.000 | auto --engine game | 6.000 |\n\
         | arbiter.tlsf [n=10] | auto --engine game | 6.000 | auto --engine parity | 10.000 |",
        "| 2 | 1 | 1 (6.00) | 1 (2.00) | 1 (2.00) |\n| 10 | 1 |",
    ] {
        assert!(tables.contains(lines), "{lines}\n{tables}");
    }
    assert!(
        folder
            .read("page.html")
            .contains("REALIZABLE, 10.000 s (5.000 to 15.000)")
    );
}

#[test]
fn one_problem_has_a_plot_and_csv_has_every_field() {
    let folder = Folder::new();
    folder.run("batch arbiter.tlsf --sweep n=3");
    folder.run("report results.jsonl --cactus plot.svg --csv results.csv");
    assert!(folder.read("plot.svg").contains("<circle"));
    let table = folder.read("results.csv");
    let headings = Vec::from_iter(table.lines().next().unwrap().split(','));
    for (key, value) in rows(&folder)[0].as_object().unwrap() {
        let columns = match value.as_object() {
            Some(inner) if key == "stats" => inner.keys().cloned().collect(),
            Some(inner) => inner.keys().map(|own| format!("{key}_{own}")).collect(),
            None => vec![key.clone()],
        };
        assert!(
            columns
                .iter()
                .all(|column| headings.contains(&column.as_str())),
            "{columns:?}"
        );
    }
}

#[test]
fn the_bounds_around_a_minimum_are_exported_with_their_answers() {
    let folder = Folder::new();
    let ran = folder.run("export arbiter.tlsf --sweep n=1,3 --around-minimum -o out");
    assert!(
        ran.out.starts_with("3 files written, 0 skipped"),
        "{}{}",
        ran.out,
        ran.errors
    );
    let index = folder.read("out/index.csv");
    for (file, expected) in [
        ("1-arbiter-tlsf-n-1--sys-states-1", "sat"),
        ("2-arbiter-tlsf-n-3--sys-states-2", "unsat"),
        ("2-arbiter-tlsf-n-3--sys-states-3", "sat"),
    ] {
        assert!(
            index.contains(&format!("{file}.cnf,{expected},")),
            "{index}"
        );
    }
    assert_eq!(
        folder.read("out/2-arbiter-tlsf-n-3--sys-states-2.cnf"),
        folder
            .run("encode synth arbiter.tlsf -p n=3 --sys-states 2")
            .out
    );
    assert!(
        folder
            .run("export pump.tlsf --around-minimum -o out")
            .errors
            .contains("it is unrealizable")
    );
}
