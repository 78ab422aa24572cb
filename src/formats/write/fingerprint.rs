//! The fingerprint of a strategy. That of a machine depends only on what it does, with signals and
//! letters known by their names. That of a circuit depends on its gates.

use super::formula_text::variable_names;
use crate::model::Fingerprint;
use boundsynth_automata::reduction::without_bisimilar;
use boundsynth_data::graph::Numbering;
use boundsynth_data::recoding::Recoding;
use boundsynth_data::{Alphabet, Bdd, Controller, Machine, Side};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

const PRIME: u128 = (1 << 61) - 1;

fn add(hasher: &mut Xxh3, number: usize) {
    hasher.update(&(number as u64).to_le_bytes());
}

/// The least machine with the same plays is unique but for the order of its states, which a search
/// by the hashes of guards fixes.
pub fn of_machine(machine: &Machine, alphabet: &Alphabet) -> Fingerprint {
    let mut least = without_bisimilar(&Machine::new(machine.player, machine.edges.clone()));
    let mut hasher = Xxh3::new();
    let names = if alphabet.inputs.lettered {
        let sorted = |side: &Side| {
            let mut names = side.names.clone();
            names.sort_unstable();
            names
        };
        let ordered = Alphabet::of_letters(
            sorted(&alphabet.inputs),
            sorted(&alphabet.outputs),
            alphabet.first,
        );
        least = Recoding::new(alphabet, &ordered)
            .expect("the letters are the same")
            .machine(least);
        hasher.update(format!("{:?}", [&ordered.inputs.names, &ordered.outputs.names]).as_bytes());
        variable_names(&ordered)
    } else {
        variable_names(alphabet)
    };
    let mut known = FxHashMap::default();
    Numbering::starting_with(0).explore(|state: usize, states| {
        let edges = least.edges[state].iter();
        let mut edges = Vec::from_iter(
            edges.map(|edge| (hash_of_guard(edge.moves, &names, &mut known), edge.target)),
        );
        edges.sort_unstable();
        add(&mut hasher, edges.len());
        for (guard, target) in edges {
            hasher.update(&guard.to_le_bytes());
            add(&mut hasher, states.number(target));
        }
    });
    Fingerprint(hasher.digest())
}

/// The guard's multilinear polynomial at a point that the names give. That is the same under each
/// order of the variables (Blum, Chandra and Wegman, *Equivalence of free Boolean graphs can be
/// decided probabilistically in polynomial time*).
fn hash_of_guard(guard: Bdd, names: &[String], known: &mut FxHashMap<Bdd, u128>) -> u128 {
    guard.fold(
        known,
        &mut |holds: bool| u128::from(holds),
        &mut |var, low, high| {
            let point =
                u128::from(xxhash_rust::xxh3::xxh3_64(names[var as usize].as_bytes())) % PRIME;
            (low + point * (high + PRIME - low)) % PRIME
        },
    )
}

pub fn of_circuit(controller: &Controller, alphabet: &Alphabet) -> Fingerprint {
    let (circuit, role, names) = (
        &controller.circuit,
        alphabet.role(controller.player),
        variable_names(alphabet),
    );
    let mut hasher = Xxh3::new();
    for &var in role.reads.vars.iter().chain(&role.writes.vars) {
        add(&mut hasher, names[var as usize].len());
        hasher.update(names[var as usize].as_bytes());
    }
    add(&mut hasher, circuit.latches());
    for wire in circuit
        .sinks()
        .chain(circuit.gates.iter().flatten().copied())
    {
        add(&mut hasher, wire.literal());
    }
    Fingerprint(hasher.digest())
}
