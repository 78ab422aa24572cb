//! The expressions and statements that C and Verilog write alike.

use super::ports::Port;
use super::program::{Branch, Program, Setting, State, Test};
use super::timer::Tick;
use boundsynth_data::Ltl;
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::ltl::Syntax;
use boundsynth_data::typed::TypedSignal;

/// A gate that is used once stands where it is used, as long as that expression has at most so many
/// operands.
const MAX_OPERANDS: usize = 8;

/// What the code calls the ports of one side.
pub struct PortNames {
    pub ports: Vec<String>,
    /// By port, the constant for each name of an enumeration.
    pub constants: Vec<Vec<String>>,
    /// By place on the side.
    pub bits: Vec<String>,
}

impl PortNames {
    /// `bit_of` gets the place and the name of a typed port, and the index of a bit of its value's
    /// number.
    pub fn new(
        ports: &[Port],
        names: Vec<String>,
        constants: Vec<Vec<String>>,
        bit_of: impl Fn(usize, &str, usize) -> String,
    ) -> PortNames {
        let mut bits = vec![String::new(); ports.iter().map(|port| port.bits.len()).sum()];
        for (number, (port, name)) in ports.iter().zip(&names).enumerate() {
            for (index, &place) in port.bits.iter().enumerate() {
                bits[place] = match port.typed {
                    Some(_) => bit_of(number, name, index),
                    None if port.is_vector => format!("{name}[{index}]"),
                    None => name.clone(),
                };
            }
        }
        PortNames {
            ports: names,
            constants,
            bits,
        }
    }

    pub fn value(&self, port: usize, typed: &TypedSignal, number: usize) -> String {
        let constant = self.constants[port].get(number).cloned();
        constant.unwrap_or_else(|| (typed.domain.offset() + number as i64).to_string())
    }
}

/// ` + 3`, ` - 3` or nothing.
pub fn plus(summand: i64) -> String {
    match summand {
        0 => String::new(),
        ..0 => format!(" - {}", -summand),
        _ => format!(" + {summand}"),
    }
}

