//! Automata as latches: the state of a deterministic one in binary, that of a nondeterministic one
//! as a subset.

use crate::arena::condition::Condition;
use boundsynth_automata::parity::Step;
use boundsynth_automata::past_monitor::PastMonitor;
use boundsynth_automata::{Buchi, Parity, bisimulation};
use boundsynth_data::bdd::Cube;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Bdd, Var};

/// The edges from the states with some values of latches, on some letters.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    /// Over the numbers of the latches.
    pub latches: Cube,
    pub guard: Bdd,
}

impl Term {
    /// These letters, in any state.
    pub fn on(guard: Bdd) -> Term {
        Term {
            latches: Vec::new(),
            guard,
        }
    }

    /// Any letter, in the states where the latch has this value.
    pub fn latch_is(latch: Var, value: bool) -> Term {
        Term {
            latches: vec![(latch, value)],
            guard: Bdd::TRUE,
        }
    }
}

/// A set of edges, as a sum of products.
pub type Terms = Vec<Term>;

/// One bit of the game's state.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Latch {
    pub initial: bool,
    /// The edges after which it is set.
    pub next: Terms,
    /// Each of these gates sets it too.
    pub set_by: Vec<GateId>,
    /// It records that something has happened, such as the failure of a safety property, and stays
    /// set.
    pub is_sticky: bool,
}

/// It reads one letter in each round. Its state is that of the game.
#[derive(Default)]
pub struct LatchNetwork {
    pub latches: Vec<Latch>,
    /// Each comes after its operands.
    pub gates: Numbering<Gate>,
}

pub type GateId = usize;

/// Logic that would be too large as one sum of products.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Gate {
    Terms(Terms),
    Not(GateId),
    All(Vec<GateId>),
}

/// The states of a deterministic automaton that have latches, each with its values of those.
pub struct CodedStates<'a> {
    automaton: &'a Parity,
    states: Numbering<usize>,
    codes: Vec<Cube>,
}

impl CodedStates<'_> {
    /// The edges on which the automaton takes a wanted step.
    pub fn steps(&self, is_wanted: impl Fn(&Step) -> bool) -> Terms {
        let term = |(&state, code): (&usize, &Cube)| {
            let wanted = self.automaton.steps[state]
                .iter()
                .filter(|step| is_wanted(step));
            Term {
                latches: code.clone(),
                guard: Bdd::any(wanted.map(|step| step.guard)),
            }
        };
        self.states
            .iter()
            .zip(&self.codes)
            .map(term)
            .filter(|term| !term.guard.is_false())
            .collect()
    }
}

/// A prefix code without spare words, so that every valuation of the latches is a state. The first
/// word is the longest.
fn prefix_code(count: usize, first_latch: Var) -> Vec<Cube> {
    fn add_words(count: usize, latch: Var, prefix: &mut Cube, words: &mut Vec<Cube>) {
        if count <= 1 {
            return words.push(prefix.clone());
        }
        let lower = count.next_power_of_two() / 2;
        for (value, count) in [(false, lower), (true, count - lower)] {
            prefix.push((latch, value));
            add_words(count, latch + 1, prefix, words);
            prefix.pop();
        }
    }
    let mut words = Vec::new();
    add_words(count, first_latch, &mut Vec::new(), &mut words);
    words
}

impl LatchNetwork {
    /// The monitor's latches, for the letters in `care`.
    pub fn of_monitor(monitor: &PastMonitor, care: Bdd) -> LatchNetwork {
        let latches = monitor.latches.iter().map(|latch| Latch {
            initial: latch.initial,
            next: vec![Term::on(latch.next.given(care))],
            ..Latch::default()
        });
        LatchNetwork {
            latches: latches.collect(),
            ..LatchNetwork::default()
        }
    }

    pub fn gate(&mut self, gate: Gate) -> GateId {
        self.gates.number(gate)
    }

    pub fn any(&mut self, gates: Vec<GateId>) -> GateId {
        let negations = gates
            .into_iter()
            .map(|gate| self.gate(Gate::Not(gate)))
            .collect();
        let none = self.gate(Gate::All(negations));
        self.gate(Gate::Not(none))
    }

    pub fn latch_is(&mut self, latch: Var, value: bool) -> GateId {
        self.gate(Gate::Terms(vec![Term::latch_is(latch, value)]))
    }

