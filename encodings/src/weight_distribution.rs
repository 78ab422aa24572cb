//! Weights that prove a deterministic language coverable with k directions (Chatterjee and
//! Piterman, *Coverability*, Section 3). w(s) is the number of tree nodes for each word that leads
//! to state s:
//!
//! ```text
//! w(initial) = 1
//! w(s) ≥ 1
//! k · w(s) ≥ Σ w(s′)      over the successors s′ of s
//! ```

use crate::constraints::{Encoder, Int, Model};
use crate::encoding::Encoding;
use boundsynth_data::cover::Language;
use num_bigint::BigUint;

/// Bits enough for the number of nodes at this depth, which no weight of a least solution passes.
pub fn bits_at_depth(depth: usize, branching: usize) -> usize {
    depth * branching.next_power_of_two().ilog2() as usize + 1
}

/// The bound is the number of bits of a weight.
pub struct WeightDistribution<'a> {
    pub language: &'a Language,
    pub branching: usize,
}

impl WeightDistribution<'_> {
    /// The width from which "unsatisfiable" proves that there are no weights.
    pub fn sufficient_width(&self) -> usize {
        let depth = self.language.distances().into_iter().max();
        bits_at_depth(depth.unwrap_or(0), self.branching)
    }
}

impl Encoding for WeightDistribution<'_> {
    /// One weight for each state.
    type Variables = Vec<Int>;
    type Solution = Vec<BigUint>;

    fn sought(&self, _: usize) -> String {
        "a weight distribution".into()
    }

    fn encode(&self, encoder: &mut Encoder, width: usize) -> Vec<Int> {
        let WeightDistribution {
            language,
            branching,
        } = *self;
        let one = encoder.constant(1u8);
        let mut weights = vec![one.clone()];
        for distance in language.distances().into_iter().skip(1) {
            weights.push(encoder.integer(bits_at_depth(distance, branching).min(width)));
        }
        for (state, (weight, next)) in weights.iter().zip(&language.next).enumerate() {
            encoder.name_number(format_args!("weight({state})"), weight);
            encoder.require_at_least(&[], weight, &one);
            if !next.is_empty() {
                let children = encoder.times(weight, branching as u64);
                let needed =
                    encoder.sum(&next.iter().map(|&next| &weights[next]).collect::<Vec<_>>());
                encoder.require_at_least(&[], &children, &needed);
            }
        }
        weights
    }

    fn decode(&self, weights: &Vec<Int>, model: &Model) -> Option<Vec<BigUint>> {
        let values = weights.iter().map(|weight| model.value(weight));
        (weights.len() == self.language.states()).then(|| values.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_cases, solve};

    #[test]
    fn weights_are_found_exactly_if_some_meet_the_inequalities() {
        on_cases(200, |case| {
            // Each state has a label of its own, so any successors keep the language deterministic.
            let next = |_| Vec::from_iter((0..4).filter(|_| case.random.bool()));
            let names = Vec::from_iter(["a", "b", "c", "d"].map(String::from));
            let language = Language {
                labels: names.clone(),
                names,
                label: vec![0, 1, 2, 3],
                next: (0..4).map(next).collect(),
            };
            let language = &language.determinized().unwrap();
            let branching = case.states;
            let is_distribution = |weights: &[usize]| {
                let suffices = |(weight, next): (&usize, &Vec<usize>)| {
                    *weight > 0
                        && branching * weight >= next.iter().map(|&next| weights[next]).sum()
                };
                weights[0] == 1 && weights.iter().zip(&language.next).all(suffices)
            };
            // No depth has more than 8 nodes before each state is reached.
            let weights = |number: usize| {
                Vec::from_iter((0..language.states()).map(|state| 1 + (number >> (3 * state)) % 8))
            };
            let exists = (0..1 << 12).any(|number| is_distribution(&weights(number)));
            let encoding = WeightDistribution {
                language,
                branching,
            };
            let found = solve(&encoding, encoding.sufficient_width());
            assert_eq!(found.is_some(), exists, "{language:?}");
            let small = |weights: Vec<BigUint>| {
                Vec::from_iter(
                    weights
                        .iter()
                        .map(|weight| usize::try_from(weight).unwrap()),
                )
            };
            assert!(found.is_none_or(|weights| is_distribution(&small(weights))));
            exists
        });
    }
}
