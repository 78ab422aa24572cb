//! The table's variables, and the constraints that make it a machine.

use crate::constraints::GuardLiterals;
use crate::constraints::{Encoder, Int, Lit, Model};
use boundsynth_data::{Bdd, Labelling, Machine, Role, Var};
use boundsynth_games::History;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// What the machine does in one state, on the letters of one input class.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Transition {
    /// One literal for each state; exactly one holds.
    #[serde(rename = "to")]
    pub next: Vec<Lit>,
    /// One literal for each written variable.
    #[serde(rename = "out")]
    pub written: Vec<Lit>,
}

impl Transition {
    /// The first state that the model picks.
    pub fn target(&self, model: &Model) -> usize {
        let picked = self.next.iter().position(|&goes| model.holds(goes));
        picked.unwrap_or(0)
    }
}

pub struct InputClass {
    /// The read letters that share these transitions, and one of them; in a symbolic class, all.
    pub letters: Bdd,
    pub sample: Bdd,
    /// By state.
    pub transitions: Vec<Transition>,
}

/// The number of states is fixed, and input classes are added as their letters turn out to matter.
pub struct MachineTable<'a> {
    pub role: Role<'a>,
    pub labelling: Labelling,
    pub states: usize,
    /// At most so many of them lead to a state that is not a later one.
    pub stepping_back: usize,
    pub input_classes: Vec<InputClass>,
    /// The bits of each state's label; none for a Mealy machine.
    pub labels: Vec<Vec<Lit>>,
    /// Further BDD variables that guards may test.
    parameters: Vec<(Var, Lit)>,
    /// By input class, then state.
    guards: Vec<Option<GuardLiterals>>,
}

impl<'a> MachineTable<'a> {
    /// A table without input classes.
    pub fn new(encoder: &mut Encoder, role: Role<'a>, labelling: Labelling, states: usize) -> Self {
        let mut labels = Vec::new();
        if labelling != Labelling::Edge {
            for state in 0..states {
                labels.push(encoder.booleans(role.writes.vars.len()));
                encoder.name(format_args!("label({state})"), &labels[state]);
            }
        }
        MachineTable {
            role,
            labelling,
            states,
            stepping_back: states,
            input_classes: Vec::new(),
            labels,
            parameters: Vec::new(),
            guards: Vec::new(),
        }
    }

    /// Returns the input class's number.
    pub fn add_input_class(&mut self, encoder: &mut Encoder, letters: Bdd) -> usize {
        let input_class = self.input_classes.len();
        let mut transitions = Vec::new();
        for state in 0..self.states {
            let transition = self.new_transition(encoder, state);
            encoder.name(
                format_args!("next({state},{input_class})"),
                &transition.next,
            );
            encoder.name(
                format_args!("out({state},{input_class})"),
                &transition.written,
            );
            transitions.push(transition);
        }
        self.input_classes.push(InputClass {
            letters,
            sample: self.role.reads.pick(letters),
            transitions,
        });
        self.guards
            .resize_with(self.states * self.input_classes.len(), || None);
        input_class
    }

    /// For a first mover, out(s, i) is label(s). Where targets carry the labels, next(s, i) = s′ ⇒
    /// out(s, i) = label(s′).
    fn new_transition(&self, encoder: &mut Encoder, state: usize) -> Transition {
        let next = encoder.choice(self.states);
        if self.labelling == Labelling::Source {
            return Transition {
                next,
                written: self.labels[state].clone(),
            };
        }
        let written = encoder.booleans(self.role.writes.vars.len());
        for (&goes_there, label) in next.iter().zip(&self.labels) {
            for (&bit, &label_bit) in written.iter().zip(label) {
                encoder.require(&[goes_there, bit], &[label_bit]);
                encoder.require(&[goes_there, label_bit], &[bit]);
            }
        }
        Transition { next, written }
    }

    /// Lets guards from now on test further BDD variables.
    pub fn set_parameters(&mut self, parameters: Vec<(Var, Lit)>) {
        self.parameters = parameters;
        self.guards.fill_with(|| None);
    }

    /// Adds one input class for all letters, whose read signals are these literals. Guards then test them too.
    pub fn add_symbolic_class(&mut self, encoder: &mut Encoder, read: &[Lit]) {
        let input_class = self.add_input_class(encoder, Bdd::TRUE);
        self.input_classes[input_class].sample = Bdd::TRUE;
        let signals = self.role.reads.vars.iter().copied();
        self.set_parameters(signals.zip(read.iter().copied()).collect());
    }

