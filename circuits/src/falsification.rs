//! Looks for a counterexample by chance, among hundreds of lassos at once. Where one is found so, it
//! costs far less than from the verifier.

use crate::monitor::Monitor;
use crate::simulation::{LANES, Lanes, Simulation, Stimulus, differing, has_lane, spread};
use boundsynth_data::circuit::Circuit;
use fastrand::Rng;

/// The same shape in all lanes, with different inputs.
struct Bundle {
    steps: Vec<Vec<Lanes>>,
    loop_start: Option<usize>,
}

/// Each try is a bundle of random lassos, or of small variations on a known stimulus.
pub fn falsify(
    circuit: &Circuit,
    monitor: &Monitor,
    known: &[Stimulus],
    tries: usize,
    random: &mut Rng,
) -> Option<Stimulus> {
    let mut simulation = Simulation::new(circuit, monitor, &[]);
    (0..tries).find_map(|_| {
        let Bundle { steps, loop_start } = match random.choice(known).filter(|_| random.u8(..3) > 0)
        {
            Some(stimulus) => variations(stimulus, random),
            None => random_lassos(circuit.inputs, random),
        };
        let losers = simulation.losers_on(&steps, loop_start, spread(true));
        let lane = (0..LANES).find(|&lane| has_lane(&losers, lane))?;
        let in_lane =
            |inputs: &Vec<Lanes>| inputs.iter().map(|input| has_lane(input, lane)).collect();
        Some(Stimulus {
            steps: steps.iter().map(in_lane).collect(),
            loop_start,
        })
    })
}

/// Each bit is set with a chance of one in 2 to the power.
pub fn sparse_word(power: u32, random: &mut Rng) -> u64 {
    (0..power).fold(u64::MAX, |bits, _| bits & random.u64(..))
}

/// In some lanes inputs are seldom set, and in some seldom unset.
fn random_lassos(inputs: usize, random: &mut Rng) -> Bundle {
    let stem = random.usize(..6);
    let length = stem + random.usize(1..5);
    let rare = inputs.max(4).ilog2();
    let mut input = |_| {
        [
            sparse_word(1, random),
            sparse_word(2, random),
            sparse_word(rare, random),
            !sparse_word(rare, random),
        ]
    };
    Bundle {
        steps: (0..length)
            .map(|_| (0..inputs).map(&mut input).collect())
            .collect(),
        loop_start: Some(stem),
    }
}

/// A few inputs are flipped, in single steps or throughout. A finite run is given a loop.
fn variations(stimulus: &Stimulus, random: &mut Rng) -> Bundle {
    let mut steps = stimulus.steps.clone();
    let mut loop_start = stimulus.loop_start.unwrap_or(steps.len() - 1);
    if random.u8(..4) == 0 {
        // Another way on, from some step.
        steps.truncate(random.usize(1..=steps.len()));
        loop_start = random.usize(steps.len().saturating_sub(3)..steps.len());
    }
    let inputs = steps[0].len();
    let [per_input, per_bit] = [inputs, inputs * steps.len()].map(|places| places.max(2).ilog2());
    let throughout = Vec::from_iter((0..inputs).map(|_| {
        [
            0,
            0,
            sparse_word(per_input, random),
            sparse_word(per_input, random),
        ]
    }));
    let mut varied = |(&value, &throughout): (&bool, &Lanes)| {
        let once = [
            sparse_word(per_bit, random),
            sparse_word(per_bit - 1, random),
            sparse_word(per_bit + 1, random),
            0,
        ];
        differing(spread(value), differing(once, throughout))
    };
    Bundle {
        steps: steps
            .iter()
            .map(|step| step.iter().zip(&throughout).map(&mut varied).collect())
            .collect(),
        loop_start: Some(loop_start),
    }
}
