//! Each of k disjoint sets of letters that a formula needs has a step of its own, so at most L − k
//! steps of its lasso are spare. That follows from the rest, but a solver would have to find it by
//! putting pigeons into holes.
//!
//! ```text
//! at(j, i)    ⇒  letter(i) ∈ landmark(j)              one i for each j, and at most one j for each
//! i [guard]ᵢ    ⇒  spare(i) ∨ ⋁ at(j, i)                over the landmarks that meet the guard
//! ```

use crate::constraints::{Encoder, GuardLiterals, Lit};
use boundsynth_automata::formula::Landmark;
use boundsynth_automata::{FlatFormula, Subformula};
use boundsynth_data::Bdd;

/// What the count has made needless to say again. Further variables for it would only lead the
/// solver astray.
#[derive(Default)]
pub struct Counted {
    landmarks: Vec<Landmark>,
    has_no_spare_step: bool,
}

impl Counted {
    /// Whether the landmark of a step always says if the subformula holds there.
    pub fn decides(&self, subformula: &Subformula) -> bool {
        let &Subformula::Guard(guard) = subformula else {
            return false;
        };
        let is_decided = |own: &Landmark| own.letters.implies(guard) || !own.letters.meets(guard);
        self.has_no_spare_step && self.landmarks.iter().all(is_decided)
    }

    /// Whether the subformula holds somewhere in the loop.
    pub fn is_in_loop(&self, subformula: &Subformula) -> bool {
        let recurs_within = |guard| {
            self.landmarks
                .iter()
                .any(|own| own.recurs && own.letters.implies(guard))
        };
        matches!(*subformula, Subformula::Guard(guard) if recurs_within(guard))
    }
}

/// `steps` has the letters of the play, and `holds` the literals of each subformula. Nothing is
/// counted if most steps are spare.
pub fn count(
    steps: &mut [GuardLiterals],
    encoder: &mut Encoder,
    formula: &FlatFormula,
    holds: &[Vec<Lit>],
    is_in_loop: &[Lit],
) -> Counted {
    let landmarks = formula.landmarks();
    encoder.require(&[], &[Lit::constant(landmarks.len() <= steps.len())]);
    let Some(spare) = steps
        .len()
        .checked_sub(landmarks.len())
        .filter(|&spare| spare < landmarks.len())
    else {
        return Counted::default();
    };
    let is_spare = encoder.booleans(steps.len());
    encoder.at_most(&is_spare, spare);
    let at = Vec::from_iter(landmarks.iter().map(|_| encoder.choice(steps.len())));
    for (step, &is_spare) in is_spare.iter().enumerate() {
        let here = || at.iter().map(|own| own[step]).zip(&landmarks);
        let uses_within = |guard: Bdd| {
            let fitting = here().filter(|(_, landmark)| landmark.letters.meets(guard));
            Vec::from_iter(fitting.map(|(is_here, _)| is_here).chain([is_spare]))
        };
        encoder.require(&[], &uses_within(Bdd::TRUE));
        encoder.at_most_one(&uses_within(Bdd::TRUE));
        for (is_here, landmark) in here() {
            steps[step].require(encoder, is_here, landmark.letters);
            encoder.require(
                &[is_here, Lit::constant(landmark.recurs)],
                &[is_in_loop[step]],
            );
        }
        for (subformula, own) in formula.subformulas.iter().zip(holds) {
            if let Subformula::Guard(guard) = *subformula {
                encoder.require(&[own[step]], &uses_within(guard));
                for (is_here, _) in here().filter(|(_, landmark)| landmark.letters.implies(guard)) {
                    encoder.require(&[is_here], &[own[step]]);
                }
            }
        }
    }
    Counted {
        landmarks,
        has_no_spare_step: spare == 0,
    }
}
