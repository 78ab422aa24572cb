//! Suites, resuming and reports.

use crate::support::{Folder, project};

/// The reductions of the papers are among these, with answers known by construction.
#[test]
fn generated_families_get_their_known_answers() {
    let folder = Folder::new();
    let families = "arbiter 3,bounded-arbiter 2..3,vertex-cover 4,hamiltonian-cycle \
         3..5,exists-forall 1..4,echo 1..3,prediction 3,language 60,ranking 12,holes 4,traces 20,\
         layers 1..4,packets 1..3,bursts 1..3,web 1..3,recurrence 1..2,handshake 1..2,lift-trips 2..3,\
         matching 3..5,lift 3..4,bus-schedule 4..6,colouring 5..6,parity-checks 8,token-ring 3,philosophers 3";
    for (family, sizes) in families.split(',').filter_map(|pair| pair.split_once(' ')) {
        assert_eq!(
            folder
                .run(&format!(
                    "generate {family} --sizes {sizes} --seed 5 -o all/{family}"
                ))
                .status,
            0
        );
    }
    folder.run("batch all -j 2");
    let report = folder.run("report results.jsonl");
    assert!(
        report.status == 0 && report.out.contains("98 of 98"),
        "{}",
        report.out
    );
}

#[test]
fn a_batch_resumes_and_notices_changed_inputs() {
    let folder = Folder::new();
    let batch = "batch suite.toml --backend cadical --backend varisat";
    assert!(folder.run(batch).out.starts_with("8 runs made, 0 already"));
    let whole = folder.read("results.jsonl");
    folder.write("results.jsonl", &whole[..whole.len() - 40]);
    assert!(folder.run(batch).out.starts_with("1 run made, 7 already"));
    folder.write("menu.toml", folder.read("menu.toml") + "# changed\n");
    assert!(folder.run(batch).out.starts_with("2 runs made, 6 already"));
    assert_eq!(folder.read("results.jsonl").lines().count(), 10);
    folder.refuse("batch suite.toml -o /dev/full", "resumes");
}

#[test]
fn a_specification_may_use_the_words_of_a_suite() {
    let folder = Folder::new();
    folder.write(
        "own.json",
        r#"{"inputs": ["command"], "outputs": ["problems"], "guarantees": ["G(command => problems)"]}"#,
    );
    assert!(
        folder
            .shell("boundsynth batch own.json >&2; boundsynth report results.jsonl")
            .out
            .contains("1 of 1")
    );
}

#[test]
fn wrong_verdicts_and_missing_shards_fail_the_report() {
    let folder = Folder::new();
    folder.write(
        "=sum.tlsf",
        folder.read("arbiter.tlsf") + "//STATUS : realizable\n",
    );
    folder.write("broken.tlsf", "INFO {");
    folder.run(
        "batch '[=b]*.tlsf' --backend auto --tool 'liar=echo UNREALIZABLE \
         {ins}' --tool 'slow=sleep 100' --timeout 2 --csv runs.csv",
    );
    let report = folder.run("report results.jsonl");
    assert!(
        report.status == 1
            && report.out.starts_with("WRONG: liar")
            && report.out.contains("DISAGREEMENT"),
        "{}",
        report.out
    );
    let csv = folder.read("runs.csv");
    assert!(
        csv.contains("1,'=sum.tlsf,auto,REALIZABLE")
            && csv.contains("broken.tlsf,auto,ERROR")
            && csv.contains("killed at the time limit"),
        "{csv}"
    );
    let shards = folder.shell(
        "for i in 1 3; do boundsynth batch suite.toml --shard $i/3 -o \
         $i.jsonl; done >&2; boundsynth report 1.jsonl 3.jsonl",
    );
    assert_eq!(
        (shards.verdict(), shards.status),
        ("shard 2/3 is missing", 3)
    );
}

const FAMILIES: &str = "seed = 4
[[problems]]
family = 'vertex-cover'
sizes = [3, 4]
[[problems]]
family = 'echo'
size = 1
";

