//! C99, with no allocation and no global variables.

use super::c_table;
use super::identifiers::{Identifiers, Rules};
use super::program::{Body, Expressions, Port, Program, State, bits_of, remark};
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

/// The members of a struct, and how each bit is reached through `pointer`.
fn members(ports: &[Port], pointer: &str) -> (String, Vec<String>) {
    let names = Vec::from_iter(ports.iter().map(|port| port.name.as_str()));
    let identifiers = Identifiers::new(RULES).for_all(&names);
    let mut text = String::new();
    for (port, identifier) in ports.iter().zip(&identifiers) {
        let length = if port.is_vector {
            format!("[{}]", port.bits.len())
        } else {
            String::new()
        };
        let comment =
            remark(port, identifier).map_or(String::new(), |remark| format!(" /* {remark} */"));
        text += &format!("    bool {identifier}{length};{comment}\n");
    }
    let bits = bits_of(ports, &identifiers)
        .into_iter()
        .map(|bit| format!("{pointer}->{bit}"));
    (or_placeholder(text), bits.collect())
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
    /// How each bit is reached through `in` and `out`.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// The constant of each state.
    pub modes: Vec<String>,
    init_head: String,
    step_head: String,
}

impl Interface {
    pub fn of(program: &Program) -> Interface {
        let name = program.name;
        let (input_members, inputs) = members(&program.inputs, "in");
        let (output_members, outputs) = members(&program.outputs, "out");
        let (modes, types, state_members) = match &program.body {
            Body::States(states) => {
                let modes = modes(name, states);
                let types = format!(
                    "typedef enum {{\n    {}\n}} {name}_mode;\n\n",
                    modes.join(",\n    ")
                );
                (modes, types, format!("    {name}_mode mode;\n"))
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
            "typedef struct {{\n{input_members}}} {name}_inputs;\n\n\
             typedef struct {{\n{output_members}}} {name}_outputs;\n\n\
             {types}typedef struct {{\n{state_members}}} {name}_state;\n\n\
             {init_head};\n{step_head};\n"
        );
        Interface {
            declarations,
            inputs,
            outputs,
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

/// Under a prefix in capitals, a state must not get the name of a type or function.
fn modes(name: &str, states: &[State]) -> Vec<String> {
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
    states
        .iter()
        .map(|state| scope.fresh(&format!("{}_{}", name.to_uppercase(), state.name)))
        .collect()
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
    let expressions = Expressions {
        constants: ["false", "true"],
        inputs,
    };
    let Definitions {
        helpers,
        init,
        step,
    } = match &program.body {
        Body::States(states) => {
            let (helpers, step) = c_table::table(program, states, modes, &expressions)
                .unwrap_or_else(|| (String::new(), switch(states, modes, &expressions, outputs)));
            Definitions {
                helpers,
                init: format!("    state->mode = {};\n", modes[0]),
                step,
            }
        }
        Body::Gates(circuit) => of_gates(program.name, circuit, &expressions, outputs),
    };
    format!(
        "{}{}\n{helpers}{init_head}\n{{\n{init}}}\n\n\
         {step_head}\n{{\n    (void)state;\n    (void)in;\n    (void)out;\n{step}}}\n",
        top_comment(program),
        interface.included(header),
    )
}

fn switch(
    states: &[State],
    modes: &[String],
    expressions: &Expressions,
    outputs: &[String],
) -> String {
    let mut step = "    switch (state->mode) {\n    default: /* A value that is no state counts as the initial one. */\n".to_owned();
    for (state, own) in states.iter().zip(modes) {
        step += &format!("    case {own}:\n");
        for (output, condition) in outputs.iter().zip(&state.outputs) {
            step += &format!("        {output} = {};\n", expressions.condition(condition));
        }
        for statement in expressions.branches(state, "state->mode", modes) {
            step += &format!("        {statement}\n");
        }
        step += "        break;\n";
    }
    step + "    }\n"
}

fn of_gates(
    name: &str,
    circuit: &Circuit,
    expressions: &Expressions,
    outputs: &[String],
) -> Definitions {
    let latches = circuit.latches();
    let mut inner = Vec::from_iter((0..latches).map(|latch| format!("now.latch[{latch}]")));
    inner.extend((0..circuit.gates.len()).map(|gate| format!("g{gate}")));
    let wire = |wire| expressions.wire(wire, &inner);
    let mut step = String::new();
    let mut wires = circuit
        .gates
        .iter()
        .flatten()
        .copied()
        .chain(circuit.sinks());
    if wires.any(|wire| (circuit.first_latch()..circuit.first_gate()).contains(&wire.node())) {
        step += &format!("    const {name}_state now = *state;\n");
    }
    for (gate, &[left, right]) in inner[latches..].iter().zip(&circuit.gates) {
        step += &format!(
            "    const bool {gate} = {} && {};\n",
            wire(left),
            wire(right)
        );
    }
    let sinks = outputs
        .iter()
        .cloned()
        .chain((0..latches).map(|latch| format!("state->latch[{latch}]")));
    step.extend(
        sinks
            .zip(circuit.sinks())
            .map(|(sink, value)| format!("    {sink} = {};\n", wire(value))),
    );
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
