//! Writes circuits in AIGER.

use super::declaration::Declaration;
use super::formula_text::variable_names;
use crate::formats::names::quoted;
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::{Alphabet, Controller, Role};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    Binary,
}

pub fn write(controller: &Controller, alphabet: &Alphabet, form: Form) -> Vec<u8> {
    let mut bytes = head(&controller.circuit, form).into_bytes();
    write_gates(&controller.circuit, form, &mut bytes);
    bytes.extend(symbols(alphabet, alphabet.role(controller.player)).bytes());
    bytes.extend(format!("c\nboundsynth {}\n", env!("CARGO_PKG_VERSION")).bytes());
    let declaration = Declaration::beside_signals(alphabet, controller.player);
    bytes.extend(
        declaration
            .iter()
            .flat_map(|line| format!("{line}\n").into_bytes()),
    );
    bytes
}

/// All before the gates. The binary form leaves out the literals that follow from the counts.
fn head(circuit: &Circuit, form: Form) -> String {
    let kind = if form == Form::Binary { "aig" } else { "aag" };
    let mut text = format!(
        "{kind} {} {} {} {} {}\n",
        circuit.nodes() - 1,
        circuit.inputs,
        circuit.latches(),
        circuit.outputs.len(),
        circuit.gates.len()
    );
    if form == Form::Text {
        text.extend(
            (1..circuit.first_latch()).map(|input| format!("{}\n", Wire::of(input).literal())),
        );
    }
    for (latch, next) in (circuit.first_latch()..).zip(&circuit.next) {
        if form == Form::Text {
            text += &format!("{} ", Wire::of(latch).literal());
        }
        text += &format!("{}\n", next.literal());
    }
    text.extend(
        circuit
            .outputs
            .iter()
            .map(|output| format!("{}\n", output.literal())),
    );
    text
}

fn write_gates(circuit: &Circuit, form: Form, bytes: &mut Vec<u8>) {
    for (node, &[left, right]) in (circuit.first_gate()..).zip(&circuit.gates) {
        let [gate, high, low] =
            [Wire::of(node), left.max(right), left.min(right)].map(Wire::literal);
        match form {
            Form::Text => bytes.extend(format!("{gate} {high} {low}\n").bytes()),
            Form::Binary => {
                write_difference(gate - high, bytes);
                write_difference(high - low, bytes);
            }
        }
    }
}

/// Seven bits a byte, the lowest first; the eighth says that more follow.
fn write_difference(mut difference: usize, bytes: &mut Vec<u8>) {
    while difference >= 0x80 {
        bytes.push(difference as u8 | 0x80);
        difference >>= 7;
    }
    bytes.push(difference as u8);
}

fn symbols(alphabet: &Alphabet, role: Role) -> String {
    let names = variable_names(alphabet);
    let mut text = String::new();
    for (kind, side) in [('i', role.reads), ('o', role.writes)] {
        for (place, &var) in side.vars.iter().enumerate() {
            let name = &names[var as usize];
            let is_plain =
                !name.contains(['\n', '\r']) && !name.starts_with('"') && name.trim() == name;
            text += &format!(
                "{kind}{place} {}\n",
                if is_plain { name.clone() } else { quoted(name) }
            );
        }
    }
    text
}
