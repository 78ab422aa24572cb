//! Follows a conjunction of formulas and automata along a word, by progression (Bacchus and
//! Kabanza, *Using temporal logics to express search control knowledge for planning*).
//!
//! After a prefix, the *residual* is what the rest of the word must satisfy. It is a conjunction of
//! terms over the marks of the `expansion`, so its size does not grow with the prefix. A prefix is
//! bad exactly if its residual is unsatisfiable. Most often that shows at once, as a term that
//! becomes false.

use crate::circuits::{Obligations, Product};
use crate::cycles::{MarkedGraph, Transition};
use crate::expansion::Expansion;
use crate::functions::{FALSE, Function, Functions, TRUE};
use crate::history::{History, Memory};
use crate::whole_plays::{at_living_steps, over_infinite_words};
use boundsynth_data::circuit::Circuit;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::Words;
use boundsynth_data::omega::Edge;
use boundsynth_data::{Alphabet, Bdd, Controller, Ltl, OmegaAutomaton, Player, Property, Var};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

const MAX_REMEMBERED: usize = 1 << 16;

/// What is known of one letter.
#[derive(Clone)]
pub struct Observation {
    /// By variable; `None` is open.
    pub values: Vec<Option<bool>>,
    /// What else is known of the open ones.
    pub guard: Bdd,
}

#[derive(Clone, Default, Hash)]
pub struct Residual {
    /// The terms that are one mark, and those that offer a choice among marks.
    marks: Vec<Var>,
    choices: Vec<Bdd>,
    /// The latches of the past operators. One that rests on open signals is open, and a term ties
    /// it to them.
    latches: Vec<Option<bool>>,
    /// The marks whose demands the last letter has failed.
    failed: Vec<Var>,
}

impl Residual {
    pub fn is_false(&self) -> bool {
        !self.failed.is_empty()
    }
}

struct Mark {
    /// The conjuncts of what it asks of a letter and of the marks after that.
    demands: Vec<Function>,
    formula: Ltl,
    /// The number of the formula or automaton that it is a part of.
    part: Option<usize>,
}

struct Latch {
    memory: Memory,
    next: Function,
    /// The marks that say that it is false, and true.
    marks: [Var; 2],
}

pub struct Monitor<'a> {
    alphabet: &'a Alphabet,
    /// The marks are the variables from here on, after the signals and those for the past.
    width: Var,
    marks: Vec<Mark>,
    latches: Vec<Latch>,
    roots: Vec<Var>,
    functions: Functions,
    /// What a choice becomes, by the results of its marks' demands.
    progressed: RefCell<FxHashMap<(Bdd, Vec<Function>), Bdd>>,
    supports: RefCell<FxHashMap<Bdd, Vec<Var>>>,
}

impl<'a> Monitor<'a> {
    /// The formulas and automata come with the numbers by which they are blamed.
    pub fn new(
        formulas: &[(usize, &Ltl)],
        automata: &[(usize, &OmegaAutomaton)],
        words: Words,
        alphabet: &'a Alphabet,
    ) -> Self {
        let mut history = History::new(alphabet.width());
        let mut futures = Vec::new();
        for &(part, formula) in formulas {
            futures.push((
                Some(part),
                history.rewrite(&at_living_steps(formula, words)),
            ));
        }
        let ending = over_infinite_words(&Property {
            words,
            ..Property::anything()
        });
        futures.push((
            None,
            Ltl::all(
                history
                    .guesses
                    .iter()
                    .flat_map(Memory::definition)
                    .chain([ending.formula]),
            ),
        ));
        let mut monitor = Monitor {
            alphabet,
            width: history.width,
            marks: Vec::new(),
            latches: Vec::new(),
            roots: Vec::new(),
            functions: Functions::default(),
            progressed: RefCell::default(),
            supports: RefCell::default(),
        };
        for (part, future) in futures {
            let root = monitor.add_formula(&future, part);
            monitor.roots.push(root);
        }
        for &(part, automaton) in automata {
            monitor.add_automaton(automaton, part);
        }
        for memory in history.latches {
            let marks = [false, true]
                .map(|value| monitor.add_formula(&Ltl::signal(memory.var).with_value(value), None));
            let next = monitor
                .functions
                .add(memory.now.to_guard().expect("a latch reads no future"));
            monitor.latches.push(Latch {
                memory,
                next,
                marks,
            });
        }
        monitor
    }

    fn next_mark(&self) -> Var {
        self.width + self.marks.len() as Var
    }

