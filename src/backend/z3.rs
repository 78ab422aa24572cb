//! Z3, through its library.

use super::solver::{Load, Solver};
use boundsynth_data::budget::{self, Budget, Work};
use boundsynth_encodings::{Inequality, IntegerSink, Lit, Model, Sink, Size};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use z3::SatResult;
use z3::ast::{Bool, Int};

const POLL: Duration = Duration::from_millis(5);

/// It has integers of its own, so no arithmetic is lowered to clauses.
pub struct Z3 {
    solver: z3::Solver,
    booleans: Vec<Bool>,
    integers: Vec<Int>,
}

impl Z3 {
    pub fn new(load: Load) -> Z3 {
        let for_differences = (load != Load::Sums).then(|| z3::Solver::new_for_logic("QF_IDL"));
        Z3 {
            solver: for_differences.flatten().unwrap_or_default(),
            booleans: Vec::new(),
            integers: Vec::new(),
        }
    }

    fn literals(&self, literals: &[Lit]) -> Vec<Bool> {
        let convert = |literal: &Lit| {
            let variable = &self.booleans[literal.variable() - 1];
            if literal.is_positive() {
                variable.clone()
            } else {
                variable.not()
            }
        };
        literals.iter().map(convert).collect()
    }

    /// Z3 polls nothing, so a second thread interrupts it. Its time stands for its work.
    fn check(&self, assumptions: &[Bool]) -> SatResult {
        let context = z3::Context::thread_local();
        let budget = Budget::current();
        // Dropping the sender tells that thread to end.
        let (running, ended) = channel::<()>();
        let handle = context.handle();
        let result = std::thread::scope(|scope| {
            let watch = move || {
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if budget::is_spent_after(Work::of(POLL)) {
                        handle.interrupt();
                    }
                }
            };
            scope.spawn(move || budget.run(watch));
            let _running = running;
            self.solver.check_assumptions(assumptions)
        });
        if budget::is_spent_after(Work::NONE) {
            // An interrupt that comes after the call stays with the thread's context until the next
            // call. Meanwhile Z3 would drop assertions without a word.
            z3::Solver::new().check();
        }
        result
    }
}

impl Sink for Z3 {
    fn clause(&mut self, literals: &[Lit]) {
        self.solver.assert(Bool::or(&self.literals(literals)));
    }

    fn declare_boolean(&mut self, variable: Lit) {
        self.booleans
            .push(Bool::new_const(format!("b{}", variable.dimacs())));
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        Some(self)
    }
}

impl IntegerSink for Z3 {
    fn declare_integer(&mut self, number: u32) {
        self.integers.push(Int::new_const(format!("n{number}")));
    }

    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        let terms: Vec<Int> = inequality
            .terms
            .iter()
            .map(|&(factor, number)| Int::from_i64(factor) * &self.integers[number as usize])
            .collect();
        let bound: Int = inequality
            .bound
            .to_string()
            .parse()
            .expect("a number is written in decimal");
        let mut options = self.literals(literals);
        options.push(Int::add(&terms).ge(bound));
        self.solver.assert(Bool::or(&options));
    }
}

impl Solver for Z3 {
    fn solve(&mut self, assumptions: &[Lit], _: Size) -> Option<Model> {
        let result = self.check(&self.literals(assumptions));
        budget::checkpoint();
        if result == SatResult::Unsat {
            return None;
        }
        // After "unknown" it may offer a mere candidate.
        let model = self.solver.get_model().filter(|_| result == SatResult::Sat);
        let decoded = model.and_then(|model| {
            let booleans = self
                .booleans
                .iter()
                .map(|variable| model.eval(variable, true)?.as_bool());
            let integers = self
                .integers
                .iter()
                .map(|variable| model.eval(variable, true)?.to_string().parse().ok());
            Some(Model {
                booleans: [Some(false)]
                    .into_iter()
                    .chain(booleans)
                    .collect::<Option<_>>()?,
                integers: integers.collect::<Option<_>>()?,
            })
        });
        budget::checkpoint();
        decoded.or_else(|| {
            budget::give_up(format!(
                "Z3 gave up: {}",
                self.solver.get_reason_unknown().unwrap_or_default()
            ))
        })
    }

    fn version(&self) -> String {
        format!("Z3 {}", z3::full_version().trim_start_matches("Z3 "))
    }
}
