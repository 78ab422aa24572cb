//! C99, with no allocation and no global variables.

use super::c_table;
use super::identifiers::{Identifiers, Rules};
use super::ports::{Port, remark};
use super::program::{Body, Program, State};
use super::statements::{PortNames, Statements, plus};
use crate::formats::write::vcd::vector_width;
use boundsynth_data::circuit::Circuit;

/// The keywords of C and C++, and the macros that compilers and the usual headers define.
const RULES: Rules = Rules {
    reserved: "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl \
        const constexpr continue default delete do double else enum explicit export extern false float \
        for friend goto if inline int long mutable namespace new not not_eq nullptr operator or or_eq \
        private protected public register restrict return short signed sizeof static static_assert \
        struct switch template this thread_local throw true try typedef typeid typename typeof \
        typeof_unqual union unsigned using virtual void volatile while xor xor_eq \
        char16_t char32_t char8_t co_await co_return co_yield concept const_cast consteval constinit \
        contract_assert decltype dynamic_cast noexcept reinterpret_cast requires static_cast wchar_t \
        BUFSIZ EOF I NAN NULL complex errno i386 linux stderr stdin stdout unix",
    escape: |_| None,
};

/// The struct for the ports of one side.
struct Struct {
    /// The enumerations that it needs.
    types: String,
    members: String,
    /// By port.
    member_types: Vec<String>,
    names: PortNames,
}

impl Struct {
    /// Its types and constants are in the file's `scope`, and its members are reached through
    /// `pointer`.
    fn new(ports: &[Port], prefix: &str, pointer: &str, scope: &mut Identifiers) -> Struct {
        let identifiers = Identifiers::new(RULES)
            .for_all(&Vec::from_iter(ports.iter().map(|port| port.name.as_str())));
        let (mut types, mut members, mut member_types, mut constants) =
            (String::new(), String::new(), Vec::new(), Vec::new());
        for (port, identifier) in ports.iter().zip(&identifiers) {
            let names = port.typed.iter().flat_map(|own| own.domain.names());
            let own = Vec::from_iter(names.map(|value| {
                scope.fresh(&format!(
                    "{}_{value}",
                    format!("{prefix}_{identifier}").to_uppercase()
                ))
            }));
            let kind = match &port.typed {
                None => "bool".into(),
                Some(_) if !own.is_empty() => scope.fresh(&format!("{prefix}_{identifier}")),
                // An `int` may have only 16 bits.
                Some(typed) if vector_width(&typed.domain) < 15 => "int".into(),
                Some(_) => "long".into(),
            };
            types.extend((!own.is_empty()).then(|| enumeration(&own, &kind)));
            let length = if port.is_vector {
                format!("[{}]", port.bits.len())
            } else {
                String::new()
            };
            let comment =
                remark(port, identifier).map_or(String::new(), |remark| format!(" /* {remark} */"));
            members += &format!("    {kind} {identifier}{length};{comment}\n");
            member_types.push(kind);
            constants.push(own);
        }
        let bit_of = |port: usize, name: &str, index: usize| {
            let offset = ports[port]
                .typed
                .as_ref()
                .map_or(0, |own| own.domain.offset());
            format!("(((unsigned long){name}{}) >> {index} & 1)", plus(-offset))
        };
        let names = identifiers
            .iter()
            .map(|own| format!("{pointer}->{own}"))
            .collect();
        Struct {
            types,
            members: or_placeholder(members),
            member_types,
            names: PortNames::new(ports, names, constants, bit_of),
        }
    }
}

fn enumeration(constants: &[String], name: &str) -> String {
    format!(
        "typedef enum {{\n    {}\n}} {name};\n\n",
        constants.join(",\n    ")
    )
}

fn or_placeholder(members: String) -> String {
    if members.is_empty() {
        "    bool unused; /* C has no empty struct. */\n".into()
    } else {
        members
    }
}

/// What a program that uses the controller must know.
pub(super) struct Interface {
    pub declarations: String,
    /// How the ports are reached through `in` and `out`.
    pub inputs: PortNames,
    pub outputs: PortNames,
    output_types: Vec<String>,
    /// The constant of each state.
    pub modes: Vec<String>,
    init_head: String,
    step_head: String,
}

impl Interface {
    pub fn of(program: &Program) -> Interface {
        let name = program.name;
        let mut scope = file_scope(name);
        let inputs = Struct::new(&program.inputs, name, "in", &mut scope);
        let outputs = Struct::new(&program.outputs, name, "out", &mut scope);
        let (modes, types, state_members) = match &program.body {
            Body::States(states) => {
                let modes =
                    Vec::from_iter(states.iter().map(|state| {
                        scope.fresh(&format!("{}_{}", name.to_uppercase(), state.name))
                    }));
                let timer = program.timer.map(|greatest| format!("    unsigned long timer; /* Counts the steps in a mode, up to {greatest}. */\n"));
                let types = enumeration(&modes, &format!("{name}_mode"));
                (
                    modes,
                    types,
                    format!("    {name}_mode mode;\n{}", timer.unwrap_or_default()),
                )
            }
            Body::Gates(circuit) => {
                let latches = (circuit.latches() > 0)
                    .then(|| format!("    bool latch[{}];\n", circuit.latches()));
                (
                    Vec::new(),
                    String::new(),
                    or_placeholder(latches.unwrap_or_default()),
                )
            }
        };
        let init_head = format!("void {name}_init({name}_state *state)");
        let step_head = format!(
            "void {name}_step({name}_state *state, const {name}_inputs *in, {name}_outputs *out)"
        );
        let declarations = format!(
            "{}{}typedef struct {{\n{}}} {name}_inputs;\n\n\
             typedef struct {{\n{}}} {name}_outputs;\n\n\
             {types}typedef struct {{\n{state_members}}} {name}_state;\n\n\
             {init_head};\n{step_head};\n",
            inputs.types, outputs.types, inputs.members, outputs.members
        );
        Interface {
            declarations,
            inputs: inputs.names,
            outputs: outputs.names,
            output_types: outputs.member_types,
            modes,
            init_head,
            step_head,
        }
    }

