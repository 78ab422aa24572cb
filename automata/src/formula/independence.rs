//! Splits a formula into conjuncts that share no output. The system wins it exactly if it wins each
//! of them (Finkbeiner, Geier and Passing, *Specification decomposition for reactive synthesis*).

use super::nnf::{Copying, Formula, Formulas, Shape};
use crate::past_monitor::PastMonitor;
use boundsynth_data::graph;
use boundsynth_data::tuning;

impl Formulas {
    /// A disjunction, such as an implication, is multiplied out over its widest conjunction.
    fn conjuncts_under_assumptions(&mut self, formula: Formula) -> Vec<Formula> {
        let Shape::Or(options) = self.shape(formula) else {
            return self.conjuncts(formula);
        };
        let negations: Vec<Formula> = options.iter().map(|&option| !option).collect();
        let ways_to_fail = self.multiplied_out(&negations, Copying::GuardsOnly);
        ways_to_fail.into_iter().map(|way| !way).collect()
    }

    /// The smallest part comes first.
    pub fn independent_parts(
        &mut self,
        formula: Formula,
        is_output: &[bool],
        monitor: &PastMonitor,
    ) -> Vec<Formula> {
        if self.operands(formula).len() > tuning::part_width()
            || is_output.len() > tuning::part_width()
        {
            return vec![formula];
        }
        let conjuncts = self.conjuncts_under_assumptions(formula);
        // The graph joins each conjunct with its outputs, which come after the conjuncts.
        let mut neighbours = vec![Vec::new(); conjuncts.len() + is_output.len()];
        for (place, &conjunct) in conjuncts.iter().enumerate() {
            let signals = monitor
                .cone(self.variables(conjunct))
                .into_iter()
                .map(|var| var as usize);
            for output in signals.filter(|&var| is_output.get(var) == Some(&true)) {
                neighbours[place].push(conjuncts.len() + output);
                neighbours[conjuncts.len() + output].push(place);
            }
        }
        let component =
            graph::components(neighbours.len(), |node| neighbours[node].iter().copied());
        let groups = graph::members(&component[..conjuncts.len()])
            .into_iter()
            .filter(|group| !group.is_empty());
        let mut parts: Vec<Formula> = groups
            .map(|group| self.and(group.into_iter().map(|place| conjuncts[place])))
            .collect();
        parts.sort_by_cached_key(|&part| self.subformulas(part).len());
        parts
    }
}
