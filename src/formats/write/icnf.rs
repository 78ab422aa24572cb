//! The calls of one incremental solver, in iCNF.
//!
//! The format lets clauses and calls alternate, but CaDiCaL reads no clause after the first call. So all clauses come
//! first. Those that were added between two calls are a *stage* with a variable of its own, which the later calls assume.

use super::lines::Lines;
use boundsynth_encodings::{Lit, Sink};
use std::io::Write;

const VERSION: u64 = 1;

pub struct Writer<W> {
    lines: Lines<W>,
    /// The number in the file of each variable, from 1.
    numbers: Vec<i32>,
    variables: i32,
    /// The variable of the latest stage. The clauses before the first call need none.
    stage: Option<i32>,
    is_stage_over: bool,
    calls: Vec<Call>,
}

struct Call {
    assumptions: Vec<i32>,
    is_satisfiable: Option<bool>,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W) -> Self {
        let mut lines = Lines::new(out);
        lines.comment("c ", format_args!("boundsynth-record {VERSION}"));
        lines.end("p inccnf");
        Writer {
            lines,
            numbers: vec![0],
            variables: 0,
            stage: None,
            is_stage_over: false,
            calls: Vec::new(),
        }
    }

    fn new_variable(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    fn renumbered(&self, literals: &[Lit]) -> Vec<i32> {
        let number = |literal: &Lit| self.numbers[literal.variable()] * literal.dimacs().signum();
        literals.iter().map(number).collect()
    }

    pub fn call(&mut self, assumptions: &[Lit]) {
        self.is_stage_over = true;
        let mut assumptions = self.renumbered(assumptions);
        assumptions.extend(self.stage);
        self.calls.push(Call {
            assumptions,
            is_satisfiable: None,
        });
    }

    /// Of the last call.
    pub fn answer(&mut self, is_satisfiable: bool) {
        if let Some(call) = self.calls.last_mut() {
            call.is_satisfiable = Some(is_satisfiable);
        }
    }

    pub fn has_calls(&self) -> bool {
        !self.calls.is_empty()
    }

    pub fn finish(mut self) -> std::io::Result<()> {
        for (call, number) in self.calls.iter().zip(1..) {
            let answer = match call.is_satisfiable {
                Some(true) => "sat",
                Some(false) => "unsat",
                None => "stopped",
            };
            self.lines
                .comment("c ", format_args!("call {number} {answer}"));
        }
        for call in self.calls {
            self.lines.text("a ").end_in_zero(call.assumptions);
        }
        self.lines.finish().map(drop)
    }
}

impl<W: Write> Sink for Writer<W> {
    fn declare_boolean(&mut self, _: Lit) {
        let number = self.new_variable();
        self.numbers.push(number);
    }

    fn clause(&mut self, literals: &[Lit]) {
        if std::mem::take(&mut self.is_stage_over) {
            let stage = self.new_variable();
            if let Some(earlier) = self.stage.replace(stage) {
                self.lines.end_in_zero([-stage, earlier]);
            }
        }
        let mut clause = self.renumbered(literals);
        clause.extend(self.stage.map(|stage| -stage));
        self.lines.end_in_zero(clause);
    }
}
