//! The cycles of a machine on which the system loses, though they stay in the winning region.

use super::winning_region::WinningRegion;
use boundsynth_data::machine::Edge;
use boundsynth_data::{Bdd, Var, budget, graph};
use std::ops::ControlFlow;
use std::rc::Rc;

/// Strongly connected edges, each with its source. A play that takes them all for ever sees these colours, and loses.
pub struct LostCycles {
    pub edges: Vec<(usize, Edge)>,
    pub colours: Vec<Var>,
}

/// Each state of a machine, as its edges and its [colours](WinningRegion::colours).
pub trait ColouredStates<'e>: IntoIterator<Item = (&'e [Edge], &'e Rc<[Bdd]>)> {}

impl<'e, T: IntoIterator<Item = (&'e [Edge], &'e Rc<[Bdd]>)>> ColouredStates<'e> for T {}

/// An edge of a machine, with the colours of the letters at its source.
#[derive(Clone)]
struct ColouredEdge {
    source: usize,
    edge: Edge,
    colours: Rc<[Bdd]>,
}

impl WinningRegion<'_> {
    /// Whether a play can stay on these edges for ever, and so lose.
    pub fn has_lost_cycle<'e>(&self, states: impl ColouredStates<'e>) -> bool {
        let (size, edges) = coloured_edges(states);
        self.search_within(size, edges, &mut |_| ControlFlow::Break(()))
            .is_break()
    }

    /// Each lost cycle lies within one of these sets.
    pub fn lost_cycles<'e>(&self, states: impl ColouredStates<'e>) -> Vec<LostCycles> {
        let (size, edges) = coloured_edges(states);
        let mut all = Vec::new();
        _ = self.search_within(size, edges, &mut |cycles| {
            all.push(cycles);
            ControlFlow::Continue(())
        });
        all
    }

    /// Emerson and Lei's recursion. A play can take all edges of a component, so the colours there
    /// must win. Any other lost cycle keeps to one of the largest losing subsets of them.
    fn search_within(
        &self,
        size: usize,
        edges: Vec<ColouredEdge>,
        report: &mut dyn FnMut(LostCycles) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        budget::checkpoint();
        let acceptance = self.arena.acceptance;
        for inner in inner_edges(size, edges) {
            let is_present = |&colour: &Var| {
                inner
                    .iter()
                    .any(|own| own.colours[colour as usize].meets(own.edge.moves))
            };
            let colours = Vec::from_iter((0..self.arena.colours.len() as Var).filter(is_present));
            if !acceptance.holds(|colour| colours.contains(&colour)) {
                let edges = inner.iter().map(|own| (own.source, own.edge)).collect();
                report(LostCycles { edges, colours })?;
                continue;
            }
            for kept in (!acceptance).maximal_models(&colours) {
                let mut rest = inner.clone();
                for own in &mut rest {
                    for colour in colours.iter().filter(|colour| !kept.contains(colour)) {
                        own.edge.moves &= !own.colours[*colour as usize];
                    }
                }
                rest.retain(|own| !own.edge.moves.is_false());
                self.search_within(size, rest, report)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The number of states, and all their edges.
fn coloured_edges<'e>(states: impl ColouredStates<'e>) -> (usize, Vec<ColouredEdge>) {
    let (mut size, mut edges) = (0, Vec::new());
    for (own, colours) in states {
        edges.extend(own.iter().map(|&edge| ColouredEdge {
            source: size,
            edge,
            colours: colours.clone(),
        }));
        size += 1;
    }
    (size, edges)
}

/// The edges inside each strongly connected component that has any.
fn inner_edges(size: usize, edges: Vec<ColouredEdge>) -> Vec<Vec<ColouredEdge>> {
    let mut targets = vec![Vec::new(); size];
    for own in &edges {
        targets[own.source].push(own.edge.target);
    }
    let component = graph::components(size, |state| targets[state].iter().copied());
    let mut inner = vec![Vec::new(); size];
    for own in edges {
        if component[own.source] == component[own.edge.target] {
            inner[component[own.source]].push(own);
        }
    }
    inner.retain(|edges| !edges.is_empty());
    inner
}
