//! The C is compiled and the Verilog simulated, and both must do what the witness does.

use crate::support::Folder;
use std::collections::HashMap;

const STEPS: usize = 60;

/// How the code names each bit of the inputs and of the outputs, in the order of the specification.
struct Ports {
    c: [&'static [&'static str]; 2],
    /// With the width of each port.
    verilog: [&'static [usize]; 2],
}

/// What a circuit in ASCII AIGER writes in each step.
fn run_aiger(text: &str, inputs: &[Vec<bool>]) -> String {
    let numbers = |line: &str| {
        Vec::from_iter(
            line.split(' ')
                .filter_map(|word| word.parse::<usize>().ok()),
        )
    };
    let mut lines = text.lines().map(numbers);
    let counts = lines.next().unwrap();
    let [input_lines, latches, outputs, gates] =
        [1, 2, 3, 4].map(|place| Vec::from_iter(lines.by_ref().take(counts[place])));
    let mut state: HashMap<usize, bool> = latches.iter().map(|latch| (latch[0], false)).collect();
    let mut printed = String::new();
    for letter in inputs {
        let mut values = state.clone();
        values.insert(0, false);
        values.extend(
            input_lines
                .iter()
                .map(|line| line[0])
                .zip(letter.iter().copied()),
        );
        let value = |values: &HashMap<usize, bool>, literal: usize| {
            values[&(literal & !1)] != (literal & 1 == 1)
        };
        for gate in &gates {
            values.insert(gate[0], value(&values, gate[1]) && value(&values, gate[2]));
        }
        printed.extend(
            outputs
                .iter()
                .map(|output| if value(&values, output[0]) { '1' } else { '0' }),
        );
        printed.push('\n');
        state = latches
            .iter()
            .map(|latch| (latch[0], value(&values, latch[1])))
            .collect();
    }
    printed
}

fn run_c(folder: &Folder, ports: &Ports, inputs: &[Vec<bool>]) -> String {
    let mut main = "#include <stdio.h>\n#include \"m.c\"\nint main(void) {\n\
        controller_state state; controller_inputs in = {0}; controller_outputs out; controller_init(&state);\n"
        .to_owned();
    for letter in inputs {
        for (name, &value) in ports.c[0].iter().zip(letter) {
            main += &format!("in.{name} = {value};");
        }
        main += "controller_step(&state, &in, &out);";
        main.extend(
            ports.c[1]
                .iter()
                .map(|name| format!("printf(\"%d\", out.{name});")),
        );
        main += "puts(\"\");\n";
    }
    folder.write("main.c", main + "}\n");
    let ran = folder
        .shell("cc -std=c99 -pedantic -Wall -Wextra -Werror -c m.c && cc -o main main.c && ./main");
    assert_eq!(ran.errors, "");
    ran.out
}

/// The run is made twice, with a reset between.
fn run_verilog(folder: &Folder, ports: &Ports, inputs: &[Vec<bool>]) -> String {
    let [read, written] = ports.verilog.map(|widths| widths.iter().sum::<usize>());
    let mut connections = vec!["clk".to_owned(), "rst".to_owned()];
    for (side, widths) in ["i", "o"].into_iter().zip(ports.verilog) {
        let mut start = 0;
        for width in widths {
            connections.push(format!("{side}[{}:{start}]", start + width - 1));
            start += width;
        }
    }
    let mut run = String::new();
    for letter in inputs {
        run.extend(
            letter
                .iter()
                .enumerate()
                .map(|(bit, &value)| format!("i[{bit}] = {};", u8::from(value))),
        );
        run += "#1 ";
        run.extend((0..written).map(|bit| format!("$write(\"%b\", o[{bit}]);")));
        run += "$display; clk = 1; #1 clk = 0;\n";
    }
    folder.write(
        "bench.v",
        format!(
            "module bench; reg clk = 0, rst = 0; reg [{read}:0] i; wire [{written}:0] o; controller dut({});\n\
             initial begin {run} rst = 1; #1 clk = 1; #1 clk = 0; rst = 0; {run} end endmodule",
            connections.join(", ")
        ),
    );
    let ran = folder.shell("iverilog -o bench bench.v m.v && vvp bench");
    assert_eq!(ran.errors, "");
    ran.out
}

