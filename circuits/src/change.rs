//! Local changes to a circuit, what they save, and the circuit that results.

use boundsynth_data::circuit::{Builder, Circuit, Wire};

/// What a site carries after a change. Within a step it reads only earlier nodes, or the site's own
/// old value.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Replacement {
    Wire(Wire),
    Gate {
        operands: [Wire; 2],
        is_negated: bool,
    },
    /// A new latch, behind any wire.
    Latch {
        next: Wire,
        is_negated: bool,
    },
}

/// The sites are the nodes, and after them the sinks.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Change {
    pub site: usize,
    pub by: Replacement,
}

impl Replacement {
    pub fn operands(&self) -> &[Wire] {
        match self {
            Replacement::Wire(only) | Replacement::Latch { next: only, .. } => {
                std::slice::from_ref(only)
            }
            Replacement::Gate { operands, .. } => operands,
        }
    }
}

/// How often each site of a circuit is read.
pub struct Uses<'a> {
    circuit: &'a Circuit,
    sinks: Vec<Wire>,
    counts: Vec<u32>,
}

impl<'a> Uses<'a> {
    pub fn of(circuit: &'a Circuit) -> Self {
        let sinks = Vec::from_iter(circuit.sinks());
        let mut counts = vec![0; circuit.nodes()];
        for wire in circuit.gates.iter().flatten().chain(&sinks) {
            counts[wire.node()] += 1;
        }
        Uses {
            circuit,
            sinks,
            counts,
        }
    }

    /// The wires that the site reads now.
    pub fn operands(&self, site: usize) -> &[Wire] {
        match site.checked_sub(self.circuit.nodes()) {
            Some(sink) => &self.sinks[sink..=sink],
            None => self.circuit.operands(site),
        }
    }

    /// The latches and gates that nothing reads after the change. A loop through latches that keeps
    /// only itself alive is not noticed.
    pub fn freed_by(&mut self, Change { site, by }: Change) -> Vec<usize> {
        if by.operands().iter().any(|wire| wire.node() == site) {
            return Vec::new();
        }
        let kept = by.operands().iter().map(|wire| wire.node());
        let mut freed = Vec::from_iter((site < self.circuit.nodes()).then_some(site));
        let mut released = self.operands(site).to_vec();
        let mut done = 0;
        while let Some(node) = released.get(done).map(|wire| wire.node()) {
            done += 1;
            self.counts[node] -= 1;
            let is_unread = self.counts[node] == 0 && kept.clone().all(|other| other != node);
            if is_unread && node != site && node >= self.circuit.first_latch() {
                freed.push(node);
                released.extend(self.circuit.operands(node));
            }
        }
        for wire in released {
            self.counts[wire.node()] += 1;
        }
        freed
    }

    /// By about how much the change makes the circuit smaller.
    pub fn gain(&mut self, change: Change) -> isize {
        self.freed_by(change).len() as isize
            - isize::from(!matches!(change.by, Replacement::Wire(_)))
    }
}

/// The changes must be sorted, and at different sites. `None` if too few latches are idle.
pub fn apply(circuit: &Circuit, changes: &[Change]) -> Option<Circuit> {
    let is_live = circuit.live_nodes();
    let mut idle = (0..circuit.latches()).filter(|latch| !is_live[circuit.first_latch() + latch]);
    let mut builder = Builder::new(circuit.inputs, circuit.latches());
    let mut changes = changes.iter().peekable();
    let mut new_latches = Vec::new();
    let sinks = Vec::from_iter(circuit.sinks());
    let mut images: Vec<Wire> = Vec::new();
    for site in 0..circuit.nodes() + sinks.len() {
        images.push(if site < circuit.first_gate() {
            Wire::of(site)
        } else if let Some([left, right]) = circuit.gates.get(site - circuit.first_gate()) {
            builder.and(left.mapped(&images), right.mapped(&images))
        } else {
            sinks[site - circuit.nodes()].mapped(&images)
        });
        let Some(change) = changes.next_if(|change| change.site == site) else {
            continue;
        };
        images[site] = match change.by {
            Replacement::Wire(wire) => wire.mapped(&images),
            Replacement::Gate {
                operands: [left, right],
                is_negated,
            } => builder
                .and(left.mapped(&images), right.mapped(&images))
                .negated_if(is_negated),
            Replacement::Latch { next, is_negated } => {
                let latch = idle.next()?;
                new_latches.push((latch, next));
                builder.latch(latch).negated_if(is_negated)
            }
        };
    }
    let mut outputs = images[circuit.nodes()..].to_vec();
    let mut next = outputs.split_off(circuit.outputs.len());
    for (latch, wire) in new_latches {
        next[latch] = wire.mapped(&images);
    }
    Some(builder.finish(outputs, next))
}

/// The same gates in another order. A site can be rewired only to earlier nodes, so this opens other
/// changes.
pub fn shuffled(circuit: &Circuit, random: &mut fastrand::Rng) -> Circuit {
    let mut builder = Builder::new(circuit.inputs, circuit.latches());
    let mut images = Vec::from_iter((0..circuit.nodes()).map(Wire::of));
    let mut is_placed =
        Vec::from_iter((0..circuit.nodes()).map(|node| node < circuit.first_gate()));
    let mut todo = Vec::from_iter(circuit.first_gate()..circuit.nodes());
    random.shuffle(&mut todo);
    while let Some(&node) = todo.last() {
        let operands = circuit.operands(node);
        if is_placed[node] {
            todo.pop();
        } else if let Some(waiting) = operands.iter().find(|operand| !is_placed[operand.node()]) {
            todo.push(waiting.node());
        } else {
            images[node] = builder.and(operands[0].mapped(&images), operands[1].mapped(&images));
            is_placed[node] = true;
        }
    }
    let mapped = |wires: &[Wire]| wires.iter().map(|wire| wire.mapped(&images)).collect();
    builder.finish(mapped(&circuit.outputs), mapped(&circuit.next))
}
