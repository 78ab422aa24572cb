//! Proofs in DRAT, for outside checkers. CaDiCaL can write them itself, but does not say if that
//! fails.

use super::cadical::Cadical;
use super::solver::Solver;
use crate::formats::write::lines::Lines;
use boundsynth_encodings::{Constraints, Encoder};
use cadical_sys::ProofTracer;
use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

/// It is empty once the proof is finished.
struct Steps<W>(Rc<RefCell<Option<Lines<W>>>>);

impl<W: Write> Steps<W> {
    fn write(&self, start: &str, clause: &[i32]) {
        if let Some(lines) = &mut *self.0.borrow_mut() {
            lines.text(start);
            for &literal in clause {
                lines.number(literal.into()).text(" ");
            }
            lines.end("0");
        }
    }
}

impl<W: Write> ProofTracer for Steps<W> {
    fn add_derived_clause(&mut self, _: i64, _: bool, _: i32, clause: &[i32], _: &[i64]) {
        self.write("", clause);
    }

    fn delete_clause(&mut self, _: i64, _: bool, clause: &[i32]) {
        self.write("d ", clause);
    }

    // DRAT has no other steps.
    fn add_original_clause(&mut self, _: i64, _: bool, _: &[i32], _: bool) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}

/// If the clauses are unsatisfiable, this gives `out` back with a whole proof of that in it.
pub fn refute_with_proof<W: Write + 'static>(
    out: W,
    encode: impl FnOnce(&mut Encoder),
) -> std::io::Result<Option<W>> {
    let lines = Rc::new(RefCell::new(Some(Lines::new(out))));
    let mut constraints = Constraints::new(Cadical::traced_by(Steps(lines.clone())));
    encode(&mut constraints);
    let is_refuted = constraints.sink.solve(&[], constraints.size).is_none();
    lines
        .take()
        .filter(|_| is_refuted)
        .map(Lines::finish)
        .transpose()
}
