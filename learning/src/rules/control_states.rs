//! Guesses the memory that no signal shows, as a control state after each step of the sample.
//!
//! This is state merging by beam search. A hypothesis costs what it takes to write down each state's guards as a
//! decision tree, so a merge is good if the state still looks at few signals, and not merely if it is possible.

use super::histories::{Histories, Letters, Output};
use super::term::{Bits, choice_among};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::graph::Numbering;
use boundsynth_data::tuning;

/// The control states along the sample. The initial one is 0.
#[derive(Clone)]
pub struct Labelling {
    pub states: usize,
    /// For each step, the state that it leads to, if anything depends on that.
    pub after: Vec<Option<u8>>,
    /// Whether each state has one output, which the steps into it write.
    pub has_state_outputs: bool,
}

/// What a state costs beyond its guards.
const STATE: Bits = 3.0;

#[derive(Clone)]
struct Hypothesis {
    /// By history.
    labels: Vec<Option<u8>>,
    /// By state and letter.
    targets: Vec<Option<u8>>,
    /// By state.
    costs: Vec<Bits>,
    cost: Bits,
}

impl Histories {
    /// The labellings that a beam of this width ends with, the cheapest first.
    pub fn labellings(&self, width: usize) -> Vec<Labelling> {
        let mut start = Hypothesis {
            labels: vec![None; self.onward.len()],
            targets: vec![None; self.readers.len()],
            costs: vec![0.0],
            cost: 0.0,
        };
        start.labels[0] = Some(0);
        let mut beam = vec![start];
        for &(before, step) in &self.order {
            let mut next = Vec::new();
            for hypothesis in beam {
                if hypothesis.labels[step + 1].is_some() {
                    next.push(hypothesis);
                    continue;
                }
                let source = hypothesis.labels[before]
                    .expect("a history has more continuations than a longer one");
                let targets = 0..=hypothesis
                    .costs
                    .len()
                    .min(tuning::control_states().min(255) - 1)
                    as u8;
                next.extend(
                    targets.filter_map(|target| self.with_edge(&hypothesis, source, step, target)),
                );
            }
            next.sort_by(|one, other| one.cost.total_cmp(&other.cost));
            next.truncate(width);
            beam = next;
        }
        beam.into_iter()
            .map(|hypothesis| Labelling::in_order_of_arrival(self, &hypothesis))
            .collect()
    }

    /// Leads the step's letter from the source to the target, with all histories that this moves on. `None` if two
    /// incompatible ones then share a state.
    fn with_edge(
        &self,
        hypothesis: &Hypothesis,
        source: u8,
        step: usize,
        target: u8,
    ) -> Option<Hypothesis> {
        let clashes = |labels: &[Option<u8>], history: usize, state: u8| {
            budget::spend(Work::nanos(20 + labels.len() as u64 / 4));
            self.incompatible[history]
                .ones()
                .any(|other| labels[other] == Some(state))
        };
        if clashes(&hypothesis.labels, step + 1, target) {
            return None;
        }
        let place =
            |state: u8, step: usize| usize::from(state) * self.readers.len() + self.letters[step];
        let mut next = hypothesis.clone();
        if usize::from(target) == next.costs.len() {
            next.costs.push(0.0);
            next.targets
                .resize(next.costs.len() * self.readers.len(), None);
        }
        next.targets[place(source, step)] = Some(target);
        let readers = self.readers[self.letters[step]].iter();
        let taking = readers.filter(|&&(before, _)| next.labels[before] == Some(source));
        let mut arrivals = Vec::from_iter(taking.map(|&(_, step)| (step + 1, target)));
        let mut changed = vec![source];
        let state_cost = STATE
            + if self.has_state_outputs {
                self.output_cost
            } else {
                0.0
            };
        while let Some((history, state)) = arrivals.pop() {
            if !self.needs_state(history) {
                continue;
            }
            if clashes(&next.labels, history, state) {
                return None;
            }
            next.labels[history] = Some(state);
            changed.push(state);
            let onward = self.onward[history].iter();
            arrivals.extend(
                onward.filter_map(|&step| Some((step + 1, next.targets[place(state, step)]?))),
            );
        }
        changed.sort_unstable();
        changed.dedup();
        for state in changed {
            next.costs[usize::from(state)] = state_cost + Guards::of(self, &next, state).cost();
        }
        next.cost = next.costs.iter().sum();
        Some(next)
    }
}

