//! One synthesizable module in Verilog-2001, with a clock and a synchronous reset.

use super::identifiers::{Identifiers, Rules};
use super::program::{Body, Expressions, Port, Program, State, bits_of, remark};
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
    expressions: Expressions<'a>,
    outputs: &'a [String],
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
    let mut module = Module {
        scope,
        clock,
        reset,
        expressions: Expressions {
            constants: ["1'b0", "1'b1"],
            inputs: &bits_of(&program.inputs, input_names),
        },
        outputs: &bits_of(&program.outputs, output_names),
    };
    let body = match &program.body {
        Body::States(states) => module.of_states(states),
        Body::Gates(circuit) => module.of_gates(circuit),
    };
    format!(
        "// Written by boundsynth {}. Each rising edge of {} ends a step; with {} high, it starts anew.\n\
         // {}\nmodule {} (\n{}\n);\n{body}endmodule\n",
        env!("CARGO_PKG_VERSION"),
        module.clock,
        module.reset,
        program.timing(),
        name,
        declarations.join(",\n"),
    )
}

pub(super) fn declaration(kind: &str, port: &Port, identifier: &str) -> String {
    let range = if port.is_vector {
        format!("[{}:0] ", port.bits.len() - 1)
    } else {
        String::new()
    };
    let remark = remark(port, identifier.trim_start_matches('\\').trim_end());
    let comment = remark.map_or(String::new(), |remark| format!("    // {remark}\n"));
    format!("{comment}    {kind} {range}{identifier}")
}

impl Module<'_> {
    /// The reset is a mask and not a branch. Synthesis then gives plain flip-flops, which AIGER can hold.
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
        // A wire changes from unknown at time zero, so the block runs then even if no input changes.
        let present = self.scope.fresh("present_state");
        text += &format!(
            "    wire {range} {present} = {state};\n\n    always @* begin\n        case ({present})\n"
        );
        for number in (1..states.len()).chain([0]) {
            let (own, name) = (&states[number], &names[number]);
            text += &if number == 0 {
                format!("            default: begin // {name}, and any value that is no state\n")
            } else {
                format!("            {name}: begin\n")
            };
            for (output, condition) in self.outputs.iter().zip(&own.outputs) {
                text += &format!(
                    "                {output} = {};\n",
                    self.expressions.condition(condition)
                );
            }
            for statement in self.expressions.branches(own, &next, &names) {
                text += &format!("                {statement}\n");
            }
            text += "            end\n";
        }
        text + "        endcase\n    end\n" + &self.update(&state, &next, width)
    }

    fn of_gates(&mut self, circuit: &Circuit) -> String {
        let latches = circuit.latches();
        let [state, next] = ["state", "next_state"].map(|name| self.scope.fresh(name));
        let mut inner = Vec::from_iter((0..latches).map(|latch| format!("{state}[{latch}]")));
        inner.extend((0..circuit.gates.len()).map(|gate| self.scope.fresh(&format!("n{gate}"))));
        let wire = |wire| self.expressions.wire(wire, &inner);
        let mut text = String::new();
        if latches > 0 {
            text += &format!(
                "    reg [{0}:0] {state} = 0;\n    wire [{0}:0] {next};\n\n",
                latches - 1
            );
        }
        for (gate, &[left, right]) in inner[latches..].iter().zip(&circuit.gates) {
            text += &format!("    wire {gate} = {} && {};\n", wire(left), wire(right));
        }
        let sinks = self
            .outputs
            .iter()
            .cloned()
            .chain((0..latches).map(|latch| format!("{next}[{latch}]")));
        text.extend(
            sinks
                .zip(circuit.sinks())
                .map(|(sink, value)| format!("    assign {sink} = {};\n", wire(value))),
        );
        if latches > 0 {
            text += &self.update(&state, &next, latches);
        }
        text
    }
}
