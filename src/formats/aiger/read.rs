//! Reads a circuit, and follows its latches to the machine that it is.

use crate::formats::machine::SignalMap;
use crate::formats::{Parsed, Span, fault, span_in, unquoted};
use boundsynth_automata::graph::{self, Numbering};
use boundsynth_automata::{Alphabet, Bdd, Machine, Player, Var};

const MAX_VARIABLES: usize = 20_000_000;

struct Reader<'a> {
    whole: &'a str,
    rest: &'a str,
    /// The last line read.
    span: Span,
}

impl<'a> Reader<'a> {
    fn line(&mut self) -> &'a str {
        let start = self.rest.trim_start();
        let (line, rest) = start.split_at(start.find('\n').map_or(start.len(), |end| end + 1));
        (self.rest, self.span) = (rest, span_in(self.whole, line.trim_end()));
        line.trim_end()
    }

    fn numbers(&mut self, text: &str, count: std::ops::RangeInclusive<usize>, below: usize) -> Parsed<Vec<usize>> {
        match text.split_whitespace().map(str::parse).collect::<Result<Vec<usize>, _>>() {
            Ok(numbers) if numbers.iter().any(|&number| number >= below) => {
                fault(self.span.clone(), format!("these numbers must be below {below}"))
            }
            Ok(numbers) if count.contains(&numbers.len()) => Ok(numbers),
            _ => fault(
                self.span.clone(),
                format!("expected a line of {}", crate::formats::counted(*count.start(), "number")),
            ),
        }
    }

    fn literals(&mut self, count: std::ops::RangeInclusive<usize>, variables: usize) -> Parsed<Vec<usize>> {
        let line = self.line();
        self.numbers(line, count, 2 * variables + 2)
    }

    /// Binary gates store how far each operand lies below the one before, seven bits a byte.
    fn below(&mut self, literal: usize) -> Parsed<usize> {
        let (mut delta, mut bytes) = (0, self.rest.chars());
        for (shift, byte) in (0..35).step_by(7).zip(bytes.by_ref()) {
            delta |= (byte as usize & 0x7f) << shift;
            if (byte as usize) < 0x80 && delta <= literal {
                self.rest = bytes.as_str();
                return Ok(literal - delta);
            }
        }
        fault(self.span.clone(), "the binary gates after this line are damaged")
    }
}

#[derive(Default)]
struct Circuit {
    inputs: Vec<usize>,
    /// The literal, its next value, and its first.
    latches: Vec<(usize, usize, bool)>,
    outputs: Vec<usize>,
    gates: Vec<[usize; 3]>,
}

fn read_circuit(reader: &mut Reader) -> Parsed<Circuit> {
    let header = reader.line();
    let (binary, counts) = (header.starts_with("aig"), reader.numbers(&header[3..], 5..=9, MAX_VARIABLES)?);
    let [variables, inputs, latches, outputs, gates] = [0, 1, 2, 3, 4].map(|place| counts[place]);
    if counts[5..].iter().any(|&count| count > 0) || inputs + latches + gates > variables {
        return fault(
            reader.span.clone(),
            "the counts do not fit a controller: only inputs, latches, outputs and gates, and a variable for each",
        );
    }
    let mut circuit = Circuit::default();
    for input in 1..=inputs {
        circuit.inputs.push(if binary { 2 * input } else { reader.literals(1..=1, variables)?[0] });
    }
    for latch in inputs + 1..=inputs + latches {
        let line = if binary {
            [vec![2 * latch], reader.literals(1..=2, variables)?].concat()
        } else {
            reader.literals(2..=3, variables)?
        };
        if line.get(2).is_some_and(|&first| first > 1) {
            return fault(reader.span.clone(), "the machine is not deterministic: this latch has no initial value");
        }
        circuit.latches.push((line[0], line[1], line.get(2) == Some(&1)));
    }
    for _ in 0..outputs {
        circuit.outputs.push(reader.literals(1..=1, variables)?[0]);
    }
    for gate in (1..=gates).map(|gate| 2 * (inputs + latches + gate)) {
        let line = if binary {
            reader.below(gate).and_then(|left| Ok(vec![gate, left, reader.below(left)?]))?
        } else {
            reader.literals(3..=3, variables)?
        };
        circuit.gates.push([line[0], line[1], line[2]]);
    }
    Ok(circuit)
}

