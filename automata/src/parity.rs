//! Deterministic parity automata.

use crate::bisimulation::{self, MarkedEdge, Quotient};
use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::omega::{self, Acceptance};
use boundsynth_data::{Alphabet, Bdd, Machine, OmegaAutomaton, budget};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub guard: Bdd,
    pub target: usize,
    pub priority: u32,
}

boundsynth_data::shareable!(Step { guard; target, priority });

/// Translations and products stop at this many states.
pub const MAX_STATES: usize = 2_000_000;

/// A complete deterministic automaton. It accepts if the greatest priority that recurs is even.
#[derive(Clone, Debug)]
pub struct Parity {
    pub steps: Arc<Vec<Vec<Step>>>,
    pub start: usize,
}

boundsynth_data::shareable!(Parity { steps; start });

impl Parity {
    /// Sends the letters that have no step to a new rejecting sink.
    pub fn completed(mut steps: Vec<Vec<Step>>, start: usize) -> Parity {
        let (sink, mut needed) = (steps.len(), false);
        for from in &mut steps {
            from.retain(|step| !step.guard.is_false());
            let missing = !Bdd::any(from.iter().map(|step| step.guard));
            if !missing.is_false() {
                from.push(Step {
                    guard: missing,
                    target: sink,
                    priority: 1,
                });
                needed = true;
            }
        }
        if needed {
            steps.push(vec![Step {
                guard: Bdd::TRUE,
                target: sink,
                priority: 1,
            }]);
        }
        Parity {
            steps: Arc::new(steps),
            start,
        }
    }

    /// The automaton that accepts as long as it has a step, starting in state 0.
    pub fn safety(steps: impl IntoIterator<Item = Vec<(Bdd, usize)>>) -> Parity {
        let safe = |(guard, target)| Step {
            guard,
            target,
            priority: 0,
        };
        Parity::completed(
            steps
                .into_iter()
                .map(|from| from.into_iter().map(safe).collect())
                .collect(),
            0,
        )
    }

    /// The words that follow a partial machine until they reach a hole.
    pub fn following(partial: &Machine, alphabet: &Alphabet) -> Parity {
        let role = alphabet.role(partial.player);
        let after_hole = partial.states();
        let steps = (0..partial.states()).map(|state| {
            let given = partial.edges[state]
                .iter()
                .map(|edge| (edge.moves, edge.target));
            given
                .chain([(!role.domain(partial.moves(state)), after_hole)])
                .collect()
        });
        Parity::safety(steps.chain([vec![(Bdd::TRUE, after_hole)]]))
    }

    pub fn states(&self) -> usize {
        self.steps.len()
    }

    /// The same automaton from another state; the steps are shared.
    pub fn starting_at(&self, start: usize) -> Parity {
        Parity {
            steps: self.steps.clone(),
            start,
        }
    }

    /// The automaton for all other words.
    pub fn negated(&self) -> Parity {
        let flip = |step: &Step| Step {
            priority: step.priority + 1,
            ..*step
        };
        let steps = self
            .steps
            .iter()
            .map(|from| from.iter().map(flip).collect())
            .collect();
        Parity {
            steps: Arc::new(steps),
            start: self.start,
        }
    }

    /// The automaton that also accepts every word whose first letter is outside `first`.
    pub fn provided(&self, first: Bdd) -> Parity {
        let mut steps = self.steps.to_vec();
        let sink = self.states();
        let mut entry: Vec<Step> = steps[self.start]
            .iter()
            .map(|step| Step {
                guard: step.guard & first,
                ..*step
            })
            .collect();
        entry.push(Step {
            guard: !first,
            target: sink,
            priority: 0,
        });
        steps.extend([
            vec![Step {
                guard: Bdd::TRUE,
                target: sink,
                priority: 0,
            }],
            entry,
        ]);
        Parity::completed(steps, sink + 1)
    }

    /// The step on a full valuation.
    pub fn step(&self, state: usize, letter: Bdd) -> Step {
        *self.steps[state]
            .iter()
            .find(|step| step.guard.meets(letter))
            .expect("the automaton is complete")
    }

    pub fn guards(&self) -> impl Iterator<Item = Bdd> {
        self.steps.iter().flatten().map(|step| step.guard)
    }

    /// The strongly connected component of each state.
    pub fn components(&self) -> Vec<usize> {
        graph::components(self.states(), |state| {
            self.steps[state].iter().map(|step| step.target)
        })
    }

