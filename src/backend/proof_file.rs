//! Proofs in DRAT and LRAT, for outside checkers. CaDiCaL can write them itself, but does not say if that fails.

use super::cadical::Cadical;
use super::registry::{is_cadical, new_cadical};
use super::solver::Solver;
use crate::formats::write::lines::Lines;
use crate::model::Options;
use boundsynth_encodings::{Constraints, Encoder};
use cadical_sys::ProofTracer;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum ProofFormat {
    Drat,
    /// Its lemmas are numbered after the formula's clauses, of which there are so many.
    Lrat {
        clauses: u64,
    },
}

struct Steps<W> {
    /// It is empty once the proof is finished.
    lines: Rc<RefCell<Option<Lines<W>>>>,
    format: ProofFormat,
    /// The number in the file of each living clause. CaDiCaL's own have lemmas between the formula's clauses.
    numbers: FxHashMap<i64, i64>,
    premises: i64,
    lemmas: i64,
    is_complete: bool,
}

impl<W: Write> Steps<W> {
    fn write(&self, step: impl FnOnce(&mut Lines<W>)) {
        if let Some(lines) = self
            .lines
            .borrow_mut()
            .as_mut()
            .filter(|_| !self.is_complete)
        {
            step(lines);
        }
    }
}

impl<W: Write> ProofTracer for Steps<W> {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], _: bool) {
        self.premises += 1;
        if let ProofFormat::Lrat { .. } = self.format {
            self.numbers.insert(id, self.premises);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], hints: &[i64]) {
        self.lemmas += 1;
        let literals = clause.iter().copied();
        match self.format {
            ProofFormat::Drat => self.write(|lines| lines.end_in_zero(literals)),
            ProofFormat::Lrat { clauses } => {
                let number = clauses as i64 + self.lemmas;
                let hints = hints
                    .iter()
                    .filter_map(|hint| self.numbers.get(hint).copied());
                self.write(|lines| {
                    lines
                        .numbers([number])
                        .numbers(literals)
                        .text("0 ")
                        .end_in_zero(hints);
                });
                self.numbers.insert(id, number);
            }
        }
        self.is_complete |= clause.is_empty();
    }

    fn delete_clause(&mut self, id: i64, _: bool, clause: &[i32]) {
        match self.format {
            ProofFormat::Drat => {
                self.write(|lines| lines.text("d ").end_in_zero(clause.iter().copied()));
            }
            ProofFormat::Lrat { clauses } => {
                let (last, deleted) = (clauses as i64 + self.lemmas, self.numbers.remove(&id));
                self.write(|lines| lines.numbers([last]).text("d ").end_in_zero(deleted));
            }
        }
    }

    // Neither format has other steps.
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
    options: &Options,
    format: ProofFormat,
    out: W,
    encode: impl FnOnce(&mut Encoder),
) -> std::io::Result<Option<W>> {
    let lines = Rc::new(RefCell::new(Some(Lines::new(out))));
    let solver = if is_cadical(&options.backend) {
        new_cadical(options)
    } else {
        Cadical::default()
    };
    let mut constraints = Constraints::new(solver.traced_by(Steps {
        lines: lines.clone(),
        format,
        numbers: FxHashMap::default(),
        premises: 0,
        lemmas: 0,
        is_complete: false,
    }));
    encode(&mut constraints);
    let is_refuted = constraints.sink.solve(&[], constraints.size).is_none();
    lines
        .take()
        .filter(|_| is_refuted)
        .map(Lines::finish)
        .transpose()
}
