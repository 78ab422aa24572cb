//! The note for a machine that serves requests without looking at them.

use super::requests;
use crate::formats::write::formula_text::variable_names;
use crate::model::{Decision, Problem, Verdict};
use boundsynth_data::budget::{self, Budget};
use boundsynth_data::{Bdd, Var, tuning};

/// For plain synthesis, if the machine or circuit ignores an input that a guarantee waits on.
pub fn pointer_to_natural(problem: &Problem, decision: &Decision) -> Option<String> {
    if decision.verdict != Verdict::Realizable
        || problem.has_preferences()
        || !problem.hints.is_empty()
    {
        return None;
    }
    let work = tuning::least_vacuity().max(Budget::current().spent() / tuning::vacuity_parts());
    let ignored = budget::attempt(work, || ignored_request(problem, decision)).ok()??;
    let name = &variable_names(&problem.alphabet)[ignored as usize];
    Some(format!(
        "the machine ignores `{name}`, which a guarantee waits on; --natural gives one that acts only when asked"
    ))
}

fn ignored_request(problem: &Problem, decision: &Decision) -> Option<Var> {
    let inputs = &problem.alphabet.inputs.vars;
    let read = match (decision.witness.machines(), &decision.controller) {
        ([machine], _) => Bdd::joint_support(machine.guards()),
        (_, Some(controller)) => {
            let is_live = controller.circuit.live_nodes();
            inputs
                .iter()
                .zip(&is_live[1..])
                .filter(|(_, is_live)| **is_live)
                .map(|(&var, _)| var)
                .collect()
        }
        _ => return None,
    };
    let ignored = Vec::from_iter(inputs.iter().filter(|var| !read.contains(var)));
    if ignored.is_empty() {
        return None;
    }
    let requests = requests::requests(&requests::guarantees(problem), &problem.alphabet);
    let mut causes = requests
        .iter()
        .filter(|own| own.may_wait)
        .flat_map(|own| own.causes().signals().into_items());
    causes.find(|var| ignored.contains(&var))
}