    /// For each edge s → s′ of the partial machine: if it reads i, then next(s, i) = s′ ∧ moves(i, out(s, i)).
    pub fn keep_edges(&mut self, encoder: &mut Encoder, partial: &Machine, input_class: usize) {
        let read = self.input_classes[input_class].sample;
        for (state, edges) in partial.edges.iter().enumerate() {
            for edge in edges.iter().filter(|edge| edge.moves.meets(read)) {
                let domain = self.role.domain(edge.moves);
                let goes_there =
                    self.input_classes[input_class].transitions[state].next[edge.target];
                let guards = self.guards(input_class, state);
                let is_read = guards.conditions(encoder, domain.given(read));
                encoder.require(&is_read, &[goes_there]);
                guards.require(encoder, Lit::TRUE, (edge.moves | !domain).given(read));
            }
        }
    }

    /// The literals for guards over what a transition writes.
    pub fn guards(&mut self, input_class: usize, state: usize) -> &mut GuardLiterals {
        // A first mover writes the same in all input classes, so they share the literals of the first.
        let owner = if self.labelling == Labelling::Source {
            0
        } else {
            input_class
        };
        let bits = &self.input_classes[input_class].transitions[state].written;
        self.guards[owner * self.states + state].get_or_insert_with(|| {
            let written = self
                .role
                .writes
                .vars
                .iter()
                .copied()
                .zip(bits.iter().copied());
            GuardLiterals::new(written.chain(self.parameters.iter().copied()))
        })
    }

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

    /// Beside [`MachineTable::break_symmetry`]: an earlier state leads to each state after the partial machine's. The
    /// solver then need not refute each smaller size as well.
    ///
    /// This loses no behaviour if the input classes have all letters, and some transition is free. A smaller machine can
    /// then be padded: a free transition that is not the first to lead to its target gets a copy of that target.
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
        for state in given.states()..self.states {
            let earlier = self
                .input_classes
                .iter()
                .flat_map(|class| &class.transitions[..state]);
            encoder.require(
                &[],
                &Vec::from_iter(earlier.map(|transition| transition.next[state])),
            );
        }
        // With one free transition among the given states, the others are a chain, of which only the last steps back.
        if open_states == 1 && self.input_classes.len() == 1 {
            let steps_back =
                |&state: &usize| given.edges[state].iter().any(|edge| edge.target <= state);
            self.stepping_back = self
                .states
                .min(1 + (0..given.states()).filter(steps_back).count());
        }
    }

    /// Another order that any machine can be renumbered to have: a history leads to a state t > fixed
    /// only if an earlier one leads to t − 1. If no two of them can share a state, the solver so
    /// refutes one pair at a time, and not each way to put pigeons into holes.
    pub fn order_along(&self, encoder: &mut Encoder, fixed: usize, histories: &[History]) {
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
    }

    /// A third order, for a labelled machine that writes a letter of each of some disjoint sets. The
    /// states that do so follow state 0 in turn, and state 0 may be one of them:
    ///
    /// ```text
    /// condition  ⇒  label(0) ∈ set(j) ∨ label(j) ∈ set(j) ∨ label(j + 1) ∈ set(j)
    /// ```
    pub fn order_by_landmarks(&self, encoder: &mut Encoder, condition: Lit, landmarks: &[Bdd]) {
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
    }

    /// The state after the letter, as one literal for each state.
    fn step(&self, encoder: &mut Encoder, before: &[Lit], letter: Bdd) -> Vec<Lit> {
        let input_class = self
            .input_classes
            .iter()
            .find(|input_class| input_class.letters.meets(letter));
        let after = encoder.choice(self.states);
        for (transition, &is_there) in input_class
            .expect("the letter has a input_class")
            .transitions
            .iter()
            .zip(before)
        {
            for (&goes_there, &is_next) in transition.next.iter().zip(&after) {
                encoder.require(&[is_there, goes_there], &[is_next]);
                encoder.require(&[is_there, is_next], &[goes_there]);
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
    /// predicates for DFA identification*). With the present transitions read row by row, a transition of state
    /// s may lead to t > s + 1 only if an earlier transition leads to t − 1.
    fn order_by_first_mention(&self, encoder: &mut Encoder, fixed: usize) {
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