    fn mark(&self, var: Var) -> &Mark {
        &self.marks[(var - self.width) as usize]
    }

    /// Each formula has marks of its own, so that a mark tells whom to blame.
    fn add_formula(&mut self, formula: &Ltl, part: Option<usize>) -> Var {
        let mut expansion = Expansion::new(Words::Infinite, self.next_mark());
        let root = expansion.add_root(formula);
        let obligations = Obligations::of(&mut expansion);
        self.marks
            .extend((expansion.width..expansion.variables()).map(|mark| {
                Mark {
                    demands: obligations
                        .progressions(mark)
                        .map(|demand| self.functions.add(demand))
                        .collect(),
                    formula: expansion.formula_of(mark),
                    part,
                }
            }));
        root
    }

    /// Each state is a mark. No edge leads to one that accepts nothing, so the terms of an
    /// automaton are false or satisfiable.
    fn add_automaton(&mut self, automaton: &OmegaAutomaton, part: usize) {
        let mut mark_sets = Numbering::default();
        let mut transition = |edge: &Edge| Transition {
            letters: edge.guard,
            target: edge.target as u32,
            marks: mark_sets.number(edge.marks.clone()) as u32,
            postponed: 0,
        };
        let takable = |edge: &&Edge| !edge.guard.is_false();
        let transitions = automaton
            .edges
            .iter()
            .map(|edges| edges.iter().filter(takable).map(&mut transition).collect())
            .collect();
        let graph = MarkedGraph {
            transitions,
            mark_sets,
            postponements: vec![Vec::new()],
        };
        let (is_live, first) = (graph.live_nodes(&automaton.acceptance), self.next_mark());
        for edges in automaton.edges.iter() {
            let live = edges.iter().filter(|edge| is_live[edge.target]);
            let demand =
                Bdd::any(live.map(|edge| edge.guard & Bdd::var(first + edge.target as Var)));
            self.marks.push(Mark {
                demands: vec![self.functions.add(demand)],
                formula: Ltl::constant(true),
                part: Some(part),
            });
        }
        self.roots.push(first + automaton.start as Var);
    }

    pub fn start(&self) -> Residual {
        Residual {
            marks: self.roots.clone(),
            latches: self
                .latches
                .iter()
                .map(|latch| Some(latch.memory.at_first))
                .collect(),
            ..Residual::default()
        }
    }

    /// The residual after one more letter, for some values of what is open in it.
    pub fn step(&self, residual: &Residual, letter: &Observation) -> Residual {
        let mut values = letter.values.clone();
        values.resize(self.width as usize, None);
        for (latch, &value) in self.latches.iter().zip(&residual.latches) {
            values[latch.memory.var as usize] = value;
        }
        let mut next = NextResidual {
            width: self.width,
            residual: Residual::default(),
            open: letter.guard,
            open_marks: Vec::new(),
        };
        let functions = &self.functions;
        for &mark in &residual.marks {
            for &demand in &self.mark(mark).demands {
                let mut term = functions.descend(demand, &values);
                while let Some((due, FALSE, rest)) =
                    functions.node(term).filter(|&(var, ..)| var >= self.width)
                {
                    next.residual.marks.push(due);
                    term = rest;
                }
                if term != TRUE {
                    next.add(functions.restricted(term, &values), || vec![mark]);
                }
            }
        }
        for &choice in &residual.choices {
            next.add(self.progress(choice, &values), || choice.support());
        }
        let value = |latch: &Latch| match functions.descend(latch.next, &values) {
            FALSE => Some(false),
            TRUE => Some(true),
            open => {
                let [if_unset, if_set] = latch.marks.map(Bdd::var);
                next.open &= functions.restricted(open, &values).ite(if_set, if_unset);
                None
            }
        };
        next.residual.latches = self.latches.iter().map(value).collect();
        next.finish()
    }

    fn progress(&self, choice: Bdd, values: &[Option<bool>]) -> Bdd {
        let (mut supports, mut known) = (self.supports.borrow_mut(), self.progressed.borrow_mut());
        if known.len() > MAX_REMEMBERED {
            (*supports, *known) = Default::default();
        }
        let marks = supports.entry(choice).or_insert_with(|| choice.support());
        let demands = marks.iter().flat_map(|&mark| &self.mark(mark).demands);
        let results = Vec::from_iter(demands.map(|&demand| self.functions.descend(demand, values)));
        let of_mark = |mark| {
            Bdd::all(
                self.mark(mark)
                    .demands
                    .iter()
                    .map(|&demand| self.functions.restricted(demand, values)),
            )
        };
        match results
            .iter()
            .any(|&result| self.functions.is_open(result, values))
        {
            true => choice.compose(of_mark),
            false => *known
                .entry((choice, results))
                .or_insert_with(|| choice.compose(of_mark)),
        }
    }