/// The specification must leave no choice, so that every witness does the same.
fn compare(folder: &Folder, command: &str, ports: &Ports) {
    for file in ["m.aag", "m.c", "m.v"] {
        folder.expect(&format!("{command} -o {file}"), "REALIZABLE");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let inputs = Vec::from_iter(
        (0..STEPS).map(|_| Vec::from_iter(ports.c[0].iter().map(|_| random.bool()))),
    );
    let expected = run_aiger(&folder.read("m.aag"), &inputs);
    assert!(expected.contains('0') && expected.contains('1'));
    assert_eq!(run_c(folder, ports, &inputs), expected, "{command}");
    assert_eq!(
        run_verilog(folder, ports, &inputs),
        expected.repeat(2),
        "{command}"
    );
}

const SHIFTING: &str = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }
    MAIN { INPUTS { d[2]; hold[1]; } OUTPUTS { q[2]; wire; }
    PRESET { !q[0]; !q[1]; }
    ASSERT { &&[0 <= i < 2] (X q[i] <-> (hold[0] && q[i] || !hold[0] && d[i])); wire <-> (q[0] && d[1]); } }";

#[test]
fn named_states_and_gates_both_do_what_the_witness_does() {
    let folder = Folder::new();
    folder.write("shift.tlsf", SHIFTING);
    let ports = Ports {
        c: [&["d[0]", "d[1]", "hold[0]"], &["q[0]", "q[1]", "wire"]],
        verilog: [&[2, 1], &[2, 1]],
    };
    compare(&folder, "synth shift.tlsf", &ports);
    assert!(
        folder.read("m.c").contains("case CONTROLLER_m3:")
            && folder.read("m.v").contains("input wire [1:0] d")
    );
    compare(&folder, "synth shift.tlsf --circuit", &ports);
    assert!(folder.read("m.c").contains("bool latch[2];"));
}

#[test]
fn a_machine_too_large_to_read_becomes_gates() {
    let folder = Folder::new();
    let ports = Ports {
        c: [&["i"], &["o"]],
        verilog: [&[1], &[1]],
    };
    compare(
        &folder,
        &format!("synth -f 'G(o <-> {}i)' --ins i", "Y ".repeat(20)),
        &ports,
    );
    assert!(folder.read("m.c").contains("bool latch[20];"));
}

#[test]
fn a_machine_without_inputs_or_without_state_is_code_too() {
    let folder = Folder::new();
    for form in ["", "--circuit"] {
        let ports = Ports {
            c: [&[], &["o"]],
            verilog: [&[], &[1]],
        };
        compare(
            &folder,
            &format!("synth -f 'o & G(o xor X o)' --outs o {form}"),
            &ports,
        );
        let ports = Ports {
            c: [&["i"], &["o", "p"]],
            verilog: [&[1], &[1, 1]],
        };
        compare(
            &folder,
            &format!("synth -f 'G(o xor i) & G p' --ins i --outs o,p {form}"),
            &ports,
        );
    }
}

#[test]
fn any_name_of_a_signal_is_safe() {
    let folder = Folder::new();
    folder.write(
        "names.ltl",
        r#"G(state <-> Y("a.b" & !a_b | "*/")) & G("größe" <-> (clk xor if))"#,
    );
    let ports = Ports {
        c: [&["a_b_", "a_b", "s___", "clk", "if_"], &["state", "gr__e"]],
        verilog: [&[1; 5], &[1; 2]],
    };
    for form in ["", "--circuit"] {
        compare(
            &folder,
            &format!("synth names.ltl --ins 'a.b,a_b,*/,clk,if' --outs state,größe {form}"),
            &ports,
        );
    }
}

