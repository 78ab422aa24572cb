//! Proves that a miter never sets its output, by signal correspondence (van Eijk, *Sequential
//! equivalence checking based on structural similarities*).
//!
//! Simulation suggests which nodes always have the same value, or opposite ones. Each
//! counterexample splits these classes, until the claim that all of them hold is inductive. In the
//! formulas each node is replaced by the first of its class, so equal parts of the two circuits
//! fall together (Mony, Baumgartner, Paruthi and Kanzelman, *Exploiting suspected redundancy
//! without proving it*).

use crate::backend::Session;
use crate::runtime::Context;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::tuning;
use boundsynth_encodings::Lit;
use boundsynth_encodings::unrolling::Unrolling;
use rustc_hash::FxHashMap;

const SIMULATED_STEPS: usize = 256;

/// Whether the proof succeeds. If not, nothing is known.
pub fn is_never_set(context: &Context, miter: &Circuit) -> bool {
    let mut depths = std::iter::successors(Some(1), |depth| Some(2 * depth))
        .take_while(|&depth| depth <= tuning::induction_steps());
    depths.any(|depth| {
        let mut classes = Classes::simulated(miter);
        // Splitting only weakens the claim, so a case that holds goes on to hold.
        for (is_base, assumed) in (0..depth)
            .map(|assumed| (true, assumed))
            .chain([(false, depth)])
        {
            while classes.says_never() && classes.finds_counterexample(context, is_base, assumed) {}
        }
        classes.says_never()
    })
}

struct Classes<'a> {
    circuit: &'a Circuit,
    /// By node, the first wire that is thought to have its value.
    leaders: Vec<Wire>,
    random: fastrand::Rng,
}

/// The value in each of 64 runs.
fn value(nodes: &[u64], wire: Wire) -> u64 {
    nodes[wire.node()] ^ wire.sign_mask()
}

impl<'a> Classes<'a> {
    fn simulated(circuit: &'a Circuit) -> Self {
        let mut classes = Classes {
            circuit,
            leaders: Vec::new(),
            random: fastrand::Rng::with_seed(0),
        };
        let mut latches = vec![0; circuit.latches()];
        for _ in 0..SIMULATED_STEPS {
            let inputs = Vec::from_iter((0..circuit.inputs).map(|_| classes.random.u64(..)));
            let nodes = classes.step(&inputs, &mut latches);
            if classes.leaders.is_empty() {
                classes.leaders = nodes
                    .iter()
                    .map(|&runs| Wire::FALSE.negated_if(runs & 1 == 1))
                    .collect();
            }
            classes.split(&nodes);
        }
        classes
    }

    fn says_never(&self) -> bool {
        self.circuit.outputs[0].mapped(&self.leaders) == Wire::FALSE
    }

    /// The values of all nodes. The latches move on.
    fn step(&self, inputs: &[u64], latches: &mut Vec<u64>) -> Vec<u64> {
        budget::spend(Work::nanos(10) * self.circuit.nodes());
        let mut nodes = [&[0], inputs, latches].concat();
        for &[left, right] in &self.circuit.gates {
            nodes.push(value(&nodes, left) & value(&nodes, right));
        }
        *latches = self
            .circuit
            .next
            .iter()
            .map(|&wire| value(&nodes, wire))
            .collect();
        nodes
    }

    /// The nodes that differ from their leader in the same runs become a class.
    fn split(&mut self, nodes: &[u64]) {
        let mut successors: FxHashMap<(usize, u64), Wire> = FxHashMap::default();
        for (node, leader) in self.leaders.iter_mut().enumerate() {
            let difference = nodes[node] ^ value(nodes, *leader);
            if difference != 0 {
                let own = Wire::of(node).negated_if(leader.is_negated());
                *leader = successors
                    .entry((leader.node(), difference))
                    .or_insert(own)
                    .negated_if(leader.is_negated());
            }
        }
    }

    /// Whether the classes can fail after so many steps in which they hold, from the initial state
    /// or from any. It splits those that do.
    fn finds_counterexample(&mut self, context: &Context, is_base: bool, assumed: usize) -> bool {
        let (mut session, claimed) = (Session::new(context), self.leaders.clone());
        let (unrolling, last) = session.encode(|encoder| {
            let mut unrolling = if is_base {
                Unrolling::from_initial_state(self.circuit)
            } else {
                Unrolling::from_any_state(encoder, self.circuit)
            };
            for _ in 0..assumed {
                for (_, mismatch) in unrolling
                    .add_frame(encoder, |node| claimed[node])
                    .mismatches
                {
                    encoder.require(&[mismatch], &[]);
                }
            }
            let last = unrolling.add_frame(encoder, |node| claimed[node]);
            (unrolling, last)
        });
        for (node, mismatch) in last.mismatches {
            if self.leaders[node] != claimed[node] || !self.says_never() {
                continue;
            }
            let Some(model) = session.solve(&[mismatch]) else {
                continue;
            };
            let in_all_runs = |literals: &[Lit]| {
                Vec::from_iter(
                    literals
                        .iter()
                        .map(|&own| if model.holds(own) { u64::MAX } else { 0 }),
                )
            };
            let mut latches = in_all_runs(&unrolling.start);
            for (frame, inputs) in unrolling.inputs.iter().enumerate() {
                let mut inputs = in_all_runs(inputs);
                // The last inputs are free, so all runs but the first vary them.
                for runs in inputs.iter_mut().filter(|_| frame == assumed) {
                    *runs ^= self.random.u64(..) & self.random.u64(..) & !1;
                }
                let nodes = self.step(&inputs, &mut latches);
                if frame == assumed {
                    self.split(&nodes);
                }
            }
            // The first node that fails in the formula fails in the circuit too.
            if self.leaders == claimed {
                budget::internal_error("a counterexample splits no class");
            }
        }
        self.leaders != claimed
    }
}
