//! No command loses a file, a row or a process.

use crate::support::Folder;

fn rows(folder: &Folder, file: &str) -> Vec<serde_json::Value> {
    folder
        .read(file)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn no_command_writes_over_an_input() {
    let folder = Folder::new();
    folder.shell(
        "boundsynth synth arbiter.json -o m.hoa; boundsynth batch arbiter.json -o r.jsonl; ln -s arbiter.json link.json
         echo 'G(r -> F g)' >f.ltl; echo '.inputs r' >f.part; boundsynth encode synth f.ltl --sys-states 1 -o f.cnf
         mkdir before; cp *.* before",
    );
    for command in [
        "synth arbiter.json -o ./arbiter.json",
        "synth arbiter.json -o link.json",
        "synth - -o arbiter.json <arbiter.json",
        "synth f.ltl -o f.part",
        "synth arbiter.json --partial m.hoa -o m.hoa",
        "synth arbiter.json --sys-states 1 --proof arbiter.json",
        "learn arbiter.json --examples arbiter.traces -o arbiter.traces",
        "cover menu.toml -o menu.toml --format json",
        "check arbiter.json --machine m.hoa -o m.hoa",
        "run m.hoa arbiter.traces -o arbiter.traces",
        "convert f.ltl --to ltl -o f.ltl",
        "encode synth f.ltl --sys-states 1 -o f.ltl",
        "decode f.cnf /dev/null -o f.cnf",
        "batch suite.toml -o new.jsonl --csv menu.toml",
        "batch arbiter.json --flags=--examples=arbiter.traces -o arbiter.traces",
        "report r.jsonl --csv r.jsonl",
    ] {
        folder.refuse(command, "is an input");
    }
    folder.refuse(
        "batch arbiter.json -o r.jsonl --csv ./r.jsonl",
        "two outputs",
    );
    folder.refuse("generate vertex-cover --sizes 3 -o .", "was not generated");
    assert_eq!(folder.shell("diff -r -x before before .").out, "");
    for _ in 0..2 {
        assert_eq!(
            folder
                .run("generate vertex-cover --sizes 3 -o covers")
                .status,
            0
        );
    }
}

#[test]
fn the_library_writes_over_no_input_either() {
    use boundsynth::{EncodingFormat, Input, Options, Question, Specification, Synthesis};
    let folder = Folder::new();
    let path = folder.path("arbiter.json");
    let mut problem = Synthesis::new(Specification::new(Input::from_path(&path).unwrap()));
    problem.sys_states = Some(1);
    let refusal =
        Question::Synth(problem).write_encoding(EncodingFormat::Dimacs, &path, &Options::default());
    assert!(refusal.unwrap_err().to_string().contains("is an input"));
}

#[test]
fn neither_a_full_disk_nor_a_kill_leaves_a_file() {
    let folder = Folder::new();
    for name in ["p.drat", "p.drat.gz"] {
        let prove = format!("synth arbiter.tlsf -p n=6 --sys-states 5 --proof out/{name}");
        assert_eq!(
            folder
                .shell(&format!("mkdir -p out; ulimit -f 1; boundsynth {prove}"))
                .status,
            2
        );
    }
    // The pipe is opened only once the proof's draft is.
    folder.shell(
        "mkfifo gate; printf 'echo $PPID >gate; sleep 100' >solver
         boundsynth synth arbiter.json --sys-states 1 --proof out/p.drat --backend 'dimacs:sh solver' &
         kill -KILL $(cat gate); wait",
    );
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 0);
}

#[test]
fn an_output_that_is_not_written_gets_a_warning() {
    let ran = Folder::new().run("synth arbiter.json --realizability -o none.toml");
    assert!(ran.errors.contains("warning: none.toml is not written"));
}

#[test]
fn a_row_depends_on_the_content_of_files_and_not_on_their_paths() {
    let folder = Folder::new();
    let made = |arguments: &str| {
        folder
            .run(&format!("batch {arguments}"))
            .out
            .starts_with("1 run made")
    };
    assert!(made("arbiter.json --flags '--examples arbiter.traces'"));
    assert!(!made(
        "$PWD/arbiter.json --flags '--examples ./arbiter.traces'"
    ));
    folder.write("arbiter.traces", "{r1}{g1, g2}");
    assert!(made("arbiter.json --flags '--examples arbiter.traces'"));
    assert_eq!(rows(&folder, "results.jsonl")[1]["verdict"], "UNREALIZABLE");
    for verdict in ["REALIZABLE", "UNKNOWN"] {
        folder.write("tool", format!("echo {verdict}"));
        assert!(made(
            "arbiter.json $PWD/arbiter.json --tool 'own=sh tool' -o tool.jsonl"
        ));
    }
    assert!(
        made("arbiter.json --backend cadical -o a.jsonl")
            && made("$PWD/arbiter.json --backend varisat -o b.jsonl")
    );
    let report = folder.run("report a.jsonl b.jsonl").out;
    assert!(
        !report.contains("UNEVEN") && report.contains("1 of 1"),
        "{report}"
    );
}

