//! Solvers whose "unsatisfiable" has a checked proof.

use super::cadical::Cadical;
use super::recording::Recording;
use super::solver::Solver;
use crate::model::EncodingFormat;
use boundsynth_checker::{ClauseId, Confirmation, ProofChecker};
use boundsynth_data::budget::{self, Stop};
use boundsynth_encodings::{Lit, Model, Sink, Size};
use cadical_sys::ProofTracer;
use std::cell::RefCell;
use std::rc::Rc;

/// CaDiCaL, with its LRAT proof checked as it grows. So the proof is never stored, and memory
/// follows the clauses that the solver keeps.
pub struct Proving {
    solver: Cadical,
    confirmation: Confirmation,
    checker: Rc<RefCell<ProofChecker>>,
}

/// Passes the solver's steps on to the checker.
struct Steps {
    checker: Rc<RefCell<ProofChecker>>,
}

impl Proving {
    pub fn new(solver: Cadical) -> Proving {
        let checker = Rc::<RefCell<ProofChecker>>::default();
        let steps = Steps {
            checker: checker.clone(),
        };
        Proving {
            solver: solver.traced_by(steps),
            confirmation: Confirmation::TRUSTED,
            checker,
        }
    }
}

impl Sink for Proving {
    fn clause(&mut self, literals: &[Lit]) {
        self.checker
            .borrow_mut()
            .give(literals.iter().map(|literal| literal.dimacs()));
        self.solver.clause(literals);
    }
}

impl Solver for Proving {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        let model = self.solver.solve(assumptions, size);
        if model.is_none() {
            self.solver.conclude();
            let assumed = Vec::from_iter(assumptions.iter().map(|literal| literal.dimacs()));
            self.confirmation = self
                .checker
                .borrow()
                .refutes(&assumed)
                .unwrap_or_else(|flaw| {
                    budget::internal_error(format!(
                        "the checker refused the solver's proof ({flaw})"
                    ))
                });
        }
        model
    }

    fn confirmation(&self) -> Confirmation {
        self.confirmation
    }

    fn version(&self) -> String {
        self.solver.version()
    }
}

impl ProofTracer for Steps {
    /// A restored clause was set aside, so the checker still has it.
    fn add_original_clause(&mut self, id: ClauseId, _: bool, clause: &[i32], is_restored: bool) {
        if !is_restored {
            self.checker.borrow_mut().premise(id, clause);
        }
    }

    fn add_derived_clause(
        &mut self,
        id: ClauseId,
        _: bool,
        _: i32,
        clause: &[i32],
        hints: &[ClauseId],
    ) {
        self.checker.borrow_mut().lemma(id, clause, hints);
    }

    fn add_assumption_clause(&mut self, id: ClauseId, clause: &[i32], hints: &[ClauseId]) {
        self.checker.borrow_mut().lemma(id, clause, hints);
    }

    fn weaken_minus(&mut self, id: ClauseId, _: &[i32]) {
        self.checker.borrow_mut().set_aside(id);
    }

    fn delete_clause(&mut self, id: ClauseId, _: bool, _: &[i32]) {
        self.checker.borrow_mut().delete(id);
    }

    // The rest is what the solver says of itself, on which nothing rests.
    fn strengthen(&mut self, _: ClauseId) {}
    fn finalize_clause(&mut self, _: ClauseId, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[ClauseId]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}

/// Any solver, whose "unsatisfiable" counts once [`Proving`] has proved it too. It takes only
/// clauses, since a proof has no steps for integers.
pub struct Confirmed {
    solver: Box<dyn Solver>,
    recording: Recording,
    confirmation: Confirmation,
}

impl Confirmed {
    pub fn new(solver: Box<dyn Solver>) -> Confirmed {
        Confirmed {
            solver,
            recording: Recording::new(EncodingFormat::Dimacs),
            confirmation: Confirmation::TRUSTED,
        }
    }
}

impl Sink for Confirmed {
    fn clause(&mut self, literals: &[Lit]) {
        self.recording.clause(literals);
        self.solver.clause(literals);
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.solver.declare_boolean(variable);
    }
}

impl Solver for Confirmed {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        self.solver.solve(assumptions, size).or_else(|| {
            let mut second_opinion = Proving::new(Cadical::default());
            self.recording
                .replay(&mut second_opinion, assumptions, size);
            let model = second_opinion.solve(&[], size);
            self.confirmation = second_opinion.confirmation;
            model?;
            let name = self.version();
            Stop::Failed(format!(
                "the solver `{name}` called a satisfiable formula unsatisfiable"
            ))
            .raise()
        })
    }

    fn is_incremental(&self) -> bool {
        self.solver.is_incremental()
    }

    fn confirmation(&self) -> Confirmation {
        self.confirmation
    }

    fn version(&self) -> String {
        self.solver.version()
    }
}
