//! Translates formulas into automata with symbolic guards.

mod expansion;
mod progression;
mod tableau;

pub use expansion::Expansion;
pub use progression::co_buchi;
pub use tableau::{branches, buchi};

#[cfg(test)]
mod tests {
    use crate::ltl::Formulas;
    use crate::{Alphabet, Buchi, Goal, Lasso, Ltl, Player};

    #[test]
    fn automata_agree_with_the_meaning_on_lassos() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = Alphabet::numbered(2, 1, Player::Environment);
        for round in 0..1500 {
            let formula = Ltl::random(&mut random, 3, 1 + round % 14);
            let automaton = Goal::from(formula.clone()).violations(Player::Environment, &alphabet);
            let mut formulas = Formulas::default();
            let simplified = formulas.import(&formula);
            let deterministic =
                formulas.is_persistence(simplified).then(|| super::co_buchi(&mut formulas, simplified, 3, 9999));
            let deterministic = deterministic.flatten().map(|parity| Buchi::from_parity(&parity));
            for _ in 0..12 {
                let word = Lasso::random(&mut random, 3);
                for automaton in deterministic.iter().chain([&automaton]) {
                    assert_eq!(
                        automaton.along(&word.machine()).states() > 0,
                        word.satisfies(&formula),
                        "{formula:?} on {word:?}"
                    );
                }
            }
        }
    }
}
