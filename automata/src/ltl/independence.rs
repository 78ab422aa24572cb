//! Splits a formula into conjuncts that share no output. The system wins it exactly if it wins each of them.

use super::{Formula, Formulas, Shape};
use crate::graph;

/// Each part is a game of its own, which for more than these costs more than it saves.
const MAX_CONJUNCTS: usize = 500;

impl Formulas {
    /// An implication is multiplied out over its widest conjunction.
    fn conjuncts_under_assumptions(&mut self, formula: Formula) -> Vec<Formula> {
        match self.shape(formula) {
            Shape::And(parts) => {
                parts.iter().flat_map(|&part| self.disjuncts(!part, false)).map(|part| !part).collect()
            }
            _ => self.disjuncts(!formula, true).into_iter().map(|part| !part).collect(),
        }
    }

    /// The smallest part comes first.
    pub fn independent_parts(&mut self, formula: Formula, is_output: &[bool]) -> Vec<Formula> {
        if self.operands(formula).len() > MAX_CONJUNCTS || is_output.len() > MAX_CONJUNCTS {
            return vec![formula];
        }
        let conjuncts = self.conjuncts_under_assumptions(formula);
        // The graph joins each conjunct with its outputs, which come after the conjuncts.
        let mut neighbours = vec![Vec::new(); conjuncts.len() + is_output.len()];
        for (place, &conjunct) in conjuncts.iter().enumerate() {
            let signals = self.guards(conjunct).into_iter().flat_map(|part| part.1.support());
            for output in signals.map(|var| var as usize).filter(|&var| is_output[var]) {
                neighbours[place].push(conjuncts.len() + output);
                neighbours[conjuncts.len() + output].push(place);
            }
        }
        let component = graph::components(neighbours.len(), |node| neighbours[node].iter().copied());
        let groups = graph::members(&component[..conjuncts.len()]).into_iter().filter(|group| !group.is_empty());
        let mut parts: Vec<Formula> =
            groups.map(|group| self.and(group.into_iter().map(|place| conjuncts[place]))).collect();
        parts.sort_by_cached_key(|&part| self.subformulas(part).len());
        parts
    }
}