#[test]
fn verilog_goes_through_yosys_back_to_a_circuit_that_holds() {
    let folder = Folder::new();
    folder.write("shift.tlsf", SHIFTING);
    for (spec, form) in [
        ("shift.tlsf", ""),
        ("shift.tlsf", "--circuit"),
        ("arbiter.tlsf -p n=3", ""),
    ] {
        folder.expect(&format!("synth {spec} {form} -o m.v"), "REALIZABLE");
        let yosys = folder.shell("yosys -q -p 'read_verilog m.v; synth; aigmap; write_aiger -ascii -symbols -zinit m.aag'");
        assert_eq!(yosys.status, 0, "{}", yosys.errors);
        let ran = folder.expect(&format!("check {spec} --machine m.aag"), "HOLDS");
        assert!(ran.errors.contains("`rst`"));
    }
}

#[test]
fn keywords_of_later_standards_compile() {
    let folder = Folder::new();
    let formula = "G(noexcept <-> requires) & G(co_await <-> X this) & G(super <-> soft) & G(wchar_t | process)";
    for (file, compile) in [
        ("m.c", "c++ -std=c++20 -x c++ -c m.c"),
        (
            "m.v",
            "iverilog -g2012 m.v && yosys -q -p 'read_verilog -sv m.v'",
        ),
    ] {
        folder.expect(
            &format!("synth -f '{formula}' --ins noexcept,co_await,super -o {file}"),
            "REALIZABLE",
        );
        let compiled = folder.shell(compile);
        assert_eq!(compiled.status, 0, "{}", compiled.errors);
    }
}

#[test]
fn the_manuals_recipe_takes_registers_with_an_enable_or_a_reset() {
    let folder = Folder::new();
    let manual = std::fs::read_to_string(crate::support::project("docs/circuits.md")).unwrap();
    let recipe = manual
        .lines()
        .find(|line| line.starts_with("yosys"))
        .unwrap();
    let holding = "G(en -> (d <-> X q)) & G(!en -> (q <-> X q))";
    for (clocking, start, verdict) in [
        ("@(posedge clk)", "true", "HOLDS"),
        ("@(posedge clk)", "!q", "VIOLATED"),
        ("@(posedge clk) if (rst) q <= 1; else", "q", "HOLDS"),
        (
            "@(posedge clk or posedge rst) if (rst) q <= 0; else",
            "!q",
            "HOLDS",
        ),
        (
            "@(posedge clk or negedge rst_n) if (!rst_n) q <= 1; else",
            "q",
            "HOLDS",
        ),
    ] {
        let ports = "input clk, rst, rst_n, en, d, output reg q";
        folder.write(
            "arbiter.v",
            format!("module m({ports}); always {clocking} if (en) q <= d; endmodule"),
        );
        let yosys = folder.shell(recipe);
        assert_eq!(yosys.status, 0, "{}", yosys.errors);
        folder.expect(
            &format!("check -f '{start} & {holding}' --ins en,d --machine netlist.aag"),
            verdict,
        );
    }
}