impl Labelling {
    /// Numbers the states breadth first, so that those of a counter come in its order.
    fn in_order_of_arrival(histories: &Histories, hypothesis: &Hypothesis) -> Labelling {
        let mut states = Numbering::default();
        Numbering::starting_with(0).explore(|history: usize, longer| {
            states.extend(hypothesis.labels[history]);
            longer.extend(histories.onward[history].iter().rev().map(|step| step + 1));
        });
        let renumbered = |label: &Option<u8>| label.map(|state| states.number(state) as u8);
        Labelling {
            after: hypothesis.labels[1..].iter().map(renumbered).collect(),
            states: hypothesis.costs.len(),
            has_state_outputs: histories.has_state_outputs,
        }
    }
}

/// What one state is known to do, letter by letter.
struct Guards<'a> {
    histories: &'a Histories,
    state: u8,
    known: Letters,
    targets: &'a [Option<u8>],
    /// For each letter, those with another output, and those with another target.
    differing: Vec<(Letters, Letters)>,
}

fn members(mut letters: Letters) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (letters != 0).then(|| letters.trailing_zeros() as usize)?;
        letters &= letters - 1;
        Some(first)
    })
}

impl<'a> Guards<'a> {
    fn of(histories: &'a Histories, hypothesis: &'a Hypothesis, state: u8) -> Self {
        let count = histories.readers.len();
        let (mut outputs, mut known) = (vec![Output::default(); count], 0);
        let own = histories
            .onward
            .iter()
            .zip(&hypothesis.labels)
            .filter(|(_, label)| **label == Some(state));
        for &step in own.flat_map(|(steps, _)| steps) {
            let (letter, shown) = (histories.letters[step], histories.outputs[step]);
            known |= 1 << letter;
            outputs[letter] = outputs[letter].with(shown);
        }
        let targets = &hypothesis.targets[usize::from(state) * count..][..count];
        let mut differing = vec![(0, 0); count];
        for one in members(known) {
            for other in members(known) {
                let diverge = targets[one]
                    .zip(targets[other])
                    .is_some_and(|(one, other)| one != other);
                differing[one].0 |=
                    Letters::from(outputs[one].contradicts(outputs[other])) << other;
                differing[one].1 |= Letters::from(diverge) << other;
            }
        }
        let known_count = known.count_ones() as u64;
        budget::spend(Work::nanos(
            300 + histories.letters.len() as u64 + known_count * (100 + 5 * known_count),
        ));
        Guards {
            histories,
            state,
            known,
            targets,
            differing,
        }
    }

    fn cost(&self) -> Bits {
        self.tree_cost(self.known, false, false)
    }

    /// An output or a target is paid for at the top of the subtree that shares it. Each test is the one that leaves
    /// the fewest pairs of letters to be told apart.
    fn tree_cost(&self, letters: Letters, has_output: bool, has_target: bool) -> Bits {
        let one_output = members(letters).all(|letter| self.differing[letter].0 & letters == 0);
        let one_target = members(letters).all(|letter| self.differing[letter].1 & letters == 0);
        let mut cost = 1.0;
        if one_output && !has_output && !self.histories.has_state_outputs {
            cost += self.histories.output_cost;
        }
        let one_target = one_target && (one_output || !self.histories.has_state_outputs);
        if one_target && !has_target {
            cost += match members(letters).find_map(|letter| self.targets[letter]) {
                None if self.histories.has_state_outputs => self.histories.output_cost,
                None => 0.0,
                Some(target) if target == self.state => 0.5,
                Some(target) => 1.5 + choice_among(usize::from(target.max(self.state)) + 1),
            };
        }
        if one_output && one_target {
            return cost;
        }
        let pairs_within = |side: Letters| -> u32 {
            let differing = members(side).map(|letter| self.differing[letter]);
            differing
                .map(|(output, target)| ((output | target) & side).count_ones())
                .sum()
        };
        let splits = self
            .histories
            .inputs
            .iter()
            .map(|input| [letters & input, letters & !input]);
        let split = splits
            .filter(|sides| !sides.contains(&0))
            .min_by_key(|sides| pairs_within(sides[0]) + pairs_within(sides[1]));
        let sides = split
            .into_iter()
            .flatten()
            .map(|side| self.tree_cost(side, one_output, one_target));
        cost + choice_among(self.histories.inputs.len()) + sides.sum::<Bits>()
    }
}
