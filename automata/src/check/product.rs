//! The product of a machine with the tableau and some parity automata, and the search for an accepted lasso in it.

use super::tableau::Tableau;
use crate::graph::{self, Numbering};
use crate::{Alphabet, Bdd, Lasso, Ltl, Machine, Parity, Var, budget};

const MAX_ARCS: usize = 40_000_000;

#[derive(Clone, Copy)]
struct Arc {
    letters: Bdd,
    target: u32,
    postponed: u32,
    /// The number of its list of priorities, one for each automaton.
    priorities: u32,
}

pub struct Product<'a> {
    alphabet: &'a Alphabet,
    tableau: Tableau,
    /// The states of the machine and the tableau, and the number of the automata's states.
    nodes: Numbering<(u32, u32, u32)>,
    arcs: Vec<Vec<Arc>>,
    priorities: Numbering<Vec<u32>>,
}

/// Nodes that may hold an accepted cycle, if each automaton stays below its ceiling.
struct Candidate {
    nodes: Vec<usize>,
    ceilings: Vec<u32>,
}

impl<'a> Product<'a> {
    pub fn new(machine: &Machine, formula: &Ltl, automata: &[Parity], alphabet: &'a Alphabet) -> Self {
        let guards = machine.guards().chain(automata.iter().flat_map(Parity::guards));
        let mut tableau = Tableau::new(formula, Bdd::joint_support(guards), alphabet.width());
        let mut runs: Numbering<Vec<usize>> =
            Numbering::starting_with(automata.iter().map(|automaton| automaton.start).collect());
        let (mut nodes, mut priorities, mut total) = (Numbering::starting_with((0, 0, 0)), Numbering::default(), 0);
        let arcs = nodes.explore(|(memory, state, run), nodes| {
            let mut steps = vec![(Bdd::TRUE, Vec::new(), Vec::new())];
            for (automaton, &at) in automata.iter().zip(&runs[run as usize]) {
                let pairs = steps.iter().flat_map(|so_far| automaton.steps[at].iter().map(move |step| (so_far, step)));
                let extended = pairs.filter(|((guard, ..), step)| step.guard.meets(*guard)).map(
                    |((guard, targets, seen), step)| {
                        (
                            *guard & step.guard,
                            [&targets[..], &[step.target]].concat(),
                            [&seen[..], &[step.priority]].concat(),
                        )
                    },
                );
                steps = extended.collect();
            }
            let mut arcs = Vec::new();
            for (guard, targets, seen) in steps {
                let (run, priorities) = (runs.number(targets) as u32, priorities.number(seen) as u32);
                for edge in &machine.edges[memory as usize] {
                    let letters = edge.moves & guard;
                    for &(next, postponed) in tableau.choices(state as usize, letters).iter() {
                        let target = nodes.number((edge.target as u32, next as u32, run)) as u32;
                        arcs.push(Arc { letters, target, postponed: postponed as u32, priorities });
                    }
                }
            }
            total += arcs.len();
            budget::within(total, MAX_ARCS, "edges to check the machine");
            arcs
        });
        Product { alphabet, tableau, nodes, arcs, priorities }
    }

    fn postponed(&self, arc: &Arc) -> &[Var] {
        &self.tableau.postponements[arc.postponed as usize]
    }

    fn priorities(&self, arc: &Arc) -> &[u32] {
        &self.priorities[arc.priorities as usize]
    }

