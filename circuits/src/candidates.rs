//! Proposes changes to a circuit: by resubstitution, which keeps what the circuit does, and at
//! random, which finds what else the specification allows.

use crate::change::{Change, Replacement, Uses};
use crate::resubstitution::Signatures;
use crate::simulation::Stimulus;
use crate::test_bench::TestBench;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::circuit::{Circuit, Wire};
use boundsynth_data::tuning;
use fastrand::Rng;

const RANDOM_CHANGES: std::ops::RangeInclusive<usize> = 200..=700;

/// The price of drawing a change and finding its gain.
const CHANGE: Work = Work::nanos(250);

#[derive(Clone, Copy)]
pub struct Candidate {
    pub change: Change,
    pub gain: isize,
}

/// Different changes, those that gain most first, and otherwise in random order.
pub fn propose(circuit: &Circuit, bench: &TestBench, random: &mut Rng) -> Vec<Candidate> {
    let is_live = circuit.live_nodes();
    let nodes = Vec::from_iter(
        (0..circuit.nodes()).filter(|&node| node < circuit.first_latch() || is_live[node]),
    );
    let mut sites = nodes[circuit.first_latch()..].to_vec();
    let is_free = bench.monitor.pinned.iter().map(Option::is_none);
    let is_free = is_free.chain(
        is_live[circuit.first_latch()..circuit.first_gate()]
            .iter()
            .copied(),
    );
    sites.extend(
        (circuit.nodes()..)
            .zip(is_free)
            .filter_map(|(sink, is_free)| is_free.then_some(sink)),
    );
    if sites.is_empty() {
        return Vec::new();
    }
    random.shuffle(&mut sites);

    let mut uses = Uses::of(circuit);
    let stimuli: Vec<&Stimulus> = random.choose_multiple(&bench.stimuli, 64);
    let mut signatures = Signatures::new(circuit, bench.monitor, &stimuli);
    let mut changes = Vec::new();
    for &site in sites.iter().take(tuning::resubstituted_sites()) {
        changes.extend(signatures.changes_at(site, &nodes, random));
    }
    let count = (tuning::random_changes() * sites.len())
        .clamp(*RANDOM_CHANGES.start(), *RANDOM_CHANGES.end());
    for &site in sites.iter().cycle().take(count) {
        let by = random_replacement(circuit, site, uses.operands(site), &nodes, random);
        changes.push(Change { site, by });
    }
    changes.sort_unstable();
    changes.dedup();
    let sight = Sight::of(circuit, bench);
    changes.retain(|change| {
        sight.allows(change) && is_new(circuit, change, uses.operands(change.site))
    });
    random.shuffle(&mut changes);
    budget::spend(CHANGE * changes.len());
    let mut candidates = Vec::from_iter(changes.into_iter().map(|change| Candidate {
        change,
        gain: uses.gain(change),
    }));
    candidates.sort_by_key(|candidate| -candidate.gain);
    candidates
}

fn random_replacement(
    circuit: &Circuit,
    site: usize,
    operands: &[Wire],
    nodes: &[usize],
    random: &mut Rng,
) -> Replacement {
    let earlier = &nodes[..nodes.partition_point(|&node| node < site)];
    let mut among =
        |nodes: &[usize]| Wire::of(nodes[random.usize(..nodes.len())]).negated_if(random.bool());
    let (first, second, any) = (among(earlier), among(earlier), among(nodes));
    let operand = operands[random.usize(..operands.len())];
    let is_latch = site < circuit.first_gate();
    let is_negated = random.bool();
    let gate = |left: Wire, right: Wire, is_negated| Replacement::Gate {
        operands: [left.max(right), left.min(right)],
        is_negated,
    };
    match random.u8(..16) {
        0 => Replacement::Wire(Wire::FALSE.negated_if(is_negated)),
        1 | 2 if !is_latch => Replacement::Wire(operand.negated_if(random.u8(..4) == 0)),
        // The same latch with the other initial value.
        1 => Replacement::Latch {
            next: !operand,
            is_negated: true,
        },
        2..=5 => Replacement::Wire(first),
        6..=10 if !is_latch => gate(operand, first, random.u8(..8) == 0),
        11 | 12 => gate(first, second, is_negated),
        13 => gate(Wire::of(site).negated_if(is_negated), first, is_negated),
        _ => Replacement::Latch {
            next: any,
            is_negated,
        },
    }
}

fn is_new(circuit: &Circuit, change: &Change, operands: &[Wire]) -> bool {
    match change.by {
        Replacement::Wire(wire) => change.site < circuit.nodes() || operands != [wire],
        Replacement::Gate {
            operands: [left, right],
            is_negated,
        } => {
            let is_trivial = right.node() == 0 || left.node() == right.node();
            let is_same = !is_negated && operands.contains(&left) && operands.contains(&right);
            !is_trivial && !is_same
        }
        Replacement::Latch { next, is_negated } => is_negated || operands != [next],
    }
}

/// Which wires each site may read.
struct Sight {
    /// By site: whether it feeds an output that must be blind, and whether it sees a hidden input.
    feeds_blind_output: Vec<bool>,
    sees_input: Vec<bool>,
    allows_latches: bool,
}

impl Sight {
    fn of(circuit: &Circuit, bench: &TestBench) -> Sight {
        let blindness = bench.monitor.blindness;
        let sinks = 0..circuit.outputs.len() + circuit.latches();
        let mut feeds_blind_output = circuit.cone(&circuit.outputs[..blindness.outputs]);
        feeds_blind_output.extend(sinks.clone().map(|sink| sink < blindness.outputs));
        let mut sees_input = Vec::from_iter(
            (0..circuit.first_gate()).map(|node| (1..=blindness.inputs).contains(&node)),
        );
        for operands in &circuit.gates {
            sees_input.push(operands.iter().any(|operand| sees_input[operand.node()]));
        }
        sees_input.extend(sinks.map(|_| false));
        Sight {
            feeds_blind_output,
            sees_input,
            allows_latches: bench.monitor.allows_latches,
        }
    }

    fn allows(&self, Change { site, by }: &Change) -> bool {
        match by {
            Replacement::Latch { .. } => self.allows_latches,
            _ => {
                !self.feeds_blind_output[*site]
                    || by
                        .operands()
                        .iter()
                        .all(|wire| !self.sees_input[wire.node()])
            }
        }
    }
}