#[test]
fn test_benches_replay_a_log_on_two_controllers_of_one_project() {
    let folder = Folder::new();
    let timer = "-f 'G(r -> F[1:70] g) & G(g -> G[1:66] !g)' --ins r --effort low";
    folder.expect(&format!("synth {timer} -o timer.hoa"), "REALIZABLE");
    folder.expect(
        "synth -f 'G(X[7] g <-> r)' --ins r --effort low -o table.hoa",
        "REALIZABLE",
    );
    folder.expect("synth arbiter.tlsf --natural -o switch.hoa", "REALIZABLE");
    for name in ["timer.in", "table.in"] {
        folder.write(name, vec!["{r}"; 150].join(" # ") + "\n{} # {r}");
    }
    folder.write("switch.in", "{r_0, r_1} # {} # {r_1}\n{r_1}");
    for name in ["timer", "table", "switch"] {
        folder.run(&format!("run {name}.hoa {name}.in -o {name}.traces"));
        let benches = |log: &str| {
            let flags = format!(
                "-o {name}.c -o {name}.h -o {name}.v --prefix {name}_fsm --test-bench t.c --test-bench t.v --replay {log}"
            );
            assert_eq!(folder.run(&format!("convert {name}.hoa {flags}")).status, 0);
            let in_c = format!(
                "cc -std=c99 -Wall -Wextra -Wswitch-default -pedantic -Werror {name}.c t.c -o t && ./t"
            );
            [in_c, format!("iverilog -o t {name}.v t.v && vvp t +vcd")]
                .map(|command| folder.shell(&command))
        };
        for ran in benches(&format!("{name}.traces")) {
            assert!(
                ran.status == 0 && ran.out.contains("PASS"),
                "{}{}",
                ran.out,
                ran.errors
            );
        }
        // The simulator's own dump gives the traces back.
        assert_eq!(
            folder
                .run(&format!("run {name}.hoa {name}_fsm_test.vcd"))
                .out,
            folder.read(&format!("{name}.traces"))
        );
        let traces = folder.read(&format!("{name}.traces"));
        folder.write(
            "wrong",
            if traces.contains("}{!g") {
                traces.replacen("}{!g", "}{g", 1)
            } else {
                traces.replacen("}{g", "}{!g", 1)
            },
        );
        for ran in benches("wrong") {
            assert!(
                ran.status != 0 && ran.out.contains("FAIL at wrong:1, step"),
                "{}{}",
                ran.out,
                ran.errors
            );
        }
    }
    folder.write("both.cpp", "#include \"table.h\"\n#include \"switch.h\"\n#include \"table.h\"\nint main() { table_fsm_state a; switch_fsm_state b; table_fsm_init(&a); switch_fsm_init(&b); }");
    let ran = folder.shell("cc -c table.c switch.c && c++ both.cpp table.o switch.o -o both");
    assert_eq!(ran.status, 0, "{}", ran.errors);
}

#[test]
fn integers_and_enumerations_are_replayed_on_states_and_on_gates() {
    let folder = Folder::new();
    folder.write(
        "gauge.spectra",
        "module Gauge env Int(-5..5) tilt; env {DAY, DUSK, NIGHT} light;
         sys Int(-7..3) trim; sys {DARK, DIM, int} lamp;
         gar G next(trim) = tilt - 2; gar G light = DAY <-> lamp = DARK;
         gar G light = NIGHT & tilt < 0 <-> lamp = int;",
    );
    let mut random = fastrand::Rng::with_seed(1);
    let step = |_| {
        let light = ["DAY", "DUSK", "NIGHT"][random.usize(..3)];
        format!("{{tilt = {}, light = {light}}}", random.i32(-5..=5))
    };
    folder.write("in", Vec::from_iter((0..STEPS).map(step)).join(" # "));
    for form in ["", "--circuit"] {
        folder.expect(
            &format!("synth gauge.spectra {form} -o m.json"),
            "REALIZABLE",
        );
        folder.run("run m.json in -o m.traces");
        folder.run("convert m.json -o m.c -o m.h -o m.v --test-bench t.c --test-bench t.v --replay m.traces");
        for command in [
            "cc -std=c99 -Wall -Wextra -pedantic -Werror m.c t.c -o t && ./t",
            "iverilog -o t m.v t.v && vvp t +vcd",
        ] {
            let ran = folder.shell(command);
            assert!(
                ran.out.contains("PASS"),
                "{form}: {}{}",
                ran.out,
                ran.errors
            );
        }
        folder.expect(
            "check gauge.spectra --examples controller_test.vcd",
            "HOLDS",
        );
    }
}