    /// The arcs from `node` that stay in the candidate, whose nodes are sorted, each with its target's place there.
    fn inner<'s>(&'s self, candidate: &'s Candidate, node: usize) -> impl Iterator<Item = (&'s Arc, usize)> {
        let whole = candidate.nodes.len() == self.arcs.len();
        let low = self.arcs[node]
            .iter()
            .filter(|arc| self.priorities(arc).iter().zip(&candidate.ceilings).all(|(seen, ceiling)| seen < ceiling));
        low.filter_map(move |arc| {
            let target = arc.target as usize;
            Some((arc, if whole { target } else { candidate.nodes.binary_search(&target).ok()? }))
        })
    }

    /// A strongly connected part that keeps every promise and whose greatest priorities are even.
    fn accepted_part(&self) -> Option<Candidate> {
        let automata = self.priorities.first().map_or(0, Vec::len);
        let mut todo = vec![Candidate { nodes: (0..self.arcs.len()).collect(), ceilings: vec![u32::MAX; automata] }];
        while let Some(whole) = todo.pop() {
            let component =
                graph::components(whole.nodes.len(), |at| self.inner(&whole, whole.nodes[at]).map(|arc| arc.1));
            for places in graph::members(&component).into_iter().rev() {
                budget::checkpoint();
                let mut part = Candidate {
                    nodes: places.into_iter().map(|at| whole.nodes[at]).collect(),
                    ceilings: whole.ceilings.clone(),
                };
                let (mut broken, mut greatest) = (None::<Vec<Var>>, vec![0; automata]);
                for (arc, _) in part.nodes.iter().flat_map(|&node| self.inner(&part, node)) {
                    broken
                        .get_or_insert_with(|| self.postponed(arc).to_vec())
                        .retain(|promise| self.postponed(arc).contains(promise));
                    greatest
                        .iter_mut()
                        .zip(self.priorities(arc))
                        .for_each(|(greatest, &seen)| *greatest = seen.max(*greatest));
                }
                if broken.is_some_and(|broken| broken.is_empty()) {
                    let Some(rejecting) = greatest.iter().position(|priority| priority % 2 == 1) else {
                        part.ceilings = greatest.iter().map(|priority| priority + 1).collect();
                        return Some(part);
                    };
                    part.ceilings[rejecting] = greatest[rejecting];
                    todo.push(part);
                }
            }
        }
        None
    }

    pub fn accepted_play(mut self) -> Option<Lasso> {
        let part = self.accepted_part()?;
        let inside = |node: usize| part.nodes.binary_search(&node).is_ok();
        let any_arc = |node: usize| self.arcs[node].iter().map(|arc| (*arc, arc.target as usize));
        let mut path = if inside(0) { Vec::new() } else { graph::shortest_path(0, any_arc, |_, node| inside(node))? };
        let (loop_start, entry) = (path.len(), path.last().map_or(0, |arc| arc.1));
        let mut reach = |goal: &dyn Fn(&Arc) -> bool, anew: bool| {
            if anew || !path[loop_start..].iter().any(|arc| goal(&arc.0)) {
                let arcs = |node| self.inner(&part, node).map(|(arc, _)| (*arc, arc.target as usize));
                let from = path.last().map_or(0, |arc| arc.1);
                path.extend(graph::shortest_path(from, arcs, |arc, _| goal(&arc)).expect("the part has such an arc"));
            }
            path.last().map(|arc| arc.1)
        };
        let promises =
            part.nodes.iter().flat_map(|&node| self.inner(&part, node)).flat_map(|arc| self.postponed(arc.0));
        let mut end = reach(&|_| true, true);
        for promise in promises.collect::<Numbering<_>>().iter() {
            end = reach(&|arc| !self.postponed(arc).contains(promise), false);
        }
        for (automaton, ceiling) in part.ceilings.iter().enumerate() {
            end = reach(&|arc| self.priorities(arc)[automaton] + 1 == *ceiling, false);
        }
        if end != Some(entry) {
            reach(&|arc| arc.target as usize == entry, true);
        }
        let (mut letters, mut from) = (Vec::new(), 0);
        for (arc, target) in path {
            let choice = (self.nodes[target].1 as usize, arc.postponed as usize);
            letters.push(self.alphabet.pick(arc.letters & self.tableau.letters(self.nodes[from].1 as usize, choice)));
            from = target;
        }
        Some(Lasso { letters, loop_start }.shortened())
    }
}
