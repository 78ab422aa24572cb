//! Exact synthesis: a circuit of just so many latches and gates that wins on given stimuli (after
//! Haaswijk, Soeken, Mishchenko and De Micheli, *SAT-based exact synthesis*).
//!
//! Each operand of a gate, each output and each next value picks a node and a sign. For a stimulus,
//! that circuit and the monitor are unrolled.

use crate::constraints::{Encoder, Lit, Model};
use crate::encoding::Encoding;
use boundsynth_circuits::{Monitor, Stimulus};
use boundsynth_data::circuit::{Circuit, Logic, Wire};

/// The bound is the number of gates. Smaller circuits are tried first, so each latch and gate may be
/// required to be of use.
pub struct ExactSynthesis<'a> {
    pub monitor: &'a Monitor,
    pub latches: usize,
}

/// A wire that the solver chooses.
struct Pick {
    /// For each node that it may read, whether it does.
    node: Vec<Lit>,
    is_negated: Lit,
}

pub struct ExactCircuit<'a> {
    monitor: &'a Monitor,
    gates: Vec<[Pick; 2]>,
    outputs: Vec<Pick>,
    next: Vec<Pick>,
}

/// Computes with literals, by Tseitin's clauses.
struct Gates<'e, 's>(&'e mut Encoder<'s>);

impl Logic for Gates<'_, '_> {
    type Value = Lit;

    fn constant(&mut self, value: bool) -> Lit {
        Lit::constant(value)
    }

    fn not(&mut self, value: &Lit) -> Lit {
        !*value
    }

    fn and(&mut self, &left: &Lit, &right: &Lit) -> Lit {
        match (left, right) {
            (Lit::FALSE, _) | (_, Lit::FALSE) => Lit::FALSE,
            (Lit::TRUE, other) | (other, Lit::TRUE) => other,
            _ => {
                let Gates(encoder) = self;
                let both = encoder.boolean();
                encoder.require(&[left, right], &[both]);
                encoder.require(&[both], &[left]);
                encoder.require(&[both], &[right]);
                both
            }
        }
    }
}

impl Gates<'_, '_> {
    fn or(&mut self, left: Lit, right: Lit) -> Lit {
        !self.and(&!left, &!right)
    }
}

impl Pick {
    fn new(encoder: &mut Encoder, nodes: usize) -> Pick {
        Pick {
            node: encoder.choice(nodes),
            is_negated: encoder.boolean(),
        }
    }

    fn of_constant(wire: Wire) -> Pick {
        Pick {
            node: vec![Lit::TRUE],
            is_negated: Lit::constant(wire.is_negated()),
        }
    }

    /// picks(n)  ⇒  value = value(n) ⊕ sign
    fn value(&self, encoder: &mut Encoder, values: &[Lit]) -> Lit {
        let [plain, signed] = [(); 2].map(|()| encoder.boolean());
        for (&is_picked, &value) in self.node.iter().zip(values) {
            encoder.require(&[is_picked, value], &[plain]);
            encoder.require(&[is_picked, plain], &[value]);
        }
        for (sign, same) in [(!self.is_negated, plain), (self.is_negated, !plain)] {
            encoder.require(&[sign, same], &[signed]);
            encoder.require(&[sign, signed], &[same]);
        }
        signed
    }

    fn decode(&self, model: &Model) -> Wire {
        let node = self
            .node
            .iter()
            .position(|&is_picked| model.holds(is_picked));
        Wire::of(node.unwrap_or(0)).negated_if(model.holds(self.is_negated))
    }
}

impl<'a> Encoding for ExactSynthesis<'a> {
    type Variables = ExactCircuit<'a>;
    type Solution = Circuit;

    fn sought(&self, gates: usize) -> String {
        format!("a circuit of {} latches and {gates} gates", self.latches)
    }

