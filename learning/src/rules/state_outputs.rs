//! Controllers that first move to their next control state, and then write the one output of that state.

use super::actions;
use super::control_states::Labelling;
use super::program::{Rules, Verdicts};
use super::sample::{Evaluation, Steps};
use super::term::{Bits, Term, choice_among};
use super::variables::Variable;

/// What a state costs beyond its values.
const LABEL: Bits = 3.0;

pub struct StateOutputs {
    /// For each output variable, one rule for each state.
    pub rules: Vec<Rules>,
    /// For each state, the steps at which its output is right.
    pub right: Vec<Steps>,
    /// For each output signal, and for all of them together, the states that set it.
    pub setting: Vec<Vec<usize>>,
}

impl StateOutputs {
    /// Each state gets the values that are right at most of the steps that lead to it. The verdicts are by variable,
    /// part and value.
    pub fn new(
        evaluation: &mut Evaluation,
        state: &Variable,
        labelling: &Labelling,
        outputs: &[Variable],
        verdicts: &[Vec<Vec<Verdicts>>],
    ) -> Self {
        let (sample, states) = (evaluation.sample, 0..labelling.states);
        let entering =
            Vec::from_iter(states.clone().map(|state| {
                sample.steps_where(|step| labelling.after[step] == Some(state as u8))
            }));
        let mut all = StateOutputs {
            rules: Vec::new(),
            right: vec![sample.steps_where(|_| true); labelling.states],
            setting: Vec::new(),
        };
        for (variable, verdicts) in outputs.iter().zip(verdicts) {
            // By state and part.
            let mut chosen = vec![Vec::new(); labelling.states];
            for (part, verdicts) in verdicts.iter().enumerate() {
                let right_with = |value: usize| {
                    let proposals = actions::with_defaults(variable, part, Some(value));
                    Verdicts::of_proposals(evaluation, &proposals, verdicts).right
                };
                let right = Vec::from_iter((0..verdicts.len()).map(right_with));
                for state in states.clone() {
                    let hits = |&value: &usize| right[value].intersection_count(&entering[state]);
                    let value = (0..right.len()).rev().max_by_key(hits).unwrap_or(0);
                    all.right[state].intersect_with(&right[value]);
                    chosen[state].push(value);
                }
                let setting = |value| {
                    states
                        .clone()
                        .filter(|&state| chosen[state][part] == value)
                        .collect()
                };
                all.setting.extend((1..right.len()).map(setting));
            }
            let rule = |((number, values), is_next): ((usize, &Vec<usize>), _)| {
                let test = Term {
                    formulas: vec![is_next],
                    name: format!("next state = {number}"),
                    ..state.term.clone()
                };
                (vec![test], actions::constant(variable, values))
            };
            let rules = chosen
                .iter()
                .enumerate()
                .zip(state.values(0))
                .map(rule)
                .collect();
            let per_state = variable
                .parts
                .iter()
                .map(|values| choice_among(values.len()))
                .sum::<Bits>()
                + LABEL / outputs.len() as Bits;
            all.rules.push(Rules {
                variable: variable.clone(),
                rules,
                cost: per_state * labelling.states as Bits,
                means: Vec::new(),
                endings: Vec::new(),
            });
        }
        all.setting.push(all.setting.concat());
        all
    }
}
