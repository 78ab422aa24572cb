//! A transitive closure in the place of ranks, for a small component of the automaton.
//!
//! A *source* is a pair u whose automaton state has an accepting edge in the component. The
//! variable path(u, v) holds at least if a path from u to v starts with such an edge:
//!
//! ```text
//! an accepting step from u to v  ⇒  path(u, v)
//! path(u, v) ∧ a step from v to w  ⇒  path(u, w)
//! ¬path(u, u)
//! ```
//!
//! That takes as many clauses as ranks in the order encoding. But they are Horn clauses, so a
//! machine with an accepting cycle fails by propagation alone, and not once for each way to number
//! its pairs. The number of sources with a path to a pair is a rank, so a model is read like any
//! other.

use super::Pair;
use crate::constraints::{Comparison, Encoder, Int, Lit};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Paths {
    /// For each pair, a literal for each source of its component.
    from_sources: FxHashMap<Pair, Vec<Lit>>,
    /// The place of each source in those lists.
    places: FxHashMap<Pair, usize>,
    /// How many have a place so far, by component.
    counts: FxHashMap<usize, usize>,
}

impl Paths {
    /// Adds the pairs of an automaton state with so many machine `states`, in a component with so
    /// many `sources`. It returns their ranks.
    pub(super) fn add(
        &mut self,
        encoder: &mut Encoder,
        automaton: usize,
        component: usize,
        is_source: bool,
        states: usize,
        sources: usize,
    ) -> Vec<Int> {
        let rank = |machine: usize| {
            let (pair, mut literals) = (Pair { automaton, machine }, encoder.booleans(sources));
            if is_source {
                let count = self.counts.entry(component).or_default();
                literals[*count] = Lit::FALSE;
                self.places.insert(pair, *count);
                *count += 1;
            }
            self.from_sources.insert(pair, literals.clone());
            Int::Unary(literals)
        };
        (0..states).map(rank).collect()
    }

    pub(super) fn has(&self, pair: Pair) -> bool {
        self.from_sources.contains_key(&pair)
    }

    /// If the literal holds, there is a step between the pairs. It accepts if ranks would have to
    /// rise on it.
    pub(super) fn extend(
        &self,
        encoder: &mut Encoder,
        step: Lit,
        from: Pair,
        to: Pair,
        comparison: Comparison,
    ) {
        let (before, after) = (&self.from_sources[&from], &self.from_sources[&to]);
        for (&before, &after) in before.iter().zip(after) {
            encoder.require(&[step, before], &[after]);
        }
        if comparison == Comparison::Above {
            encoder.require(&[step], &[after[self.places[&from]]]);
        }
    }
}
