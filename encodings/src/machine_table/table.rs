//! The table's variables, and the constraints that make it a machine.

use crate::constraints::{Encoder, GuardLiterals, Lit, Model};
use boundsynth_data::{Bdd, Labelling, Machine, Role, Var};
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
    /// The names of its variables start with this.
    pub(crate) name: String,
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
            name: String::new(),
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
                format_args!("{}next({state},{input_class})", self.name),
                &transition.next,
            );
            encoder.name(
                format_args!("{}out({state},{input_class})", self.name),
                &transition.written,
            );
            transitions.push(transition);
        }
        self.add_given_class(letters, transitions);
        input_class
    }

    /// For transitions whose literals the caller has defined.
    pub(crate) fn add_given_class(&mut self, letters: Bdd, transitions: Vec<Transition>) {
        self.input_classes.push(InputClass {
            letters,
            sample: self.role.reads.pick(letters),
            transitions,
        });
        self.guards
            .resize_with(self.states * self.input_classes.len(), || None);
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

    /// Adds one input class for all letters, whose read signals are these literals. Guards then
    /// test them too.
    pub fn add_symbolic_class(&mut self, encoder: &mut Encoder, read: &[Lit]) {
        let input_class = self.add_input_class(encoder, Bdd::TRUE);
        self.input_classes[input_class].sample = Bdd::TRUE;
        let signals = self.role.reads.vars.iter().copied();
        self.set_parameters(signals.zip(read.iter().copied()).collect());
    }

    /// For each edge s → s′ of the partial machine: if it reads i, then next(s, i) = s′ ∧ moves(i,
    /// out(s, i)).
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
        // A first mover writes the same in all input classes, so they share the literals of the
        // first.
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
}
