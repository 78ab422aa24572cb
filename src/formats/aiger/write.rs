//! Builds the circuit of a machine, with its state in binary.

use crate::formats::formula_text::variable_names;
use crate::formats::quoted;
use boundsynth_automata::graph::Numbering;
use boundsynth_automata::{Alphabet, Bdd, Machine, Var, budget};
use rustc_hash::FxHashMap;

struct Gates {
    /// The number of inputs and latches.
    sources: usize,
    gates: Numbering<(usize, usize)>,
}

impl Gates {
    fn and(&mut self, left: usize, right: usize) -> usize {
        match (left.max(right), left.min(right)) {
            (high, low) if low == 0 || high == low ^ 1 => 0,
            (high, low) if low == 1 || high == low => high,
            pair => 2 * (self.sources + 1 + self.gates.number(pair)),
        }
    }

    fn choose(&mut self, test: usize, low: usize, high: usize) -> usize {
        let (otherwise, then) = match (low, high) {
            _ if low == high => return low,
            (1, _) => (test ^ 1, high),
            (_, 1) => (low, test),
            _ => (self.and(test ^ 1, low), self.and(test, high)),
        };
        self.and(otherwise ^ 1, then ^ 1) ^ 1
    }

    /// The value that belongs to the state in the latches, which start at literal `latch`.
    fn by_state(&mut self, mut values: Vec<usize>, mut latch: usize) -> usize {
        while values.len() > 1 {
            values = values.chunks(2).map(|pair| self.choose(latch, pair[0], pair[pair.len() - 1])).collect();
            latch += 2;
        }
        values[0]
    }
}

pub fn write(machine: &Machine, alphabet: &Alphabet, binary: bool) -> Vec<u8> {
    let role = alphabet.role(machine.player);
    let inputs: Numbering<Var> = role.reads.vars.iter().copied().collect();
    let latches = machine.states().next_power_of_two().ilog2() as usize;
    let (mut circuit, mut known) =
        (Gates { sources: inputs.len() + latches, gates: Numbering::default() }, FxHashMap::default());
    let mut function = |of_state: &dyn Fn(usize) -> Bdd| {
        let value = |state| {
            budget::checkpoint();
            of_state(state).fold(&mut known, &mut usize::from, &mut |var, low, high| {
                circuit.choose(2 * inputs.find(&var).map_or(0, |place| place + 1), low, high)
            })
        };
        let values = (0..machine.states()).map(value).collect();
        circuit.by_state(values, 2 * (inputs.len() + 1))
    };
    let setting = |state: usize, bit: usize| {
        Bdd::any(
            machine.edges[state].iter().filter(|edge| edge.target >> bit & 1 == 1).map(|edge| role.domain(edge.moves)),
        )
    };
    let next: Vec<usize> = (0..latches).map(|bit| function(&|state| setting(state, bit))).collect();
    let settings: Vec<Vec<Bdd>> = (0..machine.states()).map(|state| role.settings(machine.moves(state))).collect();
    let outputs: Vec<usize> =
        (0..role.writes.vars.len()).map(|place| function(&|state| settings[state][place])).collect();

    let (sources, gates) = (circuit.sources, circuit.gates.len());
    let mut text = format!(
        "{} {} {} {latches} {} {gates}\n",
        if binary { "aig" } else { "aag" },
        sources + gates,
        inputs.len(),
        outputs.len()
    );
    text.extend((1..=inputs.len()).filter(|_| !binary).map(|input| format!("{}\n", 2 * input)));
    text.extend(
        next.iter()
            .zip(inputs.len() + 1..)
            .map(|(next, latch)| if binary { format!("{next}\n") } else { format!("{} {next}\n", 2 * latch) }),
    );
    text.extend(outputs.iter().map(|output| format!("{output}\n")));
    let mut bytes = text.into_bytes();
    for (&(left, right), gate) in circuit.gates.iter().zip(sources + 1..) {
        if !binary {
            bytes.extend(format!("{} {left} {right}\n", 2 * gate).bytes());
            continue;
        }
        for mut delta in [2 * gate - left, left - right] {
            while delta >= 0x80 {
                bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            bytes.push(delta as u8);
        }
    }
    let names = variable_names(alphabet);
    for (kind, side) in [('i', role.reads), ('o', role.writes)] {
        for (place, name) in side.vars.iter().map(|&var| &names[var as usize]).enumerate() {
            let is_plain = !name.contains(['\n', '\r']) && !name.starts_with('"') && name.trim() == name;
            bytes.extend(format!("{kind}{place} {}\n", if is_plain { name.clone() } else { quoted(name) }).bytes());
        }
    }
    bytes.extend(format!("c\nboundsynth {}\n", env!("CARGO_PKG_VERSION")).bytes());
    bytes
}
