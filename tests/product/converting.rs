//! `convert`: one controller in many forms, other tools' DOT and KISS2, and the fewest states.

use crate::support::Folder;

fn fingerprint(folder: &Folder, file: &str) -> String {
    let bytes = std::fs::read(folder.path(file)).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let after =
        text[text.find("fingerprint").expect(file) + 11..].trim_start_matches([' ', '"', ':']);
    after[..16].to_owned()
}

#[track_caller]
fn answers(folder: &Folder, machine: &str, inputs: &str) -> String {
    let ran = folder.shell(&format!("echo '{inputs}' | boundsynth run {machine} -"));
    assert_eq!(ran.status, 0, "{}", ran.errors);
    ran.out.trim().to_owned()
}

const READABLE: [&str; 7] = ["hoa", "json", "toml", "dot", "kiss2", "aag", "aig"];
const OTHERS: [&str; 6] = ["c", "h", "v", "svg", "html", "txt"];

#[test]
fn all_files_of_one_run_and_of_their_conversions_have_one_controller() {
    let folder = Folder::new();
    let outputs = String::from_iter(
        READABLE
            .iter()
            .chain(&OTHERS)
            .map(|form| format!(" -o m.{form}")),
    );
    folder.expect(
        &format!("synth arbiter.tlsf --natural{outputs}"),
        "REALIZABLE",
    );
    let own = fingerprint(&folder, "m.hoa");
    for form in OTHERS {
        assert_eq!(fingerprint(&folder, &format!("m.{form}")), own);
    }
    for (from, to) in READABLE
        .into_iter()
        .zip(READABLE.into_iter().cycle().skip(3))
    {
        assert_eq!(
            folder
                .run(&format!("convert m.{from} -o n.{to} -o n.c"))
                .status,
            0
        );
        folder.expect(&format!("diff m.hoa n.{to} --certify"), "SAME");
        folder.expect("diff m.aag n.c", "SAME");
        assert_eq!(fingerprint(&folder, &format!("n.{to}")), own, "{from}");
        assert!(folder.read("n.c").contains("bool r[2];"), "{from}");
    }
}

#[test]
fn code_has_the_machine_that_the_other_formats_show() {
    let folder = Folder::new();
    for (formula, shape) in [
        ("G(r -> F[1:70] g) & G(g -> G[1:66] !g)", "timer < "),
        ("G(X[7] g <-> r)", "controller_rows[] = {"),
    ] {
        for form in ["hoa", "c"] {
            let flags = format!("--ins r --threads 1 --effort low -o m.{form}");
            folder.expect(&format!("synth -f '{formula}' {flags}"), "REALIZABLE");
        }
        folder.expect("diff m.hoa m.c", "SAME");
        assert!(folder.read("m.c").contains(shape), "{formula}");
    }
}

#[test]
fn an_edit_ends_the_fingerprint_and_other_line_ends_do_not() {
    let folder = Folder::new();
    folder.expect("synth -f 'G(X X o <-> i)' --ins i -o m.aag", "REALIZABLE");
    folder.run("convert m.aag -o m.hoa -o m.c");
    folder.write("windows.hoa", folder.read("m.hoa").replace('\n', "\r\n"));
    folder.write(
        "edited.hoa",
        folder.read("m.hoa").replacen("!1] 0", "1] 0", 1),
    );
    folder.write(
        "edited.c",
        folder.read("m.c").replacen("= false", "= true", 1),
    );
    for (file, is_same) in [("windows.hoa", true), ("edited.hoa", false)] {
        folder.run(&format!("convert {file} -o n.v"));
        assert_eq!(
            fingerprint(&folder, "n.v") == fingerprint(&folder, "m.aag"),
            is_same
        );
    }
    assert!(
        folder
            .expect("diff m.hoa edited.c", "UNKNOWN")
            .out
            .contains("edited.c was edited")
    );
    assert!(
        folder
            .expect("diff edited.hoa m.c", "UNKNOWN")
            .out
            .contains("different controllers")
    );
}

