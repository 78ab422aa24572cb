//! Logs in CSV and VCD: how they are read, checked, and learned from.

use crate::support::Folder;

/// The steps of a log, as a machine that copies `r` to `g` runs on it.
#[track_caller]
fn steps(folder: &Folder, file: &str, log: impl AsRef<[u8]>, flags: &str) -> String {
    folder.write("copy.dot", r#"digraph { s -> s [label="r / g\n!r / !g"] }"#);
    folder.write(file, log);
    let ran = folder.run(&format!("run copy.dot {file} {flags}"));
    assert_eq!(ran.status, 0, "{}", ran.errors);
    ran.out
        .trim()
        .replace("{r}{g}", "1")
        .replace("{!r}{!g}", "0")
        .replace(" # ", "")
}

#[test]
fn csv_is_read_as_spreadsheets_save_it() {
    let folder = Folder::new();
    for log in [
        "r,g\n1,1\n0,0\n1,1",
        "\u{feff}Run 7\r\n\r\nTime;R;G\r\n0,5;WAHR;;\r\n;;\r\n1,0;FALSCH;x\r\n1,5;1,00;1\r\n;;\r\n",
        "sep=\t\nremark\tr (on/off)\n\"two\nlines, and\ta tab\"\ton\n\toff\nremark\tr (on/off)\n\t=\"1\"\n",
        "r\r1\r0\r1\r",
        "t,r\n[ms],\n0,1\n1,\n2,1\n",
    ] {
        assert_eq!(steps(&folder, "log.csv", log, ""), "101", "{log}");
    }
    let in_utf16 = Vec::from_iter(
        "\u{feff}t\tr\n1\tTRUE\n2\tFALSE\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    assert_eq!(steps(&folder, "log.txt", &in_utf16, ""), "10");
    folder.expect("check -f 'r & X !r' --ins r --examples log.txt", "HOLDS");
    assert_eq!(
        steps(
            &folder,
            "log.csv",
            "ck,r\n0,1\n1,0\n0,0\n1,1\n",
            "--clock ck"
        ),
        "10"
    );
    assert_eq!(
        steps(&folder, "log.csv", "r,reset\n1,0\n1,1\n0,0\n", ""),
        "1\n0"
    );
    for (log, message) in [
        (
            "r,g\n1,1\n\n1,2\n",
            "log.csv:4:3: in the column `g`: expected 0, 1",
        ),
        ("t,r\n0,5,1\n", "log.csv:2:3: in the column `r`"),
        ("r\n1,1\n", "log.csv:2:3: the header has only 1 column"),
        ("r,R\n1,1\n", "log.csv:1:3: an earlier column"),
        ("a,b\n1,1\n", "log.csv:1:1: none of the first 100 lines"),
        ("r,g\n\"1,1\n", "a quote on line 2 is never closed"),
        ("r,g\n", "the log has no step"),
    ] {
        folder.write("log.csv", log);
        folder.refuse("check -f 'G(r -> g)' --ins r --examples log.csv", message);
    }
}

const DUMP: &str = "$date today $end $timescale 1ns $end\n$scope module bench $end\n$var reg 1 ! CK $end\n$var reg 1 \" rst_n $end\n\
    $var reg 1 # r $end\n$var real 64 % volts $end\n$scope module other $end\n$var wire 1 & r $end\n$upscope $end\n$upscope $end\n\
    $enddefinitions $end\n$dumpvars 0! 0\" x# 0& $end\n#5 1!\n#10 0! 1\" 1# r1.5 %\n#15 1! 0#\n#20 0!\n#25\n1!\n#30 0! b1 #\n#35 1!\n";

#[test]
fn a_dump_is_sampled_just_before_each_edge_of_its_clock() {
    let folder = Folder::new();
    assert_eq!(steps(&folder, "log.vcd", DUMP, "--clock bench.CK"), "101");
    assert_eq!(steps(&folder, "log.vcd", DUMP, "--clock '!CK'"), "00");
    let ran = folder.expect(
        "check -f 'G r' --outs r --examples log.vcd --clock CK",
        "VIOLATED",
    );
    assert!(
        ran.out
            .contains("log.vcd:17: in step 2 (time 25), the controller"),
        "{}",
        ran.out
    );
    folder.refuse(
        "run copy.dot log.vcd",
        "name the signal whose edges end the steps, with --clock",
    );
    folder.refuse(
        "run copy.dot log.vcd --clock CLK",
        "unknown clock `CLK`; did you mean `CK`?",
    );
    folder.write("log.vcd", DUMP.replace("#20 0!", "#20 0?"));
    folder.refuse(
        "run copy.dot log.vcd --clock CK",
        "log.vcd:16:5: no variable has the code `?`",
    );
}

#[test]
fn a_bus_is_a_number_or_a_vector_and_a_letter_is_a_name() {
    let folder = Folder::new();
    folder.expect("synth arbiter.tlsf --natural -o m.hoa", "REALIZABLE");
    folder.write("a.csv", "r,g[0],g[1]\n2,0,1\n0b1,1,0\n");
    folder.write(
        "a.vcd",
        "$var wire 1 c clk $end $var wire 2 r r [1:0] $end $var wire 2 g g [0:1] $end $enddefinitions $end \
         #0 0c b10 r b1 g #1 1c #2 0c b1 r b10 g #3 1c",
    );
    for log in ["a.csv", "a.vcd"] {
        assert_eq!(
            folder.run(&format!("run m.hoa {log}")).out,
            "{!r_0, r_1}{!g_0, g_1} # {r_0, !r_1}{g_0, !g_1}\n"
        );
        folder.expect(
            &format!("check arbiter.tlsf --machine m.hoa --examples {log}"),
            "HOLDS",
        );
    }
    folder.write("m.dot", r#"digraph { s -> s [label="a/b\nb/a\nc/a"] }"#);
    folder.write("letters.csv", "input,output\nc,a\na,\n");
    folder.run("run m.dot letters.csv -o letters.vcd");
    assert_eq!(folder.run("run m.dot letters.vcd").out, "{c}{a} # {a}{b}\n");
}

#[test]
fn check_says_where_a_log_leaves_the_specification_and_by_whose_fault() {
    let folder = Folder::new();
    let judged = |formula: &str, rows: &str, verdict: &str| {
        folder.write("log.csv", format!("r,g\n{}\n", rows.replace(' ', "\n")));
        let answer = folder.answer(
            &format!("check -f '{formula}' --ins r --outs g --examples log.csv"),
            verdict,
        );
        let finding = &answer["findings"][0];
        (
            finding["kind"].as_str().unwrap_or_default().to_owned(),
            finding["log"]["line"].as_u64(),
        )
    };
    let by = |kind: &str, line| (kind.to_owned(), Some(line));
    let contract = "G(r -> X !r) -> G(r -> X g)";
    assert_eq!(judged(contract, "0,0 1,0 0,1 1,0", "HOLDS").1, None);
    assert_eq!(
        judged(contract, "0,0 1,0 0,0 1,0 1,0", "VIOLATED"),
        by("broken", 4)
    );
    assert_eq!(
        judged(contract, "1,0 1,0 0,0", "HOLDS"),
        by("environment-at-fault", 3)
    );
    assert_eq!(
        judged("G(r -> X !r) & G F g", "1,0 1,1", "VIOLATED"),
        by("environment-at-fault", 3)
    );
    // No letter shows that this one is lost, and no value of the open cell helps the next.
    let unending = format!("0,0 0,1{}", " 0,1".repeat(5000));
    assert_eq!(
        judged("G(g -> X g) & G F !g", &unending, "VIOLATED"),
        by("broken", 3)
    );
    assert_eq!(
        judged("G(Y g <-> r) & G(g -> X X g)", "0, 1,1 1,0", "VIOLATED"),
        by("broken", 4)
    );

    folder.write("s.tlsf", "INFO { SEMANTICS: Mealy } MAIN { INPUTS { r; } OUTPUTS { g; } PRESET { g; } REQUIRE { r; } }");
    folder.write("log.csv", "r,g\n0,0\n");
    folder.expect("check s.tlsf --examples log.csv", "VIOLATED");
    folder.refuse(
        "check s.tlsf --examples log.csv --sys-states 2",
        "give one with --machine",
    );
    folder.refuse("check s.tlsf", "nothing to check");
}

#[test]
fn a_log_is_a_stream_of_any_length() {
    let folder = Folder::new();
    let ran = folder.shell("(echo r,g; yes 1,1 | head -300000; echo 1,0) | boundsynth check -f 'G(r -> g)' --ins r --examples -");
    assert!(
        ran.out.contains("standard input:300002: in step 300001"),
        "{}{}",
        ran.out,
        ran.errors
    );
}

#[test]
fn several_logs_are_examples_with_or_without_a_specification() {
    let folder = Folder::new();
    folder.write("a.csv", "r,g\n1,0\n0,1\n0,0\n");
    folder.write("b.csv", "g,r\n0,1\n1,1\n1,0\n");
    for flags in ["", "--minimize"] {
        folder.expect(
            &format!("learn --ins r --outs g --examples a.csv --examples b.csv {flags} -o m.hoa"),
            "REALIZABLE",
        );
        folder.expect("check -f 'G(g <-> Y r)' --ins r --machine m.hoa", "HOLDS");
    }
    folder.write("c.csv", "r,g\n\n1,0\n0,0\n");
    let ran = folder.expect(
        "learn --ins r --outs g --examples a.csv --examples c.csv",
        "UNREALIZABLE",
    );
    assert!(
        ran.out.contains("a.csv:3, step 2") && ran.out.contains("c.csv:4, step 2"),
        "{}",
        ran.out
    );
    assert!(
        folder
            .expect(
                "check -f true --ins r --outs g --machine m.hoa --examples c.csv",
                "VIOLATED"
            )
            .out
            .contains("c.csv:4")
    );
    assert!(
        folder
            .expect(
                "explain -f 'G(r -> X g)' --ins r --examples c.csv",
                "UNREALIZABLE"
            )
            .out
            .contains("c.csv:3")
    );
    folder.refuse("learn --ins r --examples a.csv", "both --ins and --outs");
}

#[test]
fn a_long_log_is_generalized_with_what_only_its_end_shows() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let (mut log, mut was_requested) = (String::from("r,stop,g\n"), false);
    for step in 0..20_000 {
        let (request, stop) = (random.bool(), step > 1500 && random.bool());
        let values = [request, stop, was_requested && !stop].map(u8::from);
        log += &format!("{},{},{}\n", values[0], values[1], values[2]);
        was_requested = request;
    }
    folder.write("long.csv", log);
    folder.expect(
        "learn --ins r,stop --outs g --examples long.csv -o m.hoa",
        "REALIZABLE",
    );
    folder.expect(
        "check -f 'G(g <-> Y r & !stop)' --ins r,stop --machine m.hoa",
        "HOLDS",
    );
}