    /// The terms that the gate is built from.
    pub fn terms_under(&self, gate: GateId) -> Terms {
        let mut terms = Vec::new();
        Numbering::starting_with(gate).explore(|gate, found| match &self.gates[gate] {
            Gate::Terms(own) => terms.extend_from_slice(own),
            Gate::Not(operand) => found.extend([*operand]),
            Gate::All(operands) => found.extend(operands.iter().copied()),
        });
        terms
    }

    /// Adds a latch that stays set once one of the edges was taken, or one of the gates has held.
    pub fn add_sticky_latch(&mut self, mut next: Terms, set_by: Vec<GateId>) -> Var {
        let latch = self.latches.len() as Var;
        next.push(Term::latch_is(latch, true));
        self.latches.push(Latch {
            initial: false,
            next,
            set_by,
            is_sticky: true,
        });
        latch
    }

    /// The condition that no edge of `failure` is ever taken, and none of the gates ever holds.
    pub fn add_error_latch(&mut self, failure: Terms, gates: Vec<GateId>) -> Condition<Terms> {
        let has_failed = self.add_sticky_latch(failure, gates);
        Condition::Settles(vec![Term::latch_is(has_failed, false)])
    }

    /// Adds latches for the kept states of an automaton, among which is its initial state 0. A step
    /// to any other state leads anywhere, which makes the guards smaller.
    pub fn add_states<'a>(
        &mut self,
        automaton: &'a Parity,
        is_kept: impl Fn(usize) -> bool,
    ) -> CodedStates<'a> {
        let states: Numbering<usize> = (0..automaton.states())
            .filter(|&state| is_kept(state))
            .collect();
        let codes = prefix_code(states.len(), self.latches.len() as Var);
        self.latches
            .resize(self.latches.len() + codes[0].len(), Latch::default());
        for (&state, source) in states.iter().zip(&codes) {
            let mut kept_guards = Vec::new();
            let mut settings = Vec::new();
            for step in &automaton.steps[state] {
                let Some(target) = states.find(&step.target) else {
                    continue;
                };
                kept_guards.push(step.guard);
                let set_latches = codes[target].iter().filter(|&&(_, value)| value);
                settings.extend(set_latches.map(|&(latch, _)| (latch, step.guard)));
            }
            let care = Bdd::any(kept_guards);
            for (latch, guard) in graph::join_guards(settings) {
                self.latches[latch as usize].next.push(Term {
                    latches: source.clone(),
                    guard: guard.given(care),
                });
            }
        }
        CodedStates {
            automaton,
            states,
            codes,
        }
    }

    /// Adds an automaton that starts in state 0, and returns its acceptance condition.
    pub fn add_parity(&mut self, automaton: &Parity) -> Condition<Terms> {
        let coded = self.add_states(automaton, |_| true);
        if let Some(is_accepting) = automaton.weak_acceptance() {
            let accepting = coded
                .codes
                .into_iter()
                .zip(is_accepting)
                .filter(|&(_, is_accepting)| is_accepting);
            return Condition::Settles(
                accepting
                    .map(|(latches, _)| Term {
                        latches,
                        guard: Bdd::TRUE,
                    })
                    .collect(),
            );
        }
        let mut priorities = automaton
            .recurring_priorities(&automaton.components())
            .concat();
        priorities.sort_unstable();
        priorities.dedup();
        // From the least priority up, each overrules those below it if it recurs.
        let mut condition = Condition::Settles(vec![Term::on(Bdd::constant(
            priorities[0].is_multiple_of(2),
        ))]);
        for &priority in &priorities[1..] {
            let recurs = Condition::Recurs(coded.steps(|step| step.priority == priority));
            condition = if priority.is_multiple_of(2) {
                Condition::any([recurs, condition])
            } else {
                Condition::All(vec![recurs.negated(), condition])
            };
        }
        condition
    }

    /// Adds an automaton that rejects exactly when it leaves the safe states, and returns the edges
    /// on which it does.
    pub fn add_safety(&mut self, automaton: &Parity, is_safe: &[bool]) -> Terms {
        if !is_safe[0] {
            return vec![Term::on(Bdd::TRUE)];
        }
        self.add_states(automaton, |state| is_safe[state])
            .steps(|step| !is_safe[step.target])
    }

    /// Adds the subset construction for an automaton that accepts only by reaching a state that
    /// accepts everything, and returns the edges on which it first does. What follows such an edge
    /// has no meaning.
    pub fn add_subsets(&mut self, automaton: &Buchi) -> Terms {
        if automaton
            .initial
            .iter()
            .any(|&state| automaton.accepts_everything(state))
        {
            return vec![Term::on(Bdd::TRUE)];
        }
        let waiting_states =
            || (0..automaton.states()).filter(|&state| !automaton.accepts_everything(state));
        let mut latch_of = vec![None; automaton.states()];
        for state in waiting_states() {
            let initial = automaton.initial.contains(&state);
            let loops_or_accepts = automaton.edges[state]
                .iter()
                .filter(|edge| edge.target == state || automaton.accepts_everything(edge.target));
            // A state that is in every subset until the automaton accepts needs no latch.
            if !(initial && Bdd::any(loops_or_accepts.map(|edge| edge.guard)) == Bdd::TRUE) {
                latch_of[state] = Some(self.latches.len() as Var);
                self.latches.push(Latch {
                    initial,
                    ..Latch::default()
                });
            }
        }
        let mut accepting = Terms::new();
        for state in waiting_states() {
            for edge in &automaton.edges[state] {
                let term = Term {
                    latches: latch_of[state].iter().map(|&latch| (latch, true)).collect(),
                    guard: edge.guard,
                };
                match latch_of[edge.target] {
                    Some(latch) => self.latches[latch as usize].next.push(term),
                    None if automaton.accepts_everything(edge.target) => accepting.push(term),
                    None => {}
                }
            }
        }
        accepting
    }

    /// Adds the subset construction for a trimmed automaton of a safety formula, and returns the
    /// states in which no run is left. If some always are, one is infinite by König's lemma, and
    /// each of its prefixes has an accepted continuation.
    pub fn add_runs(&mut self, automaton: &Buchi) -> Term {
        let first = self.latches.len();
        self.latches
            .extend((0..automaton.states()).map(|state| Latch {
                initial: automaton.initial.contains(&state),
                ..Latch::default()
            }));
        for (state, edges) in automaton.edges.iter().enumerate() {
            for edge in edges {
                self.latches[first + edge.target].next.push(Term {
                    latches: vec![((first + state) as Var, true)],
                    guard: edge.guard,
                });
            }
        }
        Term {
            latches: (first..self.latches.len())
                .map(|latch| (latch as Var, false))
                .collect(),
            guard: Bdd::TRUE,
        }
    }

    /// Merges latches that always agree: those that start alike and are set alike, once merged. The
    /// first `pinned` keep their numbers, since guards refer to them.
    pub fn without_duplicates(
        &self,
        condition: &Condition<Terms>,
        pinned: usize,
    ) -> (LatchNetwork, Condition<Terms>) {
        let renamed_latch = |latch: usize, class: &[usize]| Latch {
            next: renamed(&self.latches[latch].next, class),
            set_by: self.latches[latch].set_by.clone(),
            ..self.latches[latch]
        };
        let sources = |latch: usize| {
            let literals = self.latches[latch]
                .next
                .iter()
                .flat_map(|term| &term.latches);
            literals.map(|&(source, _)| source as usize)
        };
        let signature =
            |latch: usize, class: &[usize]| (latch.min(pinned), renamed_latch(latch, class));
        let class = bisimulation::refine(self.latches.len(), sources, signature);
        let mut merged = LatchNetwork::default();
        let mut new_gates: Vec<GateId> = Vec::new();
        for gate in self.gates.iter() {
            new_gates.push(merged.gate(match gate {
                Gate::Terms(terms) => Gate::Terms(renamed(terms, &class)),
                Gate::Not(operand) => Gate::Not(new_gates[*operand]),
                Gate::All(operands) => {
                    Gate::All(operands.iter().map(|&gate| new_gates[gate]).collect())
                }
            }));
        }
        for members in graph::members(&class) {
            let mut latch = renamed_latch(members[0], &class);
            latch
                .set_by
                .iter_mut()
                .for_each(|gate| *gate = new_gates[*gate]);
            merged.latches.push(latch);
        }
        (merged, condition.map(&mut |terms| renamed(terms, &class)))
    }
}

/// The terms with each latch replaced by its class, in a canonical order.
fn renamed(terms: &Terms, class: &[usize]) -> Terms {
    let rename = |term: &Term| Term {
        latches: term
            .latches
            .iter()
            .map(|&(latch, value)| (class[latch as usize] as Var, value))
            .collect(),
        guard: term.guard,
    };
    let mut terms: Terms = terms.iter().map(rename).collect();
    terms.sort_unstable();
    terms
}
