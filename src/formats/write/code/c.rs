//! C99, with no allocation and no globals.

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

/// The parts of the file that depend on the kind of body.
struct Parts {
    types: String,
    state_members: String,
    init: String,
    step: String,
}

pub fn write(program: &Program) -> String {
    let name = program.name();
    let (input_members, inputs) = members(&program.inputs, "in");
    let (output_members, outputs) = members(&program.outputs, "out");
    let expressions = Expressions {
        constants: ["false", "true"],
        inputs: &inputs,
    };
    let Parts {
        types,
        state_members,
        init,
        step,
    } = match &program.body {
        Body::States(states) => of_states(name, states, &expressions, &outputs),
        Body::Gates(circuit) => of_gates(name, circuit, &expressions, &outputs),
    };
    let init_head = format!("void {name}_init({name}_state *state)");
    let step_head = format!(
        "void {name}_step({name}_state *state, const {name}_inputs *in, {name}_outputs *out)"
    );
    format!(
        "/* Written by boundsynth {version}. Call {name}_init once, and then {name}_step for each step.\n \
         * {timing}\n */\n\n\
         #include <stdbool.h>\n\n\
         typedef struct {{\n{input_members}}} {name}_inputs;\n\n\
         typedef struct {{\n{output_members}}} {name}_outputs;\n\n\
         {types}typedef struct {{\n{state_members}}} {name}_state;\n\n\
         {init_head};\n{step_head};\n\n\
         {init_head}\n{{\n{init}}}\n\n\
         {step_head}\n{{\n    (void)state;\n    (void)in;\n    (void)out;\n{step}}}\n",
        version = env!("CARGO_PKG_VERSION"),
        timing = program.timing(),
    )
}

fn of_states(name: &str, states: &[State], expressions: &Expressions, outputs: &[String]) -> Parts {
    let mut scope = Identifiers::new(RULES);
    let names = Vec::from_iter(
        states
            .iter()
            .map(|state| scope.fresh(&format!("{}_{}", name.to_uppercase(), state.name))),
    );
    let mut step = "    switch (state->mode) {\n".to_owned();
    for (state, own) in states.iter().zip(&names) {
        step += &format!("    case {own}:\n");
        for (output, condition) in outputs.iter().zip(&state.outputs) {
            step += &format!("        {output} = {};\n", expressions.condition(condition));
        }
        for statement in expressions.branches(state, "state->mode", &names) {
            step += &format!("        {statement}\n");
        }
        step += "        break;\n";
    }
    Parts {
        types: format!(
            "typedef enum {{\n    {}\n}} {name}_mode;\n\n",
            names.join(",\n    ")
        ),
        state_members: format!("    {name}_mode mode;\n"),
        init: format!("    state->mode = {};\n", names[0]),
        step: step + "    }\n",
    }
}

fn of_gates(name: &str, circuit: &Circuit, expressions: &Expressions, outputs: &[String]) -> Parts {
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
    let (state_members, init) = match latches {
        0 => (String::new(), "    state->unused = false;\n".into()),
        _ => (
            format!("    bool latch[{latches}];\n"),
            format!(
                "    for (long latch = 0; latch < {latches}; ++latch) state->latch[latch] = false;\n"
            ),
        ),
    };
    Parts {
        types: String::new(),
        state_members: or_placeholder(state_members),
        init,
        step,
    }
}
