//! The sample as state merging needs it: which histories can share a control state.

use super::sample::{Sample, Steps};
use super::term::{Bits, choice_among};
use boundsynth_data::budget::{self, Work};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Bdd, Role};

/// A set of the input letters of the sample.
pub type Letters = u128;

/// The outputs of a step that the examples fix and the specification does not, as bits.
#[derive(Clone, Copy, Default)]
pub struct Output {
    fixed: u64,
    values: u64,
}

impl Output {
    pub fn with(self, other: Output) -> Output {
        Output {
            fixed: self.fixed | other.fixed,
            values: self.values | other.values,
        }
    }

    pub fn contradicts(self, other: Output) -> bool {
        (self.values ^ other.values) & self.fixed & other.fixed != 0
    }
}

/// The sample as a tree of histories. History 0 is the empty one, and history `s + 1` ends with step `s`.
pub struct Histories {
    /// Whether a step writes the output of the state that it leads to. Otherwise each edge has its own.
    pub has_state_outputs: bool,
    /// By step.
    pub letters: Vec<usize>,
    pub outputs: Vec<Output>,
    /// By history: the steps that follow it, and the histories that some continuation tells apart from it.
    pub onward: Vec<Vec<usize>>,
    pub incompatible: Vec<Steps>,
    /// By letter: the histories that go on with it, each with that step.
    pub readers: Vec<Vec<(usize, usize)>>,
    /// For each input, the letters that have it.
    pub inputs: Vec<Letters>,
    /// The steps whose target matters, each with the history before it. Those with the most continuations come first.
    pub order: Vec<(usize, usize)>,
    pub output_cost: Bits,
}

impl Histories {
    /// `None` if there are more letters or outputs than the bit sets hold.
    pub fn new(sample: &Sample, role: Role, has_state_outputs: bool) -> Option<Histories> {
        let mut distinct = Numbering::default();
        let letters = Vec::from_iter(sample.steps.iter().map(|step| distinct.number(step.input)));
        if distinct.len() > Letters::BITS as usize || role.writes.vars.len() > 64 {
            return None;
        }
        let mut onward = vec![Vec::new(); letters.len() + 1];
        let mut readers = vec![Vec::new(); distinct.len()];
        let before = |step: usize| sample.steps[step].parent.map_or(0, |parent| parent + 1);
        let mut sizes = vec![0; onward.len()];
        for step in (0..letters.len()).rev() {
            onward[before(step)].push(step);
            readers[letters[step]].push((before(step), step));
            sizes[before(step)] += 1 + sizes[step + 1];
        }
        let mut order = Vec::from_iter(
            (0..letters.len()).filter(|step| has_state_outputs || sizes[step + 1] > 0),
        );
        order.sort_by_key(|step| std::cmp::Reverse(sizes[step + 1]));
        let having = |guard: Bdd| {
            (0..distinct.len())
                .filter(|&letter| distinct[letter].meets(guard))
                .map(|letter| 1 << letter)
                .sum()
        };
        let written: Numbering<Bdd> = sample.steps.iter().map(|step| step.output).collect();
        let mut histories = Histories {
            has_state_outputs,
            outputs: sample
                .steps
                .iter()
                .map(|step| output(role, step.output, step.allowed, step.right))
                .collect(),
            letters,
            onward,
            incompatible: Vec::new(),
            readers,
            inputs: role.reads.atoms().map(having).collect(),
            order: order.into_iter().map(|step| (before(step), step)).collect(),
            output_cost: 0.5 + choice_among(written.len()),
        };
        histories.find_incompatible(role.first);
        Some(histories)
    }

    pub fn needs_state(&self, history: usize) -> bool {
        self.has_state_outputs || !self.onward[history].is_empty()
    }

    /// Later histories first, since two are incompatible if their continuations by one letter are. A Moore state
    /// has one output for all letters.
    fn find_incompatible(&mut self, is_moore: bool) {
        let count = self.onward.len();
        self.incompatible = vec![Steps::with_capacity(count); count];
        let inner = Vec::from_iter(
            (0..count)
                .rev()
                .filter(|&history| self.needs_state(history)),
        );
        for (place, &one) in inner.iter().enumerate() {
            budget::spend(Work::nanos(20) * place);
            for &other in &inner[..place] {
                let tells_apart = |own: usize, others: usize| {
                    let is_same = self.letters[own] == self.letters[others];
                    (is_same || is_moore) && self.outputs[own].contradicts(self.outputs[others])
                        || is_same && self.incompatible[own + 1][others + 1]
                };
                let enter_differently = self.has_state_outputs
                    && one > 0
                    && self.outputs[one - 1].contradicts(self.outputs[other - 1]);
                if enter_differently
                    || self.onward[one].iter().any(|&own| {
                        self.onward[other]
                            .iter()
                            .any(|&others| tells_apart(own, others))
                    })
                {
                    self.incompatible[one].insert(other);
                    self.incompatible[other].insert(one);
                }
            }
        }
    }
}

/// An output is left out where the specification allows one value, given those before it, or the examples both.
fn output(role: Role, written: Bdd, mut allowed: Bdd, right: Bdd) -> Output {
    let mut output = Output::default();
    for (bit, &var) in role.writes.vars.iter().enumerate() {
        let is_set = written.meets(Bdd::var(var));
        let opposite = allowed & Bdd::literal(var, !is_set);
        let is_fixed = if role.writes.lettered {
            written == right
        } else {
            !opposite.is_false() && !opposite.meets(right)
        };
        output.fixed |= u64::from(is_fixed) << bit;
        output.values |= u64::from(is_fixed && is_set) << bit;
        allowed &= Bdd::literal(var, is_set);
    }
    output
}