pub struct Statements<'a> {
    pub program: &'a Program<'a>,
    /// False, then true.
    pub constants: [&'a str; 2],
    /// What stands around several statements.
    pub block: [&'a str; 2],
    pub inputs: &'a PortNames,
    pub outputs: &'a PortNames,
    /// The variable for the next state, and the constant of each state.
    pub next_state: &'a str,
    pub states: &'a [String],
    /// The counter, and the variable for its next value.
    pub timer: [&'a str; 2],
}

fn typed(port: &Port) -> &TypedSignal {
    port.typed
        .as_ref()
        .expect("only typed ports are compared or given a number")
}

impl Statements<'_> {
    pub fn condition(&self, formula: &Ltl) -> String {
        let operand = |operand: &Ltl| match operand.syntax() {
            Syntax::And(_) | Syntax::Or(_) => format!("({})", self.condition(operand)),
            _ => self.condition(operand),
        };
        match formula.syntax() {
            Syntax::Constant(value) => self.constants[usize::from(*value)].into(),
            Syntax::Signal(test) => match self.program.tests[*test as usize] {
                Test::Bit(place) => self.inputs.bits[place].clone(),
                Test::Port(port, relation, number) => {
                    let value = self
                        .inputs
                        .value(port, typed(&self.program.inputs[port]), number);
                    format!(
                        "{} {} {value}",
                        self.inputs.ports[port],
                        relation.symbol("==")
                    )
                }
                Test::TimerBelow(bound) => format!("{} < {bound}", self.timer[0]),
            },
            Syntax::Unary(_, negated) => format!("!{}", operand(negated)),
            Syntax::And(parts) => Vec::from_iter(parts.iter().map(operand)).join(" && "),
            Syntax::Or(parts) => Vec::from_iter(parts.iter().map(operand)).join(" || "),
            Syntax::Binary(..) => unreachable!("a guard's formula has only these operators"),
        }
    }

    fn cascade<T>(&self, cases: &[(Ltl, T)], statement: impl Fn(&T) -> String) -> Vec<String> {
        let line = |(place, (condition, then)): (usize, &(Ltl, T))| {
            let otherwise = if place > 0 { "else " } else { "" };
            let test = if place + 1 == cases.len() {
                String::new()
            } else {
                format!("if ({}) ", self.condition(condition))
            };
            format!("{otherwise}{test}{}", statement(then))
        };
        cases.iter().enumerate().map(line).collect()
    }

    fn transition(&self, &Branch { target, tick }: &Branch) -> String {
        let ([timer, next_timer], [opening, closing]) = (self.timer, self.block);
        let going = format!("{} = {};", self.next_state, self.states[target]);
        match tick {
            None => going,
            Some(Tick::Set(value)) => {
                format!("{opening} {going} {next_timer} = {value}; {closing}")
            }
            Some(Tick::Add(change)) => format!(
                "{opening} {going} {next_timer} = {timer}{}; {closing}",
                plus(change as i64)
            ),
        }
    }

    /// Those that set the outputs, and then the next state.
    pub fn of_state(&self, state: &State) -> Vec<String> {
        let setting = |setting: &Setting| match *setting {
            Setting::Bit(place, ref condition) => vec![format!(
                "{} = {};",
                self.outputs.bits[place],
                self.condition(condition)
            )],
            Setting::Port(port, ref cases) => self.cascade(cases, |&number| {
                format!(
                    "{} = {};",
                    self.outputs.ports[port],
                    self.outputs
                        .value(port, typed(&self.program.outputs[port]), number)
                )
            }),
        };
        state
            .outputs
            .iter()
            .flat_map(setting)
            .chain(self.cascade(&state.branches, |own| self.transition(own)))
            .collect()
    }

    /// The gates that get a name from `name_of`, each with its expression, and then the expressions
    /// of the outputs and of the latches.
    pub fn of_gates(
        &self,
        circuit: &Circuit,
        latches: Vec<String>,
        mut name_of: impl FnMut(usize) -> String,
    ) -> (Vec<[String; 2]>, Vec<String>) {
        let mut uses = vec![0; circuit.nodes()];
        circuit
            .sinks()
            .chain(circuit.gates.iter().flatten().copied())
            .for_each(|wire| uses[wire.node()] += 1);
        let leaves = self
            .inputs
            .bits
            .iter()
            .cloned()
            .chain(latches)
            .map(Term::named);
        let mut terms = Vec::from_iter(
            [Term::Name(self.constants.map(String::from))]
                .into_iter()
                .chain(leaves),
        );
        let mut definitions = Vec::new();
        for operands in &circuit.gates {
            let factors = |wire: Wire| match &terms[wire.node()] {
                Term::All(own) if !wire.is_negated() => own.clone(),
                term => vec![(term.clone(), wire.is_negated())],
            };
            let mut term = Term::All([factors(operands[1]), factors(operands[0])].concat());
            if uses[terms.len()] > 1 || 2 * term.operands() > MAX_OPERANDS {
                let name = name_of(definitions.len());
                definitions.push([name.clone(), term.text(false)]);
                term = Term::named(name);
            }
            terms.push(term);
        }
        (
            definitions,
            circuit
                .sinks()
                .map(|wire| terms[wire.node()].text(wire.is_negated()))
                .collect(),
        )
    }
}

#[derive(Clone)]
enum Term {
    /// As it is, and negated.
    Name([String; 2]),
    /// Each factor says whether it is negated.
    All(Vec<(Term, bool)>),
}

impl Term {
    fn named(name: String) -> Term {
        Term::Name([name.clone(), format!("!{name}")])
    }

    fn operands(&self) -> usize {
        match self {
            Term::Name(_) => 1,
            Term::All(factors) => factors.iter().map(|(own, _)| own.operands()).sum(),
        }
    }

    /// A negation is taken inside, by De Morgan's laws.
    fn text(&self, is_negated: bool) -> String {
        let operand = |(own, sign): &(Term, bool)| match own {
            Term::Name(_) => own.text(*sign != is_negated),
            Term::All(_) => format!("({})", own.text(*sign != is_negated)),
        };
        match self {
            Term::Name(spellings) => spellings[usize::from(is_negated)].clone(),
            Term::All(factors) => Vec::from_iter(factors.iter().map(operand)).join(if is_negated {
                " || "
            } else {
                " && "
            }),
        }
    }
}
