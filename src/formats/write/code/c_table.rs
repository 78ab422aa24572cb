//! A large machine in C as a table, with one line for each edge.

use super::identifiers::in_comment;
use super::ports::Port;
use super::program::{Row, State};
use super::statements::{PortNames, Statements};
use boundsynth_data::graph::Numbering;

/// The initializer of a struct of these ports.
pub fn initializer(ports: &[Port], names: &PortNames, values: &[bool]) -> String {
    let of_port = |(place, port): (usize, &Port)| {
        if let Some(typed) = &port.typed {
            return names.value(place, typed, typed.number_in(values));
        }
        let digits = Vec::from_iter(
            port.bits
                .iter()
                .map(|&place| if values[place] { "1" } else { "0" }),
        )
        .join(", ");
        if port.is_vector {
            format!("{{{digits}}}")
        } else {
            digits
        }
    };
    match ports {
        [] => "{0}".into(),
        _ => format!(
            "{{{}}}",
            Vec::from_iter(ports.iter().enumerate().map(of_port)).join(", ")
        ),
    }
}

/// The definitions before the functions, and the body of the step. It is `None` unless all states
/// have rows.
pub fn table(statements: &Statements, states: &[State]) -> Option<(String, String)> {
    let (program, modes) = (statements.program, statements.states);
    let name = program.name;
    let mut conditions = Numbering::starting_with("true".to_owned());
    let (mut rows, mut first_rows) = (Vec::new(), Vec::new());
    for (state, mode) in states.iter().zip(modes) {
        first_rows.push(rows.len().to_string());
        for (
            place,
            Row {
                condition,
                outputs,
                target,
            },
        ) in state.rows.as_ref()?.iter().enumerate()
        {
            let text = statements.condition(condition);
            let remark = match (text.as_str(), place) {
                ("true", 0) => "always".into(),
                ("true", _) => "otherwise".into(),
                _ => text.replace("in->", ""),
            };
            let (number, outputs) = (
                conditions.number(text),
                initializer(&program.outputs, statements.outputs, outputs),
            );
            rows.push(format!(
                "    {{{mode}, {number}, {outputs}, {}}}, /* {remark} */\n",
                modes[*target]
            ));
        }
    }
    let cases = conditions.iter().enumerate().skip(1);
    let cases = String::from_iter(
        cases.map(|(number, text)| format!("    case {number}: return {text};\n")),
    );
    let outputs =
        Vec::from_iter(program.outputs.iter().map(|port| in_comment(&port.name))).join(", ");
    let first_rows =
        Vec::from_iter(first_rows.chunks(16).map(|line| line.join(", "))).join(",\n    ");
    let definitions = format!(
        "static bool {name}_holds(unsigned long condition, const {name}_inputs *in)\n\
         {{\n    (void)in;\n    switch (condition) {{\n{cases}    default: return true;\n    }}\n}}\n\n\
         typedef struct {{\n    {name}_mode mode;\n    unsigned long condition;\n    {name}_outputs out;\n    {name}_mode next;\n}} {name}_row;\n\n\
         /* A state takes the first of its rows whose condition holds. The outputs are {outputs}. */\n\
         static const {name}_row {name}_rows[] = {{\n{}}};\n\n\
         /* By state. */\n\
         static const unsigned long {name}_first_rows[] = {{\n    {first_rows}\n}};\n\n",
        rows.concat()
    );
    let step = format!(
        "    /* A value that is no state counts as the initial one. */\n    \
         const unsigned long mode = (unsigned long)state->mode;\n    \
         const {name}_row *row = &{name}_rows[{name}_first_rows[mode < {} ? mode : 0]];\n    \
         while (!{name}_holds(row->condition, in)) ++row;\n    \
         *out = row->out;\n    state->mode = row->next;\n",
        states.len()
    );
    Some((definitions, step))
}
