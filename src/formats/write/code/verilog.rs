//! One synthesizable module in Verilog-2001, with a clock and a synchronous reset.

use super::identifiers::{Identifiers, Rules};
use super::ports::{Port, remark};
use super::program::{Body, Program, State};
use super::statements::{PortNames, Statements, plus};
use crate::formats::write::vcd::vector_width;
use boundsynth_data::circuit::Circuit;

/// The keywords of Verilog and SystemVerilog, and those that Icarus adds.
const RULES: Rules = Rules {
    reserved: "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
        before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle \
        checker class clocking cmos config const constraint context continue cover covergroup coverpoint \
        cross deassign default defparam design disable dist do edge else end endcase endchecker endclass \
        endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage \
        endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually \
        expect export extends extern final first_match for force foreach forever fork forkjoin function \
        generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies \
        import incdir include initial inout input inside instance int integer interconnect interface \
        intersect join join_any join_none large let liblist library local localparam logic longint \
        macromodule matches medium modport module nand negedge nettype new nexttime nmos nor \
        noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive \
        priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect \
        pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on \
        release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually \
        s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small \
        soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
        sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
        tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
        until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
        wildcard wire with within wone wor wreal xnor xor",
    escape: escaped,
};

/// An escaped identifier keeps the name through synthesis. Preprocessors misread some characters in
/// one, so only these are let in.
fn escaped(name: &str) -> Option<String> {
    let is_safe = |character: char| character.is_ascii_alphanumeric() || "_.@'".contains(character);
    name.chars().all(is_safe).then(|| format!("\\{name} "))
}

/// The names that all parts of the module use.
struct Module<'a> {
    scope: Identifiers,
    clock: String,
    reset: String,
    program: &'a Program<'a>,
    inputs: PortNames,
    outputs: PortNames,
}

/// The names by which a module is used.
pub(super) struct Interface {
    pub module: String,
    /// Those of the inputs, and then of the outputs.
    pub identifiers: Vec<String>,
    pub clock: String,
    pub reset: String,
    pub scope: Identifiers,
}

impl Interface {
    pub fn of(program: &Program) -> Interface {
        let mut scope = Identifiers::new(RULES);
        let ports = program.inputs.iter().chain(&program.outputs);
        let identifiers = scope.for_all(&Vec::from_iter(ports.map(|port| port.name.as_str())));
        let [clock, reset] = ["clk", "rst"].map(|name| scope.fresh(name));
        Interface {
            module: Identifiers::new(RULES).fresh(program.name),
            identifiers,
            clock,
            reset,
            scope,
        }
    }
}

pub fn write(program: &Program) -> String {
    let Interface {
        module: name,
        identifiers,
        clock,
        reset,
        scope,
    } = Interface::of(program);
    let ports = || program.inputs.iter().chain(&program.outputs);
    let (input_names, output_names) = identifiers.split_at(program.inputs.len());
    let output_kind = match program.body {
        Body::States(_) => "output reg",
        Body::Gates(_) => "output wire",
    };
    let mut declarations = vec![
        format!("    input wire {clock}"),
        format!("    input wire {reset}"),
    ];
    for (place, (port, identifier)) in ports().zip(&identifiers).enumerate() {
        let kind = if place < program.inputs.len() {
            "input wire"
        } else {
            output_kind
        };
        declarations.push(declaration(kind, port, identifier));
    }
    let (mut scope, mut preamble) = (scope, String::new());
    let [inputs, outputs] = [
        (&program.inputs, input_names),
        (&program.outputs, output_names),
    ]
    .map(|(ports, names)| {
        let constants = ports
            .iter()
            .zip(names)
            .map(|(port, name)| constants(port, name, &mut scope, &mut preamble));
        let constants = Vec::from_iter(constants);
        // The bits of an input are those of its value's number.
        let number = |(port, name): (&Port, &String)| match &port.typed {
            Some(typed) if std::ptr::eq(ports, &program.inputs) && typed.domain.offset() != 0 => {
                let own = scope.fresh(&format!("{}_number", port.name));
                preamble += &format!(
                    "    wire [{}:0] {own} = {name}{};\n",
                    port.bits.len() - 1,
                    plus(-typed.domain.offset())
                );
                own
            }
            _ => name.clone(),
        };
        let numbers = Vec::from_iter(ports.iter().zip(names).map(number));
        PortNames::new(ports, names.to_vec(), constants, |port, _, index| {
            format!("{}[{index}]", numbers[port])
        })
    });
    let mut module = Module {
        scope,
        clock,
        reset,
        program,
        inputs,
        outputs,
    };
    let body = match &program.body {
        Body::States(states) => module.of_states(states),
        Body::Gates(circuit) => module.of_gates(circuit),
    };
    format!(
        "// Written by boundsynth {}. Each rising edge of {} ends a step; with {} high, it starts anew.\n\
         // {}\nmodule {} (\n{}\n);\n{preamble}{body}endmodule\n",
        env!("CARGO_PKG_VERSION"),
        module.clock,
        module.reset,
        program.timing(),
        name,
        declarations.join(",\n"),
    )
}

/// Declares one for each name of an enumeration.
fn constants(
    port: &Port,
    identifier: &str,
    scope: &mut Identifiers,
    text: &mut String,
) -> Vec<String> {
    let stem = identifier
        .trim_start_matches('\\')
        .trim_end()
        .to_uppercase();
    let names = port.typed.iter().flat_map(|own| own.domain.names());
    let constants = Vec::from_iter(names.map(|value| scope.fresh(&format!("{stem}_{value}"))));
    let top = port.bits.len() - 1;
    text.extend(
        constants
            .iter()
            .enumerate()
            .map(|(number, own)| format!("    localparam [{top}:0] {own} = {number};\n")),
    );
    constants
}

