//! Reads the system's machines, partial or complete, from any format.

use super::document::{self, Value};
use super::formula_text::variable_names;
use super::guards::{GuardPrinter, GuardReader};
use super::input::Input;
use super::{Parsed, Span, aiger, fault, hoa, json_answer, skip_blank, unknown};
use crate::error::Result;
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::machine::joined;
use boundsynth_automata::{Alphabet, Bdd, Machine, Player, Role, Var, budget};

/// The machine's edges read different letters, but may leave outputs open.
pub fn read(input: &Input, alphabet: &Alphabet) -> Result<Machine> {
    let machine = input.parse(|text| {
        let start = &text[skip_blank(text, 0).unwrap_or(0)..];
        let start = start.strip_prefix("REALIZABLE").map_or(start, str::trim_start);
        match start.get(..4) {
            _ if start.starts_with("UNREALIZABLE") => fault(0..12, "this answer has no machine of the system"),
            Some("HOA:") => hoa::read_machine(text, alphabet),
            Some("aag " | "aig ") => {
                aiger::read(start, alphabet).map_err(|fault| fault.shifted(text.len() - start.len()))
            }
            _ => from_document(&document::parse(text)?, alphabet),
        }
    })?;
    let role = alphabet.role(Player::System);
    let looks_ahead = |&state: &usize| !role.can_force(machine.moves(state) | !role.domain(machine.moves(state)));
    match (0..machine.states()).find(looks_ahead) {
        Some(state) => Err(input.error(format!(
            "the output of state `{}` depends on the input, but the system moves first",
            machine.state_names()[state]
        ))),
        None => Ok(machine),
    }
}

/// Like [`read`], and every state must answer every input.
pub fn read_complete(input: &Input, alphabet: &Alphabet) -> Result<Machine> {
    let (machine, role) = (read(input, alphabet)?, alphabet.role(Player::System));
    for (state, name) in machine.state_names().iter().enumerate() {
        let missing = !role.domain(machine.moves(state)) & role.reads.proper();
        if !missing.is_false() {
            let letters = GuardPrinter::new(alphabet).letters(role.reads, missing);
            return Err(
                input.error(format!("the machine is incomplete: state `{name}` has no edge for the input `{letters}`"))
            );
        }
    }
    Ok(machine)
}

fn from_document(mut value: &Value, alphabet: &Alphabet) -> Parsed<Machine> {
    if value.get("verdict").is_some() {
        let answer = value.allow_versioned(&json_answer::KEYS)?;
        value = answer.get("machine").map_or_else(|| fault(0..1, "this answer has no machine of the system"), Ok)?;
    }
    if let Some(root) = value.get("root") {
        return root.fault("this is a tree, whose root has a label before any input; a machine has no `root`");
    }
    value.allow_versioned(&["initial", "edges", "learned"])?;
    let [mut inputs, mut outputs] =
        [Player::Environment, Player::System].map(|writer| GuardReader::new(alphabet, writer));
    let mut builder = MachineBuilder::new(alphabet, value.require("initial")?.text()?.to_owned());
    for edge in value.require("edges")?.list()? {
        let [from, read, written, to] = edge.row(["from", "read", "written", "to"])?;
        let moves = read.parse(|text| inputs.read(text))? & written.parse(|text| outputs.read(text))?;
        builder.add(from.text()?.to_owned(), moves, to.text()?.to_owned(), false, edge.span.clone())?;
    }
    Ok(builder.finish())
}

/// Finds a specification's signals by name.
pub struct SignalMap<'a> {
    alphabet: &'a Alphabet,
    names: Numbering<String>,
}

impl<'a> SignalMap<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        SignalMap { alphabet, names: variable_names(alphabet).into_iter().collect() }
    }

    /// Other tools write `r[0]` for `r_0`, or lower the case.
    pub fn variable(&self, name: &str, written: Option<bool>, span: Span) -> Parsed<Var> {
        let loosely = || {
            let plain = name.replace('[', "_").replace(']', "");
            let mut alike = (0..self.names.len()).filter(|&var| self.names[var].eq_ignore_ascii_case(&plain));
            alike.next().filter(|_| alike.next().is_none())
        };
        let Some(var) = self.names.find(name).or_else(loosely).map(|var| var as Var) else {
            return fault(
                span,
                format!(
                    "the machine is over other signals: {}",
                    unknown("signal", name, self.names.iter().map(String::as_str))
                ),
            );
        };
        match written.filter(|&written| written != self.alphabet.outputs.vars.contains(&var)) {
            Some(true) => fault(span, format!("the machine writes `{name}`, which is an input")),
            Some(false) => fault(span, format!("the machine reads `{name}`, which is an output")),
            None => Ok(var),
        }
    }
}

pub struct MachineBuilder<'a> {
    alphabet: &'a Alphabet,
    role: Role<'a>,
    states: Numbering<String>,
    /// For each state, the letters that it reads so far, and its moves by target.
    edges: Vec<(Bdd, Vec<(usize, Bdd)>)>,
}

impl<'a> MachineBuilder<'a> {
    pub fn new(alphabet: &'a Alphabet, initial: String) -> Self {
        let edges = vec![(Bdd::FALSE, Vec::new())];
        MachineBuilder {
            alphabet,
            role: alphabet.role(Player::System),
            states: Numbering::starting_with(initial),
            edges,
        }
    }

    /// With `with_choices`, edges to one state may offer different answers to a letter.
    pub fn add(&mut self, from: String, moves: Bdd, to: String, with_choices: bool, span: Span) -> Parsed<()> {
        budget::checkpoint();
        let (source, target, read) = (self.states.number(from), self.states.number(to), self.role.domain(moves));
        self.edges.resize(self.states.len(), (Bdd::FALSE, Vec::new()));
        let (taken, edges) = &mut self.edges[source];
        for &(other, earlier) in edges.iter().filter(|_| taken.meets(read)) {
            let both = self.role.domain(earlier) & read;
            if !both.is_false() && (other != target || !with_choices && earlier & both != moves & both) {
                let letters = GuardPrinter::new(self.alphabet).letters(self.role.reads, both);
                return fault(
                    span,
                    format!(
                        "the machine is not deterministic: state `{}` has two edges for the input `{letters}`",
                        self.states[source]
                    ),
                );
            }
        }
        *taken |= read;
        edges.push((target, moves));
        Ok(())
    }

    pub fn finish(self) -> Machine {
        let edges = self.edges.into_iter().map(|(_, moves)| joined(moves)).collect();
        Machine { player: Player::System, edges, names: self.states.into_items() }
    }
}
