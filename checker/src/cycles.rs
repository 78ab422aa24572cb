//! Looks for an accepted cycle in a graph with marks on its transitions, under any Emerson-Lei
//! condition (Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček, *Generic emptiness check
//! for fun and profit*).

use boundsynth_data::graph::{self, Numbering};
use boundsynth_data::omega::{Acceptance, Mark};
use boundsynth_data::{Bdd, Var, budget};
use rustc_hash::FxHashSet;

/// An edge of a product.
#[derive(Clone, Copy)]
pub struct Transition {
    pub letters: Bdd,
    pub target: u32,
    /// The number of its set of marks.
    pub marks: u32,
    /// The number of the set of eventualities that it puts off. No cycle may put one off on all of
    /// its transitions.
    pub postponed: u32,
}

/// Every node is reachable. A [`Run`] needs it to be so from node 0.
pub struct MarkedGraph {
    pub transitions: Vec<Vec<Transition>>,
    pub mark_sets: Numbering<Vec<Mark>>,
    pub postponements: Vec<Vec<Var>>,
}

/// A path from node 0 whose last transition leads back to the source of the transition at
/// `loop_start`.
pub struct Run {
    pub transitions: Vec<Transition>,
    pub loop_start: usize,
}

/// Nodes among which an accepted cycle may lie, on the transitions without an avoided mark.
struct Part {
    /// In order.
    nodes: Vec<usize>,
    avoided: FxHashSet<Mark>,
    /// What such a cycle must still meet.
    condition: Acceptance,
}

impl Part {
    /// The same nodes, without the transitions that have one of these marks too.
    fn avoiding(&self, marks: impl IntoIterator<Item = Mark>, condition: Acceptance) -> Part {
        Part {
            nodes: self.nodes.clone(),
            avoided: self.avoided.iter().copied().chain(marks).collect(),
            condition,
        }
    }

    /// Parts that together hold all accepted cycles of this one, which as a whole is not accepted.
    /// Such a cycle has fewer marks, and that can only help under `Fin`.
    fn cases(&self) -> Vec<Part> {
        let fin_mark = |atom: &Acceptance| {
            if let Acceptance::Fin(mark) = atom {
                Some(*mark)
            } else {
                None
            }
        };
        let disjuncts = match &self.condition {
            Acceptance::Any(disjuncts) => &disjuncts[..],
            other => std::slice::from_ref(other),
        };
        let mut cases = Vec::new();
        for disjunct in disjuncts {
            let forbidden: Vec<Mark> = match disjunct {
                Acceptance::All(conjuncts) => conjuncts.iter().filter_map(fin_mark).collect(),
                atom => fin_mark(atom).into_iter().collect(),
            };
            if !forbidden.is_empty() {
                cases.push(self.avoiding(forbidden, disjunct.clone()));
            } else if let Some(mark) = disjunct.fin_marks().next() {
                let if_recurring = disjunct.map_atoms(&|atom| {
                    if *atom == Acceptance::Fin(mark) {
                        Acceptance::FALSE
                    } else {
                        atom.clone()
                    }
                });
                cases.extend([
                    self.avoiding([], if_recurring),
                    self.avoiding([mark], disjunct.clone()),
                ]);
            }
        }
        cases
    }
}

/// Marks whose recurring makes the condition hold, given that it holds with all that are `present`.
fn needed_marks(condition: &Acceptance, present: &FxHashSet<Mark>) -> Vec<Mark> {
    match condition {
        Acceptance::Inf(mark) => vec![*mark],
        Acceptance::Fin(_) => Vec::new(),
        Acceptance::All(parts) => parts
            .iter()
            .flat_map(|part| needed_marks(part, present))
            .collect(),
        Acceptance::Any(parts) => {
            let holding = parts
                .iter()
                .find(|part| part.holds(&|mark| present.contains(&mark)));
            holding.map_or(Vec::new(), |part| needed_marks(part, present))
        }
    }
}

impl MarkedGraph {
    pub fn has_accepted_cycle(&self, condition: &Acceptance) -> bool {
        self.accepted_part(self.nodes(), condition).is_some()
    }

    /// For each node, whether an accepted path starts there.
    pub fn live_nodes(&self, condition: &Acceptance) -> Vec<bool> {
        let successors = |node: usize| self.transitions[node].iter().map(|own| own.target as usize);
        let mut is_live = vec![false; self.transitions.len()];
        // A component comes after all that it leads to.
        for mut nodes in graph::members(&graph::components(is_live.len(), successors)) {
            budget::checkpoint();
            nodes.sort_unstable();
            let mut targets = nodes.iter().flat_map(|&node| successors(node));
            let is_won = targets.any(|target| is_live[target])
                || self.accepted_part(nodes.clone(), condition).is_some();
            for node in nodes {
                is_live[node] = is_won;
            }
        }
        is_live
    }

    fn nodes(&self) -> Vec<usize> {
        (0..self.transitions.len()).collect()
    }

    fn marks(&self, transition: &Transition) -> &[Mark] {
        &self.mark_sets[transition.marks as usize]
    }

    fn postponed(&self, transition: &Transition) -> &[Var] {
        &self.postponements[transition.postponed as usize]
    }