pub(super) fn declaration(kind: &str, port: &Port, identifier: &str) -> String {
    let range = if let Some(typed) = &port.typed {
        let sign = if typed.domain.offset() < 0 {
            "signed "
        } else {
            ""
        };
        format!("{sign}[{}:0] ", vector_width(&typed.domain) - 1)
    } else if port.is_vector {
        format!("[{}:0] ", port.bits.len() - 1)
    } else {
        String::new()
    };
    let remark = remark(port, identifier.trim_start_matches('\\').trim_end());
    let comment = remark.map_or(String::new(), |remark| format!("    // {remark}\n"));
    format!("{comment}    {kind} {range}{identifier}")
}

impl Module<'_> {
    fn statements<'s>(
        &'s self,
        next_state: &'s str,
        states: &'s [String],
        timer: [&'s str; 2],
    ) -> Statements<'s> {
        Statements {
            program: self.program,
            constants: ["1'b0", "1'b1"],
            block: ["begin", "end"],
            inputs: &self.inputs,
            outputs: &self.outputs,
            next_state,
            states,
            timer,
        }
    }

    /// The reset is a mask and not a branch. Synthesis then gives plain flip-flops, which AIGER can
    /// hold.
    fn update(&self, register: &str, next: &str, width: usize) -> String {
        let Module { clock, reset, .. } = self;
        format!("\n    always @(posedge {clock}) {register} <= {next} & {{{width}{{!{reset}}}}};\n")
    }

    fn of_states(&mut self, states: &[State]) -> String {
        let width = states.len().next_power_of_two().ilog2().max(1) as usize;
        let range = format!("[{}:0]", width - 1);
        let [state, next] = ["state", "next_state"].map(|name| self.scope.fresh(name));
        let names = Vec::from_iter(
            states
                .iter()
                .map(|own| self.scope.fresh(&format!("S_{}", own.name))),
        );
        let mut text = String::new();
        for (number, name) in names.iter().enumerate() {
            text += &format!("    localparam {range} {name} = {number};\n");
        }
        text += &format!(
            "\n    reg {range} {state} = {};\n    reg {range} {next};\n",
            names[0]
        );
        // A wire changes from unknown at time zero, so the block runs then even if no input
        // changes.
        let present = self.scope.fresh("present_state");
        text += &format!("    wire {range} {present} = {state};\n");
        let [timer, next_timer] = ["timer", "next_timer"].map(|name| self.scope.fresh(name));
        let (mut start, mut updates) = (String::new(), self.update(&state, &next, width));
        if let Some(greatest) = self.program.timer {
            let top = greatest.ilog2() as usize;
            text += &format!(
                "    // Counts the steps in a state, up to {greatest}.\n    reg [{top}:0] {timer} = 0;\n    reg [{top}:0] {next_timer};\n"
            );
            start = format!("        {next_timer} = {timer};\n");
            updates += &self.update(&timer, &next_timer, top + 1);
        }
        text += &format!("\n    always @* begin\n{start}        case ({present})\n");
        let statements = self.statements(&next, &names, [&timer, &next_timer]);
        for number in (1..states.len()).chain([0]) {
            let (own, name) = (&states[number], &names[number]);
            text += &if number == 0 {
                format!("            default: begin // {name}, and any value that is no state\n")
            } else {
                format!("            {name}: begin\n")
            };
            text.extend(
                statements
                    .of_state(own)
                    .iter()
                    .map(|line| format!("                {line}\n")),
            );
            text += "            end\n";
        }
        text + "        endcase\n    end\n" + &updates
    }

    fn of_gates(&mut self, circuit: &Circuit) -> String {
        let latches = circuit.latches();
        let [state, next] = ["state", "next_state"].map(|name| self.scope.fresh(name));
        let present = (0..latches)
            .map(|latch| format!("{state}[{latch}]"))
            .collect();
        let names = Vec::from_iter(
            (0..circuit.gates.len()).map(|gate| self.scope.fresh(&format!("n{gate}"))),
        );
        let (gates, sinks) = self
            .statements("", &[], [""; 2])
            .of_gates(circuit, present, |gate| names[gate].clone());
        let mut text = String::new();
        if latches > 0 {
            text += &format!(
                "    reg [{0}:0] {state} = 0;\n    wire [{0}:0] {next};\n\n",
                latches - 1
            );
        }
        text.extend(
            gates
                .iter()
                .map(|[name, value]| format!("    wire {name} = {value};\n")),
        );
        for (port, name) in self.program.outputs.iter().zip(&self.outputs.ports) {
            let Some(typed) = &port.typed else {
                text.extend(port.bits.iter().map(|&place| {
                    format!(
                        "    assign {} = {};\n",
                        self.outputs.bits[place], sinks[place]
                    )
                }));
                continue;
            };
            let digits = Vec::from_iter(port.bits.iter().rev().map(|&place| sinks[place].as_str()));
            text += &format!(
                "    assign {name} = {{{}}}{};\n",
                digits.join(", "),
                plus(typed.domain.offset())
            );
        }
        let values = sinks[circuit.outputs.len()..].iter().enumerate();
        text.extend(
            values.map(|(latch, value)| format!("    assign {next}[{latch}] = {value};\n")),
        );
        if latches > 0 {
            text += &self.update(&state, &next, latches);
        }
        text
    }
}