    /// The declarations, or the line that includes them.
    pub fn included(&self, header: Option<&str>) -> String {
        match header {
            Some(header) => format!("#include \"{header}\"\n"),
            None => format!("#include <stdbool.h>\n\n{}", self.declarations),
        }
    }
}

/// No state, value or enumeration may get the name of one of these types and functions.
fn file_scope(name: &str) -> Identifiers {
    let mut scope = Identifiers::new(RULES);
    for own in [
        "inputs",
        "outputs",
        "mode",
        "state",
        "init",
        "step",
        "holds",
        "row",
        "rows",
        "first_rows",
        "replay",
    ] {
        scope.fresh(&format!("{name}_{own}"));
    }
    scope.fresh(&include_guard(name));
    scope
}

fn include_guard(name: &str) -> String {
    format!("{}_H_INCLUDED", name.to_uppercase())
}

fn top_comment(program: &Program) -> String {
    format!(
        "/* Written by boundsynth {}. Call {name}_init once, and then {name}_step for each step.\n * {}\n */\n\n",
        env!("CARGO_PKG_VERSION"),
        program.timing(),
        name = program.name,
    )
}

/// C++ can include it too.
pub fn header(program: &Program) -> String {
    format!(
        "{}#ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n{}\n#ifdef __cplusplus\n}}\n#endif\n\n#endif\n",
        top_comment(program),
        Interface::of(program).declarations,
        guard = include_guard(program.name),
    )
}

/// The parts of the file that depend on the kind of body.
struct Definitions {
    helpers: String,
    init: String,
    step: String,
}

pub fn write(program: &Program, header: Option<&str>) -> String {
    let interface = Interface::of(program);
    let Interface {
        inputs,
        outputs,
        modes,
        init_head,
        step_head,
        ..
    } = &interface;
    let statements = Statements {
        program,
        constants: ["false", "true"],
        block: ["{", "}"],
        inputs,
        outputs,
        next_state: "state->mode",
        states: modes,
        timer: ["state->timer"; 2],
    };
    let Definitions {
        helpers,
        init,
        step,
    } = match &program.body {
        Body::States(states) => {
            let (helpers, step) = c_table::table(&statements, states)
                .unwrap_or_else(|| (String::new(), switch(&statements, states)));
            let timer = program.timer.map_or("", |_| "    state->timer = 0;\n");
            Definitions {
                helpers,
                init: format!("    state->mode = {};\n{timer}", modes[0]),
                step,
            }
        }
        Body::Gates(circuit) => of_gates(&statements, circuit, &interface.output_types),
    };
    format!(
        "{}{}\n{helpers}{init_head}\n{{\n{init}}}\n\n\
         {step_head}\n{{\n    (void)state;\n    (void)in;\n    (void)out;\n{step}}}\n",
        top_comment(program),
        interface.included(header),
    )
}

fn switch(statements: &Statements, states: &[State]) -> String {
    let mut step = "    switch (state->mode) {\n    default: /* A value that is no state counts as the initial one. */\n".to_owned();
    for (state, own) in states.iter().zip(statements.states) {
        step += &format!("    case {own}:\n");
        step.extend(
            statements
                .of_state(state)
                .iter()
                .map(|line| format!("        {line}\n")),
        );
        step += "        break;\n";
    }
    step + "    }\n"
}

fn of_gates(statements: &Statements, circuit: &Circuit, output_types: &[String]) -> Definitions {
    let (program, latches) = (statements.program, circuit.latches());
    let present = (0..latches)
        .map(|latch| format!("now.latch[{latch}]"))
        .collect();
    let (gates, sinks) = statements.of_gates(circuit, present, |gate| format!("g{gate}"));
    let mut step = String::new();
    let mut wires = circuit
        .gates
        .iter()
        .flatten()
        .copied()
        .chain(circuit.sinks());
    if wires.any(|wire| (circuit.first_latch()..circuit.first_gate()).contains(&wire.node())) {
        step += &format!("    const {}_state now = *state;\n", program.name);
    }
    step.extend(
        gates
            .iter()
            .map(|[name, value]| format!("    const bool {name} = {value};\n")),
    );
    for ((port, name), kind) in program
        .outputs
        .iter()
        .zip(&statements.outputs.ports)
        .zip(output_types)
    {
        let Some(typed) = &port.typed else {
            step.extend(port.bits.iter().map(|&place| {
                format!(
                    "    {} = {};\n",
                    statements.outputs.bits[place], sinks[place]
                )
            }));
            continue;
        };
        let digits = port
            .bits
            .iter()
            .enumerate()
            .map(|(index, &place)| format!("({} ? {}L : 0)", sinks[place], 1u64 << index));
        step += &format!(
            "    {name} = ({kind})({}{});\n",
            Vec::from_iter(digits).join(" + "),
            plus(typed.domain.offset())
        );
    }
    let next = sinks[circuit.outputs.len()..].iter().enumerate();
    step.extend(next.map(|(latch, value)| format!("    state->latch[{latch}] = {value};\n")));
    let init = match latches {
        0 => "    state->unused = false;\n".into(),
        _ => format!(
            "    for (long latch = 0; latch < {latches}; ++latch) state->latch[latch] = false;\n"
        ),
    };
    Definitions {
        helpers: String::new(),
        init,
        step,
    }
}
