//! Checks a refutation in LRAT, step by step as the solver finds it (Cruz-Filipe, Heule, Hunt,
//! Kaufmann and Schneider-Kamp, *Efficient certified RAT verification*).
//!
//! Each lemma names the clauses from which it follows by unit propagation, so checking needs no
//! search. Only such lemmas are accepted, and none that merely keeps satisfiability. They are
//! implied by the formula, and so stay true when it grows between two calls of the solver.

use crate::evidence::{Confirmation, Evidence};
use rustc_hash::{FxHashMap, FxHashSet};

/// As in DIMACS: a variable from 1, with a sign.
type Literal = i32;

/// The solver's number for a clause.
pub type ClauseId = i64;

/// It hears the formula from the encoder, and the proof from the solver.
#[derive(Default)]
pub struct ProofChecker {
    /// The clause that the formula got last, sorted. Only this may be numbered as a premise.
    newest_given: Option<Vec<Literal>>,
    /// Each is implied by the formula.
    clauses: FxHashMap<ClauseId, Box<[Literal]>>,
    /// The solver has set these aside, and may bring them back.
    set_aside: FxHashSet<ClauseId>,
    newest_lemma: Option<ClauseId>,
    has_empty_clause: bool,
    assignment: Assignment,
    first_flaw: Option<String>,
}

/// The literals that hold while one lemma is checked.
#[derive(Default)]
struct Assignment {
    /// For each variable 1, -1, or 0 if it is open.
    signs: Vec<i8>,
    trail: Vec<Literal>,
}

impl Assignment {
    fn value(&self, literal: Literal) -> Option<bool> {
        let sign = *self.signs.get(literal.unsigned_abs() as usize)?;
        (sign != 0).then_some((sign > 0) == (literal > 0))
    }

    fn set(&mut self, literal: Literal) {
        let variable = literal.unsigned_abs() as usize;
        if variable >= self.signs.len() {
            self.signs.resize(2 * variable + 1, 0);
        }
        self.signs[variable] = literal.signum() as i8;
        self.trail.push(literal);
    }

    fn clear(&mut self) {
        for literal in self.trail.drain(..) {
            self.signs[literal.unsigned_abs() as usize] = 0;
        }
    }
}

fn sorted(clause: impl IntoIterator<Item = Literal>) -> Vec<Literal> {
    let mut literals = Vec::from_iter(clause);
    literals.sort_unstable();
    literals.dedup();
    literals
}

impl ProofChecker {
    /// The formula gets one more clause.
    pub fn give(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.newest_given = Some(sorted(clause));
    }

    /// The solver numbers the clause that it was just given.
    pub fn premise(&mut self, id: ClauseId, clause: &[Literal]) {
        if self.newest_given.take() == Some(sorted(clause.iter().copied())) {
            self.keep(id, clause);
        } else {
            self.flaw(format!("clause {id} is not in the formula"));
        }
    }

    /// The solver claims that the clause follows from the hints.
    pub fn lemma(&mut self, id: ClauseId, clause: &[Literal], hints: &[ClauseId]) {
        let follows = self.propagates_to_conflict(clause, hints);
        self.assignment.clear();
        if follows {
            self.keep(id, clause);
            self.newest_lemma = Some(id);
        } else {
            self.flaw(format!("lemma {id} does not follow from its hints"));
        }
    }

    /// The solver will delete the clause, but may use it again later.
    pub fn set_aside(&mut self, id: ClauseId) {
        self.set_aside.insert(id);
    }

    /// This only saves memory.
    pub fn delete(&mut self, id: ClauseId) {
        if !self.set_aside.contains(&id) {
            self.clauses.remove(&id);
        }
    }

    /// Whether the proof so far shows that the formula has no model with these assumptions. If not,
    /// it says why.
    pub fn refutes(&self, assumptions: &[Literal]) -> Result<Confirmation, String> {
        if let Some(flaw) = &self.first_flaw {
            return Err(flaw.clone());
        }
        let conclusion = self.newest_lemma.and_then(|id| self.clauses.get(&id));
        let denies_assumptions = conclusion
            .is_some_and(|clause| clause.iter().all(|literal| assumptions.contains(&-literal)));
        if self.has_empty_clause || denies_assumptions {
            Ok(Confirmation(Evidence::Proof))
        } else {
            Err("the proof ends without a contradiction".into())
        }
    }