#[test]
fn a_suite_may_name_families_in_place_of_files() {
    let folder = Folder::new();
    folder.write("own.toml", FAMILIES);
    assert!(
        folder
            .run("batch own.toml -j 2")
            .out
            .starts_with("6 runs made")
    );
    assert!(folder.run("report results.jsonl").out.contains("6 of 6"));
    assert!(
        folder
            .run("batch own.toml --seed 4")
            .out
            .starts_with("0 runs made")
    );
    // The echo draws nothing at random.
    assert!(
        folder
            .run("batch own.toml --seed 5")
            .out
            .starts_with("4 runs made")
    );
    for (right, wrong, message) in [
        ("'echo'", "'ecko'", "own.toml:6:10: unknown family `ecko`"),
        (
            "[3, 4]",
            "[3, 1]",
            "own.toml:4:13: the sizes of vertex-cover must lie between 2",
        ),
        ("[3, 4]", "[3, 3]", "another problem has this name"),
        ("size = 1", "size = -1", "expected a whole number"),
        ("size = 1", "", "needs a `size`"),
    ] {
        folder.write("own.toml", FAMILIES.replace(right, wrong));
        folder.refuse("batch own.toml", message);
    }
}

#[test]
fn a_long_suite_is_read_whole_and_its_faults_keep_their_lines() {
    let folder = Folder::new();
    let problem =
        |number| format!("[[problems]]\nname = '{number}'\ncommand = 'cover --regex ab'\n");
    let suite = String::from_iter((0..3000).map(problem));
    // In the second, each name holds a line that would start a part.
    let awkward = suite
        .replace("name = '", "name = \'\'\'\n[[problems]]\n")
        .replace("'\ncommand", "\'\'\'\ncommand");
    for text in [&suite, &awkward] {
        folder.write("long.toml", text);
        let ran = folder.shell("rm -f results.jsonl; boundsynth batch long.toml --shard 1000/1000");
        assert!(ran.out.starts_with("3 runs made"), "{}", ran.errors);
        assert!(folder.read("results.jsonl").contains("2999\""));
    }
    folder.write("long.toml", suite + &problem(7));
    folder.refuse(
        "batch long.toml",
        "long.toml:9002:8: another problem has this name",
    );
    folder.write("results.jsonl", folder.read("results.jsonl") + "{}\n");
    folder.refuse("batch suite.toml", "results.jsonl:4:1: this is no row");
}

#[test]
fn a_report_has_its_setting_and_groups_in_each_markup() {
    let folder = Folder::new();
    folder.write("own_suite.toml", FAMILIES);
    folder.run(
        "batch own_suite.toml suite.toml --backend cadical --backend varisat --timeout 20 -j 2",
    );
    let report = folder.run("report results.jsonl --markdown r.md --latex r.tex --plots plots");
    assert!(report.status == 0 && !report.out.contains("UNEVEN"));
    let markdown = folder.read("r.md");
    for line in [
        "| time limit | 20 s |",
        "| memory limit | 1800 MB |",
        "| solver of varisat | Varisat 0.2 |",
        "| own\\_suite.toml | 6 | 6 (",
        "| vertex-cover | 4 | 4 (",
        "| no | 4 | 4 (",
        "| backend | translation | encoding | solving |",
        "| backend | states, over ",
    ] {
        assert!(markdown.contains(line), "{line}\n{markdown}");
    }
    assert!(folder.read("r.tex").contains("own\\_suite.toml & 6 & 6 ("));
    for plot in ["cactus", "size-1-vertex-cover", "against-1-varisat"] {
        assert!(
            folder
                .read(&format!("plots/{plot}.svg"))
                .starts_with("<svg")
        );
    }
}

#[test]
fn backends_that_ran_different_problems_are_pointed_out() {
    let folder = Folder::new();
    folder.run("batch suite.toml arbiter.tlsf --backend cadical");
    folder.run("batch suite.toml --backend varisat --timeout 30");
    let report = folder.run("report results.jsonl --markdown r.md").out;
    assert!(
        report.contains("UNEVEN: varisat was not run on 1 of 5 problems"),
        "{report}"
    );
    assert!(report.contains("different time limits on 4 problems"));
    assert!(folder.read("r.md").contains("| run by all | 4 | 4 ("));
}

#[test]
fn each_suite_has_sixty_problems_and_its_first_is_solved() {
    let folder = Folder::new();
    for name in ["weights", "rankings", "bounded", "partial"] {
        let suite = project("benchmarks/suites").join(name);
        folder.run(&format!(
            "batch '{}' --shard 1/1000 -o {name}.jsonl",
            suite.display()
        ));
        let row: serde_json::Value =
            serde_json::from_str(&folder.read(&format!("{name}.jsonl"))).unwrap();
        assert!(row["problems"].as_u64() >= Some(60), "{row}");
        assert_eq!(row["verdict"], row["expected"]);
    }
}