#[test]
fn dot_is_read_as_learning_libraries_and_people_write_it() {
    let folder = Folder::new();
    let cases = [
        (
            "digraph learned {\ns0 [label=\"s0\"];\ns1 [label=\"s1\"];\ns0 -> s1  [label=\"a/True\"];\ns1 -> s0  [label=\"a/False\"];\n\
             __start0 [label=\"\", shape=none];\n__start0 -> s1  [label=\"\"];\n}",
            "{a} # {a}",
            "{a}{False} # {a}{True}",
        ),
        (
            "digraph g {\n\ts0 [shape=\"circle\" label=\"0\"];\n\ts0 -> s0 [label=\"GET /x / Hello & Done\"];\n\
             __start0 [label=\"\" shape=\"none\" width=\"0\" height=\"0\"];\n__start0 -> s0;\n}",
            "{\"GET /x\"}",
            "{\"GET /x\"}{\"Hello & Done\"}",
        ),
        (
            "digraph { a [label=\"a|off\", shape=record]; b [label=\"b|on\", shape=record]; a -> b [label=x]; b -> a [label=x]; __start0 -> a }",
            "{x} # {x}",
            "{x}{on} # {x}{off}",
        ),
        (
            "/* by hand */ strict digraph { rankdir=LR; edge [color=red]; \"\" -> wait\n subgraph cluster { wait:e -> go [label=<a &amp; !b / x, y>] }\n\
             {wait go} -> wait [label=\"el\" + \"se / -\"] }",
            "{a} # {a} # {a, b}",
            "{a, !b}{x, y} # {a, !b}{!x, !y} # {a, b}{!x, !y}",
        ),
    ];
    for (graph, inputs, trace) in cases {
        folder.write("m.dot", graph);
        assert_eq!(answers(&folder, "m.dot", inputs), trace);
    }
    folder.write(
        "m.dot",
        "digraph {\n a -> a [label=\"x/1\"]\n a -> b [label=\"x/2\"] }",
    );
    folder.refuse(
        "convert m.dot",
        "m.dot:3:16: the machine is not deterministic",
    );
    folder.write("m.dot", "digraph {\n a -> b [label=\"x\"] }");
    folder.refuse("convert m.dot", "m.dot:2:16: `x` has no output");
    folder.write("m.dot", format!("digraph {}", "{".repeat(100)));
    folder.refuse("convert m.dot", "nesting passes the limit");
    folder.run("cover menu.toml --branching 2 -o tree.dot");
    folder.refuse("convert tree.dot", "only a picture");
    folder.refuse("convert arbiter.tlsf", "give --to ltl or --to hoa");
}

#[test]
fn letters_keep_their_names_in_formats_that_number_them() {
    let folder = Folder::new();
    folder.write(
        "a.dot",
        r#"digraph { "locked again" -> "locked again" [label="coin/one\npush/two\nkick/three"] }"#,
    );
    folder.write(
        "b.dot",
        r#"digraph { s -> s [label="kick/three\npush/two\ncoin/one"] }"#,
    );
    for form in ["hoa", "aag", "kiss2"] {
        folder.run(&format!("convert a.dot -o a.{form}"));
        assert_eq!(
            answers(&folder, &format!("a.{form}"), "{kick} # {coin}"),
            "{kick}{three} # {coin}{one}"
        );
        folder.expect(&format!("diff b.dot a.{form}"), "SAME");
    }
    assert!(
        folder
            .run("convert a.kiss2")
            .out
            .contains("starting in locked again")
    );
    folder.run("convert b.dot -o b.hoa");
    assert_eq!(fingerprint(&folder, "a.hoa"), fingerprint(&folder, "b.hoa"));
}