#[test]
fn a_report_keeps_every_row() {
    let folder = Folder::new();
    folder.run("batch arbiter.json -o right.jsonl");
    let right = folder.read("right.jsonl");
    folder.write(
        "wrong.jsonl",
        right.replace("\"REALIZABLE", "\"UNREALIZABLE"),
    );
    folder.shell("cat wrong.jsonl right.jsonl >both.jsonl");
    for files in ["wrong.jsonl right.jsonl", "both.jsonl"] {
        let report = folder.run(&format!("report {files} --csv rows.csv"));
        assert!(
            report.status == 1 && report.out.contains("auto #2 says REALIZABLE"),
            "{}",
            report.out
        );
        assert_eq!(folder.read("rows.csv").lines().count(), 3);
    }
    assert!(
        !folder
            .run("report right.jsonl right.jsonl")
            .out
            .contains("#2")
    );
    // A longer time limit does not make a wrong verdict go away.
    folder.run("batch arbiter.json -o wrong.jsonl --timeout 61");
    assert_eq!(folder.run("report wrong.jsonl").status, 1);
    folder.shell("mkdir other; echo '{\"inputs\": [], \"outputs\": [], \"guarantees\": []}' >other/arbiter.json");
    folder.shell("cd other; boundsynth batch arbiter.json -o ../right.jsonl");
    assert!(folder.run("report right.jsonl").out.contains("2 of 2"));
}

#[test]
fn a_verdict_past_the_time_limit_is_not_solved() {
    let folder = Folder::new();
    folder.run("batch arbiter.json --timeout 10");
    let mut row = rows(&folder, "results.jsonl").remove(0);
    row["wall_seconds"] = 10.5.into();
    folder.write("results.jsonl", row.to_string());
    let report = folder.run("report results.jsonl").out;
    assert!(
        report.contains("0 of 1") && report.contains("20.000"),
        "{report}"
    );
}

#[test]
fn a_usage_error_in_the_flags_stops_the_batch() {
    let folder = Folder::new();
    for flags in [
        "--minimise",
        "--sys-states 0",
        "--weak --minimize",
        "--examples missing.traces",
    ] {
        folder.refuse(
            &format!("batch arbiter.json arbiter.tlsf --flags='{flags}'"),
            "--flags",
        );
        assert_eq!(folder.read("results.jsonl"), "");
    }
    // This problem is at fault itself, and costs only its own row.
    folder.write("bare.ltl", "G a");
    assert!(
        folder
            .run("batch bare.ltl arbiter.json --flags=--minimize")
            .out
            .starts_with("2 runs made")
    );
}

#[test]
fn ctrl_c_in_a_batch_ends_a_solver_behind_a_wrapper() {
    let folder = Folder::new();
    folder.write("wrapper", "sh solver; true");
    folder.write("solver", "exec 3>gate; echo >&3; exec sleep 100");
    // The pipe ends only when the solver does. A shell starts background jobs with SIGINT ignored.
    let ran = folder.shell(
        "mkfifo gate; boundsynth batch arbiter.json --backend 'dimacs:sh wrapper' &
         { read started; kill -TERM $!; timeout 30 cat; echo status $?; } <gate",
    );
    assert!(ran.out.contains("status 0"), "{}", ran.out);
}

#[test]
fn every_command_that_reads_has_limits() {
    let folder = Folder::new();
    folder.shell("mkfifo silent; boundsynth synth arbiter.json -o m.hoa");
    for command in ["run", "run m.hoa", "report", "synth", "convert --to ltl"] {
        for (arguments, limit) in [
            ("silent --timeout 0.1", "time limit"),
            ("/dev/zero --memory-limit 20", "memory limit"),
        ] {
            let ran = folder.run(&format!("{command} {arguments}"));
            let said = ran.out + &ran.errors;
            assert!(
                ran.status == 3 && said.contains(limit) && said.contains("reading"),
                "{command}: {said}"
            );
        }
    }
}