    /// For each component, the priorities on its own steps, in order.
    pub fn recurring_priorities(&self, component: &[usize]) -> Vec<Vec<u32>> {
        let of = |states: Vec<usize>| {
            let steps = states.iter().flat_map(|&state| &self.steps[state]);
            let inner = steps.filter(|step| component[step.target] == component[states[0]]);
            Vec::from_iter(
                inner
                    .map(|step| step.priority)
                    .collect::<std::collections::BTreeSet<u32>>(),
            )
        };
        graph::members(component).into_iter().map(of).collect()
    }

    /// Whether each state lies in an accepting component, if no component both accepts and rejects.
    pub fn weak_acceptance(&self) -> Option<Vec<bool>> {
        let component = self.components();
        let priorities = self.recurring_priorities(&component);
        let uniform = priorities
            .iter()
            .all(|own| own.iter().all(|priority| priority % 2 == own[0] % 2));
        uniform.then(|| {
            component
                .iter()
                .map(|&own| priorities[own].iter().all(|priority| priority % 2 == 0))
                .collect()
        })
    }

    /// The states from which the automaton can accept, if it accepts whenever it stays among them.
    pub fn safe_states(&self) -> Option<Vec<bool>> {
        let accepting = self.weak_acceptance()?;
        let marked = |state: usize| {
            self.steps[state]
                .iter()
                .map(|step| (step.target, accepting[step.target]))
        };
        let (_, safe) = graph::reaching_marked_cycles(self.states(), marked);
        safe.iter()
            .zip(&accepting)
            .all(|(&safe, &accepting)| accepting || !safe)
            .then_some(safe)
    }

    /// The automaton for the words that a safety automaton, with these [safe
    /// states](Parity::safe_states), accepts too.
    pub fn within(&self, safety: &Parity, safe: &[bool]) -> Parity {
        let steps =
            Numbering::starting_with((self.start, safety.start)).explore(|(own, other), pairs| {
                budget::within(pairs.len(), MAX_STATES, "product states");
                let mut steps = Vec::new();
                for allowed in safety.steps[other].iter().filter(|step| safe[step.target]) {
                    for step in self.steps[own]
                        .iter()
                        .filter(|step| step.guard.meets(allowed.guard))
                    {
                        let target = pairs.number((step.target, allowed.target));
                        steps.push(Step {
                            guard: step.guard & allowed.guard,
                            target,
                            priority: step.priority,
                        });
                    }
                }
                steps
            });
        Parity::completed(steps, 0)
    }

    /// The least priority that accepts, if the condition is that it or a greater one recurs.
    pub fn buchi_threshold(&self) -> Option<u32> {
        let priorities = self.recurring_priorities(&self.components());
        let greatest_odd = priorities
            .iter()
            .flatten()
            .filter(|&priority| priority % 2 == 1)
            .max();
        let threshold = greatest_odd.map_or(0, |odd| odd + 1);
        priorities
            .iter()
            .flatten()
            .all(|&priority| priority % 2 == 1 || priority >= threshold)
            .then_some(threshold)
    }

    /// The reachable part with equivalent states merged; it starts in state 0.
    pub fn reduced(&self) -> Parity {
        let marked = |step: &Step| MarkedEdge {
            guard: step.guard,
            target: step.target,
            mark: step.priority,
        };
        let Quotient { leader, edges } = bisimulation::quotient(self.states(), 0, |state| {
            self.steps[state].iter().map(marked)
        });
        let steps = Numbering::starting_with(leader[self.start]).explore(|state, found| {
            let step = |edge: &MarkedEdge<u32>| Step {
                guard: edge.guard,
                target: found.number(edge.target),
                priority: edge.mark,
            };
            edges[state].iter().map(step).collect()
        });
        Parity {
            steps: Arc::new(steps),
            start: 0,
        }
    }
}

/// Each priority becomes the mark of its number.
impl From<&Parity> for OmegaAutomaton {
    fn from(parity: &Parity) -> OmegaAutomaton {
        let priorities: BTreeSet<u32> = parity
            .steps
            .iter()
            .flatten()
            .map(|step| step.priority)
            .collect();
        let acceptance = priorities
            .into_iter()
            .fold(Acceptance::FALSE, |lower, priority| {
                if priority % 2 == 0 {
                    Acceptance::any([Acceptance::Inf(priority), lower])
                } else {
                    Acceptance::all([Acceptance::Fin(priority), lower])
                }
            });
        let edge = |step: &Step| omega::Edge {
            guard: step.guard,
            target: step.target,
            marks: vec![step.priority],
        };
        let edges = parity
            .steps
            .iter()
            .map(|steps| steps.iter().map(edge).collect());
        OmegaAutomaton::deterministic(edges.collect(), parity.start, acceptance)
    }
}