#[test]
fn kiss2_has_any_states_open_outputs_and_rows_that_overlap() {
    let folder = Folder::new();
    folder.write("m.kiss2", "# a comment\n.i 2\n.o 2\n.ilb go stop\n.ob x y\n-1 * idle 0-\n11 run idle -1\n10 idle run 10\n00 run * 11\n.e\n");
    assert_eq!(
        answers(&folder, "m.kiss2", "{go} # {go, stop}"),
        "{go, !stop}{x, !y} # {go, stop}{!x, y}"
    );
    folder.run("convert m.kiss2 -o n.kiss2 -o n.toml -o n.dot");
    assert!(
        folder.read("n.kiss2").contains("\n00 run * 11\n")
            && folder.read("n.kiss2").contains("\n.s 2\n")
    );
    for form in ["kiss2", "toml", "dot"] {
        folder.shell(&format!(
            "grep -v fingerprint n.{form} | boundsynth convert - -o again.hoa"
        ));
        assert_eq!(
            fingerprint(&folder, "again.hoa"),
            fingerprint(&folder, "n.kiss2"),
            "{form}"
        );
    }
    assert!(
        folder
            .run("convert m.kiss2 -o m.c -o m.hoa")
            .errors
            .contains("cannot leave anything open")
    );
    folder.expect("diff m.c m.hoa", "SAME");
    for (rows, message) in [
        ("1 a a 1\n- a a 0", ":4:1: an earlier row"),
        ("2 a a 1", ":3:1: expected 1 of"),
        ("1 a 1", "a row has"),
    ] {
        folder.write("bad.kiss2", format!(".i 1\n.o 1\n{rows}"));
        folder.refuse("convert bad.kiss2", message);
    }
}

/// By state and input, the output if it is given, and the next state.
type Table = Vec<[Option<(Option<bool>, usize)>; 2]>;

/// Whether some machine with so many states does all that the table says.
fn has_cover(table: &Table, states: usize) -> bool {
    (0..(2 * states).pow(2 * states as u32)).any(|number| {
        let entry = |state: usize, input: usize| {
            number / (2 * states).pow((2 * state + input) as u32) % (2 * states)
        };
        let mut pairs = vec![(0, 0)];
        let mut done = 0;
        while let Some(&(old, new)) = pairs.get(done) {
            for (input, (output, next)) in
                (0..2).filter_map(|input| Some((input, table[old][input]?)))
            {
                let own = entry(new, input);
                if output.is_some_and(|output| output != (own % 2 == 1)) {
                    return false;
                }
                pairs.extend(Some((next, own / 2)).filter(|pair| !pairs.contains(pair)));
            }
            done += 1;
        }
        true
    })
}

#[test]
fn the_fewest_states_are_those_of_trying_all_machines() {
    let (mut random, mut sizes) = (fastrand::Rng::with_seed(32), [0; 4]);
    let options = boundsynth::Options::default();
    for round in 0..80 {
        let mut entry = |is_open: bool| {
            let output = (round % 4 == 0 || random.u8(..3) > 0).then(|| random.bool());
            (!is_open || round % 4 == 0 || random.u8(..3) > 0)
                .then_some((output, random.usize(..4)))
        };
        let table: Table = (0..4).map(|_| [entry(false), entry(true)]).collect();
        let mut text = ".i 1\n.o 1\n.r s0\n".to_owned();
        for (state, input) in (0..4).flat_map(|state| [(state, 0), (state, 1)]) {
            let digit =
                |output: Option<bool>| output.map_or('-', |value| if value { '1' } else { '0' });
            text.extend(
                table[state][input]
                    .map(|(output, next)| format!("{input} s{state} s{next} {}\n", digit(output))),
            );
        }
        let given = boundsynth::Strategy::read(&boundsynth::Input::from_text("table", &text), None)
            .unwrap();
        let least = given.minimized(&options).unwrap();
        let names = least.state_names().unwrap();
        assert_eq!(
            names.len(),
            (1..4)
                .find(|&states| has_cover(&table, states))
                .unwrap_or(4),
            "{text}"
        );
        assert_eq!(names[0], "s0");
        sizes[names.len() - 1] += 1;
    }
    assert!(sizes.iter().all(|&count| count > 2), "{sizes:?}");
}
