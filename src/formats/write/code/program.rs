//! What the code for a strategy does, apart from the language that it is in.

use crate::formats::write::guards::guard_formula;
use crate::model::limits;
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::ltl::Syntax;
use boundsynth_data::{Alphabet, Bdd, Controller, Ltl, Machine, Player, Side, Var};
use rustc_hash::FxHashMap;

/// A machine whose conditions have more symbols is not readable anyway.
const MAX_SYMBOLS: usize = 20_000;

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
    pub player: Player,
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
            player,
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
        if machine.states() > limits::NAMED_STATES {
            return None;
        }
        let role = alphabet.role(machine.player);
        let places: FxHashMap<Var, usize> = role.reads.vars.iter().copied().zip(0..).collect();
        let mut symbols = 0usize;
        let mut condition = |guard: Bdd| {
            let formula = guard_formula(guard, |var| places[&var]);
            symbols = symbols.saturating_add(formula.size());
            formula.map_signals(&mut |var| Ltl::signal(places[&var] as Var))
        };
        let mut states = Vec::new();
        for (state, name) in machine.state_names().into_iter().enumerate() {
            let outputs = role
                .settings(machine.moves(state))
                .into_iter()
                .map(&mut condition)
                .collect();
            let mut open = Bdd::TRUE;
            let mut branches = Vec::new();
            for edge in &machine.edges[state] {
                let letters = role.domain(edge.moves);
                branches.push((condition(letters.given(open)), edge.target));
                open &= !letters;
            }
            states.push(State {
                name,
                outputs,
                branches,
            });
        }
        (symbols <= MAX_SYMBOLS)
            .then(|| Program::new(machine.player, alphabet, Body::States(states)))
    }

    /// The name of the module, and the prefix in C.
    pub fn name(&self) -> &'static str {
        match self.player {
            Player::System => "controller",
            Player::Environment => "environment",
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