impl Circuit {
    /// Renumbers the variables as constant, inputs, latches and gates, and gives an order to evaluate the gates in.
    fn normalize(&mut self) -> Result<Vec<usize>, String> {
        let defined = self
            .inputs
            .iter()
            .copied()
            .chain(self.latches.iter().map(|latch| latch.0))
            .chain(self.gates.iter().map(|gate| gate[0]));
        let mut numbers = Numbering::starting_with(0);
        if let Some((literal, _)) =
            defined.zip(1..).find(|&(literal, place)| literal % 2 == 1 || numbers.number(literal) != place)
        {
            return Err(format!(
                "the literal {literal} cannot be defined here: it is negated, constant or defined before"
            ));
        }
        let operands = self.gates.iter_mut().flat_map(|gate| &mut gate[..]);
        for literal in operands.chain(self.latches.iter_mut().map(|latch| &mut latch.1)).chain(&mut self.outputs) {
            *literal = 2 * numbers.find(&(*literal & !1)).ok_or(format!("the literal {literal} is never defined"))?
                + *literal % 2;
        }
        let first = 1 + self.inputs.len() + self.latches.len();
        let operands =
            |gate: usize| self.gates[gate][1..].iter().filter_map(move |literal| (literal / 2).checked_sub(first));
        let order = graph::members(&graph::components(self.gates.len(), operands));
        let is_cyclic =
            order.iter().any(|gates| gates.len() > 1 || operands(gates[0]).any(|operand| operand == gates[0]));
        if is_cyclic { Err("the gates form a cycle".into()) } else { Ok(order.concat()) }
    }
}

/// The variables of the inputs and of the outputs: by their names, or in order if there are none.
fn read_symbols(reader: &mut Reader, circuit: &Circuit, alphabet: &Alphabet, binary: bool) -> Parsed<[Vec<Var>; 2]> {
    let (map, mut named) =
        (SignalMap::new(alphabet), [vec![None; circuit.inputs.len()], vec![None; circuit.outputs.len()]]);
    let mut taken = rustc_hash::FxHashSet::default();
    while let line = reader.line()
        && !["", "c"].contains(&line.split('\0').next().unwrap_or(""))
    {
        let (symbol, name) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let (written, place) = (symbol.starts_with('o'), symbol.get(1..).and_then(|place| place.parse::<usize>().ok()));
        match place
            .and_then(|place| named[usize::from(written)].get_mut(place))
            .filter(|_| symbol.starts_with(['i', 'o']))
        {
            Some(slot) => {
                let name = if binary {
                    String::from_utf8_lossy(&name.chars().map(|byte| byte as u8).collect::<Vec<_>>()).into()
                } else {
                    name.to_owned()
                };
                let var = map.variable(
                    &unquoted(&name).map_or(name.trim().to_owned(), |name| name.0),
                    Some(written),
                    reader.span.clone(),
                )?;
                *slot = taken.insert(var).then_some(var);
            }
            None if symbol.starts_with('l') => {}
            None if symbol.starts_with('c') => break,
            None => return fault(reader.span.clone(), "expected the name of an input, latch or output, or `c`"),
        }
    }
    let [inputs, outputs] = [(&named[0], &alphabet.inputs), (&named[1], &alphabet.outputs)].map(|(named, side)| {
        let in_order = named.len() == side.vars.len() && named.iter().all(Option::is_none);
        if in_order { Some(side.vars.clone()) } else { named.iter().copied().collect() }
    });
    inputs
        .zip(outputs)
        .map(<[_; 2]>::from)
        .map_or_else(|| fault(0..3, "each input and output needs a name of its own"), Ok)
}

pub fn read(text: &str, alphabet: &Alphabet) -> Parsed<Machine> {
    let mut reader = Reader { whole: text, rest: text, span: 0..0 };
    let mut circuit = read_circuit(&mut reader)?;
    let order = circuit.normalize().or_else(|message| fault(0..3, message))?;
    let [inputs, outputs] = read_symbols(&mut reader, &circuit, alphabet, text.starts_with("aig"))?;
    let written: Numbering<Var> = outputs.iter().copied().collect();
    if let Some(missing) = alphabet.outputs.vars.iter().find(|var| written.find(var).is_none()) {
        let name = &crate::formats::formula_text::variable_names(alphabet)[*missing as usize];
        return fault(0..3, format!("the machine is over other signals: it does not write `{name}`"));
    }
    let start: Vec<bool> = circuit.latches.iter().map(|latch| latch.2).collect();
    Ok(Machine::explore(Player::System, [start], |latches| {
        let sources = inputs.iter().map(|&var| Bdd::var(var)).chain(latches.iter().map(|&set| Bdd::constant(set)));
        let mut values: Vec<Bdd> =
            [Bdd::FALSE].into_iter().chain(sources).chain(order.iter().map(|_| Bdd::FALSE)).collect();
        let value =
            |values: &[Bdd], literal: usize| if literal % 2 == 1 { !values[literal / 2] } else { values[literal / 2] };
        for [gate, left, right] in order.iter().map(|&gate| circuit.gates[gate]) {
            values[gate / 2] = value(&values, left) & value(&values, right);
        }
        let moves = Bdd::all(
            outputs.iter().zip(&circuit.outputs).map(|(&var, &literal)| Bdd::var(var).iff(value(&values, literal))),
        );
        let next: Vec<Bdd> = circuit.latches.iter().map(|latch| value(&values, latch.1)).collect();
        let edge = |(letters, set): (Bdd, Vec<usize>)| {
            (letters & moves, (0..next.len()).map(|latch| set.binary_search(&latch).is_ok()).collect())
        };
        graph::overlaps(Bdd::TRUE, &next).into_iter().map(edge).collect()
    }))
}