    /// Whether some word satisfies the residual. It takes a fixpoint on BDDs.
    pub fn is_satisfiable(&self, residual: &Residual) -> bool {
        !residual.is_false() && self.has_model(residual, |_| true)
    }

    /// The same for the terms of some parts alone.
    fn has_model(&self, residual: &Residual, counts: impl Fn(usize) -> bool) -> bool {
        let mut meaning = |mark: Var| match self.mark(mark) {
            Mark { formula, part, .. } if part.is_none_or(&counts) => formula.clone(),
            _ => Ltl::constant(true),
        };
        let marks = residual.marks.iter().map(|&mark| Ltl::signal(mark));
        let terms = marks.chain(
            residual
                .choices
                .iter()
                .map(|&choice| Ltl::from_guard(choice)),
        );
        let mut conjuncts = vec![Ltl::all(terms).map_signals(&mut meaning)];
        let mut history = History::new(self.width);
        for (Latch { memory, .. }, value) in self.latches.iter().zip(&residual.latches) {
            match *value {
                Some(at_first) => history.latches.push(Memory {
                    at_first,
                    ..memory.clone()
                }),
                None => conjuncts.extend(memory.definition().into_iter().skip(1)),
            }
        }
        // A circuit without outputs leaves all signals free.
        let circuit = Circuit {
            inputs: self.alphabet.inputs.vars.len(),
            ..Circuit::default()
        };
        let anything = Controller {
            player: Player::System,
            circuit,
        };
        Product::new(
            &anything,
            &history,
            self.alphabet,
            &Ltl::all(conjuncts),
            Words::Infinite,
            &[],
            &[],
        )
        .has_play()
    }

    /// The parts that an unsatisfiable residual fails by.
    pub fn blamed(&self, residual: &Residual) -> Vec<usize> {
        let parts_of = |marks: Vec<Var>| {
            let mut parts =
                Vec::from_iter(marks.into_iter().filter_map(|mark| self.mark(mark).part));
            parts.sort_unstable();
            parts.dedup();
            parts
        };
        if residual.is_false() {
            return parts_of(residual.failed.clone());
        }
        let mut needed = parts_of(
            [
                residual.marks.clone(),
                Bdd::joint_support(residual.choices.iter().copied()),
            ]
            .concat(),
        );
        for spare in needed.clone() {
            if !self.has_model(residual, |part| part != spare && needed.contains(&part)) {
                needed.retain(|&part| part != spare);
            }
        }
        needed
    }
}

/// Gathers the terms after a letter.
struct NextResidual {
    width: Var,
    residual: Residual,
    /// The conjunction of the terms that read open variables, since those must agree on them, and
    /// the marks that they come from.
    open: Bdd,
    open_marks: Vec<Var>,
}

impl NextResidual {
    fn add(&mut self, mut term: Bdd, sources: impl FnOnce() -> Vec<Var>) {
        if term.is_false() {
            return self.residual.failed.extend(sources());
        }
        while let Some((var, low, high)) = term.top() {
            if var < self.width {
                self.open &= term;
                return self.open_marks.extend(sources());
            }
            if !low.is_false() {
                return self.residual.choices.push(term);
            }
            self.residual.marks.push(var);
            term = high;
        }
    }

    fn finish(mut self) -> Residual {
        if self.open != Bdd::TRUE {
            let (open, marks): (Vec<Var>, Vec<Var>) = self
                .open
                .support()
                .into_iter()
                .partition(|&var| var < self.width);
            let term = self.open.exists(Bdd::of_vars(&open));
            let forced = Vec::from_iter(
                marks
                    .into_iter()
                    .filter(|&mark| term.implies(Bdd::var(mark))),
            );
            let sources = std::mem::take(&mut self.open_marks);
            // The first mark stands in where only latches are at fault.
            let first = self.width;
            self.add(term.given(Bdd::of_vars(&forced)), || {
                if sources.is_empty() {
                    vec![first]
                } else {
                    sources
                }
            });
            self.residual.marks.extend(forced);
        }
        let Residual { marks, choices, .. } = &mut self.residual;
        marks.sort_unstable();
        marks.dedup();
        if choices.len() > 1 {
            *choices = Numbering::from_iter(choices.drain(..)).into_items();
        }
        self.residual
    }
}