    fn keep(&mut self, id: ClauseId, clause: &[Literal]) {
        self.has_empty_clause |= clause.is_empty();
        self.clauses.insert(id, clause.into());
    }

    fn flaw(&mut self, flaw: String) {
        self.first_flaw.get_or_insert(flaw);
    }

    /// Assumes the clause false. Each hint must then have at most one literal that is not false,
    /// which so becomes true, until one has none.
    fn propagates_to_conflict(&mut self, clause: &[Literal], hints: &[ClauseId]) -> bool {
        for &literal in clause {
            if self.assignment.value(literal) == Some(true) {
                // The clause has both signs of a variable.
                return true;
            }
            self.assignment.set(-literal);
        }
        for hint in hints {
            let Some(reason) = self.clauses.get(hint) else {
                return false;
            };
            let mut not_false = reason
                .iter()
                .filter(|&&literal| self.assignment.value(literal) != Some(false));
            let Some(&unit) = not_false.next() else {
                return true;
            };
            if not_false.any(|&other| other != unit) {
                return false;
            }
            self.assignment.set(unit);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_premises(clauses: &[Vec<Literal>]) -> ProofChecker {
        let mut checker = ProofChecker::default();
        for (clause, id) in clauses.iter().zip(1..) {
            checker.give(clause.iter().copied());
            checker.premise(id, clause);
        }
        checker
    }

    fn all_four() -> ProofChecker {
        with_premises(&[vec![1, 2], vec![1, -2], vec![-1, 2], vec![-1, -2]])
    }

    #[test]
    fn a_refutation_counts_only_once_it_is_whole() {
        let mut checker = all_four();
        checker.lemma(5, &[1], &[1, 2]);
        assert!(checker.refutes(&[]).is_err() && checker.refutes(&[1]).is_err());
        assert_eq!(checker.refutes(&[2, -1]), Ok(Confirmation(Evidence::Proof)));
        checker.lemma(6, &[], &[5, 3, 4]);
        assert_eq!(checker.refutes(&[]), Ok(Confirmation(Evidence::Proof)));
    }

    #[test]
    fn invented_premises_and_deleted_hints_are_flaws() {
        let mut invented = all_four();
        invented.premise(5, &[]);
        assert!(
            invented
                .refutes(&[])
                .unwrap_err()
                .contains("not in the formula")
        );
        for is_set_aside in [false, true] {
            let mut checker = all_four();
            if is_set_aside {
                checker.set_aside(2);
            }
            checker.delete(2);
            checker.lemma(5, &[1], &[1, 2]);
            assert_eq!(checker.refutes(&[-1]).is_ok(), is_set_aside);
        }
    }

    #[test]
    fn every_accepted_lemma_is_implied() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut accepted = 0;
        for _ in 0..20_000 {
            let mut clause = |shortest| -> Vec<Literal> {
                let length = random.usize(shortest..4);
                let literal = |_| random.i32(1..5) * if random.bool() { 1 } else { -1 };
                (0..length).map(literal).collect()
            };
            let formula: Vec<_> = (0..5).map(|_| clause(1)).collect();
            let lemma = clause(0);
            let hints: Vec<ClauseId> = (0..3).map(|_| random.i64(1..7)).collect();
            let mut checker = with_premises(&formula);
            checker.lemma(6, &lemma, &hints);
            if checker.first_flaw.is_none() {
                accepted += 1;
                for model in 0..32 {
                    let is_true =
                        |literal: &Literal| (model >> literal.abs() & 1 == 1) == (*literal > 0);
                    let holds = |clause: &Vec<Literal>| clause.iter().any(is_true);
                    assert!(!formula.iter().all(holds) || holds(&lemma));
                }
            }
        }
        assert!(accepted > 2000, "{accepted}");
    }
}