    /// The transitions from `node` that stay in the part, each with its target's place there.
    fn transitions_within<'a>(
        &'a self,
        part: &'a Part,
        node: usize,
    ) -> impl Iterator<Item = (&'a Transition, usize)> {
        let is_whole_graph = part.nodes.len() == self.transitions.len();
        let allowed = self.transitions[node].iter().filter(|transition| {
            !self
                .marks(transition)
                .iter()
                .any(|mark| part.avoided.contains(mark))
        });
        allowed.filter_map(move |transition| {
            let target = transition.target as usize;
            Some((
                transition,
                if is_whole_graph {
                    target
                } else {
                    part.nodes.binary_search(&target).ok()?
                },
            ))
        })
    }

    fn all_transitions_within<'a>(
        &'a self,
        part: &'a Part,
    ) -> impl Iterator<Item = &'a Transition> {
        part.nodes
            .iter()
            .flat_map(|&node| self.transitions_within(part, node))
            .map(|(transition, _)| transition)
    }

    fn present_marks(&self, part: &Part) -> FxHashSet<Mark> {
        self.all_transitions_within(part)
            .flat_map(|transition| self.marks(transition))
            .copied()
            .collect()
    }

    /// Whether the part has a transition, and no eventuality that all its transitions put off.
    fn fulfils_eventualities(&self, part: &Part) -> bool {
        let mut transitions = self.all_transitions_within(part);
        let Some(first) = transitions.next() else {
            return false;
        };
        let mut unfulfilled = self.postponed(first).to_vec();
        for transition in transitions {
            unfulfilled.retain(|eventuality| self.postponed(transition).contains(eventuality));
        }
        unfulfilled.is_empty()
    }

    /// A strongly connected part such that taking all its transitions for ever is accepted. A
    /// component that is not such a part is searched again without the marks that spoil it.
    fn accepted_part(&self, nodes: Vec<usize>, condition: &Acceptance) -> Option<Part> {
        let mut todo = vec![Part {
            nodes,
            avoided: FxHashSet::default(),
            condition: condition.clone(),
        }];
        while let Some(mut whole) = todo.pop() {
            let successors = |place: usize| {
                self.transitions_within(&whole, whole.nodes[place])
                    .map(|(_, target)| target)
            };
            let components = graph::members(&graph::components(whole.nodes.len(), successors));
            let nodes = std::mem::take(&mut whole.nodes);
            for places in components.into_iter().rev() {
                budget::checkpoint();
                whole.nodes = places.into_iter().map(|place| nodes[place]).collect();
                if !self.fulfils_eventualities(&whole) {
                    continue;
                }
                let present = self.present_marks(&whole);
                let condition = whole.condition.map_atoms(&|atom| match atom {
                    Acceptance::Inf(mark) if !present.contains(mark) => Acceptance::FALSE,
                    Acceptance::Fin(mark) if !present.contains(mark) => Acceptance::TRUE,
                    open => open.clone(),
                });
                let part = whole.avoiding([], condition);
                if part.condition.holds(&|_| true) {
                    return Some(part);
                }
                todo.extend(part.cases());
            }
        }
        None
    }

    /// A stem to an accepted part, and a loop in it that keeps every promise and shows every mark
    /// that is needed.
    pub fn accepted_run(&self, condition: &Acceptance) -> Option<Run> {
        let part = self.accepted_part(self.nodes(), condition)?;
        let mut run = self.stem(&part);
        let entry = run.end();
        self.extend(&mut run, &part, |_| true);
        let eventualities: Numbering<&Var> = self
            .all_transitions_within(&part)
            .flat_map(|transition| self.postponed(transition))
            .collect();
        for eventuality in eventualities.iter() {
            self.include(&mut run, &part, |transition| {
                !self.postponed(transition).contains(eventuality)
            });
        }
        for mark in needed_marks(&part.condition, &self.present_marks(&part)) {
            self.include(&mut run, &part, |transition| {
                self.marks(transition).contains(&mark)
            });
        }
        if run.end() != entry {
            self.extend(&mut run, &part, |transition| {
                transition.target as usize == entry
            });
        }
        Some(run)
    }

    /// A shortest path into the part.
    fn stem(&self, part: &Part) -> Run {
        let is_inside = |node: usize| part.nodes.binary_search(&node).is_ok();
        if is_inside(0) {
            return Run {
                transitions: Vec::new(),
                loop_start: 0,
            };
        }
        let transitions = |node: usize| {
            self.transitions[node]
                .iter()
                .map(|transition| (*transition, transition.target as usize))
        };
        let path = graph::shortest_path(0, transitions, |_, node| is_inside(node))
            .expect("every node is reachable");
        Run {
            loop_start: path.len(),
            transitions: path.into_iter().map(|(transition, _)| transition).collect(),
        }
    }

    /// Makes sure that the loop has a wanted transition.
    fn include(&self, run: &mut Run, part: &Part, is_wanted: impl Fn(&Transition) -> bool) {
        if !run.transitions[run.loop_start..].iter().any(&is_wanted) {
            self.extend(run, part, is_wanted);
        }
    }

    /// Goes on inside the part, through the nearest wanted transition.
    fn extend(&self, run: &mut Run, part: &Part, is_wanted: impl Fn(&Transition) -> bool) {
        let transitions = |node| {
            self.transitions_within(part, node)
                .map(|(transition, _)| (*transition, transition.target as usize))
        };
        let path = graph::shortest_path(run.end(), transitions, |transition, _| {
            is_wanted(&transition)
        })
        .expect("the part has such a transition");
        run.transitions
            .extend(path.into_iter().map(|(transition, _)| transition));
    }
}

impl Run {
    fn end(&self) -> usize {
        self.transitions
            .last()
            .map_or(0, |transition| transition.target as usize)
    }
}
