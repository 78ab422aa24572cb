//! A nondeterministic automaton for a property, on words whose inputs are known and whose outputs
//! are open.

use crate::cycles::{MarkedGraph, Transition};
use crate::history;
use crate::joint::Joint;
use crate::tableau::Tableau;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::lower_bound::{Continuation, HistoryStep};
use boundsynth_data::ltl::Words;
use boundsynth_data::omega::{Acceptance, Mark};
use boundsynth_data::{Alphabet, Bdd, Property, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The product of the formula's tableau with the automata. Its states are numbered as they are met,
/// from the initial one.
pub struct Acceptor<'a> {
    tableau: Tableau,
    joint: Joint<'a>,
    /// The variables that stand for the past. Each run guesses them for itself.
    past: Bdd,
    /// Each is a state of the tableau, and those of the automata.
    states: Numbering<(usize, Vec<usize>)>,
    mark_sets: Numbering<Vec<Mark>>,
    /// By state and input. Their letters are outputs.
    transitions: FxHashMap<(usize, Bdd), Rc<[Transition]>>,
}

/// All runs on one word of inputs.
pub struct Runs {
    pub graph: MarkedGraph,
    /// Each is a state of the acceptor and a place in the word.
    pub nodes: Numbering<(usize, usize)>,
}

impl<'a> Acceptor<'a> {
    /// The property is over infinite words.
    pub fn new(property: &'a Property, alphabet: &Alphabet) -> Self {
        let (formula, width) = history::without_past(&property.formula, alphabet.width());
        let joint = Joint::new(&property.automata);
        Acceptor {
            tableau: Tableau::new(&formula, Words::Infinite, Vec::new(), width),
            past: Bdd::of_vars(&Vec::<Var>::from_iter(alphabet.width()..width)),
            states: Numbering::starting_with((0, joint.start())),
            joint,
            mark_sets: Numbering::default(),
            transitions: FxHashMap::default(),
        }
    }

    pub fn acceptance(&self) -> Acceptance {
        self.joint.acceptance()
    }

    fn transitions(&mut self, state: usize, input: Bdd) -> Rc<[Transition]> {
        if let Some(known) = self.transitions.get(&(state, input)) {
            return known.clone();
        }
        let (obligations, automata) = self.states[state].clone();
        let (choices, edges) = (
            self.tableau.choices_by_letter(obligations, input),
            self.joint.edges(&automata, input),
        );
        let mut transitions = Vec::new();
        for ((choice, outputs), edge) in graph::pairs(&choices, &edges) {
            let letters = outputs.exists(self.past) & edge.guard.given(input);
            if !letters.is_false() {
                transitions.push(Transition {
                    letters,
                    target: self.states.number((choice.next, edge.targets.clone())) as u32,
                    marks: self.mark_sets.number(edge.marks.clone()) as u32,
                    postponed: choice.postponed as u32,
                });
            }
        }
        self.transitions
            .entry((state, input))
            .or_insert(transitions.into())
            .clone()
    }

    /// The runs from these states on the word, whose outputs stay among some. The first nodes are
    /// those of the states.
    pub fn runs(&mut self, states: &[usize], word: &Continuation, outputs: Bdd) -> Runs {
        let mut nodes = Numbering::from_iter(states.iter().map(|&state| (state, 0)));
        let transitions = nodes.explore(|(state, place), nodes| {
            let (input, next) = word
                .stem
                .get(place)
                .map_or((word.tail, place), |&input| (input, place + 1));
            let all = self.transitions(state, input);
            let taken = all.iter().filter(|own| own.letters.meets(outputs));
            let moved = |own: &Transition| Transition {
                target: nodes.number((own.target as usize, next)) as u32,
                ..*own
            };
            taken.map(moved).collect()
        });
        let graph = MarkedGraph {
            transitions,
            mark_sets: self.mark_sets.clone(),
            postponements: self.tableau.postponements.to_vec(),
        };
        Runs { graph, nodes }
    }

    /// The states after the step, unless an accepted run may wait in it for ever.
    pub fn after(
        &mut self,
        states: &[usize],
        HistoryStep { letter, until }: HistoryStep,
    ) -> Option<Vec<usize>> {
        let constant = Continuation {
            stem: Vec::new(),
            tail: letter,
        };
        let waiting = self.runs(states, &constant, !until);
        let mut targets = Numbering::default();
        for &(state, _) in waiting.nodes.iter() {
            let all = self.transitions(state, letter);
            let ending = all.iter().filter(|own| own.letters.meets(until));
            targets.extend(ending.map(|own| own.target as usize));
        }
        (!waiting.graph.has_accepted_cycle(&self.acceptance())).then(|| targets.into_items())
    }
}
