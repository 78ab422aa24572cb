//! Programs that replay traces on a controller's code, and fail at the first output that differs.

use super::c_table::initializer;
use super::ports::Port;
use super::program::{Program, ReplayedStep};
use super::{c, verilog};
use crate::formats::write::vcd::{vector, vector_width};

/// A string that both languages take.
fn literal(text: &str) -> String {
    let is_safe = |mark: char| mark.is_ascii_alphanumeric() || " _.,:/-+[]@'".contains(mark);
    format!("\"{}\"", text.replace(|mark| !is_safe(mark), "_"))
}

/// Each Boolean signal and each typed one, with its width as a vector.
fn values_of(ports: &[Port], names: &[String]) -> Vec<(String, usize)> {
    let of_port = |(port, name): (&Port, &String)| match &port.typed {
        Some(typed) => vec![(name.clone(), vector_width(&typed.domain))],
        None if port.is_vector => (0..port.bits.len())
            .map(|index| (format!("{name}[{index}]"), 1))
            .collect(),
        None => vec![(name.clone(), 1)],
    };
    ports.iter().zip(names).flat_map(of_port).collect()
}

/// What those are in a step, one after the other, as a constant of Verilog.
fn packed(ports: &[Port], values: &[bool]) -> String {
    let of_port = |port: &Port| match &port.typed {
        Some(typed) => vector(&typed.domain, typed.number_in(values)),
        None => port
            .bits
            .iter()
            .map(|&place| if values[place] { '1' } else { '0' })
            .collect(),
    };
    let digits = String::from_iter(ports.iter().map(of_port));
    format!("{}'b{digits:0>1}", digits.len().max(1))
}

/// Each of them with its place in that constant, and the last place.
fn slices(ports: &[Port], names: &[String]) -> (Vec<(String, String)>, usize) {
    let mut end = 0;
    let slice = |(name, width): (String, usize)| {
        end += width;
        (
            name,
            if width == 1 {
                format!("[{}]", end - 1)
            } else {
                format!("[{}:{}]", end - width, end - 1)
            },
        )
    };
    (
        Vec::from_iter(values_of(ports, names).into_iter().map(slice)),
        end.max(1) - 1,
    )
}

/// It is compiled together with the controller's file. There must be a step.
pub fn in_c(program: &Program, header: Option<&str>, steps: &[ReplayedStep]) -> String {
    let (name, interface) = (program.name, c::Interface::of(program));
    let row = |step: &ReplayedStep| {
        let (inputs, outputs) = (
            initializer(&program.inputs, &interface.inputs, &step.inputs),
            initializer(&program.outputs, &interface.outputs, &step.outputs),
        );
        format!(
            "    {{{}, {}, {inputs}, {outputs}}},\n",
            literal(&step.place),
            u8::from(step.is_first)
        )
    };
    let comparison = |(output, _): (String, usize)| {
        let member = output.trim_start_matches("out->");
        format!(
            "        if (out.{member} != {name}_replay[step].out.{member}) {{\n            \
             printf(\"FAIL at %s: {member} is %ld\\n\", {name}_replay[step].place, (long)out.{member});\n            \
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
        comparisons = String::from_iter(
            values_of(&program.outputs, &interface.outputs.ports)
                .into_iter()
                .map(comparison)
        ),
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
    let (inputs, last_input) = slices(&program.inputs, input_names);
    let (outputs, last_output) = slices(&program.outputs, output_names);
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
        last_input,
        last_output,
    );
    text.extend(
        inputs
            .iter()
            .map(|(input, slice)| format!("            {input} = {given}{slice};\n")),
    );
    text += "            #1;\n";
    for (output, slice) in &outputs {
        let name = literal(output.trim_start_matches('\\').trim_end());
        text += &format!(
            "            if ({output} !== {expected}{slice}) $fatal(1, \"FAIL at %0s: %0s is %0d\", {place}, {name}, {output});\n"
        );
    }
    text += &format!(
        "            {tick}\n        end\n    endtask\n\n    initial begin\n        \
         if ($test$plusargs(\"vcd\")) begin\n            $dumpfile(\"{module}_test.vcd\");\n            $dumpvars;\n        end\n"
    );
    for step in steps {
        if step.is_first {
            text += &format!("        {restart};\n");
        }
        text += &format!(
            "        {replay}({}, {}, {});\n",
            literal(&step.place),
            packed(&program.inputs, &step.inputs),
            packed(&program.outputs, &step.outputs)
        );
    }
    text + &format!(
        "        $display(\"PASS: {} steps\");\n        $finish;\n    end\nendmodule\n",
        steps.len()
    )
}
