//! What the code for a strategy does, apart from the language that it is in.

use crate::formats::write::guards::guard_formula;
use crate::model::limits;
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::ltl::Syntax;
use boundsynth_data::{Alphabet, Bdd, Controller, Ltl, Machine, Player, Side, Var, machine};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// A machine whose conditions have more symbols is not readable anyway, and is slow to compile.
const MAX_SYMBOLS: usize = 1_000_000;
/// In a table, a state has at most so many rows.
const MAX_ROWS: usize = 64;

/// A signal, a bus, or the number of a named letter.
pub struct Port {
    pub name: String,
    /// The place on its side of each bit, from index 0 up.
    pub bits: Vec<usize>,
    pub is_vector: bool,
    /// What its values stand for, if they are letters.
    pub letters: Vec<String>,
}

pub struct Program<'a> {
    /// That of the module, and the prefix in C.
    pub name: &'a str,
    pub moves_first: bool,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    /// The first is the initial one.
    States(Vec<State>),
    Gates(&'a Circuit),
}

/// Its conditions are over the places of the inputs.
pub struct State {
    pub name: String,
    /// When each output is set.
    pub outputs: Vec<Ltl>,
    /// The first condition that holds gives the next state; the last always does.
    pub branches: Vec<(Ltl, usize)>,
    /// The same as the rows of a table. A small machine has none, and nor has a state that would need many.
    pub rows: Option<Vec<Row>>,
}

/// The first row whose condition holds is taken; the last always is.
pub struct Row {
    pub condition: Ltl,
    pub outputs: Vec<bool>,
    pub target: usize,
}

/// One step for a test bench.
pub struct ReplayedStep {
    /// Where its trace has it, for the message if it fails.
    pub place: String,
    pub is_first: bool,
    pub inputs: Vec<bool>,
    pub outputs: Vec<bool>,
}

fn ports(side: &Side, lettered_name: &str) -> Vec<Port> {
    let port = |name: &str, bits: Vec<usize>, is_vector| Port {
        name: name.into(),
        bits,
        is_vector,
        letters: Vec::new(),
    };
    if side.lettered {
        let number = port(lettered_name, (0..side.vars.len()).rev().collect(), true);
        return Vec::from_iter((!side.vars.is_empty()).then(|| Port {
            letters: side.names.clone(),
            ..number
        }));
    }
    let mut buses = side.buses.iter().peekable();
    let mut ports = Vec::new();
    let mut place = 0;
    while place < side.names.len() {
        ports.push(match buses.next_if(|bus| bus.signals.start == place) {
            Some(bus) => port(&bus.name, bus.signals.clone().collect(), true),
            None => port(&side.names[place], vec![place], false),
        });
        place += ports[ports.len() - 1].bits.len();
    }
    ports
}

impl<'a> Program<'a> {
    fn new(player: Player, alphabet: &Alphabet, body: Body<'a>) -> Self {
        Program {
            name: match player {
                Player::System => "controller",
                Player::Environment => "environment",
            },
            moves_first: alphabet.first == player,
            inputs: ports(alphabet.read_by(player), "read_letter"),
            outputs: ports(alphabet.written_by(player), "written_letter"),
            body,
        }
    }

    pub fn of_circuit(controller: &'a Controller, alphabet: &Alphabet) -> Self {
        Program::new(
            controller.player,
            alphabet,
            Body::Gates(&controller.circuit),
        )
    }

    /// `None` if the output-deterministic machine is too large to be read.
    pub fn of_machine(machine: &Machine, alphabet: &Alphabet) -> Option<Self> {
        let role = alphabet.role(machine.player);
        let places: FxHashMap<Var, usize> = role.reads.vars.iter().copied().zip(0..).collect();
        let symbols = Cell::new(0usize);
        let condition = |guard: Bdd| {
            let formula = guard_formula(guard, |var| places[&var]);
            symbols.set(symbols.get().saturating_add(formula.size()));
            formula.map_signals(&mut |var| Ltl::signal(places[&var] as Var))
        };
        let mut states = Vec::new();
        for (state, name) in machine.state_names().into_iter().enumerate() {
            let outputs = role
                .settings(machine.moves(state))
                .into_iter()
                .map(condition)
                .collect();
            let mut open = Bdd::TRUE;
            let mut branches = Vec::new();
            for edge in &machine.edges[state] {
                let letters = role.domain(edge.moves);
                branches.push((condition(letters.given(open)), edge.target));
                open &= !letters;
            }
            let has_rows = machine.states() > limits::SWITCH_STATES
                && role.answers(machine.moves(state), MAX_ROWS).is_some();
            let rows = has_rows.then(|| {
                let mut open = Bdd::TRUE;
                let row = |row: machine::Row| {
                    let condition = condition(row.read.given(open));
                    open &= !row.read;
                    Row {
                        condition,
                        outputs: role.writes.least_values(row.written),
                        target: row.target,
                    }
                };
                machine.rows(state, role).into_iter().map(row).collect()
            });
            states.push(State {
                name,
                outputs,
                branches,
                rows,
            });
            if symbols.get() > MAX_SYMBOLS {
                return None;
            }
        }
        Some(Program::new(machine.player, alphabet, Body::States(states)))
    }

