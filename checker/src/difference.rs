//! Compares two strategies of one player.
//!
//! They differ on some read letters if both have an edge for each, and no answer to the last suits
//! both. So what one of them leaves open is no difference.

use crate::circuits::Behaviour;
use crate::evidence::{Comparison, Confirmation, Evidence};
use boundsynth_data::circuit::Builder;
use boundsynth_data::circuit::Wire;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::machine::Edge;
use boundsynth_data::{Bdd, Machine, Role, budget};

const MAX_PAIRS: usize = 20_000_000;

/// A breadth-first search of the pairs of states.
pub fn shortest_difference(first: &Machine, second: &Machine, role: Role) -> Comparison {
    let mut pairs = Numbering::starting_with((0, 0));
    // For each pair after the first, an earlier one and the letters that lead on from that.
    let mut parents: Vec<(usize, Bdd)> = vec![(0, Bdd::FALSE)];
    let mut at = 0;
    let read_by =
        |edges: &[Edge]| Vec::from_iter(edges.iter().map(|&edge| (role.domain(edge.moves), edge)));
    while let Some(&(left, right)) = pairs.get(at) {
        budget::within(pairs.len(), MAX_PAIRS, "pairs of states");
        let edges = [&first.edges[left], &second.edges[right]].map(|edges| read_by(edges));
        for (&(own_letters, own), &(other_letters, other)) in graph::pairs(&edges[0], &edges[1]) {
            let letters = own_letters & other_letters & role.reads.proper();
            if letters.is_false() {
                continue;
            }
            let differing = letters & !role.domain(own.moves & other.moves);
            if !differing.is_false() {
                let mut backwards = vec![differing];
                while at > 0 {
                    backwards.push(parents[at].1);
                    at = parents[at].0;
                }
                let lightest = |&letters: &Bdd| role.reads.lightest(letters);
                return Comparison::Different(backwards.iter().rev().map(lightest).collect());
            }
            if pairs.number((own.target, other.target)) == parents.len() {
                parents.push((at, letters));
            }
        }
        at += 1;
    }
    Comparison::Same(Confirmation(Evidence::Proof))
}

/// What the strategy may write in each step, up to a hole.
pub fn answers(behaviour: Behaviour, letters: &[Bdd], role: Role) -> Vec<Bdd> {
    match behaviour {
        Behaviour::Machine(machine) => {
            let step = |state: &mut usize, &letter: &Bdd| {
                let edge = machine.edges[*state]
                    .iter()
                    .find(|edge| edge.moves.meets(letter))?;
                *state = edge.target;
                Some(edge.moves.given(letter))
            };
            letters.iter().scan(0, step).collect()
        }
        Behaviour::Circuit(controller) => {
            let circuit = &controller.circuit;
            let step = |latches: &mut Vec<Wire>, &letter: &Bdd| {
                let read = role
                    .reads
                    .least_values(letter)
                    .into_iter()
                    .map(|value| Wire::FALSE.negated_if(value));
                // On constants, a builder makes no gate and gives constants.
                let step = circuit.step(&mut Builder::new(0, 0), read.chain(latches.drain(..)));
                *latches = step.next;
                let written = Vec::from_iter(step.outputs.iter().map(|&wire| wire == Wire::TRUE));
                Some(role.writes.aliases(role.writes.valuation(&written)))
            };
            letters
                .iter()
                .scan(vec![Wire::FALSE; circuit.latches()], step)
                .collect()
        }
    }
}

/// The two lists of [`answers`] must agree in all steps but the last.
pub fn confirm_difference(first: &[Bdd], second: &[Bdd]) -> Option<Confirmation> {
    let step = first
        .iter()
        .zip(second)
        .position(|(own, other)| !own.meets(*other))?;
    (step + 1 == first.len() && step + 1 == second.len()).then_some(Confirmation(Evidence::Lasso))
}
