//! Finds other ways to compute what a site carries, on the values that simulation has seen
//! (Lee, Riener, Mishchenko, Brayton and De Micheli, *A simulation-guided paradigm for logic synthesis
//! and verification*).
//!
//! Only reachable states are seen, and only those steps count in which the site's value reaches a
//! sink. So both kinds of don't-cares are used without being computed.

use crate::change::{Change, Replacement};
use crate::monitor::Monitor;
use crate::simulation::{Simulation, Stimulus, WORDS, both, differing, either, read, without};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::tuning;

const STEPS: usize = 16;

/// The values of a wire: one word for each step, with one bit for each stimulus.
type Signature = [u64; STEPS];

const NOTHING: Signature = [0; STEPS];

/// The price of one node for one site.
const NODE: Work = Work::nanos(20);

pub struct Signatures<'a> {
    circuit: &'a Circuit,
    /// By site.
    values: Vec<Signature>,
    /// The steps that belong to a stimulus, before its play is settled.
    relevant: Signature,
    /// The values while one site is flipped.
    flipped: Vec<Signature>,
}

impl<'a> Signatures<'a> {
    /// There are at most 64 stimuli.
    pub fn new(circuit: &'a Circuit, monitor: &Monitor, stimuli: &[&Stimulus]) -> Self {
        let mut simulation = Simulation::new(circuit, monitor, &[]);
        let mut values = vec![NOTHING; simulation.values.len()];
        let mut relevant = NOTHING;
        for step in 0..STEPS {
            let mut inputs = vec![0; circuit.inputs];
            for (lane, stimulus) in stimuli.iter().enumerate() {
                let cycle = stimulus
                    .loop_start
                    .map_or(&[][..], |start| &stimulus.steps[start..]);
                let Some(letter) = stimulus.steps.iter().chain(cycle.iter().cycle()).nth(step)
                else {
                    continue;
                };
                relevant[step] |= 1 << lane;
                for (input, &value) in inputs.iter_mut().zip(letter) {
                    *input |= u64::from(value) << lane;
                }
            }
            simulation.step(inputs.into_iter().map(|word| [word; WORDS]));
            relevant[step] &= !simulation.ruling(Monitor::SETTLED)[0];
            for (signature, lanes) in values.iter_mut().zip(&simulation.values) {
                signature[step] = lanes[0];
            }
        }
        Signatures {
            circuit,
            flipped: values.clone(),
            values,
            relevant,
        }
    }

    /// The steps in which flipping the site changes a sink that is heeded.
    fn care(&mut self, site: usize, mut is_heeded: impl FnMut() -> bool) -> Signature {
        let circuit = self.circuit;
        if site >= circuit.nodes() {
            return self.relevant;
        }
        let mut is_affected = vec![false; circuit.nodes()];
        is_affected[site] = true;
        self.flipped[site] = self.values[site].map(|word| !word);
        for node in circuit.first_gate().max(site + 1)..circuit.nodes() {
            let [left, right] = circuit.gates[node - circuit.first_gate()];
            if is_affected[left.node()] || is_affected[right.node()] {
                let value = |wire: Wire| {
                    read(
                        if is_affected[wire.node()] {
                            &self.flipped
                        } else {
                            &self.values
                        },
                        wire,
                    )
                };
                self.flipped[node] = both(value(left), value(right));
                is_affected[node] = self.flipped[node] != self.values[node];
            }
        }
        let reached = circuit
            .sinks()
            .map(Wire::node)
            .filter(|&node| is_affected[node] && is_heeded());
        let changed = reached.fold(NOTHING, |so_far, node| {
            either(so_far, differing(self.values[node], self.flipped[node]))
        });
        both(changed, self.relevant)
    }

    fn meets(&self, wire: Wire, steps: &Signature) -> bool {
        self.values[wire.node()]
            .iter()
            .zip(steps)
            .any(|(word, steps)| (word ^ wire.sign_mask()) & steps != 0)
    }

    /// Changes that keep the site's value where it matters. Now and then some sinks are not heeded,
    /// since the specification may allow them other values. `nodes` are the live ones.
    pub fn changes_at(
        &mut self,
        site: usize,
        nodes: &[usize],
        random: &mut fastrand::Rng,
    ) -> Vec<Change> {
        budget::spend(NODE * (nodes.len() + 50));
        let heeds_all = random.u8(..4) > 0;
        let care = self.care(site, || heeds_all || random.bool());
        let on = both(care, self.values[site]);
        let off = without(care, on);
        let earlier = &nodes[..nodes.partition_point(|&node| node < site)];
        let mut found = Vec::new();
        for (is_negated, on, off) in [(false, &on, &off), (true, &off, &on)] {
            // A conjunct of the site must hold wherever the site does.
            let mut conjuncts =
                Vec::from_iter(wires(earlier).filter(|&wire| !self.meets(!wire, on)));
            let mut equal =
                Vec::from_iter(conjuncts.extract_if(.., |&mut wire| !self.meets(wire, off)));
            random.shuffle(&mut conjuncts);
            conjuncts.truncate(tuning::paired_wires());
            if !is_negated {
                // The constant stays first, if it is among them.
                let movable = equal.len().min(1);
                random.shuffle(&mut equal[movable..]);
                found.extend(
                    equal
                        .into_iter()
                        .take(tuning::proposed_changes())
                        .map(Replacement::Wire),
                );
            }
            let gates = self
                .pairs(&conjuncts, off)
                .map(|operands| Replacement::Gate {
                    operands,
                    is_negated,
                });
            found.extend(gates.take(tuning::proposed_changes()));
            let latches = wires(nodes).filter(|&next| self.fits_a_step_later(next, on, off));
            found.extend(
                latches
                    .take(2)
                    .map(|next| Replacement::Latch { next, is_negated }),
            );
            // A gate that adds nothing may make others needless.
            let own = Wire::of(site).negated_if(is_negated);
            found.extend(conjuncts.iter().take(1).map(|&wire| Replacement::Gate {
                operands: [own, wire],
                is_negated,
            }));
        }
        found.into_iter().map(|by| Change { site, by }).collect()
    }

    /// The pairs of the conjuncts that never both hold in these steps.
    fn pairs(&self, conjuncts: &[Wire], off: &Signature) -> impl Iterator<Item = [Wire; 2]> {
        conjuncts
            .iter()
            .enumerate()
            .flat_map(move |(place, &first)| {
                let left = both(read(&self.values, first), *off);
                let partners = conjuncts[..place]
                    .iter()
                    .filter(move |&&second| !self.meets(second, &left));
                partners.map(move |&second| [first.max(second), first.min(second)])
            })
    }

    fn fits_a_step_later(&self, next: Wire, on: &Signature, off: &Signature) -> bool {
        let delayed = [0].into_iter().chain(
            self.values[next.node()]
                .iter()
                .map(|word| word ^ next.sign_mask()),
        );
        delayed
            .zip(on.iter().zip(off))
            .all(|(value, (on, off))| on & !value | off & value == 0)
    }
}

fn wires(nodes: &[usize]) -> impl Iterator<Item = Wire> {
    nodes
        .iter()
        .flat_map(|&node| [Wire::of(node), !Wire::of(node)])
}
