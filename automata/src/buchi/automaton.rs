//! Büchi automata with acceptance on edges, and their products.

use crate::parity::{MAX_STATES, Parity};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::{Alphabet, Bdd, Lasso, Machine, budget};

/// While an automaton is explored, a target is a state of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge<State = usize> {
    pub guard: Bdd,
    pub target: State,
    pub accepting: bool,
}

impl<State> Edge<State> {
    /// The same edge with another target.
    pub fn to<Other>(&self, target: Other) -> Edge<Other> {
        Edge {
            guard: self.guard,
            target,
            accepting: self.accepting,
        }
    }

    /// The one edge of a state that accepts everything.
    pub fn accepting_loop(state: State) -> Self {
        Edge {
            guard: Bdd::TRUE,
            target: state,
            accepting: true,
        }
    }
}

/// It accepts a word if some run on it takes accepting edges infinitely often.
#[derive(Clone, Debug, Default)]
pub struct Buchi {
    pub initial: Vec<usize>,
    pub edges: Vec<Vec<Edge>>,
}

impl Buchi {
    /// The part of an implicit automaton that is reachable from `initial`.
    pub fn explore<S: Clone + Eq + std::hash::Hash>(
        initial: impl IntoIterator<Item = S>,
        mut successors: impl FnMut(S) -> Vec<Edge<S>>,
    ) -> Buchi {
        let mut states: Numbering<S> = initial.into_iter().collect();
        let initial = (0..states.len()).collect();
        let edges = states.explore(|state, states| {
            budget::within(states.len(), MAX_STATES, "automaton states");
            let live = successors(state)
                .into_iter()
                .filter(|edge| !edge.guard.is_false());
            let keyed = live.map(|edge| ((states.number(edge.target), edge.accepting), edge.guard));
            let edge = |((target, accepting), guard)| Edge {
                guard,
                target,
                accepting,
            };
            graph::join_guards(keyed).into_iter().map(edge).collect()
        });
        Buchi { initial, edges }
    }

    /// Where odd priorities lie above an even one, a run may guess that they are over. It moves to
    /// a copy of the component that has that even priority as its *ceiling*, and accepts when it
    /// recurs.
    pub fn from_parity(parity: &Parity) -> Buchi {
        let component = parity.components();
        let priorities = parity.recurring_priorities(&component);
        Buchi::explore(
            [(parity.start, None)],
            |(state, ceiling): (usize, Option<u32>)| {
                let greatest_odd = priorities[component[state]]
                    .iter()
                    .copied()
                    .rfind(|priority| priority % 2 == 1);
                let mut edges = Vec::new();
                for step in &parity.steps[state] {
                    let mut add = |ceiling, accepting| {
                        edges.push(Edge {
                            guard: step.guard,
                            target: (step.target, ceiling),
                            accepting,
                        });
                    };
                    let stays = component[step.target] == component[state];
                    let priority = Some(step.priority);
                    if ceiling.is_none() {
                        add(None, stays && priority > greatest_odd);
                        if stays && step.priority % 2 == 0 && priority < greatest_odd {
                            add(priority, false);
                        }
                    } else if stays && priority <= ceiling {
                        add(ceiling, priority == ceiling);
                    }
                }
                edges
            },
        )
    }

