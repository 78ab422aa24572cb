//! A checked machine as a circuit that has the same states.

use crate::model::{Answer, Decision, Witness, WitnessForm};
use crate::runtime::Context;
use crate::search::effort::CircuitEffort;
use crate::search::verification;
use boundsynth_circuits::{EncodedMachine, Rewirer, StateCodes};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::{Alphabet, Controller, Machine, tuning};

/// With the states in binary, and no search.
pub fn plainly_encoded(machine: &Machine, alphabet: &Alphabet) -> Controller {
    checked(machine, alphabet, &in_binary(machine, alphabet))
}

fn in_binary(machine: &Machine, alphabet: &Alphabet) -> EncodedMachine {
    EncodedMachine::new(
        machine,
        alphabet,
        &StateCodes::binary(machine.states()),
        Work::NONE,
    )
}

fn checked(machine: &Machine, alphabet: &Alphabet, encoded: &EncodedMachine) -> Controller {
    let controller = Controller {
        player: machine.player,
        circuit: encoded.circuit(),
    }
    .cut_off_from_hidden(alphabet);
    verification::require_same_machine(&controller, machine, alphabet);
    controller
}

/// Adds a small circuit for the decision's machine and for each process, if the options want one.
pub fn with_circuit(context: &Context, alphabet: &Alphabet, mut decision: Decision) -> Decision {
    let is_wanted = matches!(
        context.options.form,
        WitnessForm::Circuit | WitnessForm::MachineAndCircuit
    );
    let is_one_machine = matches!(
        decision.witness,
        Witness::Machine(_) | Witness::Learned { .. } | Witness::Processes { .. }
    );
    if !(is_wanted && is_one_machine && context.options.witness) {
        return decision;
    }
    context.publish(Answer::new(decision.clone(), alphabet));
    context.progress("circuit", "encoding the machine");
    let count = 1 + decision.witness.processes().len();
    let encoded = |machine: &Machine, alphabet: &Alphabet| {
        let scale = CircuitEffort::new(&context.options, machine.player).scale;
        Some(checked(
            machine,
            alphabet,
            &smallest(machine, alphabet, scale / (2 * count)),
        ))
    };
    if let Witness::Processes { parts, .. } = &mut decision.witness {
        for part in parts {
            part.controller = encoded(&part.machine, &part.process.alphabet);
        }
    }
    decision.controller = encoded(&decision.witness.machines()[0], alphabet);
    decision
}

fn smallest(machine: &Machine, alphabet: &Alphabet, allowance: Work) -> EncodedMachine {
    let size = |encoded: &EncodedMachine| {
        let circuit = encoded.circuit();
        circuit.latches() + circuit.gates.len()
    };
    let mut found = vec![in_binary(machine, alphabet)];
    _ = budget::attempt(allowance / 4, || {
        for codes in StateCodes::some(
            machine,
            tuning::machine_encodings(),
            &mut fastrand::Rng::with_seed(0),
        ) {
            found.push(EncodedMachine::new(
                machine,
                alphabet,
                &codes,
                Work::UNLIMITED,
            ));
        }
    });
    found.sort_by_key(size);
    for encoded in found.iter_mut().take(tuning::rewired_encodings()) {
        let monitor = encoded.monitor();
        _ = budget::attempt(allowance / 4, || {
            let mut rewirer = Rewirer::new(&monitor, &encoded.logic, Vec::new(), 0);
            while !rewirer.is_exhausted() {
                rewirer.run(Work::millis(2));
                encoded.logic = rewirer.best();
            }
        });
    }
    found
        .into_iter()
        .min_by_key(size)
        .expect("there is the binary one")
}