    pub fn named(self, name: Option<&'a str>) -> Self {
        Program {
            name: name.unwrap_or(self.name),
            ..self
        }
    }

    /// For the comment at the top.
    pub fn timing(&self) -> &'static str {
        if self.moves_first {
            "The outputs of a step depend on its state alone."
        } else {
            "The outputs of a step depend on its state and on its inputs."
        }
    }
}

/// How each bit of a side is written, given the identifiers of its ports.
pub fn bits_of(ports: &[Port], identifiers: &[String]) -> Vec<String> {
    let mut bits = vec![String::new(); ports.iter().map(|port| port.bits.len()).sum()];
    for (port, identifier) in ports.iter().zip(identifiers) {
        for (index, &place) in port.bits.iter().enumerate() {
            bits[place] = if port.is_vector {
                format!("{identifier}[{index}]")
            } else {
                identifier.clone()
            };
        }
    }
    bits
}

/// What a comment says of a port: its name if the code has another, and its letters.
pub fn remark(port: &Port, identifier: &str) -> Option<String> {
    use super::identifiers::in_comment;
    if port.letters.is_empty() {
        return (identifier != port.name).then(|| in_comment(&port.name));
    }
    let letters = port
        .letters
        .iter()
        .enumerate()
        .map(|(number, letter)| format!("{number} is {}", in_comment(letter)));
    Some(format!(
        "in binary, with index 0 lowest: {}",
        Vec::from_iter(letters).join(", ")
    ))
}

/// The two languages write Boolean expressions alike, but for the constants.
pub struct Expressions<'a> {
    /// False, then true.
    pub constants: [&'a str; 2],
    pub inputs: &'a [String],
}

impl Expressions<'_> {
    pub fn condition(&self, formula: &Ltl) -> String {
        let operand = |operand: &Ltl| match operand.syntax() {
            Syntax::And(_) | Syntax::Or(_) => format!("({})", self.condition(operand)),
            _ => self.condition(operand),
        };
        match formula.syntax() {
            Syntax::Constant(value) => self.constants[usize::from(*value)].into(),
            Syntax::Signal(place) => self.inputs[*place as usize].clone(),
            Syntax::Unary(_, negated) => format!("!{}", operand(negated)),
            Syntax::And(parts) => Vec::from_iter(parts.iter().map(operand)).join(" && "),
            Syntax::Or(parts) => Vec::from_iter(parts.iter().map(operand)).join(" || "),
            Syntax::Binary(..) => unreachable!("a guard's formula has only these operators"),
        }
    }

    /// `inner` are the latches and then the gates.
    pub fn wire(&self, wire: Wire, inner: &[String]) -> String {
        let Some(place) = wire.node().checked_sub(1) else {
            return self.constants[usize::from(wire.is_negated())].into();
        };
        let name = self
            .inputs
            .get(place)
            .unwrap_or_else(|| &inner[place - self.inputs.len()]);
        format!("{}{name}", if wire.is_negated() { "!" } else { "" })
    }

    /// The statements that set `variable` to the next state.
    pub fn branches(&self, state: &State, variable: &str, names: &[String]) -> Vec<String> {
        let statement = |(place, (condition, target)): (usize, &(Ltl, usize))| {
            let otherwise = if place > 0 { "else " } else { "" };
            let is_last = place + 1 == state.branches.len();
            let test = if is_last {
                String::new()
            } else {
                format!("if ({}) ", self.condition(condition))
            };
            format!("{otherwise}{test}{variable} = {};", names[*target])
        };
        state.branches.iter().enumerate().map(statement).collect()
    }
}