    pub fn states(&self) -> usize {
        self.edges.len()
    }

    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        self.edges.iter().flatten().map(|edge| edge.guard)
    }

    /// The targets of the edges, each with whether the edge accepts.
    pub fn marked_targets(&self, state: usize) -> impl Iterator<Item = (usize, bool)> {
        self.edges[state]
            .iter()
            .map(|edge| (edge.target, edge.accepting))
    }

    pub fn components(&self) -> Vec<usize> {
        graph::components(self.states(), |state| {
            self.edges[state].iter().map(|edge| edge.target)
        })
    }

    /// Whether the state has an accepting loop on every letter.
    pub fn accepts_everything(&self, state: usize) -> bool {
        self.edges[state].contains(&Edge::accepting_loop(state))
    }

    /// It accepts a word if some values of these signals make it one that was accepted. The signals
    /// come as a positive cube, and the states keep their numbers.
    pub fn forgetting(mut self, signals: Bdd) -> Buchi {
        for edge in self.edges.iter_mut().flatten() {
            edge.guard = edge.guard.exists(signals);
        }
        self
    }

    /// The same with fewer states, where that makes some alike.
    pub fn projected(self, signals: Bdd) -> Buchi {
        match signals {
            Bdd::TRUE => self,
            _ => self.forgetting(signals).reduced(),
        }
    }

    pub fn union(mut self, other: Buchi) -> Buchi {
        let offset = self.states();
        self.initial
            .extend(other.initial.iter().map(|state| state + offset));
        let shift = |edge: Edge| Edge {
            target: edge.target + offset,
            ..edge
        };
        self.edges.extend(
            other
                .edges
                .into_iter()
                .map(|edges| edges.into_iter().map(shift).collect()),
        );
        self
    }

    /// A state also says whether this automaton has accepted; then the product accepts when the
    /// other does.
    pub fn intersection(&self, other: &Buchi) -> Buchi {
        let initial =
            graph::pairs(&self.initial, &other.initial).map(|(&left, &right)| (left, right, false));
        Buchi::explore(initial, |(left, right, left_has_accepted)| {
            let product = |(own, others): (&Edge, &Edge)| {
                let left_has_accepted = left_has_accepted || own.accepting;
                let accepting = left_has_accepted && others.accepting;
                let target = (own.target, others.target, left_has_accepted && !accepting);
                Edge {
                    guard: own.guard & others.guard,
                    target,
                    accepting,
                }
            };
            graph::pairs(&self.edges[left], &other.edges[right])
                .map(product)
                .collect()
        })
    }

    /// The automaton whose words are the plays of the machine.
    pub fn of_plays(machine: &Machine) -> Buchi {
        Buchi::explore([0], |state| {
            let edges = machine.edges[state].iter();
            edges
                .map(|edge| Edge {
                    guard: edge.moves,
                    target: edge.target,
                    accepting: true,
                })
                .collect()
        })
    }

    /// Some accepted word.
    pub fn word(&self, alphabet: &Alphabet) -> Option<Lasso> {
        // In a trimmed automaton every state leads to an accepting edge, and each of those lies on
        // a cycle.
        let useful = self.trimmed();
        let shortest_path = |from: usize, ends: &dyn Fn(Edge) -> bool| {
            let edges = |state: usize| useful.edges[state].iter().map(|&edge| (edge, edge.target));
            let path = graph::shortest_path(from, edges, |edge, _| ends(edge))?;
            Some(Vec::from_iter(path.into_iter().map(|(edge, _)| edge)))
        };
        let start = *useful.initial.first()?;
        let mut path = shortest_path(start, &|edge| edge.accepting)?;
        let loop_start = path.len() - 1;
        let loop_entry = loop_start
            .checked_sub(1)
            .map_or(start, |before| path[before].target);
        let after_accepting = path[loop_start].target;
        if after_accepting != loop_entry {
            path.extend(shortest_path(after_accepting, &|edge| {
                edge.target == loop_entry
            })?);
        }
        let letters = path
            .into_iter()
            .map(|edge| alphabet.pick(edge.guard))
            .collect();
        Some(
            Lasso {
                letters,
                loop_start,
            }
            .shortened(),
        )
    }

    /// The accepted words that a complete machine can take part in, at least until acceptance is
    /// certain. From then on the product forgets the machine, in the one state `None`.
    pub fn along(&self, machine: &Machine) -> Buchi {
        let is_certain: Vec<bool> = (0..self.states())
            .map(|state| self.accepts_everything(state))
            .collect();
        let pair = |state: usize, machine_state: usize| {
            (!is_certain[state]).then_some((state, machine_state))
        };
        let product = Buchi::explore(self.initial.iter().map(|&state| pair(state, 0)), |at| {
            let Some((state, machine_state)) = at else {
                return vec![Edge::accepting_loop(None)];
            };
            let pairs = graph::pairs(&self.edges[state], &machine.edges[machine_state]);
            pairs
                .map(|(own, with)| Edge {
                    guard: own.guard & with.moves,
                    ..own.to(pair(own.target, with.target))
                })
                .collect()
        });
        product.trimmed()
    }
}
