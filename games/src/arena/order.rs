//! A first variable order that keeps related signals and latches close (Aloul, Markov and Sakallah,
//! *FORCE: a fast and easy-to-implement variable-ordering heuristic*).

use crate::arena::latches::{Gate, GateId, LatchNetwork, Terms};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Var, tuning};

/// Signals keep their numbers, and the latches follow them. Sticky latches come first in the order,
/// since they switch whole parts off.
pub fn initial_order(circuit: &LatchNetwork, width: Var) -> Vec<Var> {
    let is_sticky = |var: Var| var >= width && circuit.latches[(var - width) as usize].is_sticky;
    let groups = related_variables(circuit, width, is_sticky);
    let mut order: Vec<Var> = (0..width + circuit.latches.len() as Var).collect();
    let mut places: Vec<f64> = order.iter().map(|&var| f64::from(var)).collect();
    for round in 0..tuning::ordering_rounds() {
        // Latches have no place of their own at first.
        move_to_centres(&mut places, &groups, |var| round > 0 || var < width);
        order.sort_by(|&first, &second| places[first as usize].total_cmp(&places[second as usize]));
        for (level, &var) in order.iter().enumerate() {
            places[var as usize] = level as f64;
        }
    }
    order.sort_by_key(|&var| !is_sticky(var));
    order
}

/// For each term or gate that sets a latch: that latch, and what it reads.
fn related_variables(
    circuit: &LatchNetwork,
    width: Var,
    is_sticky: impl Fn(Var) -> bool,
) -> Vec<Vec<Var>> {
    let mut groups = Vec::new();
    for (latch, own) in circuit.latches.iter().zip(width..) {
        let gates = narrow_parts(circuit, &latch.set_by);
        for terms in latch
            .next
            .iter()
            .map(|term| vec![term.clone()])
            .chain(gates)
        {
            let mut group = Bdd::joint_support(terms.iter().map(|term| term.guard));
            let latches = terms
                .iter()
                .flat_map(|term| &term.latches)
                .map(|&(latch, _)| width + latch);
            group.extend(latches.chain([own]).filter(|&var| !is_sticky(var)));
            group.sort_unstable();
            group.dedup();
            groups.push(group);
        }
    }
    groups.sort_unstable();
    groups.dedup();
    groups.retain(|group| group.len() > 1);
    groups
}

/// The terms under each of the gates, or if those are many, under each of its operands.
fn narrow_parts(circuit: &LatchNetwork, gates: &[GateId]) -> Vec<Terms> {
    let parts = Numbering::from_iter(gates.iter().copied()).explore(|gate, found| {
        let terms = circuit.terms_under(gate);
        match &circuit.gates[gate] {
            Gate::Not(operand) if terms.len() > tuning::ordering_terms() => {
                found.extend([*operand]);
            }
            Gate::All(operands) if terms.len() > tuning::ordering_terms() => {
                found.extend(operands.iter().copied());
            }
            _ => return Some(terms),
        }
        None
    });
    parts.into_iter().flatten().collect()
}

/// Moves each variable to the mean of its groups' centres of gravity. Small groups count more.
fn move_to_centres(places: &mut [f64], groups: &[Vec<Var>], has_place: impl Fn(Var) -> bool) {
    let mut sums = vec![0.0; places.len()];
    let mut weights = vec![0.0; places.len()];
    for group in groups {
        let placed = || group.iter().filter(|&&var| has_place(var));
        let count = placed().count();
        if count == 0 {
            continue;
        }
        let centre = placed().map(|&var| places[var as usize]).sum::<f64>() / count as f64;
        let weight = 1.0 / (group.len() * group.len()) as f64;
        for &var in group {
            sums[var as usize] += centre * weight;
            weights[var as usize] += weight;
        }
    }
    for (var, place) in places
        .iter_mut()
        .enumerate()
        .filter(|&(var, _)| weights[var] > 0.0)
    {
        *place = sums[var] / weights[var];
    }
}
