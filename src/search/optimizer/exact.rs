//! Asks the solver for the smallest circuit of all, size by size, with the verifier's counterexamples
//! as its constraints.

use crate::backend::Session;
use crate::runtime::Context;
use boundsynth_circuits::{Monitor, Stimulus, Verifier};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::tuning;
use boundsynth_encodings::Encoding;
use boundsynth_encodings::exact_circuit::ExactSynthesis;

pub enum Exact {
    /// No circuit is smaller than this one, or else than the one that is known.
    Least(Option<Circuit>),
    TooLarge,
}

/// `known_size` is asked again and again, since another search may lower it.
pub fn below(context: &Context, monitor: &Monitor, known_size: impl Fn() -> usize) -> Exact {
    let mut stimuli = Vec::new();
    for size in 0..=tuning::exact_size() {
        for latches in 0..=size {
            match known_size() {
                known if known <= size => return Exact::Least(None),
                known if known > 2 * tuning::exact_size() && size > 2 => return Exact::TooLarge,
                _ => {}
            }
            let encoding = ExactSynthesis { monitor, latches };
            if let Some(circuit) = of_shape(context, &encoding, size - latches, &mut stimuli) {
                return Exact::Least(Some(circuit.with_idle_latches(0)));
            }
        }
    }
    Exact::TooLarge
}

fn of_shape(
    context: &Context,
    encoding: &ExactSynthesis,
    gates: usize,
    stimuli: &mut Vec<Stimulus>,
) -> Option<Circuit> {
    let monitor = encoding.monitor;
    let mut session = Session::new(context);
    let circuit = session.encode(|encoder| encoding.encode(encoder, gates));
    let mut verifier = None;
    let mut unused = Vec::from_iter(0..stimuli.len());
    loop {
        let candidate = encoding.decode(&circuit, &session.solve(&[])?)?;
        // An earlier counterexample often serves again, and is cheaper to try than to encode.
        let known = unused
            .iter()
            .position(|&number| stimuli[number].defeats(&candidate, monitor));
        let number = match known {
            Some(place) => unused.remove(place),
            None => {
                let verifier = verifier.get_or_insert_with(|| Verifier::new(monitor, &candidate));
                let Some(counterexample) = verifier.counterexample(&candidate) else {
                    return Some(candidate);
                };
                stimuli.push(counterexample);
                stimuli.len() - 1
            }
        };
        session.encode(|encoder| circuit.require_win(encoder, &stimuli[number]));
    }
}
