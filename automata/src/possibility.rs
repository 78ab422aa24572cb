//! The automata for what a machine must be able to do.

use crate::buchi::Edge;
use crate::parity::MAX_STATES;
use crate::{Buchi, Goal};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::ltl::{Binary, Words};
use boundsynth_data::{Alphabet, Bdd, Ltl, Player, Possibility, Property, budget};

/// A machine has the possibility exactly if these automata say so.
pub struct PossibilityAutomata {
    /// Without `points`, some play must be accepted.
    pub witnesses: Buchi,
    pub points: Option<Points>,
}

/// The points of a play, in classes that leave the same of the assumptions and know the same about
/// the past.
///
/// Let a prefix lead to class k. If `continuations` accepts a play from there from its state
/// `classes` + k, then the witnesses must accept one from their state k.
pub struct Points {
    pub classes: usize,
    /// Its first states are the classes. They read prefixes deterministically, and accept nothing.
    pub continuations: Buchi,
}

/// An automaton for the plays that have the property.
pub fn plays_with(property: &Property, alphabet: &Alphabet) -> Buchi {
    Goal::new(property, alphabet).violations(Player::Environment)
}

/// An automaton for the plays whose first letters are among these.
pub fn plays_starting_with(letters: &[Bdd]) -> Buchi {
    Buchi::explore([0], |place| match letters.get(place) {
        Some(&guard) => vec![Edge {
            guard,
            target: place + 1,
            accepting: false,
        }],
        None => vec![Edge::accepting_loop(place)],
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    /// The prefix so far is of this class.
    Before(usize),
    /// The next letter is the first after a prefix of this class.
    At(usize),
    After(usize),
}

impl PossibilityAutomata {
    /// `assumed` is a formula.
    pub fn new(possibility: &Possibility, assumed: &Property, alphabet: &Alphabet) -> Self {
        let under_assumptions =
            |formula: Ltl| assumed.alike(Ltl::all([assumed.formula.clone(), formula]));
        let formula = possibility.wish.formula.clone();
        if !possibility.is_always {
            return PossibilityAutomata {
                witnesses: plays_with(&under_assumptions(formula), alphabet),
                points: None,
            };
        }
        // One more signal marks the point, so that the formula may look back past it.
        let (mut with_mark, mark) = (alphabet.clone(), alphabet.width());
        with_mark.inputs.vars.push(mark);
        let from_mark = Ltl::signal(mark)
            .negated()
            .binary(Binary::WeakUntil, Ltl::all([Ltl::signal(mark), formula]));
        let marked = Marked {
            automaton: plays_with(&under_assumptions(from_mark), &with_mark),
            mark: Bdd::var(mark),
            alive: match assumed.words {
                Words::Infinite => Bdd::TRUE,
                Words::Finite { alive } => Bdd::var(alive),
            },
        };
        marked.by_classes()
    }

    /// For a machine that does not read these signals, which come as a positive cube.
    pub fn forgetting(self, signals: Bdd) -> Self {
        let forget = |points: Points| Points {
            continuations: points.continuations.forgetting(signals),
            ..points
        };
        PossibilityAutomata {
            witnesses: self.witnesses.forgetting(signals),
            points: self.points.map(forget),
        }
    }

    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        let continuations = self
            .points
            .iter()
            .flat_map(|points| points.continuations.guards());
        self.witnesses.guards().chain(continuations)
    }
}

/// The plays that keep the assumptions, and satisfy the formula from the first marked step on, if
/// there is one.
struct Marked {
    automaton: Buchi,
    mark: Bdd,
    /// A point lies before one of these letters.
    alive: Bdd,
}

impl Marked {
    fn edges(&self, states: &[usize], mark: Bdd) -> Vec<Edge> {
        let edges = states
            .iter()
            .flat_map(|&state| &self.automaton.edges[state]);
        edges
            .map(|edge| Edge {
                guard: edge.guard.given(mark),
                ..*edge
            })
            .collect()
    }

    /// The classes are those of the subset construction.
    fn by_classes(&self) -> PossibilityAutomata {
        let mut subsets = Numbering::starting_with(self.automaton.initial.clone());
        let steps = subsets.explore(|subset, subsets| {
            budget::within(subsets.len(), MAX_STATES, "classes of prefixes");
            let edges = self.edges(&subset, !self.mark).into_iter();
            let (targets, guards): (Vec<usize>, Vec<Bdd>) =
                graph::join_guards(edges.map(|edge| (edge.target, edge.guard)))
                    .into_iter()
                    .unzip();
            let step = |(guard, places): (Bdd, Vec<usize>)| Edge {
                guard,
                target: State::Before(
                    subsets.number(places.into_iter().map(|place| targets[place]).collect()),
                ),
                accepting: false,
            };
            Vec::from_iter(
                graph::overlaps(Bdd::any(guards.iter().copied()), &guards)
                    .into_iter()
                    .map(step),
            )
        });
        let successors = |state: State, mark_at_point: Bdd| {
            let (edges, letters) = match state {
                State::Before(class) => return steps[class].clone(),
                State::At(class) => (self.edges(&subsets[class], mark_at_point), self.alive),
                State::After(own) => (self.edges(&[own], !self.mark), Bdd::TRUE),
            };
            let onward = |edge: Edge| Edge {
                guard: edge.guard & letters,
                ..edge.to(State::After(edge.target))
            };
            edges.into_iter().map(onward).collect()
        };
        let classes = subsets.len();
        let (before, at) = ((0..classes).map(State::Before), (0..classes).map(State::At));
        let continuations = Buchi {
            initial: vec![0],
            ..Buchi::explore(before.chain(at.clone()), |state| {
                successors(state, !self.mark)
            })
        };
        PossibilityAutomata {
            witnesses: Buchi::explore(at, |state| successors(state, self.mark)),
            points: Some(Points {
                classes,
                continuations,
            }),
        }
    }
}