    fn encode(&self, encoder: &mut Encoder, gates: usize) -> ExactCircuit<'a> {
        let ExactSynthesis { monitor, latches } = *self;
        encoder.describe(format_args!(
            "the node and sign of each operand, output and next value"
        ));
        let first_latch = 1 + monitor.reads();
        let first_gate = first_latch + latches;
        let nodes = first_gate + gates;
        let output = |encoder: &mut Encoder, pin: &Option<Wire>| {
            pin.map_or_else(|| Pick::new(encoder, nodes), Pick::of_constant)
        };
        let circuit = ExactCircuit {
            monitor,
            gates: (first_gate..nodes)
                .map(|node| [(); 2].map(|()| Pick::new(encoder, node)))
                .collect(),
            outputs: monitor
                .pinned
                .iter()
                .map(|pin| output(encoder, pin))
                .collect(),
            next: (0..latches).map(|_| Pick::new(encoder, nodes)).collect(),
        };
        for node in first_latch..nodes {
            let picks = circuit
                .gates
                .iter()
                .flatten()
                .chain(&circuit.outputs)
                .chain(&circuit.next);
            encoder.require(
                &[],
                &Vec::from_iter(picks.filter_map(|pick| pick.node.get(node).copied())),
            );
        }
        circuit.break_symmetry(encoder);
        circuit.keep_blind(encoder, first_gate);
        circuit
    }

    fn decode(&self, circuit: &ExactCircuit, model: &Model) -> Option<Circuit> {
        let wires = |picks: &[Pick]| picks.iter().map(|pick| pick.decode(model)).collect();
        let operands = |picks: &[Pick; 2]| picks.each_ref().map(|pick| pick.decode(model));
        Some(Circuit {
            inputs: self.monitor.reads(),
            next: wires(&circuit.next),
            gates: circuit.gates.iter().map(operands).collect(),
            outputs: wires(&circuit.outputs),
        })
    }
}

