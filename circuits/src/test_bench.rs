//! The stimuli on which changes are tried before any is verified: the counterexamples so far, and
//! some random walks.

use crate::change::Change;
use crate::falsification::sparse_word;
use crate::monitor::Monitor;
use crate::simulation::{LANES, Lanes, Simulation, Stimulus, Trial, WORDS, has_lane, spread};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::graph::Numbering;
use boundsynth_data::tuning;
use std::ops::Range;

pub struct TestBench<'a> {
    pub monitor: &'a Monitor,
    /// Those that have lately rejected something come first.
    pub stimuli: Vec<Stimulus>,
}

fn first_lanes(count: usize) -> Lanes {
    std::array::from_fn(|word| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word) as u32))
}

impl TestBench<'_> {
    pub fn add(&mut self, stimulus: Stimulus) {
        self.stimuli.insert(0, stimulus);
        self.stimuli.truncate(tuning::kept_stimuli());
    }

    pub fn fails_newest(&self, circuit: &Circuit) -> bool {
        self.stimuli[0].defeats(circuit, self.monitor)
    }

    /// The changes that each pass alone, in their order. Most fail at once, so the survivors are
    /// packed anew after ever longer stretches.
    pub fn survivors(&mut self, circuit: &Circuit, mut changes: Vec<Change>) -> Vec<Change> {
        let mut rejections = vec![0; self.stimuli.len()];
        let mut start = 0;
        while start < self.stimuli.len() && !changes.is_empty() {
            let end = self.stimuli.len().min(2 * start + 2);
            if start > tuning::screening_stimuli() {
                changes.truncate(LANES);
            }
            changes = self.passing_alone(circuit, &changes, start..end, &mut rejections);
            start = end;
        }
        self.promote(&rejections);
        changes
    }

    /// The changes that each pass the newest stimulus alone.
    pub fn survivors_of_newest(&self, circuit: &Circuit, changes: &[Change]) -> Vec<Change> {
        self.passing_alone(circuit, changes, 0..1, &mut [0])
    }

    fn passing_alone(
        &self,
        circuit: &Circuit,
        changes: &[Change],
        stimuli: Range<usize>,
        rejections: &mut [u32],
    ) -> Vec<Change> {
        let mut survivors = Vec::new();
        for batch in changes.chunks(LANES) {
            let trial = |(lane, &change): (usize, &Change)| Trial {
                change,
                word: lane / 64,
                lanes: 1 << (lane % 64),
            };
            let trials = batch.iter().enumerate().map(trial).collect();
            let passing = self.passing(circuit, trials, batch.len(), stimuli.clone(), rejections);
            survivors.extend(
                (0..batch.len())
                    .filter(|&lane| has_lane(&passing, lane))
                    .map(|lane| batch[lane]),
            );
        }
        survivors
    }

    /// How many of the first `further` changes pass together with the `accepted` ones. Lane k has the
    /// first k + 1 of them.
    pub fn compatible_prefix(
        &self,
        circuit: &Circuit,
        accepted: &[Change],
        further: &[Change],
    ) -> usize {
        let further = &further[..further.len().min(LANES)];
        let from_lane = accepted
            .iter()
            .map(|&change| (0, change))
            .chain(further.iter().copied().enumerate());
        let mut trials = Vec::new();
        for (first, change) in from_lane {
            let lanes = first_lanes(first).map(|word| !word);
            let words = (0..further.len().div_ceil(64)).filter(|&word| lanes[word] != 0);
            trials.extend(words.map(|word| Trial {
                change,
                word,
                lanes: lanes[word],
            }));
        }
        let all = 0..self.stimuli.len();
        let passing = self.passing(
            circuit,
            trials,
            further.len(),
            all.clone(),
            &mut vec![0; all.len()],
        );
        (0..further.len())
            .rev()
            .find(|&lane| has_lane(&passing, lane))
            .map_or(0, |lane| lane + 1)
    }

    fn passing(
        &self,
        circuit: &Circuit,
        mut trials: Vec<Trial>,
        lanes: usize,
        stimuli: Range<usize>,
        rejections: &mut [u32],
    ) -> Lanes {
        trials.sort_by_key(|trial| trial.change.site);
        let mut simulation = Simulation::new(circuit, self.monitor, &trials);
        let mut passing = first_lanes(lanes);
        for number in stimuli {
            let losers = simulation.losers(&self.stimuli[number], passing);
            for word in 0..WORDS {
                rejections[number] += losers[word].count_ones();
                passing[word] &= !losers[word];
            }
            if passing == spread(false) {
                break;
            }
        }
        passing
    }

    /// Moves each stimulus forward that has rejected what the earlier ones let pass.
    fn promote(&mut self, rejections: &[u32]) {
        for place in 1..self.stimuli.len() {
            if rejections[place] > rejections[place / 2] {
                self.stimuli.swap(place, place / 2);
            }
        }
    }

    /// Adds a random run on which the opponent keeps to its assumptions as long as it can. In each
    /// step the lanes try different inputs.
    pub fn add_walk(&mut self, circuit: &Circuit, random: &mut fastrand::Rng) {
        let mut simulation = Simulation::new(circuit, self.monitor, &[]);
        let mut steps = vec![vec![false; circuit.inputs]];
        let mut states = Numbering::starting_with(vec![
            false;
            circuit.latches()
                + self.monitor.circuit.latches()
        ]);
        let mut first_visits = vec![0];
        let mut last_loop = None;
        for length in 1..=tuning::random_walk_steps() {
            let inputs = Vec::from_iter(steps[length - 1].iter().map(|&last| varied(last, random)));
            simulation.step(inputs.iter().copied());
            let mut after = simulation.state.clone();
            simulation.step(inputs.iter().copied());
            let settled = simulation.ruling(Monitor::SETTLED);
            let Some(lane) = random.choice(Vec::from_iter(
                (0..LANES).filter(|&lane| !has_lane(&settled, lane)),
            )) else {
                break;
            };
            steps.push(inputs.iter().map(|input| has_lane(input, lane)).collect());
            let mut values = Vec::new();
            for latch in after.latches.iter_mut().chain(&mut after.monitor) {
                values.push(has_lane(latch, lane));
                *latch = spread(has_lane(latch, lane));
            }
            simulation.state = after;
            match first_visits.get(states.number(values)) {
                Some(&start) => last_loop = Some(start..length),
                None => first_visits.push(length),
            }
        }
        steps.remove(0);
        let last_loop = last_loop.filter(|cycle| 2 * cycle.end > steps.len());
        steps.truncate(
            last_loop
                .as_ref()
                .map_or(tuning::random_walk_steps(), |cycle| cycle.end),
        );
        if !steps.is_empty() {
            self.stimuli.push(Stimulus {
                steps,
                loop_start: last_loop.map(|cycle| cycle.start),
            });
        }
    }
}

/// Values for an input: any, seldom set, or mostly as in the last step.
fn varied(last: bool, random: &mut fastrand::Rng) -> Lanes {
    [
        sparse_word(1, random),
        sparse_word(1, random),
        sparse_word(3, random),
        spread(last)[0] ^ sparse_word(3, random),
    ]
}
