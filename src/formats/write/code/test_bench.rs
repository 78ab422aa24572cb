//! Programs that replay traces on a controller's code, and fail at the first output that differs.

use super::c_table::initializer;
use super::program::{Program, ReplayedStep, bits_of};
use super::{c, verilog};

/// A string that both languages take.
fn literal(text: &str) -> String {
    let is_safe = |mark: char| mark.is_ascii_alphanumeric() || " _.,:/-+[]@'".contains(mark);
    format!("\"{}\"", text.replace(|mark| !is_safe(mark), "_"))
}

/// It is compiled together with the controller's file. There must be a step.
pub fn in_c(program: &Program, header: Option<&str>, steps: &[ReplayedStep]) -> String {
    let (name, interface) = (program.name, c::Interface::of(program));
    let row = |step: &ReplayedStep| {
        let (inputs, outputs) = (
            initializer(&program.inputs, &step.inputs),
            initializer(&program.outputs, &step.outputs),
        );
        format!(
            "    {{{}, {}, {inputs}, {outputs}}},\n",
            literal(&step.place),
            u8::from(step.is_first)
        )
    };
    let comparison = |output: &String| {
        let member = output.trim_start_matches("out->");
        format!(
            "        if (out.{member} != {name}_replay[step].out.{member}) {{\n            \
             printf(\"FAIL at %s: {member} is %d\\n\", {name}_replay[step].place, out.{member});\n            \
             return 1;\n        }}\n"
        )
    };
    format!(
        "/* Written by boundsynth {version}. Compile it with the controller; it fails at the first output that differs. */\n\n\
         {declarations}\n#include <stdio.h>\n\n\
         static const struct {{\n    const char *place;\n    bool is_first;\n    {name}_inputs in;\n    {name}_outputs out;\n}} \
         {name}_replay[] = {{\n{rows}}};\n\n\
         int main(void)\n{{\n    {name}_state state;\n    {name}_outputs out;\n    {name}_init(&state);\n    \
         for (long step = 0; step < {count}; ++step) {{\n        \
         if ({name}_replay[step].is_first) {name}_init(&state);\n        \
         {name}_step(&state, &{name}_replay[step].in, &out);\n{comparisons}    }}\n    \
         printf(\"PASS: {count} steps\\n\");\n    return 0;\n}}\n",
        version = env!("CARGO_PKG_VERSION"),
        declarations = interface.included(header),
        rows = String::from_iter(steps.iter().map(row)),
        count = steps.len(),
        comparisons = String::from_iter(interface.outputs.iter().map(comparison)),
    )
}

/// Each trace starts with a step of the reset. With `+vcd` the simulator also dumps the waveform.
pub fn in_verilog(program: &Program, steps: &[ReplayedStep]) -> String {
    let verilog::Interface {
        module,
        identifiers,
        clock,
        reset,
        mut scope,
    } = verilog::Interface::of(program);
    let (input_names, output_names) = identifiers.split_at(program.inputs.len());
    let [instance, restart, replay, place, given, expected] =
        ["dut", "restart", "replay", "place", "given", "expected"].map(|name| scope.fresh(name));
    let mut text = format!(
        "// Written by boundsynth {}. Simulate it with the controller; it fails at the first output that differs.\n\
         module {module}_test;\n    reg {clock} = 0;\n    reg {reset} = 0;\n",
        env!("CARGO_PKG_VERSION")
    );
    for (kind, ports, names) in [
        ("reg", &program.inputs, input_names),
        ("wire", &program.outputs, output_names),
    ] {
        text.extend(
            ports
                .iter()
                .zip(names)
                .map(|(port, name)| verilog::declaration(kind, port, name) + ";\n"),
        );
    }
    let connections = [&clock, &reset]
        .into_iter()
        .chain(&identifiers)
        .map(|name| format!(".{name}({name})"));
    let (inputs, outputs) = (
        bits_of(&program.inputs, input_names),
        bits_of(&program.outputs, output_names),
    );
    let longest = steps
        .iter()
        .map(|step| literal(&step.place).len())
        .max()
        .unwrap_or(1);
    let tick = format!("#1 {clock} = 1;\n            #1 {clock} = 0;");
    text += &format!(
        "\n    {module} {instance} ({});\n\n    \
         task {restart};\n        begin\n            {reset} = 1;\n            {tick}\n            {reset} = 0;\n        end\n    endtask\n\n    \
         task {replay}(input [{}:0] {place}, input [0:{}] {given}, input [0:{}] {expected});\n        begin\n",
        Vec::from_iter(connections).join(", "),
        8 * longest - 1,
        inputs.len().max(1) - 1,
        outputs.len().max(1) - 1,
    );
    text.extend(
        inputs
            .iter()
            .enumerate()
            .map(|(bit, input)| format!("            {input} = {given}[{bit}];\n")),
    );
    text += "            #1;\n";
    for (bit, output) in outputs.iter().enumerate() {
        let name = literal(output.trim_start_matches('\\').trim_end());
        text += &format!(
            "            if ({output} !== {expected}[{bit}]) $fatal(1, \"FAIL at %0s: %0s is %b\", {place}, {name}, {output});\n"
        );
    }
    text += &format!(
        "            {tick}\n        end\n    endtask\n\n    initial begin\n        \
         if ($test$plusargs(\"vcd\")) begin\n            $dumpfile(\"{module}_test.vcd\");\n            $dumpvars;\n        end\n"
    );
    let vector = |values: &[bool]| {
        let digits = String::from_iter(values.iter().map(|&value| if value { '1' } else { '0' }));
        format!("{}'b{digits:0>1}", values.len().max(1))
    };
    for step in steps {
        if step.is_first {
            text += &format!("        {restart};\n");
        }
        text += &format!(
            "        {replay}({}, {}, {});\n",
            literal(&step.place),
            vector(&step.inputs),
            vector(&step.outputs)
        );
    }
    text + &format!(
        "        $display(\"PASS: {} steps\");\n        $finish;\n    end\nendmodule\n",
        steps.len()
    )
}
