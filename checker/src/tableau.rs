//! The checker's own tableau, in the manner of Couvreur (*On-the-fly verification of linear
//! temporal logic*).
//!
//! A state is a set of obligations. Their `expansion` is a BDD over the signals and the marks. On
//! given letters, its minimal models are the ways on. A run is accepted if it puts off no
//! eventuality for ever.

use crate::clusters::Clusters;
use crate::expansion::Expansion;
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::ltl::Words;
use boundsynth_data::{Bdd, Ltl, Var, budget};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MAX_CHOICES: usize = 1_000_000;

/// One way on from a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    pub next: usize,
    /// The number of the set of eventualities that it puts off.
    pub postponed: usize,
}

/// What a state demands.
#[derive(Clone)]
struct Demand {
    /// Of the present letter alone.
    now: Bdd,
    /// Of that letter and the marks. Many states share this part.
    lasting: Rc<Clusters>,
}

/// Its states and choices are built as the product with a machine asks for them.
pub struct Tableau {
    expansion: Expansion<Bdd>,
    /// Each as the marks that are due.
    states: Numbering<Vec<Var>>,
    demands: FxHashMap<usize, Demand>,
    conjunctions: FxHashMap<Vec<Var>, Rc<Clusters>>,
    supports: FxHashMap<Bdd, Vec<Var>>,
    pub postponements: Numbering<Vec<Var>>,
    choices: FxHashMap<Bdd, Rc<[Choice]>>,
    signals: Bdd,
}

impl Tableau {
    /// The tableau starts in state 0. The letters that it will be given are over the `other`
    /// signals and its own. The formula must be free of past operators.
    pub fn new(formula: &Ltl, words: Words, mut other: Vec<Var>, width: Var) -> Tableau {
        if let Words::Finite { alive } = words {
            other.push(alive);
        }
        let mut expansion = Expansion::new(words, width);
        let start = expansion.add_root(formula);
        Tableau {
            expansion,
            states: Numbering::starting_with(vec![start]),
            demands: FxHashMap::default(),
            conjunctions: FxHashMap::default(),
            supports: FxHashMap::default(),
            postponements: Numbering::default(),
            choices: FxHashMap::default(),
            signals: Bdd::of_vars(&[&formula.signals()[..], &other].concat()),
        }
    }

    /// What these temporal obligations demand together.
    fn conjunction(&mut self, due: Vec<Var>) -> Rc<Clusters> {
        if let Some(known) = self.conjunctions.get(&due) {
            return known.clone();
        }
        let parts: Vec<Bdd> = due
            .iter()
            .flat_map(|&mark| self.expansion.demands(mark))
            .collect();
        let signals = |part: &Bdd| {
            part.support()
                .into_iter()
                .filter(|&var| var < self.expansion.width)
                .collect()
        };
        for &part in &parts {
            self.supports.entry(part).or_insert_with_key(signals);
        }
        let clusters = Clusters::new(
            parts
                .iter()
                .map(|part| (*part, &self.supports[part][..]))
                .collect(),
            self.signals,
        );
        self.conjunctions
            .entry(due)
            .or_insert(clusters.into())
            .clone()
    }

    fn demand(&mut self, state: usize) -> Demand {
        if let Some(known) = self.demands.get(&state) {
            return known.clone();
        }
        let due = self.states[state].iter();
        let (now, lasting): (Vec<Var>, _) =
            due.partition(|&&mark| self.expansion.is_propositional(mark));
        let now = Bdd::all(
            now.into_iter()
                .flat_map(|mark| self.expansion.demands(mark)),
        );
        let demand = Demand {
            now,
            lasting: self.conjunction(lasting),
        };
        self.demands.entry(state).or_insert(demand).clone()
    }

    /// The least demanding ways on, over all these letters.
    pub fn choices(&mut self, state: usize, letters: Bdd) -> Rc<[Choice]> {
        let Demand { now, lasting } = self.demand(state);
        let marks = if now.meets(letters) {
            lasting.on(now & letters)
        } else {
            Bdd::FALSE
        };
        self.least_models(marks)
    }

    /// The same for each of the letters by itself, where the cube fixes some signals. Each comes
    /// with its letters.
    pub fn choices_by_letter(&mut self, state: usize, cube: Bdd) -> Vec<(Choice, Bdd)> {
        let Demand { now, lasting } = self.demand(state);
        let demand = lasting
            .parts()
            .fold(now.given(cube), |all, part| all & part.given(cube));
        let mut choices = Vec::new();
        for (letters, marks) in demand.split_at(self.expansion.width) {
            choices.extend(
                self.least_models(marks)
                    .iter()
                    .map(|&choice| (choice, letters)),
            );
        }
        graph::join_guards(choices)
    }

    fn least_models(&mut self, marks: Bdd) -> Rc<[Choice]> {
        if let Some(known) = self.choices.get(&marks) {
            return known.clone();
        }
        let least = marks
            .cover(marks, MAX_CHOICES)
            .unwrap_or_else(|| budget::give_up("the checker's tableau branches too widely"));
        let choice = |model: Vec<(Var, bool)>| {
            let vars = model.into_iter().map(|(var, _)| var);
            let (postponed, mut due): (_, Vec<Var>) =
                vars.partition(|&mark| self.expansion.is_postponement(mark));
            // Otherwise each set of pending deadlines would be a state.
            let windows = Vec::from_iter(
                due.iter()
                    .copied()
                    .filter(|&own| self.expansion.is_window(own)),
            );
            due.retain(|&mark| {
                !windows
                    .iter()
                    .any(|&own| self.expansion.is_stricter(own, mark))
            });
            Choice {
                next: self.states.number(due),
                postponed: self.postponements.number(postponed),
            }
        };
        let choices: Rc<[Choice]> = least.into_iter().map(choice).collect();
        self.choices.insert(marks, choices.clone());
        choices
    }

    /// The infinite words that are accepted from the state.
    pub fn obligations(&self, state: usize) -> Ltl {
        Ltl::all(
            self.states[state]
                .iter()
                .map(|&mark| self.expansion.formula_of(mark)),
        )
    }

    /// The letters on which the state has this choice.
    pub fn letters(&mut self, state: usize, Choice { next, postponed }: Choice) -> Bdd {
        let Demand { now, lasting } = self.demand(state);
        let set = |var: &Var| {
            let is_met_by = |&due: &Var| due == *var || self.expansion.is_stricter(due, *var);
            self.states[next].iter().any(is_met_by) || self.postponements[postponed].contains(var)
        };
        let value = |var| {
            if var < self.expansion.width {
                Bdd::var(var)
            } else {
                Bdd::constant(set(&var))
            }
        };
        now & Bdd::all(lasting.parts().map(|part| part.compose(value)))
    }
}