impl ExactCircuit<'_> {
    /// 0 < second operand < first operand ≤ first operand of the next gate
    fn break_symmetry(&self, encoder: &mut Encoder) {
        for (gate, [first, second]) in self.gates.iter().enumerate() {
            encoder.require(&[second.node[0]], &[]);
            for (node, &is_picked) in first.node.iter().enumerate() {
                encoder.require(&[is_picked], &second.node[..node]);
                if let Some([following, _]) = self.gates.get(gate + 1) {
                    encoder.require(&[is_picked], &following.node[node..]);
                }
            }
        }
    }

    /// picks(g, n) ∧ sees(n)  ⇒  sees(g), and no blind output picks a node that sees an input.
    fn keep_blind(&self, encoder: &mut Encoder, first_gate: usize) {
        let blindness = self.monitor.blindness;
        let mut sees = Vec::from_iter(
            (0..first_gate).map(|node| Lit::constant((1..=blindness.inputs).contains(&node))),
        );
        let pass_on = |encoder: &mut Encoder, pick: &Pick, sees: &[Lit], to: Lit| {
            for (&is_picked, &sees) in pick.node.iter().zip(sees) {
                encoder.require(&[is_picked, sees], &[to]);
            }
        };
        for operands in &self.gates {
            let own = encoder.boolean();
            for operand in operands {
                pass_on(encoder, operand, &sees, own);
            }
            sees.push(own);
        }
        for output in &self.outputs[..blindness.outputs] {
            pass_on(encoder, output, &sees, Lit::FALSE);
        }
    }

    /// No state is lost; and if the state at the end of the loop is that at its start, then the
    /// colours on the loop are no losing case.
    pub fn require_win(&self, encoder: &mut Encoder, stimulus: &Stimulus) {
        let mut state = vec![Lit::FALSE; self.next.len() + self.monitor.circuit.latches()];
        let mut at_loop_start = None;
        let mut seen = vec![Lit::FALSE; self.monitor.colours()];
        for (number, inputs) in stimulus.steps.iter().enumerate() {
            if stimulus.loop_start == Some(number) {
                at_loop_start = Some(state.clone());
            }
            let rulings = self.step(encoder, inputs, &mut state);
            encoder.require(&[rulings[Monitor::LOST]], &[]);
            if at_loop_start.is_some() {
                for (seen, &colour) in seen.iter_mut().zip(&rulings[Monitor::FIRST_COLOUR..]) {
                    *seen = Gates(encoder).or(*seen, colour);
                }
            }
        }
        let Some(earlier) = at_loop_start else { return };
        let mut gates = Gates(encoder);
        let mut repeats = Lit::TRUE;
        for (before, after) in earlier.into_iter().zip(state) {
            for implication in [gates.or(!before, after), gates.or(before, !after)] {
                repeats = gates.and(&repeats, &implication);
            }
        }
        for case in &self.monitor.losing_cases {
            let literal = |&(colour, recurs): &(u32, bool)| {
                if recurs {
                    !seen[colour as usize]
                } else {
                    seen[colour as usize]
                }
            };
            encoder.require(&[repeats], &Vec::from_iter(case.iter().map(literal)));
        }
    }

    /// The state is the circuit's latches and then the monitor's. It returns the monitor's outputs.
    fn step(&self, encoder: &mut Encoder, inputs: &[bool], state: &mut Vec<Lit>) -> Vec<Lit> {
        let inputs = Vec::from_iter(inputs.iter().copied().map(Lit::constant));
        let (own, watching) = state.split_at(self.next.len());
        let mut values = [&[Lit::FALSE], &inputs[..], own].concat();
        for operands in &self.gates {
            let [left, right] = operands
                .each_ref()
                .map(|operand| operand.value(encoder, &values));
            values.push(Gates(encoder).and(&left, &right));
        }
        let [outputs, next] = [&self.outputs, &self.next]
            .map(|picks| Vec::from_iter(picks.iter().map(|pick| pick.value(encoder, &values))));
        let step = self
            .monitor
            .circuit
            .step(&mut Gates(encoder), [&inputs, &outputs, watching].concat());
        *state = [next, step.next].concat();
        step.outputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{clauses, model};
    use boundsynth_automata::Goal;
    use boundsynth_data::budget::Work;
    use boundsynth_data::ltl::{Binary, Unary};
    use boundsynth_data::{Alphabet, Ltl, Player};
    use boundsynth_games::{Method, SolvedGame, Wanted};

    /// Every circuit with one input and one output.
    fn circuits(latches: usize, gates: usize) -> impl Iterator<Item = Circuit> {
        let nodes = 2 + latches + gates;
        let operands = (nodes - gates..nodes).flat_map(|node| [node, node]);
        let ranges = Vec::from_iter(
            operands
                .chain(vec![nodes; 1 + latches])
                .map(|nodes| 2 * nodes),
        );
        (0..ranges.iter().product()).map(move |mut number: usize| {
            let mut wires = ranges.iter().map(|range| {
                let choice = number % range;
                number /= range;
                Wire::of(choice / 2).negated_if(choice % 2 == 1)
            });
            let gates = (0..gates)
                .map(|_| [(); 2].map(|()| wires.next().unwrap()))
                .collect();
            Circuit {
                inputs: 1,
                gates,
                outputs: vec![wires.next().unwrap()],
                next: wires.collect(),
            }
        })
    }

    #[test]
    fn the_least_size_is_that_of_the_least_circuit_that_survives() {
        let alphabet = Alphabet::numbered(1, 1, Player::Environment);
        let inputs = |number: usize| (0..4).map(|step| vec![number >> step & 1 == 1]).collect();
        let stimuli = Vec::from_iter((0..16).map(|number| Stimulus {
            steps: inputs(number),
            loop_start: None,
        }));
        let mut random = fastrand::Rng::with_seed(1);
        let mut sizes = std::collections::BTreeSet::new();
        for _ in 0..60 {
            // The output is to be a function of the present and the previous input.
            let mut literal = |signal: Ltl| signal.with_value(random.bool());
            let (now, before) = (
                literal(Ltl::signal(0)),
                literal(Ltl::signal(0).unary(Unary::Previous)),
            );
            let functions = [
                now.clone(),
                before.clone(),
                Ltl::all([now.clone(), before.clone()]),
                now.binary(Binary::Xor, before),
            ];
            let formula = random
                .choice(functions)
                .unwrap()
                .binary(Binary::Iff, Ltl::signal(1));
            let goal = Goal::new(&formula.unary(Unary::Always).into(), &alphabet);
            let game = SolvedGame::new(
                Method::EmersonLei,
                (&goal).into(),
                &alphabet,
                Wanted::Strategy,
            );
            let monitor = &game.circuit(Work::NONE).unwrap().monitor;
            let survives = |circuit: &Circuit| {
                !stimuli
                    .iter()
                    .any(|stimulus| stimulus.defeats(circuit, monitor))
            };
            let is_found = |latches, gates| {
                let encoding = ExactSynthesis { monitor, latches };
                let (variables, clauses) = clauses(|encoder| {
                    let variables = encoding.encode(encoder, gates);
                    for stimulus in &stimuli {
                        variables.require_win(encoder, stimulus);
                    }
                    variables
                });
                let found = model(&clauses).and_then(|model| encoding.decode(&variables, &model));
                assert!(found.iter().all(survives), "{goal:?}");
                found.is_some()
            };
            let least = |has: &dyn Fn(usize, usize) -> bool| {
                (0..=2).find(|&size| (0..=size).any(|latches| has(latches, size - latches)))
            };
            let expected =
                least(&|latches, gates| circuits(latches, gates).any(|circuit| survives(&circuit)));
            assert_eq!(least(&is_found), expected, "{goal:?}");
            sizes.insert(expected);
        }
        assert_eq!(Vec::from_iter(sizes), [None, Some(0), Some(1), Some(2)]);
    }
}
