//! Renaming its states gives the same machine, so they are put in one order. Each order here loses
//! no machine.

use super::table::MachineTable;
use crate::constraints::{Encoder, GuardLiterals, Int, Lit};
use boundsynth_data::lower_bound::{History, HistoryStep};
use boundsynth_data::{Bdd, Machine};
use rustc_hash::FxHashMap;

/// Histories by which the states of a machine are ordered.
#[derive(Clone, Default)]
pub struct HistoryOrder {
    pub histories: Vec<History>,
    /// Whether the constraints may also say that no two of them lead to one state.
    pub are_apart: bool,
}

boundsynth_data::portable!(HistoryOrder { histories; are_apart });

impl MachineTable<'_> {
    /// Fixes an order of the states after the `fixed` first ones. Any machine can be renumbered to
    /// have it.
    pub fn break_symmetry(&self, encoder: &mut Encoder, fixed: usize) {
        if self.is_ordered_by_label() {
            self.order_by_label(encoder, fixed);
        } else {
            self.order_by_first_mention(encoder, fixed);
        }
    }

    fn is_ordered_by_label(&self) -> bool {
        !self.labels.is_empty()
            && self.role.writes.lettered
            && self.role.writes.count() >= self.states
    }

    /// Beside [`MachineTable::break_symmetry`]: an earlier state leads to each state after the
    /// partial machine's. The solver then need not refute each smaller size as well.
    ///
    /// This loses no behaviour if the input classes have all letters, and some transition is free.
    /// A smaller machine can then be padded: a free transition that is not the first to lead to its
    /// target gets a copy of that target.
    pub fn use_all_states(&mut self, encoder: &mut Encoder, partial: Option<&Machine>) {
        let no_edges = Machine::new(self.role.player, vec![Vec::new()]);
        let given = partial.unwrap_or(&no_edges);
        let is_open = |state: &usize| self.role.domain(given.moves(*state)) != Bdd::TRUE;
        let open_states = (0..given.states()).filter(is_open).count();
        let has_all_letters =
            Bdd::any(self.input_classes.iter().map(|class| class.letters)) == Bdd::TRUE;
        if open_states == 0 || !has_all_letters || self.is_ordered_by_label() {
            return;
        }
        self.reach_from_earlier(encoder, given.states());
        // With one free transition among the given states, the others are a chain, of which only
        // the last steps back.
        if open_states == 1 && self.input_classes.len() == 1 {
            let steps_back =
                |&state: &usize| given.edges[state].iter().any(|edge| edge.target <= state);
            self.stepping_back = self
                .states
                .min(1 + (0..given.states()).filter(steps_back).count());
        }
    }

    /// An earlier state leads to each state after the `fixed` first ones.
    pub(crate) fn reach_from_earlier(&self, encoder: &mut Encoder, fixed: usize) {
        for state in fixed..self.states {
            let earlier = self
                .input_classes
                .iter()
                .flat_map(|class| &class.transitions[..state]);
            encoder.require(
                &[],
                &Vec::from_iter(earlier.map(|transition| transition.next[state])),
            );
        }
    }

    /// Another order that any machine can be renumbered to have: a history leads to a state t >
    /// fixed only if an earlier one leads to t − 1. If no two of them can share a state, the solver
    /// so refutes one pair at a time, and not each way to put pigeons into holes.
    pub fn order_along(&mut self, encoder: &mut Encoder, fixed: usize, order: &HistoryOrder) {
        let histories = &order.histories;
        let start = Vec::from_iter((0..self.states).map(|state| Lit::constant(state == 0)));
        let mut ends = FxHashMap::from_iter([(&[][..], start)]);
        for history in histories {
            for length in 1..=history.len() {
                if !ends.contains_key(&history[..length]) {
                    let after =
                        self.step(encoder, &ends[&history[..length - 1]], history[length - 1]);
                    ends.insert(&history[..length], after);
                }
            }
        }
        for (place, history) in histories.iter().enumerate() {
            for state in fixed + 1..self.states {
                let mentions = histories[..place]
                    .iter()
                    .map(|earlier| ends[&earlier[..]][state - 1]);
                encoder.require(&[ends[&history[..]][state]], &Vec::from_iter(mentions));
            }
        }
        for state in (0..self.states).filter(|_| order.are_apart) {
            encoder.at_most_one(&Vec::from_iter(
                histories.iter().map(|history| ends[&history[..]][state]),
            ));
        }
    }

    /// A third order, for a labelled machine that writes a letter of each of some disjoint sets.
    /// The states that do so follow state 0 in turn, and state 0 may be one of them:
    ///
    /// ```text
    /// condition  ⇒  label(0) ∈ set(j) ∨ label(j) ∈ set(j) ∨ label(j + 1) ∈ set(j)
    /// ```
    ///
    /// It returns the labels that each state may then have: a state j from 1 on has one of set(j −
    /// 1) or set(j).
    pub fn order_by_landmarks(
        &self,
        encoder: &mut Encoder,
        condition: Lit,
        landmarks: &[Bdd],
    ) -> Vec<Bdd> {
        for (place, &landmark) in landmarks.iter().enumerate() {
            let labels = [0, place, place + 1]
                .into_iter()
                .filter_map(|state| self.labels.get(state));
            let writes_it = |bits: &Vec<Lit>| {
                let does = encoder.boolean();
                let variables = self
                    .role
                    .writes
                    .vars
                    .iter()
                    .copied()
                    .zip(bits.iter().copied());
                GuardLiterals::new(variables).require(encoder, does, landmark);
                does
            };
            let cases = Vec::from_iter(labels.map(writes_it));
            encoder.require(&[condition], &cases);
        }
        let labels = |state: usize| match state {
            1.. if state < landmarks.len() => landmarks[state - 1] | landmarks[state],
            _ => Bdd::TRUE,
        };
        (0..self.states).map(labels).collect()
    }

    /// The state after the step, as one literal for each state.
    fn step(&mut self, encoder: &mut Encoder, before: &[Lit], step: HistoryStep) -> Vec<Lit> {
        let after = encoder.choice(self.states);
        let class = self
            .input_classes
            .iter()
            .position(|class| class.letters.meets(step.letter));
        let class = class.expect("the letter has an input class");
        // The states in which the letter is read.
        let reading = if step.may_wait() {
            encoder.booleans(self.states)
        } else {
            before.to_vec()
        };
        for state in 0..self.states {
            encoder.require(&[before[state]], &[reading[state]]);
            let [ends, goes_on] = [step.until, !step.until].map(|written| {
                [
                    self.guards(class, state).conditions(encoder, written),
                    vec![reading[state]],
                ]
                .concat()
            });
            for (target, &goes_there) in self.input_classes[class].transitions[state]
                .next
                .iter()
                .enumerate()
            {
                encoder.require(&ends, &[!goes_there, after[target]]);
                encoder.require(&ends, &[goes_there, !after[target]]);
                encoder.require(&goes_on, &[!goes_there, reading[target]]);
            }
        }
        after
    }

    /// label(s + 1) ≥ label(s)
    fn order_by_label(&self, encoder: &mut Encoder, fixed: usize) {
        let as_number = |label: &Vec<Lit>| Int::Bits(label.iter().rev().copied().collect());
        let labels: Vec<Int> = self.labels.iter().skip(fixed).map(as_number).collect();
        for pair in labels.windows(2) {
            encoder.require_at_least(&[], &pair[1], &pair[0]);
        }
    }

    /// Breadth-first numbering (Ulyantsev, Zakirzyanov and Shalyto, *BFS-based symmetry breaking
    /// predicates for DFA identification*). With the present transitions read row by row, a
    /// transition of state s may lead to t > s + 1 only if an earlier transition leads to t − 1.
    pub(crate) fn order_by_first_mention(&self, encoder: &mut Encoder, fixed: usize) {
        let mut is_mentioned = vec![Lit::FALSE; self.states];
        for state in 0..self.states {
            for transition in self
                .input_classes
                .iter()
                .map(|input_class| &input_class.transitions[state])
            {
                for target in (fixed.max(state + 1) + 1..self.states).rev() {
                    let previous = target - 1;
                    encoder.require(&[transition.next[target]], &[is_mentioned[previous]]);
                    let is_mentioned_now = encoder.boolean();
                    encoder.require(
                        &[is_mentioned_now],
                        &[is_mentioned[previous], transition.next[previous]],
                    );
                    is_mentioned[previous] = is_mentioned_now;
                }
            }
        }
    }
}
